// What meets at the joints: members' ends, loads, springs, supports and links.
//
// A node's freedoms come in two groups of three: its translations (0) and its rotations (1).
#include <utility>

#include "checks.hpp"
#include "statics/audit.hpp"

namespace equipath::space::statics {
namespace {

std::size_t group_of(Freedom freedom) { return index_of(freedom.dof) / 3; }
std::size_t component_of(Freedom freedom) { return index_of(freedom.dof) % 3; }

class StructureCheck {
 public:
  explicit StructureCheck(const Audit& audit)
      : audit_(audit),
        model_(audit.model()),
        state_(audit.state),
        scales_(audit.scales),
        joints_(model_.nodes.size()) {
    for (std::size_t node = 0; node < joints_.size(); ++node) {
      joints_[node].place = position_of(model_.nodes[node]);
      joints_[node].motion = state_.motion(node).value_or(Triples{});
    }
    for (std::size_t m = 0; m < model_.members.size() && !model_.imperfections.empty(); ++m) {
      const std::vector<Station> stations = state_.stations(m);
      joints_[model_.members[m].nodes[0]].place = stations.front().position;
      joints_[model_.members[m].nodes[1]].place = stations.back().position;
    }
    const Vector3 origin = joints_.front().place;
    for (Joint& joint : joints_)
      joint.place = joint.place - origin + (audit.large() ? joint.motion[0] : Vector3{});
    for (const Incline& incline : model_.inclines)
      inclines_[incline.node] = space::axes_of(incline);
  }

  // What a result need not report comes last, since it is then taken from what its joint lacks.
  void run() {
    for (std::size_t m = 0; m < model_.members.size(); ++m) add_member(m);
    add_loads();
    for (std::size_t i = 0; i < model_.springs.size(); ++i) add_spring(i);
    for (const auto& [key, support] : supports()) add_support(key.first, key.second, support);
    for (std::size_t i = 0; i < model_.links.size(); ++i) add_link(i);
    add_releases();
    for (std::size_t node = 0; node < joints_.size(); ++node) {
      audit_.note(joints_[node], scales_.force, scales_.moment,
                  [&] { return "the balance of " + joint_name(node); });
    }
    const double force = scales_.force + total_;
    audit_.note(whole_, force, force * (scales_.size + scales_.translation) + scales_.moment,
                [] { return std::string("the balance of all loads with all reactions"); });
  }

 private:
  struct Joint : Balance {
    Vector3 place{};  // where its equilibrium is taken
    Triples motion{};
  };

  // One group of a node's freedoms, in the axes of its support.
  struct Support {
    std::array<bool, 3> held{};
    Vector3 target{};   // where the held ones must be
    bool known = true;  // false if that depends on a state that the path lacks
  };
  using Supports = std::map<std::pair<std::size_t, std::size_t>, Support>;  // by node and group

  std::string joint_name(std::size_t node) const {
    return "joint '" + model_.nodes[node].name + "'";
  }
  std::string describe(Freedom freedom) const { return detail::describe(model_, freedom); }
  double motion_scale(std::size_t group) const {
    return group == 0 ? scales_.translation : scales_.rotation;
  }
  double force_scale(std::size_t group) const {
    return group == 0 ? scales_.force : scales_.moment;
  }
  bool composes(std::size_t group) const { return group == 1 && audit_.composes(); }
  const Axes& support_axes(std::size_t node) const {
    const auto found = inclines_.find(node);
    return found == inclines_.end() ? global_axes : found->second;
  }

  // The translation or the rotation vector of a node, in a state that `past` leads to. A rotation
  // in space is reported within half a turn, and is made continuous along the path here.
  std::optional<Vector3> motion_in(const Snapshot& state, std::span<const Snapshot> past,
                                   std::size_t node, std::size_t group) const {
    const auto now = state.motion(node);
    if (!now) return std::nullopt;
    if (!composes(group)) return (*now)[group];
    Vector3 last{};
    for (const Snapshot& then : past) {
      if (const auto given = then.motion(node)) last = unwrapped((*given)[1], last);
    }
    return unwrapped((*now)[1], last);
  }
  Vector3 motion_of(std::size_t node, std::size_t group) const {
    return motion_in(state_, audit_.past, node, group).value_or(Vector3{});
  }
  double value_of(Freedom at) const { return motion_of(at.node, group_of(at))[component_of(at)]; }

