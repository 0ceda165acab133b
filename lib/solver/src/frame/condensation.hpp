// The factors of a tangent, which is given element by element.
#pragma once

#include <memory>

#include "frame/equations.hpp"
#include "frame/probe.hpp"

namespace equipath::detail {

class Factorisation {
 public:
  virtual ~Factorisation() = default;

  // Takes the tangents of a member's elements in order, and then the forces on its ends. Different
  // members may come at the same time. It works in the response's tangent.
  virtual void add_element(std::size_t member, Index element, Response& response, Probe& probe) = 0;
  virtual void end_member(std::size_t member, const Probe& probe, const EndValues& forces) = 0;
  // Takes one of the blocks that follow the members'.
  virtual void set_block(std::size_t block, std::span<const double> stiffness) = 0;
  // `ground` goes on the diagonal of the joint freedoms. It may be empty.
  virtual Inertia factorize(const Vector& ground) = 0;

  // Replaces forces by displacements, when the supports move by `held`. That may be empty.
  virtual void solve(Vector& values, const Vector& held) const = 0;
  // Adds to the forces at the nodes what the residuals of the inner equations amount to there.
  virtual void pass_to_nodes(Vector& forces) const = 0;
  // Must be called when the orders of the elements have changed.
  virtual void make_room() = 0;
};

// The first of the blocks are the members'. All arguments must outlive the factors.
std::unique_ptr<Factorisation> condensation(const Mesh& mesh, const Constraints& constraints,
                                            const Lists<Index>& blocks, Symmetry symmetry);

}  // namespace equipath::detail
