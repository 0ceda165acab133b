#include "pages/result_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compare/error_norm.hpp"
#include "equipath/names.hpp"
#include "format/result_json.hpp"
#include "format/variant.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr std::size_t most_rows = 30;

// Round-off is shown as 0.
std::string cell(std::optional<double> value, double scale = 0) {
  if (!value) return "";
  return std::abs(*value) <= 1e-14 * scale ? "0" : fmt::format("{:.10g}", *value);
}

// Adds the rows of all items in their order, or of the largest if they are many.
template <class Size, class Add>
std::string table_of(Table table, std::size_t count, const Size& size_of, const Add& add) {
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    ranked.emplace_back(std::isnan(size_of(i)) ? -HUGE_VAL : -size_of(i), i);
  }
  const std::size_t shown = std::min(count, most_rows);
  if (count > shown) std::partial_sort(ranked.begin(), ranked.begin() + shown, ranked.end());
  for (std::size_t i = 0; i < shown; ++i) add(table, ranked[i].second);
  if (count == 0) return "";
  if (count == shown) return '\n' + table.text();
  return fmt::format("\n{}(the largest {} of {}; --json has all)\n", table.text(), shown, count);
}

std::vector<std::string> headings_with(std::vector<std::string> headings,
                                       std::span<const Component> components) {
  for (const Component& component : components)
    headings.push_back('>' + std::string(component.name));
  return headings;
}

// With the last `count` components of a row.
std::vector<std::string> cells_with(std::vector<std::string> cells, const Records& records,
                                    std::size_t row, std::size_t count, const ErrorNorm& norm) {
  for (const Component& component : records.components.last(count)) {
    cells.push_back(cell(records.at(row, component.name), norm.scale(component.kind)));
  }
  return cells;
}

std::string nodes_text(const AnyModel& model, const NodeRecords& nodes, const std::string& heading,
                       const ErrorNorm& norm) {
  const auto size_of = [&](std::size_t row) {
    double size = 0;
    for (std::size_t c = 0; c < model.components().coordinates.size(); ++c)
      size = std::hypot(size, nodes.cell(row, c).value_or(0));
    return size;
  };
  const auto add = [&](Table& table, std::size_t row) {
    table.add(
        cells_with({model.node_name(nodes.node(row))}, nodes, row, nodes.components.size(), norm));
  };
  return table_of(Table(headings_with({heading}, nodes.components)), nodes.size, size_of, add);
}

std::string members_text(const AnyModel& model, const StateView& state, const ErrorNorm& norm) {
  const std::span<const Component> forces = model.components().section_forces();
  const auto size_of = [&](std::size_t i) {
    return std::abs(state.stations(i).at(0, "N").value_or(0));
  };
  const auto add = [&](Table& table, std::size_t i) {
    const auto ends = model.visit([&](const auto& held) { return held.members[i].nodes; });
    const StationRecords stations = state.stations(i);
    for (const std::size_t end : {0, 1}) {
      table.add(cells_with({end == 0 ? model.member_name(i) : "", model.node_name(ends[end])},
                           stations, end * (stations.size - 1), forces.size(), norm));
    }
  };
  return table_of(Table(headings_with({"member", "at"}, forces)), state.members, size_of, add);
}

std::string extremes_text(const AnyModel& model, const StateView& state, const ErrorNorm& norm) {
  const std::span<const Component> forces = model.components().section_forces();
  std::vector<std::vector<Extremes::Range>> all;
  all.reserve(state.members);
  for (std::size_t i = 0; i < state.members; ++i) all.push_back(state.stations(i).extremes());
  const auto size_of = [&](std::size_t i) {
    double size = 0;
    for (std::size_t f = 0; f < forces.size(); ++f) {
      const auto& [least, greatest] = all[i][f];
      size = std::max(size, std::max(-least.value, greatest.value) / norm.scale(forces[f].kind));
    }
    return size;
  };
  const auto add = [&](Table& table, std::size_t i) {
    const MemberKind kind = model.visit([&](const auto& held) { return kind_of(held.members[i]); });
    const bool axial = kind == MemberKind::bar || kind == MemberKind::cable;
    for (std::size_t f = 0; f < (axial ? 1 : forces.size()); ++f) {
      const auto& [least, greatest] = all[i][f];
      const double unit = norm.scale(forces[f].kind);
      table.add({f == 0 ? model.member_name(i) : "", std::string(forces[f].name),
                 cell(least.value, unit), fmt::format("{:.4f}", least.s),
                 cell(greatest.value, unit), fmt::format("{:.4f}", greatest.s)});
    }
  };
  return table_of(Table({"extremes", "of", ">min", ">at s", ">max", ">at s"}), all.size(), size_of,
                  add);
}

