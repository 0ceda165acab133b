// Which regime each law takes, where several may change at once.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <vector>

#include "path/recorder.hpp"
#include "path/tracker.hpp"

namespace equipath::detail {

// How far the laws are from their corners at a point of the path: the values of the switches, and
// their rates along its tangent, per length in the metric.
struct Margins {
  // A law is on its corner if its switch's value is at most `corner_width` times tolerance(). A
  // rate beyond `sure_rate` times rate_tolerance() is certainly not round-off.
  static constexpr double corner_width = 10;
  static constexpr double sure_rate = 100;

  Margins(const Tracker& tracker, const PathPoint& point);

  // What counts as zero in a value, and in a rate.
  double tolerance(std::size_t i) const;
  double rate_tolerance(std::size_t i) const;
  bool on_corner(std::size_t i) const { return switches[i].value <= corner_width * tolerance(i); }
  // Those that are on a corner, and that the tangent takes out of their regime.
  std::vector<Switch> leaving() const;

  double grain() const;  // see Switch; 0 if the path is smooth between the corners
  // The length along the tangent to the first corner that a law has yet to reach.
  double to_corner() const;

  std::vector<Switch> switches{};
  std::vector<double> rates{};
  double motion = 0;       // the largest so far
  double motion_rate = 0;  // the largest motion of the tangent
};

bool has_one_sided(const std::vector<Switch>& switches);  // that can still go slack
bool has_slack(const std::vector<Switch>& switches);
bool has_perfect_flow(const std::vector<Switch>& switches);  // see Switch::no_stiffness
// Those switches whose values are below zero by more than round-off, after so large a motion.
std::vector<Switch> violated_among(std::vector<Switch> switches, double motion);

// The changes of regime since the last point of the path.
class RegimeChanges {
 public:
  struct Change {
    Switch crossed;
    int before;
  };
  explicit RegimeChanges(Structure& structure) : structure_(structure) {}

  void cross(const std::vector<Switch>& switches);
  void undo();
  // Those that have not cancelled one another.
  std::vector<Change> net() const;
  // The same. They can no longer be undone.
  std::vector<Change> take();
  // Takes them, as events at a load factor.
  void record(PathRecorder& recorder, double load_factor);
  // Whether a member that was slack, at the start or on the way, now acts.
  bool caught() const;

 private:
  Structure& structure_;
  std::vector<Change> changes_;
};

// Block principal pivoting (Júdice and Pires 1994). All violated switches are crossed, until that
// leads back to regimes that were tried. Then only the first is, until they are fewer than ever.
// That ends if the structure is stable in every choice of regimes (Murty 1974).
class Pivoting {
 public:
  // Empty once the single choices repeat themselves too.
  std::vector<Switch> choose(const std::vector<Switch>& all, std::vector<Switch> violated);

 private:
  std::size_t fewest_ = SIZE_MAX;
  bool singly_ = false;
  std::set<std::vector<int>> tried_;  // since the violated were fewest
};

// Gives the sign of the load factor's rate from the stability index.
using Heading = std::function<double(int index)>;

// The rate problem: finds regimes in which the tangent at `state` takes no law out of its regime.
// It is a linear complementarity problem. Of several solutions it finds one near the present
// regimes. It puts the structure on weak springs, since that may have free motions in some
// regimes.
bool settle_rates(const Tracker& tracker, const Vector& state, const Heading& heading,
                  RegimeChanges& changes);

}  // namespace equipath::detail
