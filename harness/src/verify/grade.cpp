#include "verify/grade.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "compare/error_norm.hpp"
#include "format/document.hpp"
#include "format/poses.hpp"
#include "format/quantity.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"
#include "verify/closed_form_checks.hpp"
#include "verify/diagnosis.hpp"
#include "verify/problems.hpp"

namespace equipath::harness {
namespace {

struct Examination {
  const Case& source;
  const Producer& solver;
  References& references;
  bool may_refine;  // the user has not chosen the mesh
};

bool is_right(Verdict verdict) { return verdict == Verdict::passed || verdict == Verdict::partial; }

void note_lack(RunOutcome& outcome, Verdict verdict, const std::string& feature,
               const std::string& why) {
  outcome.verdict = std::min(outcome.verdict, verdict);
  outcome.lacks.push_back(feature);
  outcome.reason += fmt::format("{}needs {}: {}", outcome.reason.empty() ? "" : "; ", feature, why);
}

class Grader {
 public:
  Grader(const Examination& exam, const Run& run)
      : exam_(exam),
        run_(run),
        answers_(exam.solver, run.model, exam.source.name + " " + run.name),
        answer_(answers_.at(0)),
        levels_(levels_for(answers_, exam.may_refine)),
        tolerance_(
            exam.solver.grading()->tolerance.value_or(tolerance_for(run.model, answer_.declared))),
        lowered_(changes({.geometry = answer_.declared.geometry}, run.model)) {}

  RunOutcome grade() {
    const Ending ending = answer_.ending;
    if (ending != Ending::unsupported)
      outcome_.theory = theory_in_words(run_.model, answer_.declared);
    if (ending <= Ending::refused && is_beyond_its_theory()) {
      outcome_.verdict = Verdict::unsupported;
      note_lack(outcome_, Verdict::unsupported, "nonlinear-geometry",
                "the declared theory has no stable answer to it");
      check_buckling();
    } else if (run_.expected_end && ending != Ending::unsupported && ending != Ending::timed_out) {
      expect_no_answer();
    } else if (ending == Ending::answered) {
      check_answer();
      if (outcome_.verdict == Verdict::passed) check_the_point();
    } else {
      conclude_as(verdict_of(ending), answer_.reason);
      if (ending == Ending::unsupported) outcome_.lacks = needs_named(run_.model, answer_.reason);
    }
    if (outcome_.verdict == Verdict::refused) outcome_.verdict = Verdict::stopped;
    if (is_failure(outcome_.verdict)) outcome_.reason += answer_.keep_logs();
    answer_.folder.reset();
    outcome_.answer = std::move(answer_);
    return std::move(outcome_);
  }

 private:
  void conclude_as(Verdict verdict, std::string reason) {
    outcome_.verdict = verdict;
    outcome_.reason = std::move(reason);
  }

  void conclude_from(std::vector<CheckRow> rows) {
    outcome_.rows = std::move(rows);
    std::string failure = first_failure(outcome_.rows);
    const Verdict verdict = failure.empty() ? Verdict::passed : Verdict::failed;
    conclude_as(verdict, std::move(failure));
  }

  // A lower theory may lose an answer that the model has, or find one that it has not.
  bool is_beyond_its_theory() const {
    if (!lowered_) return false;
    const auto own = exam_.references.of(run_.model, answer_.declared);
    if (run_.expected_end) return is_answered(*own);
    return !is_answered(*own) || !own->answer().result.view().critical_points.empty() ||
           (!own->free_motions().empty() &&
            exam_.references.of(run_.model)->free_motions().empty());
  }

  // Any way of giving no answer is right, but only from a solver that can give one.
  void expect_no_answer() {
    const bool answered = answer_.ending == Ending::answered;
    if (!answered) {
      const Answer control =
          exam_.solver.solve(control_problem(run_.model), {.label = "control", .graded = true});
      if (control.ending != Ending::answered) {
        return conclude_as(verdict_of(control.ending),
                           "it is right to give no answer, but it also gives none to the control "
                           "problem, one held member under a small pull: " +
                               control.reason);
      }
    }
    conclude_from(
        {{.quantity = "ending",
          .at = "end",
          .against = "expected",
          .value_text = std::string(name_of(answer_.ending)),
          .expected_text = "no answer",
          .passed = !answered,
          .failure = answered ? "the model has none (" + run_.expected_end->words + ")" : ""}});
  }

