// The figures of a result by which two passes along one path are compared.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "equipath/space/result.hpp"

namespace equipath::detail {

// Of the end of one step. A step that stopped has only its peak and its bifurcation load. NaN is
// compared with nothing.
struct Figures {
  enum Kind : std::uint8_t { translation, rotation, force, moment, load_factor, kinds };

  template <class AnyNodeValues>
  void add(const std::vector<AnyNodeValues>& nodes, Kind straight, Kind turning) {
    for (const auto& [node, given] : nodes) {
      for (std::size_t k = 0; k < given.size(); ++k)
        values[2 * k < given.size() ? straight : turning].push_back(given[k].value_or(0));
    }
  }
  // A station's rotation and forces would depend on the side of a hinge on which it lies.
  void add(const Station& at) {
    values[translation].insert(values[translation].end(), {at.ux, at.uy});
    values[moment].push_back(at.M);
  }
  void add(const space::Station& at) {
    values[translation].insert(values[translation].end(), at.displacement.begin(),
                               at.displacement.end());
    values[moment].push_back(std::hypot(at.moment[0], at.moment[1], at.moment[2]));
  }

  std::array<std::vector<double>, kinds> values{};
};

template <class AnyResult>
std::vector<Figures> figures_of(const AnyResult& result) {
  std::vector<Figures> steps(result.final.step + 1);
  std::vector<double> peaks(steps.size());
  const auto add_load = [&](const auto& state) {
    peaks[state.step] = std::max(peaks[state.step], std::abs(state.load_factor));
  };
  std::vector<double> forks(steps.size(), NAN);  // a step's first critical point, if it is one
  for (const auto& point : result.critical_points) {
    const std::size_t step = point.state.step;
    if (step >= steps.size()) continue;
    if (peaks[step] == 0 && point.kind == CriticalKind::bifurcation)
      forks[step] = point.state.load_factor;
    add_load(point.state);
  }
  for (std::size_t i = 0; i < result.path.size(); ++i) {
    const auto& state = result.path[i];
    add_load(state);
    const bool last = i + 1 == result.path.size();
    if (!last && result.path[i + 1].step == state.step) continue;
    Figures& end = steps[state.step];
    end.values[Figures::load_factor] = {peaks[state.step], forks[state.step]};
    if (last && result.status != Status::completed) break;
    end.values[Figures::load_factor].push_back(state.load_factor);
    end.add(state.nodes, Figures::translation, Figures::rotation);
    end.add(state.reactions, Figures::force, Figures::moment);
    for (std::size_t m = 0; last && m < result.final.members.size(); ++m) {
      for (const auto& at : result.final.members[m]) {
        if (at.s == 0 || at.s == 0.5 || at.s == 1) end.add(at);
      }
    }
  }
  return steps;
}

}  // namespace equipath::detail
