#include "frame/discretisation.hpp"

#include <algorithm>

#include "frame/buckling.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

// A straight element has only the displacements of its ends. If it is alone in a member because the
// model gives no divisions, this says what it loses of the imperfections.
std::vector<std::string> lost_imperfections(const Frame& frame, const Distortion& distortion) {
  // Shares of the amplitude. Ten members lose the first of a half wave, and two lose just over the
  // second.
  constexpr double notable = 0.01;
  constexpr double most = 0.25;
  double amplitude = 0;
  for (const Imperfection& imperfection : frame.imperfections)
    amplitude = std::max(amplitude, std::abs(imperfection.amplitude));
  std::pair<double, std::size_t> worst{0, 0};
  for (std::size_t m = 0; m < frame.members.size() && amplitude > 0; ++m) {
    const MemberTraits& traits = frame.traits[m];
    if (traits.bar || traits.features.self_refining || frame.members[m].divisions) continue;
    const Vector3d first = distortion(m, 0, 0).displacement;
    const Vector3d last = distortion(m, 0, 1).displacement;
    for (const double xi : {0.25, 0.5, 0.75}) {
      const Vector3d off_chord = distortion(m, 0, xi).displacement - first - xi * (last - first);
      worst = std::max(worst, {off_chord.norm() / amplitude, m});
    }
  }
  if (worst.first <= notable) return {};
  const space::Member& member = frame.members[worst.second];
  const std::string cause =
      "a straight '" + member.element + "' element loses " + text(std::round(100 * worst.first)) +
      "% of the imperfection between its ends; give it divisions, or use `exact`";
  if (worst.first > most) throw ModelError("members." + member.name, cause);
  return {"in member '" + member.name + "', " + cause};
}

}  // namespace

Vector Discretisation::start() {
  structure_.reset();
  mesh_.reset();
  // The papers, which are plane, iterate on displacements alone, but for `complementary-load`.
  const bool carry_forces =
      frame.spatial || std::ranges::any_of(frame.steps, [&](const space::Step& step) {
        return step.method == Method::automatic || step.method == Method::complementary_load;
      });
  Distortion distortion = imperfection_of(frame, refinement);
  warnings = lost_imperfections(frame, distortion);
  mesh_ = std::make_unique<Mesh>(
      frame, MeshOptions{refinement.divisions(), kinematics_of(frame.geometry), carry_forces,
                         std::move(distortion), frame.is_automatic(), threads_, true});
  return Vector::Zero(mesh_->unit.size());
}

std::size_t Discretisation::plan_step(const std::vector<double>& ends, const Vector& state) {
  const Vector reactions = structure_ && !frame.steps[ends.size()].release.empty()
                               ? structure_->support_forces(state).reactions
                               : Vector::Zero(mesh_->joint_freedoms);
  structure_.reset();
  stages_ = next_stages(*mesh_, ends, state, reactions);
  return stages_.size();
}

// A quaternion counts as three.
std::size_t Discretisation::freedoms() const {
  Index count = structure_ ? structure_->equations() : 0;
  for (const MeshMember& member : mesh_->members) {
    const Index rotations =
        member.parts * (member.divisions - 1) + member.inner.freedoms * member.divisions;
    count += member.axes * (member.divisions - 1) + rotations - (frame.spatial ? rotations / 4 : 0);
  }
  return static_cast<std::size_t>(count);
}

}  // namespace equipath::detail
