#include "cli/study_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "cli/solver_options.hpp"
#include "support/errors.hpp"

namespace equipath::harness {

std::vector<Option> output_options() {
  return {json_option(),
          {"--csv", "FILE", "Also write every analysis as a row of CSV"},
          {"--latex", "FILE", "Also write the tables for LaTeX"},
          report_option(),
          pdf_option(),
          jobs_option()};
}

Option pdf_option() { return {"--pdf", "", "Draw each plot of the report as PDF too"}; }

bool wants_pdf(const Arguments& arguments) {
  if (arguments.has("--pdf") && !arguments.has("--report"))
    throw InputError("--pdf needs --report");
  return arguments.has("--pdf");
}

std::vector<Option> entrant_options() {
  return std::vector<Option>{{"--no-sweeps", "", "Run only the analyses of the main table"}} +
         outside_options(true);
}

std::vector<std::unique_ptr<Producer>> producers_from(const Arguments& arguments, bool with_ours) {
  auto outside = outside_solvers(arguments);
  std::vector<std::unique_ptr<Producer>> producers;
  if (with_ours || outside.size() != 1) producers.push_back(make_solver());
  for (auto& solver : outside) producers.push_back(std::move(solver));
  return producers;
}

std::string distinct_title(const Producer& producer, std::vector<std::string>& taken) {
  std::string title = producer.title();
  for (int n = 2; std::ranges::count(taken, title) > 0; ++n)
    title = fmt::format("{} ({})", producer.title(), n);
  return taken.emplace_back(std::move(title));
}

std::vector<Arguments> items_of(const Arguments& arguments, const std::string& name) {
  std::vector<Arguments> items;
  for (const std::string& value : arguments.all(name)) {
    std::istringstream list(value + ',');
    for (std::string item; std::getline(list, item, ',');) {
      items.emplace_back(Arguments::Values{{name, {item}}});
    }
  }
  return items;
}

Arguments only(const Arguments& arguments, const std::vector<Option>& options) {
  Arguments::Values values;
  for (const Option& option : options) {
    if (arguments.has(option.name)) values[option.name] = arguments.all(option.name);
  }
  return Arguments(values);
}

}  // namespace equipath::harness
