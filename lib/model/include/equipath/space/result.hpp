// The answer to a space frame, as plain data. What bears the name of a plane type or field means
// the same. Rotations are rotation vectors no longer than π, in the global axes.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "equipath/result.hpp"
#include "equipath/space/model.hpp"

namespace equipath::space {

// (ux, uy, uz, rx, ry, rz) or (fx, fy, fz, mx, my, mz); empty where the producer has no value.
struct NodeValues {
  std::size_t node = 0;
  std::array<std::optional<double>, 6> values{};
};

// What a cross-section of a thin-walled member has besides.
struct Warping {
  double twist_rate = 0;           // k, from the unstressed state
  double bimoment = 0;             // B = −E Iw k′
  double torque = 0;               // Tw = B′, the part of the torque that warping carries
  double saint_venant_torque = 0;  // GJ k
};

// A cross-section of a member. The force and the moment are what the part beyond it exerts on the
// part before it, on the section's turned axes. A bar's turn by the least rotation that fits it.
struct Station {
  double s = 0;
  Vector3 position{};  // unstressed, as are the two axes
  Vector3 x_axis{};
  Vector3 y_axis{};
  Vector3 displacement{};
  Vector3 rotation{};
  Vector3 force{};   // N, Vy, Vz
  Vector3 moment{};  // T, My, Mz
  double yielded = 0;
  double plastic_strain = 0;
  std::optional<Warping> warping{};
};

struct Shape {
  std::vector<NodeValues> nodes{};
  std::vector<std::vector<Station>> members{};
};

struct State : Shape {
  std::size_t step = 0;
  double load_factor = 0;
  // In the global axes. A node with any held rotation has all three moments.
  std::vector<NodeValues> reactions{};
  Stability stability = Stability::unknown;
  std::optional<int> stability_index{};
  std::vector<double> residuals{};
  std::vector<double> spring_forces{};
  std::vector<double> link_forces{};
};

struct CriticalPoint {
  CriticalKind kind = CriticalKind::limit;
  State state{};
  int multiplicity = 1;
  Shape mode{};  // its largest translation is 1, or its largest rotation if nothing translates
  std::size_t path_before = 0;
};

struct Result {
  Status status = Status::stopped;
  std::string reason{};
  std::vector<std::string> warnings{};
  State final{};
  std::vector<CriticalPoint> critical_points{};
  std::vector<State> path{};
  Work work{};
  std::optional<double> error_estimate{};
  std::vector<Event> events{};
  std::optional<double> peak_load_factor{};
  std::optional<Verification> verification{};
  std::vector<Fall> falls{};
};

std::optional<double> value_at(const std::vector<NodeValues>& values, Freedom freedom);

}  // namespace equipath::space
