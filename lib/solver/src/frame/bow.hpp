// A member's unstressed half sine wave.
#pragma once

#include <array>

#include "elements/element.hpp"

namespace equipath::detail {

class Bow {
 public:
  // The amplitudes are along the section's y and z axes.
  Bow(const space::Axis& axis, const std::array<double, 2>& amplitudes);

  // How it moves and turns the section at a fraction s of the member. That is a fraction of the
  // axis before, and of the wave's length after.
  Motion at(double s) const;

 private:
  // On each of so many panels, six Gauss points give the length of the steepest wave to round-off.
  static constexpr int panels = 64;

  Vector3d tangent(double t) const;
  double length_between(double from, double to) const;

  space::Axis axis_;
  Vector3d crest_;  // these two are on the axes of the first section
  Vector3d sweep_;
  std::array<double, panels + 1> lengths_{};  // of the wave, up to each panel
};

}  // namespace equipath::detail
