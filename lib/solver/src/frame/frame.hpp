// The private model into which both public ones are translated. A plane frame lies in z = 0, and
// its nodes have only the freedoms ux, uy and rz.
#pragma once

#include <algorithm>

#include <functional>
#include <memory>
#include <vector>

#include "elements/registry.hpp"
#include "equipath/space/axis.hpp"
#include "frame/bow.hpp"

namespace equipath::detail {

// What the frame knows of a member besides the model's words.
struct MemberTraits {
  space::Axis axis{};
  const RegisteredType* type = nullptr;  // that it is meshed with
  ElementFeatures features{};            // these two are that type's
  bool bar = false;
  bool hookean = true;  // its section has no nonlinear law
  Pressure pressure = Pressure::none;
  bool hinged = false;               // it is an exact rod with plastic hinges
  bool spreads_yield = false;        // it is an exact rod whose sections yield
  std::shared_ptr<const Bow> bow{};  // if it has one
};

struct Frame : space::Model {
  // A rigid member's is empty. A stiffness that a plane section lacks is 0.
  const space::Section& section_of(std::size_t member) const {
    static const space::Section none;
    return members[member].element == "rigid" ? none : sections[members[member].section];
  }
  const Section& plane_section_of(std::size_t member) const {
    static const Section none;
    return members[member].element == "rigid" ? none : plane->sections[members[member].section];
  }
  Vector3d position_of(std::size_t node) const {
    return {nodes[node].x, nodes[node].y, nodes[node].z};
  }
  double pressure_of(std::size_t step, std::size_t member_load) const {
    return spatial ? 0 : plane->steps[step].member_loads[member_load].pressure;
  }
  // Whether every step uses the method `auto`.
  bool is_automatic() const {
    return std::ranges::all_of(
        steps, [](const space::Step& step) { return step.method == Method::automatic; });
  }
  // Whether the resultant of the loads on a member depends on its motion.
  bool load_follows(std::size_t member) const {
    return traits[member].pressure != Pressure::none || members[member].foundation;
  }
  // Whether a load changes along its member, in the global axes.
  bool varies(std::size_t step, std::size_t member_load) const {
    const space::MemberLoad& load = steps[step].member_loads[member_load];
    const bool turns = (load.axes != LoadAxes::global && load.q != space::Vector3{}) ||
                       (pressure_of(step, member_load) != 0 && geometry == Geometry::second_order);
    return load.profile ||
           (turns && (members[load.member].through || members[load.member].twist != 0));
  }

  // It has what only the plane knows: pressures, moment laws, yield moments and Gauss points.
  const equipath::Model* plane = nullptr;
  bool spatial = true;
  std::vector<MemberTraits> traits{};  // by member
};

inline bool is_rotation(space::Freedom freedom) { return freedom.dof >= space::Dof::rx; }

inline bool has_couple(const space::MemberLoad& load) {
  return load.qm != space::Vector3{} || load.offset != std::array<double, 2>{};
}

}  // namespace equipath::detail
