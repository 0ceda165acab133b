// What the beams in space have in common.
#pragma once

#include "elements/element.hpp"

namespace equipath::detail::spatial {

using space::Section;

// A beam's element sees d, q₁ - 1 and q₂ - 1 in these rows. The q turn its ends from their
// unstressed axes. If it warps, a rate of twist follows each q, and moves the later rows.
inline constexpr std::array<Index, 2> rotation_rows{3, 7};
inline constexpr Index beam_ends = 11;

class Beam : public FiniteElement {
 public:
  explicit Beam(const Placement& placement)
      : piece_(placement.piece), warps_(placement.twist_unit != 0 ? 1 : 0) {}

  void describe(const LocalState& at, bool with_forces,
                std::span<CrossSection> sections) const final;

 protected:
  // Places the sections. To each moment it adds ∫ r' × n ds from there to the second end, where
  // `end_force` acts, and to each force that of a foundation.
  virtual void shape(const LocalState& at, const std::optional<Vector3d>& end_force,
                     std::span<CrossSection> sections) const = 0;

  static Vector3d rotation_vector(const Quaternion& q, const Theory& theory) {
    return theory.large ? logarithm(q) : Vector3d(2 * q.tail<3>());
  }

  Index piece_;
  Index warps_;  // 1 if it warps, else 0
};

std::unique_ptr<FiniteElement> make_exact(const Placement& placement);
std::unique_ptr<FiniteElement> make_corotational(const Placement& placement);

}  // namespace equipath::detail::spatial
