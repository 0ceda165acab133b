#include "api/lift.hpp"

#include <algorithm>

#include "api/refusals.hpp"
#include "equipath/shapes.hpp"
#include "equipath/space/lift.hpp"
#include "equipath/space/verification.hpp"
#include "sections/material.hpp"

namespace equipath::detail {
namespace {

// A yield moment without hardening gets plastic hinges, unless the model asks for sections, or for
// a paper's method on a mesh of the paper's element.
bool has_plastic_hinges(const Frame& frame, const Member& member, const Section& section) {
  const bool is_khajavis = member.divisions && !frame.is_automatic();
  return (member.element == "exact" || (member.element == "inelastic" && !is_khajavis)) &&
         section.yield_moment && section.hardening == 0 && !member.gauss_points && !member.order &&
         !member.foundation;
}

// Any other `inelastic` member that yields is an exact rod too, unless the model gives its mesh.
bool spreads_yield_moment(const Member& member, const Section& section) {
  const bool has_mesh = member.divisions || member.gauss_points || member.order;
  return section.yield_moment &&
         (member.element == "exact" || (member.element == "inelastic" && !has_mesh));
}

MemberTraits traits_of(const Frame& frame, std::size_t m) {
  const space::Member& member = frame.members[m];
  const std::string place = "members." + member.name + ".element";
  const RegisteredType* type = &element_type(member.element, frame.spatial, place);
  const space::Section& section = frame.section_of(m);
  MemberTraits traits{.axis = axis_of(frame, member),
                      .hookean = !section.stress_law && !section.yield_stress,
                      .spreads_yield = member.element == "exact" && yields_in_fibres(section)};
  if (!frame.spatial) {
    const Member& given = frame.plane->members[m];
    const Section& own = frame.plane_section_of(m);
    traits.axis.axes[1] = {-traits.axis.axes[0][1], traits.axis.axes[0][0], 0};
    traits.axis.axes[2] = {0, 0, 1};
    traits.hookean = traits.hookean && !own.moment_law && !own.yield_moment;
    if (has_plastic_hinges(frame, given, own)) {
      type = &hinged_rod();
      traits.hinged = true;
    } else if (spreads_yield_moment(given, own)) {
      type = &element_type("exact", false, place);
      traits.spreads_yield = true;
    }
  }
  traits.type = type;
  traits.features = type->features;
  traits.bar = type->info.bar;
  if (member.bow != std::array{0.0, 0.0})
    traits.bow = std::make_shared<Bow>(traits.axis, member.bow);
  return traits;
}

// In second-order theory a pressure is a dead load.
void add_pressures(const Model& model, Frame& frame) {
  for (const Step& step : model.steps) {
    for (const MemberLoad& load : step.member_loads) {
      if (load.pressure == 0 || model.geometry == Geometry::second_order) continue;
      Pressure& on = frame.traits[load.member].pressure;
      on = std::max(on, load.profile ? Pressure::varies_within_elements : Pressure::even);
    }
  }
}

Frame frame_of(space::Model model, const Model* plane) {
  Frame frame{std::move(model), plane, plane == nullptr};
  for (std::size_t i = 0; plane != nullptr && i < plane->sections.size(); ++i) {
    if (const auto& law = plane->sections[i].moment_law)
      frame.sections[i].Iz = elastic_stress(law, 0, 0).slope / frame.sections[i].E;
  }
  frame.traits.reserve(frame.members.size());
  for (std::size_t m = 0; m < frame.members.size(); ++m)
    frame.traits.push_back(traits_of(frame, m));
  if (plane != nullptr) add_pressures(*plane, frame);
  refuse_unhonoured(frame);
  return frame;
}

}  // namespace

Frame lift(const Model& model) {
  validate(model);
  return frame_of(space::lifted(model), &model);
}

Frame lift(const space::Model& model) {
  validate(model);
  return frame_of(model, nullptr);
}

}  // namespace equipath::detail
