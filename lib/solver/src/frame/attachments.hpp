// What acts on the joints directly: springs and nodal loads.
#pragma once

#include <vector>

#include "frame/stage.hpp"

namespace equipath::detail {

// What they add to the equations in one state.
struct Attachments {
  // Sets all of the rest.
  void respond(const Mesh& mesh, const Stage& stage, const Theory& theory, const Vector& state);
  // Adds the freedoms of each stiffness block: of the springs, and then of the turning loads.
  static void list_blocks(const Mesh& mesh, const Stage& stage, Lists<Index>& blocks);

  Vector forces;                  // on the joint freedoms
  Vector load_rate;               // their derivative by the load factor
  std::vector<double> stiffness;  // the blocks, one after another and by columns
  double largest_force = 0;       // in a spring. A moment counts as a force at the structure's size
};

// The moment of a load about fixed axes.
Vector3d acting_moment(const Mesh& mesh, const TurningLoad& load, const Vector& state);

}  // namespace equipath::detail
