#include "support/parallel.hpp"

#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <exception>
#include <thread>

#include "support/interrupt.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

std::atomic<int> spare_threads = cores() - 1;

bool take_spare_thread() {
  if (spare_threads-- > 0) return true;
  ++spare_threads;
  return false;
}

}  // namespace

int cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

void set_jobs(unsigned jobs) {
  spare_threads = (jobs == 0 ? cores() : static_cast<int>(std::min(jobs, 1024U))) - 1;
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::vector<std::exception_ptr> errors(count);
  std::atomic<std::size_t> next = 0;
  const auto attempt = [&](std::size_t i) {
    try {
      throw_if_interrupted();
      work(i);
    } catch (...) {
      errors[i] = std::current_exception();
      next = count;
    }
  };

  std::vector<std::jthread> helpers;
  for (std::size_t mine = next++; mine < count; mine = next++) {
    while (next < count && helpers.size() + 1 < count && take_spare_thread()) {
      helpers.emplace_back([&] {
        for (std::size_t i = next++; i < count; i = next++) attempt(i);
        ++spare_threads;
      });
    }
    attempt(mine);
  }
  if (!helpers.empty()) {
    ++spare_threads;  // this thread only waits now, so a nested loop may use its core
    helpers.clear();
    --spare_threads;
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

Progress::~Progress() {
  if (shown_) std::fputs("\r\033[K", stderr);
}

void Progress::show(const std::string& text) {
  const std::scoped_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (now < next_) return;
  next_ = now + std::chrono::milliseconds(100);
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0) return;  // not a terminal
  const std::size_t width = window.ws_col > 8 ? window.ws_col - 8 : 72;
  std::fprintf(stderr, "\r\033[K%s", printable(text.substr(0, width)).c_str());
  shown_ = true;
}

void Progress::advance(const std::string& finished) {
  show("[" + std::to_string(++done_) + "/" + std::to_string(total_) + "] " + finished);
}

}  // namespace support
}  // namespace equipath
