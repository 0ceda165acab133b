#include "verify/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"
#include "verify/physics_checks.hpp"

namespace equipath::harness {
namespace {

// Iterations and printed digits leave this much in a sound answer.
constexpr double small_error = 1e-3;
// Beams as solids converge to no rod theory.
constexpr double solid_error = 0.015;
// The most that is put down to an unnamed theory, or to the increments and fibres of a plastic
// analysis.
constexpr double most_lasting_error = 0.01;

// The largest translation that has the wrong sign, as a target that picks the other branch.
std::optional<AnyTarget> other_side(const StateView& end, const StateView& expected) {
  std::optional<AnyTarget> target;
  const NodeRecords& nodes = expected.displacements;
  for (std::size_t row = 0; row < nodes.size; ++row) {
    for (const auto& [name, kind] : nodes.components) {
      const double value = end.displacements.at_node(nodes.node(row), name).value_or(0);
      if (kind != Kind::translation || !(value * nodes.at(row, name).value_or(0) < 0)) continue;
      if (target && std::abs(value) <= std::abs(target->value)) continue;
      target.emplace().freedom = AnyFreedom(nodes.node(row), name);
      target->value = value;
    }
  }
  return target;
}

// The model with its free motions taken to where an answer has them, since any place is as right.
AnyModel moved_as(const StateView& end, const std::vector<AnyFreedom>& free, AnyModel model) {
  model.visit([&]<class M>(M& frame) {
    for (const AnyFreedom& at : free) {
      const double value = end.displacements.at_node(at.node, at.dof).value_or(0) / end.load_factor;
      if (!std::isnormal(value)) continue;
      auto& motion = frame.steps.back().displacements.emplace_back();
      motion = {.freedom = at.in<DimensionOf<M>>(), .value = value};
      if constexpr (DimensionOf<M>::is_space) motion.others_free = at.turns();
    }
  });
  return model;
}

// As a fraction of its beam, between two places at which every mesh is cut.
double shortest_piece(const AnyModel& model) {
  double shortest = 1;
  refined(model, -30).visit([&](const auto& frame) {
    for (const std::vector<double>& cuts : mesh_of(frame).fractions) {
      for (std::size_t i = 1; i < cuts.size(); ++i)
        shortest = std::min(shortest, cuts[i] - cuts[i - 1]);
    }
  });
  return shortest;
}

// The largest force in a beam, over the least of its stiffnesses in stretching and in shear. In
// space a moment M on a curvature κ counts as a force Mκ: corotational beams take it for one in
// shear.
double largest_strain(const AnyModel& model, const StateView& state) {
  double largest = 0;
  model.visit([&](const auto& frame) {
    for (std::size_t m = 0; m < state.members; ++m) {
      if (!is_beam(frame.members[m])) continue;
      const auto& section = frame.sections[frame.members[m].section];
      double stiffness = section.E * section.A;
      double bending = HUGE_VAL;
      for_properties(section, [&](std::string_view key, double value, const Profile&) {
        if (key.starts_with("shear_area") && value > 0)
          stiffness = std::min(stiffness, section.G * value);
        if (key == "Iy" || key == "Iz") bending = std::min(bending, section.E * value);
      });
      const StationRecords stations = state.stations(m);
      for (std::size_t row = 0; row < stations.size; ++row) {
        for (const auto& [name, kind] : stations.components) {
          const double size = std::abs(stations.at(row, name).value_or(0));
          if (kind == Kind::force) largest = std::max(largest, size / stiffness);
          if (kind == Kind::moment) largest = std::max(largest, size * size / bending / stiffness);
        }
      }
    }
  });
  return largest;
}

// One continuum problem that a sound solver may converge to.
class Candidate {
 public:
  Candidate(Answers& answers, const AnyModel& problem, Declaration theory, References& references)
      : answers_(answers),
        theory_(std::move(theory)),
        reference_(references.of(problem, theory_)) {}

  const Reference& reference() const { return *reference_; }

  Comparison compare(const Refinement& plan) {
    if (!is_answered(*reference_)) return {.reference = reference_, .theory = theory_};
    const auto measure = [&](int level) {
      const auto [known, is_new] = measured_.try_emplace(level);
      if (const Answer& answer = answers_.at(level); is_new && answer.ending == Ending::answered) {
        known->second = physics_checks(refined(answers_.model(), level), answer, theory_,
                                       *reference_, plan.lasting);
      }
      return known->second;
    };
    auto [trend, rows] = converge(measure, plan);
    return {reference_, std::move(rows), trend, theory_};
  }

