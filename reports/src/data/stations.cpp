#include "data/stations.hpp"

#include <algorithm>

#include "data/vectors.hpp"

namespace equipath::reports {
namespace {

// From the components of a row, in their order. The plane has two of each vector, and the last of
// each axial vector.
template <class Value>
void fill_station(space::Station& at, std::span<const Component> components, bool spatial,
                  const Value& value) {
  const std::array parts{&at.displacement, &at.rotation, &at.force, &at.moment};  // by Kind
  std::array<std::size_t, 4> next{};
  if (!spatial) next = {0, 2, 0, 2};
  for (std::size_t c = 0; c < components.size(); ++c) {
    const auto kind = static_cast<std::size_t>(components[c].kind);
    (*parts[kind])[next[kind]++] = value(c);
  }
}

}  // namespace

Polyline chord_of(const Wireframe& frame, const StateView& shape, std::size_t from, std::size_t to,
                  double missing) {
  const auto end = [&](double s, std::size_t node) {
    space::Station at{.s = s, .position = frame.nodes[node].position};
    const auto components = shape.displacements.components;
    fill_station(at, components, frame.spatial, [&](std::size_t c) {
      return shape.displacements.at_node(node, components[c].name)
          .value_or(components[c].kind == Kind::translation ? missing : 0);
    });
    return at;
  };
  return {end(0, from), end(1, to)};
}

std::vector<Polyline> polylines_of(const Wireframe& frame, const StateView& shape, double missing) {
  std::vector<Polyline> lines(frame.members.size());
  for (std::size_t m = 0; m < lines.size(); ++m) {
    const StationRecords stations = m < shape.members ? shape.stations(m) : StationRecords();
    for (std::size_t i = 0; i < stations.size; ++i) {
      lines[m].push_back({.s = stations.s(i), .position = stations.position(i)});
      fill_station(lines[m].back(), stations.components, frame.spatial,
                   [&](std::size_t c) { return stations.cell(i, c).value_or(0); });
      if (!stations.warping) continue;
      const auto [rate, bimoment, torque, uniform] = stations.warping(i);
      lines[m].back().warping = {rate, bimoment, torque, uniform};
    }
    const auto [from, to] = frame.members[m].nodes;
    if (lines[m].size() < 2) lines[m] = chord_of(frame, shape, from, to, missing);
  }
  return lines;
}

Polyline resampled(const Polyline& line, Polyline like) {
  for (space::Station& at : like) {
    const auto after =
        std::ranges::lower_bound(line.begin() + 1, line.end() - 1, at.s, {}, &space::Station::s);
    const space::Station& before = *std::prev(after);
    const double share = after->s > before.s ? (at.s - before.s) / (after->s - before.s) : 0;
    at.displacement = between(before.displacement, after->displacement, share);
    at.rotation = share < 0.5 ? before.rotation : after->rotation;
  }
  return like;
}

SectionForces::SectionForces(const StateView& state, double lever) {
  std::vector<double> arms;
  for (const auto [name, kind] : state.components->section_forces()) {
    names.push_back(name);
    arms.push_back(kind == Kind::moment ? lever : 1);
  }
  const bool warps = state.warps();
  if (warps) {
    names.insert(names.end(), warping_names.begin() + 1, warping_names.end());
    arms.insert(arms.end(), {lever * lever, lever, lever});
  }
  largest.resize(names.size());
  double level = 0;
  for (std::size_t m = 0; m < state.members; ++m) {
    const StationRecords stations = state.stations(m);
    ranges.push_back(stations.extremes());
    for (std::size_t c = 1; warps && c < warping_names.size(); ++c)
      ranges[m].push_back(stations.warping_range(c));
    for (std::size_t f = 0; f < names.size(); ++f) {
      largest[f] = std::max({largest[f], -ranges[m][f].least.value, ranges[m][f].greatest.value});
      level = std::max(level, largest[f] / arms[f]);
    }
  }
  for (std::size_t f = 0; f < names.size(); ++f) scales.push_back(level * arms[f]);
}

}  // namespace equipath::reports
