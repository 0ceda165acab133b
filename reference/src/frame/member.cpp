#include "member.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "equipath/shapes.hpp"
#include "numerics/gauss.hpp"
#include "numerics/rotation.hpp"

namespace equipath::reference {
namespace {

Vector3 chord_direction(const Frame& model, const space::Member& member) {
  const space::Node& a = model.nodes[member.nodes[0]];
  const space::Node& b = model.nodes[member.nodes[1]];
  return unit({b.x - a.x, b.y - a.y, b.z - a.z});
}

MemberKind kind_of(const space::Member& member) {
  if (member.element == "truss") return MemberKind::bar;
  return member.element == "cable" ? MemberKind::cable : MemberKind::rod;
}

// Adds a fraction to a list in rising order, unless it is there. Gives it as the list has it.
double add_place(std::vector<double>& places, double s) {
  const auto next = std::ranges::lower_bound(places, s - same_place);
  return next != places.end() && *next <= s + same_place ? *next : *places.insert(next, s);
}

// A smooth function of the fraction s, between two fractions.
struct Variation {
  std::function<double(double)> value;
  double from = 0;
  double to = 1;
};

// Halves a span until the function is nearly a polynomial of degree 6 on it, so that one step of
// order 12 integrates it to round-off. The test is its Legendre coefficients of degree 7 to 9.
void resolve(const Variation& f, double size, double from, double to, std::vector<double>& grid) {
  std::array<double, 10> coefficients{};
  for (const auto& [t, weight] : gauss_rule) {
    const double term = weight * f.value(std::lerp(from, to, t));
    double before = 0;
    double legendre = 1;
    for (std::size_t n = 0; n < coefficients.size(); ++n) {
      coefficients[n] += term * legendre;
      const auto k = static_cast<double>(n);
      before =
          std::exchange(legendre, ((2 * k + 1) * (2 * t - 1) * legendre - k * before) / (k + 1));
    }
  }
  const double rest =
      std::abs(coefficients[7]) + std::abs(coefficients[8]) + std::abs(coefficients[9]);
  const bool negligible = rest * (to - from) <= 1e-14 * size;
  if (rest <= 1e-9 * size || negligible || to - from < 8 * same_place || grid.size() > 4000) return;
  const double middle = add_place(grid, (from + to) / 2);
  resolve(f, size, from, middle, grid);
  resolve(f, size, middle, to, grid);
}

void add_to_grid(const Variation& f, std::vector<double>& grid) {
  constexpr int samples = 256;
  const auto place = [&](int i) { return std::lerp(f.from, f.to, (i + 0.5) / samples); };
  double size = 0;
  double highest = 0;
  double mean = 0;
  for (int i = 0; i < samples; ++i) {
    const double value = std::abs(f.value(place(i)));
    if (value > size) highest = place(i);
    size = std::max(size, value);
    mean += value / samples;
  }
  if (mean < 0.1 * size) add_place(grid, highest);  // a narrow peak could hide between the points
  const std::vector<double> coarse = grid;
  for (std::size_t i = 1; i < coarse.size(); ++i) {
    const double middle = (coarse[i - 1] + coarse[i]) / 2;
    if (middle > f.from && middle < f.to) resolve(f, mean, coarse[i - 1], coarse[i], grid);
  }
}

// A projected load has a kink where an arc runs along a global axis, and turns sharply where it
// nearly does.
void add_projections(MemberProperties& arc, std::vector<Variation>& variations) {
  const Vector3& tangent = arc.axis.axes[0];
  const Vector3 normal = cross(unit(arc.axis.sweep), tangent);
  for (std::size_t i = 0; i < 3; ++i) {
    const double nearness = std::hypot(tangent[i], normal[i]);
    if (nearness < 0.5) continue;
    for (int halves = 0; halves < 4; ++halves) {
      const double s = (std::atan2(normal[i], tangent[i]) + halves * std::numbers::pi) / arc.sweep;
      if (s > 0 && s < 1) add_place(arc.kinks, s);
    }
    if (nearness > 1 - 1e-15) continue;
    variations.push_back({[&arc, i](double s) {
      const Vector3 t = arc.load_axes_at(s)[0];
      return std::hypot(t[(i + 1) % 3], t[(i + 2) % 3]);
    }});
  }
}

// Finds the member's jumps, kinks and grid.
void divide(MemberProperties& member, const Frame& model, std::size_t position) {
  member.kinks = {0, 1};
  std::vector<Variation> variations;
  const auto add_corners = [&](const Profile& profile, double from, double to) {
    for (const double s : profile.corners) {
      if (s > from && s < to) add_place(member.kinks, s);
    }
  };
  for (const space::Step& step : model.steps) {
    for (const space::PointLoad& load : step.point_loads) {
      if (load.member == position) add_place(member.jumps, add_place(member.kinks, load.at));
    }
  }
  bool projected = false;
  for (const space::Step& step : model.steps) {
    for (const space::MemberLoad& load : step.member_loads) {
      if (load.member != position) continue;
      add_place(member.kinks, load.from);
      add_place(member.kinks, load.to);
      add_corners(load.profile, load.from, load.to);
      if (load.profile) variations.push_back({load.profile.value, load.from, load.to});
      projected |= load.axes == LoadAxes::projected;
    }
  }
  if (projected && member.sweep != 0) add_projections(member, variations);
  if (member.is_bowed()) {
    // However small it is, the wave must be integrated to its own accuracy.
    variations.push_back({[](double s) { return std::sin(std::numbers::pi * s); }});
  }
  const auto& [E, G, A, Iy, Iz, J, shear_y, shear_z, yield, Iw] = member.section.taper;
  std::vector profiles{&E, &A, &Iz, &G, &shear_y, &Iy, &J, &shear_z};
  if (member.thin_walled) profiles.push_back(&Iw);
  if (member.thin_walled && member.section.shape) {
    const ShapeTaper& of = member.section.shape->taper;
    profiles.insert(profiles.end(), {&of.depth, &of.width, &of.flange_thickness, &of.web_thickness,
                                     &of.bottom_width, &of.bottom_flange_thickness});
  }
  for (const Profile* profile : profiles) {
    if (!*profile) continue;
    member.tapered = true;
    add_corners(*profile, 0, 1);
    variations.push_back({[profile](double s) { return 1 / profile->value(s); }});
  }
  add_corners(yield, 0, 1);
  member.grid = member.kinks;
  for (const Variation& variation : variations) add_to_grid(variation, member.grid);
}

}  // namespace

Branches::Branches(const std::optional<Law>& law, std::optional<Only> only) {
  const auto carries = [&](double strain) {
    return !only || (strain > 0) == (only == Only::tension);
  };
  for (const double corner : law ? law->corners : std::vector<double>{}) {
    if (!only || (corner != 0 && carries(corner))) corners.push_back(corner);
  }
  if (only) corners.insert(std::ranges::lower_bound(corners, 0.0), 0.0);
  if (corners.empty()) return;
  slack.clear();
  for (std::size_t i = 0; i <= corners.size(); ++i) {
    const double inside = i == 0                ? upper(i) - 1e-3
                          : i == corners.size() ? lower(i) + 1e-3
                                                : (lower(i) + upper(i)) / 2;
    slack.push_back(!carries(inside) ||
                    (law && law->value(inside) == 0 && law->slope(inside) == 0));
  }
}

std::size_t Branches::at(double strain) const {
  const std::size_t i = std::ranges::lower_bound(corners, strain - 1e-15) - corners.begin();
  return slack[i] && upper(i) <= strain + 1e-15 ? i + 1 : i;
}

MemberProperties::MemberProperties(const Frame& model, std::size_t position, const Options& options)
    : name(model.members[position].name),
      kind(kind_of(model.members[position])),
      rigid(model.members[position].element == "rigid"),
      axis(axis_of(model, model.members[position])),
      sweep(norm(axis.sweep)),
      length(model.members[position].length.value_or(axis.length)),
      direction(chord_direction(model, model.members[position])),
      section(rigid ? space::Section{} : model.sections[model.members[position].section]),
      geometry(kind == MemberKind::cable ? Geometry::nonlinear : model.geometry),
      theory(rigid || geometry != Geometry::nonlinear ? RodTheory::reissner : options.theory) {
  if (std::abs(length - axis.length) < 1e-15 * length) length = axis.length;
  bow = {0, model.members[position].bow[0], model.members[position].bow[1]};
  if (is_bowed()) measure_bow();
  thin_walled = model.dimension == 3 && is_thin_walled(model, model.members[position]);
  divide(*this, model, position);
  const space::Foundation foundation =
      model.members[position].foundation.value_or(space::Foundation{});
  bed = {foundation.k, foundation.only};
  if (rigid) return;
  if (is_rod() && model.dimension == 2) {
    yield_moment = model.yield_moments[model.members[position].section];
  }
  yields = yield_moment || section.yield_stress;
  if (yields && is_rod()) set_mesh(model.meshes.empty() ? kinks : model.meshes[position]);
  axial_stiffness = section.E * section.A;
  compliances.axial = is_rod() && options.inextensible ? 0 : 1 / axial_stiffness;
  if (is_rod()) {
    const auto inverse = [](double stiffness) { return stiffness == 0 ? 0 : 1 / stiffness; };
    if (model.dimension == 2) moment_law = model.moment_laws[model.members[position].section];
    compliances.bending = 1 / (moment_law ? moment_law->slope(0) : section.E * section.Iz);
    compliances.bending_y = inverse(section.E * section.Iy);
    compliances.torsion = inverse(section.G * section.J);
    bending_stiffness =
        1 / std::max({compliances.bending, compliances.bending_y, compliances.torsion});
    if (!options.ignore_shear && options.theory != RodTheory::green_section) {
      compliances.shear = inverse(section.G * section.shear_area_y);
      compliances.shear_z = inverse(section.G * section.shear_area_z);
    }
    if (thin_walled) wall_ = measure_wall(0.5);
    warps = wall_.warping > 0;
    if (warps) grade_layers();
    if (bed.exists()) measure_bed();
    return;
  }
  if (yields) return;  // its section knows when it is slack
  branches = kind == MemberKind::cable ? Branches({}, Only::tension)
                                       : Branches(section.stress_law, model.members[position].only);
  if (!tapered) return;
  double mean = 0;
  for (std::size_t i = 1; i < grid.size(); ++i) {
    for (const auto& [t, weight] : gauss_rule) {
      mean += weight * (grid[i] - grid[i - 1]) *
              compliances_at(std::lerp(grid[i - 1], grid[i], t)).axial;
    }
  }
  axial_stiffness = 1 / mean;
}

void MemberProperties::set_mesh(const std::vector<double>& ends) {
  mesh = ends;
  for (const double s : mesh) {
    if (s > 0) nodes.push_back((nodes.back() + s) / 2);
    nodes.push_back(s);
    if (std::ranges::binary_search(s > 0 && s < 1 ? kinks : jumps, s)) nodes.push_back(s);
  }
}

ThinWall MemberProperties::measure_wall(double s) const {
  const auto [Iw, centre, beta_y, beta_z, In] = thin_walled_constants(section, s);
  const space::Taper& taper = section.taper;
  const double E = section.E * taper.E(s);
  const double polar = section.Iy * taper.Iy(s) + section.Iz * taper.Iz(s);
  return {section.G * taper.G(s) * section.J * taper.J(s),
          E * Iw,
          E * In,
          polar / (section.A * taper.A(s)),
          centre[0],
          centre[1],
          beta_y,
          beta_z};
}

std::vector<double> MemberProperties::samples() const {
  std::vector<double> found;
  for (std::size_t i = 1; i < grid.size(); ++i) {
    found.insert(found.end(), {grid[i - 1] + same_place, grid[i] - same_place});
  }
  return found;
}

// A polynomial of degree 10 holds exp(−x) to 1e-6 on each of the intervals that end at 2.5, 2.5²
// and so on, and Galerkin's method squares that error at their ends. The series goes on to the
// middle, since compression widens the layers.
void MemberProperties::grade_layers() {
  constexpr double ratio = 2.5;
  for (const double s : samples()) {
    const ThinWall wall = wall_at(s);
    layer = std::min(layer, std::sqrt(wall.warping / wall.torsion) / length);
  }
  for (std::size_t i = 1; i < kinks.size(); ++i) {
    double depth = ratio * std::max(layer, same_place);
    while (2.2 * depth < kinks[i] - kinks[i - 1]) {
      add_place(layers, kinks[i - 1] + depth);
      add_place(layers, kinks[i] - depth);
      depth *= ratio;
    }
  }
}

// A bed works against bending and shear. On a curved rod it also works against stretching and
// torsion, and against torsion where it acts beside the shear centre.
void MemberProperties::measure_bed() {
  const double k = std::max(bed.k[0], bed.k[1]);
  const double curved = is_prismatic() ? 0 : 1;
  for (const double s : samples()) {
    const Compliances soft = compliances_at(s);
    const ThinWall wall = thin_walled ? wall_at(s) : ThinWall{};
    const double turning = std::max({soft.bending, soft.bending_y, curved * soft.torsion});
    const double sliding = std::max({soft.shear, soft.shear_z, curved * soft.axial}) +
                           (wall.ys * wall.ys + wall.zs * wall.zs) * soft.torsion;
    bed.flexibility = std::max(bed.flexibility, turning * std::pow(length, 3));
    bed.wave_number =
        std::max(bed.wave_number, std::pow(k * turning, 0.25) + std::sqrt(k * sliding));
  }
}

// The bow turns with the section's axes.
Vector3 MemberProperties::velocity_at(double t) const {
  using std::numbers::pi;
  const space::Axes axes = space::axes_at(axis, t);
  const Vector3 crest = from_axes(axes, bow);
  return axis.length * axes[0] + (pi * std::cos(pi * t)) * crest +
         std::sin(pi * t) * cross(axis.sweep + axis.twist * axes[0], crest);
}

// The classical Runge-Kutta method on dt/ds = length/|velocity|, and Hermite's cubics between its
// steps, are good to round-off for a bow of a tenth of the length.
void MemberProperties::measure_bow() {
  constexpr int panels = 16;
  constexpr int steps = 1024;
  length = 0;
  for (int i = 0; i < panels; ++i) {
    for (const auto& [t, weight] : gauss_rule) {
      length += weight / panels * norm(velocity_at((i + t) / panels));
    }
  }
  const auto rise = [&](double t) { return length / steps / norm(velocity_at(t)); };
  Cubic<double> step{0, 0, 0, rise(0)};
  for (int i = 0; i < steps; ++i) {
    const double t = step.end;
    const double second = rise(t + step.end_slope / 2);
    const double third = rise(t + second / 2);
    const double end = t + (step.end_slope + 2 * (second + third) + rise(t + third)) / 6;
    step = on_axis_.emplace_back(Cubic<double>{t, end, step.end_slope, rise(end)});
  }
}

double MemberProperties::on_axis(double s) const {
  const double steps = s * static_cast<double>(on_axis_.size());
  const double whole = std::clamp(std::floor(steps), 0.0, static_cast<double>(on_axis_.size() - 1));
  return on_axis_[static_cast<std::size_t>(whole)].at(steps - whole);
}

Vector3 MemberProperties::point_at(double s) const {
  if (!is_bowed() || s == 0 || s == 1) return space::point_at(axis, s);
  const double t = on_axis(s);
  return space::point_at(axis, t) +
         std::sin(std::numbers::pi * t) * from_axes(space::axes_at(axis, t), bow);
}

// A bow tilts the axes by the least rotation that fits its tangent.
space::Axes MemberProperties::curved_axes_at(double s) const {
  if (!is_bowed()) return space::axes_at(axis, s);
  const double t = on_axis(s);
  const space::Axes axes = space::axes_at(axis, t);
  const Vector3 between = unit(axes[0] + unit(velocity_at(t)));
  return Quaternion{dot(axes[0], between), cross(axes[0], between)}.turn(axes);
}

Compliances MemberProperties::compliances_at(double s) const {
  if (!tapered) return compliances;
  const space::Taper& taper = section.taper;
  const auto over = [s](double compliance, const Profile& modulus, const Profile& shape) {
    return compliance == 0 ? 0 : compliance / (modulus(s) * shape(s));
  };
  return {over(compliances.axial, taper.E, taper.A),
          over(compliances.shear, taper.G, taper.shear_area_y),
          over(compliances.bending, taper.E, taper.Iz),
          over(compliances.shear_z, taper.G, taper.shear_area_z),
          over(compliances.torsion, taper.G, taper.J),
          over(compliances.bending_y, taper.E, taper.Iy)};
}

std::size_t MemberProperties::span_at(double s) const {
  return std::ranges::upper_bound(grid, s + same_place) - grid.begin() - 1;
}

}  // namespace equipath::reference
