// The wave is a sin(πx) at the fraction x of the chord L, so its slope is (πa/L) cos(πx).
#include "frame/bow.hpp"

#include <numbers>

namespace equipath::detail {

Motion bow_at(const Frame& frame, std::size_t member, double s) {
  using std::numbers::pi;
  const space::Axis& axis = frame.traits[member].axis;
  const Matrix3d axes = matrix_of(axis.axes);
  const Vector3d amplitude =
      axes.rightCols<2>() * Eigen::Vector2d(frame.members[member].bow.data());
  const auto slope = [&](double x) {
    return pi * amplitude.norm() / axis.length * std::cos(pi * x);
  };
  const auto length_to = [&](double x) {
    double sum = 0;
    for (const auto [xi, weight] : gauss_rule(max_gauss_points))
      sum += weight * x * std::hypot(1, slope(x * xi));
    return sum;
  };
  // Newton's method, on the nearer half of the wave.
  constexpr int most_iterations = 20;
  double x = std::min(s, 1 - s);
  const double length = 2 * x * length_to(0.5);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double change = (length - length_to(x)) / std::hypot(1, slope(x));
    x += change;
    if (change * change < std::numeric_limits<double>::epsilon()) break;
  }
  const double height = std::sin(pi * x);
  if (s > 0.5) x = 1 - x;
  return {(x - s) * axis.length * axes.col(0) + height * amplitude,
          std::atan(slope(x)) * axes.col(0).cross(amplitude.normalized())};
}

}  // namespace equipath::detail
