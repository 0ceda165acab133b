#include "frame/contrast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace equipath::detail {
namespace {

constexpr double high_contrast = 2e10;  // beyond it, a solution in doubles has under five digits
constexpr double stiff_contrast = 1e4;  // below it, a moment from rotations keeps twelve

struct Range {
  void add(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
};

// A structure of rigid members may owe all its stiffness to its loads.
double largest_load(const Frame& frame, double size) {
  double largest = 0;
  for (std::size_t k = 0; k < frame.steps.size(); ++k) {
    const space::Step& step = frame.steps[k];
    const auto add = [&](double force, double other) {
      const double factor = step.until.freedom ? 1 : std::abs(step.until.value);
      largest = std::max(largest, factor * std::hypot(force, other));
    };
    for (const auto& load : step.nodal_loads)
      add(vector_of(load.force).norm(), vector_of(load.moment).norm() / size);
    for (const auto& load : step.point_loads)
      add(vector_of(load.force).norm(), vector_of(load.moment).norm() / size);
    for (std::size_t i = 0; i < step.member_loads.size(); ++i)
      add(size * vector_of(step.member_loads[i].q).norm(), size * frame.pressure_of(k, i));
  }
  return largest;
}

// Equal elements are joined without loss, so only a piece's shortness beside the rest counts.
double shortness(const Division& division) {
  double least = 1;
  for (std::size_t i = 1; i < division.cuts.size(); ++i)
    least = std::min(least, division.pieces * (division.cuts[i] - division.cuts[i - 1]));
  return least;
}

}  // namespace

Contrast::Contrast(const Frame& frame, const std::vector<Division>& divisions, double size)
    : stiff(frame.members.size()) {
  Range translation;
  Range rotation;
  Range stretched;  // to the size of the structure
  const auto add_spring = [&](double k, bool turns) {
    translation.add(turns ? k / (size * size) : k);
    stretched.add(turns ? k / (size * size) : k);
    rotation.add(turns ? k : k * size * size);
  };
  for (const auto& spring : frame.springs) add_spring(spring.k, is_rotation(spring.freedom));
  std::vector<double> bending(frame.members.size());
  double peak = 0;
  bool rigid = false;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    for (const space::MemberEnd& end : frame.members[m].ends) {
      for (const std::optional<double>& k : end.springs) {
        if (k) add_spring(*k, true);
      }
    }
    const MemberTraits& member = frame.traits[m];
    for (const double k : frame.members[m].foundation.value_or(space::Foundation{}).k) {
      if (k > 0) add_spring(k * member.axis.length, false);
    }
    rigid = rigid || member.features.rigid;
    if (member.features.rigid) continue;
    const space::Section& section = frame.section_of(m);
    const double length = member.axis.length;
    translation.add(section.E * section.A / length);
    rotation.add(section.E * section.A * length);
    stretched.add(section.E * section.A / size);
    if (member.bar) continue;
    const double shortest = length * (divisions[m].yielding ? 1 : shortness(divisions[m]));
    for (const double stiffness :
         {section.G * section.J, section.E * section.Iy, section.E * section.Iz}) {
      if (stiffness == 0) continue;
      translation.add(stiffness / (length * length * length));
      rotation.add(stiffness / length);
      stretched.add(stiffness / (size * size * size));
      bending[m] = std::max(bending[m], stiffness / shortest);
    }
    peak = std::max({peak, bending[m] / (shortest * shortest), section.E * section.A / shortest});
  }
  for (std::size_t m = 0; m < stiff.size(); ++m)
    stiff[m] = bending[m] > stiff_contrast * rotation.least;
  high = rigid || std::max(peak, translation.most) > high_contrast * translation.least;
  stiffest = std::max(translation.most, rigid ? largest_load(frame, size) / size : 0);
  if (stiffest == 0) stiffest = 1;
  softest = std::min(stretched.least, stiffest);
  noise = high ? 1e-12 * softest : 4e-16 * translation.most;
  if (!high) return;
  const double least = 1 / std::clamp(1e24 * translation.least, 1e4 * stiffest, 1e14 * stiffest);
  least_compliance = {least, least / (size * size)};
}

}  // namespace equipath::detail
