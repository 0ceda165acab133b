#include "hunt/examiner.hpp"

#include <algorithm>
#include <cmath>

#include "compare/error_norm.hpp"
#include "format/document.hpp"
#include "hunt/habits.hpp"
#include "hunt/shrink.hpp"
#include "hunt/yielding.hpp"
#include "solvers/declaration.hpp"
#include "support/text.hpp"
#include "verify/problems.hpp"

namespace equipath::harness {
namespace {

constexpr int coarsest_level = -3;
constexpr double most_rotation = 0.5;
constexpr double most_beam_strain = 0.002;  // rod theories differ in the first order of it
constexpr double most_bar_strain = 0.05;
constexpr double most_shear_strain = 0.02;
constexpr double least_slenderness = 30;  // length over the radius of gyration
constexpr double margin = 1.5;            // on the tolerance, so that `verify` is sure to agree
constexpr double gross_error = 0.05;      // more than sound elements leave on the coarsest mesh

bool is_stable(const Reference& reference) {
  if (!is_answered(reference)) return false;
  const ResultView result = reference.answer().result.view();
  // Where members yield, the reference only warns of a bifurcation.
  const auto branches = [](const std::string& warning) {
    return warning.find("bifurcation") != std::string::npos;
  };
  return result.critical_points.empty() &&
         std::ranges::none_of(reference.answer().result.warnings(), branches) &&
         std::ranges::none_of(result.path, [](const StateView& state) {
           return state.stability == Stability::unstable;
         });
}

// What keeps a member's forces and its length within the theories that all solvers share.
struct Bounds {
  double axial_force = HUGE_VAL;
  double shear_force = HUGE_VAL;
  double least_length = 0;
};

template <class AnySection>
Bounds bounds_of(const AnySection* section, bool beam) {
  if (section == nullptr) return {};
  Bounds bounds{section->E * section->A * (beam ? most_beam_strain : most_bar_strain)};
  for_properties(*section, [&](std::string_view key, double value, const Profile&) {
    if (!beam || value == 0) return;
    if (key.starts_with("shear_area"))
      bounds.shear_force = std::min(bounds.shear_force, most_shear_strain * section->G * value);
    if (key.starts_with('I')) {
      bounds.least_length =
          std::max(bounds.least_length, least_slenderness * std::sqrt(value / section->A));
    }
  });
  return bounds;
}

bool is_moderate(const AnyModel& model, const StateView& state) {
  for (std::size_t m = 0; m < state.members; ++m) {
    const auto [kind_of_member, bounds] = model.visit([&](const auto& frame) {
      const auto& member = frame.members[m];
      return std::pair(kind_of(member), bounds_of(section_of(frame, member), is_beam(member)));
    });
    const StationRecords stations = state.stations(m);
    const auto first = stations.position(0);
    const auto last = stations.position(stations.size - 1);
    const double length = std::hypot(last[0] - first[0], last[1] - first[1], last[2] - first[2]);
    if (length < bounds.least_length) return false;
    const bool sags = kind_of_member == MemberKind::cable;
    for (std::size_t row = 0; row < stations.size; ++row) {
      for (const auto& [name, kind] : stations.components) {
        const double size = std::abs(stations.at(row, name).value_or(0));
        if (kind == Kind::rotation && !sags && size > most_rotation) return false;
        if (kind == Kind::force && size > (name == "N" ? bounds.axial_force : bounds.shear_force))
          return false;
      }
    }
  }
  return true;
}

// Engesser's and Haringx's theories part as an axial force nears the stiffness in shear.
bool shear_theories_agree(const AnyModel& model, const StateView& state) {
  if (geometry_of(model) == Geometry::linear) return true;
  return model.visit([&](const auto& frame) {
    for (std::size_t m = 0; m < state.members; ++m) {
      const auto& member = frame.members[m];
      const double most = bounds_of(section_of(frame, member), is_beam(member)).shear_force;
      const StationRecords stations = state.stations(m);
      for (std::size_t row = 0; row < stations.size; ++row) {
        if (std::abs(stations.at(row, "N").value_or(0)) > most) return false;
      }
    }
    return true;
  });
}

}  // namespace

std::optional<AnyModel> Examiner::fair_model(const Json& document) {
  std::optional<AnyModel> model = model_in(document);
  const auto is_loaded = [](const Json& step) { return !value_of(step, "loads").items.empty(); };
  if (!model || !is_loaded(value_of(document, "steps").items.front())) return std::nullopt;
  try {
    require_solvable(as_posed(*model, {}, 1));
  } catch (const ModelError&) {
    return std::nullopt;
  }
  // The linear answer is cheap, and rules out mechanisms and most loads that are too large.
  for (const Geometry geometry : {Geometry::linear, Geometry::nonlinear}) {
    const auto reference = references_.of(*model, {.geometry = geometry});
    if (!is_stable(*reference)) return std::nullopt;
    const ResultView result = reference->answer().result.view();
    const auto is_mild = [&](const StateView& state) { return is_moderate(*model, state); };
    if (!is_mild(result.final) || !std::ranges::all_of(result.path, is_mild)) return std::nullopt;
  }
  return model;
}

std::optional<Json> Examiner::draw(const Recipe& recipe, Draws& draws) {
  Json document = generate(recipe, draws);
  if (yields(recipe)) prepare_to_yield(document, recipe, draws);
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (std::optional<AnyModel> model = fair_model(document)) {
      if (yields(recipe)) {
        const auto elastic = references_.of(*model);
        if (!add_strengths(document, *model, elastic->answer().result, recipe, draws)) break;
        model = fair_model(document);
        if (!model) break;
      }
      const bool wants_target = std::ranges::count(recipe.features, "displacement-target") > 0;
      if (wants_target && !aim(document, *model)) return std::nullopt;
      return in_habitual_units(std::move(document), recipe);
    }
    for (Json* load : entries_of(document, "loads")) multiply_load(*load, 0.25);
  }
  return std::nullopt;
}

