// `hunt`: generated models against the reference, and a small case for each fault.
#include <fmt/format.h>

#include <cmath>

#include "cli/solver_options.hpp"
#include "format/document.hpp"
#include "hunt/hunt.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr std::array<std::string_view, 2> hunted_dimensions{"plane", "space"};

std::uint32_t seed_from(const Arguments& arguments) {
  const double seed = arguments.number("--seed").value_or(1);
  if (seed < 0 || seed > UINT32_MAX || seed != std::floor(seed))
    throw InputError(fmt::format("--seed: must be a whole number from 0 to {}", UINT32_MAX));
  return static_cast<std::uint32_t>(seed);
}

std::string hunt_json(const Hunt& found, const std::vector<std::string>& files,
                      const std::string& solver, const HuntOptions& options) {
  JsonWriter json;
  json.object().field("format", format_version).field("solver", solver);
  json.field("seed", options.seed).field("models", options.count).field("sound", found.sound);
  json.field("unsupported", found.unsupported).field("inconclusive", found.inconclusive);
  json.field("unexamined", found.unexamined).key("features").object();
  for (const std::size_t d : {0, 1}) json.field(hunted_dimensions[d], found.features[d]);
  json.end().key("findings").list();
  for (std::size_t i = 0; i < found.findings.size(); ++i) {
    const Finding& finding = found.findings[i];
    json.object().field("status", name_of(finding.verdict)).field("features", finding.features);
    json.field("reason", finding.reason).field("models", finding.models);
    if (!files.empty()) json.field("file", files[i]);
    write_document(json.key("case"), finding.document);
    json.end();
  }
  return json.end().end().finish();
}

std::string hunt_text(const Hunt& found, const std::vector<std::string>& files,
                      const HuntOptions& options) {
  std::string text;
  for (const std::size_t d : {0, 1}) {
    const std::string features = joined(found.features[d], ", ");
    text += fmt::format("{}: {}\n", hunted_dimensions[d], features.empty() ? "nothing" : features);
  }
  std::size_t wrong = found.unexamined;
  for (std::size_t i = 0; i < found.findings.size(); ++i) {
    const Finding& finding = found.findings[i];
    wrong += finding.models;
    text += fmt::format("\nfinding {}: {} with {} ({})\n  {}\n", i + 1, name_of(finding.verdict),
                        joined(finding.features, ", "), counted(finding.models, "model"),
                        printable(finding.reason));
    text += files.empty() ? text_of(finding.document) : "  " + printable(files[i]) + '\n';
  }
  text += fmt::format("\n{}, seed {}: {} right, {} wrong", counted(options.count, "model"),
                      options.seed, found.sound, wrong);
  for (const auto& [count, words] : {std::pair{found.unexamined, "of those not shrunk"},
                                     {found.unsupported, "unsupported"},
                                     {found.inconclusive, "inconclusive"}}) {
    if (count > 0) text += fmt::format(", {} {}", count, words);
  }
  return text + '\n';
}

int run_hunt(const Arguments& arguments) {
  const HuntOptions options{
      .count = static_cast<std::size_t>(arguments.count("--count").value_or(200)),
      .seed = seed_from(arguments),
      .divisions = arguments.count("--divisions"),
      .shrinks = !arguments.has("--no-shrink")};
  if (options.count > 1'000'000) throw InputError("--count: at most 1000000");
  if (options.divisions.value_or(2) < 2) throw InputError("--divisions: at least 2");
  std::unique_ptr<Producer> solver = producer_from(arguments);
  if (!solver->grading()) solver = make_own_solver();
  const std::optional<std::filesystem::path> folder = arguments.text("--output");
  std::error_code error;
  if (folder) std::filesystem::create_directories(*folder, error);
  if (error) throw WriteError(folder->string(), error);

  const Hunt found = hunt(*solver, options);
  std::vector<std::string> files;
  for (const Finding& finding : found.findings) {
    if (folder)
      write_file(files.emplace_back(*folder / (finding.name + ".json")), text_of(finding.document));
  }
  print(arguments.has("--json") ? hunt_json(found, files, solver->name(), options)
                                : hunt_text(found, files, options));
  if (found.findings.empty() && found.sound == 0) complain("no model could be graded");
  return found.findings.empty() && found.sound > 0 ? exit_success : exit_check_failed;
}

}  // namespace

Command hunt_command() {
  const std::vector<Option> own{
      {"--count", "N", "How many models to try; default 200"},
      {"--seed", "S", "Another whole number gives other models; default 1"},
      {"--output", "DIR", "Write a small case for each fault there; default: print them"},
      {"--divisions", "N", "Elements in each beam on the finest mesh"},
      {"--no-shrink", "", "Give each model that goes wrong as it was drawn"},
      json_option(),
      jobs_option()};
  return {.name = "hunt",
          .summary = "Look for a solver's faults with generated models",
          .options = own + producer_options(),
          .examples = {"equipath hunt --solver-command './my-solver' --output faults",
                       "equipath hunt --solver opensees --count 1000 --seed 2"},
          .run = run_hunt};
}

}  // namespace equipath::harness
