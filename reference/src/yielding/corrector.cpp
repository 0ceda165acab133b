#include "corrector.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/complementarity.hpp"
#include "frame/assembly.hpp"

namespace equipath::reference::yielding {
namespace {

// A hinge has no stiffness, and two at one joint may share their rotation in any way. The Jacobian,
// but not the residual, gives each this share of its member's, or what stands above round-off.
constexpr double hinge_stiffness = 1e-9;
constexpr double above_round_off = 1e-14;
// Springs of this share of the least stiffness show a free motion, and tame it.
constexpr double weak_springs = 1e-13;

constexpr int most_full_steps = 12;
constexpr int most_steps = 80;  // a damped one may only change the state of one point

// The largest force, as a share of its capacity, by which a response is not that of the tangent.
// What round-off leaves at its strain does not count.
double misfit_of(const Response& from, const Response& to, const Material& material) {
  const Vector3 off = to.forces - from.forces - on_axes(from.tangent, to.strain - from.strain);
  double largest = 0;
  double strained = 1;
  for (std::size_t i = 0; i < 3; ++i) {
    if (material.capacity[i] == 0) continue;
    largest = std::max(largest, std::abs(off[i]) / material.capacity[i]);
    strained += std::abs(to.strain[i]) * material.stiffness[i][i] / material.capacity[i];
  }
  return largest - above_round_off * strained;
}

Vector3 section_strain(const Shooting& system, const double* unknowns) {
  return system.structure->model.dimension == 2 ? Vector3{unknowns[0], 0, unknowns[1]}
                                                : Vector3{unknowns[0], unknowns[1], unknowns[2]};
}

}  // namespace

void Sizes::include(const Shooting& system, const Vector& x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    double& of_kind = largest_[static_cast<std::size_t>(system.units[i])];
    of_kind = std::max(of_kind, std::abs(x[i]));
  }
  // The forces of a free expansion or a rigid motion are round-off.
  double& force = largest_[static_cast<std::size_t>(Unit::force)];
  force = std::max(force, 1e-6 * system.least_stiffness * of(Unit::translation));
}

double Sizes::of(Unit unit) const {
  const auto own = [&](Unit kind) { return largest_[static_cast<std::size_t>(kind)]; };
  const std::array partners{own(Unit::rotation) * arm_,
                            own(Unit::translation) / arm_,
                            own(Unit::moment) / arm_,
                            own(Unit::force) * arm_,
                            0.0,
                            0.0,
                            0.0};
  return std::max({own(unit), 1e-3 * partners[static_cast<std::size_t>(unit)], 1e-100});
}

Extent Sizes::extent() const {
  return {of(Unit::load), of(Unit::translation), of(Unit::rotation),
          std::max(of(Unit::force), of(Unit::moment) / arm_)};
}

double Sizes::norm(const Shooting& system, const Vector& change) const {
  std::array<double, 7> weights{};
  for (const Unit unit : {Unit::translation, Unit::force, Unit::moment, Unit::load}) {
    weights[static_cast<std::size_t>(unit)] = 1 / of(unit);
  }
  double largest = 0;
  for (std::size_t i = 0; i < change.size(); ++i) {
    largest =
        std::max(largest, std::abs(change[i]) * weights[static_cast<std::size_t>(system.units[i])]);
  }
  return largest;
}

Shooting::Pointer as_frame(const SystemPtr& system) {
  return std::dynamic_pointer_cast<const Shooting>(system);
}

Corrector::Corrector(const Shooting::Pointer& system, double tolerance) : tolerance_(tolerance) {
  use(system);
}

void Corrector::use(const Shooting::Pointer& system) {
  const Shooting::Pointer old = std::exchange(system_, system);
  if (old && old->loading == system->loading && old->counts == system->counts) return;
  chains_.clear();
  sites_.clear();
  const std::vector<MemberProperties>& members = system->structure->members;
  for (std::size_t m = 0; m < members.size(); ++m) {
    if (!members[m].yields || !members[m].is_rod()) continue;
    for (const Chain::Place& at : chains_.emplace_back(*system, m).places()) {
      sites_.push_back({m, at.within, at.weight,
                        std::max(hinge_stiffness * at.link / 6, above_round_off), at.strain});
    }
  }
  for (std::size_t m = 0; m < members.size(); ++m) {
    if (!members[m].yields || members[m].is_rod()) continue;
    sites_.push_back({m, 0, members[m].length, 1e-2 * hinge_stiffness});
  }
}

