#include "hunt/variations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "adapters/case_schema.hpp"
#include "format/document.hpp"

namespace equipath::harness {
namespace {

constexpr int most_tries = 24;
constexpr int deepest_value = 4;

// What these keys say is no part of the structure, or is settled by the recipe.
constexpr auto not_varied = std::to_array<std::string_view>(
    {"$schema", "format", "geometry", "accuracy", "parameters", "runs", "checks", "orders", "mesh",
     "plot", "refused", "stops", "warns", "until", "y_axis"});

const Json& case_schema() {
  static const Json schema = parse_json(case_schema_json);
  return schema;
}

// A schema with its references followed, and the name of the last definition on the way.
struct Rule {
  explicit Rule(const Json& given) : schema(&given) {
    for (;;) {
      if (const Json& all = value_of(*schema, "allOf");
          !all.items.empty() && !has_key(*schema, "type")) {
        schema = &all.items.front();
      } else if (const std::string& link = value_of(*schema, "$ref").text; !link.empty()) {
        name = link.substr(link.rfind('/') + 1);
        schema = &value_of(value_of(case_schema(), "definitions"), name);
      } else {
        return;
      }
    }
  }
  const Json& operator[](std::string_view key) const { return value_of(*schema, key); }

  // The first, if there are several.
  const std::string& type() const {
    const Json& given = (*this)["type"];
    return given.items.empty() ? given.text : given.items.front().text;
  }

  const Json* schema;
  std::string name{};
};

// Of the alternatives, the one that a value has taken.
Rule rule_for(const Json& value, const Json& schema) {
  Rule rule(schema);
  for (const Json& choice : rule["anyOf"].items) {
    Rule one = rule_for(value, choice);
    const bool is_whole = std::ranges::all_of(
        one["required"].items, [&](const Json& key) { return has_key(value, key.text); });
    if ((one.type() == "array") == (value.type == Json::Type::list) &&
        (one.type() == "object") == (value.type == Json::Type::object) && is_whole) {
      return one;
    }
  }
  return rule;
}

// A value in a document.
struct Site {
  Json* value;
  Rule rule;
  std::string key;     // its own, or that of the list or table that holds it
  const Json* member;  // that it is a part of, if any
  bool in_load;
};

void collect(const Site& site, std::vector<Site>& sites) {
  sites.push_back(site);
  for (Json& item : site.value->items) {
    if (std::ranges::count(not_varied, item.key) > 0) continue;
    const bool is_property = has_key(site.rule["properties"], item.key);
    const Json& schema = is_property ? value_of(site.rule["properties"], item.key)
                         : site.value->type == Json::Type::list ? site.rule["items"]
                                                                : site.rule["additionalProperties"];
    Rule rule = rule_for(item, schema);
    const Json* member = rule.name == "member" ? &item : site.member;
    const std::string key = is_property ? item.key : site.key;
    collect({&item, std::move(rule), key, member, site.in_load || key == "loads"}, sites);
  }
}

class Variator {
 public:
  Variator(Json& document, Draws& draws) : document_(document), draws_(draws) {
    collect({&document, Rule(case_schema()), "", nullptr, false}, sites_);
  }

  std::string another_key() {
    std::map<std::string, std::vector<Site>> absent;
    for (const Site& site : sites_) {
      for (const Json& key : site.rule["properties"].items) {
        if (!has_key(*site.value, key.key) && std::ranges::count(not_varied, key.key) == 0)
          absent[key.key].push_back(site);
      }
    }
    const auto& [key, sites] = *std::next(absent.begin(), draws_.below(absent.size()));
    const Site site = draws_.one_of(sites);
    std::vector<std::string> keys{key};
    for (const Json& other : value_of(site.rule["dependencies"], key).items)
      keys.push_back(other.text);
    // It may be meant in place of others, as a shape is in place of an area and an inertia.
    if (site.rule.name == "section" &&
        Rule(value_of(site.rule["properties"], key)).type() == "object") {
      std::erase_if(site.value->items,
                    [](const Json& old) { return old.key != "E" && old.key != "G"; });
    }
    for (const std::string& name : keys) {
      if (has_key(*site.value, name)) continue;
      Json value = drawn(value_of(site.rule["properties"], name),
                         {nullptr, site.rule, name, site.member, site.in_load}, 0);
      set_key(*site.value, name, std::move(value));
    }
    return key;
  }

