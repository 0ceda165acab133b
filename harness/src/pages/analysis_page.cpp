#include <fmt/format.h>

#include <algorithm>

#include "equipath/names.hpp"
#include "equipath/reports/figures.hpp"
#include "equipath/reports/result_files.hpp"
#include "equipath/reports/result_sheets.hpp"
#include "equipath/reports/sheet.hpp"
#include "pages/case_page.hpp"
#include "pages/model_tables.hpp"
#include "pages/report.hpp"
#include "solvers/reference.hpp"
#include "study/measure.hpp"
#include "support/text.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

constexpr std::size_t most_modes = 4;
// Beyond these, a page is drawn from the analysis alone.
constexpr std::size_t most_rods_for_reference = 40;
constexpr std::size_t most_members_for_reference = 200;
constexpr std::size_t most_dofs_to_repeat = 5000;

std::optional<AnyResult> smoothed(const AnyModel& model, const ResultView& result,
                                  const Producer& producer) {
  const bool automatic = model.visit([](const auto& held) {
    return std::ranges::all_of(held.steps,
                               [](const auto& step) { return step.method == Method::automatic; });
  });
  if (!producer.is_library() || !automatic || result.status != Status::completed ||
      result.work.dofs > most_dofs_to_repeat) {
    return std::nullopt;
  }
  Answer again = producer.solve(model, {.min_increments = 2 * plotted_increments});
  const bool same = again.ending == Ending::answered &&
                    again.result.view().critical_points.size() == result.critical_points.size() &&
                    final_difference(model, again.result, result).error < 1e-6;
  return same ? std::optional(std::move(again.result)) : std::nullopt;
}

// Without a choice in the case, the other translations of the same node are drawn too if they
// matter.
std::vector<AnyFreedom> freedoms_to_draw(const Case& source, const AnyModel& model,
                                         const ResultView& result) {
  std::vector<AnyFreedom> freedoms =
      plotted_freedoms({.plot = source.plot, .model = model}, result);
  if (!source.plot.empty() || freedoms.size() != 1 || freedoms[0].turns()) return freedoms;
  const auto largest = [&](AnyFreedom freedom) {
    double size = 0;
    for (const StateView& state : result.path) {
      size = std::max(size,
                      std::abs(state.displacements.at_node(freedom.node, freedom.dof).value_or(0)));
    }
    return size;
  };
  for (const Component& component : model.components().displacements()) {
    const AnyFreedom other(freedoms[0].node, component.name);
    if (!other.turns() && other != freedoms[0] && largest(other) > 0.02 * largest(freedoms[0]))
      freedoms.push_back(other);
  }
  return freedoms;
}

Html notices(const Answer& answer) {
  std::vector<Html> items;
  if (answer.ending != Ending::answered) {
    items.push_back(badge(Tone::caution, std::string(name_of(answer.ending))) + " " +
                    answer.reason);
  }
  if (const auto peak = answer.result.view().peak_load_factor) {
    items.push_back(badge(Tone::caution, "peak") + " The load factor reached at most " +
                    rounded(*peak, 10) + ".");
  }
  for (const Fall& fall : answer.result.view().falls) {
    items.push_back(badge(Tone::caution, "fall") +
                    fmt::format(" At load factor {} of step {} there is no stable equilibrium "
                                "nearby, and the structure moves by {} until it finds one.",
                                rounded(fall.load_factor, 10), fall.step + 1,
                                rounded(fall.distance)));
  }
  for (const std::string& warning : answer.result.warnings()) {
    items.push_back(badge(Tone::caution, "warning") + " " + warning);
  }
  return bullets(items);
}

std::string state_summary(const StateView& state, const Work& work) {
  std::string words =
      fmt::format("Displacements and reactions at load factor {}", rounded(state.load_factor, 11));
  if (state.stability != Stability::unknown)
    words += fmt::format(" ({})", name_of(state.stability));
  if (work.iterations > 0) {
    words += fmt::format(". With {} it took {}, {} and {}", counted(work.dofs, "freedom"),
                         counted(work.increments, "increment"),
                         counted(work.iterations, "iteration"), counted(work.cutbacks, "cutback"));
  }
  return words + ".";
}

Html verification_section(const ResultView& result) {
  if (!result.verification) return {};
  return paragraph(verdict_badge(result.verification->passed ? Verdict::passed : Verdict::failed) +
                   " The result's own numbers, put into the equations of statics and the laws of "
                   "the sections, leave these relative errors.") +
         as_html(verification_sheet(*result.verification));
}

