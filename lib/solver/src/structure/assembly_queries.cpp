// What the path follower asks of the plane assembly besides its equations.
#include <algorithm>

#include "elements/hinged.hpp"
#include "structure/assembly.hpp"
#include "structure/observation.hpp"

namespace equipath::detail {

double Assembly::largest_force(const Vector& state) const {
  double largest = 0;
  for (const MemberSums& member : sums_) {
    for (const Index end : {0, 3}) {
      largest = std::max({largest, member.forces.segment<2>(end).norm(),
                          std::abs(member.forces[end + 2]) / mesh_.size});
    }
  }
  for (const MeshSpring& spring : mesh_.springs) {
    const double force = spring.law->respond(spring.extension(state)).value;
    largest =
        std::max(largest, std::abs(force) / (mesh_.is_rotation(spring.ends[0]) ? mesh_.size : 1));
  }
  return largest;
}

double Assembly::longest_step(const Vector& state, const Vector& tangent) const {
  double fastest = 0;
  Probe probe(mesh_);
  for (const auto& [m, e, law] : switching_) {
    if (const auto* hinge = dynamic_cast<const MovingHinge*>(law))
      fastest =
          std::max(fastest, hinge->steps_for(probe.state(mesh_.members[m], e, tangent, {})) / 2);
  }
  if (mesh_.kinematics == Kinematics::linear) return 0.5 / fastest;
  for (const MeshMember& member : mesh_.members) {
    for (Index e = 0; e < member.divisions; ++e) {
      const auto a = member.node(e);
      const auto b = member.node(e + 1);
      const MeshElement& element = mesh_.element(member, e);
      const Vector2d chord = element.chord + state.segment<2>(b[0]) - state.segment<2>(a[0]);
      const double length =
          member.type->info.bar ? chord.norm() : std::max(chord.norm(), element.length);
      fastest =
          std::max({fastest, (tangent.segment<2>(b[0]) - tangent.segment<2>(a[0])).norm() / length,
                    std::abs(tangent[a[2]]), std::abs(tangent[b[2]])});
    }
  }
  return 0.5 / fastest;
}

double Assembly::sense_of(const Vector& state, const Vector& mode) const {
  return std::copysign(1.0, mode_shape(mesh_, stage_, state, mode).scale);
}

void Assembly::keep_regimes(bool keeps) {
  for (const SwitchingElement& each : switching_) each.law->keep_regime(keeps);
  for (const MeshSpring& spring : mesh_.springs) spring.law->keeps_regime = keeps;
  forget();
}

std::vector<Switch> Assembly::switches(const Vector& state) {
  std::vector<Switch> all;
  Probe probe(mesh_);
  for (const auto& [m, e, law] : switching_) {
    const std::size_t first = all.size();
    const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(state));
    law->switches(probe.state(mesh_.members[m], e, state, load), all);
    for (std::size_t i = first; i < all.size(); ++i) all[i].event.member = m;
  }
  for (std::size_t i = 0; i < mesh_.springs.size(); ++i) {
    const MeshSpring& spring = mesh_.springs[i];
    if (!spring.law->has_corners()) continue;
    spring.law->switches(spring.extension(state), mesh_.unit[spring.ends[0]], all);
    all.back().event.spring = i;
  }
  return all;
}

void Assembly::commit(const Vector& state) {
  Probe probe(mesh_);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    for (Index e = 0; e < member.divisions; ++e) {
      const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(state));
      mesh_.element(member, e).element->commit(probe.state(member, e, state, load));
    }
  }
  for (const MeshSpring& spring : mesh_.springs) spring.law->commit(spring.extension(state));
}

void Assembly::assign_roles() {
  std::vector<Role>& roles = layout_.roles;
  roles.assign(mesh_.unit.size(), {.nodal = true});
  for (Index i = 0; i < mesh_.unit.size(); ++i) roles[i].rotation = mesh_.is_rotation(i);
  for (Index i = 0; i < mesh_.joint_freedoms; ++i) {
    if (joints_.terms(i).empty()) roles[i].support = Role::Support::held;
    if (dependent_[i] && !stage_.held[i]) roles[i].support = Role::Support::dependent;
  }
  for (const MeshMember& member : mesh_.members) {
    for (Index i = member.first_inner(0); i < member.first_inner(member.divisions); ++i)
      roles[i].nodal = false;
  }
  roles.back().nodal = false;
}

Vector Assembly::applied_loads(double factor) const {
  Vector loads = Vector::Zero(mesh_.joint_freedoms);
  for (const NodeRamp& load : stage_.nodal_loads)
    loads.segment<3>(load.ux) += load.base + factor * load.rate;
  for (std::size_t m = 0; m < stage_.member_loads.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const ElementLoad load = stage_.member_load(m, factor);
    const Vector2d half =
        (member.chord.norm() * load.line + load.pressure * left_of(member.chord)) / 2;
    for (const Index end : {member.ends[0], member.ends[3]}) loads.segment<2>(end) += half;
  }
  return loads;
}

}  // namespace equipath::detail
