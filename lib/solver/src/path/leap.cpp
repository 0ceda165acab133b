#include "path/leap.hpp"

#include <algorithm>

#include "path/free_motions.hpp"
#include "path/look_ahead.hpp"

namespace equipath::detail {
namespace {

// With at most this many members and springs that have corners, locating every event takes about a
// second, so no leap is made.
constexpr std::size_t few_parts = 50;
// A leap takes about as long as locating a corner, and on a rough path no longer than any step.
constexpr int least_corners = 2;

using Places = std::unordered_multimap<const int*, std::size_t>;

Places places_in(const Margins& margins) {
  Places places;
  for (std::size_t i = 0; i < margins.switches.size(); ++i)
    places.emplace(margins.switches[i].regime, i);
  return places;
}

// The switch that takes a law into the regime `beyond`. Of several, it is the first to be reached.
std::optional<std::size_t> find(const Margins& margins, const Places& places, const int* regime,
                                int beyond) {
  const auto nearness = [&](std::size_t i) {
    return std::pair(-margins.rates[i] / (margins.switches[i].value + margins.tolerance(i)), i);
  };
  std::optional<std::size_t> found;
  for (auto [place, last] = places.equal_range(regime); place != last; ++place) {
    const std::size_t i = place->second;
    if (margins.switches[i].beyond == beyond && (!found || nearness(i) > nearness(*found)))
      found = i;
  }
  return found;
}

// The fraction of a leap at which a law passes a corner. `before` is the margin at the start and
// its slope, and `after` those of the new regime at the end. Either may be missing, and so 0.
double place_of_corner(Eigen::Vector2d before, Eigen::Vector2d after, bool same_measure) {
  const bool nears = before[1] < 0;
  const bool recedes = after[1] > 0;
  if (nears && recedes && !same_measure) after *= -before[1] / after[1];
  if (same_measure || (nears && recedes)) {
    const auto zeros = Cubic{before[0], before[1], -after[0], -after[1]}.crossings(0);
    return zeros.empty() ? 0 : zeros.back();
  }
  return std::clamp(nears     ? -before[0] / before[1]
                    : recedes ? 1 - after[0] / after[1]
                              : 0.5,
                    0.0, 1.0);
}

}  // namespace

bool Leap::pays(const Margins& margins, double length) {
  std::size_t parts = 0;
  int corners = 0;
  const bool rough = margins.grain() > 0;
  for (std::size_t i = 0; i < margins.switches.size(); ++i) {
    const Event& event = margins.switches[i].event;
    if (i == 0 || event.spring || event.member != margins.switches[i - 1].event.member) ++parts;
    if (margins.switches[i].flow && !rough) return false;
    if (margins.switches[i].value + length * margins.rates[i] >= -margins.tolerance(i)) continue;
    if (event.kind == EventKind::corner || (event.kind == EventKind::yields && !rough))
      return false;
    ++corners;
  }
  return parts > few_parts && corners >= (rough ? 1 : least_corners);
}

Leap::Leap(Tracker& tracker, const PathPoint& from, const Margins& start)
    : tracker_(tracker),
      from_(from),
      start_(start),
      places_(places_in(start)),
      changes_(tracker.structure) {
  tracker_.change_regimes = [this](const Vector& state) { return follow(state); };
}

Leap::~Leap() {
  tracker_.change_regimes = nullptr;
  changes_.undo();
}

bool Leap::was_flowing(const Switch& one) const {
  const auto old = one.flow ? find(start_, places_, one.regime, one.beyond) : std::nullopt;
  return old && start_.switches[*old].flow;
}

// A flow that was under way at the start is kept, so that its reversal shows.
bool Leap::follow(const Vector& state) {
  std::vector<Switch> violated =
      violated_among(tracker_.structure.switches(state), tracker_.motion_until(state));
  std::erase_if(violated, [&](const Switch& one) { return was_flowing(one); });
  changes_.cross(violated);
  return !violated.empty();
}

// The ends of a leap cannot show that no flow has reversed between them. So on a smooth path no law
// may flow, nor be so near to its yield that twice its rate at either end would take it there.
bool Leap::may_have_reversed(const Margins& end, double length) const {
  for (std::size_t i = 0; i < end.switches.size(); ++i) {
    const Switch& one = end.switches[i];
    if (one.flow && (!tracker_.rough || one.value < -end.tolerance(i) ||
                     end.rates[i] < -end.rate_tolerance(i))) {
      return true;
    }
    if (one.event.kind != EventKind::yields || tracker_.rough) continue;
    const auto old = find(start_, places_, one.regime, one.beyond);
    const double rate = std::max(std::abs(end.rates[i]), old ? std::abs(start_.rates[*old]) : 0);
    if (one.value < 2 * length * rate) return true;
  }
  return false;
}

// Tests the stability at `to` in the softest regimes that were passed: each law that has left a
// regime without stiffness is put back into it. Weak negative springs make any motion that is then
// free count as unstable. A multilinear law may be softest in any piece, so its corners fail.
bool Leap::may_hide_instability(const PathPoint& to) {
  std::vector<Switch> engaged;
  for (const auto& [crossed, before] : changes_.net()) {
    if (crossed.event.kind == EventKind::corner) return true;
    if (crossed.no_stiffness) engaged.push_back({.regime = crossed.regime, .beyond = before});
  }
  std::ranges::reverse(engaged);
  RegimeChanges softened(tracker_.structure);
  softened.cross(engaged);
  const Vector ground = tracker_.ground;
  tracker_.ground = -weak_springs(tracker_.layout);
  if (ground.size() > 0) tracker_.ground += ground;
  const Factors softest = tracker_.structure.factorise({to.state, tracker_.ground});
  const bool may_hide = !softest || softest.index() != to.index ||
                        (!tracker_.rough && may_hide_critical_point(tracker_, from_, to));
  tracker_.ground = ground;
  softened.undo();
  return may_hide;
}

std::optional<std::vector<Event>> Leap::take(const PathPoint& to) {
  tracker_.change_regimes = nullptr;
  if (passes_critical_point(from_, to)) return std::nullopt;
  const Arc arc(tracker_.metric, from_, to);
  const Margins end(tracker_, to);
  if (may_have_reversed(end, arc.length()) || may_hide_instability(to)) return std::nullopt;

  // A member's fibres may have yielded only in an iterate, and no switch leads back from that
  // regime. So such members are reset to elastic, and yield again only if the end state says so.
  const Places at_end = places_in(end);
  std::vector<Switch> fibres;
  for (const auto& [crossed, before] : changes_.net()) {
    const auto now = at_end.find(crossed.regime);
    if (now != at_end.end() && end.switches[now->second].grain > 0)
      fibres.push_back({.regime = crossed.regime, .beyond = before});
  }
  changes_.cross(fibres);
  if (!fibres.empty()) follow(to.state);

  const auto margin = [&](const Margins& margins, std::optional<std::size_t> i) {
    return i ? Eigen::Vector2d(margins.switches[*i].value, margins.rates[*i] * arc.length())
             : Eigen::Vector2d::Zero().eval();
  };
  const Cubic load = arc.component(tracker_.layout.factor_index());
  const double load_rate = factor_of(from_.tangent) / tracker_.metric.norm(from_.tangent);
  std::vector<Event> events;
  for (const auto& [crossed, before] : changes_.take()) {
    const auto i = find(start_, places_, crossed.regime, crossed.beyond);
    const auto j = find(end, at_end, crossed.regime, before);
    // With no margin at the end, the tangent at the start alone says where the corner lies.
    const double factor =
        i && !j && start_.rates[*i] < 0
            ? load.first - start_.switches[*i].value / start_.rates[*i] * load_rate
            : load.value(place_of_corner(margin(start_, i), margin(end, j),
                                         i && j && crossed.event.kind != EventKind::yields));
    events.push_back(i ? start_.switches[*i].event : crossed.event);
    events.back().load_factor =
        std::clamp(factor, std::min(load.first, load.last), std::max(load.first, load.last));
  }
  std::ranges::stable_sort(
      events, {}, [&](const Event& event) { return std::abs(event.load_factor - load.first); });
  return events;
}

}  // namespace equipath::detail
