#include "frame/refinement.hpp"

#include <algorithm>
#include <utility>

#include "frame/division.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

constexpr double hopeless = 1e-2;
constexpr int most_divisions = 256;
constexpr double finest = 1e-9;  // of a member; what happens in less has no effect on the rest
// Beyond linear geometry plastic hinges can merge into a zone, which each further element follows
// with events of its own. Such a member is not divided below this share, and a warning says so.
constexpr double finest_with_hinges = 1. / 64;

double worst_of(const std::vector<double>& errors) {
  return *std::max_element(errors.begin(), errors.end());
}

}  // namespace

Refinement::Refinement(const Frame& frame) : frame_(frame), divisions_(initial_divisions(frame)) {
  std::vector<YieldRefinement::Member> yielding;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const MemberTraits& traits = frame.traits[m];
    if (!traits.spreads_yield) continue;
    const auto laws = [&frame, m](int level) {
      const auto moment = frame.spatial ? std::nullopt : frame.plane_section_of(m).yield_moment;
      return yielding_laws(frame.section_of(m), moment, frame.spatial, level);
    };
    yielding.push_back({m, laws, traits.axis.length, station_intervals(frame),
                        frame.section_of(m).hardening > 0, frame.members[m].divisions.has_value()});
  }
  yielding_ = {std::move(yielding), frame.accuracy, frame.is_automatic(), divisions_};
}

bool Refinement::note(std::size_t member, Index element, double error) {
  const Division& division = divisions_[member];
  if (!(error > notable) || division.width(element) < finest) return false;
  double& worst = errors_.try_emplace(member, division.pieces).first->second[element];
  worst = std::max(worst, error);
  return worst > hopeless;
}

std::optional<std::size_t> Refinement::watch(const Assembly& structure, const Vector& state) {
  const Mesh& mesh = structure.mesh();
  const std::vector<double> errors = structure.discretisation_errors(state);
  std::optional<std::size_t> unresolved;
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    const MeshMember& member = mesh.members[m];
    for (Index e = 0; e < member.divisions; ++e) {
      if (note(m, e, errors[member.first_element + e])) unresolved = m;
    }
  }
  return unresolved;
}

bool Refinement::refine() {
  bool refined = false;
  for (const auto& [m, errors] : errors_) {
    const Division& old = divisions_[m];
    const double worst = worst_of(errors);
    if (worst <= tolerance || old.pieces >= most_divisions) continue;
    const bool hinged = frame_.traits[m].hinged && frame_.geometry != Geometry::linear;
    std::vector<double> cuts{0};
    for (Index e = 0; e < old.pieces; ++e) {
      // A path that was cut short has not shown which elements it will need.
      const double error =
          worst > hopeless && old.width(e) * most_divisions > 1 ? worst : errors[e];
      int parts = error > 500 * tolerance ? 4 : error > 0 ? 2 : 1;
      while (hinged && parts > 1 && old.width(e) < 0.99 * parts * finest_with_hinges) parts /= 2;
      for (int i = 1; i <= parts; ++i)
        cuts.push_back(std::lerp(old.at(e), old.at(e + 1), static_cast<double>(i) / parts));
    }
    if (std::ssize(cuts) == old.pieces + 1) continue;
    divisions_[m] = {static_cast<int>(cuts.size()) - 1, cuts, old.yielding};
    refined = true;
  }
  if (refined) errors_.clear();
  return refined;
}

double Refinement::report(std::vector<std::string>& warnings) const {
  const auto worst = std::max_element(errors_.begin(), errors_.end(), [](auto& a, auto& b) {
    return worst_of(a.second) < worst_of(b.second);
  });
  if (worst == errors_.end() || worst_of(worst->second) <= tolerance) return 0;
  warnings.push_back("member '" + frame_.members[worst->first].name +
                     "' has an estimated error of " + text(worst_of(worst->second)) + " with " +
                     std::to_string(divisions_[worst->first].pieces) + " divisions; give it more");
  return worst_of(worst->second);
}

}  // namespace equipath::detail
