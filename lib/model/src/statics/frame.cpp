#include "statics/frame.hpp"

#include <algorithm>
#include <cmath>

#include "equipath/axis.hpp"
#include "equipath/space/lift.hpp"

namespace equipath::space::statics {
namespace {

template <class AnyValues>
std::optional<Triples> find_node(const std::vector<AnyValues>& list, std::size_t node) {
  const auto found = std::ranges::lower_bound(list, node, {}, &AnyValues::node);
  if (found == list.end() || found->node != node) return std::nullopt;
  return triples_of(*found);
}

}  // namespace

Model in_space(const equipath::Model& plane) {
  Model model = lifted(plane);

  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const double angle = axis_of(plane, plane.members[m]).angle;
    model.members[m].y_axis = {-std::sin(angle), std::cos(angle), 0};
  }
  return model;
}

std::optional<Triples> Snapshot::motion(std::size_t node) const {
  return visit([&](const auto& state) { return find_node(state.nodes, node); });
}

std::optional<Triples> Snapshot::reaction(std::size_t node) const {
  return visit([&](const auto& state) { return find_node(state.reactions, node); });
}

std::vector<Station> Snapshot::stations(std::size_t member) const {
  return visit([&](const auto& state) {
    std::vector<Station> all;
    if (member >= state.members.size()) return all;
    all.reserve(state.members[member].size());
    for (const auto& at : state.members[member]) all.push_back(in_space(at));
    return all;
  });
}

}  // namespace equipath::space::statics
