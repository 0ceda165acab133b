#include "study/solver_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "equipath/names.hpp"
#include "equipath/reports/convergence.hpp"
#include "solvers/mesh.hpp"
#include "solvers/reference.hpp"
#include "study/measure.hpp"
#include "support/parallel.hpp"

namespace equipath::harness {
namespace {

// First increments are these shares of the largest load factor.
constexpr double default_share = 0.1;
constexpr std::array swept_shares{0.01, 0.03, 0.1, 0.3, 1.0, 3.0};
constexpr std::array swept_tolerances{1e-4, 1e-6, 1e-8, 1e-10};
constexpr std::size_t most_iterations = 5000;

// The largest load factor of a step, with the sign in which the step sets out.
double reach(const ResultView& truth, std::size_t step) {
  double largest = 0;
  double sign = 0;
  for (const StateView& state : truth.path) {
    if (state.step != step) continue;
    largest = std::max(largest, std::abs(state.load_factor));
    if (sign == 0) sign = state.load_factor;
  }
  return largest > 0 ? std::copysign(largest, sign) : 1;
}

// What `displacement` drives where a step ends at a load factor: the freedom that sets out fastest,
// by preference a loaded one and a translation.
template <class D>
typename D::Freedom control_for(const typename D::Step& step, std::size_t number,
                                const ResultView& truth) {
  const auto first = std::ranges::find_if(truth.path, [&](const StateView& state) {
    return state.step == number && state.load_factor != 0;
  });
  if (first == truth.path.begin() || first == truth.path.end()) return {};
  typename D::Freedom best;
  std::tuple<bool, bool, double> highest{};
  const NodeRecords& moved = first->displacements;
  for (std::size_t row = 0; row < moved.size; ++row) {
    const std::size_t node = moved.node(row);
    for (const auto dof : D::dofs) {
      const double move = std::abs(
          moved.cell(row, index_of(dof)).value_or(0) -
          std::prev(first)->displacements.at_node(node, equipath::name_of(dof)).value_or(0));
      const bool loaded = std::ranges::any_of(step.nodal_loads, [&](const auto& load) {
        return load.node == node && *forces_of(load)[index_of(dof)] != 0;
      });
      if (const std::tuple rank(loaded, index_of(dof) < D::axes, move);
          move > 0 && rank > highest) {
        highest = rank;
        best = {node, dof};
      }
    }
  }
  return best;
}

// Its own mesh, but not its methods. Left to itself `exact` refines its mesh, and would do so
// differently for each method.
template <class M>
void prepare(M& model, bool fix_mesh) {
  model.steps = continuum_of(model).steps;
  const int divisions = std::clamp(8 / static_cast<int>(model.members.size()), 1, 4);
  for (auto& member : model.members) {
    if (fix_mesh && member.element == "exact" && !member.divisions) member.divisions = divisions;
  }
}

struct Job {
  Trial* trial;
  AnyModel model;
};

// `share` is of each step's reach; without it the trial has its first increment already.
template <class M>
AnyModel model_for(M model, const ResultView& truth, Trial& trial, std::optional<double> share) {
  for (std::size_t i = 0; i < model.steps.size(); ++i) {
    auto& step = model.steps[i];
    if (share) trial.first_increment = *share * std::abs(reach(truth, i));
    step.method = trial.method;
    if (trial.method != Method::complementary_load)
      step.tolerance = trial.tolerance;  // it never iterates
    step.first_increment = trial.first_increment;
    if (trial.method == Method::displacement && !step.until.freedom)
      step.control = control_for<DimensionOf<M>>(step, i, truth);
  }
  return model;
}

std::vector<Job> plan(SolverStudy& study, const SolverOptions& options) {
  std::vector<Method> methods = options.methods;
  for (std::size_t i = 0; options.methods.empty() && i < names_of(Method{}).size(); ++i) {
    methods.push_back(static_cast<Method>(i));
  }
  study.trials.reserve(methods.size());  // jobs point into these
  study.increment_sweep.reserve(methods.size() * swept_shares.size());
  study.tolerance_sweep.reserve(methods.size() * swept_tolerances.size());
  const auto usual = options.first_increment ? std::nullopt : std::optional(default_share);
  std::vector<Job> jobs;
  for (const Method method : methods) {
    const auto add = [&](std::vector<Trial>& list, std::optional<double> share, double tolerance) {
      Trial& trial =
          list.emplace_back(Trial{method, options.first_increment.value_or(0), tolerance});
      jobs.push_back({&trial, study.model.visit([&](const auto& model) {
                        return model_for(model, study.truth.result, trial, share);
                      })});
    };
    add(study.trials, usual, options.tolerance);
    if (!options.sweeps) continue;
    for (const double share : swept_shares) add(study.increment_sweep, share, options.tolerance);
    for (const double tolerance : swept_tolerances) add(study.tolerance_sweep, usual, tolerance);
  }
  return jobs;
}

void find_truth(SolverStudy& study, const Producer& producer) {
  study.truth = make_reference(producer.theory(study.model))
                    ->solve(study.model, {.min_increments = plotted_increments});
  if (study.truth.ending == Ending::answered) return;
  study.no_reference = failure_of(study.truth);
  study.truth = make_solver()->solve(study.model, {.min_increments = plotted_increments});
}

// All share one mesh, so the least error among them is what the mesh explains. Our `auto` always
// takes part, lest a lone method excuse itself. An outside solver has no such witness, and less
// credit. A larger error is the mesh's only if it falls on a mesh twice as fine.
double mesh_error(const SolverStudy& study, const std::vector<Job>& jobs,
                  const Producer& producer) {
  const auto error_of = [&](const Answer& answer) {
    return final_error(study.model, answer, study.truth.result).value_or(1);
  };
  const bool ours = producer.is_library();
  const bool has_auto = std::ranges::count(study.trials, Method::automatic, &Trial::method) > 0;
  double least = ours && !has_auto ? error_of(producer.solve(study.model, {})) : 1;
  const Job* best = nullptr;
  for (const Job& job : jobs) {
    if (const double error = error_of(job.trial->answer); error < least) {
      least = error;
      best = &job;
    }
  }
  if (least < (ours ? 0.25 : 0.01)) return least;
  if (least >= 1 || count_of(study.model, is_beam) == 0) return 0;
  const int divisions = producer.grading().value_or(Grading{}).divisions;
  const AnyModel finer =
      refined(with_divisions(best != nullptr ? best->model : study.model, divisions), 1);
  return error_of(producer.solve(finer, {.most_iterations = most_iterations})) < 0.75 * least
             ? least
             : 0;
}

}  // namespace

SolverStudy study_solvers(const Case& source, const Producer& producer,
                          const SolverOptions& options) {
  SolverStudy study{.name = source.name, .model = source.model};
  study.model.visit([&](auto& model) { prepare(model, producer.is_library()); });
  find_truth(study, producer);
  if (study.truth.ending != Ending::answered) return study;
  const ResultView truth = study.truth.result;
  if (const auto moving = plotted_freedoms(source, truth); !moving.empty())
    study.watched = moving[0];

  const std::vector<Job> jobs = plan(study, options);
  Progress progress(options.sweeps ? jobs.size() : 0);
  parallel_for(jobs.size(), [&](std::size_t i) {
    const std::string method(name_of(jobs[i].trial->method));
    const bool timed = options.sweeps && i % (jobs.size() / study.trials.size()) == 0;
    jobs[i].trial->answer = timed_solve(
        producer, jobs[i].model,
        {.label = source.name + ", " + method, .most_iterations = most_iterations}, timed);
    if (options.sweeps) progress.advance(method);
  });

  study.mesh_error = mesh_error(study, jobs, producer);
  for (const Job& job : jobs) {
    const double allowed =
        2 * study.mesh_error + std::clamp(1000 * job.trial->tolerance, 1e-5, 0.01);
    job.trial->outcome = judge_arrival(job.model, job.trial->answer, truth, allowed);
  }
  for (std::vector<Trial>* sweep : {&study.increment_sweep, &study.tolerance_sweep}) {
    for (Trial& trial : *sweep) trial.answer.result.visit([](auto& result) { result.path = {}; });
  }
  return study;
}

std::optional<double> observed_rate(const ResultView& result) {
  std::vector<double> rates;
  for (const StateView& state : result.path) {
    if (const auto rate = reports::residual_rate(state.residuals)) rates.push_back(*rate);
  }
  if (rates.empty()) return std::nullopt;
  std::ranges::sort(rates);
  return rates[rates.size() / 2];
}

}  // namespace equipath::harness
