#include <cmath>
#include <limits>

#include "format/laws.hpp"
#include "format/profiles.hpp"
#include "format/readers.hpp"
#include "format/shapes.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// Whether one that varies stays positive is for validate() to say.
void read_property(const Field& field, const Scope& scope, double& value, Profile& profile) {
  const Varying property(field, scope);
  if (!property.varies()) field.positive();
  property.split(field, value, profile);
}

void allow_with_shared(const Field& field, std::vector<std::string_view> keys) {
  const Names outlines = names_of(Outline{});
  keys.insert(keys.end(), outlines.begin(), outlines.end());
  keys.insert(keys.end(), {"fibres", "alpha", "strain", "stress", "poisson", "stress_law",
                           "yield_stress", "hardening", "hardening_rule", "residual_stress"});
  field.allow(keys);
}

void allow_keys(const Field& field, const Section& /*in the plane*/) {
  allow_with_shared(field, {"E", "A", "I", "G", "shear_area", "moment", "yield_moment"});
  if (bool(field["G"]) != bool(field["shear_area"]))
    field.fail("G and shear_area must be given together");
}

// Which of them a member needs is for validate() to say.
void allow_keys(const Field& field, const space::Section& /*in space*/) {
  refuse_all(field, Keys<2>{"warping", "Cw"}, "the warping constant is Iw");
  refuse_all(field, Keys<1>{"yield_moment"},
             "plasticity in space beams needs yield_stress, with a shape or fibres");
  refuse_all(field, Keys<1>{"moment"},
             "a moment law is not supported in space; use a plane model, or Iy and Iz");
  refuse_all(field, Keys<1>{"I"}, "a section in space has Iy, Iz and J");
  refuse_all(field, Keys<1>{"shear_area"}, "a section in space has shear_area_y and shear_area_z");
  allow_with_shared(field, {"E", "G", "A", "Iy", "Iz", "J", "shear_area_y", "shear_area_z", "Iw",
                            "shear_centre", "beta_y", "beta_z"});
}

void read_thin_walls(const Field& field, const Scope& scope, space::Section& section) {
  if (const Field given = field["Iw"])
    Varying(given, scope).split(given, section.Iw.emplace(), section.taper.Iw);
  if (const Field centre = field["shear_centre"])
    section.shear_centre = read_across(centre, "the shear centre");
  field["beta_y"].read(section.beta_y);
  field["beta_z"].read(section.beta_z);
}

template <class AnySection>
void read_stiffnesses(const Field& field, const Scope& scope, AnySection& section) {
  allow_keys(field, section);
  const bool shaped = has_any(field, names_of(Outline{})) || field["fibres"];
  for_properties(section, [&](std::string_view key, double& value, Profile& profile) {
    if (key != "E" && (field[key] || (key == "A" && !shaped)))
      read_property(field[key], scope, value, profile);
  });
  read_shape(field, scope, section);
}

template <class AnySection>
void read_plasticity(const Field& field, const Scope& scope, AnySection& section) {
  Profile of_stress;
  if (const Field stress = field["yield_stress"]) {
    read_property(stress, scope, section.yield_stress.emplace(), of_stress);
  }
  if constexpr (requires { section.yield_moment; }) {
    if (const Field moment = field["yield_moment"]) {
      read_property(moment, scope, section.yield_moment.emplace(), section.taper.yield);
      if (section.yield_stress && (of_stress || section.taper.yield)) {
        moment.fail("with yield_stress, neither can vary; give bars and beams their own sections");
      }
    }
  }
  if (of_stress) section.taper.yield = of_stress;
  field["hardening"].read(section.hardening);
  field["hardening_rule"].read(section.hardening_rule);
}

