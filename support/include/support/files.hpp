// Files are read within a limit, and written whole or not at all.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace equipath {
inline namespace support {

inline constexpr std::size_t max_file_bytes = std::size_t{512} << 20;

std::error_code last_error();  // errno

// The bytes of a file. Throws InputError, which names it.
std::string read_file(const std::filesystem::path& path);

// Makes missing folders, and replaces the file in one step. Throws OutputError.
void write_file(const std::filesystem::path& path, std::string_view content);

// To standard output, flushed. Throws OutputError.
void print(std::string_view text);

// "warning: TEXT" and "equipath: TEXT" on standard error.
void warn(std::string_view text);
void complain(std::string_view text);

}  // namespace support
}  // namespace equipath
