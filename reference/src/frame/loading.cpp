#include "loading.hpp"

#include <algorithm>
#include <cmath>

namespace equipath::reference {
namespace {

// The amplitudes of all steps' loads in the current stage, which they narrow to their own corners.
class Amplitudes {
 public:
  Amplitudes(const std::vector<StepEnd>& done, double load_factor, double direction,
             Loading& loading)
      : done_(done), load_factor_(load_factor), direction_(direction), loading_(loading) {}

  Affine of(std::size_t step, const Schedule& schedule) {
    Affine amplitude = schedule.history.empty() ? Affine{0, 1} : line(step, schedule.history);
    if (step < done_.size()) amplitude = {amplitude.at(done_[step].load_factor).value, 0};
    if (!schedule.last_step || *schedule.last_step >= done_.size()) return amplitude;
    Affine left;
    left.add(amplitude.base, remainder(*schedule.last_step + 1));
    return left;
  }

  // What is left of a load that `step` takes off.
  Affine remainder(std::size_t step) {
    const Affine gone = of(step, {.history = {{0, 0}, {1, 1}}});
    return {1 - gone.base, -gone.rate};
  }

 private:
  // The straight part of a history in which its step is now, or ended.
  Affine line(std::size_t step, const std::vector<Point>& history) {
    const bool current = step == done_.size();
    const double time = current ? load_factor_ : done_[step].load_factor;
    Point before;
    auto after = history.begin();
    const auto passed = [&](double corner) {
      return corner < time || (corner == time && direction_ > 0);
    };
    if (!passed(0)) {
      if (current) loading_.to = std::min(loading_.to, 0.0);
      return {};
    }
    while (after != history.end() && passed(after->x)) before = *after++;
    if (current) loading_.from = std::max(loading_.from, before.x);
    if (after == history.end()) return {before.y, 0};
    if (current) loading_.to = std::min(loading_.to, after->x);
    const double rate = (after->y - before.y) / (after->x - before.x);
    return {before.y - rate * before.x, rate};
  }

  const std::vector<StepEnd>& done_;
  double load_factor_;
  double direction_;
  Loading& loading_;
};

void add_loads(const Structure& structure, std::size_t step, Amplitudes& amplitudes,
               Loading& loading) {
  const Frame& model = structure.model;
  const bool finite = model.geometry == Geometry::nonlinear;
  for (const space::NodalLoad& load : model.steps[step].nodal_loads) {
    const Affine amplitude = amplitudes.of(step, load.schedule);
    TurningLoad turning{load.node, load.follower};
    if (finite && load.follower) turning.force.add(load.force, amplitude);
    if (finite && model.dimension == 3) turning.moment.add(load.moment, amplitude);
    if (!turning.force.is_zero() || !turning.moment.is_zero()) loading.turning.push_back(turning);
    for (std::size_t i = 0; i < structure.per_node; ++i) {
      const std::size_t coordinate = structure.per_node * load.node + i;
      const std::size_t dof = index_of(structure.freedom_of(coordinate).dof);
      if (!(dof < 3 ? turning.force : turning.moment).is_zero()) continue;
      loading.forces[coordinate].add(dof < 3 ? load.force[dof] : load.moment[dof - 3], amplitude);
    }
  }
  for (std::size_t i = 0; i < model.steps[step].member_loads.size(); ++i) {
    const space::MemberLoad& load = model.steps[step].member_loads[i];
    loading.members[load.member].add(load, model.dimension == 2 ? model.pressures[step][i] : 0,
                                     amplitudes.of(step, load.schedule));
  }
  for (const space::PointLoad& load : model.steps[step].point_loads) {
    loading.members[load.member].add(load, amplitudes.of(step, load.schedule));
  }
}

}  // namespace

Loading loading_of(const Structure& structure, const std::vector<StepEnd>& done, double load_factor,
                   double direction) {
  const Frame& model = structure.model;
  Loading loading;
  loading.step = done.size();
  loading.forces.resize(structure.used.size());
  loading.held.resize(structure.used.size());
  for (const MemberProperties& member : structure.members) loading.members.emplace_back(member);
  Amplitudes amplitudes(done, load_factor, direction, loading);

  // Whatever is held stays where the last step left it, unless this one moves it.
  loading.origin =
      done.empty() ? std::vector<double>(structure.used.size()) : done.back().displacements;
  const auto hold = [&](std::size_t i) { loading.held[i] = Affine{loading.origin[i], 0}; };
  for (const space::Freedom freedom : model.supports) hold(structure.held_as(freedom));
  for (std::size_t step = 0; step <= loading.step; ++step) {
    for (const space::Freedom freedom : model.steps[step].release) {
      const std::size_t i = structure.held_as(freedom);
      loading.held[i].reset();
      if (step > 0) loading.forces[i].add(done[step - 1].reactions[i], amplitudes.remainder(step));
    }
    for (const space::Freedom freedom : model.steps[step].fix) hold(structure.held_as(freedom));
    for (const auto& moved : model.steps[step].displacements) {
      hold(structure.held_as(moved.freedom));
      if (!is_rotation(moved.freedom) || moved.others_free) continue;
      std::ranges::for_each(structure.held_as(moved.freedom.node, true), hold);
    }
    add_loads(structure, step, amplitudes, loading);
  }
  for (const auto& moved : model.steps[loading.step].displacements) {
    loading.held[structure.held_as(moved.freedom)]->add(
        moved.value, amplitudes.of(loading.step, moved.schedule));
  }
  for (MemberLoading& member : loading.members) member.finish();
  return loading;
}

bool is_conservative(const Structure& structure, const Loading& loading) {
  const Frame& model = structure.model;
  if (model.geometry != Geometry::nonlinear) return true;
  const auto loose = [&](std::size_t node, bool rotations) {
    return std::ranges::count_if(structure.held_as(node, rotations),
                                 [&](std::size_t i) { return !loading.held[i]; });
  };
  // A moment has a potential only if it turns about one fixed axis.
  for (const auto& [node, follower, force, moment] : loading.turning) {
    if (!force.is_zero() && loose(node, true) > 0 && loose(node, false) > 0) return false;
    if (!moment.is_zero() && loose(node, true) > 1) return false;
  }
  if (model.dimension == 3 && std::ranges::any_of(loading.members, &MemberLoading::has_moments)) {
    return false;
  }
  // Pressure has the potential -p * area, unless it changes at a node that is free in the plane.
  std::vector<Affine> jumps(model.nodes.size());
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    if (!loading.members[m].has_even_pressure()) return false;
    const Affine pressure =
        loading.members[m].intensity(0, structure.members[m].grid[1] / 2).pressure;
    jumps[model.members[m].nodes[0]].add(1, pressure);
    jumps[model.members[m].nodes[1]].add(-1, pressure);
  }
  for (std::size_t node = 0; node < jumps.size(); ++node) {
    if (!jumps[node].is_zero() && loose(node, false) == 2) return false;
  }
  return true;
}

}  // namespace equipath::reference
