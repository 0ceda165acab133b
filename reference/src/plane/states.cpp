// From the unknowns of a plane frame to the states of a result.
#include "frame/states.hpp"

#include <algorithm>
#include <cmath>

#include "plane_shooting.hpp"

namespace equipath::reference {
namespace {

Station station_of(const MemberProperties& member, double s, const SectionState& section) {
  auto [ux, uy, rz, nx, ny, M] = section;
  const Vector3 place = member.point_at(s);
  const Vector3 tangent = member.axes_at(s)[0];
  const double angle =
      std::atan2(tangent[1], tangent[0]) + (member.geometry == Geometry::nonlinear ? rz : 0);
  double N = nx * std::cos(angle) + ny * std::sin(angle);
  double V = ny * std::cos(angle) - nx * std::sin(angle);
  if (member.kind == MemberKind::cable && (N != 0 || V != 0)) {
    rz += std::atan2(V, N);
    N = std::hypot(N, V);
  }
  if (member.is_rod() && member.geometry == Geometry::second_order) {
    V = (V - N * rz) / (1 + member.compliances_at(s).shear * N);
  }
  return {s, place[0], place[1], ux, uy, rz, N, member.is_rod() ? V : 0, M};
}

std::vector<Station> stations_of(const PlaneShooting& system, const Vector& x, std::size_t m) {
  const MemberProperties& member = system.structure->members[m];
  const std::vector<double> places = station_places(system, m);
  std::vector<SectionState> sections;
  if (member.is_rod()) {
    sections = system.sections(x, m, places);
  } else {
    const double turn = x[system.segments[system.first_segment[m]].own + 1];
    for (const auto& [moved, force] : chord_sections(system, x, m, places)) {
      sections.push_back({moved[0], moved[1], turn, force[0], force[1], 0});
    }
  }
  std::vector<Station> stations;
  for (std::size_t i = 0; i < places.size(); ++i) {
    stations.push_back(station_of(member, places[i], sections[i]));
    const Actions* point = point_load_at(system, m, places[i]);
    if (!point) continue;
    sections[i][3] -= point->force[0].value(x[system.load_index()]);
    sections[i][4] -= point->force[1].value(x[system.load_index()]);
    sections[i][5] -=
        moment_on(member, places[i], {sections[i][2]}, *point, x[system.load_index()]).value;
    stations.push_back(station_of(member, places[i], sections[i]));
  }
  return stations;
}

Shape shape_of(const PlaneShooting& system, const Vector& x) {
  const Structure& structure = *system.structure;
  Shape shape;
  for (std::size_t node = 0; node < structure.model.nodes.size(); ++node) {
    shape.nodes.push_back({node, {x[3 * node], x[3 * node + 1], x[3 * node + 2]}});
  }
  for (std::size_t m = 0; m < structure.members.size(); ++m) {
    shape.members.push_back(stations_of(system, x, m));
  }
  return shape;
}

// Every number of a shape that depends on the state, with the translations also apart: those of
// the stations in order, then those of the nodes.
struct Numbers {
  explicit Numbers(Shape& shape) {
    for (auto& stations : shape.members) {
      for (Station& at : stations) {
        translations.insert(translations.end(), {&at.ux, &at.uy});
        all.insert(all.end(), {&at.ux, &at.uy, &at.rz, &at.N, &at.V, &at.M});
      }
    }
    for (auto& [node, values] : shape.nodes) {
      translations.insert(translations.end(), {&*values[0], &*values[1]});
      all.insert(all.end(), {&*values[0], &*values[1], &*values[2]});
    }
  }
  std::vector<double*> translations;
  std::vector<double*> all;
};

// The shape of a small change, and its largest translation: of equal ones, the first.
std::pair<Shape, double> change_of_shape(const PlaneShooting& system, const Vector& x,
                                         const Vector& change) {
  Shape shape = shape_of(system, x + change);
  Shape behind = shape_of(system, x - change);
  const Numbers difference(shape);
  const Numbers subtracted(behind);
  for (std::size_t i = 0; i < difference.all.size(); ++i) *difference.all[i] -= *subtracted.all[i];
  double leading = 0;
  for (const double* value : difference.translations) {
    if (std::abs(*value) > (1 + 1e-6) * std::abs(leading)) leading = *value;
  }
  return {std::move(shape), leading};
}

}  // namespace

State PlaneShooting::state(const Vector& x, std::optional<int> index) const {
  State found{shape_of(*this, x)};
  add_forces(*this, x, index, found);
  for (std::size_t i = 0; i < structure->on_support.size(); ++i) {
    const auto& held = loading->held[i];
    if (held) found.nodes[i / 3].values[i % 3] = held->value(found.load_factor);
  }
  return found;
}

Shape PlaneShooting::mode(const Vector& x, const Vector& change) const {
  auto [shape, leading] = change_of_shape(*this, x, change);
  if (leading == 0) return shape;
  const Numbers numbers(shape);
  for (double* value : numbers.all) *value /= leading;
  return shape;
}

double PlaneShooting::sense_of(const Vector& x, const Vector& change) const {
  return change_of_shape(*this, x, change).second < 0 ? -1 : 1;
}

}  // namespace equipath::reference
