// Solves with the factorised tangent, and multiplies by the tangent itself.
#include <utility>

#include "parallel.hpp"
#include "space/assembly.hpp"

namespace equipath::space::fe {
namespace {

// A node's unknowns are 2q, which a growth g and a spin δ change by (g, δ) q. This multiplies the
// four values of each such node by q, or by its conjugate, and by a power of |q|².
void turn_values(const Joints& joints, const Vector& state, bool back, bool divides,
                 Vector& values) {
  for (std::size_t node = 0; node < joints.scalar.size(); ++node) {
    if (joints.scalar[node] == none) continue;
    const Quaternion q = joints.quaternion(node, state);
    Quaternion four = pure(values.segment<3>(rotation_of(node)));
    four[0] = values[joints.scalar[node]];
    four = times(four, back ? conjugate(q) : q) / (divides ? q.squaredNorm() : 1);
    values[joints.scalar[node]] = four[0];
    values.segment<3>(rotation_of(node)) = four.tail<3>();
  }
}

}  // namespace

Vector Assembly::gaps(const Vector& state) const {
  Vector gaps = Vector::Zero(joints_.unknowns);
  for (const auto& [node, winding] : stage_.windings) {
    const Quaternion target =
        times(exponential(winding.vector.at(detail::factor_of(state))), winding.start);
    const Vector3d rotation = state.segment<3>(rotation_of(node));
    gaps.segment<3>(rotation_of(node)) =
        joints_.scalar[node] == none
            ? Vector3d(rotation - logarithm_near(target, rotation))
            : logarithm(times(joints_.quaternion(node, state), conjugate(target)));
  }
  for (std::size_t node = 0; node < joints_.scalar.size(); ++node) {
    if (joints_.scalar[node] == none) continue;
    const Quaternion q = joints_.quaternion(node, state);
    gaps[joints_.scalar[node]] = 2 - 2 / q.norm();
    if (const Index i = joints_.watched[node]; i != none)
      gaps.segment<3>(i) = state.segment<3>(i) - logarithm_near(q, state.segment<3>(i));
  }
  return gaps;
}

// Quaternions and forces share four numbers, so the gaps' stiffness must not drown the forces.
Vector Assembly::residual_of(Vector forces, const Vector& state) const {
  for (const auto& [node, winding] : stage_.windings)
    forces.segment<3>(rotation_of(node)).setZero();
  forces.head(joints_.unknowns) += mesh_.stiffest * gaps(state);
  turn_values(joints_, state, false, true, forces);
  return forces;
}

Vector Assembly::solve(Vector forces, double factor) const {
  const Vector& state = factorized_;
  turn_values(joints_, state, true, false, forces);
  Vector held = factor * stage_.motion;
  for (const auto& [node, winding] : stage_.windings) {
    const Index first = rotation_of(node);
    Vector3d rate =
        spin_by_vector(winding.vector.at(detail::factor_of(state))) * winding.vector.rate;
    if (joints_.scalar[node] == none) rate = vector_by_spin(state.segment<3>(first)) * rate;
    held.segment<3>(first) = forces.segment<3>(first) / mesh_.stiffest + factor * rate;
  }
  for (const Link& link : mesh_.model.links) {
    for (const Link::Term& term : link.terms)
      held[place_of(link.dependent)] += term.factor * held[place_of(term.freedom)];
  }
  forces -= factor * load_rate_;
  Vector motion = solve_condensed(forces, held);
  // The factors have lent the rigid members a compliance, which iterative refinement takes back.
  for (int pass = 0; mesh_.rigid && pass < 2; ++pass) {
    Vector left = forces - multiply(state, motion);
    left.head(ground_.size()) -= ground_.cwiseProduct(motion.head(ground_.size()));
    motion += solve_condensed(std::move(left), Vector::Zero(held.size()));
  }

  const Index others = joints_.unknowns - joints_.freedoms;
  motion.segment(joints_.freedoms, others) =
      forces.segment(joints_.freedoms, others) / mesh_.stiffest;
  for (std::size_t node = 0; node < joints_.watched.size(); ++node) {
    if (const Index i = joints_.watched[node]; i != none)
      motion.segment<3>(i) +=
          vector_by_spin(state.segment<3>(i)) * motion.segment<3>(rotation_of(node));
  }
  turn_values(joints_, state, false, false, motion);
  motion[mesh_.factor_index()] = factor;
  return motion;
}

void Assembly::reduce(Vector& values) const {
  std::vector<Vector> reduced(mesh_.members.size());
  detail::in_parallel(reduced.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) {
      const Chain& chain = mesh_.members[m];
      auto inner = values.segment(mesh_.first_inner[m], chain.inner());
      Vector local(chain.ends() + chain.inner());
      local << Vector::Zero(chain.ends()), inner;
      chain.reduce(local);
      inner = local.tail(chain.inner());
      reduced[m] = member_sums_[m].gradient.transpose().lazyProduct(local.head(chain.ends()));
    }
  });
  for (std::size_t m = 0; m < reduced.size(); ++m)
    add_scattered(blocks_[m].freedoms, reduced[m], values);
}

