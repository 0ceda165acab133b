#include "falls.hpp"

namespace equipath::reference {
namespace {

Vector nodal_part(const Arc& arc, const Vector& x) {
  return x[std::slice(0, arc.local.system().nodal, 1)];
}

// Where an arc passes a load factor in a direction (±1).
std::optional<Vector> regained(const Arc& arc, double load_factor, double direction) {
  const std::size_t load = arc.local.load_index();
  const auto beyond = [&](const PathPoint& point) {
    return direction * (point.x[load] - load_factor) > 0;
  };
  if (!beyond(arc.end)) return std::nullopt;
  const std::vector<PathPoint> met = arc.crossings(load, load_factor);
  return nodal_part(arc, met.empty() ? arc.end.x : met.back().x);
}

}  // namespace

std::vector<Drop> drops_in(const std::vector<ContinuationStep>& increments, const Goal& goal) {
  std::vector<Drop> drops;
  const bool may_snap = !goal.coordinate && goal.crossing == 1;
  const double direction = goal.falling ? -1 : 1;
  std::optional<Drop> snap;  // that has begun, with its nodal coordinates for the change
  for (std::size_t i = 0; i < increments.size(); ++i) {
    const Arc& arc = increments[i].arc;
    const std::size_t load = arc.local.load_index();
    if (!snap && arc.is_fall) {
      drops.push_back({i, {}, arc.start.x[load], nodal_part(arc, arc.end.x - arc.start.x)});
    }
    if (const auto end = snap ? regained(arc, snap->load_factor, direction) : std::nullopt) {
      snap->change = *end - snap->change;
      drops.push_back(*std::exchange(snap, std::nullopt));
    }
    for (std::size_t k = 0; k < increments[i].critical.size() && may_snap && !snap; ++k) {
      const Critical& point = increments[i].critical[k];
      if (point.kind != CriticalKind::limit || direction * arc.curve.start_slope[load] < 0)
        continue;
      snap = Drop{i, k, point.x[load], nodal_part(arc, point.x)};
    }
  }
  return drops;
}

}  // namespace equipath::reference
