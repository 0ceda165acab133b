#include "path/branch_switching.hpp"

#include <algorithm>
#include <utility>

#include "path/free_motions.hpp"
#include "path/modes.hpp"

namespace equipath::detail {
namespace {

// The motions along the mode at which a branch is sought. The first is small enough for a branch to
// be nearly a parabola, and below the last the equations fix no state.
constexpr double first_amplitude = 0.02;
constexpr double least_amplitude = 1e-7;
// The first point is on the branch through the bifurcation only if its load differs by less than
// this share of the load so far, and its motion is less than this multiple of the amplitude.
constexpr double branch_load = 0.01;
constexpr double branch_motion = 5;
// Two sides head for the goal alike if their progress differs by less than this share.
constexpr double alike_progress = 0.1;
// How far beside a bifurcation its modes are found, as a length of the path, so that no pivot is
// zero.
constexpr double beside_bifurcation = 1e-8;
// The stiffness along a family of branches is a difference of terms like a force times the size,
// and counts as none below this share of them. Separate branches have about the amplitude's square.
constexpr double neutral_share = 1e-6;

// The first point of the branch that leaves along `mode`. It is sought on a plane across the mode,
// a small distance from the bifurcation, where the old branch has no point nearby (Keller 1977).
std::optional<PathPoint> leave_along(Tracker& tracker, const Goal& goal, const Critical& point,
                                     const Vector& mode) {
  const Metric& metric = tracker.metric;
  const Layout& layout = tracker.layout;
  Vector away = tracker.structure.sense_of(point.state, mode) * mode;
  away -=
      metric.dot(away, point.tangent) / metric.dot(point.tangent, point.tangent) * point.tangent;
  away /= largest_motion(layout, away);

  const auto try_side = [&](const Vector& change) {
    std::optional<PathPoint> found = tracker.converge_across(point.state + change, change, true);
    const bool near =
        found &&
        std::abs(factor_of(found->state - point.state)) < branch_load * metric.load_range() &&
        largest_motion(layout, found->state - point.state) <
            branch_motion * largest_motion(layout, change) &&
        found->index >= point.index && found->index <= point.index + point.multiplicity &&
        goal.gap(found->state) * goal.gap(point.state) >= 0;
    return near ? found : std::nullopt;
  };
  for (double amplitude = first_amplitude; amplitude > least_amplitude; amplitude /= 3) {
    std::optional<PathPoint> ahead = try_side(amplitude * away);
    std::optional<PathPoint> opposite = ahead ? try_side(-amplitude * away) : std::nullopt;
    if (!opposite) continue;
    const auto progress = [&](const PathPoint& side) {
      return goal.gap(point.state) * (side.state - point.state)[goal.coordinate];
    };
    const double margin =
        alike_progress * (std::abs(progress(*ahead)) + std::abs(progress(*opposite)));
    return progress(*opposite) > progress(*ahead) + margin ? opposite : ahead;
  }
  return std::nullopt;
}

// Recombines modes so that each has an unknown in which no other moves. Where a structure is
// symmetric about the planes of its axes, each mode then lies in one, as its branches do.
void separate_modes(const Layout& layout, std::vector<Vector>& modes) {
  for (Vector& mode : modes) {
    Index most = 0;
    mode.cwiseProduct(layout.unit).cwiseAbs().maxCoeff(&most);
    for (Vector& other : modes) {
      if (&other != &mode) other -= other[most] / mode[most] * mode;
    }
  }
  for (Vector& mode : modes) mode /= mode.cwiseProduct(layout.unit).norm();
}

// Within the family, the modes that lead along it are normal to the one that is taken.
std::vector<Vector> normal_to_first(const Layout& layout, const std::vector<Vector>& modes) {
  const Vector first = modes[0].cwiseProduct(layout.unit.cwiseAbs2());
  std::vector<Vector> others(modes.begin() + 1, modes.end());
  for (Vector& other : others) other -= first.dot(other) * modes[0];
  return others;
}

}  // namespace

std::optional<PathPoint> leave_bifurcation(Tracker& tracker, const Goal& goal,
                                           const Critical& point) {
  const Factors factors = tracker.linearise(
      point.state + beside_bifurcation / tracker.metric.norm(point.tangent) * point.tangent);
  if (point.multiplicity == 1 || !factors) return leave_along(tracker, goal, point, point.mode);
  std::vector<Vector> modes = softest_modes(tracker.layout, factors, point.multiplicity);
  separate_modes(tracker.layout, modes);

  // With the other modes held, a point is found only if it needs no force to hold them.
  const std::vector<Vector> before = tracker.neutral;
  for (Vector& other : normal_to_first(tracker.layout, modes))
    tracker.neutral.push_back(std::move(other));
  std::optional<PathPoint> best = leave_along(tracker, goal, point, modes[0]);
  if (best) renew_neutral_modes(tracker, *best);
  if (best && tracker.neutral.size() > before.size()) return best;
  tracker.neutral = before;

  // Separate branches lie along the axes of a symmetry, or halfway between them.
  modes.insert(modes.end(), {modes[0] + modes[1], modes[0] - modes[1], point.mode});
  for (const Vector& mode : modes) {
    if (best && best->index == point.index) break;
    std::optional<PathPoint> first = leave_along(tracker, goal, point, mode);
    if (first && (!best || first->index < best->index)) best = std::move(first);
  }
  return best;
}

void renew_neutral_modes(Tracker& tracker, PathPoint& point) {
  if (tracker.neutral.empty()) return;
  const Factors factors =
      tracker.structure.linearise({slightly_unloaded(tracker.layout, point.state), tracker.ground});
  if (!factors) return;
  const double nothing = std::max(
      weak_stiffness(tracker.layout),
      neutral_share * tracker.structure.balance(point.state).largest_force * tracker.layout.size);
  // A mode is found only once the softer ones are held.
  const std::size_t count = std::exchange(tracker.neutral, {}).size();
  while (tracker.neutral.size() < count) {
    Vector mode = softest_modes(tracker.layout, factors.without(tracker.neutral), 1)[0];
    const double stiffness = tracker.structure.stiffness_along(point.state, mode);
    if (!(std::abs(stiffness) < nothing)) break;
    tracker.neutral.push_back(std::move(mode));
  }
  const Factors held = factors.without(tracker.neutral);
  point.tangent = tracker.point_at(held, point.tangent).tangent;
  point.index = held.index();
  point.log_determinant = held.log_determinant();
}

}  // namespace equipath::detail
