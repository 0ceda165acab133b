// An analysis, plane or spatial: its meshes, steps and stages, and the result that they leave.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "api/doubts.hpp"
#include "api/observation.hpp"
#include "frame/discretisation.hpp"
#include "path/methods.hpp"
#include "path/time_limit.hpp"
#include "text.hpp"

namespace equipath::detail {

inline PathDetail detail_for(PathDetail wanted, const Mesh& mesh) {
  if (wanted != PathDetail::by_size) return wanted;
  if (mesh.members.size() <= 200 && mesh.elements.size() <= 1000) return PathDetail::members;
  return mesh.frame.nodes.size() <= 1000 ? PathDetail::nodes : PathDetail::watched_nodes;
}

// See PathDetail::watched_nodes.
inline std::vector<std::size_t> watched_in(const Frame& model) {
  constexpr std::size_t few = 8;
  std::vector<std::size_t> nodes;
  for (const auto& step : model.steps) {
    for (const auto& freedom : {step.until.freedom, step.control}) {
      if (freedom) nodes.push_back(freedom->node);
    }
    for (std::size_t i = 0; i < few; ++i) {
      if (i < step.nodal_loads.size()) nodes.push_back(step.nodal_loads[i].node);
      if (i < step.displacements.size()) nodes.push_back(step.displacements[i].freedom.node);
      if (i < step.member_loads.size())
        nodes.push_back(model.members[step.member_loads[i].member].nodes[1]);
    }
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

// A bed lets go smoothly, so no event marks the load at which it has lost the structure.
inline std::string lifting_hint(const Frame& frame) {
  for (const space::Member& member : frame.members) {
    if (!member.foundation || !member.foundation->only) continue;
    return "; the loads may lift or tip the structure off the one-sided foundation of member '" +
           member.name + "'";
  }
  return "";
}

// A peak on a path that has stayed unstable since a bifurcation is no capacity.
template <class AnyResult>
std::string bifurcation_hint(const AnyResult& result) {
  for (const auto& point : result.critical_points) {
    const auto later = std::span(result.path).subspan(point.path_before);
    const auto is_unstable = [](const auto& state) {
      return state.stability == Stability::unstable;
    };
    const auto is_higher = [&](const auto& state) {
      return state.step > point.state.step ||
             std::abs(state.load_factor) > std::abs(point.state.load_factor);
    };
    if (point.kind == CriticalKind::bifurcation && std::ranges::all_of(later, is_unstable) &&
        std::ranges::any_of(later, is_higher)) {
      return "; but the path has been unstable since its bifurcation at " +
             text(point.state.load_factor) +
             ", so a real structure may carry less: give it an imperfection, or \"branch\": "
             "\"switch\"";
    }
  }
  return "";
}

// One pass along the path, on one mesh.
template <class AnyResult>
class Pass final : public PathRecorder {
 public:
  using AnyState = decltype(AnyResult::final);
  using AnyShape = decltype(decltype(AnyResult::critical_points)::value_type::mode);
  using OnState = std::function<bool(const AnyState&)>;

  Pass(Discretisation& model, const OnState& on_state)
      : model_(model), on_state_(on_state), watched_(watched_in(model.frame)) {}

  void run(int min_increments, PathDetail wanted) {
    try {
      last = {.state = model_.start()};
    } catch (const Interruption& interruption) {
      interrupted = true;
      result.reason = "the search for the imperfection's modes stopped: " + interruption.cause;
      return;
    }
    detail_ = detail_for(wanted, model_.mesh());
    std::vector<double> ends;
    while (ends.size() < model_.frame.steps.size()) {
      const std::size_t stages = model_.plan_step(ends, last.state);
      for (std::size_t stage = 0; stage < stages && result.reason.empty(); ++stage)
        run_stage(stage, min_increments);
      model_.refinement.note_step(result, ends.size());
      if (!result.reason.empty()) return;
      ends.push_back(factor_of(last.state));
      if (last.index > 0 && ends.size() < model_.frame.steps.size())
        warn("it ends in an unstable state, from which the next step starts");
    }
    result.status = Status::completed;
  }

  void add(const PathPoint& point) override {
    AnyState& seen = result.path.emplace_back(observe(point.state, point.index, detail_));
    seen.residuals = point.residuals;
    structure_->commit(point.state);
    last = point;
    open_ = true;
    ++result.work.increments;
    if (const auto member = model_.refinement.watch(*structure_, point.state)) {
      unresolved = true;
      throw Stop{"no mesh resolves member '" + model_.frame.members[*member].name +
                 "'; its deformation localises, as at a section past its peak, or under a load "
                 "that grows without bound"};
    }
    if (on_state_ && !on_state_(seen)) throw Interruption{"it was interrupted"};
  }

  void add(const Critical& point) override {
    AnyState seen = observe(point.state, point.index, PathDetail::members);
    if (point.index == 0) seen.stability = Stability::unknown;  // higher derivatives decide
    bool has_width = true;
    if constexpr (std::is_same_v<AnyState, space::State>)
      has_width = lost_torsion_in(model_.frame, seen).first <= Refinement::tolerance;
    std::vector<AnyShape> modes = mode_shapes(model_.mesh(), structure_->stage(), point.state,
                                              {&point.mode, 1}, AnyShape{.members = seen.members});
    result.critical_points.push_back(
        {point.kind, std::move(seen), point.multiplicity, std::move(modes[0]), result.path.size()});
    if (point.kind == CriticalKind::bifurcation && has_width)
      model_.refinement.watch(*structure_,
                              with_trace_of(structure_->layout(), point.mode, point.state));
  }

  void add(const Event& event) override {
    result.events.emplace_back(event).step = structure_->control().step;
    has_yielded = has_yielded || event.kind == EventKind::yields;
  }

  void add_fall(const Vector& from, const Vector& to, std::size_t increments) override {
    Fall fall{structure_->control().step, factor_of(from), increments + 1};
    const Vector motion = to - from;
    for (std::size_t node = 0; node < model_.frame.nodes.size(); ++node) {
      const double distance = gathered(model_.mesh().freedoms.translations(node), motion).norm();
      if (distance <= fall.distance) continue;
      fall.node = node;
      fall.distance = distance;
    }
    result.falls.push_back(fall);
    warn("the structure loses its equilibrium and falls by " + text(fall.distance, 4) +
             " before it carries its load again",
         fall.load_factor, "falls");
  }

  void warn(const std::string& warning) override { warn(warning, factor_of(last.state), warning); }

  Work& work() override { return result.work; }

  AnyResult result;
  bool unresolved = false;  // the mesh stopped it
  bool interrupted = false;

 private:
  std::string step() const { return "step " + std::to_string(structure_->control().step + 1); }

  // Each step gives one warning on a subject.
  void warn(const std::string& warning, double load_factor, const std::string& subject) {
    if (std::find(warned_.begin(), warned_.end(), step() + subject) != warned_.end()) return;
    warned_.push_back(step() + subject);
    result.warnings.push_back(step() + ", load factor " + text(load_factor) + ": " + warning);
  }

  void stop_with(const std::string& cause) {
    result.reason =
        step() + " stopped at load factor " + text(factor_of(last.state)) + ": " + cause;
  }

  void run_stage(std::size_t stage, int min_increments) {
    structure_ = &model_.enter(stage);
    last.state[last.state.size() - 1] = structure_->control().start;
    try {
      if (result.path.empty()) {
        result.path.push_back(observe(last.state, 0, detail_));
        open_ = true;
      }
      follow(*structure_, *this, min_increments);
    } catch (const Stop& stop) {
      stop_with(stop.cause + (stop.peak ? bifurcation_hint(result) : "") +
                (unresolved ? "" : lifting_hint(model_.frame)));
      result.peak_load_factor = stop.peak;
    } catch (const Interruption& interruption) {
      stop_with(interruption.cause);
      interrupted = true;
    }
    result.work.dofs = std::max(result.work.dofs, model_.freedoms());
    result.work.factorizations += structure_->factorizations;
    if (!std::exchange(open_, false)) return;
    if (detail_ == PathDetail::members) {
      result.final = result.path.back();
      return;
    }
    result.final = observe(last.state, last.index, PathDetail::members);
    result.final.residuals = last.residuals;
  }

  AnyState observe(const Vector& state, int index, PathDetail detail) {
    if (const Balance balance = structure_->balance(state); !balance.failure.empty())
      throw Stop{balance.failure};
    AnyState seen = detail::observe<AnyState>(*structure_, state, detail, watched_);
    seen.step = structure_->control().step;
    seen.load_factor = factor_of(state);
    const Layout& layout = structure_->layout();
    const bool may_roll = layout.rolling_member && layout.kinematics != Kinematics::linear;
    if (layout.symmetric && !may_roll) {
      seen.stability_index = index;
      seen.stability = Stability::stable;
    }
    if (index > 0) seen.stability = Stability::unstable;
    return seen;
  }

  Discretisation& model_;
  const OnState& on_state_;
  std::vector<std::size_t> watched_;
  PathDetail detail_ = PathDetail::members;
  Assembly* structure_ = nullptr;
  bool open_ = false;  // the last state is not yet the final one
  std::vector<std::string> warned_;
};

// Repeats the analysis on finer meshes until its whole path is accurate.
template <class AnyResult, class AnyOptions>
AnyResult analyse(Discretisation& model, const AnyOptions& options) {
  const TimeLimit limit(options.time_limit);
  std::optional<double> fork;  // the load factor at which a pass last switched its branch
  for (int failures = 0;;) {
    Pass<AnyResult> pass(model, options.on_state);
    pass.run(options.min_increments, options.path_detail);
    AnyResult& result = pass.result;
    // A finer mesh seldom saves an analysis that fails of itself, and each attempt costs more.
    if (result.status == Status::stopped && !pass.unresolved && !result.peak_load_factor)
      ++failures;
    const auto first = std::ranges::find(result.critical_points, CriticalKind::bifurcation,
                                         [](const auto& point) { return point.kind; });
    const bool bifurcates = first != result.critical_points.end();
    if (bifurcates && !pass.forks.empty()) fork = first->state.load_factor;
    if (model.refinement.refine(result, !pass.interrupted && failures < 2)) continue;
    if (fork && pass.has_yielded && !pass.interrupted && !bifurcates) {
      result.warnings.push_back("a coarser mesh has a bifurcation near load factor " +
                                text(*fork, 3) +
                                "; the last one follows the plastic zones of the buckled "
                                "structure, and so rounds it off as an imperfection would");
    }
    if (result.final.stability == Stability::unstable)
      result.warnings.emplace_back("the final state is unstable");
    return std::move(result);
  }
}

}  // namespace equipath::detail
