#include "lobatto.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "gauss.hpp"

namespace equipath::reference {
namespace {

// The points are the zeros of x Pₙ − Pₙ₋₁ on [−1, 1], whose slope is (n + 1) Pₙ.
double lobatto_point(std::size_t i) {
  long double x = -std::cos(std::numbers::pi * static_cast<double>(i) / Lobatto::degree);
  for (int iteration = 0; iteration < 10; ++iteration) {
    long double before = 0;
    long double legendre = 1;
    for (std::size_t n = 0; n < Lobatto::degree; ++n) {
      before = std::exchange(legendre, ((2 * n + 1) * x * legendre - n * before) / (n + 1));
    }
    x -= (x * legendre - before) / (Lobatto::count * legendre);
  }
  return static_cast<double>((1 + x) / 2);
}

// Lagrange's polynomial of point j, without its factor for the point `skipped`.
double cardinal(const Lobatto::Values& points, std::size_t j, double t, std::size_t skipped) {
  long double product = 1;
  for (std::size_t l = 0; l < points.size(); ++l) {
    if (l != j && l != skipped) product *= (t - points[l]) / (points[j] - points[l]);
  }
  return static_cast<double>(product);
}

}  // namespace

const Lobatto& lobatto() {
  static const Lobatto rule = [] {
    Lobatto made;
    for (std::size_t i = 0; i < Lobatto::count; ++i) made.points[i] = lobatto_point(i);
    const Lobatto::Values& at = made.points;
    for (std::size_t i = 0; i < Lobatto::count; ++i) {
      for (std::size_t j = 0; j < Lobatto::count; ++j) {
        for (const auto& [t, weight] : gauss_rule) {
          made.integrals[i][j] += at[i] * weight * cardinal(at, j, t * at[i], j);
        }
        if (j == i) continue;
        made.slopes[i][j] = cardinal(at, j, at[i], i) / (at[j] - at[i]);
        made.slopes[i][i] -= made.slopes[i][j];
      }
    }
    return made;
  }();
  return rule;
}

}  // namespace equipath::reference
