#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "support/json.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

void append_quoted(std::string& out, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  out += '"';
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    out += text;
  } else {
    for (const char c : valid_utf8(text)) {
      constexpr std::string_view digits = "0123456789abcdef";
      if (c == '"' || c == '\\') {
        out += {'\\', c};
      } else if (c == '\n') {
        out += "\\n";
      } else if (static_cast<unsigned char>(c) < ' ') {
        out += {'\\', 'u', '0', '0', digits[c / 16], digits[c % 16]};
      } else {
        out += c;
      }
    }
  }
  out += '"';
}

}  // namespace

void JsonWriter::separate() {
  if (std::exchange(after_key_, false) || levels_.empty()) return;
  Level& level = levels_.back();
  const bool first = std::exchange(level.empty, false);
  if (!first) out_ += ',';
  if (!level.one_line) {
    out_.append(1, '\n').append(2 * levels_.size(), ' ');
  } else if (!first) {
    out_ += ' ';
  }
}

JsonWriter& JsonWriter::open(char opener, char closer, Layout layout) {
  separate();
  out_ += opener;
  const bool inside_line = !levels_.empty() && levels_.back().one_line;
  levels_.push_back({closer, inside_line || layout == Layout::line});
  return *this;
}

JsonWriter& JsonWriter::end() {
  const Level level = levels_.back();
  levels_.pop_back();
  if (!level.one_line && !level.empty) out_.append(1, '\n').append(2 * levels_.size(), ' ');
  out_ += level.closer;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  value(name);
  out_ += ": ";
  after_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) {
  separate();
  append_quoted(out_, text);
  return *this;
}

JsonWriter& JsonWriter::value(double number) {
  if (!std::isfinite(number)) return null();
  std::array<char, 32> buffer{};
  const char* stop = std::to_chars(buffer.begin(), buffer.end(), number + 0.0).ptr;
  return literal({buffer.data(), stop});
}

JsonWriter& JsonWriter::literal(std::string_view text) {
  separate();
  out_ += text;
  return *this;
}

std::string JsonWriter::finish() {
  out_ += '\n';
  return std::move(out_);
}

}  // namespace support
}  // namespace equipath
