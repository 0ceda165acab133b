#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "equipath/names.hpp"
#include "equipath/reports/result_files.hpp"
#include "equipath/reports/sheet.hpp"

namespace equipath::reports {
namespace {

struct CsvColumn {
  std::string key;
  std::function<std::optional<double>(const StateView&)> value;
};

// The components that any state of the path has. A large model's path holds only a few nodes.
void add_columns(std::vector<CsvColumn>& columns, const Wireframe& frame, const ResultView& result,
                 NodeRecords StateView::*part) {
  std::set<std::pair<std::size_t, std::size_t>> found;
  const auto look = [&](const NodeRecords& records) {
    for (std::size_t row = 0; row < records.size; ++row) {
      for (std::size_t c = 0; c < records.components.size(); ++c) {
        if (records.cell(row, c)) found.emplace(records.node(row), c);
      }
    }
  };
  for (std::size_t i = 0; i + 1 < result.path.size(); ++i) look(result.path[i].*part);
  if (found.empty()) look(result.final.*part);
  for (const auto& entry : found) {
    const std::size_t node = entry.first;
    const std::string_view name = (result.final.*part).components[entry.second].name;
    columns.push_back({fmt::format("{}({})", name, frame.nodes[node].name),
                       [=](const StateView& state) { return (state.*part).at_node(node, name); }});
  }
}

void add_columns(std::vector<CsvColumn>& columns, const char* name, const ResultView& result,
                 std::span<const double> StateView::*forces) {
  for (std::size_t k = 0; k < (result.final.*forces).size(); ++k) {
    columns.push_back({fmt::format("{}({})", name, k + 1), [=](const StateView& state) {
                         return k < (state.*forces).size() ? std::optional((state.*forces)[k])
                                                           : std::nullopt;
                       }});
  }
}

}  // namespace

std::string path_csv(const Wireframe& frame, const ResultView& result) {
  std::vector<CsvColumn> columns;
  add_columns(columns, frame, result, &StateView::displacements);
  add_columns(columns, frame, result, &StateView::reactions);
  add_columns(columns, "spring_force", result, &StateView::spring_forces);
  add_columns(columns, "link_force", result, &StateView::link_forces);
  Sheet sheet{{{"step"}, {"load_factor"}, {"critical_point"}, {"stability"}, {"stability_index"}}};
  for (const CsvColumn& column : columns) sheet.columns.push_back({column.key});
  const auto add = [&](const StateView& state, std::string_view kind) {
    std::vector<Cell> row{state.step + 1, state.load_factor, kind, name_of(state.stability),
                          state.stability_index};
    for (const CsvColumn& column : columns) row.emplace_back(column.value(state));
    sheet.rows.push_back(std::move(row));
  };
  const std::size_t count = std::max<std::size_t>(result.path.size(), 1);
  for (std::size_t i = 0; i < count; ++i) {
    const StateView& state = result.path.empty() ? result.final : result.path[i];
    bool listed = false;  // a critical point may be a state of the path too
    for (const ResultView::Critical& point : result.critical_points) {
      if (std::min(point.path_before, count - 1) != i) continue;
      add(point.state, name_of(point.kind));
      listed = listed || point.state.load_factor == state.load_factor;
    }
    if (!listed) add(state, "");
  }
  return as_csv(sheet);
}

std::string forces_csv(const Wireframe& frame, const StateView& state) {
  Sheet sheet{{{"member"}, {"s"}, {"side"}}};
  std::vector<std::string_view> names;
  if (state.members > 0) names = names_in(state.components->stations);
  if (state.warps()) names.insert(names.end(), warping_names.begin(), warping_names.end());
  for (const std::string_view name : names) sheet.columns.push_back({std::string(name)});
  for (std::size_t m = 0; m < state.members; ++m) {
    const StationRecords stations = state.stations(m);
    for (std::size_t i = 0; i < stations.size; ++i) {
      const double s = stations.s(i);
      const bool before = i + 1 < stations.size && stations.s(i + 1) == s;
      const bool after = i > 0 && stations.s(i - 1) == s;
      sheet.rows.push_back({frame.members[m].name, s, before ? "before" : after ? "after" : ""});
      for (const std::string_view name : names)
        sheet.rows.back().emplace_back(stations.named(i, name));
    }
  }
  return as_csv(sheet);
}

}  // namespace equipath::reports
