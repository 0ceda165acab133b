#include "path/critical.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "path/singularities.hpp"

namespace equipath::detail {
namespace {

// The lengths to which a bracket shrinks. A cubic is exact to round-off across them, and no
// equilibrium is needed nearer to a bifurcation, where the equations do not fix one. Imperfections
// below about 1e-9 go unseen.
constexpr double bifurcation_width = 1e-4;
constexpr double turn_width = 1e-3;
// The bracket of a sharp limit point shrinks further, until it bends as little as this.
constexpr double limit_bend = 3e-3;
constexpr double least_width = 1e-10;
constexpr int most_estimates = 80;  // every other one halves the bracket at least

double final_width(const Arc& arc, const PathPoint& from, const PathPoint& to) {
  const int crossings = std::abs(to.index - from.index);
  if (!load_turns(from, to) || crossings > 1) return bifurcation_width;
  if (crossings == 0) return turn_width;
  return std::clamp(limit_bend * arc.length() / arc.bend(), least_width, turn_width);
}

// The fraction of the arc at which the critical point lies, by linear interpolation: of the load's
// slope if the load turns, and otherwise of ±|det K|^(1/m), where m eigenvalues change sign.
double estimate(const Arc& arc, const PathPoint& from, const PathPoint& to) {
  if (load_turns(from, to)) {
    const Cubic load = arc.component(from.state.size() - 1);
    return load.first_slope / (load.first_slope - load.last_slope);
  }
  return 1 / (1 + std::exp((to.log_determinant - from.log_determinant) /
                           std::abs(to.index - from.index)));
}

// How far a trial lies beyond the estimate, as a share of the bracket, so that the far end moves
// too. It exceeds the estimate's error, which is of second order, and two trials so placed on
// either side of the root lie within the final width.
double overshoot(double length, double width) {
  return std::min(0.3, std::max(0.35 * width / length, 0.1 * length));
}

// By false position, and by bisection where that has not shrunk the bracket by a third.
bool shrink(Tracker& tracker, PathPoint& from, PathPoint& to, double smooth_below) {
  const auto smooth = [&](const Arc& arc) {
    return arc.length() > smooth_below || arc.bend() <= sharpest_bend;
  };
  double previous = std::numeric_limits<double>::infinity();
  for (int trial = 0; trial < most_estimates; ++trial) {
    const Arc arc(tracker.metric, from, to);
    const double goal = final_width(arc, from, to);
    if (!smooth(arc)) return false;
    if (arc.length() <= goal) return true;

    const bool trusted = arc.bend() <= sharpest_bend;
    double s = nearly_half;
    if (trusted && arc.length() < 0.7 * previous) {
      s = estimate(arc, from, to);
      s += std::copysign(overshoot(arc.length(), goal), 0.5 - s);
    }
    previous = arc.length();
    std::optional<PathPoint> inside = tracker.converge_across(
        trusted ? arc.at(s) : Vector(from.state + s * arc.chord()), arc.chord());
    if (!inside) return false;
    const bool in_first_part = passes_critical_point(from, *inside);
    if (!smooth(in_first_part ? Arc(tracker.metric, *inside, to)
                              : Arc(tracker.metric, from, *inside)))
      return false;
    (in_first_part ? to : from) = std::move(*inside);
  }
  return false;
}

Vector without_load(Vector vector) {
  vector[vector.size() - 1] = 0;
  return vector;
}

// Puts the point on the path, and takes one Newton step along it on the load's slope.
void polish_limit(Tracker& tracker, const Arc& arc, Critical& point) {
  const std::optional<PathPoint> near = tracker.converge_across(point.state, arc.chord());
  if (!near) return;
  const Vector slope =
      arc.length() * arc.length() / tracker.metric.dot(near->tangent, arc.chord()) * near->tangent;
  const Cubic load = arc.component(slope.size() - 1);
  point.mode = without_load(slope);
  point.state = near->state - factor_of(slope) / (load.last_slope - load.first_slope) * slope;
}

}  // namespace

std::optional<Passage> first_passage(Tracker& tracker, PathPoint from, PathPoint to,
                                     double smooth_below) {
  if (!shrink(tracker, from, to, smooth_below)) return std::nullopt;
  const Arc arc(tracker.metric, from, to);
  const int crossings = std::abs(to.index - from.index);
  std::vector<std::pair<double, Critical>> found;

  if (crossings > (load_turns(from, to) ? 1 : 0)) {
    const auto fraction = [&](double at) { return (at - 1) / arc.length(); };
    for (Singularity& singular : find_singularities(
             tracker.structure, [&](double at) { return tracker.linearise(arc.at(fraction(at))); },
             {1, from.index}, {1 + arc.length(), to.index}, crossings)) {
      const double s = fraction(singular.at);
      found.emplace_back(s, Critical{CriticalKind::bifurcation, arc.at(s), arc.slope(s),
                                     std::move(singular.modes[0]),
                                     static_cast<int>(singular.modes.size()), singular.index});
    }
  }
  if (load_turns(from, to)) {
    const std::vector<double> turns = arc.component(from.state.size() - 1).extremes();
    const double s = turns.empty() ? estimate(arc, from, to) : turns.front();
    // One of the eigenvalues that cross zero belongs to the turn. If none does, this is the branch
    // of a symmetric bifurcation, passing through the path that it left.
    const auto nearest =
        std::min_element(found.begin(), found.end(), [&](const auto& a, const auto& b) {
          return std::abs(a.first - s) < std::abs(b.first - s);
        });
    const int index =
        nearest == found.end() ? std::min(from.index, to.index) : nearest->second.index;
    if (nearest != found.end() && --nearest->second.multiplicity == 0) found.erase(nearest);
    Critical point{.kind = crossings > 0 ? CriticalKind::limit : CriticalKind::bifurcation,
                   .state = arc.at(s),
                   .tangent = arc.slope(s),
                   .mode = without_load(arc.slope(s)),
                   .index = index,
                   .load_turns = true};
    if (crossings == 1) polish_limit(tracker, arc, point);
    const auto later = std::find_if(found.begin(), found.end(),
                                    [&](const auto& other) { return other.first > s; });
    found.emplace(later, s, std::move(point));
  }
  Passage passage{{}, std::move(to)};
  for (auto& [s, point] : found) passage.points.push_back(std::move(point));
  return passage;
}

Critical corner_limit(const Metric& metric, const PathPoint& from, const PathPoint& to) {
  const Vector chord = to.state - from.state;
  const Vector across = from.tangent - metric.dot(from.tangent, to.tangent) /
                                           metric.dot(to.tangent, to.tangent) * to.tangent;
  const double reach = metric.dot(chord, across) / metric.dot(from.tangent, across);
  return {.kind = CriticalKind::limit,
          .state = from.state + reach * from.tangent,
          .tangent = from.tangent,
          .mode = without_load(to.tangent),
          .index = std::min(from.index, to.index),
          .load_turns = true};
}

}  // namespace equipath::detail
