#include "support/interrupt.hpp"

#include <sys/prctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <string_view>

namespace equipath {
inline namespace support {
namespace {

std::atomic<bool> requested = false;
std::atomic<int> deferrals = 0;

// Uses only what a signal handler may.
void leave() {
  static std::atomic_flag leaving;
  if (leaving.test_and_set()) return;
  constexpr std::string_view message = "\nequipath: interrupted; no file was left half written\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(exit_interrupted);
}

void on_interrupt(int /*signal*/) {
  requested = true;
  if (deferrals == 0) leave();
}

}  // namespace

void handle_interrupts() {
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = on_interrupt;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  struct sigaction before {};
  sigaction(SIGHUP, nullptr, &before);
  if (before.sa_handler == SIG_DFL) sigaction(SIGHUP, &action, nullptr);  // not under nohup
  // A write beyond the limit on file size then fails as on a full disk, instead of killing us.
  action.sa_handler = [](int /*signal*/) {};
  sigaction(SIGXFSZ, &action, nullptr);
  // The Python package names itself here, since it cannot pass on a signal that kills it.
  if (const char* parent = std::getenv("EQUIPATH_PARENT")) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (kill(static_cast<pid_t>(std::strtol(parent, nullptr, 10)), 0) != 0) raise(SIGTERM);
    unsetenv("EQUIPATH_PARENT");
  }
}

DeferInterrupt::DeferInterrupt() {
  if (deferrals++ == 0 && requested) leave();
}

DeferInterrupt::~DeferInterrupt() {
  if (--deferrals == 0 && requested) leave();
}

bool interrupted() { return requested; }

void throw_if_interrupted() {
  if (requested) throw Interrupted();
}

}  // namespace support
}  // namespace equipath
