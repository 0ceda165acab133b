// The public functions of the solver, plane and spatial.
#include <chrono>

#include "api/analysis.hpp"
#include "api/hinge_events.hpp"
#include "api/lift.hpp"
#include "api/refusals.hpp"
#include "equipath/space/solver.hpp"
#include "equipath/space/verification.hpp"
#include "equipath/verification.hpp"
#include "frame/buckling.hpp"

namespace equipath {
namespace detail {
namespace {

double angle_between(const Station& a, const Station& b) { return std::abs(b.rz - a.rz); }
double angle_between(const space::Station& a, const space::Station& b) {
  return logarithm(times(exponential(vector_of(b.rotation)), exponential(-vector_of(a.rotation))))
      .norm();
}

// One straight element is what a member gets unasked, and it cannot follow much of a curve.
template <class AnyResult>
void warn_of_undivided_members(const Frame& frame, AnyResult& result) {
  constexpr double most_bend = 0.1;  // radians, as for the elements of an arc
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    const space::Member& member = frame.members[m];
    const MemberTraits& traits = frame.traits[m];
    if (member.divisions || member.through || traits.bar || traits.features.self_refining) continue;
    double bend = 0;
    for (const auto& at : result.final.members[m]) {
      for (const auto* end : {&result.final.members[m].front(), &result.final.members[m].back()})
        bend = std::max(bend, angle_between(*end, at));
    }
    if (bend < most_bend) continue;
    result.warnings.push_back("member '" + member.name + "' bends by " + text(bend) +
                              " radians in a single '" + member.element +
                              "' element; give it divisions");
    return;
  }
}

template <class AnyResult, class AnyModel, class AnyOptions>
AnyResult solve_any(const AnyModel& model, const AnyOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const Frame frame = lift(model);
  AnyResult result;
  {
    Discretisation discretised(frame, options.threads);
    result = analyse<AnyResult>(discretised, options);
    discretised.refinement.report(result.warnings);
    std::ranges::move(discretised.warnings, std::back_inserter(result.warnings));
  }
  merge_hinge_events(result.events);
  if (model.geometry == Geometry::nonlinear) warn_of_undivided_members(frame, result);
  const std::vector<std::string> slips = warnings_of(model);
  result.warnings.insert(result.warnings.begin(), slips.begin(), slips.end());
  verify_result(model, result);
  result.work.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

template <class AnyBuckling, class AnyModel>
AnyBuckling buckle_any(const AnyModel& model, int count, const BucklingOptions& options) {
  if (count < 1 || count > 1000) throw ModelError("modes", "must be from 1 to 1000");
  const TimeLimit limit(options.time_limit);
  const Frame frame = lift(model);
  require_linear_kinematics(frame);
  Refinement refinement(frame);
  BucklingModes found;
  try {
    found = buckling_modes(frame, count, refinement);
  } catch (const Interruption& interruption) {
    return {.reason = "the search for the modes stopped: " + interruption.cause};
  }
  using AnyShape = typename decltype(AnyBuckling::modes)::value_type;
  AnyBuckling buckling{
      found.factors,
      mode_shapes<AnyShape>(*found.mesh, *found.stage, 0 * found.mesh->unit, found.modes),
      warnings_of(model)};
  std::vector<std::string>& warnings = buckling.warnings;
  warnings.insert(warnings.end(), found.warnings.begin(), found.warnings.end());
  if (std::ssize(found.factors) < count) {
    warnings.push_back("the first step's loads have " + std::to_string(found.factors.size()) +
                       " positive buckling factors on this mesh, not " + std::to_string(count));
  }
  if (model.steps.size() > 1) warnings.emplace_back("only the first step's loads were used");
  if (!model.imperfections.empty())
    warnings.emplace_back("these are the modes of the perfect structure");
  if (frame.spatial && model.geometry == Geometry::second_order) {
    warnings.emplace_back(
        "second-order geometry has no lateral-torsional buckling; the other two geometries do");
  }
  refinement.report(warnings);
  return buckling;
}

}  // namespace
}  // namespace detail

void check_solvable(const Model& model) { detail::lift(model); }
void space::check_solvable(const Model& model) { detail::lift(model); }

Result solve(const Model& model, const Options& options) {
  return detail::solve_any<Result>(model, options);
}
space::Result space::solve(const Model& model, const Options& options) {
  return detail::solve_any<Result>(model, options);
}

Buckling buckle(const Model& model, int modes, const BucklingOptions& options) {
  return detail::buckle_any<Buckling>(model, modes, options);
}
space::Buckling space::buckle(const Model& model, int modes, const BucklingOptions& options) {
  return detail::buckle_any<Buckling>(model, modes, options);
}

Buckling buckle(const Model& model, int modes) { return buckle(model, modes, {}); }
space::Buckling space::buckle(const Model& model, int modes) { return buckle(model, modes, {}); }

}  // namespace equipath
