// Locates the first point of a step at which a law leaves its regime.
#pragma once

#include <optional>
#include <vector>

#include "path/regimes.hpp"

namespace equipath::detail {

struct EventSearch {
  // The step's end, or the point on the first corner before it. Empty if that cannot be located.
  std::optional<PathPoint> end{};
  bool cut_short = false;
  // In place of an end: laws that were on a corner with no rate, and that the step shows to leave.
  std::vector<Switch> leave_at_start{};
};

// `start` has the margins at `from`. The step was taken with every law in its regime.
EventSearch first_event(Tracker& tracker, const PathPoint& from, const Margins& start,
                        PathPoint to);

}  // namespace equipath::detail
