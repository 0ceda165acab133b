#include "elements/plane/moment_field.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::detail {
namespace {

// Newton's method, kept between a place where the series rises and one where it falls.
double summit(const MomentSeries& series, double rising, double falling) {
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

const Eigen::Matrix<double, moment_terms, moment_terms - 1>& integral_to_end() {
  static const Eigen::Matrix<double, moment_terms, moment_terms - 1> map = [] {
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
  Eigen::Matrix<double, 3, moment_terms> terms;
  double* column = terms.data();
  for (int k = 0; k < moment_terms; ++k, column += 3) {
    column[0] = p[k];
    for (int d = 1; d < 3; ++d)
      column[d] = (k > 0 ? (4 * k - 2) * column[d - 4] : 0) + (k > 1 ? column[d - 6] : 0);
  }
  const double beyond = xi - inside;
  if (beyond == 0) return terms;
  terms.row(0) += beyond * (terms.row(1) + beyond / 2 * terms.row(2));
  terms.row(1) += beyond * terms.row(2);
  return terms;
}

SampledSeries::SampledSeries(const MomentSeries& given) : series(given) {
  static const std::array<Table, 2> tables = [] {
    Eigen::MatrixXd at_samples(peak_samples + 1, moment_terms), derivatives = at_samples;
    for (int i = 0; i <= peak_samples; ++i) {
      at_samples.row(i) = terms_at(1.0 * i / peak_samples).row(0);
      derivatives.row(i) = terms_at(1.0 * i / peak_samples).row(1);
    }
    return std::array{Table(at_samples), Table(derivatives)};
  }();
  tables[0].times(series.data(), values.data());
  tables[1].times(series.data(), slopes.data());
}

MomentPeak highest_peak(const SampledSeries& moment, const SampledSeries& capacity) {
  MomentPeak highest{.reserve = HUGE_VAL};
  for (const int sign : {1, -1}) {
    const MomentSeries excess = sign * moment.series - capacity.series;
    const auto slope = [&](int i) { return sign * moment.slopes[i] - capacity.slopes[i]; };
    const auto consider = [&](double xi, double reserve) {
      if (reserve < highest.reserve) highest = {xi, sign, reserve};
    };
    for (const int i : {0, peak_samples})
      consider(i > 0 ? 1 : 0,
               1 + (std::abs(slope(i)) - sign * moment.values[i]) / capacity.values[i]);
    for (int i = 0; i < peak_samples; ++i) {
      if (slope(i) <= 0 || slope(i + 1) > 0) continue;
      const double xi = summit(excess, 1.0 * i / peak_samples, (i + 1.0) / peak_samples);
      MomentSeries terms;
      legendre(xi, {terms.data(), moment_terms});
      consider(xi, -terms.dot(excess) / terms.dot(capacity.series));
    }
  }
  return highest;
}

}  // namespace equipath::detail
