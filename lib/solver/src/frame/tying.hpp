// The ties in the equations of one stage. See ties.hpp for the symbols.
//
// The equations are those of the independent freedoms. With the multipliers μ their tangent gains
// −Σ μ g″, and the terms of a dependent freedom follow the state. A state need not satisfy a curved
// tie, so each has a place in the residual for its gap c, which a solution closes.
//
// Second-order theory keeps the motions of linear theory, and passes the forces by the gradient
// terms + g″(0) u.
#pragma once

#include <memory>

#include "frame/dependence.hpp"
#include "frame/mesh.hpp"

namespace equipath::detail {

// What the ties do in one state.
struct Tied {
  std::shared_ptr<const Dependence> dependence{};
  Vector multipliers{};  // by tie
  Vector gaps{};         // likewise, if rotations are large and any tie is curved
};

class Tying {
 public:
  Tying(const Mesh& mesh, const std::vector<bool>& held);

  bool curved() const { return curved_; }
  const Constraints& constraints() const { return constraints_; }
  bool follows(Index freedom) const { return unloaded_->follows(freedom); }
  // Adds the freedoms of each stiffness block.
  void list_blocks(Lists<Index>& blocks) const;

  // Transmits the forces on the joint freedoms, and appends the blocks to `stiffness`.
  Tied respond(const Theory& theory, const Vector& state, Vector& forces,
               std::vector<double>& stiffness) const;
  // Makes the constraints, and what follow() does, those of that state.
  void linearise(const Tied& tied);
  void follow(Vector& motion, const Vector& sides) const { moving_->follow(motion, sides); }

 private:
  const Mesh& mesh_;
  bool curved_;
  std::shared_ptr<const Dependence> unloaded_;
  std::shared_ptr<const Dependence> moving_;
  Constraints constraints_;
};

}  // namespace equipath::detail
