#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "format/readers.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::vector<Field> named_items(const Field& field, bool required = true) {
  if (required) field.json();  // it must be there
  std::vector<Field> items = field.members();
  if (required && items.empty()) field.fail("there are none");
  for (const Field& item : items) {
    if (trimmed(item.key()).empty()) field.fail("one of them has an empty name");
  }
  return items;
}

// The nodes say so by their three coordinates, and the format must agree.
bool is_spatial(const Field& file, const std::vector<Field>& nodes) {
  const auto with = [&](std::size_t count) {
    return std::ranges::find_if(nodes, [&](const Field& node) {
      return node.is(Json::Type::list) && node.json().items.size() == count;
    });
  };
  const auto three = with(3);
  if (three == nodes.end()) return false;
  const bool allowed = file["format"] && file["format"].integer() == Space::format;
  if (const auto two = with(2); two != nodes.end() && allowed) {
    two->fail(
        fmt::format("it has two coordinates, but {} has three; give every node three, or "
                    "every node two",
                    in_quotes(three->key())));
  } else if (two != nodes.end()) {
    three->fail(
        fmt::format(R"(expected 2 items, not 3, as {} has two; the decimal mark is a point, )"
                    R"(and a space model has three in every node and "format": 2)",
                    in_quotes(two->key())));
  }
  if (!allowed) three->fail(R"(three coordinates make a space model; add "format": 2 to the file)");
  return true;
}

template <class D>
class ModelReader {
 public:
  typename D::Model read(const Field& file, const std::vector<Field>& node_fields,
                         const Scope& scope) {
    file["geometry"].read(model_.geometry);
    file["accuracy"].read(model_.accuracy);
    for (const Field& field : node_fields) add_node(field);
    nodes_ = NameIndex("node", model_.nodes);

    const std::vector<Field> section_fields = named_items(file["sections"], false);
    for (const Field& field : section_fields)
      model_.sections.push_back(read_section<D>(field, scope));
    const NameIndex sections("section", model_.sections);

    const std::vector<Field> member_fields = named_items(file["members"]);
    model_.members.reserve(member_fields.size());
    for (const Field& field : member_fields) {
      if (section_fields.empty() && field["section"]) named_items(file["sections"]);  // fails
      model_.members.push_back(read_member<D>(field, nodes_, sections));
    }
    const NameIndex members("member", model_.members);

    for (const Field& field : file["supports"].members()) add_support(field, nodes_.of_key(field));
    for (const Field& field : file["springs"].items()) add_spring(field);
    for (const Field& field : file["links"].items()) add_link(field);
    for (const Field& field : file["diaphragms"].items()) add_diaphragm(field);
    for (const Field& field : file["imperfections"].items()) {
      field.allow({"mode", "amplitude"});
      model_.imperfections.push_back({.amplitude = field["amplitude"].number()});
      field["mode"].read(model_.imperfections.back().mode);
    }

    const Structure<D> structure{model_, nodes_, members, section_fields, scope};
    for (const Field& field : file["steps"].items())
      model_.steps.push_back(read_step(field, structure));
    if (model_.steps.empty()) file["steps"].fail("a model needs at least one step");
    return std::move(model_);
  }

  // It returns the item that names warping, if there is one.
  static std::optional<Field> add_freedoms(const Field& list, std::size_t node,
                                           std::vector<typename D::Freedom>& freedoms) {
    std::array<bool, D::dofs.size() + 1> seen{};
    std::optional<Field> warping;
    for (const Field& item : list.one_or_more()) {
      const std::size_t i = item.choice("value", motion_names<D>());
      if (std::exchange(seen[i], true)) item.fail("this freedom is given twice");
      i < D::dofs.size() ? freedoms.push_back({node, D::dofs[i]}) : void(warping = item);
    }
    return warping;
  }

 private:
  void add_node(const Field& field) {
    const std::vector<Field> at = field.items(D::axes);
    model_.nodes.push_back({field.key(), at[0].number(), at[1].number()});
    if constexpr (D::is_space) model_.nodes.back().z = at[2].number();
  }

  void hold(const Field& list, std::size_t node) {
    if (!add_freedoms(list, node, model_.supports)) return;
    if constexpr (D::is_space) model_.warping_supports.push_back(node);
  }

