#include "branching.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "relaxation.hpp"

namespace equipath::reference {
namespace {

// The same system with some more coordinates held at their values in x.
Parametrisation holding(const Parametrisation& local, const std::vector<std::size_t>& coordinates,
                        const Vector& x) {
  if (coordinates.empty()) return local;
  std::vector<Hold> holds = local.system().holds;
  for (const std::size_t i : coordinates) holds.push_back({i, x[i]});
  return {local.system().with_holds(holds), local.extent()};
}

// Planes parallel to the old branch meet only the new one. `mode` leads to such a plane. Newton's
// method starts with the coordinates `guides` held, so that it keeps to that mode among several.
Arc other_branch(const Parametrisation& local, const Critical& bifurcation, const Vector& mode,
                 std::size_t goal, double value, const std::vector<std::size_t>& guides = {}) {
  const Vector& along = bifurcation.tangent;
  const std::size_t j = local.largest(along);
  const Vector across = mode - along * (mode[j] / along[j]);
  const std::size_t k = local.largest(across);
  const Combination plane{{k, 1}, {j, -along[k] / along[j]}};

  const auto meet = [&](Vector guess) {
    if (!guides.empty()) guess = holding(local, guides, guess).correct(guess, plane).x;
    return local.correct(guess, plane);
  };

  for (int halvings = 0; halvings < 16; ++halvings) {
    const Vector offset = mode * (std::ldexp(4e-3, -halvings) / local.norm(across));
    try {
      const PathPoint ahead = meet(bifurcation.x + offset);
      const PathPoint behind = meet(bifurcation.x - offset);
      const Vector chord = ahead.x - behind.x;
      const double length = local.norm(chord);
      // The branch of a slender strut is a narrow parabola, which the arc follows all the same.
      const double bend = local.norm(ahead.x + behind.x - 2.0 * bifurcation.x);
      if (length > 0.05 || bend > std::max(0.02 * length, 4e-3)) continue;
      const double from = bifurcation.x[goal];
      const double moved = std::abs(ahead.x[goal] - from) + std::abs(behind.x[goal] - from);
      const bool differ = std::abs(chord[goal]) > 0.1 * moved + 1e-10 * local.scale(goal);
      const bool backwards = differ && chord[goal] * (value - from) < 0;
      return {local, PathPoint{bifurcation.x, chord, bifurcation.error}, backwards ? behind : ahead,
              local.largest(chord)};
    } catch (const Breakdown&) {
      // Try nearer to the bifurcation.
    }
  }
  throw Breakdown("no branch along the mode leaves the bifurcation");
}

// A basis of the modes of a multiple bifurcation. Each moves its own pivot by 1, and no other.
struct Modes {
  Modes(const Parametrisation& local, const Critical& point) {
    const auto softest = [&](const std::vector<std::size_t>& held) {
      return holding(local, held, point.x).softest_mode(point.x, 1e-9 * local.softness(), 3);
    };
    while (std::ssize(pivots) < point.multiplicity) {
      pivots.push_back(local.system().moves_most(softest(pivots), 0.5));
    }
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      const Vector mode = softest(all_but(i));
      basis.emplace_back(mode / mode[pivots[i]]);
    }
  }

  std::vector<std::size_t> all_but(std::size_t i) const {
    std::vector<std::size_t> others = pivots;
    others.erase(others.begin() + i);
    return others;
  }

  std::vector<std::size_t> pivots;
  std::vector<Vector> basis;
};

// Where the structure has a continuous symmetry, as a round column has, every mode leads to a
// branch, and holds that exert no force keep the path on one of them. Otherwise the branches are
// apart. They are sought from each mode of the basis, from the sum of all, and from the sums and
// differences of the first with each other. The most stable one is taken.
Arc most_stable_branch(const Parametrisation& local, const Critical& point, std::size_t goal,
                       double value) {
  const Modes modes(local, point);
  std::optional<Arc> best;
  const auto consider = [&](Vector mode, std::size_t pivot, bool held) {
    if (best && best->end.index.value_or(0) == 0) return;
    mode *= local.system().sense_of(point.x, 1e-6 * local.unit(mode));
    const std::vector<std::size_t> others = modes.all_but(pivot);
    try {
      const Arc arc = held ? other_branch(holding(local, others, point.x), point, mode, goal, value)
                           : other_branch(local, point, mode, goal, value, others);
      if (held ? !holds_are_idle(arc.local, arc.end.x) : local.free_motion(arc.end.x).has_value()) {
        return;
      }
      if (!best || arc.end.index < best->end.index) best = arc;
    } catch (const Breakdown&) {
      // No branch leaves that way.
    }
  };
  Vector sum(point.x.size());
  for (std::size_t i = 0; i < modes.basis.size(); ++i) {
    consider(modes.basis[i], i, true);
    consider(modes.basis[i], i, false);
    sum += modes.basis[i];
  }
  if (modes.basis.size() > 2) consider(sum, 0, false);
  for (std::size_t i = 1; i < modes.basis.size(); ++i) {
    for (const double sign : {1.0, -1.0})
      consider(modes.basis[0] + sign * modes.basis[i], 0, false);
  }
  if (!best) throw Breakdown("no branch was found that leaves the multiple bifurcation");
  return *best;
}

}  // namespace

Arc branch_off(const Parametrisation& local, const Critical& bifurcation, std::size_t goal,
               double value) {
  if (bifurcation.multiplicity > 1) return most_stable_branch(local, bifurcation, goal, value);
  const double sense = local.system().sense_of(bifurcation.x, 1e-6 * local.unit(bifurcation.mode));
  return other_branch(local, bifurcation, sense * bifurcation.mode, goal, value);
}

Arc rejoin(const Parametrisation& local, const Critical& bifurcation, double direction) {
  // The load does no work on the mode, so on weak springs the tangent has no part along it.
  const std::size_t load = local.load_index();
  const Vector tangent =
      local.probe(bifurcation.x, {{load, direction}}, false, {1e-3 * local.softness()}).tangent;
  return other_branch(local, bifurcation, tangent, load,
                      bifurcation.x[load] + direction * local.scale(load));
}

}  // namespace equipath::reference
