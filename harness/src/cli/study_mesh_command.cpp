#include <algorithm>
#include <set>

#include "cli/fibre_options.hpp"
#include "cli/study_options.hpp"
#include "format/readers.hpp"
#include "pages/report.hpp"
#include "pages/study_pages.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::vector<Option> mesh_study_options() {
  return case_options() +
         std::vector<Option>{
             {"--element", "NAME,...", "The elements to study; default all that apply", true},
             {"--divisions", "N,...", "The meshes, as elements in each frame member", true},
             {"--order", "N", "The degree of the exact element"},
             {"--quantity", "EXPRESSION", "What to measure; default the whole final state"},
             {"--target", "ERROR", "Find the coarsest mesh with this error; default 1e-6"},
             {"--no-reference", "", "Estimate the errors by Richardson extrapolation"}} +
         entrant_options();
}

MeshOptions mesh_study_from(const Arguments& arguments, const Run& run) {
  MeshOptions options{.order = arguments.count("--order"),
                      .quantity = arguments.text("--quantity").value_or(""),
                      .use_reference = !arguments.has("--no-reference")};
  options.sweeps = !arguments.has("--no-sweeps");
  options.target = arguments.fraction("--target").value_or(options.target);
  for (const Arguments& item : items_of(arguments, "--element")) {
    const std::string element = variant_from(item).element.value_or("");
    if (std::ranges::count(options.elements, element) == 0) options.elements.push_back(element);
  }
  std::set<int> meshes;
  for (const Arguments& item : items_of(arguments, "--divisions")) {
    meshes.insert(item.count("--divisions").value_or(1));
  }
  options.divisions = {meshes.begin(), meshes.end()};
  try {
    if (arguments.has("--quantity")) check_study_quantity(options.quantity, run);
  } catch (const InputError& error) {
    throw InputError(std::string("--quantity: ") + error.what());
  }
  return options;
}

// Our elements, and then a series for each outside solver under the name that it declares.
MeshStudy study_of_all(const Run& run, const std::vector<std::unique_ptr<Producer>>& producers,
                       MeshOptions options) {
  MeshStudy all;
  std::vector<std::string> names;
  for (const auto& producer : producers) {
    MeshStudy study = study_mesh(run, *producer, options);
    for (MeshSeries& series : study.series) {
      if (producer->is_library()) {
        names.push_back(series.element);
      } else {
        series.element = distinct_title(*producer, names);
      }
    }
    options.elements.clear();
    options.shown = study.quantity;
    if (all.series.empty()) {
      all = std::move(study);
      continue;
    }
    all.series.push_back(std::move(study.series.front()));
    for (const ModellingGap& gap : study.gaps) {
      if (std::ranges::count(all.gaps, gap.effect, &ModellingGap::effect) == 0)
        all.gaps.push_back(gap);
    }
  }
  return all;
}

int run_study_mesh(const Arguments& arguments) {
  const Case source = case_from(only(arguments, case_options()));
  const std::optional<std::string> csv = output_file(arguments, "--csv", source.file);
  const std::optional<std::string> latex = output_file(arguments, "--latex", source.file);
  const bool pdf = wants_pdf(arguments);
  const auto producers = producers_from(solvers_to_study(arguments), arguments.has("--element"));
  const auto& producer = producers.front();
  const Run run{.parameters = source.parameters, .model = source.model};
  const MeshOptions options = mesh_study_from(arguments, run);
  const bool sweeps_fibres = producers.size() == 1 && options.sweeps;
  for (const Option& option : fibre_options()) {
    if (!sweeps_fibres && items_of(arguments, option.name).size() > 1)
      throw InputError(option.name + ": a list is swept, and only for one solver by itself");
  }
  MeshStudy study = study_of_all(run, producers, options);
  if (sweeps_fibres) add_fibre_study(study, run, options, arguments);

  const std::string json = as_json(study, source, *producer);
  print(arguments.has("--json") ? json : printable(source.title) + '\n' + as_text(study));
  if (csv) write_file(*csv, as_csv(study));
  if (latex) write_file(*latex, as_latex(study, source.title));
  if (const auto folder = arguments.text("--report")) {
    const std::string command = "equipath study mesh" + repeated(arguments, mesh_study_options());
    publish_report({mesh_page(study, source, *producer, command)}, *folder, pdf);
  }
  for (const MeshSeries& series : study.series) {
    const auto solved = [](const MeshPoint& point) { return point.failure.empty(); };
    if (std::ranges::any_of(series.meshes, solved)) return exit_success;
  }
  const std::string& failure = study.series.back().meshes.back().failure;
  complain("no mesh was solved: " + failure);
  const bool refused = failure.starts_with(name_of(Ending::refused)) ||
                       failure.starts_with(name_of(Ending::unsupported));
  return refused ? exit_bad_input : exit_stopped;
}

}  // namespace

Command study_mesh_command() {
  return {.name = "study mesh",
          .summary = "Measure accuracy against mesh, element by element",
          .options = mesh_study_options() + output_options(),
          .examples = {"equipath study mesh nlgb4 --report mesh-study",
                       "equipath study mesh lee-frame --quantity 'critical_load(1)' --target 1e-4",
                       "equipath study mesh model.json --element corotational --divisions 4,8,16"},
          .run = run_study_mesh};
}

}  // namespace equipath::harness
