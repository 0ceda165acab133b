// A bracket shrinks about the zero of each switch's Hermite cubic. Plastic flow ends where its rate
// vanishes, and an error in that place changes the flow only by its square.
#include "path/events.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace equipath::detail {
namespace {

// The search for the end of a plastic flow aims at a rate of minus this many rate tolerances.
// Below -1 of them the flow counts as ended, and below -Margins::sure_rate as overshot.
constexpr double aimed_rate = 30;
// Lengths of a bracket in the metric. It stops shrinking at `located_length`. Below `noisy_chord`
// its chord is mostly round-off, and below `noisy_flow` so is the cubic of a plastic flow.
constexpr double located_length = 1e-10;
constexpr double noisy_chord = 1e-4;
constexpr double noisy_flow = 1e-3;
constexpr int most_rounds = 50;  // enough for bisection alone

struct Measured {
  PathPoint point;
  Margins margins;
};

class Bracket {
 public:
  Bracket(Tracker& tracker, const PathPoint& from, const Margins& start, PathPoint to)
      : tracker_(tracker), start_(start), before_{from, start}, beyond_(measured(std::move(to))) {}

  EventSearch search() {
    if (!any_violated(beyond_.margins) && !find_dip()) return {std::move(beyond_.point)};
    for (int round = 0; round < most_rounds; ++round) {
      const Arc arc(tracker_.metric, before_.point, beyond_.point);
      double first = 1;
      std::size_t which = 0;
      std::vector<Switch> at_once;
      for (std::size_t i = 0; i < start_.switches.size(); ++i) {
        if (!violated(beyond_.margins, i)) continue;
        const double s = zero_of(arc, i);
        if (s == 0) at_once.push_back(start_.switches[i]);
        if (s <= first) which = i;
        first = std::min(first, s);
      }
      if (first == 0 && !moved_) return {.leave_at_start = std::move(at_once)};
      if (first == 0) return {std::move(before_.point), true};
      if (arc.length() < located_length || first == 1) return {std::move(beyond_.point), true};

      std::optional<Measured> inside = solve_at(arc, first);
      if (!inside) break;
      if (any_violated(inside->margins)) {
        beyond_ = std::move(*inside);
      } else if (reached(inside->margins, which)) {
        return {std::move(inside->point), true};
      } else {
        before_ = std::move(*inside);
        moved_ = true;
      }
    }
    return {};
  }

 private:
  Measured measured(PathPoint point) const {
    Margins margins(tracker_, point);
    return {std::move(point), std::move(margins)};
  }

  std::optional<Measured> solve_at(const Arc& arc, double s) const {
    const Vector guess =
        arc.bend() <= sharpest_bend ? arc.at(s) : Vector(before_.point.state + s * arc.chord());
    const Vector heading =
        arc.length() > noisy_chord ? arc.chord() : Vector(noisy_chord * before_.point.tangent);
    std::optional<PathPoint> point = tracker_.converge_across(guess, heading);
    return point ? std::optional(measured(std::move(*point))) : std::nullopt;
  }

  // A law that starts a little beyond its corner may stay there.
  double floor_of(const Margins& margins, std::size_t i) const {
    return std::min(start_.switches[i].value, 0.0) - margins.tolerance(i);
  }
  bool violated(const Margins& margins, std::size_t i) const {
    if (margins.switches[i].flow)
      return margins.rates[i] < -Margins::sure_rate * margins.rate_tolerance(i);
    return margins.switches[i].value < floor_of(margins, i);
  }
  bool any_violated(const Margins& margins) const {
    for (std::size_t i = 0; i < margins.switches.size(); ++i) {
      if (violated(margins, i)) return true;
    }
    return false;
  }
  static bool reached(const Margins& margins, std::size_t i) {
    return margins.switches[i].flow ? margins.rates[i] < -margins.rate_tolerance(i)
                                    : margins.on_corner(i);
  }

  Cubic cubic_of(const Arc& arc, std::size_t i) const {
    return {before_.margins.switches[i].value, before_.margins.rates[i] * arc.length(),
            beyond_.margins.switches[i].value, beyond_.margins.rates[i] * arc.length()};
  }

  // The fraction of the arc at which a violated switch leaves its regime; 0 if it is never inside.
  double zero_of(const Arc& arc, std::size_t i) const {
    const Margins& first = before_.margins;
    const Cubic cubic = cubic_of(arc, i);
    if (first.switches[i].flow) {
      if (first.rates[i] <= first.rate_tolerance(i)) return 0;
      const double aim = -aimed_rate * beyond_.margins.rate_tolerance(i);
      // Where the flow's rate equals the aim, the flow less a line of that slope has its maximum.
      const double shift = aim * arc.length();
      const std::vector<double> turns = Cubic{cubic.first, cubic.first_slope - shift,
                                              cubic.last - shift, cubic.last_slope - shift}
                                            .extremes();
      if (turns.size() == 1 && arc.length() > noisy_flow) return turns[0];
      return (first.rates[i] - aim) / (first.rates[i] - beyond_.margins.rates[i]);
    }
    bool enters = !first.on_corner(i);
    for (const double s : cubic.extremes())
      enters = enters || cubic.value(s) > Margins::corner_width * first.tolerance(i);
    if (!enters && first.rates[i] <= first.rate_tolerance(i)) return 0;
    const std::vector<double> zeros = cubic.crossings(std::min(cubic.first, 0.0));
    const auto falls = [&](double s) { return cubic.slope(s) < 0; };
    const auto zero = std::find_if(zeros.begin(), zeros.end(), falls);
    return zero == zeros.end() ? nearly_half : *zero;
  }

  // A law may leave its regime and come back within one step.
  bool find_dip() {
    const Arc arc(tracker_.metric, before_.point, beyond_.point);
    double first = 1;
    for (std::size_t i = 0; i < start_.switches.size(); ++i) {
      if (start_.switches[i].flow) continue;
      const Cubic cubic = cubic_of(arc, i);
      const double depth = floor_of(start_, i) -
                           beyond_.margins.rate_tolerance(i) * Margins::corner_width * arc.length();
      for (const double s : cubic.extremes()) {
        if (cubic.value(s) < depth) first = std::min(first, s);
      }
    }
    std::optional<Measured> inside = first < 1 ? solve_at(arc, first) : std::nullopt;
    if (!inside || !any_violated(inside->margins)) return false;
    beyond_ = std::move(*inside);
    return true;
  }

  Tracker& tracker_;
  const Margins& start_;
  Measured before_;
  Measured beyond_;
  bool moved_ = false;  // `before_` is no longer the step's start
};

}  // namespace

EventSearch first_event(Tracker& tracker, const PathPoint& from, const Margins& start,
                        PathPoint to) {
  if (start.switches.empty()) return {std::move(to)};
  return Bracket(tracker, from, start, std::move(to)).search();
}

}  // namespace equipath::detail
