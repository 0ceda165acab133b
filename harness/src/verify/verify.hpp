// Running cases and judging the answers.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/case.hpp"
#include "format/catalogue.hpp"
#include "solvers/producer.hpp"

namespace equipath::harness {

// For a check of many numbers (a state, a path) the row shows the worst, and `quantity` names it.
struct CheckRow {
  Check check{};  // with its source, note and erratum
  std::string quantity{};
  std::string at{};
  std::string against{};     // "reference", "closed form", "published", "erratum", "at most", ...
  std::string value_text{};  // as a table shows them; all there is for words and sequences
  std::string expected_text{};
  std::optional<double> value{};
  std::optional<double> expected{};
  std::optional<double> error{};  // relative to the check's scale, as is the tolerance
  std::optional<double> tolerance{};
  bool passed = false;
  std::string failure{};  // why, if the numbers do not say
};

// A case takes the last of its runs' verdicts, but is `partial` if only some runs are graded.
enum class Verdict : std::uint8_t {
  skipped,  // nothing in it applies to this producer
  unsupported,
  partial,  // what was graded is right, but some was declined or its point was not tested
  passed,
  missing,  // a folder of answers has none, or only a stale one
  failed,   // a wrong or missing value, or nothing was checked
  stopped,
  refused,
  timed_out,
  malformed,
  crashed,
  error,  // the case file is broken
};
std::string_view name_of(Verdict verdict);
Verdict verdict_of(Ending ending);
constexpr bool is_failure(Verdict verdict) { return verdict > Verdict::passed; }

struct RunOutcome {
  Verdict verdict = Verdict::failed;
  std::string reason{};  // in one line, unless it passed
  Answer answer{};
  std::shared_ptr<const Answer> reference{};  // to the same end, if one was computed
  std::vector<CheckRow> rows{};
  std::vector<std::string> lacks{};  // the features for want of which it was not graded in full
  std::string theory{};              // that an outside solver was judged in, such as "linear"
};

// How a case compares with its record in a baseline.
struct Standing {
  enum class Change : std::uint8_t { same, added, changed, better, worse };
  Change change = Change::same;
  std::string words{};  // such as "passed -> unsupported"
};

struct CaseOutcome {
  Case source{};  // as it was run; after an `error`, only its name and file
  Verdict verdict = Verdict::error;
  std::string reason{};
  std::vector<RunOutcome> runs{};  // one for each of source.runs
  std::vector<CheckRow> rows{};    // checks of the case as a whole, such as an order of convergence
  double seconds = 0;
  std::optional<Standing> standing{};  // if there is a baseline
};

class References;

struct VerifyOptions {
  Variant variant{};                // applied to every run, and then nothing is pinned
  std::vector<std::string> tags{};  // if any, only cases with one of them
  bool for_plots = false;           // also compute each run's reference where no check needs it
  bool poses = true;  // an outside solver also gets each case mirrored, turned and so on
  References* references = nullptr;  // to share between the gradings of several solvers
};

std::vector<const CheckRow*> all_rows(const CaseOutcome& outcome);
std::map<Verdict, std::size_t> tally_of(const std::vector<CaseOutcome>& outcomes);

// The quantity, and where it is taken if the row says that.
std::string subject_of(const CheckRow& row);

// The first row that fails, in one line; empty if none does.
std::string first_failure(const std::vector<CheckRow>& rows);

// Sets the verdict and the reason of a case from its runs and its rows.
void conclude(CaseOutcome& outcome);

CaseOutcome verify_case(const Case& source, const Producer& producer,
                        const VerifyOptions& options = {});

// The cases that have one of the tags, yet to be run. A broken file has the verdict `error`.
std::vector<CaseOutcome> open_cases(const std::vector<CaseFile>& files,
                                    const std::vector<std::string>& tags);

// Runs those on all cores. `finished` gets the position of each, on the thread that ran it.
void verify_each(std::vector<CaseOutcome>& outcomes,
                 const std::function<CaseOutcome(const Case&)>& verify,
                 const std::function<void(std::size_t)>& finished);

// On all cores, with progress on a terminal. A broken file is an outcome, and the others still run.
std::vector<CaseOutcome> verify_cases(const std::vector<CaseFile>& files, const Producer& producer,
                                      const VerifyOptions& options = {});

}  // namespace equipath::harness
