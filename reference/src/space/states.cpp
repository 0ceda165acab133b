// From the unknowns of a space frame to the states of a result.
#include "frame/states.hpp"

#include "space_shooting.hpp"

namespace equipath::reference {
namespace {

// From the x axis of a bar to a direction.
Vector3 least_rotation(const space::Axes& axes, const Vector3& to) {
  const Vector3 normal = cross(axes[0], to);
  return std::atan2(norm(normal), dot(axes[0], to)) * (norm(normal) > 0 ? unit(normal) : axes[2]);
}

space::Station station_of(const MemberProperties& member, double s,
                          const RodSection<double>& section, const Chord& chord) {
  const space::Axes axes = member.axes_at(s);
  const bool finite = member.geometry == Geometry::nonlinear;
  space::Station at{s, member.point_at(s), axes[0], axes[1], section.displacement};
  if (member.is_rod()) {
    at.rotation = finite ? section.rotation.rotation() : section.spin;
    at.force = section_force(member, s, section);
    at.moment = on_axes(section.rotation.turn(axes), section.moment);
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

std::vector<RodSection<double>> SpaceShooting::sections(const Vector& x, std::size_t member,
                                                        const std::vector<double>& places) const {
  std::vector<RodSection<double>> found;
  const Segment* segment = &segments[first_segment[member]];
  RodSection<double> y = section_at(*segment, 0, x);
  double s = 0;
  for (const double place : places) {
    if (structure->members[member].yields) {
      const std::size_t at = node_at(member, place);
      y = {triple_at(x, at + 6), triple_at(x, at + 9), triple_at(x, at), triple_at(x, at + 3)};
      if (finite_rotations) y.rotation = Quaternion::of(std::exchange(y.spin, {}));
      found.push_back(y);
      continue;
    }
    while (segment->to < 1 && segment->to <= place + same_place) {
      y = section_at(*++segment, 0, x);
      s = segment->from;
    }
    if (place > s + same_place) {
      const auto [u, spin, force, moment, rotation] =
          shoot(
              {structure->members[member], loading->members[member], x[load_index()], s, place, y})
              .end;
      y = place == 1 ? section_at(*segment, 1, x)
                     : RodSection<double>{
                           y.displacement + values_of(u), values_of(spin), {}, {}, rotation};
      y.force = values_of(force);
      y.moment = values_of(moment);
      s = place;
    }
    found.push_back(y);
  }
  return found;
}

std::vector<space::Station> SpaceShooting::stations(const Vector& x, std::size_t member) const {
  const MemberProperties& properties = structure->members[member];
  const std::vector<double> places = station_places(*this, member);
  std::vector<RodSection<double>> along;
  Chord chord{};
  if (properties.is_rod()) {
    along = sections(x, member, places);
  } else {
    chord = chord_of(segments[first_segment[member]], x);
    for (const auto& [moved, force] : chord_sections(*this, x, member, places)) {
      along.push_back({moved, {}, force});
    }
  }
  std::vector<space::Station> found;
  for (std::size_t i = 0; i < places.size(); ++i) {
    found.push_back(station_of(properties, places[i], along[i], chord));
    const Actions* point = point_load_at(*this, member, places[i]);
    if (!point) continue;
    along[i].force = along[i].force - point->force.value(x[load_index()]);
    along[i].moment = along[i].moment - point->moment.value(x[load_index()]);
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
      space::Station& at = ahead.members[m][i];
      at.force = at.force - behind.members[m][i].force;
      at.moment = at.moment - behind.members[m][i].moment;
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
  const auto scale = [factor = leading == 0 ? 1 : 1 / leading](Vector3& a, Vector3& b) {
    a = factor * a;
    b = factor * b;
  };
  visit_motions(found, scale);
  for (auto& along : found.members) {
    for (space::Station& at : along) scale(at.force, at.moment);
  }
  return std::move(found);
}

double SpaceShooting::sense_of(const Vector& x, const Vector& change) const {
  return change_of_shape(x, change).second < 0 ? -1 : 1;
}

}  // namespace equipath::reference
