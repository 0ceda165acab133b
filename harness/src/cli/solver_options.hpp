// The options of the command line that choose and set up outside solvers.
#pragma once

#include <memory>
#include <vector>

#include "cli/command.hpp"
#include "solvers/outside_solver.hpp"

namespace equipath::harness {

// With `several`, each of --solver, --solver-command and --solver-element may be repeated.
std::vector<Option> outside_options(bool several);
std::vector<std::unique_ptr<OutsideSolver>> outside_solvers(const Arguments& arguments);

// For --results, which takes --declare and --accept, and nothing that concerns a running program.
OutsideOptions options_for_answers(const Arguments& arguments);

inline Option no_variants_option() {
  return {"--no-variants", "",
          "Do not also pose each case mirrored, turned, renumbered and rescaled"};
}

// The name of a shipped adapter, in its own letter case. Throws InputError.
std::string_view peer_named(const std::string& name);

}  // namespace equipath::harness
