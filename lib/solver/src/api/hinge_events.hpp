// The events of plastic hinges, as the member has them and not its elements.
#pragma once

#include <vector>

#include "equipath/result.hpp"

namespace equipath::detail {

// Two elements that yield where they meet have one hinge, and a hinge that moves on into the next
// element neither unloads nor yields.
void merge_hinge_events(std::vector<Event>& events);

}  // namespace equipath::detail
