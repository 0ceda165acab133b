#include "polygon.hpp"

#include <algorithm>

namespace equipath::reference::yielding {
namespace {

double triangle_area(const Vector3& a, const Vector3& b, const Vector3& c) {
  return ((b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1])) / 2;
}

void add_square(Matrix3& sum, double weight, const Vector3& a) {
  for (std::size_t i = 0; i < 3; ++i) sum[i] = sum[i] + (weight * a[i]) * a;
}

}  // namespace

// Sutherland and Hodgman (1974).
void clip(const Polygon& polygon, const Vector3& function, Polygon& part) {
  part.clear();
  if (polygon.empty()) return;
  const Vector3* last = &polygon.back();
  double before = dot(function, *last);
  for (const Vector3& corner : polygon) {
    const double value = dot(function, corner);
    if ((before > 0) != (value > 0)) {
      part.push_back(*last + (before / (before - value)) * (corner - *last));
    }
    if (value > 0) part.push_back(corner);
    last = &corner;
    before = value;
  }
}

// A triangle gives a twelfth of its area to each corner, and to the sum of the three.
Matrix3 moments_of(const Polygon& polygon) {
  Matrix3 sum{};
  if (polygon.size() < 2) {
    for (const Vector3& fibre : polygon) add_square(sum, 1, fibre);
    return sum;
  }
  double whole = 0;
  double before = 0;
  for (std::size_t i = 1; i + 1 < polygon.size(); ++i) {
    const double share = triangle_area(polygon[0], polygon[i], polygon[i + 1]) / 12;
    add_square(sum, share, polygon[0] + polygon[i] + polygon[i + 1]);
    add_square(sum, before + share, polygon[i]);
    whole += before = share;
  }
  add_square(sum, before, polygon.back());
  add_square(sum, whole, polygon.front());
  return sum;
}

// Andrew's monotone chain (1979). Corners are dropped only afterwards, since round-off may sort the
// points of an edge out of their order.
Polygon hull_of(Polygon points, double negligible) {
  std::ranges::sort(points);
  Polygon hull;
  for (int side = 0; side < 2; ++side) {
    const std::size_t kept = hull.size();
    for (const Vector3& point : points) {
      while (hull.size() > kept + 1 && triangle_area(hull.end()[-2], hull.back(), point) <= 0) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  for (std::size_t i = 0; i < hull.size() && hull.size() > 3;) {
    const std::size_t n = hull.size();
    if (triangle_area(hull[(i + n - 1) % n], hull[i], hull[(i + 1) % n]) < negligible) {
      hull.erase(hull.begin() + i);
    } else {
      ++i;
    }
  }
  return hull;
}

}  // namespace equipath::reference::yielding
