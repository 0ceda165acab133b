// Steps along a smooth stretch of the path, by pseudo-arclength continuation (Keller 1977).
//
// The rule: a step stands if the tangents at its ends lie near its chord, if the stiffness
// extrapolated from either end predicts no critical point that it did not meet, and if each one
// that it did meet can be located on a smooth path. Otherwise it is cut back. It ends early at the
// goal, and at the first corner of a law, unless it is a Leap.
//
// Where fibres yield one by one the path is rough: it has no smooth stretch to test. A step then
// aims at most Switch::grain ahead. It is cut back if it ends more than twice as far away, goes
// backwards, or unloads elastically from past a plastic peak.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "path/course.hpp"
#include "path/leap.hpp"

namespace equipath::detail {

// What came of a step. It has an end, or laws that leave, or an objection.
struct Stride {
  std::optional<PathPoint> end{};
  std::vector<Critical> points{};  // before the end
  std::vector<Event> events{};     // likewise, if it is a leap
  bool on_corner = false;          // the step ends on a corner
  int crossings = 0;               // of the goal's value
  double growth = 1;               // the length of the next step over that of this one
  // Laws that are on a corner with no rate, and that the step shows to leave their regime.
  std::vector<Switch> leaving{};
  std::string objection{};  // to the last and shortest attempt
};

class Stepper {
 public:
  Stepper(Course& course, int min_increments);

  // Sets the metric and the length of the first step. Returns false if the stage does not start in
  // equilibrium.
  bool start();
  // Finds the next step, without taking it. `margins` are those at the course's present point.
  Stride step(const Margins& margins);
  void take(Stride stride);

  // The course has been moved by other means, and the next step is to have this length.
  void resume(double length);
  void shorten() { length_ *= nearly_half; }
  // The longest recent step length, which fades with each step. The steps resume it after a fall
  // or a kink.
  double usual_length() const { return usual_length_; }

 private:
  int allowed_iterations() const;
  Stride attempt(const Margins& margins);
  Stride end_leap(Leap& leap, PathPoint end);
  Stride end_at_corner(PathPoint end, const Margins& margins);
  Stride test(PathPoint end, bool on_corner, const Margins& margins);
  std::optional<PathPoint> land(Vector guess, const Vector& heading, bool adapts = false);
  Stride round_kink();

  Course& course_;
  Tracker& tracker_;
  Metric& metric_;
  const Goal& goal_;
  PathPoint& here_;
  double distance_;         // that the goal's coordinate has to go in the stage
  double largest_advance_;  // of that coordinate, in one step
  double wanted_bend_;

  double length_ = 0;  // lengths are in the metric
  double usual_length_ = 0;
  double last_length_ = 0;
  Vector last_tangent_;  // at the start of the last step, if the path goes on smoothly from that
  Vector curvature_;
  bool has_met_corner_ = false;      // the first of a stage is always located
  bool provisional_metric_ = false;  // it measures by the first guess, not yet by the path
};

}  // namespace equipath::detail
