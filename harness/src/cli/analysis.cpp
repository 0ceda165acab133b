#include "cli/analysis.hpp"

#include <fmt/format.h>

#include "equipath/reports/result_files.hpp"
#include "format/result_json.hpp"
#include "pages/case_page.hpp"
#include "pages/report.hpp"
#include "pages/result_text.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr int most_increments = 10'000;  // each state of the path holds the whole structure

int min_increments_from(const Arguments& arguments) {
  if (arguments.number("--min-increments") > most_increments)
    throw InputError(fmt::format("--min-increments: the limit is {}", most_increments));
  return arguments.count("--min-increments").value_or(1);
}

}  // namespace

Option time_limit_option() {
  return {"--time-limit", "SECONDS",
          "Stop after this long with exit status 3, and give what there is"};
}

std::optional<double> time_limit_from(const Arguments& arguments) {
  const std::optional<double> seconds = arguments.number("--time-limit");
  if (seconds && !(*seconds > 0))
    throw InputError("--time-limit: must be a positive number of seconds");
  return seconds;
}

std::vector<Option> analysis_options() {
  return case_options() +
         std::vector<Option>{
             json_option(),
             {"--output", "FILE", "Also write the result as JSON"},
             {"--csv", "FILE", "Also write the path as CSV"},
             {"--forces", "FILE", "Also write the final section forces along the members as CSV"},
             {"--vtk", "FILE", "Also write the shapes and section forces as .vtk or .vtu"},
             {"--min-increments", "N", "At least this many states in each step"},
             time_limit_option()};
}

int analyse(const Arguments& arguments, const Producer& producer) {
  const Case source = case_from(arguments);
  const std::optional<std::string> output = output_file(arguments, "--output", source.file);
  const std::optional<std::string> csv = output_file(arguments, "--csv", source.file);
  const std::optional<std::string> forces = output_file(arguments, "--forces", source.file);
  const std::optional<std::string> vtk = output_file(arguments, "--vtk", source.file);
  const AnyModel& model = source.model;
  // Equipath may itself be the command that is graded.
  if (source.buckling_modes > 0 && arguments.has("--json")) {
    JsonWriter json;
    json.object().field("status", "completed");
    json.field("buckling_factors", producer.buckling_factors(model, source.buckling_modes));
    print(json.end().finish());
    return exit_success;
  }

  Request request{.label = source.name,
                  .min_increments = min_increments_from(arguments),
                  .time_limit = time_limit_from(arguments)};
  const Answer answer = [&] {
    Progress progress;
    request.on_state = [&](const StateView& state) {
      progress.show(fmt::format("step {}, load factor {:.6g}", state.step + 1, state.load_factor));
    };
    return producer.solve(model, request);
  }();

  if (answer.ending > Ending::stopped) {
    const bool bad_input = answer.ending <= Ending::unsupported;
    complain(source.file.string() + ": " +
             (answer.ending == Ending::refused ? "" : fmt::format("{}: ", name_of(answer.ending))) +
             answer.reason);
    return bad_input ? exit_bad_input : exit_stopped;
  }
  const ResultView result = answer.result;
  const bool as_json = arguments.has("--json");
  const std::string json = as_json || output ? result_json(model, result) : "";
  if (as_json) {
    print(json);
  } else {
    print(result_text(source.title, model, result));
  }
  for (const std::string& warning : result.warnings) warn(warning);
  if (answer.ending == Ending::stopped) {
    const bool verified = result.verification.value_or(Verification{}).passed;
    complain((verified ? "the analysis stopped early: " : "") + answer.reason);
  }
  if (output) write_file(*output, json);
  if (csv) write_file(*csv, reports::path_csv(wireframe_of(model), result));
  if (forces) write_file(*forces, reports::forces_csv(wireframe_of(model), result.final));
  if (vtk) {
    write_file(*vtk, lower_case(*vtk).ends_with(".vtu")
                         ? reports::result_vtu(wireframe_of(model), result)
                         : reports::result_vtk(wireframe_of(model), result, source.title));
  }
  if (const auto folder = arguments.text("--report")) {
    const std::string options =
        repeated(arguments, case_options() + variant_options() + producer_options());
    publish_report({analysis_page(source, answer, producer, "equipath solve" + options)}, *folder);
  }
  return answer.ending == Ending::stopped ? exit_stopped : exit_success;
}

}  // namespace equipath::harness
