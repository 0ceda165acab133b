#include "elements/yielding.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace equipath::detail {

using Eigen::Index;

YieldingSpan::YieldingSpan(std::shared_ptr<YieldingMember> member, const RotationBasis& basis,
                           double from, double to)
    : member_(std::move(member)),
      basis_(basis),
      finding_(member_->findings[from]),
      from_(from),
      to_(to) {
  finding_.reserves.fill(1);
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

void YieldingSpan::commit(const Strains& strains, double length, std::span<const double> twists) {
  Strains elastic = strains;  // which the same forces would give
  for (Index g = 0; g < basis_.points() && !is_elastic(); ++g) {
    Point& point = points_[g];
    const Answer answer{strains.col(g), respond(g, strains.col(g))};
    const double missed = point.law->commit(answer.strain);
    // Where a stage begins, the fibres turn exactly at a commit.
    if (!point.committed.strain.hasNaN())
      member_->missed += missed * basis_.rule[g].weight * length;
    if (keeps_regime_) point.committed = answer;
    point.last = {};
    if (point.law->is_virgin()) continue;
    member_->has_yielded = 1;
    elastic.col(g) = point.law->elastic_strain(answer.response.force);
  }
  sample_reserves(elastic);
  estimate_error(strains, length, twists);
}

// The forces are smooth where the strains are not, so they place a zone even on a coarse mesh.
void YieldingSpan::sample_reserves(const Strains& elastic) {
  constexpr int intervals = YieldingMember::Finding::intervals;
  constexpr double ample = 0.5;  // at every section; no zone then lies between them
  const Index points = basis_.points();
  bool near = false;
  for (Index g = 0; g < points; ++g) near = near || points_[g].law->reserve(elastic.col(g)) < ample;
  if (!near) return;
  const Strains series = elastic.lazyProduct(basis_.expansion);
  std::array<double, max_order> p{};
  for (int i = 0, g = 1; i <= intervals; ++i) {
    const double xi = 1.0 * i / intervals;
    legendre(xi, std::span(p).first(points));
    SectionStrain strain = SectionStrain::Zero();
    for (Index k = 0; k < points; ++k) strain += p[k] * series.col(k);
    while (g + 1 < points && basis_.rule[g].position < xi) ++g;
    const double before = basis_.rule[g - 1].position;
    const double reserve =
        std::lerp(points_[g - 1].law->reserve(strain), points_[g].law->reserve(strain),
                  (xi - before) / (basis_.rule[g].position - before));
    finding_.reserves[i] = std::min(finding_.reserves[i], reserve);
  }
}

// The last term of the strains' Legendre series measures what the next ones would add. Symmetry
// can cancel it, so the one before counts too, times the rate at which the series decays.
void YieldingSpan::estimate_error(const Strains& strains, double length,
                                  std::span<const double> twists) {
  constexpr double elastic_decay = 0.03;  // from one term to the next
  constexpr double plastic_decay = 0.3;   // over that of the two terms before, as at a kink
  const auto term = [&](Index degree) {
    const auto weights = basis_.expansion.col(std::max<Index>(degree, 0));
    const SectionStrain part = strains.lazyProduct(weights);
    const double twist = std::inner_product(twists.begin(), twists.end(), weights.data(), 0.0);
    return std::max(std::abs(part[0]) * (to_ - from_),
                    std::hypot(twist, part[1], part[2]) * length);
  };
  const Index last = basis_.points() - 1;
  const double before = term(last - 1);
  const bool elastic =
      std::ranges::all_of(points_, [](const Point& point) { return point.law->is_virgin(); });
  const double error = elastic || before == 0
                           ? elastic_decay * (term(last) + elastic_decay * before)
                           : std::max(term(last), plastic_decay * before * before /
                                                      std::max(term(last - 2), before));
  finding_.error = std::max(finding_.error, error);
  if (from_ == 0) member_->summed = 0;
  member_->summed += term(0);
  member_->deformation = std::max(member_->deformation, member_->summed);
}

void YieldingSpan::switches(const std::function<Strains()>& strains, std::vector<Switch>& all) {
  Switch bound{.value = HUGE_VAL, .scale = 1, .regime = &member_->has_yielded, .beyond = 1};
  if (member_->has_yielded != 0) {
    bound.value = 1;
    bound.flow = bound.no_stiffness = true;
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
