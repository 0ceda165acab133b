// Shooting across a segment of a space rod, with the equations of place.hpp.
#include "rod.hpp"

#include <algorithm>
#include <bit>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/stepper/extrapolation_stepper.hpp>
#include <cmath>
#include <functional>

#include "place.hpp"

namespace equipath::reference {
namespace {

// Nothing here depends on the displacement, or on a rate of twist.
using ShotDual = DualOf<by_displacement>;
using Varied = RodSection<ShotDual>;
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
        place_(shot.rod, shot.load_factor, accuracy),
        start_{{},
               variables<ShotDual>(shot.start.spin, by_spin),
               variables<ShotDual>(shot.start.force, by_force),
               variables<ShotDual>(shot.start.moment, by_moment),
               shot.start.rotation} {}

  void enter(std::size_t span) {
    span_ = span;
    place_.move_to(shot_.loading, span, shot_.rod.grid[span], true);
  }

  // At the start of the span. Gives the radians that the load adds to the segment.
  double pass(const Actions& point, const Flattened& change) {
    Varied jump{.spin = section(change).spin, .rotation = section(change).rotation};
    place_.pass(point, jump);
    start_.force = start_.force + jump.force;
    start_.moment = start_.moment + jump.moment;
    return length() * place_.tipping(point, length());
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
    place_.move_to(shot_.loading, span_, arc_length / shot_.rod.length, false);
    const Varied y = section(change);
    const auto on = place_.resultants(y);
    const auto strains = place_.strains(on, place_.free_twist(on));
    const auto [spin, turn] = place_.turning(y, on, strains);
    const Triple<ShotDual> moved = place_.moving(y, strains);
    rate = std::bit_cast<Flattened>(
        Varied{moved, spin, place_.force_rate(), place_.moment_rate(y, moved), turn});
  }

  double growth_rate(const Flattened& change, double arc_length) {
    place_.move_to(shot_.loading, span_, arc_length / shot_.rod.length, false);
    const Varied y = section(change);
    return place_.growth_rate(y, place_.free_twist(place_.resultants(y)), length());
  }

 private:
  double length() const { return (shot_.to - shot_.from) * shot_.rod.length; }

  const Shot& shot_;
  RodPlace<ShotDual> place_;
  Varied start_;
  std::size_t span_ = 0;
};

// The largest error in a section and in its derivatives by the initial values, in the segment's own
// units.
double error_size(const Varied& error, const Varied& y, double length, double stiffness) {
  const std::array units{length, 1.0, stiffness / (length * length), stiffness / length};
  const std::array parts{&Varied::displacement, &Varied::spin, &Varied::force, &Varied::moment};
  double largest = norm(error.rotation.v) + std::abs(error.rotation.w);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    for (std::size_t j = 0; j < 10; ++j) {
      const auto size = [j](const Triple<ShotDual>& a) {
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

// The section at the end, and the growth rate's integral up to there.
std::pair<Varied, double> cross_segment(const Shot& shot, Accuracy accuracy) {
  const MemberProperties& rod = shot.rod;
  SpaceRodEquations equations(shot, accuracy);
  Flattened y{};
  double radians = 0;
  double s = shot.from;
  for (std::size_t i = rod.span_at(s); rod.grid[i] < shot.to - same_place && s < shot.to; ++i) {
    const double end = rod.grid[i + 1] < shot.to - same_place ? rod.grid[i + 1] : shot.to;
    equations.enter(i);
    if (s <= rod.grid[i] + same_place) radians += equations.pass(shot.loading.points[i], y);
    radians += integrate(shot, equations, y, s * rod.length, (end - s) * rod.length,
                         accuracy == Accuracy::fine);
    s = end;
  }
  return {equations.section(y), radians};
}

bool is_collocated(const MemberProperties& rod) { return rod.warps || rod.bed.exists(); }

}  // namespace

double growth_rate(const Shot& shot) {
  RodPlace<Plain> place(shot.rod, shot.load_factor);
  place.move_to(shot.loading, shot.rod.span_at(shot.from), shot.from, true);
  const RodSection<Plain> y = plain(shot.start);
  const Plain k =
      shot.rod.warps ? Plain{shot.twist_rates[0]} : place.free_twist(place.resultants(y));
  return place.growth_rate(y, k, (shot.to - shot.from) * shot.rod.length);
}

double radians_across(const Shot& shot) {
  return is_collocated(shot.rod) ? collocated_radians(shot)
                                 : cross_segment(shot, Accuracy::usual).second;
}

Arrival shoot(const Shot& shot, Accuracy accuracy) {
  if (is_collocated(shot.rod)) return collocate(shot, accuracy);
  const auto widened = [](const ShotDual& narrow) {
    RodDual wide{narrow.value};
    std::ranges::copy(narrow.by, wide.by.begin());
    return wide;
  };
  return {converted<RodDual>(cross_segment(shot, accuracy).first, widened)};
}

std::vector<Cut> cuts_of(const Shot& shot, const std::vector<double>& places) {
  if (is_collocated(shot.rod)) return collocated_cuts(shot, places);
  std::vector<Cut> found;
  Shot onward = shot;
  for (const double place : places) {
    if (place > onward.from + same_place) {
      onward.to = place;
      const Vector3 before = onward.start.displacement;
      onward.start = values_of(shoot(onward).end);
      onward.start.displacement = onward.start.displacement + before;
      onward.from = place;
    }
    found.push_back({onward.start});
  }
  return found;
}

}  // namespace equipath::reference
