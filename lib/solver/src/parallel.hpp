// Shares independent work among threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>

namespace equipath::detail {

// While it lives, the work that its thread shares out goes to the same other threads.
class Workers {
 public:
  Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  using Work = std::function<void(std::ptrdiff_t)>;
  static void share(std::ptrdiff_t count, unsigned threads, const Work& work);

 private:
  struct Team;
  static inline thread_local Workers* current = nullptr;
  std::unique_ptr<Team> team_;  // from the first work on
  Workers* outer_;
};

// Calls work(i) for each i below `count`, from whichever thread is free. It passes on an exception.
template <class Work>
void share_out(std::ptrdiff_t count, unsigned threads, const Work& work) {
  if (threads > 1) return Workers::share(count, threads, std::cref(work));
  for (std::ptrdiff_t i = 0; i < count; ++i) work(i);
}

// Calls work(begin, end) on ranges that cover [0, count).
template <class Work>
void in_parallel(std::size_t count, unsigned threads, const Work& work) {
  constexpr std::size_t ranges_per_thread = 8;  // so that none waits long for the slowest
  const std::size_t ranges = threads == 1 ? 1 : std::min(count, ranges_per_thread * threads);
  share_out(static_cast<std::ptrdiff_t>(ranges), threads,
            [&](std::size_t i) { work(count * i / ranges, count * (i + 1) / ranges); });
}

}  // namespace equipath::detail
