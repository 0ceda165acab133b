// Turns a section of the model into fibres.
//
// The stress over a yielded section has kinks, so no rule of high order pays. In a grid of n²
// fibres bending about an axis would see only n levels. So each plate gets a lattice instead, in
// which no two fibres share their y or their z: it is as good as a rule in one dimension for
// bending about an axis, and nearly as good as a grid for any other (Sloan and Joe 1994).
#include "sections/section_law.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "equipath/shapes.hpp"
#include "sections/fibre_law.hpp"

namespace equipath::detail {
namespace {

// The fibres of a whole shape at level 0, and the factor by which a level multiplies them. The
// error falls as n^-2 where the stress varies with y alone, and otherwise as n^-1.5.
constexpr double layers = 32;
constexpr double layer_growth = 2;
constexpr double points_in_plane = 16;
constexpr double points_in_space = 300;
constexpr double point_growth = 2.5;

// The step a, prime to the period, for which a/period has the least sum of partial quotients. Its
// multiples are then spread most evenly.
long lattice_step(long period) {
  std::pair<long, long> best{period + 1, 1};
  for (long step = 1; 2 * step < period; step += 2) {
    long sum = 0;
    long a = period;
    for (long b = step; b > 0; a = std::exchange(b, a % b)) sum += a / b;
    if (a == 1) best = std::min(best, {sum, step});
  }
  return best.second;
}

// About `count` points of equal weight in the unit square. In each coordinate they are the points
// of Gauss's two-point rule on equal panels. The two coordinates are paired by a lattice rule that
// is reflected at the sides (the tent transform), so the integrand need not be periodic.
std::vector<Point> lattice(double count) {
  const long n = 2 * std::max(std::lround(count / 2), 1L);
  const auto place = [n](long i) {
    return (static_cast<double>(i | 1) + (i % 2 == 0 ? -1 : 1) / std::numbers::sqrt3) /
           static_cast<double>(n);
  };
  const long step = lattice_step(2 * n);
  std::vector<Point> points;
  for (long i = 0; i < n; ++i) {
    const long travel = (2 * i + 1) * step % (4 * n);
    points.push_back({place(i), place(std::min(travel, 4 * n - travel) / 2)});
  }
  return points;
}

// The parts of an interval on either side of 0, each from its end that is nearer to 0. The fibres
// of a symmetric shape are then symmetric too.
std::vector<std::pair<double, double>> sides_of(double middle, double length) {
  const double out = std::copysign(length / 2, middle);
  if (std::abs(middle) >= (1 - 1e-9) * length / 2) return {{middle - out, middle + out}};
  return {{0, middle - out}, {0, middle + out}};
}

struct Fineness {
  // A fibre's extent over the mean spacing. The extents must cover the gaps, in any direction.
  double overlap() const { return spatial ? 4 : 1.5; }

