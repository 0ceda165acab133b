#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "equipath/axis.hpp"
#include "equipath/space/axis.hpp"
#include "format/readers.hpp"
#include "format/result_json.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

double read_value(const Field& field) {
  return field.is(Json::Type::null) ? std::numeric_limits<double>::quiet_NaN() : field.number();
}

// Programs in most languages write null for what they do not have.
bool is_given(const Field& field) { return field && !field.is(Json::Type::null); }

std::vector<Field> optional_items(const Field& field) {
  return is_given(field) ? field.items() : std::vector<Field>();
}

std::vector<double> read_forces(const Field& field, std::size_t count) {
  std::vector<double> forces;
  for (const Field& item : optional_items(field)) forces.push_back(read_value(item));
  if (!forces.empty() && forces.size() != count) {
    field.fail("give all " + std::to_string(count) + " of the model, or none");
  }
  return forces;
}

void read_path_before(const Field& field, std::size_t path_length, std::size_t& before) {
  if (field) before = field.integer(0);
  if (before > path_length) field.fail("the path is shorter than that");
}

// In the order of a station's keys: s, the coordinates, the displacements, the section forces.
std::vector<double*> columns_of(Station& at) {
  return {&at.s, &at.x, &at.y, &at.ux, &at.uy, &at.rz, &at.N, &at.V, &at.M};
}

std::vector<double*> columns_of(space::Station& at) {
  std::vector<double*> columns{&at.s};
  for (auto* part : {&at.position, &at.displacement, &at.rotation, &at.force, &at.moment}) {
    for (double& value : *part) columns.push_back(&value);
  }
  return columns;
}

// Those of its lists that a result leaves out are not known.
void add_warping(Station& /*in the plane*/, std::vector<double*>& /*columns*/) {}
void add_warping(space::Station& at, std::vector<double*>& columns) {
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  auto& [rate, bimoment, torque, uniform] =
      at.warping.emplace(space::Warping{unknown, unknown, unknown, unknown});
  columns.insert(columns.end(), {&rate, &bimoment, &torque, &uniform});
}

// The model gives the axes of an unstressed section, and its position if the result does not.
void place_on(const Axis& axis, Station& at) {
  if (!std::isnan(at.x + at.y)) return;
  const Point point = point_at(axis, at.s);
  at.x = point.x;
  at.y = point.y;
}
void place_on(const space::Axis& axis, space::Station& at) {
  const space::Axes axes = axes_at(axis, at.s);
  at.x_axis = axes[0];
  at.y_axis = axes[1];
  if (std::isnan(at.position[0] + at.position[1] + at.position[2]))
    at.position = point_at(axis, at.s);
}

template <class D>
class ResultReader {
  using Whole = typename D::Result;
  using Nodes = decltype(D::State::nodes);
  using Stations = typename decltype(D::State::members)::value_type;

 public:
  explicit ResultReader(const typename D::Model& model)
      : model_(model), nodes_("node", model.nodes), members_("member", model.members) {}

  Whole read(const Field& root) {
    check_format(root);
    // "extremes" repeats what the stations hold.
    note_others(root, {"$schema", "format", "status", "reason", "warnings", "error_estimate",
                       "final", "critical_points", "path", "work", "solver", "peak_load_factor",
                       "verification", "extremes", "events", "falls", "buckling_factors"});
    Whole result{.status = root["status"].keyword<Status>()};
    if (is_given(root["reason"])) result.reason = root["reason"].text();
    for (const Field& item : optional_items(root["warnings"]))
      result.warnings.push_back(item.text());
    if (is_given(root["error_estimate"])) root["error_estimate"].read(result.error_estimate);
    if (is_given(root["final"]) ||
        (result.status == Status::completed && !root["buckling_factors"])) {
      result.final = read_state(root["final"]);
    }
    for (const Field& item : optional_items(root["path"])) result.path.push_back(read_state(item));
    for (const Field& item : optional_items(root["critical_points"])) {
      result.critical_points.push_back(read_critical_point(item, result.path.size()));
    }
    for (const Field& item : optional_items(root["events"])) {
      result.events.push_back(read_event(item));
    }
    for (const Field& item : optional_items(root["falls"]))
      result.falls.push_back(read_fall(item, result.path.size()));
    if (const Field peak = root["peak_load_factor"]; is_given(peak)) {
      result.peak_load_factor = peak.number();
    }
    if (is_given(root["verification"])) read_verification(root["verification"], result);
    if (is_given(root["work"])) result.work = read_work(root["work"]);
    for (const auto& [what, message] : ignored_) result.warnings.push_back("ignored " + message);
    return result;
  }

