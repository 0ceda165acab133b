#include "study/mesh_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equipath/solver.hpp"
#include "format/quantity.hpp"
#include "study/measure.hpp"
#include "study/theories.hpp"
#include "support/errors.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

constexpr double round_off = 1e-13;
constexpr double least_order = 0.5;  // that counts as converging
constexpr int lowest_order = 2;
constexpr int highest_order = 12;
constexpr int ladder_elements = 2000;  // the default meshes end here, but there are at least three
constexpr int search_elements = 4000;  // the search for the coarsest mesh goes no further

class MeshStudier {
 public:
  MeshStudier(const Run& run, const Producer& producer, const MeshOptions& options)
      : run_(run),
        producer_(producer),
        options_(options),
        continuum_(continuum_of(run.model)),
        bars_(static_cast<int>(continuum_.member_count() - count_of(continuum_, is_beam))),
        beams_(static_cast<int>(continuum_.member_count()) - bars_),
        study_{.quantity = options.quantity, .target = options.target} {
    choose_series();
    theories_.emplace(run, study_.series, options);
    study_.measure = options.quantity.empty() && theories_->of(study_.series[0].theory) != nullptr
                         ? "the worst relative error of the final load factor, displacements and "
                           "reactions"
                         : "the relative error of the value";
    if (study_.quantity.empty()) study_.quantity = options.shown;
    if (study_.quantity.empty()) study_.quantity = telling_quantity(continuum_, some_result());
  }

  MeshStudy study() {
    std::vector<std::pair<const MeshSeries*, MeshPoint*>> jobs;
    for (MeshSeries& series : study_.series) {
      for (MeshPoint& point : series.meshes) jobs.emplace_back(&series, &point);
      if (series.element != "exact" || options_.orders_only || !options_.sweeps) continue;
      for (int order = lowest_order; order <= highest_order; ++order) {
        study_.orders.push_back({.divisions = series.meshes.front().divisions, .order = order});
      }
      for (MeshPoint& point : study_.orders) jobs.emplace_back(&series, &point);
    }
    Progress progress(jobs.size());
    parallel_for(jobs.size(), [&](std::size_t i) {
      solve(*jobs[i].first, *jobs[i].second);
      progress.advance(jobs[i].first->element);
    });
    parallel_for(study_.series.size(), [&](std::size_t i) { assess(study_.series[i]); });
    study_.gaps = theories_->gaps();
    if (const AnyResult* truth = theories_->of(study_.series[0].theory)) study_.reference = *truth;
    return std::move(study_);
  }

 private:
  AnyModel meshed(const std::string& element, const MeshPoint& point) const {
    Variant variant{.divisions = point.divisions, .order = point.order};
    if (by_element()) variant.element = element;
    return apply(variant, continuum_);
  }

  bool by_element() const {
    return beams_ > 0 && (producer_.is_library() || !options_.elements.empty());
  }

  std::vector<int> ladder(const std::string& element) const {
    if (beams_ == 0) return {1};
    if (!options_.divisions.empty()) return options_.divisions;
    // `exact` is down to round-off within a few elements, so it takes smaller steps.
    std::vector<int> meshes = element == "exact" ? std::vector{1, 2, 3, 4, 6, 8, 12, 16}
                                                 : std::vector{1, 2, 4, 8, 16, 32, 64, 128};
    const int finest = std::min(ladder_elements / beams_, producer_.is_library() ? 128 : 32);
    while (meshes.size() > 3 && meshes.back() > finest) meshes.pop_back();
    return meshes;
  }

  void choose_series() {
    std::vector<std::string> names = options_.elements;
    if (!by_element()) {
      if (!names.empty() && names != std::vector<std::string>{"truss"}) {
        throw InputError("the model has only bars, so no frame element applies");
      }
      // An outside solver declares its name and its theory in an answer.
      if (producer_.grading())
        producer_.solve(meshed("", {.divisions = ladder("")[ladder("").size() / 2]}), {});
      names = {producer_.is_library() ? "truss" : producer_.title()};
    } else if (names.empty()) {
      for (const ElementInfo& element : elements()) {
        if (is_beam({.element = element.name})) names.push_back(element.name);
      }
    }
    if (by_element() && std::ranges::any_of(names, [](const std::string& name) {
          return is_bar({.element = name});
        })) {
      throw InputError("a bar is never divided, so it has no mesh to study");
    }
    std::vector<std::string> reasons;
    for (const std::string& name : names) {
      const AnyModel model = meshed(name, {.order = options_.order});
      try {
        if (producer_.is_library()) require_solvable(model);
      } catch (const ModelError& error) {
        study_.refused.emplace_back(name, error.what());
        reasons.emplace_back(error.what());
        continue;
      }
      MeshSeries& series = study_.series.emplace_back(MeshSeries{name, producer_.theory(model)});
      for (const int divisions : ladder(name)) series.meshes.push_back({divisions, options_.order});
    }
    if (study_.series.empty()) throw InputError("no element applies: " + joined(reasons, "; "));
  }

