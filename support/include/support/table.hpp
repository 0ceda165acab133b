// Aligned columns for the terminal.
#pragma once

#include <string>
#include <vector>

namespace equipath {
inline namespace support {

class Table {
 public:
  // A heading that starts with '>' aligns its column to the right.
  explicit Table(std::vector<std::string> headings);
  void add(std::vector<std::string> cells);  // any text; missing cells are empty
  bool empty() const { return rows_.size() == 1; }
  std::string text(const std::string& indent = "") const;

 private:
  std::vector<bool> right_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace support
}  // namespace equipath
