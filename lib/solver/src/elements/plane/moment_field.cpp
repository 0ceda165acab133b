#include "elements/plane/moment_field.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::detail {
namespace {

constexpr int peak_samples = 32;

// Newton's method, kept between a place where the series rises and one where it falls.
double summit(const Eigen::VectorXd& series, double rising, double falling) {
  double xi = (rising + falling) / 2;
  for (int iteration = 0; iteration < 50; ++iteration) {
    const Eigen::Vector3d at = terms_at(xi).lazyProduct(series);
    (at[1] > 0 ? rising : falling) = xi;
    const double next = xi - at[1] / at[2];
    const bool inside = next >= rising && next <= falling;
    if (inside && std::abs(next - xi) < 1e-9) return next;
    xi = inside ? next : (rising + falling) / 2;
  }
  return xi;
}

}  // namespace

const Eigen::MatrixXd& integral_to_end() {
  static const Eigen::MatrixXd map = [] {
    const RotationBasis& basis = RotationBasis::of_order(default_order);
    Eigen::MatrixXd sum = Eigen::MatrixXd::Zero(moment_terms, basis.points());
    for (int k = 0; k < basis.points(); ++k) {
      const Eigen::RowVectorXd term = basis.expansion.col(k).transpose() / (4 * k + 2);
      sum.row(k + 1) -= term;
      sum.row(std::max(k - 1, 0)) += term;
    }
    return sum;
  }();
  return map;
}

Eigen::Matrix<double, 3, moment_terms> terms_at(double xi) {
  const double inside = std::clamp(xi, 0.0, 1.0);
  std::array<double, moment_terms> p{};
  legendre(inside, p);
  Eigen::Matrix<double, 3, moment_terms> terms = decltype(terms)::Zero();
  for (int k = 0; k < moment_terms; ++k) {
    terms(0, k) = p[k];
    for (int d = 1; d < 3 && k > 0; ++d)
      terms(d, k) = (4 * k - 2) * terms(d - 1, k - 1) + (k > 1 ? terms(d, k - 2) : 0);
  }
  const double beyond = xi - inside;
  terms.row(0) += beyond * (terms.row(1) + beyond / 2 * terms.row(2));
  terms.row(1) += beyond * terms.row(2);
  return terms;
}

MomentPeak highest_peak(const Eigen::VectorXd& moment, const Eigen::VectorXd& capacity) {
  static const Eigen::MatrixXd slope_table = [] {
    Eigen::MatrixXd table(peak_samples + 1, moment_terms);
    for (int i = 0; i <= peak_samples; ++i) table.row(i) = terms_at(1.0 * i / peak_samples).row(1);
    return table;
  }();
  MomentPeak highest{.reserve = HUGE_VAL};
  for (const int sign : {1, -1}) {
    const Eigen::VectorXd excess = sign * moment - capacity;
    const Eigen::VectorXd slopes = slope_table * excess;
    const auto consider = [&](double xi, double slope) {
      const auto terms = terms_at(xi);
      const double reserve =
          (std::abs(slope) - terms.row(0).dot(excess)) / terms.row(0).dot(capacity);
      if (reserve < highest.reserve) highest = {xi, sign, reserve};
    };
    consider(0, slopes[0]);
    consider(1, slopes[peak_samples]);
    for (int i = 0; i < peak_samples; ++i) {
      if (slopes[i] > 0 && slopes[i + 1] <= 0)
        consider(summit(excess, 1.0 * i / peak_samples, (i + 1.0) / peak_samples), 0);
    }
  }
  return highest;
}

}  // namespace equipath::detail
