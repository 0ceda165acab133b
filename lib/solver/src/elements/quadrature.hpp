// Legendre polynomials and Gauss rules on [0, 1].
#pragma once

#include <span>
#include <vector>

namespace equipath::detail {

inline constexpr int max_gauss_points = 32;

struct GaussPoint {
  double position = 0;
  double weight = 0;
};

// Exact up to degree 2 * points - 1.
const std::vector<GaussPoint>& gauss_rule(int points);
// With a point at each end, and exact up to degree 2 * points - 3.
std::vector<GaussPoint> lobatto_rule(int points);

// values[k] = P_k(2ξ - 1).
void legendre(double xi, std::span<double> values);
// The integrals of those from 0 to ξ.
void legendre_integrals(double xi, std::span<double> values);

}  // namespace equipath::detail
