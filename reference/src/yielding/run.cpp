// What happens between the increments: stages, the history, and the watch for a collapse.
#include <algorithm>
#include <cmath>

#include "frame/states.hpp"
#include "stepper.hpp"

namespace equipath::reference::yielding {
namespace {

// The mesh is chosen for the ends of the stages and the peaks. The states between them reach those
// only through the fibres that unload, and count this much.
constexpr double weight_in_passing = 2e-3;
// In radians or sizes of the structure.
constexpr double small_motion = 1e-3;
constexpr double first_motion = 0.3;
constexpr double runaway_motion = 1e3;
constexpr std::size_t longest_snap = 3000;  // increments

}  // namespace

Stepper::Stepper(const Shooting::Pointer& unloaded, int min_increments, double most_effort,
                 Run& run)
    : run_(run),
      corrector_(unloaded, run.tolerance),
      history_(corrector_.virgin()),
      regimes_(*unloaded->structure, corrector_.sites()),
      here_{unloaded, Vector(unloaded->units.size())},
      reached_(unloaded->size),
      scales_(unloaded->size),
      longest_(std::min(0.1, 1.0 / std::max(min_increments, 1))),
      most_effort_(most_effort) {
  for (const MemberProperties& member : unloaded->structure->members) {
    run.roughness.emplace_back(member.mesh.empty() ? 0 : member.mesh.size() - 1);
  }
}

void Stepper::trace(const Goal& goal) {
  goal_ = goal;
  crossings_left_ = goal.crossing;
  snapping_ = false;
  here_.x[load()] = reached_.load() = scales_.load() = 0;
  const double direction = goal.falling ? -1 : 1;
  best_ = run_.records.size();
  run_.records.push_back({.system = as_frame(here_.system->next_stage(done_, here_.x, direction)),
                          .x = here_.x,
                          .opens_step = true});
  begin_stage(direction, goal.coordinate && !goal.falling);
  while (crossings_left_ > 0) {
    if (corrector_.effort > most_effort_ ||
        reached_.of(Unit::translation) > 1e12 * here_.system->size) {
      throw Breakdown("the path does not come to the end of the step");
    }
    accept(next_increment());
  }
  run_.step_ends.push_back(run_.records.size() - 1);
  run_.sizes.push_back(reached_);
  done_.push_back({here_.x[load()],
                   {&here_.x[0], &here_.x[here_.system->nodal]},
                   here_.system->evaluate(here_.x, false).reactions});
}

void Stepper::finish() {
  if (run_.ending != Ending::completed) run_.sizes.push_back(reached_);
  if (run_.ending == Ending::peaked) {
    run_.records.resize(best_ + 1);
    if (snapping_) run_.roughness = roughness_at_peak_;
  }
  run_.work = corrector_.work;
  run_.effort = corrector_.effort;
}

// Every section may unload at the start of a stage, so the elastic tangent leads. That takes the
// stable way where there are two, and the one that heads for a displacement.
void Stepper::begin_stage(double direction, bool may_turn) {
  const Shooting::Pointer system = as_frame(here_.system->next_stage(done_, here_.x, direction));
  if (const auto fault = system->indeterminacy(here_.x)) throw Mechanism(*fault);
  corrector_.use(system);
  here_ = corrector_.elastic_start(here_.x, history_, scales_);
  // The equations are scaled by the sizes so far. At first there are none, and the tangent of a
  // redundant structure may have no digit right, but it shows what the sizes will be.
  if (const double motion = system->motion(here_.tangent); motion > 0) {
    Sizes foreseen = scales_;
    foreseen.include(*here_.system, here_.x + small_motion / motion * here_.tangent);
    here_ = corrector_.elastic_start(here_.x, history_, foreseen);
  }
  if (may_turn && std::isinf(system->from)) {
    const std::size_t i = *goal_.coordinate;
    const double arm = system->units[i] == Unit::rotation ? 1 : system->size;
    const double towards = here_.tangent[i] * (goal_.value < here_.x[i] ? -1 : 1);
    if (goal_.value != here_.x[i] && towards < -1e-6 * arm * system->motion(here_.tangent)) {
      direction = -1;
    }
  }
  here_.tangent *= direction;
  gauge();
  here_.tangent /= scales_.norm(*system, here_.tangent);
  planned_ = longest_ / 4;
  opens_stage_ = true;
}

// Sets the scales from the change of load that ends the stage, or strains a section as far as it
// takes to yield.
void Stepper::gauge() {
  const Shooting& system = *here_.system;
  const Vector& tangent = here_.tangent;
  double rate = system.finite_rotations ? system.motion(tangent) / first_motion : 0;
  const std::vector<Vector3> changes = corrector_.strain_changes(here_.x, tangent);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const Material& material = history_[i].material();
    for (std::size_t j = 0; j < 3; ++j) {
      if (material.capacity[j] == 0) continue;
      rate =
          std::max(rate, std::abs(changes[i][j]) * material.stiffness[j][j] / material.capacity[j]);
    }
  }
  double reach = std::min(1 / rate, 1e100);
  if (const auto bound = first_bound(reach * tangent)) reach *= bound->second;
  if (reach == 1e100) reach = 1;
  // A step that changes next to nothing is one short increment.
  Vector state = tangent;
  state[load()] = 0;
  reach = std::clamp(1e-3 / scales_.norm(system, state), reach, 1e6 * reach);
  scales_.include(system, here_.x + reach * tangent);
}

