#include "verify/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <numbers>

#include "compare/along_members.hpp"
#include "format/document.hpp"
#include "format/features.hpp"
#include "solvers/mesh.hpp"
#include "support/text.hpp"
#include "verify/problems.hpp"

namespace equipath::harness {
namespace {

// Each guess at a slip in the model costs a reference, so it is made only for small ones.
constexpr std::size_t most_members_guessed = 24;
constexpr std::size_t most_loads_guessed = 12;

std::string load_words(const Json& load) {
  std::vector<std::string> keys;
  for (const Json& member : load.items) {
    if (is_load_value(member))
      keys.push_back(member.key == "strain" ? "temperature or strain" : member.key);
  }
  const char* place = has_key(load, "node") ? "node" : "member";
  return fmt::format("the load ({}) on {} {}", joined(keys, ", "), place,
                     in_quotes(value_of(load, place).text));
}

// The values of one component, such as rz, wherever both states have it.
struct Samples {
  void add(std::optional<double> value, std::optional<double> expected, double scale) {
    if (!value || !expected) return;
    const double weight = 1 / std::max(std::abs(*expected), scale / 10);
    pairs.emplace_back(weight * *value, weight * *expected);
    telling += std::abs(*expected) > scale / 100 ? 1 : 0;
  }
  bool fit(double factor, double tolerance) const {
    return std::ranges::all_of(pairs, [&](const auto& pair) {
      return std::abs(pair.first - factor * pair.second) <=
             tolerance * std::max(1.0, std::abs(factor));
    });
  }

  std::vector<std::pair<double, double>> pairs{};  // weighted as in the error norm
  int telling = 0;                                 // of those that are not about zero
};

// A slip must explain the answer much better than the truth does, and as well as its mesh allows.
double tolerance_of_a_guess(const Comparison& failed, const Refinement& plan) {
  double worst = 0;
  for (const CheckRow& row : failed.rows) worst = std::max(worst, row.error.value_or(0));
  return std::max(plan.lasting, std::min(plan.fixed, worst / 10));
}

// Then what the nodes are off by is the error of the mesh, and no sign of a cause.
bool only_section_forces_fail(const Comparison& failed) {
  const auto is_a_section_force = [](const CheckRow& row) {
    return row.quantity.starts_with('|') || std::isupper(row.quantity.front()) != 0;
  };
  return std::ranges::all_of(
      failed.rows, [&](const CheckRow& row) { return row.passed || is_a_section_force(row); });
}

bool passes_a_critical_point(const Reference& reference) {
  return !is_answered(reference) || !reference.answer().result.view().critical_points.empty();
}

class Diagnosis {
 public:
  Diagnosis(Answers& answers, const Comparison& failed, const Levels& levels,
            References& references)
      : answers_(answers),
        levels_(levels),
        model_(answers.model()),
        declared_(answers.at(0).declared),
        end_(answers.at(0).result.final()),
        references_(references),
        truth_(failed.reference->answer().result.view()),
        norm_(model_, truth_, Weighting::componentwise),
        tolerance_(tolerance_of_a_guess(failed, refinement_for(answers, declared_, levels))),
        misfit_(only_section_forces_fail(failed) ? 0
                                                 : norm_.state(end_, truth_.final, false).error) {}

  // Only a declaration with which the answer passes is worth making.
  std::string theory() const {
    const AnyModel problem = as_declared(model_, declared_);
    std::string found;
    const auto passes_as = [&](const Declaration& other) {
      return explains(model_, other) &&
             agrees(compare_answers(answers_, other, levels_, references_));
    };
    const auto guess = [&](Declaration other, std::string_view key, std::string_view value) {
      const auto declare = [&](std::string_view name, std::string_view to) {
        read_declaration(Field(object_of({{name, std::string(to)}})), other);
        return fmt::format(" --declare {}={}", name, to);
      };
      std::string options = declare(key, value);
      if (!found.empty() || !(changes(other, problem) || other.stretching != declared_.stretching))
        return;
      bool fits = passes_as(other);
      if (!fits && key == "geometry" && changes({.shear = false}, problem)) {
        options += declare("shear", "false");
        fits = passes_as(other);
      }
      const std::string json = value == "false" ? "false" : in_quotes(value);
      if (fits && (key != "geometry" || has_geometry(other.geometry))) {
        found =
            fmt::format("it solves another theory; give{}, or let its result declare \"{}\": {}",
                        options, key, json);
      }
    };
    guess(declared_, "shear", "false");
    for (const std::string_view lower : {"linear", "second-order"})
      guess(declared_, "geometry", lower);
    for (const std::string_view strain : {"engineering", "green", "log"})
      guess(declared_, "bar_strain", strain);
    if (count_of(model_, is_beam) > 0) guess(declared_, "stretching", "false");
    return found;
  }

  // Beside the buckled state, the unbuckled one and the linear answer have hardly moved.
  std::string unstable_branch() const {
    if (geometry_of(as_declared(model_, declared_)) != Geometry::nonlinear) return {};
    const auto linear = references_.of(model_, {.geometry = Geometry::linear});
    if (!is_answered(*linear)) return {};
    const ResultView unbuckled = linear->answer().result.view();
    const double size =
        ErrorNorm(model_, unbuckled, Weighting::componentwise).scale(Kind::translation);
    if (size > norm_.scale(Kind::translation) / 10 ||
        norm_.state(end_, unbuckled.final, false).error > misfit_ / 4 || !buckles()) {
      return {};
    }
    return "it stays on the unbuckled path, which is unstable at this load; take smaller "
           "increments "
           "near the buckling load, and reject one after which the tangent has a negative pivot";
  }

