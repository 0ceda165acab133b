// The finite element solver for space frames. What bears the name of a plane type or function means
// the same. Bad input throws ModelError; an analysis that cannot go on returns the path so far with
// Status::stopped.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "equipath/solver.hpp"
#include "equipath/space/model.hpp"
#include "equipath/space/result.hpp"

namespace equipath::space {

struct Options {
  PathDetail path_detail = PathDetail::by_size;
  int min_increments = 1;
  unsigned threads = 0;
  std::function<bool(const State&)> on_state{};
  std::optional<double> time_limit{};
};

Result solve(const Model& model, const Options& options = {});

struct Buckling {
  std::vector<double> load_factors{};  // positive and rising; fewer than asked if no more exist
  std::vector<Shape> modes{};
  std::vector<std::string> warnings{};
  std::string reason{};
};

// The lowest factors by which the first step's loads make the linear state's stiffness singular.
Buckling buckle(const Model& model, int modes);
Buckling buckle(const Model& model, int modes, const BucklingOptions& options);

// `rigid` and `cable` are not among them: they are kinds of member.
std::vector<ElementInfo> elements();

// Throws the ModelError that solve() would for an invalid model, or for one that its elements or
// methods cannot honour, without solving. Mechanisms are only found by solve().
void check_solvable(const Model& model);

}  // namespace equipath::space
