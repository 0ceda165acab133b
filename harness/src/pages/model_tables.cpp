// The tables are made from the model as a case file, so they have its keys and leave none out.
#include "pages/model_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "equipath/reports/figures.hpp"
#include "equipath/reports/sheet.hpp"
#include "format/document.hpp"
#include "solvers/declaration.hpp"
#include "solvers/mesh.hpp"
#include "support/text.hpp"

namespace equipath::harness {

using namespace reports;

namespace {

constexpr std::size_t most_unfolded_rows = 30;

// Such as "ux, uy" or "node: tip, dof: uy, value: -2".
std::string in_words(const Json& value, bool nested = false) {
  if (value.type == Json::Type::number) return rounded(value.number, 12);
  if (value.type == Json::Type::boolean) return value.number != 0 ? "yes" : "no";
  if (value.type == Json::Type::null) return "none";
  if (value.type == Json::Type::text) return value.text;
  std::vector<std::string> parts;
  parts.reserve(value.items.size());
  for (const Json& item : value.items)
    parts.push_back((item.key.empty() ? "" : item.key + ": ") + in_words(item, true));
  return nested ? "(" + joined(parts, ", ") + ")" : joined(parts, ", ");
}

// A row for each object, and a column for each key that any of them has.
Sheet sheet_of_objects(const std::vector<Json>& objects, const std::vector<std::string>& first) {
  Sheet sheet;
  std::map<std::string, std::size_t> positions;
  const auto column = [&](const std::string& key) {
    const auto [entry, is_new] = positions.emplace(key, sheet.columns.size());
    if (is_new) sheet.columns.push_back({key});
    return entry->second;
  };
  for (const std::string& key : first) column(key);
  for (const Json& object : objects) {
    std::vector<Cell>& row = sheet.rows.emplace_back();
    for (const Json& value : object.items) {
      const std::size_t c = column(value.key);
      const bool is_number = value.type == Json::Type::number;
      row.resize(sheet.columns.size());
      row[c] = is_number ? Cell(value.number) : Cell(in_words(value));
      Shown& shown = sheet.columns[c].shown;
      constexpr std::size_t longest_unwrapped = 24;
      if (is_number && shown == Shown::word) shown = Shown::value;
      if (row[c].text.size() > longest_unwrapped) shown = Shown::prose;
    }
  }
  for (std::vector<Cell>& row : sheet.rows) row.resize(sheet.columns.size());
  return sheet;
}

// The entries of a part of a case, each with its name or its number under `heading`.
Sheet sheet_of_part(const Json& part, const std::string& heading) {
  std::vector<Json> objects = part.items;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Json& object = objects[i];
    const std::string name = part.type == Json::Type::list ? std::to_string(i + 1) : object.key;
    if (object.type == Json::Type::list) object = object_of({{"held", object}});
    set_key(object, heading, name);
  }
  return sheet_of_objects(objects, {heading});
}

Sheet coordinates_sheet(const Json& document) {
  std::vector<Json> nodes;
  for (const Json& node : value_of(document, "nodes").items) {
    Json& row = nodes.emplace_back(object_of({{"node", node.key}}));
    for (std::size_t i = 0; i < node.items.size(); ++i)
      set_key(row, std::string(1, "xyz"[i]), node.items[i]);
  }
  return sheet_of_objects(nodes, {});
}

// With the distance between the nodes of each, and without Equipath's choice of element.
Sheet members_sheet(const AnyModel& model, const Json& document) {
  Json members = value_of(document, "members");
  const Wireframe frame = model.visit([](const auto& held) { return Wireframe(held); });
  for (std::size_t m = 0; m < members.items.size(); ++m) {
    const auto& [a, b] = frame.members[m].nodes;
    const Vector3 &from = frame.nodes[a].position, &to = frame.nodes[b].position;
    set_key(members.items[m], "chord",
            std::hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]));
    Json& element = *find_key(members.items[m], "element");
    element.key = "kind";
    if (kind_of_element(element.text) == MemberKind::beam) element.text = "beam";
  }
  return sheet_of_part(members, "member");
}

std::vector<Json> loads_with_steps(const Json& document) {
  std::vector<Json> loads;
  double number = 0;
  for (const Json& step : value_of(document, "steps").items) {
    ++number;
    for (const Json& load : value_of(step, "loads").items)
      set_key(loads.emplace_back(load), "step", number);
  }
  return loads;
}

