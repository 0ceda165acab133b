#include <fmt/format.h>

#include <algorithm>

#include "equipath/names.hpp"
#include "study/solver_study.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// The sheet with the settings of each trial after its method.
Sheet with_settings(const std::vector<Trial>& trials) {
  Sheet sheet = trials_sheet(trials);
  sheet.columns.insert(sheet.columns.begin() + 1,
                       {{"first_increment", Shown::measure}, {"tolerance", Shown::measure}});
  for (std::size_t i = 0; i < trials.size(); ++i) {
    sheet.rows[i].insert(sheet.rows[i].begin() + 1,
                         {trials[i].first_increment, trials[i].tolerance});
  }
  return sheet;
}

}  // namespace

Cell iterations_or_failure(const Trial& trial) {
  const Arrival arrival = trial.outcome.arrival;
  const std::size_t iterations = trial.answer.result.work().iterations;
  return arrival == Arrival::arrived && iterations > 0 ? Cell(iterations) : name_of(arrival);
}

Sheet trials_sheet(const std::vector<Trial>& trials) {
  Sheet sheet{{{"method"},
               {"outcome"},
               {"increments", Shown::count},
               {"iterations", Shown::count},
               {"factorizations", Shown::count},
               {"cutbacks", Shown::count},
               {"seconds", Shown::measure},
               {"rate", Shown::order},
               {"error", Shown::error},
               {"reason", Shown::remark}}};
  for (const Trial& trial : trials) {
    const Work& work = trial.answer.result.work();
    sheet.rows.push_back(
        {name_of(trial.method), name_of(trial.outcome.arrival), if_counted(work.increments),
         if_counted(work.iterations), if_counted(work.factorizations),
         work.iterations > 0 ? Cell(work.cutbacks) : Cell(), if_counted(work.seconds),
         observed_rate(trial.answer.result), trial.outcome.error, trial.outcome.reason});
  }
  return sheet;
}

Sheet sweep_sheet(const std::vector<Trial>& trials, double Trial::*swept) {
  Sheet sheet{{{"method"}}};
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const Trial& trial = trials[i];
    if (i == 0 || trial.method != trials[i - 1].method)
      sheet.rows.push_back({name_of(trial.method)});
    if (sheet.rows.size() == 1) sheet.columns.push_back({rounded(trial.*swept, 3), Shown::count});
    sheet.rows.back().push_back(iterations_or_failure(trial));
  }
  std::erase_if(sheet.rows, [](const std::vector<Cell>& row) {
    return std::all_of(row.begin() + 1, row.end(),
                       [](const Cell& cell) { return cell.text == name_of(Arrival::refused); });
  });
  return sheet;
}

std::string explanation(const SolverStudy& study) {
  const Trial& first = study.trials.at(0);
  return fmt::format(
      "Every method starts with the increment {} and has the tolerance {}. The error is that of "
      "the "
      "final state against {}; the mesh explains {}.",
      rounded(first.first_increment), rounded(first.tolerance),
      study.no_reference.empty()
          ? "the reference"
          : "Equipath's own auto, as there is no reference (" + study.no_reference + ")",
      study.mesh_error > 0 ? rounded(study.mesh_error, 2) : "none of it");
}

std::string as_text(const SolverStudy& study) {
  return printable(explanation(study)) + "\n" + as_text("Methods", trials_sheet(study.trials)) +
         as_text("Iterations against the first increment",
                 sweep_sheet(study.increment_sweep, &Trial::first_increment)) +
         as_text("Iterations against the tolerance",
                 sweep_sheet(study.tolerance_sweep, &Trial::tolerance));
}

std::string as_latex(const SolverStudy& study, const std::string& title) {
  return as_latex(title + ". " + explanation(study), trials_sheet(study.trials)) +
         as_latex(title + ": iterations against the first increment",
                  sweep_sheet(study.increment_sweep, &Trial::first_increment)) +
         as_latex(title + ": iterations against the tolerance",
                  sweep_sheet(study.tolerance_sweep, &Trial::tolerance));
}

Sheet all_trials_sheet(const std::vector<SolverStudy>& studies) {
  Sheet all = with_settings({});
  all.columns.insert(all.columns.begin(), {{"case"}, {"sweep"}});
  for (const SolverStudy& study : studies) {
    const auto add = [&](const char* sweep, const std::vector<Trial>& trials) {
      for (std::vector<Cell>& row : with_settings(trials).rows) {
        row.insert(row.begin(), {study.name, sweep});
        all.rows.push_back(std::move(row));
      }
    };
    add("", study.trials);
    add("first_increment", study.increment_sweep);
    add("tolerance", study.tolerance_sweep);
  }
  return all;
}

void write_study(JsonWriter& json, const SolverStudy& study) {
  json.field("case", study.name);
  if (!study.no_reference.empty()) json.field("no_reference", study.no_reference);
  const Sheet sheet = with_settings(study.trials);
  json.key("methods").list();
  for (std::size_t i = 0; i < study.trials.size(); ++i) {
    write_row(json.object(Layout::line), sheet, i);
    if (!study.increment_sweep.empty()) {
      json.key("residuals").list();
      const ResultView result = study.trials[i].answer.result;
      for (const StateView& state : result.path) {
        if (!state.residuals.empty()) json.value(state.residuals);
      }
      json.end();
    }
    json.end();
  }
  json.end();
  if (study.increment_sweep.empty()) return;
  write_rows(json.key("first_increment_sweep"), with_settings(study.increment_sweep));
  write_rows(json.key("tolerance_sweep"), with_settings(study.tolerance_sweep));
}

std::string as_json(const SolverStudy& study, const Sheet& thesis, const Producer& producer) {
  JsonWriter json;
  json.object().field("format", format_version).field("solver", producer.title());
  write_study(json, study);
  if (!thesis.rows.empty()) write_rows(json.key("table_3_1"), thesis);
  return json.end().finish();
}

}  // namespace equipath::harness
