#include "verify/problems.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "compare/error_norm.hpp"
#include "format/document.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"
#include "verify/closed_form_checks.hpp"

namespace equipath::harness {
namespace {

// A refusal or a stop may be that of an element or a method, which the solver never sees. A pinned
// run may have an answer only on its own coarse mesh: it stands in for a case that has no other.
bool is_physical(const Run& run, const Case& source) {
  if (run.expected_end) {
    return !run.pins && plain_case(continuum_of(run.model), "") == plain_case(run.model, "");
  }
  if (!run.pins) return true;
  return std::ranges::all_of(source.runs, &Run::pins) && !has_need(run.model, "moment-law") &&
         !has_need(run.model, "plasticity");
}

// Whether the load keeps growing up to `factor`, and 1% less of it moves nothing by more than 5%.
// Where the path is flatter, a mesh's small error in the load is a large one in the displacements.
bool is_steep(const Reference& reference, const ErrorNorm& norm, std::size_t step, double factor) {
  const auto at = [&](double share) {
    Place place{.kind = Place::Kind::target, .step = step};
    place.target.value = share * factor;
    return reference.state_at(place);
  };
  const std::optional<StateView> near = at(0.989);
  const std::optional<StateView> end = at(0.999);
  return near && end &&
         norm.at_nodes(near->displacements, end->displacements).value_or(Difference{}).error < 0.05;
}

// The load factor at which a step first peaks, or else ends.
std::pair<double, bool> first_peak(const ResultView& path, std::size_t step) {
  double factor = 0;
  for (const StateView& state : path.path) {
    if (state.step != step) continue;
    if (std::abs(state.load_factor) < std::abs(factor) || state.load_factor * factor < 0)
      return {factor, true};
    factor = state.load_factor;
  }
  const auto peaks = [&](const ResultView::Critical& point) {
    return point.kind == CriticalKind::limit && point.state.step == step;
  };
  return {factor, std::ranges::any_of(path.critical_points, peaks)};
}

}  // namespace

AnyModel as_posed(const AnyModel& model, const Variant& variant, int divisions) {
  AnyModel posed = continuum_of(model);
  if (!posed.is_space()) {
    for (Member& member : posed.plane().members) {
      const Section* section = section_of(posed.plane(), member);
      if (is_beam(member) &&
          (section->yield_moment || (section->moment_law && !has_shear(*section))))
        member.element = "inelastic";
    }
  }
  return with_divisions(apply(variant, std::move(posed)), divisions);
}

bool is_buckling_check(const Check& check) {
  return !check.pins && !check.subject &&
         check.quantity.find("buckling_load") != std::string::npos &&
         (check.against == Check::Against::formula || check.against == Check::Against::published);
}

std::vector<Run> problems_of(const Case& source, const Variant& variant, int divisions) {
  std::vector<Run> problems;
  std::map<std::string, std::size_t> positions;
  for (const Run& run : source.runs) {
    if (!is_physical(run, source)) continue;
    AnyModel model = as_posed(run.model, variant, divisions);
    const auto [entry, is_new] = positions.emplace(plain_case(model, ""), problems.size());
    if (is_new) {
      problems.push_back({.name = run.name,
                          .parameters = run.parameters,
                          .model = std::move(model),
                          .expected_end = run.expected_end});
    }
    Run& problem = problems[entry->second];
    if (!is_new && !problem.name.ends_with(" etc.")) problem.name += " etc.";
    std::ranges::copy_if(run.checks, std::back_inserter(problem.checks), [](const Check& check) {
      return is_closed_form(check) || is_buckling_check(check);
    });
  }
  if (problems.size() == 1) problems.front().name.clear();
  return problems;
}

std::optional<LoadControlled> by_load_factor(const Run& problem, References& references) {
  if (problem.expected_end || !has_need(problem.model, "displacement-target")) return std::nullopt;
  const auto reference = references.of(problem.model);
  if (!is_answered(*reference)) return std::nullopt;
  const ResultView path = reference->answer().result.view();
  const ErrorNorm norm(problem.model, path);

  LoadControlled posed{.run = problem};
  std::erase_if(posed.run.checks, std::not_fn(is_buckling_check));
  const std::size_t last = problem.model.step_count() - 1;
  for (std::size_t step = 0; step <= last; ++step) {
    if (!end_of(problem.model, step).freedom) continue;
    auto [factor, peaks] = first_peak(path, step);
    if (peaks || !is_steep(*reference, norm, step, factor)) {
      factor *= 0.9;
      posed.whole = false;
      const bool branches = std::ranges::any_of(path.critical_points, [&](const auto& point) {
        return point.kind == CriticalKind::bifurcation;
      });
      if (step < last || (branches && has_need(problem.model, "branch-switch")) ||
          !is_steep(*reference, norm, step, factor)) {
        return std::nullopt;
      }
    }
    posed.run.model.visit(
        [step, end = factor](auto& frame) { frame.steps[step].until = {.value = end}; });
  }
  posed.run.name += problem.name.empty() ? "by load factor" : ", by load factor";
  return posed;
}

AnyModel control_problem(const AnyModel& like, bool telling) {
  const bool bar = !has_need(like, "beams");
  const std::size_t axes = like.is_space() ? 3 : 2;
  std::vector<std::string> root;
  std::vector<std::string> guides;
  for (const auto& [name, kind] : like.components().displacements()) {
    if (!bar || kind == Kind::translation) root.emplace_back(name);
    if (kind == Kind::translation && name != "ux") guides.emplace_back(name);
  }
  Json section = object_of({{"E", 1.0}, {"A", 1000.0}});
  for (const std::string_view key : {"I", "Iy", "Iz", "J", "G"}) {
    if (!bar && (key == "I") != like.is_space()) set_key(section, key, 1.0);
  }
  std::vector<double> tip(axes);
  tip[0] = 1;
  tip[1] = telling ? 1 : 0;
  Json supports = object_of({{"root", root}});
  if (bar) set_key(supports, "tip", guides);
  const Json member = object_of({{"nodes", list_of({"root", "tip"})},
                                 {"section", "section"},
                                 {"element", bar ? "truss" : "exact"}});
  const double pull = !telling ? 0.1 : bar ? 100 : 1;
  const Json loads = list_of({object_of({{"node", "tip"}, {"fx", pull}})});
  const Json document =
      object_of({{"format", static_cast<double>(like.format())},
                 {"geometry", std::string(name_of(geometry_of(like)))},
                 {"nodes", object_of({{"root", std::vector<double>(axes)}, {"tip", tip}})},
                 {"sections", object_of({{"section", section}})},
                 {"members", object_of({{"member", member}})},
                 {"supports", supports},
                 {"steps", list_of({object_of({{"loads", loads}})})}});
  return parse_case(text_of(document), "control.json").model;
}

}  // namespace equipath::harness
