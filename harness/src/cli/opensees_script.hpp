// What `import` and `second-opinion` share: running an OpenSees script. See docs/import.md.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace equipath::harness {

std::vector<Option> script_options();  // FILE, --stop-at, --model, --timeout

struct ImportedCase {
  std::string text{};
  Case source{};
};

// Both throw InputError("file:line: cause"). What the case changes or leaves aside is a warning.
ImportedCase import_script(const Arguments& arguments);
Json run_in_opensees(const Arguments& arguments);

}  // namespace equipath::harness
