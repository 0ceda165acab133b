#include "hunt/yielding.hpp"

#include <algorithm>
#include <cmath>

#include "format/document.hpp"
#include "format/variant.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr double least_strain = 1e-5;  // a member that carries less may carry only round-off

bool has_fibres(const Recipe& recipe) {
  return std::ranges::count(recipe.features, "fibre-sections") > 0;
}

// Prismatic, and with Hooke's law in engineering strain.
bool is_plain(const Json& section) {
  const auto is_number = [](const Json& key) { return key.type == Json::Type::number; };
  return std::ranges::all_of(section.items, is_number) && !has_key(section, "Iw");
}

bool has_shape(const Json& section) { return !has_key(section, "A"); }

// About as stiff as the beams of a draft. In space an open shape would be thin-walled.
void give_a_shape(Json& section, const Recipe& recipe, Draws& draws) {
  for (const std::string_view key : {"A", "I", "Iy", "Iz"}) erase_key(section, key);
  const Json plates = object_of(
      {{"depth", 0.13}, {"width", 0.1}, {"flange_thickness", 0.015}, {"web_thickness", 0.01}});
  const char* outline = recipe.space ? draws.one_of({"rectangle", "box"})
                                     : draws.one_of({"rectangle", "box", "i_section", "tee"});
  const Json sides = object_of({{"depth", 0.12}, {"width", recipe.space ? 0.08 : 0.05}});
  set_key(section, outline, std::string_view(outline) == "rectangle" ? sides : plates);
}

// The largest along the path of a bar's stress, a beam's moment, or the stress at a shape's corner.
double demand_on(std::size_t member, const AnyModel& model, const ResultView& elastic) {
  std::vector<std::pair<std::string_view, double>> terms;
  model.visit([&]<class M>(const M& frame) {
    const auto& section = frame.sections[frame.members[member].section];
    const double depth = section.shape ? section.shape->depth : 0;
    terms = {{"N", 1 / section.A}};
    if constexpr (std::is_same_v<M, Model>) {
      if (section.shape) terms.emplace_back("M", depth / 2 / section.I);
      if (!section.shape && is_beam(frame.members[member])) terms = {{"M", 1}};
    } else if (section.shape) {
      terms.emplace_back("Mz", depth / 2 / section.Iz);
      terms.emplace_back("My", section.shape->width / 2 / section.Iy);
    }
  });
  double largest = 0;
  for (const StateView& state : elastic.path) {
    const StationRecords stations = state.stations(member);
    for (std::size_t row = 0; row < stations.size; ++row) {
      double sum = 0;
      for (const auto& [name, factor] : terms)
        sum += factor * std::abs(stations.at(row, name).value_or(0));
      largest = std::max(largest, sum);
    }
  }
  return largest;
}

}  // namespace

std::vector<std::string_view> yielding_features(const Recipe& skeleton) {
  if (skeleton.truss) return {"plasticity"};
  if (skeleton.space) return {"fibre-sections"};
  return {"plasticity", "fibre-sections"};
}

bool yields(const Recipe& recipe) {
  return has_fibres(recipe) || std::ranges::count(recipe.features, "plasticity") > 0;
}

void prepare_to_yield(Json& document, const Recipe& recipe, Draws& draws) {
  int shapes = 0;
  for (Json* section : entries_of(document, "sections")) {
    const bool bends = has_key(*section, "I") || has_key(*section, "Iz");
    if (has_fibres(recipe) && bends && is_plain(*section) && ++shapes <= 2)
      give_a_shape(*section, recipe, draws);
  }
  // With no other feature it may be the question whether a solver has this one.
  if (recipe.features.size() == 1 || std::ranges::count(recipe.declined, "several-steps") > 0)
    return;
  Json load = *entries_of(document, "loads").front();
  if (has_key(load, "last_step") || !draws.chance(0.6)) return;
  multiply_load(load, -2);
  find_key(document, "steps")->items.push_back(object_of({{"loads", list_of({load})}}));
}

bool add_strengths(Json& document, const AnyModel& model, const ResultView& elastic,
                   const Recipe& recipe, Draws& draws) {
  bool any = false;
  for (std::size_t m = 0; m < model.member_count(); ++m) {
    const Json& member = value_of(value_of(document, "members"), model.member_name(m));
    const MemberKind kind = kind_of_element(value_of(member, "element").text);
    if (kind != MemberKind::beam && kind != MemberKind::bar) continue;
    Json& section = *find_key(*find_key(document, "sections"), value_of(member, "section").text);
    const bool by_moment = kind == MemberKind::beam && !has_shape(section);
    const bool suits = has_fibres(recipe) ? has_shape(section) && !has_key(section, "hardening")
                                          : is_plain(section) && !(by_moment && recipe.space);
    if (!suits || (any && draws.chance(0.5))) continue;
    const double demand = demand_on(m, model, elastic);
    // A moment strains the faces by about its curvature times 0.05.
    const double strain = by_moment ? 0.05 * demand / value_of(section, "I").number : demand;
    if (strain < least_strain * value_of(section, "E").number) continue;
    const double strength = (has_shape(section) ? 0.5 : 0.7) * demand;
    set_key(section, by_moment ? "yield_moment" : "yield_stress",
            *parse_number(rounded(strength, 2)));
    set_key(section, "hardening", draws.one_of({0.2, 0.3}));
    set_key(section, "hardening_rule", draws.one_of({"kinematic", "isotropic"}));
    if (has_key(section, "i_section") && recipe.features.size() > 1) {
      const char* pattern = draws.one_of({"eccs", "lehigh"});
      set_key(section, "residual_stress", object_of({{"pattern", pattern}, {"peak", 0.3}}));
    }
    any = true;
  }
  set_key(document, "accuracy", hunted_accuracy);
  return any;
}

}  // namespace equipath::harness
