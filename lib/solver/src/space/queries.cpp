// What the path follower asks of the assembly besides its equations.
#include <algorithm>
#include <limits>

#include "space/assembly.hpp"

namespace equipath::space::fe {
namespace {

// The share of the largest force at which a free spin counts as loaded.
constexpr double least_torque = 1e-7;

[[noreturn]] void refuse_spin(const Joints& joints, const Terms& spin) {
  const Index freedom = std::max_element(spin.begin(), spin.end(), [](Term a, Term b) {
                          return std::abs(a.factor) < std::abs(b.factor);
                        })->index;
  std::string place = "supports";
  for (std::size_t i = 2 * joints.hinges.size(); i-- > 0;) {
    const Member& member = joints.model.members[i / 2];
    const std::vector<Index> freedoms = joints.freedoms_of(i / 2, i % 2);
    if (!is_bar(member) && std::count(freedoms.begin(), freedoms.end(), freedom) > 0)
      place = "members." + member.name;
  }
  throw ModelError(place, "a member or joint is free to spin in " + joints.describe(freedom) +
                              ", and the loads exert a torque on it; hold that rotation at a "
                              "node, and do not release it at that end");
}

}  // namespace

double Assembly::longest_step(const Vector& state, const Vector& tangent) const {
  if (layout_.kinematics == Kinematics::linear) return std::numeric_limits<double>::infinity();
  double fastest = 0;
  for (Index i = 0; i < tangent.size(); ++i) {
    const bool counts = i < joints_.freedoms ? joints_.is_rotation(i) : i >= joints_.unknowns;
    if (counts) fastest = std::max(fastest, std::abs(tangent[i]) * mesh_.unit[i]);
  }
  for (const Index i : joints_.scalar)
    fastest = std::max(fastest, i == none ? 0 : std::abs(tangent[i]));
  for (const Chain& chain : mesh_.members) {
    const auto stretch = [&](const Vector& values) -> Vector3d {
      return values.segment<3>(translation_of(chain.member.nodes[1])) -
             values.segment<3>(translation_of(chain.member.nodes[0]));
    };
    const double chord = (chain.axes * chain.chord + stretch(state)).norm();
    fastest =
        std::max(fastest, stretch(tangent).norm() / std::max(chord, chain.bar ? 0 : chain.length));
  }
  return 0.5 / fastest;
}

double Assembly::sense_of(const Vector& state, const Vector& mode) const {
  Shape unused;
  return std::copysign(1.0, mode_shape(state, mode, unused));
}

void Assembly::keep_regimes(bool keeps) {
  for (const std::size_t m : with_laws_) mesh_.members[m].element(0).law()->keeps_regime = keeps;
  for (MeshSpring& spring : mesh_.springs) spring.law.keeps_regime = keeps;
  forget();
}

double Assembly::strain_of(std::size_t m, const Vector& state) const {
  return mesh_.members[m].element(0).strain(
      {local_state(m, state), theory(), detail::factor_of(state)});
}

std::vector<detail::Switch> Assembly::switches(const Vector& state) {
  std::vector<detail::Switch> all;
  for (const std::size_t m : with_laws_) {
    const std::size_t first = all.size();
    mesh_.members[m].element(0).law()->switches(strain_of(m, state), 1, all);
    for (std::size_t i = first; i < all.size(); ++i) all[i].event.member = m;
  }
  for (std::size_t i = 0; i < mesh_.springs.size(); ++i) {
    MeshSpring& spring = mesh_.springs[i];
    if (!spring.law.has_corners()) continue;
    spring.law.switches(spring.extension(state), mesh_.unit[spring.terms[0].index], all);
    all.back().event.spring = i;
  }
  return all;
}

void Assembly::refuse_loaded_spins(const Vector& state) {
  for (const MeshSpring& keeper : stage_.keepers) {
    const double torque = keeper.law.respond(keeper.extension(state)).value;
    const double noise = mesh_.stiffest * 1e-14 * detail::largest_motion(mesh_, state);
    if (balance(state).failure.empty() &&
        std::abs(torque) > least_torque * largest_force_ * mesh_.size + noise)
      refuse_spin(joints_, keeper.terms);
  }
}

void Assembly::commit(const Vector& state) {
  refuse_loaded_spins(state);
  for (const std::size_t m : with_laws_)
    mesh_.members[m].element(0).law()->commit(strain_of(m, state));
  for (MeshSpring& spring : mesh_.springs) spring.law.commit(spring.extension(state));
}

void Assembly::assign_roles() {
  using Support = detail::Role::Support;
  std::vector<detail::Role>& roles = layout_.roles;
  roles.assign(mesh_.unit.size(), {});
  for (Index i = 0; i < mesh_.unit.size(); ++i) {
    const bool inner = i >= joints_.unknowns;
    roles[i].rotation = inner ? mesh_.unit[i] == quaternion_unit : joints_.is_rotation(i);
    // The rest of a member counts if its ends can stand still.
    roles[i].nodal = inner ? mesh_.unit[i] != 0 : i < joints_.freedoms;
    if (i < joints_.freedoms && (dependent_[i] || !equations_->is_free(i)))
      roles[i].support = stage_.held[i] && !dependent_[i] ? Support::held : Support::dependent;
  }
  for (const Index i : joints_.scalar) {
    if (i != none) roles[i].nodal = true;
  }
}

Vector Assembly::applied_loads(double factor) const {
  Vector loads = (1 - factor) * stage_.fading;
  for (const Stage::NodeLoad& load : stage_.nodal_loads) {
    loads.segment<3>(translation_of(load.node)) += load.force.at(factor);
    loads.segment<3>(rotation_of(load.node)) += load.moment.at(factor);
  }
  for (const Chain& chain : mesh_.members) {
    for (const std::size_t node : chain.member.nodes) {
      loads.segment<3>(translation_of(node)) +=
          chain.axes * chain.loads->at_cut(0).beyond.at(factor) / 2;
    }
  }
  return loads;
}

}  // namespace equipath::space::fe
