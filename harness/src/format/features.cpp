#include "format/features.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "format/document.hpp"
#include "format/expression.hpp"

namespace equipath::harness {
namespace {

// A feature is some keys in the entries of a part, perhaps with one value, or else what a function
// takes out.
struct FeatureKeys {
  std::string_view name;
  std::string_view part;
  std::vector<std::string_view> keys;
  std::string_view value{};
  bool (*remove)(Json& entry) = nullptr;
};

// What varies along a member takes its value at the middle.
bool make_uniform(Json& entry) {
  bool varied = false;
  for (Json& member : entry.items) {
    const bool is_word = !is_load_value(member) || member.key == "stress_law" ||
                         member.key == "moment" || is_identifier(member.text);
    if (member.type != Json::Type::text || (is_word && member.text != "s")) continue;
    const Expression expression(member.text);
    const auto is_fraction = [](const Symbol& symbol) { return symbol.name == "s"; };
    if (expression.symbols().empty() || !std::ranges::all_of(expression.symbols(), is_fraction))
      continue;
    set_key(entry, member.key, expression.evaluate([](const Symbol&) { return 0.5; }));
    varied = true;
  }
  return varied;
}

// Only the last force on each node or member stays.
bool overwrite_loads(Json& step) {
  Json* loads = find_key(step, "loads");
  if (loads == nullptr) return false;
  std::set<std::string> seen;
  bool repeated = false;
  for (std::size_t i = loads->items.size(); i-- > 0;) {
    Json& load = loads->items[i];
    const std::string place = value_of(load, "node").text + '\n' + value_of(load, "member").text;
    repeated =
        std::erase_if(load.items,
                      [&](const Json& member) {
                        return is_load_value(member) && !seen.insert(place + member.key).second;
                      }) > 0 ||
        repeated;
  }
  return repeated;
}

bool keep_first_step(Json& document) {
  std::vector<Json>& steps = find_key(document, "steps")->items;
  const bool several = steps.size() > 1;
  steps.resize(1);
  return several;
}

bool make_rigid_in_shear(Json& section) {
  if (!has_key(section, "J")) erase_key(section, "G");
  return std::erase_if(section.items,
                       [](const Json& member) { return member.key.starts_with("shear_area"); }) > 0;
}

// Of the sections that are given by a shape, or of the others.
bool make_elastic(Json& section, bool shaped) {
  if (has_key(section, "A") == shaped) return false;
  for (const std::string_view key : {"hardening", "hardening_rule", "residual_stress"})
    erase_key(section, key);
  return erase_key(section, "yield_stress") || erase_key(section, "yield_moment");
}

bool make_two_sided(Json& document) {
  bool any = false;
  for (const std::string_view part : {"members", "springs"}) {
    for (Json* entry : entries_of(document, part)) any = erase_key(*entry, "only") || any;
  }
  for (Json* member : entries_of(document, "members")) {
    if (Json* bed = find_key(*member, "foundation")) any = erase_key(*bed, "only") || any;
  }
  return any;
}

bool keep_supports_still(Json& document) {
  bool any = false;
  for (Json* load : entries_of(document, "loads")) {
    const Json& support = value_of(value_of(document, "supports"), value_of(*load, "node").text);
    for (const Json& dof : (has_key(support, "held") ? value_of(support, "held") : support).items)
      any = erase_key(*load, dof.text) || any;
  }
  return any;
}

bool end_at_full_load(Json& step) {
  return has_key(value_of(step, "until"), "dof") && erase_key(step, "until");
}

// Those that start with this letter: 'u', 'r', or 'w' for warping.
bool erase_releases(Json& member, char initial) {
  bool any = initial == 'r' && erase_key(member, "hinges");
  for (Json* end : entries_of(member, "end_releases"))
    any =
        std::erase_if(end->items, [&](const Json& name) { return name.text[0] == initial; }) > 0 ||
        any;
  if (Json* ends = find_key(member, "end_releases")) {
    std::erase_if(ends->items,
                  [](const Json& end) { return end.items.empty() && end.text.empty(); });
    if (ends->items.empty()) erase_key(member, "end_releases");
  }
  return any;
}

bool let_warp(Json& document) {
  bool any = false;
  for (Json* member : entries_of(document, "members")) any = erase_releases(*member, 'w') || any;
  for (Json* support : entries_of(document, "supports")) {
    Json& held = has_key(*support, "held") ? *find_key(*support, "held") : *support;
    any = std::erase_if(held.items, [](const Json& name) { return name.text == "warping"; }) > 0 ||
          any;
  }
  return any;
}

// Of an open shape only the constants stay.
bool make_solid(Json& document) {
  bool any = false;
  for (Json* section : entries_of(document, "sections")) {
    const bool open = has_key(*section, "J") && !has_key(*section, "yield_stress") &&
                      std::erase_if(section->items, [](const Json& item) {
                        return item.key == "i_section" || item.key == "channel" ||
                               item.key == "tee" || item.key == "angle";
                      }) > 0;
    for (const char* key : {"shear_centre", "beta_y", "beta_z"}) erase_key(*section, key);
    any = erase_key(*section, "Iw") || open || any;
  }
  if (any) let_warp(document);
  return any;
}

// The links go that name a linked freedom.
bool break_chains(Json& document) {
  Json* links = find_key(document, "links");
  if (links == nullptr) return false;
  const auto name_of = [](const Json& at) {
    return value_of(at, "dof").text + value_of(at, "node").text;
  };
  std::set<std::string> linked;
  for (const Json& link : links->items) linked.insert(name_of(link));
  return std::erase_if(links->items, [&](const Json& link) {
           return std::ranges::any_of(value_of(link, "terms").items, [&](const Json& term) {
             return linked.contains(name_of(term));
           });
         }) > 0;
}

const std::vector<FeatureKeys>& feature_keys() {
  static const std::vector<FeatureKeys> all{
      {"arcs", "members", {"through"}},
      {"hinges", "members", {}, {}, [](Json& member) { return erase_releases(member, 'r'); }},
      {"sliding-ends", "members", {}, {}, [](Json& member) { return erase_releases(member, 'u'); }},
      {"foundations", "members", {"foundation"}},
      {"thin-walled", "", {}, {}, make_solid},
      {"shear-centre", "sections", {"shear_centre", "beta_y", "beta_z"}},
      {"warping-restraints", "", {}, {}, let_warp},
      {"end-springs", "members", {"end_springs"}},
      {"twist", "members", {"twist"}},
      {"shear", "sections", {}, {}, make_rigid_in_shear},
      {"taper", "sections", {}, {}, make_uniform},
      {"green-strain", "sections", {"strain"}, "green"},
      {"log-strain", "sections", {"strain"}, "log"},
      {"cauchy-stress", "sections", {"stress", "poisson"}},
      {"stress-law", "sections", {"stress_law"}},
      {"moment-law", "sections", {"moment"}},
      {"plasticity", "sections", {}, {}, [](Json& entry) { return make_elastic(entry, false); }},
      {"fibre-sections", "sections", {}, {}, [](Json& entry) { return make_elastic(entry, true); }},
      {"residual-stress", "sections", {"residual_stress"}},
      {"one-sided", "", {}, {}, make_two_sided},
      {"inclined-supports", "supports", {"angle", "axis"}},
      {"springs", "", {"springs"}},
      {"links", "", {"links"}},
      {"chained-links", "", {}, {}, break_chains},
      {"diaphragms", "", {"diaphragms"}},
      {"spring-directions", "springs", {"direction"}},
      {"single-rotations", "loads", {"others"}},
      {"distributed-moments", "loads", {"qmx", "qmy", "qmz"}},
      {"load-offsets", "loads", {"offset"}},
      {"moments", "loads", {"mx", "my", "mz"}},
      {"follower-loads", "loads", {"follower"}},
      {"prescribed-displacements", "loads", {"ux", "uy", "uz", "rx", "ry", "rz"}},
      {"settlement", "", {}, {}, keep_supports_still},
      {"line-loads", "loads", {"qx", "qy", "qz"}},
      {"pressure", "loads", {"pressure"}},
      {"initial-strain", "loads", {"strain", "temperature"}},
      {"initial-curvature", "loads", {"curvature", "curvature_x", "curvature_y", "curvature_z"}},
      {"point-loads", "loads", {"at"}},
      {"partial-loads", "loads", {"from", "to"}},
      {"varying-loads", "loads", {}, {}, make_uniform},
      {"member-axes", "loads", {"axes"}, "member"},
      {"projected-loads", "loads", {"axes"}, "projected"},
      {"repeated-loads", "steps", {}, {}, overwrite_loads},
      {"load-histories", "loads", {"history"}},
      {"ending-loads", "loads", {"last_step"}},
      {"changing-supports", "steps", {"fix", "release"}},
      {"several-steps", "", {}, {}, keep_first_step},
      {"displacement-target", "steps", {}, {}, end_at_full_load}};
  return all;
}

bool remove_keys(Json& document, const FeatureKeys& feature, std::string_view owner = {}) {
  const auto is_owned = [&](const Json& entry) {
    if (feature.part == "loads") return value_of(entry, "member").text == owner;
    if (feature.part != "sections") return feature.part == "members" && entry.key == owner;
    return value_of(value_of(value_of(document, "members"), owner), "section").text == entry.key;
  };
  const auto belongs = [&](const Json& member) {
    return std::ranges::count(feature.keys, member.key) > 0 &&
           (feature.value.empty() || member.text == feature.value);
  };
  bool used = false;
  for (Json* entry : entries_of(document, feature.part)) {
    if (!owner.empty() && !is_owned(*entry)) continue;
    used = (feature.remove != nullptr ? feature.remove(*entry)
                                      : std::erase_if(entry->items, belongs) > 0) ||
           used;
  }
  tidy_loads(document);
  return used;
}

}  // namespace

std::vector<std::string> features_of(Json document) {
  std::set<std::string> kinds;
  std::map<std::string, int> members_at;
  for (const Json* member : entries_of(document, "members")) {
    const std::string& element = value_of(*member, "element").text;
    constexpr std::array names{"beams", "bars", "cables", "rigid-members"};
    kinds.insert(names[static_cast<std::size_t>(kind_of_element(element))]);
    for (const Json& node : value_of(*member, "nodes").items) {
      if (++members_at[node.text] == 4) kinds.insert("crowded-joints");
    }
  }
  std::vector<std::string> found(kinds.begin(), kinds.end());
  for (const FeatureKeys& feature : feature_keys()) {
    if (Json copy = document; remove_keys(copy, feature)) found.emplace_back(feature.name);
  }
  return found;
}

bool remove_feature(Json& document, std::string_view name, std::string_view member) {
  const auto found = std::ranges::find(feature_keys(), name, &FeatureKeys::name);
  return found != feature_keys().end() && remove_keys(document, *found, member);
}

}  // namespace equipath::harness
