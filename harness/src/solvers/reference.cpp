#include "solvers/reference.hpp"

#include <algorithm>
#include <utility>

#include "equipath/space/reference.hpp"

namespace equipath::harness {
namespace {

template <class AnyState>
std::optional<StateView> owned(std::optional<AnyState> state) {
  return state ? std::optional(StateView::owning(std::move(*state))) : std::nullopt;
}

// As much of it as a distance from the path is taken over.
template <class D>
typename D::State displaced_state(const StateView& view) {
  typename D::State state;
  state.step = view.step;
  state.load_factor = view.load_factor;
  for (std::size_t row = 0; row < view.displacements.size; ++row) {
    state.nodes.push_back({.node = view.displacements.node(row)});
    for (const auto dof : D::dofs) {
      state.nodes.back().values[index_of(dof)] = view.displacements.at(row, equipath::name_of(dof));
    }
  }
  return state;
}

}  // namespace

template <class M, class Solution>
AnyResult Reference::keep(const M& model, const Solution& solution) {
  using D = DimensionOf<M>;
  std::vector<typename D::Target> ends;
  ends.reserve(model.steps.size());
  for (const auto& step : model.steps) ends.push_back(step.until);
  state_at_ = [solution, ends](const Place& place) {
    const std::size_t step = place.step.value_or(ends.size() - 1);
    return owned(solution.state_at(
        step, place.kind == Place::Kind::target ? place.target.in<D>() : ends[step]));
  };
  nearest_ = [solution](const StateView& state) {
    return owned(solution.nearest(displaced_state<D>(state)));
  };
  return solution.result();
}

Reference::Reference(const AnyModel& model, RodTheory theory, bool inextensible, int min_increments,
                     std::optional<double> time_limit) {
  const reference::Options options{.theory = theory,
                                   .inextensible = inextensible,
                                   .ignore_shear = inextensible,
                                   .min_increments = min_increments,
                                   .time_limit = time_limit};
  const AnyModel continuum = continuum_of(model);
  answer_ = attempt([&] {
    if (model.is_space())
      return keep(continuum.space(), space::reference::Solution(continuum.space(), options));
    return keep(continuum.plane(), reference::Solution(continuum.plane(), options));
  });
  const std::vector<std::string>& warnings = answer_.result.warnings();
  const std::size_t nodes = model.visit([](const auto& frame) { return frame.nodes.size(); });
  for (std::size_t node = 0; node < nodes && !warnings.empty(); ++node) {
    for (const auto& [dof, kind] : model.components().displacements()) {
      const std::string words =
          "node '" + model.node_name(node) + "' moves freely in " + std::string(dof);
      if (std::ranges::any_of(warnings,
                              [&](const std::string& one) { return one.starts_with(words); }))
        free_motions_.emplace_back(node, dof);
    }
  }
}

std::optional<StateView> Reference::state_at(const Place& place) const {
  return state_at_ ? state_at_(place) : std::nullopt;
}

std::optional<StateView> Reference::nearest(const StateView& state) const {
  return nearest_ ? nearest_(state) : std::nullopt;
}

AnyModel ending_at(const Place& place, AnyModel model) {
  model.visit([&](auto& held) {
    if (place.step) held.steps.resize(*place.step + 1);
    const auto keep_to_the_end = [&](auto& loads) {
      for (auto& load : loads) {
        if (load.schedule.last_step >= held.steps.size() - 1) load.schedule.last_step.reset();
      }
    };
    for (auto& step : held.steps) {
      keep_to_the_end(step.nodal_loads);
      keep_to_the_end(step.member_loads);
      keep_to_the_end(step.point_loads);
    }
  });
  if (place.kind != Place::Kind::target) return model;
  return apply({.until = place.target}, std::move(model));
}

}  // namespace equipath::harness
