// The equations of a plane rod after Reissner (1972), with r' the tangent of its axis and J a
// quarter turn:
//   r' = (1 + ε) d₁ + γ d₂,   θ' = κ,   n' = -q - p J r',   M' = -r' × n.
// Second-order theory keeps the unstressed axes t and m, with N = n·t and Engesser's shear force
// V = n·m - N (θ + γ), as in Timoshenko and Gere (1961):
//   u' = ε t + (θ + γ) m,   θ' = κ,   n' = -q - p m,   M' = -V.
// Linear theory drops N (θ + γ). A bed adds k (m·u) m to n', and M' loses the moment of the loads.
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

// Without any bow.
Point axis_direction(const MemberProperties& rod, double s) {
  if (rod.sweep == 0) return {rod.direction[0], rod.direction[1]};
  const double cos = std::cos(rod.axis.sweep[2] * s);
  const double sin = std::sin(rod.axis.sweep[2] * s);
  const Vector3& start = rod.axis.axes[0];
  return {cos * start[0] - sin * start[1], sin * start[0] + cos * start[1]};
}

Point tangent_of(const MemberProperties& rod, double s) {
  if (!rod.is_bowed()) return axis_direction(rod, s);
  const Vector3 tangent = rod.axes_at(s)[0];
  return {tangent[0], tangent[1]};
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
        origin_{Dual{initial.displacement[0]}, Dual{initial.displacement[1]}},
        frozen_(accuracy == Accuracy::frozen_axial_force) {
    origin_[initial.shifted].by[by_shift] = 1;
    touches = rod.bed.exists() && rod.bed.resists(across({}, initial.s).value, noise({}));
  }

  // The displacement across the unstressed axis.
  Dual across(const Change& y, double s) const {
    const auto [cos, sin] = axis_direction(rod_, s);
    return cos * (origin_[1] + y[1]) - sin * (origin_[0] + y[0]);
  }
  // Its derivative by the arc length. It only guides the search for the end of a contact.
  double slope_across(const Change& y, const Change& rate, double s) const {
    constexpr double nudge = 1e-5;
    const auto [cos, sin] = axis_direction(rod_, s);
    return cos * rate[1].value - sin * rate[0].value +
           (across(y, s + nudge) - across(y, s - nudge)).value / (2 * nudge * rod_.length);
  }
  double noise(const Change& y) const {
    return rod_.bed.noise(std::hypot(origin_[0].value + y[0].value, origin_[1].value + y[1].value),
                          std::hypot(forces[0].value + y[3].value, forces[1].value + y[4].value));
  }

  void pass(const Actions& point, double s, Change& y) {
    y[3] = y[3] - point.force[0].at(load_factor_);
    y[4] = y[4] - point.force[1].at(load_factor_);
    if (!point.has_moment()) return;
    y[moment_row] =
        y[moment_row] - moment_on(rod_, s, rotation_ + y[angle_row], point, load_factor_);
    section.jump_to(forces[2].value + y[moment_row].value);
  }

  void enter(std::size_t span) {
    span_ = span;
    if (!loading_.varies(span)) set_loads(loading_.intensity(span, 0));
  }

  void operator()(const Change& y, Change& rate, double arc_length) {
    rates(y, rate, arc_length);
    const double s = arc_length / rod_.length;
    if (turns_) {
      rate[moment_row] =
          rate[moment_row] - moment_on(rod_, s, rotation_ + y[angle_row], loads, load_factor_);
    }
    if (!touches) return;
    const auto [cos, sin] = axis_direction(rod_, s);
    const Dual resistance = rod_.bed.k[0] * across(y, s);
    rate[3] = rate[3] - sin * resistance;
    rate[4] = rate[4] + cos * resistance;
  }

  double load_factor() const { return load_factor_; }

  SectionResponse section;
  std::array<Dual, 3> forces;  // at the start of the segment
  Actions loads;               // at the place at hand
  bool touches = false;        // the bed acts there

 private:
  // Without a bed or the moment of a load.
  void rates(const Change& y, Change& rate, double arc_length) {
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

  void set_loads(const Actions& given) {
    loads = given;
    turns_ = loads.has_moment();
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
  std::array<Dual, 2> origin_;
  bool frozen_;
  bool turns_ = false;
  std::size_t span_ = 0;
};

// Disturbances go as exp(±ks) or exp(±iks), with k² = ∂κ/∂M ∂M'/∂θ.
double growth_rate_of(const MemberProperties& rod, const RodEquations& equations, const Change& y,
                      const Change& rate) {
  double curvature = rod.sweep / rod.length;
  if (rod.geometry == Geometry::linear) return curvature + rod.bed.wave_number;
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
  const double compliance =
      by_law ? std::abs(rate[angle_row].by[by_own + 2]) : equations.section.compliances.bending;
  return curvature + rod.bed.wave_number +
         std::sqrt((force + equations.loads.leverage(equations.load_factor())) * compliance);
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

struct Exit {
  double fraction = 1;
  bool above = false;
};

// The fraction of a step for which f stays between two bounds. It is 0 if f leaves at once.
Exit exit_from(const Cubic<double>& f, double least, double greatest, double slack) {
  std::vector<double> ends = extrema(f);
  ends.push_back(1);
  double from = 0;
  for (const double to : ends) {
    const bool above = f.at(to) > greatest + slack;
    if (above || f.at(to) < least - slack) {
      const double bound = above ? greatest : least;
      if ((above ? bound - f.at(from) : f.at(from) - bound) > slack) {
        return {meeting(f, bound, from, to), above};
      }
      return {from < 1e-9 ? 0 : from, above};
    }
    // The cubic only knows an extremum well near its ends.
    if (to > 0.05 && to < 0.95 && std::abs(f.at(to) - f.start) > 100 * slack) return {to};
    from = to;
  }
  return {};
}

// The fraction of a step from the arc length s for which the rod stays on its one-sided bed, or off
// it. A step that changes sides at once gives 0, and changes the equations.
double contact_fraction(const MemberProperties& rod, RodEquations& equations,
                        const Cubic<const Change&>& y, double s, double h) {
  const double from = s / rod.length;
  const double to = (s + h) / rod.length;
  const double side = (rod.bed.only == Only::tension) == equations.touches ? 1 : -1;
  const Cubic<double> w{side * equations.across(y.start, from).value,
                        side * equations.across(y.end, to).value,
                        side * h * equations.slope_across(y.start, y.start_slope, from),
                        side * h * equations.slope_across(y.end, y.end_slope, to)};
  const double slack = equations.noise(y.start) + equations.noise(y.end) +
                       rod.bed.noise(std::abs(w.start_slope) * rod.length / h, 0);
  const double fraction = exit_from(w, 0, unbounded, slack).fraction;
  if (fraction == 0) equations.touches = !equations.touches;
  return fraction;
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
  const double first_step = length / (std::floor(radians / radians_per_step) + 1) / (fine ? 2 : 1);
  double step = first_step;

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
    if (h < left || equations.section.has_corners() || rod.bed.only)
      equations(next, next_rate, s + h);
    double fraction = 1;  // of the step, on which the equations are smooth
    if (equations.section.has_corners()) {
      const Cubic<double> M{first_moment + y[moment_row].value,
                            first_moment + next[moment_row].value, h * rate[moment_row].value,
                            h * next_rate[moment_row].value};
      // Where the moment has fallen to nothing, it still has the round-off of its first value.
      slack = std::max(slack, 1e-11 * (std::abs(first_moment) + std::abs(M.start) +
                                       std::abs(M.end) + std::abs(M.start_slope)));
      SectionResponse& section = equations.section;
      const Exit exit = exit_from(M, section.least_moment(), section.greatest_moment(), slack);
      if (exit.fraction == 0) section.pass_corner(exit.above);
      fraction = exit.fraction;
    }
    if (rod.bed.only && fraction > 0) {
      fraction =
          std::min(fraction, contact_fraction(rod, equations, {y, next, rate, next_rate}, s, h));
    }
    if (fraction == 0) equations(y, rate, s);
    if (fraction > 0 && fraction < 1) step = h * std::min(fraction, 1 - 1e-12);
    if (fraction < 1) continue;
    y = next;
    rate = next_rate;
    left -= h;
    step = h * std::clamp(factor, 1.0, 1000.0);
    if (fine || rod.rigid) step = std::min(step, first_step);
  }
  return std::max(radians, length * growth_rate_of(rod, equations, y, rate));
}

}  // namespace

Dual moment_on(const MemberProperties& rod, double s, const Dual& theta, const Actions& load,
               double load_factor) {
  const Dual moment = load.moment[2].at(load_factor);
  if (!load.has_levers()) return moment;
  const auto [cos, sin] = tangent_of(rod, s);
  const Triple<Dual> lever = load.levers[0].at(load_factor);
  const Turn turn(rod.geometry == Geometry::nonlinear ? theta : Dual{});
  return moment - turn.cos * (cos * lever[0] + sin * lever[1]) -
         turn.sin * (cos * lever[1] - sin * lever[0]);
}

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
      equations.pass(loading.points[span], s, y);
      radians += std::sqrt(loading.points[span].leverage(initial.load_factor) * (to - initial.s) *
                           rod.length * rod.compliances_at(s).bending);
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
