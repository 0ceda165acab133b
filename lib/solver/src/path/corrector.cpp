#include "path/corrector.hpp"

#include <algorithm>
#include <utility>

namespace equipath::detail {
namespace {

// Crisfield's search for the multiple of `change` at which the residual does little work on it.
double search_line(Structure& structure, const Factors& factors, const Vector& state,
                   const Vector& change) {
  constexpr double enough = 0.8;  // of the work at the start
  constexpr int most_trials = 5;
  constexpr double shortest = 0.1;
  constexpr double longest = 5;
  const Vector motion = change.cwiseProduct(structure.layout().unit.cwiseSign());
  const double initial = motion.dot(factors.nodal_residual(state));
  double multiple = 1;
  for (int trial = 0; trial < most_trials; ++trial) {
    const Vector moved = state + multiple * change;
    if (!structure.balance(moved).failure.empty()) {
      multiple /= 2;
      continue;
    }
    const double ratio = motion.dot(factors.nodal_residual(moved)) / initial;
    if (!(std::abs(ratio) > enough) || ratio >= 1) break;
    multiple = std::clamp(multiple / (1 - ratio), shortest, longest);
  }
  return multiple;
}

}  // namespace

Constraint on_plane(Vector normal, const Vector& point) {
  return [normal = std::move(normal), point](const Vector& state, const Vector& correction,
                                             const Vector& response) {
    return -normal.dot(state - point + correction) / normal.dot(response);
  };
}

Constraint at_value(const Layout& layout, Index coordinate, double value) {
  if (coordinate == layout.factor_index()) return {};
  return [=](const Vector& state, const Vector& correction, const Vector& response) {
    return (value - state[coordinate] - correction[coordinate]) / response[coordinate];
  };
}

Constraint on_sphere(const Vector& weights, Vector centre, double radius) {
  return [weights, centre = std::move(centre), radius](
             const Vector& state, const Vector& correction, const Vector& response) {
    const Vector increment = weights.cwiseProduct(state - centre);
    const Vector along = weights.cwiseProduct(response);
    const Vector corrected = increment + weights.cwiseProduct(correction);
    const double nearest = -corrected.dot(along) / along.squaredNorm();
    const double spread = std::sqrt(
        (radius * radius - (corrected + nearest * along).squaredNorm()) / along.squaredNorm());
    return nearest + std::copysign(spread, increment.dot(along));
  };
}

Vector newton_correction(const Factors& factors, const Vector& state, const Vector& residual,
                         const Constraint& constraint) {
  Vector change = factors.solve(-residual);
  if (!constraint) return change;
  const Vector response = factors.response();
  change += constraint(state, change, response) * response;
  return change;
}

std::optional<Factors> Corrector::run(Vector& state, const Constraint& constraint,
                                      Criterion& criterion) {
  using Verdict = Criterion::Verdict;
  const auto fail = [&](std::string why) {
    failure = std::move(why);
    return std::nullopt;
  };
  for (int iteration = 0;; ++iteration) {
    Factors factors = tangent_at(state);
    if (!factors) return fail(factors.failure());
    const Balance balance = structure.balance(state);
    if (!balance.failure.empty()) return fail(balance.failure);
    if (criterion.after_evaluation(factors, state) == Verdict::converged) return factors;
    if (iteration >= max_iterations)
      return fail("the iteration reached its limit without converging");

    Vector change = newton_correction(factors, state, balance.residual, constraint);
    if (!constraint && searches_line) change *= search_line(structure, factors, state, change);
    ++iterations;
    if (!std::isfinite(change.sum())) return fail("no correction meets the method's constraint");
    state += change;

    const Verdict verdict = criterion.after_correction(state, change);
    if (verdict == Verdict::converged) return factors;
    if (verdict == Verdict::diverged) return fail("the iteration diverges");
  }
}

}  // namespace equipath::detail
