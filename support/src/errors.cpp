#include "support/errors.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
    std::swap(before, last);
    std::swap(last, row);
  }
  return last.back();
}

}  // namespace

std::string unknown_name(std::string_view what, std::string_view given,
                         std::span<const std::string_view> known) {
  constexpr std::size_t longest = 80;
  constexpr std::size_t most_listed = 32;
  std::string message = "unknown " + std::string(what) + " " + in_quotes(given);
  const std::string typed = lower_case(trimmed(given).substr(0, longest));

  std::size_t least = typed.size() / 3 + (typed.size() == 2 ? 2 : 1);
  std::vector<std::string> nearest;
  for (const std::string_view name : known) {
    const std::size_t distance = edit_distance(typed, lower_case(name.substr(0, longest)));
    if (distance < least) {
      least = distance;
      nearest = {in_quotes(name)};
    } else if (distance == least && !nearest.empty() && nearest.size() < 3) {
      nearest.push_back(in_quotes(name));
    }
  }
  if (!nearest.empty()) return message + "; did you mean " + joined(nearest, " or ") + "?";
  if (known.empty() || known.size() > most_listed) return message;
  std::vector<std::string> all;
  for (const std::string_view name : known) all.push_back(printable(name.substr(0, longest)));
  return message + "; the choices are " + joined(all, ", ");
}

}  // namespace support
}  // namespace equipath
