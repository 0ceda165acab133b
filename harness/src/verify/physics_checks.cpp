#include "verify/physics_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "compare/along_members.hpp"
#include "compare/snap_back.hpp"
#include "format/quantity.hpp"
#include "format/variant.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"
#include "verify/judge.hpp"

namespace equipath::harness {
namespace {

constexpr std::size_t sampled_states = 8;

// How often the load factor changes direction within a step.
std::size_t turns_of(const std::vector<StateView>& path) {
  std::size_t turns = 0;
  double direction = 0;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const double change = path[i].load_factor - path[i - 1].load_factor;
    if (path[i].step != path[i - 1].step) {
      direction = 0;
    } else if (change != 0) {
      turns += change * direction < 0 ? 1 : 0;
      direction = change;
    }
  }
  return turns;
}

// The nodes that springs and links act on. Solvers differ in whether those forces are reactions.
std::set<std::size_t> tied_nodes(const AnyModel& model) {
  std::set<std::size_t> nodes;
  model.visit([&](const auto& frame) {
    for (const auto& spring : frame.springs)
      nodes.insert({spring.freedom.node, spring.other_node.value_or(spring.freedom.node)});
    for (const auto& link : frame.links) {
      nodes.insert(link.dependent.node);
      for (const auto& term : link.terms) nodes.insert(term.freedom.node);
    }
  });
  return nodes;
}

// The joints whose beams all carry their yield moment at some time, and do not harden. How the turn
// is shared between those hinges is arbitrary, and so is the joint's own rotation.
std::set<std::size_t> joints_between_hinges(const AnyModel& model, const ResultView& truth) {
  if (model.is_space() || !has_need(model, "plasticity")) return {};
  constexpr double yielded_share = 1 - 1e-6;
  const Model& frame = model.plane();
  std::set<std::size_t> joints;
  for (const StateView& state : truth.path) {
    std::map<std::size_t, std::vector<bool>> ends;
    for (std::size_t m = 0; m < state.members; ++m) {
      const Member& member = frame.members[m];
      const Section* section = section_of(frame, member);
      const bool flows = section != nullptr && section->yield_moment && section->hardening == 0;
      const StationRecords stations = state.stations(m);
      for (const std::size_t end : {0, 1}) {
        if (is_bar(member) || member.hinges[end]) continue;
        const double moment = std::abs(stations.at(end * (stations.size - 1), "M").value_or(0));
        ends[member.nodes[end]].push_back(
            flows && moment >= yielded_share * section->yield_moment.value_or(0) *
                                   section->taper.yield(static_cast<double>(end)));
      }
    }
    for (const auto& [node, yielded] : ends) {
      if (yielded.size() > 1 && std::ranges::count(yielded, false) == 0) joints.insert(node);
    }
  }
  return joints;
}

class PhysicsChecks {
 public:
  PhysicsChecks(const AnyModel& model, const Reference& reference, double tolerance)
      : model_(model),
        reference_(reference),
        truth_(reference.answer().result),
        norm_(model, truth_, Weighting::componentwise),
        tolerance_(tolerance),
        loose_joints_(joints_between_hinges(model, truth_)) {}

  Measurement take() { return std::move(found_); }

  void check_end(const StateView& state, Geometry geometry) {
    const StateView expected = truth_.final;
    add("load", "end", {norm_.load_factor(state, expected)});
    add("displacements", "end",
        norm_.each_at_nodes(state.displacements, motion_of(expected), {Kind::translation}));
    add("reactions", "end", reactions_in(state));
    check_balance(state);
    add("ties", "end", tie_forces(state));
    const AlongMembers along(model_, geometry, norm_, state, expected);
    add("end forces", "end", along.end_forces());
    add("resultants", "end", along.resultants());
    add_worst("span forces", "end", worst_of(along.span_forces()));
    add_worst("shapes", "end", worst_of(along.motions(Kind::translation)));
    add_worst("slopes", "end", worst_of(along.motions(Kind::rotation)));
    if (state.stability_index && expected.stability_index) {
      add("stability_index", "end", std::to_string(*state.stability_index),
          std::to_string(*expected.stability_index),
          state.stability_index == expected.stability_index,
          "the tangent has another number of negative eigenvalues than the structure");
    }
  }

