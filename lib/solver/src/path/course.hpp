// The path of one stage as far as `auto` has followed it. The stepper and the departure both extend
// it, and all that joins it passes the watchdog.
#pragma once

#include <utility>

#include "path/watchdog.hpp"

namespace equipath::detail {

struct Course {
  Course(Structure& equations, PathRecorder& path, int min_increments)
      : structure(equations),
        layout(equations.layout()),
        recorder(path),
        tracker(equations, path.last.state),
        metric(tracker.metric),
        goal(equations),
        watchdog(tracker, goal, path, min_increments),
        here(path.last) {
    tracker.tolerance = structure.control().tolerance.value_or(tracker.tolerance);
    tracker.largest_motion_so_far = largest_motion(layout, here.state);
  }
  ~Course() { recorder.work().iterations += tracker.corrector.iterations; }

  void move_to(PathPoint end) {
    metric.widen(end.state);
    here = std::move(end);
    has_moved = true;
    leads_in = leads_in && (factor_of(here.state) - structure.control().start) * heading() < 0;
    if (leads_in) return;
    recorder.add(here);
    recorder.neutral = tracker.neutral;
    watchdog.note(here.state);
    tracker.largest_motion_so_far = tracker.motion_until(here.state);
  }

  void pass(const Critical& point) {
    watchdog.note(point);
    recorder.add(point);
  }

  // Whether the structure may be moving at a constant load.
  bool on_plateau(const Margins& margins) const {
    return on_weak_springs || has_perfect_flow(margins.switches);
  }

  // The sign of the load factor's rate.
  double heading() const { return factor_of(here.tangent) < 0 ? -1 : 1; }
  bool nears_goal() const { return here.tangent[goal.coordinate] * goal.gap(here.state) > 0; }

  // Whether the way to `to` is elastic unloading, which is open at every state past a plastic
  // peak. It shows as a jump from unstable to stable, with no turn of the load, that heads away
  // from the goal.
  bool unloads_elastically(const PathPoint& to) const {
    return recorder.has_yielded && here.index > 0 && to.index == 0 && !load_turns(here, to) &&
           to.tangent[goal.coordinate] * goal.gap(to.state) < 0;
  }

  Structure& structure;
  const Layout& layout;
  PathRecorder& recorder;
  Tracker tracker;
  Metric& metric;
  Goal goal;
  Watchdog watchdog;
  PathPoint here;
  bool has_moved = false;
  bool leads_in = false;  // it lies before the start of the stage, and is no part of the path
  // The load drives a free motion, which has no stiffness but that of weak springs in the tangent.
  bool on_weak_springs = false;
};

}  // namespace equipath::detail
