// Turns a frame's steps into stages: stretches of the path on which the supports do not change and
// every load is linear in the load factor. Only a load history cuts a step into several.
#pragma once

#include <vector>

#include "frame/mesh.hpp"

namespace equipath::detail {

// A load on a node whose work depends on the node's rotation: a follower, or a moment in space.
struct TurningLoad {
  std::size_t node;
  Ramp<Vector3d> force;
  Ramp<Vector3d> moment;
  bool follower;
};

struct Stage {
  const SpanLoads& loads_on(std::size_t member) const {
    static const SpanLoads unloaded;
    return member_loads.empty() ? unloaded : member_loads[member];
  }

  Control control{};
  Vector motion{};  // of the held freedoms, per unit of the load factor
  PrescribedRotations rotations{};
  Ramp<Vector> forces{Vector(), Vector()};  // on the joint freedoms, whatever their motion
  std::vector<TurningLoad> turning_loads{};
  std::vector<SpanLoads> member_loads{};  // by member, or empty
  // They hold the free spins where the step finds them, and must stay without force.
  std::vector<MeshSpring> spin_restraints{};
};

// The stages of the step after those that ended at the load factors `ends`, the last of them in
// `state` and with `reactions`. They refer to the mesh.
std::vector<Stage> next_stages(const Mesh& mesh, const std::vector<double>& ends,
                               const Vector& state, const Vector& reactions);

// Whether every tangent of a stage is symmetric, but for the change of N in second-order theory.
bool is_conservative(const Mesh& mesh, const Stage& stage);

}  // namespace equipath::detail
