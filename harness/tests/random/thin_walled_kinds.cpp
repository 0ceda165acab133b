// Beams of open shapes, which warp and twist.
#include <cmath>
#include <numbers>

#include "equipath/shapes.hpp"
#include "space_builder.hpp"

namespace equipath::frames {
namespace {

using std::numbers::pi;

SectionShape draw_shape(Dice& dice, std::initializer_list<Outline> outlines) {
  const double depth = dice.between(0.04, 0.1);
  SectionShape shape{outlines.begin()[dice.pick(outlines.size())], depth};
  shape.width = depth * dice.between(0.5, 1);
  shape.flange_thickness = depth * dice.between(0.04, 0.1);
  shape.web_thickness = shape.flange_thickness * dice.between(0.5, 1);
  if (shape.outline == Outline::i_section && dice.chance(0.3))
    shape.bottom_width = shape.width * dice.between(0.5, 0.9);
  return shape;
}

// Gives a beam along x this shape, with its depth along z and EIz = 1.
const space::Section& give_open_shape(SpaceBuilder& b, std::size_t m, SectionShape shape) {
  shape.principal_axes = shape.outline == Outline::angle;
  b.model.members[m].y_axis = {0, 0, 1};
  const double E = 1 / constants_of(shape).Iz;
  space::Section& own = b.section(m);
  own = {.name = own.name, .E = E, .G = 0.4 * E, .shape = shape};
  fill_constants(own);
  return own;
}

SectionShape draw_open_shape(Dice& dice) {
  using enum Outline;
  return draw_shape(dice, {i_section, i_section, channel, tee, angle});
}

}  // namespace

// Open sections in a line, on forks or clamped, under loads off their shear centres and torques.
void draw_warping(SpaceBuilder& b) {
  using enum space::Dof;
  const std::size_t spans = 1 + b.pick(3);
  const SectionShape shape = draw_open_shape(b);
  b.smooth = true;
  b.hold(b.anchor({}), {rx});
  if (b.chance(0.5)) b.hold(0, {ry, rz});
  for (std::size_t m = 0; m < spans; ++m) {
    const std::size_t next = b.node(b.place_of(m) + Vector3{b.between(0.5, 1), 0, 0});
    const space::Section& own = give_open_shape(b, b.round_beam(m, next), shape);
    if (m + 1 == spans || b.chance(0.5)) b.hold(next, {uy, uz, rx});
    for (const std::size_t node : {m, next}) {
      if (b.chance(0.2) && (node == 0 || node == next)) b.model.warping_supports.push_back(node);
    }
    b.model.members[m].ends[b.pick(2)].warps_freely = b.chance(0.2);
    if (b.chance(0.2)) b.model.members[m].bow = {b.within(2e-3), b.within(2e-3)};
    const double GJ = own.G * own.J;
    const double size = 2 * std::sqrt(GJ * own.E * std::min(own.Iy, own.Iz)) / std::pow(spans, 2);
    b.step().member_loads.push_back(
        {.member = m,
         .q = b.vector(size),
         .qm = {b.within(GJ / 3), 0, 0},
         .offset = {b.within(shape.depth / 2), b.within(shape.width / 2)}});
    if (b.chance(0.5)) b.span_load(m, size / 2, false);
  }
}

// An I or a tee on forks is bent about its strong axis, or compressed, beyond its critical load.
void draw_twisting(SpaceBuilder& b) {
  using enum space::Dof;
  b.model.geometry = Geometry::nonlinear;
  b.smooth = true;
  b.hold(b.anchor({}), {rx});
  b.hold(b.node({1, 0, 0}), {uy, uz, rx});
  SectionShape shape = draw_shape(b, {Outline::i_section, Outline::i_section, Outline::tee});
  shape.width *= 0.6;
  if (shape.bottom_width) *shape.bottom_width *= 0.6;
  const space::Section& own = give_open_shape(b, b.round_beam(0, 1), shape);
  if (b.chance(0.3)) b.model.warping_supports = {0};
  const double euler = pi * pi * own.E * own.Iy;
  const double torsion = own.G * own.J + pi * pi * own.E * thin_walled_constants(shape).Iw;
  if (b.chance(0.3)) {
    const double polar = (own.Iy + own.Iz) / own.A;
    b.push(1, {-b.between(0.5, 0.9) * std::min(2 * euler, torsion / polar), 0, 0});
    return;
  }
  b.step().member_loads.push_back({.q = {0, 0, -b.between(9, 13) * std::sqrt(euler * torsion)},
                                   .offset = {b.within(shape.depth / 3), 0}});
}

// A strut of any open shape, perhaps on a bed, is compressed beyond its lowest classical load. It
// stays short of the load at which it would have no torsional stiffness without warping.
void draw_open_strut(SpaceBuilder& b) {
  using enum space::Dof;
  if (b.model.geometry == Geometry::linear) b.model.geometry = Geometry::second_order;
  b.smooth = true;
  b.hold(b.anchor({}), {rx});
  b.hold(b.node({b.between(1.5, 3), 0, 0}), {uy, uz, rx});
  const SectionShape shape = draw_open_shape(b);
  const space::Section& own = give_open_shape(b, b.round_beam(0, 1), shape);
  const ThinWalledConstants wall = thin_walled_constants(own, 0);
  const double wave = std::pow(pi / b.length(0), 2);
  const double euler = wave * own.E * std::min(own.Iy, own.Iz);
  const auto [ys, zs] = wall.shear_centre;
  const double polar = (own.Iy + own.Iz) / own.A + ys * ys + zs * zs;
  const double torsional = (own.G * own.J + wave * own.E * wall.Iw) / polar;
  if (wall.Iw > 0 && b.chance(0.3)) b.model.warping_supports = {b.pick(2)};
  if (b.chance(0.3))
    b.model.members[0].foundation = space::Foundation{{euler * wave * b.between(0.1, 1), 0}};
  const double most = std::min(2 * euler, (wall.Iw > 0 ? 1.5 : 0.95) * torsional);
  b.push(1, {-b.between(0.7, 1) * most, 0, 0});
}

// A slender cantilever twists far under a tip force off its shear centre, near its buckling load.
void draw_wrung(SpaceBuilder& b) {
  b.model.geometry = Geometry::nonlinear;
  b.smooth = true;
  b.clamp({});
  SectionShape shape = draw_shape(b, {Outline::i_section, Outline::channel});
  shape.width *= 0.6;
  if (shape.bottom_width) *shape.bottom_width *= 0.6;
  const double length = b.between(3, 5);
  const std::size_t m = b.round_beam(0, b.node({length, 0, 0}));
  const space::Section& own = give_open_shape(b, m, shape);
  if (b.chance(0.7)) b.model.warping_supports = {0};
  const double prandtl = 4 * std::sqrt(own.G * own.J * own.E * own.Iy) / (length * length);
  b.step().point_loads.push_back(
      {.at = b.model.members[m].nodes[0] == 0 ? 1.0 : 0.0,
       .force = b.between(0.8, 1.3) * prandtl * Vector3{0, b.sign() * b.between(0.05, 0.2), -1},
       .offset = {b.within(shape.depth / 2), b.within(shape.width / 2)}});
}

// Warping is held, and dies out within a hundredth to a hundred-thousandth of the beam.
void draw_layers(SpaceBuilder& b) {
  b.smooth = true;
  b.clamp({});
  const std::size_t m = b.beam(0, b.node(b.direction()));
  space::Section& own = b.section(m);
  own.Iw = own.G * own.J * b.decades(-10, -4);
  own.shear_centre = {b.within(0.1), b.within(0.1)};
  own.beta_z = b.within(0.3);
  b.model.warping_supports = {0};
  b.push(1, b.vector(0.3));
  const double at = b.between(0.2, 0.8);
  b.step().point_loads.push_back(
      {.at = at, .force = b.vector(0.5), .offset = {b.within(0.3), b.within(0.3)}});
}

}  // namespace equipath::frames
