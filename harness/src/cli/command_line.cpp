#include "equipath/command_line.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>
#include <sstream>

#include "cli/command.hpp"
#include "format/catalogue.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/interrupt.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr const char* general_help = R"(Examples:
  equipath verify --report report      check every shipped case, and write report/index.html
  equipath solve model.json            follow the path of your own model
  equipath study mesh nlgb4            accuracy against mesh, for a shipped case
  equipath verify --solver calculix    grade another solver

A CASE is a file, or the name of a shipped case. `equipath COMMAND --help` says more.
Exit status: 0 success, 1 a check failed, 2 bad input or usage, 3 the analysis stopped early.)";

// Of the first word of commands that have two.
constexpr const char* group_summary = "Compare meshes, methods or design codes on a case";

bool is_positional(const Option& option) { return !option.name.starts_with('-'); }

void declare(CLI::App& app, const Option& option) {
  if (!is_positional(option) && option.value.empty()) {
    app.add_flag(option.name, option.help)->disable_flag_override();
    return;
  }
  CLI::Option* declared = app.add_option(option.name)->description(option.help);
  declared->type_name(option.value);
  if (is_positional(option) && option.repeatable) {
    declared->expected(1, -1)->allow_extra_args();
  } else if (option.repeatable) {
    declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  } else if (is_positional(option)) {
    declared->required();
  }
}

CLI::App& declare(CLI::App& program, const Command& command) {
  const std::size_t space = command.name.find(' ');
  CLI::App* parent = &program;
  if (space != std::string::npos) {
    const std::string group = command.name.substr(0, space);
    const auto found =
        program.get_subcommands([&](CLI::App* app) { return app->get_name() == group; });
    parent = found.empty() ? program.add_subcommand(group, group_summary)->footer("") : found[0];
  }
  CLI::App& app = *parent->add_subcommand(command.name.substr(space + 1), command.summary);
  for (const Option& option : command.options) declare(app, option);
  app.footer("Examples:\n  " + joined(command.examples, "\n  "));
  return app;
}

// The innermost command that was given.
const CLI::App& chosen(const CLI::App& app) {
  return app.get_subcommands().empty() ? app : chosen(*app.get_subcommands().front());
}

std::string words_of(const CLI::App& app) {
  const CLI::App* parent = app.get_parent();
  return parent == nullptr ? app.get_name() : words_of(*parent) + " " + app.get_name();
}

[[noreturn]] void usage_error(const CLI::App& app, const std::string& cause) {
  throw InputError(cause + " (see `" + words_of(app) + " --help`)");
}

void refuse_extras(const CLI::App& program) {
  const CLI::App& app = chosen(program);
  std::vector<std::string> extras = program.remaining(true);
  std::erase(extras, "--");
  if (extras.empty()) return;
  const bool is_option = extras[0].starts_with('-');
  std::vector<std::string> names;
  for (const CLI::Option* option : app.get_options()) {
    if (is_option && !option->get_positional()) names.push_back(option->get_name());
  }
  for (const CLI::App* command : app.get_subcommands({})) {
    if (!is_option) names.push_back(command->get_name());
  }
  if (names.empty()) usage_error(app, "unexpected argument " + in_quotes(extras[0]));
  usage_error(app, unknown_name(is_option ? "option" : "command", extras[0],
                                std::vector<std::string_view>(names.begin(), names.end())));
}

int run(const Command& command, const CLI::App& app) {
  Arguments::Values values;
  for (const Option& option : command.options) {
    const CLI::Option& given = *app.get_option(option.name);
    if (given.count() == 0) continue;
    if (given.count() > 1 && !option.repeatable && !option.value.empty()) {
      usage_error(app, option.name + " is given twice");
    }
    for (const std::string& value : given.results()) {
      if (value.empty()) usage_error(app, option.name + " is empty");
    }
    values[option.name] = given.results();
  }
  const Arguments arguments(std::move(values));
  if (const auto jobs = arguments.count("--jobs")) set_jobs(*jobs);
  try {
    return command.run(arguments);
  } catch (const ModelError& error) {
    throw InputError(arguments.text("CASE").value_or(command.name) + ": " + error.what());
  }
}

int parse_and_run(int argc, const char* const* argv) {
  CLI::App program(EQUIPATH_DESCRIPTION, "equipath");
  program.set_version_flag("--version", "equipath " EQUIPATH_VERSION, "Print the version and exit");
  program.require_subcommand(0, 1)->allow_extras()->ignore_case()->footer(general_help);
  const std::vector<Command> all = commands();
  std::vector<const CLI::App*> apps;
  apps.reserve(all.size());
  for (const Command& command : all) apps.push_back(&declare(program, command));

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& help_or_version) {
    std::ostringstream text;
    program.exit(help_or_version, text);
    print(text.str());
    return exit_success;
  } catch (const CLI::ParseError& error) {
    refuse_extras(program);
    usage_error(chosen(program), error.what());
  }
  refuse_extras(program);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (apps[i] == &chosen(program)) return run(all[i], *apps[i]);
  }
  std::fputs(program.help().c_str(), stderr);
  return exit_bad_input;
}

}  // namespace
}  // namespace equipath::harness

int equipath::run_command_line(int argc, const char* const* argv, const char* data_folder) {
  using namespace harness;
  handle_interrupts();
  set_data_folder(data_folder);
  try {
    return parse_and_run(argc, argv);
  } catch (const Interrupted&) {
    complain("interrupted; no file was left half written");
    return exit_interrupted;
  } catch (const std::bad_alloc&) {
    complain("there is not enough memory");
    return exit_stopped;
  } catch (const std::exception& error) {
    complain(error.what());
    return exit_bad_input;
  }
}
