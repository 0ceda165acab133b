// The figures of a result by which two passes along one path are compared.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <vector>

#include "equipath/space/result.hpp"

namespace equipath::detail {

// Of the end of one step. A step that stopped has only its peak and its bifurcation load. NaN is
// compared with nothing.
struct Figures {
  enum Kind : std::uint8_t {
    translation,
    rotation,
    force,
    moment,
    load_factor,
    section_rotation,
    kinds
  };

  template <class AnyNodeValues>
  void add(const std::vector<AnyNodeValues>& nodes, Kind straight, Kind turning) {
    for (const auto& [node, given] : nodes) {
      for (std::size_t k = 0; k < given.size(); ++k)
        values[2 * k < given.size() ? straight : turning].push_back(given[k].value_or(0));
    }
  }
  // Adds a station's displacement and moment, and its rotation if `turns`. Its forces, and without
  // hardening its rotation, are left out: they depend on the side of a hinge on which it lies.
  void add(const Station& at, bool turns) {
    values[translation].insert(values[translation].end(), {at.ux, at.uy});
    values[moment].push_back(at.M);
    if (turns) values[section_rotation].push_back(at.rz);
  }
  void add(const space::Station& at, bool turns) {
    std::ranges::copy(at.displacement, std::back_inserter(values[translation]));
    values[moment].push_back(std::hypot(at.moment[0], at.moment[1], at.moment[2]));
    if (turns) std::ranges::copy(at.rotation, std::back_inserter(values[section_rotation]));
  }

  std::array<std::vector<double>, kinds> values{};
};

// Of the last step of a result so far, without the stations.
template <class AnyResult>
Figures figures_of(const AnyResult& result, std::size_t step) {
  double peak = 0;
  double fork = NAN;  // the first critical point, if it is a bifurcation
  for (const auto& point : result.critical_points) {
    if (point.state.step != step) continue;
    if (peak == 0 && point.kind == CriticalKind::bifurcation) fork = point.state.load_factor;
    peak = std::max(peak, std::abs(point.state.load_factor));
  }
  for (const auto& state : result.path) {
    if (state.step == step) peak = std::max(peak, std::abs(state.load_factor));
  }
  Figures figures;
  figures.values[Figures::load_factor] = {peak, fork};
  if (!result.reason.empty()) return figures;
  figures.values[Figures::load_factor].push_back(result.final.load_factor);
  figures.add(result.final.nodes, Figures::translation, Figures::rotation);
  figures.add(result.final.reactions, Figures::force, Figures::moment);
  return figures;
}

}  // namespace equipath::detail
