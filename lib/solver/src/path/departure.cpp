#include "path/departure.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "path/branch_switching.hpp"
#include "path/modes.hpp"
#include "path/relaxation.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

constexpr auto collapses = "at that capacity the structure collapses as a plastic mechanism";
constexpr auto no_way_on = "the laws that are on a corner find no way on";

// Each attempt at a corner may force one more law across it, and all but the first two shorten the
// step that tests the result. This many take it from 1 to round-off.
constexpr int most_attempts = 40;
// A free motion tightens a slack member if it strains it by more than this share of itself.
constexpr double tightening_share = 1e-5;
// Relative to the motion so far: how near the path must come to a fork to be back at it.
constexpr double same_fork = 1e-6;
// A share of the least stiffness times the motion. Smaller forces are the corrector's round-off.
constexpr double idle_force = 1e-9;
// If a stage starts on a bifurcation, its path starts earlier by this share of its load scale.
// From there round-off does not hide the bifurcation. See Departure::step_back.
constexpr double lead_in = 0.1;

bool stress_stiffens(const Layout& layout) {
  return layout.kinematics != Kinematics::linear || layout.cables;
}

// Whether this is the unloaded state, and a cable is too short for it.
bool has_misfit(Structure& structure, const Vector& state) {
  return structure.layout().cables && state.isZero(0) &&
         !structure.balance(state).residual.isZero(0);
}

// Whether the growing load does work on any of these modes.
bool load_drives(Structure& structure, const Vector& state, const std::vector<Vector>& modes) {
  if (modes.empty()) return false;
  const Layout& layout = structure.layout();
  Vector loaded = state;
  loaded[layout.factor_index()] += load_scale(structure, state);
  const Balance before = structure.balance(state);
  const Balance after = structure.balance(loaded);
  return !after.failure.empty() || std::any_of(modes.begin(), modes.end(), [&](const Vector& mode) {
    return std::abs((after.residual - before.residual).dot(mode)) > weak_stiffness(layout);
  });
}

// Whether a stable state is unstable without the one-sided parts that are engaged but carry
// nothing.
bool leans_on_idle_parts(const Tracker& tracker, const PathPoint& here) {
  if (here.index > 0 || !stress_stiffens(tracker.layout)) return false;
  const Margins margins(tracker, here);
  std::vector<Switch> idle;
  for (std::size_t i = 0; i < margins.switches.size(); ++i) {
    if (margins.switches[i].event.kind == EventKind::slackens && margins.on_corner(i))
      idle.push_back(margins.switches[i]);
  }
  if (idle.empty()) return false;
  RegimeChanges changes(tracker.structure);
  changes.cross(idle);
  const Factors factors = tracker.structure.factorise({here.state, weak_springs(tracker.layout)});
  changes.undo();
  return factors && factors.index() > 0;
}

}  // namespace

Departure::Departure(Course& course, Stepper& stepper)
    : course_(course),
      stepper_(stepper),
      structure_(course.structure),
      layout_(course.layout),
      tracker_(course.tracker),
      goal_(course.goal),
      here_(course.here),
      changes_(structure_),
      may_switch_(structure_.control().branch == Branch::switch_at_first),
      earlier_forks_(course.recorder.forks.size()) {}

void Departure::begin() {
  const Vector state = here_.state;
  if (!load_drives(structure_, state, course_.recorder.neutral))
    tracker_.neutral = course_.recorder.neutral;
  const std::vector<Switch> switches = structure_.switches(state);
  const double gap =
      goal_.is_load() && goal_.gap(state) != 0 ? std::abs(goal_.gap(state)) : HUGE_VAL;
  course_.metric.widen_load(switches.empty() ? 1 : std::min(gap, load_scale(structure_, state)));

  // A later load step may start on a critical point, and its load has then no range of its own.
  const double reach =
      gap < HUGE_VAL && !state.isZero(0) ? std::min(gap, load_scale(structure_, state)) : 0;
  course_.metric.keep_load(small_load * reach);

  const double direction = choose_direction();
  if (switches.empty() && reach > 0) step_back(direction * lead_in * reach);
  if (!go_on(direction)) {
    const auto flows = [](const Switch& one) { return one.flow; };
    if (free_) stop_as_mechanism(false);
    if (std::any_of(switches.begin(), switches.end(), flows) && goal_.seeks_load())
      stop_as_mechanism(true);
    throw Stop{switches.empty() ? tracker_.linearise(state).failure() : no_way_on};
  }
  if (!course_.has_moved && !stepper_.start() &&
      !(layout_.sagging && fall(state, course_.heading(), Landing::any))) {
    throw Stop{"its first state is not in equilibrium: " + tracker_.corrector.failure};
  }
  has_begun_ = true;
}

