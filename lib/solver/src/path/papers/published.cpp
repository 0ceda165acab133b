// The methods of the papers. They share the corrector, and differ in what an increment prescribes
// and in how its size changes.
#include <algorithm>
#include <set>

#include "equipath/names.hpp"
#include "path/goal.hpp"
#include "path/methods.hpp"
#include "path/papers/audit.hpp"
#include "path/papers/thesis_criterion.hpp"
#include "path/relaxation.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

// The increments that a stage may take, besides those that a small fixed increment needs.
constexpr int max_increments = 10'000;
constexpr double most_needed = 1e6;
// The bounds of an increment, as multiples of the first: by the rule of iterations, and by halving.
constexpr double size_range = 4;
constexpr double least_size = 1e-3;

enum class Prescribed : std::uint8_t { load, displacement, normal_plane, sphere };

struct Recipe {
  Prescribed control = Prescribed::load;
  IncrementRule rule = IncrementRule::iterations;
  int wanted_iterations = 10;
  int max_iterations = 50;
  double first_share = 0.1;  // of the linear reach
};

Recipe recipe_for(const Control& step) {
  Recipe recipe;
  switch (step.method) {
    case Method::newton_fixed:
    case Method::complementary_load:
      recipe = {.rule = IncrementRule::fixed};
      break;
    case Method::modified_newton:
      recipe = {.max_iterations = 200};
      break;
    case Method::newton_line_search:
      recipe = {.rule = IncrementRule::double_halve, .first_share = 0.05};
      break;
    case Method::displacement:
      recipe = {.control = Prescribed::displacement, .wanted_iterations = 5};
      break;
    case Method::riks:
      recipe = {.control = Prescribed::normal_plane, .wanted_iterations = 5};
      break;
    case Method::riks_sphere:
      recipe = {.control = Prescribed::sphere, .wanted_iterations = 5};
      break;
    default:
      break;
  }
  recipe.rule = step.increment_rule.value_or(recipe.rule);
  recipe.max_iterations = step.max_iterations.value_or(recipe.max_iterations);
  return recipe;
}

// The thesis's arc length is sqrt(Δu·Δu + Δλ²) over the nodal freedoms, in the user's units.
Vector arc_weights(const Structure& structure) {
  const Layout& layout = structure.layout();
  return Vector::NullaryExpr(layout.unit.size(), [&](Index i) {
    return layout.roles[i].nodal || i == layout.factor_index() ? 1 : 0;
  });
}

// These methods need a tangent that is regular, once the free motions that no load drives are held.
// Returns the springs that hold those.
Vector require_stiffness(Structure& structure, PathRecorder& recorder) {
  const Layout& layout = structure.layout();
  const Vector& state = recorder.last.state;
  const FreeMotions free = find_free_motions(structure, state);
  if (!free) return {};
  if (layout.kinematics == Kinematics::linear && !free.driven) {
    recorder.warn(free_motion_warning(structure, free));
    return free.ground;
  }
  const std::string nothing = "nothing resists " + structure.describe(free.named());
  if (structure.control().releases) throw Stop{"its release leaves a mechanism: " + nothing};

  Tracker tracker(structure, state);
  RegimeChanges changes(structure);
  const double change = small_load * load_scale(structure, state);
  tracker.metric.widen_load(change);
  const std::optional<Rest> rest = layout.kinematics == Kinematics::linear
                                       ? std::nullopt
                                       : relax(tracker, state, change, changes);
  if (rest && !rest->toppled &&
      (largest_motion(layout, rest->point.state - state) < nearby_motion || layout.cables ||
       load_stiffens(structure, state, change))) {
    throw Stop{nothing + " until the structure is stretched; only `auto` starts from there"};
  }
  if (state.isZero(0)) throw mechanism_error(structure, free);
  throw Stop{"the structure is a mechanism: " + nothing};
}

class Published {
 public:
  Published(Structure& structure, PathRecorder& recorder)
      : structure_(structure),
        layout_(structure.layout()),
        step_(structure.control()),
        recipe_(recipe_for(step_)),
        work_(recorder.work()),
        recorder_(recorder),
        goal_(structure),
        criterion_(structure),
        // The predictor is the first iteration.
        corrector_{.structure = structure,
                   .tangent_at =
                       [this](const Vector& state) {
                         return step_.method == Method::modified_newton ? *factors_
                                                                        : linearise(state);
                       },
                   .max_iterations = recipe_.max_iterations - 1,
                   .searches_line = step_.method == Method::newton_line_search},
        linearisation_{step_.tangent, step_.method != Method::complementary_load},
        changes_(structure),
        here_(recorder.last.state) {}

