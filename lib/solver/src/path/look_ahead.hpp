// What can be known of a step from the stiffness at its ends.
#pragma once

#include "path/tracker.hpp"

namespace equipath::detail {

// How many steps ahead the stiffness is extrapolated. Before a limit point it falls as the square
// root of the load that is left, so a straight line puts the limit twice as far as it is.
inline constexpr double foresight = 2.5;

// The tangent stiffness at state + change, if it kept changing as it does at `state`. An eigenvalue
// that dips below zero and returns is convex, so its extrapolation crosses zero first: this sees a
// snap that both ends of a step would miss, in whichever mode and however local.
Factors extrapolate_stiffness(const Tracker& tracker, const Vector& state, const Vector& change);

// The tangent stiffness with the force unknowns and λ of state + change, on nearly the shape of
// `state`. It is cruder than extrapolate_stiffness. But that can look stable again once the shape
// has passed through a snap, and this cannot, however long the change.
Factors extrapolate_forces(const Tracker& tracker, const Vector& state, const Vector& change);

// Whether the extrapolated stiffness predicts a critical point that a step did not meet.
bool may_hide_critical_point(Tracker& tracker, const PathPoint& from, const PathPoint& to);

}  // namespace equipath::detail
