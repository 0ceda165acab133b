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
// rate of twist is then in equilibrium.
inline constexpr double lost_torsion = 1e-3;

class WarpingField {
 public:
  // The rates of twist at the Gauss points and then the unknowns of the two ends, or the terms of
  // b.
  using Values = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_order + 2>;

  WarpingField(const Segment& segment, const RotationBasis& basis, double length);

  Index terms() const { return compliance.rows(); }
  // With the unknown of the first end. The torques are left at 0.
  space::Warping at(double xi, double first_end, const Values& stress) const;
  // The size of the last terms of the series of k.
  double tail(const Values& stress) const;

  Matrix strain;      // from the rates of twist to ∫ Pᵢ k' ds
  Matrix compliance;  // ∫ Pᵢ Pⱼ/E Iw ds
  Matrix stiffness;   // its inverse

 private:
  double length_;
  double twist_unit_;
};

// Divides a station's torque into its parts, for the section at the fraction s. Without `warps` it
// is the torque that decides the rate of twist, and the station's own serves as a first guess.
void divide_torque(const Section& section, double s, bool warps, const Theory& theory,
                   space::Station& station);

}  // namespace equipath::detail::spatial
