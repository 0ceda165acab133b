// How rods are divided into segments, and how a state passes from one partition to another.
#include <algorithm>
#include <cmath>

#include "shooting.hpp"

namespace equipath::reference {
namespace {

// The growth rate times the length of a segment. At 2π it can buckle between clamps.
constexpr double radians_when_divided = 1.1;
constexpr double radians_to_divide_again = 1.7;
constexpr double most_radians = 4;
constexpr double most_segments = 500;

}  // namespace

double Shooting::radians_of(const Segment& segment, const Vector& x) const {
  const MemberProperties& member = structure->members[segment.member];
  if (!member.is_rod() || member.rigid || member.yields) return 0;
  const double at_start = radians(segment, x, false);
  if (member.grid.size() == 2 && member.jumps.empty() && !member.warps) return at_start;
  return std::max(at_start, radians(segment, x, true));
}

bool Shooting::resolves(const Vector& x) const {
  return std::ranges::all_of(
      segments, [&](const Segment& segment) { return radians_of(segment, x) <= most_radians; });
}

std::vector<std::size_t> Shooting::partition_for(const Vector& x) const {
  std::vector<std::size_t> wanted = counts;
  for (const Segment& segment : segments) {
    const double spanned = radians_of(segment, x);
    if (spanned <= radians_to_divide_again) continue;
    const double count = std::ceil(counts[segment.member] * spanned / radians_when_divided);
    if (!(count <= most_segments)) {
      throw Breakdown("member '" + structure->members[segment.member].name +
                      "' bends too sharply, or is too slender for its force, to shoot across");
    }
    wanted[segment.member] = std::max(wanted[segment.member], static_cast<std::size_t>(count));
  }
  // A joint that is held must stay.
  for (const Hold& each : holds) {
    if (each.coordinate < shared_) continue;
    const std::size_t m = segment_ending_in(each.coordinate).member;
    wanted[m] += (counts[m] - wanted[m] % counts[m]) % counts[m];
  }
  return wanted;
}

const Segment& Shooting::segment_ending_in(std::size_t coordinate) const {
  return *std::ranges::find_if(segments, [&](const Segment& segment) {
    return coordinate >= segment.end[0] && coordinate < segment.end[0] + structure->model.dimension;
  });
}

std::vector<Hold> Shooting::holds_in(const std::vector<std::size_t>& finer) const {
  std::vector<Hold> moved = holds;
  for (Hold& each : moved) {
    if (each.coordinate < shared_) continue;
    const Segment& old = segment_ending_in(each.coordinate);
    const SystemPtr system = varied({structure, loading, finer, branches}, {});
    const auto& refined = dynamic_cast<const Shooting&>(*system);
    const std::size_t before = std::lround(old.to * finer[old.member]);
    each.coordinate +=
        refined.segments[refined.first_segment[old.member] + before - 1].end[0] - old.end[0];
  }
  return moved;
}

SystemPtr Shooting::refined_for(const Vector& x) const {
  const std::vector<std::size_t> wanted = partition_for(x);
  return wanted == counts ? nullptr
                          : varied({structure, loading, wanted, branches}, holds_in(wanted));
}

std::vector<double> Shooting::joints_of(std::size_t member) const {
  std::vector<double> joints{0};
  for (std::size_t i = 0; i < counts[member]; ++i) {
    joints.push_back(segments[first_segment[member] + i].to);
  }
  return joints;
}

Vector Shooting::adopt_outside_rods(const Shooting& old, const Vector& x) const {
  Vector adopted(units.size());
  std::copy_n(&x[0], shared_, &adopted[0]);
  std::copy_n(&x[old.first_tie], x.size() - old.first_tie, &adopted[first_tie]);
  for (std::size_t i = 0; i < connectors.size(); ++i) {
    adopted[connectors[i].own] = x[old.connectors[i].own];
  }
  for (std::size_t m = 0; m < counts.size(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      const Segment& mine = segments[first_segment[m] + end * (counts[m] - 1)];
      const Segment& theirs = old.segments[old.first_segment[m] + end * (old.counts[m] - 1)];
      if (!structure->members[m].is_rod() || structure->members[m].yields) {
        std::copy_n(&x[theirs.own], mine.count, &adopted[mine.own]);
      }
      for (std::size_t i = 0; i < 3; ++i) {
        if (mine.slips[end][i]) adopted[*mine.slips[end][i]] = x[*theirs.slips[end][i]];
      }
    }
  }
  return adopted;
}

}  // namespace equipath::reference
