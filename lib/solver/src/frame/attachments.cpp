#include "frame/attachments.hpp"

#include <algorithm>

namespace equipath::detail {
namespace {

template <class Visit>
void for_each_spring(const Mesh& mesh, const Stage& stage, const Visit& visit) {
  for (const MeshSpring& spring : mesh.springs) visit(spring);
  for (const MeshSpring& spring : stage.spin_restraints) visit(spring);
}

// Calls visit(row, freedom) for a node's freedoms. The rows of the translations are their axes, and
// those of the rotations count on from 3, as the variables of a Turn do from 0.
template <class Visit>
void for_each_freedom(const Freedoms& freedoms, std::size_t node, const Visit& visit) {
  for (int k = 0; k < 3; ++k) {
    if (const Index i = freedoms.translations(node)[k]; i != none) visit(k, i);
  }
  for (int row = 3; const Index i : freedoms.rotations(node)) {
    if (i != none) visit(row++, i);
  }
}

void add_turning_load(const Mesh& mesh, const TurningLoad& load, const Theory& theory,
                      const Vector& state, Attachments& sums) {
  const Turn turn = mesh.rotations.turn_of(load.node, state);
  Quaternion q;
  Eigen::Matrix<double, 4, 3> gradient;
  for (int i = 0; i < 4; ++i) {
    q[i] = turn[i].value;
    gradient.row(i) = turn[i].gradient.head<3>();
  }
  const Matrix3d follows = load.follower ? matrix_of(q) : Matrix3d::Identity();
  const auto [on_turn, slope] = moment_on(q, load.moment.at(factor_of(state)), load.follower);
  Wrench force;
  Wrench rate;
  force << follows * load.force.at(factor_of(state)), gradient.transpose() * on_turn;
  rate << follows * load.force.rate,
      gradient.transpose() * moment_on(q, load.moment.rate, load.follower).first;

  Eigen::Matrix<double, 6, 6> stiffness = decltype(stiffness)::Zero();
  if (theory.turns()) {
    if (load.follower) {
      stiffness.topRightCorner<3, 3>() =
          2 * skew(force.head<3>()) * right(conjugate(q)).bottomRows<3>() * gradient;
    }
    Matrix3d turning = gradient.transpose() * slope * gradient;
    for (int i = 0; i < 4; ++i) turning += on_turn[i] * turn[i].hessian.topLeftCorner<3, 3>();
    stiffness.bottomRightCorner<3, 3>() = -turning;
  }
  for_each_freedom(mesh.freedoms, load.node, [&](int column, Index freedom) {
    sums.forces[freedom] -= force[column];
    sums.load_rate[freedom] -= rate[column];
    for_each_freedom(mesh.freedoms, load.node,
                     [&](int row, Index) { sums.stiffness.push_back(stiffness(row, column)); });
  });
}

}  // namespace

void Attachments::list_blocks(const Mesh& mesh, const Stage& stage, Lists<Index>& blocks) {
  for_each_spring(mesh, stage, [&](const MeshSpring& spring) {
    for (const Term& term : spring.terms) blocks.add(term.index);
    blocks.close();
  });
  for (const TurningLoad& load : stage.turning_loads) {
    for_each_freedom(mesh.freedoms, load.node, [&](int, Index freedom) { blocks.add(freedom); });
    blocks.close();
  }
}

void Attachments::respond(const Mesh& mesh, const Stage& stage, const Theory& theory,
                          const Vector& state) {
  forces = -(stage.forces.base + factor_of(state) * stage.forces.rate);
  load_rate = -stage.forces.rate;
  stiffness.clear();
  largest_force = 0;
  // In linear buckling, a one-sided spring that the load moves only by round-off holds nothing.
  constexpr double round_off = 1e-13;
  const bool may_idle = theory.prestressed && !mesh.springs.empty();
  const double idle = may_idle ? round_off * largest_motion(mesh, state) : 0;
  for_each_spring(mesh, stage, [&](const MeshSpring& spring) {
    auto [force, slope] = spring.force(state);
    if (may_idle && std::abs(spring.extension(state)) * mesh.unit[spring.terms[0].index] < idle)
      slope = spring.law.initial_slope(0);
    const double arm = mesh.roles[spring.terms[0].index].rotation ? mesh.size : 1;
    largest_force = std::max(largest_force, std::abs(force) / arm);
    for (const Term& column : spring.terms) {
      forces[column.index] += column.factor * force;
      for (const Term& row : spring.terms) stiffness.push_back(row.factor * column.factor * slope);
    }
  });
  for (const TurningLoad& load : stage.turning_loads)
    add_turning_load(mesh, load, theory, state, *this);
}

Vector3d acting_moment(const Mesh& mesh, const TurningLoad& load, const Vector& state) {
  const Vector3d moment = load.moment.at(factor_of(state));
  return load.follower ? matrix_of(mesh.rotations.quaternion(load.node, state)) * moment : moment;
}

}  // namespace equipath::detail
