// Text as people save it, and as terminals and spreadsheets need it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace equipath {
inline namespace support {

// UTF-8 from UTF-8, UTF-16, UTF-32 or Windows-1252, without a byte-order mark. Throws InputError.
std::string decode_text(std::string bytes);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);  // of ASCII letters, in any locale
std::string joined(const std::vector<std::string>& parts, std::string_view separator);

std::vector<std::string_view> lines_of(std::string_view text);

// Such as "1 case" and "2 cases".
std::string counted(std::size_t count, const std::string& noun);

// Whether `given` is the keyword, letter case and surrounding spaces aside.
bool is_keyword(std::string_view given, std::string_view keyword);

// A finite decimal number and nothing else, in any locale.
std::optional<double> parse_number(std::string_view text);

// The shortest text that reads back as the same number.
std::string number_text(double value);

// `digits` significant digits, with a bare exponent: 1.25e-7.
std::string rounded(double value, int digits = 4);

// Two digits, as for an error; nothing for none.
std::string error_text(std::optional<double> value);

// With U+FFFD for each byte that is not part of a character.
std::string valid_utf8(std::string_view text);

// Valid UTF-8 on one line, with control characters spelled out: safe for a terminal and for XML.
std::string printable(std::string_view text);

// The same for pages and plots: line breaks and tabs become spaces, and other controls U+FFFD.
std::string one_line(std::string_view text);

// one_line(text), cut to `characters` with an ellipsis.
std::string shortened(std::string_view text, std::size_t characters);

// Up to 60 lower-case letters, digits and hyphens, for a file or an anchor. Never empty.
std::string slug(std::string_view text);

// In double quotes, printable, and cut short if long: for messages.
std::string in_quotes(std::string_view text);

// A CSV field that a spreadsheet shows as text and never runs as a formula. Not for numbers.
std::string csv_text(std::string_view text);

}  // namespace support
}  // namespace equipath
