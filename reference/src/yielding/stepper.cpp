// The choice of an increment. Within one, each fibre's strain runs one way, which is exact unless a
// fibre that flows turns back. So increments are short only where that happens, and at corners.
#include "stepper.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::reference::yielding {
namespace {

// A corner is approached along the tangent until it is this near, and then passed by a little.
constexpr double near_corner = 1e-6;
constexpr double past_corner = 1e-8;
constexpr double shortest_increment = 1e-9;

double inner(const Vector& a, const Vector& b) { return (a * b).sum(); }

}  // namespace

// The first that a change of x meets after its start, and the share of the change that leads there.
std::optional<std::pair<Stepper::Bound, double>> Stepper::first_bound(const Vector& change) const {
  using enum Bound::Kind;
  const Shooting& system = *here_.system;
  std::vector<Bound> bounds{{goal, goal_.unknown(system), goal_.value},
                            {stage, load(), system.from},
                            {stage, load(), system.to}};
  if (snapping_) bounds.push_back({regained_load, load(), run_.records[best_].load_factor()});
  std::optional<std::pair<Bound, double>> first;
  for (const Bound& bound : bounds) {
    const double share = (bound.value - here_.x[bound.unknown]) / change[bound.unknown];
    if (share > 0 && share < (first ? first->second - 1e-9 : 1 + 1e-9)) first = {bound, share};
  }
  return first;
}

// An increment ends on a plane normal to the translations of the tangent. The load factor counts
// little, so that it may turn at a corner, but it leads where nothing moves.
Vector Stepper::normal_of_motion() const {
  const std::vector<Unit>& units = here_.system->units;
  const double count = static_cast<double>(std::ranges::count(units, Unit::translation));
  const double weight = 1 / (count * std::pow(scales_.of(Unit::translation), 2));
  Vector normal(units.size());
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (units[i] == Unit::translation) normal[i] = weight * here_.tangent[i];
  }
  normal[load()] = 1e-4 * load_slope(here_) / scales_.of(Unit::load);
  return normal;
}

// Where the path snaps back at a corner, the work on the sections that flow still grows.
Vector Stepper::normal_of_flow() const {
  const Shooting& system = *here_.system;
  const std::size_t dimension = system.structure->model.dimension;
  Vector normal(here_.x.size());
  for (std::size_t i = 0; i < history_.size(); ++i) {
    const Site& site = corrector_.sites()[i];
    const Section& section = history_[i];
    if (section.margin(section.strain()) > 10 * near_corner) continue;
    const Vector3 work = site.weight * section.respond(section.strain(), true).forces;
    if (site.is_bar()) {
      normal[system.segments[system.first_segment[site.member]].own] =
          work[0] / section.material().stiffness[0][0];
      continue;
    }
    for (std::size_t j = 0; j < dimension; ++j) {
      normal[site.strain + j] = work[j == 0 ? 0 : j + 3 - dimension];
    }
  }
  return normal;
}

// Under compression, a hinge that flows at two points is unstable, and Newton's method would go
// round in a circle. So the point that it leaves starts just within its limit.
Vector Stepper::predicted(const Vector& change) const {
  Vector x = here_.x + change;
  for (const std::size_t i : regimes_.relieved(history_, corrector_.strains(x))) {
    const Section& section = history_[i];
    const double moment = section.respond(section.strain(), true).forces[2];
    x[corrector_.sites()[i].strain + 1] =
        section.strain()[2] - past_corner * moment / section.material().stiffness[2][2];
  }
  return x;
}

Stepper::Increment Stepper::solve(double length, const Vector& normal) {
  corrector_.use(here_.system);
  Increment increment{{}, normal};
  Vector change = length * here_.tangent;
  auto bound = first_bound(change);
  if (!bound) {
    increment.end = corrector_.correct(predicted(change), normal, history_, scales_, length);
    change = increment.end.x - here_.x;
    bound = first_bound(change);
  }
  if (bound) {
    const auto [unknown, value] = std::pair{bound->first.unknown, bound->first.value};
    Vector guess = predicted(bound->second * change);
    Vector fixed(guess.size());
    guess[unknown] = value;
    fixed[unknown] = 1;
    increment.end = corrector_.correct(guess, fixed, history_, scales_, length * bound->second);
    increment.end.x[unknown] = value;
    increment.bound = bound->first;
  }
  Vector& tangent = increment.end.tangent;
  tangent /= std::copysign(scales_.norm(*increment.end.system, tangent), inner(normal, tangent));
  increment.length = scales_.norm(*increment.end.system, increment.end.x - here_.x);
  return increment;
}

// By what share of the translations the plastic strains that an increment misses could move the
// structure. The tangents at its ends, over half of it, show how far a fibre may have gone.
double Stepper::missed_flow(const Vector& start_slope, const Vector& end,
                            const Vector& end_slope) const {
  const std::vector<Vector3> strains = corrector_.strains(end);
  const std::vector<Vector3> first = corrector_.strain_changes(here_.x, start_slope);
  const std::vector<Vector3> last = corrector_.strain_changes(end, end_slope);
  double sum = 0;
  for (std::size_t i = 0; i < strains.size(); ++i) {
    const Section& section = history_[i];
    const double missed =
        std::max(section.missed_flow(section.strain() + 0.5 * first[i], strains[i]),
                 section.missed_flow(strains[i] - 0.5 * last[i], strains[i]));
    const Site& site = corrector_.sites()[i];
    const Material& material = section.material();
    const double bending = std::max(material.stiffness[1][1], material.stiffness[2][2]);
    const double lever = site.is_bar() ? 1
                                       : here_.system->structure->members[site.member].length *
                                             std::sqrt(material.E * material.area / bending);
    sum += site.weight * missed * lever;
  }
  return sum / scales_.of(Unit::translation);
}