 private:
  // Like Field::allow, but a stranger's extra keys only earn a warning.
  void note_others(const Field& object, const std::vector<std::string_view>& keys) {
    object.json();
    std::vector<bool> seen(keys.size());
    for (const Field& member : object.members()) {
      const auto known = [&](std::string_view key) { return is_keyword(member.key(), key); };
      const std::size_t position = std::find_if(keys.begin(), keys.end(), known) - keys.begin();
      if (position == keys.size()) {
        note("key " + member.key(), [&] { return unknown_name("key", member.key(), keys); });
      } else if (seen[position]) {
        member.fail("this key is given twice");
      } else {
        seen[position] = true;
      }
    }
  }

  template <class Message>
  void note(const std::string& what, const Message& message) {
    constexpr std::size_t most = 8;
    if (ignored_.size() < most && !ignored_.contains(what)) ignored_[what] = message();
  }

  Nodes read_nodes(const Field& field, Names keys) {
    Nodes nodes;
    if (!is_given(field)) return nodes;
    const std::vector<std::string_view> known(keys.begin(), keys.end());
    for (const Field& item : field.members()) {
      const auto node = nodes_.find(item.key());
      if (!node) {
        note("node", [&] { return nodes_.unknown(item.key()); });
        continue;
      }
      note_others(item, known);
      nodes.push_back({.node = *node});
      for (std::size_t i = 0; i < keys.size(); ++i) {
        if (const Field value = item[keys[i]]) nodes.back().values[i] = read_value(value);
      }
    }
    std::sort(nodes.begin(), nodes.end(), [](auto& a, auto& b) { return a.node < b.node; });
    return nodes;
  }

  Stations read_stations(const Field& field) {
    const Components& components = D::is_space ? space_components : plane_components;
    std::vector<std::string_view> keys = names_in(components.stations);
    keys.insert(keys.begin(), components.coordinates.begin(), components.coordinates.end());
    keys.insert(keys.begin(), "s");
    const std::size_t usual = keys.size();
    keys.insert(keys.end(), yielding_names.begin(), yielding_names.end());
    if (D::is_space) keys.insert(keys.end(), warping_names.begin(), warping_names.end());
    note_others(field, keys);
    const bool warps = std::ranges::any_of(
        warping_names, [&](std::string_view key) { return is_given(field[key]); });
    Stations stations(field["s"].items().size());
    std::vector<std::vector<double*>> rows;
    for (auto& station : stations) {
      rows.push_back(columns_of(station));
      rows.back().insert(rows.back().end(), {&station.yielded, &station.plastic_strain});
      if (warps) add_warping(station, rows.back());
    }
    for (std::size_t column = 0; column < keys.size(); ++column) {
      if (!is_given(field[keys[column]])) {
        for (std::size_t i = 0; i < rows.size() && column < usual; ++i) *rows[i][column] = NAN;
        continue;
      }
      const std::vector<Field> values = field[keys[column]].items(stations.size());
      for (std::size_t i = 0; i < values.size(); ++i) *rows[i][column] = read_value(values[i]);
    }
    const auto falls = [](const auto& a, const auto& b) { return !(a.s <= b.s); };
    if (stations.empty() || stations.front().s != 0 || std::abs(stations.back().s - 1) > 1e-9 ||
        std::adjacent_find(stations.begin(), stations.end(), falls) != stations.end()) {
      field["s"].fail("must rise from 0 to 1");
    }
    return stations;
  }

  template <class AnyShape>
  void read_shape(const Field& field, AnyShape& shape) {
    shape.nodes = read_nodes(field["nodes"], names_of(typename D::Dof{}));
    if (!is_given(field["members"])) return;
    const std::vector<Field> members = field["members"].members();
    if (members.empty()) return;
    if (members.size() != model_.members.size()) field["members"].fail("give all members, or none");
    shape.members.resize(members.size());
    for (const Field& item : members) {
      const std::size_t member = members_.of_key(item);
      shape.members[member] = read_stations(item);
      const auto axis = axis_of(model_, model_.members[member]);
      for (auto& station : shape.members[member]) place_on(axis, station);
    }
  }

  std::size_t read_step_of(const Field& object) const {
    const Field step = object["step"];
    const std::size_t number = is_given(step) ? step.integer() : model_.steps.size();
    if (number > model_.steps.size()) step.fail("the model has no such step");
    return number - 1;
  }