  // The same when a step began.
  std::optional<Vector3> motion_before(std::size_t step, std::size_t node,
                                       std::size_t group) const {
    if (step == 0) return Vector3{};
    const std::optional<std::size_t> end = audit_.history.ends[step - 1];
    if (!end) return std::nullopt;
    const std::span path(audit_.history.path);
    return motion_in(path[*end], path.first(*end), node, group);
  }

  // What acts on a joint from outside the members.
  void apply(std::size_t node, double factor, const Wrench& action) {
    joints_[node].sum.add(factor, action);
    whole_.sum.add(factor, action, joints_[node].place);
    total_ += std::abs(factor) * norm(action.force);
  }

  // Forces that each do work on one freedom of a group.
  void apply(std::size_t node, std::size_t group, const Vector3& forces) {
    if (group == 0) return apply(node, 1.0, Wrench{forces});
    apply(node, 1.0, Wrench{{}, composes(group) ? moment_for(motion_of(node, 1), forces) : forces});
  }
  void apply(Freedom at, double force) {
    apply(at.node, group_of(at), force * global_axes[component_of(at)]);
  }

  // The forces on those freedoms that would balance the joint.
  Vector3 lacking(std::size_t node, std::size_t group) const {
    const Wrench& sum = joints_[node].sum;
    if (group == 0) return -1 * sum.force;
    return -1 * (composes(group) ? forces_for(motion_of(node, 1), sum.moment) : sum.moment);
  }

  void add_member(std::size_t m) {
    const Member& member = model_.members[m];
    std::vector<Station> stations = state_.stations(m);
    const bool beam = is_beam(member);
    const bool cable = !beam && member.element == "cable";
    const MemberEnds ends = beam ? check_beam(audit_, m, stations)
                                 : (cable ? check_cable : check_bar)(audit_, m, stations);
    const Balance& loads = ends.loads;
    const double allowance = loads.force_allowance + ends.force_allowance;
    whole_.sum.add(1, loads.sum, joints_[member.nodes[0]].place);
    whole_.claim.join(loads.claim);
    whole_.force_allowance += allowance;
    whole_.moment_allowance += loads.moment_allowance + allowance * scales_.size;
    total_ += norm(loads.sum.force);
    const double length = norm(joints_[member.nodes[1]].place - joints_[member.nodes[0]].place);
    for (std::size_t end = 0; end < 2; ++end) {
      Joint& joint = joints_[member.nodes[end]];
      const Station& at = end == 0 ? stations.front() : stations.back();
      joint.sum.add(end == 0 ? 1 : -1, ends.section[end]);
      joint.force_allowance += ends.force_allowance;
      joint.claim.join(loads.claim);
      audit_.note(Audit::sections, loads.claim, norm(at.displacement - joint.motion[0]),
                  scales_.translation + (cable ? 1 : scales_.rotation) * length,
                  [&] { return end_name(m, end); });
      if (beam) check_end_rotation(m, end, at, ends);
    }
  }

  std::string end_name(std::size_t m, std::size_t end) const {
    return "the end of " + audit_.name_of(m) + " at " + joint_name(model_.members[m].nodes[end]);
  }

