#include "elements/registry.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "elements/axial/axial.hpp"
#include "elements/plane/adapter.hpp"
#include "elements/space/beam.hpp"
#include "equipath/space/solver.hpp"

namespace equipath {
namespace detail {
namespace {

using Types = std::deque<RegisteredType>;

RegisteredType adapted(ElementType type) {
  RegisteredType registered{type.info, type.features, {}};
  registered.make = [own = std::move(type)](const Placement& placement) {
    return adapt(own, placement);
  };
  return registered;
}

Types built_in(bool spatial) {
  ElementFeatures common{.linear = true,
                         .line_loads = true,
                         .initial_strain = true,
                         .second_order = true,
                         .varying_loads = true};
  RegisteredType cable{{"cable", "elastic catenary", true}, common, make_cable};
  cable.features.cable = cable.features.taper = true;
  common.material_tangent = true;
  RegisteredType truss{{"truss", "two-node bar", true}, common, make_bar};
  truss.features.nonlinear_law = truss.features.plasticity = true;
  if (!spatial) {
    truss.features.pressure = truss.features.simplified_tangent = true;
    return {truss,
            adapted(hermite_type()),
            adapted(mindlin_type()),
            adapted(mindlin_reduced_type()),
            adapted(crtl_type()),
            adapted(inelastic_type()),
            adapted(corotational_type()),
            adapted(exact_type()),
            adapted(rigid_type()),
            cable};
  }
  common.shear = true;
  ElementFeatures exact = common;
  ElementFeatures rigid = common;
  exact.self_refining = exact.order = exact.taper = true;
  rigid.self_refining = rigid.rigid = true;
  return {
      truss,
      {{"corotational", "linear beam in a corotating frame", false, RodTheory::shear_angle},
       common,
       spatial::make_corotational},
      {{"exact", "high-order geometrically exact Simo-Reissner rod"}, exact, spatial::make_exact},
      {{"rigid", "member that does not deform"}, rigid, spatial::make_exact},
      cable};
}

// The types of one dimension, which no other thread has while this lives.
struct Registry {
  explicit Registry(bool spatial) : lock(mutex), types(all()[spatial ? 1 : 0]) {}
  static std::array<Types, 2>& all() {
    static std::array<Types, 2> both{built_in(false), built_in(true)};
    return both;
  }
  static inline std::mutex mutex;
  std::scoped_lock<std::mutex> lock;
  Types& types;
};

const RegisteredType* find_type(const Types& types, const std::string& name) {
  const auto found =
      std::ranges::find_if(types, [&](const auto& type) { return type.info.name == name; });
  return found == types.end() ? nullptr : &*found;
}

std::vector<ElementInfo> infos_of(const Types& types) {
  std::vector<ElementInfo> infos;
  for (const auto& type : types) {
    if (!type.features.rigid && !type.features.cable) infos.push_back(type.info);
  }
  return infos;
}

}  // namespace

const RegisteredType& element_type(const std::string& name, bool spatial,
                                   const std::string& place) {
  const Registry registry(spatial);
  const Types& types = registry.types;
  if (const RegisteredType* type = find_type(types, name)) return *type;
  std::string known;
  for (const auto& type : types) known += (known.empty() ? "" : ", ") + type.info.name;
  throw ModelError(place, std::string(spatial ? "in space, " : "") + "unknown element '" + name +
                              "'; the elements are " + known);
}

const RegisteredType& hinged_rod() {
  static const RegisteredType type = adapted(hinged_type());
  return type;
}

}  // namespace detail

void register_element(ElementType type) {
  if (type.info.name.empty() || !type.make)
    throw std::invalid_argument("an element needs a name and a function that makes it");
  const detail::Registry registry(false);
  if (detail::find_type(registry.types, type.info.name) != nullptr)
    throw std::invalid_argument("there is already an element named '" + type.info.name + "'");
  registry.types.push_back(detail::adapted(std::move(type)));
}

std::vector<ElementInfo> elements() { return detail::infos_of(detail::Registry(false).types); }
std::vector<ElementInfo> space::elements() {
  return detail::infos_of(detail::Registry(true).types);
}

}  // namespace equipath
