#include "path/watchdog.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "path/modes.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

// The budget of a stage, in factorisations. A slender element that carries no forces among its
// unknowns needs about half of it to leave a bifurcation. Past a peak there is an answer already,
// and the search for a better one gets less. There is more for each increment that was asked for,
// each law that may change its regime and each freedom that may buckle.
constexpr double base_budget = 200'000;
constexpr double budget_past_peak = 10'000;
constexpr double budget_per_item = 100;

// A path runs off if its motion or its forces grow a hundredfold while it gains less than a
// millionth of its way. On a hyperbola the asymptote then lies within 1e-8 of the last state.
constexpr double runaway_growth = 100;
constexpr double least_progress = 1e-6;

constexpr double load_round_off = 1e-9;  // of the load so far
constexpr double same_point = 1e-6;      // relative; critical points are located far better

// A plateau has at most this slope in the metric, which is that of the stiffness that perfectly
// plastic laws keep in their tangents. Its steps must be long enough for that to show, and it must
// go on for a length that no elastic transition has.
constexpr double plateau_slope = 1e-8;
// With yielding fibres the load only approaches its plateau. The plateau counts as reached where
// the slope is this times the fourth power of Switch::grain, which is well below the mesh's error.
constexpr double rough_plateau = 0.1;
constexpr double plateau_step = 1e-5;
constexpr double plateau_length = 0.01;
// A law is on its way to a corner if it would get there within this length.
constexpr double corner_reach = 1e5;

}  // namespace

// Structure::longest_step is the share of the change that turns something by half a radian.
bool is_overturned(const Structure& structure, const Vector& from, const Vector& to) {
  return structure.longest_step(from, to - from) < 0.5;
}

Watchdog::Watchdog(const Tracker& tracker, const Goal& goal, PathRecorder& recorder,
                   int min_increments)
    : tracker_(tracker),
      layout_(tracker.layout),
      goal_(goal),
      recorder_(recorder),
      budget_(budget_per_item *
              (std::max(min_increments, 0) + static_cast<double>(layout_.node_freedoms))),
      peak_{recorder.last.state},
      start_(recorder.last.state[goal.coordinate]),
      best_(start_),
      motion_at_progress_(largest_motion(layout_, recorder.last.state)) {
  note(recorder.last.state);
}

void Watchdog::note(const Vector& state) {
  const Control& control = tracker_.structure.control();
  load_factor_ = factor_of(state);
  force_ = tracker_.structure.balance(state).largest_force;
  largest_force_ = std::max(largest_force_, force_);
  if ((load_factor_ - factor_of(peak_.state)) * (control.value - control.start) >= 0)
    peak_ = {state, largest_force_, recorder_.work().increments};

  const double value = state[goal_.coordinate];
  const double gain = std::copysign(1.0, goal_.value - best_) * (value - best_);
  if (gain > least_progress * std::abs(best_ - start_) || goal_.crossings < control.crossings) {
    best_ = value;
    motion_at_progress_ = largest_motion(layout_, state);
  }
}

// Meeting a critical point again, no nearer to the goal, means that the path is a closed loop.
void Watchdog::note(const Critical& point) {
  const Eigen::Vector4d fingerprint(
      factor_of(point.state),
      point.state.cwiseProduct(layout_.unit).dot(arbitrary_vector(point.state.size(), 0)),
      goal_.crossings, point.index);
  const auto same = [&](const Eigen::Vector4d& other) {
    return ((fingerprint - other).array().abs() <= same_point * fingerprint.array().abs()).all();
  };
  if (std::any_of(fingerprints_.begin(), fingerprints_.end(), same))
    throw Stop{"the path is a closed loop that does not reach the step's end"};
  fingerprints_.push_back(fingerprint);
  note(point.state);
}

void Watchdog::note_step(const PathPoint& from, const PathPoint& to) {
  const double peak = factor_of(peak_.state);
  if (!is_past_peak() || (factor_of(to.state) - peak) * (load_factor_ - peak) > 0) return;
  const Arc arc(tracker_.metric, from, to);
  const std::vector<double> regained = arc.component(layout_.factor_index()).crossings(peak);
  const bool is_smooth = arc.bend() <= sharpest_bend && !regained.empty();
  recorder_.add_fall(peak_.state, is_smooth ? arc.at(regained.back()) : to.state, peak_.increments);
}

