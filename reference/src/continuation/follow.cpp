#include "follow.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "branching.hpp"
#include "numerics/deadline.hpp"
#include "relaxation.hpp"
#include "tracer.hpp"

namespace equipath::reference {
namespace {

// Ends an increment at one of its points.
void cut_short(ContinuationStep& increment, const PathPoint& end) {
  const Arc& arc = increment.arc;
  std::erase_if(increment.critical,
                [&](const Critical& point) { return arc.position(point.x) > arc.position(end.x); });
  increment.arc = arc.part(arc.start, end);
  if (!arc.is_leap()) increment.onward = arc.curve.end_slope;
  increment.next_length = first_increment_length;
}

PathPoint point_of(const Critical& point) { return {point.x, point.tangent, point.error}; }

Extent extent_of(const System& system, const Vector& x) {
  Extent extent;
  extent.include_state(system, x);
  return extent;
}

// The first place at which an arc leaves its stage, and in which direction of the load factor.
std::optional<std::pair<PathPoint, double>> end_of_stage(const Arc& arc) {
  const System& system = arc.local.system();
  std::optional<std::pair<PathPoint, double>> first;
  for (const auto& [bound, direction] : {std::pair{system.from, -1.0}, {system.to, 1.0}}) {
    if (std::isinf(bound)) continue;
    const std::vector<PathPoint> met = arc.crossings(system.load_index(), bound);
    if (met.empty() || (first && arc.position(met[0].x) > arc.position(first->first.x))) continue;
    first = {met[0], direction};
  }
  return first;
}

}  // namespace

Tracer::Tracer(const SystemPtr& unloaded)
    : system_(unloaded), here_{Vector(unloaded->units.size())} {}

// A cable that is shorter than its chord pulls before any load acts.
void Tracer::take_up_prestress() {
  if (system_->force_beside_unknowns(here_.x) == 0) return;
  const std::optional<Rest> rest = relax(local(), here_.x, unbounded);
  if (!rest) throw Breakdown("the cables that are shorter than their chords find no equilibrium");
  move_to({rest->local, rest->point});
}

void Tracer::trace(const Goal& goal, std::vector<StepPath>& steps) {
  increments_ = &steps.emplace_back(StepPath{system_, here_.x}).increments;
  if (done_.empty()) take_up_prestress();
  steps.back().system = system_;
  steps.back().start = here_.x;
  goal_ = goal;
  crossings_left_ = goal.crossing;
  switching_ = goal.switches;
  here_.x[system_->load_index()] = 0;
  extent_.load = 0;
  work_ = 0;
  best_ = {0, extent_.force, 0};
  begin();
  while (crossings_left_ > 0) {
    check_progress();
    refine();
    if (!try_to_arrive()) advance();
  }
  done_.push_back({load_factor(),
                   {&here_.x[0], &here_.x[system_->nodal]},
                   system_->evaluate(here_.x, false).reactions});
}

std::optional<double> Tracer::peak() const {
  const double lost = (best_.load_factor - load_factor()) * goal_.value;
  if (goal_.coordinate || goal_.crossing > 1 || !(lost > 0 || levels_off_)) return std::nullopt;
  return best_.load_factor;
}

double Tracer::load_left(double direction) const {
  const double to_goal = goal_.coordinate ? 0 : direction * (goal_.value - load_factor());
  const double in_stage = std::abs((direction > 0 ? system_->to : system_->from) - load_factor());
  return to_goal > 0 ? std::min(to_goal, in_stage) : in_stage;
}

// Whether the motion u grows without bound under a load that levels off short of the goal. That
// goes as a - b/u, whose limit is the load plus u times its slope.
bool Tracer::runs_away() {
  const double moved = system_->motion(here_.x);
  if (goal_.coordinate || moved < 1e3) return false;
  const double slope = here_.tangent[system_->load_index()] / system_->motion(here_.tangent);
  const double limit = load_factor() + moved * slope;
  const double before = std::exchange(limit_, limit);
  if (!(std::abs(limit - before) < 1e-11 * std::abs(limit) + 1e-14 * extent_.load) ||
      increments_->back().arc.length() < 0.01 || std::abs(moved * slope) >= load_left(heading())) {
    return false;
  }
  if ((limit - best_.load_factor) * goal_.value > 0) best_.load_factor = limit;
  levels_off_ = true;
  const auto is_level = [&](const Arc& arc) {
    return std::abs(arc.start.x[arc.local.load_index()] - limit) < 1e-12 * extent_.load;
  };
  while (increments_->size() > 1 && is_level(increments_->back().arc)) increments_->pop_back();
  return true;
}

// A collapse ends the path at its peak.
void Tracer::check_collapse() {
  const std::vector<bool> slack = system_->slack();
  if (!peak() || best_.increments == 0 || std::ranges::find(slack, true) == slack.end() ||
      system_->turn_between(best_.point.x, here_.x) < turn_of_collapse) {
    return;
  }
  while (increments_->size() > best_.increments) increments_->pop_back();
  ContinuationStep& last = increments_->back();
  if (last.arc.position(best_.point.x) < 1) cut_short(last, best_.point);
  throw Breakdown("the structure collapses");
}

// A path may never get to its goal, as when a moment coils a frame in ever more loops. Its
// increments grow dearer as it goes, so it is their work that is bounded.
void Tracer::check_progress() {
  const std::size_t unknowns = system_->units.size();
  work_ += 50 + unknowns;
  const auto give_up = [] { throw Breakdown("the path does not come to the end of the step"); };
  if (work_ > 150'000 + 1000 * unknowns || extent_.load > 1e100) give_up();
  if (increments_->empty()) return;

  check_collapse();
  // In a snap, the forces stay of the order that they had at the peak.
  const bool reversed = load_factor() * goal_.value < 0;
  if (peak() && (work_ - best_.work > 30'000 + 300 * unknowns ||
                 (reversed && extent_.force > 100 * best_.force))) {
    give_up();
  }
  if (runs_away()) give_up();
  // Members that cannot stretch can carry a load without moving, and then any multiple of it.
  if (system_->constrained && goal_.coordinate && !switching_ && increments_->size() >= 8 &&
      std::isinf(system_->to) && system_->motion(local().unit(here_.tangent)) < 1e-11) {
    throw Breakdown("nothing moves under these loads if the rods cannot stretch");
  }
}

void Tracer::refine() {
  const SystemPtr refined = system_->refined_for(here_.x);
  if (!refined) return;
  const Vector ahead = here_.x + 1e-6 * local().unit(here_.tangent);
  const SystemPtr old = std::exchange(system_, refined);
  const Vector x = system_->adopt(*old, here_.x);
  const Vector onward = system_->adopt(*old, ahead) - x;
  const std::size_t k = local().largest(onward);
  here_.x = x;
  here_ = local().correct(x, k);
  here_.tangent *= onward[k];
}

void Tracer::advance() {
  const bool continues = !increments_->empty() && restarts_ == 0;
  take(next_increment(local(), here_, continues ? &increments_->back() : nullptr));
}

// Whether a path that left its branch in an earlier stage is back where it did. One that came onto
// a stable side branch by other loads, or began on one as a slack tensegrity does, knows the place
// by the turn of its load factor.
bool Tracer::returns_at(const Critical& point, const Arc& arc) const {
  if (point.kind != CriticalKind::bifurcation) return false;
  if (point.load_turns && !goal_.coordinate && arc.start.index.value_or(0) == 0) return true;
  if (forks_.empty() || forks_.back().stage == stage_) return false;
  const Fork& fork = forks_.back();
  const Extent now = extent_of(*system_, point.x);
  Vector apart(point.x.size());
  apart[std::slice(0, system_->nodal, 1)] =
      Vector(point.x[std::slice(0, system_->nodal, 1)]) - fork.nodal;
  return local().norm(apart) < 1e-6 &&
         std::abs(now.force - fork.extent.force) < 0.1 * fork.extent.force;
}

void Tracer::record(ContinuationStep increment) {
  here_ = increment.arc.end;
  here_.tangent = increment.onward;
  extent_.include_state(*system_, here_.x);
  restarts_ = 0;
  const std::size_t load = system_->load_index();
  const auto consider = [&](const PathPoint& point) {
    if (!((point.x[load] - best_.load_factor) * goal_.value > 0)) return;
    best_ = {point.x[load], extent_.force, work_, point, increments_->size() + 1};
  };
  for (const Critical& point : increment.critical) consider(point_of(point));
  consider(here_);
  increments_->push_back(std::move(increment));
}

// Adds an increment to the path, up to the first place where the step or the stage ends, the path
// is to leave its branch or a law has a corner, and goes on from there.
void Tracer::take(ContinuationStep increment) {
  const Arc whole = increment.arc;
  const Arc& arc = increment.arc;
  const std::size_t load = system_->load_index();
  const double direction = whole.curve.start_slope[load] < 0 ? -1 : 1;
  std::function<void()> then;
  const auto stop_at = [&](const PathPoint& point, std::function<void()> action) {
    cut_short(increment, point);
    then = std::move(action);
  };

  if (const auto end = end_of_stage(whole)) {
    stop_at(end->first, [this, onward = end->second] { enter(start_stage(onward)); });
  }
  const std::vector<PathPoint> met = whole.crossings(goal_.unknown(*system_), goal_.value);
  const auto is_reached = [&](const PathPoint& point) {
    return whole.position(point.x) <= whole.position(arc.end.x) + 1e-10;
  };
  if (std::ssize(met) >= crossings_left_ && is_reached(met[crossings_left_ - 1])) {
    stop_at(met[crossings_left_ - 1], {});
  }
  if (const std::optional<Corner> corner = first_corner(arc)) {
    if (corner->at_start) return pass_corner(*corner);
    stop_at(corner->point, [this, corner] { pass_corner(*corner); });
  }
  if (!whole.is_leap() && !holds_are_idle(local(), arc.end.x)) {
    return release_holds(arc.end.x[load] - load_factor());
  }
  for (const Critical& point : std::vector(increment.critical)) {
    const bool returns = returns_at(point, whole);
    if (returns || (switching_ && point.kind == CriticalKind::bifurcation)) {
      stop_at(point_of(point), [this, point, returns, direction] {
        const Arc first = returns
                              ? rejoin(local(), point, direction)
                              : branch_off(local(), point, goal_.unknown(*system_), goal_.value);
        if (returns && !forks_.empty()) forks_.pop_back();
        if (!returns) {
          forks_.push_back(
              {extent_of(*system_, point.x), point.x[std::slice(0, system_->nodal, 1)], stage_});
        }
        switching_ = false;
        system_ = first.local.shared_system();
        take(ContinuationStep(first, first.length() / 2));
      });
      break;
    }
    if (const std::optional<Departure> fallen = fall_at(point, whole)) {
      stop_at(point_of(point), [this, fallen] { enter(*fallen); });
      break;
    }
  }

  crossings_left_ -= std::min<int>(crossings_left_, std::ranges::count_if(met, is_reached));
  // A hanger whose load is gone has lost its stiffness, but has not buckled.
  std::erase_if(increment.critical, [&](const Critical& point) {
    return (then || crossings_left_ == 0) && whole.local.norm(point.x - arc.end.x) < 1e-6 &&
           point.kind == CriticalKind::bifurcation &&
           extent_of(*system_, arc.end.x).force < 1e-9 * extent_.force &&
           extent_of(*system_, arc.end.x).force < 0.5 * extent_of(*system_, arc.start.x).force;
  });
  record(std::move(increment));
  if (crossings_left_ > 0 && then) then();
}

Path follow(const SystemPtr& unloaded, const std::vector<Goal>& goals) {
  Path path;
  Tracer tracer(unloaded);
  try {
    for (const Goal& goal : goals) tracer.trace(goal, path.steps);
  } catch (const Breakdown& breakdown) {
    path.breakdown = breakdown.what();
    path.peak = tracer.peak();
    path.refused = dynamic_cast<const IllPosed*>(&breakdown) != nullptr && path.steps.size() == 1 &&
                   path.steps[0].increments.empty();
  } catch (const OutOfTime& late) {
    path.breakdown = late.what();
  }
  return path;
}

}  // namespace equipath::reference
