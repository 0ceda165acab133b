// Work on all cores, with results in the order of the work.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <mutex>
#include <string>
#include <type_traits>
#include <vector>

namespace equipath {
inline namespace support {

// Calls work(0) ... work(count - 1). If some throw, the first of them by index is rethrown. Calls
// may nest: together they never use more threads than set_jobs() allows.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

int cores();  // that this process may use

// 0, the default, is one for each core.
void set_jobs(unsigned jobs);

template <class Item, class Work>
auto parallel_map(const std::vector<Item>& items, const Work& work) {
  using Value = std::invoke_result_t<Work, const Item&>;
  static_assert(!std::is_same_v<Value, bool>, "threads cannot share a vector<bool>");
  std::vector<Value> results(items.size());
  parallel_for(items.size(), [&](std::size_t i) { results[i] = work(items[i]); });
  return results;
}

// One line on standard error that rewrites itself, if that is a terminal and the work has lasted
// half a second. It is gone afterwards. Safe to call from several threads.
class Progress {
 public:
  explicit Progress(std::size_t total = 0) : total_(total) {}
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(const std::string& text);
  void advance(const std::string& finished);  // shows "[3/70] finished"

 private:
  std::size_t total_;
  std::atomic<std::size_t> done_ = 0;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point next_ =
      std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
  bool shown_ = false;
};

}  // namespace support
}  // namespace equipath
