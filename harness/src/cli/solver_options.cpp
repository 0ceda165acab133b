#include "cli/solver_options.hpp"

#include <fmt/format.h>

#include <array>

#include "cli/fibre_options.hpp"
#include "solvers/python_peers.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// The object that KEY=VALUE pairs stand for.
Json declaration_from(const std::vector<std::string>& pairs) {
  Json object{.type = Json::Type::object};
  for (const std::string& pair : pairs) {
    const std::size_t equals = pair.find('=');
    if (equals == std::string::npos) {
      throw InputError("--declare: expected KEY=VALUE, not " + in_quotes(pair));
    }
    object.items.push_back(
        {.type = Json::Type::text, .text = pair.substr(equals + 1), .key = pair.substr(0, equals)});
  }
  try {
    Declaration trial;
    read_declaration(Field(object), trial);
  } catch (const InputError& error) {
    throw InputError(std::string("--declare: ") + error.what());
  }
  return object;
}

std::vector<Option> outside_settings() {
  return std::vector<Option>{
             {"--declare", "KEY=VALUE", "The outside solver's theory, such as bar_strain=green",
              true},
             {"--accept", "ERROR",
              "Its largest relative error; default: what suits its theory and mesh"},
             {"--timeout", "SECONDS", "For each run of an outside program; default 60"},
             {"--logs", "DIR",
              "Keep the files of all its runs there, not only of those that fail"}} +
         fibre_options();
}

OutsideOptions options_from(const Arguments& arguments) {
  OutsideOptions options{.words = repeated(arguments, outside_settings()),
                         .logs = arguments.text("--logs").value_or(""),
                         .tolerance = arguments.fraction("--accept"),
                         .declaration = declaration_from(arguments.all("--declare"))};
  options.beams = fibre_beams_from(arguments);
  options.limits.seconds = arguments.number("--timeout").value_or(options.limits.seconds);
  if (options.limits.seconds <= 0) throw InputError("--timeout: must be positive");
  return options;
}

}  // namespace

std::string_view peer_named(const std::string& name) {
  std::vector<std::string_view> names{"calculix"};
  for (const PythonPeer& peer : python_peers()) names.push_back(peer.name);
  for (const std::string_view known : names) {
    if (is_keyword(name, known)) return known;
  }
  throw InputError("--solver: " + unknown_name("solver", name, names));
}

std::vector<Option> outside_options(bool several) {
  return std::vector<Option>{
             {"--solver", "NAME", "Use calculix, opensees, xara, pynite, anastruct or kratos",
              several},
             {"--solver-command", "COMMAND",
              "Use a program that takes a case file and prints a result", several},
             {"--solver-element", "NAME", "Use this element like an outside solver", several}} +
         outside_settings();
}

std::vector<std::unique_ptr<OutsideSolver>> outside_solvers(const Arguments& arguments) {
  const auto make_peer = [](const std::string& name, OutsideOptions options) {
    const std::string_view peer = peer_named(name);
    return peer == "calculix" ? make_calculix(std::move(options))
                              : make_python_peer(python_peer(peer), std::move(options));
  };
  using Maker = std::unique_ptr<OutsideSolver> (*)(const std::string&, OutsideOptions);
  const std::array<std::pair<const char*, Maker>, 3> makers{{{"--solver", make_peer},
                                                             {"--solver-command", make_command},
                                                             {"--solver-element", make_element}}};

  std::vector<std::unique_ptr<OutsideSolver>> solvers;
  for (const auto& [option, make] : makers) {
    for (const std::string& value : arguments.all(option)) {
      OutsideOptions options = options_from(arguments);
      options.words = fmt::format(" {} {}{}", option, shell_word(value), options.words);
      solvers.push_back(make(value, std::move(options)));
    }
  }
  for (const Option& setting : outside_settings()) {
    if (solvers.empty() && arguments.has(setting.name)) {
      throw InputError(setting.name + " needs --solver, --solver-command or --solver-element");
    }
  }
  return solvers;
}

OutsideOptions options_for_answers(const Arguments& arguments) {
  for (const char* name : {"--solver", "--solver-command", "--solver-element", "--timeout",
                           "--logs", "--formulation", "--points", "--fibres"}) {
    if (arguments.has(name))
      throw InputError(fmt::format("--results runs no solver, so it takes no {}", name));
  }
  OutsideOptions options = options_from(arguments);
  options.one_mesh = true;
  return options;
}

std::vector<Option> producer_options() { return outside_options(false); }

std::unique_ptr<Producer> producer_from(const Arguments& arguments) {
  auto solvers = outside_solvers(arguments);
  if (solvers.size() > 1) throw InputError("choose one solver; `equipath scorecard` takes several");
  if (solvers.empty()) return make_solver();
  return std::move(solvers.front());
}

}  // namespace equipath::harness
