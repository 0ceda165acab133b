// The terms that a thin-walled section adds to the exact rod.
#include "elements/space/exact.hpp"

namespace equipath::detail::spatial {

// What the stresses add to GJ.
double ExactRod::wagner_stiffness(const LocalState& at, Index g, const Stretching& axis,
                                  const Quaternion& stress) const {
  if (walls_.empty()) return 0;
  return axis.twisting.by_twist + (at.theory.turns() ? walls_[g].wagner.dot(stress) : 0);
}

// Adds the derivatives of a thin-walled section's terms at one point.
void ExactRod::add_twisting(const LocalState& at, Index g, const Bending& bending,
                            const Stretching& axis, const Quaternion& stress, Wanted wanted,
                            std::vector<Matrix4d>& halves, Response& response) const {
  const double stiffness = wagner_stiffness(at, g, axis, stress);
  const Quaternion by_value = bending.by_value.row(1);
  const Quaternion by_slope = bending.by_slope.row(1);
  const Quaternion turning = bending.by_slope.transpose() * pure(axis.twisting.by_spin);
  const Vector3d lever = axis.axes * axis.twisting.by_force;
  const Vector3d swing = axis.axes * axis.twisting.slope;
  const double twist_rate = -sections_[g].strains.rate[1];
  const double torque_rate = stiffness * twist_rate + lever.dot(sections_[g].beyond.rate);
  add_work(g, torque_rate * by_value + twist_rate * turning, torque_rate * by_slope,
           response.load_rate);
  response.load_rate.segment<3>(force_row_) -= ds(g) * twist_rate * swing;
  for (Index a = 0; a < basis_.size() && wanted != Wanted::force; ++a) {
    const Quaternion twist =
        ds(g) * (basis_.values(a, g) * by_value + basis_.derivatives(a, g) / length_ * by_slope);
    const Quaternion torque = stiffness * twist + ds(g) * basis_.values(a, g) * turning;
    response.tangent.block<4, 3>(row_of(a), force_row_) += twist * lever.transpose();
    response.tangent.block<3, 4>(force_row_, row_of(a)) -= swing * twist.transpose();
    halves[2 * (a * basis_.points() + g)] +=
        by_value * torque.transpose() + turning * twist.transpose();
    halves[2 * (a * basis_.points() + g) + 1] += by_slope / length_ * torque.transpose();
  }
}

// The derivatives of what the warping sees of k.
TwistRows ExactRod::twist_rows(const LocalState& at) const {
  const Index points = basis_.points();
  TwistRows rows = TwistRows::Zero(points + 2, row_of(basis_.size()));
  for (Index g = 0; g < points; ++g) {
    const Bending bending = bending_at(at, g);
    for (Index a = 0; a < basis_.size(); ++a)
      rows.block<1, 4>(g, row_of(a)) = curving(a, g, bending).row(1);
  }
  rows(points, twist_row(0)) = rows(points + 1, twist_row(1)) = 1;
  return rows;
}

// All of the warping but its `work` on k at the Gauss points, which joins the torque there.
void ExactRod::add_warping(const LocalState& at, const Values& work, Wanted wanted,
                           Response& response) const {
  const Index points = basis_.points();
  Values twists(points + 2);
  Values rates = Values::Zero(points + 2);
  for (Index g = 0; g < points; ++g) {
    twists[g] = bending_at(at, g).twist;
    rates[g] = -sections_[g].strains.rate[1];
  }
  for (const Index end : {0, 1}) {
    twists[points + end] = at.unknowns[twist_row(end)];
    response.force[twist_row(end)] = work[points + end];
  }
  warping_->add_misfits(twists, rates, at.unknowns, response);
  if (wanted == Wanted::condensed || (wanted == Wanted::bare && keeps_stresses_))
    warping_->add_tangent(twist_rows(at), keeps_stresses_, response.tangent);
}

space::Warping ExactRod::warping_at(const LocalState& at, double xi) const {
  if (warping_) return warping_->at(xi, at.unknowns[twist_row(0)], at.unknowns);
  const Values shares = basis_.lagrange(xi);
  space::Warping warping;
  for (Index g = 0; g < basis_.points(); ++g)
    warping.twist_rate += shares[g] * bending_at(at, g).twist;
  return warping;
}

// The twist that the last terms of the series of k would make over the member.
double ExactRod::twist_tail(const LocalState& at) const {
  if (walls_.empty()) return 0;
  if (warping_) return placement_.axis->length * warping_->tail(at.unknowns);
  const Index last = bimoment_row() - spare_ - 3;  // the last term of GJ k
  return placement_.axis->length / sections_[0].stiffness[1] *
         std::max(std::abs(at.unknowns[last]) / 10, std::abs(at.unknowns[last - 4]) / 100);
}

}  // namespace equipath::detail::spatial
