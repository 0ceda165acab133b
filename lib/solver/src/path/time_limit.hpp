// A bound on the time of an analysis, which every factorisation checks.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <utility>

#include "equipath/model.hpp"
#include "text.hpp"

namespace equipath::detail {

// Ends an analysis for a cause outside its model. It never leaves solve() or buckle().
struct Interruption {
  std::string cause;
};

// While it lives, it holds for all structures in its thread, such as those that find the modes of
// an imperfection.
class TimeLimit {
 public:
  explicit TimeLimit(std::optional<double> seconds) : seconds_(seconds) {
    if (seconds && !(*seconds > 0)) throw ModelError("time_limit", "must be positive");
    outer_ = std::exchange(current, this);
  }
  TimeLimit(const TimeLimit&) = delete;
  TimeLimit& operator=(const TimeLimit&) = delete;
  ~TimeLimit() { current = outer_; }

  // Throws Interruption if the time is up.
  static void check() {
    if (current == nullptr || !current->seconds_) return;
    const std::chrono::duration<double> spent = Clock::now() - current->start_;
    if (spent.count() > *current->seconds_)
      throw Interruption{"it reached the time limit of " + text(*current->seconds_) + " s"};
  }

 private:
  using Clock = std::chrono::steady_clock;
  static inline thread_local const TimeLimit* current = nullptr;

  std::optional<double> seconds_;
  Clock::time_point start_ = Clock::now();
  const TimeLimit* outer_ = nullptr;
};

}  // namespace equipath::detail
