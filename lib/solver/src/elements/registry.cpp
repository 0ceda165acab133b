#include "elements/registry.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "equipath/shapes.hpp"
#include "equipath/space/solver.hpp"

namespace equipath {
namespace {

struct Registry {
  std::mutex mutex;
  std::deque<ElementType> types{
      detail::truss_type(),           detail::hermite_type(), detail::mindlin_type(),
      detail::mindlin_reduced_type(), detail::crtl_type(),    detail::inelastic_type(),
      detail::corotational_type(),    detail::exact_type(),   detail::rigid_type(),
      detail::cable_type(),
  };
};

Registry& registry() {
  static Registry instance;
  return instance;
}

const std::vector<detail::SpaceElementType>& space_types() {
  using namespace detail::spatial;
  static const std::vector<detail::SpaceElementType> types = [] {
    const ElementFeatures all{.linear = true,
                              .line_loads = true,
                              .initial_strain = true,
                              .shear = true,
                              .material_tangent = true,
                              .second_order = true,
                              .varying_loads = true};
    ElementFeatures bar = all, rigid = all, cable = all;
    bar.nonlinear_law = bar.plasticity = true;
    rigid.self_refining = rigid.rigid = true;
    cable.cable = cable.taper = true;
    cable.material_tangent = false;
    ElementFeatures exact = all;
    exact.self_refining = exact.order = exact.taper = true;
    return std::vector<detail::SpaceElementType>{
        {{"truss", "two-node bar", true}, bar, make_bar},
        {{"corotational", "linear beam in a corotating frame", false, RodTheory::shear_angle},
         all,
         make_corotational},
        {{"exact", "high-order geometrically exact Simo-Reissner rod"}, exact, make_exact},
        {{"rigid", "member that does not deform"}, rigid, make_exact},
        {{"cable", "elastic catenary", true}, cable, make_cable}};
  }();
  return types;
}

template <class Types>
const typename Types::value_type* find_type(const Types& types, const std::string& name) {
  const auto found =
      std::ranges::find_if(types, [&](const auto& type) { return type.info.name == name; });
  return found == types.end() ? nullptr : &*found;
}

template <class Types>
std::string unknown_type(const Types& types, const std::string& name) {
  std::string known;
  for (const auto& type : types) known += (known.empty() ? "" : ", ") + type.info.name;
  return "unknown element '" + name + "'; the elements are " + known;
}

template <class Types>
std::vector<ElementInfo> infos_of(const Types& types) {
  std::vector<ElementInfo> infos;
  for (const auto& type : types) {
    if (!type.features.rigid && !type.features.cable) infos.push_back(type.info);
  }
  return infos;
}

}  // namespace

void register_element(ElementType type) {
  const std::scoped_lock lock(registry().mutex);
  if (type.info.name.empty() || !type.make) {
    throw std::invalid_argument("an element needs a name and a function that makes it");
  }
  if (find_type(registry().types, type.info.name) != nullptr) {
    throw std::invalid_argument("there is already an element named '" + type.info.name + "'");
  }
  registry().types.push_back(std::move(type));
}

std::vector<ElementInfo> elements() {
  const std::scoped_lock lock(registry().mutex);
  return infos_of(registry().types);
}

std::vector<ElementInfo> space::elements() { return infos_of(space_types()); }

const ElementType& detail::element_type(const std::string& name, const std::string& place) {
  const std::scoped_lock lock(registry().mutex);
  if (const ElementType* type = find_type(registry().types, name)) return *type;
  throw ModelError(place, unknown_type(registry().types, name));
}

const detail::SpaceElementType& detail::element_type(const space::Member& member) {
  if (const SpaceElementType* type = find_type(space_types(), member.element)) return *type;
  throw ModelError("members." + member.name + ".element",
                   "in space, " + unknown_type(space_types(), member.element));
}

const ElementType& detail::element_type(const Member& member) {
  return element_type(member.element, "members." + member.name + ".element");
}

const Section& detail::section_of(const Model& model, const Member& member) {
  static const Section none;
  return member.element == "rigid" ? none : model.sections[member.section];
}

namespace {

bool has_plastic_hinges(const Model& model, const Member& member) {
  const Section& section = detail::section_of(model, member);
  // A paper's method on a named mesh asks for the paper's element.
  const auto is_published = [](const Step& step) { return step.method != Method::automatic; };
  const bool is_khajavis = member.divisions && std::ranges::any_of(model.steps, is_published);
  return (member.element == "exact" || (member.element == "inelastic" && !is_khajavis)) &&
         section.yield_moment && section.hardening == 0 && !member.gauss_points && !member.order &&
         !member.foundation;
}

}  // namespace

bool detail::spreads_yield(const Model& model, const Member& member) {
  const Section& section = section_of(model, member);
  if (has_plastic_hinges(model, member)) return false;
  if (member.element == "exact") return section.yield_moment || yields_in_fibres(section);
  return member.element == "inelastic" && section.yield_moment && !member.divisions &&
         !member.gauss_points && !member.order;
}

const ElementType& detail::mesh_type(const Model& model, const Member& member) {
  static const ElementType hinged = hinged_type();
  static const ElementType exact = exact_type();
  if (has_plastic_hinges(model, member)) return hinged;
  return spreads_yield(model, member) ? exact : element_type(member);
}

}  // namespace equipath