  void add_support(const Field& field, std::size_t node) {
    if (!field.is(Json::Type::object)) return hold(field, node);
    constexpr Keys<3> keys{"held", "angle", "axis"};
    field.allow(Names(keys).first(D::is_space ? 3 : 2))["held"].json();  // it must be there
    hold(field["held"], node);
    const Field axis = field["axis"];
    const double angle = axis ? field["angle"].number() : field["angle"].number_or(0);
    typename decltype(model_.inclines)::value_type incline{node, angle};
    if constexpr (D::is_space) {
      if (axis) incline.axis = read_vector(axis);
    }
    if (angle != 0) model_.inclines.push_back(incline);
  }

  void add_spring(const Field& field) {
    field.allow({"node", "nodes", "dof", "k", "only", "direction"});
    auto& spring = model_.springs.emplace_back();
    if (field["nodes"]) {
      if (field["node"]) field.fail(R"(a spring has "node" or "nodes", not both)");
      const std::vector<Field> ends = field["nodes"].items(2);
      spring.freedom = {nodes_.of_value(ends[0]), field["dof"].keyword<typename D::Dof>()};
      spring.other_node = nodes_.of_value(ends[1]);
    } else {
      spring.freedom = nodes_.freedom<D>(field);
    }
    spring.k = field["k"].number();
    field["only"].read(spring.only);
    if (const Field along = field["direction"]) read_coordinates(along, spring.direction.emplace());
  }

  void add_diaphragm(const Field& field) {
    field.allow({"nodes", "normal"})["nodes"].json();  // it must be there
    auto& diaphragm = model_.diaphragms.emplace_back();
    for (const Field& node : field["nodes"].items())
      diaphragm.nodes.push_back(nodes_.of_value(node));
    if (const Field normal = field["normal"]) read_coordinates(normal, diaphragm.normal);
  }

  void add_link(const Field& field) {
    auto& link = model_.links.emplace_back();
    link.dependent = nodes_.freedom<D>(field.allow({"node", "dof", "terms"}));
    for (const Field& term : field["terms"].items()) {
      term.allow({"node", "dof", "factor"});
      link.terms.push_back({nodes_.freedom<D>(term), term["factor"].number_or(1)});
    }
    if (link.terms.empty()) field["terms"].fail("a link needs at least one term");
  }

  typename D::Model model_;
  NameIndex nodes_;
};

}  // namespace

Point read_point(const Field& field) {
  const std::vector<Field> pair = field.items(2);
  return {pair[0].number(), pair[1].number()};
}

space::Vector3 read_vector(const Field& field) {
  const std::vector<Field> parts = field.items(3);
  return {parts[0].number(), parts[1].number(), parts[2].number()};
}

std::array<double, 2> read_across(const Field& field, const std::string& what) {
  if (!field.is(Json::Type::list))
    field.fail("in space " + what + " is [y, z], on the section's axes");
  const auto [y, z] = read_point(field);
  return {y, z};
}

std::string read_element(const Field& field, bool of_one_member) {
  const std::string& given = field.text();
  try {
    return element_named(given, of_one_member);
  } catch (const InputError& error) {
    field.fail(error.what());
  }
}

void refuse_all(const Field& object, Names keys, const std::string& cause) {
  for (const std::string_view key : keys) {
    if (object[key]) object[key].fail(cause);
  }
}

bool has_any(const Field& object, Names keys) {
  return std::ranges::any_of(keys, [&](std::string_view key) { return bool(object[key]); });
}

std::string comma_list(Names keys) { return joined({keys.begin(), keys.end()}, ", "); }

template <class D>
std::vector<typename D::Freedom> read_freedoms(const Field& field, const NameIndex& nodes) {
  std::vector<typename D::Freedom> freedoms;
  for (const Field& entry : field.members()) {
    if (const auto warping = ModelReader<D>::add_freedoms(entry, nodes.of_key(entry), freedoms))
      warping->fail("a step cannot fix or release warping; hold it among the supports");
  }
  return freedoms;
}
template std::vector<Freedom> read_freedoms<Plane>(const Field&, const NameIndex&);
template std::vector<space::Freedom> read_freedoms<Space>(const Field&, const NameIndex&);

AnyModel read_model(const Field& root, const Parameters& parameters) {
  const Scope scope(parameters);
  const Field file = root.with(scope);
  const std::vector<Field> nodes = named_items(file["nodes"]);
  if (is_spatial(root, nodes)) return ModelReader<Space>().read(file, nodes, scope);
  return ModelReader<Plane>().read(file, nodes, scope);
}

}  // namespace equipath::harness