void Watchdog::check(const PathPoint& here, const Margins& margins) {
  const std::string never = "the path does not reach the step's end ";
  const double budget = (is_past_peak() ? budget_past_peak : base_budget) + budget_ +
                        budget_per_item * static_cast<double>(margins.switches.size());
  if (static_cast<double>(tracker_.structure.factorizations) > budget)
    throw Stop{never + "within its budget of " + text(budget, 10) + " factorisations"};

  // Only an elastic structure snaps through, and second-order theory cannot describe that.
  const bool may_snap = !recorder_.has_yielded && !has_slack(margins.switches) &&
                        layout_.kinematics != Kinematics::second_order;
  if (is_past_peak() && !may_snap && is_overturned(tracker_.structure, peak_.state, here.state)) {
    throw at_peak("the structure then collapses: it turns over without regaining that load");
  }

  // The forces run off if they far exceed `usual_force`. Once the load has reversed past a peak,
  // that is the force at the peak, whose order a snap keeps. Otherwise it is the force whose
  // round-off equals the forces in the softest part of the structure.
  const Control& control = tracker_.structure.control();
  const bool reversed =
      is_past_peak() && (load_factor_ - control.start) * (control.value - control.start) < 0;
  const double usual_motion = std::max(motion_at_progress_, 1.0);
  const double usual_force = reversed ? peak_.force
                                      : usual_motion * layout_.least_stiffness / layout_.size /
                                            std::numeric_limits<double>::epsilon();
  if (largest_motion(layout_, here.state) > runaway_growth * usual_motion ||
      force_ > runaway_growth * usual_force) {
    throw at_peak(never + "before its " +
                  (force_ > runaway_growth * usual_force ? "forces" : "displacements") +
                  " grow without bound");
  }
}

// Short steps are mostly the corrector's noise, so the plateau is measured from its start.
bool Watchdog::shows_mechanism(const PathPoint& from, const PathPoint& to, const Margins& margins) {
  const std::size_t increments = recorder_.work().increments;
  const bool goes_on = std::exchange(plateau_end_, 0) == increments && increments > 0 &&
                       plateau_.switches.size() == margins.switches.size();
  if (!goes_on) plateau_ = {from.state, margins.switches};
  const Metric& metric = tracker_.metric;
  const double length = metric.norm(to.state - plateau_.start);
  const double rise = std::abs(factor_of(to.state - plateau_.start)) / metric.load_range();
  const double level = std::max(plateau_slope, rough_plateau * std::pow(margins.grain(), 4));
  if (rise > level * std::max(length, plateau_step)) return false;
  if (length < plateau_length) {
    plateau_end_ = increments + 1;
    return false;
  }
  const std::vector<Switch> after = tracker_.structure.switches(to.state);
  for (std::size_t i = 0; i < after.size(); ++i) {
    const double before = plateau_.switches[i].value;
    const double rate = (before - after[i].value) / length;
    if (rate > before / corner_reach + Margins::sure_rate * margins.rate_tolerance(i)) return false;
  }
  return true;
}

// A straight member whose fibres all flow at its squash load has no stiffness in any mode, so its
// further strains are not unique.
void Watchdog::check_squash(const PathPoint& from, const PathPoint& to) const {
  const Metric& metric = tracker_.metric;
  const Vector chord = to.state - from.state;
  if (!tracker_.rough || to.index == 0 || metric.norm(chord) < plateau_step ||
      std::abs(factor_of(chord)) > load_round_off * metric.load_range()) {
    return;
  }
  throw at_peak(goal_.seeks_load() ? "at that capacity a straight member is squashed"
                                   : "a straight member is squashed, and could go on in any shape; "
                                     "give it a bow, or some hardening");
}

bool Watchdog::is_past_peak() const {
  return goal_.seeks_load() && std::abs(load_factor_ - factor_of(peak_.state)) >
                                   load_round_off * tracker_.metric.load_range();
}

bool Watchdog::has_levelled_off() const {
  return layout_.kinematics == Kinematics::second_order &&
         largest_motion(layout_, recorder_.last.state) >
             std::sqrt(runaway_growth) * std::max(motion_at_progress_, Metric::least_displacement);
}

Stop Watchdog::at_peak(const std::string& cause) const {
  if (!goal_.seeks_load()) return {cause};
  const double peak = factor_of(peak_.state);
  return {"the load peaked at a factor of " + text(peak, 10) + ", and " + cause, peak};
}

}  // namespace equipath::detail
