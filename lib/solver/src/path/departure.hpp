// How the path goes on where its tangent does not say: at the start of a stage, on the corner of a
// law, at a bifurcation, and where the structure has no stiffness until it has moved.
//
// The rule: solve the rate problem (regimes.hpp), and follow its solution if that is stable or if
// the load step asks for it. Otherwise relax the structure to a stable state, and report a fall. If
// it finds no such state without overturning, the path goes on unstable, or the structure has
// collapsed.
#pragma once

#include <optional>
#include <vector>

#include "path/free_motions.hpp"
#include "path/stepper.hpp"

namespace equipath::detail {

// Each function that returns true has moved the course, and has told the stepper.
class Departure {
 public:
  Departure(Course& course, Stepper& stepper);

  void begin();
  // `leaving` are the laws that the path so far takes out of their regimes.
  void pass_corner(const std::vector<Switch>& leaving);
  // Whether the laws have been settled at the present point.
  bool has_settled() const { return attempts_ > 0 && settled_at_ == increments(); }
  // Whether a motion that is held because it was free has gained a stiffness, of either sign.
  bool holds_stiff_motion() const;
  // Whether the path goes another way at a critical point of the step that is about to be taken.
  bool leaves_at(const Critical& point, const Margins& margins);
  // Uses relaxation to reach a goal load that is very near. No step can end there if a hanger or a
  // cable has no stiffness left under that load.
  bool arrive();
  // The last resort when even the shortest step fails: from a stable state it tries arrive(), and
  // then a fall.
  bool recover();
  [[noreturn]] void stop_as_mechanism(bool is_plastic);
  void finish() const;

 private:
  // Whether a fall counts only if a slack member ends it.
  enum class Landing : std::uint8_t { caught, any };

  std::size_t increments() const { return course_.recorder.work().increments; }
  bool drives_neutral() const { return tracker_.neutral.size() < course_.recorder.neutral.size(); }
  void record_events() {
    changes_.record(course_.recorder, factor_of(course_.recorder.last.state));
  }
  void step_back(double load);

  std::optional<PathPoint> solve_rates(const Heading& heading);
  std::optional<PathPoint> solve_rates(double direction, bool from_elastic);
  double choose_direction();
  bool go_on(double direction);
  void turn_to(PathPoint way);

  bool fall(const Vector& from, double direction, Landing landing);
  bool come_to_rest(const Vector& from, double change, Landing landing);
  bool can_be_caught(const Critical& point) const;
  void switch_branch(const Critical& point);

  Course& course_;
  Stepper& stepper_;
  Structure& structure_;
  const Layout& layout_;
  Tracker& tracker_;
  Goal& goal_;
  PathPoint& here_;

  RegimeChanges changes_;  // at the present point
  FreeMotions free_;
  bool has_begun_ = false;
  bool may_switch_;
  std::size_t earlier_forks_;  // how many of the recorder's forks are from earlier stages
  int attempts_ = 0;           // to pass the corner that came after `settled_at_` increments
  std::size_t settled_at_ = 0;
};

}  // namespace equipath::detail
