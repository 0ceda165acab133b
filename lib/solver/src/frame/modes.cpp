#include "frame/modes.hpp"

#include "frame/division.hpp"

namespace equipath::detail {
namespace {

// The largest of some vectors, signed as its largest part is; of near ties, the first.
struct Leading {
  void consider(const Vector3d& candidate) {
    constexpr double tie = 1 + 1e-6;
    if (!(candidate.norm() > tie * std::abs(size))) return;
    Index k = 0;
    while (tie * std::abs(candidate[k]) < candidate.cwiseAbs().maxCoeff()) ++k;
    size = std::copysign(candidate.norm(), candidate[k]);
  }
  double size = 0;
};

ModeField motions_in(const Mesh& mesh, const Stage& stage, const Vector& state) {
  ModeField field{{}, std::vector<std::vector<Motion>>(mesh.members.size())};
  for (std::size_t node = 0; node < mesh.frame.nodes.size(); ++node) {
    field.nodes.push_back({gathered(mesh.freedoms.translations(node), state),
                           mesh.rotations.rotation_vector(node, state)});
  }
  for_each_member(mesh, stage, state, [&](Probe& probe, std::size_t m) {
    std::vector<double> fractions;
    for (Index e = 0; const auto& places : station_places(mesh, stage, m, probe)) {
      fractions.clear();
      for (const StationPlace& place : places)
        fractions.push_back(mesh.frame.traits[m].bar ? place.s : place.xi);
      if (e > 0 && !places[0].follows_jump) field.members[m].pop_back();
      for (const auto& [displacement, rotation] :
           probe.element(e).motions(probe.state(e), fractions))
        field.members[m].push_back({probe.displacement(e) + displacement, rotation});
      ++e;
    }
  });
  return field;
}

}  // namespace

std::vector<std::vector<StationPlace>> station_places(const Mesh& mesh, const Stage& stage,
                                                      std::size_t member, Probe& probe) {
  const MemberTraits& traits = mesh.frame.traits[member];
  const Division& division = mesh.members[member].division;
  const std::span<const LoadPiece> pieces = stage.loads_on(member).pieces();
  const int intervals = traits.bar && !traits.features.cable ? 2 : station_intervals(mesh.frame);
  std::vector<std::vector<StationPlace>> places(mesh.members[member].divisions);
  for (Index i = 0; i < division.pieces; ++i) {
    std::vector<StationPlace>& on_element = places[traits.bar ? 0 : i];
    const auto jumps = [&](int end) { return !pieces.empty() && pieces[i].jumps[end]; };
    const auto add = [&](double xi, const Wrench& load) {
      const double s = std::lerp(division.at(i), division.at(i + 1), xi);
      const double round = std::round(16 * s) / 16;
      on_element.push_back(
          {std::abs(s - round) < 1e-15 ? round : s, i, xi, load, xi == 0 && jumps(0)});
    };
    const std::vector<double> fractions =
        station_fractions(division, i, intervals, traits.features.self_refining);
    on_element.reserve(fractions.size());
    if (!on_element.empty() && !jumps(0)) on_element.pop_back();
    if (i == 0 && jumps(0)) add(0, probe.point_load(i, 0));
    for (const double xi : fractions) add(xi, Wrench::Zero());
    if (jumps(1)) add(1, -probe.point_load(i, 1));
  }
  return places;
}

// Shapes are nonlinear in the unknowns, so the mode's is a central difference, unless it is a mode
// of the unloaded structure's linear theory.
ModeField mode_field(const Mesh& mesh, const Stage& stage, const Vector& state,
                     const Vector& mode) {
  const double step = 1e-5 / largest_motion(mesh, mode);  // near the cube root of round-off
  const bool linear = mesh.kinematics == Kinematics::linear && !mesh.cables && state.isZero(0);
  ModeField field = motions_in(mesh, stage, state + step * mode);
  const ModeField behind = linear ? ModeField{} : motions_in(mesh, stage, state - step * mode);
  Leading translation;
  Leading rotation;
  const auto subtract = [&](Motion& a, const Motion& b) {
    a.displacement -= b.displacement;
    a.rotation = mesh.rotations.finite()
                     ? logarithm(times(exponential(a.rotation), conjugate(exponential(b.rotation))))
                     : a.rotation - b.rotation;
    for (Vector3d* part : {&a.displacement, &a.rotation}) *part /= (linear ? 1 : 2) * step;
    translation.consider(a.displacement);
    rotation.consider(a.rotation);
  };
  for (std::size_t m = 0; m < field.members.size(); ++m) {
    for (std::size_t i = 0; i < field.members[m].size(); ++i)
      subtract(field.members[m][i], linear ? Motion{} : behind.members[m][i]);
  }
  for (std::size_t node = 0; node < field.nodes.size(); ++node) {
    subtract(field.nodes[node], linear ? Motion{} : behind.nodes[node]);
    // What adds is known without the round-off of a difference.
    field.nodes[node].displacement = gathered(mesh.freedoms.translations(node), mode);
    if (!mesh.rotations.finite())
      field.nodes[node].rotation = mesh.rotations.rotation_vector(node, mode);
  }
  const bool translates = std::abs(translation.size) > 1e-8 * mesh.size * std::abs(rotation.size);
  field.scale = 1 / (translates ? translation : rotation).size;
  return field;
}

}  // namespace equipath::detail
