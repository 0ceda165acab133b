// The residual and the Jacobian of multiple shooting.
#include "assembly.hpp"

namespace equipath::reference {
namespace {

void add_connector(const Connector& spring, const Vector& x, Assembly& assembly) {
  Columns columns{spring.own};
  const Dual own = variable(x[spring.own], 1);
  Dual extension;
  for (const auto& [term, share] : spring.extension) {
    columns.push_back(term);
    const double apart = x[term.unknown] - (term.less ? x[*term.less] : 0);
    extension = extension + share * variable(apart, columns.size());
    if (spring.slack) continue;
    assembly.add_force(term.unknown, share * own, columns);
    if (term.less) assembly.add_force(*term.less, -share * own, columns);
  }
  assembly.add(spring.own, extension + (-1 / spring.k) * own, columns);
}

void add_nodal_terms(const Shooting& system, const Vector& x, Assembly& assembly,
                     Equations& equations) {
  const Loading& loading = *system.loading;
  const double load_factor = x[system.load_index()];
  for (std::size_t i = 0; i < system.nodal; ++i) {
    assembly.add_force(i, -loading.forces[i].at(load_factor), {});
    if (system.free[i]) continue;
    // x = what it is held at, or the sum of its terms.
    equations.jacobian.push_back({i, i, 1});
    assembly.add(i, x[i] + -loading.held[i].value_or(Affine{}).at(load_factor), {});
    for (const auto& [term, factor] : system.structure->combines[i]) {
      assembly.add(i, -factor * variable(x[term], 1), {term});
    }
  }
  for (const auto& [i, value] : system.holds) {
    if (i >= system.nodal) assembly.add(i, variable(x[i], 1), {i});
    equations.residual[i] -= value;
  }
}

}  // namespace

Equations Shooting::assemble(const Vector& x, Accuracy accuracy) const {
  structure->model.deadline->check();
  Equations equations{Vector(load_index()), {}, std::vector<double>(free.size())};
  equations.jacobian.reserve(3 * structure->per_node * x.size());
  Assembly assembly(*this, equations);
  for (const Segment& segment : segments) {
    const MemberProperties& member = structure->members[segment.member];
    if (member.is_rod() && member.yields) {
      for (const std::size_t end : {0, 1}) tie_chain(segment, end, x, assembly);
      continue;
    }
    if (member.is_rod()) {
      add_rod(segment, x, accuracy, assembly);
      continue;
    }
    const Chord chord = chord_of(segment, x);
    const auto [start, end] =
        chord_forces(member, loading->members[segment.member], chord, accuracy);
    for (std::size_t i = 0; i < structure->model.dimension; ++i) {
      assembly.add_force(segment.start[i], -start[i], chord.columns);
      assembly.add_force(segment.end[i], end[i], chord.columns);
    }
    close_chord(segment, x, chord, assembly);
  }
  for (const Connector& spring : connectors) add_connector(spring, x, assembly);
  add_ties(x, accuracy, assembly);
  add_turning(x, assembly);
  add_nodal_terms(*this, x, assembly, equations);
  return equations;
}

Equations Shooting::evaluate(const Vector& x, bool fine) const {
  return assemble(x, fine ? Accuracy::fine : Accuracy::usual);
}

}  // namespace equipath::reference
