#include "api/refusals.hpp"

#include <initializer_list>

#include "elements/rotation_basis.hpp"
#include "equipath/shapes.hpp"
#include "frame/division.hpp"
#include "frame/mobility.hpp"
#include "frame/ties.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

struct Demand {
  bool made;
  bool honoured;
  const char* what;
};

template <class AnyMember>
void require_of(const AnyMember& member, std::initializer_list<Demand> demands) {
  for (const auto& [made, honoured, what] : demands) {
    if (!made || honoured) continue;
    throw ModelError("members." + member.name,
                     "element '" + member.element + "' cannot honour " + what);
  }
}

void require_range(const std::string& member, const char* key, const std::optional<int>& value,
                   int least, int most) {
  if (!value || (*value >= least && *value <= most)) return;
  throw ModelError("members." + member + "." + key,
                   "must be from " + std::to_string(least) + " to " + std::to_string(most));
}

// Without plastic hinges, which make another element of it.
bool is_exact_rod(const Frame& frame, std::size_t m) {
  return frame.traits[m].features.rigid ||
         (frame.members[m].element == "exact" && !frame.traits[m].hinged);
}

// The words that only a plane model has.
void check_plane_member(const Frame& frame, std::size_t m) {
  const Member& member = frame.plane->members[m];
  const Section& section = frame.plane_section_of(m);
  const ElementFeatures& has = frame.traits[m].features;
  const bool beam = !frame.traits[m].bar;
  require_of(member, {{section.moment_law.has_value(), !section.taper.I,
                       "a varying I, which the moment law replaces"},
                      {member.gauss_points.has_value(), has.gauss_points,
                       "gauss_points, which belongs to `inelastic`"},
                      {beam && !has.rigid && section.I == 0, section.moment_law.has_value(),
                       R"(a section without I; for a bar, set "element": "truss")"},
                      {section.moment_law.has_value(), beam && has.nonlinear_law,
                       "the section's moment law; `inelastic` and `exact` do"},
                      {section.yield_moment.has_value(),
                       (beam && has.plasticity) || frame.traits[m].spreads_yield,
                       "the section's yield_moment; `exact` and `inelastic` do"}});
  require_range(member.name, "gauss_points", member.gauss_points, 2, max_gauss_points);
}

void check_member(const Frame& frame, std::size_t m) {
  const space::Member& member = frame.members[m];
  const space::Section& section = frame.section_of(m);
  const ElementFeatures& has = frame.traits[m].features;
  const bool bar = frame.traits[m].bar;
  const bool bar_law = bar && has.nonlinear_law;
  const bool engineering = section.strain == StrainMeasure::engineering;
  const bool conjugate = section.stress == StressMeasure::conjugate;
  const auto sprung = [](const space::MemberEnd& end) {
    return end.springs[0] || end.springs[1] || end.springs[2];
  };
  require_of(
      member,
      {
          {frame.geometry == Geometry::linear, has.linear, "linear geometry"},
          {frame.geometry == Geometry::second_order, has.second_order, "second-order geometry"},
          {is_tapered(section) && !bar, has.taper, "a section that varies along it; `exact` does"},
          {is_tapered(section) && bar,
           frame.traits[m].hookean &&
               (frame.geometry != Geometry::nonlinear || (engineering && conjugate)),
           "a section that varies along it, unless that is linearly elastic in engineering strain"},
          {frame.spatial && is_thin_walled(frame, member), is_exact_rod(frame, m),
           "a thin-walled section; `exact` does, or give the constants without Iw or a shape"},
          {member.foundation.has_value(), is_exact_rod(frame, m),
           "a foundation; `exact` does, unless it forms plastic hinges"},
          {sprung(member.ends[0]) || sprung(member.ends[1]), !bar,
           "end_springs: a bar carries no moment"},
          {member.divisions.value_or(1) > 1, !bar, "divisions: a bar is never divided"},
          {member.through.has_value(), !bar, "through: a bar is straight"},
          {member.order.has_value(), has.order, "order, which belongs to `exact`"},
          {member.only.has_value(), bar && !has.cable, "only, which is for `truss`"},
          {!bar && section.shear_area_y > 0, has.shear,
           "the section's G and shear_area: it is rigid in shear"},
          {has.needs_shear, section.G > 0,
           "a section that is rigid in shear; give G and shear_area"},
          {!engineering, bar_law, "the section's strain measure, which is for `truss`"},
          {!conjugate, bar_law, "the section's Cauchy stress, which is for `truss`"},
          {section.stress_law.has_value(), bar_law,
           "the section's stress_law, which is for `truss`"},
          {section.yield_stress.has_value(), bar ? has.plasticity : frame.traits[m].spreads_yield,
           "the section's yield_stress; `truss` does, and `exact` with a shape or fibres"},
      });
  require_range(member.name, "order", member.order, min_order, max_order);
}

