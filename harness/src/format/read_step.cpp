#include "format/readers.hpp"

namespace equipath::harness {
namespace {

// Whether the rotations that a load does not name stay free.
bool leaves_others_free(const Field& load, Names rotations) {
  const Field others = load["others"];
  if (!others) return false;
  if (!has_any(load, rotations)) others.fail("it belongs to a prescribed " + comma_list(rotations));
  return others.choice("value", Keys<2>{"held", "free"}) == 1;
}

template <class D>
void read_nodal_load(const Field& field, const Structure<D>& structure, typename D::Step& step) {
  const Names motions = names_of(typename D::Dof{});
  std::vector<std::string_view> keys{"node", "follower", "history", "last_step"};
  keys.insert(keys.begin() + 1, motions.begin(), motions.end());
  keys.insert(keys.begin() + 1, D::forces.begin(), D::forces.end());
  if (D::is_space) keys.emplace_back("others");
  const std::size_t node = structure.nodes.of_value(field.allow(keys)["node"]);
  const Schedule schedule = read_schedule(field);
  const bool others_free = leaves_others_free(field, motions.last(D::turns));
  for (const auto dof : D::dofs) {
    const Field force = field[D::forces[index_of(dof)]];
    const Field motion = field[name_of(dof)];
    if (!motion) continue;
    if (force) force.fail("a freedom takes a force or a displacement, not both");
    if (schedule.last_step) {
      field["last_step"].fail("a prescribed displacement ends by \"release\" in a later step");
    }
    step.displacements.push_back({{node, dof}, motion.number(), schedule});
    if constexpr (D::is_space)
      step.displacements.back().others_free = others_free && index_of(dof) >= D::axes;
  }
  if (!others_free && has_any(field, motions.subspan(D::axes))) {
    refuse_all(field, Names(D::forces).subspan(D::axes),
               "a prescribed rotation holds all three, so the node takes no moment, unless it "
               R"(has "others": "free")");
  }
  const bool loaded = has_any(field, D::forces);
  if (!loaded && !has_any(field, motions)) {
    field.fail("a load on a node needs one of " + comma_list(D::forces) + ", " +
               comma_list(motions));
  }
  // In the plane a moment turns about its own axis, which changes nothing.
  const bool follower = field["follower"].boolean_or(false);
  if (follower && !has_any(field, Names(D::forces).first(D::is_space ? 6 : 2))) {
    field["follower"].fail(D::is_space ? "only forces and moments can follow"
                                       : "only fx and fy can follow");
  }
  if (!loaded) return;
  step.nodal_loads.push_back({.node = node, .follower = follower, .schedule = schedule});
  read_forces_of<D>(field, step.nodal_loads.back());
}

template <class D>
typename D::Target target_in(const Field& object, const Field& value, const NameIndex& nodes) {
  typename D::Target target;
  if (!object["load_factor"]) {
    if (!object["node"]) object.fail("expected {load_factor} or {node, dof, value}");
    target.freedom = nodes.freedom<D>(object);
  } else if (object["node"] || object["dof"] || object["value"]) {
    object.fail("expected {load_factor} or {node, dof, value}, not both");
  }
  target.value = value.number();
  object["crossing"].read(target.crossing);
  return target;
}

Field end_value(const Field& until) {
  until.allow({"load_factor", "node", "dof", "value", "crossing"});
  return until["load_factor"] ? until["load_factor"] : until["value"];
}

}  // namespace

Schedule read_schedule(const Field& load) {
  Schedule schedule;
  for (const Field& item : load["history"].items()) schedule.history.push_back(read_point(item));
  if (load["history"] && schedule.history.empty()) load["history"].fail("it has no points");
  if (!schedule.history.empty() && schedule.history.front().x > 0) {
    schedule.history.insert(schedule.history.begin(), Point{});
  }
  if (load["last_step"]) schedule.last_step = load["last_step"].integer() - 1;
  return schedule;
}

AnyTarget read_target(const Field& object, const Field& value, const AnyModel& model) {
  if (model.is_space()) return target_in<Space>(object, value, nodes_of(model));
  return target_in<Plane>(object, value, nodes_of(model));
}

AnyTarget read_until(const Field& field, const AnyModel& model) {
  return read_target(field, end_value(field), model);
}

template <class D>
typename D::Step read_step(const Field& field, const Structure<D>& structure) {
  const NameIndex& nodes = structure.nodes;
  field.allow({"loads", "until", "fix", "release", "method", "first_increment", "branch", "control",
               "increment_rule", "convergence", "tolerance", "max_iterations", "tangent"});
  typename D::Step step;
  for (const Field& load : field["loads"].items()) {
    if (load["node"] && load["member"]) load.fail("a load acts on a node or a member, not both");
    if (load["member"]) {
      read_member_load(load, structure, step);
    } else if (load["node"]) {
      read_nodal_load(load, structure, step);
    } else {
      load.fail(R"(a load needs the key "node" or "member")");
    }
  }
  step.fix = read_freedoms<D>(field["fix"], nodes);
  step.release = read_freedoms<D>(field["release"], nodes);
  if (const Field until = field["until"]) step.until = target_in<D>(until, end_value(until), nodes);
  if (const Field control = field["control"])
    step.control = nodes.freedom<D>(control.allow({"node", "dof"}));
  read_method_settings(field, step);
  return step;
}
template Step read_step(const Field&, const Structure<Plane>&);
template space::Step read_step(const Field&, const Structure<Space>&);

}  // namespace equipath::harness
