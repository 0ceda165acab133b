#include "format/shapes.hpp"

#include <numbers>

#include "equipath/shapes.hpp"
#include "format/readers.hpp"

namespace equipath::harness {
namespace {

constexpr Keys<3> shape_axes{"strong", "weak", "principal"};

// Calls `use(key, value, profile)` for each dimension that the outline has, but those of an I's
// bottom flange.
template <class AnyShape, class Use>
void for_dimensions(AnyShape& shape, const Use& use) {
  auto& taper = shape.taper;
  const bool round = shape.outline == Outline::circle || shape.outline == Outline::tube;
  use(round ? "diameter" : "depth", shape.depth, taper.depth);
  if (!round) use("width", shape.width, taper.width);
  if (shape.outline == Outline::tube)
    use("thickness", shape.flange_thickness, taper.flange_thickness);
  if (is_plain(shape)) return;
  use("flange_thickness", shape.flange_thickness, taper.flange_thickness);
  use("web_thickness", shape.web_thickness, taper.web_thickness);
}

void allow_dimensions(const Field& field, const SectionShape& shape) {
  std::vector<std::string_view> keys;
  for_dimensions(shape, [&](std::string_view key, double, const Profile&) { keys.push_back(key); });
  if (!is_plain(shape)) keys.emplace_back("axis");
  if (shape.outline == Outline::i_section)
    keys.insert(keys.end(), {"bottom_width", "bottom_flange_thickness"});
  if (shape.outline == Outline::angle || shape.outline == Outline::box)
    keys.emplace_back("thickness");
  field.allow(keys);
}

SectionShape read_outline(const Field& field, const Scope& scope, Outline outline) {
  SectionShape shape{.outline = outline};
  allow_dimensions(field, shape);
  const auto read = [&](const Field& given, double& value, Profile& profile) {
    const Varying dimension(given, scope);
    dimension.varies() ? dimension.require_positive(given) : void(given.positive());
    dimension.split(given, value, profile);
  };
  const Field both = field["thickness"];
  if (both) {
    refuse_all(field, Keys<2>{"flange_thickness", "web_thickness"},
               R"("thickness" already gives that of all plates)");
  }
  for_dimensions(shape, [&](std::string_view key, double& value, Profile& profile) {
    read(both && key.ends_with("thickness") ? both : field[key], value, profile);
  });
  if (const Field width = field["bottom_width"])
    read(width, shape.bottom_width.emplace(), shape.taper.bottom_width);
  if (const Field thickness = field["bottom_flange_thickness"])
    read(thickness, shape.bottom_flange_thickness.emplace(), shape.taper.bottom_flange_thickness);
  if (const Field axis = field["axis"]) {
    const std::string_view choice = shape_axes[axis.choice("axis", shape_axes)];
    shape.weak_axis = choice == "weak";
    shape.principal_axes = choice == "principal";
  }
  return shape;
}

std::vector<Fibre> read_fibres(const Field& field, bool in_space) {
  std::vector<Fibre> fibres;
  for (const Field& item : field.items()) {
    const std::size_t count = in_space ? 3 : 2;
    if (item.items().size() != count)
      item.fail(in_space ? "a fibre in space is [y, z, area]" : "a fibre is [y, area]");
    const std::vector<Field> parts = item.items();
    fibres.push_back(
        {parts[0].number(), in_space ? parts[1].number() : 0, parts.back().positive()});
  }
  if (fibres.empty()) field.fail("there are none");
  return fibres;
}

// Constants as expressions in s, which loads multiply and outside solvers get. The inertias of a
// shape of several plates are left to fill_constants().
struct Formulas {
  Varying area{};
  Varying about_y{};
  Varying about_z{};
};

Formulas formulas_of(const SectionShape& shape, const Field& field) {
  const ShapeTaper& taper = shape.taper;
  const Varying depth(shape.depth, taper.depth);
  const Varying width(shape.width, taper.width);
  const Varying flange(shape.flange_thickness, taper.flange_thickness);
  if (shape.outline == Outline::rectangle) {
    const Varying area = width * depth;
    return {area, area * width * width / 12, area * depth * depth / 12};
  }
  if (is_plain(shape)) {
    const bool tube = shape.outline == Outline::tube;
    const Varying wall = tube ? flange : depth / 2;
    if (tube) {
      (depth * (1 + 1e-15) - 2 * wall)
          .require_positive(field["thickness"], "must be at most half the diameter");
    }
    const Varying inner = tube ? depth - 2 * wall : Varying();
    const Varying area = std::numbers::pi * wall * (depth - wall);
    const Varying inertia = area * (depth * depth + inner * inner) / 16;
    return {area, inertia, inertia};
  }
  Varying lower = shape.outline == Outline::tee || shape.outline == Outline::angle ? 0 : flange;
  if (shape.bottom_flange_thickness)
    lower = {*shape.bottom_flange_thickness, taper.bottom_flange_thickness};
  const Varying lower_width =
      shape.bottom_width ? Varying(*shape.bottom_width, taper.bottom_width) : width;
  const Varying webs =
      Varying(shape.web_thickness, taper.web_thickness) * (shape.outline == Outline::box ? 2 : 1);
  return {width * flange + lower_width * lower + webs * (depth - flange - lower)};
}

void take_formulas(const Field& field, const Field& outline, Section& section) {
  const Formulas formulas = formulas_of(*section.shape, outline);
  if (!field["A"]) formulas.area.split(outline, section.A, section.taper.A);
  if (!field["I"]) formulas.about_z.split(outline, section.I, section.taper.I);
}

void take_formulas(const Field& field, const Field& outline, space::Section& section) {
  const Formulas formulas = formulas_of(*section.shape, outline);
  space::Taper& taper = section.taper;
  if (!field["A"]) formulas.area.split(outline, section.A, taper.A);
  if (!is_plain(*section.shape)) return;
  formulas.about_y.split(outline, section.Iy, taper.Iy);
  formulas.about_z.split(outline, section.Iz, taper.Iz);
  if (field["J"]) return;
  if (section.shape->outline != Outline::rectangle) {
    (2 * formulas.about_z).split(outline, section.J, taper.J);
  } else if (formulas.area.varies() && field["G"]) {
    field["J"].fail("a rectangle that varies along the member needs it, as an expression in s");
  }
}

}  // namespace

template <class AnySection>
void read_shape(const Field& field, const Scope& scope, AnySection& section) {
  constexpr bool in_space = std::is_same_v<AnySection, space::Section>;
  const Names outlines = names_of(Outline{});
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    const Field outline = field[outlines[i]];
    if (!outline) continue;
    const std::string cause = "the section's " + outline.key() + " already gives " +
                              (in_space ? "A, Iy and Iz" : "A and I");
    refuse_all(field, outlines.subspan(i + 1), cause);
    refuse_all(field, Keys<1>{"fibres"}, "a section has a shape or fibres, not both");
    if (is_plain({.outline = static_cast<Outline>(i)}))
      refuse_all(field, Keys<4>{"A", "I", "Iy", "Iz"}, cause);
    section.shape = read_outline(outline, scope, static_cast<Outline>(i));
    take_formulas(field, outline, section);
  }
  if (field["fibres"]) section.fibres = read_fibres(field["fibres"], in_space);
  if (const Field residual = field["residual_stress"]) {
    residual.allow({"pattern", "peak"});
    section.residual_stress = {residual["pattern"].keyword<ResidualPattern>(),
                               residual["peak"].number()};
  }
  fill_constants(section);
}
template void read_shape(const Field&, const Scope&, Section&);
template void read_shape(const Field&, const Scope&, space::Section&);

