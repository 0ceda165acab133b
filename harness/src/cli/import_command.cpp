// `import`: an OpenSees script as a case.
#include <fmt/format.h>

#include "cli/opensees_script.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

int run_import(const Arguments& arguments) {
  const auto output = output_file(arguments, "--output", *arguments.text("FILE"));
  const auto [text, source] = import_script(arguments);
  if (output) write_file(*output, text);
  print(!output || arguments.has("--json")
            ? text
            : fmt::format("{}: {}, {}\n", printable(*output),
                          counted(source.model.member_count(), "member"),
                          counted(source.model.step_count(), "step")));
  return exit_success;
}

}  // namespace

Command import_command() {
  const std::vector<Option> own{
      {"--output", "CASE", "Write the case there, and not to standard output"}, json_option()};
  return {.name = "import",
          .summary = "Run an OpenSees script against a recorder, and write it as a case",
          .options = script_options() + own,
          .examples = {"equipath import frame.tcl --output frame.json",
                       "equipath import pushover.py --stop-at 120 --output pushover.json"},
          .run = run_import};
}

}  // namespace equipath::harness
