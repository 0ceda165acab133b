#include "path/arc.hpp"

#include <algorithm>
#include <limits>

namespace equipath::detail {

void Metric::widen(const Vector& state) {
  const Vector change = state - origin_;
  displacement_range_ = std::max(displacement_range_, change.cwiseProduct(layout_.unit).norm() /
                                                          std::sqrt(layout_.displacements));
  load_range_ = std::max(load_range_, std::abs(factor_of(change)));
}

void Metric::reset() {
  displacement_range_ = least_displacement;
  load_range_ = least_load_;
}

double Metric::share() const {
  return 1 /
         (displacement_range_ * displacement_range_ * static_cast<double>(layout_.displacements));
}

Vector Metric::lowered(const Vector& a) const {
  Vector result = share() * a.cwiseProduct(layout_.unit.cwiseAbs2());
  result[layout_.factor_index()] = factor_of(a) / load_range_ / load_range_;
  return result;
}

double Metric::dot(const Vector& a, const Vector& b) const {
  return share() * a.cwiseProduct(layout_.unit.cwiseAbs2()).dot(b) +
         factor_of(a) / load_range_ / load_range_ * factor_of(b);
}

double Cubic::value(double s) const {
  const double rise = last - first;
  return std::lerp(first, last, s) +
         s * (1 - s) * ((1 - s) * (first_slope - rise) - s * (last_slope - rise));
}

double Cubic::slope(double s) const {
  const double rise = last - first;
  return rise + (1 - s) * (1 - 3 * s) * (first_slope - rise) +
         s * (3 * s - 2) * (last_slope - rise);
}

std::vector<double> Cubic::extremes() const {
  const double a = 3 * (first_slope + last_slope - 2 * (last - first));
  const double b = last_slope - first_slope - a;
  const double discriminant = b * b - 4 * a * first_slope;
  if (!(discriminant > 0)) return {};
  const double q = -(b + std::copysign(std::sqrt(discriminant), b)) / 2;
  std::vector<double> roots{std::min(q / a, first_slope / q), std::max(q / a, first_slope / q)};
  std::erase_if(roots, [](double s) { return !(s > 0 && s < 1); });
  return roots;
}

std::vector<double> Cubic::crossings(double level) const {
  std::vector<double> ends = extremes();
  ends.push_back(1);
  std::vector<double> roots;
  double from = 0;
  for (const double to : ends) {
    const double side = value(from) - level;
    if (side != 0 && (value(to) == level || (value(to) < level) != (side < 0))) {
      double beyond = to;
      for (int halving = 0; halving < std::numeric_limits<double>::digits; ++halving) {
        const double middle = (from + beyond) / 2;
        ((value(middle) < level) == (side < 0) ? from : beyond) = middle;
      }
      roots.push_back(beyond);
    }
    from = to;
  }
  return roots;
}

Arc::Arc(const Metric& metric, const PathPoint& from, const PathPoint& to)
    : from_(from), to_(to), chord_(to.state - from.state), load_range_(metric.load_range()) {
  const double square = metric.dot(chord_, chord_);
  const double first = metric.dot(chord_, from.tangent);
  const double last = metric.dot(chord_, to.tangent);
  length_ = std::sqrt(square);
  first_scale_ = square / first;
  last_scale_ = square / last;
  bend_ = first > 0 && last > 0
              ? std::max(metric.largest(first_excess()), metric.largest(last_excess())) /
                    metric.largest(chord_)
              : std::numeric_limits<double>::infinity();
}

Vector Arc::at(double s) const {
  return from_.state + s * chord_ + s * (1 - s) * ((1 - s) * first_excess() - s * last_excess());
}

Vector Arc::slope(double s) const {
  return chord_ + (1 - s) * (1 - 3 * s) * first_excess() + s * (3 * s - 2) * last_excess();
}

bool Arc::hides_snap(double depth) const {
  const Cubic load = component(chord_.size() - 1);
  const std::vector<double> turns = load.extremes();
  return turns.size() == 2 &&
         std::abs(load.value(turns[0]) - load.value(turns[1])) > depth * load_range_;
}

}  // namespace equipath::detail
