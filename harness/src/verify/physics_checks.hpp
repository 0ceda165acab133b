// All that a completed answer claims, held against the reference.
#pragma once

#include "solvers/reference.hpp"
#include "verify/convergence.hpp"

namespace equipath::harness {

// The final load factor and translations must be there. Rotations, reactions, the forces of
// members, springs and links, the stability index, critical points and the path are checked if they
// are. What must hold on every mesh is held to `tolerance`.
Measurement physics_checks(const AnyModel& model, const Answer& answer, const Declaration& theory,
                           const Reference& reference, double tolerance);

}  // namespace equipath::harness
