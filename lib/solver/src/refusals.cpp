#include "refusals.hpp"

#include <algorithm>

#include "elements/registry.hpp"
#include "elements/rod_point.hpp"
#include "elements/rotation_basis.hpp"
#include "equipath/solver.hpp"
#include "sections/material.hpp"
#include "structure/member_loads.hpp"
#include "structure/overconstraint.hpp"
#include "text.hpp"

namespace equipath {
namespace {

using namespace detail;

void check_member(const Model& model, const Member& member) {
  const ElementType& type = mesh_type(model, member);
  const ElementFeatures& has = type.features;
  const Section& section = section_of(model, member);
  const bool second_order = model.geometry == Geometry::second_order;
  const bool tapered = is_tapered(section);
  const bool bar = type.info.bar;
  const bool bar_law = bar && has.nonlinear_law;
  require_of(
      member,
      {
          {model.geometry == Geometry::linear, has.linear, "linear geometry"},
          {second_order, has.second_order, "second-order geometry"},
          {tapered && !bar, has.taper, "a section that varies along it; `exact` does"},
          {tapered && bar,
           is_hookean(section) && (model.geometry != Geometry::nonlinear ||
                                   (section.strain == StrainMeasure::engineering &&
                                    section.stress == StressMeasure::conjugate)),
           "a section that varies along it, unless that is linearly elastic in engineering strain"},
          {tapered && section.moment_law, !section.taper.I,
           "a varying I, which the moment law replaces"},
          {member.end_springs[0] || member.end_springs[1], !bar,
           "end_springs: a bar carries no moment"},
          {member.divisions.value_or(1) > 1, !bar, "divisions: a bar is never divided"},
          {member.through.has_value(), !bar, "through: a bar is straight"},
          {member.order.has_value(), has.order, "order, which belongs to `exact`"},
          {member.gauss_points.has_value(), has.gauss_points,
           "gauss_points, which belongs to `inelastic`"},
          {!bar && !has.rigid && section.I == 0, section.moment_law.has_value(),
           "a section without I; for a bar, set \"element\": \"truss\""},
          {!bar && section.G > 0, has.shear,
           "the section's G and shear_area: it is rigid in shear"},
          {has.needs_shear, section.G > 0,
           "a section that is rigid in shear; give G and shear_area"},
          {section.strain != StrainMeasure::engineering, bar_law,
           "the section's strain measure, which is for `truss`"},
          {section.stress != StressMeasure::conjugate, bar_law,
           "the section's Cauchy stress, which is for `truss`"},
          {section.stress_law.has_value(), bar_law,
           "the section's stress_law, which is for `truss`"},
          {section.yield_stress.has_value(), bar && has.plasticity,
           "the section's yield_stress, which is for `truss`"},
          {section.moment_law.has_value(), !bar && has.nonlinear_law,
           "the section's moment law; `inelastic` and `exact` do"},
          {section.yield_moment.has_value(), !bar && has.plasticity,
           "the section's yield_moment; `inelastic` does"},
      });
  const auto require_range = [&](const std::optional<int>& value, const char* key, int least,
                                 int most) {
    if (!value || (*value >= least && *value <= most)) return;
    throw ModelError("members." + member.name + "." + key,
                     "must be from " + std::to_string(least) + " to " + std::to_string(most));
  };
  require_range(member.order, "order", min_order, max_order);
  require_range(member.gauss_points, "gauss_points", 2, max_gauss_points);
}

void check_size(const Model& model) {
  double freedoms = 3 * static_cast<double>(model.nodes.size());
  for (const Member& member : model.members) {
    const int inner =
        element_type(member).features.order ? member.order.value_or(default_order) - 1 : 0;
    freedoms += (3.0 + inner) * least_divisions(model, member) - 3;
  }
  if (freedoms <= max_freedoms) return;
  throw ModelError("members", "the divisions make " + text(freedoms) + " freedoms; the limit is " +
                                  std::to_string(max_freedoms));
}

void check_step_on_members(const Model& model, const Step& step) {
  const bool complementary = step.method == Method::complementary_load;
  const bool by_differences =
      step.tangent == Tangent::differences || step.tangent == Tangent::strain_modes;
  for (std::size_t m = 0;
       (complementary || step.tangent != Tangent::consistent) && m < model.members.size(); ++m) {
    const Member& member = model.members[m];
    const ElementFeatures& has = element_type(member).features;
    require_of(member, {
                           {step.tangent == Tangent::simplified, has.simplified_tangent,
                            "the simplified tangent"},
                           {by_differences, has.difference_tangents, "a tangent by differences"},
                           {model.geometry == Geometry::second_order, false,
                            "second-order geometry with complementary-load, or with any tangent "
                            "but the consistent one"},
                           {complementary, has.material_tangent, "the method complementary-load"},
                           {complementary, is_hookean(section_of(model, member)),
                            "complementary-load with a nonlinear section"},
                       });
  }
}

void check_member_loads(const Model& model, const Step& step) {
  const auto sees_pieces = [](const ElementType& type) {
    return type.features.varying_loads || type.info.name == "truss";
  };
  for (const PointLoad& load : step.point_loads) {
    const Member& member = model.members[load.member];
    const ElementType& type = mesh_type(model, member);
    require_of(member, {
                           {type.info.bar, sees_pieces(type), "a point load"},
                           {type.info.bar, load.mz == 0, "a point moment: it carries none"},
                       });
  }
  for (const MemberLoad& load : step.member_loads) {
    const Member& member = model.members[load.member];
    const ElementType& type = mesh_type(model, member);
    const bool partial = load.from > 0 || load.to < 1;
    const bool dead = model.geometry == Geometry::second_order;
    require_of(member, {
                           {load.qx != 0 || load.qy != 0, type.features.line_loads, "a line load"},
                           {load.pressure != 0, type.features.pressure, "a pressure"},
                           {load.strain != 0, type.features.initial_strain,
                            "an initial strain or temperature"},
                           {load.curvature != 0, type.features.initial_strain && !type.info.bar,
                            "an initial curvature"},
                           {varies(model, load) || (partial && type.info.bar), sees_pieces(type),
                            "a load that varies along it"},
                           {load.pressure != 0 && (load.profile || (partial && type.info.bar)),
                            type.features.varying_pressure || dead,
                            "a pressure that varies along it; `exact` does"},
                       });
  }
}

// A rotation that nothing uses is dropped, so nothing may act on it or depend on it.
void check_rotations(const Model& model) {
  const std::vector<bool> used = rotations_in_use(model);
  std::vector<bool> held(used.size());
  const auto set_held = [&](Freedom freedom, bool value) {
    if (freedom.dof == Dof::rz) held[freedom.node] = value;
  };
  for (const Freedom freedom : model.supports) set_held(freedom, true);
  std::vector<const NodalLoad*> loads;
  for (std::size_t k = 0; k < model.steps.size(); ++k) {
    const Step& step = model.steps[k];
    for (const Freedom freedom : step.release) set_held(freedom, false);
    for (const Freedom freedom : step.fix) set_held(freedom, true);
    for (const auto& moved : step.displacements) set_held(moved.freedom, true);
    const auto require_used = [&](std::size_t node, const char* key, const char* what) {
      if (used[node] || held[node]) return;
      throw ModelError(step_place(k) + key, "no member resists rz of node '" +
                                                model.nodes[node].name + "', so it cannot " + what);
    };
    for (const NodalLoad& load : step.nodal_loads) {
      if (load.mz != 0 || load.follower) loads.push_back(&load);
    }
    for (const NodalLoad* load : loads)
      require_used(load->node, ".loads",
                   load->mz != 0 ? "carry the moment mz" : "turn a follower force");
    for (const auto& freedom : {step.until.freedom, step.control}) {
      if (freedom && freedom->dof == Dof::rz)
        require_used(freedom->node, "", "end or control a step");
    }
  }
}

void require_linear_kinematics(const Model& model) {
  for (const Member& member : model.members)
    require_of(member, {{true, element_type(member).features.linear, "linear buckling"}});
}

}  // namespace

void check_solvable(const Model& model) {
  validate(model);
  for (const Member& member : model.members) check_member(model, member);
  check_size(model);
  for (std::size_t k = 0; k < model.steps.size(); ++k) {
    check_method(model.steps[k], step_place(k));
    check_step_on_members(model, model.steps[k]);
    check_member_loads(model, model.steps[k]);
  }
  check_rotations(model);
  refuse_overconstraint(model);
  if (!model.imperfections.empty()) require_linear_kinematics(model);
}

void detail::check_bucklable(const Model& model) {
  check_solvable(model);
  require_linear_kinematics(model);
}

}  // namespace equipath
