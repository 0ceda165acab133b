// The rod's equations at one section and on its axes: the slope r' of the axis and the torque
// n × r' = m', from the force n and a small spin δ of the section.
//
// The rod of Reissner (1981) and Simo (1985) has r' = (1 + ε₀) e₁ + D n, with the compliances D.
// Second-order theory keeps the axes unstressed. It has the shear S of Engesser (1891) in both
// planes, and no other effect of the forces on the displaced shape:
//   r' = (1 + ε₀ + N/EA) e₁ + θ × e₁ + S/GAs,   m' = S × e₁,   S = (V - N θ × e₁)/(1 + N/GAs).
#pragma once

#include "elements/space/beam.hpp"

namespace equipath::detail::spatial {

struct RodPoint {
  Vector3d rotation;  // θ, in the theories of small rotations
  Vector3d force;
  Vector3d free_strain;  // r' - e₁ without a force
  Vector3d compliance;
};

struct Kinetics {
  Vector3d strain;  // r' - e₁
  Vector3d torque;
  Matrix3d torque_by_spin = Matrix3d::Zero();
  Matrix3d torque_by_force = Matrix3d::Zero();
  Matrix3d slope_by_spin = Matrix3d::Zero();
  Matrix3d slope_by_force = Matrix3d::Zero();
};

// Linear buckling neglects the strains, and keeps what a turning force does to the shear.
inline Kinetics reissner(const RodPoint& at, const Theory& theory) {
  const Vector3d axis = Vector3d::UnitX();
  Kinetics k{.strain = at.free_strain + at.compliance.cwiseProduct(at.force),
             .torque = at.force.cross(axis),
             .torque_by_force = -skew(axis),
             .slope_by_force = at.compliance.asDiagonal()};
  if (theory.large) k.torque += at.force.cross(k.strain);
  if (theory.stressed) {
    const Vector3d slope = theory.large ? Vector3d(axis + k.strain) : axis;
    const Matrix3d across = skew(at.force);
    Matrix3d yielding = across * at.compliance.asDiagonal();
    if (!theory.large) yielding.col(0).setZero();
    const Matrix3d outer = slope * at.force.transpose();
    k.torque_by_force = yielding - skew(slope);
    k.torque_by_spin = yielding * across - (outer + outer.transpose()) / 2;
    k.torque_by_spin.diagonal().array() += outer.trace();
  }
  if (!theory.large) k.strain += at.rotation.cross(axis);
  k.slope_by_spin = -k.torque_by_force.transpose();
  return k;
}

inline Kinetics second_order(const RodPoint& at, const Theory& theory) {
  const Matrix3d tilt = -skew(Vector3d::UnitX());
  const double N = at.force[0];
  const Vector3d magnifiers = shear_magnifiers(N, at.compliance);
  const Vector3d shear = magnifiers.cwiseProduct(at.force - N * (tilt * at.rotation));
  const Vector3d slope = tilt * at.rotation + at.compliance.cwiseProduct(shear);
  Matrix3d shear_by_force = magnifiers.asDiagonal();
  if (!theory.prestressed) shear_by_force.col(0) = -magnifiers.cwiseProduct(slope);
  Kinetics k{.strain = slope,
             .torque = tilt * shear,
             .torque_by_force = tilt * shear_by_force,
             .slope_by_spin = magnifiers.asDiagonal() * tilt,
             .slope_by_force = at.compliance.asDiagonal() * shear_by_force};
  k.strain[0] = at.free_strain[0] + N * at.compliance[0];
  k.torque_by_spin = -N * tilt * k.slope_by_spin;
  k.slope_by_force(0, 0) = at.compliance[0];
  return k;
}

// The constants of a thin-walled section (docs/thin-walled.md).
struct Walls {
  Vector3d shear_centre;  // a
  double polar;           // (Iy + Iz)/A
  Quaternion wagner;      // twice what k² adds to the elastic curvatures
  double quartic;         // E In
  double warping;         // E Iw
};
Walls walls_of(const Section& section, double s);

// What the force, and the fourth power of the rate of twist k, add to the torque that works on k.
struct Twisting {
  double torque = 0;
  double by_twist = 0;
  Vector3d by_spin = Vector3d::Zero();  // which is also the derivative of m' by k
  Vector3d by_force = Vector3d::Zero();
  Vector3d slope = Vector3d::Zero();  // ∂r'/∂k
};

// The section twists about its shear centre, which tilts the line of centroids by k a × e₁. Its
// fibres wind into helices, which shortens that line by ½ r₀² k². Second-order theory keeps only
// the work of N on that.
inline Kinetics thin_walled(RodPoint at, const Walls& walls, double k, const Theory& theory,
                            Twisting& twisting) {
  const Vector3d axis = Vector3d::UnitX();
  const Vector3d& a = walls.shear_centre;
  const double N = at.force[0];
  if (theory.second_order) {
    at.rotation += k * a;
    const Kinetics tilted = second_order(at, theory);
    twisting = {.torque = a.dot(tilted.torque) + N * walls.polar * k,
                .by_twist = a.dot(tilted.torque_by_spin * a) + N * walls.polar,
                .by_spin = tilted.torque_by_spin * a,
                .by_force = tilted.torque_by_force.transpose() * a +
                            (theory.prestressed ? 0 : walls.polar * k) * axis,
                .slope = tilted.slope_by_spin * a};
    return tilted;
  }
  const double r0_squared = walls.polar + a.squaredNorm();
  const double finite = theory.large ? k : 0;
  const Vector3d slope = a.cross(axis) - r0_squared * finite * axis;
  const double stiffening = walls.quartic * finite * finite / 2;
  twisting = {.torque = stiffening * k - at.force.dot(slope), .by_force = -slope, .slope = slope};
  if (theory.stressed) {
    twisting.by_twist = N * r0_squared + 3 * stiffening;
    twisting.by_spin = at.force.cross(slope);
  }
  at.free_strain += k * (a.cross(axis) + slope) / 2;
  return reissner(at, theory);
}

}  // namespace equipath::detail::spatial
