// The corrector's second try on a rough path.
//
// Where many fibres are about to unload, Newton's iteration can cycle among their regimes however
// short the step is. But the end of a step is a stationary point of an energy, since the history is
// that of its start. So each correction goes downhill, and only as far as that energy falls.
#pragma once

#include "path/tracker.hpp"

namespace equipath::detail {

// The constraint P·(state - guess) = 0, where P = -∂r/∂λ is the growing load. On that plane P does
// no work, so λ is only a multiplier and the energy does not depend on it. If P is 0, the
// constraint keeps λ constant.
Constraint at_constant_work(Structure& structure, const Vector& guess, const Vector& heading);

// As Tracker::converge.
std::optional<PathPoint> descend(Tracker& tracker, Vector guess, const Constraint& constraint,
                                 const Vector& heading);

}  // namespace equipath::detail
