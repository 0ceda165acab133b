// The checks of a model's parts. Those of its steps are in validate_steps.cpp.
#include <algorithm>
#include <numbers>

#include "checks.hpp"
#include "equipath/axis.hpp"
#include "equipath/space/axis.hpp"
#include "equipath/space/verification.hpp"
#include "statics/vectors.hpp"

namespace equipath {
namespace {

using namespace detail;

constexpr int highest_mode = 200;  // all lower modes must be found too
constexpr std::string_view beyond_range = "its product with A or I is beyond the range of numbers";

// Whether the first stress that a law gives, on one side or both, opposes the strain.
bool engages(const Law& law) {
  bool resists = false;
  for (double strain : {1e-12, -1e-12}) {
    while (std::abs(strain) < 1e6 && law.value(strain) == 0) strain *= 2;
    if (law.value(strain) * strain < 0) return false;
    resists = resists || law.value(strain) * strain > 0;
  }
  return resists;
}

void validate_law(const std::optional<Law>& law, bool may_slacken, const Place& place) {
  if (!law) return;
  require(law->value && law->slope, place, "a law needs both its value and its slope");
  require(law->value(0) == 0, place,
          "the law must give 0 at 0; use a load's strain or curvature for prestress");
  const double slope = law->slope(0);
  require(std::isfinite(slope) && (slope > 0 || (may_slacken && slope == 0 && engages(*law))),
          place,
          may_slacken ? "the law must start with a positive, finite slope, on one side of 0 at "
                        "least or beyond a gap"
                      : "the law must start with a positive, finite slope");
}

void validate_beam_section(const Section& section) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  if (section.I != 0) require_positive(section.I, at("I"));
  if (section.G != 0 || section.shear_area != 0) {
    require(section.G != 0, at("G"), "is missing; shear needs both G and shear_area");
    require(section.shear_area != 0, at("shear_area"),
            "is missing; shear needs both G and shear_area");
    require_positive(section.G, at("G"));
    require_positive(section.shear_area, at("shear_area"));
  }
  require(section.I == 0 || std::isnormal(section.E * section.I), at("E"), beyond_range);
  validate_law(section.moment_law, false, at("moment"));
  if (section.yield_moment) require_positive(*section.yield_moment, at("yield_moment"));
  require(!(section.yield_moment && section.moment_law), at("yield_moment"),
          "cannot be combined with a moment law");
  require(section.hardening == 0 || section.yield_stress || section.yield_moment, at("hardening"),
          "needs yield_stress or yield_moment");
  const auto check = [&](const Profile& profile, std::string_view key) {
    validate_profile(profile, 0, 1, true, at(key));
  };
  check(section.taper.I, "I");
  check(section.taper.G, "G");
  check(section.taper.shear_area, "shear_area");
  check(section.taper.yield, section.yield_stress ? "yield_stress" : "yield_moment");
}

void validate_beam_section(const space::Section& section) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  const auto check = [&](double value, const Profile& taper, double modulus, std::string_view key) {
    if (value == 0) return;
    require_positive(value, at(key));
    require(modulus == 0 || std::isnormal(modulus * value), at(key),
            "its product with E or G is beyond the range of numbers");
    validate_profile(taper, 0, 1, true, at(key));
  };
  const space::Taper& taper = section.taper;
  check(section.G, taper.G, 0, "G");
  check(section.Iy, taper.Iy, section.E, "Iy");
  check(section.Iz, taper.Iz, section.E, "Iz");
  check(section.J, taper.J, section.G, "J");
  check(section.shear_area_y, taper.shear_area_y, section.G, "shear_area_y");
  check(section.shear_area_z, taper.shear_area_z, section.G, "shear_area_z");
  require(section.hardening == 0 || section.yield_stress, at("hardening"), "needs yield_stress");
  validate_profile(taper.yield, 0, 1, true, at("yield_stress"));
}

template <class AnySection>
void validate_section(const AnySection& section) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  validate_shape(section);
  require_positive(section.E, at("E"));
  require_positive(section.A, at("A"));
  require(std::isnormal(section.E * section.A), at("E"), beyond_range);
  require(section.poisson > -1 && section.poisson <= 0.5, at("poisson"),
          "must lie above -1 and up to 0.5");
  require(section.poisson == 0 || section.stress == StressMeasure::cauchy, at("poisson"),
          "only changes the area under \"stress\": \"cauchy\"; for shear, give G and shear_area");
  validate_law(section.stress_law, true, at("stress_law"));
  if (section.yield_stress) require_positive(*section.yield_stress, at("yield_stress"));
  require(!(section.yield_stress && section.stress_law), at("yield_stress"),
          "cannot be combined with stress_law");
  require(!(section.hardening < 0), at("hardening"),
          "is negative, and softening is not supported: its answer would depend on the mesh; it "
          "must be at least 0 and below 1");
  require(section.hardening >= 0 && section.hardening < 1, at("hardening"),
          "is the slope after yield over the elastic slope: at least 0 and below 1");
  validate_profile(section.taper.E, 0, 1, true, at("E"));
  validate_profile(section.taper.A, 0, 1, true, at("A"));
  validate_beam_section(section);
}

