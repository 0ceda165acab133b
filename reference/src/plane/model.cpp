// A plane model as a frame in the xy plane, and what the plane equations do not cover.
#include <cmath>

#include "equipath/axis.hpp"
#include "plane_shooting.hpp"

namespace equipath::reference {
namespace {

void check_rod_section(const Section& section, const Options& options) {
  const std::string place = "sections." + section.name;
  if (!section.moment_law && !(section.I > 0)) throw ModelError(place + ".I", "a rod needs it");
  if (section.moment_law && options.theory == RodTheory::green_section) {
    throw ModelError(place + ".moment", "the green-section theory has no moment laws");
  }
  if (section.moment_law && (section.taper.E || section.taper.I)) {
    throw ModelError(place + ".moment", "a moment law cannot vary along a member");
  }
}

void check_member_loads(const Model& model, const Step& step) {
  for (const PointLoad& load : step.point_loads) {
    const Member& member = model.members[load.member];
    if (load.mz == 0 || (member.element != "truss" && member.element != "cable")) continue;
    throw ModelError("members." + member.name, "a bar or a cable carries no moment mz");
  }
  for (const MemberLoad& load : step.member_loads) {
    const Member& member = model.members[load.member];
    if (load.pressure == 0 || member.element != "cable") continue;
    throw ModelError("members." + member.name, "a cable carries only dead loads, and no pressure");
  }
}

space::Freedom lifted(Freedom freedom) {
  return {freedom.node,
          freedom.dof == Dof::rz ? space::Dof::rz : space::all_dofs[index_of(freedom.dof)]};
}

space::Section lifted(const Section& section) {
  const Taper& taper = section.taper;
  return {.name = section.name,
          .E = section.E,
          .G = section.G,
          .A = section.A,
          .Iz = section.I,
          .shear_area_y = section.shear_area,
          .strain = section.strain,
          .stress = section.stress,
          .poisson = section.poisson,
          .stress_law = section.stress_law,
          .yield_stress = section.yield_stress,
          .hardening = section.hardening,
          .hardening_rule = section.hardening_rule,
          .taper = {.E = taper.E,
                    .G = taper.G,
                    .A = taper.A,
                    .Iz = taper.I,
                    .shear_area_y = taper.shear_area,
                    .yield = taper.yield},
          .shape = section.shape,
          .fibres = section.fibres,
          .residual_stress = section.residual_stress};
}

space::Member lifted(const Model& model, const Member& member) {
  const double angle = axis_of(model, member).angle;
  space::Member same{.name = member.name,
                     .nodes = member.nodes,
                     .section = member.section,
                     .element = member.element,
                     .y_axis = Vector3{-std::sin(angle), std::cos(angle), 0},
                     .only = member.only,
                     .length = member.length,
                     .bow = {member.bow, 0}};
  if (member.through) same.through = Vector3{member.through->x, member.through->y, 0};
  for (std::size_t end = 0; end < 2; ++end) {
    same.ends[end].released[2] = member.hinges[end];
    same.ends[end].springs[2] = member.end_springs[end];
    same.ends[end].slides = {member.slides[end][0], member.slides[end][1], false};
  }
  if (const auto& bed = member.foundation) same.foundation = {{bed->k, 0}, bed->only};
  return same;
}

void add_lifted(const Step& step, Frame& frame) {
  space::Step& same = frame.steps.emplace_back();
  std::vector<double>& pressures = frame.pressures.emplace_back();
  for (const auto& [node, fx, fy, mz, follower, schedule] : step.nodal_loads) {
    same.nodal_loads.push_back({node, {fx, fy, 0}, {0, 0, mz}, follower, schedule});
  }
  for (const auto& [freedom, value, schedule] : step.displacements) {
    same.displacements.push_back({lifted(freedom), value, schedule});
  }
  for (const MemberLoad& load : step.member_loads) {
    same.member_loads.push_back({load.member,
                                 {load.qx, load.qy, 0},
                                 load.strain,
                                 {0, 0, load.curvature},
                                 load.schedule,
                                 load.from,
                                 load.to,
                                 load.profile,
                                 load.axes,
                                 {0, 0, load.qmz},
                                 {load.offset, 0}});
    pressures.push_back(load.pressure);
  }
  for (const auto& [member, at, fx, fy, mz, axes, schedule, offset] : step.point_loads) {
    same.point_loads.push_back({member, at, {fx, fy, 0}, {0, 0, mz}, axes, schedule, {offset, 0}});
  }
  same.branch = step.branch;
  for (const Freedom freedom : step.fix) same.fix.push_back(lifted(freedom));
  for (const Freedom freedom : step.release) same.release.push_back(lifted(freedom));
}

}  // namespace

Frame PlaneShooting::frame_of(const Model& model, const Options& options) {
  Frame frame;
  frame.dimension = 2;
  frame.geometry = model.geometry;
  frame.accuracy = model.accuracy;
  frame.imperfections = model.imperfections;
  for (const auto& [name, x, y] : model.nodes) frame.nodes.push_back({name, x, y});
  for (const Section& section : model.sections) {
    frame.sections.push_back(lifted(section));
    frame.moment_laws.push_back(section.moment_law);
    frame.yield_moments.push_back(section.yield_moment);
  }
  for (const Member& member : model.members) {
    frame.members.push_back(lifted(model, member));
    if (member.element == "rigid" || member.element == "truss" || member.element == "cable")
      continue;
    check_rod_section(model.sections[member.section], options);
  }
  for (const Freedom freedom : model.supports) frame.supports.push_back(lifted(freedom));
  for (const auto& [node, angle] : model.inclines) frame.inclines.push_back({node, angle});
  for (const auto& [freedom, other, k, only, direction] : model.springs) {
    frame.springs.push_back({lifted(freedom), other, k, only});
    if (direction) frame.springs.back().direction = Vector3{direction->x, direction->y, 0};
  }
  for (const auto& [nodes, normal] : model.diaphragms) {
    frame.diaphragms.push_back({nodes, {normal.x, normal.y, 0}});
  }
  for (const auto& [dependent, terms] : model.links) {
    frame.links.push_back({lifted(dependent)});
    for (const auto& [freedom, factor] : terms)
      frame.links.back().terms.push_back({lifted(freedom), factor});
  }
  for (const Step& step : model.steps) {
    check_member_loads(model, step);
    add_lifted(step, frame);
  }
  return frame;
}

}  // namespace equipath::reference
