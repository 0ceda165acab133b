// Vlasov's energy ½ ∫ E Iw k'² ds in one exact rod, in the mixed form of Raviart and Thomas.
//
// The rate of twist k is known at the rod's p Gauss points, from its rotations, and at its ends,
// where it is an unknown. The stress b = E Iw k' = -B is a Legendre series of p + 1 terms. By
// parts,
//   ∫ b k' ds = b k at the ends - ∫ b' k ds,
// which needs no other values of k. So k has no inner unknowns, and as Iw tends to 0 the ends let
// go of it, where a continuous k would lock.
#pragma once

#include "elements/rotation_basis.hpp"
#include "elements/space/rod_point.hpp"

namespace equipath::detail::spatial {

// The share of GJ below which Wagner's terms count as having cancelled it. Without warping, any
// rate of twist is then nearly in equilibrium, and no mesh resolves it.
inline constexpr double lost_torsion = 1e-3;

class WarpingField {
 public:
  // Its twists are the rates of twist at the Gauss points, and then the unknowns of the two ends.
  using Values = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_order + 2>;
  // Their derivatives by the rod's unknowns, up to its last rotation.
  using Rows =
      Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, max_order + 2, 4 * max_order + 12>;
  using Unknowns = Eigen::Ref<const Vector>;

  // The terms of b are the rod's last unknowns, from `row` on, with any spare ones.
  WarpingField(const Placement& placement, const RotationBasis& basis, double length, Index row);

  Values work(const Unknowns& unknowns) const;  // the forces of b on the twists
  // The equations of b, and their rates by the load factor.
  void add_misfits(const Values& twists, const Values& rates, const Unknowns& unknowns,
                   Response& response) const;
  // With the rows and columns of b if the rod `keeps` its stresses, and else with b eliminated.
  void add_tangent(const Rows& twists, bool keeps, Eigen::Map<Matrix>& tangent) const;
  // See FiniteElement.
  void reduce(const Rows& twists, Eigen::Ref<Vector> values) const;
  void recover(const Rows& twists, Eigen::Ref<Vector> values) const;
  void multiply(const Rows& twists, const Unknowns& change, Eigen::Ref<Vector> product) const;

  // With the unknown of the first end. The torques are left at 0.
  space::Warping at(double xi, double first_end, const Unknowns& unknowns) const;
  // The size of the last terms of the series of k.
  double tail(const Unknowns& unknowns) const;

 private:
  Index terms() const { return compliance_.rows(); }
  Values stress_in(const Unknowns& values) const { return values.segment(row_, terms()); }
  Values strain_change(const Rows& twists, const Unknowns& change) const;
  void add_stress(const Rows& twists, const Values& stress, Eigen::Ref<Vector> forces) const;

  Matrix strain_;      // from the twists to ∫ Pᵢ k' ds
  Matrix compliance_;  // ∫ Pᵢ Pⱼ/E Iw ds
  Matrix stiffness_;   // its inverse
  Index row_;
  double twist_unit_;
};

// GJ with Wagner's terms, for a station's forces on the section at the fraction s.
double torsional_stiffness(const Section& section, double s, const Theory& theory,
                           const space::Station& station);

// Divides a station's torque into its parts, for the section at the fraction s. Without `warps` it
// is the torque that decides the rate of twist, and the station's own serves as a first guess.
void divide_torque(const Section& section, double s, bool warps, const Theory& theory,
                   space::Station& station);

}  // namespace equipath::detail::spatial
