// The finite element solver. Bad input throws ModelError; an analysis that cannot go on returns
// the path so far with Status::stopped.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "equipath/model.hpp"
#include "equipath/result.hpp"

namespace equipath {

// What the states of Result::path hold. The final state and the critical points hold everything.
enum class PathDetail : std::uint8_t {
  by_size,        // the most of these that keeps the path small
  watched_nodes,  // the nodes that steps end on or control, and the first few that they load
  nodes,
  members,
};

struct Options {
  PathDetail path_detail = PathDetail::by_size;
  // `auto` takes at least this many increments in each step, for a smooth plot.
  int min_increments = 1;
  // Large models use this many threads; 0 is one for each core. The numbers do not depend on it.
  unsigned threads = 0;
  // Called with each state of the path. Returning false stops the analysis. The path starts
  // again each time that members of `exact` elements refine themselves.
  std::function<bool(const State&)> on_state{};
  // After this many seconds the analysis stops, and gives the path so far.
  std::optional<double> time_limit{};
};

inline constexpr std::size_t max_freedoms = 20'000'000;

Result solve(const Model& model, const Options& options = {});

struct Buckling {
  std::vector<double> load_factors{};  // positive and rising; fewer than asked if no more exist
  std::vector<Shape> modes{};
  std::vector<std::string> warnings{};
  std::string reason{};  // why it stopped before it had them all; empty if it did not
};

struct BucklingOptions {
  std::optional<double> time_limit{};  // in seconds
  // The position of the step whose loads the factors multiply. Earlier steps stay as they ended.
  std::size_t step = 0;
};

// The lowest factors by which the first step's loads make the linear state's stiffness singular.
Buckling buckle(const Model& model, int modes);
Buckling buckle(const Model& model, int modes, const BucklingOptions& options);

struct ElementInfo {
  std::string name{};
  std::string description{};
  bool bar = false;  // carries no moment, and is never divided
  RodTheory theory = RodTheory::reissner;
};

// The built-in elements, then the registered ones. `rigid` and `cable` are not among them: they are
// kinds of member, and no other member can be meshed with them.
std::vector<ElementInfo> elements();

// Throws the ModelError that solve() would for an invalid model, or for one that its elements or
// methods cannot honour, without solving. Mechanisms are only found by solve().
void check_solvable(const Model& model);

}  // namespace equipath
