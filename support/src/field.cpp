#include "support/field.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath {
inline namespace support {
namespace {

bool find_place(const Json& from, const Json& value, std::string& place) {
  if (&from == &value) return true;
  for (std::size_t i = 0; i < from.items.size(); ++i) {
    if (!find_place(from.items[i], value, place)) continue;
    place.insert(
        0, from.type == Json::Type::list ? "[" + std::to_string(i) + "]" : "." + from.items[i].key);
    return true;
  }
  return false;
}

std::string describe(Json::Type type) {
  constexpr std::array names{"null", "true or false", "a number",
                             "text", "a list [...]",  "an object {...}"};
  return names[static_cast<std::size_t>(type)];
}

}  // namespace

std::string place_in(const Json& root, const Json& value) {
  std::string place;
  find_place(root, value, place);
  return place.substr(place.starts_with('.') ? 1 : 0);
}

std::string Field::place() const {
  if (json_ != nullptr) return place_in(*root_, *json_);
  const std::string parent = place_in(*root_, *parent_);
  return parent + (parent.empty() ? "" : ".") + std::string(missing_key_);
}

void Field::fail(const std::string& cause) const {
  const std::string where = place();
  throw InputError(where.empty() ? cause : where + ": " + cause);
}

Field Field::at(const Json& json) const {
  Field field = *this;
  field.json_ = &json;
  return field;
}

Field Field::with(const NumberSource& numbers) const {
  Field field = *this;
  field.numbers_ = &numbers;
  return field;
}

const Json& Field::json() const {
  if (json_ == nullptr) fail("this key is missing");
  return *json_;
}

const Json& Field::expect(Json::Type type) const {
  if (json().type != type) fail("expected " + describe(type) + ", not " + describe(json_->type));
  return *json_;
}

const Field& Field::allow(std::span<const std::string_view> keys) const {
  std::vector<bool> seen(keys.size());
  for (const Json& member : expect(Json::Type::object).items) {
    const auto key = std::find_if(keys.begin(), keys.end(), [&](std::string_view known) {
      return is_keyword(member.key, known);
    });
    if (key == keys.end()) at(member).fail(unknown_name("key", member.key, keys));
    if (seen[key - keys.begin()]) at(member).fail("this key is given twice");
    seen[key - keys.begin()] = true;
  }
  return *this;
}

Field Field::operator[](std::string_view key) const {
  for (const Json& member : expect(Json::Type::object).items) {
    if (is_keyword(member.key, key)) return at(member);
  }
  Field absent = *this;
  absent.json_ = nullptr;
  absent.parent_ = json_;
  absent.missing_key_ = key;
  return absent;
}

std::vector<Field> Field::children(Json::Type type) const {
  std::vector<Field> fields;
  if (json_ == nullptr) return fields;
  fields.reserve(expect(type).items.size());
  for (const Json& item : json_->items) fields.push_back(at(item));
  return fields;
}

std::vector<Field> Field::one_or_more() const {
  return json_ == nullptr || is(Json::Type::list) ? items() : std::vector{*this};
}

std::vector<Field> Field::items(std::size_t count) const {
  const std::size_t given = expect(Json::Type::list).items.size();
  if (given != count) {
    const bool split_numbers = given > count && json_->items.back().type == Json::Type::number;
    fail("expected " + std::to_string(count) + " items, not " + std::to_string(given) +
         (split_numbers ? "; the decimal mark is a point" : ""));
  }
  return items();
}

const std::string& Field::text() const { return expect(Json::Type::text).text; }

std::string Field::name() const {
  const bool whole = is(Json::Type::number) && json_->number == std::floor(json_->number) &&
                     std::abs(json_->number) < 1e15;
  return whole ? std::to_string(static_cast<long long>(json_->number)) : text();
}

double Field::number() const {
  if (!is(Json::Type::text)) return expect(Json::Type::number).number;
  if (const auto plain = parse_number(json_->text)) return *plain;
  if (numbers_ == nullptr) fail(in_quotes(json_->text) + " is not a finite number");
  double value = 0;
  try {
    value = numbers_->evaluate(json_->text);
  } catch (const InputError& error) {
    fail(error.what());
  }
  if (!std::isfinite(value)) fail(in_quotes(json_->text) + " is not a finite number");
  return value;
}

double Field::positive() const {
  const double value = number();
  if (value <= 0) fail("must be positive, not " + number_text(value));
  return value;
}

int Field::integer(int least) const {
  constexpr int most = std::numeric_limits<int>::max();
  const double value = number();
  if (value > most) fail(number_text(value) + " is beyond the limit of " + std::to_string(most));
  if (value != std::floor(value) || value < least) {
    fail("must be a whole number from " + std::to_string(least) + ", not " + number_text(value));
  }
  return static_cast<int>(value);
}

bool Field::boolean() const {
  if (is(Json::Type::text) && is_keyword(text(), "true")) return true;
  if (is(Json::Type::text) && is_keyword(text(), "false")) return false;
  return expect(Json::Type::boolean).number != 0;
}

std::size_t Field::choice(std::string_view what, Names names) const {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_keyword(text(), names[i])) return i;
  }
  fail(unknown_name(what, text(), names));
}

}  // namespace support
}  // namespace equipath
