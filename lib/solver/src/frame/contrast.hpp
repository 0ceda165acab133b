// How far apart the stiffnesses of a model's parts are, which decides what keeps its digits.
#pragma once

#include <array>
#include <vector>

#include "frame/frame.hpp"

namespace equipath::detail {

struct Contrast {
  // `size` is the length by which moments compare with forces.
  Contrast(const Frame& frame, const std::vector<Division>& divisions, double size);

  bool high = false;        // doubles would not do for the factorisation
  std::vector<bool> stiff;  // by member: EI would magnify the round-off of its rotations
  double stiffest = 0;      // force per length, of any member, spring or load
  double softest = 0;       // the same, if the members were as long as the structure
  double noise = 0;         // the same, of the round-off in the tangent
  // The compliance, in translation and in rotation, that the tangent gives a rigid constraint. It
  // is too small to show in a solution, but large enough for a pivot in 32 digits. It is 0 unless
  // the contrast is `high`.
  std::array<double, 2> least_compliance{};
};

}  // namespace equipath::detail
