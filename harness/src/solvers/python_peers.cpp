#include "solvers/python_peers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <iterator>
#include <sstream>

#include "adapters/_commands.hpp"
#include "adapters/_opensees_fibres.hpp"
#include "adapters/adapter.hpp"
#include "adapters/anastruct.hpp"
#include "adapters/kratos.hpp"
#include "adapters/opensees.hpp"
#include "adapters/pynite.hpp"
#include "adapters/xara.hpp"
#include "solvers/needs.hpp"
#include "solvers/protocol.hpp"
#include "solvers/warm_python.hpp"
#include "support/command_words.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// No byte of the text can end the literal.
std::string bytes_literal(const std::string& text) {
  std::string literal = "b'''";
  for (const char c : text) {
    const bool plain = c == '\n' || (c >= ' ' && c <= '~' && c != '\'' && c != '\\');
    literal += plain ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  }
  return literal + "'''";
}

std::string python_to_try() {
  if (const char* given = std::getenv("EQUIPATH_PYTHON")) return given;
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const auto& build : {folder, folder.parent_path()}) {
    if (const auto python = find_program(build / "venv/bin/python")) return *python;
  }
  return "python3";
}

class ScriptedSolver : public OutsideSolver {
 public:
  ScriptedSolver(const PythonPeer& peer, OutsideOptions given)
      : OutsideSolver(std::move(given)),
        peer_(peer),
        python_(peer.python(), std::string(peer.modules)) {}
  std::string name() const override { return std::string(peer_.name); }

  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    if (!peer_.features().contains("buckling")) return {};
    const auto folder = new_folder("buckling");
    const std::string text = meshed_case(with_divisions(model, default_divisions()), modes);
    run_process(words_for(text, *folder), folder->path(), options().limits);
    return read_buckling_factors(tail_of(folder->path() / stdout_file));
  }

 private:
  std::vector<std::string> words_for(const std::string& meshed, const WorkFolder& folder) const {
    write_file(folder.path() / "model.py", peer_.script(meshed));
    return python_.words();
  }

  Answer run(const AnyModel& model, const std::string& label) const override {
    if (std::string obstacle = peer_.obstacle(model); !obstacle.empty()) {
      return unsupported(std::move(obstacle));
    }
    const auto folder = new_folder(label);
    return run_for_answer(words_for(meshed_case(model, 0, options().beams), *folder), model, folder,
                          options().limits);
  }

  const PythonPeer& peer_;
  WarmPython python_;
};

}  // namespace

std::set<std::string> PythonPeer::features() const {
  constexpr std::string_view opening = R"(FEATURES = """)";
  const std::string_view list = source.substr(source.find(opening) + opening.size());
  std::istringstream words{std::string(list.substr(0, list.find('"')))};
  return {std::istream_iterator<std::string>(words), {}};
}

// The adapter would say the same, but only after Python has started and imported the solver.
std::string PythonPeer::obstacle(const AnyModel& model) const {
  const std::set<std::string> known = features();
  std::vector<std::string> unmet = needs_of(model);
  std::erase_if(unmet, [&](const std::string& need) { return known.contains(need); });
  return unmet.empty() ? "" : "needs " + joined(unmet, ", ");
}

std::string PythonPeer::script(const std::string& meshed) const {
  std::string text;
  for (const std::string_view helper : helpers) text += helper;
  text += source;
  // Kratos prints as it is imported.
  return fmt::format("{}\n\nreserve_stdout()\n\n{}\n\nsolve.main({})\n", adapter_py, text,
                     bytes_literal(meshed));
}

std::string PythonPeer::python() const {
  const std::string given = python_to_try();
  if (const auto found = find_program(given)) {
    const WorkFolder folder("python");
    if (run_process({*found, "-c", fmt::format("import {}", modules)}, folder.path()).succeeded()) {
      return *found;
    }
  }
  throw InputError(fmt::format(
      "{0} is not installed: {1} cannot import it. In Equipath's source folder, run "
      "`harness/adapters/setup-python {2}`; or run `pip install {2}` in a virtual environment "
      "and set EQUIPATH_PYTHON to its python.",
      title, printable(given), packages));
}

std::span<const PythonPeer> python_peers() {
  static constexpr std::array<PythonPeer, 5> peers{{
      {"opensees",
       "OpenSeesPy",
       "openseespy.opensees",
       "openseespy",
       opensees_py,
       {_commands_py, _opensees_fibres_py}},
      {"pynite", "Pynite", "Pynite", "PyniteFEA", pynite_py},
      {"anastruct", "anaStruct", "anastruct", "anastruct", anastruct_py},
      {"kratos", "Kratos",
       "KratosMultiphysics.StructuralMechanicsApplication, "
       "KratosMultiphysics.LinearSolversApplication",
       "KratosStructuralMechanicsApplication KratosLinearSolversApplication", kratos_py},
      {"xara",
       "xara",
       "opensees.openseespy",
       "opensees",
       xara_py,
       {_commands_py, _opensees_fibres_py, opensees_py}},
  }};
  return peers;
}

const PythonPeer& python_peer(std::string_view name) {
  return *std::ranges::find(python_peers(), name, &PythonPeer::name);
}

std::unique_ptr<OutsideSolver> make_python_peer(const PythonPeer& peer, OutsideOptions options) {
  return std::make_unique<ScriptedSolver>(peer, std::move(options));
}

}  // namespace equipath::harness
