// Finite rotations, as rotation vectors θ and as unit quaternions.
#pragma once

#include <numbers>

#include "statics/vectors.hpp"

namespace equipath::space::statics {

// The rotation by the angle a about the unit vector e has w = cos(a/2) and v = sin(a/2) e.
struct Quaternion {
  static Quaternion of(const Vector3& theta) {
    const double half = norm(theta) / 2;
    return {std::cos(half), (sinc(half) / 2) * theta};
  }
  // The rotation vector, which is no longer than 2π.
  Vector3 vector() const {
    const double sine = norm(v);
    return sine == 0 ? Vector3{0, 0, 2 * std::atan2(0.0, w)} : (2 * std::atan2(sine, w) / sine) * v;
  }
  // The same rotation, by no more than π.
  Quaternion shortest() const { return w < 0 ? Quaternion{-w, -1 * v} : *this; }
  Quaternion inverse() const { return {w, -1 * v}; }
  // By how much it moves a vector. A small rotation keeps its digits in this form.
  Vector3 shift(const Vector3& a) const {
    const Vector3 across = 2 * cross(v, a);
    return w * across + cross(v, across);
  }
  Vector3 turn(const Vector3& a) const { return a + shift(a); }
  // First the other rotation, then this one.
  Quaternion after(const Quaternion& other) const {
    return {w * other.w - dot(v, other.v), w * other.v + other.w * v + cross(v, other.v)};
  }

  double w = 1;
  Vector3 v{};
};

// First the rotation b, then a. The result is no longer than π.
inline Vector3 composed(const Vector3& a, const Vector3& b) {
  return Quaternion::of(a).after(Quaternion::of(b)).shortest().vector();
}

// The vector of the same rotation that is nearest to another vector. The axis of a rotation near
// zero is lost in round-off, and is then taken from the other.
inline Vector3 unwrapped(const Vector3& theta, const Vector3& other) {
  if (norm(other) < 1) return theta;
  const Vector3 axis = unit(norm(theta) < 1e-6 ? other : theta);
  constexpr double whole = 2 * std::numbers::pi;
  return theta + (whole * std::round(dot(other - theta, axis) / whole)) * axis;
}

// A change dθ spins a node by T(θ) dθ, so a moment m does the work of the forces Tᵀ m on the
// components of θ.
inline Vector3 forces_for(const Vector3& theta, const Vector3& moment) {
  const double angle = norm(theta);
  const double second = angle < 1e-3 ? 1.0 / 6 : (1 - sinc(angle)) / (angle * angle);
  const Vector3 across = cross(theta, moment);
  return moment - (std::pow(sinc(angle / 2), 2) / 2) * across + second * cross(theta, across);
}

// The reverse: the moment that does the work of these forces.
inline Vector3 moment_for(const Vector3& theta, const Vector3& forces) {
  const double half = norm(theta) / 2;
  const double second = half < 1e-3 ? 1.0 / 12 : (1 - half / std::tan(half)) / (4 * half * half);
  const Vector3 across = cross(theta, forces);
  return forces + 0.5 * across + second * cross(theta, across);
}

}  // namespace equipath::space::statics
