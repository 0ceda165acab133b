// A trust-region descent on the potential energy Π. Each move minimises Π(u) + k |u - a|²/2, which
// is the structure on springs of stiffness k that tie its joints to where they were, a. A move
// counts only if it is stable on those springs and stays within the region, so Π falls. The springs
// stiffen after a move that fails, and weaken after one that counts, until Newton's method needs
// none. This is also the pseudo-transient continuation of Kelley and Keyes (1998).
#include "path/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "path/modes.hpp"

namespace equipath::detail {
namespace {

// Motions, in radians or sizes of the structure.
constexpr double trust_radius = 0.25;  // half of what an element may turn in a step of the path
constexpr double short_move = 0.01;    // over which the structure is nearly linear
constexpr double round_off_motion = 1e-14;  // relative

// The range of the springs, in units of the least stiffness, is that of double precision.
constexpr double weakest_springs = 1e-16;
constexpr double stiffest_springs = 1e12;
constexpr int most_moves = 400;     // enough to cross that range and a whole turn several times
constexpr int most_idle_moves = 6;  // on the weakest springs, where a driven motion would speed up
constexpr int move_iterations = 20;
constexpr double move_error = 1e-2;  // relative; only the state of rest needs all digits

class Relaxation {
 public:
  Relaxation(Tracker& tracker, const Vector& start, RegimeChanges& changes)
      : tracker_(tracker),
        structure_(tracker.structure),
        layout_(tracker.layout),
        changes_(changes),
        start_(start),
        weights_(springs_of(layout_, 1)),
        stiffness_(layout_.least_stiffness) {}

  std::optional<Rest> run(double change, RestBounds bounds) {
    const Factors first = on_springs(start_);
    if (!first) return std::nullopt;
    anchor_ = state_ = start_ + change * first.response();
    const double weakest =
        std::max(weakest_springs * layout_.least_stiffness, 10 * layout_.stiffness_noise);
    double last_move = 0;
    bool was_unstable = false;
    for (int moves = 0, idle = 0; moves < most_moves && idle < most_idle_moves; ++moves) {
      const Vector before = state_;
      if (const Outcome outcome = try_move(); outcome != Outcome::moved) {
        was_unstable = was_unstable || outcome == Outcome::unstable;
        stiffness_ *= outcome == Outcome::unstable ? 2 : 4;
        if (stiffness_ > stiffest_springs * layout_.least_stiffness) break;
        last_move = 0;
        continue;
      }
      if (largest_motion(layout_, state_ - start_) > bounds.motion) break;
      const double move = largest_motion(layout_, state_ - before);
      anchor_ = state_;
      if (std::exchange(was_unstable, false)) {
        push(state_ - before);
        continue;
      }
      // A move that shrinks while the springs weaken shows the structure's own stiffness at work.
      if (move <= noise() || (move < last_move / 3 && move < short_move / 10)) {
        if (std::optional<Rest> rest = finish(change, bounds)) return rest;
      }
      last_move = move;
      if (stiffness_ <= weakest && move < short_move) ++idle;
      stiffness_ = std::max(weakest, stiffness_ / (move < short_move ? 10 : 2));
    }
    return std::nullopt;
  }

 private:
  enum class Outcome : std::uint8_t { moved, unstable, failed };

  Factors on_springs(const Vector& state) const {
    return structure_.linearise({state, stiffness_ * weights_});
  }

  // The motion that round-off causes on the springs.
  double noise() const {
    return round_off_motion *
           (largest_motion(layout_, state_) + force_ * layout_.size / stiffness_);
  }

  // Newton's iteration on the springs. The first only finds the forces that make a hanger stiff.
  Outcome minimise(Vector& state) {
    for (int iteration = 0; iteration < move_iterations; ++iteration) {
      const Factors factors = on_springs(state);
      if (!factors) break;
      Balance balance = structure_.balance(state);
      force_ = balance.largest_force;
      balance.residual.head(weights_.size()) +=
          stiffness_ * weights_.cwiseProduct((state - anchor_).head(weights_.size()));
      const Vector correction = factors.solve(-balance.residual);
      ++tracker_.corrector.iterations;
      state += correction;
      const double move = largest_motion(layout_, state - state_);
      if (!(move <= trust_radius)) break;
      if (iteration > 0 && largest_motion(layout_, correction) <= move_error * move + noise())
        return factors.index() > 0 ? Outcome::unstable : Outcome::moved;
    }
    return Outcome::failed;
  }

  // Finds the regimes in which the minimum on the springs lies.
  Outcome try_move() {
    for (Pivoting pivoting;;) {
      Vector state = state_;
      if (const Outcome outcome = minimise(state); outcome != Outcome::moved) return outcome;
      const std::vector<Switch> all = structure_.switches(state);
      const std::vector<Switch> violated = violated_among(all, tracker_.motion_until(state));
      if (violated.empty()) {
        state_ = std::move(state);
        return Outcome::moved;
      }
      const std::vector<Switch> chosen = pivoting.choose(all, violated);
      if (chosen.empty()) return Outcome::failed;
      changes_.cross(chosen);
    }
  }

  // On springs that only just hold an unstable mode, that mode is the softest. The springs' anchors
  // are pulled along it: the way that the structure was going, or else the way of the reported
  // mode.
  void push(const Vector& move) {
    const Factors factors = on_springs(state_);
    if (!factors) return;
    Vector mode = softest_mode(layout_, factors);
    if (!(structure_.stiffness_along(state_, mode) < 0)) return;
    const double going = mode.cwiseProduct(layout_.unit).dot(move.cwiseProduct(layout_.unit));
    const bool biased = std::abs(going) > 100 * noise() + largest_motion(layout_, move) / 100;
    toppled_ = toppled_ || std::abs(going) < short_move / 100;
    mode *= biased ? std::copysign(1.0, going) : structure_.sense_of(state_, mode);
    anchor_ += short_move / largest_motion(layout_, mode) * mode;
  }

  // The stable equilibrium without the springs, if there is one nearby in the present regimes.
  std::optional<Rest> finish(double change, RestBounds bounds) {
    Rest rest{.free = find_free_motions(structure_, state_), .toppled = toppled_};
    if (bounds.may_be_driven) rest.free.driven.reset();
    if (rest.free.driven) return std::nullopt;
    Vector ground = std::exchange(tracker_.ground, rest.free.ground);
    std::vector<Vector> neutral = std::exchange(tracker_.neutral, {});
    std::optional<PathPoint> point = tracker_.converge(state_, {}, state_ - start_);
    tracker_.ground = std::move(ground);
    tracker_.neutral = std::move(neutral);
    if (!point || point->index > 0 || largest_motion(layout_, point->state - state_) > short_move ||
        !violated_among(structure_.switches(point->state), tracker_.motion_until(point->state))
             .empty()) {
      return std::nullopt;
    }
    if (factor_of(point->tangent) * change < 0) point->tangent *= -1;
    rest.point = std::move(*point);
    return rest;
  }

  Tracker& tracker_;
  Structure& structure_;
  const Layout& layout_;
  RegimeChanges& changes_;
  const Vector& start_;
  Vector weights_;
  double stiffness_;  // k
  Vector anchor_;     // a
  Vector state_;
  double force_ = 0;  // the largest in the last iterate
  bool toppled_ = false;
};

}  // namespace

std::optional<Rest> relax(Tracker& tracker, const Vector& state, double change,
                          RegimeChanges& changes, RestBounds bounds) {
  return Relaxation(tracker, state, changes).run(change, bounds);
}

}  // namespace equipath::detail
