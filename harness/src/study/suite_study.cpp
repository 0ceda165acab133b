#include "study/suite_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "equipath/names.hpp"
#include "study/thesis_table.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {

SuiteStudy study_suite(const std::vector<Case>& cases, const Producer& producer,
                       SolverOptions options) {
  options.sweeps = false;
  Progress progress(cases.size());
  std::vector<SolverStudy> studies = parallel_map(cases, [&](const Case& source) {
    SolverStudy study = study_solvers(source, producer, options);
    progress.advance(source.name);
    return study;
  });
  SuiteStudy suite;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    if (suite.thesis.rows.empty()) suite.thesis = thesis_table(cases[i], producer);
    if (studies[i].trials.empty()) {
      suite.left_out.push_back(cases[i].name);
    } else {
      suite.cases.push_back(std::move(studies[i]));
    }
  }
  return suite;
}

std::vector<std::vector<std::optional<double>>> costs(const SuiteStudy& suite,
                                                      std::size_t Work::*counter) {
  std::vector<std::vector<std::optional<double>>> all;
  for (const SolverStudy& study : suite.cases) {
    auto& row = all.emplace_back(study.trials.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      const Trial& trial = study.trials[i];
      if (trial.outcome.arrival != Arrival::arrived) continue;
      row[i] = static_cast<double>(std::max<std::size_t>(1, trial.answer.result.work().*counter));
    }
  }
  return all;
}

Sheet profile_sheet(const SuiteStudy& suite) {
  Sheet sheet{{{"method"}}};
  constexpr auto arrivals = static_cast<std::size_t>(Arrival::failed) + 1;
  for (std::size_t a = 0; a < arrivals; ++a) {
    std::string key(name_of(static_cast<Arrival>(a)));
    std::ranges::replace(key, '-', '_');
    sheet.columns.push_back({key, Shown::count});
  }
  sheet.columns.push_back({"fewest_iterations", Shown::count});
  const auto iterations = costs(suite, &Work::iterations);
  for (std::size_t m = 0; !suite.cases.empty() && m < suite.cases[0].trials.size(); ++m) {
    std::vector<Cell>& row = sheet.rows.emplace_back(1, name_of(suite.cases[0].trials[m].method));
    for (std::size_t a = 0; a < arrivals; ++a) {
      row.emplace_back(std::ranges::count_if(suite.cases, [&](const SolverStudy& study) {
        return study.trials[m].outcome.arrival == static_cast<Arrival>(a);
      }));
    }
    row.emplace_back(std::ranges::count_if(iterations, [&](const auto& of_case) {
      const auto no_less = [&](const auto& other) { return !other || other >= of_case[m]; };
      return of_case[m] && std::ranges::all_of(of_case, no_less);
    }));
  }
  return sheet;
}

Sheet outcomes_sheet(const SuiteStudy& suite) {
  Sheet sheet{{{"case"}}};
  for (const SolverStudy& study : suite.cases) {
    sheet.rows.push_back({study.name});
    for (const Trial& trial : study.trials) {
      if (sheet.rows.size() == 1)
        sheet.columns.push_back({std::string(name_of(trial.method)), Shown::count});
      sheet.rows.back().push_back(iterations_or_failure(trial));
    }
  }
  return sheet;
}

std::string explanation(const SuiteStudy& suite) {
  std::string words = fmt::format(
      "Every method on {}, with the same first increment in each and the tolerance {}. Only a "
      "method "
      "that arrives at the right end along the right path has solved a case.",
      counted(suite.cases.size(), "case"), rounded(suite.cases.at(0).trials.at(0).tolerance));
  const auto unreferenced = static_cast<std::size_t>(std::ranges::count_if(
      suite.cases, [](const SolverStudy& study) { return !study.no_reference.empty(); }));
  if (unreferenced > 0) {
    words += fmt::format(" For {} with no reference, the end of Equipath's auto is taken as right.",
                         counted(unreferenced, "case"));
  }
  if (suite.left_out.empty()) return words;
  return words + " Left out, as they are refused or stop early: " + joined(suite.left_out, ", ") +
         ".";
}

std::string as_text(const SuiteStudy& suite) {
  return printable(explanation(suite)) + "\n" + as_text("Iterations", outcomes_sheet(suite)) +
         as_text("Cases by outcome", profile_sheet(suite)) +
         as_text(thesis_table_caption, suite.thesis);
}

std::string as_latex(const SuiteStudy& suite, const std::string& title) {
  return as_latex(title + ": cases by outcome", profile_sheet(suite)) +
         as_latex(title + ": iterations", outcomes_sheet(suite)) +
         as_latex(thesis_table_caption, suite.thesis);
}

std::string as_json(const SuiteStudy& suite, const Producer& producer) {
  JsonWriter json;
  json.object().field("format", format_version).field("solver", producer.title());
  write_rows(json.key("profile"), profile_sheet(suite));
  json.key("cases").list();
  for (const SolverStudy& study : suite.cases) {
    write_study(json.object(), study);
    json.end();
  }
  json.end().field("left_out", suite.left_out);
  if (!suite.thesis.rows.empty()) write_rows(json.key("table_3_1"), suite.thesis);
  return json.end().finish();
}

}  // namespace equipath::harness
