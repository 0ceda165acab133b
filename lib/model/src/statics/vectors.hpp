// Arithmetic on triples, for the part of the library that does without Eigen.
#pragma once

#include <cmath>

#include "equipath/space/axis.hpp"

namespace equipath::space {

inline Vector3 operator+(const Vector3& a, const Vector3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vector3 operator-(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vector3 operator*(double factor, const Vector3& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
inline Vector3 product(const Vector3& a, const Vector3& b) {
  return {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
}
inline double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double norm(const Vector3& a) { return std::sqrt(dot(a, a)); }
inline Vector3 unit(const Vector3& a) { return (1 / norm(a)) * a; }
inline Vector3 position_of(const Node& node) { return {node.x, node.y, node.z}; }
inline Vector3 position_of(const equipath::Node& node) { return {node.x, node.y, 0}; }
template <class AnyNode>
double distance(const AnyNode& a, const AnyNode& b) {
  return norm(position_of(b) - position_of(a));
}
inline double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

// By how much a rotation moves a vector: Rodrigues's formula.
inline Vector3 shift_by(const Vector3& rotation, const Vector3& a) {
  const double angle = norm(rotation);
  const double half = sinc(angle / 2);
  const Vector3 across = cross(rotation, a);
  return sinc(angle) * across + (half * half / 2) * cross(rotation, across);
}
inline Vector3 turned(const Vector3& rotation, const Vector3& a) {
  return a + shift_by(rotation, a);
}
inline Axes turned_axes(const Vector3& rotation, const Axes& axes) {
  return {turned(rotation, axes[0]), turned(rotation, axes[1]), turned(rotation, axes[2])};
}

inline constexpr Axes global_axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

inline Axes axes_of(const Incline& incline) {
  return turned_axes(incline.angle * unit(incline.axis), global_axes);
}

// The vector with these components on some axes, and the reverse.
inline Vector3 from_axes(const Axes& axes, const Vector3& a) {
  return a[0] * axes[0] + a[1] * axes[1] + a[2] * axes[2];
}
inline Vector3 on_axes(const Axes& axes, const Vector3& a) {
  return {dot(axes[0], a), dot(axes[1], a), dot(axes[2], a)};
}

inline bool is_beam(const Member& member) {
  return member.element != "truss" && member.element != "cable";
}

}  // namespace equipath::space
