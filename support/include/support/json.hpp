// JSON in and out. nlohmann/json parses; the tree is ours because it must keep the file's order,
// refuse repeated keys and still take linear time on an object with a million members.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace equipath {
inline namespace support {

inline constexpr std::size_t max_nesting = 64;
inline constexpr std::size_t max_values = 30'000'000;

struct Json {
  enum class Type : std::uint8_t { null, boolean, number, text, list, object };
  Type type = Type::null;
  double number = 0;  // 0 or 1 for a boolean
  std::string text{};
  std::string key{};          // if this is a member of an object
  std::vector<Json> items{};  // of a list or an object
};

// Takes any encoding that decode_text() does, and comments. Throws InputError with the line.
Json parse_json(std::string bytes);

// Writes a document from start to end:
//   json.object().field("name", name).key("values").list(Layout::line).value(1.5).end().end();
// Numbers round-trip, and those that are not finite become null.
class JsonWriter {
 public:
  enum class Layout : std::uint8_t { lines, line };  // all that is inside a `line` stays on it

  JsonWriter& object(Layout layout = Layout::lines) { return open('{', '}', layout); }
  JsonWriter& list(Layout layout = Layout::lines) { return open('[', ']', layout); }
  JsonWriter& end();
  JsonWriter& key(std::string_view name);

  JsonWriter& value(std::string_view text);
  JsonWriter& value(double number);
  JsonWriter& null() { return literal("null"); }
  template <std::integral Integer>
  JsonWriter& value(Integer number) {
    if constexpr (std::same_as<Integer, bool>) return literal(number ? "true" : "false");
    return literal(std::to_string(number));
  }
  template <class Item>
  JsonWriter& value(const std::vector<Item>& items) {
    return value(std::span(items));
  }
  template <class Item>
  JsonWriter& value(std::span<const Item> items) {
    list(Layout::line);
    for (const Item& item : items) value(item);
    return end();
  }

  template <class Value>
  JsonWriter& field(std::string_view name, const Value& content) {
    return key(name).value(content);
  }
  // Leaves the field out if it is empty.
  template <class Value>
  JsonWriter& field(std::string_view name, const std::optional<Value>& content) {
    return content ? field(name, *content) : *this;
  }

  std::string finish();  // the document, with a final newline

 private:
  struct Level {
    char closer;
    bool one_line;
    bool empty = true;
  };
  JsonWriter& open(char opener, char closer, Layout layout);
  JsonWriter& literal(std::string_view text);
  void separate();

  std::string out_;
  std::vector<Level> levels_;
  bool after_key_ = false;
};

using Layout = JsonWriter::Layout;

}  // namespace support
}  // namespace equipath
