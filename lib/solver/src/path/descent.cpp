#include "path/descent.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::detail {
namespace {

// A reaction does no work, and the load factor has no equation.
Vector at_equations(const Layout& layout, Vector values) {
  for (Index i = 0; i < layout.joint_freedoms; ++i) {
    if (layout.roles[i].support == Role::Support::held) values[i] = 0;
  }
  values[layout.factor_index()] = 0;
  return values;
}

// A line search. `slope_at` is the energy's slope, scaled to -1 at the multiple 0. It returns
// `most` if the slope there is at most 0.5, and otherwise seeks a multiple with a slope within
// ±0.5. The slope can rise over a tiny range, so a wide bracket is halved in the logarithm.
double line_minimum(const std::function<double(double)>& slope_at, double most) {
  constexpr int most_samples = 20;
  std::array<double, 2> ends{0, most};
  std::array<double, 2> slopes{-1, slope_at(most)};
  double multiple = most;
  for (int trial = 0; trial < most_samples && slopes[1] > 0.5; ++trial) {
    const double root = slopes[0] / (slopes[0] - slopes[1]);
    multiple = ends[0] == 0            ? ends[1] * std::clamp(root, 0.03, 0.5)
               : ends[1] > 4 * ends[0] ? std::sqrt(ends[0] * ends[1])
                                       : std::lerp(ends[0], ends[1], std::clamp(root, 0.2, 0.8));
    const double slope = slope_at(multiple);
    if (std::abs(slope) <= 0.5) break;
    ends[slope > 0 ? 1 : 0] = multiple;
    slopes[slope > 0 ? 1 : 0] = slope;
  }
  return multiple;
}

}  // namespace

Constraint at_constant_work(Structure& structure, const Vector& guess, const Vector& heading) {
  Vector further = guess;
  further[guess.size() - 1] += std::abs(factor_of(heading)) + 1e-6 * std::abs(factor_of(guess));
  const Balance before = structure.balance(guess);
  const Balance after = structure.balance(further);
  if (!before.failure.empty() || !after.failure.empty()) return {};
  const Vector load = at_equations(structure.layout(), before.residual - after.residual);
  return load.isZero(0) ? Constraint() : on_plane(load, guess);
}

std::optional<PathPoint> descend(Tracker& tracker, Vector guess, const Constraint& constraint,
                                 const Vector& heading) {
  constexpr int most_iterations = 60;
  constexpr double settled = 1e-6;  // of the step: beyond it the energy's slope is round-off
  const double step = tracker.metric.largest(heading);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Factors factors = tracker.linearise(guess);
    if (!factors) break;
    const Vector residual = tracker.structure.balance(guess).residual;
    Vector change = newton_correction(factors, guess, residual, constraint);
    ++tracker.corrector.iterations;
    const double size = tracker.metric.largest(change);
    if (!std::isfinite(size)) break;
    if (size < settled * step) return tracker.converge(guess, constraint, heading);

    double start = at_equations(tracker.layout, change).dot(residual);
    // Along a negative curvature, Newton's correction leads uphill to a saddle.
    if (start > 0 && factors.index() > 0 && iteration > 0) {
      change = -change;
      start = -start;
    }
    const Vector motion = at_equations(tracker.layout, change);
    // A constraint other than constant work can make the scaled slope start at +1. The last term,
    // which fades to 0 at the full correction, then shifts it to the -1 that line_minimum()
    // expects.
    const auto slope_at = [&](double multiple) {
      const Balance there = tracker.structure.balance(guess + multiple * change);
      if (!there.failure.empty()) return HUGE_VAL;
      return motion.dot(there.residual) / std::abs(start) - (start > 0 ? 2 * (1 - multiple) : 0);
    };
    guess += line_minimum(slope_at, std::min(1.0, 2 * step / size)) * change;
  }
  return std::nullopt;
}

}  // namespace equipath::detail
