// The bars, cables and springs that pass from one branch of their law to another.
#include <algorithm>
#include <cmath>

#include "shooting.hpp"

namespace equipath::reference {

bool Shooting::is_hanging(std::size_t member) const {
  return structure->members[member].kind == MemberKind::cable &&
         !loading->members[member].weightless;
}

std::vector<Guard> Shooting::guards(const Vector& x) const {
  std::vector<Guard> found;
  for (const Switch& part : structure->switches) {
    Guard argument;
    if (part.is_spring) {
      const std::size_t own = connectors[part.position].own;
      argument = {x[own], {{own, 1}}};
    } else if (!is_hanging(part.position)) {
      const Chord chord = chord_of(segments[first_segment[part.position]], x);
      const Dual strain =
          elastic_strain(structure->members[part.position], loading->members[part.position], chord);
      argument = {strain.value, {{load_index(), strain.by[by_load]}}};
      for (std::size_t j = 0; j < chord.columns.size(); ++j) {
        const auto& [unknown, less] = chord.columns[j];
        argument.gradient.emplace_back(unknown, strain.by[1 + j]);
        if (less) argument.gradient.emplace_back(*less, -strain.by[1 + j]);
      }
    }
    const Branches& law = structure->branches_of(part);
    const std::size_t branch = branches[structure->slot_of(part)];
    for (const auto& [corner, side] :
         {std::pair{law.lower(branch), 1.0}, {law.upper(branch), -1.0}}) {
      Guard& guard = found.emplace_back();
      if (std::isinf(corner) || std::isinf(argument.value)) continue;
      guard = {side * (argument.value - corner), argument.gradient};
      for (auto& term : guard.gradient) term.second *= side;
    }
  }
  return found;
}

std::vector<bool> Shooting::slack() const {
  std::vector<bool> found;
  for (const Switch& part : structure->switches) {
    found.push_back(structure->branches_of(part).slack[branches[structure->slot_of(part)]] &&
                    (part.is_spring || !is_hanging(part.position)));
  }
  return found;
}

SystemPtr Shooting::across(const std::vector<std::size_t>& guards) const {
  std::vector<std::size_t> beyond = branches;
  for (const std::size_t guard : guards) {
    std::size_t& branch = beyond[structure->slot_of(structure->switches[guard / 2])];
    branch = guard % 2 == 0 ? branch - 1 : branch + 1;
  }
  return varied({structure, loading, counts, beyond}, holds);
}

std::optional<std::size_t> Shooting::grazing(const Vector& x) const {
  for (const Segment& segment : segments) {
    const MemberProperties& rod = structure->members[segment.member];
    for (std::size_t axis = 0; axis < 2 && rod.bed.only; ++axis) {
      // Its motion across the bed is round-off, and so is its slope there.
      const auto grazes = [&](const Joint& joint, double s) {
        std::array<Vector3, 2> motion{};
        const std::size_t dimension = structure->model.dimension;
        Vector3 force{};
        std::copy_n(&x[segment.own], dimension, force.begin());
        for (std::size_t i = 0; i < structure->per_node; ++i) {
          (i < dimension ? motion[0][i] : motion[1][i + 3 - structure->per_node]) = x[joint[i]];
        }
        const space::Axes axes = rod.load_axes_at(s);
        return std::abs(dot(axes[1 + axis], motion[0])) +
                   rod.length * std::abs(dot(axes[2 - axis], motion[1])) <=
               rod.bed.noise(norm(motion[0]) + rod.length * norm(motion[1]), norm(force));
      };
      if (rod.bed.k[axis] > 0 && grazes(segment.start, segment.from) &&
          grazes(segment.end, segment.to)) {
        return segment.member;
      }
    }
  }
  return std::nullopt;
}

// The forces of a cable that is not taut go with the magnitude of its load, or a root of that.
bool Shooting::has_cusp(const Vector& x) const {
  const double load_factor = x[load_index()];
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (!is_hanging(m)) continue;
    const MemberLoading& loads = loading->members[m];
    const Chord chord = chord_of(segments[first_segment[m]], x);
    if (loads.weight(load_factor) <= 1e-12 * loads.weight(load_factor + 1) &&
        elastic_strain(structure->members[m], loads, chord).value < 1e-12) {
      return true;
    }
  }
  return grazing(x).has_value();
}

double Shooting::force_beside_unknowns(const Vector& x) const {
  double largest = 0;
  for (const Segment& segment : segments) {
    const MemberKind kind = structure->members[segment.member].kind;
    const bool restrained = !loading->members[segment.member].mean_strain.is_zero();
    if (kind == MemberKind::rod || (kind == MemberKind::bar && !restrained)) continue;
    for (const Triple<Dual>& end :
         chord_forces(structure->members[segment.member], loading->members[segment.member],
                      chord_of(segment, x))) {
      for (const Dual& force : end) largest = std::max(largest, std::abs(force.value));
    }
  }
  return largest;
}

}  // namespace equipath::reference
