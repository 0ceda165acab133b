#include "verify/answer_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "format/document.hpp"
#include "support/errors.hpp"
#include "support/spreadsheet.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::vector<std::string> translations_of(const AnyModel& model) {
  std::vector<std::string> names;
  for (const auto& [name, kind] : model.components().displacements()) {
    if (kind == Kind::translation) names.emplace_back(name);
  }
  return names;
}

// Spreadsheets change names too: they trim them, and make 1.0 or 1,00 of 1.
class NodeNames {
 public:
  explicit NodeNames(const AnyModel& model) {
    model.visit([&](const auto& frame) {
      for (const auto& node : frame.nodes) all.push_back(node.name);
    });
    for (const std::string& name : all) {
      exact_.insert(name);
      loose_.emplace(loosened(name), name);
    }
  }

  std::optional<std::string> find(const std::string& cell) const {
    if (exact_.contains(cell)) return cell;
    const std::string key = loosened(cell);
    return loose_.count(key) == 1 ? std::optional(loose_.find(key)->second) : std::nullopt;
  }

  std::vector<std::string> all;

 private:
  static std::string loosened(std::string_view name) {
    if (name.starts_with('\'')) name.remove_prefix(1);
    std::string digits(name);
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> number = parse_number(digits);
    return number ? number_text(*number) : lower_case(trimmed(name));
  }

  std::set<std::string> exact_;
  std::multimap<std::string, std::string> loose_;
};

class AnswerTable {
 public:
  AnswerTable(std::string bytes, const AnyModel& model)
      : model_(model),
        nodes_(model),
        sheet_(std::move(bytes), {"node", "buckling_factor", "status"}, columns_of(model)) {
    for (const std::string& heading : sheet_.other_headings()) {
      const std::set<std::string> of_the_question{"number", "x", "y", "z", "held", "mode"};
      if (!of_the_question.contains(heading))
        warnings_.push_back("ignored the column " + in_quotes(heading));
    }
  }

  Json result() {
    Json document = object_of({{"status", "completed"}});
    std::vector<double> factors;
    for (const Spreadsheet::Row& row : sheet_.rows()) {
      const std::string status = lower_case(sheet_.text(row, "status"));
      if (!status.empty() && status != "completed") {
        return object_of({{"status", status}, {"reason", sheet_.text(row, "reason")}});
      }
      if (const auto factor = sheet_.number(row, "buckling_factor")) factors.push_back(*factor);
      if (sheet_.has("node")) read_row(row);
    }
    if (!factors.empty()) set_key(document, "buckling_factors", factors);
    if (states_.empty() && !factors.empty()) return document;
    if (states_.empty()) {
      throw InputError("no row names a node of the model, such as " + in_quotes(nodes_.all.at(0)));
    }
    for (const std::string& name : translations_of(model_)) {
      if (!sheet_.has(name)) throw InputError("there is no column " + name);
    }
    for (Json& state : states_) complete(state);
    if (!strangers_.empty()) {
      warnings_.push_back(fmt::format("ignored {} of no named node, such as {}",
                                      counted(strangers_.size(), "row"), in_quotes(strangers_[0])));
    }
    set_key(document, "final", states_.back());
    if (states_.size() > 1) set_key(document, "path", states_);
    set_key(document, "warnings", warnings_);
    return document;
  }

 private:
  static std::vector<std::string> columns_of(const AnyModel& model) {
    std::vector<std::string> columns{"node",   "step",   "load_factor",
                                     "status", "reason", "buckling_factor"};
    for (const auto part : {model.components().displacements(), model.components().reactions}) {
      for (const Component& component : part) columns.emplace_back(component.name);
    }
    return columns;
  }

