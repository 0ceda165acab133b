// Beside the fraction t of the axis, the wave lies at b sin(πt), with b fixed in the section's
// axes. Those turn at the rate κ, by the sweep of an arc and by the twist. So on them the wave has
// the tangent v = L e₁ + πb cos(πt) + κ × b sin(πt). Its section is the axis's, turned from e₁ to
// v.
#include "frame/bow.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace equipath::detail {

Bow::Bow(const space::Axis& axis, const std::array<double, 2>& amplitudes)
    : axis_(axis),
      crest_(0, amplitudes[0], amplitudes[1]),
      sweep_(matrix_of(axis.axes).transpose() * vector_of(axis.sweep)) {
  axis_.start = {};  // so that a far origin costs no digits
  for (int i = 0; i < panels; ++i)
    lengths_[i + 1] = lengths_[i] + length_between(1.0 * i / panels, (i + 1.0) / panels);
}

Vector3d Bow::tangent(double t) const {
  using std::numbers::pi;
  const double cosine = std::cos(axis_.twist * t);
  const double sine = std::sin(axis_.twist * t);
  const Vector3d rate(axis_.twist, cosine * sweep_.y() + sine * sweep_.z(),
                      cosine * sweep_.z() - sine * sweep_.y());
  return axis_.length * Vector3d::UnitX() + pi * std::cos(pi * t) * crest_ +
         std::sin(pi * t) * rate.cross(crest_);
}

double Bow::length_between(double from, double to) const {
  double sum = 0;
  for (const auto [xi, weight] : gauss_rule(6))
    sum += weight * (to - from) * tangent(std::lerp(from, to, xi)).norm();
  return sum;
}

Motion Bow::at(double s) const {
  const double length = s * lengths_.back();
  const auto i =
      std::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, length) - lengths_.begin() - 1;
  const double start = static_cast<double>(i) / panels;
  double t = start + (length - lengths_[i]) / (lengths_[i + 1] - lengths_[i]) / panels;
  constexpr int most_iterations = 10;  // of Newton's method
  for (int iteration = 0; iteration < most_iterations && s < 1; ++iteration) {
    const double change = (length - lengths_[i] - length_between(start, t)) / tangent(t).norm();
    t += change;
    if (change * change < std::numeric_limits<double>::epsilon()) break;
  }
  const Matrix3d axes = matrix_of(axes_at(axis_, t));
  const auto turn = [&](double fraction) {
    return times(exponential(fraction * vector_of(axis_.sweep)),
                 exponential(fraction * axis_.twist * vector_of(axis_.axes[0])));
  };
  Quaternion tilt = between(Vector3d::UnitX(), tangent(t));
  tilt.tail<3>() = axes * tilt.tail<3>();
  return {vector_of(point_at(axis_, t)) - vector_of(point_at(axis_, s)) +
              std::sin(std::numbers::pi * std::min(t, 1 - t)) * (axes * crest_),
          logarithm(times(tilt, times(turn(t), conjugate(turn(s)))))};
}

}  // namespace equipath::detail
