// Where a structure loses its equilibrium under load, and how far it then moves.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "follow.hpp"

namespace equipath::reference {

// A leap until a slack member catches the structure, or a snap. A step that ends at a load factor
// follows the unstable path of a snap, but its load would carry the structure straight from the
// limit point to where that load is regained.
struct Drop {
  std::size_t increment = 0;
  std::optional<std::size_t> limit{};  // of a snap, among the increment's critical points
  double load_factor = 0;
  Vector change{};  // of the nodal coordinates
};

std::vector<Drop> drops_in(const std::vector<ContinuationStep>& increments, const Goal& goal);

}  // namespace equipath::reference
