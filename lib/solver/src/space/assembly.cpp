// Sums the forces and the tangent over members, springs and loads.
#include "space/assembly.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "parallel.hpp"

namespace equipath::space::fe {
namespace {

// Below this many inner unknowns, starting a thread costs more than it saves.
constexpr Index unknowns_per_thread = 5000;

unsigned threads_for(const Mesh& mesh, unsigned wanted) {
  const Index most = std::min(mesh.unit.size() / unknowns_per_thread, std::ssize(mesh.members));
  return std::clamp<Index>(wanted > 0 ? wanted : std::thread::hardware_concurrency(), 1,
                           std::max<Index>(most, 1));
}

}  // namespace

Assembly::Assembly(Mesh& mesh, const Stage& stage, Kinematics kinematics, unsigned threads)
    : mesh_(mesh),
      joints_(mesh.joints),
      stage_(stage),
      threads_(threads_for(mesh, threads)),
      symmetric_(is_conservative(mesh, stage, {mesh.model.geometry, kinematics})),
      member_sums_(mesh.members.size()),
      dependent_(mesh.joint_freedoms) {
  control_ = stage.control;
  layout_ = mesh;
  layout_.kinematics = kinematics;
  layout_.symmetric = symmetric_;
  layout_.sagging = mesh.cables;
  for (const Link& link : mesh.model.links) dependent_[place_of(link.dependent)] = true;
  for (Chain& chain : mesh.members) chain.loads->clear();
  for (const auto& [load, size] : stage.member_loads)
    mesh.members[load->member].loads->add(*load, size);
  for (const auto& [load, size] : stage.point_loads)
    mesh.members[load->member].loads->add(*load, size);
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    Chain& chain = mesh.members[m];
    chain.take_loads();
    const detail::AxialLaw* law = chain.element(0).law();
    if (law != nullptr && law->has_corners()) with_laws_.push_back(m);
    std::vector<Index>& freedoms = blocks_.emplace_back().freedoms;
    for (Index i = 0; i < 6; ++i)
      freedoms.push_back(translation_of(chain.member.nodes[i / 3]) + i % 3);
    for (std::size_t end = 0; end < 2 && !chain.bar; ++end) {
      for (const Index freedom : joints_.freedoms_of(m, end)) freedoms.push_back(freedom);
    }
  }
  Sums unused = no_sums();
  for (Block& block : attach(Vector::Zero(mesh.unit.size()), unused))
    blocks_.push_back(std::move(block));
  using Symmetry = Equations::Symmetry;
  equations_.emplace(joints_.equations_of(stage.held), blocks_,
                     !symmetric_                              ? Symmetry::none
                     : kinematics == Kinematics::second_order ? Symmetry::near
                                                              : Symmetry::exact,
                     threads_);
  assign_roles();
  keep_regimes(control().method == Method::automatic);
}

Theory Assembly::theory() const {
  return {mesh_.model.geometry, layout_.kinematics, linearisation_.stress_stiffness};
}

// With the stresses among the unknowns the tangent is nearly linear in the state. Extrapolating the
// condensed matrices instead would make a stiff member that turns look unstable.
detail::Inertia Assembly::assemble(const Request& request, detail::Balance& balance) {
  const auto& [state, ground, linearisation, second, weight] = request.matrix;
  linearisation_ = linearisation;
  if (request.factors) ground_ = ground;
  failure_.clear();
  assemble(second.size() == 0 ? state : Vector(state + weight * (second - state)), request.factors);
  balance = {failure_, residual_, largest_force_};
  return inertia_;
}

Assembly::Sums Assembly::no_sums() const {
  const Vector all = Vector::Zero(mesh_.unit.size());
  return {all, all, all.head(joints_.freedoms), all.head(joints_.freedoms)};
}