// A vector is a list of numbers, or the keys of a load with one initial, such as fx and fy. What
// cos(pi/2) leaves in one of its components becomes 0.
void drop_round_off(Json& value) {
  const auto group = [](const Json& item) {
    return item.key.empty() ? ' ' : item.key.starts_with("qm") ? 'w' : item.key[0];
  };
  std::map<char, double> largest;
  for (const Json& item : value.items)
    largest[group(item)] = std::max(largest[group(item)], std::abs(item.number));
  for (Json& item : value.items) {
    const bool in_vector = std::string_view(" fqmw").find(group(item)) != std::string_view::npos;
    if (in_vector && std::abs(item.number) < 1e-14 * largest[group(item)]) item.number = 0;
    if (item.key != "sections") drop_round_off(item);
  }
}

Html titled_table(const std::string& title, const Sheet& sheet) {
  if (sheet.rows.empty()) return {};
  if (sheet.rows.size() <= most_unfolded_rows) return tag("div", tag("h3", title) + as_html(sheet));
  return tag("details",
             tag("summary", fmt::format("{} ({})", title, sheet.rows.size())) + as_html(sheet));
}

std::string conventions(const AnyModel& model) {
  const Geometry geometry = geometry_of(model);
  return std::string(geometry == Geometry::linear ? "The analysis is geometrically linear. "
                     : geometry == Geometry::second_order
                         ? "The analysis is of second order: P-Δ and P-δ, with small rotations. "
                         : "Displacements and rotations may be of any size. ") +
         (model.is_space() ? "The axes are right-handed, and rotations are vectors in radians. "
                           : "x points right and y up, and rotations are anticlockwise radians. ") +
         "A step multiplies its loads by a load factor that starts at 0, and earlier loads stay. "
         "Loads keep their direction unless they are followers or pressures; q is per unit of "
         "initial length. A section without a shear area is rigid in shear, and s runs from 0 to 1 "
         "along a member. Any consistent units will do.";
}

// The named nodes keep their names, and the others are called "MEMBER#1" and so on.
std::vector<std::string> mesh_node_names(const Json& mesh) {
  std::vector<std::string> names;
  for (const Json& node : value_of(mesh, "nodes").items)
    names.push_back(value_of(node, "name").text);
  std::map<std::string, int> counts;
  for (const Json& element : value_of(mesh, "elements").items) {
    const std::string& member = value_of(element, "member").text;
    std::string& end = names[static_cast<std::size_t>(value_of(element, "nodes").items[1].number)];
    if (end.empty()) end = fmt::format("{}#{}", member, ++counts[member]);
  }
  return names;
}

// A list of plain values becomes a column for each, as "qy_1", "qy_2" and "qy_3".
Json spread(const Json& object) {
  Json flat = object_of({});
  for (const Json& value : object.items) {
    if (value.type != Json::Type::list) flat.items.push_back(value);
    for (std::size_t i = 0; value.type == Json::Type::list && i < value.items.size(); ++i)
      set_key(flat, fmt::format("{}_{}", value.key, i + 1), value.items[i]);
  }
  return flat;
}

// Nodes, elements and steps count from 1 here, as in most programs that read tables.
std::string mesh_nodes_csv(const Json& document) {
  const Json& mesh = value_of(document, "mesh");
  const std::vector<std::string> names = mesh_node_names(mesh);
  std::vector<Json> nodes = value_of(mesh, "nodes").items;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Json& held = value_of(value_of(document, "supports"), names[i]);
    if (erase_key(nodes[i], "name") && held.type != Json::Type::null)
      set_key(nodes[i], "held", held);
    set_key(nodes[i], "number", static_cast<double>(i + 1));
    set_key(nodes[i], "node", names[i]);
  }
  return as_csv(sheet_of_objects(nodes, {"number", "node"}));
}

std::string mesh_elements_csv(const Json& document) {
  std::vector<Json> elements = value_of(value_of(document, "mesh"), "elements").items;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    Json& element = elements[i];
    find_key(element, "nodes")->key = "node";
    for (Json& node : find_key(element, "node")->items) ++node.number;
    element = spread(element);
    set_key(element, "element", static_cast<double>(i + 1));
    const std::string section = value_of(element, "section").text;
    for (const Json& property : value_of(value_of(document, "sections"), section).items)
      element.items.push_back(property);
  }
  return as_csv(sheet_of_objects(elements, {"element", "node_1", "node_2"}));
}

