// The laws of bars and springs, in the plane and in space.
#pragma once

#include <optional>
#include <vector>

#include "sections/material.hpp"
#include "sections/return_mapping.hpp"
#include "sections/switch.hpp"

namespace equipath::detail {

// A stress as a function of its strain: elastic with corners, or plastic with linear hardening, and
// perhaps slack under one sign.
class AxialLaw {
 public:
  AxialLaw(double modulus, std::optional<Only> only) : modulus_(modulus), only_(only) {}
  // The section must outlive the law.
  AxialLaw(const space::Section& section, std::optional<Only> only)
      : modulus_(section.E),
        only_(only),
        law_(section.stress_law ? &*section.stress_law : nullptr),
        yield_(section.yield_stress),
        hardening_(section) {
    find_corners();
  }

  Stress respond(double strain) const;
  // Of the unstressed material, under a strain of this sign. For 0 it is the lesser of the two.
  double initial_slope(double sign) const;
  double modulus() const { return std::max(initial_slope(-1), initial_slope(1)); }
  void commit(double strain);

  bool has_corners() const { return only_ || !corners_.empty(); }
  // `unit` makes the strain a pure number.
  void switches(double strain, double unit, std::vector<Switch>& all);

  bool keeps_regime = false;  // see Switching

 private:
  void find_corners();
  int piece_at(double strain) const;
  Stress on_piece(int piece, double strain) const;
  double tautness(int piece, double strain) const;
  bool is_slack(int piece, double strain) const;

  double modulus_;
  std::optional<Only> only_;
  const Law* law_ = nullptr;
  std::optional<double> yield_;
  Hardening hardening_;

  // Piece i lies between corners i - 1 and i. A plastic law's two move with its history.
  std::vector<double> corners_;
  double plastic_strain_ = 0;
  int piece_ = 0;
  int slack_ = 0;
};

// A strain measure and its first two derivatives by the stretch 1 + e.
struct Strain {
  double value, first, second;
};
Strain strain_of(StrainMeasure measure, double e);

// N/A₀ and its derivative by the stretch, for a stress that acts on the current area. Empty once
// that area has vanished.
std::optional<Stress> from_cauchy(const Stress& stress, const Strain& strain, StrainMeasure measure,
                                  double poisson);
// The same, for a stress that does work on its strain.
inline Stress from_conjugate(const Stress& stress, const Strain& strain) {
  return {stress.value * strain.first,
          stress.slope * strain.first * strain.first + stress.value * strain.second};
}

}  // namespace equipath::detail
