#include "frame/assembly.hpp"

#include <algorithm>

#include "frame/mobility.hpp"

namespace equipath::detail {
namespace {

// Second-order theory and plastic hinges that move have no potential, but come close.
bool is_nearly_symmetric(const Mesh& mesh) {
  return mesh.kinematics == Kinematics::second_order ||
         std::ranges::any_of(mesh.frame.traits, &MemberTraits::hinged);
}

}  // namespace

Assembly::Assembly(Mesh& mesh, const Stage& stage)
    : mesh_(mesh),
      stage_(stage),
      tying_(mesh, mesh.freedoms.held_in(stage.control.step)),
      blocks_(mesh.member_freedoms),
      sums_(mesh.members.size()),
      on_member_ends_(2 * mesh.member_freedoms.all().size()) {
  control_ = stage.control;
  layout_ = mesh;
  layout_.symmetric = is_conservative(mesh, stage);
  const std::vector<bool>& held = mesh.freedoms.held_in(control_.step);
  for (Index i = 0; i < mesh.joint_freedoms; ++i) {
    const bool follows = tying_.follows(i) || (mesh.freedoms.is_idle(i) && !held[i]);
    layout_.roles[i].support = follows                                 ? Role::Support::dependent
                               : tying_.constraints().terms[i].empty() ? Role::Support::held
                                                                       : Role::Support::free;
  }
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    take_loads(m);
    const auto& bed = mesh.frame.members[m].foundation;
    layout_.sagging = layout_.sagging || (bed && bed->only);
    // A cable that carries a load goes slack smoothly, and has no regime to keep.
    if (mesh.frame.traits[m].features.cable && stage.loads_on(m).has_forces()) {
      layout_.sagging = true;
      mesh.element(m, 0).keep_regime(false);
    } else if (mesh.element(m, 0).has_switches()) {
      switching_.push_back(m);
    }
  }
  layout_.rolling_member =
      rolling_member(mesh.frame, mesh.freedoms, held, mesh.rotations.spins_in(control_.step));
  Attachments::list_blocks(mesh, stage, blocks_);
  tying_.list_blocks(blocks_);
  factors_ = condensation(mesh, tying_.constraints(), blocks_,
                          !layout_.symmetric          ? Symmetry::absent
                          : is_nearly_symmetric(mesh) ? Symmetry::near
                                                      : Symmetry::exact);
  keep_regimes(control_.method == Method::automatic && mesh.kinematics != Kinematics::prestressed);
}

void Assembly::take_loads(std::size_t m) {
  for (Index e = 0; e < mesh_.members[m].divisions; ++e)
    mesh_.element(m, e).load(stage_.loads_on(m));
}

Theory Assembly::theory(const Linearisation& linearisation) const {
  return {mesh_.frame.geometry, mesh_.kinematics, linearisation.stress_stiffness};
}

Inertia Assembly::assemble(const Request& request, Balance& balance) {
  // Where the tangent is nearly linear in the state, the state is extrapolated. To extrapolate the
  // matrices would make a stiff member that turns look unstable.
  const Stiffness& matrix = request.matrix;
  const Vector* second = matrix.second.size() > 0 ? &matrix.second : nullptr;
  Vector between;
  if (second != nullptr && mesh_.mixed)
    between = matrix.state + matrix.weight * (*std::exchange(second, nullptr) - matrix.state);
  const Vector& state = between.size() > 0 ? between : matrix.state;

  assemble_members(request, state, second);
  for (std::size_t m = 0; m < sums_.size(); ++m) {
    if (sums_[m].failure == nullptr) continue;
    balance.failure = "in member '" + mesh_.frame.members[m].name + "', " + sums_[m].failure;
    return {};
  }
  attachments_.respond(mesh_, stage_, theory(matrix.linearisation), state);
  const bool with_rate = request.forces && request.factors;
  forces_.head(mesh_.joint_freedoms) = attachments_.forces;
  if (with_rate) load_rate_.head(mesh_.joint_freedoms) = attachments_.load_rate;
  const std::span<const Index> ends = mesh_.member_freedoms.all();
  const bool sums_forces = request.forces || tying_.curved();
  for (Index i = 0; i < std::ssize(ends) && sums_forces; ++i) {
    forces_[ends[i]] += on_member_ends_[i];
    if (with_rate) load_rate_[ends[i]] += on_member_ends_[std::ssize(ends) + i];
  }
  if (mesh_.rotations.finite()) {
    evaluated_joints_ = state.head(mesh_.rotations.unknowns() + 1);
    evaluated_joints_.tail<1>() = state.tail<1>();
    if (request.factors) factorised_joints_ = evaluated_joints_;
  }
  if (sums_forces)
    tied_ = tying_.respond(theory(matrix.linearisation), state, forces_, attachments_.stiffness);
  if (request.forces) {
    balance.residual = forces_;
    balance.residual.segment(mesh_.rotations.unknowns(), tied_.gaps.size()) = tied_.gaps;
    balance.largest_force = largest_force();
  }
  // An unknown of a finite rotation that is prescribed, or follows from others, has the equation
  // that its gap vanishes. A stiffness gives that the units of the moments beside it.
  if (request.forces && mesh_.rotations.finite()) {
    for (const auto& [node, rotation] : stage_.rotations)
      balance.residual.segment<3>(mesh_.freedoms.rotations(node)[0]).setZero();
    balance.residual.head(mesh_.rotations.unknowns()) +=
        mesh_.stiffest * mesh_.rotations.gaps(stage_.rotations, state);
    mesh_.rotations.turn(state, false, true, balance.residual);
  }
  return request.factors ? factorize(request, second) : Inertia{};
}

