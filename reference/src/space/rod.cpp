// The equations of a space rod after Reissner (1973) and Simo (1985). R turns the unstressed axes
// into dᵢ, and the strains Γᵢ and Kᵢ are the compliances times n·dᵢ and m·dᵢ:
//   r' = d₁ + Σ Γᵢ dᵢ,   R' = (Σ Kᵢ dᵢ) × R,   n' = -q,   m' = -r' × n.
// R is integrated as a quaternion, and its variation as a spin w, with δdᵢ = w × dᵢ and
// w' = Σ δKᵢ dᵢ. The two lower geometries keep the unstressed axes, with t = d₁ and a small θ:
//   u' = θ × t + Σ Γᵢ dᵢ,   θ' = Σ Kᵢ dᵢ,   m' = -t × V.
// The shear force V is that of Engesser in second-order theory, as in the plane.
#include "rod.hpp"

#include <algorithm>
#include <bit>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/stepper/extrapolation_stepper.hpp>
#include <cmath>
#include <functional>

namespace equipath::reference {
namespace {

using Varied = RodSection<RodDual>;
// A section less that at the start of the segment, as the numbers that Odeint adds up.
using Flattened = std::array<double, sizeof(Varied) / sizeof(double)>;

// The stepper of the plane rod, with its tolerance and its length of a step.
using SpaceStepper =
    boost::numeric::odeint::extrapolation_stepper<12, Flattened, double, Flattened, double,
                                                  boost::numeric::odeint::range_algebra>;
constexpr double space_tolerance = 1e-11;
constexpr double space_radians_per_step = 0.6;

// On one span of the rod's grid at a time. They are functions of the arc length.
class SpaceRodEquations {
 public:
  SpaceRodEquations(const Shot& shot, Accuracy accuracy)
      : shot_(shot),
        rod_(shot.rod),
        start_{{},
               variables<RodDual>(shot.start.spin, by_spin),
               variables<RodDual>(shot.start.force, by_force),
               variables<RodDual>(shot.start.moment, by_moment),
               shot.start.rotation},
        frozen_(accuracy == Accuracy::frozen_axial_force) {}

  void enter(std::size_t span) {
    span_ = span;
    set_place(rod_.grid[span], true);
  }

  void pass(const Actions& point) {
    start_.force = start_.force - point.force.at<RodDual>(shot_.load_factor);
    start_.moment = start_.moment - point.moment.at<RodDual>(shot_.load_factor);
  }

  Varied section(const Flattened& change) const {
    const auto [u, w, n, m, q] = std::bit_cast<Varied>(change);
    return {u,
            start_.spin + w,
            start_.force + n,
            start_.moment + m,
            {start_.rotation.w + q.w, start_.rotation.v + q.v}};
  }

  void operator()(const Flattened& change, Flattened& rate, double arc_length) {
    set_place(arc_length / rod_.length, false);
    const Varied y = section(change);
    rate = std::bit_cast<Flattened>(rod_.geometry == Geometry::nonlinear ? finite_rates(y)
                                                                         : small_rates(y));
  }

  // The sum of the rates at which the section turns, at which each moment buckles the rod about the
  // other two axes, and at which the force does.
  double growth_rate(const Flattened& change, double arc_length) {
    set_place(arc_length / rod_.length, false);
    const double unstressed = (rod_.sweep + std::abs(rod_.axis.twist)) / rod_.length;
    if (rod_.geometry == Geometry::linear) return unstressed;
    const Varied y = section(change);
    const double force =
        norm(values_of(y.force)) + norm(values_of(q_)) * rod_.length * (shot_.to - shot_.from) / 2;
    const double bending = std::max(soft_.bending, soft_.bending_y);
    if (rod_.geometry == Geometry::second_order) return unstressed + std::sqrt(force * bending);

    const Vector3 soft{soft_.torsion, soft_.bending_y, soft_.bending};
    const Vector3 moment = on_axes(y.rotation.turn(axes_), values_of(y.moment));
    Vector3 curvature = values_of(curvature_);
    Vector3 coupling{};
    for (std::size_t i = 0; i < 3; ++i) {
      curvature[i] += soft[i] * moment[i];
      coupling[i] = moment[i] * std::sqrt(soft[(i + 1) % 3] * soft[(i + 2) % 3]);
    }
    const double sheared = 1 + force * std::max(soft_.shear, soft_.shear_z);
    return unstressed + std::max(norm(curvature), norm(coupling)) +
           std::sqrt(force * sheared * std::max(bending, std::sqrt(bending * soft_.torsion)));
  }

 private:
  void set_place(double s, bool entering) {
    if (entering || !rod_.is_prismatic()) axes_ = rod_.axes_at(s);
    // A load or a taper may jump at the ends of the span.
    s = std::clamp(s, rod_.grid[span_] + 1e-14, rod_.grid[span_ + 1] - 1e-14);
    if (entering || rod_.tapered) soft_ = rod_.compliances_at(s);
    if (!entering && !shot_.loading.varies(span_)) return;
    const Actions loads = shot_.loading.intensity(span_, s);
    q_ = loads.force.at<RodDual>(shot_.load_factor);
    strain_ = loads.strain.at<RodDual>(shot_.load_factor);
    curvature_ = loads.curvature.at<RodDual>(shot_.load_factor);
  }

  Triple<RodDual> strains(const Triple<RodDual>& force) const {
    return {strain_ + soft_.axial * force[0], soft_.shear * force[1], soft_.shear_z * force[2]};
  }
  Triple<RodDual> curvatures(const Triple<RodDual>& moment) const {
    return curvature_ + std::array{soft_.torsion * moment[0], soft_.bending_y * moment[1],
                                   soft_.bending * moment[2]};
  }

