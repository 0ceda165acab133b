// Ctrl-C ends the program at once with a message, unless something has to be tidied up first.
#pragma once

#include <exception>

namespace equipath {
inline namespace support {

inline constexpr int exit_interrupted = 130;

// Not a std::runtime_error, so that handlers of errors let it pass.
class Interrupted : public std::exception {
 public:
  const char* what() const noexcept override { return "interrupted"; }
};

void handle_interrupts();

// While one exists, in any thread, Ctrl-C only sets a flag. Whoever holds one for long, around a
// child process or a temporary folder, polls the flag and unwinds.
class DeferInterrupt {
 public:
  DeferInterrupt();
  ~DeferInterrupt();
  DeferInterrupt(const DeferInterrupt&) = delete;
  DeferInterrupt& operator=(const DeferInterrupt&) = delete;
};

bool interrupted();
void throw_if_interrupted();

}  // namespace support
}  // namespace equipath