  void check_answer() {
    const Comparison found = compare_answers(answers_, answer_.declared, levels_, exam_.references);
    if (!is_answered(*found.reference)) return check_without(found.reference->answer());
    std::vector<CheckRow> rows = found.rows;
    for (CheckRow& row : rows) {
      if (lowered_) row.against = fmt::format("{} reference", name_of(answer_.declared.geometry));
    }
    conclude_from(std::move(rows));
    outcome_.theory = theory_in_words(run_.model, found.theory);
    outcome_.reference = {found.reference, &found.reference->answer()};
    if (outcome_.verdict != Verdict::failed) return;
    const std::string cause = likely_cause(answers_, found, levels_, exam_.references);
    if (!cause.empty()) outcome_.reason += "; likely cause: " + cause;
  }

  // Without a reference nothing measures the room for theories, so all within the tolerance passes.
  void check_without(const Answer& reference) {
    const auto measure = [&](int level) {
      Run run = run_;
      run.model = refined(run_.model, level);
      const Answer& answer = answers_.at(level);
      if (answer.ending != Ending::answered) return Measurement();
      return measurement_of(
          closed_form_checks(exam_.source, run, exam_.solver, answer, tolerance_));
    };
    Refinement plan = refinement_for(answers_, answer_.declared, levels_);
    plan.lasting = tolerance_;
    if (!changes(answer_.declared, run_.model)) conclude_from(converge(measure, plan).rows);
    if (outcome_.rows.empty()) {
      conclude_as(Verdict::skipped,
                  "no closed form applies, and the reference has no answer: " + reference.reason);
    }
  }

  // Returns whether the solver gave the factors that the case has closed forms for.
  bool check_buckling() {
    std::vector<Check> checks = run_.checks;
    std::erase_if(checks, std::not_fn(is_buckling_check));
    std::vector<double> factors;
    int modes = 0;
    const auto factor_of = [&](int mode) {
      modes = std::max(modes, mode);
      return std::cmp_less_equal(mode, factors.size()) ? factors[mode - 1] : NAN;
    };
    const auto evaluate = [&](const std::string& text) {
      const auto result = [&] { return answer_.result.view(); };
      return evaluate_quantity(text, run_, {answer_.result.final(), result, factor_of, {}});
    };
    for (const Check& check : checks) evaluate(check.quantity);
    const auto measure = [&](int level) {
      if (modes > 0) factors = exam_.solver.buckling_factors(refined(run_.model, level), modes);
      std::vector<CheckRow> rows;
      for (std::size_t i = 0; i < checks.size() && !factors.empty(); ++i) {
        const Published& figure = checks[i].published;
        const std::string& printed = figure.right.empty() ? figure.printed : figure.right;
        rows.push_back(number_row(checks[i], evaluate(checks[i].quantity),
                                  evaluate(printed.empty() ? checks[i].formula : printed)));
      }
      return measurement_of(std::move(rows));
    };
    // Theories of buckling differ with shear and in space, and a printed figure is rounded.
    Refinement plan = refinement_for(answers_, answer_.declared, levels_);
    const auto is_printed = [](const Check& check) { return !check.published.printed.empty(); };
    if (run_.model.is_space() || has_need(run_.model, "shear") ||
        std::ranges::any_of(checks, is_printed))
      plan.lasting = tolerance_;
    const std::vector<CheckRow> rows = converge(measure, plan).rows;
    if (rows.empty()) return false;
    outcome_.rows.insert(outcome_.rows.end(), rows.begin(), rows.end());
    const std::string failure = first_failure(outcome_.rows);
    if (!failure.empty()) conclude_as(Verdict::failed, failure);
    outcome_.verdict = std::max(outcome_.verdict, Verdict::partial);
    return true;
  }

  // A right answer shows nothing of a buckling load or a snap if a linear analysis gives it too.
  void check_the_point() {
    if (check_buckling()) return;
    const bool owes_factors = std::ranges::any_of(run_.checks, is_buckling_check);
    const auto points = exam_.references.of(run_.model)->answer().result.view().critical_points;
    if (!owes_factors && points.empty()) return;
    const auto linear = exam_.references.of(run_.model, {.geometry = Geometry::linear});
    const StateView end = answer_.result.final();
    const bool shows_stability =
        !lowered_ && !points.empty() && (answer_.lists_critical_points || end.stability_index);
    const bool is_trivial =
        !shows_stability && is_answered(*linear) &&
        final_difference(run_.model, answer_.result, linear->answer().result).error <= tolerance_;
    const Verdict verdict = is_trivial ? Verdict::unsupported : Verdict::partial;
    if (owes_factors) {
      note_lack(outcome_, verdict, "buckling", "it gives no buckling factors");
    } else if (lowered_) {
      note_lack(outcome_, verdict, "nonlinear-geometry", "the path has a critical point");
    } else if (is_trivial) {
      note_lack(outcome_, verdict, "critical-points", "the displacements alone do not show them");
    }
  }

