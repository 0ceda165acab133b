// What the path follower asks of the assembly besides its equations.
#include <algorithm>

#include "frame/assembly.hpp"
#include "frame/refinement.hpp"
#include "frame/stations.hpp"

namespace equipath::detail {

std::string Assembly::describe(Index joint_freedom) const {
  return mesh_.freedoms.describe(mesh_.rotations.freedom_of(joint_freedom));
}

double Assembly::longest_step(const Vector& state, const Vector& change) const {
  double fastest = 0;  // in radians, or in lengths of an element
  Probe probe(mesh_, stage_);
  for (const std::size_t m : switching_) {
    probe.select(m, state);
    for (Index e = 0; e < probe.member().divisions; ++e)
      fastest = std::max(fastest, probe.element(e).steps_for(probe.change(e, change)) / 2);
  }
  if (mesh_.kinematics == Kinematics::linear) return 0.5 / fastest;
  for (Index i = 0; i < mesh_.rotations.unknowns(); ++i) {
    const bool counts = mesh_.roles[i].nodal || mesh_.rotations.is_scalar(i);
    if (mesh_.roles[i].rotation && counts) fastest = std::max(fastest, std::abs(change[i]));
  }
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const auto node = [&](Index i) -> Triple {
      if (i == 0 || i == member.divisions) return mesh_.freedoms.translations(m, i == 0 ? 0 : 1);
      const Index x = member.inner_node(i);
      return {x, x + 1, member.axes == 3 ? x + 2 : none};
    };
    for (Index e = 0; e < member.divisions; ++e) {
      const auto stretch = [a = node(e), b = node(e + 1)](const Vector& values) -> Vector3d {
        return gathered(b, values) - gathered(a, values);
      };
      const auto& [element, chord] = mesh_.elements[member.first_element + e];
      const MemberTraits& traits = mesh_.frame.traits[m];
      const bool can_be_crushed = traits.bar && !traits.features.cable;
      const double length =
          std::max((chord + stretch(state)).norm(), can_be_crushed ? 0 : element->length());
      fastest = std::max(fastest, stretch(change).norm() / length);
      for (Index k = member.axes; k < member.node_size() && e > 0; ++k)
        fastest =
            std::max(fastest, member.rotation_unit() * std::abs(change[member.inner_node(e) + k]));
    }
  }
  return 0.5 / fastest;
}

double Assembly::sense_of(const Vector& state, const Vector& mode) const {
  return std::copysign(1.0, mode_field(mesh_, stage_, state, mode).scale);
}

void Assembly::keep_regimes(bool keeps) {
  for (const std::size_t m : switching_) {
    for (Index e = 0; e < mesh_.members[m].divisions; ++e) mesh_.element(m, e).keep_regime(keeps);
  }
  for (MeshSpring& spring : mesh_.springs) spring.law.keeps_regime = keeps;
  forget();
}

std::vector<Switch> Assembly::list_switches(const Vector& state) {
  switches_of_.resize(switching_.size());
  in_parallel(switching_.size(), mesh_.threads, [&](std::size_t begin, std::size_t end) {
    Probe probe(mesh_, stage_);
    for (std::size_t i = begin; i < end; ++i) {
      std::vector<Switch>& own = switches_of_[i];
      own.clear();
      probe.select(switching_[i], state);
      for (Index e = 0; e < probe.member().divisions; ++e)
        probe.element(e).switches(probe.state(e), own);
      for (Switch& one : own) one.event.member = switching_[i];
    }
  });
  std::vector<Switch> all;
  for (const std::vector<Switch>& own : switches_of_) all.insert(all.end(), own.begin(), own.end());
  for (std::size_t i = 0; i < mesh_.springs.size(); ++i) {
    MeshSpring& spring = mesh_.springs[i];
    if (!spring.law.has_corners()) continue;
    spring.law.switches(spring.extension(state), mesh_.unit[spring.terms[0].index], all);
    all.back().event.spring = i;
  }
  return all;
}

