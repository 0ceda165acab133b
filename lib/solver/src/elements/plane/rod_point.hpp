// The rod's equations at one point, in each geometry: the slope r' of its axis and the torque
// r' × n = -M', from the rotation θ and the force n.
//
// With the section's axes t and m = J t, N = n·t and V = n·m, the rod of Reissner (1972) has
//   r' = (1 + ε₀ + N/EA) t + (V/GAs) m.
// Second-order theory keeps t and m unstressed, and has the shear of Engesser (1891):
//   r' = (1 + ε₀ + N/EA) t + (θ + S/GAs) m,   -M' = S = (V - N θ)/(1 + N/GAs).
#pragma once

#include <algorithm>

#include <cmath>
#include <numbers>

#include "elements/plane/chord.hpp"
#include "sections/compliance.hpp"

namespace equipath::detail {

// (cos θ - 1, sin θ), in which a small rotation keeps its digits. Taylor's series of the half angle
// are exact to round-off up to half a turn, and several times as fast as the C library.
inline Vector2d turn_less_one(double angle) {
  constexpr double pi = std::numbers::pi;
  const double half = (std::abs(angle) > pi ? std::remainder(angle, 2 * pi) : angle) / 2;
  Eigen::Array2d sum(1, 1);  // of the cosine, and of the sine over its angle
#pragma GCC unroll 10
  for (int k = 20; k > 0; k -= 2)
    sum = 1 - half * half * Eigen::Array2d(1.0 / ((k - 1) * k), 1.0 / (k * (k + 1))) * sum;
  const double sine = half * sum[1];
  return {-2 * sine * sine, 2 * sine * sum[0]};
}

struct RodPoint {
  Vector2d axis;  // t, unstressed
  double rotation;
  Vector2d turn;  // (cos θ - 1, sin θ), if rotations are large
  Vector2d force;
  double free_strain;
  double axial_compliance;
  double shear_compliance;
};

struct Kinetics {
  Vector2d stretch;     // r' less its unstressed value
  double torque;        // r' × n
  double torque_slope;  // its derivative by θ
  Vector2d lever;       // its derivative by n
  Vector2d swing;       // ∂r'/∂θ, which is the lever wherever there is a potential
  Matrix2d compliance;  // ∂r'/∂n
};

// `stressed` asks for the derivatives of the terms in which the force meets the deformation.
[[gnu::always_inline]] inline Kinetics reissner(const RodPoint& at, bool large, bool stressed) {
  const Vector2d& t0 = at.axis;
  const Vector2d turn = large ? Vector2d(at.turn.x() * t0 + at.turn.y() * left_of(t0))
                              : Vector2d(at.rotation * left_of(t0));
  const Vector2d t = large ? Vector2d(t0 + turn) : t0;
  const Vector2d m = left_of(t);
  const double N = at.force.dot(t);
  const double V = at.force.dot(m);
  const double strain = at.free_strain + N * at.axial_compliance;
  const double shear = V * at.shear_compliance;

  Vector2d lever = m;
  if (stressed) lever -= N * at.shear_compliance * m;
  if (stressed && large) lever += strain * m + (V * at.axial_compliance - shear) * t;
  return {.stretch = turn + strain * t + shear * m,
          .torque = large ? (1 + strain) * V - shear * N : V,
          .torque_slope = stressed ? -lever.dot(left_of(at.force)) : 0,
          .lever = lever,
          .swing = lever,
          .compliance =
              at.axial_compliance * t * t.transpose() + at.shear_compliance * m * m.transpose()};
}

// Unless it is `deflected`, the derivatives are those of the straight rod under N.
inline Kinetics second_order(const RodPoint& at, bool deflected) {
  const Vector2d& t = at.axis;
  const Vector2d m = left_of(t);
  const double N = at.force.dot(t);
  const double magnifier = shear_magnifier(N, at.shear_compliance);
  const double S = magnifier * (at.force.dot(m) - N * at.rotation);
  const double slope = at.rotation + S * at.shear_compliance;
  const Vector2d lever = magnifier * (m - (deflected ? slope : 0) * t);
  return {.stretch = (at.free_strain + N * at.axial_compliance) * t + slope * m,
          .torque = S,
          .torque_slope = -magnifier * N,
          .lever = lever,
          .swing = magnifier * m,
          .compliance = at.axial_compliance * t * t.transpose() +
                        at.shear_compliance * m * lever.transpose()};
}

inline double shear_compliance(const Section& section, double s) {
  if (section.G == 0) return 0;
  return 1 / (section.G * section.taper.G(s) * section.shear_area * section.taper.shear_area(s));
}

inline bool is_tapered(const Section& section) {
  const Taper& taper = section.taper;
  return taper.E || taper.A || taper.I || taper.G || taper.shear_area || taper.yield;
}

}  // namespace equipath::detail