  typename D::State read_state(const Field& field, std::vector<std::string_view> keys = {}) {
    keys.insert(keys.end(), {"step", "load_factor", "stability", "stability_index", "nodes",
                             "members", "reactions", "spring_forces", "link_forces", "residuals"});
    note_others(field, keys);
    typename D::State state;
    state.step = read_step_of(field);
    state.load_factor = read_value(field["load_factor"]);
    if (is_given(field["stability"])) field["stability"].read(state.stability);
    if (const Field index = field["stability_index"]; is_given(index)) {
      state.stability_index = index.integer(0);
    }
    read_shape(field, state);
    state.reactions = read_nodes(field["reactions"], D::forces);
    state.spring_forces = read_forces(field["spring_forces"], model_.springs.size());
    state.link_forces = read_forces(field["link_forces"], model_.links.size());
    for (const Field& item : optional_items(field["residuals"]))
      state.residuals.push_back(read_value(item));
    return state;
  }

  using Critical = typename decltype(Whole::critical_points)::value_type;
  Critical read_critical_point(const Field& field, std::size_t path_length) {
    Critical point{.kind = field["kind"].keyword<CriticalKind>(),
                   .state = read_state(field, {"kind", "multiplicity", "mode", "path_before"})};
    field["multiplicity"].read(point.multiplicity);
    read_path_before(field["path_before"], path_length, point.path_before);
    if (is_given(field["mode"])) {
      note_others(field["mode"], {"nodes", "members"});
      read_shape(field["mode"], point.mode);
    }
    return point;
  }

  Event read_event(const Field& field) {
    note_others(field, {"kind", "member", "spring", "s", "step", "load_factor"});
    Event event{.kind = field["kind"].keyword<EventKind>(),
                .step = read_step_of(field),
                .load_factor = read_value(field["load_factor"])};
    if (const Field spring = field["spring"]; is_given(spring)) {
      event.spring = spring.integer() - 1;
      if (*event.spring >= model_.springs.size()) spring.fail("the model has no such spring");
    }
    if (is_given(field["member"])) event.member = members_.of_value(field["member"]);
    if (is_given(field["s"])) field["s"].read(event.s);
    return event;
  }

  Fall read_fall(const Field& field, std::size_t path_length) {
    note_others(field, {"step", "load_factor", "path_before", "node", "distance"});
    Fall fall{.step = read_step_of(field),
              .load_factor = read_value(field["load_factor"]),
              .node = nodes_.of_value(field["node"]),
              .distance = read_value(field["distance"])};
    read_path_before(field["path_before"], path_length, fall.path_before);
    return fall;
  }

  void read_verification(const Field& field, Whole& result) {
    note_others(field, {"passed", "equilibrium", "sections", "discretisation", "unchecked"});
    Verification& verification = result.verification.emplace();
    verification.passed = field["passed"].boolean();
    for (const Field& item : optional_items(field["unchecked"]))
      verification.unchecked.push_back(item.text());
    for (std::size_t i = 0; i < findings.size(); ++i) {
      const Field finding = field[finding_keys[i]];
      if (!is_given(finding)) continue;
      note_others(finding, {"error", "place"});
      verification.*findings[i] = {read_value(finding["error"]),
                                   is_given(finding["place"]) ? finding["place"].text() : ""};
    }
    if (verification.passed || result.status == Status::stopped) return;
    result.status = Status::stopped;
    result.reason = "the result fails its own verification";
  }

  Work read_work(const Field& field) {
    note_others(field,
                {"dofs", "increments", "iterations", "factorizations", "cutbacks", "seconds"});
    const auto count = [&](std::string_view key) -> std::size_t {
      return is_given(field[key]) ? field[key].integer(0) : 0;
    };
    return {count("dofs"),       count("increments"),
            count("iterations"), count("factorizations"),
            count("cutbacks"),   is_given(field["seconds"]) ? field["seconds"].number() : 0};
  }

  const typename D::Model& model_;
  NameIndex nodes_;
  NameIndex members_;
  std::map<std::string, std::string> ignored_;
};

}  // namespace

AnyResult read_result(const Json& document, const AnyModel& model) {
  if (model.is_space()) return ResultReader<Space>(model.space()).read(Field(document));
  return ResultReader<Plane>(model.plane()).read(Field(document));
}

AnyResult parse_result(std::string bytes, const AnyModel& model) {
  return read_result(parse_json(std::move(bytes)), model);
}

}  // namespace equipath::harness
