#include "continuation/nearest.hpp"
#include "equipath/space/reference.hpp"
#include "equipath/space/verification.hpp"
#include "frame/coverage.hpp"
#include "plane/plane_shooting.hpp"
#include "results.hpp"
#include "space/space_shooting.hpp"

namespace equipath::reference {
namespace {

template <class Kind, class AnyModel>
Frame covered(const AnyModel& model, const Options& options) {
  validate(model);
  Frame frame = Kind::frame_of(model, options);
  check_frame(frame, options);
  return frame;
}

[[noreturn]] void refuse(const std::string& cause) {
  throw ModelError(cause.starts_with("rigid") ? "members" : "supports", cause);
}

}  // namespace

template <class Kind>
class Traced {
 public:
  using AnyState = decltype(Kind::Answer::final);
  static constexpr std::size_t per_node = std::is_same_v<AnyState, State> ? 3 : 6;

  template <class AnyModel>
  Traced(const AnyModel& model, const Options& options) {
    const auto deadline = std::make_shared<Deadline>();
    Frame frame = covered<Kind>(model, options);
    frame.deadline = deadline;
    std::vector<Goal> goals;
    for (const auto& step : model.steps) {
      Goal& goal = goals.emplace_back(goal_of(step.until));
      goal.falling = (goal.coordinate ? step.first_increment.value_or(1) : goal.value) < 0;
      goal.switches = step.branch == Branch::switch_at_first;
    }
    const auto make = [](Variant first) -> Shooting::Pointer {
      return std::make_shared<Kind>(std::move(first));
    };
    if (Structure(frame, options).yields()) {
      yielding::Refined refined = yielding::refine(std::move(frame), options, make, goals);
      if (refined.run.ending == yielding::Ending::refused) refuse(refined.run.cause);
      result = result_of<Kind>(replay_.emplace(std::move(refined.run)), refined);
    } else {
      const SystemPtr unloaded = Shooting::unloaded(std::move(frame), options, make);
      deadline->seconds = options.time_limit;
      path_ = follow(unloaded, goals);
      deadline->seconds.reset();
      if (path_.refused) refuse(*path_.breakdown);
      result = result_of<Kind>(path_, goals, options);
    }
    const std::vector<std::string> doubts = warnings_of(model);
    result.warnings.insert(result.warnings.begin(), doubts.begin(), doubts.end());
    verify_result(model, result,
                  Continuum{options.theory, options.inextensible, options.ignore_shear});
    result.work.seconds = deadline->seconds_used();
  }

  template <class AnyTarget>
  std::optional<AnyState> state_at(std::size_t step, const AnyTarget& target) const try {
    if (target.freedom && target.freedom->node >= result.final.nodes.size()) {
      throw ModelError("target", "it names a node that the model does not have");
    }
    const Goal goal = goal_of(target);
    if (replay_) {
      const auto found = replay_->crossing(step, goal);
      const bool named = found && (!goal.coordinate ||
                                   as<Kind>(*found->system).is_freedom(*goal.coordinate, found->x));
      return named ? std::optional(state_of<Kind>(*found)) : std::nullopt;
    }
    if (step >= path_.steps.size() || path_.steps[step].increments.empty()) return std::nullopt;
    const StepPath& traced = path_.steps[step];
    int left = goal.crossing;
    for (const ContinuationStep& increment : traced.increments) {
      const Arc& arc = increment.arc;
      const Kind& system = as<Kind>(arc.local.system());
      if (goal.coordinate && !system.is_freedom(*goal.coordinate, arc.end.x)) return std::nullopt;
      for (const PathPoint& point : arc.crossings(goal.unknown(system), goal.value)) {
        if (--left == 0) return state_on<Kind>(arc, point);
      }
    }
    const Arc& first = traced.increments.front().arc;
    if (goal.crossing > 1 || first.start.x[goal.unknown(first.local.system())] != goal.value) {
      return std::nullopt;
    }
    if (!first.is_leap()) return state_on<Kind>(first, first.start);
    AnyState start = as<Kind>(*traced.system).state(traced.start, {});
    start.step = step;
    start.load_factor = 0;
    return start;
  } catch (const Breakdown&) {
    return std::nullopt;  // no state is better than an inexact one
  }

