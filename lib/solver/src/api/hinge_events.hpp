// The events of plastic hinges, as the member has them and not its elements.
#pragma once

#include <vector>

#include "frame/frame.hpp"

namespace equipath::detail {

// Two elements that yield where they meet have one hinge, and a hinge that moves on into the next
// element neither unloads nor yields.
void merge_hinge_events(std::vector<Event>& events);

// A hinge in a span is exact only on a straight member in linear geometry. Any other is placed by
// dividing its member, until each element's error is about a third of this.
inline constexpr double hinge_error = 1e-4;
bool has_inexact_hinge(const Frame& frame, const std::vector<Event>& events);

}  // namespace equipath::detail