  ~Published() { work_.iterations += corrector_.iterations; }

  void run() {
    const std::size_t factorizations = structure_.factorizations;
    ground_ = require_stiffness(structure_, recorder_);
    factors_ = linearise(here_);
    structure_.factorizations = factorizations + 1;  // the method itself makes only the last
    if (!*factors_) throw Stop{factors_->failure()};
    response_ = factors_->response();
    const double first = choose_control();
    const double needed = control_ == goal_.coordinate ? std::abs(goal_.gap(here_)) / first : 0;
    Audit audit(structure_, recorder_, ground_, linearisation_.stress_stiffness);
    double size = first;
    for (int attempt = 0; goal_.crossings > 0; ++attempt) {
      if (attempt > max_increments + std::min(size_range * needed, most_needed)) {
        throw Stop{"the step's end was not reached in " + std::to_string(attempt) + " increments"};
      }
      if (!increment(size)) {
        if (recipe_.rule == IncrementRule::fixed || size < least_size * first)
          throw Stop{diagnosis()};
        ++work_.cutbacks;
        size /= 2;
        continue;
      }
      audit.add(here_, criterion_.history);
      size = next_size(size, first);
    }
  }

 private:
  Factors linearise(const Vector& state) {
    return structure_.linearise({state, ground_, linearisation_});
  }

  bool uses_arc() const {
    return recipe_.control == Prescribed::normal_plane || recipe_.control == Prescribed::sphere;
  }

  // Sets what the increments measure and which way they go, and returns the first one's size.
  double choose_control() {
    const double load = goal_.first_increment(here_, response_, recipe_.first_share);
    heading_ = load * response_;
    if (uses_arc()) {
      weights_ = arc_weights(structure_);
      return weights_.cwiseProduct(heading_).norm();
    }
    control_ = layout_.factor_index();
    if (recipe_.control == Prescribed::displacement) {
      response_.cwiseProduct(layout_.unit)
          .head(layout_.node_freedoms)
          .cwiseAbs()
          .maxCoeff(&control_);
      control_ = step_.controlled.value_or(step_.coordinate.value_or(control_));
      if (!(std::abs(response_[control_]) * layout_.unit[control_] >
            1e-10 * largest_motion(layout_, response_))) {
        throw Stop{structure_.describe(control_) +
                   " does not respond to the load at first, so it cannot control the step"};
      }
    }
    direction_ = std::copysign(1.0, heading_[control_]);
    return std::abs(heading_[control_]);
  }

  // Moves `here_` on, or returns false and leaves it.
  bool increment(double size) {
    // Two methods reuse the factors at the increment's start, which they have paid for already.
    // The audit may have overwritten those, so factorising them again does not count as work.
    const std::size_t factorizations = structure_.factorizations;
    if (step_.method == Method::modified_newton || step_.method == Method::complementary_load)
      factors_ = linearise(here_);
    structure_.factorizations = factorizations;

    Vector state;
    if (!(uses_arc() ? along_arc(size, state) : along_control(size, state))) return false;
    const bool crossed = goal_.gap(state) == 0 || goal_.gap(here_) * goal_.gap(state) < 0;
    if (crossed && goal_.crossings == 1 && goal_.gap(state) != 0) {
      state = here_ + goal_.gap(here_) / (state - here_)[goal_.coordinate] * (state - here_);
      if (!correct_at(state, goal_.coordinate, goal_.value)) return false;
    }
    const Factors factors = linearise(state);
    if (!factors) {
      corrector_.failure = factors.failure();
      changes_.undo();
      return false;
    }
    criterion_.accept();
    changes_.record(recorder_, factor_of(state));
    goal_.crossings -= crossed ? 1 : 0;
    heading_ = state - here_;
    here_ = std::move(state);
    response_ = factors.response();
    return true;
  }

  bool along_control(double size, Vector& state) {
    double value = here_[control_] + direction_ * size;
    if (control_ == goal_.coordinate && direction_ * goal_.gap(here_) > 0 &&
        std::abs(goal_.gap(here_)) < size * (1 + 1e-6)) {
      value = goal_.value;
    }
    state = here_ + (value - here_[control_]) / response_[control_] * response_;
    ++work_.iterations;
    if (step_.method != Method::complementary_load) return correct_at(state, control_, value);

    // Karkauskas's eqs. 8 and 9: the forces add up from step to step, whatever the strains say.
    const Vector residual = structure_.balance(here_).residual;
    state += factors_->solve(-layout_.unit.cwiseSign().cwiseProduct(residual));
    state[control_] = value;
    return true;
  }

