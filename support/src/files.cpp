#include "support/files.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "support/errors.hpp"
#include "support/interrupt.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

namespace fs = std::filesystem;

void make_folder(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty()) fs::create_directories(folder, error);
  if (error) throw WriteError(folder.string(), error);
}

std::string temporary_name() {
  static std::atomic<unsigned> count = 0;
  return ".equipath-" + std::to_string(getpid()) + "-" + std::to_string(count++);
}

std::error_code write_and_close(std::FILE* file, std::string_view content) {
  std::error_code error;
  if (!content.empty() && std::fwrite(content.data(), content.size(), 1, file) != 1) {
    error = last_error();
  }
  if (std::fclose(file) != 0 && !error) error = last_error();
  return error;
}

}  // namespace

std::error_code last_error() { return {errno != 0 ? errno : EIO, std::generic_category()}; }

std::string read_file(const fs::path& path) {
  const auto fail = [&](const std::string& cause) {
    throw InputError(path.string() + ": " + cause);
  };
  const std::string too_large =
      "the file is larger than the limit of " + std::to_string(max_file_bytes >> 20) + " MiB";
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  if (!file) fail(last_error().message());

  std::string bytes;
  std::error_code no_size;
  if (const auto size = fs::file_size(path, no_size); !no_size) {
    if (size > max_file_bytes) fail(too_large);
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + count > max_file_bytes) fail(too_large);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) fail(last_error().message());
  return bytes;
}

void write_file(const fs::path& path, std::string_view content) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  const bool exists = fs::exists(status);
  if (exists && !fs::is_regular_file(status)) {  // a device or a pipe must not be replaced
    std::FILE* file = std::fopen(path.c_str(), "wbe");
    error = file != nullptr ? write_and_close(file, content) : last_error();
    if (error) throw WriteError(path.string(), error);
    return;
  }
  if (exists && access(path.c_str(), W_OK) != 0) throw WriteError(path.string(), last_error());

  const DeferInterrupt defer;
  const fs::path target = exists ? fs::canonical(path) : path;
  make_folder(target.parent_path());
  const fs::path temporary = target.parent_path() / temporary_name();
  std::FILE* file = std::fopen(temporary.c_str(), "wbxe");
  if (file == nullptr) throw WriteError(path.string(), last_error());
  error = write_and_close(file, content);
  if (!error && exists) fs::permissions(temporary, status.permissions(), error);
  if (!error) fs::rename(temporary, target, error);
  if (error) {
    std::remove(temporary.c_str());
    throw WriteError(path.string(), error);
  }
}

void print(std::string_view text) {
  if (text.empty()) return;
  if (std::fwrite(text.data(), text.size(), 1, stdout) != 1 || std::fflush(stdout) != 0) {
    throw WriteError("the standard output", last_error());
  }
}

void warn(std::string_view text) { std::fprintf(stderr, "warning: %s\n", printable(text).c_str()); }

void complain(std::string_view text) {
  for (const std::string_view line : lines_of(text)) {
    std::fprintf(stderr, "%s%s\n", line.data() == text.data() ? "equipath: " : "  ",
                 printable(line).c_str());
  }
}

}  // namespace support
}  // namespace equipath
