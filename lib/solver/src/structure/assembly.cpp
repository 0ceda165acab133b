#include "structure/assembly.hpp"

#include <algorithm>

#include "parallel.hpp"
#include "structure/attachments.hpp"
#include "structure/refinement.hpp"

namespace equipath::detail {
namespace {

// Adds `scale` times an element's forces to the member's own unknowns in `values`, and to its ends.
void scatter(const MeshMember& member, Index element, const double* force,
             const Vector2d& resultant, double scale, Vector& values, Vector6& ends) {
  double* first = element == 0 ? ends.data() : &values[member.node(element)[0]];
  double* second =
      element + 1 == member.divisions ? ends.data() + 3 : &values[member.node(element + 1)[0]];
  for (int k = 0; k < 2; ++k) {
    first[k] -= scale * (force[k] + resultant[k]);
    second[k] += scale * force[k];
  }
  first[2] += scale * force[2];
  second[2] += scale * force[3];
  double* inner = values.data() + member.first_inner(element);
  for (int k = 0; k < member.inner.size(); ++k) inner[k] += scale * force[end_unknowns + k];
}

void add_at_ends(const MeshMember& member, const Vector6& ends, Vector& values) {
  for (int k = 0; k < 6; ++k) values[member.ends[k]] += ends[k];
}

double axial_stiffness(const Mesh& mesh, std::size_t member) {
  const Section& section = mesh.section(member);
  return section.E * section.A;
}

}  // namespace

Assembly::Assembly(Mesh& mesh, const Stage& stage)
    : mesh_(mesh),
      stage_(stage),
      symmetric_(is_conservative(mesh, stage) &&
                 (mesh.kinematics == Kinematics::prestressed ||
                  mesh.model.steps[stage.step].tangent != Tangent::differences)),
      joints_(mesh, stage, stiffness_blocks(mesh, stage), symmetric_, mesh.threads),
      factors_(mesh.wide ? wide_factorisation(mesh, joints_)
                         : condensation(mesh, joints_, mesh.threads)),
      sums_(mesh.members.size()),
      dependent_(mesh.unused) {
  control_ = {mesh.model.steps[stage.step], stage.until,
              [](Freedom freedom) { return index_of(freedom); }};
  control_.step = stage.step;
  control_.start = stage.start;
  for (const Link& link : mesh.model.links) dependent_[index_of(link.dependent)] = true;
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    for (Index e = 0; e < mesh.members[m].divisions; ++e) {
      if (auto* law = dynamic_cast<Switching*>(mesh.element(mesh.members[m], e).element.get()))
        switching_.push_back({m, e, law});
    }
  }
  layout_ = mesh;
  layout_.symmetric = symmetric_;
  layout_.sagging = mesh.cables;
  assign_roles();
  keep_regimes(control_.method == Method::automatic && mesh.kinematics != Kinematics::prestressed);
}

Inertia Assembly::assemble(const Request& request, Balance& balance) {
  const Stiffness& matrix = request.matrix;
  linearisation_ = matrix.linearisation;
  ground_ = matrix.ground;
  failure_.clear();
  if (matrix.second.size() == 0) {
    assemble({matrix.state, request.factors, !request.forces});
  } else if (mesh_.mixed) {
    // With the forces among the unknowns, the tangent is nearly linear in the state.
    assemble({matrix.state + matrix.weight * (matrix.second - matrix.state), true, true});
  } else {
    assemble({matrix.state, true, true, &matrix.second, matrix.weight});
  }
  balance.failure = failure_;
  if (request.forces) {
    balance.residual = residual_;
    balance.largest_force = largest_force(matrix.state);
  }
  return inertia_;
}

bool Assembly::raise_elements(const Vector& state) {
  bool raised = false;
  const std::vector<double> errors = discretisation_errors(mesh_, stage_, state);
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    const auto first = errors.begin() + member.first_element;
    const double excess = *std::max_element(first, first + member.divisions) / Refinement::notable;
    if (member.spare == 0 || !(excess > 1)) continue;
    // An order gains about a digit.
    mesh_.raise_order(m, 2 + static_cast<int>(std::min(std::log10(excess), 10.0)));
    raised = true;
  }
  if (!raised) return false;
  factors_ = condensation(mesh_, joints_, mesh_.threads);
  return true;
}

bool Assembly::loads_turn() const {
  return mesh_.kinematics != Kinematics::linear && linearisation_.stress_stiffness;
}

