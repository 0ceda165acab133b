// Path following through all steps of an analysis.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "increment.hpp"

namespace equipath::reference {

// Where a step ends: the `crossing`-th time that a nodal coordinate, or else the load factor, has
// a value.
struct Goal {
  std::size_t unknown(const System& system) const {
    return coordinate.value_or(system.load_index());
  }

  std::optional<std::size_t> coordinate{};
  double value = 1;
  int crossing = 1;
  bool falling = false;   // the load factor starts downwards
  bool switches = false;  // the path leaves its branch at the first bifurcation
};

// A structure that has slack members, or has yielded, has collapsed when a member turns by this
// many radians before a peak load is regained. What would carry the load then is not what was
// built.
inline constexpr double turn_of_collapse = 1;

struct StepPath {
  SystemPtr system;  // of the state at its start
  Vector start;
  std::vector<ContinuationStep> increments{};
};

struct Path {
  std::vector<StepPath> steps;           // those that were begun
  std::optional<std::string> breakdown;  // why the last of them did not end
  std::optional<double> peak;            // of its load factor, if that is why
  // The structure cannot start at all: it is a mechanism, or its forces are indeterminate.
  bool refused = false;
};

// From the state in which all unknowns are zero.
Path follow(const SystemPtr& unloaded, const std::vector<Goal>& goals);

}  // namespace equipath::reference