bool Assembly::assemble(const Vector& state, bool factorize) {
  const double factor = detail::factor_of(state);
  sums_ = no_sums();
  detail::in_parallel(member_sums_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t m = begin; m < end; ++m) assemble_member(m, state, factorize);
  });
  largest_force_ = 0;
  for (std::size_t m = 0; m < member_sums_.size(); ++m) {
    const MemberSums& member = member_sums_[m];
    if (member.failure != nullptr) {
      failure_ = "in member '" + mesh_.model.members[m].name + "', " + member.failure;
      return false;
    }
    add_scattered(blocks_[m].freedoms, member.forces, sums_.forces);
    add_scattered(blocks_[m].freedoms, member.load_rate, sums_.load_rate);
    for (Index end = 0; end < 2; ++end) {
      sums_.moments.segment<3>(rotation_of(mesh_.model.members[m].nodes[end])) +=
          member.moments[end];
      largest_force_ = std::max({largest_force_, member.forces.segment<3>(3 * end).norm(),
                                 member.moments[end].norm() / mesh_.size});
    }
  }
  std::vector<Block> attachments = attach(state, sums_);
  for (Index i = 0; i < joints_.freedoms; ++i) {
    largest_force_ = std::max(
        largest_force_, std::abs(sums_.attached[i]) / (joints_.is_rotation(i) ? mesh_.size : 1));
  }
  sums_.attached -= (1 - factor) * stage_.fading;
  sums_.load_rate.head(joints_.freedoms) += stage_.fading;
  link_forces_.clear();
  for (const Link& link : mesh_.model.links) {
    const Index dependent = place_of(link.dependent);
    const double force =
        link_forces_.emplace_back(sums_.forces[dependent] + sums_.attached[dependent]);
    sums_.attached[dependent] -= force;
    for (const Link::Term& term : link.terms)
      sums_.attached[place_of(term.freedom)] += term.factor * force;
  }
  sums_.forces.head(joints_.freedoms) += sums_.attached;
  residual_ = residual_of(sums_.forces, state);
  if (!std::isfinite(residual_.sum())) {
    failure_ = "the internal forces are not finite numbers";
    return false;
  }
  evaluated_ = state;
  if (!factorize) return true;

  std::move(attachments.begin(), attachments.end(), blocks_.begin() + std::ssize(member_sums_));
  inertia_ = {};
  for (const Chain& chain : mesh_.members) inertia_.add(chain.inertia);
  if (inertia_.regular()) inertia_.add(equations_->factorize(blocks_, ground_));
  load_rate_ = sums_.load_rate;
  factorized_ = state;
  return inertia_.regular();
}

Assembly::Ends Assembly::ends_of(std::size_t m, const Vector& state) const {
  const Chain& chain = mesh_.members[m];
  const std::vector<Index>& freedoms = blocks_[m].freedoms;
  const Matrix3d to_own = chain.axes.transpose();
  Ends ends{Vector(chain.ends() + chain.inner()), Matrix::Zero(chain.ends(), std::ssize(freedoms))};
  ends.gradient.topLeftCorner<3, 6>() << -to_own, to_own;
  Index column = 6;
  for (Index end = 0; end < 2 && !chain.bar; ++end) {
    const Turn& turn = ends.turns[end] = joints_.turn_of(m, end, chain.end_axes[end], state);
    const Index count = joints_.count_of(m, end);
    const Index row = 3 + 4 * end;
    ends.local[row] = turn[0].value - 1;
    ends.local.segment<3>(row + 1) = to_own * Vector3d(turn[1].value, turn[2].value, turn[3].value);
    for (Index j = 0; j < count; ++j, ++column) {
      ends.gradient(row, column) = turn[0].gradient[j];
      ends.gradient.col(column).segment<3>(row + 1) =
          to_own * Vector3d(turn[1].gradient[j], turn[2].gradient[j], turn[3].gradient[j]);
    }
  }
  if (!joints_.large)
    ends.local.head(chain.ends()) = ends.gradient.lazyProduct(gathered(freedoms, state));
  ends.local.head<3>() = to_own * (state.segment<3>(freedoms[3]) - state.segment<3>(freedoms[0]));
  ends.local.tail(chain.inner()) = state.segment(mesh_.first_inner[m], chain.inner());
  return ends;
}

Vector Assembly::local_state(std::size_t m, const Vector& state) const {
  return ends_of(m, state).local;
}

void Assembly::add_turning(std::size_t m, const Ends& ends, const Vector& force,
                           Matrix& stiffness) const {
  const Chain& chain = mesh_.members[m];
  for (Index end = 0, first = 6; end < 2 && !chain.bar && theory().turns(); ++end) {
    Quaternion on_turn = force.segment<4>(3 + 4 * end);
    on_turn.tail<3>() = chain.axes * on_turn.tail<3>();
    const Index count = joints_.count_of(m, end);
    for (int i = 0; i < 4; ++i) {
      stiffness.block(first, first, count, count) +=
          on_turn[i] * ends.turns[end][i].hessian.topLeftCorner(count, count);
    }
    first += count;
  }
}

