// The continuum answer for a model, by multiple shooting on the rod equations, and by collocation
// where members yield. It shares no mechanics with the solver. Members whose element is "truss" are
// bars and all others are rods; divisions, methods and their settings play no part.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "equipath/model.hpp"
#include "equipath/result.hpp"

namespace equipath::reference {

struct Options {
  RodTheory theory = RodTheory::reissner;
  bool inextensible = false;  // rods keep their length; bars still stretch
  bool ignore_shear = false;
  // Each step of the path has at least this many states, for a smooth plot.
  int min_increments = 1;
  // After this many seconds the path stops where it is.
  std::optional<double> time_limit{};
};

// Throws the ModelError that solving would for a model that is invalid or not covered, without
// solving. Mechanisms are only found by solving.
void check_covered(const Model& model, const Options& options = {});

// A traced path that can be asked for any of its states, each solved afresh to full accuracy.
// Copies share the path, and several threads may ask at once.
class Solution {
 public:
  // Bad input throws ModelError; a path that cannot go on ends with Status::stopped.
  explicit Solution(const Model& model, const Options& options = {});

  // Every state holds all nodes, reactions and stations. Result::error_estimate covers the final
  // state and the critical points.
  const Result& result() const;

  // The state where the path of a step meets a target, if it does.
  std::optional<State> state_at(std::size_t step, const Target& target) const;

  // The state in `other.step` that is nearest to `other`, if the path got to that step. Distance
  // is taken over the load factor and the displacements that `other` holds, with the load factor,
  // the translations and the rotations each divided by their largest size in that step. Nothing is
  // given where full accuracy cannot be had.
  std::optional<State> nearest(const State& other) const;

 private:
  struct Trace;
  std::shared_ptr<const Trace> trace_;
};

Result solve(const Model& model, const Options& options = {});

}  // namespace equipath::reference