// A motion that is free at the start, and stiff under a little less load, is the mode of a
// bifurcation. The path then starts before that, and meets it like any other.
void Departure::step_back(double load) {
  const FreeMotions free = find_free_motions(structure_, here_.state, tracker_.neutral);
  if (!free || free.driven) return;
  const Vector change = load * structure_.linearise({here_.state, free.ground}).response();
  std::optional<PathPoint> before = tracker_.converge(here_.state - change, {}, change);
  if (!before || before->index > 0 ||
      largest_motion(layout_, before->state - here_.state) > nearby_motion ||
      find_free_motions(structure_, before->state, tracker_.neutral))
    return;
  here_ = std::move(*before);
  course_.leads_in = true;
  course_.metric.keep_load(std::abs(load));
}

bool Departure::holds_stiff_motion() const {
  return free_ && !free_.driven && stress_stiffens(layout_) &&
         find_free_motions(structure_, here_.state, tracker_.neutral).freedoms.size() <
             free_.freedoms.size();
}

void Departure::finish() const {
  if (free_ && !free_.driven && !holds_stiff_motion())
    course_.recorder.warn(free_motion_warning(structure_, free_));
  if (leans_on_idle_parts(tracker_, here_)) {
    course_.recorder.warn(
        "the state is stable only by one-sided members or springs that carry nothing, so it may "
        "buckle away from them; give it an imperfection");
  }
  if (may_switch_ && structure_.control().ends_step)
    course_.recorder.warn("the step met no bifurcation at which to switch");
}

// Settles the regimes, and holds the motions that are then free. Returns the way on.
std::optional<PathPoint> Departure::solve_rates(const Heading& heading) {
  const Vector& state = here_.state;
  bool may_be_free = !course_.has_moved || free_;
  if (!structure_.switches(state).empty()) {
    if (!settle_rates(tracker_, state, heading, changes_)) return std::nullopt;
    may_be_free = may_be_free || has_slack(structure_.switches(state));
  }
  if (may_be_free) free_ = find_free_motions(structure_, state, tracker_.neutral);
  const auto way_on = [&](Vector ground) -> std::optional<PathPoint> {
    tracker_.ground = std::move(ground);
    const Factors factors = tracker_.linearise(state);
    if (!factors) return std::nullopt;
    PathPoint point = tracker_.point_at(factors, heading(factors.index()));
    point.state = state;
    return point;
  };
  std::optional<PathPoint> way = way_on(free_.ground);
  course_.on_weak_springs =
      way && free_ && (free_.driven || !Margins(tracker_, *way).leaving().empty());
  return course_.on_weak_springs ? way_on(weak_springs(layout_)) : way;
}

// Undoes the changes of regime at this point, and solves the rate problem anew. After a plastic
// peak that has several solutions. The search finds the stable one, if there is any, when it
// starts `from_elastic`, with every flowing hinge and bar unloading.
std::optional<PathPoint> Departure::solve_rates(double direction, bool from_elastic) {
  changes_.undo();
  if (from_elastic) {
    std::vector<Switch> flows = structure_.switches(here_.state);
    std::erase_if(flows, [](const Switch& one) { return !one.flow || one.grain > 0; });
    if (flows.empty()) return std::nullopt;
    changes_.cross(flows);
  }
  return solve_rates([&](int) { return direction; });
}

// The sign of the load factor's rate at the start. Of the solutions of the rate problem, a stage to
// a load takes the stable one, and a stage to a displacement takes one that heads there. The laws
// are left in its regimes.
double Departure::choose_direction() {
  const Vector& state = here_.state;
  double direction = structure_.control().first_increment.value_or(1) < 0 ? -1 : 1;
  if (goal_.seeks_load() && goal_.gap(state) < 0) direction = -1;
  const auto wanted_with = [&](const Vector& change) {
    return std::copysign(1.0, goal_.first_increment(state, change / factor_of(change), 1));
  };
  if (goal_.is_load()) {
    const std::optional<PathPoint> way =
        here_.index > 0 ? solve_rates(direction, true) : std::nullopt;
    if (!way || way->index > 0) changes_.undo();
    return direction;
  }
  if (layout_.sagging && here_.index == 0) {
    // A cable that hangs has no linear response: either sign of its load makes it pull.
    const double change = small_load * load_scale(structure_, state);
    course_.metric.widen_load(change);
    const std::optional<Rest> rest = relax(tracker_, state, change, changes_);
    changes_.undo();
    if (rest) return wanted_with(rest->point.state - state);
  }
  double fallback = direction;
  for (const double sign : {direction, -direction}) {
    for (const bool from_elastic : {true, false}) {
      if (from_elastic && here_.index == 0) continue;
      const std::optional<PathPoint> way = solve_rates(sign, from_elastic);
      if (!way) continue;
      if (wanted_with(way->tangent) == sign) return sign;
      if (sign == direction) fallback = -direction;
    }
  }
  changes_.undo();
  return fallback;
}