  std::string another_word() {
    return change(
        [](const Site& site) {
          return !site.rule["enum"].items.empty() || site.rule.type() == "boolean";
        },
        [&](const Site& site) { redraw(site); });
  }

  std::string repeat() {
    const auto is_collection = [](const Site& site) {
      return !site.value->items.empty() && !has_key(*site.rule.schema, "properties") &&
             site.value->items.front().type == Json::Type::object && site.key != "sections";
    };
    return change(is_collection, [&](const Site& site) {
      Json twin = draws_.one_of(site.value->items);
      if (!twin.key.empty()) twin.key += "r" + std::to_string(site.value->items.size());
      if (Json* ends = find_key(twin, "nodes"); ends != nullptr && draws_.chance(0.5))
        std::ranges::reverse(ends->items);
      // Twins that are alike would hide a solver that takes one for the other.
      Json* section = find_key(twin, "section");
      Json other = value_of(value_of(document_, "sections"), value_of(twin, "section").text);
      if (Json* modulus = find_key(other, "E"); section != nullptr && modulus != nullptr) {
        multiply(*modulus, 0.5);
        other.key = section->text = twin.key;
        find_key(document_, "sections")->items.push_back(std::move(other));
      }
      site.value->items.push_back(std::move(twin));
    });
  }

  std::string both_ends() {
    const auto has_one_end = [](const Site& site) {
      return site.member != nullptr && site.value->items.size() == 1 &&
             site.rule["maxItems"].number + site.rule["maxProperties"].number == 2;
    };
    return change(has_one_end, [&](const Site& site) {
      Json other = site.value->items.front();
      std::string& node = other.key.empty() ? other.text : other.key;
      const std::vector<Json>& ends = value_of(*site.member, "nodes").items;
      node = ends[ends[0].text == node ? 1 : 0].text;
      if (other.type == Json::Type::number) other.number *= draws_.one_of({1.0, 3.0});
      site.value->items.push_back(std::move(other));
    });
  }

  std::string to_an_end() {
    return change([](const Site& site) { return site.rule.name == "fraction"; },
                  [&](const Site& site) {
                    site.value->number = draws_.one_of({0.0, 1.0});
                  });
  }

  std::string coincide() {
    return change([](const Site& site) { return site.rule.name == "name" && site.key != "nodes"; },
                  [&](const Site& site) { redraw(site); });
  }

  std::string unequal_sizes() {
    const auto is_a_size = [](const Site& site) {
      return site.value->type == Json::Type::number && site.value->key == site.key &&
             site.rule.name != "fraction" && site.rule.name != "count";
    };
    return change(is_a_size, [&](const Site& site) {
      site.value->number *=
          site.in_load ? draws_.one_of({0.0, 0.01}) : draws_.one_of({100.0, 100.0, 0.01});
    });
  }

 private:
  // Each key has the same chance, however often it occurs.
  std::string change(const std::function<bool(const Site&)>& suits,
                     const std::function<void(const Site&)>& how) {
    std::map<std::string, std::vector<Site>> suited;
    for (const Site& site : sites_) {
      if (suits(site)) suited[site.key].push_back(site);
    }
    if (suited.empty()) return {};
    const auto& [key, sites] = *std::next(suited.begin(), draws_.below(suited.size()));
    how(draws_.one_of(sites));
    return key;
  }

