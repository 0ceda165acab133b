#include "pages/case_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "equipath/reports/sheet.hpp"
#include "pages/report.hpp"
#include "support/command_words.hpp"
#include "support/text.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

constexpr std::size_t most_open_rows = 24;

struct Entry {
  std::string run;
  const CheckRow* row;
};

// Those that fail come first.
std::vector<Entry> entries_of(const CaseOutcome& outcome) {
  std::vector<Entry> entries;
  entries.reserve(outcome.rows.size());
  for (const CheckRow& row : outcome.rows) entries.push_back({"", &row});
  for (std::size_t i = 0; i < outcome.runs.size(); ++i) {
    for (const CheckRow& row : outcome.runs[i].rows)
      entries.push_back({outcome.source.runs[i].name, &row});
  }
  std::stable_partition(entries.begin(), entries.end(),
                        [](const Entry& entry) { return !entry.row->passed; });
  return entries;
}

// A value that is round-off on the scale of its check shows as 0.
std::string shown_value(const CheckRow& row, std::optional<double> value, const std::string& text) {
  constexpr double noise = 1e-12;
  const bool has_scale = row.passed && row.value && row.expected && row.error > 0;
  const bool is_noise =
      has_scale && std::abs(*value) * *row.error <= noise * std::abs(*row.value - *row.expected);
  return is_noise ? "0" : shortened(text, 40);
}

Html check_table(std::span<const Entry> entries, const std::vector<std::string>& notes) {
  const bool has_runs = std::ranges::any_of(entries, [](const Entry& e) { return !e.run.empty(); });
  std::vector<Column> columns{{"verdict"},
                              {"quantity", Column::prose},
                              {"computed", Column::number},
                              {"expected", Column::number},
                              {"error", Column::number},
                              {"tolerance", Column::number},
                              {"against"}};
  std::vector<std::vector<Html>> rows;
  for (const auto& [run, row] : entries) {
    Html what = subject_of(*row);
    if (has_runs && !run.empty()) what += void_tag("br", {}) + tag("small", run);
    if (!row->failure.empty()) what += void_tag("br", {}) + tag("strong", row->failure);
    Html against = row->against;
    for (std::size_t n = 0; n < notes.size(); ++n) {
      if (notes[n] != row->check.source && notes[n] != row->check.note) continue;
      against += " " + tag("sup", link(fmt::format("#note-{}", n + 1), std::to_string(n + 1)));
    }
    rows.push_back({verdict_badge(row->passed ? Verdict::passed : Verdict::failed), what,
                    shown_value(*row, row->value, row->value_text),
                    shown_value(*row, row->expected, row->expected_text), error_text(row->error),
                    error_text(row->tolerance), against});
  }
  return table(columns, rows);
}

std::vector<std::string> notes_of(const std::vector<Entry>& entries, const Case& source) {
  std::vector<std::string> notes;
  for (const Entry& entry : entries) {
    for (const std::string& text : {entry.row->check.source, entry.row->check.note}) {
      if (text.empty() || text == source.source || std::ranges::count(notes, text) > 0) continue;
      notes.push_back(text);
    }
  }
  return notes;
}

std::string checks_csv(const std::vector<Entry>& entries) {
  Sheet sheet{{{"run"},
               {"quantity"},
               {"at"},
               {"against"},
               {"computed"},
               {"expected"},
               {"error"},
               {"tolerance"},
               {"verdict"},
               {"failure"}}};
  for (const auto& [run, row] : entries) {
    sheet.rows.push_back({run, row->quantity, row->at, row->against,
                          row->value ? Cell(row->value) : row->value_text,
                          row->expected ? Cell(row->expected) : row->expected_text, row->error,
                          row->tolerance, row->passed ? "passed" : "failed", row->failure});
  }
  return as_csv(sheet);
}

Html errata(const std::vector<Entry>& entries) {
  Sheet sheet{{{"quantity", Shown::prose},
               {"printed", Shown::value},
               {"right", Shown::value},
               {"reason", Shown::prose},
               {"source", Shown::prose}}};
  std::set<std::tuple<std::string, std::string, std::string>> seen;
  for (const auto& [run, row] : entries) {
    const auto& [printed, right, reason] = row->check.published;
    if (right.empty() || !seen.emplace(row->quantity, printed, right).second) continue;
    sheet.rows.push_back(
        {row->quantity + " at " + row->at, printed, right, reason, row->check.source});
  }
  return as_html(sheet);
}

