#include "frame/division.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numbers>
#include <numeric>
#include <set>

namespace equipath::detail {
namespace {

constexpr int series_terms = 12;  // as many as the default element has Gauss points
constexpr int samples = 128;  // along the member, so that no narrow peak hides between those points
constexpr double series_tolerance = 1e-11;
constexpr double narrowest = 1e-12;
constexpr std::size_t most_cuts = 2000;

// Cuts a function's range into pieces on which polynomials follow it, which finds the kinks and
// jumps that nobody declared: by bisection, and then by joining the pieces that can be joined.
class Splitter {
 public:
  Splitter(std::function<double(double)> f, double from, double to) : f_(std::move(f)) {
    for (int i = 0; i < samples; ++i)
      allowed_ += series_tolerance * (to - from) *
                  std::abs(f_(std::lerp(from, to, (i + 0.5) / samples))) / samples;
  }

  std::vector<double> cuts(double from, double to) const {
    std::vector<double> ends;
    bisect(from, to, ends);
    std::vector<double> kept;
    for (std::size_t i = 1; i < ends.size(); ++i) {
      if (!is_resolved(kept.empty() ? from : kept.back(), ends[i])) kept.push_back(ends[i - 1]);
    }
    return kept;
  }

 private:
  void bisect(double a, double b, std::vector<double>& ends) const {
    if (b - a < 4 * narrowest || ends.size() > most_cuts || is_resolved(a, b)) {
      ends.push_back(b);
      return;
    }
    bisect(a, (a + b) / 2, ends);
    bisect((a + b) / 2, b, ends);
  }

  bool is_resolved(double a, double b) const {
    std::array<double, series_terms> series{};
    std::array<double, series_terms> p{};
    for (const auto [xi, weight] : gauss_rule(series_terms)) {
      legendre(xi, p);
      const double value = weight * f_(std::lerp(a, b, xi));
      for (int k = 0; k < series_terms; ++k) series[k] += (2 * k + 1) * p[k] * value;
    }
    const auto fits = [&](double s) {
      legendre((s - a) / (b - a), p);
      const double misfit = std::inner_product(p.begin(), p.end(), series.begin(), -f_(s));
      return std::abs(misfit) * (b - a) <= allowed_;
    };
    for (int i = 0; i < samples; ++i) {
      const double s = (i + 0.4142) / samples;
      if (s > a && s < b && !fits(s)) return false;
    }
    const double inset = std::min(narrowest, (b - a) / 4);
    return fits(a + inset) && fits(b - inset);
  }

  std::function<double(double)> f_;
  double allowed_ = 0;
};

// Collects the places at which one member must be cut.
class Cutter {
 public:
  Cutter(const Frame& frame, std::size_t m) : least_(least_divisions(frame, m)) {
    const MemberTraits& member = frame.traits[m];
    const bool high_order = member.features.self_refining;
    searches_ = member.bar || (high_order && (!frame.members[m].divisions || member.hinged));
    // An element that takes its direction from its ends' displacements cannot be as short.
    nearest_ = member.bar || high_order ? narrowest : 1e-7;
  }

  void cut(double s) {
    const auto next = cuts_.lower_bound(s - nearest_);
    if (s > 0 && s < 1 && *next > s + nearest_) cuts_.insert(s);
  }

  void cut_for(const Profile& profile, double from, double to) {
    cut(from);
    cut(to);
    for (const double corner : profile.corners) {
      if (profile && corner > from && corner < to) cut(corner);
    }
    if (!profile || !searches_) return;
    const Splitter splitter(profile.value, from, to);
    const std::vector<double> ends(cuts_.lower_bound(from - nearest_),
                                   cuts_.upper_bound(to + nearest_));
    for (std::size_t i = 1; i < ends.size(); ++i) {
      for (const double s : splitter.cuts(ends[i - 1], ends[i])) cut(s);
    }
  }

  // An arc's projection on the plane normal to `direction` has a kink wherever the tangent lies
  // along that direction, and a sharp bend where it nearly does.
  void cut_for_projection(const space::Axis& axis, const Vector3d& direction, double from,
                          double to) {
    const auto projection = [&](double s) {
      return vector_of(axes_at(axis, s)[0]).cross(direction).norm();
    };
    const Vector3d tangent = vector_of(axis.axes[0]);
    const Vector3d inward = vector_of(axis.sweep).normalized().cross(tangent);
    const double nearest = std::atan2(inward.dot(direction), tangent.dot(direction));
    for (int half_turns = 0; half_turns < 3; ++half_turns) {
      const double s = (nearest + half_turns * std::numbers::pi) / vector_of(axis.sweep).norm();
      if (s > from && s < to && projection(s) < series_tolerance) cut(s);
    }
    cut_for({projection}, from, to);
  }

