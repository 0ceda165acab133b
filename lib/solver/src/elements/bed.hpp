// Winkler's foundation under one exact rod, plane or spatial.
//
// The rod carries, as unknowns w, its displacement along each direction e of the bed at its Gauss
// points. Their equations are w = e·(u₁ + ∫ r' - t₀ ds). The bed's load is -k w, and adds to the
// force n at every point before it. A one-sided bed's load is integrated over exactly that part of
// the rod on which the polynomial through the w has the right sign. So the edge of contact moves
// through an element smoothly, and needs no node.
#pragma once

#include "elements/element.hpp"
#include "elements/rotation_basis.hpp"

namespace equipath::detail {

class Bed {
 public:
  using Unknowns = Eigen::Ref<const Vector>;
  // The rod has `axes` unknowns of its force f from `force_row` on, and the w from `first_row` on.
  struct Rows {
    Index axes;
    Index force_row;
    Index first_row;
  };
  Bed(const Placement& placement, const RotationBasis& basis, double length, Rows rows);

  int size() const { return static_cast<int>(directions_.cols()); }
  // What it adds to n at each Gauss point.
  Eigen::Matrix3Xd forces(const Unknowns& unknowns) const;
  // The terms of u₁, and the resultant.
  void add_ends(const LocalState& at, Response& response) const;

  // The factor on the last terms of the rotation's series in the rod's error estimate, or 0 if the
  // rod has no edge of contact. At such an edge the series decays slowly, with changing signs.
  double edge_factor(const Unknowns& unknowns) const;

  struct Beyond {
    Vector3d force;   // what it adds to n
    Vector3d missed;  // the integral of that to the rod's end, less what the Gauss points give
  };
  Beyond beyond(const Unknowns& unknowns, double xi) const;

  // Builds the rows and columns of the w from those of the rod's force unknown f. Each Gauss point
  // adds -(r' - t₀) ds to the rows of f, and the equations of the w sum those terms too. It adds
  // the derivatives by n to the columns of f, from which the chain rule gives those by the w.
  class Coupling {
   public:
    Coupling(const Bed& bed, const Unknowns& unknowns, Eigen::Map<Vector> force,
             Eigen::Map<Matrix> tangent, double* load_rate = nullptr);
    void take(Index point);  // after each point has added its terms

   private:
    Matrix rows_of_force() const;

    const Bed& bed_;
    Eigen::Map<Vector> force_;
    Eigen::Map<Matrix> tangent_;
    double* load_rate_;
    Matrix force_by_w_;
    Matrix rows_;  // of f, before that point
    Matrix columns_;
  };

 private:
  // Calls visit(first of the w, ξ, weight, lagrange(ξ)) for a rule on the contact beyond `from`.
  template <class Visit>
  void integrate(const Unknowns& unknowns, double from, const Visit& visit) const;
  // The load at the Gauss points is this times w.
  Matrix stiffness(const Unknowns& unknowns) const;

  const RotationBasis& basis_;
  double length_;
  Rows rows_;
  std::optional<Only> only_;
  Eigen::Matrix3Xd directions_;  // by w
  Vector moduli_;
  Vector lengths_;
  Matrix sums_;  // from the loads to n at the Gauss points, with three rows for each
};

}  // namespace equipath::detail
