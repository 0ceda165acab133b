#include <algorithm>
#include <cstring>
#include <nlohmann/json.hpp>
#include <unordered_set>
#include <utility>

#include "support/errors.hpp"
#include "support/field.hpp"
#include "support/json.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

const Json* repeated_member(const Json& object) {
  const std::vector<Json>& members = object.items;
  if (members.size() <= 12) {
    for (auto member = members.begin(); member != members.end(); ++member) {
      const auto same = [&](const Json& other) { return other.key == member->key; };
      if (std::any_of(members.begin(), member, same)) return &*member;
    }
    return nullptr;
  }
  std::unordered_set<std::string_view> keys(members.size());
  for (const Json& member : members) {
    if (!keys.insert(member.key).second) return &member;
  }
  return nullptr;
}

// What nlohmann/json says, without its own prefix and with the usual remedies.
std::string explain(std::string message, std::string_view before) {
  const std::size_t dash = message.find(" - ");
  message.erase(0, dash != std::string::npos ? dash + 3 : message.find("] ") + 2);
  if (const std::size_t echo = message.find("; last read"); echo != std::string::npos) {
    message.erase(echo);
  }
  if (message.starts_with("number overflow")) return "this number is too large to be finite";
  if (message.starts_with("invalid literal")) {
    return "text, keys and expressions need straight double quotes, and numbers must be finite";
  }
  const bool closes =
      message.starts_with("unexpected '}'") || message.starts_with("unexpected ']'");
  if (closes && trimmed(before).ends_with(',')) return "JSON allows no comma after the last item";
  if (message.starts_with("unexpected number literal; expected string")) {
    return "a key is expected here; the decimal mark is a point, as in 1.5";
  }
  return message;
}

// Every value but the first follows a comma, or the opening of a list or an object. Counting them
// before the tree is built finds a file beyond the limit in little time and memory.
std::size_t count_values(const std::string& text) {
  std::size_t count = 1;
  bool opened = false;
  for (const char* at = text.c_str(); *at != '\0'; ++at) {
    if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
      const char* end = at[1] == '/' ? std::strpbrk(at, "\r\n") : std::strstr(at + 2, "*/");
      if (end == nullptr) break;
      at = *end == '*' ? end + 1 : end;
    } else if (static_cast<unsigned char>(*at) > ' ') {
      count += *at == ',' || (opened && *at != ']' && *at != '}');
      opened = *at == '[' || *at == '{';
      if (*at != '"') continue;
      for (++at; *at != '"'; at += at[0] == '\\' && at[1] != '\0' ? 2 : 1) {
        if (*at == '\0') return count;
      }
    }
  }
  return count;
}

// Receives the parser's events.
class TreeBuilder {
 public:
  explicit TreeBuilder(std::string_view text) : text_(text) {}
  Json take() { return std::move(root_); }

  bool null() { return scalar(Json::Type::null, 0); }
  bool boolean(bool value) { return scalar(Json::Type::boolean, value ? 1 : 0); }
  bool number_integer(std::int64_t value) { return number(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return number(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*text*/) { return number(value); }
  bool string(std::string& text) {
    add(Json::Type::text).text = text;
    return true;
  }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(std::string& name) {
    key_ = name;
    return true;
  }
  bool start_array(std::size_t /*size*/) { return open(Json::Type::list); }
  bool start_object(std::size_t /*size*/) { return open(Json::Type::object); }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool end_object() {
    if (const Json* repeated = repeated_member(*open_.back())) {
      throw InputError(place_in(root_, *repeated) + ": this key is given twice");
    }
    return end_array();
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) const {
    const std::string_view before = text_.substr(0, std::max<std::size_t>(position, 1) - 1);
    const std::size_t line_start = before.rfind('\n') + 1;
    const std::size_t from = std::max(line_start + 30, before.size()) - 30;
    const std::string_view near = text_.substr(from, 45);
    throw InputError("line " + std::to_string(1 + std::count(before.begin(), before.end(), '\n')) +
                     ", column " + std::to_string(before.size() - line_start + 1) + ": " +
                     explain(error.what(), before) + " (near `" +
                     printable(trimmed(near.substr(0, near.find('\n')))) + "`)");
  }

 private:
  Json& add(Json::Type type) {
    Json& value = open_.empty() ? root_ : open_.back()->items.emplace_back();
    value.type = type;
    value.key = std::exchange(key_, {});
    return value;
  }
  bool scalar(Json::Type type, double value) {
    add(type).number = value;
    return true;
  }
  bool number(double value) { return scalar(Json::Type::number, value); }
  bool open(Json::Type type) {
    if (open_.size() == max_nesting) {
      throw InputError("lists and objects are nested deeper than the limit of " +
                       std::to_string(max_nesting) + " levels");
    }
    open_.push_back(&add(type));
    return true;
  }

  std::string_view text_;
  Json root_;
  std::vector<Json*> open_;
  std::string key_;
};

}  // namespace

Json parse_json(std::string bytes) {
  std::string text = decode_text(std::move(bytes));
  if (trimmed(text).empty()) throw InputError("there is no text in it");
  // The parser would take a zero byte for the end, and ignore the rest.
  if (text.find('\0') != std::string::npos)
    throw InputError("it has zero bytes, so it is not text");
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');

  if (count_values(text) > max_values) {
    throw InputError("the file has more than the limit of " + std::to_string(max_values) +
                     " values");
  }
  TreeBuilder builder(text);
  nlohmann::json::sax_parse(text, &builder, nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return builder.take();
}

}  // namespace support
}  // namespace equipath
