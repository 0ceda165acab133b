// The time by which an analysis must stop.
#pragma once

#include <chrono>
#include <optional>
#include <sstream>
#include <stdexcept>

namespace equipath::reference {

// It is no Breakdown, since nothing may try again.
struct OutOfTime : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Deadline {
  double seconds_used() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  void check() const {
    if (!seconds || seconds_used() < *seconds) return;
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text << "the time limit of " << *seconds << " s was reached";
    throw OutOfTime(text.str());
  }

  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  std::optional<double> seconds{};  // it is set only while a path is followed
};

}  // namespace equipath::reference
