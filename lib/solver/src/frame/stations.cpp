#include "frame/stations.hpp"

#include "elements/space/warping.hpp"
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

// A bar's section carries the force at its end, and the loads beyond. A cable turns with that
// force.
void add_end_force(const MemberTraits& traits, Probe& probe, std::span<CrossSection> sections) {
  const int axes = probe.member().axes;
  const Response response = probe.respond(0, Wanted::force);
  for (CrossSection& section : sections) {
    section.force.head(axes) += response.force.head(axes);
    if (traits.features.cable && !section.force.isZero(0))
      section.rotation =
          least_rotation(section.axes, section.force.normalized() - section.axes.col(0));
  }
}

ModeField motions_in(const Mesh& mesh, const Stage& stage, const Vector& state) {
  ModeField field{{}, std::vector<std::vector<Motion>>(mesh.members.size())};
  for (std::size_t node = 0; node < mesh.frame.nodes.size(); ++node) {
    field.nodes.push_back({gathered(mesh.freedoms.translations(node), state),
                           mesh.rotations.rotation_vector(node, state)});
  }
  for_each_member(mesh, stage, state, [&](Probe& probe, std::size_t m) {
    const auto sections = cross_sections(mesh, stage, m, probe, false);
    field.members[m].assign(sections.begin(), sections.end());
  });
  return field;
}

}  // namespace

std::span<const CrossSection> cross_sections(const Mesh& mesh, const Stage& stage,
                                             std::size_t member, Probe& probe, bool with_forces) {
  const MemberTraits& traits = mesh.frame.traits[member];
  const Division& division = probe.member().division;
  const SpanLoads& loads = stage.loads_on(member);
  const int intervals = traits.bar && !traits.features.cable ? 2 : station_intervals(mesh.frame);
  thread_local std::vector<CrossSection> all;
  all.clear();
  Vector3d position = probe.member().start;
  for (Index i = 0; i < division.pieces; ++i) {
    const auto jumps = [&](int end) {
      return !loads.pieces().empty() && loads.pieces()[i].jumps[end];
    };
    const auto add = [&](double xi, const Wrench& point_load) {
      const double s = std::lerp(division.at(i), division.at(i + 1), xi);
      const double round = std::round(16 * s) / 16;
      CrossSection& section = all.emplace_back();
      section.s = std::abs(s - round) < 1e-15 ? round : s;
      section.xi = traits.bar ? section.s : xi;
      section.force = point_load.head<3>();
      section.moment = point_load.tail<3>();
      if (traits.bar) section.force += loads.beyond(i, xi).at(probe.factor());
    };
    if (i > 0 && !jumps(0)) all.pop_back();
    const std::size_t first = traits.bar ? 0 : all.size();
    if (i == 0 && jumps(0)) add(0, probe.point_load(i, 0));
    for (const double xi : station_fractions(division, i, intervals, traits.features.self_refining))
      add(xi, Wrench::Zero());
    if (jumps(1)) add(1, -probe.point_load(i, 1));
    if (traits.bar && i + 1 < division.pieces) continue;

    const Index e = traits.bar ? 0 : i;
    const std::span on_element = std::span(all).subspan(first);
    probe.element(e).describe(probe.state(e), with_forces, on_element);
    for (CrossSection& section : on_element) {
      section.position += position;
      section.displacement += probe.displacement(e);
    }
    position += mesh.elements[probe.member().first_element + e].chord;
  }
  if (traits.bar && with_forces) add_end_force(traits, probe, all);
  return all;
}

space::Station station_of(const Mesh& mesh, std::size_t member, const CrossSection& section) {
  const MemberTraits& traits = mesh.frame.traits[member];
  const Theory theory(mesh.frame.geometry, mesh.kinematics);
  Matrix3d axes = section.axes;
  if (theory.large || traits.features.cable) axes = matrix_of(exponential(section.rotation)) * axes;
  Vector3d force = axes.transpose() * section.force;
  if (traits.bar) {
    force.tail<2>().setZero();
  } else if (theory.second_order) {
    // Engesser's shear S, of rod_point.hpp.
    const space::Section& given = mesh.frame.section_of(member);
    Vector3d tilt = axes.transpose() * section.rotation;
    if (section.warping)
      tilt += section.warping->twist_rate * spatial::walls_of(given, section.s).shear_centre;
    force.tail<2>() = shear_magnifiers(force[0], compliance_of(given, section.s).force)
                          .cwiseProduct(force - force[0] * tilt.cross(Vector3d::UnitX()))
                          .tail<2>();
  }
  space::Station station{.s = section.s,
                         .position = triple_of(section.position),
                         .x_axis = triple_of(section.axes.col(0)),
                         .y_axis = triple_of(section.axes.col(1)),
                         .displacement = triple_of(section.displacement),
                         .rotation = triple_of(section.rotation),
                         .force = triple_of(force),
                         .moment = triple_of(axes.transpose() * section.moment),
                         .yielded = section.yielded.share,
                         .plastic_strain = section.yielded.plastic_strain,
                         .warping = section.warping};
  // At a step in the section, the station has that of its own element.
  constexpr double inset = 1e-13;
  if (section.warping) {
    spatial::divide_torque(mesh.frame.section_of(member),
                           section.s + (section.xi < 0.5 ? inset : -inset),
                           mesh.freedoms.warping(member, 0) != none, theory, station);
  }
  return station;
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
    // Translations, and small or plane rotations, are linear in the unknowns. So they are read
    // from the mode itself, without the round-off of a difference.
    field.nodes[node].displacement = gathered(mesh.freedoms.translations(node), mode);
    if (!mesh.rotations.finite())
      field.nodes[node].rotation = mesh.rotations.rotation_vector(node, mode);
  }
  const bool translates = std::abs(translation.size) > 1e-8 * mesh.size * std::abs(rotation.size);
  field.scale = 1 / (translates ? translation : rotation).size;
  return field;
}

}  // namespace equipath::detail
