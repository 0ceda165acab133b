#include "arc.hpp"

#include <algorithm>
#include <cmath>

#include "relaxation.hpp"

namespace equipath::reference {
namespace {

Vector slope_along(const PathPoint& point, std::size_t parameter, double change) {
  return point.tangent * (change / point.tangent[parameter]);
}

PathPoint interpolated(const Arc& arc, double t) {
  // The difference of the two ends' round-off stands for the error.
  PathPoint point{arc.curve.at(t), arc.curve.slope(t), arc.end.correction - arc.start.correction};
  if (arc.start.index == arc.end.index) point.index = arc.start.index;
  return point;
}

PathPoint relaxed(const Arc& leap, double load_factor) {
  Vector start = leap.regular_end;
  start[leap.local.load_index()] = load_factor;
  const std::optional<Rest> rest = relax(leap.local, start, unbounded);
  if (!rest || rest->point.x.size() != start.size() ||
      rest->local.system().slack() != leap.local.system().slack()) {
    throw Breakdown("the path cannot be solved within a fall");
  }
  return rest->point;
}

// The one point of an arc at which an unknown, which runs one way, has a value.
PathPoint land(Arc arc, std::size_t i, double value) {
  if (arc.is_leap() && i == arc.local.load_index()) return relaxed(arc, value);
  if (arc.bridge && (arc.bridge->start.x[i] - value) * (arc.bridge->end.x[i] - value) <= 0) {
    PathPoint point = interpolated(*arc.bridge, meeting(arc.bridge->component(i), value));
    point.x[i] = value;
    return point;
  }
  for (int halvings = 0; halvings < (arc.is_leap() ? 20 : 50); ++halvings) {
    const double t = meeting(arc.component(i), value);
    Vector guess = arc.curve.at(t);
    guess[i] = value;
    try {
      PathPoint point = arc.local.correct(guess, i);
      const double off = arc.local.norm(point.x - guess);
      const double reach = arc.length();
      const double outside = (std::abs(arc.position(point.x) - 0.5) - 0.5) * reach;
      if (off <= 0.1 * reach + 1e-9 && outside <= 1e-9) return point;
    } catch (const Breakdown&) {
      // Next to an extremum of the unknown, it is a poor parameter until the arc is short.
    }
    const PathPoint middle = arc.solve_at(0.5);
    const bool before = (arc.start.x[i] - value) * (middle.x[i] - value) <= 0;
    arc = before ? arc.part(arc.start, middle) : arc.part(middle, arc.end);
  }
  throw Breakdown("the path cannot be solved at a target that it passes");
}

void add_crossings(const Arc& arc, std::size_t i, double value, int splits,
                   std::vector<PathPoint>& found) {
  // An extremum near the value may hide two crossings, so the arc is split there.
  const Cubic<double> f = arc.component(i);
  const double swing = std::abs(f.start_slope) + std::abs(f.end_slope);
  for (const double t : extrema(f)) {
    const bool apart = std::min(t, 1 - t) * arc.length() > 1e-8;
    if (splits == 0 || !apart || std::abs(f.at(t) - value) > swing) continue;
    const PathPoint turn = arc.solve_at(t);
    add_crossings(arc.part(arc.start, turn), i, value, splits - 1, found);
    add_crossings(arc.part(turn, arc.end), i, value, splits - 1, found);
    return;
  }
  const auto side = [&](double y) {
    return std::abs(y - value) <= 1e-13 * std::abs(y) ? 0 : y - value;
  };
  if (side(f.start) != 0 && side(f.end) == 0) {
    found.push_back(arc.end);
    found.back().x[i] = value;
  } else if (side(f.start) * side(f.end) < 0) {
    found.push_back(land(arc, i, value));
  }
}

}  // namespace

Arc::Arc(Parametrisation in, PathPoint from, PathPoint to, std::size_t over)
    : local(std::move(in)),
      start(std::move(from)),
      end(std::move(to)),
      parameter(over),
      curve{start.x, end.x, slope_along(start, over, end.x[over] - start.x[over]),
            slope_along(end, over, end.x[over] - start.x[over])} {}

Arc Arc::leap(const Parametrisation& in, const Vector& from, const PathPoint& to) {
  const Vector chord = to.x - from;
  const std::size_t load = in.load_index();
  PathPoint end = to;
  end.tangent = chord;
  Arc arc(in, {from, chord, Vector(from.size())}, end, chord[load] != 0 ? load : in.largest(chord));
  // Of a path that starts or ends with no load, the loaded end is the regular one.
  Extent before;
  Extent after;
  before.include_state(in.system(), from);
  after.include_state(in.system(), to.x);
  arc.regular_end = after.force < 0.1 * before.force ? from : to.x;
  return arc;
}

double Arc::position(const Vector& x) const {
  return (x[parameter] - start.x[parameter]) / (end.x[parameter] - start.x[parameter]);
}

bool Arc::on_bridge(const Vector& x) const {
  return bridge && std::abs(bridge->position(x) - 0.5) <= 0.5;
}

Cubic<double> Arc::component(std::size_t i) const {
  return {curve.start[i], curve.end[i], curve.start_slope[i], curve.end_slope[i]};
}

Arc Arc::part(const PathPoint& from, const PathPoint& to) const {
  Arc arc(local, from, to, parameter);
  arc.bridge = bridge;
  arc.regular_end = regular_end;
  arc.is_fall = is_fall;
  if (is_leap()) arc.curve = {from.x, to.x, to.x - from.x, to.x - from.x};
  return arc;
}

PathPoint Arc::solve_at(double t) const {
  if (t == 0 || t == 1) return t == 0 ? start : end;
  const Vector guess = curve.at(t);
  if (is_leap() && parameter != local.load_index()) return t < 0.5 ? start : end;
  if (is_leap()) return relaxed(*this, guess[parameter]);
  return on_bridge(guess) ? interpolated(*bridge, bridge->position(guess))
                          : local.correct(guess, parameter);
}

std::vector<PathPoint> Arc::crossings(std::size_t i, double value) const {
  std::vector<PathPoint> found;
  if (is_leap() && parameter != local.load_index()) return found;
  try {
    add_crossings(*this, i, value, is_leap() ? 0 : 3, found);
  } catch (const Breakdown&) {
    // What a structure passes as it falls is no state of equilibrium.
    if (!is_leap() || i == local.load_index()) throw;
  }
  return found;
}

}  // namespace equipath::reference
