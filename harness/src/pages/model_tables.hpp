// A model in tables, from which a person can build it in another program.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "equipath/reports/site.hpp"
#include "verify/questions.hpp"

namespace equipath::harness {

// The theory, and a table for each part of the model: nodes, sections, members, loads and so on.
reports::Html model_tables(const AnyModel& model);

// The files of a question, each by the ending of its name: the meshed case, its tables as CSV, and
// a page that needs no other file.
std::vector<std::pair<std::string, std::string>> question_files(const Question& question);

}  // namespace equipath::harness
