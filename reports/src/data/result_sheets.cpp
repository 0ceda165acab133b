#include "equipath/reports/result_sheets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "data/stations.hpp"
#include "equipath/names.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

constexpr std::size_t most_rows = 30;

Sheet first_rows(Sheet sheet, std::size_t all, const char* which = "The first") {
  if (all <= most_rows) return sheet;
  sheet.rows.resize(most_rows);
  sheet.footnote = fmt::format("{} {} of {} are shown.", which, most_rows, all);
  return sheet;
}

Cell step_cell(const Wireframe& frame, std::size_t step) {
  return frame.steps > 1 ? Cell(step + 1) : Cell();
}

// Shows as 0 what is lost in the round-off of the largest value of its kind along the path. A
// rotation counts as that times the size of the model, and a moment as that over it.
class RoundOff {
 public:
  RoundOff(const Wireframe& frame, const ResultView& result) : size_(frame.size) {
    include(result.final);
    for (const StateView& state : result.path) include(state);
  }

  Cell operator()(std::optional<double> value, Kind kind) const {
    constexpr double noise = 1e-12;  // just beyond the digits that a page shows
    return value && std::abs(*value) * weight(kind) <= noise * largest_[is_force(kind)] ? 0 : value;
  }

 private:
  static std::size_t is_force(Kind kind) { return kind >= Kind::force ? 1 : 0; }
  double weight(Kind kind) const {
    return kind == Kind::rotation ? size_ : kind == Kind::moment ? 1 / size_ : 1;
  }
  void include(const StateView& state) {
    for (const NodeRecords* part : {&state.displacements, &state.reactions}) {
      for (std::size_t c = 0; c < part->components.size(); ++c) {
        const Kind kind = part->components[c].kind;
        double& largest = largest_[is_force(kind)];
        for (std::size_t row = 0; row < part->size; ++row)
          largest = std::max(largest, std::abs(part->cell(row, c).value_or(0)) * weight(kind));
      }
    }
    for (const auto forces : {state.spring_forces, state.link_forces}) {
      for (const double force : forces) largest_[1] = std::max(largest_[1], std::abs(force));
    }
  }

  double size_;
  std::array<double, 2> largest_{};  // motion, and force
};

}  // namespace

Sheet critical_sheet(const Wireframe& frame, const ResultView& result,
                     const std::optional<ResultView>& reference,
                     const std::vector<std::pair<std::size_t, std::string_view>>& watched) {
  Sheet sheet{{{"point", Shown::count},
               {"kind"},
               {"step", Shown::count},
               {"load_factor", Shown::value},
               {"reference", Shown::value},
               {"multiplicity", Shown::count}}};
  for (const auto& [node, name] : watched) {
    sheet.columns.push_back({fmt::format("{}({})", name, frame.nodes[node].name), Shown::value});
  }
  const RoundOff shown(frame, result);
  const auto& points = result.critical_points;
  const bool paired = reference && reference->critical_points.size() == points.size();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const StateView& state = points[i].state;
    sheet.rows.push_back({i + 1, name_of(points[i].kind), step_cell(frame, state.step),
                          state.load_factor,
                          paired ? Cell(reference->critical_points[i].state.load_factor) : Cell(),
                          points[i].multiplicity});
    for (const auto& [node, name] : watched) {
      sheet.rows.back().push_back(shown(state.displacements.at_node(node, name),
                                        name[0] == 'r' ? Kind::rotation : Kind::translation));
    }
  }
  return sheet;
}

Sheet events_sheet(const Wireframe& frame, const ResultView& result) {
  Sheet sheet{{{"event", Shown::count},
               {"step", Shown::count},
               {"load_factor", Shown::value},
               {"member"},
               {"spring", Shown::count},
               {"at_s", Shown::force},
               {"change"}}};
  for (const Event& event : result.events) {
    sheet.rows.push_back({sheet.rows.size() + 1, step_cell(frame, event.step), event.load_factor,
                          event.member ? Cell(frame.members.at(*event.member).name) : Cell(),
                          event.spring ? Cell(*event.spring + 1) : Cell(), event.s,
                          name_of(event.kind)});
  }
  return first_rows(std::move(sheet), result.events.size());
}

