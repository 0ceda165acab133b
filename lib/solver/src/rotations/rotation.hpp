// Rotations as quaternions (w, x, y, z), which need not have unit length.
#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <array>
#include <utility>

#include "equipath/space/axis.hpp"

namespace equipath::detail {

using Eigen::Index;
using Eigen::Matrix3d;
using Eigen::Matrix4d;
using Eigen::Vector3d;
using Eigen::Vector4d;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Quaternion = Vector4d;

inline Vector3d vector_of(const space::Vector3& a) { return {a[0], a[1], a[2]}; }
inline space::Vector3 triple_of(const Vector3d& a) { return {a[0], a[1], a[2]}; }

// The axes as columns.
inline Matrix3d matrix_of(const space::Axes& axes) {
  return (Matrix3d() << vector_of(axes[0]), vector_of(axes[1]), vector_of(axes[2])).finished();
}

inline Quaternion pure(const Vector3d& v) { return {0, v[0], v[1], v[2]}; }
inline Quaternion conjugate(const Quaternion& q) { return {q[0], -q[1], -q[2], -q[3]}; }
// A state holds q - 1, so that zero is the unstressed state.
inline Quaternion one_plus(Quaternion q) { return q[0] += 1, q; }

// skew(a) b = a × b, and a b = left(a) b = right(b) a.
inline Matrix3d skew(const Vector3d& a) {
  const std::array columns{0.0, a[2], -a[1], -a[2], 0.0, a[0], a[1], -a[0], 0.0};
  return Matrix3d(columns.data());
}
inline Matrix4d left(const Quaternion& a) {
  const auto [w, x, y, z] = std::array{a[0], a[1], a[2], a[3]};
  return Matrix4d(std::array{w, x, y, z, -x, w, z, -y, -y, -z, w, x, -z, y, -x, w}.data());
}
inline Matrix4d right(const Quaternion& b) {
  const auto [w, x, y, z] = std::array{b[0], b[1], b[2], b[3]};
  return Matrix4d(std::array{w, x, y, z, -x, w, -z, y, -y, z, w, -x, -z, -y, x, w}.data());
}
inline Quaternion times(const Quaternion& a, const Quaternion& b) { return left(a) * b; }

// R(q) - I, in which a small rotation keeps its digits.
Matrix3d turning(const Quaternion& q);
inline Matrix3d matrix_of(const Quaternion& q) { return Matrix3d::Identity() + turning(q); }
// The least rotation from the direction of a to that of b.
Quaternion between(const Vector3d& a, const Vector3d& b);

// Its rotation vector, from the first of some axes to that axis plus `change`. It keeps its digits
// near no turn and near half a turn, which it takes about the third axis.
Vector3d least_rotation(const Matrix3d& axes, const Vector3d& change);

Quaternion exponential(const Vector3d& rotation);
// The rotation vector that is no longer than π.
Vector3d logarithm(const Quaternion& q);
// The rotation vector that continues `near`, through any number of turns.
Vector3d logarithm_near(const Quaternion& q, const Vector3d& near);
// T(θ), by which dθ turns exp(θ) through the spin T dθ about fixed axes, and its inverse. That does
// not exist after whole turns, where only the part along θ is kept.
Matrix3d spin_by_vector(const Vector3d& rotation);
Matrix3d vector_by_spin(const Vector3d& rotation);

// The moment about fixed axes that does the work of `force` on q.
inline Vector3d moment_of(const Quaternion& force, const Quaternion& q) {
  return times(force, conjugate(q)).tail<3>() / 2;
}
// The reverse: the force of a moment on q, and its derivative by q. A follower turns with q.
std::pair<Quaternion, Matrix4d> moment_on(const Quaternion& q, const Vector3d& moment,
                                          bool follower = false);

}  // namespace equipath::detail
