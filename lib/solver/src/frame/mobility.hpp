// What the geometry alone decides: which spins are free, and which rigid members are
// overconstrained.
#pragma once

#include "frame/freedoms.hpp"

namespace equipath::detail {

// The motions of a space frame in which only joints turn and straight members spin about their
// axes, and nothing is strained. Each is given by a sum of freedoms, of one node or one member end,
// that measures it.
std::vector<Terms> free_spins(const Frame& frame, const Freedoms& freedoms,
                              const std::vector<bool>& held);

// The name of a member that turns in one of those `spins`, although its section has a direction.
std::optional<std::string> rolling_member(const Frame& frame, const Freedoms& freedoms,
                                          const std::vector<bool>& held,
                                          const std::vector<Terms>& spins);

// Throws a ModelError that names the rigid members, if in any step they hold one another, or are
// held by links and supports, in more ways than they can move.
void refuse_overconstraint(const Frame& frame, const Freedoms& freedoms);

}  // namespace equipath::detail