Sheet nodes_sheet(const Wireframe& frame, const ResultView& result, NodeRecords StateView::*part) {
  const NodeRecords& records = result.final.*part;
  const RoundOff shown(frame, result);
  Sheet sheet{{{"node"}}};
  for (const Component& component : records.components)
    sheet.columns.push_back({std::string(component.name), Shown::value});
  for (std::size_t i = 0; i < std::min(records.size, most_rows); ++i) {
    std::vector<Cell>& row = sheet.rows.emplace_back(1, frame.nodes[records.node(i)].name);
    for (std::size_t c = 0; c < records.components.size(); ++c)
      row.push_back(shown(records.cell(i, c), records.components[c].kind));
  }
  return first_rows(std::move(sheet), records.size);
}

Sheet attachments_sheet(const Wireframe& frame, const ResultView& result) {
  const StateView& state = result.final;
  const RoundOff shown(frame, result);
  Sheet sheet{{{"spring_or_link"}, {"node"}, {"freedom"}, {"force", Shown::value}}};
  const auto add = [&](const char* what, const std::vector<Wireframe::Attachment>& all,
                       std::span<const double> forces) {
    for (std::size_t k = 0; k < forces.size(); ++k) {
      sheet.rows.push_back(
          {fmt::format("{} {}", what, k + 1), frame.nodes[all.at(k).node].name, all[k].freedom,
           shown(forces[k], all[k].freedom[0] == 'r' ? Kind::moment : Kind::force)});
    }
  };
  add("spring", frame.springs, state.spring_forces);
  add("link", frame.links, state.link_forces);
  return first_rows(std::move(sheet), state.spring_forces.size() + state.link_forces.size());
}

// A row for each force that a member has beyond round-off. The rows of a long table are those
// nearest to the largest of their force.
Sheet extremes_sheet(const Wireframe& frame, const StateView& state) {
  double longest = 0;
  for (const auto& member : frame.members) longest = std::max(longest, member.axis.length);
  const SectionForces all(state, longest);
  std::vector<std::pair<double, std::vector<Cell>>> rows;
  for (std::size_t m = 0; m < all.ranges.size(); ++m) {
    for (std::size_t f = 0; f < all.names.size(); ++f) {
      const double noise = 1e-10 * all.scales[f];
      const auto shown = [&](double value) { return std::abs(value) <= noise ? 0 : value; };
      const auto [least, greatest] = all.ranges[m][f];
      const double size = std::max(-least.value, greatest.value);
      if (size <= noise) continue;
      const bool varies = greatest.value - least.value > noise;
      rows.push_back({size / all.largest[f],
                      {frame.members[m].name, all.names[f], shown(least.value),
                       varies ? Cell(least.s) : Cell(), shown(greatest.value),
                       varies ? Cell(greatest.s) : Cell()}});
    }
  }
  if (rows.size() > most_rows) {
    std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.first; });
  }
  Sheet sheet{{{"member"},
               {"force"},
               {"least", Shown::force},
               {"at_s", Shown::measure},
               {"greatest", Shown::force},
               {"at_s", Shown::measure}}};
  for (auto& row : rows) sheet.rows.push_back(std::move(row.second));
  return first_rows(std::move(sheet), rows.size(), "The largest");
}

Sheet verification_sheet(const Verification& verification) {
  Sheet sheet{{{"check", Shown::prose}, {"error", Shown::error}, {"largest_at", Shown::prose}}};
  const auto add = [&](const char* name, const Verification::Finding& finding) {
    const bool says_nothing = finding.error == 0 && !verification.unchecked.empty();
    sheet.rows.push_back({name, says_nothing ? Cell() : finding.error, finding.place});
  };
  add("equilibrium", verification.equilibrium);
  add("laws and capacities of the sections", verification.sections);
  if (verification.discretisation.error > 0) {
    add("discretisation of a mesh or method that the case chose; no failure",
        verification.discretisation);
  }
  if (!verification.unchecked.empty())
    sheet.footnote = "Not checked: " + support::joined(verification.unchecked, "; ") + ".";
  return sheet;
}

}  // namespace equipath::reports