  bool along_arc(double size, Vector& state) {
    const Vector direction = weights_.cwiseProduct(response_);
    const Vector change =
        std::copysign(size / direction.norm(), direction.dot(heading_)) * response_;
    state = here_ + change;
    ++work_.iterations;
    // A long arc could pass the goal, and then a limit point, and come back below the goal.
    if (goal_.crossings == 1 && goal_.gap(here_) * goal_.gap(state) < 0) {
      Vector end = here_ + goal_.gap(here_) / change[goal_.coordinate] * change;
      if (correct_at(end, goal_.coordinate, goal_.value)) {
        state = std::move(end);
        return true;
      }
    }
    criterion_.restart(state, change);
    const Constraint constraint = recipe_.control == Prescribed::sphere
                                      ? on_sphere(weights_, here_, size)
                                      : on_plane(weights_.cwiseProduct(change), state);
    return correct(state, constraint);
  }

  bool correct_at(Vector& state, Index coordinate, double value) {
    state[coordinate] = value;
    criterion_.restart(state, state - here_);
    if (!correct(state, at_value(layout_, coordinate, value))) return false;
    state[coordinate] = value;
    return true;
  }

  // Bars and springs take the regime of each iterate. A beam's hinges cannot, so they change theirs
  // between corrections: one at a time, a flow that has reversed before the worst overstress.
  bool correct(Vector& state, const Constraint& constraint) {
    for (std::set<std::vector<int>> tried; corrector_.run(state, constraint, criterion_);) {
      std::vector<Switch> hinges = structure_.switches(state);
      std::erase_if(hinges, [](const Switch& one) { return !one.event.s; });
      std::vector<int> regimes(hinges.size());
      std::ranges::transform(hinges, regimes.begin(),
                             [](const Switch& one) { return *one.regime; });
      hinges = violated_among(std::move(hinges), largest_motion(layout_, state));
      if (hinges.empty()) return true;
      if (!tried.insert(std::move(regimes)).second) {
        corrector_.failure = "the hinges find no consistent state";
        break;
      }
      changes_.cross({std::ranges::min(
          hinges, {}, [](const Switch& one) { return std::pair(!one.flow, one.value); })});
      criterion_.restart(state, state - here_);
    }
    changes_.undo();
    return false;
  }

  double next_size(double size, double first) const {
    if (recipe_.rule == IncrementRule::fixed) return size;
    if (recipe_.rule == IncrementRule::double_halve) return 2 * size;
    // The thesis's listing leaves Riks's predictor out of this count.
    const double used =
        std::max(static_cast<double>(criterion_.history.size()) - (uses_arc() ? 1 : 0), 1.0);
    return std::clamp(size * std::sqrt(recipe_.wanted_iterations / used),
                      std::min(size, first / size_range), size_range * first);
  }

  std::string diagnosis() const {
    std::string cause = "with " + std::string(name_of(step_.method)) + ", " + corrector_.failure;
    if (!criterion_.history.empty()) {
      cause += " (residual " + text(criterion_.history.back()) + " after " +
               std::to_string(criterion_.history.size()) + " iterations)";
    }
    if (uses_arc()) return cause + "; the path may turn too sharply for this arc length";
    return cause + "; the increment may be too large, or the " +
           (recipe_.control == Prescribed::load ? "load near a limit point"
                                                : "path may snap back") +
           ", which `auto` can pass";
  }

  Structure& structure_;
  const Layout& layout_;
  const Control& step_;
  Recipe recipe_;
  Work& work_;
  PathRecorder& recorder_;
  Goal goal_;
  ThesisCriterion criterion_;
  Corrector corrector_;
  Linearisation linearisation_;
  RegimeChanges changes_;  // in the increment
  Vector ground_;
  std::optional<Factors> factors_;  // at the start of the increment

  Vector here_;
  Vector response_;     // there
  Vector heading_;      // the last increment
  Vector weights_;      // of the arc length
  Index control_ = -1;  // the coordinate that increments prescribe, if it is not the arc length
  double direction_ = 1;
};

}  // namespace

void follow_as_published(Structure& structure, PathRecorder& recorder) {
  Published(structure, recorder).run();
}

}  // namespace equipath::detail
