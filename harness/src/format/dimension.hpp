// The types and keys of plane and of space frames under the same names, so that a template over the
// dimension serves both. See format/any_model.hpp for code that is no template.
#pragma once

#include <array>
#include <string_view>
#include <type_traits>
#include <vector>

#include "equipath/names.hpp"
#include "equipath/space/result.hpp"

namespace equipath::harness {

template <std::size_t count>
using Keys = std::array<std::string_view, count>;

struct Plane {
  using Model = equipath::Model;
  using Result = equipath::Result;
  using State = equipath::State;
  using Dof = equipath::Dof;
  using Freedom = equipath::Freedom;
  using Target = equipath::Target;
  using Section = equipath::Section;
  using Member = equipath::Member;
  using Step = equipath::Step;
  static constexpr bool is_space = false;
  static constexpr int format = 1;
  static constexpr std::size_t axes = 2;  // the translations come first among the freedoms
  static constexpr auto dofs = all_dofs;
  static constexpr auto forces = force_names;
  static constexpr Keys<6> load_parts{"qx", "qy", "pressure", "strain", "curvature", "qmz"};
  static constexpr std::size_t turns = 1;  // the rotations come last, and the moments among loads
};

struct Space {
  using Model = space::Model;
  using Result = space::Result;
  using State = space::State;
  using Dof = space::Dof;
  using Freedom = space::Freedom;
  using Target = space::Target;
  using Section = space::Section;
  using Member = space::Member;
  using Step = space::Step;
  static constexpr bool is_space = true;
  static constexpr int format = 2;
  static constexpr std::size_t axes = 3;
  static constexpr auto dofs = space::all_dofs;
  static constexpr auto forces = space::force_names;
  static constexpr Keys<10> load_parts{"qx",          "qy",          "qz",  "strain", "curvature_x",
                                       "curvature_y", "curvature_z", "qmx", "qmy",    "qmz"};
  static constexpr std::size_t turns = 3;
};

template <class M>
using DimensionOf =
    std::conditional_t<std::is_same_v<std::remove_cvref_t<M>, space::Model>, Space, Plane>;

// Of a node or a point.
template <class Located>
std::vector<double> coordinates_of(const Located& point) {
  if constexpr (requires { point.z; }) {
    return {point.x, point.y, point.z};
  } else if constexpr (requires { point.x; }) {
    return {point.x, point.y};
  } else {
    return {point.begin(), point.end()};
  }
}

// Pointers to the components of a nodal load or a point load, in the order of `forces`.
template <class Load>
auto forces_of(Load& load) {
  if constexpr (requires { load.fx; }) {
    return std::array{&load.fx, &load.fy, &load.mz};
  } else {
    auto& [fx, fy, fz] = load.force;
    auto& [mx, my, mz] = load.moment;
    return std::array{&fx, &fy, &fz, &mx, &my, &mz};
  }
}

// Pointers to the parts of a member load, in the order of `load_parts`.
template <class Load>
auto parts_of(Load& load) {
  if constexpr (requires { load.qx; }) {
    return std::array{&load.qx, &load.qy, &load.pressure, &load.strain, &load.curvature, &load.qmz};
  } else {
    auto& [qx, qy, qz] = load.q;
    auto& [twist, about_y, about_z] = load.curvature;
    auto& [mx, my, mz] = load.qm;
    return std::array{&qx, &qy, &qz, &load.strain, &twist, &about_y, &about_z, &mx, &my, &mz};
  }
}

// Pointers to whether an end of a member is released, in the order of `dofs`.
template <class AnyMember>
auto releases_of(AnyMember& member, std::size_t end) {
  if constexpr (requires { member.hinges; }) {
    auto& [ux, uy] = member.slides[end];
    return std::array{&ux, &uy, &member.hinges[end]};
  } else {
    auto& [ux, uy, uz] = member.ends[end].slides;
    auto& [rx, ry, rz] = member.ends[end].released;
    return std::array{&ux, &uy, &uz, &rx, &ry, &rz, &member.ends[end].warps_freely};
  }
}

// The names of those, which are also what a support can hold.
template <class D>
Names motion_names() {
  static constexpr Keys<7> in_space{"ux", "uy", "uz", "rx", "ry", "rz", "warping"};
  return D::is_space ? Names(in_space) : names_of(Dof{});
}

// Calls `use(key, value, profile)` for each elastic property of a section.
template <class AnySection, class Use>
void for_properties(AnySection& section, const Use& use) {
  auto& taper = section.taper;
  use("E", section.E, taper.E);
  use("A", section.A, taper.A);
  if constexpr (requires { section.I; }) {
    use("I", section.I, taper.I);
    use("G", section.G, taper.G);
    use("shear_area", section.shear_area, taper.shear_area);
  } else {
    use("G", section.G, taper.G);
    use("Iy", section.Iy, taper.Iy);
    use("Iz", section.Iz, taper.Iz);
    use("J", section.J, taper.J);
    use("shear_area_y", section.shear_area_y, taper.shear_area_y);
    use("shear_area_z", section.shear_area_z, taper.shear_area_z);
  }
}

inline bool has_shear(const Section& section) { return section.G > 0; }
inline bool has_shear(const space::Section& section) {
  return section.shear_area_y > 0 || section.shear_area_z > 0;
}

}  // namespace equipath::harness