History Corrector::virgin() const {
  // The constants of a polygon err by about (π/sides)⁴/45, and a yield front on it by somewhat
  // more.
  const std::size_t sides = 4 * std::lround(std::max(4.0, 0.75 / std::pow(tolerance_, 0.25)));
  const Structure& structure = *system_->structure;
  History history;
  for (const Site& site : sites_) {
    history.emplace_back(structure.model, structure.members[site.member], site.member, site.s,
                         sides);
    if (site.weight == 0) history.back().keep_elastic();
  }
  return history;
}

Chord Corrector::chord_of(const Site& bar, const Vector& x) const {
  return system_->chord_of(system_->segments[system_->first_segment[bar.member]], x);
}

Dual Corrector::strain_of(const Site& bar, const Chord& chord) const {
  return elastic_strain(system_->structure->members[bar.member],
                        system_->loading->members[bar.member], chord);
}

std::vector<Vector3> Corrector::strains(const Vector& x) const {
  std::vector<Vector3> found;
  found.reserve(sites_.size());
  for (const Site& site : sites_) {
    found.push_back(site.is_bar() ? Vector3{strain_of(site, chord_of(site, x)).value}
                                  : section_strain(*system_, &x[site.strain]));
  }
  return found;
}

std::vector<Vector3> Corrector::strain_changes(const Vector& x, const Vector& change) const {
  std::vector<Vector3> found;
  found.reserve(sites_.size());
  for (const Site& site : sites_) {
    if (!site.is_bar()) {
      found.push_back(section_strain(*system_, &change[site.strain]));
      continue;
    }
    const Chord chord = chord_of(site, x);
    const Dual strain = strain_of(site, chord);
    double sum = strain.by[by_load] * change[system_->load_index()];
    for (std::size_t j = 0; j < chord.columns.size(); ++j) {
      const auto& [unknown, less] = chord.columns[j];
      sum += strain.by[1 + j] * (change[unknown] - (less ? change[*less] : 0));
    }
    found.push_back({sum});
  }
  return found;
}

std::vector<Response> Corrector::respond(const Vector& x, const History& history, bool elastic) {
  std::vector<Response> responses;
  responses.reserve(sites_.size());
  for (const Vector3& strain : strains(x)) {
    const Section& section = history[responses.size()];
    const double least = sites_[responses.size()].least_slope;
    Matrix3& tangent = responses.emplace_back(section.respond(strain, elastic)).tangent;
    for (std::size_t i = 0; i < 3; ++i) {
      tangent[i] = tangent[i] + least * section.material().stiffness[i];
    }
    effort += 0.02 * static_cast<double>(section.cell_count());
  }
  return responses;
}

Corrector::Linearised Corrector::linearise(const Vector& x, const std::vector<Response>& responses,
                                           const Sizes& sizes, const Vector* anchor) {
  const Shooting& system = *system_;
  Equations equations = system.evaluate(x, false);
  if (anchor || !system.structure->switches.empty()) {
    system.add_springs(equations, weak_springs * system.least_stiffness, x, anchor);
  }
  double sign = 1;
  std::size_t i = 0;
  for (Chain& chain : chains_) {
    sign *= chain.condense(x, {&responses[i], chain.places().size()}, equations);
    i += chain.places().size();
  }
  Assembly assembly(system, equations);
  for (; i < sites_.size(); ++i) {
    const Chord chord = chord_of(sites_[i], x);
    const Dual strain = strain_of(sites_[i], chord);
    assembly.add(chord.columns.back().unknown,
                 chord.force - chain(responses[i].forces[0], responses[i].tangent[0][0], strain),
                 chord.columns);
  }
  ++work.factorizations;
  effort += static_cast<double>(system.structure->per_node * sites_.size()) / 3 +
            0.2 * static_cast<double>(equations.jacobian.size());

  const std::slice outer(0, system.first_inner, 1);
  std::vector<Vector> sides{-Vector(equations.residual[outer]), Vector(system.first_inner)};
  std::erase_if(equations.jacobian, [&](const Entry& entry) {
    if (entry.column == system.load_index()) sides[1][entry.row] -= entry.value;
    return entry.column == system.load_index();
  });
  sign *= solve_linear(equations.jacobian, system.scales(sizes.extent())[outer], sides).sign;
  Linearised found{Vector(x.size()), Vector(x.size()), sign};
  found.correction[outer] = sides[0];
  found.tangent[outer] = sides[1];
  found.tangent[system.load_index()] = 1;
  for (const Chain& chain : chains_) {
    chain.recover(found.correction, 1);
    chain.recover(found.tangent, 0);
  }
  return found;
}

