// A cable against the elastic catenary. With its position r, its force n, its load q and its
// stress-free strain ε₀, by the unstretched length:  r' = (1 + ε₀ + |n|/EA) n/|n|,  n' = -q.
#include "statics/audit.hpp"

namespace equipath::space::statics {

MemberEnds check_cable(const Audit& audit, std::size_t m, const std::vector<Station>& stations) {
  const Member& member = audit.model().members[m];
  const Section& section = audit.model().sections[member.section];
  const Scales& scales = audit.scales;
  const Vector3 chord = stations.back().position - stations.front().position;
  const double length = member.length.value_or(norm(chord));
  const Axes axes = chord_axes(audit, stations);
  const Span span(audit.history, m, audit.state, stations);
  const auto force_at = [&](const Station& at) {
    return at.force[0] * turned(at.rotation, axes[0]);
  };

  // The unknowns from a station on: r, n, and the stretched length.
  enum : std::uint8_t { place = 0, force = 3, stretched = 6 };
  using Values = std::array<double, 7>;
  const auto rate = [&](double s, const Values& y) {
    const Span::Distributed load = span.at(s, axes);
    const Vector3 n = part_of(y, force);
    const double stiffness = section.E * section.taper.E(s) * section.A * section.taper.A(s);
    Values rates{};
    rates[stretched] = length * (1 + load.strain + norm(n) / stiffness);
    if (norm(n) > 0) add_part(rates, place, rates[stretched] * unit(n));
    add_part(rates, force, -length * load.force);
    return rates;
  };
  const auto jump = [&](const PointLoad& load, Values& y) {
    add_part(y, force, -1 * global(load.force, load.axes, axes));
  };
  const double reach = scales.translation + displacement_accuracy / failure_limit * length;
  Values tolerance{reach, reach, reach, scales.force, scales.force, scales.force, reach};
  for (double& value : tolerance) value *= integration_accuracy;

  MemberEnds ends{{{{force_at(stations.front())}, {force_at(stations.back())}}}};
  for (std::size_t i = 1; i < stations.size(); ++i) {
    const Station& a = stations[i - 1];
    const Station& b = stations[i];
    Integral<7> y;
    add_part(y.value, force, force_at(a));
    span.carry(i - 1, b.s, tolerance, y, rate, jump);
    ends.loads.sum.add(1, {force_at(a) - part_of(y.value, force)});
    audit.note({{force_at(b) - part_of(y.value, force)}, norm(part_of(y.error, force))},
               scales.force, scales.moment, audit.place("the balance of ", m));

    // The less its tension, the farther a small error in the force swings a piece. Without tension
    // it may lie anywhere within its length.
    const Vector3 piece = b.position - a.position + b.displacement - a.displacement;
    const auto [least, most] = std::minmax(a.force[0], b.force[0]);
    const double sway = y.value[stretched] * force_accuracy * scales.force / std::max(most, 1e-300);
    const double gap = norm(piece - part_of(y.value, place)) - norm(part_of(y.error, place)) - sway;
    const double too_long = norm(piece) - y.value[stretched] - y.error[stretched];
    audit.note(Audit::sections, {}, std::max(gap, too_long), reach,
               audit.place("the shape of ", m));
    audit.note(Audit::sections, {}, -least, scales.force, audit.place("the shape of ", m));
  }
  // A cable of the right shape is in balance of moments.
  const Vector3 moved = stations.back().displacement - stations.front().displacement;
  ends.loads.sum.moment = cross(ends.section[1].force, audit.large() ? chord + moved : chord);
  return ends;
}

}  // namespace equipath::space::statics
