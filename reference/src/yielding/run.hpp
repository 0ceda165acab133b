// The path of a yielding frame on one mesh, in increments that keep to one tolerance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "continuation/falls.hpp"
#include "corrector.hpp"

namespace equipath::reference::yielding {

// The start of a step, or the end of an increment. The strains of all records give the history.
struct Record {
  double load_factor() const { return x[system->load_index()]; }
  std::size_t step() const { return system->loading->step; }

  Shooting::Pointer system;
  Vector x;
  Vector tangent{};   // onward
  double length = 0;  // of the increment, in the norm of the sizes
  bool opens_step = false;
  bool is_landmark = false;  // a result must have it
  std::vector<Event> events{};
};

enum class Ending : std::uint8_t { completed, peaked, refused, failed, out_of_time };

struct Run {
  double tolerance = 0;
  std::vector<Record> records{};
  std::vector<std::size_t> step_ends{};  // of the steps that were completed, among the records
  std::vector<Sizes> sizes{};            // up to the end of each step that was begun
  Ending ending = Ending::completed;     // after `peaked`, the last record is the peak
  std::string cause{};
  std::vector<Drop> snaps{};                 // whose increments are the records of their peaks
  std::optional<std::size_t> bifurcation{};  // the first record beyond one
  // For each member and each of its stretches: the relative error of its integration.
  std::vector<std::vector<double>> roughness{};
  Work work{};
  double effort = 0;
};

// It fails once it has spent `most_effort`.
Run run_through(const Shooting::Pointer& unloaded, const std::vector<Goal>& goals, double tolerance,
                int min_increments, double most_effort);

}  // namespace equipath::reference::yielding
