#include "elements/rotation_basis.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <optional>
#include <utility>

namespace equipath::detail {
namespace {

using Eigen::Index;
using Polynomials = std::array<double, max_gauss_points + 1>;

Polynomials legendre_up_to(Index degree, double xi) {
  Polynomials p{};
  legendre(xi, std::span(p).first(degree + 1));
  return p;
}

double function_of(Index k, double xi, const Polynomials& p) {
  if (k < 2) return k == 0 ? 1 - xi : xi;
  return (p[k] - p[k - 2]) / 2;
}

template <int ExtraPoints, bool Lobatto = false>
const RotationBasis& shared_basis(int order) {
  static std::array<std::optional<RotationBasis>, max_order + 1> bases;
  static std::array<std::once_flag, max_order + 1> computed;
  std::call_once(computed.at(order), [&] {
    const int points = (order > 0 ? order : default_order) + ExtraPoints;
    bases[order].emplace(order, Lobatto ? lobatto_rule(points) : gauss_rule(points));
  });
  return *bases[order];
}

}  // namespace

// Two points more than the order leave the error of quadrature below that of interpolation.
const RotationBasis& RotationBasis::of_order(int order) { return shared_basis<2>(order); }
const RotationBasis& RotationBasis::collocated(int order) { return shared_basis<0>(order); }
const RotationBasis& RotationBasis::with_ends(int order) { return shared_basis<0, true>(order); }

RotationBasis::RotationBasis(int order, std::vector<GaussPoint> places)
    : rule(std::move(places)),
      values(order + 1, rule.size()),
      derivatives(order + 1, points()),
      elastic_pairs(Eigen::VectorXd::Zero((order + 1) * (order + 2) / 2)),
      expansion(points(), points()),
      polynomials(points(), points()),
      to_middle(points(), points()) {
  Eigen::MatrixXd value_pairs(elastic_pairs.size(), points());
  Eigen::MatrixXd derivative_pairs(elastic_pairs.size(), points());
  for (Index g = 0; g < points(); ++g) {
    const auto [xi, weight] = rule[g];
    const Polynomials p = legendre_up_to(points(), xi);
    for (Index k = 0; k < size(); ++k) {
      values(k, g) = order > 0 ? function_of(k, xi, p) : 1;
      derivatives(k, g) = k == 0 ? -std::min(order, 1) : static_cast<double>(2 * k - 1) * p[k - 1];
    }
    // Lobatto's rule gives the square of the last polynomial the mean 1/k, and not 1/(2k + 1).
    for (Index k = 0; k < points(); ++k) {
      const bool inexact = k + 1 == points() && rule[0].position == 0;
      expansion(g, k) = static_cast<double>(inexact ? k : 2 * k + 1) * weight * p[k];
      polynomials(k, g) = p[k];
    }
  }
  expansion_ = Table(expansion);
  for (Index g = 0; g < points(); ++g) {
    integral_to(rule[g].position, &to_middle(0, g));
    for (Index j = 0; j < points(); ++j) to_middle(j, g) = rule[j].weight / 2 - to_middle(j, g);
  }
  if (rule[0].position == 0) centre_hinges();
  for (Index g = 0; g < points(); ++g) {
    for (Index a = 0, pair = 0; a < size(); ++a) {
      for (Index b = 0; b <= a; ++b, ++pair) {
        value_pairs(pair, g) = values(a, g) * values(b, g);
        derivative_pairs(pair, g) = derivatives(a, g) * derivatives(b, g);
      }
    }
    elastic_pairs += rule[g].weight * derivative_pairs.col(g);
  }
  of_values = {Table(values.transpose()), Table(values), Table(value_pairs)};
  of_derivatives = {Table(derivatives.transpose()), Table(derivatives), Table(derivative_pairs)};
}

// Corrects `values` for a hinge, which is a curvature at an end point alone. The polynomial
// integrates the curvature as Lobatto's method IIIA does: the end's section gets none of the
// hinge's rotation, and the sections inside overshoot it. The adjoint IIIB has no overshoot, but
// gives the end's section all of it. This takes their mean, which has the same order. The hinge
// then stretches along the mean of its two directions, as a short arc does.
void RotationBasis::centre_hinges() {
  for (Index g = 0; g < points(); ++g) {
    for (Index j = 0; j < points(); ++j) {
      const double adjoint = -to_middle(g, j) * rule[j].weight / rule[g].weight;
      values.col(g) += (to_middle(j, g) - adjoint) / 2 * derivatives.col(j);
    }
  }
}

double RotationBasis::interpolate(const double* coefficients, double xi) const {
  if (size() == 1) return coefficients[0];
  const Polynomials p = legendre_up_to(size(), xi);
  double sum = 0;
  for (Index k = 0; k < size(); ++k) sum += coefficients[k] * function_of(k, xi, p);
  return sum;
}

Eigen::VectorXd RotationBasis::lagrange(double xi) const {
  const Polynomials p = legendre_up_to(points(), xi);
  return expansion.lazyProduct(Eigen::Map<const Eigen::VectorXd>(p.data(), points()));
}

void RotationBasis::integral_to(double xi, double* weights) const {
  Polynomials integrals;
  legendre_integrals(xi, std::span(integrals).first(points()));
  std::array<double, Table::padded(max_order + 2)> sums;
  expansion_.times(integrals.data(), sums.data());
  std::copy_n(sums.begin(), points(), weights);
}

}  // namespace equipath::detail
