#include "refinement/zones.hpp"

#include <algorithm>
#include <cmath>

#include "elements/yielding.hpp"

namespace equipath::detail {
namespace {

// The least distance between cuts, as a share of the member. A shorter element beside a long one
// would leave the tangent fewer than five digits.
constexpr double nearest_cut = 2e-4;
// A pass shows too little for more parts of one element. Towards a hinge, whose estimate never
// falls, this is also the rate at which the mesh is graded.
constexpr double most_parts = 4;
// That grading starts from this share of a zone.
constexpr double hinge_share = 1. / 16;

struct Stretch {
  double shared_with(const Stretch& other) const {
    return std::max(std::min(to, other.to) - std::max(from, other.from), 0.0);
  }
  double from;
  double to;
};

struct Zone : Stretch {
  double deepest;
};

std::vector<Zone> plastic_zones(const Division& last, double margin) {
  constexpr int intervals = YieldingMember::Finding::intervals;
  std::vector<Zone> zones;
  double before = 0;  // the place of the last sample, and its reserve
  double had = 1;
  double least = 0;
  for (Eigen::Index e = 0; e < last.pieces; ++e) {
    const auto& reserves = last.yielding->findings[last.at(e)].reserves;
    for (int i = 0; i <= intervals; ++i) {
      const double s = std::lerp(last.at(e), last.at(e + 1), 1.0 * i / intervals);
      const double has = reserves[i] - margin;
      const double end = (has < 0) == (had < 0) ? s : std::lerp(before, s, had / (had - has));
      if (has < 0 && had >= 0) {
        zones.push_back({{end, end}, s});
        least = has;
      }
      if (has < 0 || had < 0) zones.back().to = end;
      if (has < least) {
        zones.back().deepest = s;
        least = has;
      }
      before = s;
      had = has;
    }
  }
  for (Zone& zone : zones) {
    zone.from = std::max(std::min(zone.from, zone.deepest - 2 * nearest_cut), 0.0);
    zone.to = std::min(std::max(zone.to, zone.deepest + 2 * nearest_cut), 1.0);
  }
  return zones;
}

double plastic_part(const Stretch& stretch, const std::vector<Zone>& zones) {
  double sum = 0;
  for (const Zone& zone : zones) sum += zone.shared_with(stretch);
  return sum;
}

// Appends the ends of the elements of a stretch that is all plastic or all elastic. An element's
// estimate falls as the square of its width at a kink, and otherwise as the fourth power.
void fill(const Stretch& stretch, const Division& last, const std::vector<Zone>& zones,
          const Aim& aim, std::vector<double>& cuts) {
  constexpr double slack = 0.2;  // of an element, that is not worth another
  const bool plastic = plastic_part(stretch, zones) > (stretch.to - stretch.from) / 2;
  std::vector<double> places{stretch.from};
  std::vector<double> counts{0};  // of the elements that are needed up to each
  for (Eigen::Index e = 0; e < last.pieces; ++e) {
    const Stretch old{last.at(e), last.at(e + 1)};
    const double shared = old.shared_with(stretch);
    if (shared == 0) continue;
    const double error = last.yielding ? last.yielding->findings[old.from].error : 0;
    const double parts = std::min(std::cbrt(error / aim.error), most_parts);
    // The error of an element that was partly plastic lay in that part.
    const double inside = plastic_part(old, zones);
    const double density = plastic ? std::max(parts / std::max(inside, shared), 1 / last.width(e))
                           : inside > 0 ? 0
                                        : parts / last.width(e);
    places.push_back(std::min(old.to, stretch.to));
    counts.push_back(counts.back() + shared * std::max(density, 1 / aim.widest));
  }
  const int count = std::max(static_cast<int>(std::ceil(counts.back() - slack)), 1);
  for (int i = 1, k = 1; i < count; ++i) {
    const double wanted = counts.back() * i / count;
    while (counts[k] < wanted) ++k;
    cuts.push_back(std::lerp(places[k - 1], places[k],
                             (wanted - counts[k - 1]) / (counts[k] - counts[k - 1])));
  }
  cuts.push_back(stretch.to);
}

}  // namespace

std::vector<std::pair<double, double>> inner_stations(const Division& last, int intervals) {
  std::vector<std::pair<double, double>> stations;
  for (int k = 1, e = 0; k < intervals; ++k) {
    const double s = 1.0 * k / intervals;
    while (last.at(e + 1) < s) ++e;
    if (std::min(s - last.at(e), last.at(e + 1) - s) > nearest_cut)
      stations.emplace_back(s, last.yielding->findings[last.at(e)].error);
  }
  return stations;
}

Division divide_by_zones(std::set<double> ends, const Division& last, const Aim& aim) {
  const std::vector<Zone> zones =
      last.yielding ? plastic_zones(last, aim.margin) : std::vector<Zone>();

  for (const Zone& zone : zones) {
    for (const double s :
         {zone.deepest, zone.from, zone.to, std::lerp(zone.deepest, zone.from, hinge_share),
          std::lerp(zone.deepest, zone.to, hinge_share)}) {
      if (*ends.lower_bound(s - nearest_cut) > s + nearest_cut) ends.insert(s);
    }
  }
  std::vector<double> cuts{0};
  for (auto end = std::next(ends.begin()); end != ends.end(); ++end)
    fill({cuts.back(), *end}, last, zones, aim, cuts);
  return {static_cast<int>(cuts.size()) - 1, cuts};
}

}  // namespace equipath::detail
