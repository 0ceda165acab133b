#include "frame/probe.hpp"

#include <algorithm>

namespace equipath::detail {

Probe::Probe(const Mesh& mesh, const Stage& stage, Linearisation linearisation)
    : mesh_(mesh),
      stage_(stage),
      theory_(mesh.frame.geometry, mesh.kinematics, linearisation.stress_stiffness) {
  theory_.tangent = linearisation.tangent;
}

void Probe::select(std::size_t member, const Vector& state) {
  m_ = member;
  member_ = &mesh_.members[member];
  state_ = &state;
  const std::span<const Index> freedoms = mesh_.member_freedoms[member];
  if (!has_quaternions()) {
    for (std::size_t i = 0; i < freedoms.size(); ++i) ends_[i] = state[freedoms[i]];
    return;
  }
  turns_.resize(2);
  gradient_.warping = member_->parts - quaternion_parts;
  for (std::size_t end = 0; end < 2; ++end) {
    turns_[end] = mesh_.rotations.turn_of(member, end, mesh_.end_axes[member][end], state);
    gradient_.counts[end] =
        6 - static_cast<int>(std::ranges::count(mesh_.freedoms.hinges(member, end), none));
    for (int i = 0; i < quaternion_parts; ++i) gradient_.of[end].row(i) = turns_[end][i].gradient;
  }
  std::array<double, most_member_freedoms> values{};
  for (std::size_t i = 0; i < freedoms.size(); ++i) values[i] = state[freedoms[i]];
  gradient_.to_ends(values.data(), ends_.data());
  for (std::size_t end = 0; end < 2 && theory_.large; ++end) {
    for (std::size_t i = 0; i < quaternion_parts; ++i)
      ends_[end * member_->node_size() + 3 + i] = turns_[end][i].value - (i == 0 ? 1 : 0);
  }
}

LocalState Probe::gather(Index e, const EndValues& ends, const Vector& values,
                         std::vector<double>& room) const {
  const MeshMember& member = *member_;
  const int axes = member.axes;
  const int parts = member.parts;
  const double* a = e == 0 ? ends.data() : values.data() + member.inner_node(e);
  const double* b = e + 1 == member.divisions ? ends.data() + member.node_size()
                                              : values.data() + member.inner_node(e + 1);
  const int inner = member.inner.state_size();
  room.resize(member.end_unknowns() + inner);
  for (int k = 0; k < axes; ++k) room[k] = b[k] - a[k];
  for (int k = axes; k < axes + parts; ++k) {
    room[k] = a[k];
    room[k + parts] = b[k];
  }
  std::copy_n(values.data() + member.first_inner(e), inner, room.data() + member.end_unknowns());
  return {{room.data(), std::ssize(room)},
          theory_,
          factor_of(values),
          {a[0], a[1], axes == 3 ? a[2] : 0}};
}

LocalState Probe::state(Index e) { return gather(e, ends_, *state_, unknowns_); }

LocalState Probe::change(Index e, const Vector& change) {
  std::array<double, most_member_freedoms> values{};
  std::ranges::transform(mesh_.member_freedoms[m_], values.begin(),
                         [&](Index i) { return change[i]; });
  EndValues ends;
  std::copy_n(values.begin(), ends.size(), ends.begin());
  if (has_quaternions()) gradient_.to_ends(values.data(), ends.data());
  return gather(e, ends, change, changes_);
}

Response Probe::respond(Index e, Wanted wanted, bool with_rate) {
  const LocalState at = state(e);
  Response response =
      buffer_.zeros(at.unknowns.size(), member_->end_unknowns() + member_->inner.tangent_size(),
                    mesh_.frame.load_follows(m_) ? member_->axes : 0);
  response.wants_rate = with_rate;
  element(e).respond(at, wanted, response);
  const SpanLoads& loads = stage_.loads_on(m_);
  if (loads.empty()) return response;
  const Ramp<Vector3d> resultant = loads.resultant(e);
  response.resultant += resultant.at(at.factor);
  response.resultant_rate += resultant.rate;
  for (std::size_t end = 0; end < 2 && !loads.pieces().empty() && !mesh_.frame.traits[m_].bar;
       ++end) {
    const LoadPiece& piece = loads.pieces()[e];
    if (piece.jumps[end]) add_point_load(piece, end, at, response);
  }
  return response;
}

// The rotation of an element's end, as far as the equilibrium of the theory knows it.
Quaternion Probe::end_rotation(const LocalState& at, std::size_t end) const {
  const Index row = member_->axes + static_cast<Index>(end) * member_->parts;
  if (!theory_.large) return Quaternion::UnitX();
  return has_quaternions() ? one_plus(at.unknowns.segment<4>(row))
                           : exponential(Vector3d(0, 0, at.unknowns[row]));
}

Wrench Probe::point_load(Index e, std::size_t end) {
  const LoadPiece& piece = stage_.loads_on(m_).pieces()[e];
  Wrench load = piece.points[end].at(factor());
  if (const Couple couple = piece.couples[end].at(factor()); !couple.isZero(0))
    load.tail<3>() = turned_couple(couple, end_rotation(state(e), end)).moment;
  return load;
}

void Probe::add_point_load(const LoadPiece& piece, std::size_t end, const LocalState& at,
                           Response& response) const {
  const Ramp<Wrench>& load = piece.points[end];
  const Wrench acting = load.at(at.factor);
  const int axes = member_->axes;
  response.resultant += acting.head<3>();
  response.resultant_rate += load.rate.head<3>();
  if (end == 1) {
    response.force.head(axes) -= acting.head(axes);
    response.load_rate.head(axes) -= load.rate.head(axes);
  }
  const Index row = axes + static_cast<Index>(end) * member_->parts;
  const Quaternion q = end_rotation(at, end);
  const Ramp<Couple>& couple = piece.couples[end];
  if (!has_quaternions()) {
    const auto [moment, by_spin] = turned_couple(couple.at(at.factor), q);
    response.force[row] -= moment.z();
    response.load_rate[row] -= turned_couple(couple.rate, q).moment.z();
    if (theory_.turns()) response.tangent(row, row) -= by_spin(2, 2);
    return;
  }
  const auto [force, slope] = couple_on(q, couple.at(at.factor));
  response.force.segment<4>(row) -= force;
  response.load_rate.segment<4>(row) -= couple_on(q, couple.rate).first;
  if (theory_.turns()) response.tangent.block<4, 4>(row, row) -= slope;
}

Vector3d Probe::displacement(Index node) const {
  const double* values = node == 0                    ? ends_.data()
                         : node == member_->divisions ? ends_.data() + member_->node_size()
                                                      : state_->data() + member_->inner_node(node);
  return {values[0], values[1], member_->axes == 3 ? values[2] : 0};
}

void Probe::scatter(Index e, const double* force, const Vector3d& resultant, EndValues& ends,
                    Vector& values) const {
  const MeshMember& member = *member_;
  const int axes = member.axes;
  const int parts = member.parts;
  double* a = e == 0 ? ends.data() : values.data() + member.inner_node(e);
  double* b = e + 1 == member.divisions ? ends.data() + member.node_size()
                                        : values.data() + member.inner_node(e + 1);
  for (int k = 0; k < axes; ++k) {
    a[k] -= force[k] + resultant[k];
    b[k] += force[k];
  }
  for (int k = axes; k < axes + parts; ++k) {
    a[k] += force[k];
    b[k] += force[k + parts];
  }
  std::copy_n(force + member.end_unknowns(), member.inner.state_size(),
              values.data() + member.first_inner(e));
}

void Probe::to_joints(const EndValues& forces, double* on_joints) const {
  if (has_quaternions()) return gradient_.to_joints(forces.data(), on_joints);
  for (int i = 0; i < 2 * member_->node_size(); ++i) on_joints[i] = forces[i];
}

Vector3d Probe::moment_at(std::size_t end, const EndValues& forces) const {
  if (!has_quaternions()) return Vector3d::Zero();
  const std::size_t first = end * member_->node_size() + 3;
  return moment_of(Quaternion(&forces[first]), one_plus(Quaternion(&ends_[first])));
}

}  // namespace equipath::detail