void Assembly::assemble_member(std::size_t m, const Vector& state, bool factorize) {
  Chain& chain = mesh_.members[m];
  MemberSums& sums = member_sums_[m];
  const double factor = detail::factor_of(state);
  const Ends ends = ends_of(m, state);
  Vector force;
  Vector load_rate;
  sums.failure = chain.respond({ends.local, theory(), factor}, factorize, force, load_rate);
  if (sums.failure != nullptr) return;
  sums_.forces.segment(mesh_.first_inner[m], chain.inner()) = force.tail(chain.inner());
  sums_.load_rate.segment(mesh_.first_inner[m], chain.inner()) = load_rate.tail(chain.inner());
  sums.forces = ends.gradient.transpose().lazyProduct(force.head(chain.ends()));
  sums.load_rate = ends.gradient.transpose().lazyProduct(load_rate.head(chain.ends()));
  // The first end takes whatever the second does not.
  const Ramp<Vector3d>& whole = chain.loads->at_cut(0).beyond;
  sums.forces.head<3>() -= chain.axes * whole.at(factor);
  sums.load_rate.head<3>() -= chain.axes * whole.rate;
  for (Index end = 0; end < 2; ++end) {
    sums.moments[end].setZero();
    if (chain.bar) continue;
    const Quaternion q =
        joints_.large ? one_plus(ends.local.segment<4>(3 + 4 * end)) : Quaternion::UnitX();
    sums.moments[end] = chain.axes * moment_of(force.segment<4>(3 + 4 * end), q);
  }
  if (!factorize) return;
  const Matrix half = chain.stiffness.lazyProduct(ends.gradient);
  blocks_[m].stiffness = ends.gradient.transpose().lazyProduct(half);
  add_turning(m, ends, force, blocks_[m].stiffness);
  sums.gradient = ends.gradient;
}

std::vector<Block> Assembly::attach(const Vector& state, Sums& sums) const {
  std::vector<Block> blocks;
  for (const std::vector<MeshSpring>* springs : {&std::as_const(mesh_.springs), &stage_.keepers}) {
    for (const MeshSpring& spring : *springs) {
      const auto [force, slope] = spring.law.respond(spring.extension(state));
      blocks.push_back(block_of(spring.terms, slope));
      for (const auto [freedom, factor] : spring.terms) sums.attached[freedom] += factor * force;
    }
  }
  for (const Stage::NodeLoad& load : stage_.nodal_loads) {
    if (load.follower || !load.moment.base.isZero(0) || !load.moment.rate.isZero(0)) {
      blocks.push_back(nodal_load(load, state, sums));
      continue;
    }
    sums.forces.segment<3>(translation_of(load.node)) -= load.force.at(detail::factor_of(state));
    sums.load_rate.segment<3>(translation_of(load.node)) -= load.force.rate;
  }
  return blocks;
}

Block Assembly::nodal_load(const Stage::NodeLoad& load, const Vector& state, Sums& sums) const {
  const Index first = translation_of(load.node);
  const Turn turn = joints_.turn_of(load.node, state);
  Quaternion q;
  Eigen::Matrix<double, 4, 3> gradient;
  for (int i = 0; i < 4; ++i) {
    q[i] = turn[i].value;
    gradient.row(i) = turn[i].gradient.head<3>();
  }
  const Matrix3d follows = load.follower ? matrix_of(q) : Matrix3d::Identity();
  const Vector3d force = follows * load.force.at(detail::factor_of(state));
  const auto [on_turn, slope] =
      moment_on(q, load.moment.at(detail::factor_of(state)), load.follower);
  sums.forces.segment<3>(first) -= force;
  sums.forces.segment<3>(first + 3) -= gradient.transpose() * on_turn;
  sums.moments.segment<3>(first + 3) -= moment_of(on_turn, q);
  sums.load_rate.segment<3>(first) -= follows * load.force.rate;
  sums.load_rate.segment<3>(first + 3) -=
      gradient.transpose() * moment_on(q, load.moment.rate, load.follower).first;

  Block block{{first, first + 1, first + 2, first + 3, first + 4, first + 5}, Matrix::Zero(6, 6)};
  if (!theory().turns()) return block;
  if (load.follower) {
    block.stiffness.topRightCorner<3, 3>() =
        2 * skew(force) * right(conjugate(q)).bottomRows<3>() * gradient;
  }
  Matrix3d turning = gradient.transpose() * slope * gradient;
  for (int i = 0; i < 4; ++i) turning += on_turn[i] * turn[i].hessian.topLeftCorner<3, 3>();
  block.stiffness.bottomRightCorner<3, 3>() = -turning;
  return block;
}

}  // namespace equipath::space::fe