  Varied finite_rates(const Varied& y) const {
    const space::Axes d = y.rotation.turn(axes_);
    const auto on_section = [&](const Triple<RodDual>& a) {
      return on_axes(d, a + cross(values_of(a), y.spin));
    };
    const Triple<RodDual> strain = from_axes(d, strains(on_section(y.force)));
    const Triple<RodDual> bend = from_axes(d, curvatures(on_section(y.moment)));
    const Triple<RodDual> moved =
        y.rotation.shift(axes_[0]) + strain + cross(y.spin, d[0] + values_of(strain));
    return {moved, variation_of(bend), -1.0 * q_, cross(y.force, axes_[0] + moved),
            Quaternion{0, 0.5 * values_of(bend)} * y.rotation};
  }

  Varied small_rates(const Varied& y) const {
    Triple<RodDual> force = on_axes(axes_, y.force);
    if (rod_.geometry == Geometry::second_order) {
      const RodDual thrust = frozen_ ? RodDual{force[0].value} : force[0];
      take_engesser_shear(force, thrust, on_axes(axes_, y.spin), soft_);
    }
    return {cross(y.spin, axes_[0]) + from_axes(axes_, strains(force)),
            from_axes(axes_, curvatures(on_axes(axes_, y.moment))),
            -1.0 * q_,
            force[2] * axes_[1] - force[1] * axes_[2],
            {0, {}}};
  }

  const Shot& shot_;
  const MemberProperties& rod_;
  Varied start_;
  bool frozen_;
  std::size_t span_ = 0;

  // At the place at hand.
  space::Axes axes_{};
  Compliances soft_;
  Triple<RodDual> q_{};
  RodDual strain_;
  Triple<RodDual> curvature_{};
};

// The largest error in a section and in its derivatives by the initial values, in the segment's own
// units.
double error_size(const Varied& error, const Varied& y, double length, double stiffness) {
  const std::array units{length, 1.0, stiffness / (length * length), stiffness / length};
  const std::array parts{&Varied::displacement, &Varied::spin, &Varied::force, &Varied::moment};
  double largest = norm(error.rotation.v) + std::abs(error.rotation.w);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    for (std::size_t j = 0; j < 10; ++j) {
      const auto size = [j](const Triple<RodDual>& a) {
        return norm(j == 0 ? values_of(a) : Vector3{a[0].by[j], a[1].by[j], a[2].by[j]});
      };
      const double unit = j == 0 ? units[k] : units[k] / units[(j + 2) / 3];
      const double share = size(error.*parts[k]) / (unit + size(y.*parts[k]));
      if (!(share <= largest)) largest = std::isnan(share) ? unbounded : share;
    }
  }
  return largest;
}

// Carries y over a length of one span, and gives the growth rate's integral over it.
double integrate(const Shot& shot, SpaceRodEquations& equations, Flattened& y, double start,
                 double length, bool fine) {
  thread_local SpaceStepper stepper;
  const MemberProperties& rod = shot.rod;
  const auto fail = [&] { throw Breakdown("member '" + rod.name + "' cannot carry its forces"); };
  const double radians = length * equations.growth_rate(y, start);
  if (!(radians < 100)) fail();
  double step = length / (std::floor(radians / space_radians_per_step) + 1) / (fine ? 2 : 1);
  Flattened next, error;
  double left = length;
  for (int tries = 0; left > 0; ++tries) {
    if (tries == 1000 || step < 1e-9 * length) fail();
    const double h = step > (1 - 1e-13) * left ? left : step;
    stepper.do_step(std::ref(equations), y, start + length - left, next, h, error);
    // A rigid rod's equations are mere integrals of what the grid resolves.
    const double excess =
        rod.rigid ? 0
                  : error_size(std::bit_cast<Varied>(error), std::bit_cast<Varied>(next),
                               (shot.to - shot.from) * rod.length, rod.bending_stiffness) /
                        (fine ? space_tolerance / 10 : space_tolerance);
    if (!(excess <= 1)) {
      step = h * std::max(0.2, 0.85 * std::pow(excess, -1.0 / 11));
      continue;
    }
    y = next;
    left -= h;
  }
  return std::max(radians, length * equations.growth_rate(y, start + length));
}

}  // namespace

double growth_rate(const Shot& shot) {
  SpaceRodEquations equations(shot, Accuracy::usual);
  equations.enter(shot.rod.span_at(shot.from));
  return equations.growth_rate({}, shot.from * shot.rod.length);
}

Arrival shoot(const Shot& shot, Accuracy accuracy) {
  const MemberProperties& rod = shot.rod;
  SpaceRodEquations equations(shot, accuracy);
  Flattened y{};
  double radians = 0;
  double s = shot.from;
  for (std::size_t i = rod.span_at(s); rod.grid[i] < shot.to - same_place && s < shot.to; ++i) {
    if (s <= rod.grid[i] + same_place) equations.pass(shot.loading.points[i]);
    const double end = rod.grid[i + 1] < shot.to - same_place ? rod.grid[i + 1] : shot.to;
    equations.enter(i);
    radians += integrate(shot, equations, y, s * rod.length, (end - s) * rod.length,
                         accuracy == Accuracy::fine);
    s = end;
  }
  return {equations.section(y), radians};
}

Vector3 section_force(const MemberProperties& rod, double s, const RodSection<double>& section) {
  const space::Axes axes = section.rotation.turn(rod.axes_at(s));
  Vector3 force = on_axes(axes, section.force);
  if (rod.geometry == Geometry::second_order) {
    take_engesser_shear(force, force[0], on_axes(axes, section.spin), rod.compliances_at(s));
  }
  return force;
}

}  // namespace equipath::reference
