// From the text of a command to a program and its arguments, without a shell.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace equipath {
inline namespace support {

// Splits at spaces. Quotes and backslashes work as in a shell, and nothing else is special. Throws
// InputError for an open quote or an empty command.
std::vector<std::string> split_words(std::string_view command);

// The absolute path of a program that is given by a path, or by a name on PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

// The same command for any working folder: the program gets its absolute path, and so does each
// argument, or value of --option=VALUE, that has a '/' or a '.' and names something that exists.
// Throws InputError if there is no such program.
std::vector<std::string> anchored(std::vector<std::string> words);

// The text as one word for a shell, in quotes if it needs them.
std::string shell_word(const std::string& text);

}  // namespace support
}  // namespace equipath
