// Linear buckling, for buckle() and for imperfections.
#pragma once

#include <memory>

#include "frame/refinement.hpp"
#include "path/linear_buckling.hpp"

namespace equipath::detail {

struct BucklingModes : Eigenpairs {
  std::shared_ptr<Mesh> mesh;    // of linear kinematics
  std::shared_ptr<Stage> stage;  // whose loads its elements have
  Vector start;                  // the state in which the earlier steps ended
};

// Under the loads of one step, after the earlier ones in linear theory. It refines the mesh until
// that resolves the modes.
BucklingModes buckling_modes(const Frame& frame, std::size_t step, int count,
                             Refinement& refinement);

// The frame's imperfections on the mesh that `refinement` ends with; empty if it has none.
Distortion imperfection_of(const Frame& frame, Refinement& refinement);

}  // namespace equipath::detail
