// Reading a JSON tree so that every error names its place and nothing is silently ignored.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "equipath/names.hpp"
#include "support/json.hpp"

namespace equipath {
inline namespace support {

// Gives numbers that are typed as text their value.
class NumberSource {
 public:
  virtual ~NumberSource() = default;
  virtual double evaluate(const std::string& text) const = 0;  // throws InputError with the cause
};

// Such as "steps[0].loads[2].fy". It searches the tree, so it is for errors only.
std::string place_in(const Json& root, const Json& value);

// A value in a document, or the absence of one. Keys and keywords may be in any letter case. Every
// accessor throws InputError("place: cause") if the value is absent or of another kind.
class Field {
 public:
  explicit Field(const Json& root, const NumberSource* numbers = nullptr)
      : root_(&root), json_(&root), numbers_(numbers) {}

  explicit operator bool() const { return json_ != nullptr; }
  bool is(Json::Type type) const { return json_ != nullptr && json_->type == type; }
  // The same value, whose expressions see other parameters.
  Field with(const NumberSource& numbers) const;
  const Json& json() const;
  const std::string& key() const { return json().key; }
  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  // An object with fixed keys: first allow(), then look up. `key` must outlive the result.
  const Field& allow(std::span<const std::string_view> keys) const;
  const Field& allow(std::initializer_list<std::string_view> keys) const {
    return allow(std::span(keys.begin(), keys.size()));
  }
  Field operator[](std::string_view key) const;

  // These three are empty if the value is absent.
  std::vector<Field> members() const { return children(Json::Type::object); }
  std::vector<Field> items() const { return children(Json::Type::list); }
  std::vector<Field> one_or_more() const;  // the items of a list, or else the value itself
  std::vector<Field> items(std::size_t count) const;

  const std::string& text() const;
  std::string name() const;  // text, or a whole number as text
  double number() const;     // finite
  double positive() const;
  int integer(int least = 1) const;
  bool boolean() const;
  std::size_t choice(std::string_view what, Names names) const;
  template <class Enum>
  Enum keyword() const {
    return static_cast<Enum>(choice("value", names_of(Enum{})));
  }

  // These leave `target` as it is if the value is absent.
  template <class Value>
  void read(Value& target) const {
    if (!*this) return;
    if constexpr (std::is_enum_v<Value>) {
      target = keyword<Value>();
    } else if constexpr (std::is_integral_v<Value>) {
      target = integer();
    } else {
      target = number();
    }
  }
  template <class Value>
  void read(std::optional<Value>& target) const {
    if (*this) read(target.emplace());
  }

  std::string text_or(const std::string& otherwise) const { return *this ? text() : otherwise; }
  double number_or(double otherwise) const { return *this ? number() : otherwise; }
  bool boolean_or(bool otherwise) const { return *this ? boolean() : otherwise; }

 private:
  Field at(const Json& json) const;
  const Json& expect(Json::Type type) const;
  std::vector<Field> children(Json::Type type) const;

  const Json* root_;
  const Json* json_;
  const NumberSource* numbers_;
  const Json* parent_ = nullptr;  // these two say where an absent value was looked for
  std::string_view missing_key_{};
};

}  // namespace support
}  // namespace equipath
