// The extreme section forces of a member, between its stations too.
#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "equipath/space/verification.hpp"

namespace equipath {
namespace {

// The turning point of a function whose slope changes its sign between two places.
template <class Value, class Slope>
Extremes::Value turning_point(double low, double high, const Value& value, const Slope& slope) {
  const bool rising = slope(low) > 0;
  for (int i = 0; i < 50; ++i) {
    const double middle = (low + high) / 2;
    ((slope(middle) > 0) == rising ? low : high) = middle;
  }
  return {value(low), low};
}

// By the cubic that has the moments and the slopes dM/ds = -V of two stations. It knows no
// distributed moment, and so serves only where five stations give no smooth curve.
std::optional<Extremes::Value> moment_between(const Station& a, const Station& b) {
  if (!(a.V * b.V < 0)) return std::nullopt;
  const double length = std::hypot(b.x - a.x, b.y - a.y);
  // A plastic hinge turns N into V at a station itself. The mean shear is then that of the other
  // station, where a load that varies linearly leaves it in the middle third.
  constexpr double at_a_station = 0.1;
  const double share = ((a.M - b.M) / length - a.V) / (b.V - a.V);
  if (std::min(share, 1 - share) < at_a_station) return std::nullopt;
  const double c1 = -a.V * length;
  const double c3 = c1 - b.V * length - 2 * (b.M - a.M);
  const double c2 = b.M - a.M - c1 - c3;
  const auto [value, t] = turning_point(
      0, 1, [&](double x) { return a.M + x * (c1 + x * (c2 + x * c3)); },
      [&](double x) { return c1 + x * (2 * c2 + 3 * x * c3); });
  return Extremes::Value{value, std::lerp(a.s, b.s, t)};
}

// By the quartic through five stations, unless their second differences show a kink or a jump.
template <class AnyStation, class Force>
std::optional<Extremes::Value> force_between(std::span<const AnyStation> stations, std::size_t i,
                                             const Force& force) {
  constexpr std::size_t count = 5;
  if (stations.size() < count) return std::nullopt;
  const auto near = stations.subspan(std::clamp<std::size_t>(i, 2, stations.size() - 3) - 2, count);
  std::array<double, count> c{};  // Newton's divided differences
  for (std::size_t k = 0; k < count; ++k) c[k] = force(near[k]);
  for (std::size_t order = 1; order < count; ++order) {
    for (std::size_t k = count - 1; k >= order; --k)
      c[k] = (c[k] - c[k - 1]) / (near[k].s - near[k - order].s);
    const auto alike = [](double a, double b) { return a / b > 0.5 && a / b < 2; };
    if (order == 2 && !(alike(c[2], c[3]) && alike(c[3], c[4]))) return std::nullopt;
  }
  const auto at = [&](double s) {
    Point p;  // the value and the slope
    for (std::size_t k = count; k-- > 0;)
      p = {p.x * (s - near[k].s) + c[k], p.y * (s - near[k].s) + p.x};
    return p;
  };
  if (!(at(stations[i].s).y * at(stations[i + 1].s).y < 0)) return std::nullopt;
  return turning_point(
      stations[i].s, stations[i + 1].s, [&](double s) { return at(s).x; },
      [&](double s) { return at(s).y; });
}

template <class AnyStation, class Force>
Extremes::Range range_of(const std::vector<AnyStation>& stations, const Force& force,
                         bool by_slope = false) {
  double tie = 0;  // round-off does not move the place
  for (const AnyStation& at : stations) tie = std::max(tie, 1e-12 * std::abs(force(at)));
  const Extremes::Value first{force(stations.front()), stations.front().s};
  Extremes::Range range{first, first};
  const auto include = [&](const Extremes::Value& candidate) {
    if (candidate.value < range.least.value - tie) range.least = candidate;
    if (candidate.value > range.greatest.value + tie) range.greatest = candidate;
  };
  std::size_t start = 0;  // of the stations between two jumps
  for (std::size_t end = 1; end <= stations.size(); ++end) {
    if (end < stations.size() && stations[end].s > stations[end - 1].s) continue;
    const auto run = std::span(stations).subspan(start, end - start);
    for (std::size_t i = 0; i < run.size(); ++i) {
      include({force(run[i]), run[i].s});
      if (i + 1 == run.size()) break;
      auto inside = force_between(run, i, force);
      if constexpr (std::is_same_v<AnyStation, Station>) {
        if (by_slope && !inside) inside = moment_between(run[i], run[i + 1]);
      }
      if (inside && std::abs(inside->value - force(run[i + 1])) > tie) include(*inside);
    }
    start = end;
  }
  return range;
}

}  // namespace

Extremes extremes_of(const std::vector<Station>& stations) {
  if (stations.empty()) return {};
  return {range_of(stations, std::mem_fn(&Station::N)),
          range_of(stations, std::mem_fn(&Station::V)),
          range_of(stations, std::mem_fn(&Station::M), true)};
}

// The section's axes turn, so a moment's slope is not a shear force alone.
space::Extremes space::extremes_of(const std::vector<space::Station>& stations) {
  space::Extremes extremes;
  for (std::size_t i = 0; i < 6 && !stations.empty(); ++i) {
    (i < 3 ? extremes.force : extremes.moment)[i % 3] = range_of(
        stations, [i](const space::Station& at) { return (i < 3 ? at.force : at.moment)[i % 3]; });
  }
  return extremes;
}

}  // namespace equipath