// At both ends, and the largest in size among the stations.
std::string warping_text(const AnyModel& model, const StateView& state, const ErrorNorm& norm) {
  std::vector<std::size_t> warped;
  for (std::size_t i = 0; i < state.members; ++i) {
    if (state.stations(i).warping) warped.push_back(i);
  }
  const auto largest = [&](std::size_t i, std::size_t column) {
    const auto [least, greatest] = state.stations(warped[i]).warping_range(column);
    return -least.value > greatest.value ? least.value : greatest.value;
  };
  const auto size_of = [&](std::size_t i) { return std::abs(largest(i, 1)); };
  const auto add = [&](Table& table, std::size_t i) {
    const auto ends = model.visit([&](const auto& held) { return held.members[warped[i]].nodes; });
    const StationRecords stations = state.stations(warped[i]);
    for (const std::size_t row : {0, 1, 2}) {
      std::vector<std::string> cells{row == 0 ? model.member_name(warped[i]) : "",
                                     row < 2 ? model.node_name(ends[row]) : "(largest)"};
      for (std::size_t c = 1; c < warping_names.size(); ++c) {
        const double value =
            row < 2 ? stations.warping(row * (stations.size - 1))[c] : largest(i, c);
        cells.push_back(cell(value, c == 1 ? size_of(i) : norm.scale(Kind::moment)));
      }
      table.add(cells);
    }
  };
  return table_of(Table({"warping", "at", ">B", ">Tw", ">Tsv"}), warped.size(), size_of, add);
}

std::string attachments_text(const AnyModel& model, const StateView& state, bool springs,
                             const ErrorNorm& norm) {
  const std::span<const double> forces = springs ? state.spring_forces : state.link_forces;
  const auto size_of = [&](std::size_t i) { return std::abs(forces[i]); };
  const auto add = [&](Table& table, std::size_t i) {
    const AnyFreedom at = model.visit([&](const auto& held) {
      return AnyFreedom(springs ? held.springs[i].freedom : held.links[i].dependent);
    });
    table.add({std::to_string(i + 1), model.node_name(at.node), std::string(at.dof),
               cell(forces[i], norm.scale(at.turns() ? Kind::moment : Kind::force))});
  };
  return table_of(Table({springs ? "spring" : "link", "node", "dof", ">force"}), forces.size(),
                  size_of, add);
}

std::string events_text(const AnyModel& model, std::span<const Event> events) {
  Table table({"event", "of", "kind", ">at s", ">step", ">load factor"});
  for (std::size_t i = 0; i < std::min(events.size(), most_rows); ++i) {
    const Event& event = events[i];
    std::string subject = event.member ? model.member_name(*event.member) : "";
    if (event.spring) subject = fmt::format("spring {}", *event.spring + 1);
    table.add({std::to_string(i + 1), subject, std::string(name_of(event.kind)),
               event.s ? fmt::format("{:.4f}", *event.s) : "", std::to_string(event.step + 1),
               cell(event.load_factor)});
  }
  if (events.size() <= most_rows) return table.empty() ? "" : '\n' + table.text();
  return fmt::format("\n{}(the first {} of {}; --json has all)\n", table.text(), most_rows,
                     events.size());
}

std::string yielding_text(const AnyModel& model, const StateView& state) {
  std::vector<std::pair<std::size_t, std::array<double, 2>>> yielded;
  for (std::size_t i = 0; i < state.members; ++i) {
    if (const auto most = state.stations(i).most_yielding(); most[0] > 0)
      yielded.emplace_back(i, most);
  }
  const auto size_of = [&](std::size_t i) { return yielded[i].second[1]; };
  const auto add = [&](Table& table, std::size_t i) {
    const auto& [member, most] = yielded[i];
    const StationRecords stations = state.stations(member);
    std::vector<std::string> zones;
    for (std::size_t row = 0; row < stations.size; ++row) {
      if (!(stations.yielding(row)[0] > 0)) continue;
      const double from = stations.s(row);
      while (row + 1 < stations.size && stations.yielding(row + 1)[0] > 0) ++row;
      zones.push_back(fmt::format("{:.3f}", from) +
                      (stations.s(row) > from ? fmt::format(" to {:.3f}", stations.s(row)) : ""));
    }
    table.add({model.member_name(member), fmt::format("{:.1f}%", 100 * most[0]),
               fmt::format("{:.4g}", most[1]), joined(zones, ", ")});
  };
  return table_of(Table({"yielded", ">of its section", ">plastic strain", "at s"}), yielded.size(),
                  size_of, add);
}