  void check_critical_points(std::vector<ResultView::Critical> points, bool with_bifurcations) {
    std::vector<ResultView::Critical> expected = truth_.critical_points;
    for (auto* list : {&points, &expected}) {
      std::erase_if(*list, [&](const ResultView::Critical& point) {
        return !with_bifurcations && point.kind == CriticalKind::bifurcation;
      });
    }
    const bool same = kinds_of(points) == kinds_of(expected);
    add("critical_kinds", "path", kinds_of(points), kinds_of(expected), same,
        fmt::format("it lists {}, but the path has {}{}", kinds_of(points), kinds_of(expected),
                    points.empty() ? "; leave \"critical_points\" out if none are sought" : ""));
    for (std::size_t i = 0; same && i < points.size(); ++i) {
      const std::string place = fmt::format("critical point {}", i + 1);
      add(place, place, {norm_.load_factor(points[i].state, expected[i].state)});
    }
  }

  void check_turns(const std::vector<StateView>& path) {
    const auto limits = static_cast<std::size_t>(std::count_if(
        truth_.critical_points.begin(), truth_.critical_points.end(),
        [](const ResultView::Critical& point) { return point.kind == CriticalKind::limit; }));
    if (limits == 0) return;
    const std::size_t turns = turns_of(path);
    add("turns of the load", "path", std::to_string(turns), std::to_string(limits), turns >= limits,
        fmt::format("a snap was skipped: the load turns {} times, not {}", turns, limits));
    if (!has_steps(path)) return;
    if (const std::string jump = jumped_snap_back(model_, norm_, path, truth_.path);
        !jump.empty()) {
      add("states in a snap-back", "path", "none", "at least one", false,
          "a snap-back was jumped: " + jump);
    }
  }

  void check_path(const std::vector<StateView>& path) {
    if (!has_steps(path)) return;
    std::optional<Difference> worst;
    const std::size_t samples = std::min(sampled_states, path.size());
    for (std::size_t i = 0; i < samples; ++i) {
      const StateView& state = path[(2 * i + 1) * path.size() / (2 * samples)];
      // The path of a hanger starts with a jump from the unloaded state.
      if (&state == &path.front() && state.load_factor == 0 && path.size() > 1) continue;
      if (const std::optional<StateView> nearest = reference_.nearest(state)) {
        keep_worse(worst, norm_.load_factor(state, *nearest));
        keep_worse(worst, norm_.at_nodes(state.displacements, motion_of(*nearest)));
      } else {
        worst = {"a state that is nowhere near the path", state.load_factor, NAN, INFINITY};
      }
    }
    add_worst("path", "path", worst);
  }

 private:
  // In a path of several steps that does not say which is which, no state can be placed.
  bool has_steps(const std::vector<StateView>& path) const {
    return truth_.final.step == 0 || path.front().step != truth_.final.step;
  }

  // Without the rotations that have no one right value.
  NodeRecords motion_of(const StateView& state) const {
    NodeRecords motion = state.displacements;
    motion.cell = [this, all = state.displacements](std::size_t row, std::size_t column) {
      const bool is_loose =
          all.components[column].kind == Kind::rotation && loose_joints_.contains(all.node(row));
      return is_loose ? std::nullopt : all.cell(row, column);
    };
    return motion;
  }

  // A reaction at a freedom that is not held must be zero.
  std::vector<Difference> reactions_in(const StateView& state) const {
    const NodeRecords& given = state.reactions;
    std::vector<Difference> all = norm_.each_at_nodes(given, truth_.final.reactions);
    const std::set<std::size_t> tied = tied_nodes(model_);
    for (std::size_t row = 0; row < given.size; ++row) {
      const std::size_t node = given.node(row);
      for (const auto& [name, kind] : given.components) {
        const double value = given.at(row, name).value_or(NAN);
        if (std::isnan(value) || tied.contains(node) || truth_.final.reactions.at_node(node, name))
          continue;
        all.push_back({fmt::format("{}({})", name, as_argument(model_.node_name(node))), value, 0,
                       norm_.error(value, 0, norm_.scale(kind))});
      }
    }
    return all;
  }

