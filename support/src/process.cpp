#include "support/process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

namespace fs = std::filesystem;
using Seconds = std::chrono::duration<double>;

[[noreturn]] void fail(const std::string& action) {
  throw OutputError(fmt::format("cannot {}: {}", printable(action), std::strerror(errno)));
}

class Descriptor {
 public:
  Descriptor(const fs::path& path, int flags)
      : number_(open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    if (number_ < 0) fail("open " + path.string());
  }
  ~Descriptor() { close(number_); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  int number() const { return number_; }
  std::size_t size() const {
    struct stat status {};
    return fstat(number_, &status) == 0 ? static_cast<std::size_t>(status.st_size) : 0;
  }

 private:
  int number_;
};

// By fork and not posix_spawn, whose child would report our own peak of memory as its own.
pid_t start(std::vector<std::string> words, const fs::path& folder, const Descriptor& out,
            const Descriptor& err) {
  const Descriptor in("/dev/null", O_RDONLY);
  const std::string complaint = "cannot start " + words.front() + "; has it a valid #! line?\n";
  std::vector<char*> arguments(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  const pid_t child = fork();
  if (child < 0) fail("start " + words.front());
  setpgid(child, child);  // on both sides, so that the group exists whichever runs first
  if (child > 0) return child;

  prctl(PR_SET_PDEATHSIG, SIGKILL);  // for when we are killed, and cannot end it ourselves
  std::signal(SIGPIPE, SIG_DFL);
  if (dup2(in.number(), 0) == 0 && dup2(out.number(), 1) == 1 && dup2(err.number(), 2) == 2 &&
      chdir(folder.c_str()) == 0) {
    execv(arguments.front(), arguments.data());
  }
  _exit(write(2, complaint.data(), complaint.size()) > 0 ? 127 : 126);
}

// Leaves the child unreaped, so that its number still belongs to its group.
bool has_ended(pid_t child) {
  siginfo_t info{};
  const int failed = waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT);
  return failed != 0 ? errno != EINTR : info.si_pid != 0;
}

}  // namespace

WorkFolder::WorkFolder(std::string_view label, const fs::path& parent) {
  std::error_code error;
  const fs::path root = parent.empty() ? fs::temp_directory_path(error) : parent;
  if (!error) fs::create_directories(root, error);
  if (error) {
    throw OutputError(fmt::format("cannot use the folder {}: {}",
                                  parent.empty() ? "TMPDIR" : in_quotes(parent.string()),
                                  error.message()));
  }
  std::string name = fs::absolute(root) / ("equipath-" + slug(label) + "-XXXXXX");
  if (mkdtemp(name.data()) == nullptr) fail("make a folder in " + root.string());
  path_ = name;
}

WorkFolder::~WorkFolder() {
  std::error_code ignored;
  if (!kept_) fs::remove_all(path_, ignored);
}

std::string describe(const Exit& exit) {
  switch (exit.kind) {
    case Exit::Kind::signalled:
      return fmt::format("killed by signal {} ({})", exit.code, strsignal(exit.code));
    case Exit::Kind::timed_out:
      return fmt::format("no answer after {:.1f} s", exit.seconds);
    case Exit::Kind::flooded:
      return "it printed more than any result could need";
    default:
      return fmt::format("exit status {}", exit.code);
  }
}

Exit run_process(const std::vector<std::string>& words, const fs::path& folder,
                 const Limits& limits) {
  const DeferInterrupt defer;
  throw_if_interrupted();
  const Descriptor out(folder / stdout_file, O_WRONLY | O_CREAT | O_TRUNC);
  const Descriptor err(folder / stderr_file, O_WRONLY | O_CREAT | O_TRUNC);
  const auto begun = std::chrono::steady_clock::now();
  const pid_t child = start(words, folder, out, err);

  Exit exit;
  for (bool ended = false; !ended && exit.kind == Exit::Kind::exited && !interrupted();) {
    std::this_thread::sleep_for(Seconds(std::clamp(exit.seconds / 200, 5e-4, 1e-2)));
    ended = has_ended(child);
    exit.seconds = Seconds(std::chrono::steady_clock::now() - begun).count();
    if (!ended && exit.seconds > limits.seconds) exit.kind = Exit::Kind::timed_out;
    if (std::max(out.size(), err.size()) > limits.output_bytes) exit.kind = Exit::Kind::flooded;
  }
  kill(-child, SIGKILL);
  kill(child, SIGKILL);  // it may have left its group
  int status = 0;
  rusage usage{};
  while (wait4(child, &status, 0, &usage) < 0) {
    if (errno != EINTR) fail("wait for " + words.front());
  }
  throw_if_interrupted();

  exit.peak_bytes = static_cast<std::size_t>(usage.ru_maxrss) * 1024;
  if (exit.kind == Exit::Kind::flooded) {
    constexpr off_t sample = 1 << 16;  // all that a log needs of it
    for (const Descriptor* stream : {&out, &err}) {
      if (stream->size() > sample && ftruncate(stream->number(), sample) != 0) fail("cut a log");
    }
  } else if (exit.kind == Exit::Kind::exited) {
    exit.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
    if (WIFSIGNALED(status)) exit.kind = Exit::Kind::signalled;
  }
  return exit;
}

std::string tail_of(const fs::path& file, std::size_t bytes) {
  std::error_code error;
  const std::size_t size = fs::file_size(file, error);
  if (error) return {};
  std::string text(std::min(size, bytes), '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(size - text.size()));
  stream.read(text.data(), static_cast<std::streamsize>(text.size()));
  return valid_utf8(text);
}

}  // namespace support
}  // namespace equipath
