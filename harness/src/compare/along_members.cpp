#include "compare/along_members.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equipath/axis.hpp"
#include "equipath/space/axis.hpp"
#include "format/variant.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr double same_station = 1e-9;

// Sound elements resolve a force along the section, the tangent, their chord or the unstressed
// axis. The angle between these is at most the member's own turning. Beyond this much, a sign could
// hide.
constexpr double widest_angle = 0.2;

constexpr std::array<Component, 2> warping_forces{{{"B", Kind::moment}, {"Tw", Kind::moment}}};

StationRecords warping_forces_in(StationRecords stations) {
  stations.components = warping_forces;
  stations.cell = [warping = stations.warping](std::size_t row, std::size_t column) {
    return std::optional(warping(row)[column + 1]);
  };
  return stations;
}

struct Estimate {
  double value = 0;
  double slack = 0;
};

// Lagrange's polynomial through `count` stations from `first`.
double interpolated(const StationRecords& stations, std::string_view name, std::size_t first,
                    std::size_t count, double s) {
  double sum = 0;
  for (std::size_t i = first; i < first + count; ++i) {
    double term = stations.at(i, name).value_or(NAN);
    for (std::size_t j = first; j < first + count; ++j) {
      if (j != i) term *= (s - stations.s(j)) / (stations.s(i) - stations.s(j));
    }
    sum += term;
  }
  return sum;
}

// At a jump `side` is -1 before it, 1 beyond it, and 0 for anything between. Between stations a
// polynomial gives the value, and its distance from the straight line bounds the error. Parabolas
// alone would show none at an inflection.
std::optional<Estimate> estimate_at(const StationRecords& stations, std::string_view name, double s,
                                    int side) {
  std::size_t next = 0;
  while (next + 1 < stations.size && stations.s(next) < s - same_station) ++next;
  const auto jumps_after = [&](std::size_t i) {
    return i + 1 < stations.size && stations.s(i + 1) - stations.s(i) <= same_station;
  };
  if (next == 0 || stations.s(next) <= s + same_station) {
    const double before = stations.at(next, name).value_or(NAN);
    const double beyond = stations.at(next + (jumps_after(next) ? 1 : 0), name).value_or(NAN);
    if (side != 0) return Estimate{side < 0 ? before : beyond};
    return Estimate{(before + beyond) / 2, std::abs(beyond - before) / 2};
  }
  const double line = interpolated(stations, name, next - 1, 2, s);
  std::optional<Estimate> found;
  for (const std::size_t count : {3, 4}) {
    for (std::size_t first = next + 1 - std::min(count, next + 1); first < next; ++first) {
      bool smooth = first + count <= stations.size;
      for (std::size_t i = first; i + 1 < first + count; ++i) smooth = smooth && !jumps_after(i);
      if (!smooth) continue;
      const double curve = interpolated(stations, name, first, count, s);
      found = {curve, std::max(found ? found->slack : 0, 2 * std::abs(curve - line))};
    }
  }
  return found;
}

// The side of a jump on which a station lies, as estimate_at() takes it.
int side_of(const StationRecords& stations, std::size_t row) {
  const bool before =
      row + 1 < stations.size && stations.s(row + 1) - stations.s(row) <= same_station;
  const bool beyond = row > 0 && stations.s(row) - stations.s(row - 1) <= same_station;
  return (beyond ? 1 : 0) - (before ? 1 : 0);
}

// Of the components of one kind at a station.
double size_at(const StationRecords& stations, std::size_t row, Kind kind) {
  double size = 0;
  for (const Component& part : stations.components) {
    if (part.kind == kind) size = std::hypot(size, stations.at(row, part.name).value_or(NAN));
  }
  return size;
}

double largest_along(const StationRecords& stations, Kind kind) {
  double largest = 0;
  for (std::size_t row = 0; row < stations.size; ++row)
    largest = std::max(largest, size_at(stations, row, kind));
  return largest;
}

// Of one component, between its least and its largest value.
double range_along(const StationRecords& stations, std::string_view name) {
  std::vector<double> values(stations.size);
  for (std::size_t row = 0; row < stations.size; ++row)
    values[row] = stations.at(row, name).value_or(NAN);
  return std::ranges::max(values) - std::ranges::min(values);
}

