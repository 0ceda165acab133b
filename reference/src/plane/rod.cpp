// The equations of a plane rod after Reissner (1972), with r' the tangent of its axis and J a
// quarter turn:
//   r' = (1 + ε) d₁ + γ d₂,   θ' = κ,   n' = -q - p J r',   M' = -r' × n.
// Second-order theory keeps the unstressed axes t and m, with N = n·t and Engesser's shear force
// V = n·m - N (θ + γ), as in Timoshenko and Gere (1961):
//   u' = ε t + (θ + γ) m,   θ' = κ,   n' = -q - p m,   M' = -V.
// Linear theory drops N (θ + γ).
#include <algorithm>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/stepper/extrapolation_stepper.hpp>
#include <cmath>
#include <functional>

#include "numerics/cubic.hpp"
#include "section.hpp"
#include "transfer.hpp"

namespace equipath::reference {
namespace {

namespace odeint = boost::numeric::odeint;

// How much (ux, uy, θ, nx, ny, M) have changed since the start of the segment.
using Change = std::array<Dual, 6>;
constexpr std::size_t angle_row = 2;
constexpr std::size_t moment_row = 5;

// The midpoint rule extrapolated to order 12, after Gragg (1965). Fehlberg's 7(8) pair would
// estimate no error at all in pure bending, where the right-hand side depends on the arc length
// alone.
using Stepper =
    odeint::extrapolation_stepper<12, Change, double, Change, double, odeint::range_algebra>;
constexpr double tolerance = 1e-11;  // of the order-10 result; the one used is far better
constexpr double radians_per_step = 0.6;

Point tangent_of(const MemberProperties& rod, double s) {
  if (rod.is_bowed()) {
    const Vector3 tangent = rod.axes_at(s)[0];
    return {tangent[0], tangent[1]};
  }
  if (rod.sweep == 0) return {rod.direction[0], rod.direction[1]};
  const double cos = std::cos(rod.axis.sweep[2] * s);
  const double sin = std::sin(rod.axis.sweep[2] * s);
  const Vector3& start = rod.axis.axes[0];
  return {cos * start[0] - sin * start[1], sin * start[0] + cos * start[1]};
}

// On one span of the rod's grid at a time. They are functions of the arc length.
class RodEquations {
 public:
  RodEquations(const MemberProperties& rod, const MemberLoading& loading,
               const InitialValues& initial, Accuracy accuracy)
      : section(rod, initial.own[2]),
        forces{variable(initial.own[0], by_own), variable(initial.own[1], by_own + 1),
               variable(initial.own[2], by_own + 2)},
        rod_(rod),
        loading_(loading),
        load_factor_(initial.load_factor),
        rotation_(variable(initial.rotation, by_rotation)),
        frozen_(accuracy == Accuracy::frozen_axial_force) {}

  void enter(std::size_t span) {
    span_ = span;
    if (!loading_.varies(span)) set_loads(loading_.intensity(span, 0));
  }

  void operator()(const Change& y, Change& rate, double arc_length) {
    // A load or a taper may jump at the ends of the span.
    const double s = std::clamp(arc_length / rod_.length, rod_.grid[span_] + 1e-14,
                                rod_.grid[span_ + 1] - 1e-14);
    if (loading_.varies(span_)) set_loads(loading_.intensity(span_, s));
    if (rod_.tapered) section.compliances = rod_.compliances_at(s);
    const auto [cos, sin] = tangent_of(rod_, arc_length / rod_.length);
    // Components along and across the unstressed axis.
    const Dual nx = forces[0] + y[3];
    const Dual ny = forces[1] + y[4];
    const Dual n_along = cos * nx + sin * ny;
    const Dual n_across = cos * ny - sin * nx;
    const Dual theta = rotation_ + y[angle_row];
    const Dual M = forces[2] + y[moment_row];

    if (rod_.geometry != Geometry::nonlinear) {
      Dual V = n_across;
      if (rod_.geometry == Geometry::second_order) {
        const Dual N = frozen_ ? Dual{n_along.value} : n_along;
        V = (V - N * theta) / (1.0 + section.compliances.shear * N);
      }
      const auto [axial, shear, kappa] = section.strains(n_along, V, M, strain_, curvature_);
      const Dual across = theta + shear;
      rate = {cos * axial - sin * across, sin * axial + cos * across, kappa,
              sin * pressure_ - qx_,      -(cos * pressure_ + qy_),   -V};
      return;
    }
    const Turn turn(theta);
    const Dual N = n_along * turn.cos + n_across * turn.sin;
    const Dual V = n_across * turn.cos - n_along * turn.sin;
    const auto [axial, shear, kappa] = section.strains(N, V, M, strain_, curvature_);
    const Dual along = turn.cos_less_one + axial * turn.cos - shear * turn.sin;
    const Dual across = (1.0 + axial) * turn.sin + shear * turn.cos;

    rate[0] = cos * along - sin * across;
    rate[1] = sin * along + cos * across;
    rate[angle_row] = kappa;
    const Dual tangent_x = cos + rate[0];
    const Dual tangent_y = sin + rate[1];
    rate[3] = pressure_ * tangent_y - qx_;
    rate[4] = -(pressure_ * tangent_x + qy_);
    rate[moment_row] = tangent_y * nx - tangent_x * ny;
  }