// The expression with numbers in place of its parameters.
LawSource read_expression_law(const Field& field, const Scope& scope,
                              const std::vector<std::string>& variables) {
  const std::string& text = field.text();
  const std::string choices = joined(variables, " or ");
  bool varies = false;
  const auto resolve = [&](const Symbol& symbol) {
    for (const std::string& variable : variables) {
      if (symbol.is_call || !is_keyword(symbol.name, variable)) continue;
      if (scope.is_parameter(symbol)) {
        throw InputError(symbol.name + " is the law's variable, so it cannot be a parameter too");
      }
      varies = true;
      return variable;
    }
    try {
      return "(" + number_text(scope.value_of(symbol)) + ")";
    } catch (const InputError& error) {
      throw InputError(error.what() + (" (the law's variable is " + choices + ")"));
    }
  };
  try {
    LawSource source{.expression = Expression(text).replaced(resolve)};
    if (!varies) throw InputError("the law must depend on " + choices);
    const Expression resolved(source.expression);
    for (const Symbol& symbol : resolved.symbols()) {
      if (symbol.name == "nan" || symbol.name == "inf") throw InputError("a term is not finite");
    }
    return source;
  } catch (const InputError& error) {
    field.fail(error.what());
  }
}

LawSource read_named_law(const Field& field) {
  constexpr std::array<std::string_view, 3> names{"rational", "sine", "multilinear"};
  field.allow({"law", "length", "points"});
  LawSource source{.name = std::string(names[field["law"].choice("law", names)])};
  const bool by_points = source.name == "multilinear";
  if (const Field other = field[by_points ? "length" : "points"]) {
    other.fail("the " + source.name + " law does not take this key");
  }
  if (!by_points) {
    source.length = field["length"].positive();
    return source;
  }
  for (const Field& item : field["points"].items()) {
    const Point point = read_point(item);
    if (source.points.empty() && point.x == 0 && point.y == 0) continue;  // it is implied
    if (point.x <= (source.points.empty() ? 0 : source.points.back().x)) {
      item.fail("the curvatures must be positive and rise");
    }
    source.points.push_back(point);
  }
  if (source.points.empty()) field["points"].fail("the law needs a point beyond the origin");
  return source;
}

// A law that carries only one sign has its slope on that side of zero.
double initial_slope(const Field& field, const Law& law, const std::string& missing) {
  const double slope = law.slope(law.slope(0) == 0 ? -std::numeric_limits<double>::min() : 0);
  if (!(slope > 0) || !std::isfinite(slope)) {
    field.fail("the law has no positive slope at zero, so the section needs " + missing);
  }
  return slope;
}

void read_moment_law(const Field& field, const Scope& scope, Section& section) {
  const Field moment = field["moment"];
  if (!moment) return;
  const LawSource source = moment.is(Json::Type::object)
                               ? read_named_law(moment)
                               : read_expression_law(moment, scope, {"kappa"});
  if (source.length > 0 && section.I == 0) field["I"].fail("the " + source.name + " law needs it");
  section.moment_law = make_law(source, section.E * section.I);
  if (section.I == 0) section.I = initial_slope(moment, *section.moment_law, "I") / section.E;
}

}  // namespace

template <class D>
typename D::Section read_section(const Field& field, const Scope& scope) {
  typename D::Section section{.name = field.key()};
  read_stiffnesses(field, scope, section);
  double alpha = 0;  // loads use it, but it is checked here
  Profile of_alpha;
  Varying(field["alpha"], scope).split(field["alpha"], alpha, of_alpha);
  field["strain"].read(section.strain);
  field["stress"].read(section.stress);
  field["poisson"].read(section.poisson);
  read_plasticity(field, scope, section);

  const Field stress = field["stress_law"];
  if (stress) {
    const LawSource source = read_expression_law(stress, scope, {"strain", "stretch"});
    section.stress_law = make_law(source, 0, section.strain);
  }
  if (field["E"] || !stress) {
    read_property(field["E"], scope, section.E, section.taper.E);
  } else {
    section.E = initial_slope(stress, *section.stress_law, "E");
  }
  if constexpr (D::is_space) {
    read_thin_walls(field, scope, section);
  } else {
    read_moment_law(field, scope, section);
  }
  return section;
}
template Section read_section<Plane>(const Field&, const Scope&);
template space::Section read_section<Space>(const Field&, const Scope&);

}  // namespace equipath::harness
