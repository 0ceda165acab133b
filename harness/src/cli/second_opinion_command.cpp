// `second-opinion`: how far the answer of an OpenSees script is from that of the continuum.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "cli/opensees_script.hpp"
#include "compare/error_norm.hpp"
#include "equipath/reports/sheet.hpp"
#include "format/document.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// Each value at a node that both have. Its difference is relative to the largest of its kind.
std::vector<std::pair<Kind, Difference>> differences_at_nodes(const AnyModel& model,
                                                              const ResultView& truth,
                                                              const Json& nodes) {
  const ErrorNorm norm(model, truth, Weighting::componentwise);
  std::map<std::string, const Json*> by_name;
  for (const Json& node : nodes.items) by_name[node.key] = &node;
  std::set<std::size_t> linked;  // OpenSees leaves the forces of constraints out of its reactions
  model.visit([&](const auto& frame) {
    for (const auto& floor : frame.diaphragms)
      linked.insert(floor.nodes.begin(), floor.nodes.end());
    for (const auto& link : frame.links) {
      linked.insert(link.dependent.node);
      for (const auto& term : link.terms) linked.insert(term.freedom.node);
    }
  });
  std::vector<std::pair<Kind, Difference>> found;
  for (const auto& [part, records] : {std::pair{"displacements", &truth.final.displacements},
                                      std::pair{"reactions", &truth.final.reactions}}) {
    for (std::size_t row = 0; row < records->size; ++row) {
      if (records == &truth.final.reactions && linked.contains(records->node(row))) continue;
      const std::string& name = model.node_name(records->node(row));
      if (!by_name.contains(name)) throw InputError("in OpenSees the script has no node " + name);
      const std::vector<Json>& theirs = harness::value_of(*by_name[name], part).items;
      for (std::size_t c = 0; c < std::min(theirs.size(), records->components.size()); ++c) {
        const std::optional<double> expected = records->cell(row, c);
        if (!expected) continue;
        const auto& [component, kind] = records->components[c];
        const double value = theirs[c].type == Json::Type::number ? theirs[c].number : NAN;
        found.emplace_back(kind,
                           Difference{fmt::format("{}({})", component, name), value, *expected,
                                      relative_error(value, *expected, norm.scale(kind))});
      }
    }
  }
  return found;
}

// For each kind of quantity, the largest value and the one that differs most.
reports::Sheet opinion_sheet(const std::vector<std::pair<Kind, Difference>>& all) {
  using reports::Shown;
  constexpr std::array kinds{"translation", "rotation", "reaction force", "reaction moment"};
  reports::Sheet sheet{{{"kind"},
                        {"which"},
                        {"quantity"},
                        {"opensees", Shown::force},
                        {"continuum", Shown::force},
                        {"difference", Shown::error}}};
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    const Difference* largest = nullptr;
    const Difference* worst = nullptr;
    for (const auto& [kind, each] : all) {
      if (static_cast<std::size_t>(kind) != k) continue;
      if (!largest || std::abs(each.expected) > std::abs(largest->expected)) largest = &each;
      if (!worst || each.error > worst->error) worst = &each;
    }
    const auto add = [&](const char* which, const Difference& shown) {
      sheet.rows.push_back(
          {kinds[k], which, shown.quantity, shown.value, shown.expected, shown.error});
    };
    if (largest != worst) add("largest", *largest);
    if (worst != nullptr) add("differs most", *worst);
  }
  sheet.footnote = "A difference is relative to the largest value of its kind along the path.";
  return sheet;
}

int run_second_opinion(const Arguments& arguments) {
  const std::optional<double> accepted = arguments.fraction("--accept");
  const Case source = import_script(arguments).source;
  const Json theirs = run_in_opensees(arguments);
  const Answer ours = make_solver()->solve(source.model, {});
  for (const std::string& warning : ours.result.warnings()) warn(warning);
  const std::string& failure = harness::value_of(theirs, "failure").text;
  if (!failure.empty()) complain(failure);
  if (ours.ending != Ending::answered) complain("the continuum has no answer: " + ours.reason);
  if (ours.ending == Ending::refused) return exit_bad_input;
  if (ours.ending != Ending::answered || !failure.empty()) return exit_stopped;

  const ResultView truth = ours.result;
  for (const ResultView::Critical& point : truth.critical_points) {
    warn(fmt::format("the continuum passes a {} point at load factor {} of step {}",
                     name_of(point.kind), rounded(point.state.load_factor, 6),
                     point.state.step + 1));
  }
  const auto all = differences_at_nodes(source.model, truth, harness::value_of(theirs, "nodes"));
  std::optional<Difference> found;
  for (const auto& entry : all) keep_worse(found, entry.second);
  const Difference worst = found.value_or(Difference{});
  const reports::Sheet sheet = opinion_sheet(all);
  if (arguments.has("--json")) {
    JsonWriter json;
    json.object().field("title", source.title).field("difference", worst.error);
    write_rows(json.field("quantity", worst.quantity).key("values"), sheet);
    print(json.end().finish());
  } else {
    print(fmt::format("{}: OpenSees {} is within {}% of the continuum, and farthest in {}\n{}",
                      printable(source.title), printable(harness::value_of(theirs, "version").text),
                      rounded(100 * worst.error, 3), printable(worst.quantity),
                      as_text("At the end of the last analysis", sheet)));
  }
  return worst.error <= accepted.value_or(INFINITY) ? exit_success : exit_check_failed;
}

}  // namespace

Command second_opinion_command() {
  const std::vector<Option> own{
      {"--accept", "ERROR", "Exit with 1 if the relative difference is larger"}, json_option()};
  return {.name = "second-opinion",
          .summary = "Say how far an OpenSees script's mesh and settings are from the continuum",
          .options = script_options() + own,
          .examples = {"equipath second-opinion frame.tcl",
                       "equipath second-opinion pushover.py --accept 0.01"},
          .run = run_second_opinion};
}

}  // namespace equipath::harness
