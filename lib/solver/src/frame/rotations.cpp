#include "frame/rotations.hpp"

#include <algorithm>

#include "frame/mobility.hpp"

namespace equipath::detail {
namespace {

// exp(Σ axes.col(k) φₖ), where the φ that have a place are variables from `first` on.
Turn turn_by(const Matrix3d& axes, const Triple& places, int first, const Vector& state,
             bool large) {
  Turn rotation;
  for (int k = 0; k < 3; ++k) {
    if (places[k] == none) continue;
    for (int i = 0; i < 3; ++i) {
      rotation[i + 1].value += large ? axes(i, k) * state[places[k]] : 0;
      rotation[i + 1].gradient[first] = axes(i, k);
    }
    ++first;
  }
  return exponential(rotation);
}

// Whether each node needs a quaternion: it turns, and nothing names a part of its rotation vector.
std::vector<bool> need_quaternions(const Frame& frame, const Freedoms& freedoms,
                                   const std::vector<std::vector<Terms>>& spins) {
  std::vector<bool> named(frame.nodes.size());
  std::vector<bool> prescribed(frame.nodes.size());  // perhaps by whole turns
  for_each_attached(frame, [&](space::Freedom at) {
    if (is_rotation(at)) named[at.node] = true;
  });
  for (std::size_t k = 0; k < frame.steps.size(); ++k) {
    for (const Terms& spin : spins[k]) {
      if (const auto& entry = freedoms[spin[0].index]; !entry.member) named[entry.at.node] = true;
    }
    const std::vector<bool>& held = freedoms.held_in(k);
    for (std::size_t node = 0; node < named.size(); ++node) {
      const auto [x, y, z] = freedoms.rotations(node);
      if (held[x] != held[y] || held[x] != held[z]) named[node] = true;
    }
    for (const space::Freedom at : frame.steps[k].release) {
      if (is_rotation(at) && !prescribed[at.node]) named[at.node] = true;
    }
    for (const auto& moved : frame.steps[k].displacements) {
      if (!is_rotation(moved.freedom)) continue;
      (moved.others_free ? named : prescribed)[moved.freedom.node] = true;
    }
  }
  std::vector<bool> needs(named.size());
  for (std::size_t node = 0; node < named.size(); ++node)
    needs[node] = !named[node] && (freedoms.turns(node) || prescribed[node]);
  return needs;
}

}  // namespace

Rotations::Rotations(const Frame& frame, const Freedoms& freedoms, Kinematics kinematics)
    : frame_(frame),
      freedoms_(freedoms),
      large_(kinematics == Kinematics::nonlinear),
      unknowns_(freedoms.size()),
      spins_(frame.steps.size()) {
  for (std::size_t k = 0; k < spins_.size() && frame.spatial; ++k) {
    const bool as_before = k > 0 && freedoms.held_in(k) == freedoms.held_in(k - 1);
    spins_[k] = as_before ? spins_[k - 1] : free_spins(frame, freedoms, freedoms.held_in(k));
  }
  if (!finite()) return;
  for (const bool needed : need_quaternions(frame, freedoms, spins_))
    places_.push_back({needed ? unknowns_++ : none});
  vectors_ = unknowns_;
  for (const space::Step& step : frame.steps) {
    for (const auto& at : {step.until.freedom, step.control}) {
      if (!at || !is_rotation(*at) || !has_quaternion(at->node)) continue;
      if (Index& first = places_[at->node].vector; first == none)
        first = std::exchange(unknowns_, unknowns_ + 3);
    }
  }
}

Index Rotations::unknown_of(space::Freedom freedom) const {
  const Index place = freedoms_.of(freedom);
  if (!finite() || !is_rotation(freedom) || places_[freedom.node].vector == none) return place;
  return places_[freedom.node].vector + place - freedoms_.rotations(freedom.node)[0];
}

Index Rotations::freedom_of(Index unknown) const {
  for (std::size_t node = 0; node < places_.size(); ++node) {
    const auto [scalar, first] = places_[node];
    if (unknown == scalar) return freedoms_.rotations(node)[0];
    if (first != none && unknown >= first && unknown < first + 3)
      return freedoms_.rotations(node)[unknown - first];
  }
  return unknown;
}

Quaternion Rotations::quaternion(std::size_t node, const Vector& state) const {
  const Vector3d values = gathered(freedoms_.rotations(node), state);
  if (!has_quaternion(node)) return exponential(values);
  return {1 + state[places_[node].scalar] / 2, values[0] / 2, values[1] / 2, values[2] / 2};
}

Vector3d Rotations::rotation_vector(std::size_t node, const Vector& state) const {
  return finite() ? logarithm(quaternion(node, state)) : gathered(freedoms_.rotations(node), state);
}

// A spin δ makes q into (1 - |δ|²/8, δ/2) q, to second order.
Turn Rotations::turn_of(std::size_t node, const Vector& state) const {
  if (!frame_.spatial || (large_ && !has_quaternion(node)))
    return turn_by(Matrix3d::Identity(), freedoms_.rotations(node), 0, state, large_);
  const Quaternion q = large_ ? quaternion(node, state).normalized() : Quaternion::UnitX();
  const Matrix4d spun = right(q) / 2;
  Turn turn;
  for (int i = 0; i < 4; ++i) {
    turn[i].value = q[i];
    turn[i].gradient.head<3>() = spun.row(i).tail<3>();
    turn[i].hessian.diagonal().head<3>().setConstant(-q[i] / 4);
  }
  return turn;
}

Turn Rotations::turn_of(std::size_t member, std::size_t end, const Matrix3d& axes,
                        const Vector& state) const {
  const Triple& hinges = freedoms_.hinges(member, end);
  if (!frame_.spatial && hinges[2] != none) return turn_by(axes, hinges, 0, state, large_);
  Turn joint = turn_of(frame_.members[member].nodes[end], state);
  if (hinges == Triple{none, none, none}) return joint;
  return times(joint, turn_by(axes, hinges, 3, state, large_));
}

void Rotations::turn(const Vector& state, bool back, bool over_square, Vector& values) const {
  for (std::size_t node = 0; node < places_.size(); ++node) {
    if (!has_quaternion(node)) continue;
    const Quaternion q = quaternion(node, state);
    auto vector = values.segment<3>(freedoms_.rotations(node)[0]);
    double& scalar = values[places_[node].scalar];
    const Quaternion four =
        times({scalar, vector[0], vector[1], vector[2]}, back ? conjugate(q) : q) /
        (over_square ? q.squaredNorm() : 1);
    scalar = four[0];
    vector = four.tail<3>();
  }
}

Vector Rotations::gaps(const PrescribedRotations& prescribed, const Vector& state) const {
  Vector gaps = Vector::Zero(unknowns_);
  for (const auto& [node, rotation] : prescribed) {
    const Quaternion target =
        times(exponential(rotation.vector.at(state[state.size() - 1])), rotation.start);
    const Vector3d own = gathered(freedoms_.rotations(node), state);
    add_at(freedoms_.rotations(node),
           has_quaternion(node) ? logarithm(times(quaternion(node, state), conjugate(target)))
                                : own - logarithm_near(target, own),
           gaps);
  }
  for (std::size_t node = 0; node < places_.size(); ++node) {
    if (!has_quaternion(node)) continue;
    const Quaternion q = quaternion(node, state);
    gaps[places_[node].scalar] = 2 - 2 / q.norm();
    if (const Index i = places_[node].vector; i != none)
      gaps.segment<3>(i) = state.segment<3>(i) - logarithm_near(q, state.segment<3>(i));
  }
  return gaps;
}

void Rotations::follow_spins(const Vector& state, Vector& change) const {
  for (std::size_t node = 0; node < places_.size(); ++node) {
    if (const Index i = places_[node].vector; i != none) {
      change.segment<3>(i) +=
          vector_by_spin(state.segment<3>(i)) * gathered(freedoms_.rotations(node), change);
    }
  }
}

}  // namespace equipath::detail