bool Assembly::assemble(const Task& request) {
  if (!request.pivots_only) {
    residual_.setZero(request.state.size());
    load_rate_.setZero(request.state.size());
  }
  in_parallel(sums_.size(), mesh_.threads, [&](std::size_t begin, std::size_t end) {
    Probe probe(mesh_, linearisation_);
    Probe second_probe(mesh_, linearisation_);
    for (std::size_t m = begin; m < end; ++m) assemble_member(m, request, probe, second_probe);
  });
  for (std::size_t m = 0; m < sums_.size(); ++m) {
    if (sums_[m].failure != nullptr) {
      failure_ = "in member '" + mesh_.model.members[m].name + "', " + sums_[m].failure;
      return false;
    }
  }
  if (request.pivots_only) return factorize_joints(request);
  for (std::size_t m = 0; m < sums_.size(); ++m) {
    add_at_ends(mesh_.members[m], sums_[m].forces, residual_);
    add_at_ends(mesh_.members[m], sums_[m].load_rate, load_rate_);
  }
  add_attachment_forces(mesh_, stage_, request.state, residual_, load_rate_);
  link_forces_.clear();
  for (const Link& link : mesh_.model.links)
    link_forces_.push_back(residual_[index_of(link.dependent)]);
  joints_.transmit(residual_);
  if (!request.factorize) return true;
  factorised_load_rate_ = load_rate_;
  return factorize_joints(request);
}

void Assembly::assemble_member(std::size_t m, const Task& request, Probe& probe,
                               Probe& second_probe) {
  const MeshMember& member = mesh_.members[m];
  MemberSums& sums = sums_[m];
  sums.failure = nullptr;
  if (!request.pivots_only) sums.forces = sums.load_rate = Vector6::Zero();
  for (Index e = 0; e < member.divisions; ++e) {
    const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(request.state));
    ElementResponse response = probe.respond(member, e, request.state, load);
    if (response.failure != nullptr) sums.failure = response.failure;
    double pressure = load.pressure;
    if (request.second != nullptr) {
      const ElementLoad second = stage_.element_load(mesh_, m, e, factor_of(*request.second));
      pressure = std::lerp(pressure, second.pressure, request.weight);
      response.tangent +=
          request.weight *
          (second_probe.respond(member, e, *request.second, second).tangent - response.tangent);
    }
    if (!request.pivots_only) {
      scatter(member, e, response.force.data(), probe.resultant(member, e, load), 1, residual_,
              sums.forces);
    }
    if (request.factorize)
      factors_->add_element(m, e, response.tangent.data(), loads_turn() ? pressure : 0);
  }
  if (stage_.member_loads.empty() || request.pivots_only) return;
  add_load_rate(m, request.state, probe);
  if (!member.type->info.bar) add_point_loads(m, factor_of(request.state));
}

// A beam has a node at each; a bar takes them as part of its load.
void Assembly::add_point_loads(std::size_t m, double factor) {
  const MeshMember& member = mesh_.members[m];
  const std::vector<LoadPiece>& pieces = stage_.member_loads[m].pieces;
  const auto add = [&](Index node, const Ramp<Eigen::Vector3d>& load) {
    if (node == 0 || node == member.divisions) {
      sums_[m].forces.segment<3>(node == 0 ? 0 : 3) -= load.at(factor);
      sums_[m].load_rate.segment<3>(node == 0 ? 0 : 3) -= load.rate;
    } else {
      residual_.segment<3>(member.node(node)[0]) -= load.at(factor);
      load_rate_.segment<3>(member.node(node)[0]) -= load.rate;
    }
  };
  for (Index e = 0; e < std::ssize(pieces); ++e) add(e, pieces[e].points[0]);
  if (!pieces.empty()) add(member.divisions, pieces.back().points[1]);
}

// The change of the load factor that strains a member by 1e-6, or that changes a cable's tension by
// 1e-4 of itself. It is 0 if the member's load does not change.
double Assembly::load_step(std::size_t m) const {
  const MeshMember& member = mesh_.members[m];
  const MemberRamp& ramp = stage_.member_loads[m];
  const double length = member.chord.norm();
  LoadValues rates{ramp.rate.line.norm(), 0, ramp.rate.pressure, ramp.rate.strain,
                   ramp.rate.curvature};
  rates = rates.cwiseAbs();
  for (const LoadPiece& piece : ramp.pieces) {
    rates += (piece.to - piece.from) * piece.series.rate.cwiseAbs().rowwise().sum();
    rates[0] += (piece.points[0].rate + piece.points[1].rate).head<2>().norm() / length;
  }
  const double stiffness = axial_stiffness(mesh_, m);
  const double strain_rate = rates[3] + length * (rates[4] + rates.head<3>().sum() / stiffness);
  if (strain_rate == 0) return 0;
  if (!member.type->features.cable) return 1e-6 / strain_rate;
  return std::max(1e-4 * sums_[m].forces.norm() / stiffness, 1e-14) / strain_rate;
}

