// The continuum answer for a space frame, by multiple shooting or collocation on the equations of
// Simo and Reissner. All that bears a name from equipath/reference.hpp means the same.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "equipath/reference.hpp"
#include "equipath/space/model.hpp"
#include "equipath/space/result.hpp"

namespace equipath::space::reference {

// In space the only theory is RodTheory::reissner.
using Options = equipath::reference::Options;

void check_covered(const Model& model, const Options& options = {});

class Solution {
 public:
  explicit Solution(const Model& model, const Options& options = {});

  const Result& result() const;
  std::optional<State> state_at(std::size_t step, const Target& target) const;
  // Rotations count towards the distance only in a step in which all stay well below half a turn.
  std::optional<State> nearest(const State& other) const;

 private:
  struct Trace;
  std::shared_ptr<const Trace> trace_;
};

Result solve(const Model& model, const Options& options = {});

}  // namespace equipath::space::reference
