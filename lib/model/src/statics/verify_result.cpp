// The scales of a result, the states that are checked, and the verdict.
#include <charconv>

#include "equipath/space/verification.hpp"
#include "statics/audit.hpp"

namespace equipath {
namespace space::statics {
namespace {

// The largest values of each kind in some states.
struct Largest : Scales {
  void include_motion(const Vector3& shift, const Vector3& turn) {
    translation = std::max(translation, norm(shift));
    rotation = std::max(rotation, norm(turn));
  }
  void include_action(const Vector3& push, const Vector3& twist) {
    force = std::max(force, norm(push));
    moment = std::max(moment, norm(twist));
  }

  void include(const Snapshot& snapshot) {
    snapshot.visit([this](const auto& state) {
      for (const auto& node : state.nodes) include_motion(triples_of(node)[0], triples_of(node)[1]);
      for (const auto& node : state.reactions)
        include_action(triples_of(node)[0], triples_of(node)[1]);
      for (const auto& stations : state.members) {
        for (const auto& station : stations) {
          const Station& at = in_space(station);
          include_motion(at.displacement, at.rotation);
          include_action(at.force, at.moment);
        }
      }
    });
  }
};

// What turns one kind of scale into another.
struct Proportions {
  explicit Proportions(const Model& model) {
    for (const Node& node : model.nodes) size = std::max(size, distance(model.nodes[0], node));
    const auto include = [&](double stiffness) {
      if (!(stiffness > 0)) return;
      softest = softest > 0 ? std::min(softest, stiffness) : stiffness;
      stiffest = std::max(stiffest, stiffness);
    };
    for (const Member& member : model.members) {
      const double length =
          member.through ? axis_of(model, member).length
                         : distance(model.nodes[member.nodes[0]], model.nodes[member.nodes[1]]);
      longest = std::max(longest, length);
      if (member.element == "rigid") continue;
      const Section& own = model.sections[member.section];
      include(own.E * own.A / length);
      if (member.element == "truss") continue;
      for (const double bending : {own.G * own.J, own.E * own.Iy, own.E * own.Iz})
        include(bending / (length * length * length));
    }
    size = std::max(size, longest) > 0 ? std::max(size, longest) : 1;
    longest = longest > 0 ? longest : size;
    for (const Spring& spring : model.springs)
      include(spring.freedom.dof >= Dof::rx ? spring.k / (longest * longest) : spring.k);
  }

