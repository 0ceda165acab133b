#include "equipath/space/lift.hpp"

namespace equipath {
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
    constexpr std::array in_plane{space::Dof::ux, space::Dof::uy, space::Dof::rz};
    return {freedom.node, in_plane[index_of(freedom.dof)]};
  }
  space::Section operator()(const Section& s) const {
    const Taper& t = s.taper;
    space::Section own{.name = s.name,
                       .E = s.E,
                       .G = s.G,
                       .A = s.A,
                       .Iz = s.I,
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
    own.poisson = s.poisson;
    own.hardening = s.hardening;
    own.hardening_rule = s.hardening_rule;
    own.shape = s.shape;
    own.fibres = s.fibres;
    own.residual_stress = s.residual_stress;
    return own;
  }
  space::Foundation operator()(const Foundation& bed) const { return {{bed.k, 0}, bed.only}; }
  space::Diaphragm operator()(const Diaphragm& d) const { return {d.nodes, (*this)(d.normal)}; }
  space::Member operator()(const Member& m) const {
    const auto end = [&](std::size_t i) {
      return space::MemberEnd{{false, false, m.hinges[i]},
                              {{{}, {}, m.end_springs[i]}},
                              {m.slides[i][0], m.slides[i][1], false}};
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
            .bow = {m.bow, 0},
            .foundation = (*this)(m.foundation)};
  }
  space::Spring operator()(const Spring& s) const {
    return {(*this)(s.freedom), s.other_node, s.k, s.only, (*this)(s.direction)};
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
    return {l.member, {l.qx, l.qy, 0}, l.strain, {0, 0, l.curvature}, l.schedule,   l.from,
            l.to,     l.profile,       l.axes,   {0, 0, l.qmz},       {l.offset, 0}};
  }
  space::PointLoad operator()(const PointLoad& l) const {
    return {l.member, l.at, {l.fx, l.fy, 0}, {0, 0, l.mz}, l.axes, l.schedule, {l.offset, 0}};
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

}  // namespace

space::Model space::lifted(const equipath::Model& plane) {
  const Lifted lift;
  return {.geometry = plane.geometry,
          .nodes = lift(plane.nodes),
          .sections = lift(plane.sections),
          .members = lift(plane.members),
          .supports = lift(plane.supports),
          .springs = lift(plane.springs),
          .links = lift(plane.links),
          .imperfections = plane.imperfections,
          .steps = lift(plane.steps),
          .inclines = lift(plane.inclines),
          .accuracy = plane.accuracy,
          .diaphragms = lift(plane.diaphragms)};
}

}  // namespace equipath