// `release` is the word for an end that has no stiffness.
void validate_end_spring(const std::optional<double>& spring, bool released, bool pinned,
                         const std::string& release, const Place& place) {
  if (!spring) return;
  require(!pinned, place, "a bar or a cable carries no moment");
  require(!released, place, "an end has either a " + release + " or a spring");
  require(*spring != 0, place, "must be positive; for no stiffness, give a " + release);
  require_positive(*spring, place);
}

void validate_ends(const Member& member, bool pinned, const Place& place) {
  for (std::size_t end = 0; end < 2; ++end)
    validate_end_spring(member.end_springs[end], member.hinges[end], pinned, "hinge", place);
}

void validate_ends(const space::Member& member, bool pinned, const Place& place) {
  for (const auto& [released, springs, slides, warps_freely] : member.ends) {
    for (std::size_t i = 0; i < 3; ++i)
      validate_end_spring(springs[i], released[i], pinned, "release", place);
  }
}

std::array<double, 2> bows_of(const Member& member) { return {member.bow, 0}; }
std::array<double, 2> bows_of(const space::Member& member) { return member.bow; }

// The keys that only some kinds of member have.
template <class AnyMember>
void validate_kind(const AnyMember& member) {
  const auto at = [&](std::string_view key) { return Place{"members", member.name, key}; };
  const bool cable = member.element == "cable";
  const bool bar = member.element == "truss";
  require(!member.only || bar || (cable && member.only == Only::tension), at("only"),
          cable ? "a cable carries only tension" : "is for bars; set \"element\": \"truss\"");
  require(!member.length || cable, at("length"),
          "is the unstretched length of a cable; for a misfit, give a load's strain");
  if (member.length) require_positive(*member.length, at("length"));
  require(!(cable && member.through), at("through"),
          "a cable's shape follows from its length and its load");
  for (const double bow : bows_of(member)) {
    require_finite({bow}, at("bow"));
    require(bow == 0 || !(bar || cable || member.element == "rigid"), at("bow"),
            "is for beams that can bend");
  }
  validate_ends(member, bar || cable, at("end_springs"));
}

double sweep_of(const Model& model, const Member& member, const Place& place) {
  require_finite({member.through->x, member.through->y}, place);
  return std::abs(axis_of(model, member).sweep);
}

double sweep_of(const space::Model& model, const space::Member& member, const Place& place) {
  require_finite(*member.through, place);
  return space::norm(axis_of(model, member).sweep);
}

template <class AnyModel, class AnyMember>
void validate_member(const AnyModel& model, const AnyMember& member, double extent) {
  const auto at = [&](std::string_view key) { return Place{"members", member.name, key}; };
  for (const std::size_t node : member.nodes) require_node(model, node, at("nodes"));
  require(member.element == "rigid" || member.section < model.sections.size(), at("section"),
          "there is no such section");
  validate_kind(member);
  const auto& a = model.nodes[member.nodes[0]];
  const auto& b = model.nodes[member.nodes[1]];
  if (!(space::distance(a, b) > 1e-12 * extent)) {
    refuse(at("nodes"), "the member has zero length: '" + a.name + "' and '" + b.name +
                            "' are at the same place");
  }
  require(member.divisions.value_or(1) >= 1, at("divisions"), "must be at least 1");
  for (const double bow : bows_of(member)) {
    require(std::abs(bow) <= space::distance(a, b), at("bow"),
            "is a length, and its limit is the distance between the member's ends");
  }
  if (!member.through) return;
  const double sweep = sweep_of(model, member, at("through"));
  require(sweep > 1e-9 && sweep < 2 * std::numbers::pi - 1e-6, at("through"),
          "lies on the line of the member's ends, so it defines no arc");
}

