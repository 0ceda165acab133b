// Changes to a model that must leave its answer as it is. The models are the random frames.
#include <algorithm>
#include <cmath>
#include <utility>

#include "equipath/axis.hpp"
#include "equipath/shapes.hpp"
#include "steel_kinds.hpp"

namespace equipath::frames {
namespace {

// The changed model, and what turns its result into that of the original.
template <class AnyModel>
struct Twin {
  AnyModel model;
  std::function<void(space::Result&)> restore = [](space::Result&) {};
};

template <class Visit>
void for_each_state(space::Result& result, const Visit& visit) {
  visit(result.final);
  for (space::State& state : result.path) visit(state);
  for (space::CriticalPoint& point : result.critical_points) visit(point.state);
}

template <class AnyModel, class Test>
bool any_load(const AnyModel& model, const Test& test) {
  return std::ranges::any_of(model.steps, [&](const auto& step) {
    return std::ranges::any_of(step.nodal_loads, test) ||
           std::ranges::any_of(step.member_loads, test) ||
           std::ranges::any_of(step.point_loads, test) ||
           std::ranges::any_of(step.displacements, test);
  });
}

template <class AnyModel>
bool has_schedules(const AnyModel& model) {
  return any_load(model, [](const auto& load) {
    return !load.schedule.history.empty() || load.schedule.last_step;
  });
}

// A frame of true sections that harden, if this seed has one in this dimension. Without hardening
// the rotations of hinges that meet would be open.
template <class AnyModel>
FrameOf<AnyModel> hardening_frame(unsigned seed) {
  const EitherModel either = steel_family().trial_of(seed).models[0];
  const AnyModel* model = std::get_if<AnyModel>(&either);
  if (model == nullptr || model->sections[0].hardening == 0) return {};
  return {.model = *model, .tolerance = plastic_margin * model->accuracy.value()};
}

// Draws frames until change(frame) gives a twin. About a fifth yield in any geometry.
template <class AnyModel, class Change>
Trial related(Builder& b, const Change& change) {
  for (;;) {
    const auto seed = static_cast<unsigned>(b.pick(1U << 30U));
    FrameOf<AnyModel> frame;
    if constexpr (std::is_same_v<AnyModel, Model>) {
      if (b.chance(0.1)) frame = cyclic_frame(seed);
    }
    if (frame.model.nodes.empty() && b.chance(0.25)) frame = hardening_frame<AnyModel>(seed);
    if (frame.model.nodes.empty()) frame = frame_of<AnyModel>(seed);
    if (frame.mechanism) continue;
    const auto twin = change(frame);
    if (!twin) continue;
    if (frame.collapse) frame.tolerance = collapse_tolerance;
    frame.collapse.reset();
    return {{frame.model, twin->model}, [frame, restore = twin->restore](const auto& results) {
              Answers answers{results[1], results[0]};
              restore(answers.solver);
              return judge(frame, answers, {"changed", "original"});
            }};
  }
}

template <class Change>
Trial related_in_either(Builder& b, const Change& change) {
  return b.chance(0.8) ? related<Model>(b, change) : related<space::Model>(b, change);
}

// Puts a node at the fraction t of a member, and gives the two parts their axes and their ends.
void cut_geometry(Model& model, Member& first, Member& second, double t) {
  const Axis axis = axis_of(model, first);
  model.nodes.push_back({"cut", point_at(axis, t).x, point_at(axis, t).y});
  if (first.through)
    std::tie(first.through, second.through) =
        std::pair{point_at(axis, t / 2), point_at(axis, (1 + t) / 2)};
  first.hinges[1] = second.hinges[0] = false;
  first.end_springs[1] = second.end_springs[0] = std::nullopt;
}

void cut_geometry(space::Model& model, space::Member& first, space::Member& second, double t) {
  const space::Axis axis = axis_of(model, first);
  const auto [x, y, z] = point_at(axis, t);
  model.nodes.push_back({"cut", x, y, z});
  if (first.through)
    std::tie(first.through, second.through) =
        std::pair{point_at(axis, t / 2), point_at(axis, (1 + t) / 2)};
  first.y_axis = axis.axes[1];
  second.y_axis = axes_at(axis, t)[1];
  first.twist *= t;
  second.twist *= 1 - t;
  first.ends[1] = second.ends[0] = {};
}

// Shares the loads on a member between its part before t and the part `added` beyond.
template <class AnyStep>
void cut_loads(AnyStep& step, std::size_t m, std::size_t added, double t) {
  for (auto& load : step.point_loads) {
    if (load.member != m) continue;
    if (load.at > t) load.member = added;
    load.at = load.at > t ? (load.at - t) / (1 - t) : load.at / t;
  }
  for (const auto& load : std::exchange(step.member_loads, {})) {
    if (load.member != m || load.from < t) {
      auto& part = step.member_loads.emplace_back(load);
      if (load.member == m)
        std::tie(part.from, part.to) = std::pair{load.from / t, std::min(load.to / t, 1.0)};
    }
    if (load.member == m && load.to > t) {
      auto& part = step.member_loads.emplace_back(load);
      part.member = added;
      std::tie(part.from, part.to) =
          std::pair{std::max(load.from - t, 0.0) / (1 - t), (load.to - t) / (1 - t)};
    }
  }
}

bool is_tapered(const Taper& t) { return t.E || t.A || t.I || t.G || t.shear_area || t.yield; }
bool is_tapered(const space::Taper& t) {
  return t.E || t.G || t.A || t.Iy || t.Iz || t.J || t.shear_area_y || t.shear_area_z || t.yield;
}

template <class AnyModel>
std::optional<Twin<AnyModel>> split_member(Dice& dice, const AnyModel& model) {
  const std::size_t m = dice.pick(model.members.size());
  auto first = model.members[m];
  const bool beam = first.element == "exact" || first.element == "inelastic";
  if (!beam || first.bow != decltype(first.bow){} ||
      is_tapered(model.sections[first.section].taper))
    return std::nullopt;
  for (const auto& step : model.steps) {
    for (const auto& load : step.member_loads) {
      if (load.member == m && load.profile) return std::nullopt;
    }
  }
  const double t = dice.between(0.1, 0.9);
  Twin<AnyModel> twin{model};
  auto second = first;
  cut_geometry(twin.model, first, second, t);
  first.nodes[1] = second.nodes[0] = model.nodes.size();
  second.name += "b";
  twin.model.members[m] = first;
  twin.model.members.push_back(second);
  for (auto& step : twin.model.steps) cut_loads(step, m, model.members.size(), t);
  twin.restore = [m](space::Result& result) {
    for_each_state(result, [m](space::State& state) {
      if (state.members.empty()) return;
      state.members[m] = {state.members[m].front(), state.members.back().back()};
      state.members.pop_back();
    });
  };
  // The ends are compared, and there a point load would need a second station.
  for (const auto& step : model.steps) {
    for (const auto& load : step.point_loads) {
      if (load.member == m && (load.at == 0 || load.at == 1)) return std::nullopt;
    }
  }
  return twin;
}

template <class AnyModel>
std::optional<Twin<AnyModel>> split_step(Dice& dice, const AnyModel& model) {
  const std::size_t k = dice.pick(model.steps.size());
  auto rest = model.steps[k];
  if (rest.until.freedom || !rest.release.empty() || has_schedules(model)) return std::nullopt;
  const double first = dice.between(0.05, 0.95) * rest.until.value;
  rest.until.value -= first;
  rest.fix.clear();
  Twin<AnyModel> twin{model};
  twin.model.steps[k].until.value = first;
  twin.model.steps.insert(twin.model.steps.begin() + k + 1, rest);
  twin.restore = [k, first](space::Result& result) {
    if (result.peak_load_factor && result.final.step == k + 1) *result.peak_load_factor += first;
    for_each_state(result, [&](space::State& state) {
      if (state.step == k + 1) state.load_factor += first;
      if (state.step > k) --state.step;
    });
  };
  return twin;
}

// The last step's loads once more, 1e-13 times as large. Where the model never gets there, that
// step also has a method of its own.
template <class AnyModel>
std::optional<Twin<AnyModel>> add_negligible_step(const FrameOf<AnyModel>& frame) {
  const auto& last = frame.model.steps.back();
  if (frame.free_play || has_schedules(frame.model) || last.until.freedom) return std::nullopt;
  if (!last.release.empty() && last.until.value != 1) return std::nullopt;
  Twin<AnyModel> twin{frame.model};
  auto& added = twin.model.steps.emplace_back();
  added.nodal_loads = last.nodal_loads;
  added.member_loads = last.member_loads;
  added.point_loads = last.point_loads;
  for_each_load(added, [&](double& value, Powers) { value *= 1e-13 * last.until.value; });
  if (frame.collapse && *frame.collapse < last.until.value) {
    added.method = Method::newton;
    added.first_increment = 1;
  }
  twin.restore = [steps = frame.model.steps.size(),
                  factor = last.until.value](space::Result& result) {
    for_each_state(result, [&](space::State& state) {
      if (state.step == steps)
        std::tie(state.step, state.load_factor) = std::pair{steps - 1, factor};
    });
  };
  return twin;
}

// A cable is exact at any rotation, so the bar is taken in nonlinear geometry too.
template <class AnyModel>
std::optional<Twin<AnyModel>> cables_for_bars(const AnyModel& model) {
  if (model.geometry != Geometry::nonlinear) return std::nullopt;
  Twin<AnyModel> twin{model};
  std::vector<std::size_t> cables;
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    auto& member = twin.model.members[m];
    if (member.only != Only::tension) continue;
    const auto& section = model.sections[member.section];
    if (section.yield_stress || section.stress_law || section.strain != StrainMeasure::engineering)
      continue;
    bool loaded = false;
    for (auto step : model.steps) {
      step.nodal_loads.clear();
      std::erase_if(step.member_loads, [&](const auto& load) { return load.member != m; });
      std::erase_if(step.point_loads, [&](const auto& load) { return load.member != m; });
      for_each_load(step, [&](double value, Powers unit) {
        loaded = loaded || (value != 0 && unit.force != 0);
      });
    }
    if (loaded) continue;
    member.only.reset();
    member.element = "cable";
    cables.push_back(m);
  }
  if (cables.empty()) return std::nullopt;
  // A slack cable may lie anywhere between its ends.
  twin.restore = [cables](space::Result& result) {
    for_each_state(result, [&](space::State& state) {
      if (state.members.empty()) return;
      for (const std::size_t m : cables)
        state.members[m] = {state.members[m].front(), state.members[m].back()};
    });
  };
  return twin;
}

// Every node is held in the plane, which would overconstrain a rigid member. Space has no pressure,
// no yield moment, and no moment on a bar, and fibres leave no choice of Iy.
std::optional<Twin<space::Model>> plane_in_space(const Model& plane) {
  const auto is_plane_only = [&](const Member& member) {
    return member.element == "rigid" || plane.sections[member.section].yield_moment ||
           yields_in_fibres(plane.sections[member.section]);
  };
  if (std::ranges::any_of(plane.members, is_plane_only)) return std::nullopt;
  for (const Step& step : plane.steps) {
    for (const MemberLoad& load : step.member_loads) {
      if (load.pressure != 0) return std::nullopt;
    }
    for (const PointLoad& load : step.point_loads) {
      if (load.mz != 0 && plane.members[load.member].element != "exact") return std::nullopt;
    }
  }
  Twin<space::Model> twin{set_into_space(plane, 100)};
  for (std::size_t node = 0; node < plane.nodes.size(); ++node) {
    for (const space::Dof dof : {space::Dof::uz, space::Dof::rx, space::Dof::ry})
      twin.model.supports.push_back({node, dof});
  }
  return twin;
}

}  // namespace

Trial draw_split_member(Builder& b) {
  return related_in_either(b, [&](const auto& frame) { return split_member(b, frame.model); });
}

Trial draw_split_step(Builder& b) {
  return related_in_either(b, [&](const auto& frame) { return split_step(b, frame.model); });
}

Trial draw_negligible_step(Builder& b) {
  return related_in_either(b, [](const auto& frame) { return add_negligible_step(frame); });
}

Trial draw_cable_for_bar(Builder& b) {
  return related_in_either(b, [](const auto& frame) { return cables_for_bars(frame.model); });
}

Trial draw_plane_in_space(Builder& b) {
  return related<Model>(b, [](const Frame& frame) { return plane_in_space(frame.model); });
}

}  // namespace equipath::frames
