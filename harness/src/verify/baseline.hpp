// What an earlier run of `verify` gave, and whether a case has got worse. See docs/baselines.md.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "verify/verify.hpp"

namespace equipath::harness {

class Baseline {
 public:
  struct Record {
    Verdict verdict = Verdict::skipped;
    int right = 0;  // of its runs
    std::optional<double> digits{};
    int iterations = 0;  // 0 if the solver does not count them
    int factorizations = 0;
  };

  // Throws InputError("place: cause").
  static Baseline parse(std::string bytes);
  std::string text() const;  // a line for each case, sorted by name

  // `alone` says that the run has no other case.
  Standing standing_of(const CaseOutcome& outcome, bool alone) const;
  void record(const CaseOutcome& outcome, bool alone);

 private:
  std::string name_for(const Case& source, bool alone) const;
  std::map<std::string, Record> records_;
};

std::string_view name_of(Standing::Change change);
bool is_regression(const CaseOutcome& outcome);
bool is_known_failure(const CaseOutcome& outcome);

// A line of counts, and then a line for each case that has changed. Nothing without a baseline.
std::string standings_text(const std::vector<CaseOutcome>& outcomes);

}  // namespace equipath::harness
