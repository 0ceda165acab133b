#include "cli/fibre_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cli/study_options.hpp"
#include "solvers/needs.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::optional<int> count_up_to(const Arguments& arguments, const std::string& name, int most) {
  const std::optional<int> count = arguments.count(name);
  if (count && (*count < 2 || *count > most))
    throw InputError(fmt::format("{}: the limits are 2 and {}", name, most));
  return count;
}

FibreOptions fibre_lists_in(const Arguments& arguments) {
  std::set<std::optional<Formulation>> formulations;
  std::set<int> points;
  std::set<int> fibres;
  for (const Option& option : fibre_options()) {
    for (const Arguments& item : items_of(arguments, option.name)) {
      const FibreBeams beams = fibre_beams_from(item);
      if (beams.formulation) formulations.insert(beams.formulation);
      if (beams.points) points.insert(*beams.points);
      if (beams.fibres) fibres.insert(*beams.fibres);
    }
  }
  return {{formulations.begin(), formulations.end()},
          {points.begin(), points.end()},
          {fibres.begin(), fibres.end()}};
}

Arguments solvers_with(const Arguments& arguments, const FibreBeams& beams) {
  Arguments::Values values;
  for (const Option& option : producer_options()) {
    if (arguments.has(option.name)) values[option.name] = arguments.all(option.name);
  }
  if (const auto which = beams.formulation)
    values["--formulation"] = {std::string(formulation_names[static_cast<std::size_t>(*which)])};
  if (beams.points) values["--points"] = {std::to_string(*beams.points)};
  if (beams.fibres) values["--fibres"] = {std::to_string(*beams.fibres)};
  return Arguments(values);
}

}  // namespace

std::vector<Option> fibre_options() {
  return {{"--formulation", "NAME", "Of the outside solver's fibre beams: displacement or force"},
          {"--points", "N", "Their integration points in an element"},
          {"--fibres", "N", "Their fibres across a shape; default 64, and in space 16"}};
}

FibreBeams fibre_beams_from(const Arguments& arguments) {
  FibreBeams beams{.points = count_up_to(arguments, "--points", most_points),
                   .fibres = count_up_to(arguments, "--fibres", most_fibres_across)};
  if (const auto name = arguments.text("--formulation")) {
    const auto named = [&](std::string_view known) { return is_keyword(*name, known); };
    const auto* found = std::ranges::find_if(formulation_names, named);
    if (found == formulation_names.end())
      throw InputError("--formulation: expected displacement or force, not " + in_quotes(*name));
    beams.formulation = static_cast<Formulation>(found - formulation_names.begin());
  }
  if (arguments.has("--solver-element") && (beams.formulation || beams.points || beams.fibres))
    throw InputError("--formulation, --points and --fibres are not for --solver-element");
  return beams;
}

Arguments solvers_to_study(const Arguments& arguments) {
  const auto [formulations, points, fibres] = fibre_lists_in(arguments);
  FibreBeams last;
  if (!formulations.empty()) last.formulation = formulations.back();
  if (!points.empty()) last.points = points.back();
  if (!fibres.empty()) last.fibres = fibres.back();
  return solvers_with(arguments, last);
}

void add_fibre_study(MeshStudy& study, const Run& run, const MeshOptions& mesh,
                     const Arguments& arguments) {
  const auto unsupported = [](const MeshPoint& point) {
    return point.failure.starts_with(name_of(Ending::unsupported));
  };
  if (!(arguments.has("--solver") || arguments.has("--solver-command")) ||
      !has_need(run.model, "fibre-sections") ||
      std::ranges::all_of(study.series[0].meshes, unsupported)) {
    return;
  }
  FibreOptions options = fibre_lists_in(arguments);
  if (options.formulations.empty()) {
    options.formulations = {Formulation::displacement, Formulation::force};
    if (!arguments.has("--solver")) options.formulations = {std::nullopt};
  }
  study_fibres(study, run, mesh, std::move(options), [&](const FibreBeams& beams) {
    return producer_from(solvers_with(arguments, beams));
  });
}

}  // namespace equipath::harness