// Forces are at most quadratic in line loads and pressure, so a central difference is exact for
// them, and good to 1e-10 for initial strains. No element needs to know its load's derivative.
void Assembly::add_load_rate(std::size_t m, const Vector& state, Probe& probe) {
  const MeshMember& member = mesh_.members[m];
  const double size = load_step(m);
  if (size == 0) return;
  for (const double step : {size, -size}) {
    for (Index e = 0; e < member.divisions; ++e) {
      const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(state) + step);
      const ElementResponse response = probe.respond(member, e, state, load);
      scatter(member, e, response.force.data(), probe.resultant(member, e, load), 0.5 / step,
              load_rate_, sums_[m].load_rate);
    }
  }
}

bool Assembly::factorize_joints(const Task& request) {
  std::vector<Matrix6> blocks = attachment_stiffness(mesh_, stage_, request.state, loads_turn());
  if (request.second != nullptr) {
    const auto second = attachment_stiffness(mesh_, stage_, *request.second, loads_turn());
    for (std::size_t i = 0; i < blocks.size(); ++i)
      blocks[i] += request.weight * (second[i] - blocks[i]);
  }
  inertia_ = factors_->finish(blocks, ground_);
  return inertia_.regular();
}

Vector Assembly::solve(Vector forces, double factor) const {
  if (factor != 0) forces -= factor * factorised_load_rate_;
  factors_->solve(forces, factor);
  forces[mesh_.factor_index()] = factor;
  return forces;
}

Vector Assembly::nodal_residual() const {
  Vector nodal = residual_;
  factors_->pass_to_nodes(nodal);
  for (const MeshMember& member : mesh_.members)
    nodal.segment(member.first_inner(0), member.divisions * (member.inner.size() + member.spare))
        .setZero();
  joints_.transmit(nodal);
  return nodal;
}

double Assembly::stiffness_along(const Vector& state, const Vector& mode) const {
  Probe probe(mesh_);
  Probe mode_probe(mesh_);
  double sum = 0;
  for (std::size_t m = 0; m < mesh_.members.size(); ++m) {
    const MeshMember& member = mesh_.members[m];
    for (Index e = 0; e < member.divisions; ++e) {
      const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(state));
      const auto part = mode_probe.state(member, e, mode, {}).unknowns;
      const Vector force = probe.respond(member, e, state, load).tangent.lazyProduct(part);
      const Index first = end_unknowns + member.inner.multipliers;
      sum += part.head<end_unknowns>().dot(force.head<end_unknowns>()) +
             part.segment(first, member.inner.freedoms)
                 .dot(force.segment(first, member.inner.freedoms));
      const Vector2d first_end = mode.segment<2>(member.node(e)[0]);
      if (loads_turn()) sum -= load.pressure * cross(part.head<2>(), first_end);
      if (member.pressure_varies) sum -= part.tail<2>().dot(first_end);
    }
  }
  const std::vector<Joints::Block> blocks = stiffness_blocks(mesh_, stage_);
  auto block = blocks.begin() + static_cast<Index>(mesh_.members.size());
  for (const Matrix6& stiffness : attachment_stiffness(mesh_, stage_, state, loads_turn())) {
    Vector6 part;
    std::transform(block->begin(), block->end(), part.begin(),
                   [&](Index i) { return i == Joints::none ? 0 : mode[i]; });
    sum += part.dot(stiffness * part);
    ++block;
  }
  return sum;
}

// The resultant of a pressure is no part of an element's matrix.
Structure::Product Assembly::stiffness_change(const Vector& state) const {
  const Vector unloaded = Vector::Zero(state.size());
  auto changes = std::make_shared<std::vector<Eigen::MatrixXd>>(mesh_.elements.size());
  std::atomic<bool> has_pressure = false;
  for_each_element(mesh_, [&](Probe& probe, std::size_t m, Index e) {
    const MeshMember& member = mesh_.members[m];
    const ElementLoad load = stage_.element_load(mesh_, m, e, factor_of(state));
    if (load.pressure != 0 || member.pressure_varies) has_pressure = true;
    Eigen::MatrixXd& change = (*changes)[member.first_element + e];
    change = probe.respond(member, e, state, load).tangent;
    change -= probe.respond(member, e, unloaded, stage_.element_load(mesh_, m, e, 0)).tangent;
  });
  if (has_pressure) return {};
  return [this, changes](const Vector& motion) {
    Vector forces = Vector::Zero(motion.size());
    std::vector<Vector6> ends(mesh_.members.size(), Vector6::Zero());
    for_each_element(mesh_, [&](Probe& probe, std::size_t m, Index e) {
      const MeshMember& member = mesh_.members[m];
      const double* force = probe.multiply(member, e, (*changes)[member.first_element + e], motion);
      scatter(member, e, force, Vector2d::Zero(), 1, forces, ends[m]);
    });
    for (std::size_t m = 0; m < ends.size(); ++m) add_at_ends(mesh_.members[m], ends[m], forces);
    return forces;
  };
}

}  // namespace equipath::detail