// With the load factor moving in `direction`: along the tangent, or else by a fall.
bool Departure::go_on(double direction) {
  // A hanging cable has no stiffness until its load acts, so the freedoms that it holds are free
  // at first. A cable that is too short pulls its ends together, and may then have none either. In
  // both cases the path starts by relaxation, and not along a tangent.
  const bool unloaded = here_.state.isZero(0);
  if (unloaded && (layout_.sagging || has_misfit(structure_, here_.state)) &&
      fall(here_.state, direction, Landing::any))
    return true;
  const Heading onwards = [&](int) { return direction; };
  std::optional<PathPoint> way = solve_rates(onwards);
  const std::vector<Switch> switches =
      way ? structure_.switches(here_.state) : std::vector<Switch>();

  // Two cases call for a fall. `is_loose`: the stresses of the least load may make a free motion
  // stiff or unstable. `topples`: the way on is unstable while members are slack, or the rate
  // problem has no solution on the way to a load.
  const bool is_loose = free_ && stress_stiffens(layout_) && !has_perfect_flow(switches);
  const bool topples =
      way ? way->index > 0 && has_slack(switches) : stress_stiffens(layout_) && goal_.is_load();
  const bool must_carry = goal_.is_load() || unloaded;
  if (here_.index == 0 && (is_loose || topples)) {
    if (!way) changes_.undo();
    if (fall(here_.state, direction, is_loose || layout_.sagging ? Landing::any : Landing::caught))
      return true;
    if (!way || (is_loose && must_carry)) return false;
    way = solve_rates(onwards);
  }
  if (!way || (has_begun_ && course_.unloads_elastically(*way))) return false;
  if (free_.driven && must_carry) {
    // Only a slack member that the motion tightens can end it.
    const Margins margins(tracker_, *way);
    bool tightens = false;
    for (std::size_t i = 0; i < margins.rates.size(); ++i) {
      tightens = tightens || (margins.switches[i].no_stiffness &&
                              margins.rates[i] < -tightening_share * margins.motion_rate);
    }
    if (!tightens) stop_as_mechanism(has_perfect_flow(margins.switches));
  }
  turn_to(std::move(*way));
  return true;
}

void Departure::pass_corner(const std::vector<Switch>& leaving) {
  attempts_ = has_settled() ? attempts_ + 1 : 1;
  settled_at_ = increments();
  if (attempts_ > most_attempts) {
    if (recover()) return;
    throw Stop{no_way_on};
  }
  if (attempts_ > 2) stepper_.shorten();
  const std::vector<Switch> before = structure_.switches(here_.state);
  const bool flowed = has_perfect_flow(before);
  changes_.cross(leaving);
  if (go_on(course_.heading())) return;

  // The load turns. Along a path the determinant and the load's rate change sign together.
  changes_.undo();
  changes_.cross(leaving);
  const double orientation = here_.index % 2 == 0 ? course_.heading() : -course_.heading();
  std::optional<PathPoint> way =
      solve_rates([&](int index) { return index % 2 == 0 ? orientation : -orientation; });
  if (way && !(free_ && goal_.is_load())) return turn_to(std::move(*way));

  // On a falling branch a new mechanism can take over while the old one unloads. Pivoting does not
  // find that solution, since the old mechanism solves the rate problem too. So each flowing hinge
  // in turn is made to unload before the search.
  for (const Switch& one : before) {
    if (here_.index == 0 || !one.flow || one.grain > 0) continue;
    changes_.undo();
    changes_.cross(leaving);
    changes_.cross({one});
    if (go_on(course_.heading())) return;
  }
  if (free_ || (flowed && goal_.is_load())) stop_as_mechanism(flowed);
  throw Stop{no_way_on};
}

