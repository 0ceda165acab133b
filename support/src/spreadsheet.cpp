#include "support/spreadsheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

using Row = Spreadsheet::Row;

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t start = 0;
  for (std::size_t at = 0; (at = text.find(from, start)) != std::string::npos;
       start = at + from.size()) {
    result.append(text, start, at - start).append(to);
  }
  text = result.append(text, start);
}

// RFC 4180, with spaces allowed round a cell. Returns the line of a quote that stays open, or 0.
std::size_t split_rows(std::string_view text, char separator, std::vector<Row>& rows) {
  Row row{1, {""}};
  std::size_t line = 1;
  bool quoted = false;
  bool blank = true;  // the cell, so far
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    line += c == '\n' ? 1 : 0;
    if (c == '"' && quoted && text.substr(i + 1).starts_with('"')) {
      row.cells.back() += text[i++];
    } else if (c == '"' && (quoted || blank || row.cells.back() == "=")) {
      if (!quoted) row.cells.back().clear();
      quoted = !quoted;
    } else if (!quoted && c == separator) {
      row.cells.emplace_back();
    } else if (!quoted && c == '\n') {
      rows.push_back(std::exchange(row, {line, {""}}));
    } else {
      row.cells.back() += c;
    }
    blank = !quoted && (c == separator || c == '\n' || (blank && c == ' '));
  }
  rows.push_back(row);
  return quoted ? row.line : 0;
}

// "Load factor [-]" becomes "load_factor".
std::string heading_key(std::string_view cell) {
  cell = trimmed(cell.substr(0, cell.find_first_of("([")));
  if (cell.starts_with('#')) cell = trimmed(cell.substr(1));
  std::string key = lower_case(cell);
  std::ranges::replace_if(
      key, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
  return key;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// A number with a plain sign and exponent, and without spaces or apostrophes between its thousands.
std::string plain_digits(std::string cell) {
  replace_all(cell, "−", "-");
  replace_all(cell, "–", "-");
  replace_all(cell, "’", "'");
  if (cell.starts_with('\'')) cell.erase(0, 1);
  if (cell.starts_with('(') && cell.ends_with(')')) cell = "-" + cell.substr(1, cell.size() - 2);
  if (cell.size() > 1 && cell.ends_with('-')) cell = "-" + cell.substr(0, cell.size() - 1);
  std::string digits;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const bool groups = (cell[i] == ' ' || cell[i] == '\'') && i > 0 && is_digit(cell[i - 1]) &&
                        std::min(cell.find_first_not_of("0123456789", i + 1), cell.size()) == i + 4;
    if (!groups) digits += cell[i] == 'D' || cell[i] == 'd' ? 'e' : cell[i];
  }
  return digits;
}

// The number with that decimal mark, and with the other mark only between its thousands.
std::optional<double> with_decimal_mark(std::string digits, char mark) {
  const char other = mark == '.' ? ',' : '.';
  if (digits.find(other) != std::string::npos) {
    const std::size_t first = digits.find_first_not_of("+-");
    const std::size_t end = std::min(digits.find(mark), digits.size());
    if (digits[first] == '0' || digits[first] == other || digits.rfind(other) > end ||
        digits.find_first_of("eE") != std::string::npos) {
      return std::nullopt;
    }
    for (std::size_t i = first; i < end; ++i) {
      if ((digits[i] == other) != ((end - i) % 4 == 0)) return std::nullopt;
    }
    std::erase(digits, other);
  }
  std::ranges::replace(digits, mark, '.');
  return parse_number(digits);
}

}  // namespace