void check_size(const Frame& frame) {
  // An element in space takes as much memory as this many times its freedoms do in the plane.
  const double weight = frame.spatial ? 16 : 1;
  double freedoms = (frame.spatial ? 6.0 : 3.0) * static_cast<double>(frame.nodes.size());
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const int inner =
        frame.traits[m].features.order ? frame.members[m].order.value_or(default_order) - 1 : 0;
    freedoms += weight * ((3.0 + inner) * least_divisions(frame, m) - 3);
  }
  if (freedoms <= max_freedoms) return;
  throw ModelError("members", "the divisions need the memory of " + text(freedoms) +
                                  " freedoms; the limit is " + std::to_string(max_freedoms));
}

void check_method(const space::Step& step, const std::string& place) {
  const Method method = step.method;
  const bool published = method != Method::automatic;
  const bool iterates = method != Method::complementary_load;
  const bool falls = step.first_increment.value_or(1) < 0;
  for (const auto& [made, honoured, what] : std::initializer_list<Demand>{
           {step.branch != Branch::stay, !published, "branch: only `auto` switches"},
           {step.control.has_value(), method == Method::displacement,
            "control, which belongs to `displacement`"},
           {step.increment_rule.has_value(),
            published && iterates && method != Method::newton_fixed, "increment_rule"},
           {step.convergence.has_value(), published && iterates, "convergence"},
           {step.tolerance || step.max_iterations, iterates,
            "tolerance or max_iterations: it does not iterate"},
           {step.tangent != Tangent::consistent, published && iterates,
            "any tangent but the consistent one"},
           {step.until.freedom.has_value(), iterates, "an end at a displacement"},
           {falls && !step.until.freedom && step.until.value > 0, !published,
            "a falling first_increment towards a positive load_factor"},
       }) {
    if (made && !honoured)
      throw ModelError(place,
                       "method '" + std::string(name_of(method)) + "' cannot honour " + what);
  }
}

void check_method_on_members(const Frame& frame, const space::Step& step) {
  const bool complementary = step.method == Method::complementary_load;
  if (!complementary && step.tangent == Tangent::consistent) return;
  const bool by_differences =
      step.tangent == Tangent::differences || step.tangent == Tangent::strain_modes;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const ElementFeatures& has = frame.traits[m].features;
    require_of(
        frame.members[m],
        {{step.tangent == Tangent::simplified, has.simplified_tangent, "the simplified tangent"},
         {by_differences, has.difference_tangents, "a tangent by differences"},
         {frame.geometry == Geometry::second_order, false,
          "second-order geometry with complementary-load, or with any tangent but the consistent "
          "one"},
         {complementary, has.material_tangent, "the method complementary-load"},
         {complementary, frame.traits[m].hookean, "complementary-load with a nonlinear section"}});
  }
}

void check_member_loads(const Frame& frame, std::size_t k) {
  const space::Step& step = frame.steps[k];
  const space::Vector3 zero{};
  for (const space::PointLoad& load : step.point_loads) {
    const bool bar = frame.traits[load.member].bar;
    require_of(frame.members[load.member],
               {{bar, frame.traits[load.member].features.varying_loads, "a point load"},
                {bar, load.moment == zero, "a point moment: it carries none"}});
  }
  for (std::size_t i = 0; i < step.member_loads.size(); ++i) {
    const space::MemberLoad& load = step.member_loads[i];
    const ElementFeatures& has = frame.traits[load.member].features;
    const bool bar = frame.traits[load.member].bar;
    const bool on_part_of_bar = bar && (load.from > 0 || load.to < 1);
    const bool pressure = frame.pressure_of(k, i) != 0;
    require_of(
        frame.members[load.member],
        {{load.q != zero, has.line_loads, "a line load"},
         {pressure, has.pressure, "a pressure"},
         {has_couple(load), is_exact_rod(frame, load.member),
          "a distributed moment or a line load with an offset; `exact` does, unless it "
          "forms plastic hinges"},
         {load.strain != 0, has.initial_strain, "an initial strain or temperature"},
         {load.curvature != zero, has.initial_strain && !bar, "an initial curvature"},
         {frame.varies(k, i) || on_part_of_bar, has.varying_loads, "a load that varies along it"},
         {pressure && (load.profile || on_part_of_bar),
          has.varying_pressure || frame.geometry == Geometry::second_order,
          "a pressure that varies along it; `exact` does"}});
  }
}

