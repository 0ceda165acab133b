// Making a case as small and as plain as it can be while it still shows a fault.
#pragma once

#include <functional>

#include "support/json.hpp"

namespace equipath::harness {

// Erases a node, a member or a section of a generated case, and all that is attached to it.
void forget(Json& document, const std::string& name);

// Without the nodes and sections that no member uses.
Json tidied(Json document);

// Tries one simplification after another, and keeps each for which `fails` holds, until none is
// left. `fails` must say no to documents that are no valid case. It is called from several threads,
// and the outcome is that of one.
Json shrink(Json document, const std::function<bool(const Json&)>& fails);

}  // namespace equipath::harness
