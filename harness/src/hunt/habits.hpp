// What real models have, whatever their features: repeated and coincident things, unequal sizes,
// special directions and large counts. No solver can decline a habit.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "hunt/draft.hpp"

namespace equipath::harness {

// Each habit with its own chance.
std::vector<std::string_view> some_habits(Draws& draws);

// In the order in which they apply: to the skeleton, to the finished document, and to a fair one.
void add_habits(Draft& draft);
void vary_by_habits(Json& document, const Recipe& recipe, Draws& draws);
Json in_habitual_units(Json document, const Recipe& recipe);

// Those that a finding can be told by, such as "twin-members".
std::vector<std::string> habits_in(const Json& document);

}  // namespace equipath::harness
