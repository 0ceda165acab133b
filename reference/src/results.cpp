#include "results.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "continuation/accuracy.hpp"
#include "continuation/falls.hpp"
#include "continuation/nearest.hpp"
#include "frame/states.hpp"
#include "plane/plane_shooting.hpp"
#include "space/space_shooting.hpp"

namespace equipath::reference {
namespace {

std::string with_digits(double value, int digits) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << value;
  return text.str();
}

template <class AnyResult>
void warn_once(AnyResult& result, const std::string& warning) {
  if (std::ranges::find(result.warnings, warning) == result.warnings.end()) {
    result.warnings.push_back(warning);
  }
}

template <class AnyResult>
void warn_of_holds(const Shooting& system, AnyResult& result) {
  for (const Hold& hold : system.holds) {
    warn_once(result, system.free_motion(hold.coordinate) +
                          ": nothing holds it and no load drives it, so it is kept where it was");
  }
}

template <class AnyResult>
void stop(std::size_t steps_begun, double load_factor, std::optional<double> peak,
          const std::string& cause, AnyResult& result) {
  result.reason = "step " + std::to_string(steps_begun) + " stopped at load factor " +
                  with_digits(load_factor, 6) + ": ";
  result.peak_load_factor = peak;
  if (peak) result.reason += "the load peaked at a factor of " + with_digits(*peak, 9) + ", and ";
  result.reason += cause;
}

template <class AnyResult>
void add_fall(const Shooting& system, const Drop& drop, AnyResult& result) {
  const Structure& structure = *system.structure;
  Fall fall{system.loading->step, drop.load_factor, result.path.size()};
  for (std::size_t node = 0; node < structure.model.nodes.size(); ++node) {
    Vector3 moved{};
    std::copy_n(&drop.change[structure.per_node * node], structure.model.dimension, moved.begin());
    if (norm(moved) <= (1 + 1e-6) * fall.distance) continue;
    fall.node = node;
    fall.distance = norm(moved);
  }
  result.falls.push_back(fall);
  warn_once(result, "in step " + std::to_string(fall.step + 1) + " at load factor " +
                        with_digits(fall.load_factor, 6) + " the structure " +
                        (drop.limit ? "snaps through" : "falls until a slack member catches it") +
                        ", and node '" + structure.model.nodes[fall.node].name + "' moves by " +
                        with_digits(fall.distance, 4));
}

// Adds a step's states, falls and critical points, with states at most `spacing` apart as a plot
// sees it.
template <class Kind>
void add_step(const std::vector<ContinuationStep>& increments, const Goal& goal, int min_increments,
              typename Kind::Answer& result) {
  const Extent sizes = sizes_of(increments);
  std::vector<double> lengths;
  double total = 0;
  for (const ContinuationStep& increment : increments) {
    Extent change;
    change.include(increment.arc.local.system(), increment.arc.end.x - increment.arc.start.x);
    total += lengths.emplace_back(std::hypot(change.load / sizes.load,
                                             change.translation / sizes.translation,
                                             change.rotation / sizes.rotation));
  }
  const std::vector<Drop> drops = drops_in(increments, goal);
  for (std::size_t a = 0; a < increments.size(); ++a) {
    const Arc& arc = increments[a].arc;
    const auto add_falls = [&](std::optional<std::size_t> limit) {
      for (const Drop& drop : drops) {
        if (drop.increment != a || drop.limit != limit) continue;
        add_fall(as<Kind>(arc.local.system()), drop, result);
      }
    };
    add_falls({});
    auto critical = increments[a].critical.begin();
    const int parts =
        arc.is_leap()
            ? 1
            : std::max(1, static_cast<int>(std::ceil(min_increments * lengths[a] / total)));
    for (int part = 1; part <= parts; ++part) {
      const double t = static_cast<double>(part) / parts;
      for (; critical != increments[a].critical.end() &&
             (part == parts || arc.position(critical->x) <= t);
           ++critical) {
        result.critical_points.push_back(
            {critical->kind, state_on<Kind>(arc, {critical->x}), critical->multiplicity,
             as<Kind>(arc.local.system()).mode(critical->x, 1e-6 * arc.local.unit(critical->mode)),
             result.path.size()});
        add_falls(critical - increments[a].critical.begin());
      }
      // The many short increments up to a kink would show nothing.
      if (arc.length() < 1e-6 && !arc.bridge && !arc.is_leap() && a + 1 < increments.size())
        continue;
      result.path.push_back(state_on<Kind>(arc, arc.solve_at(t)));
    }
  }
}

// Adds what happens between a step's states: its events, and what a reader must be told.
template <class Kind>
void add_history(const StepPath& step, typename Kind::Answer& result) {
  const Shooting* before = &as<Kind>(*step.system);
  for (const ContinuationStep& increment : step.increments) {
    const Arc& arc = increment.arc;
    const Shooting& system = as<Kind>(arc.local.system());
    const double load_factor = arc.start.x[system.load_index()];
    for (const Event& event : events_between(*before, system, load_factor)) {
      result.events.push_back(event);
    }
    before = &system;
    warn_of_holds(system, result);
    const std::optional<std::size_t> rod = system.grazing(arc.end.x);
    if (rod && system.structure->model.geometry != Geometry::linear && load_factor != 0) {
      warn_once(result, "member '" + system.structure->members[*rod].name +
                            "' touches its one-sided foundation without pressing on it, so its "
                            "stability is found as if it had none there");
    }
    if (!system.conservative) {
      warn_once(result,
                "the loads have no potential, so stability is unknown, and only critical points at "
                "which the determinant changes sign are found");
    }
  }
}

// The records at which the load factor turns back by more than the run can resolve, or peaks.
std::vector<bool> limits_of(const yielding::Run& run) {
  std::vector<bool> limits(run.records.size());
  std::size_t extreme = 0;
  double heading = 0;
  for (std::size_t i = 0; i < run.records.size(); ++i) {
    const yielding::Record& record = run.records[i];
    if (record.opens_step) std::tie(extreme, heading) = std::pair{i, 0.0};
    const double change = record.load_factor() - run.records[extreme].load_factor();
    const double noise = 10 * run.tolerance * run.sizes[record.step()].of(Unit::load);
    if (change * heading <= 0 && std::abs(change) <= noise) continue;
    if (change * heading < 0) limits[extreme] = true;
    std::tie(extreme, heading) = std::pair{i, change};
  }
  if (run.ending == yielding::Ending::peaked) limits.back() = !run.records.back().opens_step;
  return limits;
}

}  // namespace

