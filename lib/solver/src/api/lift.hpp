// Translates a public model into the frame, and refuses what its elements cannot honour.
#pragma once

#include "frame/frame.hpp"

namespace equipath::detail {

// Both throw the ModelError of check_solvable(). The model must outlive the frame.
Frame lift(const Model& model);
Frame lift(const space::Model& model);

}  // namespace equipath::detail
