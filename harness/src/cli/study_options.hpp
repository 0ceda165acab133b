// What the two studies share. Both print and save their numbers before any plot is drawn.
#pragma once

#include "cli/command.hpp"

namespace equipath::harness {

std::vector<Option> output_options();
Option pdf_option();
bool wants_pdf(const Arguments& arguments);  // throws InputError if there is no --report

// Those that choose the solvers, and whether to sweep.
std::vector<Option> entrant_options();

// The outside solvers that are given. Equipath's own leads, unless there is exactly one of those
// and `with_ours` is false.
std::vector<std::unique_ptr<Producer>> producers_from(const Arguments& arguments, bool with_ours);

// The name that a solver has declared, with a number if that is among `taken`, to which it is
// added.
std::string distinct_title(const Producer& producer, std::vector<std::string>& taken);

// The items of a repeatable option whose values may be lists, each as the arguments it would be
// alone.
std::vector<Arguments> items_of(const Arguments& arguments, const std::string& name);

Arguments only(const Arguments& arguments, const std::vector<Option>& options);

}  // namespace equipath::harness
