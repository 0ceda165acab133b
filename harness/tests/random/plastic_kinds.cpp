// Frames that yield.
#include "builder.hpp"
#include "limit_analysis.hpp"

namespace equipath::frames {
namespace {

// Ends the last step at a fraction of its collapse load.
void load_to(Builder& b, double fraction) {
  b.collapse = collapse_factor(b.model);
  b.step().until.value = fraction * *b.collapse;
}

// The collapse load depends on no earlier yielding, settlement or heating.
void load_to_collapse(Builder& b) {
  b.model.geometry = Geometry::linear;
  if (b.chance(0.3)) {
    load_to(b, b.between(0.7, 0.98));
    b.repeat(b.model.steps.size() - 1, -1);
  }
  load_to(b, b.chance(0.15) ? b.between(0.9, 0.999) : b.between(1.01, 3));
}

}  // namespace

// In a statically determinate truss under a growing load no bar unloads, so each follows its
// bilinear curve as if it were elastic.
void draw_hardening(Builder& b) {
  for (const std::size_t node : b.truss(1 + b.pick(4), false))
    b.step().nodal_loads.push_back({node, b.within(1), b.within(1)});
  b.equivalent = b.model;
  for (std::size_t i = 0; i < b.model.sections.size(); ++i) {
    Section& section = b.model.sections[i];
    const double yield = b.between(1e-4, 6e-4);
    section.yield_stress = yield;
    section.hardening = b.between(0.1, 0.5);
    section.hardening_rule = static_cast<HardeningRule>(b.pick(2));
    const double change = section.hardening - 1;
    b.equivalent->sections[i].stress_law =
        Ramps{{{1, 0, 1}, {-1, 0, 1}, {1, yield, change}, {-1, yield, change}}}.law();
  }
}

void draw_plastic_truss(Builder& b) {
  const std::vector<std::size_t> nodes = b.truss(2 + b.pick(5), true);
  const bool alike = b.chance(0.3);
  for (Section& section : b.model.sections)
    section.yield_stress = (alike ? 1 : b.between(0.5, 2)) / section.A;
  if (b.chance(0.5)) {
    for (const std::size_t node : nodes) b.push(node, 0, -1);
    load_to(b, b.between(0.3, 0.95));
    b.next_step();
  }
  for (const std::size_t node : nodes) {
    if (node == nodes.back() || b.chance(0.4))
      b.step().nodal_loads.push_back({node, b.within(1), b.within(1)});
  }
  if (b.chance(0.3)) b.heat(b.pick(b.model.members.size()), 1e-3, 0);
  load_to_collapse(b);
}

void draw_plastic_frame(Builder& b) {
  const std::size_t storeys = 1 + b.pick(2);
  const Builder::Grid grid = b.grid(storeys, 1 + b.pick(2));
  const bool alike = b.chance(0.3);
  for (std::size_t m = 0; m < b.model.members.size(); ++m) {
    Section& section = b.section(m);
    b.model.members[m].element = "inelastic";
    section.yield_moment = 0.02 * (alike ? 1 : b.between(0.6, 1.6));
    if (!alike) section.taper.yield = section.taper.I;
  }
  for (const std::size_t foot : grid.nodes[0]) {
    const bool roller = foot == grid.nodes[0].back() && b.chance(0.2);
    roller ? b.hold(foot, {Dof::uy}) : b.hold(foot, {Dof::ux, Dof::uy});
    if (roller) b.model.inclines.push_back({foot, b.within(0.4)});
    if (b.chance(0.6)) b.hold(foot, {Dof::rz});
  }
  for (const std::size_t m : grid.beams) {
    if (b.chance(0.15)) b.model.members[m].hinges[0] = true;
    if (b.chance(0.15)) b.model.members[m].end_springs[1] = b.between(5, 50);
  }
  if (b.chance(0.3)) {
    const std::size_t m = b.bar(grid.nodes[0][0], grid.nodes[1][1], 100);
    b.section(m).yield_stress = b.between(2e-4, 8e-4);
    if (b.chance(0.5)) b.model.members[m].only = Only::tension;
  }
  // Every step bends a span, so that none can be carried by axial forces alone.
  const auto load_spans = [&](bool weight) {
    b.step().member_loads.push_back({.member = grid.beams.back(), .qy = -b.between(0.02, 0.1)});
    for (const std::size_t m : grid.beams) {
      if (b.chance(0.6)) b.span_load(m, 0.1, weight);
    }
  };
  if (b.chance(0.5)) {
    load_spans(true);
    if (b.chance(0.4))
      b.step().displacements.push_back({{grid.nodes[0][0], Dof::uy}, b.within(0.01)});
    load_to(b, b.between(0.3, 0.95));
    b.next_step();
  }
  load_spans(b.chance(0.6));
  if (b.chance(0.3)) b.span_load(grid.columns[0], 0.1, false);
  if (b.chance(0.2)) b.heat(grid.beams[0], 1e-3, 0.01);
  for (std::size_t level = 1; level <= storeys; ++level)
    b.push(grid.nodes[level][0], b.within(0.06), 0);
  load_to_collapse(b);
}

// The sway is prescribed, so there is an answer with hardening and without.
Frame cyclic_frame(unsigned seed) {
  Builder b(seed);
  const double span = b.between(1, 2);
  const std::array feet{b.anchor(0, 0), b.anchor(span, 0)};
  const std::array heads{b.node(0, 1), b.node(span, b.between(0.8, 1.2))};
  const std::size_t girder = b.plain_beam(heads[0], heads[1]);
  for (std::size_t i = 0; i < 2; ++i) {
    b.plain_beam(feet[i], heads[i]);
    if (b.chance(0.6)) b.hold(feet[i], {Dof::rz});
  }
  const double hardening = b.chance(0.6) ? b.between(0.02, 0.2) : 0;
  const auto rule = static_cast<HardeningRule>(b.pick(2));
  for (std::size_t m = 0; m < 3; ++m) {
    b.model.members[m].element = "inelastic";
    b.section(m).yield_moment = b.between(0.01, 0.03);
    b.section(m).hardening = hardening;
    b.section(m).hardening_rule = rule;
  }
  b.step().member_loads.push_back({.member = girder, .qy = -b.between(0.01, 0.05) / (span * span)});
  double sway = b.sign() * b.between(0.005, 0.02);
  for (std::size_t turns = 1 + b.pick(2); turns > 0; --turns, sway *= -2) {
    b.next_step();
    b.step().displacements.push_back({{heads[0], Dof::ux}, sway});
  }
  b.tolerance = plastic_tolerance;
  disguise(b);
  return b;  // NOLINT(*-slicing): the dice are spent
}

}  // namespace equipath::frames
