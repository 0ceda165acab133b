// The equations of the exact rod's stresses, which it eliminates itself or keeps in its tangent.
#include "elements/space/exact.hpp"

namespace equipath::detail::spatial {

void ExactRod::reduce(const LocalState& at, Eigen::Ref<Vector> values) const {
  const Quaternions misfits = coefficients_in(values).lazyProduct(basis_.expansion.transpose());
  for (Index g = 0; g < basis_.points(); ++g) {
    const Quaternion stress = sections_[g].stiffness.cwiseProduct(misfits.col(g)) / ds(g);
    add_stress(g, bending_at(at, g), stress, values);
  }
  if (warping_) warping_->reduce(twist_rows(at), values);
}

void ExactRod::recover(const LocalState& at, Eigen::Ref<Vector> values) const {
  Quaternions stresses = coefficients_in(values).lazyProduct(basis_.expansion.transpose());
  for (Index g = 0; g < basis_.points(); ++g) {
    stresses.col(g) = sections_[g].stiffness.cwiseProduct(
        curvature_change(g, bending_at(at, g), values) - stresses.col(g) / ds(g));
  }
  coefficients_in(values) = stresses.lazyProduct(basis_.expansion);
  values.segment(bimoment_row() - spare_, spare_).setZero();
  if (warping_) warping_->recover(twist_rows(at), values);
}

void ExactRod::multiply(const LocalState& at, const Eigen::Ref<const Vector>& change,
                        Eigen::Ref<Vector> product) const {
  Quaternions rows = stresses_in(change);
  for (Index g = 0; g < basis_.points(); ++g) {
    const Bending bending = bending_at(at, g);
    add_stress(g, bending, rows.col(g), product);
    rows.col(g) = ds(g) * (curvature_change(g, bending, change) - elastic_strain(g, rows.col(g)));
  }
  coefficients_in(product) += rows.lazyProduct(basis_.polynomials.transpose());
  if (warping_) warping_->multiply(twist_rows(at), change, product);
}

Quaternion ExactRod::curvature_change(Index g, const Bending& bending,
                                      const Eigen::Ref<const Vector>& change) const {
  return bending.strain_of(
      Quaternion(bending.by_value * interpolate(basis_.values, g, change.data()) +
                 bending.by_slope * interpolate(basis_.derivatives, g, change.data()) / length_));
}

void ExactRod::add_stress(Index g, const Bending& bending, const Quaternion& stress,
                          Eigen::Ref<Vector> forces) const {
  const Quaternion moment = bending.moment_of(stress);
  add_work(g, bending.by_value.transpose() * moment, bending.by_slope.transpose() * moment, forces);
}

// Adds what one Gauss point gives to the rows and columns of the stresses.
void ExactRod::add_stress_rows(Index g, const Bending& bending, Response& response) const {
  for (Index k = 0; k < basis_.points(); ++k) {
    const Index row = stress_row() + 4 * k;
    const double weight = ds(g) * basis_.polynomials(k, g);
    for (Index a = 0; a < basis_.size(); ++a) {
      const Matrix4d slope = weight * bending.strain_of(curving(a, g, bending));
      response.tangent.block<4, 4>(row, row_of(a)) += slope;
      response.tangent.block<4, 4>(row_of(a), row) += slope.transpose();
    }
    for (Index j = 0; j < basis_.points(); ++j) {
      response.tangent.block<4, 4>(row, stress_row() + 4 * j).diagonal() -=
          weight * basis_.polynomials(j, g) * sections_[g].stiffness.cwiseInverse();
    }
  }
}

}  // namespace equipath::detail::spatial
