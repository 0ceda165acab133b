#include <fmt/format.h>

#include "cli/analysis.hpp"
#include "equipath/space/solver.hpp"
#include "format/result_json.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::string buckling_json(const AnyModel& model, const auto& buckling) {
  JsonWriter json;
  json.object().field("format", model.format()).field("load_factors", buckling.load_factors);
  if (!buckling.reason.empty()) json.field("status", "stopped").field("reason", buckling.reason);
  json.field("warnings", buckling.warnings).key("modes").list();
  for (const auto& mode : buckling.modes) {
    write_shape(json.object(), model, StateView(mode));
    json.end();
  }
  return json.end().end().finish();
}

std::string buckling_text(const std::vector<double>& factors, bool stopped) {
  Table table({">mode", ">load factor"});
  int mode = 0;
  for (const double factor : factors) {
    table.add({std::to_string(++mode), fmt::format("{:.10g}", factor)});
  }
  if (table.empty() && stopped) return "stopped before the first mode\n";
  return table.empty() ? "no positive multiple of the loads makes it buckle\n" : table.text();
}

int run_buckle(const Arguments& arguments) {
  const int modes = arguments.count("--modes").value_or(1);
  const std::size_t step = arguments.count("--step").value_or(1);
  const BucklingOptions options{.time_limit = time_limit_from(arguments), .step = step - 1};
  const Case source = case_from(arguments);
  if (step > source.model.step_count())
    throw InputError(fmt::format("--step: the case's last step is {}", source.model.step_count()));
  return source.model.visit([&](const auto& frame) {
    const auto buckling = buckle(frame, modes, options);
    const bool stopped = !buckling.reason.empty();
    print(arguments.has("--json")
              ? buckling_json(source.model, buckling)
              : printable(source.title) + '\n' + buckling_text(buckling.load_factors, stopped));
    for (const std::string& warning : buckling.warnings) warn(warning);
    if (stopped) complain("the analysis stopped early: " + buckling.reason);
    return stopped ? exit_stopped : exit_success;
  });
}

}  // namespace

Command buckle_command() {
  const std::vector<Option> own{
      {"--modes", "N", "How many of the lowest; default 1"},
      {"--step", "N", "Multiply this step's loads, while the earlier steps stay; default 1"},
      json_option(),
      time_limit_option()};
  return {
      .name = "buckle",
      .summary = "Find the linear buckling loads and modes under one step's loads",
      .options = case_options() + own + mesh_options(),
      .examples = {"equipath buckle column.json --modes 3", "equipath buckle heavy-column --json"},
      .run = run_buckle};
}

}  // namespace equipath::harness
