#include "support/command_words.hpp"

#include <unistd.h>

#include <cstdlib>
#include <sstream>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

namespace fs = std::filesystem;

bool is_program(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

// Plain words stay as they are: in "uv run solver.py", "run" is no file even if one has that name.
std::string anchored_argument(const std::string& word) {
  const std::size_t start = word.starts_with('-') ? word.find('=') + 1 : 0;
  const std::string path = word.substr(start);
  std::error_code ignored;
  if (path.find_first_of("/.") == std::string::npos || !fs::exists(path, ignored)) return word;
  return word.substr(0, start) + fs::absolute(path).string();
}

}  // namespace

std::vector<std::string> split_words(std::string_view command) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t i = 0; i < command.size(); ++i) {
    const char c = command[i];
    if (quote == 0 && (c == ' ' || c == '\t' || c == '\n')) {
      in_word = false;
      continue;
    }
    if (!in_word) words.emplace_back();
    in_word = true;
    const char next = i + 1 < command.size() ? command[i + 1] : '\0';
    const bool escapable = quote == 0 ? next != 0 : quote == '"' && (next == '"' || next == '\\');
    if (c == '\\' && escapable) {
      words.back() += command[++i];
    } else if (quote == 0 && (c == '"' || c == '\'')) {
      quote = c;
    } else if (quote != 0 && c == quote) {
      quote = 0;
    } else {
      words.back() += c;
    }
  }
  if (quote != 0) throw InputError("the command " + in_quotes(command) + " has an open quote");
  if (words.empty()) throw InputError("the command is empty");
  return words;
}

std::optional<fs::path> find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    return is_program(name) ? std::optional(fs::absolute(name)) : std::nullopt;
  }
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path candidate = fs::path(folder) / name;
    if (is_program(candidate)) return fs::absolute(candidate);
  }
  return std::nullopt;
}

std::vector<std::string> anchored(std::vector<std::string> words) {
  const auto program = find_program(words.front());
  if (!program) {
    throw InputError("cannot run " + in_quotes(words.front()) +
                     ": it is neither an executable file nor a program on PATH");
  }
  words.front() = program->string();
  for (std::size_t i = 1; i < words.size(); ++i) words[i] = anchored_argument(words[i]);
  return words;
}

std::string shell_word(const std::string& text) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:";
  if (!text.empty() && text.find_first_not_of(plain) == std::string::npos) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

}  // namespace support
}  // namespace equipath