std::string mesh_loads_csv(const Json& document) {
  std::vector<Json> loads = loads_with_steps(document);
  std::erase_if(loads, [](const Json& load) { return !has_key(load, "node"); });
  const std::vector<Json>& steps = value_of(document, "steps").items;
  for (Json load : value_of(value_of(document, "mesh"), "loads").items) {
    const auto position = [&](const char* key) {
      return static_cast<std::size_t>(find_key(load, key)->number++);
    };
    const Json& whole = value_of(steps[position("step")], "loads").items[position("load")];
    position("element");
    erase_key(load, "load");
    Json& row = loads.emplace_back(spread(load));
    for (const char* key : {"history", "last_step"}) {
      if (has_key(whole, key)) set_key(row, key, value_of(whole, key));
    }
  }
  return as_csv(sheet_of_objects(loads, {"step", "node", "element"}));
}

Html what_to_answer(const Question& question) {
  const Html save = "Save a table like this as " + tag("code", question.name() + ".csv") + ".";
  if (question.buckling_modes > 0) {
    return paragraph(fmt::format("Find the lowest {} on the loads of step 1, by linear buckling. ",
                                 counted(question.buckling_modes, "positive factor")) +
                     save) +
           table({{"buckling_factor"}},
                 std::vector<std::vector<Html>>(question.buckling_modes, {"…"}));
  }
  const AnyModel& model = question.model;
  std::vector<Column> columns{{"node"}};
  for (const auto& [name, kind] : model.components().displacements()) {
    if (kind == Kind::translation) columns.push_back({std::string(name)});
  }
  if (end_of(model, model.step_count() - 1).freedom) columns.push_back({"load_factor"});
  std::vector<std::vector<Html>> rows;
  model.visit([&](const auto& frame) {
    for (const auto& node : frame.nodes) rows.emplace_back(columns.size(), "…")[0] = node.name;
  });
  return paragraph("Give the displacements at the end of the last step. " + save +
                   " Nodes that do not move may be left out. Rotations and reactions, in columns "
                   "such as rz and fx, are graded too if they are given. If there is no answer, "
                   "write a column status with the word stopped or unsupported.") +
         table(columns, rows);
}

}  // namespace

Html model_tables(const AnyModel& model) {
  const AnyModel continuum = continuum_of(model);
  Json document = document_of(continuum);
  drop_round_off(document);
  const Sheet loads = sheet_of_objects(loads_with_steps(document), {"step", "node", "member"});
  for (Json* step : entries_of(document, "steps")) erase_key(*step, "loads");

  Html tables = titled_table("Nodes", coordinates_sheet(document));
  std::vector<std::pair<std::string, Html>> others;
  for (const Json& part : document.items) {
    if (part.key == "nodes" || part.key == "format" || part.key == "title") continue;
    if (part.type != Json::Type::list && part.type != Json::Type::object) {
      if (part.key != "geometry") others.emplace_back(part.key, in_words(part));
      continue;
    }
    const std::string each = part.key.substr(0, part.key.size() - 1);
    std::string title = part.key;
    title[0] = static_cast<char>(title[0] - 'a' + 'A');
    if (part.key == "steps") tables += titled_table("Loads", loads);
    tables += titled_table(title, part.key == "members"
                                      ? members_sheet(continuum, document)
                                      : sheet_of_part(part, each == "support" ? "node" : each));
  }
  return paragraph(conventions(model)) + facts(others) + tag("div", tables, {{"class", "tables"}});
}

std::vector<std::pair<std::string, std::string>> question_files(const Question& question) {
  const std::string meshed = meshed_case(question.model, question.buckling_modes);
  const Json document = parse_json(meshed);
  const Html picture =
      labelled_picture(question.model.visit([](const auto& held) { return sketch(held); }));
  const Html body = picture + section("The model", model_tables(question.model)) +
                    section("The answer", what_to_answer(question));
  return {{".problem.json", meshed},
          {".nodes.csv", mesh_nodes_csv(document)},
          {".elements.csv", mesh_elements_csv(document)},
          {".loads.csv", mesh_loads_csv(document)},
          {".html", single_page(question.title, body)}};
}

}  // namespace equipath::harness