  std::optional<AnyState> nearest(const AnyState& other) const try {
    if (replay_ && other.step < replay_->run().sizes.size()) {
      const yielding::Run& run = replay_->run();
      const yielding::Record& end = other.step < run.step_ends.size()
                                        ? run.records[run.step_ends[other.step]]
                                        : run.records.back();
      const auto found = replay_->nearest(
          other.step, observed(other, *end.system, end.x, run.sizes[other.step].extent()));
      return found ? std::optional(state_of<Kind>(*found)) : std::nullopt;
    }
    if (other.step >= path_.steps.size()) return std::nullopt;
    const std::vector<ContinuationStep>& increments = path_.steps[other.step].increments;
    if (increments.empty()) return std::nullopt;
    const Arc& last = increments.back().arc;
    const auto [arc, point] = nearest_point(
        increments, observed(other, last.local.system(), last.end.x, sizes_of(increments)));
    return state_on<Kind>(*arc, point);
  } catch (const Breakdown&) {
    return std::nullopt;
  }

  typename Kind::Answer result;

 private:
  template <class AnyTarget>
  static Goal goal_of(const AnyTarget& target) {
    Goal goal{.value = target.value, .crossing = target.crossing};
    if (const auto& at = target.freedom) goal.coordinate = per_node * at->node + index_of(at->dof);
    return goal;
  }

  // What of a state can be compared with a step that has these sizes, and ends at x.
  Observed observed(const AnyState& other, const System& last, const Vector& x,
                    const Extent& sizes) const {
    const Kind& system = as<Kind>(last);
    // A result in space wraps its rotations at π.
    const bool wraps = per_node == 6 && system.finite_rotations && sizes.rotation > 1.8;
    Observed found{other.load_factor};
    for (const auto& [node, values] : other.nodes) {
      for (std::size_t i = 0; i < per_node && node < result.final.nodes.size(); ++i) {
        const std::size_t coordinate = per_node * node + i;
        if (!values[i] || (wraps && i > 2) || !system.is_freedom(coordinate, x)) continue;
        found.coordinates.emplace_back(coordinate, *values[i]);
      }
    }
    return found;
  }

  Path path_;                               // of an elastic frame
  std::optional<yielding::Replay> replay_;  // of one that yields
};

void check_covered(const Model& model, const Options& options) {
  covered<PlaneShooting>(model, options);
}

struct Solution::Trace : Traced<PlaneShooting> {
  using Traced::Traced;
};

Solution::Solution(const Model& model, const Options& options)
    : trace_(std::make_shared<const Trace>(model, options)) {}
const Result& Solution::result() const { return trace_->result; }
std::optional<State> Solution::state_at(std::size_t step, const Target& target) const {
  return trace_->state_at(step, target);
}
std::optional<State> Solution::nearest(const State& other) const { return trace_->nearest(other); }

Result solve(const Model& model, const Options& options) {
  return Solution(model, options).result();
}

}  // namespace equipath::reference

namespace equipath::space::reference {

using equipath::reference::SpaceShooting;

void check_covered(const Model& model, const Options& options) {
  equipath::reference::covered<SpaceShooting>(model, options);
}

struct Solution::Trace : equipath::reference::Traced<SpaceShooting> {
  using Traced::Traced;
};

Solution::Solution(const Model& model, const Options& options)
    : trace_(std::make_shared<const Trace>(model, options)) {}
const Result& Solution::result() const { return trace_->result; }
std::optional<State> Solution::state_at(std::size_t step, const Target& target) const {
  return trace_->state_at(step, target);
}
std::optional<State> Solution::nearest(const State& other) const { return trace_->nearest(other); }

Result solve(const Model& model, const Options& options) {
  return Solution(model, options).result();
}

}  // namespace equipath::space::reference
