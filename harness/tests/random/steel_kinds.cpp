// Members are about 1 long and 0.05 deep, with EI near 1. They yield at a strain near 0.0015, so a
// moment near 0.06 or an axial force near 4 makes them yield.
#include "steel_kinds.hpp"

#include <algorithm>
#include <cmath>

#include "equipath/shapes.hpp"

namespace equipath::frames {
namespace {

constexpr double accuracy = 1e-4;  // which keeps a frame to about a second

// What the members of a frame have in common.
struct Steel {
  explicit Steel(Dice& dice, double chance_to_harden = 0.65)
      : strain(dice.between(1.1e-3, 2e-3)),
        hardening(dice.chance(chance_to_harden) ? dice.decades(-2, -0.8) : 0),
        rule(static_cast<HardeningRule>(dice.pick(2))) {}

  template <class AnySection>
  void harden(AnySection& section) const {
    section.hardening = hardening;
    section.hardening_rule = hardening > 0 ? rule : HardeningRule::kinematic;
  }

  double strain;  // at yield
  double hardening;
  HardeningRule rule;
};

// The forces at which a section would first yield without residual stress, roughly.
struct Strength {
  double N = 0;
  double M = 0;
  double curvature = 0;
};

SectionShape draw_shape(Dice& dice, double depth, bool in_space) {
  const auto outline = dice.chance(0.2) ? Outline::i_section : static_cast<Outline>(dice.pick(8));
  SectionShape shape{outline, depth};
  if (outline == Outline::tube) shape.flange_thickness = depth * dice.between(0.04, 0.2);
  if (outline == Outline::circle || outline == Outline::tube) return shape;
  shape.width = depth * dice.between(0.6, 1.1);
  if (outline == Outline::rectangle) return shape;
  shape.flange_thickness = depth * dice.between(0.06, 0.14);
  shape.web_thickness = depth * dice.between(0.04, 0.1);
  shape.weak_axis = !in_space && dice.chance(0.25);
  shape.principal_axes = in_space && outline == Outline::angle;
  if (outline == Outline::i_section && dice.chance(0.2))
    shape.bottom_width = shape.width * dice.between(0.5, 0.9);
  return shape;
}

// In space they lie in pairs about the y axis, which makes it a principal one.
std::vector<Fibre> draw_fibres(Dice& dice, double depth, bool in_space) {
  std::vector<Fibre> fibres;
  const auto last = static_cast<double>(2 + dice.pick(in_space ? 2 : 5));
  for (int i = 0; i <= last; ++i) {
    const Fibre fibre{depth * (i + dice.within(0.2)) / last,
                      in_space ? depth * dice.between(0.15, 0.5) : 0,
                      depth * depth * dice.between(0.02, 0.1)};
    fibres.push_back(fibre);
    if (in_space) fibres.push_back({fibre.y, -fibre.z, fibre.area});
  }
  return fibres;
}

// Turns a member into a beam that yields in its fibres.
template <class AnyBuilder>
Strength make_steel(AnyBuilder& b, std::size_t member, const Steel& steel) {
  constexpr bool in_space = std::is_same_v<AnyBuilder, SpaceBuilder>;
  b.model.members[member].element = "exact";
  auto& section = b.section(member);
  section = {.name = section.name};
  const double depth = b.between(0.04, 0.07);
  if (b.chance(0.12)) {
    section.fibres = draw_fibres(b, depth, in_space);
  } else {
    const SectionShape& shape = section.shape.emplace(draw_shape(b, depth, in_space));
    if (shape.outline == Outline::i_section && b.chance(0.7)) {
      const bool lehigh = !shape.bottom_width && b.chance(0.5);
      section.residual_stress = {lehigh ? ResidualPattern::lehigh : ResidualPattern::eccs,
                                 b.between(0.2, 0.6)};
    }
  }
  const SectionConstants own =
      section.shape ? constants_of(*section.shape) : constants_of(section.fibres);
  const double stiffness = b.between(0.8, 1.5);
  section.E = stiffness / own.Iz;
  section.yield_stress = section.E * steel.strain;
  steel.harden(section);
  if constexpr (in_space) {
    section.G = section.E / 2.6;
    if (!section.shape) section.J = own.Iz * b.between(0.2, 1);
  } else if (b.chance(0.15)) {
    section.G = section.E / 2.6;
    section.shear_area = own.A / 2;
  }
  fill_constants(section);
  const double curvature = 2 * steel.strain / depth;
  return {*section.yield_stress * own.A, stiffness * curvature, curvature};
}

// Or one with a yield moment.
Strength steel_beam(Builder& b, std::size_t from, std::size_t to, const Steel& steel, bool fibres) {
  const std::size_t m = b.plain_beam(from, to);
  if (fibres) return make_steel(b, m, steel);
  Section& section = b.section(m);
  section.yield_moment = b.between(0.05, 0.1);
  steel.harden(section);
  return {4, *section.yield_moment / 1.2, *section.yield_moment / section.I};
}

template <class AnyBuilder>
std::size_t steel_bar(AnyBuilder& b, std::size_t from, std::size_t to, const Steel& steel,
                      double force) {
  const std::size_t m = b.bar(from, to, force / steel.strain);
  b.section(m).yield_stress = steel.strain;
  steel.harden(b.section(m));
  return m;
}

// Moves a freedom to `reach`, and often back and forth from there: as a history, or in steps.
template <class AnyBuilder, class AnyFreedom>
void sway(AnyBuilder& b, AnyFreedom freedom, double reach) {
  std::vector<double> turns{1};
  while (turns.size() < 3 && b.chance(0.55))
    turns.push_back(-std::copysign(b.between(0.2, 1.1), turns.back()));
  Schedule cycles{{{0, 0}}};
  const bool as_history = b.chance(0.4);
  for (std::size_t i = 0; i < turns.size(); ++i) {
    cycles.history.push_back({1.0 + static_cast<double>(i), turns[i]});
    if (as_history) continue;
    if (i > 0) b.next_step();
    b.step().displacements.push_back({freedom, reach * (turns[i] - cycles.history[i].y)});
  }
  if (!as_history) return;
  b.step().displacements.push_back({freedom, reach, cycles});
  b.step().until.value = static_cast<double>(turns.size());
}

// A propped cantilever under loads on its span, which it carries and sheds, or collapses under.
void draw_span(Builder& b) {
  const Steel steel(b);
  const std::size_t root = b.anchor(0, 0);
  const std::size_t prop = b.node(1, 0);
  b.hold(root, {Dof::rz});
  b.hold(prop, {Dof::uy});
  const Strength strength = steel_beam(b, root, prop, steel, b.chance(0.75));
  Member& beam = b.model.members[0];
  if (b.chance(0.2)) beam.end_springs[beam.nodes[0] == root ? 0 : 1] = b.between(10, 100);
  if (b.chance(0.2)) b.section(0).taper.yield = {Curve{Curve::Form::line, b.within(0.25), 0}};
  if (b.chance(0.3)) {
    b.push(prop, b.within(0.25) * strength.N, 0);
    b.next_step();
  }
  // Second-order theory has no peak under tension, and nor has the nonlinear one without thrust.
  const bool collapses = steel.hardening == 0 && b.chance(0.5);
  if (collapses) b.model.geometry = Geometry::linear;
  const double share = collapses ? 4 : b.between(1.1, steel.hardening > 0 ? 1.6 : 1.25);
  const double moment = share * strength.M;
  if (b.chance(0.6)) {
    b.step().member_loads.push_back({.member = 0, .qy = -8 * moment});
  } else {
    b.step().point_loads.push_back({0, b.between(0.35, 0.6), 0, -5.3 * moment});
  }
  if (b.chance(0.25)) b.heat(0, steel.strain, strength.curvature / 2);
  if (b.chance(0.25)) b.span_load(0, moment, false);
  if (!collapses && b.chance(0.6)) b.repeat(b.model.steps.size() - 1, -b.between(1, 1.9));
}

// A pinned or restrained column with a bow and an eccentric thrust, followed over its peak.
void draw_column(Builder& b) {
  const Steel steel(b, 0.5);
  if (b.model.geometry == Geometry::linear) b.model.geometry = Geometry::nonlinear;
  const double height = b.between(0.8, 2.2);
  const std::size_t foot = b.anchor(0, 0);
  const std::size_t head = b.node(0, height);
  b.hold(head, {Dof::ux});
  const Strength strength = steel_beam(b, foot, head, steel, true);
  if (b.chance(0.25))
    b.model.springs.push_back({.freedom = {foot, Dof::rz}, .k = b.between(0.5, 5)});
  // The bow and the moment both bend it to its left.
  const double side = b.sign();
  Member& column = b.model.members[0];
  if (b.chance(0.7))
    column.bow = side * (column.nodes[0] == foot ? 1 : -1) * height * b.decades(-3, -2.3);
  b.step().nodal_loads.push_back({head, 0, -strength.N, -side * strength.M * b.decades(-1, 0.3)});
  b.step().until = {Freedom{head, Dof::rz},
                    -side * height * strength.curvature * b.between(0.6, 1.1)};
  if (b.chance(0.3)) {
    b.next_step();
    b.push(head, 0, 0.1 * strength.N / (height * height));
  }
}

// Under its weight, and then swayed. Its girder may be an arch, and a rod may brace it.
void draw_portal_of(Builder& b, bool fibres) {
  const Steel steel(b);
  const double span = b.between(1, 1.8);
  const std::array feet{b.anchor(0, 0), b.anchor(span, 0)};
  const std::array heads{b.node(0, 1), b.node(span, b.between(0.85, 1.15))};
  const Strength girder = steel_beam(b, heads[0], heads[1], steel, fibres);
  if (b.chance(0.15)) b.curve(0, b.within(0.15));
  if (b.chance(0.2)) b.model.members[0].end_springs[0] = b.between(5, 50);
  if (b.chance(0.15)) b.model.members[0].hinges[1] = true;
  for (std::size_t i = 0; i < 2; ++i) {
    const Strength column = steel_beam(b, feet[i], heads[i], steel, fibres && b.chance(0.85));
    if (i == 0 || b.chance(0.5)) b.hold(feet[i], {Dof::rz});
    b.push(heads[i], 0, -std::min(column.N, 4.0) * b.between(0.02, 0.2));
  }
  if (b.chance(0.25)) {
    const std::size_t rod = steel_bar(b, feet[0], heads[1], steel, b.between(0.05, 0.2));
    if (b.chance(0.5)) b.model.members[rod].only = Only::tension;
  }
  if (b.chance(0.6)) {
    b.step().member_loads.push_back(
        {.member = 0, .qy = -b.between(2, 6) * girder.M / (span * span)});
  }
  if (b.chance(0.15)) b.heat(0, steel.strain, girder.curvature / 3);
  b.next_step();
  const double reach = b.sign() * b.between(0.02, 0.04);
  if (b.chance(0.6)) return sway(b, Freedom{heads[0], Dof::ux}, reach);
  b.turns = false;
  b.push(heads[0], reach, 0);
  b.step().until = {Freedom{heads[0], Dof::ux}, reach};
}

void draw_steel_portal(Builder& b) { draw_portal_of(b, true); }
void draw_hinging_portal(Builder& b) { draw_portal_of(b, false); }

// Without hardening a redundant truss may flow in several ways.
void draw_steel_truss(Builder& b) {
  const Steel steel(b, 1);
  const std::vector<std::size_t> nodes = b.truss(2 + b.pick(3), true);
  for (Section& section : b.model.sections) {
    section.yield_stress = steel.strain * b.between(0.5, 1.5);
    steel.harden(section);
  }
  for (const std::size_t node : nodes) b.push(node, b.within(0.2), -b.between(0, 0.2));
  if (b.chance(0.3)) b.heat(b.pick(b.model.members.size()), steel.strain, 0);
  b.next_step();
  const double reach = b.sign() * steel.strain * static_cast<double>(nodes.size());
  sway(b, Freedom{nodes.back(), Dof::uy}, reach * b.between(3, 6));
}

Strength steel_beam(SpaceBuilder& b, std::size_t from, std::size_t to, const Steel& steel) {
  const std::size_t m = b.round_beam(from, to);
  const Vector3 along = unit(b.place_of(to) - b.place_of(from));
  b.model.members[m].y_axis = unit(cross(along, b.direction()));
  return make_steel(b, m, steel);
}

// A cantilever under thrust and a side load, whose head is then moved across that load. An open
// section has little stiffness in torsion, so its head is held against twisting.
void draw_biaxial(SpaceBuilder& b) {
  const Steel steel(b, 0.75);
  const std::size_t foot = b.clamp({0, 0, 0});
  const std::size_t head = b.node({0, 0, b.between(0.6, 0.9)});
  const Strength strength = steel_beam(b, foot, head, steel);
  b.hold(head, {space::Dof::rz});
  if (b.chance(0.3)) b.model.members[0].bow = {b.within(0.003), b.within(0.003)};
  const double weakest = b.section(0).E * std::min(b.section(0).Iy, b.section(0).Iz);
  b.push(head, {0, 0, -std::min(strength.N / 4, weakest) * b.between(0.1, 0.8)});
  b.step().displacements.push_back({{head, space::Dof::uy}, b.within(0.2 * strength.curvature)});
  if (b.chance(0.25)) b.span_load(0, strength.M / 2, false);
  b.next_step();
  const double reach = b.sign() * strength.curvature;
  sway(b, space::Freedom{head, space::Dof::ux}, reach * b.between(0.35, 0.6));
}

// A column and a beam or two from its head to walls. The joint is moved across the first beam.
void draw_corner(SpaceBuilder& b) {
  b.model.accuracy = 10 * accuracy;  // it would cost as much as all other kinds
  const Steel steel(b, 0.75);
  const std::size_t joint = b.node({0, 0, 1});
  const Strength column = steel_beam(b, b.clamp({b.within(0.1), 0, 0}), joint, steel);
  const std::size_t wall = b.chance(0.5) ? b.clamp({1, 0, 1}) : b.anchor({1.2, 0, 1.1});
  const Strength beam = steel_beam(b, wall, joint, steel);
  b.add_end_springs(1, 0.15);
  if (b.chance(0.3)) steel_bar(b, b.anchor({0, 1, 0}), joint, steel, b.between(0.05, 0.2));
  b.push(joint, {0, 0, -std::min(column.N, 4.0) * b.between(0.02, 0.15)});
  if (b.chance(0.5)) b.span_load(1, 2 * beam.M, true);
  b.next_step();
  const double reach = b.sign() * column.curvature;
  sway(b, space::Freedom{joint, space::Dof::uy}, reach * b.between(0.45, 0.75));
}

// A joint that hangs from four to six bars.
void draw_steel_ties(SpaceBuilder& b) {
  const Steel steel(b, 1);
  const std::size_t joint = b.node({0, 0, 0});
  const std::size_t count = 4 + b.pick(3);
  for (std::size_t i = 0; i < count; ++i) {
    const double angle =
        6.28 * (static_cast<double>(i) + b.within(0.3)) / static_cast<double>(count);
    const std::size_t top = b.anchor({std::cos(angle), std::sin(angle), b.between(0.6, 1.4)});
    steel_bar(b, top, joint, steel, b.between(0.5, 1.5));
  }
  b.push(joint, b.vector(0.5));
  b.next_step();
  sway(b, space::Freedom{joint, space::Dof::uz}, -steel.strain * b.between(3, 8));
}

template <class AnyBuilder, void (*draw)(AnyBuilder&)>
Trial steel_trial(unsigned seed) {
  AnyBuilder b(seed);
  b.model.accuracy = accuracy;
  draw(b);
  disguise(b);
  const FrameOf<decltype(b.model)>& frame = b;
  return {
      {frame.model, frame.model},
      [frame](const auto& results) { return judge_by_estimates(frame, results[0], results[1]); },
      true};
}

struct SteelKind {
  std::string_view name;
  Trial (*draw)(unsigned seed);
};

// Seeds take these in turn.
constexpr std::array<SteelKind, 10> steel_rota{{
    {"span", steel_trial<Builder, draw_span>},
    {"column", steel_trial<Builder, draw_column>},
    {"portal", steel_trial<Builder, draw_steel_portal>},
    {"biaxial", steel_trial<SpaceBuilder, draw_biaxial>},
    {"hinges", steel_trial<Builder, draw_hinging_portal>},
    {"truss", steel_trial<Builder, draw_steel_truss>},
    {"span", steel_trial<Builder, draw_span>},
    {"column", steel_trial<Builder, draw_column>},
    {"corner", steel_trial<SpaceBuilder, draw_corner>},
    {"ties", steel_trial<SpaceBuilder, draw_steel_ties>},
}};

}  // namespace

Family steel_family() {
  std::vector<std::string_view> names;
  for (const SteelKind& kind : steel_rota) {
    if (std::ranges::count(names, kind.name) == 0) names.push_back(kind.name);
  }
  return {"--steel", names, [](unsigned seed) { return steel_rota[seed % steel_rota.size()].name; },
          [](unsigned seed) { return steel_rota[seed % steel_rota.size()].draw(seed); }, 0.01};
}

}  // namespace equipath::frames