void Assembly::commit_laws(const Vector& state) {
  refuse_loaded_spins(state);
  Probe probe(mesh_, stage_);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    if (!mesh_.element(m, 0).has_history()) continue;
    probe.select(m, state);
    for (Index e = 0; e < probe.member().divisions; ++e) probe.element(e).commit(probe.state(e));
  }
  for (MeshSpring& spring : mesh_.springs) spring.law.commit(spring.extension(state));
}

void Assembly::refuse_loaded_spins(const Vector& state) {
  constexpr double least_torque = 1e-7;  // of the largest force, at the structure's size
  if (stage_.spin_restraints.empty()) return;
  const Balance forces = balance(state);
  const double round_off = 1e-14 * mesh_.stiffest * largest_motion(mesh_, state);
  for (const MeshSpring& restraint : stage_.spin_restraints) {
    const double torque = std::abs(restraint.force(state).value);
    if (!forces.failure.empty() ||
        torque <= least_torque * forces.largest_force * mesh_.size + round_off) {
      continue;
    }
    const Index freedom = std::ranges::max(restraint.terms, {}, [](Term term) {
                            return std::abs(term.factor);
                          }).index;
    std::string place = "supports";
    for (std::size_t m = mesh_.members.size(); m-- > 0;) {
      if (std::ranges::count(mesh_.member_freedoms[m], freedom) > 0)
        place = "members." + mesh_.frame.members[m].name;
    }
    throw ModelError(place, "a member or joint is free to spin in " + describe(freedom) +
                                ", and the loads exert a torque on it; hold that rotation at a "
                                "node, and do not release it at that end");
  }
}

std::vector<double> Assembly::discretisation_errors(const Vector& state) const {
  const double scale = std::max(largest_motion(mesh_, state), least_refined_motion);
  std::vector<double> errors(mesh_.elements.size());
  const auto is_watched = [&](std::size_t m) {
    return mesh_.frame.traits[m].features.self_refining && !mesh_.frame.members[m].divisions;
  };
  for_each_member(mesh_, stage_, state, [&](Probe& probe, std::size_t m) {
    for (Index e = 0; e < probe.member().divisions && is_watched(m); ++e) {
      errors[probe.member().first_element + e] =
          probe.element(e).discretisation_error(probe.state(e), scale);
    }
  });
  return errors;
}

bool Assembly::raise_elements(const Vector& state) {
  const auto has_spare = [](const MeshMember& member) { return member.spare_orders > 0; };
  if (std::ranges::none_of(mesh_.members, has_spare)) return false;
  bool raised = false;
  const std::vector<double> errors = discretisation_errors(state);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const auto first = errors.begin() + member.first_element;
    const double excess = *std::max_element(first, first + member.divisions) / Refinement::notable;
    if (!has_spare(member) || !(excess > 1)) continue;
    // An order gains about a digit.
    mesh_.raise_order(m, 2 + static_cast<int>(std::min(std::log10(excess), 10.0)));
    take_loads(m);
    raised = true;
  }
  if (raised) factors_->make_room();
  return raised;
}

Vector Assembly::applied_loads(double factor) const {
  const Freedoms& freedoms = mesh_.freedoms;
  Vector loads = stage_.forces.at(factor);
  for (const TurningLoad& load : stage_.turning_loads) {
    add_at(freedoms.translations(load.node), load.force.at(factor), loads);
    add_at(freedoms.rotations(load.node), load.moment.at(factor), loads);
  }
  for (std::size_t m = 0; m < stage_.member_loads.size(); ++m) {
    const auto [first, second] = mesh_.frame.members[m].nodes;
    const Vector3d chord = mesh_.frame.position_of(second) - mesh_.frame.position_of(first);
    const LoadValues mean = stage_.member_loads[m].mean().at(factor);
    const Vector3d whole = stage_.member_loads[m].length() * mean.head<3>() +
                           mean[pressure_row] * Vector3d::UnitZ().cross(chord);
    for (const std::size_t node : {first, second})
      add_at(freedoms.translations(node), whole / 2, loads);
  }
  return loads;
}

}  // namespace equipath::detail