bool is_valid(const AnyModel& model) {
  try {
    validate(model);
    return true;
  } catch (const ModelError&) {
    return false;
  }
}

}  // namespace

Html problem_statement(const Case& source) {
  std::vector<std::string> parameters;
  for (const auto& [name, value] : source.parameters) {
    parameters.push_back(name + "\u00a0=\u00a0" + rounded(value, 6));
  }
  return (source.description.empty() ? Html() : paragraph(source.description)) +
         facts({{"Source", source.source},
                {"Parameters", joined(parameters, ", ")},
                {"Tags", joined(source.tags, ", ")}});
}

Html analysis_sections(Page& page, const Case& source, const AnyModel& model, const Answer& answer,
                       const Producer& producer) {
  const auto draw = [](const auto& held) { return sketch(held); };
  Html overview = is_valid(model) ? figure(page, "model", model.visit(draw)) : Html();
  const Html problem = is_valid(model) ? section("The model", model_tables(model)) : Html();
  if (answer.ending > Ending::stopped) return notices(answer) + gallery(overview) + problem;

  const Wireframe frame = wireframe_of(model);
  const ResultView given = answer.result;
  const std::optional<AnyResult> smooth = smoothed(model, given, producer);
  const ResultView result = smooth ? smooth->view() : given;
  Answer truth{.reason = "the model is large"};
  const std::size_t bars = count_of(model, is_bar);
  if (model.member_count() <=
      std::min(bars + most_rods_for_reference, most_members_for_reference)) {
    truth = make_reference(producer.theory(model))
                ->solve(model, {.min_increments = plotted_increments});
  }
  std::optional<ResultView> reference;
  if (truth.ending <= Ending::stopped) reference = truth.result.view();

  overview = viewer(page, frame, result) + overview;
  overview += figure(page, "shapes", deformed_shapes(frame, result));
  overview += figure(page, "plastic-zones", plastic_zones(frame, given.final));
  const std::vector<AnyFreedom> freedoms = freedoms_to_draw(source, model, result);
  std::vector<std::pair<std::size_t, std::string_view>> watched;
  for (const AnyFreedom freedom : freedoms) {
    watched.emplace_back(freedom.node, freedom.dof);
    Plot plot = path_plot(path_plane(model, freedom, result), result, producer.name(), reference);
    if (!reference) plot.caption += " No reference is drawn: " + truth.reason + ".";
    overview += figure(page, "path", std::move(plot));
    overview += figure(page, "loops", load_loops(path_plane(model, freedom, result), result));
  }
  Html modes;
  for (std::size_t i = 0; i < std::min(result.critical_points.size(), most_modes); ++i) {
    modes += figure(page, fmt::format("mode-{}", i + 1), mode_shape(frame, result, i));
  }
  Html forces;
  for (auto& [name, plot] : force_diagrams(frame, result.final))
    forces += figure(page, name, std::move(plot));
  const StateView& end = given.final;
  Html files = attachment(page, "path.csv", path_csv(frame, given)) + ", ";
  if (end.members > 0) files += attachment(page, "forces.csv", forces_csv(frame, end)) + ", ";
  files += attachment(page, "result.vtk", result_vtk(frame, given, source.title)) + ", ";
  files += attachment(page, "result.vtu", result_vtu(frame, given));
  const Html numbers = paragraph(state_summary(end, given.work)) +
                       as_html(nodes_sheet(frame, given, &StateView::displacements)) +
                       as_html(nodes_sheet(frame, given, &StateView::reactions)) +
                       as_html(attachments_sheet(frame, given));
  return notices(answer) + gallery(overview) + problem +
         section("Critical points",
                 as_html(critical_sheet(frame, given, reference, watched)) + gallery(modes)) +
         section("Events", as_html(events_sheet(frame, given))) +
         section("Final state", numbers + paragraph("For other programs: " + files + ".")) +
         section("Section forces", gallery(forces, 3) + as_html(extremes_sheet(frame, end))) +
         section("Check of the result", verification_section(given));
}

Page analysis_page(const Case& source, const Answer& answer, const Producer& producer,
                   const std::string& command) {
  Page page{.title = source.title};
  page.body = problem_statement(source) + reports::command(command);
  page.body += analysis_sections(page, source, source.model, answer, producer);
  return page;
}

}  // namespace equipath::harness
