// Beside the fraction t of the axis, the wave lies at b sin(πt), with b fixed in the section's
// axes. Those turn at the rate κ, by the sweep of an arc and by the twist. So on them the wave has
// the tangent v = L e₁ + πb cos(πt) + κ × b sin(πt). Its section is the axis's, turned from e₁ to
// v.
#include "frame/bow.hpp"

#include <numbers>

namespace equipath::detail {

Motion bow_at(const Frame& frame, std::size_t member, double s) {
  using std::numbers::pi;
  space::Axis axis = frame.traits[member].axis;
  axis.start = {};  // so that a far origin costs no digits
  const Matrix3d first = matrix_of(axis.axes);
  const Vector3d sweep = first.transpose() * vector_of(axis.sweep);
  const Vector3d b(0, frame.members[member].bow[0], frame.members[member].bow[1]);
  const auto tangent = [&](double t) -> Vector3d {
    const Vector3d rate = Eigen::AngleAxisd(-axis.twist * t, Vector3d::UnitX()) * sweep +
                          axis.twist * Vector3d::UnitX();
    return axis.length * Vector3d::UnitX() + pi * std::cos(pi * t) * b +
           std::sin(pi * t) * rate.cross(b);
  };
  // From the crest, where a steep wave bends most sharply and Gauss's points crowd.
  const auto length_to = [&](double t) {
    double sum = 0;
    for (const auto [xi, weight] : gauss_rule(max_gauss_points))
      sum += weight * (t - 0.5) * tangent(std::lerp(0.5, t, xi)).norm();
    return sum;
  };
  double t = s;
  const double length = std::lerp(length_to(0), length_to(1), s);
  constexpr int most_iterations = 20;  // of Newton's method
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double change = (length - length_to(t)) / tangent(t).norm();
    t += change;
    if (change * change < std::numeric_limits<double>::epsilon()) break;
  }
  const Matrix3d axes = matrix_of(axes_at(axis, t));
  const auto turn = [&](double at) {
    return times(exponential(at * vector_of(axis.sweep)),
                 exponential(at * axis.twist * first.col(0)));
  };
  Quaternion tilt = between(Vector3d::UnitX(), tangent(t));
  tilt.tail<3>() = axes * tilt.tail<3>();
  return {vector_of(point_at(axis, t)) - vector_of(point_at(axis, s)) +
              std::sin(pi * std::min(t, 1 - t)) * (axes * b),
          logarithm(times(tilt, times(turn(t), conjugate(turn(s)))))};
}

}  // namespace equipath::detail