// Ends the last step at three quarters of its largest translation, if that grows evenly enough with
// the load to control it.
bool Examiner::aim(Json& document, const AnyModel& model) {
  const auto reference = references_.of(model);
  std::vector<StateView> states;
  for (const double share : {0.001, 0.25, 0.5, 0.75, 0.999}) {
    Place place{.kind = Place::Kind::target};
    place.target.value = share * end_of(model, model.step_count() - 1).value;
    const std::optional<StateView> state = reference->state_at(place);
    if (!state) return false;
    states.push_back(*state);
  }
  double largest = 0;
  const NodeRecords& nodes = states.front().displacements;
  for (std::size_t row = 0; row < nodes.size; ++row) {
    for (const auto& [name, kind] : nodes.components) {
      std::vector<double> u;
      u.reserve(states.size());
      for (const StateView& state : states)
        u.push_back(state.displacements.at(row, name).value_or(0));
      const double whole = u.back() - u.front();
      if (kind != Kind::translation || std::abs(whole) <= largest) continue;
      const auto lags = [&](double from, double to) { return (to - from) / whole < 0.15; };
      if (std::ranges::adjacent_find(u, lags) != u.end() || std::abs(u[3]) > 3 * std::abs(whole))
        continue;
      largest = std::abs(whole);
      set_key(*entries_of(document, "steps").back(), "until",
              object_of({{"node", model.node_name(nodes.node(row))},
                         {"dof", std::string(name)},
                         {"value", *parse_number(rounded(u[3], 2))}}));
    }
  }
  return largest > 0 && fair_model(document);
}

// It must also carry a push on every node without its cables, one-sided members and one-sided
// springs, and in space a moment at the ends of released beams. Otherwise it may have a free motion
// that its own loads happen not to drive.
bool Examiner::is_braced(Json document) {
  for (const Json& member : std::vector(value_of(document, "members").items)) {
    if (has_key(member, "only") || value_of(member, "element").text == "cable")
      forget(document, member.key);
  }
  if (Json* springs = find_key(document, "springs"))
    std::erase_if(springs->items, [](const Json& spring) { return has_key(spring, "only"); });
  const Json whole = document;
  document = tidied(std::move(document));
  for (const Json& node : value_of(whole, "nodes").items) {
    const bool anchored =
        value_of(value_of(whole, "supports"), node.key).items.size() >= node.items.size();
    if (!anchored && !has_key(value_of(document, "nodes"), node.key)) return false;
  }
  std::vector<Json>& loads = find_key(*entries_of(document, "steps").front(), "loads")->items;
  const auto push = [&](const std::string& node, char kind, std::size_t axes) {
    Json& load = loads.emplace_back(object_of({{"node", node}}));
    for (std::size_t i = 0; i < axes; ++i) {
      set_key(load, std::string{kind, static_cast<char>('x' + i)},
              1e-3 * std::sin(static_cast<double>(3 * loads.size() + i)));
    }
  };
  for (const Json& node : value_of(document, "nodes").items) push(node.key, 'f', node.items.size());
  for (const Json& member : value_of(document, "members").items) {
    const bool in_space = value_of(document, "nodes").items.front().items.size() == 3;
    if (!in_space || !(has_key(member, "end_releases") || has_key(member, "hinges"))) continue;
    for (const Json& end : value_of(member, "nodes").items) push(end.text, 'm', 3);
  }
  const std::optional<AnyModel> model = model_in(document);
  if (!model) return false;
  const auto pushed = references_.of(*model, {.geometry = Geometry::linear});
  return is_answered(*pushed) && pushed->free_motions().empty();
}

