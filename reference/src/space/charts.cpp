// The charts of the joints' rotations, and how a state passes from one system to another.
#include <algorithm>

#include "space_shooting.hpp"

namespace equipath::reference {
namespace {

// Angles from the centre of a chart, which is singular at 2π.
constexpr double usual_reach = 3.2;
constexpr double longest_reach = 5.6;  // where the model speaks of the rotation vector
constexpr double edge_of_chart = 6.2;

// For each nodal coordinate, whether it is a support that nothing ever moves.
std::vector<bool> lasting_supports(const Structure& structure) {
  std::vector<bool> lasting(structure.used.size());
  for (const space::Freedom held : structure.model.supports)
    lasting[structure.held_as(held)] = true;
  for (const space::Step& step : structure.model.steps) {
    for (const space::Freedom freed : step.release) lasting[structure.held_as(freed)] = false;
    for (const auto& moved : step.displacements) {
      if (moved.value != 0) lasting[structure.held_as(moved.freedom)] = false;
    }
  }
  return lasting;
}

std::vector<RotationUse> rotation_uses(const Structure& structure) {
  const Frame& model = structure.model;
  std::vector<RotationUse> uses(model.nodes.size());
  const std::vector<bool> lasting = lasting_supports(structure);
  for (std::size_t node = 0; node < uses.size(); ++node) {
    uses[node].pin = std::ranges::count_if(structure.held_as(node, true),
                                           [&](std::size_t i) { return lasting[i]; }) > 1;
  }
  const auto tie = [&](space::Freedom freedom) {
    if (!is_rotation(freedom)) return;
    const std::size_t i = structure.position_of(freedom);
    uses[freedom.node].loaded = true;
    if (lasting[i] || structure.on_support[i] != i) uses[freedom.node].pin = false;
  };
  for (const space::Spring& spring : model.springs) {
    for (const auto& [coordinate, share] : structure.along(spring, spring.freedom.node)) {
      tie(structure.freedom_of(coordinate));
      if (spring.other_node) tie({*spring.other_node, structure.freedom_of(coordinate).dof});
    }
  }
  for (const space::Link& link : model.links) {
    tie(link.dependent);
    for (const space::Link::Term& term : link.terms) tie(term.freedom);
  }
  std::vector<StepEnd> done;
  const std::vector<double> zeros(structure.used.size());
  for (const space::Step& step : model.steps) {
    const Loading loading = loading_of(structure, done, 0, 1);
    for (std::size_t node = 0; node < uses.size(); ++node) {
      const auto is_held = [&](std::size_t i) { return loading.held[i].has_value(); };
      uses[node].loaded |= std::ranges::count_if(structure.held_as(node, true), is_held) % 3 != 0;
    }
    for (const auto& moved : step.displacements) {
      uses[moved.freedom.node].loaded |= moved.others_free && is_rotation(moved.freedom);
    }
    const auto& target = step.until.freedom;
    if (target && is_rotation(*target)) uses[target->node].target = true;
    done.push_back({1, zeros, zeros});
  }
  return uses;
}

}  // namespace

Frame SpaceShooting::frame_of(const space::Model& model, const Options& options) {
  if (options.theory != RodTheory::reissner) {
    throw ModelError("theory", "in space the reference covers only the theory \"reissner\"");
  }
  return {model};
}

SpaceShooting::SpaceShooting(Variant first)
    : Shooting(std::move(first), {}),
      uses_(std::make_shared<std::vector<RotationUse>>(rotation_uses(*structure))) {}

SpaceShooting::SpaceShooting(const SpaceShooting& like, Variant variant, std::vector<Hold> at_rest)
    : Shooting(std::move(variant), std::move(at_rest)), uses_(like.uses_), charts_(like.charts_) {}

SystemPtr SpaceShooting::varied(Variant variant, std::vector<Hold> at_rest) const {
  return std::make_shared<SpaceShooting>(*this, std::move(variant), std::move(at_rest));
}

Chart SpaceShooting::chart_of(std::size_t joint) const {
  const auto found = charts_.find(joint);
  return found == charts_.end() ? Chart{} : found->second;
}

Quaternion SpaceShooting::rotation_of(std::size_t joint, const Vector& x) const {
  const Chart chart = chart_of(joint);
  return Quaternion::of(triple_at(x, joint) - chart.centre) * chart.origin;
}

RotationUse SpaceShooting::use_of(std::size_t joint) const {
  return joint < nodal ? (*uses_)[joint / 6] : RotationUse{};
}

std::size_t SpaceShooting::count_held(std::size_t joint) const {
  std::size_t count = 0;
  for (std::size_t i = joint; i < joint + 3 && joint < nodal; ++i) {
    count += loading->held[structure->on_support[i]] ? 1 : 0;
  }
  return count;
}

bool SpaceShooting::takes_moments(std::size_t joint) const {
  const RotationUse use = use_of(joint);
  return !finite_rotations || use.pin || (!use.loaded && count_held(joint) == 3);
}

// Those that can turn about more than one axis.
std::vector<std::size_t> SpaceShooting::turning_joints() const {
  std::vector<std::size_t> joints;
  for (std::size_t i = 3; i < structure->on_support.size(); i += 6) joints.push_back(i);
  for (const Segment& segment : segments) {
    if (segment.from == 0 && segment.start[3] >= nodal) joints.push_back(segment.start[3]);
    if (segment.end[3] >= nodal) joints.push_back(segment.end[3]);
  }
  std::erase_if(joints,
                [&](std::size_t joint) { return !finite_rotations || count_held(joint) > 1; });
  return joints;
}

// In a later chart, θ is the rotation vector only while the joint keeps to one axis.
bool SpaceShooting::is_freedom(std::size_t coordinate, const Vector& x) const {
  if (coordinate % 6 < 3 || !finite_rotations) return true;
  const std::size_t joint = coordinate - coordinate % 3;
  const Quaternion apart = rotation_of(joint, x) * Quaternion::of(triple_at(x, joint)).inverse();
  return norm(apart.v) < 1e-9;
}

bool SpaceShooting::needs_chart(std::size_t joint, const Vector& x) const {
  const RotationUse use = use_of(joint);
  const double angle = norm(triple_at(x, joint) - chart_of(joint).centre);
  if (!use.loaded && !use.target) return angle > usual_reach;
  if (use.loaded ? angle > longest_reach : !is_freedom(joint, x)) {
    throw Breakdown("node '" + structure->model.nodes[joint / 6].name +
                    "' comes near a whole turn, where the components of its rotation vector lose "
                    "their meaning");
  }
  return angle > longest_reach;
}

bool SpaceShooting::resolves(const Vector& x) const {
  const auto is_on_chart = [&](std::size_t joint) {
    return norm(triple_at(x, joint) - chart_of(joint).centre) < edge_of_chart;
  };
  return std::ranges::all_of(turning_joints(), is_on_chart) && Shooting::resolves(x);
}

// A prescribed rotation starts from a new chart. So does a node that is set free, and the reaction
// that fades there is a moment about a fixed axis.
SystemPtr SpaceShooting::next_stage(const std::vector<StepEnd>& done, const Vector& x,
                                    double direction) const {
  Variant next = staged(done, x, direction);
  const auto stage = std::make_shared<Loading>(*next.loading);
  std::map<std::size_t, Chart> charts = charts_;
  for (std::size_t node = 0; node < uses_->size() && finite_rotations; ++node) {
    const RotationUse use = (*uses_)[node];
    if (use.pin || use.loaded) continue;
    const std::size_t joint = 6 * node + 3;
    const std::vector<std::size_t> turned = structure->held_as(node, true);
    const bool moves = std::ranges::any_of(
        structure->model.steps[stage->step].displacements, [&](const auto& moved) {
          return moved.freedom.node == node && is_rotation(moved.freedom);
        });
    const bool far = norm(triple_at(x, joint) - chart_of(joint).centre) > usual_reach;
    if (stage->step != loading->step &&
        (stage->held[turned[0]] ? moves && !use.target : count_held(joint) == 3 && far)) {
      charts[joint] = {triple_at(x, joint), rotation_of(joint, x)};
    }
    TurningLoad fading{node};
    for (std::size_t j = 0; j < 3; ++j) {
      Vector3 axis{};
      for (std::size_t i = 0; i < 3; ++i) {
        axis[i] =
            turned[j] == joint + j ? (i == j ? 1 : 0) : structure->combines[joint + i][j].second;
      }
      fading.moment.add(axis, std::exchange(stage->forces[turned[j]], {}));
    }
    if (!fading.moment.is_zero()) stage->turning.push_back(fading);
  }
  next.loading = stage;
  const auto system = std::make_shared<SpaceShooting>(*this, next, std::vector<Hold>{});
  system->charts_ = std::move(charts);
  return system;
}

SystemPtr SpaceShooting::refined_for(const Vector& x) const {
  std::map<std::size_t, Chart> added;
  for (const std::size_t joint : turning_joints()) {
    if (needs_chart(joint, x)) added[joint] = {triple_at(x, joint), rotation_of(joint, x)};
  }
  const std::vector<std::size_t> wanted = partition_for(x);
  if (added.empty() && wanted == counts) return nullptr;
  const auto refined = std::make_shared<SpaceShooting>(
      *this, Variant{structure, loading, wanted, branches}, holds_in(wanted));
  std::map<std::size_t, Chart>& charts = refined->charts_;
  for (const auto& [joint, chart] : added) charts[joint] = chart;
  if (wanted == counts || !finite_rotations) return refined;

  charts.erase(charts.lower_bound(nodal), charts.end());
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (!structure->members[m].is_rod()) continue;
    const Segment* const parts = &refined->segments[refined->first_segment[m]];
    const std::vector<Cut> along = sections(x, m, refined->joints_of(m));
    for (std::size_t i = 0; i < along.size(); ++i) {
      const std::size_t joint = i == 0 ? parts[0].start[3] : parts[i - 1].end[3];
      if (joint >= nodal) charts[joint] = {along[i].rotation.rotation(), along[i].rotation};
    }
  }
  return refined;
}

