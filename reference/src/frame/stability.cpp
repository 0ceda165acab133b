// What the Jacobian says about a state: whether it is stable, and whether its forces are
// determined.
#include <algorithm>
#include <cmath>

#include "shooting.hpp"

namespace equipath::reference {
namespace {

// A tie, or a rod that cannot deform, has no stiffness matrix, so it is given this much
// displacement per force.
void add_compliance(const Shooting& system, double compliance, std::vector<Entry>& jacobian) {
  const auto soften = [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      const double arm = system.units[i] == Unit::moment ? system.size : 1;
      jacobian.push_back({i, i, -compliance / (arm * arm)});
    }
  };
  for (const Segment& segment : system.segments) {
    const MemberProperties& member = system.structure->members[segment.member];
    if (member.compliances.axial == 0) soften(segment.own, segment.own + segment.count);
  }
  soften(system.first_tie, system.first_inner);
}

}  // namespace

// No segment is long enough to buckle between clamps, so by the count of Wittrick and Williams
// (1971) the index of the continuum is that of the joints' stiffness matrix.
std::optional<int> Shooting::stability_index(const Vector& x, const std::vector<Entry>& jacobian,
                                             double springs, double sign) const {
  const bool second_order = structure->model.geometry == Geometry::second_order;
  Equations equations{{}, jacobian, {}};
  if (second_order) {
    equations = assemble(x, Accuracy::frozen_axial_force);
    add_springs(equations, springs, x);
  }
  if (constrained || !structure->ties.empty()) {
    Extent extent;
    extent.include(*this, x);
    const double stiffest = std::max({greatest_stiffness, extent.force / size, springs});
    add_compliance(*this, 1e-14 / std::min(stiffest, 1e8 * least_stiffness), equations.jacobian);
  }
  std::vector<Block> blocks;
  blocks.reserve(segments.size() + connectors.size());
  for (const Segment& segment : segments) blocks.push_back({segment.own, segment.count});
  for (const Connector& spring : connectors) blocks.push_back({spring.own, 1});
  for (std::size_t i = first_tie; i < first_inner; ++i) blocks.push_back({i, 1});
  const Inertia inertia = condensed_inertia(equations.jacobian, free, blocks);

  const int parity = sign == inertia.sign_of_blocks ? 0 : 1;
  if (!conservative) return parity;
  if (!second_order || !inertia.negative || *inertia.negative % 2 == parity)
    return inertia.negative;
  // The axial forces change along a mode, so a critical point of the path lies a little apart from
  // that of the stability functions. Between the two, the determinant decides if it can.
  return *inertia.negative == 0 ? std::optional(1) : std::nullopt;
}

std::vector<double> Shooting::self_stress(const Vector& x, bool rigid_only) const {
  Equations equations = evaluate(x, false);
  std::vector<bool> left_out(units.size());
  Vector misfit(units.size());
  const auto irregular = [&](std::size_t i) {
    return std::sin(1.0 + static_cast<double>(i * i)) * (units[i] == Unit::moment ? 1 : size);
  };
  for (std::size_t i = first_tie; i < first_inner; ++i) misfit[i] = irregular(i);
  for (const Segment& segment : segments) {
    const MemberProperties& member = structure->members[segment.member];
    const bool out = member.yields || (rigid_only && member.compliances.axial != 0);
    for (std::size_t i = segment.own; i < segment.own + segment.count; ++i) {
      left_out[i] = out;
      if (!out) misfit[i] = irregular(i);
    }
  }
  for (const Connector& spring : connectors) left_out[spring.own] = rigid_only;
  std::erase_if(equations.jacobian, [&](const Entry& entry) {
    // Whatever forces there are must not soften the springs.
    const bool geometric = entry.row < free.size() && free[entry.row] && entry.column < free.size();
    return left_out[entry.row] || left_out[entry.column] || geometric;
  });
  std::fill(left_out.begin() + first_inner, left_out.end(), true);
  Vector scale(1.0, units.size());
  for (std::size_t i = 0; i < units.size(); ++i) {
    if (left_out[i]) equations.jacobian.push_back({i, i, 1});
    if (units[i] != Unit::rotation) scale[i] = size;
    if (units[i] != Unit::rotation && i >= free.size()) scale[i] *= least_stiffness;
    if (units[i] == Unit::moment) scale[i] *= size;
  }
  add_springs(equations, least_stiffness, x);
  add_compliance(*this, 1e-15 / least_stiffness, equations.jacobian);
  std::vector sides{misfit};
  solve_linear(equations.jacobian, scale, sides);

  std::vector<double> forces(counts.size() + structure->model.diaphragms.size());
  const auto include = [&](std::size_t part, std::size_t i) {
    if (units[i] != Unit::force && units[i] != Unit::moment) return;
    const double force = std::abs(sides[0][i]) / (units[i] == Unit::moment ? size : 1);
    forces[part] = std::max(forces[part], force);
  };
  for (const Segment& segment : segments) {
    for (std::size_t i = 0; i < segment.count; ++i) include(segment.member, segment.own + i);
  }
  for (std::size_t i = first_tie; i < first_inner; ++i) {
    const Tie& tie = structure->ties[i - first_tie];
    if (tie.kind != Tie::Kind::guide) include(counts.size() + tie.part, i);
  }
  return forces;
}

std::optional<std::string> Shooting::indeterminacy(const Vector& x) const {
  if (!constrained && structure->model.diaphragms.empty()) return std::nullopt;
  const std::vector<double> forces = self_stress(x, true);
  const double largest = std::ranges::max(forces);
  if (largest < 1e11 * least_stiffness * size) return std::nullopt;
  for (std::size_t i = counts.size(); i < forces.size(); ++i) {
    if (forces[i] < 1e-4 * largest) continue;
    return "a motion of diaphragms[" + std::to_string(i - counts.size()) +
           "] is held twice, by supports, links or members that cannot stretch, so nothing decides "
           "their forces";
  }
  std::string names;
  int count = 0;
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (forces[m] < 1e-4 * largest) continue;
    if (!structure->members[m].rigid) {
      return "an axial force is indeterminate if the rods cannot stretch";
    }
    if (++count <= 5) names += (count > 1 ? ", '" : "'") + structure->members[m].name + "'";
  }
  return count == 1 ? "rigid member " + names +
                          " is overconstrained, so its forces are indeterminate; release an end "
                          "or give it a section"
                    : "rigid members " + names + (count > 5 ? " and others" : "") +
                          " overconstrain one another, so their forces are indeterminate; "
                          "release an end or give one a section";
}

}  // namespace equipath::reference
