// What `solve` and `reference` share.
#pragma once

#include "cli/command.hpp"

namespace equipath::harness {

std::vector<Option> analysis_options();

Option time_limit_option();
std::optional<double> time_limit_from(const Arguments& arguments);

// Solves one model, prints the result and writes the files that were asked for.
int analyse(const Arguments& arguments, const Producer& producer);

}  // namespace equipath::harness
