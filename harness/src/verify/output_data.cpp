#include <fmt/format.h>

#include <algorithm>

#include "support/text.hpp"
#include "verify/baseline.hpp"
#include "verify/output.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

void unless_empty(JsonWriter& json, std::string_view key, const std::string& text) {
  if (!text.empty()) json.field(key, text);
}

void write_rows(JsonWriter& json, const std::vector<CheckRow>& rows) {
  json.key("checks").list();
  for (const CheckRow& row : rows) {
    json.object(Layout::line).field("quantity", row.quantity).field("at", row.at);
    json.field("against", row.against).field("status", row.passed ? "passed" : "failed");
    json.field("value", row.value).field("expected", row.expected);
    if (!row.value) unless_empty(json, "value", row.value_text);
    if (!row.expected) unless_empty(json, "expected", row.expected_text);
    json.field("error", row.error).field("tolerance", row.tolerance);
    unless_empty(json, "reason", row.failure);
    unless_empty(json, "printed", row.check.published.printed);
    unless_empty(json, "erratum", row.check.published.reason);
    unless_empty(json, "source", row.check.source);
    json.end();
  }
  json.end();
}

// Keeps line breaks.
std::string xml(std::string_view text) {
  std::vector<std::string> lines;
  for (const std::string_view line : lines_of(text)) {
    std::string& escaped = lines.emplace_back();
    for (const char c : printable(line)) {
      const bool special = c == '<' || c == '>' || c == '&' || c == '"';
      escaped += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
    }
  }
  return joined(lines, "\n");
}

std::string_view junit_element(const CaseOutcome& outcome) {
  const Verdict verdict = outcome.verdict;
  if (is_regression(outcome) && !is_failure(verdict)) return "failure";
  if (verdict < Verdict::passed || is_known_failure(outcome)) return "skipped";
  if (verdict == Verdict::passed) return "";
  return verdict <= Verdict::stopped ? "failure" : "error";
}

std::string junit_message(const CaseOutcome& outcome) {
  if (is_known_failure(outcome)) return "known failure: " + outcome.reason;
  if (!is_regression(outcome)) return outcome.reason;
  return "worse than the baseline: " + outcome.standing->words +
         (outcome.reason.empty() ? "" : "; " + outcome.reason);
}

}  // namespace

std::string outcomes_json(const std::vector<CaseOutcome>& outcomes, const std::string& solver,
                          const std::vector<std::string>& unfinished) {
  JsonWriter json;
  json.object().field("format", format_version).field("solver", solver);
  if (!unfinished.empty()) json.field("unfinished", unfinished);
  json.key("cases").list();
  for (const CaseOutcome& outcome : outcomes) {
    const Case& source = outcome.source;
    json.object().field("name", source.name).field("status", name_of(outcome.verdict));
    unless_empty(json, "reason", outcome.reason);
    unless_empty(json, "theory", theory_judged(outcome));
    if (outcome.standing) {
      json.key("baseline").object(Layout::line).field("change", name_of(outcome.standing->change));
      unless_empty(json, "reason", outcome.standing->words);
      json.end();
    }
    json.field("title", source.title)
        .field("file", source.file.string())
        .field("tags", source.tags);
    json.key("runs").list();
    for (std::size_t i = 0; i < outcome.runs.size(); ++i) {
      const RunOutcome& run = outcome.runs[i];
      json.object().field("name", source.runs[i].name).field("status", name_of(run.verdict));
      unless_empty(json, "reason", run.reason);
      unless_empty(json, "theory", run.theory);
      write_rows(json.field("warnings", run.answer.result.warnings()), run.rows);
      json.end();
    }
    write_rows(json.end(), outcome.rows);
    json.end();
  }
  json.end().key("unsupported").list();
  for (const auto& [feature, cases, unlocks] : lacks_in(outcomes)) {
    json.object(Layout::line).field("feature", feature).field("cases", cases);
    json.field("unlocks", unlocks).end();
  }
  return json.end().end().finish();
}

std::string outcomes_junit(const std::vector<CaseOutcome>& outcomes, const std::string& solver,
                           const std::vector<std::string>& unfinished) {
  const auto count = [&](std::string_view element) {
    return std::count_if(outcomes.begin(), outcomes.end(), [&](const CaseOutcome& outcome) {
      return junit_element(outcome) == element;
    });
  };
  std::string cases;
  double seconds = 0;
  for (const CaseOutcome& outcome : outcomes) {
    seconds += outcome.seconds;
    cases += fmt::format("    <testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">\n",
                         xml(solver), xml(outcome.source.name), outcome.seconds);
    if (const std::string_view element = junit_element(outcome); !element.empty()) {
      cases += fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{2}</{0}>\n", element,
                           name_of(outcome.verdict), xml(junit_message(outcome)));
    }
    cases +=
        "      <system-out>" + xml(case_text(outcome, true)) + "</system-out>\n    </testcase>\n";
  }
  if (!unfinished.empty())
    cases += "    <system-err>not finished: " + xml(joined(unfinished, ", ")) + "</system-err>\n";
  const std::string totals =
      fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")",
                  outcomes.size(), count("failure"), count("error"), count("skipped"), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n"
      "  <testsuite name=\"{1}\" {0}>\n{2}  </testsuite>\n</testsuites>\n",
      totals, xml(solver), cases);
}

}  // namespace equipath::harness