 private:
  Answers& answers_;
  Declaration theory_;
  std::shared_ptr<const Reference> reference_;
  std::map<int, Measurement> measured_;
};

// Rod theories differ in the first order of the strain: Green's changes a stiffness by 3/2 of it.
// Where two theories have references, their distance shows how far the structure magnifies that.
// Elsewhere the factor is 10, as for the smallest values that the norm sees.
double room_for_theories(const AnyModel& problem, const Reference& one, const Reference* other) {
  const ResultView truth = one.answer().result.view();
  double strain = largest_strain(problem, truth.final);
  for (const ResultView::Critical& point : truth.critical_points)
    strain = std::max(strain, largest_strain(problem, point.state));
  if (other == nullptr || !is_answered(*other) || geometry_of(problem) != Geometry::nonlinear)
    return 10 * strain;
  const ErrorNorm norm(problem, truth, Weighting::componentwise);
  return std::max(1.5 * strain,
                  norm.state(other->answer().result.final(), truth.final, false).error);
}

}  // namespace

std::shared_ptr<const Reference> References::of(const AnyModel& model,
                                                const Declaration& declared) {
  const AnyModel problem = continuum_of(as_declared(model, declared));
  // In space there is a reference for one theory only. The others differ by the order of the
  // strain.
  const RodTheory rod = declared.rod && !model.is_space() ? *declared.rod : RodTheory::reissner;
  return memo_.get(plain_case(problem, fmt::format("{} {}", name_of(rod), declared.stretching)),
                   [&] { return Reference(problem, rod, !declared.stretching, min_increments_); });
}

double tolerance_for(const AnyModel& model, const Declaration& declared) {
  double tolerance = small_error;
  model.visit([&](const auto& frame) {
    for (const auto& member : frame.members) {
      if (!is_beam(member)) continue;
      const double n = member.divisions.value_or(1);
      tolerance =
          std::max(tolerance, declared.solid ? std::max(solid_error, 3 / (n * n)) : 40 / (n * n));
    }
  });
  return std::min(tolerance, 0.1);
}

Answer& Answers::at(int level) {
  if (const auto known = levels_.find(level); known != levels_.end()) return known->second;
  const AnyModel model = refined(model_, level);
  const std::string mesh = level == 0 ? "" : fmt::format(", {} divisions", divisions_of(model));
  return levels_[level] = solver_.solve(model, {.label = label_ + mesh, .graded = true});
}

Levels levels_for(const Answers& answers, bool may_refine) {
  const Grading grading = *answers.solver().grading();
  const int divisions = divisions_of(answers.model());
  if (grading.tolerance || grading.one_mesh || divisions == 0) return {};
  // A coarser mesh shows a trend only if the next one cuts each of its elements.
  const double elements = divisions * shortest_piece(answers.model());
  return {.coarsest = elements > 2 ? -2 : elements > 1 ? -1 : 0, .finest = may_refine ? 2 : 0};
}

Refinement refinement_for(const Answers& answers, const Declaration& declared,
                          const Levels& levels) {
  const AnyModel& model = answers.model();
  const std::optional<double> accepted = answers.solver().grading()->tolerance;
  const int divisions = divisions_of(model);
  double lasting = small_error;
  if (divisions > 0 && (has_need(model, "plasticity") || has_need(model, "fibre-sections")))
    lasting = most_lasting_error;
  if (divisions > 0 && declared.solid) lasting = solid_error;
  return {divisions,
          levels.coarsest,
          levels.first,
          levels.finest,
          levels.margin * accepted.value_or(lasting),
          levels.margin * accepted.value_or(tolerance_for(model, declared))};
}

Comparison compare_answers(Answers& answers, const Declaration& declared, const Levels& levels,
                           References& references) {
  const AnyModel& model = answers.model();
  Refinement plan = refinement_for(answers, declared, levels);
  const auto on_one_mesh = [&] {
    return Refinement{plan.divisions, plan.first, plan.first, plan.first, plan.lasting};
  };
  std::deque<Candidate> candidates{{answers, model, declared, references}};
  Comparison first = candidates[0].compare(on_one_mesh());
  if (first.rows.empty() || agrees(first)) return first;

  const AnyModel problem = as_declared(model, declared);
  const bool has_theories = has_need(model, "beams") && geometry_of(problem) != Geometry::linear;
  const bool has_other_rod = has_theories && !declared.rod && !model.is_space();
  if (has_other_rod) {
    Declaration other = declared;
    other.rod = has_need(problem, "shear") ? RodTheory::shear_angle : RodTheory::green_section;
    candidates.emplace_back(answers, model, other, references);
  }
  const AnyTarget until = end_of(model, model.step_count() - 1);
  const StateView end = answers.at(levels.first).result.final();
  const auto target = other_side(end, first.reference->answer().result.final());
  if (target && has_need(model, "branch-switch") && !until.freedom &&
      std::abs(end.load_factor - until.value) <= plan.fixed * std::abs(until.value)) {
    candidates.emplace_back(answers, apply({.until = target}, model), declared, references);
  }
  if (const std::vector<AnyFreedom>& free = first.reference->free_motions(); !free.empty())
    candidates.emplace_back(answers, moved_as(end, free, model), declared, references);
  for (std::size_t i = 1; i < candidates.size(); ++i) {
    if (Comparison other = candidates[i].compare(on_one_mesh()); agrees(other)) return other;
  }

  if (has_theories && (has_other_rod || model.is_space()) &&
      !answers.solver().grading()->tolerance) {
    const double room = room_for_theories(problem, *first.reference,
                                          has_other_rod ? &candidates[1].reference() : nullptr);
    plan.lasting = std::max(plan.lasting, levels.margin * std::min(room, most_lasting_error));
  }
  first = candidates[0].compare(plan);
  for (std::size_t i = 1; i < candidates.size() && !agrees(first); ++i) {
    if (Comparison other = candidates[i].compare(plan); agrees(other)) return other;
  }
  return first;
}

}  // namespace equipath::harness
