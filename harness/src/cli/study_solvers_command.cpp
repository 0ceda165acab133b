#include <fmt/format.h>

#include <algorithm>

#include "cli/study_options.hpp"
#include "equipath/solver.hpp"
#include "format/document.hpp"
#include "pages/report.hpp"
#include "pages/study_pages.hpp"
#include "study/thesis_table.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::vector<Option> solver_study_options() {
  std::vector<Option> cases = case_options();
  cases[0] = {"CASE", "", "One case; or several, or by default all that ship, for a profile", true};
  return cases + mesh_options() +
         std::vector<Option>{
             {"--method", "NAME,...", "The methods to compare; default all", true},
             {"--first-increment", "X", "Default a tenth of each step's largest load factor"},
             {"--tolerance", "X", "Of every method; default 1e-8"}} +
         entrant_options();
}

SolverOptions solver_study_from(const Arguments& arguments) {
  SolverOptions options{.first_increment = arguments.number("--first-increment")};
  if (options.first_increment == 0) throw InputError("--first-increment: must not be zero");
  options.sweeps = !arguments.has("--no-sweeps");
  options.tolerance = arguments.fraction("--tolerance").value_or(options.tolerance);
  for (const Arguments& item : items_of(arguments, "--method")) {
    const Method method = item.keyword<Method>("--method").value_or(Method::automatic);
    if (std::ranges::count(options.methods, method) == 0) options.methods.push_back(method);
  }
  return options;
}

// What a study of one case and a study of many both end with.
struct Findings {
  std::string text{};
  std::string json{};
  Sheet trials{};
  std::string latex{};
  std::function<reports::Page(const std::string& command)> page{};
};

Findings of_one_case(const Arguments& arguments, const Producer& producer) {
  const Case source = case_from(only(arguments, case_options() + mesh_options()));
  if (producer.is_library()) require_solvable(apply({.method = Method::automatic}, source.model));
  const SolverStudy study = study_solvers(source, producer, solver_study_from(arguments));
  if (study.trials.empty()) {
    if (study.truth.ending == Ending::refused) {
      throw InputError(source.file.string() + ": " + study.truth.reason);
    }
    complain("there is no end point to compare the methods at: " + study.truth.reason);
    return {};
  }
  const Sheet thesis = thesis_table(source, producer);
  return {printable(source.title) + '\n' + as_text(study) + as_text(thesis_table_caption, thesis),
          as_json(study, thesis, producer), all_trials_sheet({study}),
          as_latex(study, source.title + ", " + producer.title()) +
              as_latex(thesis_table_caption, thesis),
          [=, &producer](const std::string& command) {
            return solver_page(study, thesis, source, producer, command);
          }};
}

Findings of_many_cases(const std::vector<CaseFile>& files, const Arguments& arguments,
                       const Producer& producer) {
  if (arguments.has("--run") || arguments.has("--set")) {
    throw InputError("--run and --set need a single case");
  }
  std::vector<Case> cases;
  for (const CaseFile& file : files) {
    Case& source = cases.emplace_back(read_case(file));
    source.model = apply(variant_from(only(arguments, mesh_options())), source.model);
  }
  const SuiteStudy suite = study_suite(cases, producer, solver_study_from(arguments));
  if (suite.cases.empty()) {
    complain("none of the cases can be solved to its end");
    return {};
  }
  return {as_text(suite), as_json(suite, producer), all_trials_sheet(suite.cases),
          as_latex(suite, producer.title()), [=, &producer](const std::string& command) {
            return profile_page(suite, producer, command);
          }};
}

// One after another, with a column for the solver in the CSV.
Findings side_by_side(const std::vector<Findings>& each, const std::vector<std::string>& names) {
  Findings all{.trials = {each.front().trials.columns}};
  all.trials.columns.insert(all.trials.columns.begin(), {"solver"});
  Json documents = list_of({});
  for (std::size_t i = 0; i < each.size(); ++i) {
    all.text += fmt::format("{}== {}\n{}", i > 0 ? "\n" : "", printable(names[i]), each[i].text);
    all.latex += each[i].latex;
    set_key(documents.items.emplace_back(parse_json(each[i].json)), "solver", names[i]);
    for (std::vector<Cell> row : each[i].trials.rows) {
      row.insert(row.begin(), names[i]);
      all.trials.rows.push_back(std::move(row));
    }
  }
  all.json = text_of(object_of({{"format", 1.0 * format_version}, {"solvers", documents}}));
  return all;
}

int run_study_solvers(const Arguments& arguments) {
  const std::vector<CaseFile> files = find_cases(arguments.all("CASE"));
  std::optional<std::string> csv;
  std::optional<std::string> latex;
  for (const CaseFile& file : files) {
    csv = output_file(arguments, "--csv", file.path);
    latex = output_file(arguments, "--latex", file.path);
  }
  const bool pdf = wants_pdf(arguments);
  const auto producers = producers_from(arguments, false);
  std::vector<Findings> each;
  std::vector<std::string> names;
  for (const auto& producer : producers) {
    each.push_back(files.size() == 1 ? of_one_case(arguments, *producer)
                                     : of_many_cases(files, arguments, *producer));
    if (!each.back().page) return exit_stopped;
    distinct_title(*producer, names);
  }
  const Findings findings = each.size() == 1 ? each[0] : side_by_side(each, names);
  print(arguments.has("--json") ? findings.json : findings.text);
  if (csv) write_file(*csv, as_csv(findings.trials));
  if (latex) write_file(*latex, findings.latex);
  if (const auto folder = arguments.text("--report")) {
    const std::string options = repeated(arguments, solver_study_options());
    std::vector<reports::Page> pages;
    for (std::size_t i = 0; i < each.size(); ++i) {
      reports::Page& page = pages.emplace_back(each[i].page("equipath study solvers" + options));
      if (each.size() > 1) page.menu = names[i];
      if (i > 0) page.folder = fmt::format("solver-{}", i + 1);
    }
    publish_report(pages, *folder, pdf);
  }
  return exit_success;
}

}  // namespace

Command study_solvers_command() {
  return {.name = "study solvers",
          .summary = "Compare the methods on one case, or profile them over many",
          .options = solver_study_options() + output_options(),
          .examples = {"equipath study solvers lee-frame --report solver-study",
                       "equipath study solvers model.json --method newton,riks --csv steps.csv",
                       "equipath study solvers --json"},
          .run = run_study_solvers};
}

}  // namespace equipath::harness
