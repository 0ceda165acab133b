#include "api/lift.hpp"

#include <algorithm>

#include "api/refusals.hpp"
#include "elements/plane/adapter.hpp"
#include "elements/registry.hpp"
#include "equipath/shapes.hpp"
#include "equipath/space/lift.hpp"
#include "equipath/space/verification.hpp"
#include "sections/material.hpp"

namespace equipath::detail {
namespace {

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

template <class AnySection>
auto laws_by_level(const AnySection& section) {
  return [&section](int level) { return yielding_laws(section, level); };
}

void add_bows(Frame& frame) {
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    if (const auto& amplitudes = frame.members[m].bow; amplitudes != std::array{0.0, 0.0})
      frame.traits[m].bow = std::make_shared<Bow>(frame.traits[m].axis, amplitudes);
  }
}

}  // namespace

Frame lift(const Model& model) {
  validate(model);
  Frame frame;
  static_cast<space::Model&>(frame) = space::lifted(model);
  for (std::size_t i = 0; i < model.sections.size(); ++i) {
    if (const auto& law = model.sections[i].moment_law)
      frame.sections[i].Iz = elastic_stress(law, 0, 0).slope / frame.sections[i].E;
  }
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
    if (spreads_yield(model, model.members[m]))
      frame.traits[m].yielding_laws = laws_by_level(section_of(model, model.members[m]));
  }
  add_pressures(model, frame);
  frame.make_element = [&model, types = std::move(types)](const Placement& placement) {
    return std::make_unique<PlaneElement>(*types[placement.member], model, placement);
  };
  add_bows(frame);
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
    if (model.members[m].element == "exact" && yields_in_fibres(frame.section_of(m)))
      frame.traits[m].yielding_laws = laws_by_level(model.sections[model.members[m].section]);
  }
  frame.make_element = [&model](const Placement& placement) {
    const space::Member& member = model.members[placement.member];
    const SpaceElementType& type = element_type(member);
    return type.make(
        {placement, member, type.features.rigid ? nullptr : &model.sections[member.section]});
  };
  add_bows(frame);
  refuse_unhonoured(frame);
  return frame;
}

}  // namespace equipath::detail
