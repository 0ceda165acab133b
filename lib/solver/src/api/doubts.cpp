#include "api/doubts.hpp"

#include <algorithm>

#include "elements/space/warping.hpp"
#include "frame/refinement.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

Vector3d displacement_of(const Station& at) { return {at.ux, at.uy, 0}; }
Vector3d displacement_of(const space::Station& at) { return vector_of(at.displacement); }
double axial_force_of(const Station& at) { return at.N; }
double axial_force_of(const space::Station& at) { return at.force[0]; }

double angle_between(const Station& a, const Station& b) { return std::abs(b.rz - a.rz); }
double angle_between(const space::Station& a, const space::Station& b) {
  return logarithm(times(exponential(vector_of(b.rotation)), exponential(-vector_of(a.rotation))))
      .norm();
}

// One straight element is what a member gets unasked, and it cannot follow much of a curve.
template <class AnyResult>
void warn_of_undivided_members(const Frame& frame, AnyResult& result) {
  constexpr double most_bend = 0.1;  // radians, as for the elements of an arc
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    const space::Member& member = frame.members[m];
    const MemberTraits& traits = frame.traits[m];
    if (member.divisions || member.through || traits.bar || traits.features.self_refining) continue;
    double bend = 0;
    for (const auto& at : result.final.members[m]) {
      for (const auto* end : {&result.final.members[m].front(), &result.final.members[m].back()})
        bend = std::max(bend, angle_between(*end, at));
    }
    if (bend < most_bend) continue;
    result.warnings.push_back("member '" + member.name + "' bends by " + text(bend) +
                              " radians in a single '" + member.element +
                              "' element; give it divisions");
    return;
  }
}

void warn_of_lost_torsion(const Frame& frame, space::Result& result) {
  std::vector<const space::State*> states;
  states.reserve(result.critical_points.size() + 1);
  for (const space::CriticalPoint& point : result.critical_points) states.push_back(&point.state);
  if (result.final.stability != Stability::unstable) states.push_back(&result.final);
  for (const space::State* state : states) {
    const auto [excess, member] = lost_torsion_in(frame, *state);
    if (excess <= Refinement::tolerance) continue;
    result.warnings.push_back(
        "at load factor " + text(state->load_factor) + ", a section of member '" +
        frame.members[member].name + "' has lost its torsional stiffness and " + text(excess, 2) +
        " of GJ more, so the structure is unstable about that share sooner, and later critical "
        "points depend on the mesh; give the section a small Iw");
    return;
  }
}

// Whether a member is compressed, and touches a one-sided bed without pressing on it.
template <class AnyStation>
bool may_lift_off(const Frame& frame, std::size_t m, const std::vector<AnyStation>& stations) {
  constexpr double round_off = 1e-9;  // of its largest displacement
  const auto& bed = frame.members[m].foundation;
  if (!bed || !bed->only) return false;
  bool compressed = false;
  double largest = 0;
  std::array<double, 2> across{};
  for (const AnyStation& at : stations) {
    compressed = compressed || axial_force_of(at) < 0;
    largest = std::max(largest, displacement_of(at).norm());
    const space::Axes axes = axes_at(frame.traits[m].axis, at.s);
    for (const std::size_t side : {0, 1})
      across[side] =
          std::max(across[side], std::abs(vector_of(axes[1 + side]).dot(displacement_of(at))));
  }
  const auto touches = [&](std::size_t side) {
    return bed->k[side] > 0 && across[side] < round_off * largest;
  };
  return compressed && (touches(0) || touches(1));
}

// The tangent has such a bed both ways, so it misses a mode that leaves the bed.
template <class AnyResult>
void doubt_unpressed_beds(const Frame& frame, AnyResult& result) {
  std::optional<std::size_t> first;
  const auto doubt = [&](auto& state) {
    for (std::size_t m = 0; m < state.members.size(); ++m) {
      if (state.stability != Stability::stable || !may_lift_off(frame, m, state.members[m]))
        continue;
      state.stability = Stability::unknown;
      state.stability_index.reset();
      first = first.value_or(m);
    }
  };
  std::ranges::for_each(result.path, doubt);
  doubt(result.final);
  if (!first) return;
  result.warnings.push_back("member '" + frame.members[*first].name +
                            "' is compressed, and touches its one-sided foundation without "
                            "pressing on it, so it may buckle away from that unseen; give it its "
                            "weight or a bow");
}

template <class AnyResult>
void note_common_doubts(const Frame& frame, AnyResult& result) {
  if (frame.geometry == Geometry::nonlinear) warn_of_undivided_members(frame, result);
  if (frame.geometry != Geometry::linear) doubt_unpressed_beds(frame, result);
}

}  // namespace

void note_doubts(const Frame& frame, Result& result) { note_common_doubts(frame, result); }

void note_doubts(const Frame& frame, space::Result& result) {
  note_common_doubts(frame, result);
  warn_of_lost_torsion(frame, result);
}

std::pair<double, std::size_t> lost_torsion_in(const Frame& frame, const space::State& state) {
  const Theory theory(frame.geometry, kinematics_of(frame.geometry));
  std::pair<double, std::size_t> worst{0, 0};
  for (std::size_t m = 0; m < state.members.size(); ++m) {
    const space::Section& section = frame.section_of(m);
    for (const space::Station& at : state.members[m]) {
      if (!at.warping) break;
      const spatial::Walls walls = spatial::walls_of(section, at.s);
      if (walls.warping > 0) break;
      const double k = theory.large ? at.warping->twist_rate : 0;
      const double slope =
          spatial::torsional_stiffness(section, at.s, theory, at) + 1.5 * walls.quartic * k * k;
      worst = std::max(worst, {-slope * compliance_of(section, at.s).moment[0], m});
    }
  }
  return worst;
}

}  // namespace equipath::detail
