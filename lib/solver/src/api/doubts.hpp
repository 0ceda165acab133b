// What a finished result shows that its theory or its mesh does not cover.
#pragma once

#include "equipath/result.hpp"
#include "equipath/space/result.hpp"
#include "frame/frame.hpp"

namespace equipath::detail {

// Adds a warning for each, and takes back a stability that is not proven.
void note_doubts(const Frame& frame, Result& result);
void note_doubts(const Frame& frame, space::Result& result);

// The largest share of GJ by which a section without warping has a negative torsional stiffness,
// and its member. Such a section has a mode of no width, which no mesh resolves.
std::pair<double, std::size_t> lost_torsion_in(const Frame& frame, const space::State& state);

}  // namespace equipath::detail
