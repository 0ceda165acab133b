// The parts from which random frames are drawn. Lengths, bending stiffnesses and loads are near 1
// and gravity points down, until the frame is disguised.
#pragma once

#include <initializer_list>
#include <random>

#include "frames.hpp"

namespace equipath::frames {

// Its own distributions, since the standard ones differ between libraries. A call's arguments have
// no order, so none may draw twice; the items in braces have one.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / 0x1p32;
  }
  double within(double size) { return between(-size, size); }
  double decades(double low, double high);
  bool chance(double probability) { return between(0, 1) < probability; }
  double sign() { return chance(0.5) ? 1 : -1; }
  std::size_t pick(std::size_t count) { return engine_() % count; }
  std::vector<std::size_t> permutation(std::size_t count);
  Profile profile();
  Law rising_law();  // with slopes that stay positive, and differ in tension and compression

 private:
  std::mt19937 engine_;
};

// What knows no dimension.
template <class AnyModel>
struct BuilderOf : Dice, FrameOf<AnyModel> {
  using FrameOf<AnyModel>::model;
  using AnyDof = decltype(model.supports[0].dof);

  explicit BuilderOf(unsigned seed) : Dice(seed) {
    model.geometry =
        std::array{Geometry::nonlinear, Geometry::second_order, Geometry::linear}[pick(3)];
    next_step();
  }

  void hold(std::size_t node, std::initializer_list<AnyDof> dofs) {
    for (const AnyDof dof : dofs) model.supports.push_back({node, dof});
  }

  // Each member runs either way, and has a section of its own.
  std::size_t rigid(std::size_t a, std::size_t b);
  std::size_t bar(std::size_t a, std::size_t b, double stiffness);
  // Slack or taut, and as yet without its weight.
  std::size_t rope(std::size_t a, std::size_t b, double weight);
  // As a key, or as a law.
  void make_one_sided(std::size_t member, Only only);
  auto& section(std::size_t member) { return model.sections[model.members[member].section]; }
  double length(std::size_t member) const;

  auto& step() { return model.steps.back(); }
  void next_step() { model.steps.emplace_back(); }
  // Adds a step with the forces of an earlier one, times a factor.
  void repeat(std::size_t earlier, double factor);

  bool turns = true;  // it can be turned as a whole
};

struct Builder : BuilderOf<Model> {
  // Columns and beams, with the nodes by level and then from the left.
  struct Grid {
    std::vector<std::vector<std::size_t>> nodes;
    std::vector<std::size_t> columns;
    std::vector<std::size_t> beams;
  };

  using BuilderOf::BuilderOf;

  std::size_t node(double x, double y);
  std::size_t anchor(double x, double y);

  std::size_t plain_beam(std::size_t a, std::size_t b);
  std::size_t beam(std::size_t a, std::size_t b);  // perhaps tapered, or flexible in shear
  // To an anchor, with its weight in the first step.
  void cable(std::size_t a, std::size_t b, double weight);
  void curve(std::size_t member, double bulge);

  Grid grid(std::size_t storeys, std::size_t bays);
  // A cantilever of triangles, each node tied to the two before it. Returns the free nodes.
  std::vector<std::size_t> truss(std::size_t count, bool redundant);

  void push(std::size_t node, double fx, double fy);
  // A point or line load of any kind; `weight` makes it point down.
  void span_load(std::size_t member, double size, bool weight);
  void heat(std::size_t member, double strain, double curvature);
};

// Gives a frame other units, numbers and directions.
void disguise(Builder& frame);

void draw_tree(Builder& b);
void draw_snap(Builder& b);
void draw_portal(Builder& b);
void draw_hanging(Builder& b);
void draw_rollers(Builder& b);
void draw_buckling(Builder& b);
void draw_mechanism(Builder& b);
void draw_bracing(Builder& b);
void draw_footing(Builder& b);
void draw_multilinear(Builder& b);
void draw_cables(Builder& b);
void draw_overload(Builder& b);
void draw_hardening(Builder& b);
void draw_plastic_truss(Builder& b);
void draw_plastic_frame(Builder& b);
void draw_furnished_tree(Builder& b);
void draw_rail(Builder& b);

}  // namespace equipath::frames