  Division division() const {
    if (cuts_.size() == 2) return {least_};
    std::vector<double> all{0};
    for (auto end = std::next(cuts_.begin()); end != cuts_.end(); ++end) {
      const double start = all.back();
      const double count = std::max(1.0, std::ceil(least_ * (*end - start) - 1e-6));
      for (int i = 1; i <= count; ++i) all.push_back(std::lerp(start, *end, i / count));
    }
    return {static_cast<int>(all.size()) - 1, all};
  }

 private:
  int least_;
  bool searches_;   // for the kinks and jumps that a profile does not declare
  double nearest_;  // cuts that are nearer are one
  std::set<double> cuts_{0, 1};
};

}  // namespace

std::vector<double> station_fractions(const Division& division, Index i, double per_member,
                                      bool high_order) {
  const double width = division.width(i);
  // A mesh that follows plastic zones has no round places of its own.
  if (division.yielding) {
    constexpr double apart = 1e-15;
    std::vector<double> fractions{0};
    for (int k = 1; k < per_member; ++k) {
      const double reach = k / per_member - division.at(i);
      if (reach > apart && reach < width - apart) fractions.push_back(reach / width);
    }
    fractions.push_back(1);
    return fractions;
  }
  Index intervals = high_order && width > 1e-6 ? 4 : 1;
  const bool odd = division.cuts.empty() && division.pieces % 2 != 0;
  while (static_cast<double>(intervals) < per_member * width - 1e-9 || (odd && intervals == 1))
    intervals *= 2;
  std::vector<double> fractions;
  fractions.reserve(intervals + 1);
  for (Index k = 0; k <= intervals; ++k)
    fractions.push_back(static_cast<double>(k) / static_cast<double>(intervals));
  const double middle = (0.5 - division.at(i)) / width;
  const double near = 4e-16 / width;
  const auto next = std::lower_bound(fractions.begin(), fractions.end(), middle - near);
  if (middle > 0 && next != fractions.end() && *next > middle + near)
    fractions.insert(next, middle);
  return fractions;
}

int least_divisions(const Frame& frame, std::size_t member) {
  const MemberTraits& traits = frame.traits[member];
  const double turn = vector_of(traits.axis.sweep).norm() + std::abs(traits.axis.twist);
  const double most_per_element = traits.features.self_refining ? 1.2 : 0.1;  // radians
  // A straight element has nothing of a bow. Sixteen of them have its effect to 0.3%.
  int count = traits.bow && !traits.features.self_refining ? 16 : 1;
  while (count * most_per_element < turn) count *= 2;
  return frame.members[member].divisions.value_or(count);
}

std::vector<Division> initial_divisions(const Frame& frame) {
  std::map<std::size_t, Cutter> cutters;
  const auto cutter = [&](std::size_t m) -> Cutter& {
    return cutters.try_emplace(m, frame, m).first->second;
  };
  // Point loads come first, so that their places are the ones that stand.
  for (const space::Step& step : frame.steps) {
    for (const space::PointLoad& load : step.point_loads) cutter(load.member).cut(load.at);
  }
  for (const space::Step& step : frame.steps) {
    for (const space::MemberLoad& load : step.member_loads) {
      const bool projected = load.axes == LoadAxes::projected && frame.members[load.member].through;
      for (int k = 0; k < 3 && projected; ++k) {
        if (load.q[k] == 0) continue;
        cutter(load.member)
            .cut_for_projection(frame.traits[load.member].axis, Vector3d::Unit(k), load.from,
                                load.to);
      }
      if (load.profile || load.from > 0 || load.to < 1)
        cutter(load.member).cut_for(load.profile, load.from, load.to);
    }
  }
  std::vector<Division> divisions;
  divisions.reserve(frame.members.size());
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const space::Taper& t = frame.section_of(m).taper;
    for (const Profile* factor : {&t.E, &t.A, &t.Iz, &t.Iy, &t.J, &t.G, &t.shear_area_y,
                                  &t.shear_area_z, &t.yield, &t.Iw}) {
      // It is the compliances that the elements integrate.
      if (*factor)
        cutter(m).cut_for({[&](double s) { return 1 / (*factor)(s); }, factor->corners}, 0, 1);
    }
    divisions.push_back(cutters.contains(m) ? cutter(m).division()
                                            : Division{least_divisions(frame, m)});
  }
  return divisions;
}

}  // namespace equipath::detail
