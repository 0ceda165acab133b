#include "member_loading.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/gauss.hpp"

namespace equipath::reference {
namespace {

Vector3 in_global_axes(const Vector3& load, LoadAxes axes, const MemberProperties& member,
                       double s) {
  if (axes == LoadAxes::global) return load;
  const space::Axes own = member.load_axes_at(s);
  if (axes == LoadAxes::member) return from_axes(own, load);
  // A cable's is projected by its chord.
  const auto [x, y, z] = (member.is_rod() ? 1 : member.axis.length / member.length) * own[0];
  return {std::hypot(y, z) * load[0], std::hypot(z, x) * load[1], std::hypot(x, y) * load[2]};
}

}  // namespace

void Actions::add(double factor, const Actions& other) {
  force.add(factor, other.force);
  moment.add(factor, other.moment);
  curvature.add(factor, other.curvature);
  pressure.add(factor, other.pressure);
  strain.add(factor, other.strain);
  for (std::size_t i = 0; i < 2; ++i) levers[i].add(factor, other.levers[i]);
}

void Actions::add_force(const Vector3& added, const std::array<double, 2>& offset,
                        const Affine& amplitude) {
  force.add(added, amplitude);
  for (std::size_t i = 0; i < 2; ++i) levers[i].add(offset[i] * added, amplitude);
}

MemberLoading::MemberLoading(const MemberProperties& member)
    : points(member.grid.size()),
      member_(&member),
      even_(member.grid.size() - 1),
      varying_(member.grid.size() - 1) {}

void MemberLoading::add_to(Actions& sum, const Term& term, double s) const {
  const space::MemberLoad& load = *term.load;
  const double factor = load.profile(s);
  sum.add_force(factor * in_global_axes(load.q, load.axes, *member_, s), load.offset,
                term.amplitude);
  if (load.qm != Vector3{}) {
    sum.moment.add(factor * in_global_axes(load.qm, load.axes, *member_, s), term.amplitude);
  }
  sum.pressure.add(factor * term.pressure, term.amplitude);
  sum.strain.add(factor * load.strain, term.amplitude);
  sum.curvature.add(factor * load.curvature, term.amplitude);
}

void MemberLoading::add(const space::MemberLoad& load, double pressure, const Affine& amplitude) {
  if (amplitude.is_zero()) return;
  const bool even = !load.profile && (load.axes == LoadAxes::global || member_->is_prismatic());
  for (std::size_t i = member_->span_at(load.from); i < member_->span_at(load.to); ++i) {
    if (even) {
      add_to(even_[i], {&load, pressure, amplitude}, 0);
    } else {
      varying_[i].push_back({&load, pressure, amplitude});
    }
  }
}

void MemberLoading::add(const space::PointLoad& load, const Affine& amplitude) {
  Actions& point = points[member_->span_at(load.at)];
  point.add_force(in_global_axes(load.force, load.axes, *member_, load.at), load.offset, amplitude);
  point.moment.add(in_global_axes(load.moment, load.axes, *member_, load.at), amplitude);
}

Actions MemberLoading::intensity(std::size_t span, double s) const {
  Actions sum = even_[span];
  for (const Term& term : varying_[span]) add_to(sum, term, s);
  return sum;
}

Actions MemberLoading::resultant(std::size_t span, double s, double width) const {
  Actions sum;
  if (!varies(span)) {
    sum.add(width * member_->length, even_[span]);
    return sum;
  }
  for (const auto& [t, share] : gauss_rule) {
    sum.add(share * width * member_->length, intensity(span, s + t * width));
  }
  return sum;
}

bool MemberLoading::has_even_pressure() const {
  for (std::size_t i = 0; i < even_.size(); ++i) {
    Affine change = even_[i].pressure;
    change.add(-1, even_[0].pressure);
    const auto presses = [](const Term& term) { return term.pressure != 0; };
    if (!change.is_zero() || std::ranges::any_of(varying_[i], presses)) return false;
  }
  return true;
}

bool MemberLoading::has_moments() const {
  const auto turns = [](const Actions& load) { return !load.moment.is_zero(); };
  const auto any_turns = [](const std::vector<Term>& terms) {
    return std::ranges::any_of(terms, [](const Term& term) { return term.load->qm != Vector3{}; });
  };
  return std::ranges::any_of(points, turns) || std::ranges::any_of(even_, turns) ||
         std::ranges::any_of(varying_, any_turns);
}

double MemberLoading::weight(double load_factor) const {
  const auto size = [&](const Actions& load) {
    const auto [x, y, z] = load.force.value(load_factor);
    return std::abs(x) + std::abs(y) + std::abs(z);
  };
  const std::vector<double>& grid = member_->grid;
  double sum = 0;
  for (std::size_t i = 0; i + 1 < grid.size(); ++i) {
    const double width = grid[i + 1] - grid[i];
    for (const double t : {0.2, 0.7}) {
      sum += width * member_->length / 2 * size(intensity(i, grid[i] + t * width));
    }
    if (i > 0) sum += size(points[i]);
  }
  return sum;
}

// With Q(s) the load before s, the first node's share is the mean of Q, and a bar's force at s is
// its mean force plus that share less Q(s).
void MemberLoading::finish() {
  if (member_->is_rod()) return;
  const std::vector<double>& grid = member_->grid;
  passed = {points[0]};
  for (std::size_t i = 0; i + 1 < grid.size(); ++i) {
    const double width = grid[i + 1] - grid[i];
    for (const auto& [t, share] : gauss_rule) {
      Actions before = passed[i];
      before.add(1, resultant(i, grid[i], t * width));
      first_share.add(share * width, before);
      if (!member_->tapered) continue;
      const double compliance = member_->compliances_at(grid[i] + t * width).axial;
      stretch.add(share * width * (1 / member_->axial_stiffness - compliance), before);
    }
    passed.push_back(passed[i]);
    passed.back().add(1, resultant(i, grid[i], width));
    passed.back().add(1, points[i + 1]);
  }
  mean_strain.add(1 / member_->length, passed.back().strain);
  weightless = weight(0) + weight(1) == 0;
}

}  // namespace equipath::reference
