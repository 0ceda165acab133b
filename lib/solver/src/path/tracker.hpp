// Puts points on the path to full precision, for `auto` and for the search for critical points.
#pragma once

#include <optional>
#include <vector>

#include "path/arc.hpp"
#include "path/corrector.hpp"

namespace equipath::detail {

// The state with its force unknowns and λ slightly smaller. At the state itself the
// pivot of a neutral mode is round-off, which would cost a solution all its digits. At the
// returned state it costs half of them, and the tangent is still right to the other half.
Vector slightly_unloaded(const Layout& layout, const Vector& state);

struct Tracker {
  // `origin` is the state from which the metric measures.
  Tracker(Structure& equations, const Vector& origin);
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;

  // The factors of the tangent, with the ground and without the neutral modes.
  Factors linearise(const Vector& state) const;

  // The equilibrium near `guess`, with its tangent on the side of `heading`, which is the step that
  // leads there. If it `adapts`, the elements may raise their order on the way.
  std::optional<PathPoint> converge(Vector guess, const Constraint& constraint,
                                    const Vector& heading, bool adapts = false);
  // The same, on the plane through `guess` that is normal to `heading`.
  std::optional<PathPoint> converge_across(const Vector& guess, const Vector& heading,
                                           bool adapts = false);
  // The state of these factors, with its tangent on the side of `heading`.
  PathPoint point_at(const Factors& factors, const Vector& heading) const;
  // The same, with the load factor moving in `direction`.
  PathPoint point_at(const Factors& factors, double direction) const;

  double motion_until(const Vector& state) const {
    return std::max(largest_motion_so_far, largest_motion(layout, state));
  }

  Structure& structure;
  const Layout& layout;
  Metric metric;
  Corrector corrector;
  double tolerance = 1e-12;
  double largest_motion_so_far = 0;
  // The laws have countless small corners, so Newton's corrections need not shrink steadily.
  bool rough = false;
  // If it is set, it is called with each iterate, and returns whether it changed the equations.
  std::function<bool(const Vector& state)> change_regimes;
  // What keeps the tangent regular where equilibrium does not fix the state: springs on the free
  // motions of the joints, and the modes that lead along a family of equivalent buckled states.
  Vector ground;
  std::vector<Vector> neutral;
};

}  // namespace equipath::detail
