// The factors for moment gradient and load height in lateral-torsional buckling, from `buckle`,
// beside those of the design codes.
#pragma once

#include "equipath/space/model.hpp"
#include "study/measure.hpp"

namespace equipath::harness {

struct LateralStudy {
  std::string member{};
  double span = 0;
  double torsion_parameter = 0;  // π √(E Iw/GJ)/L
  double uniform_moment = 0;     // M₀, in closed form
  Sheet gradients{};
  Sheet heights{};  // has no rows if the section has no depth
};

inline constexpr const char* gradients_caption =
    "Moment gradient: the largest moment at buckling over M0, with loads at the shear centre.";
inline constexpr const char* heights_caption = "Load height: the same, with loads on a flange.";

// Of a beam on forks with the section and the length of the model's first thin-walled member.
// Throws InputError unless that is straight, prismatic and doubly symmetric, and stiffer about z.
LateralStudy study_lateral_buckling(const AnyModel& model);

}  // namespace equipath::harness