void Stepper::check_holds(const Solved& at) const {
  const Shooting& system = *at.system;
  if (system.holds.empty()) return;
  const std::vector<double> reactions = system.evaluate(at.x, false).reactions;
  for (const Hold& hold : system.holds) {
    const double arm = system.units[hold.coordinate] == Unit::rotation ? system.size : 1;
    if (std::abs(reactions[hold.coordinate]) / arm <= 1e-8 * reached_.extent().force) continue;
    throw Mechanism("the structure is a mechanism: " + system.free_motion(hold.coordinate) +
                    "; where members yield, the reference does not let the load stiffen one");
  }
}

void Stepper::accept(const Increment& increment) {
  const Solved& end = increment.end;
  const Shooting& system = *end.system;
  const double load_factor = end.x[load()];
  if (load_factor < system.from || load_factor > system.to) {
    throw Peaked("the structure collapses");  // at the very start of its stage
  }
  reached_.include(system, end.x);
  scales_.include(system, end.x);
  check_holds(end);

  const std::vector<Vector3> strains = corrector_.strains(end.x);
  Record record{end.system, end.x, end.tangent, increment.length};
  record.events = events_between(*here_.system, system, load_factor);
  for (const Event& event : regimes_.advance(history_, strains)) record.events.push_back(event);
  for (Event& event : record.events) {
    event.step = record.step();
    const bool at_start = opens_stage_ || event.kind == EventKind::unloads;
    event.load_factor = at_start ? here_.x[load()] : increment.corner_load.value_or(load_factor);
  }
  bool is_perfectly_plastic = false;
  for (std::size_t i = 0; i < strains.size(); ++i) {
    is_perfectly_plastic |= history_[i].commit(strains[i]) && history_[i].material().hardening == 0;
    corrector_.effort += 0.1 * static_cast<double>(history_[i].cell_count());
  }
  const bool turns = here_.tangent[load()] * end.tangent[load()] < 0 &&
                     std::abs(load_slope(here_) - load_slope(end)) > level_slope();
  record.is_landmark = increment.bound || !record.events.empty();
  Record& last = run_.records.back();
  last.is_landmark |= std::ranges::count(record.events, EventKind::unloads, &Event::kind) > 0;
  if (turns && last.x.size() == end.x.size()) last.tangent = end.tangent;
  if (increment.bifurcates) run_.bifurcation = run_.records.size();
  run_.records.push_back(std::move(record));
  ++corrector_.work.increments;
  note_roughness(increment.bound || turns ? 1 : weight_in_passing);

  here_ = end;
  here_.tangent /= scales_.norm(system, here_.tangent);
  opens_stage_ = false;
  using enum Bound::Kind;
  if (increment.bound && increment.bound->kind == regained_load) {
    const Record& peak = run_.records[best_];
    const std::slice nodal(0, system.nodal, 1);
    run_.snaps.push_back({best_, 0, load_factor, Vector(end.x[nodal]) - Vector(peak.x[nodal])});
    snapping_ = false;
    best_ = run_.records.size() - 1;
  }
  if (increment.bound && increment.bound->kind == goal && --crossings_left_ == 0) return;
  if (!goal_.coordinate && goal_.crossing == 1) watch_load(is_perfectly_plastic);
  refine_elastic_rods();
  if (load_factor == system.from || load_factor == system.to) {
    begin_stage(load_factor == system.to ? 1 : -1, false);
  }
}

