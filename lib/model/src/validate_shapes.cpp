// The checks of shapes, fibres and residual stresses, and of the members that have them.
#include <algorithm>
#include <numbers>

#include "checks.hpp"
#include "equipath/shapes.hpp"
#include "shape_dimensions.hpp"

namespace equipath::detail {
namespace {

constexpr std::size_t max_fibres = 10'000;
// Two constants of a section that differ by less than this share are the same.
constexpr double same_constant = 1e-9;

template <class AnySection>
constexpr bool in_space = std::is_same_v<AnySection, space::Section>;

bool is_axial(const std::string& element) { return element == "truss" || element == "cable"; }

// Requires `room` of the shape to be positive all along the member.
void require_room(const SectionShape& shape, double (*room)(const SectionShape&),
                  const Place& place, const std::string& cause) {
  const auto along = [&](double s) { return room(shape_at(shape, s)); };
  require(along(0) > 0, place, cause);
  validate_profile(profile_over(shape, along), 0, 1, true, place, cause + ": the difference ");
}

double narrower_flange(const SectionShape& shape) {
  return std::min(shape.width, shape.bottom_width.value_or(shape.width));
}

void validate_dimensions(const SectionShape& shape, const std::string& place) {
  const ShapeTaper& taper = shape.taper;
  const auto check = [&](double value, const Profile& profile, std::string_view key) {
    require_positive(value, {place, key});
    validate_profile(profile, 0, 1, true, {place, key});
  };
  const bool round = shape.outline == Outline::circle || shape.outline == Outline::tube;
  check(shape.depth, taper.depth, round ? "diameter" : "depth");
  if (!round) check(shape.width, taper.width, "width");
  if (shape.outline == Outline::tube) {
    check(shape.flange_thickness, taper.flange_thickness, "thickness");
    const auto bore = [](const SectionShape& at) {
      return at.depth * (1 + same_constant) - 2 * at.flange_thickness;
    };
    require_room(shape, bore, {place, "thickness"}, "must be at most half the diameter");
  }
  require(
      shape.outline == Outline::i_section || !(shape.bottom_width || shape.bottom_flange_thickness),
      {place}, "only an i_section has a bottom flange of its own");
  if (round || shape.outline == Outline::rectangle) return;

  check(shape.flange_thickness, taper.flange_thickness, "flange_thickness");
  check(shape.web_thickness, taper.web_thickness, "web_thickness");
  if (shape.bottom_width) check(*shape.bottom_width, taper.bottom_width, "bottom_width");
  if (shape.bottom_flange_thickness)
    check(*shape.bottom_flange_thickness, taper.bottom_flange_thickness, "bottom_flange_thickness");
  const auto clear_depth = [](const SectionShape& at) {
    const bool one_flange = at.outline == Outline::tee || at.outline == Outline::angle;
    const double lower = one_flange ? 0 : at.bottom_flange_thickness.value_or(at.flange_thickness);
    return at.depth * (1 - same_constant) - at.flange_thickness - lower;
  };
  const auto outstand = [](const SectionShape& at) {
    const double webs = at.outline == Outline::box ? 2 : 1;
    return narrower_flange(at) * (1 + same_constant) - webs * at.web_thickness;
  };
  require_room(shape, clear_depth, {place, "flange_thickness"},
               "the plates overlap, or leave no web; the depth must exceed the thickness of the "
               "flanges");
  require_room(shape, outstand, {place, "web_thickness"},
               shape.outline == Outline::box
                   ? "the plates overlap; the width must be at least that of both webs"
                   : "the plates overlap; a flange must be at least as wide as the web is thick");
}

template <class AnySection>
void validate_residual_stress(const AnySection& section) {
  const Place place{"sections", section.name, "residual_stress"};
  require(section.shape && section.shape->outline == Outline::i_section, place,
          "its patterns are those of an i_section");
  require(section.yield_stress.has_value(), place, "needs yield_stress, of which it is a share");
  const auto [pattern, peak] = *section.residual_stress;
  require(peak >= 0 && peak <= 1, {"sections", section.name, "residual_stress.peak"},
          "is a share of the yield stress, from 0 to 1: no stress lies beyond yield");
  if (pattern != ResidualPattern::lehigh) return;
  for (const double s : {0.0, 0.4142, 1.0}) {
    double moment = 0;
    double area = 0;
    SectionShape upright = shape_at(*section.shape, s);
    upright.weak_axis = false;
    for (const Plate& plate : plates_of(upright, section.residual_stress)) {
      moment += plate.residual * plate.y * plate.depth * plate.width;
      area += plate.depth * plate.width;
    }
    require(std::abs(moment) <= same_constant * area * upright.depth, place,
            R"("lehigh" leaves a moment in a section with unequal flanges; use "eccs")");
  }
}

template <class AnySection>
void validate_any_shape(const AnySection& section) {
  if (section.shape) {
    const SectionShape& shape = *section.shape;
    const std::string place =
        "sections." + section.name + "." + std::string(name_of(shape.outline));
    require(section.fibres.empty(), {"sections", section.name, "fibres"},
            "a section has a shape or fibres, not both");
    validate_dimensions(shape, place);
    require(!(shape.weak_axis && in_space<AnySection>), {place, "axis"},
            R"("weak" is for the plane; in space a member's y_axis turns its section)");
    require(!shape.principal_axes || (in_space<AnySection> && shape.outline == Outline::angle),
            {place, "axis"}, R"("principal" is for an angle in space)");
  }
  require(section.fibres.size() <= max_fibres, {"sections", section.name, "fibres"},
          "the limit is " + std::to_string(max_fibres) + " fibres in a section");
  for (std::size_t i = 0; i < section.fibres.size(); ++i) {
    const auto [y, z, area] = section.fibres[i];
    if (std::isfinite(y) && std::isfinite(z) && std::isfinite(area) && area > 0) continue;
    refuse({"sections", section.name, item("fibres", i)},
           "a fibre needs a finite place and a positive area");
  }
  if (section.residual_stress) validate_residual_stress(section);
}

template <class AnySection>
SectionConstants own_constants(const AnySection& section, double s) {
  return section.shape ? constants_of(shape_at(*section.shape, s)) : constants_of(section.fibres);
}

// A beam bends about y and z one at a time, so they must be principal axes with some stiffness.
template <class AnySection>
void validate_beam_axes(const AnySection& section, const std::string& beam) {
  const std::string key = section.shape ? std::string(name_of(section.shape->outline)) : "fibres";
  const Place place{"sections", section.name, key};
  const auto [A, Iy, Iz, Iyz, J] = own_constants(section, 0);
  double reach = 0;  // round-off in the centroid grows with it
  for (const Fibre& fibre : section.fibres) reach = std::max(reach, std::abs(fibre.y));
  const bool spread = in_space<AnySection> ? Iy * Iz - Iyz * Iyz > 1e-12 * (Iy + Iz) * (Iy + Iz)
                                           : Iz > 1e-24 * A * reach * reach;
  require(section.shape || spread, place,
          "they all lie on one line, about which " + beam + " would have no stiffness");
  if (!in_space<AnySection> || std::abs(Iyz) <= same_constant * std::sqrt(Iy * Iz)) return;
  const double degrees = std::atan(2 * Iyz / (Iz - Iy)) * 90 / std::numbers::pi;
  refuse(place,
         "y and z are not its principal axes, which lie at " + std::to_string(degrees) +
             " degrees from y towards z; " +
             (section.shape ? R"(add "axis": "principal")" : "give the fibres on those axes") +
             ", and let the y_axis of " + beam + " point along that axis");
}

// The stiffness of a beam that yields is that of its fibres.
template <class AnySection>
void validate_yielding_beam(const AnySection& section, const std::string& beam) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  require(yields_in_fibres(section), at("yield_stress"),
          (in_space<AnySection> ? "plasticity in space beams needs a shape or fibres; give "
                                : "plasticity in beams needs a shape or fibres, or else a "
                                  "yield_moment; give ") +
              beam + " such a section, or make it a bar with the element `truss`");
  const auto same = [&](double value, const Profile& profile, double SectionConstants::*constant,
                        std::string_view key) {
    for (const double s : {0.0, 0.2718, 0.5772, 1.0}) {
      const double own = own_constants(section, s).*constant;
      if (std::abs(value * profile(s) - own) <= same_constant * own) continue;
      refuse(at(key), "differs from that of the shape or fibres, whose stresses " + beam +
                          " adds up as it yields; leave it out");
    }
  };
  same(section.A, section.taper.A, &SectionConstants::A, "A");
  if constexpr (in_space<AnySection>) {
    same(section.Iy, section.taper.Iy, &SectionConstants::Iy, "Iy");
    same(section.Iz, section.taper.Iz, &SectionConstants::Iz, "Iz");
  } else {
    same(section.I, section.taper.I, &SectionConstants::Iz, "I");
    require(!section.yield_moment && !section.moment_law, at("yield_stress"),
            "gives " + beam + " its moments, so it cannot have yield_moment or a moment law too");
  }
}

template <class AnyModel>
void validate_uses(const AnyModel& model) {
  std::vector<bool> checked(model.sections.size());
  for (const auto& member : model.members) {
    if (member.element == "rigid") continue;
    const auto& section = model.sections[member.section];
    if (is_axial(member.element)) {
      if (!section.residual_stress) continue;
      refuse({"sections", section.name, "residual_stress"},
             "'" + member.name + "' is a bar or a cable, whose stress is uniform; use a beam");
    }
    if (checked[member.section]) continue;
    checked[member.section] = true;
    const std::string beam = "beam '" + member.name + "'";
    if (section.shape || !section.fibres.empty()) validate_beam_axes(section, beam);
    if (section.yield_stress) validate_yielding_beam(section, beam);
  }
}

}  // namespace

void validate_shape(const Section& section) { validate_any_shape(section); }
void validate_shape(const space::Section& section) { validate_any_shape(section); }
void validate_shapes_in_members(const Model& model) { validate_uses(model); }
void validate_shapes_in_members(const space::Model& model) { validate_uses(model); }

void warn_of_warping(const space::Model& model, std::vector<std::string>& warnings) {
  for (const space::Member& member : model.members) {
    if (member.element == "rigid" || is_axial(member.element)) continue;
    const space::Section& section = model.sections[member.section];
    if (!is_open(section) || is_thin_walled(section)) continue;
    warnings.push_back(
        "section '" + section.name +
        "' is open and can yield, so its warping is ignored: torsion is GJ alone, about the "
        "centroid and not the shear centre, so twist and torsional buckling are not "
        "those of the real member");
    return;
  }
}

}  // namespace equipath::detail