void Assembly::assemble_members(const Request& request, const Vector& state, const Vector* second) {
  const bool with_rate = request.forces && request.factors;
  const Wanted wanted = request.factors ? Wanted::condensed : Wanted::force;
  forces_.setZero(state.size());
  if (with_rate) load_rate_.setZero(state.size());
  in_parallel(sums_.size(), mesh_.threads, [&](std::size_t begin, std::size_t end) {
    Probe probe(mesh_, stage_, request.matrix.linearisation);
    Probe other(mesh_, stage_, request.matrix.linearisation);
    for (std::size_t m = begin; m < end; ++m) {
      probe.select(m, state);
      if (second != nullptr) other.select(m, *second);
      MemberSums& sums = sums_[m] = {};
      EndValues rates{};
      const bool has_rate = with_rate && !stage_.loads_on(m).empty();
      for (Index e = 0; e < probe.member().divisions; ++e) {
        Response response = probe.respond(e, wanted, has_rate);
        if (response.failure != nullptr) sums.failure = response.failure;
        probe.scatter(e, response.force.data(), response.resultant, sums.forces, forces_);
        if (has_rate)
          probe.scatter(e, response.load_rate.data(), response.resultant_rate, rates, load_rate_);
        if (second != nullptr) {
          const Response far = other.respond(e, wanted);
          const double weight = request.matrix.weight;
          response.tangent += weight * (far.tangent - response.tangent);
          response.resultant_slope += weight * (far.resultant_slope - response.resultant_slope);
        }
        if (request.factors) factors_->add_element(m, e, response, probe);
      }
      if (request.factors) factors_->end_member(m, probe, sums.forces);
      double* on_joints = on_member_ends_.data() + mesh_.member_freedoms.start(m);
      probe.to_joints(sums.forces, on_joints);
      if (with_rate) probe.to_joints(rates, on_joints + on_member_ends_.size() / 2);
    }
  });
}

Inertia Assembly::factorize(const Request& request, const Vector* second) {
  std::vector<double>& entries = attachments_.stiffness;
  if (second != nullptr) {
    Attachments far;
    far.respond(mesh_, stage_, theory(request.matrix.linearisation), *second);
    for (std::size_t i = 0; i < far.stiffness.size(); ++i)
      entries[i] += request.matrix.weight * (far.stiffness[i] - entries[i]);
  }
  for (std::size_t b = sums_.size(), first = 0; b < blocks_.size(); ++b) {
    const std::size_t count = blocks_[b].size() * blocks_[b].size();
    factors_->set_block(b, std::span(entries).subspan(std::exchange(first, first + count), count));
  }
  tying_.linearise(tied_);
  return factors_->factorize(request.matrix.ground);
}

double Assembly::largest_force() const {
  double largest = attachments_.largest_force * attachments_.largest_force;
  for (std::size_t m = 0; m < sums_.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const double arm = member.rotation_unit() * mesh_.size;
    const double* value = sums_[m].forces.data();
    for (int end = 0; end < 2; ++end) {
      double force = 0;
      double moment = 0;
      for (int k = 0; k < member.node_size(); ++k, ++value)
        (k < member.axes ? force : moment) += *value * *value;
      largest = std::max({largest, force, moment / (arm * arm)});
    }
  }
  return std::sqrt(largest);
}

// Of the joint freedoms; empty if none must move. `forces` has the gaps of prescribed rotations and
// of ties.
Vector Assembly::held_motion(const Vector& forces, double factor) const {
  const Vector gaps = forces.segment(mesh_.rotations.unknowns(), tied_.gaps.size());
  if (stage_.rotations.empty() && gaps.isZero(0) && (factor == 0 || stage_.motion.isZero(0)))
    return {};
  Vector held = factor * stage_.motion;
  for (const auto& [node, rotation] : stage_.rotations) {
    const Triple& places = mesh_.freedoms.rotations(node);
    Vector3d rate =
        spin_by_vector(rotation.vector.at(factor_of(factorised_joints_))) * rotation.vector.rate;
    if (!mesh_.rotations.has_quaternion(node))
      rate = vector_by_spin(gathered(places, factorised_joints_)) * rate;
    add_at(places, gathered(places, forces) / mesh_.stiffest + factor * rate, held);
  }
  tying_.follow(held, gaps);
  return held;
}

