#include "support/result_view.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "equipath/space/verification.hpp"

namespace equipath {
inline namespace support {
namespace {

constexpr std::array<Component, 6> plane_station{{{"ux", Kind::translation},
                                                  {"uy", Kind::translation},
                                                  {"rz", Kind::rotation},
                                                  {"N", Kind::force},
                                                  {"V", Kind::force},
                                                  {"M", Kind::moment}}};
constexpr std::array<Component, 3> plane_reactions{
    {{"fx", Kind::force}, {"fy", Kind::force}, {"mz", Kind::moment}}};
constexpr std::array<Component, 12> space_station{{{"ux", Kind::translation},
                                                   {"uy", Kind::translation},
                                                   {"uz", Kind::translation},
                                                   {"rx", Kind::rotation},
                                                   {"ry", Kind::rotation},
                                                   {"rz", Kind::rotation},
                                                   {"N", Kind::force},
                                                   {"Vy", Kind::force},
                                                   {"Vz", Kind::force},
                                                   {"T", Kind::moment},
                                                   {"My", Kind::moment},
                                                   {"Mz", Kind::moment}}};
constexpr std::array<Component, 6> space_reactions{{{"fx", Kind::force},
                                                    {"fy", Kind::force},
                                                    {"fz", Kind::force},
                                                    {"mx", Kind::moment},
                                                    {"my", Kind::moment},
                                                    {"mz", Kind::moment}}};
constexpr std::array<std::string_view, 3> coordinate_names{"x", "y", "z"};

std::array<double, 6> values_at(const Station& at) {
  return {at.ux, at.uy, at.rz, at.N, at.V, at.M};
}

std::array<double, 12> values_at(const space::Station& at) {
  std::array<double, 12> values{};
  auto* next = values.data();
  for (const auto* part : {&at.displacement, &at.rotation, &at.force, &at.moment}) {
    next = std::ranges::copy(*part, next).out;
  }
  return values;
}

space::Vector3 position_of(const Station& at) { return {at.x, at.y, 0}; }
space::Vector3 position_of(const space::Station& at) { return at.position; }

std::vector<Extremes::Range> ranges_of(const std::vector<Station>& stations) {
  const auto [N, V, M] = extremes_of(stations);
  return {N, V, M};
}

std::vector<Extremes::Range> ranges_of(const std::vector<space::Station>& stations) {
  const auto [force, moment] = space::extremes_of(stations);
  return {force[0], force[1], force[2], moment[0], moment[1], moment[2]};
}

using WarpingOfRow = decltype(StationRecords::warping);
WarpingOfRow warping_of(const std::vector<Station>& /*in the plane*/) { return {}; }
WarpingOfRow warping_of(const std::vector<space::Station>& at) {
  if (at.empty() || !at[0].warping) return {};
  return [&at](std::size_t row) {
    const auto [rate, bimoment, torque, uniform] = at[row].warping.value_or(space::Warping{});
    return std::array{rate, bimoment, torque, uniform};
  };
}

template <class Values>
NodeRecords node_records(std::span<const Component> components, const std::vector<Values>& nodes) {
  return {{components, nodes.size(),
           [&nodes](std::size_t row, std::size_t column) { return nodes[row].values[column]; }},
          [&nodes](std::size_t row) { return nodes[row].node; }};
}

template <class AnyShape>
void look_at_shape(StateView& view, const Components& components, const AnyShape& shape) {
  view.components = &components;
  view.displacements = node_records(components.displacements(), shape.nodes);
  view.members = shape.members.size();
  view.stations = [&](std::size_t member) {
    const auto& at = shape.members[member];
    return StationRecords{{components.stations, at.size(),
                           [&at](std::size_t row, std::size_t column) {
                             return std::optional(values_at(at[row])[column]);
                           }},
                          [&at](std::size_t row) { return at[row].s; },
                          [&at](std::size_t row) { return position_of(at[row]); },
                          [&at] { return ranges_of(at); },
                          [&at](std::size_t row) {
                            return std::array{at[row].yielded, at[row].plastic_strain};
                          },
                          warping_of(at)};
  };
}

template <class AnyState>
void look_at_state(StateView& view, const Components& components, const AnyState& state) {
  look_at_shape(view, components, state);
  view.step = state.step;
  view.load_factor = state.load_factor;
  view.stability = state.stability;
  view.stability_index = state.stability_index;
  view.reactions = node_records(components.reactions, state.reactions);
  view.spring_forces = state.spring_forces;
  view.link_forces = state.link_forces;
  view.residuals = state.residuals;
}

template <class Whole>
void look_at_result(ResultView& view, const Whole& result) {
  view.status = result.status;
  view.path.assign(result.path.begin(), result.path.end());
  for (const auto& point : result.critical_points) {
    view.critical_points.push_back(
        {point.kind, point.multiplicity, point.path_before, point.state, StateView(point.mode)});
  }
  view.events = result.events;
  view.reason = result.reason;
  view.warnings = result.warnings;
  view.work = result.work;
  view.error_estimate = result.error_estimate;
  view.peak_load_factor = result.peak_load_factor;
  view.verification = result.verification;
  view.falls = result.falls;
}

}  // namespace

const Components plane_components{plane_station, plane_reactions,
                                  std::span(coordinate_names).first(2)};
const Components space_components{space_station, space_reactions, coordinate_names};

std::vector<std::string_view> names_in(std::span<const Component> components) {
  std::vector<std::string_view> names;
  names.reserve(components.size());
  for (const Component& component : components) names.push_back(component.name);
  return names;
}

std::optional<double> Records::at(std::size_t row, std::string_view component) const {
  const auto found = std::ranges::find(components, component, &Component::name);
  return found == components.end() ? std::nullopt : cell(row, found - components.begin());
}

std::optional<double> NodeRecords::at_node(std::size_t wanted, std::string_view component) const {
  std::size_t row = 0;
  for (std::size_t beyond = size; row < beyond;) {
    const std::size_t middle = (row + beyond) / 2;
    node(middle) < wanted ? row = middle + 1 : beyond = middle;
  }
  return row < size && node(row) == wanted ? at(row, component) : std::nullopt;
}

std::optional<double> StationRecords::named(std::size_t row, std::string_view name) const {
  const auto* const found = std::ranges::find(warping_names, name);
  if (found == warping_names.end() || !warping) return at(row, name);
  return warping(row)[found - warping_names.begin()];
}

Extremes::Range StationRecords::warping_range(std::size_t column) const {
  Extremes::Range range{};
  for (std::size_t row = 0; warping && row < size; ++row) {
    const double value = warping(row)[column];
    if (row == 0 || value < range.least.value) range.least = {.value = value, .s = s(row)};
    if (row == 0 || value > range.greatest.value) range.greatest = {.value = value, .s = s(row)};
  }
  return range;
}

bool StateView::warps() const {
  for (std::size_t member = 0; member < members; ++member) {
    if (stations(member).warping) return true;
  }
  return false;
}

std::array<double, 2> StationRecords::most_yielding() const {
  std::array<double, 2> most{};
  for (std::size_t row = 0; row < size; ++row) {
    for (const std::size_t i : {0, 1}) most[i] = std::max(most[i], yielding(row)[i]);
  }
  return most;
}

StateView::StateView(const State& state) { look_at_state(*this, plane_components, state); }
StateView::StateView(const space::State& state) { look_at_state(*this, space_components, state); }
StateView::StateView(const Shape& mode) { look_at_shape(*this, plane_components, mode); }
StateView::StateView(const space::Shape& mode) { look_at_shape(*this, space_components, mode); }

ResultView::ResultView(const Result& result) : final(result.final) {
  look_at_result(*this, result);
}

ResultView::ResultView(const space::Result& result) : final(result.final) {
  look_at_result(*this, result);
}

}  // namespace support
}  // namespace equipath
