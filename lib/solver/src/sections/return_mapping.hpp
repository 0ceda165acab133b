// Plasticity in one dimension with linear hardening: the law of bars, of fibres and of a yield
// moment. All is written in strains. A point is elastic between the strains `lower` and `upper`.
// With the plastic strain p, and the slope h E after yield, a strain that lies by b beyond the
// nearer of those limits has the stress E (limit - p + h b). That is exact unless the strain has
// turned back since the last commit.
#pragma once

#include "equipath/space/model.hpp"

namespace equipath::detail {

struct Hardening {
  Hardening() = default;
  explicit Hardening(const space::Section& section)
      : slope(section.hardening),
        widening(section.hardening_rule == HardeningRule::isotropic ? slope : 0) {}

  // Makes a strain that lies by `beyond` past its limit part of the history. `outward` is the same,
  // counted away from the elastic range. The range follows the strain; under the isotropic rule it
  // widens, and stays centred on zero stress. A Number is a double, or a register of them.
  template <class Number>
  void flow(const Number& beyond, const Number& outward, Number& lower, Number& upper,
            Number& plastic) const {
    plastic += (1 - slope) * beyond;
    lower += (1 - widening) * beyond - widening * outward;
    upper += (1 - widening) * beyond + widening * outward;
  }

  double slope = 0;  // h
  double widening = 0;
};

// Without hardening, this share of the elastic slope keeps a collapse mechanism's tangent
// invertible. It changes the iterations, not the stress.
inline constexpr double trace_of_slope = 1e-9;

// A strain this near to a limit, as a share of it, rests on the limit. It counts as elastic, so
// that a reversed load starts with the unloading slope.
inline constexpr double yield_round_off = 1e-13;

}  // namespace equipath::detail
