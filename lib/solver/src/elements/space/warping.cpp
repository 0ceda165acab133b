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

WarpingField::WarpingField(const Segment& segment, const RotationBasis& basis, double length)
    : length_(length), twist_unit_(segment.twist_unit) {
  const Index points = basis.points();
  strain.setZero(points + 1, points + 2);
  compliance.setZero(points + 1, points + 1);
  stiffness = compliance;
  for (Index i = 0; i <= points; ++i) {
    // The slope of Pᵢ is the sum of 2 (2j + 1) Pⱼ over j = i - 1, i - 3, and so on.
    for (Index j = i - 1; j >= 0; j -= 2)
      strain.row(i).head(points) -= 2 * basis.expansion.col(j).transpose();
    strain.row(i).tail<2>() << (i % 2 == 0 ? -twist_unit_ : twist_unit_), twist_unit_;
  }
  Values p(terms());
  for (const auto [xi, weight] : gauss_rule(static_cast<int>(terms()))) {
    const double rigidity =
        walls_of(*segment.section, std::lerp(segment.from, segment.to, xi)).warping;
    legendre(xi, std::span(p.data(), p.size()));
    compliance += (weight * length / rigidity * p).lazyProduct(p.transpose());
    for (Index i = 0; i < terms(); ++i) p[i] *= static_cast<double>(2 * i + 1);
    stiffness += (weight * rigidity / length * p).lazyProduct(p.transpose());
  }
}

space::Warping WarpingField::at(double xi, double first_end, const Values& stress) const {
  Values p(terms() + 1);
  legendre(xi, std::span(p.data(), p.size()));
  const Values moments = compliance.lazyProduct(stress);  // of k'
  space::Warping sum{.twist_rate = twist_unit_ * first_end + xi * moments[0],
                     .bimoment = -stress.dot(p.head(terms()))};
  for (Index i = 1; i < terms(); ++i) sum.twist_rate += moments[i] * (p[i + 1] - p[i - 1]) / 2;
  return sum;
}

double WarpingField::tail(const Values& stress) const {
  return compliance.bottomRows<2>().lazyProduct(stress).cwiseAbs().maxCoeff() / 2;
}

void divide_torque(const Section& section, double s, bool warps, const Theory& theory,
                   space::Station& station) {
  constexpr int newton_steps = 8;  // the torque is cubic in k, and jumps under a point load
  const Walls walls = walls_of(section, s);
  const Vector3d force = vector_of(station.force);
  const Vector3d moment = vector_of(station.moment);
  const double torsion = 1 / compliance_of(section, s).moment[0];
  const double quartic = theory.large ? walls.quartic : 0;
  double stiffness = torsion + (theory.large || theory.second_order ? force[0] * walls.polar : 0);
  if (theory.large)
    stiffness += force[0] * walls.shear_centre.squaredNorm() + walls.wagner.dot(pure(moment));
  double& k = station.warping->twist_rate;
  const auto unresisted = [&] {
    return (moment - walls.shear_centre.cross(force))[0] - (stiffness + quartic * k * k / 2) * k;
  };
  for (int step = 0; step < newton_steps && !warps; ++step) {
    const double slope = stiffness + 1.5 * quartic * k * k;
    if (std::abs(slope) > lost_torsion * torsion) k += unresisted() / slope;
  }
  station.warping->torque = warps ? unresisted() : 0;
  station.warping->saint_venant_torque = torsion * k;
}

}  // namespace equipath::detail::spatial
