// Sliding ends and diaphragms, as constraints g(x) = 0. Each has a multiplier μ for its own
// unknown, and adds μ ∇g to the equations of equilibrium.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "bar.hpp"
#include "numerics/rotation.hpp"

namespace equipath::reference {

class Assembly;

struct Tie {
  enum class Kind : std::uint8_t {
    guide,  // a sliding end stays with its joint along an axis of its section
    shift,  // a node moves with its diaphragm along an axis in the plane
    twist,  // it turns with the diaphragm about the normal
    tilt,   // it does not turn about an axis in the plane, if nothing else would decide that
  };
  Kind kind = Kind::guide;
  std::size_t part = 0;  // the member or the diaphragm
  std::size_t at = 0;    // the end or the node
  Vector3 axis{};        // in the unstressed state
  bool axial = false;    // a guide along the member
};

// Derivatives by the load factor, and by all that a segment in space depends on.
using JointDual = DualOf<24>;
using JointTriple = Triple<JointDual>;

// How a joint, or the end of a rod, has turned.
struct Turning {
  Quaternion rotation;  // a finite one
  JointTriple spin{};   // a small one, or the variation of the finite one
  std::function<void(const JointTriple& moment, const Columns&, Assembly&)> add_moment;
};

}  // namespace equipath::reference
