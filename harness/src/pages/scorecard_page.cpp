// The scorecard as a page of a report.
#include "pages/report.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

constexpr const char* how_scored =
    "Each solver is judged against the continuum problem in the theory that it declares. Digits "
    "are −log10 of its worst relative error. Times are those that it reports for the analysis, or "
    "else those of its whole run.";

Html totals(const std::vector<Entrant>& entrants) {
  std::vector<std::pair<std::string, Html>> terms;
  for (const Entrant& entrant : entrants) {
    std::vector<Html> badges;
    for (const auto& [verdict, count] : tally_of(entrant.outcomes)) {
      badges.push_back(verdict_badge(verdict, count));
    }
    terms.emplace_back(entrant.name,
                       joined(badges, " ") + " " + lower_theory_note(entrant.outcomes));
  }
  return facts(terms);
}

Html case_link(const Page& page, const Entrant& entrant, std::size_t i, const Html& text) {
  return link(address(page, entrant.folders[i]), text);
}

Html scores(const Page& page, const std::vector<Entrant>& entrants) {
  std::vector<Column> columns{{"case"}};
  for (const Entrant& entrant : entrants) columns.push_back({entrant.name, Column::prose});
  std::vector<std::vector<Html>> rows;
  for (std::size_t i = 0; i < entrants.front().outcomes.size(); ++i) {
    std::vector<Html>& row = rows.emplace_back(1, entrants.front().outcomes[i].source.name);
    for (const Entrant& entrant : entrants) {
      const CaseOutcome& outcome = entrant.outcomes[i];
      row.push_back(case_link(page, entrant, i, verdict_badge(outcome.verdict)) +
                    tag("div", score_text(outcome)));
    }
  }
  return table(columns, rows);
}

Html reasons(const Page& page, const std::vector<Entrant>& entrants, bool failures) {
  std::vector<std::vector<Html>> rows;
  for (const Entrant& entrant : entrants) {
    for (std::size_t i = 0; i < entrant.outcomes.size(); ++i) {
      const CaseOutcome& outcome = entrant.outcomes[i];
      if (outcome.verdict == Verdict::passed || is_failure(outcome.verdict) != failures) continue;
      rows.push_back({entrant.name, case_link(page, entrant, i, outcome.source.name),
                      verdict_badge(outcome.verdict), outcome.reason});
    }
  }
  if (rows.empty()) return {};
  return table({{"solver", Column::prose}, {"case"}, {"verdict"}, {"reason", Column::prose}}, rows);
}

}  // namespace

Page scorecard_page(const std::vector<Entrant>& entrants, const std::string& folder) {
  Page page{.folder = folder, .title = "Scorecard", .menu = "Scorecard"};
  const Html data = attachment(page, "scorecard.json", scorecard_json(entrants));
  page.body = paragraph(how_scored) + totals(entrants) +
              section("Failures", reasons(page, entrants, true)) +
              section("Each solver on each case", scores(page, entrants)) +
              section("Not graded", reasons(page, entrants, false)) + paragraph(data);
  return page;
}

}  // namespace equipath::harness
