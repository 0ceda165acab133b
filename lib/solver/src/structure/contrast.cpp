#include "structure/contrast.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "elements/registry.hpp"
#include "equipath/axis.hpp"
#include "sections/material.hpp"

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
double largest_load(const Model& model, double size) {
  double largest = 0;
  for (const Step& step : model.steps) {
    double force = 0;
    for (const NodalLoad& load : step.nodal_loads)
      force = std::max(force, std::hypot(load.fx, load.fy, load.mz / size));
    for (const PointLoad& load : step.point_loads)
      force = std::max(force, std::hypot(load.fx, load.fy, load.mz / size));
    for (const MemberLoad& load : step.member_loads)
      force = std::max(force, size * std::hypot(load.qx, load.qy, load.pressure));
    largest = std::max(largest, force * (step.until.freedom ? 1 : std::abs(step.until.value)));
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

Contrast::Contrast(const Model& model, const std::vector<Division>& divisions, double size)
    : stiff(model.members.size()) {
  Range translation;
  Range rotation;
  Range stretched;  // to the size of the structure
  const auto add_spring = [&](double k, bool turns) {
    translation.add(turns ? k / (size * size) : k);
    stretched.add(turns ? k / (size * size) : k);
    rotation.add(turns ? k : k * size * size);
  };
  for (const Spring& spring : model.springs) add_spring(spring.k, spring.freedom.dof == Dof::rz);
  std::vector<double> bending(model.members.size());
  double peak = 0;
  bool rigid = false;
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const Member& member = model.members[m];
    for (const std::optional<double>& k : member.end_springs) {
      if (k) add_spring(*k, true);
    }
    const ElementType& type = element_type(member);
    rigid = rigid || type.features.rigid;
    if (type.features.rigid) continue;
    const Section& section = model.sections[member.section];
    const double length = axis_of(model, member).length;
    translation.add(section.E * section.A / length);
    rotation.add(section.E * section.A * length);
    stretched.add(section.E * section.A / size);
    if (type.info.bar) continue;
    const double stiffness = elastic_stress(section.moment_law, section.E * section.I, 0).slope;
    const double shortest = length * shortness(divisions[m]);
    translation.add(stiffness / (length * length * length));
    rotation.add(stiffness / length);
    stretched.add(stiffness / (size * size * size));
    bending[m] = stiffness / shortest;
    peak = std::max({peak, bending[m] / (shortest * shortest), section.E * section.A / shortest});
  }
  for (std::size_t m = 0; m < stiff.size(); ++m)
    stiff[m] = bending[m] > stiff_contrast * rotation.least;
  high = rigid || std::max(peak, translation.most) > high_contrast * translation.least;
  stiffest = std::max(translation.most, rigid ? largest_load(model, size) / size : 0);
  if (stiffest == 0) stiffest = 1;
  softest = std::min(stretched.least, stiffest);
  noise = high ? 1e-12 * softest : 4e-16 * translation.most;
  if (!high) return;
  const double least = 1 / std::clamp(1e24 * translation.least, 1e4 * stiffest, 1e14 * stiffest);
  least_compliance = {least, least / (size * size)};
}

}  // namespace equipath::detail
