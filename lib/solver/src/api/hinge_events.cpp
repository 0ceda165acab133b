#include "api/hinge_events.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::detail {

void merge_hinge_events(std::vector<Event>& events) {
  constexpr double nearby = 5e-3;  // of the member
  std::vector<Event> merged;
  for (auto first = events.begin(); first != events.end();) {
    const auto last = std::find_if(first, events.end(), [&](const Event& event) {
      return event.step != first->step ||
             std::abs(event.load_factor - first->load_factor) > 1e-9 * std::abs(first->load_factor);
    });
    for (auto event = first; event != last; ++event) {
      const bool needless = std::any_of(first, last, [&](const Event& other) {
        return other.member == event->member && other.s && event->s &&
               std::abs(*other.s - *event->s) < nearby &&
               (other.kind != event->kind || &other < &*event);
      });
      if (!needless) merged.push_back(*event);
    }
    first = last;
  }
  events = std::move(merged);
}

bool has_inexact_hinge(const Frame& frame, const std::vector<Event>& events) {
  return std::ranges::any_of(events, [&](const Event& event) {
    if (!event.member || event.s.value_or(0) <= 0 || event.s >= 1) return false;
    return frame.traits[*event.member].hinged &&
           (frame.geometry != Geometry::linear || frame.members[*event.member].through);
  });
}

}  // namespace equipath::detail
