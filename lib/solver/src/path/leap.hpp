// A step that passes many corners at once, so that a large structure does not pay a step for each.
//
// The laws change their regimes within Newton's iteration, which makes it the semismooth method of
// Qi and Sun (1993). An elastic law has no memory, so the end is as exact as that of any step, and
// only the places of the events are interpolated. A leap stands if the structure has no critical
// point in it even with each law in the softest regime that it has passed. Plastic flow has a
// memory, and joins a leap only on a rough path, whose refinement measures the error in time.
#pragma once

#include <unordered_map>
#include <vector>

#include "path/regimes.hpp"

namespace equipath::detail {

class Leap {
 public:
  // Whether a step of this length from a point with these margins is worth a leap.
  static bool pays(const Margins& margins, double length);

  // While it lives, the tracker's iteration changes the regimes. It restores them unless it is
  // taken. `start` has the margins at `from`.
  Leap(Tracker& tracker, const PathPoint& from, const Margins& start);
  Leap(const Leap&) = delete;
  Leap& operator=(const Leap&) = delete;
  ~Leap();

  // Gives each law the regime in which a state lies, and returns whether any has changed.
  bool follow(const Vector& state);
  bool is_empty() const { return changes_.net().empty(); }
  // If the leap stands, its events in the order of the path.
  std::optional<std::vector<Event>> take(const PathPoint& to);

 private:
  bool was_flowing(const Switch& one) const;
  bool may_have_reversed(const Margins& end, double length) const;
  bool may_hide_instability(const PathPoint& to);

  Tracker& tracker_;
  const PathPoint& from_;
  const Margins& start_;
  std::unordered_multimap<const int*, std::size_t> places_;  // in `start_`, by regime
  RegimeChanges changes_;
};

}  // namespace equipath::detail
