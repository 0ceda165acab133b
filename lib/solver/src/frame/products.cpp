// Products with the tangent, taken element by element. No axial stiffness cancels in them, so they
// keep digits that the factors lose.
#include "frame/assembly.hpp"

namespace equipath::detail {
namespace {

// The element's unknowns that its tangent has: all before the spare ones.
Index tangent_size(const MeshMember& member) {
  return member.end_unknowns() + member.inner.tangent_size();
}

// Notes the forces on the quaternions at a member's ends.
void note_end_forces(const Probe& probe, Index e, const Response& response, EndValues& forces) {
  const MeshMember& member = probe.member();
  const double* first = response.force.data() + member.axes;
  if (e == 0) std::copy_n(first, member.parts, &forces[member.axes]);
  std::copy_n(first + member.parts, member.parts, &forces[member.node_size() + member.axes]);
}

}  // namespace

Attachments Assembly::attachments_at(const Vector& state) const {
  Attachments attached;
  attached.respond(mesh_, stage_, theory(), state);
  if (!tying_.curved()) return attached;
  Probe probe(mesh_, stage_);
  Vector inner = Vector::Zero(state.size());
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    probe.select(m, state);
    EndValues ends{};
    for (Index e = 0; e < probe.member().divisions; ++e) {
      const Response response = probe.respond(e, Wanted::force);
      probe.scatter(e, response.force.data(), response.resultant, ends, inner);
    }
    std::array<double, most_member_freedoms> on_joints{};
    probe.to_joints(ends, on_joints.data());
    for (int k = 0; const Index i : mesh_.member_freedoms[m]) attached.forces[i] += on_joints[k++];
  }
  tying_.respond(theory(), state, attached.forces, attached.stiffness);
  return attached;
}

void Assembly::add_attachment_product(std::span<const double> stiffness, const Vector& motion,
                                      Vector& product) const {
  const double* entry = stiffness.data();
  for (std::size_t b = sums_.size(); b < blocks_.size(); ++b) {
    for (const Index column : blocks_[b]) {
      for (const Index row : blocks_[b]) product[row] += *entry++ * motion[column];
    }
  }
}

// With the rows of the multipliers the sum is stationary in all unknowns. The row of a carried
// unknown is no derivative of an energy, and is left out.
double Assembly::stiffness_along(const Vector& state, const Vector& mode) const {
  Vector motion = mode;
  mesh_.rotations.turn(state, true, true, motion);
  Vector sums = Vector::Zero(std::ssize(mesh_.members));
  for_each_member(mesh_, stage_, state, [&](Probe& probe, std::size_t m) {
    const MeshMember& member = probe.member();
    const std::span<const Index> freedoms = mesh_.member_freedoms[m];
    const Index size = tangent_size(member);
    double& sum = sums[static_cast<Index>(m)];
    EndValues end_forces{};
    for (Index e = 0; e < member.divisions; ++e) {
      Response response = probe.respond(e, Wanted::bare);
      note_end_forces(probe, e, response, end_forces);
      const auto part = probe.change(e, motion).unknowns;
      auto& product = response.force.setZero();
      product.head(size).noalias() = response.tangent * part.head(size);
      if (member.inner.own > 0) probe.element(e).multiply(probe.state(e), part, product);
      product.segment(size - member.inner.stresses - member.inner.carried, member.inner.carried)
          .setZero();
      sum += part.dot(product);
      for (Index k = 0; k < response.resultant_slope.rows(); ++k) {
        sum -= motion[e == 0 ? freedoms[k] : member.inner_node(e) + k] *
               response.resultant_slope.row(k).dot(part.head(size));
      }
    }
    probe.add_turning(end_forces, [&](int i, int j, double entry) {
      sum += motion[freedoms[i]] * entry * motion[freedoms[j]];
    });
  });
  const Attachments attached = attachments_at(state);
  Vector product = mesh_.stiffest * motion.head(mesh_.rotations.unknowns());
  product.head(mesh_.joint_freedoms).setZero();
  add_attachment_product(attached.stiffness, motion, product);
  return sums.sum() + product.dot(motion.head(product.size()));
}

// K(state) - K(0), in its parts.
struct Assembly::Tangents {
  struct Entry {
    Index row;
    Index column;
    double value;
  };
  std::vector<Matrix> elements;
  std::vector<std::vector<Entry>> turning;  // by member
  std::vector<double> attachments;
};

// In linear buckling the equations of an element's own unknowns are the same in both.
Structure::Product Assembly::stiffness_change(const Vector& state) const {
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    if (mesh_.frame.load_follows(m)) return {};
  }
  auto change = std::make_shared<Tangents>();
  change->elements.resize(mesh_.elements.size());
  change->turning.resize(mesh_.members.size());
  const Vector unloaded = Vector::Zero(state.size());
  for (const double sign : {1.0, -1.0}) {
    const Vector& at = sign > 0 ? state : unloaded;
    for_each_member(mesh_, stage_, at, [&](Probe& probe, std::size_t m) {
      EndValues end_forces{};
      for (Index e = 0; e < probe.member().divisions; ++e) {
        const Response response = probe.respond(e, Wanted::bare);
        note_end_forces(probe, e, response, end_forces);
        Matrix& sum = change->elements[probe.member().first_element + e];
        sum = sign > 0 ? Matrix(response.tangent) : sum - response.tangent;
      }
      const std::span<const Index> freedoms = mesh_.member_freedoms[m];
      probe.add_turning(end_forces, [&](int i, int j, double entry) {
        if (entry != 0) change->turning[m].push_back({freedoms[i], freedoms[j], sign * entry});
      });
    });
    const Attachments attached = attachments_at(at);
    change->attachments.resize(attached.stiffness.size());
    for (std::size_t i = 0; i < attached.stiffness.size(); ++i)
      change->attachments[i] += sign * attached.stiffness[i];
  }
  return [this, change](const Vector& motion) {
    Vector product = Vector::Zero(motion.size());
    const std::span<const Index> ends = mesh_.member_freedoms.all();
    std::vector<double> on_ends(ends.size());
    for_each_member(mesh_, stage_, motion, [&](Probe& probe, std::size_t m) {
      const MeshMember& member = probe.member();
      thread_local Vector force;
      force.setZero(member.end_unknowns() + member.inner.state_size());
      EndValues sums{};
      for (Index e = 0; e < member.divisions; ++e) {
        force.head(tangent_size(member)).noalias() =
            change->elements[member.first_element + e] *
            probe.state(e).unknowns.head(tangent_size(member));
        probe.scatter(e, force.data(), Vector3d::Zero(), sums, product);
      }
      probe.to_joints(sums, &on_ends[mesh_.member_freedoms.start(m)]);
    });
    for (std::size_t i = 0; i < ends.size(); ++i) product[ends[i]] += on_ends[i];
    for (const auto& entries : change->turning) {
      for (const auto& [row, column, value] : entries) product[row] += value * motion[column];
    }
    add_attachment_product(change->attachments, motion, product);
    return product;
  };
}

}  // namespace equipath::detail
