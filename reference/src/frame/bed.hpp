// Winkler's bed under a rod.
#pragma once

#include <array>
#include <optional>

#include "equipath/model.hpp"
#include "numerics/triple.hpp"

namespace equipath::reference {

struct Bed {
  bool exists() const { return k[0] > 0 || k[1] > 0; }
  // The motion across the rod that is no more than the round-off of its displacement and its force.
  double noise(double displacement, double force) const {
    return 1e-11 * displacement + 1e-14 * flexibility * force;
  }
  // Whether it resists the displacement w across the rod. A one-sided bed that is only grazed does
  // not, since the rod could buckle away from it.
  bool resists(double w, double noise) const {
    return !only || (only == Only::tension ? w : -w) > noise;
  }

  std::array<double, 2> k{};  // along the section's y and z axes
  std::optional<Only> only{};
  double wave_number = 0;  // the greatest rate at which it magnifies a disturbance along the rod
  double flexibility = 0;  // L³/EI
};

}  // namespace equipath::reference
