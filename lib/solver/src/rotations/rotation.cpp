#include "rotations/rotation.hpp"

#include <cmath>
#include <numbers>

namespace equipath::detail {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr double axis_lost = 1e-7;  // so near to a whole turn, round-off decides the axis

double sine_over_angle(double angle) { return angle == 0 ? 1 : std::sin(angle) / angle; }

}  // namespace

Matrix3d turning(const Quaternion& q) {
  const Matrix3d across = skew(q.tail<3>());
  return 2 / q.squaredNorm() * (q[0] * across + across * across);
}

Quaternion between(const Vector3d& a, const Vector3d& b) {
  Quaternion q = pure(a.cross(b));
  q[0] = a.norm() * b.norm() + a.dot(b);
  return (q.isZero(0) ? pure(a.unitOrthogonal()) : q).normalized();
}

Vector3d least_rotation(const Matrix3d& axes, const Vector3d& change) {
  const Vector3d own = axes.transpose() * change;
  const double across = own.tail<2>().norm();
  const Vector3d axis =
      across > 0 ? Vector3d(Vector3d::UnitX().cross(own) / across) : Vector3d::UnitZ();
  return std::atan2(across, 1 + own[0]) * (axes * axis);
}

Quaternion exponential(const Vector3d& rotation) {
  const double half = rotation.norm() / 2;
  Quaternion q = pure(sine_over_angle(half) / 2 * rotation);
  q[0] = std::cos(half);
  return q;
}

Vector3d logarithm(const Quaternion& q) {
  const double sine = q.tail<3>().norm();
  if (sine == 0) return Vector3d::Zero();
  return std::copysign(2 * std::atan2(sine, std::abs(q[0])) / sine, q[0]) * q.tail<3>();
}

Vector3d logarithm_near(const Quaternion& q, const Vector3d& near) {
  const Vector3d least = logarithm(q);
  const bool lost = least.norm() < axis_lost && near.norm() > whole_turn / 2;
  const Vector3d axis = (lost ? near : least).normalized();
  return least + whole_turn * std::round(axis.dot(near - least) / whole_turn) * axis;
}

Matrix3d spin_by_vector(const Vector3d& rotation) {
  const double angle = rotation.norm();
  const Matrix3d across = skew(rotation.normalized());
  return Matrix3d::Identity() + std::sin(angle / 2) * sine_over_angle(angle / 2) * across +
         (1 - sine_over_angle(angle)) * across * across;
}

Matrix3d vector_by_spin(const Vector3d& rotation) {
  const double half = rotation.norm() / 2;
  const Vector3d axis = rotation.normalized();
  if (std::abs(sine_over_angle(half)) < axis_lost) return axis * axis.transpose();
  const Matrix3d across = skew(axis);
  return Matrix3d::Identity() - half * across +
         (1 - std::cos(half) / sine_over_angle(half)) * across * across;
}

// A moment M does the work M·2 Im(dq q⁻¹).
std::pair<Quaternion, Matrix4d> moment_on(const Quaternion& q, const Vector3d& moment,
                                          bool follower) {
  const double scale = 2 / q.squaredNorm();
  const Matrix4d product = scale * (follower ? right(pure(moment)) : left(pure(moment)));
  const Quaternion force = product * q;
  return {force, product - scale * force * q.transpose()};
}

}  // namespace equipath::detail