  std::string convention() const {
    if (misfit_ > tolerance_) return {};
    const std::string signs =
        AlongMembers(model_, lower_of(geometry_of(model_), declared_.geometry), norm_, end_,
                     truth_.final)
            .other_convention(tolerance_);
    return signs.empty() ? ""
                         : "its section forces follow another convention: " + signs +
                               "; give what the part beyond a station exerts on the part before it";
  }

  std::string slip_in_the_model() const {
    if (model_.member_count() > most_members_guessed || !truth_.critical_points.empty()) return {};
    Json document = document_of(model_);
    const std::vector<Json*> loads = entries_of(document, "loads");
    for (std::size_t i = 0; i < std::min(loads.size(), most_loads_guessed); ++i) {
      for (const double factor : {1e-9, -1.0, 2.0}) {  // a model needs some load
        Json changed = document;
        multiply_load(*entries_of(changed, "loads")[i], factor);
        if (!explains(changed)) continue;
        return load_words(*loads[i]) + (factor < 0   ? " has the wrong sign"
                                        : factor > 1 ? " is counted twice"
                                                     : " is ignored");
      }
    }
    for (const std::string& feature : features_of(document)) {
      if (Json changed = document; remove_feature(changed, feature) && explains(changed))
        return "it ignores " + feature;
    }
    return {};
  }

  // All components that are wrong are so by one factor.
  std::string factor() const {
    if (misfit_ <= tolerance_) return {};
    std::map<std::string_view, Samples> wrong = samples();
    std::erase_if(wrong, [&](const auto& entry) { return entry.second.fit(1, tolerance_); });
    std::vector<std::string> names;
    double products = 0;
    double squares = 0;
    int telling = 0;
    for (const auto& [name, component] : wrong) {
      names.emplace_back(name);
      telling += component.telling;
      for (const auto& [value, expected] : component.pairs) {
        products += value * expected;
        squares += expected * expected;
      }
    }
    const auto fit = [&](double by) {
      return telling > 0 && std::ranges::all_of(wrong, [&](const auto& entry) {
               return entry.second.fit(by, tolerance_);
             });
    };
    const std::string all = joined(names, ", ");
    if (fit(-1)) return "the sign of " + all + " is reversed";
    if (fit(0)) return "every " + all + " is zero";
    if (fit(180 / std::numbers::pi)) return "every " + all + " is in degrees";
    const double best = products / squares;
    if (telling < 2 || !fit(best) || std::abs(best - 1) < 3 * tolerance_) return {};
    return fmt::format("every {} is off by a constant factor of {}", all,
                       number_text(*parse_number(rounded(best, 3))));
  }

 private:
  bool buckles() const {
    return passes_a_critical_point(*references_.of(model_, {.geometry = Geometry::second_order}));
  }

  // A lower theory may fit one answer by chance, so the solver gets a problem that tells them
  // apart.
  bool has_geometry(Geometry geometry) const {
    const Producer& solver = answers_.solver();
    const AnyModel control =
        with_divisions(control_problem(model_, true), solver.grading()->divisions);
    const Answer answer = solver.grading()->one_mesh
                              ? unsupported("")
                              : solver.solve(control, {.label = "control", .graded = true});
    if (answer.ending != Ending::answered) return !buckles();
    const auto distance_to = [&](Geometry other) {
      const auto reference = references_.of(control, {.geometry = other});
      return final_difference(control, answer.result, reference->answer().result).error;
    };
    return geometry ==
           std::ranges::min({Geometry::linear, Geometry::second_order, Geometry::nonlinear}, {},
                            distance_to);
  }

  bool explains(const AnyModel& problem, const Declaration& declared) const {
    if (misfit_ <= tolerance_) return false;
    const auto other = references_.of(problem, declared);
    return is_answered(*other) && norm_.state(end_, other->answer().result.final(), false).error <=
                                      std::min(tolerance_, misfit_ / 3);
  }

  bool explains(const Json& document) const {
    const std::optional<AnyModel> problem = model_in(document);
    return problem && explains(*problem, declared_);
  }

  std::map<std::string_view, Samples> samples() const {
    std::map<std::string_view, Samples> found;
    for (const auto part : {&StateView::displacements, &StateView::reactions}) {
      const NodeRecords& expected = truth_.final.*part;
      for (std::size_t row = 0; row < expected.size; ++row) {
        for (const auto& [name, kind] : expected.components) {
          found[name].add((end_.*part).at_node(expected.node(row), name), expected.at(row, name),
                          norm_.scale(kind));
        }
      }
    }
    return found;
  }

  Answers& answers_;
  const Levels& levels_;
  const AnyModel& model_;
  const Declaration& declared_;
  StateView end_;
  References& references_;
  ResultView truth_;  // of a result that `references_` keeps
  ErrorNorm norm_;
  double tolerance_;
  double misfit_;
};

}  // namespace

std::string likely_cause(Answers& answers, const Comparison& failed, const Levels& levels,
                         References& references) {
  const Diagnosis diagnosis(answers, failed, levels, references);
  for (const auto guess : {&Diagnosis::theory, &Diagnosis::unstable_branch, &Diagnosis::convention,
                           &Diagnosis::slip_in_the_model, &Diagnosis::factor}) {
    if (std::string cause = (diagnosis.*guess)(); !cause.empty()) return cause;
  }
  return {};
}

}  // namespace equipath::harness