  static CheckRow number_row(const Check& check, double value, double expected) {
    CheckRow row{.check = {.tolerance = check.tolerance}, .against = "closed form"};
    show(row,
         {check.quantity, value, expected, relative_error(value, expected, std::abs(expected))});
    return row;
  }

  static Measurement measurement_of(std::vector<CheckRow> rows) {
    Measurement found;
    for (CheckRow& row : rows) {
      std::vector<Difference> parts;
      if (row.value && row.expected && row.error)
        parts.push_back({row.quantity, *row.value, *row.expected, *row.error});
      found.push_back({std::to_string(found.size()), std::move(row), std::move(parts)});
    }
    return found;
  }

  const Examination& exam_;
  const Run& run_;
  Answers answers_;
  Answer& answer_;  // on the mesh of the problem
  Levels levels_;
  double tolerance_;
  bool lowered_;  // it declares a lower geometry than the model has
  RunOutcome outcome_;
};

// The problem becomes the one that was graded in the end.
RunOutcome grade_problem(const Examination& exam, Run& problem) {
  RunOutcome outcome = Grader(exam, problem).grade();
  const bool lacks_targets = std::ranges::count(outcome.lacks, "displacement-target") > 0;
  const bool may_lack_targets = lacks_targets || outcome.lacks.empty();
  if (outcome.answer.ending != Ending::unsupported || !may_lack_targets) return outcome;
  std::optional<LoadControlled> other = by_load_factor(problem, exam.references);
  if (!other) return outcome;
  problem = std::move(other->run);
  outcome = Grader(exam, problem).grade();
  if (!other->whole && (lacks_targets ? !is_failure(outcome.verdict) : is_right(outcome.verdict))) {
    note_lack(outcome, Verdict::partial, "displacement-target",
              "a rising load covers only the start of the path");
  }
  return outcome;
}

// A pose that is right adds its worst row to the problem. One that is wrong becomes a run.
void grade_poses(const Examination& exam, CaseOutcome& outcome, std::size_t position) {
  const Run problem = outcome.source.runs[position];
  // Round-off is an imperfection, which a path through a singular tangent must not be given.
  const bool oblique =
      exam.references.of(problem.model)->answer().result.view().critical_points.empty() &&
      is_answered(*exam.references.of(problem.model, {.geometry = Geometry::linear}));
  const std::vector<Pose> poses = poses_of(document_of(problem.model), oblique);
  auto graded = parallel_map(poses, [&](const Pose& pose) {
    Run run{.name = problem.name.empty() ? pose.name : problem.name + ", " + pose.name};
    std::optional<AnyModel> model = model_in(pose.document);
    if (!model) return std::pair(run, RunOutcome{.verdict = Verdict::skipped});
    run.model = std::move(*model);
    return std::pair(run, Grader(exam, run).grade());
  });
  for (std::size_t i = 0; i < poses.size(); ++i) {
    auto& [run, found] = graded[i];
    if (is_failure(found.verdict)) {
      outcome.source.runs.push_back(std::move(run));
      outcome.runs.push_back(std::move(found));
    } else if (!found.rows.empty()) {
      CheckRow worst = *std::ranges::max_element(found.rows, {}, &CheckRow::error);
      worst.at += ", " + poses[i].name;
      outcome.runs[position].rows.push_back(std::move(worst));
    }
  }
}

}  // namespace

CaseOutcome grade_case(const Case& source, const Producer& solver, const VerifyOptions& options) {
  References own(options.for_plots ? plotted_increments : 1);
  const Examination exam{source, solver, options.references != nullptr ? *options.references : own,
                         !options.variant.divisions};
  CaseOutcome outcome{.source = source};
  std::vector<Run>& problems = outcome.source.runs;
  problems = problems_of(source, options.variant, solver.grading()->divisions);
  outcome.runs.resize(problems.size());
  parallel_for(problems.size(),
               [&](std::size_t i) { outcome.runs[i] = grade_problem(exam, problems[i]); });
  const auto right = std::ranges::find_if(
      outcome.runs, [](const RunOutcome& run) { return is_right(run.verdict) && run.reference; });
  if (options.poses && right != outcome.runs.end())
    grade_poses(exam, outcome, right - outcome.runs.begin());
  conclude(outcome);
  return outcome;
}

}  // namespace equipath::harness