// A corner is a critical point if the load turns there, or the stability index changes.
void Departure::turn_to(PathPoint way) {
  record_events();
  if (attempts_ == 1 && passes_critical_point(here_, way)) {
    const bool turns = load_turns(here_, way);
    Critical point{
        .kind = turns ? CriticalKind::limit : CriticalKind::bifurcation,
        .state = here_.state,
        .tangent = here_.tangent,
        .mode = turns ? way.tangent : softest_mode(layout_, tracker_.linearise(here_.state)),
        .multiplicity = std::max(std::abs(way.index - here_.index), 1),
        .index = std::min(here_.index, way.index),
        .load_turns = turns};
    point.mode[layout_.factor_index()] = 0;
    course_.pass(point);
    if (turns && goal_.seeks_load() && course_.nears_goal() &&
        has_perfect_flow(structure_.switches(way.state))) {
      throw course_.watchdog.at_peak(collapses);
    }
  }
  here_ = std::move(way);
}

void Departure::stop_as_mechanism(bool is_plastic) {
  if (has_begun_) record_events();
  if (!free_ || is_plastic) throw course_.watchdog.at_peak(collapses);
  if (course_.recorder.last.state.isZero(0)) throw mechanism_error(structure_, free_);
  const std::string nothing = "a mechanism: nothing resists " + structure_.describe(free_.named());
  if (has_begun_) throw course_.watchdog.at_peak("the structure is then " + nothing);
  throw Stop{(structure_.control().releases ? "its release leaves " : "the structure is then ") +
             nothing};
}

// Changes the load factor by a small share in `direction`, and lets the structure come to rest.
// Several shares are tried, until one leads to an acceptable state of rest.
bool Departure::fall(const Vector& from, double direction, Landing landing) {
  double reach = load_scale(structure_, from);
  if (course_.has_moved) reach = std::max(reach, course_.metric.load_range());
  if (goal_.is_load() && direction * goal_.gap(from) > 0)
    reach = std::min(reach, std::abs(goal_.gap(from)));
  // A smaller share may be needed to stay before a limit point or the goal. A load that strains by
  // little more than round-off needs a larger one to show its stiffness.
  std::vector<double> shares{small_load, 1e-3 * small_load};
  if (!goal_.is_load() || from.isZero(0) || drives_neutral())
    shares.push_back((goal_.is_load() ? 1e3 : 1e-6) * small_load);
  return std::any_of(shares.begin(), shares.end(), [&](double share) {
    return come_to_rest(from, direction * share * reach, landing);
  });
}

bool Departure::come_to_rest(const Vector& from, double change, Landing landing) {
  if (!course_.has_moved) course_.metric.reset();
  course_.metric.widen_load(std::abs(change));
  const bool arrives = goal_.is_load() && change == goal_.gap(from);
  const bool is_loaded = structure_.balance(from).largest_force * layout_.size >
                         std::max(idle_force * layout_.least_stiffness, layout_.stiffness_noise) *
                             tracker_.motion_until(from);
  const std::vector<Switch> switches = structure_.switches(from);
  const bool flows = has_perfect_flow(switches);
  const bool can_slacken = layout_.sagging || has_one_sided(switches);
  // A structure that yields as it falls has collapsed, unless it is caught at once.
  std::optional<Rest> rest =
      relax(tracker_, from, change, changes_, {flows ? nearby_motion : farthest_motion, arrives});
  const auto reject = [&] {
    changes_.undo();
    return false;
  };
  if (!rest || (!arrives && goal_.gap(rest->point.state) * goal_.gap(from) < 0)) return reject();

  // It may rest where a slack member has caught it, or nearby, or where it has swung to hang.
  const double motion = largest_motion(layout_, rest->point.state - from);
  const bool nearby = motion < nearby_motion;
  const bool caught = changes_.caught();
  // `hangs`: the structure has swung far into line with its load, as a hanger does, which is no
  // fall. A buckled round column swings to a side load likewise, through equivalent states.

  const bool hangs = !nearby && !rest->toppled &&
                     ((layout_.sagging && !is_loaded) || has_misfit(structure_, from) ||
                      drives_neutral() || (free_ && load_stiffens(structure_, from, change)));
  if (!caught) {
    const bool swings = hangs || (free_ && can_slacken);
    if (landing == Landing::caught || !(nearby || swings)) return reject();
    if (rest->toppled && (!nearby || from.isZero(0))) return reject();
  }
  if (is_loaded && !nearby && !hangs && is_overturned(structure_, from, rest->point.state))
    return reject();

  record_events();
  // A short move is a fall only if the structure was loaded, a slack member caught it, and it
  // moved more than the small added load explains. A long move is a fall unless it `hangs`.
  const bool falls =
      nearby ? is_loaded && caught && motion > small_load * tracker_.largest_motion_so_far : !hangs;
  if (falls) course_.recorder.add_fall(from, rest->point.state, increments());
  if (arrives) {
    rest->point.state[goal_.coordinate] = goal_.value;
    --goal_.crossings;
  }
  free_ = std::move(rest->free);
  tracker_.ground = free_.ground;
  tracker_.neutral.clear();
  course_.on_weak_springs = false;
  // At first the metric is that of this move. Later the steps go on as they were.
  stepper_.resume(course_.has_moved ? std::max(stepper_.usual_length(), 10 * small_load) : 0.5);
  course_.move_to(std::move(rest->point));
  return true;
}

