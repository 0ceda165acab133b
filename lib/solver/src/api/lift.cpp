#include "api/lift.hpp"

#include <algorithm>

#include "api/refusals.hpp"
#include "elements/plane/adapter.hpp"
#include "elements/registry.hpp"
#include "equipath/space/verification.hpp"
#include "sections/material.hpp"

namespace equipath::detail {
namespace {

// The overloads for the parts of a plane model, and for lists of them.
struct Lifted {
  template <class Part>
  auto operator()(const std::vector<Part>& parts) const {
    std::vector<decltype((*this)(parts[0]))> all;
    all.reserve(parts.size());
    for (const Part& part : parts) all.push_back((*this)(part));
    return all;
  }
  template <class Part>
  auto operator()(const std::optional<Part>& part) const {
    return part ? std::optional((*this)(*part)) : std::nullopt;
  }

  space::Vector3 operator()(Point p) const { return {p.x, p.y, 0}; }
  space::Node operator()(const Node& node) const { return {node.name, node.x, node.y}; }
  space::Freedom operator()(Freedom freedom) const {
    constexpr std::array dofs{space::Dof::ux, space::Dof::uy, space::Dof::rz};
    return {freedom.node, dofs[index_of(freedom.dof)]};
  }
  space::Section operator()(const Section& s) const {
    const Taper& t = s.taper;
    return {.E = s.E,
            .G = s.G,
            .A = s.A,
            .Iz = s.moment_law ? elastic_stress(s.moment_law, 0, 0).slope / s.E : s.I,
            .shear_area_y = s.shear_area,
            .strain = s.strain,
            .stress = s.stress,
            .stress_law = s.stress_law,
            .yield_stress = s.yield_stress,
            .taper = {.E = t.E,
                      .G = t.G,
                      .A = t.A,
                      .Iz = t.I,
                      .shear_area_y = t.shear_area,
                      .yield = t.yield}};
  }
  space::Member operator()(const Member& m) const {
    const auto end = [&](std::size_t i) {
      return space::MemberEnd{{false, false, m.hinges[i]}, {{{}, {}, m.end_springs[i]}}};
    };
    return {.name = m.name,
            .nodes = m.nodes,
            .section = m.section,
            .element = m.element,
            .divisions = m.divisions,
            .order = m.order,
            .ends = {end(0), end(1)},
            .through = (*this)(m.through),
            .only = m.only,
            .length = m.length,
            .bow = {m.bow, 0}};
  }
  space::Spring operator()(const Spring& s) const {
    return {(*this)(s.freedom), s.other_node, s.k, s.only};
  }
  space::Incline operator()(const Incline& incline) const { return {incline.node, incline.angle}; }
  space::Link::Term operator()(const Link::Term& t) const { return {(*this)(t.freedom), t.factor}; }
  space::Link operator()(const Link& l) const { return {(*this)(l.dependent), (*this)(l.terms)}; }
  space::NodalLoad operator()(const NodalLoad& l) const {
    return {l.node, {l.fx, l.fy, 0}, {0, 0, l.mz}, l.follower, l.schedule};
  }
  space::PrescribedDisplacement operator()(const PrescribedDisplacement& moved) const {
    return {(*this)(moved.freedom), moved.value, moved.schedule};
  }
  space::MemberLoad operator()(const MemberLoad& l) const {
    return {l.member, {l.qx, l.qy, 0}, l.strain, {0, 0, l.curvature}, l.schedule, l.from,
            l.to,     l.profile,       l.axes};
  }
  space::PointLoad operator()(const PointLoad& l) const {
    return {l.member, l.at, {l.fx, l.fy, 0}, {0, 0, l.mz}, l.axes, l.schedule};
  }
  space::Step operator()(const Step& s) const {
    const Lifted& lifted = *this;
    return {.nodal_loads = lifted(s.nodal_loads),
            .displacements = lifted(s.displacements),
            .member_loads = lifted(s.member_loads),
            .point_loads = lifted(s.point_loads),
            .fix = lifted(s.fix),
            .release = lifted(s.release),
            .until = {lifted(s.until.freedom), s.until.value, s.until.crossing},
            .method = s.method,
            .first_increment = s.first_increment,
            .branch = s.branch,
            .control = lifted(s.control),
            .increment_rule = s.increment_rule,
            .convergence = s.convergence,
            .tolerance = s.tolerance,
            .max_iterations = s.max_iterations,
            .tangent = s.tangent};
  }
};

// In second-order theory a pressure is a dead load.
void add_pressures(const Model& model, Frame& frame) {
  for (const Step& step : model.steps) {
    std::vector<double>& pressures = frame.pressures.emplace_back();
    for (const MemberLoad& load : step.member_loads) {
      pressures.push_back(load.pressure);
      if (load.pressure == 0 || model.geometry == Geometry::second_order) continue;
      Pressure& on = frame.traits[load.member].pressure;
      on = std::max(on, load.profile                   ? Pressure::varies_within_elements
                        : load.from > 0 || load.to < 1 ? Pressure::uneven
                                                       : Pressure::even);
    }
  }
}

}  // namespace

Frame lift(const Model& model) {
  validate(model);
  const Lifted lifted;
  Frame frame;
  static_cast<space::Model&>(frame) = {.geometry = model.geometry,
                                       .nodes = lifted(model.nodes),
                                       .sections = lifted(model.sections),
                                       .members = lifted(model.members),
                                       .supports = lifted(model.supports),
                                       .springs = lifted(model.springs),
                                       .links = lifted(model.links),
                                       .imperfections = model.imperfections,
                                       .steps = lifted(model.steps),
                                       .inclines = lifted(model.inclines),
                                       .accuracy = model.accuracy};
  frame.spatial = false;
  std::vector<const ElementType*> types;
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const ElementType& type = *types.emplace_back(&mesh_type(model, model.members[m]));
    refuse_unhonoured(model, model.members[m], type);
    space::Axis axis = axis_of(frame, frame.members[m]);
    axis.axes[1] = {-axis.axes[0][1], axis.axes[0][0], 0};
    axis.axes[2] = {0, 0, 1};
    frame.traits.push_back(
        {axis, type.features, type.info.bar, is_hookean(section_of(model, model.members[m]))});
  }
  add_pressures(model, frame);
  frame.make_element = [&model, types = std::move(types)](const Placement& placement) {
    return std::make_unique<PlaneElement>(*types[placement.member], model, placement);
  };
  refuse_unhonoured(frame);
  return frame;
}

Frame lift(const space::Model& model) {
  validate(model);
  Frame frame;
  static_cast<space::Model&>(frame) = model;
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const SpaceElementType& type = element_type(model.members[m]);
    frame.traits.push_back({axis_of(model, model.members[m]), type.features, type.info.bar});
    frame.traits[m].hookean = !frame.section_of(m).stress_law && !frame.section_of(m).yield_stress;
  }
  frame.make_element = [&model](const Placement& placement) {
    const space::Member& member = model.members[placement.member];
    const SpaceElementType& type = element_type(member);
    return type.make(
        {placement, member, type.features.rigid ? nullptr : &model.sections[member.section]});
  };
  refuse_unhonoured(frame);
  return frame;
}

}  // namespace equipath::detail
