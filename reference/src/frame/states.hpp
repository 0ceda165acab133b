// What the states of plane and space frames have in common.
#pragma once

#include <optional>
#include <vector>

#include "equipath/result.hpp"
#include "shooting.hpp"

namespace equipath::reference {

// The fractions of a member that have stations: equal intervals, and its kinks.
std::vector<double> station_places(const Shooting& system, std::size_t member);

// What a member's point load at one of those fractions is, if it ever has one there.
const Actions* point_load_at(const Shooting& system, std::size_t member, double s);

struct ChordSection {
  Vector3 displacement{};
  Vector3 force{};
};

// Of a bar or a cable, before any point load at each place.
std::vector<ChordSection> chord_sections(const Shooting& system, const Vector& x,
                                         std::size_t member, const std::vector<double>& places);

// The members and springs that are on another branch of their law than before.
std::vector<Event> events_between(const Shooting& before, const Shooting& after,
                                  double load_factor);

// Fills all of a state but its shape. The reactions are on the global axes, which gives every
// component where a support is inclined.
template <class AnyState>
void add_forces(const Shooting& system, const Vector& x, std::optional<int> index,
                AnyState& state) {
  const Structure& structure = *system.structure;
  state.step = system.loading->step;
  state.load_factor = x[system.load_index()];
  const std::vector<double> forces = system.evaluate(x, false).reactions;
  for (std::size_t i = 0; i < structure.on_support.size(); ++i) {
    const bool turned = structure.on_support[i] != i;
    std::optional<double> sum;
    for (const auto& [held, share] : turned ? structure.combines[i] : Combination{{i, 1}}) {
      if (system.loading->held[held]) sum = sum.value_or(0) + share * forces[held];
    }
    if (!sum) continue;
    const std::size_t node = i / structure.per_node;
    if (state.reactions.empty() || state.reactions.back().node != node) {
      state.reactions.push_back({node});
    }
    state.reactions.back().values[i % structure.per_node] = sum;
  }
  for (std::size_t i = 0; i < structure.model.springs.size(); ++i) {
    state.spring_forces.push_back(system.connectors[i].slack ? 0 : x[system.connectors[i].own]);
  }
  // In a chain, a link also carries what the links that follow it pass on.
  std::vector<double> passed = forces;
  state.link_forces.resize(structure.link_order.size());
  for (auto i = structure.link_order.rbegin(); i != structure.link_order.rend(); ++i) {
    const auto& [dependent, terms] = structure.model.links[*i];
    state.link_forces[*i] = passed[structure.position_of(dependent)];
    for (const auto& [freedom, factor] : terms) {
      passed[structure.position_of(freedom)] += factor * state.link_forces[*i];
    }
  }
  state.stability_index = index;
  if (index) state.stability = *index == 0 ? Stability::stable : Stability::unstable;
}

}  // namespace equipath::reference
