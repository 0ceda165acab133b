// The polynomials of the exact element, tabulated at its Gauss points.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "elements/quadrature.hpp"
#include "sparse/small.hpp"

namespace equipath::detail {

inline constexpr int min_order = 2;
inline constexpr int default_order = 10;
inline constexpr int max_order = 24;

// The functions are 1 - ξ, ξ and the bubbles (P_k - P_{k-2})/2 for k = 2 to the order, whose
// derivatives are orthogonal. Order 0 has the function 1 alone, at the default order's points.
class RotationBasis {
 public:
  static const RotationBasis& of_order(int order);
  // With as many points as the order.
  static const RotationBasis& collocated(int order);
  // The same at Lobatto's points, with `values` that suit a hinge at either end.
  static const RotationBasis& with_ends(int order);
  RotationBasis(int order, std::vector<GaussPoint> places);

  Eigen::Index size() const { return values.rows(); }
  Eigen::Index points() const { return values.cols(); }
  // The rotation at ξ, from its coefficients.
  double interpolate(const double* coefficients, double xi) const;
  // The values at ξ of the polynomials that are 1 at one point and 0 at the others.
  Eigen::VectorXd lagrange(double xi) const;
  // Weights on the Gauss points that integrate the interpolating polynomial from 0 to ξ.
  void integral_to(double xi, double* weights) const;

  std::vector<GaussPoint> rule;
  Eigen::MatrixXd values;       // function by point
  Eigen::MatrixXd derivatives;  // by ξ
  // From coefficients to values at the points, and from weighted values to integrals.
  struct Tables {
    Table at_points;
    Table integrals;
    Table pair_integrals;  // of the products of functions a and b, for b <= a
  };
  Tables of_values;
  Tables of_derivatives;
  Eigen::VectorXd elastic_pairs;  // the integrals of the products of derivatives
  Eigen::MatrixXd expansion;      // point by degree: from values to Legendre coefficients
  Eigen::MatrixXd polynomials;    // degree by point: the reverse
  Eigen::MatrixXd to_middle;      // (j, g): weight of point j in ½∫₀¹ - ∫₀^ξg

 private:
  void centre_hinges();

  Table expansion_;
};

}  // namespace equipath::detail
