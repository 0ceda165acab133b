#include "frame/freedoms.hpp"

#include <algorithm>
#include <utility>

#include "equipath/shapes.hpp"

namespace equipath::detail {

Freedoms::Freedoms(const Frame& frame)
    : frame_(frame),
      nodes_(frame.nodes.size()),
      hinges_(frame.members.size()),
      turns_(frame.nodes.size()) {
  using enum space::Dof;
  const auto exists = [&](space::Dof dof) { return frame.spatial || dof <= uy || dof == rz; };
  for (std::size_t node = 0; node < nodes_.size(); ++node) {
    for (const space::Dof dof : space::all_dofs)
      nodes_[node][index_of(dof) / 3][index_of(dof) % 3] = exists(dof) ? add({{node, dof}}) : none;
  }
  of_nodes_ = size();
  for (std::size_t m = 0; m < hinges_.size(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      const auto& [released, springs, slides, warps_freely] = frame.members[m].ends[end];
      const std::size_t node = frame.members[m].nodes[end];
      for (std::size_t k = 0; k < 3; ++k) {
        const space::Dof dof = space::all_dofs[3 + k];
        const bool bends = exists(dof) && !frame.traits[m].bar;
        hinges_[m][end][k] = bends && (released[k] || springs[k]) ? add({{node, dof}, m}) : none;
        if (bends && !released[k]) turns_[node] = true;
      }
    }
  }
  const std::vector<Index> held_warping = add_warping();
  for_each_attached(frame, [&](space::Freedom at) {
    if (is_rotation(at)) turns_[at.node] = true;
  });
  for (const auto& [at, member, warping] : entries_)
    dependent_.push_back(!member && is_rotation(at) && !turns_[at.node]);
  for (const space::Link& link : frame.links) dependent_[of(link.dependent)] = true;
  for (const auto& [node, angle, axis] : frame.inclines)
    inclines_[node] = matrix_of(exponential(angle * vector_of(axis).normalized()));
  replay_steps(held_warping);
}

Index Freedoms::add(const Entry& entry) {
  entries_.push_back(entry);
  return size() - 1;
}

std::vector<Index> Freedoms::add_warping() {
  std::vector<Index> held;
  if (!frame_.spatial) return held;
  for (const WarpingJoint& joint : warping_joints(frame_)) {
    const Index freedom = add({{joint.node}, joint.ends[0].member, true});
    warping_.resize(frame_.members.size(), {none, none});
    for (const auto [member, end] : joint.ends) warping_[member][end] = freedom;
    if (joint.held) held.push_back(freedom);
  }
  return held;
}

void Freedoms::replay_steps(const std::vector<Index>& held_warping) {
  std::vector<bool> held(size());
  for (const Index freedom : held_warping) held[freedom] = true;
  for (const space::Freedom freedom : frame_.supports) held[of(freedom)] = true;
  for (const space::Step& step : frame_.steps) {
    for (const space::Freedom freedom : step.release) held[of(freedom)] = false;
    for (const space::Freedom freedom : step.fix) held[of(freedom)] = true;
    for (const space::PrescribedDisplacement& moved : step.displacements) {
      // A prescribed rotation holds all of its node's.
      for (const Index i : alike(moved.freedom)) {
        if (i != none && (is_rotation(moved.freedom) || i == of(moved.freedom))) held[i] = true;
      }
    }
    held_.push_back(held);
  }
}

std::string Freedoms::describe(Index freedom) const {
  const auto& [at, member, warping] = entries_[freedom];
  return std::string(warping ? "warping" : names_of(at.dof)[index_of(at.dof)]) + " of " +
         (member ? "member '" + frame_.members[*member].name + "' at " : "") + "node '" +
         frame_.nodes[at.node].name + "'";
}

Terms Freedoms::hinge_rotation(std::size_t member, std::size_t end, std::size_t axis) const {
  Terms terms{{hinges_[member][end][axis], 1}};
  if (!frame_.spatial) terms.push_back({rotations(frame_.members[member].nodes[end])[axis], -1});
  return terms;
}

Terms Freedoms::end_rotation(std::size_t member, std::size_t end, const Vector3d& axis) const {
  const Matrix3d axes = matrix_of(axes_at(frame_.traits[member].axis, static_cast<double>(end)));
  Terms terms;
  for (int k = 0; k < 3; ++k) {
    if (const Index i = rotations(frame_.members[member].nodes[end])[k]; i != none)
      terms.push_back({i, axis[k]});
    if (hinges_[member][end][k] == none) continue;
    for (const auto [i, factor] : hinge_rotation(member, end, k))
      terms.push_back({i, factor * axis.dot(axes.col(k))});
  }
  return terms;
}

Terms Freedoms::extension_of(const space::Spring& spring) const {
  Terms terms{{of(spring.freedom), 1}};
  if (spring.other_node) terms.push_back({of({*spring.other_node, spring.freedom.dof}), -1});
  return terms;
}

void Freedoms::list_end(std::size_t member, std::size_t end, Lists<Index>& list) const {
  const auto add_all = [&](const Triple& places) {
    for (const Index i : places) {
      if (i != none) list.add(i);
    }
  };
  const std::size_t node = frame_.members[member].nodes[end];
  add_all(translations(node));
  if (frame_.spatial ? !frame_.traits[member].bar : hinges_[member][end][2] == none)
    add_all(rotations(node));
  add_all(hinges_[member][end]);
  if (warping(member, end) != none) list.add(warping(member, end));
}

Matrix3d Freedoms::support_axes(std::size_t node) const {
  const auto found = inclines_.find(node);
  return found == inclines_.end() ? Matrix3d::Identity() : found->second;
}

Constraints Freedoms::constraints(const std::vector<bool>& held) const {
  Constraints result;
  std::vector<Index> equation(size(), none);
  for (Index i = 0; i < size(); ++i) {
    if (!held[i] && !dependent_[i]) equation[i] = result.equations++;
  }
  // Where any of three freedoms is held, the equations of the others lie along the support's axes.
  const auto add_terms = [&](Index i, double factor) {
    const auto& [at, member, warping] = entries_[i];
    const Triple& three = alike(at);
    if (member || !inclines_.contains(at.node) ||
        std::ranges::none_of(three, [&](Index j) { return j != none && held[j]; })) {
      if (equation[i] != none) result.terms.add({equation[i], factor});
      return;
    }
    const Vector3d shares = support_axes(at.node).transpose() * axis_of(at.dof);
    for (int k = 0; k < 3; ++k) {
      if (three[k] != none && equation[three[k]] != none && shares[k] != 0)
        result.terms.add({equation[three[k]], factor * shares[k]});
    }
  };
  std::vector<const space::Link*> links(size());
  for (const space::Link& link : frame_.links) links[of(link.dependent)] = &link;
  for (Index i = 0; i < size(); ++i) {
    add_terms(i, 1);
    if (links[i] != nullptr) {
      for (const auto& [freedom, factor] : links[i]->terms) add_terms(of(freedom), factor);
    }
    result.terms.close();
  }
  return result;
}

std::vector<double> Freedoms::transmit(Vector& forces) const {
  std::vector<double> carried;
  for (const space::Link& link : frame_.links) {
    const double force = carried.emplace_back(std::exchange(forces[of(link.dependent)], 0));
    for (const auto& [freedom, factor] : link.terms) forces[of(freedom)] += factor * force;
  }
  return carried;
}

void Freedoms::follow_links(Vector& motion) const {
  for (const space::Link& link : frame_.links) {
    for (const auto& [freedom, factor] : link.terms)
      motion[of(link.dependent)] += factor * motion[of(freedom)];
  }
}

}  // namespace equipath::detail
