#include "elements/yielding.hpp"

#include <algorithm>
#include <utility>

namespace equipath::detail {

using Eigen::Index;

YieldingSpan::YieldingSpan(std::shared_ptr<YieldingMember> member, const RotationBasis& basis,
                           double from, double to)
    : member_(std::move(member)), basis_(basis), from_(from), to_(to) {
  for (const GaussPoint& point : basis.rule)
    points_.push_back({member_->laws(std::lerp(from, to, point.position))});
}

const SectionResponse& YieldingSpan::respond(Index g, const SectionStrain& strain) const {
  const Point& point = points_[g];
  if (is_elastic()) {
    const Eigen::Matrix3d& stiffness = point.law->elastic_stiffness();
    point.last = {.response = {stiffness * strain, stiffness}};
  } else if (strain == point.committed.strain) {
    return point.committed.response;
  } else if (strain != point.last.strain) {
    point.last = {strain, point.law->respond(strain)};
  }
  return point.last.response;
}

// Between the sections it is linear.
Yielded YieldingSpan::yielded(const Strains& strains, double xi) const {
  Yielded sum;
  if (is_elastic()) return sum;
  Index g = 1;
  while (g + 1 < basis_.points() && basis_.rule[g].position < xi) ++g;
  const double before = basis_.rule[g - 1].position;
  const double part = (xi - before) / (basis_.rule[g].position - before);
  for (const auto& [point, weight] : {std::pair{g - 1, 1 - part}, {g, part}}) {
    if (weight == 0) continue;
    const Yielded there = points_[point].law->yielded(strains.col(point));
    sum.share += weight * there.share;
    sum.plastic_strain += weight * there.plastic_strain;
  }
  return sum;
}

void YieldingSpan::commit(const Strains& strains, double length) {
  for (Index g = 0; g < basis_.points() && !is_elastic(); ++g) {
    Point& point = points_[g];
    if (keeps_regime_) point.committed = {strains.col(g), respond(g, strains.col(g))};
    point.law->commit(strains.col(g));
    point.last = {};
    if (!point.law->is_virgin()) member_->has_yielded = 1;
  }
  examine(strains, length);
}

// The last term of the strains' Legendre series measures what the next ones would add.
void YieldingSpan::examine(const Strains& strains, double length) {
  constexpr double smooth_share = 0.03;  // of the error at the nodes that a kink would leave
  constexpr double at_yield = 1e-6;      // of the yield stress
  constexpr double gathered = 4;         // times the strain of the next section
  const auto size_of = [&](const Eigen::Vector3d& strain) {
    return std::max(std::abs(strain[0]) * (to_ - from_), strain.tail<2>().norm() * length);
  };
  const Index last = basis_.points() - 1;
  Index plastic = 0;
  for (Index g = 0; g <= last; ++g) {
    if (!points_[g].law->is_virgin() || points_[g].law->reserve(strains.col(g)) < at_yield)
      ++plastic;
  }
  YieldingMember::Finding& finding = member_->findings[from_];
  finding.front = plastic > 0 && plastic <= last;
  const double error =
      (plastic > 0 ? 1 : smooth_share) * size_of(strains.lazyProduct(basis_.expansion.col(last)));
  if (error > finding.error) {
    const auto exceeds = [&](Index end, Index next) {
      return !points_[end].law->is_virgin() &&
             size_of(strains.col(end)) > gathered * size_of(strains.col(next));
    };
    finding = {error, finding.front, {exceeds(0, 1), exceeds(last, last - 1)}};
  }
  if (from_ == 0) member_->summed = 0;
  member_->summed += size_of(strains.lazyProduct(basis_.expansion.col(0)));
  member_->deformation = std::max(member_->deformation, member_->summed);
}

void YieldingSpan::switches(const std::function<Strains()>& strains, std::vector<Switch>& all) {
  Switch bound{.value = HUGE_VAL, .scale = 1, .regime = &member_->has_yielded, .beyond = 1};
  if (member_->has_yielded != 0) {
    bound.value = 1;
    bound.flow = bound.limp = true;
    bound.grain = member_->grain;
    if (from_ == 0) all.push_back(bound);
    return;
  }
  const Strains at_points = strains();
  for (Index g = 0; g < basis_.points(); ++g) {
    const double reserve = points_[g].law->reserve(at_points.col(g));
    if (reserve >= bound.value) continue;
    bound.value = reserve;
    bound.event = {.kind = EventKind::yields, .s = std::lerp(from_, to_, basis_.rule[g].position)};
  }
  all.push_back(bound);
}

void YieldingSpan::keep_regime(bool keeps) {
  keeps_regime_ = keeps;
  for (Point& point : points_) point.last = point.committed = {};
}

}  // namespace equipath::detail
