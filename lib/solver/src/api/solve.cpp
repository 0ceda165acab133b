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

template <class AnyResult, class AnyModel, class AnyOptions>
AnyResult solve_any(const AnyModel& model, const AnyOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  const Workers workers;
  const Frame frame = lift(model);
  AnyResult result;
  double mesh_error = 0;
  {
    Discretisation discretised(frame, options.threads);
    result = analyse<AnyResult>(discretised, options);
    mesh_error = discretised.refinement.report(result.warnings);
    std::ranges::move(discretised.warnings, std::back_inserter(result.warnings));
  }
  merge_hinge_events(result.events);
  note_doubts(frame, result);
  const std::vector<std::string> slips = warnings_of(model);
  result.warnings.insert(result.warnings.begin(), slips.begin(), slips.end());
  verify_result(model, result);
  // It comes after the check, which holds hinges to limits of its own.
  if (has_inexact_hinge(frame, result.events))
    result.error_estimate = std::max({result.error_estimate.value_or(0), hinge_error, mesh_error});
  result.work.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

// A step that ends at a displacement ends at the load factor that the model's own geometry gives.
template <class AnyModel>
void find_ends_before(std::size_t step, Frame& frame) {
  const auto by_motion = [](const space::Step& given) { return given.until.freedom.has_value(); };
  if (std::ranges::none_of(std::span(frame.steps).first(step), by_motion)) return;
  constexpr bool spatial = std::is_same_v<AnyModel, space::Model>;
  std::conditional_t<spatial, space::Options, Options> options;
  options.path_detail = PathDetail::watched_nodes;
  Frame earlier = frame;
  earlier.steps.resize(step);
  Discretisation discretised(earlier, options.threads);
  const auto result =
      analyse<std::conditional_t<spatial, space::Result, Result>>(discretised, options);
  if (result.status != Status::completed) throw Interruption{result.reason};
  for (const auto& state : result.path)
    frame.steps[state.step].until = {.value = state.load_factor};
}

template <class AnyBuckling, class AnyModel>
AnyBuckling buckle_any(const AnyModel& model, int count, const BucklingOptions& options) {
  if (count < 1 || count > 1000) throw ModelError("modes", "must be from 1 to 1000");
  const TimeLimit limit(options.time_limit);
  const Workers workers;
  Frame frame = lift(model);
  if (options.step >= frame.steps.size())
    throw ModelError("step", "the model's last step is " + std::to_string(frame.steps.size()));
  require_linear_kinematics(frame);
  Refinement refinement(frame);
  BucklingModes found;
  try {
    find_ends_before<AnyModel>(options.step, frame);
    found = buckling_modes(frame, options.step, count, refinement);
  } catch (const Interruption& interruption) {
    return {.reason = "the search for the modes stopped: " + interruption.cause};
  }
  using AnyShape = typename decltype(AnyBuckling::modes)::value_type;
  AnyBuckling buckling{found.factors,
                       mode_shapes<AnyShape>(*found.mesh, *found.stage, found.start, found.modes),
                       warnings_of(model)};
  std::vector<std::string>& warnings = buckling.warnings;
  warnings.insert(warnings.end(), found.warnings.begin(), found.warnings.end());
  const std::string loads = options.step == 0
                                ? "the first step's loads"
                                : "the loads of step " + std::to_string(options.step + 1);
  if (std::ssize(found.factors) < count) {
    warnings.push_back(loads + " have " + std::to_string(found.factors.size()) +
                       " positive buckling factors on this mesh, not " + std::to_string(count));
  }
  if (model.steps.size() > options.step + 1) {
    warnings.emplace_back(options.step == 0 ? "only the first step's loads were used"
                                            : "the loads of the later steps were not used");
  }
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
