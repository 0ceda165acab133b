#include "elements/quadrature.hpp"

#include <array>
#include <cmath>
#include <mutex>
#include <numbers>
#include <utility>

namespace equipath::detail {
namespace {

// 1/k, since a division would be the slowest part of a recurrence.
constexpr auto reciprocals = [] {
  std::array<double, 2 * max_gauss_points + 2> all{};
  for (std::size_t k = 1; k < all.size(); ++k) all[k] = 1 / static_cast<double>(k);
  return all;
}();

// Legendre's polynomials P_n and P_(n-1), by Bonnet's recurrence.
std::pair<long double, long double> top_two(int n, long double x) {
  long double value = 1;
  long double below = 0;
  for (int k = 0; k < n; ++k)
    below = std::exchange(value, ((2 * k + 1) * x * value - k * below) / (k + 1));
  return {value, below};
}

// Newton's method on the roots of P_n, from Tricomi's estimate.
std::vector<GaussPoint> compute_rule(int n) {
  std::vector<GaussPoint> rule;
  for (int i = n - 1; i >= 0; --i) {
    long double x = std::cos(std::numbers::pi * (i + 0.75) / (n + 0.5));
    long double slope = 1;
    for (int iteration = 0; iteration < 6; ++iteration) {
      const auto [value, below] = top_two(n, x);
      slope = n * (x * value - below) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back(
        {static_cast<double>((1 + x) / 2), static_cast<double>(1 / ((1 - x * x) * slope * slope))});
  }
  return rule;
}

}  // namespace

const std::vector<GaussPoint>& gauss_rule(int points) {
  static std::array<std::vector<GaussPoint>, max_gauss_points + 1> rules;
  static std::array<std::once_flag, max_gauss_points + 1> computed;
  std::call_once(computed.at(points), [&] { rules[points] = compute_rule(points); });
  return rules[points];
}

// Newton's method on the roots of x P_n - P_(n-1), whose slope is (n + 1) P_n.
std::vector<GaussPoint> lobatto_rule(int points) {
  const int n = points - 1;
  std::vector<GaussPoint> rule;
  for (int i = n; i >= 0; --i) {
    long double x = std::cos(std::numbers::pi * i / n);
    for (int iteration = 0; iteration < 8; ++iteration) {
      const auto [value, below] = top_two(n, x);
      x -= (x - below / value) / points;
    }
    rule.push_back({static_cast<double>((1 + x) / 2),
                    static_cast<double>(1 / (n * points * std::pow(top_two(n, x).first, 2)))});
  }
  return rule;
}

void legendre(double xi, std::span<double> values) {
  const double x = 2 * xi - 1;
  double previous = 0;
  double current = 1;
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = current;
    current = (static_cast<double>(2 * k + 1) * x * current - static_cast<double>(k) * previous) *
              reciprocals[k + 1];
    previous = values[k];
  }
}

void legendre_integrals(double xi, std::span<double> values) {
  std::array<double, max_gauss_points + 1> p;
  legendre(xi, std::span(p).first(values.size() + 1));
  values[0] = xi;
  for (std::size_t k = 1; k < values.size(); ++k)
    values[k] = (p[k + 1] - p[k - 1]) * reciprocals[2 * k + 1] / 2;
}

}  // namespace equipath::detail
