// The scales of a result, the states that are checked, and the verdict.
#include <charconv>

#include "equipath/axis.hpp"
#include "equipath/space/verification.hpp"
#include "statics/audit.hpp"
#include "statics/vectors.hpp"

namespace equipath {
namespace statics {
namespace {

constexpr double loose_tolerance = 1e-9;

// The largest values of each kind in some states.
struct Largest : Scales {
  static void raise(double& most, double value) { most = std::max(most, std::abs(value)); }

  void include_part(const Station& at) {
    raise(translation, std::max(std::abs(at.ux), std::abs(at.uy)));
    raise(rotation, at.rz);
    raise(force, std::max(std::abs(at.N), std::abs(at.V)));
    raise(moment, at.M);
  }
  void include_part(const space::Station& at) {
    raise(translation, space::norm(at.displacement));
    raise(rotation, space::norm(at.rotation));
    include_part(at, 1);
  }
  void include_part(const NodalLoad& load, double amplitude) {
    raise(force, amplitude * norm({load.fx, load.fy}));
    raise(moment, amplitude * load.mz);
  }
  template <class InSpace>
  void include_part(const InSpace& action, double amplitude) {
    raise(force, amplitude * space::norm(action.force));
    raise(moment, amplitude * space::norm(action.moment));
  }

  template <class AnyState>
  void include(const AnyState& state) {
    constexpr std::size_t dimension = std::is_same_v<AnyState, State> ? 2 : 3;
    for (const auto& [node, values] : state.nodes) {
      for (std::size_t k = 0; k < values.size(); ++k)
        raise(k < dimension ? translation : rotation, values[k].value_or(0));
    }
    for (const auto& [node, values] : state.reactions) {
      for (std::size_t k = 0; k < values.size(); ++k)
        raise(k < dimension ? force : moment, values[k].value_or(0));
    }
    for (const auto& stations : state.members) {
      for (const auto& at : stations) include_part(at);
    }
  }
};

double least_bending(const Section& section) { return section.E * section.I; }
double least_bending(const space::Section& section) {
  return std::min({section.E * section.Iy, section.E * section.Iz, section.G * section.J});
}

// What turns one kind of scale into another.
struct Proportions {
  template <class AnyModel>
  explicit Proportions(const AnyModel& model) {
    for (const auto& node : model.nodes)
      size = std::max(size, space::distance(model.nodes[0], node));
    const auto include = [&](double stiffness) {
      if (!(stiffness > 0)) return;
      softest = softest > 0 ? std::min(softest, stiffness) : stiffness;
      stiffest = std::max(stiffest, stiffness);
    };
    for (const auto& member : model.members) {
      const double length = axis_of(model, member).length;
      longest = std::max(longest, length);
      if (member.element == "rigid") continue;
      const auto& section = model.sections[member.section];
      include(section.E * section.A / length);
      if (member.element != "truss") include(least_bending(section) / (length * length * length));
    }
    size = std::max(size, longest) > 0 ? std::max(size, longest) : 1;
    longest = longest > 0 ? longest : size;
    for (const auto& spring : model.springs)
      include(name_of(spring.freedom.dof)[0] == 'r' ? spring.k / (longest * longest) : spring.k);
  }

