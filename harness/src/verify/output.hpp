// The outcomes of `verify`, for people and for programs.
#pragma once

#include <string>
#include <vector>

#include "verify/verify.hpp"

namespace equipath::harness {

// With `every_check`, a table for each run. Otherwise a line for each case with the check that is
// nearest to failing, and then whatever failed.
std::string outcomes_text(const std::vector<CaseOutcome>& outcomes, bool every_check);

// Its parts, for printing each case as it ends. `width` is that of the longest name.
std::string overview_heading(std::size_t width);
std::string overview_line(const CaseOutcome& outcome, std::size_t width);
std::string closing_text(const std::vector<CaseOutcome>& outcomes, bool with_failures);

// `unfinished` names the cases that a run has not got to, if it is interrupted or still going.
std::string outcomes_json(const std::vector<CaseOutcome>& outcomes, const std::string& solver,
                          const std::vector<std::string>& unfinished = {});
std::string outcomes_junit(const std::vector<CaseOutcome>& outcomes, const std::string& solver,
                           const std::vector<std::string>& unfinished = {});

// A feature that an outside solver lacks.
struct Lack {
  std::string feature{};
  std::size_t cases = 0;    // that are not graded in full for want of it
  std::size_t unlocks = 0;  // those of them that lack nothing else
};
std::vector<Lack> lacks_in(const std::vector<CaseOutcome>& outcomes);  // the most wanted first

// The tables of one case.
std::string case_text(const CaseOutcome& outcome, bool every_check);

}  // namespace equipath::harness