  // A row starts another state of the path if its step or its load factor differs.
  Json& state_for(const Spreadsheet::Row& row) {
    Json next = object_of({{"nodes", object_of({})}, {"reactions", object_of({})}});
    bool differs = states_.empty();
    for (const char* key : {"step", "load_factor"}) {
      const std::optional<double> value = sheet_.number(row, key);
      const bool known = !states_.empty() && has_key(states_.back(), key);
      if (known) set_key(next, key, value_of(states_.back(), key));
      if (!value) continue;
      differs = differs || (known && value_of(next, key).number != *value);
      set_key(differs ? next : states_.back(), key, *value);
    }
    if (!differs) return states_.back();
    seen_.clear();
    return states_.emplace_back(std::move(next));
  }

  void read_row(const Spreadsheet::Row& row) {
    const std::string cell = sheet_.text(row, "node");
    const std::optional<std::string> node = nodes_.find(cell);
    if (!node) {
      if (!cell.empty()) strangers_.push_back(cell);
      return;
    }
    sheet_.check_width(row);
    Json& state = state_for(row);
    if (!seen_.insert(*node).second) {
      throw InputError(fmt::format(
          "line {}: the node {} has a second row; the states of a path need a column load_factor",
          row.line, in_quotes(*node)));
    }
    for (const auto& [part, components] : {std::pair{"nodes", model_.components().displacements()},
                                           std::pair{"reactions", model_.components().reactions}}) {
      Json values{.type = Json::Type::object, .key = *node};
      for (const Component& component : components) {
        if (const auto value = sheet_.number(row, std::string(component.name)))
          set_key(values, component.name, *value);
      }
      if (!values.items.empty()) find_key(state, part)->items.push_back(std::move(values));
    }
  }

  // A node without a row does not move.
  void complete(Json& state) {
    add_held_zeros(state, model_);
    const std::vector<std::string> translations = translations_of(model_);
    Json& given = *find_key(state, "nodes");
    std::map<std::string, std::size_t> positions;
    for (const Json& node : given.items) positions.emplace(node.key, positions.size());
    std::vector<std::string> at_rest;
    for (const std::string& name : nodes_.all) {
      const auto [entry, is_new] = positions.emplace(name, given.items.size());
      if (is_new) given.items.push_back({.type = Json::Type::object, .key = name});
      Json& node = given.items[entry->second];
      for (const std::string& key : translations) {
        if (has_key(node, key)) continue;
        set_key(node, key, 0.0);
        at_rest.push_back(fmt::format("{}({})", key, name));
      }
    }
    if (&state != &states_.back()) return;
    if (!at_rest.empty()) {
      warnings_.push_back("not in the table, and taken as 0: " +
                          shortened(joined(at_rest, ", "), 200));
    }
    const AnyTarget end = end_of(model_, model_.step_count() - 1);
    if (!has_key(state, "load_factor") && !end.freedom) set_key(state, "load_factor", end.value);
  }

  const AnyModel& model_;
  NodeNames nodes_;
  Spreadsheet sheet_;
  std::vector<Json> states_;
  std::set<std::string> seen_;  // the nodes of the last of these
  std::vector<std::string> strangers_;
  std::vector<std::string> warnings_;
};

}  // namespace

Json result_from_table(std::string bytes, const AnyModel& model) {
  return AnswerTable(std::move(bytes), model).result();
}

void add_held_zeros(Json& state, const AnyModel& model) {
  Json* nodes = find_key(state, "nodes");
  if (nodes == nullptr || nodes->type != Json::Type::object) return;
  std::map<std::string, std::size_t> positions;
  for (const Json& node : nodes->items) positions.emplace(node.key, positions.size());
  const std::vector<std::string> translations = translations_of(model);
  model.visit([&](const auto& frame) {
    for (const AnyFreedom held : frame.supports) {
      const std::string_view key = held.dof;
      if (std::ranges::count(translations, key) == 0) continue;
      const auto [entry, is_new] =
          positions.emplace(model.node_name(held.node), nodes->items.size());
      if (is_new) nodes->items.push_back({.type = Json::Type::object, .key = entry->first});
      Json& values = nodes->items[entry->second];
      const auto is_it = [&](const Json& value) { return is_keyword(value.key, key); };
      if (std::ranges::none_of(values.items, is_it)) set_key(values, key, 0.0);
    }
  });
}

}  // namespace equipath::harness