bool Stepper::passes_corner(const Solved& end) const {
  return here_.system->branches != end.system->branches ||
         regimes_.passes_corner(history_, corrector_.strains(end.x));
}

// How many times too long an increment is.
double Stepper::difficulty_of(Increment& increment) const {
  const Solved& end = increment.end;
  const Vector change = end.x - here_.x;
  const auto slope_along = [&](const Vector& tangent) -> Vector {
    return tangent * (inner(increment.normal, change) / inner(increment.normal, tangent));
  };
  const Vector first = slope_along(here_.tangent);
  const Vector last = slope_along(end.tangent);
  const double tolerance = run_.tolerance;
  const double bend =
      std::max(scales_.norm(*end.system, change - first), scales_.norm(*end.system, last - change));
  double difficulty = std::sqrt(bend / (0.1 * std::cbrt(tolerance)));

  // The flow that is missed goes with the cube of the length, and adds up over the increments.
  const double allowed = std::min(tolerance, 300 * tolerance * std::sqrt(tolerance));
  if (bend > 0.01 * allowed && difficulty <= 1) {
    const double missed = std::min(bend, missed_flow(first, end.x, last));
    difficulty = std::max(difficulty, std::cbrt(missed / allowed));
  }

  // A peak lies below the point at which the two tangents meet.
  const auto [rise, fall] = std::pair{first[load()], last[load()]};
  if (rise * fall < 0) {
    const double top = std::abs(rise) * (change[load()] - fall) / (rise - fall);
    const double above = top - std::max(0.0, std::copysign(1.0, rise) * change[load()]);
    if (above > 0.01 * tolerance * scales_.of(Unit::load)) return 2;
  }

  // On a regular path, the determinant changes its sign just where the load factor turns.
  increment.bifurcates =
      !run_.bifurcation && here_.sign * end.sign * rise * fall < 0 &&
      std::min(std::abs(load_slope(here_)), std::abs(load_slope(end))) > level_slope();
  return increment.bifurcates && increment.length > 2 * near_corner ? 2 : difficulty;
}

// The increment over a corner, which a shorter one would not help. Round-off may hide the way on
// until it is longer.
Stepper::Increment Stepper::force_corner(double length) {
  std::string cause = "the path has no way on from a corner";
  for (const double tried : {length, 10 * near_corner}) {
    for (const Vector& normal : {normal_of_motion(), normal_of_flow()}) {
      try {
        Increment increment = solve(tried, normal);
        if (increment.length > 1e3 * (tried + near_corner)) continue;
        if (!opens_stage_) difficulty_of(increment);
        return increment;
      } catch (const Breakdown& breakdown) {
        ++corrector_.work.cutbacks;
        cause = breakdown.what();
      }
    }
  }
  throw Breakdown(cause);
}

Stepper::Increment Stepper::next_increment() {
  auto [corner, beyond] =
      regimes_.distance(history_, corrector_.strain_changes(here_.x, here_.tangent), planned_);
  for (const Guard& guard : here_.system->guards(here_.x)) {
    const double closing = -dot(guard.gradient, here_.tangent);
    double rate = 0;
    for (const auto& [i, factor] : guard.gradient) rate += std::abs(factor * here_.tangent[i]);
    if (closing > 1e-6 * rate && guard.value > -near_corner * closing) {
      corner = std::min(corner, std::max(guard.value / closing, 0.0));
      beyond = std::min(beyond, std::max(guard.value / closing, 0.0));
    }
  }
  if (corner < near_corner) {
    Increment increment = force_corner(std::min(beyond, 100 * near_corner) + past_corner);
    is_cautious_ = false;
    increment.corner_load = here_.x[load()] + corner * here_.tangent[load()];
    return increment;
  }
  if (opens_stage_) return force_corner(near_corner);

  // The tangent may be exact. If not, the approach is to converge as Newton's method does.
  const double cautious = corner * (1 - std::min(0.1, 3 * corner));
  double approach = is_cautious_ ? cautious : corner - near_corner / 2;
  for (;; ++corrector_.work.cutbacks) {
    double length = std::min(planned_, approach);
    if (const auto bound = first_bound(length * here_.tangent)) length *= bound->second;
    if (std::min(planned_, approach) < shortest_increment) {
      planned_ = std::max(planned_, near_corner);
      return force_corner(past_corner);
    }
    double difficulty = unbounded;
    try {
      Increment increment = solve(length, normal_of_motion());
      if (increment.length > 2 * near_corner && passes_corner(increment.end)) {
        approach = std::exchange(is_cautious_, true) || cautious > length ? length / 2 : cautious;
        continue;
      }
      difficulty = difficulty_of(increment);
      if (difficulty <= 1) {
        const double next = length * std::min(0.8 / difficulty, 3.0);
        planned_ = std::min(longest_, length < planned_ ? std::max(planned_, next) : next);
        return increment;
      }
    } catch (const Breakdown&) {
      // Try a shorter one.
    }
    planned_ = length * std::clamp(0.7 / difficulty, 0.25, 0.6);
  }
}

}  // namespace equipath::reference::yielding