  // About each axis of its section, a beam's end turns with its joint, or slips against a spring,
  // or slips freely.
  void check_end_rotation(std::size_t m, std::size_t end, const Station& at,
                          const MemberEnds& ends) const {
    const Member& member = model_.members[m];
    const auto& [released, springs, slides, warps_freely] = member.ends[end];
    const Vector3& joint = joints_[member.nodes[end]].motion[1];
    Vector3 moment = (end == 0 ? 1 : -1) * at.moment;
    Vector3 slip = on_axes(
        axes_of(at), audit_.composes() ? composed(-1 * joint, at.rotation) : at.rotation - joint);
    if (audit_.composes()) {
      // Only a spring's moment tells of whole turns.
      Vector3 likely = slip;
      for (std::size_t i = 0; i < 3; ++i)
        likely[i] = springs[i] ? moment[i] / *springs[i] : slip[i];
      slip = unwrapped(slip, likely);
      moment = forces_for(-1 * slip, moment);
    }
    const bool spins = member.ends[0].released[0] && member.ends[1].released[0];
    for (std::size_t i = 0; i < 3; ++i) {
      const bool slips = springs[i] || released[i];
      // A plastic hinge adds to the slip, unless the end carries no moment.
      if (ends.yielded[end] && (springs[i] || !released[i])) continue;
      const double k = springs[i].value_or(0);
      audit_.note(Audit::sections, ends.loads.claim,
                  std::abs(slips ? moment[i] - k * slip[i] : slip[i]),
                  slips ? scales_.moment + k * scales_.rotation : scales_.rotation, [&] {
                    return end_name(m, end) +
                           (slips && spins ? ", which is free to spin about its own axis" : "");
                  });
    }
  }

  void add_loads() {
    for (std::size_t k = 0; k <= state_.step; ++k) {
      for (const NodalLoad& load : model_.steps[k].nodal_loads) {
        const Vector3 turn =
            load.follower && audit_.large() ? joints_[load.node].motion[1] : Vector3{};
        apply(load.node, audit_.history.amplitude(load.schedule, k, state_),
              Wrench{turned(turn, load.force), turned(turn, load.moment)});
      }
    }
  }

  void add_spring(std::size_t i) {
    const Freedom freedom = model_.springs[i].freedom;
    const auto& [_, other, k, only, direction] = model_.springs[i];
    double law = k * (value_of(freedom) - (other ? value_of({*other, freedom.dof}) : 0));
    if (is_slack(only, law)) law = 0;
    const double force = i < state_.spring_forces.size() ? state_.spring_forces[i] : law;
    const double stiffness = displacement_accuracy / failure_limit * std::abs(k);
    audit_.note(Audit::sections, {}, std::abs(force - law),
                force_scale(group_of(freedom)) + stiffness * motion_scale(group_of(freedom)),
                [&] { return "the law of the spring at " + describe(freedom); });
    apply(freedom, -force);
    if (other) apply({*other, freedom.dof}, force);
  }

  // Replays the steps, to find what is held now and where.
  Supports supports() const {
    Supports all;
    for (const Freedom at : model_.supports)
      all[{at.node, group_of(at)}].held[component_of(at)] = true;
    for (std::size_t k = 0; k <= state_.step; ++k) {
      const auto set = [&](Freedom at, bool held) {
        Support& support = all[{at.node, group_of(at)}];
        if (std::exchange(support.held[component_of(at)], held) == held) return;
        const bool whole = composes(group_of(at));  // its components depend on each other
        if (!held && !whole) return;
        const auto start = motion_before(k, at.node, group_of(at));
        const Vector3 found = on_axes(support_axes(at.node), start.value_or(Vector3{}));
        support.known = support.known && start;
        support.target[component_of(at)] = found[component_of(at)];
        if (whole) support.target = found;
      };
      const Step& step = model_.steps[k];
      for (const Freedom at : step.release) set(at, false);
      for (const Freedom at : step.fix) set(at, true);
      std::map<Supports::key_type, Vector3> moves;
      for (const auto& [at, value, schedule, others_free] : step.displacements) {
        set(at, true);
        for (std::size_t i = 3; i < 6 && group_of(at) == 1; ++i) set({at.node, all_dofs[i]}, true);
        moves[{at.node, group_of(at)}][component_of(at)] +=
            value * audit_.history.amplitude(schedule, k, state_);
      }
      for (const auto& [key, move] : moves) {
        Vector3& target = all[key].target;
        target = composes(key.second) ? composed(move, target) : target + move;
      }
    }
    return all;
  }