// A quarter more load must leave it stable, and change no result by more than half of the largest.
bool Examiner::has_reserve(Json document, const AnyModel& model) {
  for (Json* load : entries_of(document, "loads")) multiply_load(*load, 1.25);
  if (Json* until = find_key(*entries_of(document, "steps").back(), "until");
      until != nullptr && has_key(*until, "dof")) {
    multiply(*find_key(*until, "value"), 1.25);
  }
  const std::optional<AnyModel> heavier = model_in(document);
  if (!heavier) return false;
  const auto beyond = references_.of(*heavier);
  return is_stable(*beyond) &&
         final_difference(model, beyond->answer().result, references_.of(model)->answer().result)
                 .error < 0.5;
}

bool Examiner::is_robust(const Json& document) {
  const AnyModel model = model_in(document).value();
  const auto reference = references_.of(model);
  const auto is_mild = [&](const StateView& state) { return shear_theories_agree(model, state); };
  const ResultView result = reference->answer().result.view();
  return is_mild(result.final) && std::ranges::all_of(result.path, is_mild) &&
         has_reserve(document, model) && is_braced(document);
}

Answer Examiner::ask(const AnyModel& model) const {
  return std::move(Answers(solver_, as_posed(model, {}, divisions_), "hunt").at(coarsest_level));
}

Verdict Examiner::examine(const Json& document, Care care) {
  const bool thorough = care == Care::thorough;
  const std::optional<AnyModel> model = fair_model(document);
  if (!model) return Verdict::skipped;
  const auto if_robust = [&](Verdict verdict) {
    return is_robust(document) ? verdict : Verdict::skipped;
  };
  Answers answers(solver_, as_posed(*model, {}, divisions_), "hunt");
  const bool has_mesh = count_of(*model, is_beam) > 0;
  // Below one division the meshes are all the same.
  const int coarsest = has_mesh ? std::max(coarsest_level, -std::ilogb(divisions_)) : 0;
  int level = thorough ? 0 : coarsest;
  for (; answers.at(level).ending != Ending::answered; ++level) {
    const Ending ending = answers.at(level).ending;
    if (ending == Ending::unsupported) return Verdict::unsupported;
    if (!has_mesh || (level > coarsest && answers.at(level - 1).ending == ending))
      return if_robust(ending == Ending::refused ? Verdict::stopped : verdict_of(ending));
    if (level == 0) return Verdict::skipped;
  }
  if (care == Care::glance) {
    const Comparison first =
        compare_answers(answers, answers.at(level).declared, {level, level, level}, references_);
    const auto is_gross = [](const CheckRow& row) {
      return !row.passed && row.error > gross_error;
    };
    if (std::ranges::any_of(first.rows, is_gross)) return if_robust(Verdict::failed);
  }
  const Levels levels{thorough ? levels_for(answers, false).coarsest : level, level, 0, margin};
  const Comparison found =
      compare_answers(answers, answers.at(level).declared, levels, references_);
  if (found.trend == Trend::vanishes) return Verdict::passed;
  // With no other mesh to look at, the tolerance decides.
  const bool is_wrong = found.trend == Trend::stays ||
                        (levels.coarsest == 0 && !found.rows.empty() && !agrees(found));
  if (is_wrong) return if_robust(Verdict::failed);
  return agrees(found) ? Verdict::passed : Verdict::skipped;
}

}  // namespace equipath::harness
