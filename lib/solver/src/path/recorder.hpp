// Takes down what the methods find. analysis.hpp turns it into a result, plane or spatial.
#pragma once

#include <optional>
#include <string>

#include "path/critical.hpp"

namespace equipath::detail {

// Ends an analysis from within a method. It never leaves solve().
struct Stop {
  std::string cause;
  std::optional<double> peak{};  // see Result::peak_load_factor
};

class PathRecorder {
 public:
  virtual ~PathRecorder() = default;

  // Adds a converged state to the path, and commits the materials' history to it. May throw Stop.
  virtual void add(const PathPoint& point) = 0;
  virtual void add(const Critical& point) = 0;
  virtual void add(const Event& event) = 0;
  // The structure falls between two states. The first came after this many increments.
  virtual void add_fall(const Vector& from, const Vector& to, std::size_t increments) = 0;
  // Gives a warning once in each load step, where it first applies.
  virtual void warn(const std::string& warning) = 0;
  virtual Work& work() = 0;

  // What one stage hands on to the next.
  PathPoint last;
  // The motions at the bifurcations where the path has switched its branch, and to which it has not
  // come back.
  std::vector<Vector> forks;
  std::vector<Vector> neutral;  // see Tracker
  bool has_yielded = false;
};

}  // namespace equipath::detail
