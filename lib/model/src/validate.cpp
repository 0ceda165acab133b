// The checks of a model. Only its sections differ between the plane and space.
#include <algorithm>

#include "checks.hpp"
#include "equipath/shapes.hpp"
#include "equipath/space/lift.hpp"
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

void validate_thin_walls(const space::Section& section) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  const auto [y, z] = section.shear_centre.value_or(std::array{0.0, 0.0});
  const auto check = [&](bool given, std::initializer_list<double> values, std::string_view key) {
    if (!given) return;
    require_finite(values, at(key));
    require(!section.yield_stress, at(key),
            "yielding together with warping is not supported; leave out this or yield_stress");
    require(is_thin_walled(section), at(key),
            "belongs to a thin-walled section; give it Iw, which may be 0, or an open shape");
  };
  check(section.Iw.has_value(), {section.Iw.value_or(0)}, "Iw");
  check(section.shear_centre.has_value(), {y, z}, "shear_centre");
  check(section.beta_y.has_value(), {section.beta_y.value_or(0)}, "beta_y");
  check(section.beta_z.has_value(), {section.beta_z.value_or(0)}, "beta_z");
  require(section.Iw.value_or(0) >= 0, at("Iw"), "must not be negative");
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
  validate_thin_walls(section);
  check(section.Iw.value_or(0), taper.Iw, section.E, "Iw");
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

// `given` is the model in its own dimension.
template <class AnyModel>
void validate_parts(const AnyModel& given, const space::Model& model) {
  constexpr bool spatial = std::is_same_v<AnyModel, space::Model>;
  require(!model.nodes.empty(), {"nodes"}, "a model needs at least one node");
  double extent = 0;
  for (const auto& node : model.nodes) {
    require_finite(space::position_of(node), {"nodes", node.name});
    for (const double x : space::position_of(node)) extent = std::max(extent, std::abs(x));
    require(extent < 1e100, {"nodes", node.name}, "a coordinate must be below 1e100");
  }
  for (const auto& section : given.sections) validate_section(section);
  validate_members(model, std::max(extent, 1e-88), spatial);
  validate_shapes_in_members(given);
  require(!model.accuracy || (*model.accuracy >= 1e-12 && *model.accuracy <= 0.1), {"accuracy"},
          "is a relative error, within the limits 1e-12 and 0.1");
  validate_joints(model, spatial);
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

void validate(const Model& model) {
  validate_parts(model, space::lifted(model));
  for (std::size_t i = 0; i < model.steps.size(); ++i) {
    for (const MemberLoad& load : model.steps[i].member_loads)
      require_finite({load.pressure}, {item("steps", i), "loads"});
  }
}

void space::validate(const space::Model& model) {
  validate_parts(model, model);
  validate_space_members(model);
}

}  // namespace equipath
