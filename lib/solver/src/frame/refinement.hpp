// Chooses the divisions of members whose element estimates its own error, where the model gives
// none: an analysis is repeated on finer meshes until its whole path is accurate.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frame/assembly.hpp"
#include "refinement/yield_refinement.hpp"

namespace equipath::detail {

// A structure that moves less than this is as good as at rest, and its mesh is not refined.
inline constexpr double least_refined_motion = 1e-7;

// A state with a little of a mode. A critical load's error is about the square of its mode's, so a
// mesh that resolves this state resolves the load.
inline Vector with_trace_of(const Layout& layout, const Vector& mode, const Vector& state) {
  constexpr double share = 1e-3;
  return state + share * std::max(largest_motion(layout, state), least_refined_motion) /
                     largest_motion(layout, mode) * mode;
}

class Refinement {
 public:
  static constexpr double tolerance = 1e-8;  // between the nodes; at them the error is far smaller
  // Above this error an element raises its order. It is also divided, if any element of its member
  // exceeds the tolerance.
  static constexpr double notable = tolerance / 30;

  explicit Refinement(const Frame& frame);

  const std::vector<Division>& divisions() const { return divisions_; }

  // Notes the errors in a state, and returns a member in which they are too large to go on, if any.
  std::optional<std::size_t> watch(const Assembly& structure, const Vector& state);
  // Divides the elements that were seen to need it, and returns whether there were any.
  bool refine();
  template <class AnyResult>
  void note_step(const AnyResult& result, std::size_t step) {
    yielding_.note_step(result, step);
  }
  // The same as refine(), after a pass along the path. If that is the last, it gets its estimate.
  template <class AnyResult>
  bool refine(AnyResult& result, bool may_repeat) {
    return yielding_.refine(result, may_repeat, may_repeat && refine(), divisions_);
  }
  // Warns of the worst member that the finest mesh leaves inaccurate, and returns its error or 0.
  double report(std::vector<std::string>& warnings) const;

 private:
  // Notes an element's error, and returns whether it is too large to go on.
  bool note(std::size_t member, Index element, double error);

  const Frame& frame_;
  std::vector<Division> divisions_;
  YieldRefinement yielding_;
  // The largest so far in each element, of those members that have one worth noting.
  std::map<std::size_t, std::vector<double>> errors_;
};

}  // namespace equipath::detail