  void redraw(const Site& site) {
    Json value =
        site.rule.name == "name" ? Json(Item(some_name(site))) : drawn(*site.rule.schema, site, 0);
    value.key = site.value->key;
    *site.value = std::move(value);
  }

  // "member" names one of "members". Any other name is a node's, and within a member one of its
  // ends.
  std::string some_name(const Site& site) {
    if (const Json& table = value_of(document_, site.key + "s"); table.type == Json::Type::object)
      return draws_.one_of(table.items).key;
    if (site.member != nullptr) return draws_.one_of(value_of(*site.member, "nodes").items).text;
    return draws_.one_of(value_of(document_, "nodes").items).key;
  }

  // The schema gives no sizes. Those that make no fair model are dropped later.
  Json drawn_number(const Rule& rule, const Site& site) {
    if (rule.type() == "integer") return Item(draws_.one_of({1.0, 2.0}));
    if (rule["maximum"].number == 1) return Item(draws_.one_of({0.0, 0.3, 0.6, 1.0}));
    const double size = draws_.one_of({100.0, 1.0, 0.2, 0.1, 0.05, 0.02, 0.01});
    return Item(site.in_load && draws_.chance(0.5) ? -size : size);
  }

  Json drawn(const Json& schema, Site site, int depth) {
    const Rule rule(schema);
    if (depth > deepest_value) return {};
    if (!rule["anyOf"].items.empty())
      return drawn(rule["anyOf"].items[draws_.below(rule["anyOf"].items.size())], site, depth + 1);
    if (!rule["enum"].items.empty()) return draws_.one_of(rule["enum"].items);
    if (rule.name == "name") return Item(some_name(site));
    if (rule.type() == "number" || rule.type() == "integer") return drawn_number(rule, site);
    if (rule.type() == "boolean")
      return {.type = Json::Type::boolean, .number = draws_.one_of({0.0, 1.0})};
    Json value{.type = rule.type() == "array" ? Json::Type::list : Json::Type::object};
    if (rule.type() == "array") {
      const auto least = static_cast<std::size_t>(std::max(1.0, rule["minItems"].number));
      const std::size_t count =
          least +
          (rule["maxItems"].number == rule["minItems"].number && least > 1 ? 0 : draws_.below(2));
      while (value.items.size() < count)
        value.items.push_back(drawn(rule["items"], site, depth + 1));
    } else if (rule["additionalProperties"].type == Json::Type::object) {
      const std::string name = some_name(site);
      set_key(value, name, drawn(rule["additionalProperties"], site, depth + 1));
    }
    for (const Json& key : rule["properties"].items) {
      const bool required = std::ranges::count(rule["required"].items, key.key, &Json::text) > 0;
      site.key = key.key;
      if (required || draws_.chance(0.4)) set_key(value, key.key, drawn(key, site, depth + 1));
    }
    return value;
  }

  Json& document_;
  Draws& draws_;
  std::vector<Site> sites_;
};

}  // namespace

std::string vary(Json& document, Variation variation, Draws& draws,
                 const std::function<bool(const AnyModel&)>& allows) {
  constexpr std::array ways{&Variator::another_key,  &Variator::another_word, &Variator::repeat,
                            &Variator::both_ends,    &Variator::to_an_end,    &Variator::coincide,
                            &Variator::unequal_sizes};
  const auto problem_in = [](const AnyModel& model) { return plain_case(continuum_of(model), ""); };
  const std::optional<AnyModel> before = model_in(document);
  if (!before) return {};
  const std::string known = problem_in(*before);
  for (int i = 0; i < most_tries; ++i) {
    Json changed = document;
    std::string key = (Variator(changed, draws).*ways[static_cast<std::size_t>(variation)])();
    if (key.empty()) break;
    const std::optional<AnyModel> model = model_in(changed);
    if (!model || problem_in(*model) == known || !allows(*model)) continue;
    document = std::move(changed);
    return key;
  }
  return {};
}

}  // namespace equipath::harness
