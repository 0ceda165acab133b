// The errors that end a command with a message for the user and exit status 2.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

namespace equipath {
inline namespace support {

// Bad input or usage. The message reads "file: place: cause", as far as these are known.
class InputError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Something could not be written.
class OutputError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The same, with the system's reason apart.
class WriteError : public OutputError {
 public:
  WriteError(const std::string& what, std::error_code cause)
      : OutputError("cannot write " + what + ": " + cause.message()), cause_(cause) {}
  std::error_code cause() const { return cause_; }

 private:
  std::error_code cause_;
};

// `unknown WHAT "GIVEN"`, followed by the nearest of `known`, or by all of them if they are few.
std::string unknown_name(std::string_view what, std::string_view given,
                         std::span<const std::string_view> known);

}  // namespace support
}  // namespace equipath
