#include "states.hpp"

#include <algorithm>
#include <cmath>

#include "catenary.hpp"

namespace equipath::reference {

std::vector<double> station_places(const Shooting& system, std::size_t member) {
  const MemberProperties& properties = system.structure->members[member];
  if (!properties.mesh.empty()) return properties.mesh;
  std::vector<double> places = properties.kinks;
  const std::size_t of_bar = places.size() == 2 && properties.jumps.empty() ? 1 : 2;
  const std::size_t intervals =
      properties.kind == MemberKind::bar ? of_bar : 16 * (1 + system.counts[member] / 8);
  std::vector<double> between = properties.layers;
  for (std::size_t i = 1; i < intervals; ++i) {
    between.push_back(static_cast<double>(i) / static_cast<double>(intervals));
  }
  for (const double s : between) {
    const auto next = std::ranges::lower_bound(places, s - same_place);
    if (*next > s + same_place) places.insert(next, s);
  }
  return places;
}

const Actions* point_load_at(const Shooting& system, std::size_t member, double s) {
  const MemberProperties& properties = system.structure->members[member];
  if (!std::ranges::binary_search(properties.jumps, s)) return nullptr;
  return &system.loading->members[member].points[properties.span_at(s)];
}

std::vector<ChordSection> chord_sections(const Shooting& system, const Vector& x,
                                         std::size_t member, const std::vector<double>& places) {
  const MemberProperties& bar = system.structure->members[member];
  const MemberLoading& loads = system.loading->members[member];
  const Segment& segment = system.segments[system.first_segment[member]];
  const Chord chord = system.chord_of(segment, x);
  const Vector3 start = values_of(chord_forces(bar, loads, chord)[0]);
  std::optional<Catenary> catenary;
  if (bar.kind == MemberKind::cable && (system.is_hanging(member) || chord.branch == 1)) {
    catenary.emplace(bar, loads, chord);
  }
  std::vector<ChordSection> found;
  for (const double s : places) {
    const std::size_t span = bar.span_at(s);
    Actions passed = loads.passed[span];
    if (s > bar.grid[span] + same_place) {
      passed.add(1, loads.resultant(span, bar.grid[span], s - bar.grid[span]));
    } else {
      passed.add(-1, loads.points[span]);
    }
    ChordSection section{{}, start - passed.force.value(chord.load_factor)};
    const bool sags = catenary && s > 0 && s < 1;
    if (sags) section.displacement = catenary->position(s) - (s * bar.axis.length) * bar.direction;
    for (std::size_t i = 0; i < system.structure->model.dimension; ++i) {
      section.displacement[i] += std::lerp(x[segment.start[i]], x[segment.end[i]], sags ? 0 : s);
    }
    found.push_back(section);
  }
  return found;
}

std::vector<Event> events_between(const Shooting& before, const Shooting& after,
                                  double load_factor) {
  std::vector<Event> events;
  const Structure& structure = *after.structure;
  for (const Switch& part : structure.switches) {
    const std::size_t slot = structure.slot_of(part);
    if (before.branches[slot] == after.branches[slot]) continue;
    if (!part.is_spring && (before.is_hanging(slot) || after.is_hanging(slot))) continue;
    const std::vector<bool>& slack = structure.branches_of(part).slack;
    Event event{.step = after.loading->step, .load_factor = load_factor};
    if (slack[before.branches[slot]]) event.kind = EventKind::engages;
    if (slack[after.branches[slot]]) event.kind = EventKind::slackens;
    (part.is_spring ? event.spring : event.member) = part.position;
    events.push_back(event);
  }
  return events;
}

}  // namespace equipath::reference
