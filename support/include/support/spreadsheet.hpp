// A table in CSV as spreadsheets save it.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace equipath {
inline namespace support {

// It takes any encoding that decode_text() does; commas, semicolons, tabs or bars between cells;
// anything above the headings; and decimal commas. Errors are InputError("line N: cause").
class Spreadsheet {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells{};
  };

  // The headings are the first row that has one of `keys` and the most of `columns`, which include
  // them. Both are in lower case. A heading may have spaces for underscores, and a unit in
  // brackets.
  Spreadsheet(std::string bytes, const std::vector<std::string>& keys,
              const std::vector<std::string>& columns);

  const std::vector<Row>& rows() const { return rows_; }  // below the headings
  const std::vector<std::string>& other_headings() const { return others_; }
  bool has(const std::string& column) const { return positions_.contains(column); }

  // Refuses a row with cells that have no heading, as when decimal commas have split its numbers.
  void check_width(const Row& row) const;

  // These are empty for a blank cell, and if there is no such column.
  std::string text(const Row& row, const std::string& column) const;
  std::optional<double> number(const Row& row, const std::string& column) const;

 private:
  void take_headings(const Row& headings, const std::vector<std::string>& columns);

  std::vector<Row> rows_;
  std::map<std::string, std::size_t> positions_;
  std::vector<std::string> others_;
  std::size_t width_ = 0;
  char separator_ = ',';
  std::set<char> decimal_marks_;  // of the numbers that can be read in only one way
};

}  // namespace support
}  // namespace equipath