  SectionResponse section;
  std::array<Dual, 3> forces;  // at the start of the segment

 private:
  void set_loads(const Actions& loads) {
    qx_ = loads.force[0].at(load_factor_);
    qy_ = loads.force[1].at(load_factor_);
    pressure_ = loads.pressure.at(load_factor_);
    strain_ = loads.strain.at(load_factor_);
    curvature_ = loads.curvature[2].at(load_factor_);
  }

  const MemberProperties& rod_;
  const MemberLoading& loading_;
  double load_factor_;
  Dual rotation_, qx_, qy_, pressure_, strain_, curvature_;
  bool frozen_;
  std::size_t span_ = 0;
};

// Disturbances go as exp(±ks) or exp(±iks), with k² = ∂κ/∂M ∂M'/∂θ.
double growth_rate_of(const MemberProperties& rod, const RodEquations& equations, const Change& y,
                      const Change& rate) {
  double curvature = rod.sweep / rod.length;
  if (rod.geometry == Geometry::linear) return curvature;
  if (rod.geometry == Geometry::nonlinear) {
    curvature =
        std::max(curvature, std::abs(rod.axis.sweep[2] / rod.length + rate[angle_row].value));
  }
  // Within a segment, only the section's own compliance and force count.
  const bool at_start = y[moment_row].by[by_own] == 0 && y[moment_row].by[by_own + 1] == 0;
  const bool by_law = at_start && rod.moment_law;
  const double force = std::max(
      std::hypot(equations.forces[0].value + y[3].value, equations.forces[1].value + y[4].value),
      at_start ? std::abs(rate[moment_row].by[by_rotation]) : 0);
  return curvature + std::sqrt(force * (by_law ? std::abs(rate[angle_row].by[by_own + 2])
                                               : equations.section.compliances.bending));
}

// The largest error in the state and in its derivatives by the initial values, in the segment's own
// units.
double error_size(const Change& error, const Change& y, double length, double stiffness) {
  const double force = stiffness / (length * length);
  const std::array units{length, length, 1.0, force, force, force * length};
  double largest = 0;
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (!std::isfinite(error[i].value)) return no_value;
    largest = std::max(largest, std::abs(error[i].value) / (units[i] + std::abs(y[i].value)));
    for (std::size_t j = by_rotation; j < by_own + 3; ++j) {
      const double unit = units[i] / units[angle_row + j - by_rotation];
      largest = std::max(largest, std::abs(error[i].by[j]) / (unit + std::abs(y[i].by[j])));
    }
  }
  return largest;
}

// The fraction of a step that stays on one smooth span of the moment law. A step that leaves the
// span at once gives 0, and moves the section on to the next span.
double smooth_fraction(const Cubic<double>& M, double slack, SectionResponse& section) {
  std::vector<double> ends = extrema(M);
  ends.push_back(1);
  double from = 0;
  for (const double to : ends) {
    const bool above = M.at(to) > section.greatest_moment() + slack;
    if (above || M.at(to) < section.least_moment() - slack) {
      const double corner = above ? section.greatest_moment() : section.least_moment();
      if ((above ? corner - M.at(from) : M.at(from) - corner) > slack) {
        return meeting(M, corner, from, to);
      }
      if (from < 1e-9) section.pass_corner(above);
      return from < 1e-9 ? 0 : from;
    }
    // The cubic only knows an extremum well near its ends.
    if (to > 0.05 && to < 0.95 && std::abs(M.at(to) - M.start) > 100 * slack) return to;
    from = to;
  }
  return 1;
}

[[noreturn]] void give_up(const MemberProperties& rod) {
  throw Breakdown("member '" + rod.name + "' cannot carry its " +
                  (rod.moment_law ? "moment: the law has reached its peak" : "forces"));
}

// Carries y over a length of one span, and gives the growth rate's integral over it.
double integrate(const MemberProperties& rod, RodEquations& equations, Change& y, double start,
                 double length, double segment, bool fine) {
  thread_local Stepper stepper;
  Change rate, next, next_rate, error;
  equations(y, rate, start);
  const double radians = length * growth_rate_of(rod, equations, y, rate);
  if (!(radians < 100 && std::isfinite(rate[0].value + rate[angle_row].value))) give_up(rod);
  double step = length / (std::floor(radians / radians_per_step) + 1) / (fine ? 2 : 1);

  const double first_moment = equations.forces[2].value;
  double left = length;
  double slack = 0;  // a moment this near to a corner is on it
  for (int tries = 0; left > 0; ++tries) {
    if (tries == 1000) throw Breakdown("member '" + rod.name + "' cannot be integrated");
    const double s = start + length - left;
    const double h = step > (1 - 1e-13) * left ? left : step;
    stepper.do_step(std::ref(equations), y, rate, s, next, h, error);
    // A rigid rod's equations are mere integrals of what the grid resolves.
    const double excess = rod.rigid ? 0
                                    : error_size(error, next, segment, rod.bending_stiffness) /
                                          (fine ? tolerance / 10 : tolerance);
    const double factor = 0.85 * std::pow(excess, -1.0 / 11);
    if (!(excess <= 1)) {
      step = h * (factor > 0.2 ? factor : 0.2);
      if (step < 1e-9 * length) give_up(rod);
      continue;
    }
    if (h < left || equations.section.has_corners()) equations(next, next_rate, s + h);
    if (equations.section.has_corners()) {
      const Cubic<double> M{first_moment + y[moment_row].value,
                            first_moment + next[moment_row].value, h * rate[moment_row].value,
                            h * next_rate[moment_row].value};
      // Where the moment has fallen to nothing, it still has the round-off of its first value.
      slack = std::max(slack, 1e-11 * (std::abs(first_moment) + std::abs(M.start) +
                                       std::abs(M.end) + std::abs(M.start_slope)));
      const double fraction = smooth_fraction(M, slack, equations.section);
      if (fraction == 0) equations(y, rate, s);
      if (fraction > 0 && fraction < 1) step = h * std::min(fraction, 1 - 1e-12);
      if (fraction < 1) continue;
    }
    y = next;
    rate = next_rate;
    left -= h;
    if (rod.rigid) continue;
    if (!fine || h < length / 1000) step = h * std::clamp(factor, 1.0, 1000.0);
  }
  return std::max(radians, length * growth_rate_of(rod, equations, y, rate));
}

}  // namespace