// Weak springs that pull every coordinate aside move only what is free.
Solved Corrector::elastic_start(const Vector& x, const History& history, const Sizes& sizes) {
  const std::vector<Response> responses = respond(x, history, true);
  Vector anchor = x;
  for (std::size_t i = 0; i < system_->free.size(); ++i) {
    const double arm = system_->units[i] == Unit::rotation ? 1 : system_->size;
    anchor[i] += arm * std::sin(1.0 + static_cast<double>(i * i));
  }
  for (;;) {
    const Vector drift = linearise(x, responses, sizes, &anchor).correction -
                         linearise(x, responses, sizes, &x).correction;
    const std::size_t loose = system_->moves_most(drift);
    if (system_->motion(drift) < 1e-3 || !system_->free[loose]) break;
    std::vector<Hold> holds = system_->holds;
    holds.push_back({loose, x[loose]});
    use(as_frame(system_->with_holds(holds)));
  }
  Linearised found = linearise(x, responses, sizes);
  return {system_, x, std::move(found.tangent), found.sign};
}

// A point that the tangent takes to flow may unload instead, and Newton's step is then far too
// long. It is cut where the sections have done the work that the tangent foretold for all of it,
// which is where their energy is least.
double Corrector::damping(const std::vector<Response>& from, const std::vector<Response>& to,
                          const History& history) const {
  const auto work_of = [&](const auto& change_of_forces) {
    double sum = 0;
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      const Vector3 change = to[i].strain - from[i].strain;
      sum += sites_[i].weight * dot(change_of_forces(i, change), change);
    }
    return sum;
  };
  const double foretold = work_of(
      [&](std::size_t i, const Vector3& change) { return on_axes(from[i].tangent, change); });
  const auto excess_at = [&](double share) {
    return work_of([&](std::size_t i, const Vector3& change) {
             const Vector3 strain = from[i].strain + share * change;
             return (share == 1 ? to[i] : history[i].respond(strain)).forces - from[i].forces;
           }) / foretold -
           1;
  };
  Point high{1, excess_at(1)};
  if (!(high.y > 1)) return 1;
  // The share may be 1e-10, so the secant takes turns with the geometric mean.
  Point low{0, -1};
  for (int tries = 0; tries < 40 && high.y > 0.2; ++tries) {
    const double secant = std::lerp(low.x, high.x, low.y / (low.y - high.y));
    const double share = tries % 2 == 0 || low.x == 0 ? secant : std::sqrt(low.x * high.x);
    const Point there{share, excess_at(share)};
    if (std::abs(there.y) < 0.2) return share;
    (there.y > 0 ? high : low) = there;
  }
  return high.x;
}

Solved Corrector::converge(Vector x, const Vector& normal, const History& history,
                           const Sizes& sizes, double tolerance) {
  std::vector<Response> responses = respond(x, history);
  for (int steps = 0, full_steps = 0; steps < most_steps && full_steps < most_full_steps; ++steps) {
    ++work.iterations;
    auto [change, tangent, sign] = linearise(x, responses, sizes);
    const double along = (normal * change).sum() / (normal * tangent).sum();
    if (!std::isfinite(along)) break;
    change -= tangent * along;
    std::vector<Response> reached = respond(x + change, history);
    double misfit = 0;
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      misfit = std::max(misfit, misfit_of(responses[i], reached[i], history[i].material()));
    }
    const double size = sizes.norm(*system_, change);
    const double share = misfit <= tolerance ? 1 : damping(responses, reached, history);
    if (!(share * size < 1)) break;
    x += share * change;
    // The rod equations leave a residual of the order of the step's square.
    if (misfit <= tolerance && size * size <= tolerance) return {system_, x, tangent, sign};
    responses = share == 1 ? std::move(reached) : respond(x, history);
    full_steps += share == 1 ? 1 : 0;
  }
  throw Breakdown("Newton's method does not converge");
}

Solved Corrector::correct(Vector guess, const Vector& normal, const History& history,
                          const Sizes& sizes, double length) {
  const double tolerance = std::max(std::min({1e-3 * tolerance_, 1e-4 * length, 1e-8}), 1e-13);
  for (Pivoting pivoting;;) {
    Solved solved = converge(std::move(guess), normal, history, sizes, tolerance);
    if (system_->structure->switches.empty()) return solved;
    const std::vector<std::size_t> violated = guards_below({system_, sizes.extent()}, solved.x, -1);
    if (violated.empty()) return solved;
    const std::vector<std::size_t> crossed = pivoting.choose(violated);
    if (crossed.empty()) throw Breakdown("the members that go slack find no way on");
    use(as_frame(system_->across(crossed)));
    guess = std::move(solved.x);
  }
}

}  // namespace equipath::reference::yielding
