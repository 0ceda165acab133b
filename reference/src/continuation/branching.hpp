// Branch switching at a bifurcation, after Keller (1977).
#pragma once

#include <cstddef>

#include "arc.hpp"
#include "critical.hpp"

namespace equipath::reference {

// The first arc of the branch that leaves along the mode. It takes the side on which the unknown
// `goal` heads for `value`, or if both do alike, that on which the mode's largest translation is
// positive. After a multiple bifurcation, the arc's system may have further holds.
Arc branch_off(const Parametrisation& local, const Critical& bifurcation, std::size_t goal,
               double value);

// From a side branch, the first arc of the one that it left, with the load factor going on in a
// direction (±1).
Arc rejoin(const Parametrisation& local, const Critical& bifurcation, double direction);

}  // namespace equipath::reference
