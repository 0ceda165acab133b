// The solvers that are driven from Python. Their adapters are in python/equipath/peers, and the
// program carries their text, so that it does not need the Python package.
#pragma once

#include <array>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "solvers/outside_solver.hpp"

namespace equipath::harness {

struct PythonPeer {
  std::set<std::string> features() const;  // that its adapter lists

  // "needs a, b" for the model's needs that the adapter does not list; empty if there are none.
  std::string obstacle(const AnyModel& model) const;

  // A script that needs nothing but the solver, and prints its answer to a meshed case.
  std::string script(const std::string& meshed) const;

  // EQUIPATH_PYTHON, or the virtual environment of the build folder, or python3. Throws InputError,
  // which says how to get the solver, if that Python cannot import it.
  std::string python() const;

  std::string_view name;
  std::string_view title;
  std::string_view modules;                   // to import
  std::string_view packages;                  // to install
  std::string_view source;                    // of its adapter
  std::array<std::string_view, 3> helpers{};  // the sources that the adapter imports, in order
};

std::span<const PythonPeer> python_peers();
const PythonPeer& python_peer(std::string_view name);  // which must be one of them

// Throws as PythonPeer::python() does.
std::unique_ptr<OutsideSolver> make_python_peer(const PythonPeer& peer,
                                                OutsideOptions options = {});

}  // namespace equipath::harness
