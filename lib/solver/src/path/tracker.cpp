#include "path/tracker.hpp"

#include <algorithm>
#include <utility>

#include "path/descent.hpp"

namespace equipath::detail {
namespace {

// A correction that has stopped shrinking counts as round-off, amplified by a nearly singular
// tangent, if it is below `stalled_length` in the metric or below the motion `stalled_motion`. It
// must also be below `stalled_share` of the step.
constexpr double stalled_length = 1e-7;
constexpr double stalled_motion = 1e-9;
constexpr double stalled_share = 2e-3;
// After a correction this small the shape is known well enough to tell which order it needs.
constexpr double shape_known = 0.1;
// The ratios of successive corrections that show convergence, and divergence.
constexpr double contracting = 0.5;
constexpr double stagnating = 0.9;
// The share of the largest force that may be left along a neutral mode.
constexpr double neutral_force = 1e-8;

// Judges by the corrections, which need no force scale and are not swamped by the round-off of
// stiff members. If they shrink by the ratio ρ, the error left is ρ/(1 - ρ) of the last.
class Contraction final : public Criterion {
 public:
  Contraction(const Tracker& tracker, double step, bool adapts)
      : tracker_(tracker),
        adapts_(adapts),
        step_(step),
        noise_(
            std::min(std::max(stalled_length, stalled_motion / tracker.metric.displacement_range()),
                     stalled_share * step)) {}

  Verdict after_correction(const Vector& state, const Vector& change) override {
    const double size = tracker_.metric.largest(change);
    history.push_back(size);
    if (tracker_.change_regimes && tracker_.change_regimes(state)) {
      earlier_ = history.size();
      return Verdict::go_on;
    }
    if (adapts_ && size < shape_known) {
      if (tracker_.structure.raise_order(state)) return Verdict::go_on;
      adapts_ = false;
    }
    if (size <= tracker_.tolerance) return Verdict::converged;
    if (history.size() == earlier_ + 1) return Verdict::go_on;
    const double ratio = size / history[history.size() - 2];
    if (ratio < contracting)
      return size * ratio / (1 - ratio) <= tracker_.tolerance ? Verdict::converged : Verdict::go_on;
    if (size < noise_) return Verdict::converged;
    // The first correction mostly repairs the forces among the unknowns, and says little of the
    // next.
    const bool diverges =
        history.size() > earlier_ + 2 && ratio > stagnating && (!tracker_.rough || size > step_);
    return diverges ? Verdict::diverged : Verdict::go_on;
  }

 private:
  const Tracker& tracker_;
  bool adapts_;
  double step_;
  double noise_;
  std::size_t earlier_ = 0;  // the corrections that were made in other regimes
};

}  // namespace

Vector slightly_unloaded(const Layout& layout, const Vector& state) {
  // The error of a solution is the round-off over the relief, and that of the tangent is the
  // relief. Their sum is least at the root of the round-off, which is usually far below its bound.
  constexpr double usual_noise = 1e-3;
  const double round_off = usual_noise * layout.stiffness_noise / layout.least_stiffness;
  const double relief = std::sqrt(std::max(round_off, std::numeric_limits<double>::epsilon()));
  return with_forces_of(layout, state, (1 - relief) * state);
}

Tracker::Tracker(Structure& equations, const Vector& origin)
    : structure(equations),
      layout(equations.layout()),
      metric(layout, origin),
      corrector{equations, [this](const Vector& state) { return linearise(state); }} {}

Factors Tracker::linearise(const Vector& state) const {
  return structure.linearise({neutral.empty() ? state : slightly_unloaded(layout, state), ground})
      .without(neutral);
}

std::optional<PathPoint> Tracker::converge(Vector guess, const Constraint& constraint,
                                           const Vector& heading, bool adapts) {
  Contraction criterion(*this, metric.largest(heading), adapts);
  const std::optional<Factors> factors = corrector.run(guess, constraint, criterion);
  if (!factors) return std::nullopt;
  for (const Vector& mode : neutral) {
    const Balance balance = structure.balance(guess);
    if (std::abs(balance.residual.dot(mode)) <= neutral_force * balance.largest_force * layout.size)
      continue;
    corrector.failure = "the load drives a mode that has no stiffness";
    return std::nullopt;
  }
  PathPoint point = point_at(*factors, heading);
  point.state = std::move(guess);
  point.residuals = std::move(criterion.history);
  return point;
}

std::optional<PathPoint> Tracker::converge_across(const Vector& guess, const Vector& heading,
                                                  bool adapts) {
  std::optional<PathPoint> point =
      converge(guess, on_plane(metric.lowered(heading), guess), heading, adapts);
  if (point || !rough) return point;
  return descend(*this, guess, at_constant_work(structure, guess, heading), heading);
}

PathPoint Tracker::point_at(const Factors& factors, const Vector& heading) const {
  Vector tangent = factors.response();
  tangent /= std::copysign(metric.norm(tangent), metric.dot(tangent, heading));
  return {factors.state(), std::move(tangent), factors.index(), factors.log_determinant()};
}

PathPoint Tracker::point_at(const Factors& factors, double direction) const {
  return point_at(factors, direction * Vector::Unit(layout.unit.size(), layout.factor_index()));
}

}  // namespace equipath::detail
