#include "hunt/draft.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "equipath/names.hpp"

namespace equipath::harness {
namespace {

template <class Operation>
Position combined(Position a, const Position& b, Operation operation) {
  std::ranges::transform(a, b, a.begin(), operation);
  return a;
}

// The volume that the directions of two or three bars span: 1 at right angles, 0 in line.
double spread_of(const std::vector<Position>& bars) {
  const Position normal = cross(bars[0], bars[1]);
  const double lengths = norm(bars[0]) * norm(bars[1]);
  if (bars.size() == 2) return norm(normal) / lengths;
  return std::abs(std::inner_product(normal.begin(), normal.end(), bars[2].begin(), 0.0)) /
         (lengths * norm(bars[2]));
}

}  // namespace

Position cross(Position a, Position b) {
  a.resize(3);
  b.resize(3);
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double norm(const Position& vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

Draft::Draft(const Recipe& plan, Draws& source)
    : recipe(plan),
      draws(source),
      document(object_of({{"format", plan.space ? 2.0 : 1.0},
                          {"geometry", std::string(name_of(plan.geometry))},
                          {"nodes", object_of({})},
                          {"sections", object_of({})},
                          {"members", object_of({})},
                          {"supports", object_of({})}})),
      steps{object_of({})},
      favourite_(source.below(60)) {
  recipe.truss ? grow_truss() : grow_frame();
  load("node", draws.one_of(free_nodes), 'f', 1);
  if (draws.chance(0.5)) load("node", draws.one_of(free_nodes), 'f', 1);
}

void Draft::grow_frame() {
  const std::string root = anchor_near(/*node=*/"", true);
  std::vector<std::string> reached{root};
  for (std::size_t count = 1 + draws.below(3); count > 0; --count) {
    const std::string parent = draws.one_of(reached);
    reached.push_back(free_nodes.emplace_back(node_near(parent)));
    join(parent, reached.back(), "exact");
  }
  if (draws.chance(0.4)) tie("exact");
  if (free_nodes.size() > 1 && draws.chance(0.3)) {
    set_key(part("supports"), free_nodes.back(), std::vector{translation()});
    free_nodes.pop_back();
  }
}

void Draft::grow_truss() {
  std::vector<std::string> reached{anchor_near(/*node=*/"", false)};
  while (reached.size() < axes()) reached.push_back(anchor_near(reached.front(), false));
  const std::size_t wanted = 1 + draws.below(recipe.space ? 2 : 3);
  for (int attempt = 0; free_nodes.size() < wanted; ++attempt) {
    const std::vector<std::string> ends(reached.end() - static_cast<int>(axes()), reached.end());
    const Position start = position(draws.one_of(ends));
    const Position at = combined(start, direction(), std::plus{});
    std::vector<Position> chords;
    chords.reserve(ends.size());
    for (const std::string& end : ends) chords.push_back(combined(at, position(end), std::minus{}));
    if (attempt < 100 && !(spread_of(chords) > 0.5)) continue;
    reached.push_back(free_nodes.emplace_back(add_node(at)));
    for (const std::string& end : ends) join(end, reached.back(), "truss");
  }
  if (draws.chance(0.4)) tie("truss");
}

std::string Draft::translation(char initial) {
  return {initial, static_cast<char>('x' + draws.below(axes()))};
}

std::string Draft::rotation(char initial) {
  return recipe.space ? translation(initial) : std::string{initial, 'z'};
}

double Draft::size(double typical) {
  return typical * draws.one_of({-3.0, -2.0, -1.0, -0.5, 0.5, 1.0, 2.0, 3.0});
}

Position Draft::direction() {
  Position offset(axes());
  // Along an axis, where members also come to lie in line; or so nearly that a test for it may err.
  if (recipe.has_habit("special-directions") && draws.chance(0.8)) {
    if (draws.chance(0.25)) offset[draws.below(axes())] = draws.one_of({-1.0, 1.0}) / 4096;
    offset[draws.below(axes())] = draws.one_of({-3.0, -2.0, 2.0, 3.0});
  }
  while (norm(offset) < 2 || norm(offset) > 4.3) {
    for (double& x : offset) x = draws.chance(0.2) ? 0 : static_cast<double>(draws.below(9)) - 4;
  }
  return offset;
}

Position Draft::position(const std::string& node) const {
  Position at;
  for (const Json& x : value_of(value_of(document, "nodes"), node).items) at.push_back(x.number);
  at.resize(axes());
  return at;
}

Position Draft::chord(const std::string& name) {
  const std::vector<Json>& ends = value_of(member(name), "nodes").items;
  return combined(position(ends[1].text), position(ends[0].text), std::minus{});
}

// The list of nodes is in no order.
std::string Draft::add_node(const Position& at) {
  std::vector<Json>& nodes = part("nodes").items;
  std::string name = "n" + std::to_string(nodes.size() + 1);
  set_key(part("nodes"), name, at);
  std::swap(nodes.back(), nodes[draws.below(nodes.size())]);
  return name;
}

std::string Draft::node_near(const std::string& node) {
  for (;;) {
    const Position at = combined(position(node), direction(), std::plus{});
    const auto is_there = [&](const Json& other) { return position(other.key) == at; };
    if (std::ranges::none_of(part("nodes").items, is_there)) return add_node(at);
  }
}

std::string Draft::anchor_near(const std::string& node, bool clamped) {
  std::vector<std::string> held{"ux", "uy"};
  if (recipe.space) held.emplace_back("uz");
  if (clamped && recipe.space) held.insert(held.end(), {"rx", "ry"});
  if (clamped) held.emplace_back("rz");
  std::string name = node_near(node);
  set_key(part("supports"), name, held);
  return name;
}

// Each member runs either way, and has a section of its own.
std::string Draft::join(const std::string& a, const std::string& b, std::string_view element) {
  const std::string number = std::to_string(part("members").items.size() + 1);
  std::string name = "m" + number;
  Json& added = set_key(part("members"), name, object_of({}));
  set_key(added, "nodes", draws.chance(0.5) ? std::vector{a, b} : std::vector{b, a});
  if (element != "exact") set_key(added, "element", std::string(element));
  if (element == "rigid") return name;
  set_key(added, "section", "s" + number);
  Json& properties =
      set_key(part("sections"), "s" + number, object_of({{"E", draws.one_of({1e7, 2e7})}}));
  set_key(properties, "A",
          element == "exact" ? draws.one_of({3e-3, 5e-3}) : draws.one_of({2e-5, 3e-5, 5e-5}));
  if (element == "truss") bars.push_back(name);
  if (element != "exact") return name;
  beams.push_back(name);
  const auto inertia = [&] { return draws.one_of({5e-6, 1e-5, 1.2e-5}); };
  set_key(properties, recipe.space ? "Iy" : "I", inertia());
  if (!recipe.space) return name;
  for (const std::string_view key : {"Iz", "J"}) set_key(properties, key, inertia());
  set_key(properties, "G", 8e6);
  Position y_axis = direction();
  while (spread_of({y_axis, chord(name)}) < 0.5) y_axis = direction();
  set_key(added, "y_axis", y_axis);
  return name;
}

std::string Draft::tie(std::string_view element) {
  const std::string node = some_node();
  const std::string other = draws.one_of(part("nodes").items).key;
  const auto joins_them = [&](const Json& known) {
    return std::ranges::all_of(value_of(known, "nodes").items, [&](const Json& end) {
      return end.text == node || end.text == other;
    });
  };
  const bool fits =
      element == "truss" || (element == "exact" && std::ranges::count(free_nodes, other) > 0);
  const bool closes_a_loop = fits &&
                             norm(combined(position(node), position(other), std::minus{})) >= 2 &&
                             std::ranges::none_of(part("members").items, joins_them);
  if (closes_a_loop) return join(node, other, element);
  return join(node, anchor_near(node, element == "exact"), element);
}

std::vector<std::string> Draft::some_of(const std::vector<std::string>& names) {
  std::vector<std::string> chosen{
      names[draws.chance(0.7) ? favourite_ % names.size() : draws.below(names.size())]};
  for (const std::string& name : names) {
    if (name != chosen.front() && draws.chance(0.2)) chosen.push_back(name);
  }
  return chosen;
}

std::vector<std::string> Draft::some_bars() {
  if (bars.empty()) tie("truss");
  return some_of(bars);
}

std::vector<std::string> Draft::some_members(std::initializer_list<std::string_view> others) {
  std::vector<std::string> chosen =
      beams.empty() || (!bars.empty() && draws.chance(0.4)) ? some_bars() : some_beams();
  for (const Json& other : part("members").items) {
    if (std::ranges::count(others, value_of(other, "element").text) > 0 && draws.chance(0.4))
      chosen.push_back(other.key);
  }
  return chosen;
}

std::string Draft::some_node() { return some_of(free_nodes).front(); }

void Draft::favour(const std::string& beam) {
  favourite_ = std::ranges::find(beams, beam) - beams.begin();
}

Json& Draft::section(const std::string& name) {
  return *find_key(part("sections"), value_of(member(name), "section").text);
}

Json& Draft::part(std::string_view key) {
  Json* known = find_key(document, key);
  return known != nullptr ? *known : set_key(document, key, list_of({}));
}

Json& Draft::load(std::string_view on, const std::string& name, char initial, double typical) {
  Json added = object_of({{on, name}});
  for (int i = 0; i < 2 && typical != 0; ++i) {
    const std::string key = initial == 'm' ? rotation(initial) : translation(initial);
    set_key(added, key, size(typical));
  }
  return loads.emplace_back(std::move(added));
}

Json Draft::finish() {
  for (Json& step : steps) set_key(step, "loads", list_of({}));
  for (std::size_t i = 0; i < loads.size(); ++i) {
    const bool is_weight =
        has_key(value_of(part("members"), value_of(loads[i], "member").text), "length");
    std::size_t step = i < steps.size() ? i : draws.below(steps.size());
    if (is_weight || has_key(loads[i], "last_step")) step = 0;
    find_key(steps[step], "loads")->items.push_back(loads[i]);
  }
  if (draws.chance(0.4))
    set_key(steps.front(), "until", object_of({{"load_factor", draws.one_of({0.5, 2.0})}}));
  set_key(document, "steps", steps);
  return std::move(document);
}

}  // namespace equipath::harness
