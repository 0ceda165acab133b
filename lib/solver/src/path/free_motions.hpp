// Motions that the tangent does not resist.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "path/structure.hpp"

namespace equipath::detail {

// For Stiffness::ground: a spring on each free joint freedom, of this work per square of its
// motion.
Vector springs_of(const Layout& layout, double stiffness);
// Springs that make a singular tangent regular, and change a regular one by little.
double weak_stiffness(const Layout& layout);
inline Vector weak_springs(const Layout& layout) {
  return springs_of(layout, weak_stiffness(layout));
}

// The change of the load factor that would move the structure by 1% of its size, if it were on
// springs as stiff as its softest part.
double load_scale(Structure& structure, const Vector& state);

struct FreeMotions {
  explicit operator bool() const { return !freedoms.empty(); }
  // The freedom that says most about them.
  Index named() const { return driven.value_or(freedoms.front()); }

  std::vector<Index> freedoms{};  // one of each
  std::optional<Index> driven{};  // that of a motion on which the growing load does work
  // A spring on each of those freedoms. Being in the tangent alone, it keeps its freedom at rest
  // and changes nothing else, unless the motion is driven.
  Vector ground{};
};

// Those besides the `neutral` modes, which Tracker explains.
FreeMotions find_free_motions(Structure& structure, const Vector& state,
                              const std::vector<Vector>& neutral = {});

// Whether the free motion that the load drives gains stiffness from the member forces that a
// `change` of the load factor causes in linear theory, as a hanger's swing does from its tension.
bool load_stiffens(Structure& structure, const Vector& state, double change);

// `when` ends the message.
ModelError mechanism_error(const Structure& structure, const FreeMotions& free,
                           const std::string& when = "");
std::string free_motion_warning(const Structure& structure, const FreeMotions& free);
std::string rolling_warning(const Structure& structure);  // see Layout::rolling_member

}  // namespace equipath::detail
