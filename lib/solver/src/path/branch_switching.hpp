// From a bifurcation onto another branch.
#pragma once

#include <optional>

#include "path/critical.hpp"
#include "path/goal.hpp"

namespace equipath::detail {

// The first point of the other branch: on the side that heads for the goal, or if both do alike, on
// the side of the mode as reported.
//
// At a multiple bifurcation it takes the most stable branch that it finds. Those branches may form
// a continuous family, as those of a round column do in all planes through its axis. Nothing
// resists a motion within the family, so its modes become the tracker's neutral ones.
std::optional<PathPoint> leave_bifurcation(Tracker& tracker, const Goal& goal,
                                           const Critical& point);

// Renews the tracker's neutral modes at a point of the path, and drops them if they have gained a
// stiffness.
void renew_neutral_modes(Tracker& tracker, PathPoint& point);

}  // namespace equipath::detail