// Sound solvers keep the loads of a bar in its end forces, pass them to its nodes, or mix the two.
bool is_a_loaded_bar(const AnyModel& model, std::size_t m) {
  return model.visit([&](const auto& frame) {
    const auto is_on_it = [&](const auto& load) { return load.member == m; };
    return is_bar(frame.members[m]) && std::ranges::any_of(frame.steps, [&](const auto& step) {
             return std::ranges::any_of(step.member_loads, is_on_it) ||
                    std::ranges::any_of(step.point_loads, is_on_it);
           });
  });
}

// A list that no member has a number in was not computed.
bool has_list(const StateView& state, std::string_view name) {
  for (std::size_t m = 0; m < state.members; ++m) {
    const StationRecords stations = state.stations(m);
    for (std::size_t row = 0; row < stations.size; ++row) {
      if (!std::isnan(stations.at(row, name).value_or(NAN))) return true;
    }
  }
  return false;
}

double curl_of(const Axis& axis) { return std::abs(axis.sweep); }
double curl_of(const space::Axis& axis) {
  return std::hypot(axis.sweep[0], axis.sweep[1], axis.sweep[2]) + std::abs(axis.twist);
}

// Between the axes that sound elements use. The slope of the axis counts, since shear adds to it.
double angle_between_axes(const AnyModel& model, Geometry geometry, std::size_t m,
                          const StationRecords& stations) {
  return model.visit([&](const auto& frame) {
    const auto axis = axis_of(frame, frame.members[m]);
    double angle = curl_of(axis);
    if (geometry != Geometry::linear) {
      angle += 2 * largest_along(stations, Kind::rotation) +
               2 * largest_along(stations, Kind::translation) / axis.length;
    }
    return angle;
  });
}

}  // namespace

AlongMembers::AlongMembers(const AnyModel& model, Geometry geometry, const ErrorNorm& norm,
                           const StateView& value, const StateView& expected)
    : model_(model),
      geometry_(geometry),
      norm_(norm),
      has_one_rotation_(!model.is_space() &&
                        std::ranges::none_of(model.plane().sections, [](const Section& section) {
                          return section.yield_moment.has_value();
                        })) {
  for (const Component& part : model.components().stations) {
    if (has_list(value, part.name)) lists_.insert(part.name);
  }
  for (std::size_t m = 0; m < std::min(value.members, expected.members); ++m) {
    const StationRecords given = value.stations(m);
    const StationRecords wanted = expected.stations(m);
    const bool loaded_bar = is_a_loaded_bar(model, m);
    if (!loaded_bar) add_resultants(m, given, wanted);
    add_member(m, given, wanted, loaded_bar ? range_along(wanted, "N") : 0);
    if (given.warping && wanted.warping)
      add_warping(m, warping_forces_in(given), warping_forces_in(wanted));
  }
}

// Of two stations at an end, the outer one has what the joint sees. A lone one may be either.
void AlongMembers::add_resultants(std::size_t member, const StationRecords& given,
                                  const StationRecords& wanted) {
  const bool is_second_order = geometry_ == Geometry::second_order;
  for (const Kind kind : {Kind::moment, Kind::force}) {
    std::vector<std::string> names;
    for (const Component& part : wanted.components) {
      if (part.kind == kind) names.emplace_back(part.name);
    }
    // Second-order theory lets the turned section change V and not N, which changes their
    // resultant.
    if (names.size() == 1 || (kind == Kind::force && is_second_order)) continue;
    if (!std::ranges::all_of(names, [&](const std::string& name) { return lists_.contains(name); }))
      continue;
    for (const std::size_t end : {0, 1}) {
      const std::size_t row = end * (given.size - 1);
      const std::size_t outer = end * (wanted.size - 1);
      if (side_of(given, row) == 0 && side_of(wanted, outer) != 0) continue;
      const double size = size_at(given, row, kind);
      const double right = size_at(wanted, outer, kind);
      resultants_.push_back(
          {fmt::format("|{}|({}, {})", joined(names, ", "), model_.member_name(member), end), size,
           right, norm_.error(size, right, norm_.scale(kind))});
    }
  }
}

