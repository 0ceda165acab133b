// A table that is described once, and shown on the terminal, as CSV, as JSON and on a page.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "equipath/reports/html.hpp"
#include "support/json.hpp"

namespace equipath::reports {

// Text, a number, or nothing.
struct Cell {
  Cell() = default;
  Cell(std::string_view words) : text(words) {}
  Cell(std::string words) : text(std::move(words)) {}
  Cell(const char* words) : text(words) {}
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  Cell(Number value) : number(static_cast<double>(value)) {}
  template <class Value>
  Cell(const std::optional<Value>& value) : Cell(value ? Cell(*value) : Cell()) {}

  std::string text{};
  std::optional<double> number{};
};

// Nothing for zero: outside solvers need not count their work.
template <class Number>
Cell if_counted(Number number) {
  return number > 0 ? Cell(number) : Cell();
}

// How people see a column. CSV and JSON have all digits.
// A remark is too long for a column, and stands under the table after the first cell of its row.
enum class Shown : std::uint8_t { word, prose, remark, count, value, force, error, order, measure };

struct Sheet {
  struct Column {
    std::string key{};  // its heading has spaces for the underscores
    Shown shown = Shown::word;
  };
  std::vector<Column> columns{};
  std::vector<std::vector<Cell>> rows{};
  std::string footnote{};  // for people
};

// These three leave out empty columns, and give nothing if there are no rows.
std::string as_text(const std::string& heading, const Sheet& sheet);
Html as_html(const Sheet& sheet);
std::string as_latex(const std::string& caption, const Sheet& sheet);  // needs no package

std::string as_csv(const Sheet& sheet);

// One row as the keys of an open object, with null for an empty cell; all rows as a list of
// objects.
void write_row(JsonWriter& json, const Sheet& sheet, std::size_t row);
void write_rows(JsonWriter& json, const Sheet& sheet);

}  // namespace equipath::reports