template <class AnyModel>
void validate_springs(const AnyModel& model) {
  for (std::size_t i = 0; i < model.springs.size(); ++i) {
    const auto& spring = model.springs[i];
    const std::string list = item("springs", i);
    require_node(model, spring.freedom.node, {list, "node"});
    require_positive(spring.k, {list, "k"});
    if (!spring.other_node) continue;
    require_node(model, *spring.other_node, {list, "nodes"});
    require(*spring.other_node != spring.freedom.node, {list, "nodes"},
            "the spring joins a node to itself");
  }
}

template <class AnyModel>
void validate_links(const AnyModel& model) {
  std::vector<bool> dependent(count_slots(model));
  for (std::size_t i = 0; i < model.links.size(); ++i) {
    const auto& link = model.links[i];
    const std::string list = item("links", i);
    require_node(model, link.dependent.node, {list, "node"});
    if (dependent[slot(link.dependent)])
      refuse({list}, describe(model, link.dependent) + " already has a link");
    require(!link.terms.empty(), {list, "terms"}, "a link needs at least one term");
    dependent[slot(link.dependent)] = true;
  }
  for (std::size_t i = 0; i < model.links.size(); ++i) {
    const std::string list = item("links", i);
    for (const auto& [freedom, factor] : model.links[i].terms) {
      require_node(model, freedom.node, {list, "terms"});
      require_finite({factor}, {list, "terms"});
      if (!dependent[slot(freedom)]) continue;
      refuse({list, "terms"},
             describe(model, freedom) + " depends on a link itself; use that link's terms");
    }
  }
}

template <class AnyModel>
void validate_inclines(const AnyModel& model) {
  std::vector<bool> inclined(model.nodes.size());
  for (const auto& incline : model.inclines) {
    const std::size_t node = incline.node;
    require_node(model, node, {"supports"});
    const Place place{"supports", model.nodes[node].name, "angle"};
    require_finite({incline.angle}, place);
    if constexpr (requires { incline.axis; }) {
      require(std::isnormal(space::norm(incline.axis)), {"supports", place.second, "axis"},
              "must be a finite vector other than 0, about which the support's axes turn");
    }
    require(!inclined[node], place, "the node is given two angles");
    inclined[node] = true;
  }
}

template <class AnyModel>
void require_connected(const AnyModel& model) {
  std::vector<bool> connected(model.nodes.size());
  for (const auto& member : model.members)
    connected[member.nodes[0]] = connected[member.nodes[1]] = true;
  for (const auto& spring : model.springs) {
    connected[spring.freedom.node] = connected[spring.other_node.value_or(spring.freedom.node)] =
        true;
  }
  for (const auto& link : model.links) {
    connected[link.dependent.node] = true;
    for (const auto& term : link.terms) connected[term.freedom.node] = true;
  }
  for (std::size_t i = 0; i < connected.size(); ++i) {
    require(connected[i], {"nodes", model.nodes[i].name},
            "the node is not connected to any member, spring or link");
  }
}

template <class AnyModel>
void validate_parts(const AnyModel& model) {
  require(!model.nodes.empty(), {"nodes"}, "a model needs at least one node");
  double extent = 0;
  for (const auto& node : model.nodes) {
    require_finite(space::position_of(node), {"nodes", node.name});
    for (const double x : space::position_of(node)) extent = std::max(extent, std::abs(x));
    require(extent < 1e100, {"nodes", node.name}, "a coordinate must be below 1e100");
  }
  for (const auto& section : model.sections) validate_section(section);
  for (const auto& member : model.members) validate_member(model, member, std::max(extent, 1e-88));
  validate_shapes_in_members(model);
  require(!model.accuracy || (*model.accuracy >= 1e-12 && *model.accuracy <= 0.1), {"accuracy"},
          "is a relative error, within the limits 1e-12 and 0.1");
  for (const auto freedom : model.supports) require_node(model, freedom.node, {"supports"});
  validate_inclines(model);
  validate_springs(model);
  validate_links(model);
  require_connected(model);
  for (std::size_t i = 0; i < model.imperfections.size(); ++i) {
    const std::string list = item("imperfections", i);
    require(model.imperfections[i].mode >= 1, {list, "mode"}, "modes are counted from 1");
    require(model.imperfections[i].mode <= highest_mode, {list, "mode"},
            "the limit is " + std::to_string(highest_mode) + " for the mode of an imperfection");
    require_finite({model.imperfections[i].amplitude}, {list, "amplitude"});
  }
  validate_steps(model);
}

}  // namespace

void validate(const Model& model) { validate_parts(model); }

void space::validate(const space::Model& model) {
  validate_parts(model);
  validate_space_members(model);
}

}  // namespace equipath
