#include "parallel.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace equipath::detail {

struct Workers::Team {
  // Waking a thread takes as long as a small piece of work, so it stays awake for a few of those.
  template <class Condition>
  void wait(std::unique_lock<std::mutex>& lock, const Condition& holds) {
    constexpr std::chrono::microseconds awake(200);
    const auto end = std::chrono::steady_clock::now() + awake;
    while (!holds() && std::chrono::steady_clock::now() < end) {
      lock.unlock();
      do std::this_thread::yield();
      while (!lock.try_lock());
    }
    changed.wait(lock, holds);
  }

  // Takes the next piece until none is left.
  void help(std::unique_lock<std::mutex>& lock) {
    while (next < count) {
      const std::ptrdiff_t i = next++;
      std::exception_ptr thrown;
      lock.unlock();
      try {
        (*work)(i);
      } catch (...) {
        thrown = std::current_exception();
      }
      lock.lock();
      if (thrown) failure = thrown;
      if (++finished == count) changed.notify_all();
    }
  }

  void serve() {
    for (std::unique_lock lock(mutex); !dismissed; help(lock))
      wait(lock, [&] { return dismissed || next < count; });
  }

  std::mutex mutex;  // of all that follows
  std::condition_variable changed;
  const Work* work = nullptr;
  std::ptrdiff_t count = 0;
  std::ptrdiff_t next = 0;
  std::ptrdiff_t finished = 0;
  std::exception_ptr failure;
  bool dismissed = false;
  std::vector<std::thread> threads;
};

Workers::Workers() : outer_(std::exchange(current, this)) {}

Workers::~Workers() {
  current = outer_;
  if (!team_) return;
  {
    const std::scoped_lock lock(team_->mutex);
    team_->dismissed = true;
  }
  team_->changed.notify_all();
  for (std::thread& thread : team_->threads) thread.join();
}

void Workers::share(std::ptrdiff_t count, unsigned threads, const Work& work) {
  std::unique_ptr<Workers> own = current == nullptr ? std::make_unique<Workers>() : nullptr;
  if (!current->team_) current->team_ = std::make_unique<Team>();
  Team& team = *current->team_;
  std::unique_lock lock(team.mutex);
  while (team.threads.size() + 1 < threads) team.threads.emplace_back(&Team::serve, &team);
  team.work = &work;
  team.count = count;
  team.next = team.finished = 0;
  team.changed.notify_all();
  team.help(lock);
  team.wait(lock, [&] { return team.finished == count; });
  if (team.failure) std::rethrow_exception(std::exchange(team.failure, nullptr));
}

}  // namespace equipath::detail
