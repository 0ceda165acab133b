// Finite rotations, as unit quaternions and as rotation vectors.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "triple.hpp"

namespace equipath::reference {

// Stumpff's function Σ (-s)ⁿ/(2n + k)!, for k up to 5. With s = θ², the first four are cos θ,
// sin θ/θ, (1 - cos θ)/θ² and (θ - sin θ)/θ³.
inline double stumpff(int k, double s) {
  constexpr std::array factorials{1.0, 1.0, 2.0, 6.0, 24.0, 120.0};
  if (s > 4) {
    if (k < 2) return k == 0 ? std::cos(std::sqrt(s)) : std::sin(std::sqrt(s)) / std::sqrt(s);
    return (1 / factorials[k - 2] - stumpff(k - 2, s)) / s;
  }
  double sum = 1;
  for (int n = 12; n > 0; --n) sum = 1 - s * sum / ((2 * n + k) * (2 * n + k - 1));
  return sum / factorials[k];
}

template <std::size_t N>
DualOf<N> stumpff(int k, const DualOf<N>& s) {
  return chain(stumpff(k, s.value), (k * stumpff(k + 2, s.value) - stumpff(k + 1, s.value)) / 2, s);
}

struct Quaternion {
  static Quaternion of(const Vector3& rotation) {
    const double s = dot(rotation, rotation) / 4;
    return {stumpff(0, s), (stumpff(1, s) / 2) * rotation};
  }
  // The rotation vector that is no longer than π.
  Vector3 rotation() const {
    const double sine = norm(v);
    return (sine == 0 ? 0 : std::copysign(2 * std::atan2(sine, std::abs(w)) / sine, w)) * v;
  }
  Quaternion inverse() const { return {w, -1.0 * v}; }
  // R a - a, which keeps the digits of a small rotation.
  template <class Number>
  Triple<Number> shift(const Triple<Number>& a) const {
    const Triple<Number> across = cross(2.0 * v, a);
    return w * across + cross(v, across);
  }
  template <class Number>
  Triple<Number> turn(const Triple<Number>& a) const {
    return a + shift(a);
  }
  Triple<Vector3> turn(const Triple<Vector3>& axes) const {
    return {turn(axes[0]), turn(axes[1]), turn(axes[2])};
  }

  double w = 1;
  Vector3 v{};
};

// First b, then a.
inline Quaternion operator*(const Quaternion& a, const Quaternion& b) {
  return {a.w * b.w - dot(a.v, b.v), a.w * b.v + b.w * a.v + cross(a.v, b.v)};
}

// The spin T(θ) δθ of a change of the rotation vector θ. T(-θ) is the transpose, which turns a
// moment into the force that does work on θ.
template <class A, class B>
auto spin_of(const Triple<A>& theta, const Triple<B>& change) {
  const A s = dot(theta, theta);
  const auto across = cross(theta, change);
  return change + stumpff(2, s) * across + stumpff(3, s) * cross(theta, across);
}

// The inverse of that. There is none at a whole turn.
template <class Number>
Triple<Number> change_for(const Triple<Number>& theta, const Triple<Number>& spin) {
  const Number s = 0.25 * dot(theta, theta);
  const Triple<Number> across = cross(theta, spin);
  const Number factor = (stumpff(2, s) - stumpff(3, s)) / (4.0 * stumpff(1, s));
  return spin - 0.5 * across + factor * cross(theta, across);
}

// Of a rotation's vectors, which differ by whole turns, the nearest to another.
inline Vector3 rotation_near(const Quaternion& q, const Vector3& other) {
  const Vector3 least = q.rotation();
  if (norm(least) == 0 && norm(other) == 0) return least;
  const Vector3 axis = unit(norm(least) == 0 ? other : least);
  constexpr double whole = 2 * std::numbers::pi;
  return least + (whole * std::round(dot(other - least, axis) / whole)) * axis;
}

}  // namespace equipath::reference
