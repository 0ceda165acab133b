#include "path/stepper.hpp"

#include <algorithm>
#include <utility>

#include "path/branch_switching.hpp"
#include "path/descent.hpp"
#include "path/events.hpp"
#include "path/look_ahead.hpp"

namespace equipath::detail {
namespace {

// Factors of a step's length. The growth is not round, so that no step lands on a critical load
// because the first was a simple fraction of it.
constexpr double most_growth = 2.3;
constexpr double goal_stretch = 1.15;  // rather than stop just short of the goal
constexpr double past_corner = 2.2;    // times the way to it, which passes one that is only touched
constexpr double fading = 0.9;         // of the usual length, in each step
// The iterations after which a step is better cut back, on a smooth path and on a rough one. A step
// that took more than half of them does not grow.
constexpr int smooth_iterations = 12;
constexpr int rough_iterations = 25;

// The bend at which steps aim: well below the sharpest, and less for the sake of a smooth plot.
constexpr double usual_bend = 0.3;
constexpr double least_bend = 0.04;

// A leap covers at most this share of the way to the goal, which bounds the error of its events.
constexpr double leap_share = 0.125;

// Lengths in the metric.
constexpr double curved_length = 1e-3;  // below it, the change of the tangent is mostly round-off
constexpr double corner_length = 1e-6;  // below it, a step is not tested for smoothness
constexpr double null_length = 1e-9;    // below it, a step is the corrector's round-off
constexpr double least_length = 1e-11;

// A share of the forces so far that is their round-off.
constexpr double no_force = 1e-9;
// On a plateau the tangent keeps a trace of stiffness that the path does not have, so a step's
// cubic shows a false fold. Folds shallower than this share of the load range are ignored there.
constexpr double plateau_fold = 1e-4;

Stride objection(std::string why) { return {.objection = std::move(why)}; }

// The largest multiple of `change` that one step may take. In linear and second-order geometry a
// large motion only scales the equations, so there the bound grows with the present motion.
double longest_multiple(const Course& course, const Vector& change) {
  const bool scales = course.layout.kinematics != Kinematics::nonlinear;
  return course.structure.longest_step(course.here.state, change) *
         (scales ? std::max(1.0, largest_motion(course.layout, course.here.state)) : 1);
}

}  // namespace

Stepper::Stepper(Course& course, int min_increments)
    : course_(course),
      tracker_(course.tracker),
      metric_(course.metric),
      goal_(course.goal),
      here_(course.here),
      distance_(goal_.gap(here_.state) != 0 ? std::abs(goal_.gap(here_.state)) : HUGE_VAL),
      largest_advance_(min_increments > 1 ? distance_ / min_increments : HUGE_VAL),
      wanted_bend_(std::clamp(2.0 / std::max(min_increments, 1), least_bend, usual_bend)) {
  tracker_.corrector.max_iterations = allowed_iterations();
}

int Stepper::allowed_iterations() const {
  return course_.structure.control().max_iterations.value_or(
      tracker_.rough || tracker_.change_regimes ? rough_iterations : smooth_iterations);
}

// The first step sets the scale of the metric. Whatever increment was asked for, that step goes at
// most ten times as far as the first corner. On a smooth path in nonlinear geometry it is also
// shortened until the extrapolated stiffness predicts no critical point.
bool Stepper::start() {
  constexpr double corners_ahead = 10;
  constexpr int most_trials = 60;  // they span 40 orders of magnitude
  const Vector state = here_.state;
  const Factors factors = tracker_.linearise(state);
  const Vector response = factors.response();
  Vector change =
      std::copysign(goal_.first_increment(state, response, 1), course_.heading()) * response;
  change *= std::min(1.0, longest_multiple(course_, change));

  // On a plateau the load's change is no measure of the step, and the motion so far takes its
  // place.
  const Margins margins(tracker_, here_);
  const bool plateau = course_.on_plateau(margins);
  double reach = plateau
                     ? std::max(margins.motion, Metric::least_displacement) / margins.motion_rate
                     : HUGE_VAL;
  reach = std::min(reach, std::max(corners_ahead * margins.to_corner(), corner_length));
  if (reach < HUGE_VAL) change *= std::min(1.0, reach / metric_.norm(change));

  const auto keeps_index = [&](const Factors& ahead) {
    return ahead && ahead.negative_pivots() == factors.negative_pivots();
  };
  const bool looks_ahead =
      course_.layout.kinematics == Kinematics::nonlinear && margins.grain() == 0;
  for (int trial = 0; trial < most_trials && looks_ahead; ++trial) {
    // A member that is crushed past the length 0 would look stable again.
    const double uncrushed = std::min(foresight, 1.5 * longest_multiple(course_, change));
    if (keeps_index(extrapolate_forces(tracker_, state, uncrushed * change)) &&
        keeps_index(extrapolate_stiffness(tracker_, state, foresight * change))) {
      break;
    }
    change *= nearly_half * nearly_half;
  }
  if (!plateau) metric_.reset();
  provisional_metric_ = !plateau;
  metric_.widen(state + change);
  length_ = metric_.norm(change);
  // An earlier load step may have ended with a looser tolerance.
  std::optional<PathPoint> settled = tracker_.converge(state, {}, change);
  if (settled) here_ = std::move(*settled);
  return settled || plateau;
}

Stride Stepper::step(const Margins& margins) {
  tracker_.rough = margins.grain() > 0;
  if (tracker_.rough) length_ = std::min(length_, margins.grain());
  // The predictor is a parabola. Its curvature comes from tangents, since a difference of states
  // would multiply the round-off at the supports, which no corrector takes back.
  here_.tangent /= metric_.norm(here_.tangent);
  curvature_.resize(0);
  if (const Vector before = std::exchange(last_tangent_, {});
      before.size() > 0 && last_length_ > curved_length && !tracker_.rough)
    curvature_ = (here_.tangent - before / metric_.norm(before)) / last_length_;
  length_ = std::min({length_, longest_multiple(course_, here_.tangent),
                      largest_advance_ / std::abs(here_.tangent[goal_.coordinate])});
  usual_length_ = std::max(length_, fading * usual_length_);

  Stride stride = objection("the path turns too sharply");
  for (double growth = most_growth; length_ >= least_length; growth = 1) {
    stride = attempt(margins);
    const bool rough = tracker_.rough || !stride.events.empty();
    const int easy = (rough ? rough_iterations : smooth_iterations) / 2;
    if (stride.end && std::ssize(stride.end->residuals) > easy) growth = 1;
    stride.growth = std::clamp(stride.growth, 0.5, growth);
    if (stride.objection.empty()) break;
    ++course_.recorder.work().cutbacks;
    if (length_ < corner_length && !course_.layout.hookean) {
      if (Stride round = round_kink(); round.end) return round;
    }
    shorten();
  }
  return stride;
}

Stride Stepper::attempt(const Margins& margins) {
  const double span =
      std::min(length_, leap_share * distance_ / std::abs(here_.tangent[goal_.coordinate]));
  const bool leaps = has_met_corner_ && !course_.on_weak_springs && tracker_.neutral.empty() &&
                     Leap::pays(margins, span);
  if (leaps) length_ = span;
  // What lies beyond the first corner is thrown away, and only makes that harder to locate.
  const double useful = std::max(past_corner * margins.to_corner(), curved_length);
  double length = leaps || tracker_.rough ? length_ : std::min(length_, useful);
  const double to_goal = goal_.gap(here_.state) / here_.tangent[goal_.coordinate];
  const bool aims = goal_.crossings == 1 && to_goal > 0 && to_goal <= goal_stretch * length;
  if (aims) length = length_ = to_goal;
  const Vector change = length * here_.tangent;
  const Vector guess = here_.state + change;
  ++course_.recorder.work().iterations;
  Vector start = guess;
  if (curvature_.size() > 0) start += length * length / 2 * curvature_;
  if (aims) start += goal_.gap(start) / here_.tangent[goal_.coordinate] * here_.tangent;
  std::optional<Leap> leap;
  if (leaps) leap.emplace(tracker_, here_, margins).follow(start);
  tracker_.corrector.max_iterations = allowed_iterations();
  std::optional<PathPoint> end =
      aims             ? land(std::move(start), change, true)
      : tracker_.rough ? tracker_.converge_across(guess, change, true)
                       : tracker_.converge(std::move(start),
                                           on_plane(metric_.lowered(change), guess), change, true);
  if (!end) return objection(tracker_.corrector.failure);
  if (passes_critical_point(here_, *end)) {
    // A hanger whose load is gone has lost its stiffness, but has not buckled.
    if (aims && here_.index == 0 &&
        course_.structure.balance(end->state).largest_force <
            no_force * course_.watchdog.largest_force()) {
      return objection("the structure has no stiffness without its load");
    }
    // The factors are those of the iterate before the last, whose error can outweigh a soft mode.
    if (const Factors factors = tracker_.linearise(end->state)) {
      end->index = factors.index();
      end->tangent = tracker_.point_at(factors, change).tangent;
    }
    // On a rough path the tangent may turn by more than a right angle, and so get the wrong sign.
    // The load reverses only where the stability index changes, which gives the right sign.
    if (tracker_.rough && end->index == here_.index && load_turns(here_, *end)) end->tangent *= -1;
  }
  if (aims && metric_.largest(end->state - here_.state) < null_length)
    return {.end = std::move(end), .crossings = 1};

  const Arc arc(metric_, here_, *end);
  if (leap && leap->is_empty()) leap.reset();
  const bool strays =
      tracker_.rough
          ? arc.length() > 2 * margins.grain() || metric_.dot(arc.chord(), change) <= 0 ||
                course_.unloads_elastically(*end)
          : !leap && (arc.bend() > sharpest_bend || metric_.largest(end->state - guess) >
                                                        sharpest_bend * metric_.largest(change));
  if (strays) return objection("the path turns too sharply");
  const std::vector<double> crossings = arc.component(goal_.coordinate).crossings(goal_.value);
  if (std::ssize(crossings) >= goal_.crossings && !(aims && crossings[0] > 1 - corner_length)) {
    end = land(arc.at(crossings[goal_.crossings - 1]), arc.chord());
    if (!end) return objection(tracker_.corrector.failure);
  }
  Stride stride = leap ? end_leap(*leap, std::move(*end)) : end_at_corner(std::move(*end), margins);
  if (!stride.end) return stride;
  // Only a step that ends on the goal makes its last crossing.
  const Cubic coordinate = Arc(metric_, here_, *stride.end).component(goal_.coordinate);
  stride.crossings = static_cast<int>(coordinate.crossings(goal_.value).size());
  if (goal_.gap(stride.end->state) != 0) {
    stride.crossings = std::min(stride.crossings, goal_.crossings - 1);
  } else if (goal_.crossings == 1) {
    stride.crossings = 1;
  }
  return stride;
}

// A corner turns the tangent sharply, but only in a few unknowns. So a leap's bend is measured by
// Metric::norm, which averages, and not by the maximum norm of Arc::bend.
Stride Stepper::end_leap(Leap& leap, PathPoint end) {
  const Vector chord = end.state - here_.state;
  const Vector along = chord / metric_.norm(chord);
  const double bend =
      std::max(metric_.norm(here_.tangent - along), metric_.norm(end.tangent - along));
  const bool strays = !(bend < 2 * sharpest_bend) || longest_multiple(course_, chord) < nearly_half;
  if (strays && !tracker_.rough) return objection("the path turns too sharply");
  std::optional<std::vector<Event>> events = leap.take(end);
  if (!events) return objection("the laws change too abruptly");
  return {.end = std::move(end),
          .events = std::move(*events),
          .on_corner = true,
          .growth = tracker_.rough ? most_growth : wanted_bend_ / bend};
}

Stride Stepper::end_at_corner(PathPoint end, const Margins& margins) {
  EventSearch event = first_event(tracker_, here_, margins, std::move(end));
  if (!event.leave_at_start.empty()) return {.leaving = std::move(event.leave_at_start)};
  if (!event.end) return objection("the corner of a law cannot be located");
  return test(std::move(*event.end), event.cut_short, margins);
}

std::optional<PathPoint> Stepper::land(Vector guess, const Vector& heading, bool adapts) {
  guess[goal_.coordinate] = goal_.value;
  const Constraint on_goal = at_value(course_.layout, goal_.coordinate, goal_.value);
  std::optional<PathPoint> end = tracker_.converge(guess, on_goal, heading, adapts);
  if (!end && tracker_.rough) end = descend(tracker_, std::move(guess), on_goal, heading);
  if (end) end->state[goal_.coordinate] = goal_.value;
  return end;
}

Stride Stepper::test(PathPoint end, bool on_corner, const Margins& margins) {
  const Arc arc(metric_, here_, end);
  const bool is_critical = passes_critical_point(here_, end);
  if (on_corner && arc.length() < corner_length && !is_critical)
    return {.end = std::move(end), .on_corner = true, .growth = most_growth};
  const bool plateau = course_.on_plateau(margins);
  const bool smooth = !tracker_.rough;
  if (smooth &&
      (arc.bend() > sharpest_bend || (plateau ? arc.hides_snap(plateau_fold) : arc.hides_snap())))
    return objection("the path turns too sharply");
  if (smooth && arc.length() > corner_length && may_hide_critical_point(tracker_, here_, end))
    return objection("the stiffness changes too abruptly");
  Stride stride{.end = std::move(end),
                .on_corner = on_corner,
                .growth = smooth ? wanted_bend_ / arc.bend() : most_growth};
  // On a rough path that is already unstable, as on the way to a squash load, one mode of the mesh
  // buckles after another. Those bifurcations tell nothing new, and are not located.
  const bool stays_unstable = !smooth && here_.index > 0 && stride.end->index > 0;
  if (!is_critical || (stays_unstable && !load_turns(here_, *stride.end))) return stride;

  std::optional<Passage> passage =
      first_passage(tracker_, here_, *stride.end, smooth ? HUGE_VAL : 0);
  const auto spurious = [](const Critical& point) {
    return point.load_turns && point.kind == CriticalKind::bifurcation;
  };
  if (!passage || (!smooth && std::ranges::any_of(passage->points, spurious)))
    return objection("a critical point cannot be located; several branches may cross there");
  stride.points = std::move(passage->points);
  if (passes_critical_point(passage->beyond, *stride.end)) {
    stride.end = std::move(passage->beyond);
    stride.on_corner = false;
  }
  return stride;
}

// A law whose slope jumps without a switch puts a kink in the path, which lies within the step that
// has just failed. Along a path the determinant and the load's rate change sign together. That
// gives the direction beyond the kink, even where the path turns by more than a right angle.
Stride Stepper::round_kink() {
  constexpr double past_kink = 3;  // these three are multiples of that step
  constexpr double onwards = 12;
  constexpr double farthest = 100;
  const Factors factors = tracker_.linearise(here_.state + past_kink * length_ * here_.tangent);
  if (!factors) return {};
  PathPoint other = tracker_.point_at(factors, here_.tangent);
  if (load_turns(here_, other) != ((other.index - here_.index) % 2 != 0)) other.tangent *= -1;
  const Vector change = onwards * length_ * other.tangent;
  Stride stride{.end = tracker_.converge_across(other.state + change, change)};
  if (!stride.end || metric_.norm(stride.end->state - here_.state) > farthest * length_) return {};

  const Vector chord = stride.end->state - here_.state;
  const double gap = goal_.gap(stride.end->state);
  stride.crossings = goal_.gap(here_.state) * gap < 0 || gap == 0 ? 1 : 0;
  if (stride.crossings == goal_.crossings) {
    stride.end = land(here_.state + goal_.gap(here_.state) / chord[goal_.coordinate] * chord,
                      stride.end->tangent);
    if (!stride.end) return {};
  }
  if (load_turns(here_, *stride.end)) stride.points = {corner_limit(metric_, here_, *stride.end)};
  stride.on_corner = true;
  length_ = usual_length_;
  return stride;
}

void Stepper::take(Stride stride) {
  course_.goal.crossings -= stride.crossings;
  course_.watchdog.note_step(here_, *stride.end);
  renew_neutral_modes(tracker_, *stride.end);
  if (std::exchange(provisional_metric_, false) && !stride.on_corner) metric_.reset();
  if (!stride.on_corner) last_tangent_ = here_.tangent;
  const Vector chord = stride.end->state - here_.state;
  for (const Event& event : stride.events) course_.recorder.add(event);
  has_met_corner_ = has_met_corner_ || stride.on_corner;
  course_.move_to(std::move(*stride.end));
  last_length_ = metric_.norm(chord);
  length_ = std::max(stride.growth * last_length_,
                     stride.on_corner && stride.events.empty() ? length_ : 0);
}

void Stepper::resume(double length) {
  length_ = length;
  last_tangent_.resize(0);
  provisional_metric_ = false;
}

}  // namespace equipath::detail
