// The method `auto`. The stepper follows the path where it is smooth, the departure finds the way
// on where it is not, and the watchdog ends a path that leads nowhere.
#include "path/departure.hpp"
#include "path/methods.hpp"

namespace equipath::detail {
namespace {

// Once the forces are this share of what they were, a hanger or a cable may be about to go slack.
constexpr double nearly_unloaded = 1e-3;
// A path that sticks within this length of its goal may have its end on a critical point.
constexpr double nearly_there = 1e-4;

void advance(Course& course, Stepper& stepper, Departure& departure) {
  const Margins margins(course.tracker, course.here);
  course.watchdog.check(course.here, margins);
  if (const std::vector<Switch> leaving = margins.leaving();
      !departure.has_settled() && !leaving.empty())
    return departure.pass_corner(leaving);
  if (course.watchdog.is_unloaded(nearly_unloaded) && departure.arrive()) return;

  Stride stride = stepper.step(margins);
  if (!stride.leaving.empty()) return departure.pass_corner(stride.leaving);
  if (!stride.end) {
    if (departure.recover()) return;
    const double left =
        course.goal.gap(course.here.state) / course.here.tangent[course.goal.coordinate];
    throw Stop{
        "no step is short enough: " + stride.objection +
        (std::abs(left) < nearly_there ? "; the step's end may lie on a critical point" : "")};
  }
  course.watchdog.check_squash(course.here, *stride.end);
  const bool may_be_mechanism = course.goal.seeks_load() && !stride.on_corner &&
                                stride.crossings == 0 && course.on_plateau(margins);
  if (may_be_mechanism && course.watchdog.shows_mechanism(course.here, *stride.end, margins))
    departure.stop_as_mechanism(has_perfect_flow(margins.switches));
  for (const Critical& point : stride.points) {
    course.pass(point);
    if (departure.leaves_at(point, margins)) return;
  }
  // A leap may have changed which motions are free.
  const bool frees = !stride.events.empty() && course.tracker.ground.size() > 0;
  stepper.take(std::move(stride));
  if (course.goal.crossings > 0 && (frees || departure.holds_stiff_motion()))
    departure.pass_corner({});
}

}  // namespace

void follow_automatically(Structure& structure, PathRecorder& recorder, int min_increments) {
  Course course(structure, recorder, min_increments);
  Stepper stepper(course, min_increments);
  Departure departure(course, stepper);
  try {
    departure.begin();
    while (course.goal.crossings > 0) advance(course, stepper, departure);
  } catch (const Stop& stop) {
    if (stop.peak || !(course.watchdog.is_past_peak() || course.watchdog.has_levelled_off())) throw;
    throw course.watchdog.at_peak(stop.cause);
  }
  departure.finish();
}

}  // namespace equipath::detail