Vector Assembly::solve(Vector forces, double factor) const {
  const Rotations& rotations = mesh_.rotations;
  rotations.turn(factorised_joints_, true, false, forces);
  const Vector held = held_motion(forces, factor);
  if (factor != 0) forces -= factor * load_rate_;
  factors_->solve(forces, held);
  forces.segment(mesh_.joint_freedoms, rotations.unknowns() - mesh_.joint_freedoms) /=
      mesh_.stiffest;
  forces.segment(rotations.unknowns(), tied_.gaps.size()).setZero();
  rotations.follow_spins(factorised_joints_, forces);
  rotations.turn(factorised_joints_, false, false, forces);
  forces[mesh_.factor_index()] = factor;
  return forces;
}

// One element of high order can bend between two nodes that stand still. So what its own freedoms
// leave unbalanced counts too, as does the gap of a prescribed rotation or of a tie.
Vector Assembly::nodal_residual() const {
  Vector nodal = forces_;
  factors_->pass_to_nodes(nodal);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const bool high_order = mesh_.frame.traits[m].features.self_refining;
    for (Index i = member.first_inner(0); i < member.first_inner(member.divisions); ++i) {
      if (!high_order || mesh_.unit[i] == 0) nodal[i] = 0;
    }
  }
  tied_.dependence->transmit(nodal);
  for (Index j = 0; j < tied_.gaps.size(); ++j) {
    const double unit = mesh_.unit[mesh_.ties[j].terms[0].index];
    nodal[mesh_.rotations.unknowns() + j] =
        mesh_.least_stiffness / mesh_.size * unit * tied_.gaps[j];
  }
  if (stage_.rotations.empty()) return nodal;
  const Vector gaps = mesh_.rotations.gaps(stage_.rotations, evaluated_joints_);
  for (const auto& [node, rotation] : stage_.rotations) {
    if (const Index i = mesh_.rotations.scalar_of(node); i != none)
      nodal[i] = mesh_.least_stiffness * gathered(mesh_.freedoms.rotations(node), gaps).norm();
  }
  return nodal;
}

Assembly::SupportForces Assembly::support_forces(const Vector& state) {
  balance(state);
  const Freedoms& freedoms = mesh_.freedoms;
  const std::vector<bool>& held = freedoms.held_in(control_.step);
  const auto is_held = [&](Index i) { return i != none && held[i]; };
  Vector reactions = Vector::Zero(mesh_.joint_freedoms);
  // What members and loads exert about fixed axes, on the held nodes that have a rotation vector.
  std::map<std::size_t, Vector3d> moments;
  for (std::size_t node = 0; node < mesh_.frame.nodes.size(); ++node) {
    const Triple& translations = freedoms.translations(node);
    if (std::ranges::any_of(translations, is_held)) {
      const Matrix3d axes = freedoms.support_axes(node);
      Vector3d force = axes.transpose() * gathered(translations, forces_);
      for (int k = 0; k < 3; ++k) force[k] = is_held(translations[k]) ? force[k] : 0;
      add_at(translations, axes * force, reactions);
    }
    if (std::ranges::none_of(freedoms.rotations(node), is_held)) continue;
    if (mesh_.rotations.finite() && !mesh_.rotations.has_quaternion(node)) {
      moments[node] = Vector3d::Zero();
    } else {
      add_at(freedoms.rotations(node), gathered(freedoms.rotations(node), forces_), reactions);
    }
  }
  // The forces on a rotation vector θ lose the part of a moment normal to θ when |θ| = 2π. So the
  // moments at such nodes are summed from the members and the loads, about fixed axes.
  Probe probe(mesh_, stage_);
  for (std::size_t m = 0; m < sums_.size() && !moments.empty(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      const auto found = moments.find(mesh_.frame.members[m].nodes[end]);
      if (found == moments.end()) continue;
      probe.select(m, state);
      found->second += probe.moment_at(end, sums_[m].forces);
    }
  }
  for (const TurningLoad& load : stage_.turning_loads) {
    if (moments.contains(load.node)) moments[load.node] -= acting_moment(mesh_, load, state);
  }
  for (const auto& [node, moment] : moments) {
    const Triple& places = freedoms.rotations(node);
    const Vector3d rotation = gathered(places, state);
    const Vector3d rest = gathered(places, forces_) - spin_by_vector(rotation).transpose() * moment;
    add_at(places, moment + vector_by_spin(rotation).transpose() * rest, reactions);
  }
  std::vector<double> links(mesh_.frame.links.size());
  for (Index j = 0; j < tied_.multipliers.size(); ++j) {
    if (mesh_.ties[j].kind == Tie::Kind::link) links[mesh_.ties[j].owner] = tied_.multipliers[j];
  }
  return {std::move(reactions), std::move(links)};
}

}  // namespace equipath::detail
