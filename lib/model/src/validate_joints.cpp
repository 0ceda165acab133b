// The checks of what acts on nodes and between them: supports, springs, links and diaphragms.
#include <algorithm>
#include <utility>

#include "checks.hpp"
#include "statics/vectors.hpp"

namespace equipath::detail {
namespace {

void validate_springs(const space::Model& model, bool spatial) {
  for (std::size_t i = 0; i < model.springs.size(); ++i) {
    const auto& spring = model.springs[i];
    const std::string list = item("springs", i);
    require_node(model, spring.freedom.node, {list, "node"});
    require_positive(spring.k, {list, "k"});
    if (spring.direction) {
      require_direction(*spring.direction, {list, "direction"});
      require(spatial || spring.freedom.dof < space::Dof::rx, {list, "direction"},
              "in the plane a rotation has only one axis; leave this out, or name a translation");
    }
    if (!spring.other_node) continue;
    require_node(model, *spring.other_node, {list, "nodes"});
    require(*spring.other_node != spring.freedom.node, {list, "nodes"},
            "the spring joins a node to itself");
  }
}

void validate_links(const space::Model& model) {
  const std::size_t count = model.links.size();
  std::vector<std::size_t> link_of(count_slots(model), count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto& [dependent, terms] = model.links[i];
    const std::string list = item("links", i);
    require_node(model, dependent.node, {list, "node"});
    if (std::exchange(link_of[slot(dependent)], i) != count)
      refuse({list}, describe(model, dependent) + " already has a link");
    require(!terms.empty(), {list, "terms"}, "a link needs at least one term");
    for (const auto& [freedom, factor] : terms) {
      require_node(model, freedom.node, {list, "terms"});
      require_finite({factor}, {list, "terms"});
    }
  }
  // A search in depth. A link is open until all of its terms have been followed.
  std::vector<std::size_t> followed(count);
  std::vector<bool> open(count + 1);
  for (std::size_t first = 0; first < count; ++first) {
    for (std::vector<std::size_t> chain{first}; !chain.empty();) {
      const std::size_t i = chain.back();
      open[i] = followed[i] < model.links[i].terms.size();
      if (!open[i]) {
        chain.pop_back();
        continue;
      }
      const space::Freedom term = model.links[i].terms[followed[i]++].freedom;
      if (open[link_of[slot(term)]]) {
        refuse({item("links", i), "terms"},
               describe(model, term) + " depends on itself through a cycle of links");
      }
      if (link_of[slot(term)] != count) chain.push_back(link_of[slot(term)]);
    }
  }
}

void validate_diaphragms(const space::Model& model) {
  using space::operator-;
  constexpr double flat = 1e-6;  // of its size: enough for coordinates with seven digits
  std::vector<bool> taken(model.nodes.size());
  for (std::size_t i = 0; i < model.diaphragms.size(); ++i) {
    const auto& [nodes, normal] = model.diaphragms[i];
    const std::string list = item("diaphragms", i);
    const Place place{list, "nodes"};
    require(nodes.size() > 1, place, "a diaphragm needs at least two nodes");
    require_direction(normal, {list, "normal"});
    double size = 0;
    for (const std::size_t node : nodes) {
      require_node(model, node, place);
      if (taken[node])
        refuse(place, "node '" + model.nodes[node].name + "' already belongs to a diaphragm");
      taken[node] = true;
      size = std::max(size, space::distance(model.nodes[nodes[0]], model.nodes[node]));
    }
    const space::Node& first = model.nodes[nodes[0]];
    for (const std::size_t node : nodes) {
      const space::Vector3 arm = position_of(model.nodes[node]) - position_of(first);
      if (std::abs(space::dot(arm, space::unit(normal))) <= flat * size) continue;
      refuse(place, "node '" + model.nodes[node].name + "' is not in the plane through '" +
                        first.name + "' at right angles to the normal");
    }
  }
}

void validate_inclines(const space::Model& model) {
  std::vector<bool> inclined(model.nodes.size());
  for (const auto& incline : model.inclines) {
    const std::size_t node = incline.node;
    require_node(model, node, {"supports"});
    const Place place{"supports", model.nodes[node].name, "angle"};
    require_finite({incline.angle}, place);
    require_direction(incline.axis, {"supports", place.second, "axis"});
    require(!inclined[node], place, "the node is given two angles");
    inclined[node] = true;
  }
}

void require_connected(const space::Model& model) {
  std::vector<bool> connected(model.nodes.size());
  for (const auto& member : model.members)
    connected[member.nodes[0]] = connected[member.nodes[1]] = true;
  for (const auto& spring : model.springs) {
    connected[spring.freedom.node] = connected[spring.other_node.value_or(spring.freedom.node)] =
        true;
  }
  for (const auto& link : model.links) {
    connected[link.dependent.node] = true;
    for (const auto& term : link.terms) connected[term.freedom.node] = true;
  }
  for (const auto& diaphragm : model.diaphragms) {
    for (const std::size_t node : diaphragm.nodes) connected[node] = true;
  }
  for (std::size_t i = 0; i < connected.size(); ++i) {
    require(connected[i], {"nodes", model.nodes[i].name},
            "the node is not connected to any member, spring or link");
  }
}

}  // namespace

void validate_joints(const space::Model& model, bool spatial) {
  for (const auto freedom : model.supports) require_node(model, freedom.node, {"supports"});
  validate_inclines(model);
  validate_springs(model, spatial);
  validate_links(model);
  validate_diaphragms(model);
  require_connected(model);
}

}  // namespace equipath::detail
