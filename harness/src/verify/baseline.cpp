#include "verify/baseline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/field.hpp"
#include "support/text.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

using Change = Standing::Change;

// An assembled stiffness of n beams loses n⁴ times the machine's precision, or 2e-9 for n = 64.
// Digits beyond these therefore come and go with the compiler and the order of the unknowns.
constexpr double digits_above_round_off = 9;
constexpr double noticed_digits = 0.5;  // a factor of 3 in the error
// Round-off at a test of convergence may cost an iteration in each increment, or one cutback.
constexpr double noticed_work_ratio = 1.5;
constexpr int noticed_work = 3;

Baseline::Record record_of(const CaseOutcome& outcome) {
  Baseline::Record record{.verdict = outcome.verdict};
  const Score score = score_of(outcome);
  if (score.digits)
    record.digits = std::round(10 * std::min(*score.digits, digits_above_round_off)) / 10;
  std::size_t factorizations = 0;
  for (const RunOutcome& run : outcome.runs) {
    record.right += run.verdict == Verdict::passed || run.verdict == Verdict::partial ? 1 : 0;
    factorizations += run.answer.result.work().factorizations;
  }
  constexpr std::size_t most = std::numeric_limits<int>::max();
  record.iterations = static_cast<int>(std::min(score.iterations, most));
  record.factorizations = static_cast<int>(std::min(factorizations, most));
  return record;
}

// All failures are equally bad, and to decline a case is better than to fail it.
int rank_of(Verdict verdict) {
  return is_failure(verdict) ? 0 : static_cast<int>(std::max(verdict, Verdict::unsupported));
}

void note_change(Standing& standing, Change change, const std::string& words) {
  standing.change = std::max(standing.change, change);
  standing.words += (standing.words.empty() ? "" : "; ") + words;
}

void compare_work(Standing& standing, const char* what, int before, int now) {
  const auto [least, most] = std::minmax(before, now);
  if (least == 0 || most < noticed_work_ratio * least || most - least < noticed_work) return;
  note_change(standing, now > before ? Change::worse : Change::better,
              fmt::format("{} -> {} {}", before, now, what));
}

// Digits and work compare only while the same runs are behind them.
Standing compare_records(const Baseline::Record& before, const Baseline::Record& now) {
  Standing standing;
  if (before.verdict != now.verdict) {
    const int rise = rank_of(now.verdict) - rank_of(before.verdict);
    return {rise == 0  ? Change::changed
            : rise > 0 ? Change::better
                       : Change::worse,
            fmt::format("{} -> {}", name_of(before.verdict), name_of(now.verdict))};
  }
  if (before.right != now.right) {
    return {now.right > before.right ? Change::better : Change::worse,
            fmt::format("{} -> {} runs right", before.right, now.right)};
  }
  if (before.digits && now.digits) {
    const double gain = *now.digits - std::min(*before.digits, digits_above_round_off);
    if (std::round(10 * std::abs(gain)) >= 10 * noticed_digits) {
      note_change(standing, gain > 0 ? Change::better : Change::worse,
                  fmt::format("{:.1f} -> {:.1f} digits", *before.digits, *now.digits));
    }
  }
  compare_work(standing, "iterations", before.iterations, now.iterations);
  compare_work(standing, "factorizations", before.factorizations, now.factorizations);
  return standing;
}

}  // namespace

Baseline Baseline::parse(std::string bytes) {
  const Json document = parse_json(std::move(bytes));
  const Field root(document);
  if (!root["baseline"]) root.fail("this is no baseline; write one with --save-baseline");
  if (root["baseline"].integer() != 1) root["baseline"].fail("a later release wrote this");
  root.allow({"baseline", "cases"})["cases"].json();
  std::vector<std::string_view> verdicts;
  for (int i = 0; i <= static_cast<int>(Verdict::error); ++i)
    verdicts.push_back(name_of(static_cast<Verdict>(i)));

  Baseline baseline;
  for (const Field& entry : root["cases"].members()) {
    entry.allow({"status", "right", "digits", "iterations", "factorizations"});
    const auto count = [&](std::string_view key) { return entry[key] ? entry[key].integer(0) : 0; };
    Record& record = baseline.records_[entry.key()];
    record = {.verdict = static_cast<Verdict>(entry["status"].choice("status", verdicts)),
              .right = count("right"),
              .iterations = count("iterations"),
              .factorizations = count("factorizations")};
    entry["digits"].read(record.digits);
  }
  return baseline;
}

std::string Baseline::text() const {
  JsonWriter json;
  json.object().field("baseline", 1).key("cases").object();
  for (const auto& [name, record] : records_) {
    json.key(name).object(Layout::line).field("status", name_of(record.verdict));
    if (record.right > 0) json.field("right", record.right);
    json.field("digits", record.digits);
    if (record.iterations > 0) json.field("iterations", record.iterations);
    if (record.factorizations > 0) json.field("factorizations", record.factorizations);
    json.end();
  }
  return json.end().end().finish();
}

// A case of a folder is named "frames/portal", and the same file given by itself "portal". So a
// record is also found by the longest end of the file's path.
std::string Baseline::name_for(const Case& source, bool alone) const {
  if (!alone && (records_.contains(source.name) || source.name.find('/') != std::string::npos))
    return source.name;
  const std::string path =
      std::filesystem::absolute(source.file).lexically_normal().replace_extension().string();
  for (std::size_t slash = 0; slash != std::string::npos; slash = path.find('/', slash + 1)) {
    if (std::string end = path.substr(slash + 1); records_.contains(end)) return end;
  }
  return source.name;
}

Standing Baseline::standing_of(const CaseOutcome& outcome, bool alone) const {
  const auto found = records_.find(name_for(outcome.source, alone));
  if (found != records_.end()) return compare_records(found->second, record_of(outcome));
  return {is_failure(outcome.verdict) ? Change::worse : Change::added,
          fmt::format("not in the baseline, and {}", name_of(outcome.verdict))};
}

void Baseline::record(const CaseOutcome& outcome, bool alone) {
  records_[alone ? name_for(outcome.source, true) : outcome.source.name] = record_of(outcome);
}

std::string_view name_of(Standing::Change change) {
  constexpr std::array names{"same", "new", "changed", "better", "worse"};
  return names[static_cast<std::size_t>(change)];
}

bool is_regression(const CaseOutcome& outcome) {
  return outcome.standing && outcome.standing->change == Change::worse;
}

bool is_known_failure(const CaseOutcome& outcome) {
  return outcome.standing && is_failure(outcome.verdict) && outcome.verdict != Verdict::error &&
         !is_regression(outcome);
}

std::string standings_text(const std::vector<CaseOutcome>& outcomes) {
  if (outcomes.empty() || !outcomes.front().standing) return "";
  std::vector<std::string> counts;
  std::string lines;
  for (const Change change :
       {Change::worse, Change::better, Change::changed, Change::added, Change::same}) {
    std::size_t count = 0;
    for (const CaseOutcome& outcome : outcomes) {
      if (outcome.standing->change != change) continue;
      ++count;
      if (change == Change::same) continue;
      lines += fmt::format("  {:7}  {}: {}\n", name_of(change), printable(outcome.source.name),
                           outcome.standing->words);
    }
    if (count > 0 || change >= Change::better)
      counts.push_back(fmt::format("{} {}", count, name_of(change)));
  }
  return "against the baseline: " + joined(counts, ", ") + '\n' + lines;
}

}  // namespace equipath::harness
