// An answer in a spreadsheet. See docs/problems.md.
#pragma once

#include <string>

#include "format/any_model.hpp"
#include "support/json.hpp"

namespace equipath::harness {

// The result that a CSV file stands for, with a list of `warnings`. Its final state lacks the
// `load_factor` if neither the table nor the model gives one. Throws InputError("line N: cause").
Json result_from_table(std::string bytes, const AnyModel& model);

// Adds the translations that supports hold to a state of a result, wherever it leaves them out.
void add_held_zeros(Json& state, const AnyModel& model);

}  // namespace equipath::harness