template <class Kind>
typename Kind::Answer result_of(const Path& path, const std::vector<Goal>& goals,
                                const Options& options) {
  typename Kind::Answer result;
  const StepPath& opening = path.steps.front();
  result.path.push_back(as<Kind>(*opening.system)
                            .state(opening.start, opening.increments.empty()
                                                      ? std::nullopt
                                                      : opening.increments[0].arc.start.index));
  std::optional<std::string> breakdown = path.breakdown;
  double error = 0;
  try {
    for (std::size_t i = 0; i < path.steps.size() && !path.steps[i].increments.empty(); ++i) {
      const std::vector<ContinuationStep>& increments = path.steps[i].increments;
      add_step<Kind>(increments, goals[i], options.min_increments, result);
      add_history<Kind>(path.steps[i], result);
      error += error_of(increments, goals[i]);
      result.work.increments += increments.size();
      result.work.dofs = increments.back().arc.local.load_index();
    }
  } catch (const Breakdown& failure) {
    breakdown = failure.what();
    error = unbounded;
  }
  result.final = result.path.back();
  // Both solutions share much of their round-off, which the difference between them cannot show.
  if (error < unbounded) result.error_estimate = 2 * error + 1e-13;
  if (!breakdown) {
    result.status = Status::completed;
    return result;
  }
  const double reached = path.steps.back().increments.empty() ? 0 : result.final.load_factor;
  stop(path.steps.size(), reached, path.peak, *breakdown, result);
  return result;
}

template <class Kind>
typename Kind::Answer result_of(const yielding::Replay& replay, const yielding::Refined& refined) {
  using yielding::Ending;
  const yielding::Run& run = replay.run();
  const std::vector<bool> limits = limits_of(run);
  typename Kind::Answer result;
  double skipped = 0;
  for (std::size_t i = 0; i < run.records.size(); ++i) {
    const yielding::Record& record = run.records[i];
    const Kind& system = as<Kind>(*record.system);
    result.events.insert(result.events.end(), record.events.begin(), record.events.end());
    warn_of_holds(system, result);
    // The many short increments at a corner would show nothing.
    skipped += record.length;
    const bool is_end = i == 0 || i + 1 == run.records.size();
    if (!is_end && !limits[i] && !record.is_landmark && skipped < refined.spacing) continue;
    skipped = 0;
    auto state = state_of<Kind>(replay.at(i));
    if (limits[i]) {
      Vector mode = 1e-6 * record.tangent;
      mode[system.load_index()] = 0;
      result.critical_points.push_back(
          {CriticalKind::limit, state, 1, system.mode(record.x, mode), result.path.size()});
    }
    result.path.push_back(std::move(state));
    for (const Drop& snap : run.snaps) {
      if (snap.increment == i) add_fall(system, snap, result);
    }
  }
  result.final = result.path.back();
  result.work = refined.work;
  result.work.dofs = run.records.back().system->load_index();
  result.error_estimate = refined.error;
  if (run.bifurcation && *run.bifurcation + 1 < run.records.size()) {
    const yielding::Record& record = run.records[*run.bifurcation];
    warn_once(result,
              "in step " + std::to_string(record.step() + 1) + " at load factor " +
                  with_digits(record.load_factor(), 6) +
                  " the path passes a bifurcation, and may be unstable from there; give the "
                  "structure a bow or a small side load");
  }
  const bool peaked = run.ending == Ending::peaked;
  if ((peaked || run.ending == Ending::completed) && refined.error > refined.accuracy) {
    warn_once(result, "refinement has reached an estimated error of " +
                          with_digits(refined.error, 2) + ", and not " +
                          with_digits(refined.accuracy, 2));
  }
  if (run.ending == Ending::completed) {
    result.status = Status::completed;
    return result;
  }
  const double reached = result.final.load_factor;
  stop(result.final.step + 1, reached, peaked ? std::optional(reached) : std::nullopt, run.cause,
       result);
  return result;
}

template Result result_of<PlaneShooting>(const yielding::Replay&, const yielding::Refined&);
template space::Result result_of<SpaceShooting>(const yielding::Replay&, const yielding::Refined&);
template Result result_of<PlaneShooting>(const Path&, const std::vector<Goal>&, const Options&);
template space::Result result_of<SpaceShooting>(const Path&, const std::vector<Goal>&,
                                                const Options&);

}  // namespace equipath::reference
