// From one end of a segment of a plane rod to the other.
#pragma once

#include <array>
#include <cstddef>

#include "frame/bar.hpp"
#include "turn.hpp"

namespace equipath::reference {

// What a segment depends on, after the load factor: the rotation of its start, its own unknowns,
// and on a bed the displacement of its start, along one global axis at a time.
inline constexpr std::size_t by_rotation = 1;
inline constexpr std::size_t by_own = 2;
inline constexpr std::size_t by_shift = 5;

// Where a segment starts, and what it is given there.
struct InitialValues {
  double s = 0;  // fraction of the length
  double rotation = 0;
  std::array<double, 3> own{};  // (nx, ny, M) before any point load at s
  double load_factor = 0;
  std::array<double, 2> displacement{};
  std::size_t shifted = 0;  // the axis of `by_shift`
};

// The moment of a load about the centroid of a section that has turned by θ.
Dual moment_on(const MemberProperties& rod, double s, const Dual& theta, const Actions& load,
               double load_factor);

// Forces are (nx, ny, M): what the part beyond a section exerts on the part before it.
struct Transfer {
  std::array<Dual, 3> reach;  // (ux, uy, rz) of the end less that of the start
  std::array<Dual, 3> start;
  std::array<Dual, 3> end;
  double radians = 0;  // the growth rate, integrated over the segment
};

// Integrates the rod equations up to a fraction, short of any point load there.
Transfer shoot(const MemberProperties& rod, const MemberLoading& loading,
               const InitialValues& initial, double to, Accuracy accuracy = Accuracy::usual);

// How fast a rod turns, buckles or magnifies a disturbance at the start of a segment, in radians
// per length.
double growth_rate(const MemberProperties& rod, const MemberLoading& loading,
                   const InitialValues& initial);

}  // namespace equipath::reference
