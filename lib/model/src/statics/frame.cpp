#include "statics/frame.hpp"

#include <algorithm>
#include <cmath>

#include "equipath/axis.hpp"

namespace equipath::space::statics {
namespace {

Freedom lifted(equipath::Freedom at) {
  return {at.node, std::array{Dof::ux, Dof::uy, Dof::rz}[index_of(at.dof)]};
}
Node lifted(const equipath::Node& node) { return {node.name, node.x, node.y, 0}; }
Incline lifted(const equipath::Incline& incline) { return {incline.node, incline.angle}; }
Link::Term lifted(const equipath::Link::Term& term) { return {lifted(term.freedom), term.factor}; }
Vector3 lifted(Point point) { return {point.x, point.y, 0}; }
Diaphragm lifted(const equipath::Diaphragm& floor) { return {floor.nodes, lifted(floor.normal)}; }
template <class Item>
auto lifted(const std::optional<Item>& item) {
  return item ? std::optional(lifted(*item)) : std::nullopt;
}
Spring lifted(const equipath::Spring& spring) {
  return {lifted(spring.freedom), spring.other_node, spring.k, spring.only,
          lifted(spring.direction)};
}
NodalLoad lifted(const equipath::NodalLoad& load) {
  return {load.node, {load.fx, load.fy, 0}, {0, 0, load.mz}, load.follower, load.schedule};
}
PrescribedDisplacement lifted(const equipath::PrescribedDisplacement& moved) {
  return {lifted(moved.freedom), moved.value, moved.schedule};
}
MemberLoad lifted(const equipath::MemberLoad& load) {
  return {load.member,     {load.qx, load.qy, 0},
          load.strain,     {0, 0, load.curvature},
          load.schedule,   load.from,
          load.to,         load.profile,
          load.axes,       {0, 0, load.qmz},
          {load.offset, 0}};
}
PointLoad lifted(const equipath::PointLoad& load) {
  return {load.member, load.at,       {load.fx, load.fy, 0}, {0, 0, load.mz},
          load.axes,   load.schedule, {load.offset, 0}};
}
Section lifted(const equipath::Section& own) {
  const equipath::Taper& t = own.taper;
  return {.name = own.name,
          .E = own.E,
          .G = own.G,
          .A = own.A,
          .Iz = own.I,
          .shear_area_y = own.shear_area,
          .strain = own.strain,
          .stress = own.stress,
          .poisson = own.poisson,
          .stress_law = own.stress_law,
          .yield_stress = own.yield_stress,
          .hardening = own.hardening,
          .hardening_rule = own.hardening_rule,
          .taper = {t.E, t.G, t.A, {}, t.I, {}, t.shear_area, {}, t.yield},
          .shape = own.shape,
          .fibres = own.fibres,
          .residual_stress = own.residual_stress};
}

template <class Item>
auto all_lifted(const std::vector<Item>& items) {
  std::vector<decltype(lifted(items[0]))> all;
  all.reserve(items.size());
  for (const Item& item : items) all.push_back(lifted(item));
  return all;
}

Member lifted(const equipath::Model& plane, const equipath::Member& given) {
  const double angle = axis_of(plane, given).angle;
  Member member{.name = given.name,
                .nodes = given.nodes,
                .section = given.section,
                .element = given.element,
                .divisions = given.divisions,
                .order = given.order,
                .y_axis = Vector3{-std::sin(angle), std::cos(angle), 0},
                .through = lifted(given.through),
                .only = given.only,
                .length = given.length,
                .bow = {given.bow, 0}};
  if (given.foundation) member.foundation = {{given.foundation->k, 0}, given.foundation->only};
  for (std::size_t end = 0; end < 2; ++end) {
    member.ends[end].released[2] = given.hinges[end];
    member.ends[end].springs[2] = given.end_springs[end];
    member.ends[end].slides = {given.slides[end][0], given.slides[end][1], false};
  }
  return member;
}

Step lifted(const equipath::Step& step) {
  return {all_lifted(step.nodal_loads),
          all_lifted(step.displacements),
          all_lifted(step.member_loads),
          all_lifted(step.point_loads),
          all_lifted(step.fix),
          all_lifted(step.release),
          {lifted(step.until.freedom), step.until.value, step.until.crossing},
          step.method,
          step.first_increment,
          step.branch,
          lifted(step.control),
          step.increment_rule,
          step.convergence,
          step.tolerance,
          step.max_iterations,
          step.tangent};
}

template <class AnyValues>
std::optional<Triples> find_node(const std::vector<AnyValues>& list, std::size_t node) {
  const auto found = std::ranges::lower_bound(list, node, {}, &AnyValues::node);
  if (found == list.end() || found->node != node) return std::nullopt;
  return triples_of(*found);
}

}  // namespace

Model in_space(const equipath::Model& plane) {
  Model model{.geometry = plane.geometry,
              .nodes = all_lifted(plane.nodes),
              .sections = all_lifted(plane.sections),
              .supports = all_lifted(plane.supports),
              .springs = all_lifted(plane.springs),
              .imperfections = plane.imperfections,
              .inclines = all_lifted(plane.inclines),
              .accuracy = plane.accuracy,
              .diaphragms = all_lifted(plane.diaphragms)};
  model.members.reserve(plane.members.size());
  for (const auto& member : plane.members) model.members.push_back(lifted(plane, member));
  for (const auto& link : plane.links)
    model.links.push_back({lifted(link.dependent), all_lifted(link.terms)});
  for (const auto& step : plane.steps) model.steps.push_back(lifted(step));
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