// Only a beam has sections with axes of their own, and a span that all solvers treat alike.
void AlongMembers::add_member(std::size_t member, const StationRecords& given,
                              const StationRecords& wanted, double axial_slack) {
  const bool beam = model_.visit([&](const auto& frame) { return is_beam(frame.members[member]); });
  const double angle = angle_between_axes(model_, geometry_, member, wanted);
  for (const Component& part : wanted.components) {
    const bool moves = part.kind == Kind::translation || part.kind == Kind::rotation;
    const bool is_graded = part.kind == Kind::rotation
                               ? beam && has_one_rotation_
                               : beam || moves || part.name == "N" || part.name == "M";
    if (!is_graded || !lists_.contains(part.name)) continue;
    const double shared = part.name == "N" ? axial_slack : 0;
    // Second-order theory takes any angle for small, so there V may differ by N times all of it.
    const bool is_unbounded = geometry_ == Geometry::second_order && part.name.starts_with('V');
    const double room = is_unbounded ? angle : std::min(angle, widest_angle);
    const double turned = moves || part.name == "M" ? 0 : room * largest_along(wanted, part.kind);
    for (std::size_t row = 0; row < given.size; ++row) {
      const double s = given.s(row);
      const bool at_end = row == 0 || row + 1 == given.size;
      const auto right = estimate_at(wanted, part.name, s, side_of(given, row));
      if (!right || !(beam || at_end)) continue;
      (moves ? motions_ : forces_)
          .push_back({part, member, s, at_end, given.at(row, part.name).value_or(NAN), right->value,
                      right->slack + turned + shared});
    }
  }
}

// Either list may be left out. A bimoment counts as a moment with an arm of a tenth of the member.
void AlongMembers::add_warping(std::size_t member, const StationRecords& given,
                               const StationRecords& wanted) {
  const double length =
      model_.visit([&](const auto& frame) { return axis_of(frame, frame.members[member]).length; });
  for (const Component& part : warping_forces) {
    for (std::size_t row = 0; row < given.size; ++row) {
      const double value = given.at(row, part.name).value_or(NAN);
      const auto right = estimate_at(wanted, part.name, given.s(row), side_of(given, row));
      if (std::isnan(value) || !right) continue;
      forces_.push_back({part, member, given.s(row), row == 0 || row + 1 == given.size, value,
                         right->value, right->slack, part.name == "B" ? length / 10 : 1});
    }
  }
}

double AlongMembers::error_of(const Sample& sample, double sign) const {
  const double value = sign * sample.value;
  const double excused = std::clamp(value - sample.expected, -sample.slack, sample.slack);
  return norm_.error(value - excused, sample.expected,
                     sample.unit * norm_.scale(sample.component.kind));
}

Difference AlongMembers::difference(const Sample& sample) const {
  return {fmt::format("{}({}, {:.6g})", sample.component.name, model_.member_name(sample.member),
                      sample.s),
          sample.value, sample.expected, error_of(sample)};
}

std::vector<Difference> AlongMembers::differences(const std::vector<Sample>& samples,
                                                  bool at_ends) const {
  std::vector<Difference> all;
  for (const Sample& sample : samples) {
    if (sample.at_end == at_ends) all.push_back(difference(sample));
  }
  return all;
}

std::vector<Difference> AlongMembers::motions(Kind kind) const {
  std::vector<Difference> all;
  for (const Sample& sample : motions_) {
    if (sample.component.kind == kind && std::isfinite(sample.value))
      all.push_back(difference(sample));
  }
  if (std::ranges::all_of(all, [](const Difference& one) { return one.value == 0; })) all.clear();
  return all;
}

std::string AlongMembers::other_convention(double tolerance) const {
  // The signs at a member's first station and at its others, and what they mean.
  struct Convention {
    double first;
    double others;
    std::vector<std::string> names{};
  };
  std::array<Convention, 4> conventions{{{1, 1}, {-1, -1}, {-1, 1}, {1, -1}}};
  std::vector<Component> parts(warping_forces.begin(), warping_forces.end());
  const std::span<const Component> usual = model_.components().section_forces();
  parts.insert(parts.begin(), usual.begin(), usual.end());
  for (const Component& part : parts) {
    const auto fits = std::ranges::find_if(conventions, [&](const Convention& signs) {
      return std::ranges::all_of(forces_, [&](const Sample& sample) {
        return sample.component.name != part.name ||
               error_of(sample, sample.s == 0 ? signs.first : signs.others) <= tolerance;
      });
    });
    if (fits == conventions.end()) return {};
    fits->names.emplace_back(part.name);
  }
  constexpr std::array meanings{"", "the sign of {} is reversed throughout",
                                "{} is what the joints exert on the member's ends",
                                "{} is what the member's ends exert on the joints"};
  std::vector<std::string> found;
  for (std::size_t i = 1; i < conventions.size(); ++i) {
    if (!conventions[i].names.empty())
      found.push_back(fmt::format(fmt::runtime(meanings[i]), joined(conventions[i].names, ", ")));
  }
  return joined(found, ", and ");
}

}  // namespace equipath::harness
