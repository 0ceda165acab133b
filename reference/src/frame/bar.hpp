// A member between two pins: a bar or a cable.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "member_loading.hpp"

namespace equipath::reference {

enum class Accuracy : std::uint8_t {
  usual,
  fine,  // other, shorter steps, to measure the error
  // In second-order theory, the derivatives leave out that of N in N θ, as the stability functions
  // do. The stiffness is then symmetric.
  frozen_axial_force,
};

// What a derivative is taken by: an unknown, or the difference of two.
struct Column {
  Column(std::size_t plus, std::optional<std::size_t> minus = {})  // NOLINT: an unknown is one
      : unknown(plus), less(minus) {}
  std::size_t unknown;
  std::optional<std::size_t> less;
};
// One for each derivative after that by the load factor.
using Columns = std::vector<Column>;

// The line between the pins. Its strain is an unknown, so that a stiff bar's force comes from
// equilibrium.
struct Chord {
  Dual strain;
  Triple<Dual> along;  // only nonlinear geometry turns it
  Triple<Dual> tilt;   // in the other geometries, the small change of that direction
  double load_factor = 0;
  std::size_t branch = 0;  // of the member's law
  Columns columns;
  Dual force{};  // of a yielding bar: its stress times its area
};

// The argument of the law of a bar or a weightless cable.
Dual elastic_strain(const MemberProperties& bar, const MemberLoading& loading, const Chord& chord);

// What the part beyond each end exerts on the part before it.
std::array<Triple<Dual>, 2> chord_forces(const MemberProperties& bar, const MemberLoading& loading,
                                         const Chord& chord, Accuracy accuracy = Accuracy::usual);

}  // namespace equipath::reference
