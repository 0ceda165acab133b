#include <fmt/format.h>

#include <algorithm>

#include "equipath/names.hpp"
#include "equipath/reports/convergence.hpp"
#include "equipath/reports/figures.hpp"
#include "pages/case_page.hpp"
#include "pages/study_pages.hpp"
#include "study/thesis_table.hpp"
#include "support/text.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

// A method looks the same in every plot.
Series series_of(Method method) {
  return {std::string(name_of(method)), {}, nth_style(static_cast<std::size_t>(method))};
}

Plot steps_on_path(const SolverStudy& study, const Trial& trial) {
  const ResultView result = trial.answer.result;
  if (result.path.empty()) return {};
  const PathPlane plane = path_plane(study.model, study.watched, study.truth.result);
  Plot plot = plane.axes();
  plot.caption = fmt::format(
      "{}: {}, after {} and {}.", name_of(trial.method), name_of(trial.outcome.arrival),
      counted(result.work.increments, "increment"), counted(result.work.iterations, "iteration"));
  // A method that locates its critical points passes through them, between two of its steps.
  const std::vector<Point> steps = plane.points(result);
  Series line{"", {}, {Colour::blue, Line::solid, 1}};
  Series located{"critical point", {}, {Colour::vermilion, Line::none, 1, Marker::open_diamond, 1}};
  for (std::size_t i = 0; i < result.path.size(); ++i) {
    for (const ResultView::Critical& point : result.critical_points) {
      if (i == 0 || point.path_before != i) continue;
      line.points.push_back(located.points.emplace_back(plane.point(point.state, result)));
    }
    if (i > 0 && result.path[i].step != result.path[i - 1].step) line.points.push_back(gap);
    line.points.push_back(plane.point(result.path[i], result));
  }
  plot.series = {
      {"true path", plane.points(study.truth.result), {Colour::pale, Line::solid, 4}},
      line,
      {std::string(name_of(trial.method)), steps, {Colour::blue, Line::none, 1, Marker::circle}},
      located};
  if (trial.outcome.arrival == Arrival::stopped) plot.notes = {{"stopped", steps.back()}};
  return plot;
}

// Of each method, the first increment whose rate is the median of all, or else that iterates.
Plot residual_histories(const SolverStudy& study) {
  Plot plot{.caption =
                "Residuals in a typical increment, with the observed rates in the key: 2 is "
                "quadratic and 1 is linear.",
            .x = {.label = "iteration", .whole = true},
            .y = {"relative residual", true}};
  for (const Trial& trial : study.trials) {
    const ResultView result = trial.answer.result;
    const std::optional<double> rate = observed_rate(result);
    for (const StateView& state : result.path) {
      if (state.residuals.size() < 2 || residual_rate(state.residuals) != rate) continue;
      Series& series = plot.series.emplace_back(series_of(trial.method));
      if (rate) series.label += fmt::format(" ({:.1f})", *rate);
      for (const double residual : state.residuals) {
        series.points.push_back({series.points.size() + 1.0, drawable_error(residual)});
      }
      break;
    }
  }
  return plot;
}

Html sweep(Page& page, const std::vector<Trial>& trials, double Trial::*swept,
           const std::string& name) {
  Plot plot{.caption = "Iterations against the " + name + ", where the method arrives.",
            .x = {name, true},
            .y = {"iterations", true}};
  for (std::size_t i = 0; i < trials.size(); ++i) {
    const Trial& trial = trials[i];
    if (i == 0 || trial.method != trials[i - 1].method)
      plot.series.push_back(series_of(trial.method));
    const Point point{trial.*swept, static_cast<double>(trial.answer.result.work().iterations)};
    plot.series.back().points.push_back(trial.outcome.arrival == Arrival::arrived ? point : gap);
  }
  return section("Iterations against the " + name, gallery(figure(page, name, std::move(plot))) +
                                                       as_html(sweep_sheet(trials, swept)));
}

Html thesis_section(Page& page, const Sheet& thesis) {
  if (thesis.rows.empty()) return {};
  return section("The thesis's table 3.1",
                 paragraph(Html(thesis_table_caption) + " " +
                           attachment(page, "table-3-1.csv", as_csv(thesis))) +
                     as_html(thesis));
}

Plot profile(const SuiteStudy& suite, std::size_t Work::*counter, const std::string& name) {
  Plot plot{.caption =
                "Performance profile: the share of the cases that a method solves with at most "
                "this many times the " +
                name + " of the best.",
            .x = {name + " over the fewest", true},
            .y = {"share of cases solved"}};
  const auto profiles = performance_profile(costs(suite, counter));
  for (std::size_t m = 0; m < profiles.size(); ++m) {
    // The staircase has a single marker, at its end.
    Series end = series_of(suite.cases[0].trials[m].method);
    Series stairs{"", profiles[m], end.style};
    stairs.style.marker = Marker::none;
    end.points = {profiles[m].back()};
    plot.series.insert(plot.series.end(), {stairs, end});
  }
  return plot;
}

}  // namespace

Page solver_page(const SolverStudy& study, const Sheet& thesis, const Case& source,
                 const Producer& producer, const std::string& command) {
  Page page{.title = "Methods compared: " + source.title};
  Html steps;
  for (const Trial& trial : study.trials) {
    steps +=
        figure(page, fmt::format("steps-{}", name_of(trial.method)), steps_on_path(study, trial));
  }
  page.body = paragraph(explanation(study)) + reports::command(command) +
              as_html(trials_sheet(study.trials)) + section("Steps on the path", gallery(steps, 3));
  page.body += section("Residuals", gallery(figure(page, "residuals", residual_histories(study))));
  page.body += sweep(page, study.increment_sweep, &Trial::first_increment, "first increment");
  page.body += sweep(page, study.tolerance_sweep, &Trial::tolerance, "tolerance");
  page.body += thesis_section(page, thesis);
  page.body += paragraph(
      "With all digits: " + attachment(page, "study.csv", as_csv(all_trials_sheet({study}))) +
      ", " + attachment(page, "study.json", as_json(study, thesis, producer)) + ". For LaTeX: " +
      attachment(page, "study.tex",
                 as_latex(study, source.title) + as_latex(thesis_table_caption, thesis)) +
      ".");
  return page;
}

Page profile_page(const SuiteStudy& suite, const Producer& producer, const std::string& command) {
  Page page{.title = "Newton against Riks: the methods compared"};
  Html figures =
      figure(page, "profile-iterations", profile(suite, &Work::iterations, "iterations"));
  figures += figure(page, "profile-factorizations",
                    profile(suite, &Work::factorizations, "factorisations"));
  page.body = paragraph(explanation(suite)) + reports::command(command) + gallery(figures) +
              section("Cases by outcome", as_html(profile_sheet(suite)));
  page.body += thesis_section(page, suite.thesis);
  page.body += section("Iterations on each case", as_html(outcomes_sheet(suite)));
  page.body +=
      paragraph("With all counts and reasons: " +
                attachment(page, "study.csv", as_csv(all_trials_sheet(suite.cases))) + ", " +
                attachment(page, "study.json", as_json(suite, producer)) + ". For LaTeX: " +
                attachment(page, "study.tex", as_latex(suite, producer.title())) + ".");
  return page;
}

}  // namespace equipath::harness
