#include "path/look_ahead.hpp"

#include <algorithm>

#include "path/modes.hpp"

namespace equipath::detail {
namespace {

// The share of a change at which the stiffness is sampled to find its slope. All samples lie ahead
// of their state, so that a yielding material answers for the right direction.
constexpr double sample_share = 1e-3;
// An eigenvalue is level if its values at the start, middle and end of a step lie within this
// factor. A parabola through three such values has no zero between them.
constexpr double level_ratio = 4;
// The load does no work on a mode that stores less than this share of the energy of the tangent.
constexpr double idle_share = 0.01;

// Whether an extrapolated stiffness has a stability index outside the range of the step's two
// ends. It is extrapolated from each end to the other, and from the start to `foresight` steps
// ahead. That last index is excused if extrapolation from the step's end gives it too.
bool foresees_other_index(const Tracker& tracker, const PathPoint& from, const PathPoint& to,
                          const std::vector<Vector>& excluded) {
  const Arc arc(tracker.metric, from, to);
  const auto index_of = [&](const Factors& factors) {
    return factors ? factors.without(excluded).index() : -1;
  };
  const auto ahead = [&](const Vector& state, const Vector& change) {
    return index_of(extrapolate_stiffness(tracker, state, change));
  };
  const auto is_met = [&](int index) {
    return index >= std::min(from.index, to.index) && index <= std::max(from.index, to.index);
  };
  if (!is_met(index_of(extrapolate_forces(tracker, from.state, arc.slope(0))))) return true;
  if (!is_met(ahead(from.state, arc.slope(0)))) return true;
  const int beyond = ahead(from.state, foresight * arc.slope(0));
  if (!is_met(beyond) && (beyond < 0 || beyond != ahead(to.state, (foresight - 1) * arc.slope(1))))
    return true;
  return !is_met(ahead(to.state, -arc.slope(1)));
}

// The softest mode, if the load does no work on it, and its stiffness stays positive and level.
std::optional<Vector> level_mode(Tracker& tracker, const PathPoint& from, const PathPoint& to) {
  const Structure& structure = tracker.structure;
  Vector mode;
  double least = HUGE_VAL;
  double most = 0;
  const auto stays_level = [&](const PathPoint& point) {
    const Factors factors = tracker.linearise(point.state);
    if (!factors) return false;
    mode = softest_modes(tracker.layout, factors, 1)[0];
    const double stiffness = structure.stiffness_along(point.state, mode);
    least = std::min(least, stiffness);
    most = std::max(most, stiffness);
    const double along = mode.cwiseProduct(tracker.layout.unit.cwiseAbs2()).dot(point.tangent);
    return most < level_ratio * least &&
           stiffness * along * along <
               idle_share * std::abs(structure.stiffness_along(point.state, point.tangent));
  };
  if (!stays_level(to) || !stays_level(from)) return std::nullopt;
  const Arc arc(tracker.metric, from, to);
  const std::optional<PathPoint> middle = tracker.converge_across(arc.at(0.5), arc.chord());
  return middle && stays_level(*middle) ? std::optional(mode) : std::nullopt;
}

}  // namespace

Factors extrapolate_stiffness(const Tracker& tracker, const Vector& state, const Vector& change) {
  return tracker.structure
      .factorise({.state = state + sample_share * change,
                  .ground = tracker.ground,
                  .second = state + 2 * sample_share * change,
                  .weight = 1 / sample_share - 1})
      .without(tracker.neutral);
}

Factors extrapolate_forces(const Tracker& tracker, const Vector& state, const Vector& change) {
  const Vector loaded =
      with_forces_of(tracker.layout, state + sample_share * change, state + change);
  return tracker.structure.factorise({loaded, tracker.ground}).without(tracker.neutral);
}

// An extrapolation errs by the square of the step. That gives a false alarm for a mode that is far
// softer than the rest all along, such as the swing of a buckled round column about its axis, which
// only an imperfection resists. Such a mode is judged by its true stiffness instead.
bool may_hide_critical_point(Tracker& tracker, const PathPoint& from, const PathPoint& to) {
  if (tracker.layout.kinematics == Kinematics::linear && tracker.layout.hookean) return false;
  if (load_turns(from, to) && from.index == to.index) return false;  // a zero that only touches
  if (!foresees_other_index(tracker, from, to, {})) return false;
  if (passes_critical_point(from, to)) return true;
  const std::optional<Vector> mode = level_mode(tracker, from, to);
  return !mode || foresees_other_index(tracker, from, to, {*mode});
}

}  // namespace equipath::detail
