#include "verify/scorecard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "support/json.hpp"
#include "support/table.hpp"
#include "support/text.hpp"

namespace equipath::harness {

double digits_for(double error) { return std::clamp(-std::log10(error), 0.0, 12.0) + 0.0; }

Score score_of(const CaseOutcome& outcome) {
  Score score;
  std::optional<double> worst;
  for (const RunOutcome& run : outcome.runs) {
    score.seconds += run.answer.result.work().seconds;
    score.iterations += run.answer.result.work().iterations;
    score.unsupported += run.verdict == Verdict::unsupported ? 1 : 0;
    for (const CheckRow& row : run.rows) {
      worst = std::max(worst, row.error);
    }
  }
  if (worst) score.digits = digits_for(*worst);
  return score;
}

std::string theory_judged(const CaseOutcome& outcome) {
  std::vector<std::string> theories;
  for (const RunOutcome& run : outcome.runs) {
    if (!run.theory.empty() && std::ranges::count(theories, run.theory) == 0)
      theories.push_back(run.theory);
  }
  return joined(theories, "; ");
}

std::string lower_theory_note(const std::vector<CaseOutcome>& outcomes) {
  std::size_t count = 0;
  std::string_view geometry;
  for (const CaseOutcome& outcome : outcomes) {
    for (std::size_t i = 0; i < outcome.runs.size(); ++i) {
      const RunOutcome& run = outcome.runs[i];
      const Geometry declared = run.answer.declared.geometry;
      if (run.theory.empty() || !changes({.geometry = declared}, outcome.source.runs[i].model))
        continue;
      ++count;
      geometry = name_of(declared);
      break;
    }
  }
  if (count == 0) return {};
  return fmt::format("In {} the solver is judged in its {} theory, where the case asks for more.",
                     counted(count, "case"), geometry);
}

std::string score_text(const CaseOutcome& outcome) {
  const Score score = score_of(outcome);
  std::vector<std::string> parts;
  if (score.digits) parts.push_back(fmt::format("{:.1f} digits", *score.digits));
  if (score.seconds > 0 && outcome.verdict != Verdict::unsupported) {
    parts.push_back(score.seconds < 0.01 ? fmt::format("{:.2g} ms", 1e3 * score.seconds)
                                         : fmt::format("{:.0f} ms", 1e3 * score.seconds));
  }
  if (score.unsupported > 0 && outcome.verdict != Verdict::unsupported) {
    parts.push_back(fmt::format("{} of {} unsupported", score.unsupported, outcome.runs.size()));
  }
  const std::string theory = theory_judged(outcome);
  if (theory.empty()) return joined(parts, ", ");
  return joined(parts, ", ") + (parts.empty() ? "(" : " (") + theory + ")";
}

std::string scorecard_text(const std::vector<Entrant>& entrants) {
  std::vector<std::string> headings{"case"};
  for (const Entrant& entrant : entrants) headings.push_back(" " + printable(entrant.name));
  Table table(headings);
  for (std::size_t i = 0; i < entrants.front().outcomes.size(); ++i) {
    std::vector<std::string> cells{entrants.front().outcomes[i].source.name};
    for (const Entrant& entrant : entrants) {
      const CaseOutcome& outcome = entrant.outcomes[i];
      const std::string score = score_text(outcome);
      cells.push_back(
          fmt::format(" {}{}{}", name_of(outcome.verdict), score.empty() ? "" : ": ", score));
    }
    table.add(std::move(cells));
  }
  std::string text = table.text();
  for (const Entrant& entrant : entrants) {
    std::vector<std::string> counts;
    for (const auto& [verdict, count] : tally_of(entrant.outcomes)) {
      counts.push_back(fmt::format("{} {}", count, name_of(verdict)));
    }
    text += fmt::format("\n{}: {}\n", printable(entrant.name), joined(counts, ", "));
    if (const std::string note = lower_theory_note(entrant.outcomes); !note.empty())
      text += "  " + note + '\n';
    for (const CaseOutcome& outcome : entrant.outcomes) {
      if (!is_failure(outcome.verdict)) continue;
      text += fmt::format("  {}: {}\n", printable(outcome.source.name), printable(outcome.reason));
    }
  }
  return text;
}

std::string scorecard_json(const std::vector<Entrant>& entrants) {
  JsonWriter json;
  json.object().key("solvers").list();
  for (const Entrant& entrant : entrants) {
    json.object().field("name", entrant.name).key("cases").list();
    for (const CaseOutcome& outcome : entrant.outcomes) {
      const Score score = score_of(outcome);
      json.object(Layout::line).field("name", outcome.source.name);
      json.field("status", name_of(outcome.verdict)).field("digits", score.digits);
      json.field("seconds", score.seconds).field("iterations", score.iterations);
      if (const std::string theory = theory_judged(outcome); !theory.empty())
        json.field("theory", theory);
      if (!outcome.reason.empty()) json.field("reason", outcome.reason);
      json.end();
    }
    json.end().end();
  }
  return json.end().end().finish();
}

}  // namespace equipath::harness
