// What the Jacobian says about a state: whether it is stable, and whether its forces are
// determined.
#include <algorithm>
#include <cmath>

#include "shooting.hpp"

namespace equipath::reference {
namespace {

// A rod that cannot deform has no stiffness matrix, so it is given this much displacement per
// force.
void add_compliance(const Shooting& system, double compliance, std::vector<Entry>& jacobian) {
  for (const Segment& segment : system.segments) {
    const MemberProperties& member = system.structure->members[segment.member];
    if (member.compliances.axial != 0) continue;
    for (std::size_t i = 0; i < segment.count; ++i) {
      const double arm = system.units[segment.own + i] == Unit::moment ? system.size : 1;
      jacobian.push_back({segment.own + i, segment.own + i, -compliance / (arm * arm)});
    }
  }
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
  if (constrained) {
    Extent extent;
    extent.include(*this, x);
    const double stiffest = std::max({greatest_stiffness, extent.force / size, springs});
    add_compliance(*this, 1e-14 / std::min(stiffest, 1e8 * least_stiffness), equations.jacobian);
  }
  std::vector<Block> blocks;
  blocks.reserve(segments.size() + connectors.size());
  for (const Segment& segment : segments) blocks.push_back({segment.own, segment.count});
  for (const Connector& spring : connectors) blocks.push_back({spring.own, 1});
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
  for (const Segment& segment : segments) {
    const MemberProperties& member = structure->members[segment.member];
    const bool out = member.yields || (rigid_only && member.compliances.axial != 0);
    for (std::size_t i = segment.own; i < segment.own + segment.count; ++i) {
      left_out[i] = out;
      if (!out)
        misfit[i] =
            std::sin(1.0 + static_cast<double>(i * i)) * (units[i] == Unit::moment ? 1 : size);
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

  std::vector<double> forces(counts.size());
  for (const Segment& segment : segments) {
    for (std::size_t i = segment.own; i < segment.own + segment.count; ++i) {
      if (units[i] != Unit::force && units[i] != Unit::moment) continue;
      const double force = std::abs(sides[0][i]) / (units[i] == Unit::moment ? size : 1);
      forces[segment.member] = std::max(forces[segment.member], force);
    }
  }
  return forces;
}

std::optional<std::string> Shooting::indeterminacy(const Vector& x) const {
  if (!constrained) return std::nullopt;
  const std::vector<double> forces = self_stress(x, true);
  const double largest = std::ranges::max(forces);
  if (largest < 1e11 * least_stiffness * size) return std::nullopt;
  std::string names;
  int count = 0;
  for (std::size_t m = 0; m < forces.size(); ++m) {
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
