#include "support/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "support/errors.hpp"
#include "support/files.hpp"

namespace equipath {
inline namespace support {
namespace {

// The length of the UTF-8 character at the start of `text`, or 0 if it is not valid.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return 1;
  const std::size_t length = byte(0) < 0xE0 ? 2 : byte(0) < 0xF0 ? 3 : 4;
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || text.size() < length) return 0;
  std::uint32_t code = byte(0) & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3FU);
  }
  const bool overlong = code < (length == 3 ? 0x800U : length == 4 ? 0x10000U : 0U);
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

// Null for UTF-8. With more of its characters than stray bytes, a file is damaged UTF-8.
const char* narrow_encoding_of(std::string_view bytes) {
  std::size_t characters = 0;
  std::size_t strays = 0;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t length = character_length(rest);
    if (length != 1) ++(length == 0 ? strays : characters);
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  if (strays == 0) return nullptr;
  if (characters >= strays || bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  const auto is_high = [](char c, int /*any*/) { return (c & 0x80) != 0; };
  if (std::search_n(bytes.begin(), bytes.end(), 4, 0, is_high) != bytes.end()) {
    warn("a file is read as Windows-1252, which garbles other alphabets; save it as UTF-8");
  }
  return "WINDOWS-1252";
}

// JSON starts with an ASCII character, so its zero bytes give wide encodings away.
const char* encoding_of(std::string_view bytes) {
  const auto zero = [&](std::size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (zero(2) && zero(3)) return "UTF-32LE";
  if (zero(0) || bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (zero(1) || bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  return narrow_encoding_of(bytes);
}

std::string to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(std::string("this system cannot read ") + encoding + "; save it as UTF-8");
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  if (in_left > 0) {
    throw InputError("line " + std::to_string(1 + std::count(text.begin(), text.end(), '\n')) +
                     ": this is not valid " + encoding + " text; save the file as UTF-8");
  }
  return text;
}

// Each byte of what a terminal or XML would not show as text is replaced by spell(byte).
template <class Spell>
std::string without_controls(std::string_view text, const Spell& spell) {
  std::string result;
  while (!text.empty()) {
    const auto first = static_cast<unsigned char>(text[0]);
    const std::size_t length = character_length(text);
    const bool control =
        first < 0x20 || first == 0x7F || (length == 2 && first == 0xC2 && (text[1] & 0xE0) == 0x80);
    const bool not_xml = text.starts_with("\xEF\xBF\xBE") || text.starts_with("\xEF\xBF\xBF");
    const bool shown = length > 0 && !control && !not_xml;
    shown ? result += text.substr(0, length) : result += spell(first);
    text.remove_prefix(shown ? length : 1);
  }
  return result;
}

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

}  // namespace

std::string decode_text(std::string bytes) {
  if (const char* encoding = encoding_of(bytes)) bytes = to_utf8(bytes, encoding);
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  return bytes;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = lower(c);
  return result;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

std::string counted(std::size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

bool is_keyword(std::string_view given, std::string_view keyword) {
  if (given.size() > keyword.size()) given = trimmed(given);
  return std::equal(given.begin(), given.end(), keyword.begin(), keyword.end(),
                    [](char a, char b) { return lower(a) == lower(b); });
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* begin = text.data();
  const char* end = begin + text.size();
  const auto [stop, error] = std::from_chars(begin, end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string number_text(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value + 0.0).ptr};
}

std::string valid_utf8(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    result += length > 0 ? text.substr(0, length) : "\uFFFD";
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string printable(std::string_view text) {
  return without_controls(text, [](unsigned char byte) {
    return byte == '\n' ? "\\n" : fmt::format("\\x{:02x}", byte);
  });
}

std::string one_line(std::string_view text) {
  return without_controls(text, [](unsigned char byte) {
    return byte == '\n' || byte == '\r' || byte == '\t' ? " " : "\uFFFD";
  });
}

std::string shortened(std::string_view text, std::size_t characters) {
  std::string clean = one_line(text);
  std::size_t count = 0;
  std::size_t cut = 0;
  for (std::size_t i = 0; i < clean.size(); ++i) {
    if ((clean[i] & 0xc0) != 0x80 && ++count == characters) cut = i;
  }
  return count <= characters ? clean : clean.substr(0, cut) + "…";
}

std::string slug(std::string_view text) {
  std::string name;
  for (const char c : text.substr(0, 60)) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
      name += c;
    } else if (c >= 'A' && c <= 'Z') {
      name += static_cast<char>(c - 'A' + 'a');
    } else if (!name.empty() && name.back() != '-') {
      name += '-';
    }
  }
  if (name.ends_with('-')) name.pop_back();
  return name.empty() ? "unnamed" : name;
}

std::string rounded(double value, int digits) {
  std::string text = fmt::format("{:.{}g}", value == 0 ? 0.0 : value, digits);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

std::string error_text(std::optional<double> value) {
  return !value ? "" : *value == 0 ? "0" : fmt::format("{:.1e}", *value);
}

std::string in_quotes(std::string_view text) {
  std::size_t cut = 80;
  if (text.size() <= cut) return '"' + printable(text) + '"';
  while (cut > 0 && (text[cut] & 0xC0) == 0x80) --cut;
  return '"' + printable(text.substr(0, cut)) + "...\"";
}

std::string csv_text(std::string_view text) {
  const std::string_view start = trimmed(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0;
  std::string field = formula ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return text.find_first_of("\",;\t\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

}  // namespace support
}  // namespace equipath
