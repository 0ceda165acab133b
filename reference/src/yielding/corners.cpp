#include "corners.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace equipath::reference::yielding {
namespace {

constexpr double on_corner = 1e-10;  // of the yield strain: what Newton's method may leave
// A hinge may move by this share of its member in an increment, and is still the same one.
constexpr double hinge_reach = 0.05;

}  // namespace

Regimes::Regimes(const Structure& structure, std::vector<Site> sites)
    : sites_(std::move(sites)), regimes_(sites_.size()), yielded_(structure.members.size()) {
  for (const Site& site : sites_) {
    const MemberProperties& member = structure.members[site.member];
    is_discrete_.push_back(site.is_bar() || (member.yield_moment && member.section.hardening == 0));
  }
  choose_watched();
}

bool Regimes::has_yielded() const { return std::ranges::find(yielded_, true) != yielded_.end(); }

bool Regimes::are_near(std::size_t a, std::size_t b) const {
  return sites_[a].member == sites_[b].member && std::abs(sites_[a].s - sites_[b].s) < hinge_reach;
}

bool Regimes::is_in_hinge(std::size_t site, const std::vector<std::size_t>& flowing) const {
  return std::ranges::any_of(flowing, [&](std::size_t other) { return are_near(site, other); });
}

// A hinge that moves passes from point to point, and an increment across that would put all of its
// rotation at the second. Three points that flow together are a plastic zone, which just spreads.
void Regimes::choose_watched() {
  watched_.clear();
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    const auto is_near = [&](std::size_t other) { return are_near(i, other); };
    const bool known = is_discrete_[i] ? regimes_[i] == Regime::flowing ||
                                             std::ranges::count_if(flowing_, is_near) > 2
                                       : yielded_[sites_[i].member];
    if (!known && sites_[i].weight > 0) watched_.push_back(i);
  }
}

double Regimes::clearance(std::size_t site, const Section& section, const Vector3& strain) const {
  if (regimes_[site] == Regime::slack) return -section.tautness(strain);
  return std::min(section.margin(strain), section.tautness(strain));
}

Regimes::Distance Regimes::distance(const History& history, const std::vector<Vector3>& rates,
                                    double limit) const {
  Distance nearest;
  for (const std::size_t i : watched_) {
    const auto is_below = [&](double level, double t) {
      return clearance(i, history[i], history[i].strain() + t * rates[i]) < level;
    };
    const auto narrow = [&](double level, double& least) {
      double high = std::min(least, limit);
      if (!is_below(level, high)) return;
      for (double low = 0; high - low > 1e-13;) {
        (is_below(level, (low + high) / 2) ? high : low) = (low + high) / 2;
      }
      least = high;
    };
    if (!is_below(-3 * on_corner, limit)) continue;
    narrow(0, nearest.to_corner);
    narrow(-3 * on_corner, nearest.beyond);
  }
  return nearest;
}

bool Regimes::passes_corner(const History& history, const std::vector<Vector3>& strains) const {
  return std::ranges::any_of(
      watched_, [&](std::size_t i) { return clearance(i, history[i], strains[i]) < -on_corner; });
}

std::vector<std::size_t> Regimes::relieved(const History& history,
                                           const std::vector<Vector3>& strains) const {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < watched_.size() && !flowing_.empty(); ++k) {
    const std::size_t i = watched_[k];
    if (sites_[i].is_bar() || history[i].margin(strains[i]) > -on_corner) continue;
    std::ranges::copy_if(flowing_, std::back_inserter(found),
                         [&](std::size_t other) { return are_near(i, other); });
  }
  return found;
}

std::vector<Event> Regimes::advance(const History& history, const std::vector<Vector3>& strains) {
  std::vector<Event> events;
  const auto add = [&](EventKind kind, const Site& site) {
    events.push_back({.kind = kind, .member = site.member});
    if (!site.is_bar()) events.back().s = std::round(site.s * 1e12) / 1e12;
  };
  // The site that is farthest beyond its limit speaks for its member or its hinge.
  std::vector<std::pair<double, std::size_t>> beyond;
  const std::vector<std::size_t> before = std::exchange(flowing_, {});
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    if (!is_discrete_[i] && yielded_[sites_[i].member]) continue;
    const auto noise = [&](Regime regime) {
      return regimes_[i] == regime ? on_corner : -on_corner;
    };
    const double margin = history[i].margin(strains[i]);
    const bool slack = history[i].tautness(strains[i]) < noise(Regime::slack);
    const bool flows = !slack && margin < noise(Regime::flowing);
    if (slack != (regimes_[i] == Regime::slack)) {
      add(slack ? EventKind::slackens : EventKind::engages, sites_[i]);
    }
    if (flows) beyond.emplace_back(margin, i);
    if (flows && is_discrete_[i]) flowing_.push_back(i);
    regimes_[i] = slack ? Regime::slack : flows ? Regime::flowing : Regime::elastic;
  }
  std::vector<std::size_t> known = flowing_;
  for (const std::size_t i : before) {
    if (!is_in_hinge(i, known)) add(EventKind::unloads, sites_[i]);
    known.push_back(i);
  }
  std::ranges::sort(beyond);
  known = before;
  for (const auto& [margin, i] : beyond) {
    if (!(is_discrete_[i] ? is_in_hinge(i, known) : yielded_[sites_[i].member])) {
      add(EventKind::yields, sites_[i]);
    }
    known.push_back(i);
    yielded_[sites_[i].member] = true;
  }
  choose_watched();
  return events;
}

}  // namespace equipath::reference::yielding
