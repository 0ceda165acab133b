#include "equipath/reports/wireframe.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "data/vectors.hpp"
#include "equipath/space/lift.hpp"

namespace equipath::reports {
namespace {

Wireframe::Member drawn(const space::Model& model, const space::Member& member, bool spatial) {
  Wireframe::Member wire{member.name,    member.nodes, axis_of(model, member),
                         member.element, member.only,  member.length};
  space::Axes& axes = wire.axis.axes;
  if (!spatial) axes = {axes[0], Vector3{-axes[0][1], axes[0][0], 0}, global_axes[2]};
  for (const std::size_t end : {0, 1}) {
    wire.hinges[end] = std::ranges::count(member.ends[end].released, true) > 0;
    wire.slides[end] = member.ends[end].slides;
  }
  wire.foundation = member.foundation;
  if (!wire.is_axial() && member.element != "rigid" && member.section < model.sections.size())
    wire.shape = model.sections[member.section].shape;
  return wire;
}

double longest_side(const Wireframe& frame) {
  Vector3 low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Vector3 high = -1 * low;
  const auto include = [&](const Vector3& point) {
    for (std::size_t i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], point[i]);
      high[i] = std::max(high[i], point[i]);
    }
  };
  for (const Wireframe::Node& node : frame.nodes) include(node.position);
  for (const Wireframe::Member& member : frame.members) {
    const int pieces = length(member.axis.sweep) > 0 ? 64 : 0;
    for (int i = 1; i < pieces; ++i) include(point_at(member.axis, 1.0 * i / pieces));
  }
  const double side = std::ranges::max(high - low);
  return side > 0 ? side : 1;
}

void describe(Wireframe& frame, const space::Model& model) {
  frame.geometry = model.geometry;
  frame.steps = model.steps.size();
  for (const auto& node : model.nodes) frame.nodes.push_back({node.name, {node.x, node.y, node.z}});
  for (const auto& freedom : model.supports) frame.nodes[freedom.node].supported = true;
  for (const auto& member : model.members)
    frame.members.push_back(drawn(model, member, frame.spatial));
  for (const auto& spring : model.springs) {
    frame.springs.push_back({spring.freedom.node,
                             name_of(spring.freedom.dof),
                             {},
                             spring.k,
                             spring.only,
                             spring.direction});
    if (spring.other_node) frame.springs.back().others = {*spring.other_node};
  }
  for (const auto& link : model.links) {
    frame.links.push_back({link.dependent.node, name_of(link.dependent.dof)});
    for (const auto& term : link.terms) frame.links.back().others.push_back(term.freedom.node);
  }
  frame.diaphragms = model.diaphragms;
  frame.size = longest_side(frame);
}

// z points up, unless the loads say that y does.
bool weighs_along_y(const space::Model& model) {
  Vector3 sum{};
  for (const space::Step& step : model.steps) {
    for (const auto& load : step.nodal_loads) sum = sum + load.force;
    for (const auto& load : step.point_loads) {
      if (load.axes != LoadAxes::member) sum = sum + load.force;
    }
    for (const auto& load : step.member_loads) {
      if (load.axes == LoadAxes::member) continue;
      sum = sum + axis_of(model, model.members[load.member]).length * load.q;
    }
  }
  return -sum[1] > std::hypot(sum[0], sum[2]);
}

// An axonometric view from 25° above, from the first side that shows no member end on.
void choose_view(Wireframe& frame, bool y_is_up) {
  constexpr double degree = std::numbers::pi / 180;
  const Vector3 depth = y_is_up ? Vector3{0, 0, -1} : Vector3{0, 1, 0};
  frame.vertical = global_axes[y_is_up ? 1 : 2];
  for (const double azimuth : {32, 20, 58, -32, 32}) {
    const auto [c, s] = heading(azimuth * degree);
    frame.right = c * global_axes[0] + s * depth;
    frame.up = std::cos(25 * degree) * frame.vertical +
               std::sin(25 * degree) * (c * depth - s * global_axes[0]);
    const auto shows = [&](const Wireframe::Member& member) {
      return length(frame.seen(member.axis.axes[0])) > 0.3;
    };
    if (std::ranges::all_of(frame.members, shows)) return;
  }
}

}  // namespace

Wireframe::Wireframe(const Model& model) { describe(*this, space::lifted(model)); }

Wireframe::Wireframe(const space::Model& model) : spatial(true) {
  describe(*this, model);
  choose_view(*this, weighs_along_y(model));
}

Point Wireframe::seen(const Vector3& vector) const {
  return {std::inner_product(right.begin(), right.end(), vector.begin(), 0.0),
          std::inner_product(up.begin(), up.end(), vector.begin(), 0.0)};
}

}  // namespace equipath::reports
