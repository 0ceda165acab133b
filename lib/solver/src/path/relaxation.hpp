// The way to a stable state where no path leads there, as when a hanger swings into line with its
// load, or a frame leans until a slack rod catches it.
#pragma once

#include <optional>

#include "path/free_motions.hpp"
#include "path/regimes.hpp"

namespace equipath::detail {

// A share of the load that is too small to matter, and large enough to choose a way to fall.
inline constexpr double small_load = 1e-4;
// No structure comes to rest after more than a whole turn.
inline constexpr double farthest_motion = 7;

struct Rest {
  PathPoint point{};     // its tangent leads on in the direction of the load's change
  FreeMotions free{};    // there
  bool toppled = false;  // it had to be pushed off an unstable equilibrium
};

struct RestBounds {
  double motion = farthest_motion;
  bool may_be_driven = false;  // the load may drive a free motion, since it goes no further
};

// Changes the load factor by `change`, and lets the structure come to rest within the bounds.
std::optional<Rest> relax(Tracker& tracker, const Vector& state, double change,
                          RegimeChanges& changes, RestBounds bounds = {});

}  // namespace equipath::detail
