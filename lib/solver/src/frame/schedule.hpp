// How much of each load acts.
#pragma once

#include <algorithm>
#include <vector>

#include "elements/span_loads.hpp"

namespace equipath::detail {

// The line that a load of the running step follows just after `factor`.
inline Amplitude own_amplitude(const Schedule& schedule, double factor) {
  const std::vector<Point>& history = schedule.history;
  if (history.empty()) return {0, 1};
  const auto next =
      std::find_if(history.begin(), history.end(), [&](const Point& p) { return p.x > factor; });
  if (next == history.end()) return {history.back().y, 0};
  const Point last = *(next - 1);
  const double rate = (next->y - last.y) / (next->x - last.x);
  return {last.y - rate * last.x, rate};
}

// The same for a load of any step, in the step after those that ended at the load factors `ends`.
inline Amplitude amplitude(const Schedule& schedule, std::size_t own_step, double factor,
                           const std::vector<double>& ends) {
  const std::size_t step = ends.size();
  if (own_step == step) return own_amplitude(schedule, factor);
  if (own_step > step) return {0, 0};
  const double reached = own_amplitude(schedule, ends[own_step]).at(ends[own_step]);
  if (!schedule.last_step || step <= *schedule.last_step) return {reached, 0};
  return step == *schedule.last_step + 1 ? Amplitude{reached, -reached} : Amplitude{0, 0};
}

// The load factors inside a step at which some history has a corner.
inline std::vector<double> corners_of(const space::Step& step) {
  std::vector<double> corners;
  const auto collect = [&](const auto& loads) {
    for (const auto& load : loads) {
      for (const Point& point : load.schedule.history) {
        if (point.x > 0 && point.x < step.until.value) corners.push_back(point.x);
      }
    }
  };
  collect(step.nodal_loads);
  collect(step.displacements);
  collect(step.member_loads);
  collect(step.point_loads);
  std::sort(corners.begin(), corners.end());
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  return corners;
}

}  // namespace equipath::detail
