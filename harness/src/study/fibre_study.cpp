#include "study/fibre_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "format/quantity.hpp"
#include "format/variant.hpp"
#include "support/parallel.hpp"

namespace equipath::harness {
namespace {

struct FibreTrial {
  std::string_view varied{};
  int divisions = 1;
  FibreBeams beams{};
  std::optional<double> value{};
  std::optional<double> error{};
  double seconds = 0;
  std::string failure{};
};

bool has_shapes(const AnyModel& model) {
  return model.visit([](const auto& frame) {
    return std::ranges::any_of(frame.members, [&](const auto& member) {
      const auto* section = section_of(frame, member);
      return is_beam(member) && section && section->shape && section->yield_stress;
    });
  });
}

// The points matter most on a coarse mesh, and the fibres show only on a fine one.
std::vector<FibreTrial> fibre_trials(const std::vector<MeshPoint>& meshes, const AnyModel& model,
                                     FibreOptions options) {
  const int ready = ready_fibres(model.is_space());
  const std::optional<int> points =
      options.points.empty() ? std::nullopt : std::optional(options.points.back());
  if (options.points.empty()) options.points = {2, 3, 4, 5, 7, most_points};
  if (options.fibres.empty()) options.fibres = {ready / 8, ready / 4, ready / 2, ready};
  if (!has_shapes(model)) options.fibres.clear();
  const std::optional<int> fibres =
      options.fibres.empty() ? std::nullopt : std::optional(options.fibres.back());
  const int coarse = meshes[(meshes.size() - 1) / 2].divisions;
  std::vector<FibreTrial> trials;
  for (const std::optional<Formulation> formulation : options.formulations) {
    for (const MeshPoint& mesh : meshes)
      trials.push_back({"divisions", mesh.divisions, {formulation, points, fibres}});
    for (const int count : options.points)
      trials.push_back({"points", coarse, {formulation, count, fibres}});
    for (const int count : options.fibres)
      trials.push_back({"fibres", meshes.back().divisions, {formulation, points, count}});
  }
  return trials;
}

}  // namespace

void study_fibres(MeshStudy& study, const Run& run, const MeshOptions& mesh, FibreOptions options,
                  const SolverWith& solver_with) {
  std::vector<FibreTrial> trials =
      fibre_trials(study.series[0].meshes, run.model, std::move(options));
  const AnyModel continuum = continuum_of(run.model);
  Progress progress(trials.size());
  parallel_for(trials.size(), [&](std::size_t i) {
    FibreTrial& trial = trials[i];
    const Answer answer = solver_with(trial.beams)
                              ->solve(apply({.divisions = trial.divisions}, continuum),
                                      {.label = fmt::format("{}, {}", trial.varied, i + 1)});
    progress.advance(std::string(trial.varied));
    trial.seconds = answer.result.work().seconds;
    if (answer.ending != Ending::answered) {
      trial.failure = failure_of(answer);
      return;
    }
    try {
      if (study.reference)
        trial.error = distance(run, mesh.quantity, answer.result, *study.reference);
      trial.value = value_at_end(run, study.quantity, answer.result);
    } catch (const Missing& missing) {
      if (!trial.error) trial.failure = missing.what();
    }
  });

  study.fibre_beams = {{{"formulation"},
                        {"varied"},
                        {"divisions", Shown::count},
                        {"points", Shown::count},
                        {"fibres", Shown::count},
                        {"value", Shown::value},
                        {"error", Shown::error},
                        {"seconds", Shown::measure},
                        {"failure", Shown::remark}}};
  study.fibre_beams.footnote =
      "Fibres are counted across a shape. Where no points are given, the solver chooses them.";
  for (const auto& [varied, divisions, beams, value, error, seconds, failure] : trials) {
    const auto formulation = beams.formulation;
    study.fibre_beams.rows.push_back(
        {formulation ? formulation_names[static_cast<std::size_t>(*formulation)] : "its own",
         varied, divisions, beams.points, beams.fibres, value, error, if_counted(seconds),
         failure.empty() ? "" : fmt::format("with divisions {}, {}", divisions, failure)});
  }
}

}  // namespace equipath::harness
