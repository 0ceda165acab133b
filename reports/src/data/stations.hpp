// The points along the members at which a shape is drawn or exported. Those of a plane model are
// set in space, with V as Vy and M as Mz.
#pragma once

#include <vector>

#include "equipath/reports/wireframe.hpp"
#include "support/result_view.hpp"

namespace equipath::reports {

using Polyline = std::vector<space::Station>;

// From one node straight to another. A translation that the shape lacks is `missing`.
Polyline chord_of(const Wireframe& frame, const StateView& shape, std::size_t from, std::size_t to,
                  double missing);

// Each member's stations, or its chord if it has none, as from most outside solvers.
std::vector<Polyline> polylines_of(const Wireframe& frame, const StateView& shape, double missing);

// The translations of `line` at the stations of `like`, by linear interpolation, with the rotations
// of the nearest stations. Two shapes of one member need not have the same stations: a state has
// two at each jump of its forces.
Polyline resampled(const Polyline& line, Polyline like);

// The extremes of a state's section forces, in the order of their components. If a member warps, B,
// Tw and Tsv follow.
struct SectionForces {
  // A moment compares with a force times `lever`.
  SectionForces(const StateView& state, double lever);

  std::vector<std::string_view> names{};
  std::vector<std::vector<Extremes::Range>> ranges{};  // by member
  std::vector<double> largest{};
  std::vector<double> scales{};  // the largest of any component, beside which one is round-off
};

}  // namespace equipath::reports