std::string falls_text(const AnyModel& model, std::span<const Fall> falls) {
  std::string text;
  for (const Fall& fall : falls.first(std::min(falls.size(), most_rows))) {
    text += fmt::format("\nit FALLS at load factor {}{}: node {} moves by {:.6g}",
                        cell(fall.load_factor),
                        model.step_count() > 1 ? fmt::format(" of step {}", fall.step + 1) : "",
                        in_quotes(model.node_name(fall.node)), fall.distance);
  }
  if (falls.size() <= most_rows) return text;
  return text + fmt::format("\n(the first {} of {}; --json has all)", most_rows, falls.size());
}

// The place of a round-off error says nothing.
std::string finding_text(const Verification& verification, const Verification::Finding& finding) {
  if (verification.passed && std::isnan(error_of(verification, finding))) return "not known";
  const bool placed = !(finding.error < 1e-9) && !finding.place.empty();
  return fmt::format("{:.1e}", finding.error) +
         (placed ? " (" + printable(finding.place) + ")" : "");
}

std::string verification_text(const Verification& verification) {
  const auto figure = [&](const auto& finding) { return finding_text(verification, finding); };
  const char* passed = verification.unchecked.empty() ? "verified" : "verified in part";
  std::string text =
      fmt::format("{}: equilibrium error {}, section error {}\n",
                  verification.passed ? passed : "FAILED VERIFICATION, do not use this result",
                  figure(verification.equilibrium), figure(verification.sections));
  if (verification.discretisation.error > 0)
    text += "error of the chosen mesh or method " + figure(verification.discretisation) + '\n';
  for (const std::string& part : verification.unchecked)
    text += "not checked: " + printable(part) + '\n';
  return text;
}

std::string critical_points_text(const ResultView& result) {
  Table table({"critical point", "kind", ">step", ">load factor", ">multiplicity"});
  int number = 0;
  for (const ResultView::Critical& point : result.critical_points) {
    table.add({std::to_string(++number), std::string(name_of(point.kind)),
               std::to_string(point.state.step + 1), cell(point.state.load_factor),
               std::to_string(point.multiplicity)});
  }
  return table.empty() ? "" : '\n' + table.text();
}

// Leaves out what the producer has not counted.
std::string work_text(const ResultView& result) {
  const Work& work = result.work;
  std::string text = "\n";
  if (result.verification && result.verification->passed) {
    text += verification_text(*result.verification);
  }
  for (const auto& [count, noun] : {std::pair{work.dofs, "freedom"},
                                    {work.increments, "increment"},
                                    {work.iterations, "iteration"},
                                    {work.factorizations, "factorisation"},
                                    {work.cutbacks, "cutback"}}) {
    if (count > 0) text += counted(count, noun) + ", ";
  }
  text += fmt::format("{:.3g} s\n", work.seconds);
  if (result.error_estimate)
    text += fmt::format("estimated error {:.1e}\n", *result.error_estimate);
  return text;
}

}  // namespace

std::string result_text(const std::string& title, const AnyModel& model, const ResultView& result) {
  const StateView& state = result.final;
  const ErrorNorm norm(model, result);
  const bool failed = result.verification && !result.verification->passed;
  std::string text = failed ? verification_text(*result.verification) : "";
  text += fmt::format("{}\n{} at load factor {}", printable(title), name_of(result.status),
                      cell(state.load_factor));
  if (model.step_count() > 1) text += fmt::format(" of step {}", state.step + 1);
  if (state.stability != Stability::unknown) text += fmt::format(", {}", name_of(state.stability));
  if (state.stability_index > 0) text += fmt::format(" (index {})", *state.stability_index);
  if (result.peak_load_factor) {
    text += "\nthe load peaks at load factor " + cell(result.peak_load_factor);
  }
  return text + falls_text(model, result.falls) + '\n' +
         nodes_text(model, state.displacements, "node", norm) +
         nodes_text(model, state.reactions, "reaction", norm) +
         attachments_text(model, state, true, norm) + attachments_text(model, state, false, norm) +
         members_text(model, state, norm) + extremes_text(model, state, norm) +
         warping_text(model, state, norm) + yielding_text(model, state) +
         events_text(model, result.events) + critical_points_text(result) + work_text(result);
}

}  // namespace equipath::harness
