// Whether a solver's errors vanish as its mesh is refined. See docs/grading.md.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "compare/error_norm.hpp"
#include "verify/verify.hpp"

namespace equipath::harness {

// A row, and all the numbers of which it shows the worst.
struct Measured {
  std::string topic{};  // the same on every mesh
  CheckRow row{};
  // In the same order on every mesh. Without any, refining excuses nothing, and the row stands.
  std::vector<Difference> parts{};
  bool is_signed = true;  // or only the sizes of their errors can be compared between meshes
};
using Measurement = std::vector<Measured>;  // empty if there is no answer

// Puts the numbers into a row.
void show(CheckRow& row, const Difference& difference);

// A mesh of level k has 2^k times the divisions.
struct Refinement {
  int divisions = 0;  // at level 0
  int coarsest = 0;   // of the levels that may be asked for
  int first = 0;
  int finest = 0;
  double lasting = 0;  // the error that need not fall
  double fixed = 0;    // the tolerance at the first level, where the trend stays unclear
};

enum class Trend : std::uint8_t { stays, unclear, vanishes };

struct Convergence {
  Trend trend = Trend::unclear;
  // Those of the first level, passed or failed by the trend. A failure that shows only on a finer
  // mesh has that mesh's numbers.
  std::vector<CheckRow> rows{};
};

// Asks for no more levels than it needs, and for each at most once.
Convergence converge(const std::function<Measurement(int level)>& measure, const Refinement& plan);

}  // namespace equipath::harness
