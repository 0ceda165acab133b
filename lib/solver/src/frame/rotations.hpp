// The unknowns of the joints' finite rotations in space. Small rotations and plane ones simply add,
// and need none of this.
//
// A node's rotation is its rotation vector θ if a support, spring or link names a part of that. But
// θ is singular after a whole turn, so any other node has a quaternion q. Its three freedoms hold
// 2 Im q, and a further unknown holds 2 (Re q - 1). Three more hold θ, if a step ends on that or
// controls it.
//
// The equations of such a node are assembled and solved for its spin δ about fixed axes, and for a
// growth g that brings |q| back to 1. They change q by (g, δ) q/2.
#pragma once

#include <map>

#include "frame/freedoms.hpp"
#include "rotations/jet.hpp"

namespace equipath::detail {

// A quaternion as a function of a node's rotational freedoms, and then those of a member's end.
using Turn = Jets<6>;

// The node's rotation is exp(vector) start.
struct PrescribedRotation {
  Quaternion start;
  Ramp<Vector3d> vector{};
};
using PrescribedRotations = std::map<std::size_t, PrescribedRotation>;  // by node

class Rotations {
 public:
  Rotations(const Frame& frame, const Freedoms& freedoms, Kinematics kinematics);

  bool finite() const { return large_ && frame_.spatial; }
  Index unknowns() const { return unknowns_; }     // the joint freedoms, and then its own
  Index unknown_of(space::Freedom freedom) const;  // which holds its total value
  Index freedom_of(Index unknown) const;           // the reverse
  Index scalar_of(std::size_t node) const { return finite() ? places_[node].scalar : none; }
  bool has_quaternion(std::size_t node) const { return scalar_of(node) != none; }
  bool is_scalar(Index unknown) const { return unknown >= freedoms_.size() && unknown < vectors_; }
  // See free_spins().
  const std::vector<Terms>& spins_in(std::size_t step) const { return spins_[step]; }

  Quaternion quaternion(std::size_t node, const Vector& state) const;
  // As a result gives it.
  Vector3d rotation_vector(std::size_t node, const Vector& state) const;
  Turn turn_of(std::size_t node, const Vector& state) const;
  // `axes` are those of the end's unstressed section.
  Turn turn_of(std::size_t member, std::size_t end, const Matrix3d& axes,
               const Vector& state) const;

  // At each node with a quaternion q, multiplies the node's four `values`, as a quaternion, on the
  // right by q, or by its conjugate if `back`. With `over_square` it also divides by |q|². A
  // motion goes from (g, δ) to the state's unknowns by q, and a force by q/|q|².
  void turn(const Vector& state, bool back, bool over_square, Vector& values) const;
  // How far the prescribed rotations, the lengths of the q and the θ beside them are from their
  // values, by unknown.
  Vector gaps(const PrescribedRotations& prescribed, const Vector& state) const;
  // Adds to the θ beside each q what the spin in `change` makes of it.
  void follow_spins(const Vector& state, Vector& change) const;

 private:
  struct Places {
    Index scalar = none;
    Index vector = none;  // the first of three
  };

  const Frame& frame_;
  const Freedoms& freedoms_;
  bool large_;
  Index unknowns_;
  Index vectors_ = 0;  // the first unknown of a θ beside a q
  std::vector<std::vector<Terms>> spins_;
  std::vector<Places> places_;  // by node, if rotations are finite
};

}  // namespace equipath::detail
