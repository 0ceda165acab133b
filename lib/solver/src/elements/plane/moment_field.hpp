// A moment along an element, as a series in P_k(2ξ - 1), and where it comes nearest to yield.
#pragma once

#include <Eigen/Core>
#include <array>

#include "elements/rotation_basis.hpp"

namespace equipath::detail {

// The integral of a polynomial through the Gauss points of the default rod.
inline constexpr int moment_terms = default_order + 3;
using MomentSeries = Eigen::Matrix<double, moment_terms, 1>;

// The map from the values at those points to the series of their integral from ξ to 1.
const Eigen::Matrix<double, moment_terms, moment_terms - 1>& integral_to_end();

// The terms' values, slopes and second derivatives at ξ. Beyond the ends they go on as parabolas.
Eigen::Matrix<double, 3, moment_terms> terms_at(double xi);

// A series with its values and slopes at the ends of equal intervals, each of which has at most one
// peak.
inline constexpr int peak_samples = 32;
struct SampledSeries {
  explicit SampledSeries(const MomentSeries& given);
  MomentSeries series;
  std::array<double, Table::padded(peak_samples + 1)> values, slopes;
};

struct MomentPeak {
  double place = 0;
  int sign = 1;
  double reserve = 1;  // 1 - |M|/Mp
};

// The maximum of |M| - Mp within the element that has the least reserve. An end counts too, with
// its slope added to its reserve, which keeps that continuous when a maximum enters or leaves.
MomentPeak highest_peak(const SampledSeries& moment, const SampledSeries& capacity);

}  // namespace equipath::detail
