// The exact rod whose sections yield.
#include "elements/space/exact.hpp"

namespace equipath::detail::spatial {

SectionStrain ExactRod::strain_at(const LocalState& at, Index g, const Bending& bending) const {
  const Vector4d strain = bending.curvature - sections_[g].strains.at(at.factor);
  return {axial_strain(at, g), strain[2], strain[3]};
}

Quaternion ExactRod::stress_by_law(const LocalState& at, Index g, const Bending& bending) const {
  Quaternion stress = sections_[g].stiffness.cwiseProduct(
      bending.curvature - pure(sections_[g].strains.at(at.factor).tail<3>()));
  stress.tail<2>() = span_->respond(g, strain_at(at, g, bending)).force.tail<2>();
  return stress;
}

// Adds the stiffness of the law at one point, and the row in which its section has the axial
// force of equilibrium.
void ExactRod::add_law(const LocalState& at, Index g, const Bending& bending,
                       const Stretching& axis, Wanted wanted, std::vector<Matrix4d>& halves,
                       Response& response) const {
  const GaussSection& section = sections_[g];
  const SectionResponse& law = span_->respond(g, strain_at(at, g, bending));
  Matrix4d stiffness = section.stiffness.asDiagonal();
  stiffness.bottomRightCorner<2, 2>() = law.stiffness.bottomRightCorner<2, 2>();
  const Quaternion coupling(0, 0, law.stiffness(0, 1), law.stiffness(0, 2));
  const Quaternion curvature_rate = -pure(section.strains.rate.tail<3>());
  const Index row = stress_row() + g;
  const double reach = ds(g) / span_->share(g);  // the member's length
  response.force[row] = reach * (law.force[0] - axis.force[0]);
  response.load_rate[row] =
      reach * (coupling.dot(curvature_rate) - axis.axes.col(0).dot(section.beyond.rate));
  add_stress(g, bending, stiffness * curvature_rate, response.load_rate);
  if (wanted == Wanted::force) return;

  auto& tangent = response.tangent;
  tangent(row, row) = reach * law.stiffness(0, 0) / span_->share(g);
  tangent.block<3, 1>(force_row_, row) = -reach * axis.axes.col(0);
  const Quaternion turning = (at.theory.large ? 1 : 0) * bending.by_slope.transpose() *
                             pure(axis.force.cross(Vector3d::UnitX()));
  for (Index a = 0; a < basis_.size(); ++a) {
    const Matrix4d change = curving(a, g, bending);
    const Matrix4d stress = ds(g) * stiffness * change;
    halves[2 * (a * basis_.points() + g)] += bending.by_value.transpose() * stress;
    halves[2 * (a * basis_.points() + g) + 1] += bending.by_slope.transpose() * stress / length_;
    tangent.block<4, 1>(row_of(a), row) =
        reach * (change.transpose() * coupling + basis_.values(a, g) * turning);
  }
  tangent.row(row).head(row) = tangent.col(row).head(row).transpose();
}

YieldingSpan::Strains ExactRod::strains_in(const LocalState& at) const {
  YieldingSpan::Strains strains(3, basis_.points());
  for (Index g = 0; g < basis_.points(); ++g) strains.col(g) = strain_at(at, g, bending_at(at, g));
  return strains;
}

void ExactRod::commit(const LocalState& at) {
  Values twists(basis_.points());
  for (Index g = 0; g < twists.size(); ++g) twists[g] = bending_at(at, g).curvature[1];
  span_->commit(strains_in(at), length_, std::span(twists.data(), twists.size()));
}

}  // namespace equipath::detail::spatial
