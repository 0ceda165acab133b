#include "elements/space/warping.hpp"

#include "equipath/shapes.hpp"

namespace equipath::detail::spatial {

Walls walls_of(const Section& section, double s) {
  const space::Taper& taper = section.taper;
  const ThinWalledConstants own = thin_walled_constants(section, s);
  const double E = section.E * taper.E(s);
  return {.shear_centre = {0, own.shear_centre[0], own.shear_centre[1]},
          .polar = (section.Iy * taper.Iy(s) + section.Iz * taper.Iz(s)) / (section.A * taper.A(s)),
          .wagner = {0, 0, own.beta_y, -own.beta_z},
          .quartic = E * own.In,
          .warping = E * own.Iw};
}

WarpingField::WarpingField(const Placement& placement, const RotationBasis& basis, double length,
                           Index row)
    : row_(row), twist_unit_(placement.twist_unit) {
  const Index points = basis.points();
  strain_.setZero(points + 1, points + 2);
  compliance_.setZero(points + 1, points + 1);
  stiffness_ = compliance_;
  for (Index i = 0; i <= points; ++i) {
    // The slope of Pᵢ is the sum of 2 (2j + 1) Pⱼ over j = i - 1, i - 3, and so on.
    for (Index j = i - 1; j >= 0; j -= 2)
      strain_.row(i).head(points) -= 2 * basis.expansion.col(j).transpose();
    strain_.row(i).tail<2>() << (i % 2 == 0 ? -twist_unit_ : twist_unit_), twist_unit_;
  }
  Values p(terms());
  for (const auto [xi, weight] : gauss_rule(static_cast<int>(terms()))) {
    const double rigidity =
        walls_of(*placement.section, std::lerp(placement.from, placement.to, xi)).warping;
    legendre(xi, std::span(p.data(), p.size()));
    compliance_ += (weight * length / rigidity * p).lazyProduct(p.transpose());
    for (Index i = 0; i < terms(); ++i) p[i] *= static_cast<double>(2 * i + 1);
    stiffness_ += (weight * rigidity / length * p).lazyProduct(p.transpose());
  }
}

WarpingField::Values WarpingField::work(const Unknowns& unknowns) const {
  return strain_.transpose().lazyProduct(stress_in(unknowns));
}

void WarpingField::add_misfits(const Values& twists, const Values& rates, const Unknowns& unknowns,
                               Response& response) const {
  response.force.segment(row_, terms()) =
      strain_.lazyProduct(twists) - compliance_.lazyProduct(stress_in(unknowns));
  response.load_rate.segment(row_, terms()) = strain_.lazyProduct(rates);
}

void WarpingField::add_tangent(const Rows& twists, bool keeps, Eigen::Map<Matrix>& tangent) const {
  const Rows strain = strain_.lazyProduct(twists);
  const Index size = strain.cols();
  if (keeps) {
    tangent.block(row_, 0, terms(), size) = strain;
    tangent.block(0, row_, size, terms()) = strain.transpose();
    tangent.block(row_, row_, terms(), terms()) = -compliance_;
  } else {
    const Rows stress = stiffness_.lazyProduct(strain);
    tangent.topLeftCorner(size, size) += strain.transpose().lazyProduct(stress);
  }
}

WarpingField::Values WarpingField::strain_change(const Rows& twists, const Unknowns& change) const {
  return strain_.lazyProduct(Values(twists.lazyProduct(change.head(twists.cols()))));
}

void WarpingField::add_stress(const Rows& twists, const Values& stress,
                              Eigen::Ref<Vector> forces) const {
  forces.head(twists.cols()) +=
      twists.transpose().lazyProduct(Values(strain_.transpose().lazyProduct(stress)));
}

void WarpingField::reduce(const Rows& twists, Eigen::Ref<Vector> values) const {
  add_stress(twists, stiffness_.lazyProduct(stress_in(values)), values);
}

void WarpingField::recover(const Rows& twists, Eigen::Ref<Vector> values) const {
  const Values misfit = strain_change(twists, values) - stress_in(values);
  values.tail(values.size() - row_).setZero();
  values.segment(row_, terms()) = stiffness_.lazyProduct(misfit);
}

void WarpingField::multiply(const Rows& twists, const Unknowns& change,
                            Eigen::Ref<Vector> product) const {
  add_stress(twists, stress_in(change), product);
  product.segment(row_, terms()) +=
      strain_change(twists, change) - compliance_.lazyProduct(stress_in(change));
}

space::Warping WarpingField::at(double xi, double first_end, const Unknowns& unknowns) const {
  const Values stress = stress_in(unknowns);
  Values p(terms() + 1);
  legendre(xi, std::span(p.data(), p.size()));
  const Values moments = compliance_.lazyProduct(stress);  // of k'
  space::Warping sum{.twist_rate = twist_unit_ * first_end + xi * moments[0],
                     .bimoment = -stress.dot(p.head(terms()))};
  for (Index i = 1; i < terms(); ++i) sum.twist_rate += moments[i] * (p[i + 1] - p[i - 1]) / 2;
  return sum;
}

double WarpingField::tail(const Unknowns& unknowns) const {
  return compliance_.bottomRows<2>().lazyProduct(stress_in(unknowns)).cwiseAbs().maxCoeff() / 2;
}

double torsional_stiffness(const Section& section, double s, const Theory& theory,
                           const space::Station& station) {
  const Walls walls = walls_of(section, s);
  const double N = theory.stressed ? station.force[0] : 0;
  const double stiffness = 1 / compliance_of(section, s).moment[0] + N * walls.polar;
  if (!theory.turns()) return stiffness;
  return stiffness + N * walls.shear_centre.squaredNorm() +
         walls.wagner.dot(pure(vector_of(station.moment)));
}

void divide_torque(const Section& section, double s, bool warps, const Theory& theory,
                   space::Station& station) {
  constexpr int newton_steps = 8;  // the torque is cubic in k, and jumps under a point load
  const Walls walls = walls_of(section, s);
  Vector3d force = vector_of(station.force);
  const Vector3d moment = vector_of(station.moment);
  const Compliance compliance = compliance_of(section, s);
  const double torsion = 1 / compliance.moment[0];
  // Engesser's shears depend on the tilt that k gives the line of centroids.
  const Vector3d shear_by_twist = (theory.second_order ? force[0] : 0) *
                                  shear_magnifiers(force[0], compliance.force)
                                      .cwiseProduct(Vector3d::UnitX().cross(walls.shear_centre));
  const double quartic = theory.large ? walls.quartic : 0;
  const double stiffness = torsional_stiffness(section, s, theory, station);
  double& k = station.warping->twist_rate;
  const auto unresisted = [&] {
    return (moment - walls.shear_centre.cross(force))[0] - (stiffness + quartic * k * k / 2) * k;
  };
  for (int step = 0; step < newton_steps && !warps; ++step) {
    const double slope =
        stiffness + 1.5 * quartic * k * k + walls.shear_centre.cross(shear_by_twist)[0];
    if (std::abs(slope) < lost_torsion * torsion) break;
    const double change = unresisted() / slope;
    k += change;
    force += change * shear_by_twist;
  }
  station.force = triple_of(force);
  station.warping->torque = warps ? unresisted() : 0;
  station.warping->saint_venant_torque = torsion * k;
}

}  // namespace equipath::detail::spatial
