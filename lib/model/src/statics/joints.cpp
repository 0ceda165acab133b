// What meets at the joints: members' ends, loads, springs, supports, links and diaphragms.
//
// A node's freedoms come in two groups of three: its translations (0) and its rotations (1).
#include <numbers>
#include <utility>

#include "checks.hpp"
#include "equipath/shapes.hpp"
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
    add_links();
    add_releases();
    for (const Diaphragm& diaphragm : model_.diaphragms) add_diaphragm(diaphragm);
    for (const WarpingJoint& joint : warping_joints(model_)) check_warping(joint);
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
      const double sign = end == 0 ? 1 : -1;
      joint.sum.add(sign, ends.section[end]);
      joint.force_allowance += ends.force_allowance;
      joint.claim.join(loads.claim);
      Vector3 gap = at.displacement - joint.motion[0];
      if (beam) {
        const Axes axes = turned_axes(audit_.large() ? at.rotation : Vector3{}, axes_of(at));
        const Vector3 slide = slide_of(m, end, at, on_axes(axes, gap), loads.claim);
        // The moment of the end's force about the joint, on the section's axes.
        const Vector3 axial{audit_.second_order() ? at.force[0] : 0, 0, 0};
        const Vector3 couple = sign * cross(slide, audit_.large() ? at.force : axial);
        gap = gap - from_axes(axes, slide);
        joint.sum.add(1, {{}, from_axes(axes, couple)});
        if (!audit_.large()) whole_.sum.add(1, {{}, from_axes(axes, couple)});
        if (audit_.large() && end == 0)
          whole_.sum.add(1, {{}, cross(from_axes(axes, slide), loads.sum.force)});
        check_end_rotation(m, end, at, sign * at.moment + couple, ends);
      }
      audit_.note(Audit::sections, loads.claim, norm(gap),
                  scales_.translation + (cable ? 1 : scales_.rotation) * length,
                  [&] { return end_name(m, end); });
    }
  }

  // The part of a gap between an end and its joint along which the end slides, and has no force.
  Vector3 slide_of(std::size_t m, std::size_t end, const Station& at, const Vector3& gap,
                   Claim claim) const {
    Vector3 slide{};
    for (std::size_t i = 0; i < 3; ++i) {
      if (!model_.members[m].ends[end].slides[i]) continue;
      slide[i] = gap[i];
      audit_.note(Audit::sections, claim, std::abs(at.force[i]), scales_.force,
                  [&] { return "the slide of " + end_name(m, end); });
    }
    return slide;
  }

  std::string end_name(std::size_t m, std::size_t end) const {
    return "the end of " + audit_.name_of(m) + " at " + joint_name(model_.members[m].nodes[end]);
  }

  // About each axis of its section, a beam's end turns with its joint, or slips against a spring,
  // or slips freely. `moment` is what it exerts on the joint, on those axes.
  void check_end_rotation(std::size_t m, std::size_t end, const Station& at, Vector3 moment,
                          const MemberEnds& ends) const {
    const Member& member = model_.members[m];
    const auto& [released, springs, slides, warps_freely] = member.ends[end];
    const Vector3& joint = joints_[member.nodes[end]].motion[1];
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

  // Ends that warp together share their rate of twist, and their bimoments are in balance. Where
  // warping is held, that rate is 0 instead.
  void check_warping(const WarpingJoint& joint) const {
    const auto place = [&] { return "the warping at " + joint_name(joint.node); };
    std::optional<double> rate = joint.held ? std::optional(0.0) : std::nullopt;
    double sum = 0;
    double length = 0;
    for (const auto [m, end] : joint.ends) {
      const std::vector<Station> stations = state_.stations(m);
      const std::optional<Warping> own = (end == 0 ? stations.front() : stations.back()).warping;
      if (!own) return;
      length = std::max(length, axis_of(model_, model_.members[m]).length);
      rate = rate.value_or(own->twist_rate);
      sum += end == 0 ? own->bimoment : -own->bimoment;
      audit_.note(Audit::sections, joints_[joint.node].claim, std::abs(own->twist_rate - *rate),
                  scales_.rotation / length, place);
    }
    if (!joint.held)
      audit_.note(Audit::equilibrium, joints_[joint.node].claim, std::abs(sum),
                  scales_.moment * length, place);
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
    const std::size_t group = group_of(freedom);
    const Vector3 along = unit(direction.value_or(global_axes[component_of(freedom)]));
    double law = k * dot(along, motion_of(freedom.node, group) -
                                    (other ? motion_of(*other, group) : Vector3{}));
    if (is_slack(only, law)) law = 0;
    const double force = i < state_.spring_forces.size() ? state_.spring_forces[i] : law;
    const double stiffness = displacement_accuracy / failure_limit * std::abs(k);
    audit_.note(Audit::sections, {}, std::abs(force - law),
                force_scale(group) + stiffness * motion_scale(group),
                [&] { return "the law of the spring at " + describe(freedom); });
    apply(freedom.node, group, -force * along);
    if (other) apply(*other, group, force * along);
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
      for (const PrescribedDisplacement& moved : step.displacements) set(moved.freedom, true);
      std::map<std::size_t, Vector3> turns;  // of the nodes whose rotation is prescribed whole
      for (const auto& [at, value, schedule, others_free] : step.displacements) {
        const double move = value * audit_.history.amplitude(schedule, k, state_);
        if (group_of(at) == 0 || others_free) {
          all[{at.node, group_of(at)}].target[component_of(at)] += move;
          continue;
        }
        for (std::size_t i = 3; i < 6; ++i) set({at.node, all_dofs[i]}, true);
        turns[at.node][component_of(at)] += move;
      }
      for (const auto& [node, turn] : turns) {
        Vector3& target = all[{node, 1}].target;
        target = composes(1) ? unwrapped(composed(turn, target), target + turn) : target + turn;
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

  // Each link comes after those that have its dependent freedom among their terms.
  void add_links() {
    std::map<std::size_t, std::pair<std::size_t, int>> links;  // by slot: the link, and its users
    for (std::size_t i = 0; i < model_.links.size(); ++i)
      links[detail::slot(model_.links[i].dependent)] = {i, 0};
    std::vector<std::size_t> ready;
    const auto count_terms = [&](std::size_t i, int change) {
      for (const Link::Term& term : model_.links[i].terms) {
        const auto used = links.find(detail::slot(term.freedom));
        if (used == links.end()) continue;
        used->second.second += change;
        if (used->second.second == 0) ready.push_back(used->second.first);
      }
    };
    for (std::size_t i = 0; i < model_.links.size(); ++i) count_terms(i, 1);
    for (const auto& [_, link] : links) {
      if (link.second == 0) ready.push_back(link.first);
    }
    for (std::size_t next = 0; next < ready.size(); ++next) {  // NOLINT(*-loop-convert): it grows
      add_link(ready[next]);
      count_terms(ready[next], -1);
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

  // The nodes move as one body that turns by φ about the normal n. It gives each joint the force
  // within its plane and the moment about n that the joint lacks, and these must be in balance.
  void add_diaphragm(const Diaphragm& diaphragm) {
    const Vector3 n = unit(diaphragm.normal);
    const auto within = [&](const Vector3& a) { return a - dot(n, a) * n; };
    const auto angle_of = [&](const Joint& joint) {
      const Quaternion turn = Quaternion::of(joint.motion[1]);
      return composes(1) ? 2 * std::atan2(dot(turn.v, n), turn.w) : dot(joint.motion[1], n);
    };
    const Joint& first = joints_[diaphragm.nodes[0]];
    const double phi = angle_of(first);
    Balance floor;
    // No station tells where an imperfection has put a node without members.
    for (const Imperfection& imperfection : model_.imperfections)
      floor.claim.doubt += 2 * std::abs(imperfection.amplitude) / scales_.size;
    double total = scales_.force;
    for (const std::size_t node : diaphragm.nodes) {
      Joint& joint = joints_[node];
      const auto place = [&] { return "the diaphragm at " + joint_name(node); };
      const Vector3 moved = joint.motion[0] - first.motion[0];
      const Vector3 arm = joint.place - first.place;
      const Vector3 swept = composes(1) ? shift_by(phi * n, arm - moved) : phi * cross(n, arm);
      audit_.note(Audit::sections, {true, floor.claim.doubt}, norm(within(moved - swept)),
                  scales_.translation + scales_.rotation * norm(arm), place);
      const double twist = angle_of(joint) - phi;
      audit_.note(Audit::sections, {},
                  std::abs(composes(1) ? std::remainder(twist, 2 * std::numbers::pi) : twist),
                  scales_.rotation, place);
      const Vector3 tilted = composes(1) ? turned(joint.motion[1], n) : n;
      const Wrench given{-1 * within(joint.sum.force),
                         (-dot(n, joint.sum.moment) / (1 + dot(n, tilted))) * (n + tilted)};
      apply(node, 1.0, given);
      floor.sum.add(1, given, audit_.second_order() ? arm + swept : arm);
      floor.claim = {floor.claim.strict && joint.claim.strict,
                     std::max(floor.claim.doubt, joint.claim.doubt)};
      floor.force_allowance += joint.force_allowance;
      total += norm(given.force);
    }
    floor.sum.moment = dot(n, floor.sum.moment) * n;
    floor.moment_allowance = floor.force_allowance * scales_.size;
    audit_.note(floor, total, total * scales_.size + scales_.moment, [&] {
      return "the balance of the diaphragm at " + joint_name(diaphragm.nodes[0]);
    });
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