Spreadsheet::Spreadsheet(std::string bytes, const std::vector<std::string>& keys,
                         const std::vector<std::string>& columns) {
  std::string whole = decode_text(std::move(bytes));
  for (const char* line_end : {"\r\r\n", "\r\n", "\r"}) replace_all(whole, line_end, "\n");
  for (const char* space : {"\u00a0", "\u202f", "\u2009"}) replace_all(whole, space, " ");
  for (const char* unseen : {"\u200b", "\ufeff", "\x1a"}) replace_all(whole, unseen, "");

  std::ptrdiff_t most = 0;
  std::size_t open_quote = 0;
  for (const char separator : {',', ';', '\t', '|'}) {
    std::vector<Row> rows;
    const std::size_t open = split_rows(whole, separator, rows);
    std::size_t first = rows.size();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto count_among = [&](const std::vector<std::string>& names) {
        return std::ranges::count_if(rows[i].cells, [&](const std::string& cell) {
          return std::ranges::count(names, heading_key(cell)) > 0;
        });
      };
      if (count_among(keys) == 0 || count_among(columns) <= most) continue;
      most = count_among(columns);
      first = i;
    }
    if (first == rows.size()) continue;
    rows_.assign(rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end());
    separator_ = separator;
    open_quote = open;
  }
  if (most == 0) throw InputError("no row has the heading " + in_quotes(keys.at(0)));
  if (open_quote > 0) throw InputError(fmt::format("line {}: a quote is not closed", open_quote));
  take_headings(rows_.front(), columns);
  rows_.erase(rows_.begin());

  for (const Row& row : rows_) {
    for (const auto& [column, position] : positions_) {
      if (column == keys[0]) continue;  // which holds names
      const std::string digits = plain_digits(text(row, column));
      const bool point = with_decimal_mark(digits, '.').has_value();
      if (point != with_decimal_mark(digits, ',').has_value())
        decimal_marks_.insert(point ? '.' : ',');
    }
  }
}

void Spreadsheet::take_headings(const Row& headings, const std::vector<std::string>& columns) {
  for (std::size_t i = 0; i < headings.cells.size(); ++i) {
    const std::string key = heading_key(headings.cells[i]);
    if (key.empty()) continue;
    width_ = i + 1;
    if (std::ranges::count(columns, key) == 0) {
      others_.push_back(key);
    } else if (!positions_.emplace(key, i).second) {
      throw InputError(fmt::format("line {}: two columns are called {}", headings.line, key));
    }
  }
}

void Spreadsheet::check_width(const Row& row) const {
  for (std::size_t i = width_; i < row.cells.size() && separator_ == ','; ++i) {
    if (trimmed(row.cells[i]).empty()) continue;
    throw InputError(fmt::format(
        "line {}: there are more cells than headings; with decimal commas, separate the cells by "
        "semicolons",
        row.line));
  }
}

std::string Spreadsheet::text(const Row& row, const std::string& column) const {
  const auto found = positions_.find(column);
  if (found == positions_.end() || found->second >= row.cells.size()) return {};
  return std::string(trimmed(row.cells[found->second]));
}

// "1,234" is read as the table's other numbers are. Where they do not tell, a point is a decimal
// point, and a comma is a decimal comma between semicolons.
std::optional<double> Spreadsheet::number(const Row& row, const std::string& column) const {
  const std::string cell = text(row, column);
  if (cell.empty() || cell == "-") return std::nullopt;
  const std::string digits = plain_digits(cell);
  const std::optional<double> by_point = with_decimal_mark(digits, '.');
  const std::optional<double> by_comma = with_decimal_mark(digits, ',');
  const auto fail = [&](const char* cause) {
    return InputError(fmt::format("line {}: {}: {} {}", row.line, column, in_quotes(cell), cause));
  };
  if (!by_point && !by_comma) throw fail("is not a number");
  if (!by_point || !by_comma || by_point == by_comma) return by_point ? by_point : by_comma;
  if (decimal_marks_.size() == 1) return decimal_marks_.contains('.') ? by_point : by_comma;
  if (decimal_marks_.empty() && digits.find('.') != std::string::npos) return by_point;
  if (decimal_marks_.empty() && separator_ == ';') return by_comma;
  throw fail("may have a decimal mark or a mark between thousands; save it with more decimals");
}

}  // namespace support
}  // namespace equipath
