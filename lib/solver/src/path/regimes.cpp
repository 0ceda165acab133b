#include "path/regimes.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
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
// Relative errors of the switches' rates. The tangent is that of Newton's last iterate but one,
// which gives the rate of a moment or a flow `force_rate_error`, and that of a strain
// `strain_rate_error`. For flows and strains the central difference adds `difference_error`.
constexpr double force_rate_error = 1e-7;
constexpr double strain_rate_error = 1e-9;
constexpr double difference_error = 1e-10;

}  // namespace

Margins::Margins(const Tracker& tracker, const PathPoint& point)
    : switches(tracker.structure.switches(point.state)) {
  if (switches.empty()) return;
  const Vector unit = point.tangent / tracker.metric.norm(point.tangent);
  const std::vector<Switch> ahead = tracker.structure.list_switches(point.state + rate_step * unit);
  const std::vector<Switch> behind =
      tracker.structure.list_switches(point.state - rate_step * unit);
  for (std::size_t i = 0; i < switches.size(); ++i)
    rates.push_back((ahead[i].value - behind[i].value) / (2 * rate_step));
  motion = tracker.motion_until(point.state);
  motion_rate = largest_motion(tracker.layout, unit);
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

double Margins::to_corner() const {
  double length = HUGE_VAL;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (rates[i] < 0 && !on_corner(i)) length = std::min(length, -switches[i].value / rates[i]);
  }
  return length;
}

bool has_one_sided(const std::vector<Switch>& switches) {
  return std::ranges::any_of(
      switches, [](const Switch& one) { return one.event.kind == EventKind::slackens; });
}

bool has_slack(const std::vector<Switch>& switches) {
  return std::any_of(switches.begin(), switches.end(),
                     [](const Switch& one) { return one.no_stiffness && !one.flow; });
}

bool has_perfect_flow(const std::vector<Switch>& switches) {
  return std::any_of(switches.begin(), switches.end(),
                     [](const Switch& one) { return one.no_stiffness && one.flow; });
}

std::vector<Switch> violated_among(std::vector<Switch> switches, double motion) {
  std::erase_if(switches, [&](const Switch& one) {
    return one.value >= -value_error * (one.scale > 0 ? 10 * one.scale : motion / 10);
  });
  return switches;
}

void RegimeChanges::cross(const std::vector<Switch>& switches) {
  const int* last = nullptr;
  for (const Switch& one : switches) {
    if (std::exchange(last, one.regime) == one.regime) continue;
    changes_.push_back({one, *one.regime});
    structure_.set_regime(one, one.beyond);
  }
}

void RegimeChanges::undo() {
  for (; !changes_.empty(); changes_.pop_back())
    structure_.set_regime(changes_.back().crossed, changes_.back().before);
}

std::vector<RegimeChanges::Change> RegimeChanges::net() const {
  std::vector<Change> left = changes_;
  std::unordered_map<const int*, std::vector<Change*>> by_law;
  for (Change& change : left) {
    std::vector<Change*>& earlier = by_law[change.crossed.regime];
    if (earlier.empty() || earlier.back()->before != change.crossed.beyond) {
      earlier.push_back(&change);
    } else {
      earlier.back()->crossed.regime = change.crossed.regime = nullptr;
      earlier.pop_back();
    }
  }
  std::erase_if(left, [](const Change& change) { return change.crossed.regime == nullptr; });
  return left;
}

std::vector<RegimeChanges::Change> RegimeChanges::take() {
  std::vector<Change> left = net();
  changes_.clear();
  return left;
}

void RegimeChanges::record(PathRecorder& recorder, double load_factor) {
  for (auto& [crossed, before] : take()) {
    crossed.event.load_factor = load_factor;
    recorder.add(crossed.event);
  }
}

bool RegimeChanges::caught() const {
  return std::ranges::any_of(changes_, [](const Change& change) {
    return change.crossed.no_stiffness && !change.crossed.flow;
  });
}

std::vector<Switch> Pivoting::choose(const std::vector<Switch>& all, std::vector<Switch> violated) {
  // Murty's rule takes exponential time at worst, and a few pivots for each law in practice. The
  // blocks seldom wander for long without a gain.
  constexpr std::size_t most_blocks = 30;
  const std::size_t most_pivots = 50 + 10 * all.size();
  std::vector<int> regimes;
  regimes.reserve(all.size());
  for (const Switch& one : all) regimes.push_back(*one.regime);
  const bool gains = violated.size() < fewest_;
  const bool is_stuck =
      tried_.contains(regimes) || tried_.size() >= (singly_ ? most_pivots : most_blocks);
  if (!gains && is_stuck && singly_) return {};
  if (gains || is_stuck) {
    singly_ = !gains;
    tried_.clear();
  }
  fewest_ = std::min(fewest_, violated.size());
  tried_.insert(std::move(regimes));
  if (singly_) violated.resize(1);
  return violated;
}

bool settle_rates(const Tracker& tracker, const Vector& state, const Heading& heading,
                  RegimeChanges& changes) {
  const Vector weak = weak_springs(tracker.layout);
  for (Pivoting pivoting;;) {
    const Factors factors = tracker.structure.linearise({state, weak}).without(tracker.neutral);
    if (!factors) return false;
    const Margins margins(tracker, tracker.point_at(factors, heading(factors.index())));
    const std::vector<Switch> leaving = margins.leaving();
    if (leaving.empty()) return true;
    const std::vector<Switch> chosen = pivoting.choose(margins.switches, leaving);
    if (chosen.empty()) return false;
    changes.cross(chosen);
  }
}

}  // namespace equipath::detail
