// The exact rod between its ends: its shape, and the error of that.
#include "elements/space/exact.hpp"

namespace equipath::detail::spatial {

void ExactRod::shape(const LocalState& at, const std::optional<Vector3d>& /*end_force*/,
                     std::span<CrossSection> sections) const {
  std::vector<Stretching> axis;
  axis.reserve(basis_.points());
  const Eigen::Matrix3Xd pushes = bed_forces(at);
  for (Index g = 0; g < basis_.points(); ++g) {
    const Bending bending = bending_at(at, g);
    Stretching& point = axis.emplace_back(stretching_at(at, g, bending, pushes));
    if (couples_.empty()) continue;
    point.kinetics.torque -=
        point.axes.transpose() * turned_couple(couples_[g].at(at.factor), bending.pivot).moment;
  }
  Matrix coefficients(basis_.size(), 4);
  for (Index a = 0; a < basis_.size(); ++a) coefficients.row(a) = at.unknowns.segment<4>(row_of(a));
  const YieldingSpan::Strains strains = span_ ? strains_in(at) : YieldingSpan::Strains();
  Vector weights(basis_.points());
  for (CrossSection& section : sections) {
    const double xi = section.xi;
    Quaternion q = Quaternion::UnitX();
    for (int k = 0; k < 4; ++k) q[k] += basis_.interpolate(coefficients.col(k).data(), xi);
    section.axes = fit_ * placement_.axes(xi);
    section.rotation = rotation_vector(q, at.theory);
    basis_.integral_to(xi, weights.data());
    for (Index g = 0; g < basis_.points(); ++g) {
      section.position += length_ * weights[g] * sections_[g].axes.col(0);
      section.displacement += length_ * weights[g] * axis[g].stretch;
      section.moment += (length_ * weights[g] - ds(g)) * axis[g].axes * axis[g].kinetics.torque;
    }
    if (span_) section.yielded = span_->yielded(strains, xi);
    if (!walls_.empty()) section.warping = warping_at(at, xi);
    if (!bed_) continue;
    const auto [force, missed] = bed_->beyond(at.unknowns, xi);
    const Matrix3d turn = matrix_of(at.theory.large ? q : Quaternion::UnitX());
    section.force += force;
    section.moment += (turn * section.axes.col(0)).cross(missed);
  }
}

// The last terms of the series of q and of r' measure what the next ones would add. A straight
// rod shows nothing there, yet must resolve the wave in which its force or moment could buckle
// it.
double ExactRod::discretisation_error(const LocalState& at, double scale) const {
  if (span_) return 0;  // its member keeps the estimate
  const Index order = basis_.points();
  Eigen::Matrix<double, 3, 2> last_terms = decltype(last_terms)::Zero();
  double wave_number = 0;  // squared
  const Quaternions stresses = stresses_in(at.unknowns);
  const Eigen::Matrix3Xd pushes = bed_forces(at);
  double torsion_left = 0;  // the largest share of GJ that Wagner's terms leave or take too much
  for (Index g = 0; g < order; ++g) {
    const Stretching axis = stretching_at(at, g, bending_at(at, g), pushes);
    last_terms += axis.stretch * basis_.expansion.block<1, 2>(g, order - 2);
    Vector3d stiffness = sections_[g].stiffness.tail<3>();
    const double torsion = stiffness[0] + wagner_stiffness(at, g, axis, stresses.col(g));
    torsion_left = std::max(torsion_left, std::abs(torsion) / stiffness[0]);
    if (warping_) {
      wave_number = std::max(wave_number, -torsion / walls_[g].warping);
      stiffness[0] += walls_[g].warping / std::pow(placement_.axis->length, 2);
    }
    Vector3d thrust = -axis.kinetics.torque_by_spin.diagonal().cwiseQuotient(stiffness);
    if (at.theory.prestressed) thrust = thrust.cwiseAbs();
    const Vector3d moment = stresses.col(g).tail<3>();
    const double twisting = moment.cwiseAbs2().dot(stiffness) / stiffness.prod();
    wave_number = std::max(wave_number, thrust.maxCoeff() + (at.theory.turns() ? twisting : 0));
  }
  // A buckling load's error is about the square of its mode's.
  double wave = rigid_ ? 0 : at.theory.prestressed ? 0.3 : 0.003;
  for (Index k = 1; k <= order; ++k)
    wave *= length_ * std::sqrt(wave_number) / (4.0 * static_cast<double>(k));
  const bool shows_mode =
      walls_.empty() ? bed_ != nullptr : warping_ || torsion_left > lost_torsion;
  if (!shows_mode && (at.theory.prestressed || !walls_.empty())) return wave;
  const Quaternion last = at.unknowns.segment<4>(row_of(order));
  const Quaternion before = at.unknowns.segment<4>(row_of(order - 1));
  const double rough = bed_ ? bed_->edge_factor(at.unknowns) : 0;
  const double tail =
      std::max({rough * std::hypot(last.norm(), before.norm()), last_terms.col(1).norm() / 100,
                last_terms.col(0).norm() / 1000, last.norm(), before.norm() / 25});
  // A boundary layer that is not resolved does no harm elsewhere, so it is never hopeless.
  constexpr double local = 1e-3;
  return std::max({wave, tail / scale, std::min(twist_tail(at) / scale, local)});
}

}  // namespace equipath::detail::spatial