  // Dead loads are balanced on every mesh. Only their own sum has an error, of second order.
  void check_balance(const StateView& state) {
    for (const char* need :
         {"springs", "links", "follower-loads", "pressure", "displacement-target"}) {
      if (has_need(model_, need)) return;
    }
    const NodeRecords& expected = truth_.final.reactions;
    std::optional<Difference> worst;
    for (const auto& [name, kind] : expected.components) {
      Difference sum{fmt::format("the sum of {}", name)};
      double size = norm_.scale(kind);
      for (std::size_t row = 0; kind == Kind::force && row < expected.size; ++row) {
        const std::optional<double> wanted = expected.at(row, name);
        if (!wanted) continue;
        sum.value += state.reactions.at_node(expected.node(row), name).value_or(NAN);
        sum.expected += *wanted;
        size = std::max(size, std::abs(sum.expected));
      }
      sum.error = relative_error(sum.value, sum.expected, size);
      if (kind == Kind::force && std::isfinite(sum.error)) keep_worse(worst, sum);
    }
    const double n = divisions_of(model_);
    const double tolerance = tolerance_ + (n > 0 ? 4 / (n * n) : 0);
    if (!worst || worst->error <= tolerance) return;
    add_worst("balance", "end", worst);
    found_.back().parts.clear();
    found_.back().row.tolerance = tolerance;
    found_.back().row.failure = "the reactions do not balance the loads";
  }

  std::vector<Difference> tie_forces(const StateView& state) const {
    std::vector<Difference> all;
    const auto add_each = [&](std::string_view name, auto part, const auto& freedom_of) {
      const std::span<const double> given = state.*part;
      const std::span<const double> wanted = truth_.final.*part;
      for (std::size_t i = 0; i < std::min(given.size(), wanted.size()); ++i) {
        const Kind kind = AnyFreedom(freedom_of(i)).turns() ? Kind::moment : Kind::force;
        all.push_back({fmt::format("{}({})", name, i + 1), given[i], wanted[i],
                       norm_.error(given[i], wanted[i], norm_.scale(kind))});
      }
    };
    model_.visit([&](const auto& frame) {
      add_each("spring_force", &StateView::spring_forces,
               [&](std::size_t i) { return frame.springs[i].freedom; });
      add_each("link_force", &StateView::link_forces,
               [&](std::size_t i) { return frame.links[i].dependent; });
    });
    return all;
  }

  void add(std::string topic, std::string at, std::vector<Difference> parts) {
    if (parts.empty()) return;
    CheckRow row{.at = std::move(at), .against = "reference"};
    show(row, *worst_of(parts));
    found_.push_back({std::move(topic), std::move(row), std::move(parts)});
  }

  // Other meshes have other places, so only the size of the worst error can be followed.
  void add_worst(std::string topic, std::string at, const std::optional<Difference>& worst) {
    if (!worst) return;
    add(std::move(topic), std::move(at), {*worst});
    found_.back().is_signed = false;
  }

  void add(const std::string& quantity, std::string at, std::string value, std::string expected,
           bool passed, const std::string& failure) {
    found_.push_back({quantity,
                      {.quantity = quantity,
                       .at = std::move(at),
                       .against = "reference",
                       .value_text = std::move(value),
                       .expected_text = std::move(expected),
                       .passed = passed,
                       .failure = passed ? "" : failure}});
  }

  const AnyModel& model_;
  const Reference& reference_;
  ResultView truth_;
  ErrorNorm norm_;
  double tolerance_;
  std::set<std::size_t> loose_joints_;
  Measurement found_;
};

}  // namespace

Measurement physics_checks(const AnyModel& model, const Answer& answer, const Declaration& theory,
                           const Reference& reference, double tolerance) {
  const ResultView result = answer.result;
  PhysicsChecks checks(model, reference, tolerance);
  checks.check_end(result.final, lower_of(geometry_of(model), theory.geometry));
  if (answer.lists_critical_points) {
    checks.check_critical_points(result.critical_points, answer.declared.finds_bifurcations);
  } else if (!result.path.empty()) {
    checks.check_turns(result.path);
  }
  if (!result.path.empty()) checks.check_path(result.path);
  return checks.take();
}

}  // namespace equipath::harness
