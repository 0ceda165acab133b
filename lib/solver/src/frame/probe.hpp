// Shows one member at a time to its elements, in storage that is reused.
#pragma once

#include <array>
#include <vector>

#include "frame/stage.hpp"
#include "parallel.hpp"

namespace equipath::detail {

// Values at a member's first and then its second end node.
inline constexpr int most_end_values = 2 * (3 + most_parts);
using EndValues = std::array<double, most_end_values>;
// The most joint freedoms that a member has.
inline constexpr int most_member_freedoms = 20;

// The derivative G of a member's end nodes by its joint freedoms. It is the identity, but that in
// space each quaternion depends on `counts` rotational freedoms.
struct EndGradient {
  // Gᵀ forces. Successive values lie `stride` apart, so that it also serves the rows of a matrix.
  template <class Number>
  void to_joints(const Number* forces, Number* on_joints, Index stride = 1) const {
    for (int end = 0; end < 2; ++end) {
      for (int k = 0; k < 3; ++k, forces += stride, on_joints += stride) *on_joints = *forces;
      for (int j = 0; j < counts[end]; ++j, on_joints += stride) {
        Number sum = 0;
        for (int i = 0; i < quaternion_parts; ++i) sum += forces[i * stride] * of[end](i, j);
        *on_joints = sum;
      }
      forces += quaternion_parts * stride;
      for (int k = 0; k < warping; ++k, forces += stride, on_joints += stride) *on_joints = *forces;
    }
  }
  // G motion.
  template <class Number>
  void to_ends(const Number* motion, Number* at_ends) const {
    for (int end = 0; end < 2; ++end) {
      for (int k = 0; k < 3; ++k) *at_ends++ = *motion++;
      for (int i = 0; i < quaternion_parts; ++i) {
        Number sum = 0;
        for (int j = 0; j < counts[end]; ++j) sum += motion[j] * of[end](i, j);
        *at_ends++ = sum;
      }
      motion += counts[end];
      for (int k = 0; k < warping; ++k) *at_ends++ = *motion++;
    }
  }

  std::array<Eigen::Matrix<double, quaternion_parts, 6>, 2> of;
  std::array<int, 2> counts{};
  int warping = 0;  // 1 if a rate of twist follows
};

class Probe {
 public:
  Probe(const Mesh& mesh, const Stage& stage, Linearisation linearisation = {});

  // All that follows speaks of this member in this state, which must outlive that use.
  void select(std::size_t member, const Vector& state);
  const MeshMember& member() const { return *member_; }
  double factor() const { return factor_of(*state_); }
  FiniteElement& element(Index e) const { return mesh_.element(m_, e); }
  bool has_quaternions() const { return member_->parts >= quaternion_parts; }
  const EndGradient& gradient() const { return gradient_; }  // only with quaternions

  // Each answer holds until the next call of the same function.
  LocalState state(Index e);
  // What the element sees of a change of the state, in which rotations are spins.
  LocalState change(Index e, const Vector& change);
  // With the point loads at the element's first node and, on the last, at its second.
  Response respond(Index e, Wanted wanted, bool with_rate = false);

  // The point load at an end of an element, about its axis.
  Wrench point_load(Index e, std::size_t end);
  // Of the node at the start of an element, or at the member's end.
  Vector3d displacement(Index node) const;
  // Adds an element's forces to the member's own unknowns in `values`, and to its ends.
  void scatter(Index e, const double* force, const Vector3d& resultant, EndValues& ends,
               Vector& values) const;
  // From the forces on its end nodes to those on its joint freedoms.
  void to_joints(const EndValues& forces, double* on_joints) const;
  // The stiffness that the forces on the quaternions owe to the second derivatives of those. It
  // calls add(row, column, entry) on the member's joint freedoms.
  template <class Add>
  void add_turning(const EndValues& forces, const Add& add) const;
  // What the member exerts on a joint, about fixed axes.
  Vector3d moment_at(std::size_t end, const EndValues& forces) const;

 private:
  LocalState gather(Index e, const EndValues& ends, const Vector& values,
                    std::vector<double>& room) const;
  Quaternion end_rotation(const LocalState& at, std::size_t end) const;
  void add_point_load(const LoadPiece& piece, std::size_t end, const LocalState& at,
                      Response& response) const;

  const Mesh& mesh_;
  const Stage& stage_;
  Theory theory_;
  std::size_t m_ = 0;
  const MeshMember* member_ = nullptr;
  const Vector* state_ = nullptr;
  EndValues ends_{};
  EndGradient gradient_;
  std::vector<Turn> turns_;
  std::vector<double> unknowns_;
  std::vector<double> changes_;
  ResponseBuffer buffer_;
};

template <class Add>
void Probe::add_turning(const EndValues& forces, const Add& add) const {
  if (!has_quaternions() || !theory_.turns()) return;
  for (int end = 0, first = 3; end < 2; first += gradient_.counts[end++] + gradient_.warping + 3) {
    Turn::value_type::Hessian sum = decltype(sum)::Zero();
    for (int i = 0; i < quaternion_parts; ++i)
      sum += forces[end * member_->node_size() + 3 + i] * turns_[end][i].hessian;
    for (int j = 0; j < gradient_.counts[end]; ++j) {
      for (int i = 0; i < gradient_.counts[end]; ++i) add(first + i, first + j, sum(i, j));
    }
  }
}

// Calls visit(probe, member) for every member, from several threads if the mesh is large.
template <class Visit>
void for_each_member(const Mesh& mesh, const Stage& stage, const Vector& state,
                     const Visit& visit) {
  in_parallel(mesh.members.size(), mesh.threads, [&](std::size_t begin, std::size_t end) {
    Probe probe(mesh, stage);
    for (std::size_t m = begin; m < end; ++m) {
      probe.select(m, state);
      visit(probe, m);
    }
  });
}

}  // namespace equipath::detail
