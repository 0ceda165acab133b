// The whole analysis is repeated, with finer meshes and shorter increments, until two runs agree.
#pragma once

#include "run.hpp"

namespace equipath::reference::yielding {

struct Refined {
  Run run;
  // Relative: what the last refinement changed at the ends of the steps and in the extremes of the
  // load factor.
  double error = 1;
  double accuracy = 0;  // that was aimed at
  double spacing = 0;   // the length of path between the states that a result needs
  Work work{};          // of all runs
};

// `make` gives the system of the frame's dimension.
Refined refine(Frame frame, const Options& options, Shooting::Pointer (*make)(Variant),
               const std::vector<Goal>& goals);

}  // namespace equipath::reference::yielding
