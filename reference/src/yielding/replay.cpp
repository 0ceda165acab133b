#include "replay.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::reference::yielding {

// A hinge may lie at any point of a stretch, and shows at the stations on both sides. Its plastic
// curvature is no strain, and depends on the mesh.
Snapshot::Flow Snapshot::flow_at(std::size_t member, double s) const {
  const MemberProperties& rod = system->structure->members[member];
  const bool hinged = rod.yield_moment && rod.section.hardening == 0;
  const auto station = std::ranges::lower_bound(rod.mesh, s);
  const double from = (hinged && s > 0 ? (s + station[-1]) / 2 : s) - same_place;
  const double to = (hinged && s < 1 ? (s + station[1]) / 2 : s) + same_place;
  const auto before = [&](const Site& site) {
    if (!rod.is_rod()) return !site.is_bar() || site.member < member;
    return !site.is_bar() && std::pair{site.member, site.s} < std::pair{member, from};
  };
  Flow flow;
  for (std::size_t i = std::ranges::partition_point(sites, before) - sites.begin();
       i < sites.size() && sites[i].member == member && sites[i].s <= to; ++i) {
    flow.yielded = std::max(flow.yielded, history[i].yielded_share());
    if (rod.yield_moment) continue;
    flow.plastic_strain = std::max(flow.plastic_strain, history[i].largest_plastic_strain());
  }
  return flow;
}

Replay::Replay(Run run)
    : run_(std::move(run)),
      corrector_(run_.records[0].system, run_.tolerance),
      history_(corrector_.virgin()) {}

void Replay::move_to(std::size_t record) const {
  if (record < position_) {
    history_ = corrector_.virgin();
    position_ = 0;
  }
  while (position_ < record) {
    const Record& next = run_.records[++position_];
    if (next.opens_step) continue;
    corrector_.use(next.system);
    const std::vector<Vector3> strains = corrector_.strains(next.x);
    for (std::size_t i = 0; i < strains.size(); ++i) history_[i].commit(strains[i]);
  }
}

Snapshot Replay::at(std::size_t record) const {
  const std::scoped_lock lock(mutex_);
  move_to(record);
  return {run_.records[record].system, run_.records[record].x, corrector_.sites(), history_};
}

Snapshot Replay::between(std::size_t end, double share, const Combination& normal) const {
  const Record& first = run_.records[end - 1];
  const Record& last = run_.records[end];
  // Within the increment over a corner there is nothing to gain.
  if (std::min(share, 1 - share) * last.length < 1e-3 * run_.tolerance) {
    return at(share < 0.5 ? end - 1 : end);
  }
  const std::scoped_lock lock(mutex_);
  move_to(end - 1);
  corrector_.use(last.system);
  const Vector start = last.system->adopt(*first.system, first.x);
  Vector dense(start.size());
  for (const auto& [i, factor] : normal) dense[i] = factor;
  const Solved solved = corrector_.correct(start + share * (last.x - start), dense, history_,
                                           run_.sizes[last.step()], share * last.length);
  Snapshot found{solved.system, solved.x, corrector_.sites(), history_};
  const std::vector<Vector3> strains = corrector_.strains(solved.x);
  for (std::size_t i = 0; i < strains.size(); ++i) found.history[i].commit(strains[i]);
  return found;
}

std::optional<Snapshot> Replay::crossing(std::size_t step, const Goal& goal) const {
  const auto beyond = [&](const Record& record) {
    return record.x[goal.unknown(*record.system)] - goal.value;
  };
  std::optional<std::size_t> start;
  int left = goal.crossing;
  for (std::size_t i = 0; i < run_.records.size(); ++i) {
    const Record& record = run_.records[i];
    if (record.step() != step) continue;
    if (record.opens_step) {
      if (beyond(record) == 0 && goal.crossing == 1) start = i;
      continue;
    }
    const double before = beyond(run_.records[i - 1]);
    if (before == 0 || before * beyond(record) > 0 || --left > 0) continue;
    return between(i, before / (before - beyond(record)), {{goal.unknown(*record.system), 1}});
  }
  return start ? std::optional(at(*start)) : std::nullopt;
}

// The plane through the other state that is normal to the nearest chord meets the path at the
// nearest point, but for terms in the chord's angle times the distance.
std::optional<Snapshot> Replay::nearest(std::size_t step, const Observed& other) const {
  double least = unbounded;
  std::size_t end = 0;
  double share = 0;
  Combination normal;
  for (std::size_t i = 0; i < run_.records.size(); ++i) {
    const Record& last = run_.records[i];
    if (last.step() != step || last.opens_step) continue;
    const Record& first = run_.records[i - 1];
    Combination chord;
    double along = 0, square = 0, apart = 0;
    const auto add = [&](std::size_t unknown, double from, double value) {
      const double weight = std::pow(run_.sizes[step].of(last.system->units[unknown]), -2);
      const double change = last.x[unknown] - from;
      chord.emplace_back(unknown, weight * change);
      along += weight * change * (value - from);
      square += weight * change * change;
      apart += weight * (value - from) * (value - from);
    };
    add(last.system->load_index(), first.load_factor(), other.load_factor);
    for (const auto& [j, value] : other.coordinates) add(j, first.x[j], value);
    const double t = square > 0 ? std::clamp(along / square, 0.0, 1.0) : 1;
    const double distance = apart - 2 * t * along + t * t * square;
    if (distance < least) std::tie(least, end, share, normal) = std::tuple{distance, i, t, chord};
  }
  return end > 0 ? std::optional(between(end, share, normal)) : std::nullopt;
}

}  // namespace equipath::reference::yielding
