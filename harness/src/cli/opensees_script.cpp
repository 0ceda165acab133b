#include "cli/opensees_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "adapters/opensees_import.hpp"
#include "format/document.hpp"
#include "solvers/protocol.hpp"
#include "solvers/python_peers.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr double script_seconds = 600;

// The package harness/opensees_import does the work, and describes these arguments.
Json run_importer(const Arguments& arguments, const std::string& python, const char* mode) {
  const std::filesystem::path script = *arguments.text("FILE");
  const std::string ending = lower_case(script.extension().string());
  if (ending != ".py" && ending != ".tcl")
    throw InputError(script.string() + ": the name of an OpenSees script ends in .py or .tcl");
  read_file(script);
  const Limits limits{.seconds = arguments.number("--timeout").value_or(script_seconds)};
  if (limits.seconds <= 0) throw InputError("--timeout: must be positive");

  const WorkFolder folder("import");
  for (const auto& [name, text] : opensees_import_files)
    write_file(folder.path() / "opensees_import" / name, text);
  const Exit exit = run_process({python, "-B", "-m", "opensees_import", mode, canonical(script),
                                 std::filesystem::read_symlink("/proc/self/exe"),
                                 std::to_string(arguments.count("--stop-at").value_or(0)),
                                 std::to_string(arguments.count("--model").value_or(0))},
                                folder.path(), limits);
  const std::string log = tail_of(folder.path() / stderr_file, 600);
  if (!exit.succeeded()) throw InputError(script.string() + ": " + failure_of(exit, log).reason);
  Json outcome = parse_json(read_file(folder.path() / "outcome.json"));
  const std::string& error = value_of(outcome, "error").text;
  if (error.empty()) return outcome;
  const bool log_explains = error.find("OpenSeesPy rejects") != std::string::npos ||
                            error.ends_with("the script crashed");
  throw InputError((script.parent_path() / "").string() + error + (log_explains ? "\n" + log : ""));
}

std::string python_for_scripts() {
  const char* given = std::getenv("EQUIPATH_PYTHON");
  const std::string name = given != nullptr ? given : "python3";
  if (const auto found = find_program(name)) return *found;
  throw InputError("reading a script needs Python 3.11 or later, and there is no " + name +
                   "; set EQUIPATH_PYTHON to one");
}

// The line of the script that defined what a message of the reader is about, or else the script.
std::string origin_of(const std::string& message, const Json& places, const std::string& script) {
  std::string plain = message;
  std::erase_if(plain, [](char c) { return c == '"' || c == ']'; });
  std::ranges::replace(plain, '[', '.');
  for (const Json& place : places.items) {
    if (plain.starts_with(place.key + ":") || plain.starts_with(place.key + "."))
      return (std::filesystem::path(script).parent_path() / place.text).string();
  }
  return script;
}

}  // namespace

std::vector<Option> script_options() {
  return {{"FILE", "", "An OpenSees script in Python or Tcl, which is run"},
          {"--stop-at", "LINE", "Take only what the script does before this line"},
          {"--model", "N", "Take the N-th of the models that it analyses and wipes"},
          {"--timeout", "SECONDS", "For running the script; default 600"}};
}

ImportedCase import_script(const Arguments& arguments) {
  const std::filesystem::path script = *arguments.text("FILE");
  Json outcome = run_importer(arguments, python_for_scripts(), "record");
  Json document = std::move(*find_key(outcome, "case"));
  std::string description = "Imported from OpenSees.";
  for (const Json& note : value_of(outcome, "notes").items) {
    warn(note.text);
    description += " Note: " + note.text + ".";
  }
  const Json head =
      object_of({{"title", script.filename().string()}, {"description", description}});
  document.items.insert(document.items.begin() + 1, head.items.begin(), head.items.end());
  try {
    // The tolerances are ten times the accuracy that the solver aims at, or more.
    const bool yields = std::ranges::any_of(
        value_of(document, "sections").items,
        [](const Json& s) { return has_key(s, "yield_stress") || has_key(s, "yield_moment"); });
    const Json yes{.type = Json::Type::boolean, .number = 1};
    const Json check =
        object_of({{"quantity", "state"}, {"reference", yes}, {"tolerance", yields ? 1e-4 : 1e-7}});
    set_key(document, "checks", list_of({check}));
    std::string text = text_of(document);
    Case source = parse_case(text, "case");
    source.file = script;
    return {std::move(text), std::move(source)};
  } catch (const InputError& error) {
    const std::string cause = std::string(error.what()).substr(std::string_view("case: ").size());
    throw InputError(origin_of(cause, value_of(outcome, "places"), script) +
                     ": this makes no valid case: " + cause);
  }
}

Json run_in_opensees(const Arguments& arguments) {
  return run_importer(arguments, python_peer("opensees").python(), "run");
}

}  // namespace equipath::harness
