// Running another program within limits, in a folder of its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/interrupt.hpp"

namespace equipath {
inline namespace support {

// A new folder, removed with all that is in it unless it is kept. Throws OutputError.
class WorkFolder {
 public:
  // Under `parent`, or else the system's temporary folder, with a name that recalls `label`.
  explicit WorkFolder(std::string_view label, const std::filesystem::path& parent = {});
  ~WorkFolder();
  WorkFolder(const WorkFolder&) = delete;
  WorkFolder& operator=(const WorkFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  void keep() { kept_ = true; }

 private:
  DeferInterrupt defer_;
  std::filesystem::path path_;
  bool kept_ = false;
};

struct Limits {
  double seconds = 60;
  std::size_t output_bytes = std::size_t{256} << 20;  // of each stream
};

struct Exit {
  enum class Kind : std::uint8_t { exited, signalled, timed_out, flooded };
  Kind kind = Kind::exited;
  int code = 0;  // the exit status, or the signal
  double seconds = 0;
  std::size_t peak_bytes = 0;  // resident; never less than our own size when it started

  bool succeeded() const { return kind == Kind::exited && code == 0; }
};

// Such as "exit status 1" or "killed by signal 11 (Segmentation fault)".
std::string describe(const Exit& exit);

inline constexpr const char* stdout_file = "stdout.txt";
inline constexpr const char* stderr_file = "stderr.txt";

// Runs the program at the absolute path words[0] in `folder`, with no input, and with its output
// in those two files. No process of its group outlives the call. Throws Interrupted on Ctrl-C.
Exit run_process(const std::vector<std::string>& words, const std::filesystem::path& folder,
                 const Limits& limits = {});

// The end of a file, which may be missing, as valid UTF-8.
std::string tail_of(const std::filesystem::path& file, std::size_t bytes = 4000);

}  // namespace support
}  // namespace equipath