  // What is held is at its target, and the reaction does no work on what is free.
  void add_support(std::size_t node, std::size_t group, const Support& support) {
    const auto count = std::count(support.held.begin(), support.held.end(), true);
    if (count == 0) return;
    const Vector3 reaction = state_.reaction(node).value_or(Triples{})[group];
    apply(node, 1.0, group == 0 ? Wrench{reaction} : Wrench{{}, reaction});
    const Axes& axes = support_axes(node);
    const Vector3 now = motion_of(node, group);
    const Vector3 off = composes(group) && count == 3
                            ? composed(on_axes(axes, now), -1 * support.target)
                            : on_axes(axes, now) - support.target;
    const Vector3 work = on_axes(axes, composes(group) ? forces_for(now, reaction) : reaction);
    if (!support.known)
      audit_.skip("the place of a support that was fixed in a state that the path lacks",
                  joint_name(node));
    for (std::size_t i = 0; i < 3; ++i) {
      const auto place = [&] {
        return "the support of " + describe({node, all_dofs[3 * group + i]});
      };
      if (!support.held[i]) {
        audit_.note(Audit::equilibrium, joints_[node].claim, std::abs(work[i]), force_scale(group),
                    place);
      } else if (support.known) {
        audit_.note(Audit::sections, {}, std::abs(off[i]),
                    std::max(motion_scale(group), std::abs(support.target[i])), place);
      }
    }
  }

  // Without a reported force, a link carries what its dependent freedom lacks.
  void add_link(std::size_t i) {
    const auto& [dependent, terms] = model_.links[i];
    const Joint& joint = joints_[dependent.node];
    const double force =
        i < state_.link_forces.size()
            ? state_.link_forces[i]
            : lacking(dependent.node, group_of(dependent))[component_of(dependent)];
    apply(dependent, force);
    double gap = value_of(dependent);
    double scale = motion_scale(group_of(dependent));
    for (const auto& [freedom, factor] : terms) {
      apply(freedom, -factor * force);
      Joint& other = joints_[freedom.node];
      other.claim = {other.claim.strict && joint.claim.strict,
                     std::max(other.claim.doubt, joint.claim.doubt)};
      other.force_allowance += std::abs(factor) * joint.force_allowance;
      gap -= factor * value_of(freedom);
      scale += std::abs(factor) * motion_scale(group_of(freedom));
    }
    audit_.note(Audit::sections, {}, std::abs(gap), scale,
                [&] { return "the link of " + describe(model_.links[i].dependent); });
  }

  // The reaction that a released freedom had when the step began fades with the load factor.
  void add_releases() {
    const std::size_t step = state_.step;
    if (step == 0) return;
    std::map<Supports::key_type, Vector3> released;  // 1 for each such freedom
    for (const Freedom at : model_.steps[step].release)
      released[{at.node, group_of(at)}][component_of(at)] = 1;
    for (const auto& [key, mask] : released) {
      const auto [node, group] = key;
      const Axes& axes = support_axes(node);
      const auto masked = [&axes, &which = mask](const Vector3& a) {
        const Vector3 parts = on_axes(axes, a);
        return from_axes(axes, {which[0] * parts[0], which[1] * parts[1], which[2] * parts[2]});
      };
      const auto start = motion_before(step, node, group);
      const auto before =
          start ? audit_.history.path[*audit_.history.ends[step - 1]].reaction(node) : std::nullopt;
      if (!before) {
        if (state_.load_factor == 1) continue;
        audit_.skip("the fading of a reaction that the path lacks", joint_name(node));
        apply(node, group, masked(lacking(node, group)));
        continue;
      }
      const Vector3 left = (1 - state_.load_factor) * (*before)[group];
      Vector3 forces = masked(composes(group) ? forces_for(*start, left) : left);
      if (composes(group) && mask == Vector3{1, 1, 1}) {
        // A node that is freed wholly may instead lose a moment that keeps its axis.
        const Vector3 other = forces_for(motion_of(node, 1), left);
        const Vector3 needed = lacking(node, 1);
        if (norm(other - needed) < norm(forces - needed)) forces = other;
      }
      apply(node, group, forces);
    }
  }

  const Audit& audit_;
  const Model& model_;
  const Snapshot& state_;
  const Scales& scales_;
  std::vector<Joint> joints_;
  std::map<std::size_t, Axes> inclines_;
  Balance whole_;
  double total_ = 0;  // the sum of the sizes of the forces on the whole
};

}  // namespace

void check_structure(const Audit& audit) { StructureCheck(audit).run(); }

}  // namespace equipath::space::statics
