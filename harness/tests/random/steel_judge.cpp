// Whether two answers to a frame that yields agree within their estimates.
#include <algorithm>
#include <cmath>

#include "equipath/shapes.hpp"
#include "steel_kinds.hpp"

namespace equipath::frames {
namespace {

// Where nothing hardens, hinges that meet may share their rotation in any way.
template <class AnyModel>
bool has_hinges(const AnyModel& model) {
  return std::ranges::any_of(model.sections, [](const auto& section) {
    if constexpr (std::is_same_v<AnyModel, Model>) {
      if (section.yield_moment) return section.hardening == 0;
    }
    return yields_in_fibres(section) && section.hardening == 0;
  });
}

template <class Change>
void for_each_state(space::Result& result, const Change& change) {
  std::ranges::for_each(result.path, change);
  change(result.final);
}

struct Loads {
  double least = 0;
  double most = 0;
  double last = 0;
};

Loads loads_of(const space::Result& result, std::size_t step) {
  Loads loads;
  const auto add = [&](const space::State& state) {
    if (state.step != step) return;
    const double load = state.load_factor;
    loads = {std::min(loads.least, load), std::max(loads.most, load), load};
  };
  for (const space::CriticalPoint& point : result.critical_points) add(point.state);
  std::ranges::for_each(result.path, add);
  return loads;
}

// The extremes and the end of each completed step, against the largest load factor of that step.
Verdict compare_loads(const space::Result& result, const space::Result& exact, double tolerance) {
  Verdict worst;
  const std::size_t steps = exact.final.step + (exact.status == Status::completed ? 1 : 0);
  for (std::size_t step = 0; step < steps; ++step) {
    const Loads found = loads_of(result, step);
    const Loads expected = loads_of(exact, step);
    for (const auto& [name, part] :
         {std::pair{"least", &Loads::least}, {"greatest", &Loads::most}, {"last", &Loads::last}}) {
      const double error =
          std::abs(found.*part - expected.*part) / std::max(expected.most, -expected.least);
      if (error <= worst.error) continue;
      worst = {error <= tolerance ? Verdict::agreed : Verdict::differed, error,
               std::string("the ") + name + " load factor in step " + std::to_string(step + 1) +
                   " is " + text(found.*part) + ", not " + text(expected.*part)};
    }
  }
  return worst;
}

}  // namespace

template <class AnyModel>
Verdict judge_by_estimates(FrameOf<AnyModel> frame, space::Result result, space::Result exact) {
  const double ours = result.error_estimate.value_or(0);
  const double theirs = exact.error_estimate.value_or(0);
  const std::string estimates =
      "; the solver estimates " + text(ours, 2) + ", and the reference " + text(theirs, 2);
  frame.tolerance = std::max(ours + theirs, elastic_tolerance);
  const Verdict loads = compare_loads(result, exact, frame.tolerance);

  const bool hinges = has_hinges(frame.model);
  // The axes of a section's forces turn with it, so only their resultant is then unique.
  const bool turning = frame.model.geometry != Geometry::linear;
  const auto leave_out = [&](space::State& state) {
    state.load_factor = 1;  // it has been compared
    for (auto& stations : state.members) {
      for (space::Station& at : stations) {
        if (!hinges) continue;
        at.rotation = {};
        if (turning) at.force = {norm(at.force), 0, 0};
      }
    }
  };
  for_each_state(result, leave_out);
  for_each_state(exact, leave_out);
  Verdict verdict = judge(frame, {std::move(result), std::move(exact)});
  if (verdict.outcome == Verdict::unanswered) return verdict;
  if (verdict.outcome == Verdict::agreed && !(loads.error <= verdict.error)) verdict = loads;
  verdict.detail += estimates;
  const bool vague = std::max(ours, theirs) > 10 * frame.model.accuracy.value_or(0);
  if (vague && verdict.outcome == Verdict::agreed) verdict.outcome = Verdict::unanswered;
  return verdict;
}

template Verdict judge_by_estimates(Frame, space::Result, space::Result);
template Verdict judge_by_estimates(SpaceFrame, space::Result, space::Result);

}  // namespace equipath::frames