  double size = 0;
  double longest = 0;  // member
  double softest = 0;  // force per displacement, of a member or a spring
  double stiffest = 0;
};

// Each scale is the largest value of its kind in the state. A kind can vanish, as after unloading
// or in a free thermal expansion, and its round-off does not. So no scale falls far below what the
// path before and the other kinds imply.
Scales scales_of(const History& history, const Proportions& sizes, const Largest& path,
                 const Snapshot& state) {
  constexpr double memory = 1e-3;
  Largest most{{sizes.size, memory * path.force, memory * path.moment, memory * path.translation,
                memory * path.rotation}};
  most.include(state);
  for (std::size_t k = 0; k <= state.step; ++k) {
    for (const NodalLoad& load : history.frame.model.steps[k].nodal_loads) {
      const double amplitude = history.amplitude(load.schedule, k, state);
      most.include_action(amplitude * load.force, amplitude * load.moment);
    }
  }
  most.rotation = std::max(most.rotation, most.translation / sizes.size);
  most.translation = std::max(most.translation, memory * most.rotation * sizes.longest);
  // The motion implies a force by the softest member. The stiffest would make that force so large
  // that it hid errors in the others.
  const double stiffness = std::min(sizes.softest, 1e-5 * sizes.stiffest);
  most.force = std::max({most.force, most.moment / sizes.longest,
                         stiffness * std::max(most.translation, most.rotation * sizes.longest)});
  most.moment = most.force * sizes.longest;
  // A structure that carries its load without moving still has the round-off of its coordinates.
  const double least = most.force > 0 ? displacement_accuracy : 0;
  most.rotation = std::max(most.rotation, least);
  most.translation = std::max(most.translation, least * sizes.size);
  return most;
}

// Whether neither a paper's method nor a loose tolerance led to the end of this step.
bool is_converged(const Model& model, std::size_t last) {
  constexpr double loose_tolerance = 1e-9;
  return std::all_of(model.steps.begin(), model.steps.begin() + last + 1, [](const Step& step) {
    return step.method == Method::automatic && step.tolerance.value_or(0) <= loose_tolerance;
  });
}

bool is_whole(const Model& model, const Snapshot& snapshot) {
  const auto spans = [](const auto& stations) {
    return stations.size() > 1 && stations.front().s == 0 && stations.back().s >= 1 - Span::near;
  };
  return snapshot.visit([&](const auto& state) {
    return state.step < model.steps.size() && state.nodes.size() == model.nodes.size() &&
           state.members.size() == model.members.size() &&
           std::all_of(state.members.begin(), state.members.end(), spans);
  });
}

// A state to check.
struct Subject {
  Snapshot state;
  std::size_t path_before;
  std::string when;
};

Findings findings_of(const History& history, const std::vector<Subject>& subjects,
                     const std::optional<Continuum>& continuum, double estimate) {
  const Model& model = history.frame.model;
  const Proportions proportions(model);
  Largest path;
  for (const Snapshot& state : history.path) path.include(state);
  // A result that admits an error is held to that, but no admission excuses a large one.
  const double accuracy =
      std::max(model.accuracy.value_or(0), std::min(estimate, warning_limit / accuracy_margin));
  Findings findings;
  for (const auto& [state, path_before, when] : subjects) {
    if (!is_whole(model, state)) {
      findings.verification.equilibrium = {std::numeric_limits<double>::infinity(),
                                           "a state that lacks nodes or stations" + when};
      continue;
    }
    const Claim claim{continuum || is_converged(model, state.step), accuracy_margin * accuracy};
    check_structure({history, continuum, state,
                     std::span(history.path).first(std::min(path_before, history.path.size())),
                     when, claim, scales_of(history, proportions, path, state), findings});
  }
  path.include(subjects[0].state);
  if (model.geometry == Geometry::second_order)
    findings.assumed_small = std::max(path.rotation, path.translation / proportions.size);
  std::vector<std::string>& unchecked = findings.verification.unchecked;
  if (!model.imperfections.empty())
    unchecked.emplace_back("that the unstressed shape is that of the buckling modes");
  for (const auto& [what, places] : findings.skipped) {
    unchecked.push_back(
        what + " (" + *places.begin() +
        (places.size() > 1 ? " and " + std::to_string(places.size() - 1) + " more)" : ")"));
  }
  return findings;
}

template <class AnyResult>
void conclude(Findings findings, AnyResult& result) {
  Verification& found = findings.verification;
  const Verification::Finding& worst =
      found.sections.error > found.equilibrium.error ? found.sections : found.equilibrium;
  found.passed = worst.error <= failure_limit;
  if (!found.passed) {
    result.status = Status::stopped;
    result.reason = "the result cannot be trusted: its check finds a relative error of " +
                    figure(worst.error) + " in " + worst.place +
                    (result.reason.empty() ? "" : "; " + result.reason);
  }
  if (found.passed && findings.overstress.error > 0) {
    result.warnings.push_back(findings.overstress.place + " is exceeded by " +
                              figure(findings.overstress.error) +
                              " of itself, because of the chosen element, mesh or method");
  }
  if (found.discretisation.error > warning_limit &&
      found.discretisation.place != findings.overstress.place) {
    result.warnings.push_back("the chosen element, mesh or method leaves a relative error of " +
                              figure(found.discretisation.error) + " in " +
                              found.discretisation.place);
  }
  if (findings.assumed_small > large_rotation) {
    result.warnings.push_back(
        "second-order geometry assumes small rotations, but the largest rotation, or displacement "
        "over the model's size, is " +
        figure(findings.assumed_small) + "; use nonlinear geometry");
  }
  result.verification = std::move(found);
}

template <class AnyResult>
void audit_result(const Frame& frame, AnyResult& result,
                  const std::optional<Continuum>& continuum) {
  if (result.status == Status::stopped && result.final.nodes.empty()) return;  // it claims nothing
  std::vector<Snapshot> path;
  path.reserve(result.path.size());
  for (const auto& state : result.path) path.emplace_back(&state);
  std::vector<Subject> subjects{{Snapshot(&result.final), path.size(), ""}};
  for (const auto& point : result.critical_points) {
    subjects.push_back({Snapshot(&point.state), point.path_before,
                        " at critical point " + std::to_string(subjects.size())});
  }
  const History history(frame, std::move(path), result.events);
  conclude(findings_of(history, subjects, continuum, result.error_estimate.value_or(0)), result);
}

}  // namespace

std::string figure(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 2).ptr};
}

}  // namespace space::statics

void verify_result(const Model& model, Result& result, const std::optional<Continuum>& continuum) {
  space::statics::audit_result(space::statics::Frame(model), result, continuum);
}

void space::verify_result(const space::Model& model, space::Result& result,
                          const std::optional<Continuum>& continuum) {
  statics::audit_result(statics::Frame(model), result, continuum);
}

}  // namespace equipath