bool Departure::arrive() {
  const double gap = goal_.gap(here_.state);
  return here_.index == 0 && goal_.is_load() && gap * course_.heading() > 0 &&
         std::abs(gap) < small_load * course_.metric.load_range() &&
         come_to_rest(Vector(here_.state), gap, Landing::any);
}

// A load may have begun to drive a free motion, or a law with corners may have no path to go on by.
bool Departure::recover() {
  if (here_.index > 0) return false;
  if (arrive()) return true;
  return (free_ || layout_.sagging || !structure_.switches(here_.state).empty()) &&
         fall(Vector(here_.state), course_.heading(), Landing::any);
}

// Whether a slack member would catch the mode, one way or the other, within a small motion.
bool Departure::can_be_caught(const Critical& point) const {
  const Margins margins(tracker_, {point.state, point.mode});
  for (std::size_t i = 0; i < margins.rates.size(); ++i) {
    const Switch& one = margins.switches[i];
    if (one.no_stiffness && !one.flow &&
        one.value * margins.motion_rate < 2 * nearby_motion * std::abs(margins.rates[i]))
      return true;
  }
  return false;
}

bool Departure::leaves_at(const Critical& point, const Margins& margins) {
  std::vector<Vector>& forks = course_.recorder.forks;
  const Vector place = point.state.cwiseProduct(layout_.unit);
  const bool branches = point.kind == CriticalKind::bifurcation;
  if (branches && !point.load_turns && std::exchange(may_switch_, false)) {
    switch_branch(point);
    forks.push_back(place);
    return true;
  }
  const bool returns =
      branches && earlier_forks_ > 0 && forks.size() == earlier_forks_ &&
      (place - forks.back()).cwiseAbs().maxCoeff() < same_fork * tracker_.largest_motion_so_far;
  if (returns) {
    forks.pop_back();
    --earlier_forks_;
  }
  const bool nears_goal = structure_.control().crossings == 1 && course_.nears_goal();
  if (nears_goal && goal_.is_load() && point.load_turns && !branches &&
      has_perfect_flow(margins.switches)) {
    course_.move_to({point.state, point.tangent, point.index});
    throw course_.watchdog.at_peak(collapses);
  }
  // A stable branch whose load turns at a bifurcation has come back to the path that it left. It
  // rejoins that, unless it can go on towards the goal.
  const bool rejoins = branches && (point.load_turns ? !goal_.responds_to(point.tangent) : returns);
  if (nears_goal && here_.index == 0 && (rejoins || (goal_.is_load() && can_be_caught(point))) &&
      fall(point.state, course_.heading(), branches ? Landing::any : Landing::caught)) {
    may_switch_ = may_switch_ && !rejoins;
    return true;
  }
  if (!returns || point.load_turns) return false;
  switch_branch(point);
  return true;
}

void Departure::switch_branch(const Critical& point) {
  course_.metric.widen(point.state);

  std::optional<PathPoint> first = leave_bifurcation(tracker_, goal_, point);
  if (!first) {
    throw Stop{"no other branch was found at the bifurcation at load factor " +
               text(factor_of(point.state))};
  }
  const Vector chord = first->state - point.state;
  course_.move_to(std::move(*first));
  stepper_.resume(course_.metric.norm(chord));
  if (point.multiplicity == 1) return;
  Index most = 0;
  const double moved =
      chord.cwiseProduct(layout_.unit).head(layout_.node_freedoms).cwiseAbs().maxCoeff(&most);
  const bool shows = moved > nearby_motion * largest_motion(layout_, chord);
  course_.recorder.warn(
      "the bifurcation is multiple, and this is one of several branches" +
      (shows ? ", that on which " + structure_.describe(most) + " moves most" : "") +
      "; an imperfection chooses among them");
}

}  // namespace equipath::detail