Html failed_runs(const CaseOutcome& outcome) {
  std::vector<Html> items;
  for (std::size_t i = 0; i < outcome.runs.size() && outcome.runs.size() > 1; ++i) {
    const RunOutcome& run = outcome.runs[i];
    if (run.verdict == Verdict::passed || (run.verdict == Verdict::failed && !run.rows.empty()))
      continue;
    items.push_back(verdict_badge(run.verdict) + " " + outcome.source.runs[i].name + ": " +
                    run.reason);
  }
  return bullets(items);
}

}  // namespace

std::size_t run_to_draw(const CaseOutcome& outcome) {
  const auto rank = [&](std::size_t i) {
    const Run& run = outcome.source.runs[i];
    const Answer& answer = outcome.runs[i].answer;
    const bool exact = run.model.visit([](const auto& model) {
      return std::ranges::any_of(model.members, [](const auto& member) {
        return member.element == "exact" && !member.divisions && !member.order;
      });
    });
    const Method method =
        run.model.visit([](const auto& model) { return model.steps.back().method; });
    if (is_failure(outcome.runs[i].verdict))
      return std::tuple(2, false, false, false, std::size_t{0});
    return std::tuple(answer.ending == Ending::answered ? 1 : 0,
                      run.parameters == outcome.source.parameters && !run.variant.until,
                      method == Method::automatic, exact, exact ? 0 : answer.result.work().dofs);
  };
  std::size_t best = 0;
  for (std::size_t i = 1; i < outcome.runs.size(); ++i) best = rank(i) > rank(best) ? i : best;
  return best;
}

std::string case_argument(const Case& source) {
  std::error_code not_there;
  const std::filesystem::path shipped = data_folder() / "cases" / (source.name + ".json");
  if (std::filesystem::equivalent(source.file, shipped, not_there)) return shell_word(source.name);
  const std::string file = source.file.string();
  return shell_word(file.starts_with('-') ? "./" + file : file);
}

Html check_sections(Page& page, const CaseOutcome& outcome) {
  const std::vector<Entry> entries = entries_of(outcome);
  if (entries.empty()) return section("Checks", failed_runs(outcome));
  const std::vector<std::string> notes = notes_of(entries, outcome.source);
  const auto failures = static_cast<std::size_t>(
      std::ranges::count_if(entries, [](const Entry& entry) { return !entry.row->passed; }));
  const std::size_t open =
      entries.size() <= most_open_rows ? entries.size() : std::max(failures, most_open_rows / 2);
  Html checks = failed_runs(outcome) + check_table(std::span(entries).first(open), notes);
  if (open < entries.size()) {
    checks +=
        tag("details", tag("summary", fmt::format("{} more that pass", entries.size() - open)) +
                           check_table(std::span(entries).subspan(open), notes));
  }
  Html list;
  for (std::size_t n = 0; n < notes.size(); ++n) {
    list += tag("li", notes[n], {{"id", fmt::format("note-{}", n + 1)}});
  }
  if (!list.empty()) checks += tag("ol", list, {{"class", "notes"}});
  checks +=
      paragraph("With all digits: " + attachment(page, "checks.csv", checks_csv(entries)) + ".");
  return section("Checks", checks) + section("Errata", errata(entries));
}

Page case_page(const CaseOutcome& outcome, const Producer& producer, const std::string& options,
               const std::string& folder) {
  const Case& source = outcome.source;
  Page page{.folder = folder, .title = source.title};
  const Html verdict =
      verdict_badge(outcome.verdict) + " " +
      (outcome.reason.empty() ? link("#checks", "All checks hold.") : outcome.reason);
  const std::string theory = theory_judged(outcome);
  page.body =
      paragraph(verdict) + (theory.empty() ? Html() : paragraph("Theory judged: " + theory + ".")) +
      problem_statement(source) + command("equipath verify " + case_argument(source) + options);
  Html log;
  if (!outcome.runs.empty()) {
    const std::size_t drawn = run_to_draw(outcome);
    const Answer& answer = outcome.runs[drawn].answer;
    if (outcome.runs.size() > 1) {
      page.body += paragraph(fmt::format("Of {} runs, this one is drawn: ", outcome.runs.size()) +
                             tag("strong", source.runs[drawn].name) + ".");
    }
    page.body += analysis_sections(page, source, source.runs[drawn].model, answer, producer);
    if (!answer.log.empty()) log = paragraph(attachment(page, "log.txt", answer.log));
  }
  Html comparisons = order_figure(page, source, producer);
  comparisons += sweep_figures(page, outcome);
  comparisons += runs_figure(page, outcome);
  page.body += section("Runs compared", gallery(comparisons));
  page.body += check_sections(page, outcome) + section("Log", log);
  return page;
}

}  // namespace equipath::harness
