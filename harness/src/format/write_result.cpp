#include <limits>

#include "equipath/names.hpp"
#include "format/result_json.hpp"

namespace equipath::harness {
namespace {

void write_nodes(JsonWriter& json, const AnyModel& model, const NodeRecords& nodes) {
  json.object();
  for (std::size_t row = 0; row < nodes.size; ++row) {
    json.key(model.node_name(nodes.node(row))).object(Layout::line);
    for (std::size_t c = 0; c < nodes.components.size(); ++c)
      json.field(nodes.components[c].name, nodes.cell(row, c));
    json.end();
  }
  json.end();
}

void write_stations(JsonWriter& json, const StationRecords& stations, Names coordinates) {
  const auto column = [&](std::string_view key, const auto& value_in) {
    json.key(key).list();
    for (std::size_t row = 0; row < stations.size; ++row) json.value(value_in(row));
    json.end();
  };
  json.object(Layout::line);
  column("s", stations.s);
  for (std::size_t c = 0; c < coordinates.size(); ++c) {
    column(coordinates[c], [&](std::size_t row) { return stations.position(row)[c]; });
  }
  for (std::size_t c = 0; c < stations.components.size(); ++c) {
    column(stations.components[c].name,
           [&](std::size_t row) { return stations.cell(row, c).value_or(0); });
  }
  const bool has_yielded = stations.most_yielding() != std::array{0.0, 0.0};
  for (std::size_t c = 0; has_yielded && c < yielding_names.size(); ++c)
    column(yielding_names[c], [&](std::size_t row) { return stations.yielding(row)[c]; });
  for (std::size_t c = 0; stations.warping && c < warping_names.size(); ++c)
    column(warping_names[c], [&](std::size_t row) { return stations.warping(row)[c]; });
  json.end();
}

void write_verification(JsonWriter& json, const Verification& verification) {
  json.key("verification").object().field("passed", verification.passed);
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const Verification::Finding& finding = verification.*findings[i];
    json.key(finding_keys[i]).object(Layout::line).field("error", error_of(verification, finding));
    json.field("place", finding.place).end();
  }
  if (!verification.unchecked.empty()) json.field("unchecked", verification.unchecked);
  json.end();
}

void write_extremes(JsonWriter& json, const AnyModel& model, const StateView& state) {
  json.key("extremes").object();
  for (std::size_t member = 0; member < state.members; ++member) {
    const std::vector<Extremes::Range> ranges = state.stations(member).extremes();
    json.key(model.member_name(member)).object(Layout::line);
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      const auto& [least, greatest] = ranges[i];
      json.key(model.components().section_forces()[i].name)
          .object()
          .field("min", least.value)
          .field("min_at", least.s);
      json.field("max", greatest.value).field("max_at", greatest.s).end();
    }
    json.end();
  }
  json.end();
}

void write_events(JsonWriter& json, const AnyModel& model, std::span<const Event> events) {
  json.key("events").list();
  for (const Event& event : events) {
    json.object(Layout::line).field("kind", name_of(event.kind));
    if (event.member) json.field("member", model.member_name(*event.member));
    if (event.spring) json.field("spring", *event.spring + 1);
    json.field("s", event.s).field("step", event.step + 1);
    json.field("load_factor", event.load_factor).end();
  }
  json.end();
}

void write_falls(JsonWriter& json, const AnyModel& model, std::span<const Fall> falls) {
  json.key("falls").list();
  for (const Fall& fall : falls) {
    json.object(Layout::line).field("step", fall.step + 1).field("load_factor", fall.load_factor);
    json.field("path_before", fall.path_before).field("node", model.node_name(fall.node));
    json.field("distance", fall.distance).end();
  }
  json.end();
}

}  // namespace

double error_of(const Verification& verification, const Verification::Finding& finding) {
  const bool unknown = finding.error == 0 && !verification.unchecked.empty() &&
                       &finding != &verification.discretisation;
  return unknown ? std::numeric_limits<double>::quiet_NaN() : finding.error;
}

void write_shape(JsonWriter& json, const AnyModel& model, const StateView& shape) {
  write_nodes(json.key("nodes"), model, shape.displacements);
  if (shape.members == 0) return;
  json.key("members").object();
  for (std::size_t member = 0; member < shape.members; ++member) {
    write_stations(json.key(model.member_name(member)), shape.stations(member),
                   model.components().coordinates);
  }
  json.end();
}

void write_state(JsonWriter& json, const AnyModel& model, const StateView& state) {
  json.field("step", state.step + 1).field("load_factor", state.load_factor);
  json.field("stability", name_of(state.stability)).field("stability_index", state.stability_index);
  write_shape(json, model, state);
  write_nodes(json.key("reactions"), model, state.reactions);
  if (!state.spring_forces.empty()) json.field("spring_forces", state.spring_forces);
  if (!state.link_forces.empty()) json.field("link_forces", state.link_forces);
  if (!state.residuals.empty()) json.field("residuals", state.residuals);
}

std::string result_json(const AnyModel& model, const ResultView& result) {
  JsonWriter json;
  json.object().field("format", model.format()).field("status", name_of(result.status));
  if (!result.reason.empty()) json.field("reason", result.reason);
  json.field("warnings", result.warnings).field("error_estimate", result.error_estimate);
  json.field("peak_load_factor", result.peak_load_factor);
  if (result.verification) write_verification(json, *result.verification);
  write_state(json.key("final").object(), model, result.final);
  json.end();
  if (result.final.members > 0) write_extremes(json, model, result.final);
  if (!result.events.empty()) write_events(json, model, result.events);
  if (!result.falls.empty()) write_falls(json, model, result.falls);

  json.key("critical_points").list();
  for (const ResultView::Critical& point : result.critical_points) {
    json.object().field("kind", name_of(point.kind)).field("multiplicity", point.multiplicity);
    write_state(json.field("path_before", point.path_before), model, point.state);
    if (point.mode.displacements.size > 0) {
      write_shape(json.key("mode").object(), model, point.mode);
      json.end();
    }
    json.end();
  }

  json.end().key("path").list();
  for (const StateView& state : result.path) {
    write_state(json.object(Layout::line), model, state);
    json.end();
  }

  const Work& work = result.work;
  json.end().key("work").object(Layout::line).field("dofs", work.dofs);
  json.field("increments", work.increments).field("iterations", work.iterations);
  json.field("factorizations", work.factorizations).field("cutbacks", work.cutbacks);
  return json.field("seconds", work.seconds).end().end().finish();
}

}  // namespace equipath::harness
