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
  for (Index i = 1; i < terms(); ++i) {
    sum.twist_rate += moments[i] * (p[i + 1] - p[i - 1]) / 2;
    for (Index j = i - 1; j >= 0; j -= 2)
      sum.torque -= static_cast<double>(4 * j + 2) * p[j] * stress[i] / length_;
  }
  return sum;
}

double WarpingField::tail(const Values& stress) const {
  return compliance.bottomRows<2>().lazyProduct(stress).cwiseAbs().maxCoeff() / 2;
}

}  // namespace equipath::detail::spatial
