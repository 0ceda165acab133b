// The forces of the exact rod, and their tangent.
#include "elements/space/exact.hpp"

#include "equipath/shapes.hpp"

namespace equipath::detail::spatial {

ExactRod::ExactRod(const Placement& placement)
    : Beam(placement),
      basis_(placement.yielding
                 ? RotationBasis::with_ends(placement.order.value_or(yielding_order))
                 : RotationBasis::collocated(placement.order.value_or(default_order))),
      placement_(placement),
      rigid_(placement.member->element == "rigid"),
      keeps_stresses_(
          rigid_ || (placement.stiff && !placement.yielding && placement.least_compliance[0] > 0)),
      spare_(4 * placement.spare_orders),
      least_compliance_(rigid_ ? placement.least_compliance[0] : 0),
      force_row_(beam_ends + 2 * warps_),
      sections_(basis_.points()) {
  // The unstressed curve is turned and scaled so that it joins the ends in this very quadrature.
  Vector3d reach = Vector3d::Zero();
  for (const auto [xi, weight] : basis_.rule) reach += weight * placement_.axes(xi).col(0);
  length_ = placement.chord.norm() / reach.norm();
  fit_ = matrix_of(between(reach, placement.chord));
  for (Index g = 0; g < basis_.points(); ++g) {
    const double xi = basis_.rule[g].position;
    GaussSection& section = sections_[g];
    section.axes = fit_ * placement_.axes(xi);
    section.stiffness.setConstant(length_ / placement.least_compliance[1]);
    if (rigid_) continue;
    const auto [force, moment] =
        compliance_of(*placement.section, std::lerp(placement.from, placement.to, xi));
    section.force_compliance = force;
    section.stiffness << 1 / moment.minCoeff(), moment.cwiseInverse();
    if (placement.yielding) section.force_compliance[0] = 0;
    if (is_thin_walled(*placement.section))
      walls_.push_back(walls_of(*placement.section, std::lerp(placement.from, placement.to, xi)));
  }
  if (placement.yielding)
    span_ =
        std::make_unique<YieldingSpan>(placement.yielding, basis_, placement.from, placement.to);
  const Index bed_row = row_of(basis_.size()) + (span_ ? basis_.points() : 0);
  if (placement.member->foundation)
    bed_ = std::make_unique<Bed>(placement, basis_, length_, Bed::Rows{3, force_row_, bed_row});
  if (warps_ > 0)
    warping_ = std::make_unique<WarpingField>(placement, basis_, length_, bimoment_row());
}

Inner ExactRod::inner() const {
  const int points = static_cast<int>(basis_.points());
  const InnerUnknowns unknowns{.multipliers = 3,
                               .freedoms = 4 * (points - 1) + (span_ ? points : 0),
                               .carried = bed_ ? bed_->size() : 0};
  const int stresses = span_ ? 0 : 4 * points + spare_ + (warping_ ? points + 1 + spare_ / 4 : 0);
  return {unknowns, spare_, keeps_stresses_ ? stresses : 0, keeps_stresses_ ? 0 : stresses};
}

void ExactRod::sum_loads() {
  couples_.clear();
  for (Index g = 0; g < basis_.points(); ++g) {
    sections_[g].beyond = loads_->beyond(piece_, basis_.rule[g].position);
    sections_[g].strains = loads_->strains(piece_, basis_.rule[g].position);
    if (loads_->has_couples()) couples_.push_back(loads_->couple(piece_, basis_.rule[g].position));
  }
}

void ExactRod::respond(const LocalState& at, Wanted wanted, Response& response) const {
  thread_local std::vector<Matrix4d> halves;
  halves.resize(2 * basis_.size() * basis_.points());
  const Quaternions stresses = span_ ? Quaternions() : stresses_in(at.unknowns);
  Quaternions misfits(4, basis_.points());
  Quaternions misfit_rates(4, basis_.points());
  response.force.head<3>() = at.unknowns.segment<3>(force_row_);
  response.force.segment<3>(force_row_) = at.unknowns.head<3>();
  const Eigen::Matrix3Xd pushes = bed_forces(at);
  std::optional<Bed::Coupling> bed;
  if (bed_)
    bed.emplace(*bed_, at.unknowns, response.force, response.tangent, response.load_rate.data());
  const Values warping_work = warping_ ? warping_->work(at.unknowns) : Values();
  for (Index g = 0; g < basis_.points(); ++g) {
    const GaussSection& section = sections_[g];
    const Bending bending = bending_at(at, g);
    const Stretching axis = stretching_at(at, g, bending, pushes);
    const Kinetics& k = axis.kinetics;
    const Quaternion stress = span_ ? stress_by_law(at, g, bending) : Quaternion(stresses.col(g));
    const Eigen::Matrix<double, 4, 3> lever = bending.by_slope.bottomRows<3>().transpose();
    const Vector3d force_rate = axis.axes.transpose() * section.beyond.rate;
    const Vector3d strain_rate = section.strains.rate[0] * Vector3d::UnitX();
    Vector3d torque_rate = k.torque_by_force * force_rate;
    if (at.theory.large) torque_rate += axis.force.cross(strain_rate);

    Quaternion moment = bending.moment_of(stress);
    moment[1] += axis.twisting.torque + (warping_ ? warping_work[g] / ds(g) : 0);

    add_work(g, bending.by_value.transpose() * moment + lever * k.torque,
             bending.by_slope.transpose() * moment, response.force);
    add_work(g, lever * torque_rate, Quaternion::Zero(), response.load_rate);
    response.force.segment<3>(force_row_) -= ds(g) * axis.stretch;
    response.load_rate.segment<3>(force_row_) -=
        ds(g) * axis.axes * (k.slope_by_force * force_rate + strain_rate);
    misfits.col(g) = ds(g) * (bending.curvature - pure(section.strains.at(at.factor).tail<3>()) +
                              bending.twist / 2 * bending.wagner - elastic_strain(g, stress));
    misfit_rates.col(g) = -ds(g) * bending.strain_of(pure(section.strains.rate.tail<3>()));
    if (wanted != Wanted::force)
      add_tangent(at, g, bending, axis, moment,
                  wanted == Wanted::condensed && !keeps_stresses_ && !span_, halves, response);
    if (wanted != Wanted::force && keeps_stresses_) add_stress_rows(g, bending, response);
    if (span_) add_law(at, g, bending, axis, wanted, halves, response);
    if (!walls_.empty()) add_twisting(at, g, bending, axis, stress, wanted, halves, response);
    if (bed) bed->take(g);
  }
  if (!span_) {
    coefficients_in(response.force) = misfits.lazyProduct(basis_.polynomials.transpose());
    coefficients_in(response.load_rate) = misfit_rates.lazyProduct(basis_.polynomials.transpose());
  }
  if (wanted != Wanted::force) finish_tangent(halves, response);
  if (warping_) add_warping(at, warping_work, wanted, response);
  if (!couples_.empty()) add_couples(at, wanted, response);
  if (bed_) bed_->add_ends(at, response);
}

ExactRod::Bending ExactRod::bending_at(const LocalState& at, Index g) const {
  const Quaternion q = one_plus(interpolate(basis_.values, g, at.unknowns.data()));
  const Quaternion slope = interpolate(basis_.derivatives, g, at.unknowns.data()) / length_;
  const Quaternion pivot = at.theory.large ? q : Quaternion::UnitX();
  const Matrix4d inverse = left(conjugate(pivot) / pivot.squaredNorm());
  const Matrix4d by_slope = 2 * to_section(g) * inverse;
  Bending bending{q, pivot, by_slope * slope,
                  at.theory.large ? Matrix4d(-by_slope * right(inverse * slope)) : Matrix4d::Zero(),
                  by_slope};
  if (walls_.empty()) return bending;
  bending.twist = bending.curvature[1] - sections_[g].strains.at(at.factor)[1];
  if (at.theory.large) bending.wagner = bending.twist * walls_[g].wagner;
  return bending;
}

ExactRod::Stretching ExactRod::stretching_at(const LocalState& at, Index g, const Bending& bending,
                                             const Eigen::Matrix3Xd& bed_forces) const {
  const GaussSection& section = sections_[g];
  const Matrix3d turn = turning(bending.pivot) * section.axes;
  const Matrix3d axes = section.axes + turn;
  Vector3d force = at.unknowns.segment<3>(force_row_) + section.beyond.at(at.factor);
  if (bed_) force += bed_forces.col(g);
  const RodPoint point{
      .rotation = 2 * section.axes.transpose() * bending.rotation.tail<3>(),
      .force = axes.transpose() * force,
      .free_strain = {section.strains.at(at.factor)[0] + (span_ ? axial_strain(at, g) : 0), 0, 0},
      .compliance = section.force_compliance};
  Twisting twisting;
  const Kinetics k = !walls_.empty()
                         ? thin_walled(point, walls_[g], bending.twist, at.theory, twisting)
                     : at.theory.second_order ? second_order(point, at.theory)
                                              : reissner(point, at.theory);
  return {axes, point.force, k, turn.col(0) + axes * k.strain, twisting};
}

// Adds the rows and columns of f. Between the q, `halves` gets for each function and point the
// matrices that the other function's value and derivative multiply.
void ExactRod::add_tangent(const LocalState& at, Index g, const Bending& bending,
                           const Stretching& axis, const Quaternion& stress, bool condenses,
                           std::vector<Matrix4d>& halves, Response& response) const {
  const Kinetics& k = axis.kinetics;
  const Eigen::Matrix<double, 3, 4> spin = bending.by_slope.bottomRows<3>();
  Matrix4d values = spin.transpose() * k.torque_by_spin * spin;
  Matrix4d mixed = Matrix4d::Zero();  // q' by q
  Matrix4d slopes = Matrix4d::Zero();
  if (condenses) {
    const Matrix4d by_value = bending.strain_of(bending.by_value);
    const Matrix4d by_slope = bending.strain_of(bending.by_slope);
    const Matrix4d stiff = by_slope.transpose() * sections_[g].stiffness.asDiagonal();
    values += by_value.transpose() * sections_[g].stiffness.asDiagonal() * by_value;
    mixed = stiff * by_value;
    slopes = stiff * by_slope;
  }
  // The second derivatives of σ·κ = 2 q'·(q σ)/|q|², and that of the spin by q.
  if (at.theory.turns()) {
    const double scale = 2 / bending.pivot.squaredNorm();
    const Matrix4d outer =
        (bending.by_value.transpose() * stress + spin.transpose() * k.torque / 2) *
        bending.pivot.transpose();
    values -= scale * (outer + outer.transpose());
    if (at.theory.large) values.diagonal().array() -= scale * stress.dot(bending.curvature);
    mixed += scale * (right(to_section(g).transpose() * stress) -
                      bending.by_slope.transpose() * stress * bending.pivot.transpose());
  }
  const Eigen::Matrix<double, 4, 3> lever =
      spin.transpose() * k.torque_by_force * axis.axes.transpose();
  const Eigen::Matrix<double, 3, 4> swing = axis.axes * k.slope_by_spin * spin;
  response.tangent.block<3, 3>(force_row_, force_row_) -=
      ds(g) * axis.axes * k.slope_by_force * axis.axes.transpose();
  for (Index a = 0; a < basis_.size(); ++a) {
    const double value = ds(g) * basis_.values(a, g);
    const double slope = basis_.rule[g].weight * basis_.derivatives(a, g);
    response.tangent.block<4, 3>(row_of(a), force_row_) += value * lever;
    response.tangent.block<3, 4>(force_row_, row_of(a)) -= value * swing;
    halves[2 * (a * basis_.points() + g)] = value * values + slope * mixed.transpose();
    halves[2 * (a * basis_.points() + g) + 1] = (value * mixed + slope * slopes) / length_;
  }
}

void ExactRod::finish_tangent(const std::vector<Matrix4d>& halves, Response& response) const {
  response.tangent.block<3, 3>(0, force_row_).setIdentity();
  response.tangent.block<3, 3>(force_row_, 0).setIdentity();
  for (Index b = 0; b < basis_.size(); ++b) {
    for (Index a = b; a < basis_.size(); ++a) {
      Matrix4d sum = Matrix4d::Zero();
      const Matrix4d* half = &halves[2 * b * basis_.points()];
      for (Index g = 0; g < basis_.points(); ++g, half += 2)
        sum += basis_.values(a, g) * half[0] + basis_.derivatives(a, g) * half[1];
      response.tangent.block<4, 4>(row_of(b), row_of(a)) = sum.transpose();
      response.tangent.block<4, 4>(row_of(a), row_of(b)) = sum;
    }
  }
  response.tangent.diagonal().segment<3>(force_row_).array() -= least_compliance_;
}

void ExactRod::add_couples(const LocalState& at, Wanted wanted, Response& response) const {
  for (Index g = 0; g < basis_.points(); ++g) {
    const Quaternion q = bending_at(at, g).pivot;
    const auto [force, slope] = couple_on(q, couples_[g].at(at.factor));
    add_work(g, -force, Quaternion::Zero(), response.force);
    add_work(g, -couple_on(q, couples_[g].rate).first, Quaternion::Zero(), response.load_rate);
    if (wanted == Wanted::force || !at.theory.turns()) continue;
    for (Index a = 0; a < basis_.size(); ++a) {
      for (Index b = 0; b < basis_.size(); ++b) {
        response.tangent.block<4, 4>(row_of(a), row_of(b)) -=
            ds(g) * basis_.values(a, g) * basis_.values(b, g) * slope;
      }
    }
  }
}

std::unique_ptr<FiniteElement> make_exact(const Placement& placement) {
  return std::make_unique<ExactRod>(placement);
}

}  // namespace equipath::detail::spatial
