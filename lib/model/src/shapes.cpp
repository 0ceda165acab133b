#include "equipath/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "shape_dimensions.hpp"

namespace equipath {
namespace {

Plate plate_between(double y0, double y1, double z0, double z1) {
  return {(y0 + y1) / 2, (z0 + z1) / 2, y1 - y0, z1 - z0};
}

// From the middle of the shape's depth and width. An I has its top flange first, and its web last.
std::vector<Plate> whole_plates(const SectionShape& shape) {
  const double y = shape.depth / 2;
  const double z = shape.width / 2;
  const double flange = shape.flange_thickness;
  const double web = shape.web_thickness;
  const Plate top = plate_between(y - flange, y, -z, z);
  const Plate bottom = plate_between(-y, flange - y, -z, z);
  switch (shape.outline) {
    case Outline::rectangle:
      return {plate_between(-y, y, -z, z)};
    case Outline::i_section: {
      const double lower = shape.bottom_flange_thickness.value_or(flange) - y;
      const double tip = shape.bottom_width.value_or(shape.width) / 2;
      return {top, plate_between(-y, lower, -tip, tip),
              plate_between(lower, y - flange, -web / 2, web / 2)};
    }
    case Outline::channel:
      return {top, bottom, plate_between(flange - y, y - flange, -z, web - z)};
    case Outline::tee:
      return {top, plate_between(-y, y - flange, -web / 2, web / 2)};
    case Outline::angle:
      return {bottom, plate_between(flange - y, y, -z, web - z)};
    case Outline::box:
      return {top, bottom, plate_between(flange - y, y - flange, -z, web - z),
              plate_between(flange - y, y - flange, z - web, z)};
    default:
      return {};
  }
}

// Each plate of an I in two halves, on which the stress is linear. With the peak p, Lehigh's
// tension t balances the section if (t − p) A_flanges/2 + t A_web = 0.
std::vector<Plate> stressed_halves(const std::vector<Plate>& whole,
                                   const ResidualStress& residual) {
  const auto area = [&](std::size_t i) { return whole[i].depth * whole[i].width; };
  const bool eccs = residual.pattern == ResidualPattern::eccs;
  const double peak = residual.peak;
  const double flanges = area(0) + area(1);
  const double tension = eccs ? peak : peak * flanges / (flanges + 2 * area(2));
  std::vector<Plate> halves;
  for (const double side : {-1.0, 1.0}) {
    for (Plate flange : {whole[0], whole[1]}) {
      flange.width /= 2;
      flange.z = side * flange.width / 2;
      flange.residual = (tension - peak) / 2;
      flange.residual_per_z = -side * (tension + peak) / flange.width;
      halves.push_back(flange);
    }
    Plate web = whole[2];
    web.depth /= 2;
    web.y += side * web.depth / 2;
    web.residual = eccs ? 0 : tension;
    web.residual_per_y = eccs ? side * 2 * peak / web.depth : 0;
    halves.push_back(web);
  }
  return halves;
}

std::vector<Fibre> middles_of(const std::vector<Plate>& plates) {
  std::vector<Fibre> middles;
  middles.reserve(plates.size());
  for (const Plate& plate : plates)
    middles.push_back({plate.y, plate.z, plate.depth * plate.width});
  return middles;
}

SectionConstants constants_of_plates(const std::vector<Plate>& plates) {
  SectionConstants sum = constants_of(middles_of(plates));
  for (const Plate& plate : plates) {
    sum.Iy += plate.depth * std::pow(plate.width, 3) / 12;
    sum.Iz += plate.width * std::pow(plate.depth, 3) / 12;
  }
  return sum;
}

// Saint-Venant's series for a rectangle with the sides a ≥ b:
// J = (a b³/3) (1 − (192 b/(π⁵ a)) Σ tanh(nπa/2b)/n⁵), over odd n. As Σ 1/n⁵ = 31 ζ(5)/32, only
// what the tanh lacks of 1 is summed, and that is below round-off from n = 11.
double rectangle_torsion(double a, double b) {
  using std::numbers::pi;
  constexpr double zeta_5 = 1.0369277551433699263;
  if (a < b) std::swap(a, b);
  double sum = 31 * zeta_5 / 32;
  for (int n = 1; n < 11; n += 2) sum -= (1 - std::tanh(n * pi * a / (2 * b))) / std::pow(n, 5);
  return a * b * b * b / 3 * (1 - 192 * b / (std::pow(pi, 5) * a) * sum);
}

// An open section has Σ b t³/3. A box has Bredt's 4 A²/∮ ds/t, on the middle line of its walls.
double torsion_of(const SectionShape& shape) {
  if (shape.outline == Outline::rectangle) return rectangle_torsion(shape.width, shape.depth);
  if (shape.outline == Outline::box) {
    const double h = shape.depth - shape.flange_thickness;
    const double b = shape.width - shape.web_thickness;
    return 2 * b * b * h * h / (b / shape.flange_thickness + h / shape.web_thickness);
  }
  std::vector<Plate> plates = whole_plates(shape);
  std::swap(plates.back().depth, plates.back().width);  // the web, laid like a flange
  double sum = 0;
  for (const Plate& plate : plates) sum += plate.width * std::pow(plate.depth, 3) / 3;
  return sum;
}

template <class AnySection>
void fill_constant(AnySection& section, double SectionConstants::*constant, double& value,
                   Profile& profile) {
  if (value != 0) return;
  if (!section.shape) {
    if (!section.fibres.empty()) value = constants_of(section.fibres).*constant;
    return;
  }
  const auto along = [shape = *section.shape, constant](double s) {
    return constants_of(shape_at(shape, s)).*constant;
  };
  value = along(0);
  profile = detail::profile_over(*section.shape, [=](double s) { return along(s) / value; });
}

}  // namespace

SectionShape shape_at(const SectionShape& shape, double s) {
  const ShapeTaper& taper = shape.taper;
  const auto scaled = [s](const std::optional<double>& value, const Profile& profile) {
    return value ? std::optional(*value * profile(s)) : std::nullopt;
  };
  return {shape.outline,
          shape.depth * taper.depth(s),
          shape.width * taper.width(s),
          shape.flange_thickness * taper.flange_thickness(s),
          shape.web_thickness * taper.web_thickness(s),
          scaled(shape.bottom_width, taper.bottom_width),
          scaled(shape.bottom_flange_thickness, taper.bottom_flange_thickness),
          shape.weak_axis,
          shape.principal_axes};
}

std::vector<Plate> plates_of(const SectionShape& shape,
                             const std::optional<ResidualStress>& residual) {
  std::vector<Plate> plates = whole_plates(shape);
  if (residual && shape.outline == Outline::i_section) plates = stressed_halves(plates, *residual);
  const std::vector<Fibre> middles = centred(middles_of(plates));
  for (std::size_t i = 0; i < plates.size(); ++i) {
    Plate& p = plates[i];
    p.y = middles[i].y;
    p.z = middles[i].z;
    if (shape.weak_axis)
      p = {p.z, -p.y, p.width, p.depth, p.residual, p.residual_per_z, -p.residual_per_y};
  }
  return plates;
}

// Turned by t, the product of inertia is Iyz cos 2t + (Iz − Iy) sin 2t/2.
double turn_of(const SectionShape& shape) {
  if (!shape.principal_axes || shape.outline != Outline::angle) return 0;
  const SectionConstants own = constants_of_plates(plates_of(shape));
  // Round-off must not decide which way equal legs turn.
  const bool deeper = own.Iz >= own.Iy * (1 - 1e-12);
  return std::atan2((deeper ? -2 : 2) * own.Iyz, std::abs(own.Iz - own.Iy)) / 2;
}

std::vector<Fibre> centred(std::span<const Fibre> fibres) {
  Fibre sum;
  for (const auto& [y, z, area] : fibres)
    sum = {sum.y + y * area, sum.z + z * area, sum.area + area};
  std::vector<Fibre> moved;
  moved.reserve(fibres.size());
  for (const auto& [y, z, area] : fibres)
    moved.push_back({y - sum.y / sum.area, z - sum.z / sum.area, area});
  return moved;
}

SectionConstants constants_of(std::span<const Fibre> fibres) {
  SectionConstants sum;
  for (const auto& [y, z, area] : centred(fibres))
    sum = {sum.A + area, sum.Iy + z * z * area, sum.Iz + y * y * area, sum.Iyz + y * z * area};
  return sum;
}

SectionConstants constants_of(const SectionShape& shape) {
  if (shape.outline == Outline::circle || shape.outline == Outline::tube) {
    const double outer = shape.depth;
    const double wall = shape.outline == Outline::tube ? shape.flange_thickness : outer / 2;
    const double area = std::numbers::pi * wall * (outer - wall);
    const double inertia = area * (outer * outer + std::pow(outer - 2 * wall, 2)) / 16;
    return {area, inertia, inertia, 0, 2 * inertia};
  }
  SectionConstants own = constants_of_plates(plates_of(shape));
  if (const double turn = turn_of(shape); turn != 0) {
    const double shift = own.Iyz * std::tan(turn);
    own = {own.A, own.Iy + shift, own.Iz - shift};
  }
  own.J = torsion_of(shape);
  return own;
}

void fill_constants(Section& section) {
  fill_constant(section, &SectionConstants::A, section.A, section.taper.A);
  fill_constant(section, &SectionConstants::Iz, section.I, section.taper.I);
}

void fill_constants(space::Section& section) {
  fill_constant(section, &SectionConstants::A, section.A, section.taper.A);
  fill_constant(section, &SectionConstants::Iy, section.Iy, section.taper.Iy);
  fill_constant(section, &SectionConstants::Iz, section.Iz, section.taper.Iz);
  fill_constant(section, &SectionConstants::J, section.J, section.taper.J);
}

}  // namespace equipath
