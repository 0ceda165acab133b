// The output of `verify` while it runs, so that a run which is cut short leaves what it finished.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "support/interrupt.hpp"
#include "verify/verify.hpp"

namespace equipath::harness {

// Standard output gets the cases in their order, on any number of cores. The files are written
// anew as cases end, so they outlast even SIGKILL. On Ctrl-C or SIGTERM a thread of its own writes
// everything once more, since an analysis may take long to notice the signal.
class Journal {
 public:
  struct Settings {
    std::string solver{};
    bool every_check = false;
    bool as_json = false;  // on standard output; the verdicts then go to standard error
    std::optional<std::string> json_file{};
    std::optional<std::string> junit_file{};
  };

  Journal(const std::vector<CaseOutcome>& cases, Settings settings);
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  void add(std::size_t position, CaseOutcome outcome);  // from any thread

  // Prints the end, and writes the files. Throws OutputError.
  void close();

 private:
  using Clock = std::chrono::steady_clock;
  struct Entry {
    std::string name{};
    std::optional<CaseOutcome> outcome{};
    Clock::time_point ended{};
    bool announced = false;
  };

  void watch();
  void stop_watching();
  void announce(Entry& entry);
  void print_ready(bool past_gaps);
  void write_out(bool last);

  std::optional<DeferInterrupt> defer_{std::in_place};
  Settings settings_;
  std::vector<Entry> entries_;
  std::size_t width_ = 0;
  std::size_t printed_ = 0;
  std::size_t finished_ = 0;
  bool closed_ = false;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::thread watcher_;
};

}  // namespace equipath::harness