double growth_rate(const MemberProperties& rod, const MemberLoading& loading,
                   const InitialValues& initial) {
  RodEquations equations(rod, loading, initial, Accuracy::usual);
  equations.enter(rod.span_at(initial.s));
  Change rate;
  equations({}, rate, initial.s * rod.length);
  if (!std::isfinite(rate[0].value + rate[angle_row].value)) give_up(rod);
  return growth_rate_of(rod, equations, {}, rate);
}

Transfer shoot(const MemberProperties& rod, const MemberLoading& loading,
               const InitialValues& initial, double to, Accuracy accuracy) {
  RodEquations equations(rod, loading, initial, accuracy);
  const auto& start = equations.forces;
  Change y{};
  double radians = 0;
  double s = initial.s;
  for (std::size_t span = rod.span_at(s); rod.grid[span] < to - same_place && s < to; ++span) {
    if (s <= rod.grid[span] + same_place) {
      const Actions& point = loading.points[span];
      y[3] = y[3] - point.force[0].at(initial.load_factor);
      y[4] = y[4] - point.force[1].at(initial.load_factor);
      y[moment_row] = y[moment_row] - point.moment[2].at(initial.load_factor);
      if (!point.moment.is_zero()) equations.section.jump_to(start[2].value + y[moment_row].value);
    }
    const double end = rod.grid[span + 1] < to - same_place ? rod.grid[span + 1] : to;
    equations.enter(span);
    radians += integrate(rod, equations, y, s * rod.length, (end - s) * rod.length,
                         (to - initial.s) * rod.length, accuracy == Accuracy::fine);
    s = end;
  }
  return {{y[0], y[1], y[2]}, start, {start[0] + y[3], start[1] + y[4], start[2] + y[5]}, radians};
}

}  // namespace equipath::reference