// A peak of the moment counts where it may reach a limit, and in full where something has begun to.
void Stepper::note_roughness(double weight) {
  constexpr std::array kinds{Unit::force, Unit::moment, Unit::translation, Unit::rotation};
  const double peak_weight = run_.records.back().events.empty() ? weight : 1;
  const Section* sections = history_.data();
  auto chain = corrector_.chains().begin();
  for (std::vector<double>& member : run_.roughness) {
    if (member.empty()) continue;
    auto roughness = member.begin();
    for (const auto& [first, integrals, peak] : chain->errors()) {
      for (std::size_t k = 0; k < kinds.size(); ++k) {
        *roughness = std::max(*roughness, weight * integrals[k] / scales_.of(kinds[k]));
      }
      const double share = peak / sections[first].material().capacity[2];
      const auto may_flow = [&](const Section& at) { return at.margin(at.strain()) < 4 * share; };
      if (peak > 0 && std::any_of(sections + first, sections + first + 5, may_flow)) {
        *roughness = std::max(*roughness, peak_weight * share);
      }
      ++roughness;
    }
    sections += (chain++)->places().size();
  }
}

// Without hardening, the first peak or plateau is a collapse. Otherwise the load may be regained.
void Stepper::watch_load(bool is_perfectly_plastic) {
  const Shooting& system = *here_.system;
  const double direction = goal_.falling ? -1 : 1;
  const double lost = direction * (run_.records[best_].load_factor() - here_.x[load()]);
  if (lost < 0) best_ = run_.records.size() - 1;
  if (!snapping_) roughness_at_peak_ = run_.roughness;
  snapping_ = lost > (snapping_ ? 0 : 10 * run_.tolerance * scales_.of(Unit::load));
  if (direction * load_slope(here_) < level_slope()) {
    const bool runs_away = system.motion(here_.x) > runaway_motion;
    if (is_perfectly_plastic || runs_away) {
      if (!snapping_) note_roughness(1);
      throw Peaked(is_perfectly_plastic ? "the structure collapses" : "it moves without bound");
    }
  }
  if (!snapping_) return;
  const Record& peak = run_.records[best_];
  const std::vector<bool> slack = system.slack();
  Extent since;
  since.include(system, here_.x - system.adopt(*peak.system, peak.x));
  if ((regimes_.has_yielded() || std::ranges::count(slack, true) > 0) &&
      std::max(system.turn_between(peak.x, here_.x), since.rotation) > turn_of_collapse) {
    throw Peaked("the structure collapses");
  }
  // In a snap, the load stays of the order that it had at the peak.
  if (run_.records.size() > best_ + longest_snap || lost > 100 * std::abs(peak.load_factor()) + 1) {
    throw Peaked("the path does not regain it");
  }
}

void Stepper::refine_elastic_rods() {
  const SystemPtr refined = here_.system->refined_for(here_.x);
  if (!refined) return;
  const Vector x = refined->adopt(*here_.system, here_.x);
  const Vector onward = refined->adopt(*here_.system, here_.x + 1e-6 * here_.tangent) - x;
  here_ = {as_frame(refined), x, onward / scales_.norm(*as_frame(refined), onward)};
  corrector_.use(here_.system);
}

Run run_through(const Shooting::Pointer& unloaded, const std::vector<Goal>& goals, double tolerance,
                int min_increments, double most_effort) {
  Run run{tolerance};
  Stepper stepper(unloaded, min_increments, most_effort, run);
  const auto end = [&](Ending ending, const std::exception& cause) {
    run.ending = ending;
    run.cause = cause.what();
  };
  try {
    for (const Goal& goal : goals) stepper.trace(goal);
  } catch (const Peaked& peak) {
    end(Ending::peaked, peak);
  } catch (const Mechanism& fault) {
    end(run.records.size() == 1 ? Ending::refused : Ending::failed, fault);
  } catch (const Breakdown& breakdown) {
    end(Ending::failed, breakdown);
  } catch (const OutOfTime& late) {
    end(Ending::out_of_time, late);
  }
  stepper.finish();
  return run;
}

}  // namespace equipath::reference::yielding