  double size = 0;
  double longest = 0;  // member
  double softest = 0;  // force per displacement, of a member or a spring
  double stiffest = 0;
};

// The largest of each kind in the state. Where a kind vanishes, as after unloading or in a free
// thermal expansion, round-off is still that of the path before, and of the other kinds.
template <class AnyHistory>
Scales scales_of(const AnyHistory& history, const Proportions& sizes, const Largest& path,
                 const typename AnyHistory::AnyState& state) {
  const auto& model = history.model;
  constexpr double memory = 1e-3;
  Largest most{{sizes.size, memory * path.force, memory * path.moment, memory * path.translation,
                memory * path.rotation}};
  most.include(state);
  for (std::size_t k = 0; k <= state.step; ++k) {
    for (const auto& load : model.steps[k].nodal_loads) {
      most.include_part(load, history.amplitude(load.schedule, k, state));
    }
  }
  most.rotation = std::max(most.rotation, most.translation / sizes.size);
  most.translation = std::max(most.translation, memory * most.rotation * sizes.longest);
  // The round-off of stiff members is no excuse for an error that soft ones would feel.
  const double stiffness = std::min(sizes.softest, 1e-5 * sizes.stiffest);
  most.force = std::max({most.force, most.moment / sizes.longest,
                         stiffness * std::max(most.translation, most.rotation * sizes.longest)});
  most.moment = most.force * sizes.longest;
  // A structure that carries its load without moving still has the round-off of its coordinates.
  const double least = most.force > 0 ? 1e-9 : 0;
  most.rotation = std::max(most.rotation, least);
  most.translation = std::max(most.translation, least * sizes.size);
  return most;
}

template <class AnyModel, class AnyState>
bool is_converged(const AnyModel& model, const AnyState& state) {
  return std::all_of(
      model.steps.begin(), model.steps.begin() + state.step + 1, [](const auto& step) {
        return step.method == Method::automatic && step.tolerance.value_or(0) <= loose_tolerance;
      });
}

template <class AnyModel, class AnyState>
bool is_whole(const AnyModel& model, const AnyState& state) {
  const auto spans = [](const auto& stations) {
    return stations.size() > 1 && stations.front().s == 0 && stations.back().s >= 1 - Span::near;
  };
  return state.step < model.steps.size() && state.nodes.size() == model.nodes.size() &&
         state.members.size() == model.members.size() &&
         std::all_of(state.members.begin(), state.members.end(), spans);
}

std::string figure(double value) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 2).ptr};
}

template <class AnyResult>
void conclude(Findings& findings, AnyResult& result) {
  auto& [equilibrium, sections, discretisation, passed, unchecked] = findings.verification;
  const Verification::Finding& worst = sections.error > equilibrium.error ? sections : equilibrium;
  passed = worst.error <= failure_limit;
  if (!passed) {
    result.status = Status::stopped;
    result.reason = "the result cannot be trusted: its check finds a relative error of " +
                    figure(worst.error) + " in " + worst.place +
                    (result.reason.empty() ? "" : "; " + result.reason);
  }
  if (passed && findings.overstress.error > 0) {
    result.warnings.push_back(findings.overstress.place + " is exceeded by " +
                              figure(findings.overstress.error) +
                              " of itself, because of the chosen element, mesh or method");
  }
  if (discretisation.error > warning_limit && discretisation.place != findings.overstress.place) {
    result.warnings.push_back("the chosen element, mesh or method leaves a relative error of " +
                              figure(discretisation.error) + " in " + discretisation.place);
  }
  result.verification = std::move(findings.verification);
}

template <class AnyModel, class AnyResult>
void audit_result(const AnyModel& model, AnyResult& result,
                  const std::optional<Continuum>& continuum) {
  using AnyHistory = HistoryOf<AnyModel, AnyResult>;
  if (result.status == Status::stopped && result.final.nodes.empty()) return;  // it claims nothing
  const AnyHistory history(model, result);
  const Proportions proportions(model);
  Largest path;
  for (const auto& state : result.path) path.include(state);

  Findings findings;
  const auto check = [&](const auto& state, std::size_t path_before, const std::string& when) {
    if (!is_whole(model, state)) {
      findings.verification.equilibrium = {std::numeric_limits<double>::infinity(),
                                           "a state that lacks nodes or stations" + when};
      return;
    }
    check_structure(AuditOf<AnyHistory>{history, continuum, state,
                                        std::min(path_before, result.path.size()), when,
                                        continuum || is_converged(model, state),
                                        scales_of(history, proportions, path, state), findings});
  };
  check(result.final, result.path.size(), "");
  for (std::size_t i = 0; i < result.critical_points.size(); ++i) {
    const auto& point = result.critical_points[i];
    check(point.state, point.path_before, " at critical point " + std::to_string(i + 1));
  }
  conclude(findings, result);
}

}  // namespace
}  // namespace statics

void verify_result(const Model& model, Result& result, const std::optional<Continuum>& continuum) {
  statics::audit_result(model, result, continuum);
}

void space::verify_result(const space::Model& model, space::Result& result,
                          const std::optional<Continuum>& continuum) {
  statics::audit_result(model, result, continuum);
}

}  // namespace equipath
