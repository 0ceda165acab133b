#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <tuple>

#include "support/table.hpp"
#include "support/text.hpp"
#include "verify/baseline.hpp"
#include "verify/output.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

std::string verdict_text(Verdict verdict) {
  std::string text(name_of(verdict));
  if (is_failure(verdict)) {
    for (char& letter : text) letter = static_cast<char>(letter - 'a' + 'A');
  }
  return text;
}

std::string rows_text(const std::vector<CheckRow>& rows, bool every_check) {
  Table table({"quantity", "at", ">value", ">expected", "from", ">error", ">tolerance", "verdict"});
  std::string notes;
  for (const CheckRow& row : rows) {
    if (row.passed && !every_check) continue;
    table.add({row.quantity, row.at, row.value_text, row.expected_text, row.against,
               error_text(row.error), error_text(row.tolerance), row.passed ? "pass" : "FAIL"});
    for (const std::string& note : {row.failure, row.check.published.reason}) {
      if (!note.empty()) notes += "    " + printable(subject_of(row) + ": " + note) + '\n';
    }
  }
  return table.empty() ? "" : table.text("    ") + notes;
}

double share_of_tolerance(const CheckRow& row) {
  if (!row.passed) return 2;
  return row.tolerance > 0 && row.error ? *row.error / *row.tolerance : row.error ? 0 : -1;
}

// The columns have fixed widths, so that a line needs no other to be known.
std::string overview_cells(const std::array<std::string, 8>& cells, std::size_t width) {
  return fmt::format("{:{}}  {:>4}  {:>6}  {:>17}  {:>17}  {:>7}  {:>9}  {}\n", printable(cells[0]),
                     std::max<std::size_t>(width, 4), cells[1], cells[2], printable(cells[3]),
                     cells[4], cells[5], cells[6], cells[7]);
}

std::string summary(const std::vector<CaseOutcome>& outcomes) {
  std::map<Verdict, std::size_t> counts = tally_of(outcomes);
  std::size_t checks = 0;
  for (const CaseOutcome& outcome : outcomes) checks += all_rows(outcome).size();
  std::vector<std::string> parts{fmt::format("{} passed", counts[Verdict::passed])};
  for (const auto& [verdict, count] : counts) {
    if (verdict != Verdict::passed) parts.push_back(fmt::format("{} {}", count, name_of(verdict)));
  }
  const std::string note = lower_theory_note(outcomes);
  return (note.empty() ? "" : note + '\n') +
         fmt::format("{}, {}: {}\n", counted(outcomes.size(), "case"), counted(checks, "check"),
                     joined(parts, ", "));
}

std::string lacks_text(const std::vector<CaseOutcome>& outcomes) {
  Table table({"unsupported", ">cases that need it", ">cases that it alone would unlock"});
  for (const auto& [feature, cases, unlocks] : lacks_in(outcomes))
    table.add({feature, std::to_string(cases), std::to_string(unlocks)});
  return table.empty() ? "" : table.text() + '\n';
}

}  // namespace

std::vector<Lack> lacks_in(const std::vector<CaseOutcome>& outcomes) {
  std::map<std::string, Lack> by_feature;
  for (const CaseOutcome& outcome : outcomes) {
    std::set<std::string> features;
    for (const RunOutcome& run : outcome.runs) {
      features.insert(run.lacks.begin(), run.lacks.end());
      if (run.verdict == Verdict::unsupported && run.lacks.empty()) features.insert("(not named)");
    }
    for (const std::string& feature : features) {
      Lack& lack = by_feature.try_emplace(feature, Lack{feature}).first->second;
      ++lack.cases;
      lack.unlocks += features.size() == 1 ? 1 : 0;
    }
  }
  std::vector<Lack> lacks;
  lacks.reserve(by_feature.size());
  for (const auto& entry : by_feature) lacks.push_back(entry.second);
  std::ranges::stable_sort(lacks, [](const Lack& a, const Lack& b) {
    return std::tie(a.unlocks, a.cases) > std::tie(b.unlocks, b.cases);
  });
  return lacks;
}

std::string case_text(const CaseOutcome& outcome, bool every_check) {
  const Case& source = outcome.source;
  std::string text = printable(source.name) + ": " + verdict_text(outcome.verdict);
  text += source.title == source.name ? "\n" : " (" + printable(source.title) + ")\n";
  if (const std::string theory = theory_judged(outcome); !theory.empty())
    text += "  theory: " + theory + '\n';
  if (outcome.runs.empty() && outcome.rows.empty()) text += "  " + printable(outcome.reason) + '\n';
  for (std::size_t i = 0; i < outcome.runs.size(); ++i) {
    const RunOutcome& run = outcome.runs[i];
    if (!every_check && !is_failure(run.verdict)) continue;
    const std::string& name = source.runs[i].name;
    if (!name.empty()) text += "  " + printable(name) + ": " + verdict_text(run.verdict) + '\n';
    text += rows_text(run.rows, every_check);
    if (!run.reason.empty() && run.reason != first_failure(run.rows)) {
      text += "    " + printable(run.reason) + '\n';
    }
    for (const std::string& warning : run.answer.result.warnings()) {
      text += "    warning: " + printable(warning) + '\n';
    }
  }
  const std::string whole = rows_text(outcome.rows, every_check);
  return whole.empty() ? text : text + "  all runs\n" + whole;
}

std::string overview_heading(std::size_t width) {
  return overview_cells(
      {"case", "runs", "checks", "closest value", "expected", "error", "tolerance", "verdict"},
      width);
}

std::string overview_line(const CaseOutcome& outcome, std::size_t width) {
  const std::vector<const CheckRow*> rows = all_rows(outcome);
  const CheckRow none;
  const CheckRow* closest = &none;
  for (const CheckRow* row : rows) {
    if (!row->value) continue;
    if (closest == &none || share_of_tolerance(*row) > share_of_tolerance(*closest)) closest = row;
  }
  const std::string theory = theory_judged(outcome);
  return overview_cells(
      {outcome.source.name, std::to_string(outcome.runs.size()), std::to_string(rows.size()),
       closest->value_text, closest->expected ? fmt::format("{:.11g}", *closest->expected) : "",
       error_text(closest->error), error_text(closest->tolerance),
       verdict_text(outcome.verdict) +
           (is_regression(outcome)      ? ", WORSE"
            : is_known_failure(outcome) ? ", known"
                                        : "") +
           (theory.empty() ? "" : " (" + theory + ")")},
      width);
}

std::string closing_text(const std::vector<CaseOutcome>& outcomes, bool with_failures) {
  std::string text;
  for (const CaseOutcome& outcome : outcomes) {
    if (with_failures && is_failure(outcome.verdict) && outcome.verdict != Verdict::missing &&
        !is_known_failure(outcome)) {
      text += case_text(outcome, false) + '\n';
    }
  }
  return text + lacks_text(outcomes) + summary(outcomes) + standings_text(outcomes);
}

std::string outcomes_text(const std::vector<CaseOutcome>& outcomes, bool every_check) {
  std::size_t width = 0;
  for (const CaseOutcome& outcome : outcomes) width = std::max(width, outcome.source.name.size());
  std::string text = every_check ? "" : overview_heading(width);
  for (const CaseOutcome& outcome : outcomes)
    text += every_check ? case_text(outcome, true) + '\n' : overview_line(outcome, width);
  return text + (every_check ? "" : "\n") + closing_text(outcomes, !every_check);
}

}  // namespace equipath::harness