Vector SpaceShooting::adopt(const System& other, const Vector& x) const {
  const auto& old = dynamic_cast<const SpaceShooting&>(other);
  Vector adopted = old.counts == counts ? x : adopt_outside_rods(old, x);
  const auto set = [&](std::size_t first, const Vector3& values) {
    std::ranges::copy(values, &adopted[first]);
  };
  const auto turn_to = [&](std::size_t joint, const Quaternion& rotation) {
    const Chart chart = chart_of(joint);
    set(joint, chart.centre + (rotation * chart.origin.inverse()).rotation());
  };
  for (const auto& [joint, chart] : charts_) {
    if ((joint >= nodal && old.counts != counts) || chart.centre == old.chart_of(joint).centre)
      continue;
    turn_to(joint, old.rotation_of(joint, x));
    for (std::size_t i = joint; i < joint + 3 && joint < nodal; ++i) {
      if (structure->on_support[i] == i) continue;
      for (const auto& [j, share] : structure->combines[i])
        adopted[j] += share * (adopted[i] - x[i]);
    }
  }
  for (std::size_t m = 0; m < counts.size() && old.counts != counts; ++m) {
    if (!structure->members[m].is_rod()) continue;
    const Segment* const parts = &segments[first_segment[m]];
    const std::vector<Cut> along = old.sections(x, m, joints_of(m));
    for (std::size_t i = 0; i < along.size(); ++i) {
      const Joint& joint = i == 0 ? parts[0].start : parts[i - 1].end;
      set(joint[0], along[i].displacement);
      if (joint[3] >= nodal && finite_rotations) turn_to(joint[3], along[i].rotation);
      if (joint[3] >= nodal && !finite_rotations) set(joint[3], along[i].spin);
      if (i == counts[m]) break;
      if (const auto rate = parts[i].twist_rates[0]; rate && i > 0) {
        adopted[*rate] = along[i].twist_rate * structure->twist_length;
      }
      set(parts[i].own, along[i].force);
      set(parts[i].own + 3, along[i].moment);
    }
  }
  return adopted;
}

}  // namespace equipath::reference
