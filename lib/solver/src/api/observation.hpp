// From the solver's vectors to the states and shapes of a result, plane or spatial.
#pragma once

#include <span>

#include "equipath/space/result.hpp"
#include "frame/assembly.hpp"

namespace equipath::detail {

// The nodes, reactions, members, springs and links of a state that has a balance. `watched` are the
// nodes of PathDetail::watched_nodes.
template <class AnyState>
AnyState observe(Assembly& structure, const Vector& state, PathDetail detail,
                 std::span<const std::size_t> watched);

// How each mode moves the structure from a state. `still` has the stations of that state, or none.
template <class AnyShape>
std::vector<AnyShape> mode_shapes(const Mesh& mesh, const Stage& stage, const Vector& state,
                                  std::span<const Vector> modes, AnyShape still = {});

}  // namespace equipath::detail
