// The count of negative pivots at λ is the count of buckling loads below it (the Sturm sequence
// check of Bathe 1996, §11.4.3), so bisection on it finds each in order, and none depends on a
// starting guess.
#include "path/linear_buckling.hpp"

#include <algorithm>

#include "path/free_motions.hpp"
#include "path/lanczos.hpp"
#include "path/regimes.hpp"
#include "path/singularities.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

// The strains between which buckling loads are sought.
constexpr double least_strain = 1e-9;
constexpr double most_strain = 1e3;
// The strains at which a structure counts as unloaded, and at which a load has made it stiff.
constexpr double no_strain = 1e-30;
constexpr double stiffening_strain = 1e-5;
// The ratio of one trial factor to the last. It is not round, so that none lands on a singularity.
constexpr double search_ratio = 7.7;
// Bisection is quick enough for fewer freedoms, and needs less memory for more modes.
constexpr Index large = 300;
constexpr int most_by_lanczos = 50;

}  // namespace

LinearStates linear_solution(Structure& structure, Structure& prestressed, const Vector& start) {
  const std::string place = step_place(structure.control().step);
  if (!structure.switches(start).empty()) {
    Tracker tracker(structure, start);
    tracker.metric.widen_load(1);
    RegimeChanges changes(structure);
    const Heading rising = [](int) { return 1.0; };
    if (!settle_rates(tracker, start, rising, changes))
      throw ModelError(place, "the laws that are on a corner find no consistent state");
  }
  FreeMotions free = find_free_motions(structure, start);
  const bool by_prestress = free.driven && !start.isZero(0);
  if (by_prestress) free = find_free_motions(prestressed, start);
  if (free.driven) throw mechanism_error(structure, free);
  const Factors factors = (by_prestress ? prestressed : structure).linearise({start, free.ground});
  if (!factors) throw ModelError(place, factors.failure());
  LinearStates states{start, factors.response()};
  // Iterative refinement restores the digits that stiff members cost the forces. A cable turns with
  // its ends in every geometry, so there it would add terms of second order. It stays where one
  // sags, since the tangent then lacks the pull of its load.
  const Layout& layout = structure.layout();
  const bool refines = layout.hookean && !by_prestress && (!layout.cables || layout.sagging);
  for (int pass = 0; pass < 2 && refines; ++pass) {
    const Balance balance = structure.balance(states.at(1));
    if (balance.failure.empty()) states.rate -= factors.solve(balance.residual);
  }
  return states;
}

Eigenpairs buckling_eigenpairs(Structure& structure, const LinearStates& states, double strain,
                               int count) {
  Eigenpairs found;
  if (strain == 0) return found;
  FreeMotions free;
  const Family family = [&](double factor) {
    return structure.linearise({states.at(factor), free.ground});
  };
  // A motion that is free without the load may stay free, or be stiff or unstable under any.
  if (const FreeMotions unloaded = find_free_motions(structure, states.at(no_strain / strain))) {
    free = find_free_motions(structure, states.at(stiffening_strain / strain));
    if (free) found.warnings.push_back(free_motion_warning(structure, free));
    if (const Factors least = family(least_strain / strain); least && least.index() > 0) {
      throw mechanism_error(structure, unloaded,
                            has_one_sided(structure.switches(states.start))
                                ? ", since linear buckling leaves out what the loads make slack; "
                                  "use solve, or prestress it in an earlier step"
                                : "");
    }
  } else if (structure.layout().joint_freedoms >= large && count <= most_by_lanczos) {
    found = lanczos_eigenpairs(structure, states, strain, count).value_or(found);
  }
  if (const std::size_t step = structure.control().step; step > 0 && found.factors.empty()) {
    if (const Factors first = family(least_strain / strain); first && first.index() > 0)
      throw ModelError(step_place(step),
                       "the earlier steps have already made the structure buckle");
  }
  if (structure.layout().rolling_member) found.warnings.push_back(rolling_warning(structure));
  Sample below;
  for (double factor = least_strain / strain;
       std::ssize(found.factors) < count && factor * strain < search_ratio * most_strain;
       factor *= search_ratio) {
    const Factors factors = family(factor);
    if (!factors) continue;
    const Sample above{factor, std::max(factors.index(), below.index)};
    for (Singularity& singular : find_singularities(
             structure, family, below, above, count - static_cast<int>(found.factors.size()))) {
      for (Vector& mode : singular.modes) {
        if (std::ssize(found.factors) == count) break;
        found.factors.push_back(singular.at);
        found.modes.push_back(std::move(mode));
      }
    }
    below = above;
  }
  return found;
}

}  // namespace equipath::detail