void Assembly::recover(Vector& values) const {
  detail::in_parallel(member_sums_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) {
      const Chain& chain = mesh_.members[m];
      auto inner = values.segment(mesh_.first_inner[m], chain.inner());
      Vector local(chain.ends() + chain.inner());
      local << member_sums_[m].gradient.lazyProduct(gathered(blocks_[m].freedoms, values)), inner;
      chain.recover(local);
      inner = local.tail(chain.inner());
    }
  });
}

Vector Assembly::solve_condensed(Vector values, const Vector& held) const {
  reduce(values);
  if (!held.isZero(0)) add_products(blocks_, -held, values);
  values.head(held.size()) = held + equations_->solve(values);
  recover(values);
  return values;
}

Vector Assembly::multiply(const Vector& state, const Vector& motion) const {
  Vector product = Vector::Zero(motion.size());
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const Chain& chain = mesh_.members[m];
    const Ends ends = ends_of(m, state);
    const Vector moved = gathered(blocks_[m].freedoms, motion);
    Vector change(ends.local.size());
    change << ends.gradient.lazyProduct(moved), motion.segment(mesh_.first_inner[m], chain.inner());
    Vector force;
    const Vector local =
        chain.multiply({ends.local, theory(), detail::factor_of(state)}, change, force);
    Matrix turning = Matrix::Zero(moved.size(), moved.size());
    add_turning(m, ends, force, turning);
    add_scattered(blocks_[m].freedoms,
                  ends.gradient.transpose().lazyProduct(local.head(chain.ends())) +
                      turning.lazyProduct(moved),
                  product);
    product.segment(mesh_.first_inner[m], chain.inner()) = local.tail(chain.inner());
  }
  Sums unused = no_sums();
  add_products(attach(state, unused), motion, product);
  return product;
}

// With the rows of the multipliers it is stationary in all unknowns. A bar's own row is no
// derivative of an energy, and is left out.
double Assembly::stiffness_along(const Vector& state, const Vector& mode) const {
  Vector motion = mode;
  turn_values(joints_, state, true, true, motion);
  Vector product = multiply(state, motion);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    if (mesh_.members[m].bar)
      product.segment(mesh_.first_inner[m], mesh_.members[m].inner()).setZero();
  }
  const Index others = joints_.unknowns - joints_.freedoms;
  product.segment(joints_.freedoms, others) =
      mesh_.stiffest * motion.segment(joints_.freedoms, others);
  return motion.dot(product);
}

Assembly::Product Assembly::stiffness_change(const Vector& state) const {
  return [this, state](const Vector& motion) -> Vector {
    return multiply(state, motion) - multiply(Vector::Zero(state.size()), motion);
  };
}

// Inside a member it is the moments that its bubbles leave unbalanced, and what its force must
// change by while its ends are held.
Vector Assembly::nodal_residual() const {
  Vector nodal = sums_.forces;
  reduce(nodal);
  Vector changes = nodal;
  changes.head(joints_.unknowns).setZero();
  recover(changes);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const Chain& chain = mesh_.members[m];
    for (Index k = 0, i = mesh_.first_inner[m]; k < chain.inner(); ++k, ++i) {
      if (chain.units[k] == 0) nodal[i] = k < 3 ? changes[i] : 0;
    }
  }
  for (const Link& link : mesh_.model.links) {
    const double force = std::exchange(nodal[place_of(link.dependent)], 0);
    for (const Link::Term& term : link.terms) nodal[place_of(term.freedom)] += term.factor * force;
  }
  const Vector open = gaps(evaluated_);
  for (const auto& [node, winding] : stage_.windings) {
    if (joints_.scalar[node] != none)
      nodal[joints_.scalar[node]] =
          mesh_.least_stiffness * open.segment<3>(rotation_of(node)).norm();
  }
  return nodal;
}

}  // namespace equipath::space::fe
