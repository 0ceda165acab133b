#include "hunt/habits.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "format/poses.hpp"
#include "hunt/variations.hpp"
#include "solvers/needs.hpp"

namespace equipath::harness {
namespace {

// From this many on, names of one digit and of two are mixed.
constexpr std::size_t many_members = 10;

// These make the answer depend on more than the final loads, or on a choice of branch.
constexpr auto unfair_needs = std::to_array<std::string_view>(
    {"plasticity", "fibre-sections", "imperfections", "branch-switch"});

// Its node is in the place of another, or in the middle of a member, and is not joined to that.
void add_neighbour(Draft& d) {
  const std::string member = d.draws.one_of(d.part("members").items).key;
  Position at = d.position(value_of(d.member(member), "nodes").items[0].text);
  const double share = d.draws.one_of({0.0, 1.0, 0.5});
  for (std::size_t i = 0; i < at.size(); ++i) at[i] += share * d.chord(member)[i];
  const std::string node = d.add_node(at);
  for (std::size_t i = 0; i < (d.recipe.truss ? d.axes() : 1); ++i)
    d.join(d.anchor_near(node, !d.recipe.truss), node, d.recipe.truss ? "truss" : "exact");
  d.free_nodes.push_back(node);
  d.load("node", node, 'f', 1);
}

// A twentieth as long as the others, and as slender.
void add_stub(Draft& d) {
  if (d.recipe.truss) return;
  const std::string joint = d.some_node();
  Position at = d.direction();
  for (std::size_t i = 0; i < at.size(); ++i) at[i] = d.position(joint)[i] + at[i] / 16;
  const std::string end = d.add_node(at);
  multiply(*find_key(d.section(d.join(joint, end, "exact")), "A"), 256);
  d.load("node", end, 'f', 1);
}

void add_bays(Draft& d) {
  while (d.part("members").items.size() <= many_members) {
    const std::string last = d.free_nodes.back();
    const std::string node = d.node_near(last);
    const char* element = d.recipe.truss ? "truss" : "exact";
    d.join(last, node, element);
    for (std::size_t i = 0; i < (d.recipe.truss ? d.axes() : 1); ++i)
      d.join(d.anchor_near(node, !d.recipe.truss), node, element);
    d.free_nodes.push_back(node);
    d.load("node", node, 'f', 1);
  }
}

void add_steps(Draft& d) {
  if (std::ranges::count(d.recipe.declined, "several-steps") > 0) return;
  d.steps.resize(3 + d.draws.below(3), object_of({}));
  while (d.loads.size() < d.steps.size()) d.load("node", d.draws.one_of(d.free_nodes), 'f', 0.5);
}

struct Habit {
  std::string_view name;
  double chance;
  void (*add)(Draft&) = nullptr;
  std::vector<Variation> variations{};
};

// About an eighth of the models have none. What makes a model slow to solve is rare.
const std::vector<Habit>& habits() {
  using enum Variation;
  static const std::vector<Habit> all{
      {"special-directions", 0.15},  // see Draft::direction()
      {"many-members", 0.04, add_bays},
      {"many-steps", 0.1, add_steps},
      {"neighbour", 0.2, add_neighbour},
      {"stub", 0.05, add_stub},
      {"other-keys", 0.25, nullptr, {another_key, another_key, another_word}},
      {"repeats", 0.2, nullptr, {repeat, repeat}},
      {"both-ends", 0.35, nullptr, {both_ends, both_ends, to_an_end}},
      {"coincidences", 0.25, nullptr, {coincide, coincide}},
      {"unequal-sizes", 0.15, nullptr, {unequal_sizes, unequal_sizes}},
      {"far-origin", 0.04},
      {"other-units", 0.06}};
  return all;
}

}  // namespace

std::vector<std::string_view> some_habits(Draws& draws) {
  std::vector<std::string_view> names;
  for (const Habit& habit : habits()) {
    if (draws.chance(habit.chance)) names.push_back(habit.name);
  }
  return names;
}

void add_habits(Draft& draft) {
  for (const Habit& habit : habits()) {
    if (habit.add != nullptr && draft.recipe.has_habit(habit.name)) habit.add(draft);
  }
}

void vary_by_habits(Json& document, const Recipe& recipe, Draws& draws) {
  const auto allows = [&](const AnyModel& model) {
    return std::ranges::none_of(needs_of(model), [&](const std::string& need) {
      return std::ranges::count(unfair_needs, need) + std::ranges::count(recipe.declined, need) > 0;
    });
  };
  // Codes differ in what springs, releases and shear mean at finite rotations in space.
  const bool is_disputed = recipe.space && recipe.geometry != Geometry::linear;
  for (const Habit& habit : habits()) {
    if (!recipe.has_habit(habit.name) || (is_disputed && habit.name == "other-keys")) continue;
    for (const Variation variation : habit.variations) vary(document, variation, draws, allows);
  }
}

Json in_habitual_units(Json document, const Recipe& recipe) {
  if (recipe.has_habit("far-origin")) {
    std::vector<Json*> points = entries_of(document, "nodes");
    for (Json* member : entries_of(document, "members"))
      points.push_back(find_key(*member, "through"));
    for (Json* point : points) {
      for (std::size_t i = 0; point != nullptr && i < point->items.size(); ++i)
        point->items[i].number += i == 0 ? -1000 : 300;
    }
  } else if (recipe.has_habit("other-units")) {
    for (Pose& pose : poses_of(document_of(model_in(document).value()), false)) {
      if (pose.name == "rescaled") return std::move(pose.document);
    }
  }
  return document;
}

std::vector<std::string> habits_in(const Json& document) {
  std::set<std::set<std::string>> pairs;
  const std::vector<Json>& members = value_of(document, "members").items;
  for (const Json& member : members) {
    const std::vector<Json>& ends = value_of(member, "nodes").items;
    pairs.insert(std::set{ends[0].text, ends[1].text});
  }
  std::set<Position> places;
  const std::vector<Json>& nodes = value_of(document, "nodes").items;
  for (const Json& node : nodes) {
    Position at;
    for (const Json& coordinate : node.items) at.push_back(coordinate.number);
    places.insert(at);
  }
  std::vector<std::string> found;
  if (pairs.size() < members.size()) found.emplace_back("twin-members");
  if (places.size() < nodes.size()) found.emplace_back("coincident-nodes");
  if (members.size() >= many_members) found.emplace_back("many-members");
  if (value_of(document, "steps").items.size() > 2) found.emplace_back("many-steps");
  return found;
}

}  // namespace equipath::harness
