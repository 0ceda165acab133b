// From a traced path to a result.
#pragma once

#include <vector>

#include "continuation/follow.hpp"
#include "equipath/reference.hpp"
#include "yielding/refinement.hpp"
#include "yielding/replay.hpp"

namespace equipath::reference {

// All systems of a path are of one Kind: PlaneShooting or SpaceShooting.
template <class Kind>
const Kind& as(const System& system) {
  return dynamic_cast<const Kind&>(system);
}

template <class Kind>
typename Kind::Answer result_of(const Path& path, const std::vector<Goal>& goals,
                                const Options& options);

// Of a frame that yields. `refined` has given its run to the replay.
template <class Kind>
typename Kind::Answer result_of(const yielding::Replay& replay, const yielding::Refined& refined);

template <class Kind>
auto state_of(const yielding::Snapshot& snapshot) {
  auto state = as<Kind>(*snapshot.system).state(snapshot.x, {});
  for (std::size_t m = 0; m < state.members.size(); ++m) {
    if (!snapshot.system->structure->members[m].yields) continue;
    for (auto& at : state.members[m]) {
      const auto [yielded, plastic_strain] = snapshot.flow_at(m, at.s);
      at.yielded = yielded;
      at.plastic_strain = plastic_strain;
    }
  }
  return state;
}

template <class Kind>
auto state_on(const Arc& arc, const PathPoint& point) {
  return as<Kind>(arc.local.system()).state(point.x, point.index);
}

}  // namespace equipath::reference