  bool spatial;
  double layers;
  double points;
};

// The corners come first, as fibres without an area.
void add_plates(const SectionShape& shape, const std::optional<ResidualStress>& residual,
                const Fineness& fine, FibreSection& section) {
  const SectionConstants whole = constants_of(shape);
  const double depth = std::sqrt(12 * whole.Iz / whole.A);
  const double turn = turn_of(shape);
  std::vector<StressedFibre> inside;
  for (const Plate& plate : plates_of(shape, residual)) {
    const auto fibre = [&](double y, double z, double area) {
      return StressedFibre{y * std::cos(turn) - z * std::sin(turn),
                           fine.spatial ? y * std::sin(turn) + z * std::cos(turn) : 0, area,
                           plate.residual + plate.residual_per_y * (y - plate.y) +
                               plate.residual_per_z * (z - plate.z)};
    };
    for (const double y : {-plate.depth / 2, plate.depth / 2}) {
      for (const double z : {-plate.width / 2, plate.width / 2}) {
        const StressedFibre corner = fibre(plate.y + y, plate.z + z, 0);
        if (std::ranges::count(section.fibres, corner) == 0) section.fibres.push_back(corner);
      }
    }
    // In the plane, the two halves of a plate whose residual stress varies with z are one and the
    // same.
    const bool mirrored = !fine.spatial && plate.residual_per_z != 0;
    if (mirrored && plate.residual_per_z < 0) continue;
    const std::pair across{plate.z - plate.width / 2, plate.z + plate.width / 2};
    for (const auto& [y0, y1] : sides_of(plate.y, plate.depth)) {
      for (const auto& [z0, z1] :
           fine.spatial ? sides_of(plate.z, plate.width) : std::vector{across}) {
        const double area = (mirrored ? 2 : 1) * std::abs((y1 - y0) * (z1 - z0));
        const std::vector<Point> points =
            lattice(fine.spatial || mirrored
                        ? fine.points * area / whole.A
                        : fine.layers * std::sqrt(area / whole.A * std::abs(y1 - y0) / depth));
        const auto n = static_cast<double>(points.size());
        for (const auto [u, v] : points) {
          inside.push_back(fibre(std::lerp(y0, y1, u), std::lerp(z0, z1, v), area / n));
          const double diagonal = turn == 0 ? 0 : std::hypot(y1 - y0, z1 - z0);
          inside.back().depth = fine.overlap() * std::max(std::abs(y1 - y0), diagonal) / n;
          inside.back().width = fine.overlap() * std::max(std::abs(z1 - z0), diagonal) / n;
        }
      }
    }
  }
  section.outermost = section.fibres.size();
  section.fibres.insert(section.fibres.end(), inside.begin(), inside.end());
}

// A quadrant of a tube or a disc, with areas that are right but for a factor. In space it is a
// lattice in the angle and the radius. In the plane it has layers at y = r sin θ, first across the
// hole and then beyond it, so that their width is smooth in θ. They are deepest at the middle,
// where a hinge has its core, so there are twice as many as in a plate.
std::vector<Fibre> quadrant_of(double inner, double outer, const Fineness& fine) {
  constexpr double quarter = std::numbers::pi / 2;
  std::vector<Fibre> fibres;
  if (fine.spatial) {
    for (const auto [u, v] : lattice(fine.points / 4)) {
      const double r = std::lerp(inner, outer, v);
      fibres.push_back({r * std::cos(u * quarter), r * std::sin(u * quarter), r});
    }
    return fibres;
  }
  for (const auto& [r, first] : {std::pair{inner, 0.0}, {outer, std::asin(inner / outer)}}) {
    if (r == 0) continue;
    const std::vector<Point> points = lattice(fine.layers * (1 - first / quarter));
    for (const auto [u, v] : points) {
      const double angle = std::lerp(first, quarter, u);
      const double y = r * std::sin(angle);
      const double width =
          std::sqrt(outer * outer - y * y) - std::sqrt(std::max(inner * inner - y * y, 0.0));
      const double depth = r * std::cos(angle) * (quarter - first);
      fibres.push_back({y, 0, width * depth / static_cast<double>(points.size())});
    }
  }
  return fibres;
}

// The centre and points of the rim, without an area. Then the quadrants, scaled to the true area
// and inertias.
void add_round(const SectionShape& shape, const Fineness& fine, FibreSection& section) {
  const double outer = shape.depth / 2;
  const double inner = shape.outline == Outline::tube ? outer - shape.flange_thickness : 0;
  const auto add = [&](double y, double z, double area) {
    for (const double side : {-1.0, 1.0}) {
      section.fibres.push_back({side * y, z, fine.spatial ? area : 2 * area});
      if (fine.spatial) section.fibres.push_back({side * y, -z, area});
    }
  };
  section.fibres = {{}};
  section.outermost = 1;
  const int corners = fine.spatial ? static_cast<int>(fine.layers / 8) : 0;
  for (int i = 0; i <= corners; ++i) {
    const double angle = std::numbers::pi / 2 * i / std::max(corners, 1);
    add(outer * std::cos(angle), outer * std::sin(angle), 0);
  }
  const std::vector<Fibre> quadrant = quadrant_of(inner, outer, fine);
  SectionConstants sum;
  for (const auto [y, z, area] : quadrant) {
    sum.A += area;
    sum.Iy += area * z * z;
    sum.Iz += area * y * y;
  }
  const SectionConstants whole = constants_of(shape);
  const double gyration = whole.Iz / whole.A * sum.A;
  for (const auto [y, z, area] : quadrant) {
    add(y * std::sqrt(gyration / sum.Iz), fine.spatial ? z * std::sqrt(gyration / sum.Iy) : 0,
        area * whole.A / (4 * sum.A));
  }
  for (StressedFibre& fibre : section.fibres) {
    section.radius = std::max(section.radius, std::hypot(fibre.y, fibre.z));
    if (fibre.area > 0)
      fibre.depth = fibre.width = 2 * fine.overlap() * outer / static_cast<double>(quadrant.size());
  }
}

FibreSection fibres_at(const space::Section& given, std::optional<double> yield_moment, double s,
                       const Fineness& fine) {
  FibreSection section{.modulus = given.E * given.taper.E(s), .hardening = Hardening(given)};
  section.yield_strain = given.taper.yield(s) / section.modulus;
  // A yield moment is the law of one fibre at a unit distance, whose area is I.
  if (yield_moment) {
    section.fibres = {{.y = 1, .area = given.Iz * given.taper.Iz(s)}};
    section.outermost = 1;
    section.yield_strain *= *yield_moment / section.fibres[0].area;
    section.axial_stiffness = section.modulus * given.A * given.taper.A(s);
    return section;
  }
  section.yield_strain *= *given.yield_stress;
  if (!given.shape) {
    for (const auto [y, z, area] : centred(given.fibres))
      section.fibres.push_back({y, fine.spatial ? z : 0, area});
    section.outermost = section.fibres.size();
  } else if (given.shape->outline == Outline::circle || given.shape->outline == Outline::tube) {
    add_round(shape_at(*given.shape, s), fine, section);
  } else {
    add_plates(shape_at(*given.shape, s), given.residual_stress, fine, section);
  }
  return section;
}

}  // namespace

SectionLaws yielding_laws(const space::Section& section, std::optional<double> yield_moment,
                          bool spatial, int level) {
  // Without hardening a hinge's elastic core gets thinner than any layer, whose error then shows.
  const double hinge_factor = section.hardening == 0 && !spatial ? 2 : 1;
  const Fineness fine{
      spatial, hinge_factor * layers * std::pow(layer_growth, level),
      (spatial ? points_in_space : points_in_plane) * std::pow(point_growth, level)};
  const auto laws_at = [&section, yield_moment, fine](double s) {
    return fibre_laws(fibres_at(section, yield_moment, s, fine));
  };
  // A shape that varies makes its area or its inertias vary too.
  const space::Taper& t = section.taper;
  if (t.E || t.A || t.Iy || t.Iz || t.yield) return [laws_at](double s) { return laws_at(s)(); };
  return [make = laws_at(0.5)](double /*s*/) { return make(); };
}

}  // namespace equipath::detail