  AnyResult some_result() const {
    const MeshSeries& series = study_.series.back();
    if (const AnyResult* reference = theories_->of(series.theory)) return *reference;
    const MeshPoint& middle = series.meshes[series.meshes.size() / 2];
    return producer_.solve(meshed(series.element, middle), {}).result;
  }

  void solve(const MeshSeries& series, MeshPoint& point) const {
    const Answer answer = timed_solve(
        producer_, meshed(series.element, point),
        {.label = fmt::format("{}, {}", series.element, point.divisions)}, !options_.orders_only);
    point.elements = static_cast<std::size_t>(beams_) * point.divisions + bars_;
    point.work = answer.result.work();
    if (answer.ending != Ending::answered) {
      point.failure = failure_of(answer);
      return;
    }
    const auto error = [&](RodTheory theory) -> std::optional<double> {
      const AnyResult* truth = theories_->of(theory);
      if (truth == nullptr) return std::nullopt;
      return distance(run_, options_.quantity, answer.result, *truth);
    };
    try {
      point.error = error(series.theory);
      point.total_error = error(RodTheory::reissner);
      point.value = value_at_end(run_, study_.quantity, answer.result);
    } catch (const Missing& missing) {
      if (!point.error) point.failure = missing.what();
    }
  }

  static std::vector<reports::Sample> samples(const MeshSeries& series,
                                              std::optional<double> MeshPoint::*what) {
    std::vector<reports::Sample> list;
    for (const MeshPoint& point : series.meshes) {
      if (point.*what) list.push_back({1.0 * point.divisions, *(point.*what)});
    }
    return list;
  }

  void assess(MeshSeries& series) const {
    series.modelling_gap = theories_->gap_to_reissner(series.theory);
    series.no_reference = theories_->why_not(series.theory);
    if (const AnyResult* truth = theories_->of(series.theory)) {
      series.floor = std::max(round_off, truth->view().error_estimate.value_or(0));
      const reports::OrderFit fit =
          reports::fit_order(samples(series, &MeshPoint::error), series.floor);
      series.observed_order = fit.order;
      series.note = fit.declined;
      if (fit.order && *fit.order < least_order)
        series.note = "the error levels off: it converges to another theory, or has a fault";
    } else {
      extrapolate(series);
    }
    if (beams_ == 0) series.note = "bars are never divided, and have no discretisation error";
    find_coarsest(series);
  }

  static void extrapolate(MeshSeries& series) {
    const std::vector<reports::Sample> values = samples(series, &MeshPoint::value);
    constexpr double solver_noise = 1e-10;
    series.limit = reports::extrapolate(
        values, values.empty() ? 0 : solver_noise * std::abs(values.back().value));
    series.note = series.limit.declined;
    if (!series.limit.value) return;
    series.observed_order = series.limit.order;
    for (MeshPoint& point : series.meshes) estimate_error(series, point);
  }

  static void estimate_error(const MeshSeries& series, MeshPoint& point) {
    if (!point.value || !series.limit.value || *series.limit.value == 0) return;
    point.error = std::abs(*point.value / *series.limit.value - 1);
  }

  // The coarsest mesh from which on all reach the target. Between and beyond the default meshes it
  // is searched for, with guesses from the observed order.
  void find_coarsest(MeshSeries& series) const {
    const auto reaches = [&](const MeshPoint& point) {
      return point.error && *point.error <= options_.target;
    };
    const auto last_miss = std::find_if_not(series.meshes.rbegin(), series.meshes.rend(), reaches);
    if (last_miss != series.meshes.rbegin()) series.coarsest = *std::prev(last_miss);
    if (last_miss == series.meshes.rend() || !options_.divisions.empty() || beams_ == 0 ||
        !options_.sweeps)
      return;

    MeshPoint miss = *last_miss;
    const double order = series.observed_order.value_or(0);
    for (int tries = 0; tries < 16; ++tries) {
      const int beyond =
          series.coarsest ? series.coarsest->divisions : search_elements / beams_ + 1;
      const bool predicts = miss.error && order > least_order && (tries < 4 || !series.coarsest);
      const double guess =
          predicts ? std::ceil(miss.divisions * std::pow(*miss.error / options_.target, 1 / order))
                   : std::floor((miss.divisions + beyond) / 2.0);
      if (beyond <= miss.divisions + 1 || (!series.coarsest && (!predicts || guess >= beyond)))
        break;
      MeshPoint point{static_cast<int>(std::clamp(guess, miss.divisions + 1.0, beyond - 1.0)),
                      options_.order};
      solve(series, point);
      estimate_error(series, point);
      if (reaches(point)) {
        series.coarsest = point;
      } else {
        miss = point;
      }
    }
  }

  const Run& run_;
  const Producer& producer_;
  const MeshOptions& options_;
  AnyModel continuum_;
  int bars_;
  int beams_;
  MeshStudy study_;
  std::optional<Theories> theories_{};
};

}  // namespace

MeshStudy study_mesh(const Run& run, const Producer& producer, const MeshOptions& options) {
  return MeshStudier(run, producer, options).study();
}

}  // namespace equipath::harness
