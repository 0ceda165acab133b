#include "cli/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "support/errors.hpp"
#include "support/files.hpp"
#include "support/text.hpp"
#include "verify/output.hpp"

namespace equipath::harness {
namespace {

constexpr std::chrono::milliseconds journal_tick{50};
constexpr std::chrono::seconds longest_silence{2};  // of a verdict that waits for its turn
constexpr int rest_per_write = 20;                  // so writing takes a twentieth of the time

// A pipe or a device would get every version of the file.
bool can_be_replaced(const std::string& file) {
  std::error_code absent;
  const auto status = std::filesystem::status(file, absent);
  return !file.starts_with("/dev/") && (!exists(status) || is_regular_file(status));
}

}  // namespace

Journal::Journal(const std::vector<CaseOutcome>& cases, Settings settings)
    : settings_(std::move(settings)) {
  for (const CaseOutcome& outcome : cases) {
    entries_.push_back({.name = outcome.source.name});
    width_ = std::max(width_, outcome.source.name.size());
  }
  if (!settings_.as_json && !settings_.every_check) print(overview_heading(width_));
  watcher_ = std::thread([this] { watch(); });
}

Journal::~Journal() { stop_watching(); }

void Journal::stop_watching() {
  {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
  }
  wake_.notify_one();
  if (watcher_.joinable()) watcher_.join();
}

void Journal::add(std::size_t position, CaseOutcome outcome) {
  for (RunOutcome& run : outcome.runs) {  // the states are large, and none is printed
    run.answer.result = Result{.warnings = run.answer.result.warnings()};
    run.reference.reset();
  }
  const std::scoped_lock lock(mutex_);
  throw_if_interrupted();
  Entry& entry = entries_[position];
  entry.outcome = std::move(outcome);
  entry.ended = Clock::now();
  ++finished_;
  if (settings_.as_json && entries_.size() > 1) announce(entry);
  print_ready(false);
}

void Journal::close() {
  stop_watching();
  throw_if_interrupted();
  write_out(true);
}

void Journal::announce(Entry& entry) {
  entry.announced = true;
  fmt::print(stderr, "[{}/{}] {}: {}\n", &entry - entries_.data() + 1, entries_.size(),
             printable(entry.name), name_of(entry.outcome->verdict));
}

void Journal::print_ready(bool past_gaps) {
  for (; printed_ < entries_.size() && (past_gaps || entries_[printed_].outcome); ++printed_) {
    const std::optional<CaseOutcome>& outcome = entries_[printed_].outcome;
    if (!outcome || settings_.as_json) continue;
    print(settings_.every_check ? case_text(*outcome, true) + '\n'
                                : overview_line(*outcome, width_));
  }
}

// The files come first, since whoever reads the standard output may be gone.
void Journal::write_out(bool last) {
  std::vector<CaseOutcome> outcomes;
  std::vector<std::string> unfinished;
  for (const Entry& entry : entries_)
    entry.outcome ? outcomes.push_back(*entry.outcome) : unfinished.push_back(entry.name);
  std::exception_ptr failure;
  for (const auto& [file, text] : {std::pair{settings_.junit_file, &outcomes_junit},
                                   std::pair{settings_.json_file, &outcomes_json}}) {
    try {
      if (file && (last || can_be_replaced(*file)))
        write_file(*file, text(outcomes, settings_.solver, unfinished));
    } catch (const OutputError&) {
      failure = std::current_exception();
    }
  }
  if (!last) return;
  print_ready(true);
  if (settings_.as_json) {
    print(outcomes_json(outcomes, settings_.solver, unfinished));
  } else {
    print((settings_.every_check ? "" : "\n") + closing_text(outcomes, !settings_.every_check));
    if (!unfinished.empty()) print(counted(unfinished.size(), "case") + " not finished\n");
  }
  if (failure) std::rethrow_exception(failure);
}

void Journal::watch() {
  std::unique_lock lock(mutex_);
  std::size_t written = 0;
  Clock::time_point next_write;
  const bool has_files = settings_.junit_file || settings_.json_file;
  while (!wake_.wait_for(lock, journal_tick, [&] { return closed_ || interrupted(); })) {
    const Clock::time_point now = Clock::now();
    for (Entry& entry : std::span(entries_).subspan(printed_)) {
      if (entry.outcome && !entry.announced && now > entry.ended + longest_silence) announce(entry);
    }
    if (!has_files || written == finished_ || now < next_write) continue;
    write_out(false);
    written = finished_;
    next_write = now + rest_per_write * (Clock::now() - now);
  }
  if (!interrupted()) return;
  try {
    write_out(true);
  } catch (const OutputError& error) {
    complain(error.what());
  }
  defer_.reset();  // the program ends as soon as its children and their folders are gone
}

}  // namespace equipath::harness