// A rotation that nothing resists is dropped, so nothing may act on it or depend on it.
void check_unresisted_rotations(const Frame& frame, const Freedoms& freedoms) {
  constexpr double round_off = 1e-12;  // of a moment that lies along an inclined support's axis
  std::vector<const space::NodalLoad*> loads;
  for (std::size_t k = 0; k < frame.steps.size(); ++k) {
    const std::vector<bool>& held = freedoms.held_in(k);
    const auto require_resisted = [&](std::size_t node, const Vector3d& about, const char* key,
                                      const char* what) {
      const Vector3d parts = freedoms.support_axes(node).transpose() * about;
      for (int i = 0; i < 3; ++i) {
        const Index freedom = freedoms.rotations(node)[i];
        if (freedom == none || held[freedom] || std::abs(parts[i]) <= round_off * about.norm())
          continue;
        throw ModelError(step_place(k) + key, "no member resists " + freedoms.describe(freedom) +
                                                  ", so it cannot " + what);
      }
    };
    for (const space::NodalLoad& load : frame.steps[k].nodal_loads) {
      if (!freedoms.turns(load.node)) loads.push_back(&load);
    }
    for (const space::NodalLoad* load : loads) {
      require_resisted(load->node, vector_of(load->moment), ".loads", "carry the moment");
      for (int i = 0; i < 3 && load->follower; ++i)
        require_resisted(load->node, Vector3d::Unit(i), ".loads", "turn a follower force");
    }
    for (const auto& freedom : {frame.steps[k].until.freedom, frame.steps[k].control}) {
      if (freedom && is_rotation(*freedom) && !freedoms.turns(freedom->node))
        require_resisted(freedom->node, axis_of(freedom->dof), "", "end or control a step");
    }
  }
}

// A link or a sliding end always has a freedom of its own to decide, which a diaphragm need not.
void check_ties(const Frame& frame, const Freedoms& freedoms) {
  for (std::size_t k = 0; k < frame.steps.size() && !frame.diaphragms.empty(); ++k) {
    const auto redundant = dependence_of(freedoms, freedoms.held_in(k)).redundant();
    if (!redundant) continue;
    const Tie tie = ties_of(freedoms)[*redundant];
    throw ModelError("diaphragms[" + std::to_string(tie.owner) + "]",
                     "it is overconstrained at node '" + frame.nodes[tie.at].name + "'" +
                         (k == 0 ? "" : " in step " + std::to_string(k + 1)) +
                         ": supports or links already decide that motion, so nothing decides "
                         "their forces; hold each motion of a diaphragm only once");
  }
  for (const space::Member& member : frame.members) {
    const bool slides = member.ends[0].slides != std::array<bool, 3>{} ||
                        member.ends[1].slides != std::array<bool, 3>{};
    if (!slides || frame.imperfections.empty()) continue;
    throw ModelError("members." + member.name + ".end_releases",
                     "a sliding end cannot be combined with imperfections, whose modes would pull "
                     "it off its joint; give the members a bow, or move the nodes");
  }
}

}  // namespace

void refuse_unhonoured(const Frame& frame) {
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    if (!frame.spatial) check_plane_member(frame, m);
    check_member(frame, m);
  }
  check_size(frame);
  for (std::size_t k = 0; k < frame.steps.size(); ++k) {
    check_method(frame.steps[k], step_place(k));
    check_method_on_members(frame, frame.steps[k]);
    check_member_loads(frame, k);
  }
  const Freedoms freedoms(frame);
  check_unresisted_rotations(frame, freedoms);
  check_ties(frame, freedoms);
  refuse_overconstraint(frame, freedoms);
  if (!frame.imperfections.empty()) require_linear_kinematics(frame);
}

void require_linear_kinematics(const Frame& frame) {
  for (std::size_t m = 0; m < frame.members.size(); ++m)
    require_of(frame.members[m], {{true, frame.traits[m].features.linear, "linear buckling"}});
}

}  // namespace equipath::detail
