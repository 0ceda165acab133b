// Each solver on each case: verdict, digits of agreement, cost, and the reason for any failure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "verify/verify.hpp"

namespace equipath::harness {

// One solver's outcomes. All of a scorecard have the same cases in the same order.
struct Entrant {
  std::string name{};
  std::vector<CaseOutcome> outcomes{};
  std::vector<std::string> folders{};  // of each case's page in a report
};

// -log10 of a relative error, from 0 to the 12 that the references are good for.
double digits_for(double error);

struct Score {
  std::optional<double> digits{};  // of the worst error, if anything was compared
  double seconds = 0;
  std::size_t iterations = 0;
  std::size_t unsupported = 0;  // runs
};
Score score_of(const CaseOutcome& outcome);

// The distinct theories of its runs. Empty for Equipath's own checks, and if all was declined.
std::string theory_judged(const CaseOutcome& outcome);

// Such as "12 cases were judged in a lower geometry than they ask for: linear."; or empty.
std::string lower_theory_note(const std::vector<CaseOutcome>& outcomes);

std::string score_text(const CaseOutcome& outcome);

std::string scorecard_text(const std::vector<Entrant>& entrants);
std::string scorecard_json(const std::vector<Entrant>& entrants);

}  // namespace equipath::harness