template <class AnySection>
void write_shape_keys(JsonWriter& json, const AnySection& section) {
  if (const auto& shape = section.shape) {
    const auto write = [&](std::string_view key, double value, const Profile& profile) {
      const Varying dimension(value, profile);
      dimension.varies() ? json.field(key, dimension.expression()) : json.field(key, value);
    };
    json.key(name_of(shape->outline)).object();
    for_dimensions(*shape, write);
    if (shape->bottom_width) write("bottom_width", *shape->bottom_width, shape->taper.bottom_width);
    if (const auto thickness = shape->bottom_flange_thickness)
      write("bottom_flange_thickness", *thickness, shape->taper.bottom_flange_thickness);
    if (shape->weak_axis || shape->principal_axes)
      json.field("axis", shape_axes[shape->weak_axis ? 1 : 2]);
    json.end();
  }
  if (!section.fibres.empty()) {
    json.key("fibres").list();
    for (const auto& [y, z, area] : section.fibres) {
      constexpr bool in_space = std::is_same_v<AnySection, space::Section>;
      json.value(in_space ? std::vector{y, z, area} : std::vector{y, area});
    }
    json.end();
  }
  if (const auto& residual = section.residual_stress) {
    json.key("residual_stress").object().field("pattern", name_of(residual->pattern));
    json.field("peak", residual->peak).end();
  }
}
template void write_shape_keys(JsonWriter&, const Section&);
template void write_shape_keys(JsonWriter&, const space::Section&);

}  // namespace equipath::harness
