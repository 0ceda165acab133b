#include "verify/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <set>

#include "support/errors.hpp"
#include "support/parallel.hpp"
#include "support/result_view.hpp"
#include "support/text.hpp"
#include "verify/grade.hpp"
#include "verify/judge.hpp"
#include "verify/order_check.hpp"

namespace equipath::harness {
namespace {

bool contains_words(const std::string& text, const std::string& words) {
  return lower_case(text).find(lower_case(words)) != std::string::npos;
}

CheckRow ending_row(const ExpectedEnd& expected, const Answer& answer) {
  const Ending wanted =
      expected.kind == ExpectedEnd::Kind::refused ? Ending::refused : Ending::stopped;
  CheckRow row{.quantity = "ending",
               .at = "end",
               .against = "expected",
               .value_text = std::string(name_of(answer.ending)),
               .expected_text = fmt::format("{}: {}", name_of(wanted), in_quotes(expected.words))};
  row.passed = answer.ending == wanted && contains_words(answer.reason, expected.words);
  if (!row.passed && !answer.reason.empty()) row.failure = "its reason was: " + answer.reason;
  return row;
}

CheckRow warning_row(const std::string& words, const AnyResult& result) {
  const std::string all = joined(result.warnings(), "; ");
  CheckRow row{.quantity = "warnings",
               .at = "end",
               .against = "expected",
               .value_text = std::to_string(result.warnings().size()),
               .expected_text = in_quotes(words),
               .passed = contains_words(all, words)};
  if (!row.passed && !all.empty()) row.failure = "they were: " + all;
  return row;
}

// A NaN fails a run even where no check looks.
bool is_finite(const StateView& state) {
  for (const NodeRecords* part : {&state.displacements, &state.reactions}) {
    for (std::size_t row = 0; row < part->size; ++row) {
      for (std::size_t c = 0; c < part->components.size(); ++c) {
        if (!std::isfinite(part->cell(row, c).value_or(0))) return false;
      }
    }
  }
  return std::isfinite(state.load_factor);
}

// Sets the verdict of a run that ended in a way that can be judged.
void conclude(RunOutcome& outcome) {
  const ResultView result = outcome.answer.result;
  outcome.reason = first_failure(outcome.rows);
  if (outcome.rows.empty()) {
    outcome.reason = R"(nothing is checked; add "checks", such as )"
                     R"([{"quantity": "state", "reference": true, "tolerance": 1e-8}])";
  } else if (outcome.reason.empty() &&
             !(is_finite(result.final) &&
               std::all_of(result.path.begin(), result.path.end(), is_finite))) {
    outcome.reason = "the result holds numbers that are not finite";
  }
  outcome.verdict = outcome.reason.empty() ? Verdict::passed : Verdict::failed;
}

// The one run of a case that lists none, if only its orders are to be checked.
bool asks_nothing(const Run& run) {
  return run.name.empty() && run.checks.empty() && !run.expected_end && run.warns.empty();
}

// The first reference that a check compares with.
std::optional<Theory> reference_used(const Run& run) {
  for (const Check& check : run.checks) {
    if (check.against == Check::Against::reference) return check.theory;
  }
  return std::nullopt;
}

RunOutcome verify_run(const Run& run, Analyses& analyses, const VerifyOptions& options) {
  RunOutcome outcome{.answer = analyses.answer(run)};
  const Ending ending = outcome.answer.ending;
  if (ending > (run.expected_end ? Ending::refused : Ending::answered)) {
    outcome.verdict = verdict_of(ending);
    outcome.reason = outcome.answer.reason;
  } else {
    if (run.expected_end) outcome.rows.push_back(ending_row(*run.expected_end, outcome.answer));
    if (!run.warns.empty()) outcome.rows.push_back(warning_row(run.warns, outcome.answer.result));
    for (const Check& check : run.checks) {
      for (CheckRow& row : judge(check, run, analyses)) outcome.rows.push_back(std::move(row));
    }
    conclude(outcome);
  }

  const std::optional<Theory> used = outcome.rows.empty() ? std::nullopt : reference_used(run);
  if (ending <= Ending::stopped && (used || options.for_plots)) {
    const auto reference = analyses.reference(run, used.value_or(Theory{}));
    if (reference->answer().ending <= Ending::stopped)
      outcome.reference = {reference, &reference->answer()};
  }
  return outcome;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array names{"skipped", "unsupported", "partial", "passed",    "missing", "failed",
                             "stopped", "refused",     "timeout", "malformed", "crashed", "error"};
  return names[static_cast<std::size_t>(verdict)];
}

Verdict verdict_of(Ending ending) {
  constexpr std::array verdicts{Verdict::passed,      Verdict::stopped, Verdict::refused,
                                Verdict::unsupported, Verdict::crashed, Verdict::timed_out,
                                Verdict::malformed};
  return verdicts[static_cast<std::size_t>(ending)];
}

std::vector<const CheckRow*> all_rows(const CaseOutcome& outcome) {
  std::vector<const CheckRow*> rows;
  for (const RunOutcome& run : outcome.runs) {
    for (const CheckRow& row : run.rows) rows.push_back(&row);
  }
  for (const CheckRow& row : outcome.rows) rows.push_back(&row);
  return rows;
}

std::map<Verdict, std::size_t> tally_of(const std::vector<CaseOutcome>& outcomes) {
  std::map<Verdict, std::size_t> tally;
  for (const CaseOutcome& outcome : outcomes) ++tally[outcome.verdict];
  return tally;
}

std::string subject_of(const CheckRow& row) {
  return row.quantity + (row.at.empty() ? "" : " at " + row.at);
}

std::string first_failure(const std::vector<CheckRow>& rows) {
  const auto fails = [](const CheckRow& row) { return !row.passed; };
  const auto row = std::find_if(rows.begin(), rows.end(), fails);
  if (row == rows.end()) return "";
  std::string text = subject_of(*row);
  if (!row->value_text.empty() && !row->expected_text.empty()) {
    text +=
        fmt::format(" is {} against {} ({})", row->value_text, row->expected_text, row->against);
  }
  if (!row->failure.empty()) text += ": " + row->failure;
  const auto others = std::count_if(row + 1, rows.end(), fails);
  return others == 0 ? text : fmt::format("{}; {} more fail", text, others);
}

void conclude(CaseOutcome& outcome) {
  outcome.verdict = Verdict::skipped;
  outcome.reason = "nothing in it applies to this solver";
  const auto take = [&](std::size_t i, Verdict verdict) {
    const std::string& name = outcome.source.runs[i].name;
    const std::string& reason = outcome.runs[i].reason;
    outcome.verdict = verdict;
    outcome.reason = name.empty() || reason.empty() ? reason : name + ": " + reason;
  };
  for (std::size_t i = 0; i < outcome.runs.size(); ++i) {
    if (outcome.runs[i].verdict > outcome.verdict) take(i, outcome.runs[i].verdict);
  }
  for (std::size_t i = 0; i < outcome.runs.size() && outcome.verdict == Verdict::passed; ++i) {
    const Verdict verdict = outcome.runs[i].verdict;
    if (verdict == Verdict::unsupported || verdict == Verdict::partial) take(i, Verdict::partial);
  }
  const std::string failure = first_failure(outcome.rows);
  if (is_failure(outcome.verdict) || outcome.rows.empty()) return;
  outcome.verdict = failure.empty() ? Verdict::passed : Verdict::failed;
  outcome.reason = failure;
}

CaseOutcome verify_case(const Case& source, const Producer& producer,
                        const VerifyOptions& options) {
  if (producer.grading()) return grade_case(source, producer, options);
  Case varied = is_empty(options.variant) ? source : without_pins(source);
  for (Run& run : varied.runs) run.model = apply(options.variant, std::move(run.model));
  if (!varied.orders.empty()) std::erase_if(varied.runs, asks_nothing);

  CaseOutcome outcome{.source = std::move(varied)};
  outcome.rows = order_rows(outcome.source, producer);
  Analyses analyses(outcome.source, producer, options.for_plots ? plotted_increments : 1);
  outcome.runs = parallel_map(outcome.source.runs,
                              [&](const Run& run) { return verify_run(run, analyses, options); });
  conclude(outcome);
  return outcome;
}

std::vector<CaseOutcome> open_cases(const std::vector<CaseFile>& files,
                                    const std::vector<std::string>& tags) {
  std::vector<CaseOutcome> outcomes;
  std::set<std::string> known;
  for (const CaseFile& file : files) {
    try {
      Case source = read_case(file);
      known.insert(source.tags.begin(), source.tags.end());
      if (!has_any_tag(source, tags)) continue;
      outcomes.push_back({.source = std::move(source), .verdict = Verdict::skipped});
    } catch (const InputError& error) {
      outcomes.push_back({.source = {.file = file.path, .name = file.name, .title = file.name},
                          .reason = error.what()});
    }
  }
  check_tags(tags, known);
  return outcomes;
}

void verify_each(std::vector<CaseOutcome>& outcomes,
                 const std::function<CaseOutcome(const Case&)>& verify,
                 const std::function<void(std::size_t)>& finished) {
  parallel_for(outcomes.size(), [&](std::size_t i) {
    CaseOutcome& outcome = outcomes[i];
    const auto start = std::chrono::steady_clock::now();
    if (outcome.verdict != Verdict::error) outcome = verify(outcome.source);
    outcome.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    finished(i);
  });
}

std::vector<CaseOutcome> verify_cases(const std::vector<CaseFile>& files, const Producer& producer,
                                      const VerifyOptions& options) {
  std::vector<CaseOutcome> outcomes = open_cases(files, options.tags);
  Progress progress(outcomes.size());
  verify_each(
      outcomes, [&](const Case& source) { return verify_case(source, producer, options); },
      [&](std::size_t i) { progress.advance(outcomes[i].source.name); });
  return outcomes;
}

}  // namespace equipath::harness
