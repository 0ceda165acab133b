#include "hunt/generator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "hunt/habits.hpp"

namespace equipath::harness {
namespace {

using NameList = std::vector<std::string>;

void set_in_sections(Draft& d, const NameList& members, const Json& properties) {
  for (const std::string& member : members) {
    for (const Json& property : properties.items)
      set_key(d.section(member), property.key, property);
  }
}

void give_a_profile(Draft& d, Json& value) {
  const char* profile = d.draws.one_of({"(1 + s)", "(2 - 1.5*s)", "(0.5 + 2*s^2)"});
  if (value.type != Json::Type::number) return;
  value.type = Json::Type::text;
  value.text = fmt::format("{:g}*{}", value.number, profile);
}

void add_crowded_joint(Draft& d) {
  const std::string hub = d.some_node();
  for (int i = 0; i < 3; ++i) {
    const bool is_held = d.recipe.truss || i == 0;
    const std::string end = is_held ? d.anchor_near(hub, !d.recipe.truss) : d.node_near(hub);
    d.join(hub, end, d.recipe.truss ? "truss" : "exact");
    if (!is_held) d.load("node", end, 'f', 1);
  }
}

void add_rigid_arm(Draft& d) {
  const std::string joint = d.some_node();
  const std::string end = d.node_near(joint);
  d.join(joint, end, "rigid");
  d.load("node", end, 'f', 0.5);
}

void add_cable(Draft& d) {
  const std::string cable = d.tie("cable");
  set_key(d.member(cable), "length", std::ceil(10.2 * norm(d.chord(cable))) / 10);
  set_key(d.load("member", cable, 'q', 0), d.recipe.space ? "qz" : "qy", -0.3);
}

// The middle moves aside by about a fifth of the chord.
void add_arcs(Draft& d) {
  for (const std::string& beam : d.some_beams()) {
    const Position chord = d.chord(beam);
    const Position normal = cross(chord, d.recipe.space ? d.direction() : Position{0, 0, 1});
    const double bulge = d.draws.one_of({-0.2, 0.2}) * norm(chord) / std::max(1.0, norm(normal));
    Position middle = d.position(value_of(d.member(beam), "nodes").items[0].text);
    for (std::size_t i = 0; i < middle.size(); ++i)
      middle[i] = std::round(10 * (middle[i] + chord[i] / 2 + bulge * normal[i])) / 10;
    set_key(d.member(beam), "through", middle);
  }
}

// On a further beam, so that the skeleton stays stable and every joint keeps a rigid connection.
// In space it is a pin: codes differ in what two released axes mean at finite rotations.
void add_hinges(Draft& d) {
  const std::string beam = d.tie("exact");
  Json ends = value_of(d.member(beam), "nodes");
  if (d.draws.chance(0.7)) ends.items.erase(ends.items.begin() + (d.draws.chance(0.5) ? 1 : 0));
  Json releases = object_of({});
  for (const Json& end : ends.items)
    set_key(releases, end.text, std::vector{d.draws.one_of({"ry", "rz"})});
  set_key(d.member(beam), d.recipe.space ? "end_releases" : "hinges",
          d.recipe.space ? releases : ends);
  if (d.draws.chance(0.7)) d.favour(beam);
}

void add_end_springs(Draft& d) {
  for (const std::string& beam : d.some_beams()) {
    const std::string end = d.draws.one_of(value_of(d.member(beam), "nodes").items).text;
    const double k = d.draws.one_of({100.0, 300.0});
    const Json spring = d.recipe.space ? object_of({{d.rotation(), k}}) : Json(Item(k));
    set_key(d.member(beam), "end_springs", object_of({{end, spring}}));
  }
}

void add_shear(Draft& d) {
  set_in_sections(d, d.some_beams(),
                  d.recipe.space ? object_of({{"shear_area_y", 1e-4}, {"shear_area_z", 2e-4}})
                                 : object_of({{"G", 4e6}, {"shear_area", 2e-4}}));
}

void add_taper(Draft& d) {
  for (const std::string& member : d.some_members()) {
    Json& section = d.section(member);
    const char* bending = d.recipe.space ? "Iy" : "I";
    const char* key = d.draws.chance(0.3) ? "E" : has_key(section, bending) ? bending : "A";
    give_a_profile(d, *find_key(section, key));
  }
}

void add_spring(Draft& d) {
  const bool turns = !d.recipe.truss && !d.recipe.space && d.draws.chance(0.3);
  const NameList ends{d.some_node(), d.draws.one_of(d.free_nodes)};
  Json spring = ends[0] == ends[1] ? object_of({{"node", ends[0]}}) : object_of({{"nodes", ends}});
  set_key(spring, "dof", turns ? d.rotation() : d.translation());
  set_key(spring, "k", d.draws.one_of({20.0, 50.0, 100.0}));
  d.part("springs").items.push_back(spring);
}

void add_one_sided(Draft& d) {
  const char* only = d.draws.one_of({"tension", "compression"});
  const bool on_spring = has_key(d.document, "springs") && d.draws.chance(0.5);
  set_key(on_spring ? d.part("springs").items.front() : d.member(d.tie("truss")), "only", only);
}

// A further node, for a support or a link that no other feature will contradict.
std::string add_spur(Draft& d) {
  const std::string start = d.some_node();
  std::string end = d.node_near(start);
  d.join(start, end, d.recipe.truss ? "truss" : "exact");
  for (std::size_t i = 2; d.recipe.truss && i < d.axes(); ++i)
    d.join(d.anchor_near(end, false), end, "truss");
  return end;
}

void add_incline(Draft& d) {
  Json support = object_of({{"held", std::vector{d.draws.one_of({"ux", "uy"})}},
                            {"angle", d.draws.one_of({-1.0, 0.5, 2.0})}});
  if (d.recipe.space) set_key(support, "axis", d.direction());
  const std::string node = d.free_nodes.size() > 1 ? d.free_nodes.back() : add_spur(d);
  std::erase(d.free_nodes, node);
  set_key(d.part("supports"), node, support);
}

void link_a_spur(Draft& d, const std::string& node, const std::string& dof) {
  const Json term =
      object_of({{"node", node}, {"dof", dof}, {"factor", d.draws.one_of({1.0, -1.0, 0.5})}});
  const Json link =
      object_of({{"node", add_spur(d)}, {"dof", d.translation()}, {"terms", list_of({term})}});
  d.part("links").items.push_back(link);
}

void add_link(Draft& d) {
  const std::string node = d.some_node();
  link_a_spur(d, node, d.translation());
}

void add_chain(Draft& d) {
  if (!has_key(d.document, "links")) add_link(d);
  const Json last = d.part("links").items.back();
  link_a_spur(d, value_of(last, "node").text, value_of(last, "dof").text);
  if (d.draws.chance(0.5)) std::ranges::reverse(d.part("links").items);
}

// A free node and one or two further ones, each of which stands by itself.
void add_diaphragm(Draft& d) {
  NameList nodes{d.some_node()};
  const std::size_t up = d.draws.below(d.axes());
  for (std::size_t count = 1 + d.draws.below(2); count > 0; --count) {
    Position at = d.position(nodes.back());
    for (std::size_t i = 0; i < at.size(); ++i) at[i] += i == up ? 0 : d.draws.one_of({1.5, 2.5});
    nodes.push_back(d.add_node(at));
    for (std::size_t i = 0; i < (d.recipe.truss ? d.axes() : 1); ++i)
      d.join(d.anchor_near(nodes.back(), !d.recipe.truss), nodes.back(),
             d.recipe.truss ? "truss" : "exact");
  }
  Position normal(d.axes());
  normal[up] = 1;
  if (d.draws.chance(0.5)) std::ranges::reverse(nodes);
  d.part("diaphragms").items.push_back(object_of({{"nodes", nodes}, {"normal", normal}}));
}

void add_slide(Draft& d) {
  const std::string beam = d.tie("exact");
  const std::string end = d.draws.one_of(value_of(d.member(beam), "nodes").items).text;
  set_key(d.member(beam), "end_releases", object_of({{end, std::vector{d.translation()}}}));
  if (d.draws.chance(0.7)) d.favour(beam);
}

void add_foundation(Draft& d) {
  for (const std::string& beam : d.some_beams()) {
    const char* key = d.recipe.space ? d.draws.one_of({"ky", "kz"}) : "k";
    set_key(d.member(beam), "foundation", object_of({{key, d.draws.one_of({5.0, 20.0})}}));
  }
}

// Their warping dies away within a half to a third of their length.
void add_thin_walls(Draft& d) {
  const NameList beams = d.draws.chance(0.5) ? d.beams : d.some_beams();
  for (const std::string& beam : beams)
    set_key(d.section(beam), "Iw", d.draws.one_of({4e-6, 1e-5}));
}

void add_shear_centre(Draft& d) {
  set_in_sections(d, d.some_beams(),
                  object_of({{"Iw", 4e-6}, {"shear_centre", Position{d.size(0.1), d.size(0.1)}}}));
}

// At the clamp that the skeleton grows from.
void hold_warping(Draft& d) {
  set_in_sections(d, d.beams, object_of({{"Iw", 1e-5}}));
  find_key(d.part("supports"), "n1")->items.push_back(Item("warping"));
}

void add_spring_direction(Draft& d) {
  const Json spring = object_of({{"node", d.some_node()},
                                 {"dof", d.translation()},
                                 {"k", d.draws.one_of({20.0, 50.0, 100.0})},
                                 {"direction", d.direction()}});
  d.part("springs").items.push_back(spring);
}

void add_single_rotation(Draft& d) {
  Json& load = d.load("node", d.some_node(), 'r', 0);
  set_key(load, "others", "free");
  const std::string dof = d.rotation();
  set_key(load, dof, d.size(0.02));
}

void add_offset(Draft& d) {
  Json& load = d.load("member", d.some_beams().front(), d.draws.chance(0.5) ? 'f' : 'q', 1);
  if (load.items.back().key.front() == 'f') set_key(load, "at", d.draws.one_of({0.2, 0.5, 0.7}));
  const Position offset{d.size(0.2), d.size(0.2)};
  set_key(load, "offset", d.recipe.space ? Item(offset) : Item(offset[0]));
}

void add_motion(Draft& d, const std::string& node) {
  const std::string dof = !d.recipe.truss && d.draws.chance(0.3) ? d.rotation() : d.translation();
  set_key(d.load("node", node, 'u', 0), dof, d.size(0.02));
}

// Each gets a line load, and then whatever `change` does to that.
void add_line_loads(Draft& d, const std::function<void(Json&)>& change) {
  for (const std::string& member : d.some_members({"rigid"})) {
    const auto is_on_it = [&](const Json& load) {
      return value_of(load, "member").text == member &&
             (has_key(load, "qx") || has_key(load, "qy"));
    };
    const auto known = std::ranges::find_if(d.loads, is_on_it);
    const bool reuses = known != d.loads.end() && d.draws.chance(0.6);
    change(reuses ? *known : d.load("member", member, 'q', 0.5));
  }
}

void add_to_members(Draft& d, const NameList& members, std::string_view key, double typical) {
  for (const std::string& member : members)
    set_key(d.load("member", member, 'q', 0), key, d.size(typical));
}

void add_temperature(Draft& d) {
  const NameList members = d.some_members({"cable"});
  const bool on_bars = std::ranges::count(d.bars, members.front()) > 0;
  set_in_sections(d, members, object_of({{"alpha", on_bars ? 1e-4 : 1e-5}}));
  add_to_members(d, members, "temperature", 50);
}

void add_point_loads(Draft& d) {
  for (const std::string& member : d.some_members({"rigid", "cable"})) {
    const bool turns = std::ranges::count(d.beams, member) > 0 && d.draws.chance(0.3);
    Json& load = d.load("member", member, turns ? 'm' : 'f', 1);
    set_key(load, "at", d.draws.one_of({0.2, 0.5, 0.7}));
  }
  // A moment at a hinge or an end spring acts on the member's side of it.
  for (const std::string& beam : d.beams) {
    const Json& member = d.member(beam);
    const bool is_jointed = has_key(member, "hinges") || has_key(member, "end_springs");
    if (!is_jointed || !d.draws.chance(0.5)) continue;
    for (const double end : {0.0, 1.0}) set_key(d.load("member", beam, 'm', 1), "at", end);
  }
}

void add_member_axes(Draft& d) {
  add_line_loads(d, [](Json& load) { set_key(load, "axes", "member"); });
  for (Json& load : d.loads) {
    if (has_key(load, "at") && d.draws.chance(0.5)) set_key(load, "axes", "member");
  }
}

// A load that is neither a prescribed motion nor a cable's weight.
Json& some_force(Draft& d) {
  for (;;) {
    Json& load = d.loads[d.draws.below(d.loads.size())];
    const char initial = load.items.back().key.front();
    const Json& member = value_of(d.part("members"), value_of(load, "member").text);
    if (initial != 'u' && initial != 'r' && !has_key(member, "length")) return load;
  }
}

void add_repeated_load(Draft& d) {
  for (Json again : {Json(d.loads.front()), Json(some_force(d))}) {  // the first is on a node
    multiply_load(again, d.draws.one_of({-0.5, 0.5, 2.0}));
    d.loads.push_back(again);
  }
}

void add_step(Draft& d) {
  d.load("node", d.some_node(), 'f', 1);
  if (d.steps.size() == 1) d.steps.push_back(object_of({}));
}

void change_supports(Draft& d) {
  add_step(d);
  const std::string node = d.some_node();
  const Json held = object_of({{node, std::vector{d.translation()}}});
  const bool lets_go = d.draws.chance(0.5);
  if (lets_go) set_key(d.part("supports"), node, held.items.front());
  set_key(d.steps.back(), lets_go ? "release" : "fix", held);
}

// Where a feature has a meaning.
enum Habitat : std::uint8_t {
  anywhere = 0,
  frames = 1,
  plane = 2,
  spatial = 4,
  finite = 8,
  // Rods that shear part at finite rotations, and in space the reference has only Reissner's.
  plane_or_linear = 16
};

struct Ingredient {
  std::string_view name;
  int habitat;
  void (*add)(Draft&);
};

// The structure comes before its loads, and a load before what qualifies it.
constexpr auto ingredients = std::to_array<Ingredient>({
    {"bars", frames, [](Draft& d) { d.tie("truss"); }},
    {"crowded-joints", anywhere, add_crowded_joint},
    {"hinges", frames, add_hinges},
    {"rigid-members", frames, add_rigid_arm},
    {"cables", anywhere, add_cable},
    {"sliding-ends", frames, add_slide},
    {"diaphragms", anywhere, add_diaphragm},
    {"inclined-supports", anywhere, add_incline},
    {"springs", anywhere, add_spring},
    {"links", anywhere, add_link},
    {"chained-links", anywhere, add_chain},
    {"spring-directions", anywhere, add_spring_direction},
    {"one-sided", anywhere, add_one_sided},
    {"foundations", frames, add_foundation},
    {"thin-walled", frames | spatial, add_thin_walls},
    {"shear-centre", frames | spatial, add_shear_centre},
    {"warping-restraints", frames | spatial, hold_warping},
    {"arcs", frames, add_arcs},
    {"twist", frames | spatial,
     [](Draft& d) {
       Json& beam = d.member(d.some_beams().front());
       set_key(beam, "twist", d.size(0.5));
     }},
    {"end-springs", frames, add_end_springs},
    {"shear", frames | plane_or_linear, add_shear},
    {"taper", anywhere, add_taper},
    {"green-strain", finite,
     [](Draft& d) {
       set_in_sections(d, d.some_bars(), object_of({{"strain", "green"}}));
     }},
    {"log-strain", finite,
     [](Draft& d) {
       set_in_sections(d, d.some_bars(), object_of({{"strain", "log"}}));
     }},
    {"cauchy-stress", finite,
     [](Draft& d) {
       set_in_sections(d, d.some_bars(), object_of({{"stress", "cauchy"}, {"poisson", 0.5}}));
     }},
    {"stress-law", anywhere,
     [](Draft& d) {
       set_in_sections(d, d.some_bars(),
                       object_of({{"stress_law", "1e7*strain + 1e11*strain^3"}, {"E", 1e7}}));
     }},
    {"moment-law", frames | plane,
     [](Draft& d) {
       const Json law = object_of({{"law", "rational"}, {"length", 4.0}});
       set_in_sections(d, d.some_beams(), object_of({{"moment", law}}));
     }},
    {"moments", frames, [](Draft& d) { d.load("node", d.some_node(), 'm', 2); }},
    {"follower-loads", frames | finite,
     [](Draft& d) {
       const Json yes{.type = Json::Type::boolean, .number = 1};
       set_key(d.load("node", d.some_node(), 'f', 2), "follower", yes);
     }},
    {"prescribed-displacements", anywhere, [](Draft& d) { add_motion(d, d.some_node()); }},
    {"settlement", anywhere, [](Draft& d) { add_motion(d, "n1"); }},
    {"single-rotations", frames | spatial, add_single_rotation},
    {"line-loads", anywhere, [](Draft& d) { add_line_loads(d, [](Json&) {}); }},
    {"pressure", plane, [](Draft& d) { add_to_members(d, d.some_members(), "pressure", 0.5); }},
    {"initial-strain", anywhere, add_temperature},
    {"initial-curvature", frames,
     [](Draft& d) {
       const char* about = d.draws.one_of({"curvature_x", "curvature_y", "curvature_z"});
       add_to_members(d, d.some_beams(), d.recipe.space ? about : "curvature", 0.01);
     }},
    {"point-loads", anywhere, add_point_loads},
    {"partial-loads", anywhere,
     [](Draft& d) {
       add_line_loads(d, [&](Json& load) {
         set_key(load, "from", d.draws.one_of({0.0, 0.2, 0.4}));
         set_key(load, "to", d.draws.one_of({0.5, 0.7}));
       });
     }},
    {"varying-loads", anywhere,
     [](Draft& d) { add_line_loads(d, [&](Json& load) { give_a_profile(d, load.items[1]); }); }},
    {"projected-loads", anywhere,
     [](Draft& d) { add_line_loads(d, [](Json& load) { set_key(load, "axes", "projected"); }); }},
    {"member-axes", anywhere, add_member_axes},
    {"distributed-moments", frames,
     [](Draft& d) { add_to_members(d, d.some_beams(), "q" + d.rotation('m'), 0.5); }},
    {"load-offsets", frames, add_offset},
    {"repeated-loads", anywhere, add_repeated_load},
    {"load-histories", anywhere,
     [](Draft& d) {
       const std::vector<Position> history{{0, 0}, {0.25, 1}, {2, -0.75}};
       set_key(some_force(d), "history", history);
     }},
    {"several-steps", anywhere, add_step},
    {"ending-loads", anywhere,
     [](Draft& d) {
       set_key(some_force(d), "last_step", 1.0);
       add_step(d);
     }},
    {"changing-supports", anywhere, change_supports},
    {"displacement-target", anywhere, [](Draft&) {}},  // it needs the answer: see Examiner::aim()
});

}  // namespace

// Codes differ in what second-order theory means in space, so it is left out there.
std::vector<Recipe> generated_skeletons() {
  std::vector<Recipe> all;
  for (const bool space : {false, true}) {
    for (const bool truss : {false, true}) {
      all.insert(all.end(),
                 {{space, truss, Geometry::nonlinear}, {space, truss, Geometry::linear}});
      if (!space) all.push_back({space, truss, Geometry::second_order});
    }
  }
  return all;
}

std::vector<std::string_view> generated_features(const Recipe& skeleton) {
  const bool nonlinear = skeleton.geometry == Geometry::nonlinear;
  const int lacks = (skeleton.truss ? frames : anywhere) | (skeleton.space ? plane : spatial) |
                    (nonlinear ? anywhere : finite) |
                    (nonlinear && skeleton.space ? plane_or_linear : anywhere);
  std::vector<std::string_view> names;
  for (const Ingredient& ingredient : ingredients) {
    if ((ingredient.habitat & lacks) == 0) names.push_back(ingredient.name);
  }
  return names;
}

Json generate(const Recipe& recipe, Draws& draws) {
  Draft draft(recipe, draws);
  add_habits(draft);
  for (const Ingredient& ingredient : ingredients) {
    if (std::ranges::count(recipe.features, ingredient.name) > 0) ingredient.add(draft);
  }
  Json document = draft.finish();
  vary_by_habits(document, recipe, draws);
  return document;
}

}  // namespace equipath::harness
