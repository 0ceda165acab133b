#include "frame/freedoms.hpp"

#include <algorithm>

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
    extent_ = std::max(extent_, (frame.position_of(node) - frame.position_of(0)).norm());
  }
  if (extent_ == 0) extent_ = 1;
  of_nodes_ = size();
  for (std::size_t m = 0; m < hinges_.size(); ++m) {
    for (const std::size_t end : {0, 1}) add_end(m, end);
  }
  for (std::size_t d = 0; d < frame.diaphragms.size() && frame.spatial; ++d) {
    angles_.push_back(add({{frame.diaphragms[d].nodes[0], rz}}));
    for (const std::size_t node : frame.diaphragms[d].nodes) turns_[node] = true;
  }
  const std::vector<Index> held_warping = add_warping();
  for_each_attached(frame, [&](space::Freedom at) {
    if (is_rotation(at)) turns_[at.node] = true;
  });
  for (const auto& [node, angle, axis] : frame.inclines)
    inclines_[node] = matrix_of(exponential(angle * vector_of(axis).normalized()));
  replay_steps(held_warping);
}

void Freedoms::add_end(std::size_t member, std::size_t end) {
  const space::MemberEnd& given = frame_.members[member].ends[end];
  const std::size_t node = frame_.members[member].nodes[end];
  for (std::size_t k = 0; k < 3; ++k) {
    const bool bends = rotations(node)[k] != none && !frame_.traits[member].bar;
    const bool apart = bends && (given.released[k] || given.springs[k]);
    hinges_[member][end][k] = apart ? add({{node, space::all_dofs[3 + k]}, member}) : none;
    if (bends && !given.released[k]) turns_[node] = true;
  }
  if (given.slides == std::array<bool, 3>{}) return;
  auto& [along, own] = sliding_[2 * member + end];
  for (std::size_t k = 0; k < 3; ++k) {
    const Entry entry{{node, space::all_dofs[k]}, member};
    along[k] = given.slides[k] ? add(entry) : none;
    own[k] = translations(node)[k] != none ? add(entry) : none;
  }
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
      const bool holds_all = is_rotation(moved.freedom) && !moved.others_free;
      for (const Index i : alike(moved.freedom)) {
        if (i != none && (holds_all || i == of(moved.freedom))) held[i] = true;
      }
    }
    held_.push_back(held);
  }
}

std::string Freedoms::describe(Index freedom) const {
  if (std::ranges::count(angles_, freedom) > 0)
    return "the turn of the diaphragm at node '" + frame_.nodes[entries_[freedom].at.node].name +
           "'";
  const auto& [at, member, warping] = entries_[freedom];
  return std::string(warping ? "warping" : names_of(at.dof)[index_of(at.dof)]) + " of " +
         (member ? "member '" + frame_.members[*member].name + "' at " : "") + "node '" +
         frame_.nodes[at.node].name + "'";
}

const Triple& Freedoms::slides(std::size_t member, std::size_t end) const {
  return sliding_.at(2 * member + end)[0];
}

const Triple& Freedoms::translations(std::size_t member, std::size_t end) const {
  const auto found = sliding_.find(2 * member + end);
  return found == sliding_.end() ? translations(frame_.members[member].nodes[end])
                                 : found->second[1];
}

std::vector<Index> Freedoms::turning(std::size_t member, std::size_t end) const {
  const Triple& own = hinges_[member][end];
  std::vector<Index> all(own.begin(), own.end());
  if (frame_.spatial ? !frame_.traits[member].bar : own[2] == none) {
    const Triple& joint = rotations(frame_.members[member].nodes[end]);
    all.insert(all.begin(), joint.begin(), joint.end());
  }
  std::erase(all, none);
  return all;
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
  const Vector3d axis = spring.direction ? vector_of(*spring.direction).stableNormalized()
                                         : axis_of(spring.freedom.dof);
  Terms terms;
  add_along(alike(spring.freedom), axis, terms);
  if (spring.other_node) add_along(alike({*spring.other_node, spring.freedom.dof}), -axis, terms);
  return terms;
}

void Freedoms::list_end(std::size_t member, std::size_t end, Lists<Index>& list) const {
  for (const Index i : translations(member, end)) {
    if (i != none) list.add(i);
  }
  for (const Index i : turning(member, end)) list.add(i);
  if (warping(member, end) != none) list.add(warping(member, end));
}

Matrix3d Freedoms::support_axes(std::size_t node) const {
  const auto found = inclines_.find(node);
  return found == inclines_.end() ? Matrix3d::Identity() : found->second;
}

bool Freedoms::is_idle(Index freedom) const {
  const space::Freedom at = entries_[freedom].at;
  return freedom < of_nodes_ && is_rotation(at) && !turns_[at.node];
}

}  // namespace equipath::detail
