#include "format/document.hpp"

#include <algorithm>
#include <array>

#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

void write_tree(JsonWriter& json, const Json& value, bool open) {
  const Layout layout = open ? Layout::lines : Layout::line;
  if (value.type == Json::Type::object) {
    json.object(layout);
    for (const Json& item : value.items) {
      const bool nested = std::ranges::any_of(
          item.items, [](const Json& inner) { return inner.type == Json::Type::object; });
      write_tree(json.key(item.key), item, nested);
    }
    json.end();
  } else if (value.type == Json::Type::list) {
    json.list(layout);
    for (const Json& item : value.items) write_tree(json, item, has_key(item, "loads"));
    json.end();
  } else if (value.type == Json::Type::text) {
    json.value(value.text);
  } else if (value.type == Json::Type::boolean) {
    json.value(value.number != 0);
  } else {
    value.type == Json::Type::number ? json.value(value.number) : json.null();
  }
}

}  // namespace

Json object_of(std::initializer_list<std::pair<std::string_view, Item>> members) {
  Json object{.type = Json::Type::object};
  for (const auto& [key, value] : members) set_key(object, key, value);
  return object;
}

Json list_of(std::initializer_list<Item> items) {
  return {.type = Json::Type::list, .items = {items.begin(), items.end()}};
}

const Json& value_of(const Json& object, std::string_view key) {
  static const Json absent;
  const auto found = std::ranges::find(object.items, key, &Json::key);
  return found == object.items.end() ? absent : *found;
}

Json* find_key(Json& object, std::string_view key) {
  const auto found = std::ranges::find(object.items, key, &Json::key);
  return found == object.items.end() ? nullptr : &*found;
}

bool has_key(const Json& object, std::string_view key) {
  return value_of(object, key).type != Json::Type::null;
}

Json& set_key(Json& object, std::string_view key, Item value) {
  value.key = key;
  Json* known = find_key(object, key);
  Json& place = known != nullptr ? *known : object.items.emplace_back();
  return place = std::move(static_cast<Json&>(value));
}

bool erase_key(Json& object, std::string_view key) {
  return std::erase_if(object.items, [&](const Json& item) { return item.key == key; }) > 0;
}

std::vector<Json*> entries_of(Json& document, std::string_view part) {
  if (part.empty()) return {&document};
  std::vector<Json*> entries;
  for (Json* holder : entries_of(document, part == "loads" ? "steps" : "")) {
    if (Json* list = find_key(*holder, part)) {
      for (Json& entry : list->items) entries.push_back(&entry);
    }
  }
  return entries;
}

void multiply(Json& value, double factor) {
  value.number *= factor;
  if (!value.text.empty() && factor != 1) {
    value.text = number_text(factor) + "*(" + value.text + ")";
  }
  for (Json& item : value.items) multiply(item, factor);
}

bool is_load_value(const Json& member) {
  constexpr std::array<std::string_view, 11> others{"node",      "member", "at",       "from",
                                                    "to",        "axes",   "follower", "history",
                                                    "last_step", "offset", "others"};
  return std::ranges::count(others, member.key) == 0;
}

void multiply_load(Json& load, double factor) {
  for (Json& member : load.items) {
    if (is_load_value(member)) multiply(member, factor);
  }
}

void tidy_loads(Json& document) {
  const auto has_any = [](const Json& load, char initial) {
    return std::ranges::any_of(load.items, [&](const Json& member) {
      return is_load_value(member) && member.key.front() == initial;
    });
  };
  const auto is_void = [&](const Json& load) {
    const bool lacks_place = has_key(load, "member") && !has_key(load, "at") &&
                             (has_any(load, 'f') || has_any(load, 'm'));
    return lacks_place || std::ranges::none_of(load.items, is_load_value);
  };
  for (Json* step : entries_of(document, "steps")) {
    if (Json* loads = find_key(*step, "loads")) std::erase_if(loads->items, is_void);
  }
  for (Json* load : entries_of(document, "loads")) {
    if (!has_any(*load, 'f')) erase_key(*load, "follower");
    if (!has_any(*load, 'q') && !has_key(*load, "at")) erase_key(*load, "axes");
    if (!has_any(*load, 'r')) erase_key(*load, "others");
    if (!has_any(*load, 'f') && !has_key(*load, "qx") && !has_key(*load, "qy") &&
        !has_key(*load, "qz")) {
      erase_key(*load, "offset");
    }
    if (value_of(*load, "last_step").number >=
        static_cast<double>(value_of(document, "steps").items.size())) {
      erase_key(*load, "last_step");
    }
  }
}

void write_document(JsonWriter& json, const Json& document) { write_tree(json, document, true); }

std::string text_of(const Json& document) {
  JsonWriter json;
  write_document(json, document);
  return json.finish();
}

Json document_of(const AnyModel& model) { return parse_json(plain_case(model, "")); }

std::optional<AnyModel> model_in(const Json& document) {
  try {
    return parse_case(text_of(document), "case.json").model;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace equipath::harness
