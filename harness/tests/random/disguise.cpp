// Changes of units, direction and numbering, none of which may change what a solver can do.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "quantities.hpp"
#include "space_builder.hpp"

namespace equipath::frames {
namespace {

template <class AnyModel>
void rescale(AnyModel& model, double length, double force) {
  const auto scale = [&](double& value, Powers unit) {
    value *= std::pow(force, unit.force) * std::pow(length, unit.length);
  };
  const auto unit_of = [&](auto freedom) { return is_rotation(freedom) ? 1 : length; };
  for_each_property(model, scale);
  for (auto& section : model.sections) {
    if (!section.stress_law) continue;
    Ramps law = *section.stress_law->value.template target<Ramps>();
    for (Ramps::Ramp& ramp : law.ramps) scale(ramp.slope, {1, -2});
    section.stress_law = law.law();
  }
  for (auto& spring : model.springs)
    spring.k *= force * length / std::pow(unit_of(spring.freedom), 2);
  for (auto& link : model.links) {
    for (auto& term : link.terms) term.factor *= unit_of(link.dependent) / unit_of(term.freedom);
  }
  for (auto& step : model.steps) {
    for_each_load(step, scale);
    for (auto& load : step.member_loads) visit_all(scale, {0, 1}, load.offset);
    for (auto& load : step.point_loads) visit_all(scale, {0, 1}, load.offset);
    for (auto& moved : step.displacements) moved.value *= unit_of(moved.freedom);
    if (step.until.freedom) step.until.value *= unit_of(*step.until.freedom);
  }
}

template <class AnyModel, class Visit>
void for_each_held(AnyModel& model, const Visit& visit) {
  std::for_each(model.supports.begin(), model.supports.end(), visit);
  for (auto& step : model.steps) {
    std::for_each(step.fix.begin(), step.fix.end(), visit);
    std::for_each(step.release.begin(), step.release.end(), visit);
    for (auto& moved : step.displacements) visit(moved.freedom);
  }
}

struct Turn {
  void operator()(double& x, double& y) const {
    std::tie(x, y) = std::pair{cos * x - sin * y, sin * x + cos * y};
  }
  double cos;
  double sin;
};

void turn_shape_and_loads(Model& model, const Turn& turn) {
  for (Node& node : model.nodes) turn(node.x, node.y);
  for (Member& member : model.members) {
    if (member.through) turn(member.through->x, member.through->y);
  }
  for (Step& step : model.steps) {
    for (NodalLoad& load : step.nodal_loads) turn(load.fx, load.fy);
    for (PointLoad& load : step.point_loads) {
      if (load.axes != LoadAxes::member) turn(load.fx, load.fy);
    }
    for (MemberLoad& load : step.member_loads) {
      if (load.axes != LoadAxes::member) turn(load.qx, load.qy);
    }
  }
}

// x becomes y, and y becomes -x.
void turn_by_a_quarter(Model& model) {
  turn_shape_and_loads(model, {0, 1});
  const auto exchange = [](Freedom& freedom) {
    if (freedom.dof != Dof::rz) freedom.dof = freedom.dof == Dof::ux ? Dof::uy : Dof::ux;
  };
  for (Step& step : model.steps) {
    for (PrescribedDisplacement& moved : step.displacements)
      moved.value *= moved.freedom.dof == Dof::uy ? -1 : 1;
  }
  for_each_held(model, exchange);
  for (Spring& spring : model.springs) {
    if (spring.only && spring.freedom.dof == Dof::uy)
      spring.only = spring.only == Only::tension ? Only::compression : Only::tension;
    exchange(spring.freedom);
  }
}

// The supports turn along, except for plain pins.
void turn_by(Model& model, double angle) {
  turn_shape_and_loads(model, {std::cos(angle), std::sin(angle)});
  std::vector<int> mentions(model.nodes.size());
  std::vector<int> supports(model.nodes.size());
  for_each_held(model, [&](Freedom freedom) { mentions[freedom.node] += freedom.dof != Dof::rz; });
  for (const Freedom freedom : model.supports) supports[freedom.node] += freedom.dof != Dof::rz;
  for (Incline& incline : model.inclines) {
    incline.angle += angle;
    mentions[incline.node] = 0;
  }
  for (std::size_t node = 0; node < mentions.size(); ++node) {
    if (mentions[node] > 0 && !(mentions[node] == 2 && supports[node] == 2))
      model.inclines.push_back({node, angle});
  }
}

// The supports turn along, except for those that only ever hold all of a kind. A step's target is
// a node that moves along that axis alone.
void turn_by(space::Model& model, const Vector3& axis, double angle) {
  const auto turn = [&](Vector3& v) { v = turned(angle * axis, v); };
  for (space::Node& node : model.nodes) {
    const auto [x, y, z] = turned(angle * axis, position_of(node));
    node = {node.name, x, y, z};
  }
  for (space::Member& member : model.members) {
    if (member.through) turn(*member.through);
    if (member.y_axis) turn(*member.y_axis);
  }
  for (space::Diaphragm& floor : model.diaphragms) turn(floor.normal);
  for (space::Step& step : model.steps) {
    for (space::NodalLoad& load : step.nodal_loads) {
      turn(load.force);
      turn(load.moment);
    }
    for (space::PointLoad& load : step.point_loads) {
      if (load.axes == LoadAxes::member) continue;
      turn(load.force);
      turn(load.moment);
    }
    for (space::MemberLoad& load : step.member_loads) {
      if (load.axes == LoadAxes::member) continue;
      turn(load.q);
      turn(load.qm);
    }
    if (auto& [freedom, value, crossing] = step.until; freedom) {
      Vector3 motion{};
      motion[index_of(freedom->dof)] = value;
      turn(motion);
      const auto most = std::ranges::max_element(motion, {}, [](double u) { return u * u; });
      freedom->dof = space::all_dofs[most - motion.begin()];
      value = *most;
    }
  }
  std::vector<std::array<int, 2>> mentions(model.nodes.size());
  std::vector<std::array<int, 2>> supports(model.nodes.size());
  for_each_held(model, [&](space::Freedom at) { ++mentions[at.node][is_rotation(at) ? 1 : 0]; });
  for (const space::Freedom at : model.supports) ++supports[at.node][is_rotation(at) ? 1 : 0];
  for (std::size_t node = 0; node < mentions.size(); ++node) {
    const auto [slides, turns] = supports[node];
    if (mentions[node] != supports[node] || slides % 3 != 0 || turns % 3 != 0)
      model.inclines.push_back({node, angle, axis});
  }
}

// Springs and projected loads are tied to the global axes. Only a plane's rotation is the same in
// all.
template <class AnyModel>
bool turns_freely(const AnyModel& model) {
  const auto is_tied = [](const auto& spring) {
    return !std::is_same_v<AnyModel, Model> || !is_rotation(spring.freedom);
  };
  const auto projects = [](const auto& step) {
    return std::any_of(step.member_loads.begin(), step.member_loads.end(),
                       [](const auto& load) { return load.axes == LoadAxes::projected; });
  };
  return std::none_of(model.springs.begin(), model.springs.end(), is_tied) &&
         std::none_of(model.steps.begin(), model.steps.end(), projects);
}

template <class Item>
void reorder(std::vector<Item>& items, const std::vector<std::size_t>& places) {
  const std::vector<Item> before = items;
  for (std::size_t i = 0; i < items.size(); ++i) items[places[i]] = before[i];
}

template <class AnyModel>
void renumber(AnyModel& model, const std::vector<std::size_t>& nodes,
              const std::vector<std::size_t>& members) {
  reorder(model.nodes, nodes);
  reorder(model.members, members);
  const auto move = [&](auto& item) { item.node = nodes[item.node]; };
  for (auto& member : model.members)
    member.nodes = {nodes[member.nodes[0]], nodes[member.nodes[1]]};
  for_each_held(model, move);
  std::for_each(model.inclines.begin(), model.inclines.end(), move);
  for (auto& spring : model.springs) {
    move(spring.freedom);
    if (spring.other_node) spring.other_node = nodes[*spring.other_node];
  }
  for (auto& floor : model.diaphragms) {
    for (std::size_t& node : floor.nodes) node = nodes[node];
  }
  if constexpr (std::is_same_v<AnyModel, space::Model>) {
    for (std::size_t& node : model.warping_supports) node = nodes[node];
  }
  for (auto& link : model.links) {
    move(link.dependent);
    for (auto& term : link.terms) move(term.freedom);
  }
  for (auto& step : model.steps) {
    std::for_each(step.nodal_loads.begin(), step.nodal_loads.end(), move);
    if (step.until.freedom) move(*step.until.freedom);
    for (auto& load : step.member_loads) load.member = members[load.member];
    for (auto& load : step.point_loads) load.member = members[load.member];
  }
}

template <class AnyModel>
void turn_directions(FrameOf<AnyModel>& frame, const Vector3& rotation) {
  for (std::optional<Vector3>* along : {&frame.free_motion, &frame.mirror}) {
    if (*along) *along = turned(rotation, **along);
  }
}

}  // namespace

void disguise(Builder& frame) {
  const double length = frame.decades(-3, 3.5);
  const double force = frame.decades(-3, 6);
  const bool freely = frame.turns && turns_freely(frame.model) && frame.chance(0.6);
  const std::size_t quarters = frame.turns && !freely ? frame.pick(4) : 0;
  const double angle = freely ? frame.within(std::numbers::pi)
                              : static_cast<double>(quarters) * std::numbers::pi / 2;
  const auto nodes = frame.permutation(frame.model.nodes.size());
  const auto members = frame.permutation(frame.model.members.size());
  for (Model* model : {&frame.model, frame.equivalent ? &*frame.equivalent : nullptr}) {
    if (model == nullptr) continue;
    if (freely) turn_by(*model, angle);
    for (std::size_t i = 0; i < quarters; ++i) turn_by_a_quarter(*model);
    rescale(*model, length, force);
    renumber(*model, nodes, members);
  }
  turn_directions(frame, {0, 0, angle});
  frame.length_unit = length;
  frame.force_unit = force;
}

void disguise(SpaceBuilder& frame) {
  if (frame.turns && turns_freely(frame.model) && frame.chance(0.7)) {
    const Vector3 axis = frame.direction();
    const double angle = frame.within(std::numbers::pi);
    turn_by(frame.model, axis, angle);
    turn_directions(frame, angle * axis);
  }
  frame.length_unit = frame.decades(-3, 3.5);
  frame.force_unit = frame.decades(-3, 6);
  rescale(frame.model, frame.length_unit, frame.force_unit);
  const auto nodes = frame.permutation(frame.model.nodes.size());
  renumber(frame.model, nodes, frame.permutation(frame.model.members.size()));
}

}  // namespace equipath::frames
