// From the unknowns of a space frame to the states of a result.
#include "frame/states.hpp"

#include "place.hpp"
#include "space_shooting.hpp"

namespace equipath::reference {
namespace {

// From the x axis of a bar to a direction.
Vector3 least_rotation(const space::Axes& axes, const Vector3& to) {
  const Vector3 normal = cross(axes[0], to);
  return std::atan2(norm(normal), dot(axes[0], to)) * (norm(normal) > 0 ? unit(normal) : axes[2]);
}

void add_section_forces(const MemberProperties& rod, const Cut& cut, space::Station& at) {
  RodPlace<Plain> place(rod, 0);
  place.set_section(at.s);
  const auto on = place.resultants(plain(cut));
  const Plain k = rod.warps ? Plain{cut.twist_rate} : place.free_twist(on);
  at.force = values_of(place.strains(on, k).force);
  at.moment = values_of(on.moment);
  if (!rod.thin_walled) return;
  at.warping = {k.value, cut.bimoment, rod.warps ? place.torsion(on, k).warping_torque.value : 0,
                place.wall().torsion * k.value};
}

// Calls `visit` with each of a station's forces and its rate of twist, and the same of another.
template <class Visit>
void visit_forces(space::Station& at, const space::Station& other, const Visit& visit) {
  for (std::size_t i = 0; i < 3; ++i) {
    visit(at.force[i], other.force[i]);
    visit(at.moment[i], other.moment[i]);
  }
  if (!at.warping) return;
  using space::Warping;
  for (double Warping::*part : {&Warping::twist_rate, &Warping::bimoment, &Warping::torque,
                                &Warping::saint_venant_torque}) {
    visit(*at.warping.*part, *other.warping.*part);
  }
}

space::Station station_of(const MemberProperties& member, double s, const Cut& section,
                          const Chord& chord) {
  const space::Axes axes = member.axes_at(s);
  const bool finite = member.geometry == Geometry::nonlinear;
  space::Station at{s, member.point_at(s), axes[0], axes[1], section.displacement};
  if (member.is_rod()) {
    at.rotation = finite ? section.rotation.rotation() : section.spin;
    add_section_forces(member, section, at);
    return at;
  }
  const bool taut = member.kind == MemberKind::cable && norm(section.force) > 0;
  const Vector3 along = taut ? unit(section.force) : values_of(chord.along);
  at.rotation = finite ? least_rotation(axes, along) : cross(axes[0], values_of(chord.tilt));
  at.force[0] = dot(along, section.force);
  return at;
}

// Calls `visit` with the displacement and the rotation of each station, and then of each node.
template <class Visit>
void visit_motions(space::Shape& shape, const Visit& visit) {
  for (auto& stations : shape.members) {
    for (space::Station& at : stations) visit(at.displacement, at.rotation);
  }
  for (auto& [node, values] : shape.nodes) {
    Vector3 u{*values[0], *values[1], *values[2]};
    Vector3 r{*values[3], *values[4], *values[5]};
    visit(u, r);
    values = {u[0], u[1], u[2], r[0], r[1], r[2]};
  }
}

}  // namespace

std::vector<Cut> SpaceShooting::sections(const Vector& x, std::size_t member,
                                         const std::vector<double>& places) const {
  std::vector<Cut> found;
  if (structure->members[member].yields) {
    for (const double place : places) {
      const std::size_t at = node_at(member, place);
      Cut y{{triple_at(x, at + 6), triple_at(x, at + 9), triple_at(x, at), triple_at(x, at + 3)}};
      if (finite_rotations) y.rotation = Quaternion::of(std::exchange(y.spin, {}));
      found.push_back(y);
    }
    return found;
  }
  const Segment* segment = &segments[first_segment[member]];
  for (auto first = places.begin(); first != places.end(); ++segment) {
    const auto end = std::find_if(first, places.end(), [&](double place) {
      return segment->to < 1 && segment->to <= place + same_place;
    });
    if (end == first) continue;
    const std::vector<Cut> within = cuts_of(shot_of(*segment, x), {first, end});
    found.insert(found.end(), within.begin(), within.end());
    first = end;
  }
  if (places.back() == 1) {
    const RodSection<double> last = section_at(*--segment, 1, x);
    found.back().displacement = last.displacement;
    found.back().spin = last.spin;
    found.back().rotation = last.rotation;
  }
  return found;
}

std::vector<space::Station> SpaceShooting::stations(const Vector& x, std::size_t member) const {
  const MemberProperties& properties = structure->members[member];
  const std::vector<double> places = station_places(*this, member);
  std::vector<Cut> along;
  Chord chord{};
  if (properties.is_rod()) {
    along = sections(x, member, places);
  } else {
    chord = chord_of(segments[first_segment[member]], x);
    for (const auto& [moved, force] : chord_sections(*this, x, member, places)) {
      along.push_back({{moved, {}, force}});
    }
  }
  std::vector<space::Station> found;
  for (std::size_t i = 0; i < places.size(); ++i) {
    found.push_back(station_of(properties, places[i], along[i], chord));
    const Actions* point = point_load_at(*this, member, places[i]);
    if (!point) continue;
    along[i].force = along[i].force - point->force.value(x[load_index()]);
    const space::Axes axes = along[i].rotation.turn(properties.axes_at(places[i]));
    along[i].moment = along[i].moment - values_of(point->moment_at(x[load_index()], axes));
    found.push_back(station_of(properties, places[i], along[i], chord));
  }
  return found;
}

space::Shape SpaceShooting::shape(const Vector& x) const {
  space::Shape found;
  for (std::size_t i = 0; i < structure->on_support.size(); i += 6) {
    const Vector3 r = finite_rotations ? rotation_of(i + 3, x).rotation() : triple_at(x, i + 3);
    found.nodes.push_back({i / 6, {x[i], x[i + 1], x[i + 2], r[0], r[1], r[2]}});
  }
  for (std::size_t m = 0; m < counts.size(); ++m) found.members.push_back(stations(x, m));
  return found;
}

space::State SpaceShooting::state(const Vector& x, std::optional<int> index) const {
  Vector exact = x;
  for (std::size_t i = 0; i < nodal; ++i) {
    const auto& held = loading->held[i];
    if (held && (units[i] == Unit::translation || held->is_zero()))
      exact[i] = held->value(x[load_index()]);
  }
  space::State found{shape(exact)};
  add_forces(*this, x, index, found);
  for (auto& [node, values] : found.reactions) {
    const std::size_t joint = 6 * node + 3;
    if (count_held(joint) == 0) continue;
    Vector3 moment{values[3].value_or(0), values[4].value_or(0), values[5].value_or(0)};
    if (!takes_moments(joint)) moment = change_for(-1.0 * triple_at(x, joint), moment);
    std::ranges::copy(moment, &values[3]);
  }
  return found;
}

// With its leading number: the largest translation, or rotation if nothing translates. Of equal
// ones it is the first.
std::pair<space::Shape, double> SpaceShooting::change_of_shape(const Vector& x,
                                                               const Vector& change) const {
  space::Shape ahead = shape(x + change);
  space::Shape behind = shape(x - change);
  for (std::size_t m = 0; m < ahead.members.size(); ++m) {
    for (std::size_t i = 0; i < ahead.members[m].size(); ++i) {
      visit_forces(ahead.members[m][i], behind.members[m][i], [](double& a, double b) { a -= b; });
    }
  }
  std::vector<std::array<Vector3, 2>> before;
  visit_motions(behind, [&](const Vector3& u, const Vector3& r) { before.push_back({u, r}); });
  std::array<double, 2> leading{};
  auto next = before.begin();
  visit_motions(ahead, [&](Vector3& u, Vector3& r) {
    const auto [old_u, old_r] = *next++;
    u = u - old_u;
    r = finite_rotations ? (Quaternion::of(r) * Quaternion::of(old_r).inverse()).rotation()
                         : r - old_r;
    for (std::size_t i = 0; i < 6; ++i) {
      const double value = i < 3 ? u[i] : r[i - 3];
      if (std::abs(value) > (1 + 1e-6) * std::abs(leading[i / 3])) leading[i / 3] = value;
    }
  });
  const bool translates = std::abs(leading[0]) > 1e-6 * size * std::abs(leading[1]);
  return {std::move(ahead), leading[translates ? 0 : 1]};
}

space::Shape SpaceShooting::mode(const Vector& x, const Vector& change) const {
  auto [found, leading] = change_of_shape(x, change);
  const double factor = leading == 0 ? 1 : 1 / leading;
  visit_motions(found, [&](Vector3& u, Vector3& r) {
    u = factor * u;
    r = factor * r;
  });
  for (auto& along : found.members) {
    for (space::Station& at : along) visit_forces(at, at, [&](double& a, double) { a *= factor; });
  }
  return std::move(found);
}

double SpaceShooting::sense_of(const Vector& x, const Vector& change) const {
  return change_of_shape(x, change).second < 0 ? -1 : 1;
}

}  // namespace equipath::reference
