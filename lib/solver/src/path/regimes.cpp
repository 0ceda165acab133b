#include "path/regimes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "path/free_motions.hpp"

namespace equipath::detail {
namespace {

// The length of the central difference that gives the rates. Its round-off is then 1e-11.
constexpr double rate_step = 1e-5;
// The error of a value, relative to its scale: that of a converged state.
constexpr double value_error = 1e-12;
// The length of path within which a law counts as on its corner.
constexpr double corner_distance = 1e-11;
// The relative errors of rates. A tangent comes from the iterate before the last, which moments
// and flows feel in full. A strain feels it less, and the round-off of the difference besides.
constexpr double force_rate_error = 1e-7;
constexpr double strain_rate_error = 1e-9;
constexpr double difference_error = 1e-10;

}  // namespace

Margins::Margins(const Tracker& tracker, const PathPoint& point)
    : switches(tracker.structure.switches(point.state)) {
  if (switches.empty()) return;
  const Vector unit = point.tangent / tracker.metric.norm(point.tangent);
  const std::vector<Switch> ahead = tracker.structure.switches(point.state + rate_step * unit);
  const std::vector<Switch> behind = tracker.structure.switches(point.state - rate_step * unit);
  for (std::size_t i = 0; i < switches.size(); ++i)
    rates.push_back((ahead[i].value - behind[i].value) / (2 * rate_step));
  const Layout& layout = tracker.structure.layout();
  motion = std::max(tracker.largest_motion_so_far, largest_motion(layout, point.state));
  motion_rate = largest_motion(layout, unit);
}

double Margins::tolerance(std::size_t i) const {
  return value_error * (switches[i].scale > 0 ? switches[i].scale : motion) +
         corner_distance * std::abs(rates[i]);
}

double Margins::rate_tolerance(std::size_t i) const {
  if (switches[i].scale > 0) return force_rate_error * switches[i].scale;
  return (switches[i].flow ? force_rate_error : strain_rate_error) * motion_rate +
         difference_error * motion;
}

std::vector<Switch> Margins::leaving() const {
  std::vector<Switch> found;
  for (std::size_t i = 0; i < switches.size(); ++i) {
    if ((switches[i].flow || on_corner(i)) && rates[i] < -rate_tolerance(i))
      found.push_back(switches[i]);
  }
  return found;
}

double Margins::grain() const {
  double largest = 0;
  for (const Switch& one : switches) largest = std::max(largest, one.grain);
  return largest;
}

bool Margins::has_slack() const {
  return std::any_of(switches.begin(), switches.end(),
                     [](const Switch& one) { return one.limp && !one.flow; });
}

bool Margins::has_perfect_flow() const {
  return std::any_of(switches.begin(), switches.end(),
                     [](const Switch& one) { return one.limp && one.flow; });
}

void RegimeChanges::cross(const std::vector<Switch>& switches) {
  const int* last = nullptr;
  for (const Switch& one : switches) {
    if (std::exchange(last, one.regime) == one.regime) continue;
    const auto earlier =
        std::find_if(changes_.rbegin(), changes_.rend(),
                     [&](const Change& change) { return change.crossed.regime == one.regime; });
    if (earlier != changes_.rend() && earlier->before == one.beyond) {
      changes_.erase(std::next(earlier).base());
    } else {
      changes_.push_back({one, *one.regime});
    }
    caught_ = caught_ || (one.limp && !one.flow);
    structure_.set_regime(one, one.beyond);
  }
}

void RegimeChanges::undo() {
  for (; !changes_.empty(); changes_.pop_back())
    structure_.set_regime(changes_.back().crossed, changes_.back().before);
  caught_ = false;
}

std::vector<Event> RegimeChanges::take() {
  std::vector<Event> events;
  events.reserve(changes_.size());
  for (const Change& change : changes_) events.push_back(change.crossed.event);
  changes_.clear();
  caught_ = false;
  return events;
}

std::vector<Switch> Pivoting::choose(const std::vector<Switch>& all, std::vector<Switch> violated) {
  if (!fewest_ || violated.size() < *fewest_) {
    fewest_ = violated.size();
    tried_.clear();
    return violated;
  }
  std::vector<int> regimes;
  regimes.reserve(all.size());
  for (const Switch& one : all) regimes.push_back(*one.regime);
  const bool is_new = tried_.insert(std::move(regimes)).second;
  // Murty's rule takes exponential time at worst, and a few pivots for each law in practice.
  const std::size_t most_pivots = 50 + 10 * all.size();
  violated.resize(is_new && tried_.size() < most_pivots ? 1 : 0);
  return violated;
}

std::optional<PathPoint> settle_rates(const Tracker& tracker, const Vector& state,
                                      const Heading& heading, RegimeChanges& changes) {
  const Vector weak = weak_springs(tracker.layout);
  for (Pivoting pivoting;;) {
    const Factors factors = tracker.structure.linearise({state, weak}).without(tracker.neutral);
    if (!factors) return std::nullopt;
    PathPoint point = tracker.point_at(factors, heading(factors.index()));
    const Margins margins(tracker, point);
    const std::vector<Switch> leaving = margins.leaving();
    if (leaving.empty()) return point;
    const std::vector<Switch> chosen = pivoting.choose(margins.switches, leaving);
    if (chosen.empty()) return std::nullopt;
    changes.cross(chosen);
  }
}

}  // namespace equipath::detail
