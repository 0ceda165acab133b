// The parts from which random space frames are drawn. Gravity points along -z.
#pragma once

#include "builder.hpp"
#include "quantities.hpp"

namespace equipath::frames {

struct SpaceBuilder : BuilderOf<space::Model> {
  using BuilderOf::BuilderOf;

  Vector3 vector(double size) { return {within(size), within(size), within(size)}; }
  Vector3 direction();
  space::Dof any_dof() { return space::all_dofs[pick(6)]; }

  std::size_t node(const Vector3& place);
  std::size_t anchor(const Vector3& place);
  std::size_t clamp(const Vector3& place);
  Vector3 place_of(std::size_t node) const { return position_of(model.nodes[node]); }

  // Prismatic and straight, with a round section.
  std::size_t round_beam(std::size_t a, std::size_t b);
  // With unequal stiffnesses about any axes, and perhaps tapered or flexible in shear.
  std::size_t beam(std::size_t a, std::size_t b);
  // Perhaps an arc, and perhaps twisted.
  void distort(std::size_t member);
  void add_end_springs(std::size_t member, double probability);
  // Beams from node 0, which cannot be a mechanism once that node is clamped.
  void grow_tree(std::size_t count, bool chain);

  void push(std::size_t node, const Vector3& force) { step().nodal_loads.push_back({node, force}); }
  // A point or line load of any kind; `weight` makes it point down.
  void span_load(std::size_t member, double size, bool weight);
  void heat(std::size_t member, double strain, double curvature);
  void turn(std::size_t node, const Vector3& rotation);
};

void disguise(SpaceBuilder& frame);

void draw_tree(SpaceBuilder& b);
void draw_crank(SpaceBuilder& b);
void draw_coil(SpaceBuilder& b);
void draw_snap(SpaceBuilder& b);
void draw_lateral(SpaceBuilder& b);
void draw_dome(SpaceBuilder& b);
void draw_building(SpaceBuilder& b);
void draw_grillage(SpaceBuilder& b);
void draw_truss(SpaceBuilder& b);
void draw_cables(SpaceBuilder& b);
void draw_hanging(SpaceBuilder& b);
void draw_mechanism(SpaceBuilder& b);
void draw_warping(SpaceBuilder& b);
void draw_twisting(SpaceBuilder& b);
void draw_open_strut(SpaceBuilder& b);
void draw_wrung(SpaceBuilder& b);
void draw_layers(SpaceBuilder& b);
void draw_furnished_tree(SpaceBuilder& b);
void draw_thin_tree(SpaceBuilder& b);
void draw_floor(SpaceBuilder& b);

}  // namespace equipath::frames
