#include "frame/tying.hpp"

#include <algorithm>

namespace equipath::detail {
namespace {

// A tie's g, as a function of up to six rotational freedoms and three slides.
class Remainder {
 public:
  Remainder(const Mesh& mesh, const Tie& tie, const Vector& state) : mesh_(mesh), state_(state) {
    if (tie.kind == Tie::Kind::slide) {
      slide(tie);
    } else if (tie.kind != Tie::Kind::link && mesh.frame.spatial) {
      const Vector3d n = vector_of(mesh.frame.diaphragms[tie.owner].normal).stableNormalized();
      tie.kind == Tie::Kind::floor_shift ? shift(tie, n) : turn(tie, n);
    }
    for (std::size_t i = 0; mesh.kinematics == Kinematics::second_order && i < freedoms.size(); ++i)
      g.gradient += g.hessian.col(static_cast<Index>(i)) * state[freedoms[i]];
  }

  std::vector<Index> freedoms;
  Jet<9> g;

 private:
  static Jet<9> widened(const Jet<6>& given) {
    Jet<9> jet{given.value};
    jet.gradient.head<6>() = given.gradient;
    jet.hessian.topLeftCorner<6, 6>() = given.hessian;
    return jet;
  }

  // Makes a freedom the next variable of g. Its value is the state's under large rotations, and
  // otherwise 0, since the other theories expand g about the unloaded state.
  Jet<9> variable(Index freedom) {
    Jet<9> jet{mesh_.kinematics == Kinematics::nonlinear ? state_[freedom] : 0};
    jet.gradient[std::ssize(freedoms)] = 1;
    freedoms.push_back(freedom);
    return jet;
  }

  // Second-order theory turns only the axial force, and so keeps the part of g along the member.
  void slide(const Tie& tie) {
    const Matrix3d axes = end_section(mesh_.frame, tie.owner, tie.at);
    const Vector3d e = mesh_.frame.geometry == Geometry::second_order
                           ? Vector3d(tie.axis.dot(axes.col(0)) * axes.col(0))
                           : tie.axis;
    const Turn q = mesh_.rotations.turn_of(tie.owner, tie.at, axes, state_);
    freedoms = mesh_.freedoms.turning(tie.owner, tie.at);
    for (int k = 0; k < 3; ++k) {
      const Index d = mesh_.freedoms.slides(tie.owner, tie.at)[k];
      if (d == none) continue;
      const Turn axis{{{}, {axes(0, k)}, {axes(1, k)}, {axes(2, k)}}};
      const Turn turned = times(times(q, axis), conjugate(q));
      const Jet<6> along = e[0] * turned[1] + e[1] * turned[2] + e[2] * turned[3];
      g = g - variable(d) * widened(along + -e.dot(axes.col(k)));
    }
  }

  void shift(const Tie& tie, const Vector3d& n) {
    const Jet<9> angle = variable(mesh_.freedoms.angle_of(tie.owner));
    const double sine = std::sin(angle.value);
    const double versine = 2 * std::pow(std::sin(angle.value / 2), 2);
    const double radial = tie.axis.dot(tie.arm);
    const double around = tie.axis.dot(n.cross(tie.arm));
    g = angle.apply({versine * radial + (angle.value - sine) * around,
                     sine * radial + versine * around, (1 - versine) * radial + sine * around});
  }

  void turn(const Tie& tie, const Vector3d& n) {
    const Turn q = mesh_.rotations.turn_of(tie.at, state_);
    for (int k = 0; k < 3; ++k) g = g - n[k] * variable(mesh_.freedoms.rotations(tie.at)[k]);
    const Jet<9> angle = variable(mesh_.freedoms.angle_of(tie.owner));
    const double c = std::cos(angle.value / 2);
    const double s = std::sin(angle.value / 2);
    g = g + angle +
        widened(n[0] * q[1] + n[1] * q[2] + n[2] * q[3]) * angle.apply({2 * c, -s, -c / 2}) -
        widened(q[0]) * angle.apply({2 * s, c, -s / 2});
  }

  const Mesh& mesh_;
  const Vector& state_;
};

// The tie's gradient.
Terms row_of(const Tie& tie, const Remainder& remainder) {
  Terms row = tie.terms;
  for (Index i = 0; const Index freedom : remainder.freedoms)
    row.push_back({freedom, remainder.g.gradient[i++]});
  return row;
}

}  // namespace

Tying::Tying(const Mesh& mesh, const std::vector<bool>& held)
    : mesh_(mesh), curved_(mesh.has_curved_ties()) {
  const Vector unloaded = Vector::Zero(mesh.unit.size());
  std::vector<Terms> rows;
  rows.reserve(mesh.ties.size());
  for (const Tie& tie : mesh.ties)
    rows.push_back(curved_ ? row_of(tie, {mesh, tie, unloaded}) : tie.terms);
  moving_ = unloaded_ = std::make_shared<Dependence>(mesh.freedoms, held, std::move(rows));
  constraints_ = unloaded_->constraints();
  constraints_.constant = !curved_ || mesh.kinematics == Kinematics::prestressed;
  if (curved_ && mesh.kinematics == Kinematics::second_order)
    constraints_.shares = constraints_.terms;
}

void Tying::list_blocks(Lists<Index>& blocks) const {
  const Vector unloaded = Vector::Zero(curved_ ? mesh_.unit.size() : 0);
  for (std::size_t j = 0; curved_ && j < mesh_.ties.size(); ++j) {
    for (const Index freedom : Remainder(mesh_, mesh_.ties[j], unloaded).freedoms)
      blocks.add(freedom);
    blocks.close();
  }
}

Tied Tying::respond(const Theory& theory, const Vector& state, Vector& forces,
                    std::vector<double>& stiffness) const {
  if (!curved_) return {unloaded_, unloaded_->transmit(forces)};
  Tied tied{.gaps = Vector::Zero(theory.large ? std::ssize(mesh_.ties) : 0)};
  std::vector<Remainder> remainders;
  std::vector<Terms> rows;
  remainders.reserve(mesh_.ties.size());
  for (Index j = 0; const Tie& tie : mesh_.ties) {
    rows.push_back(row_of(tie, remainders.emplace_back(mesh_, tie, state)));
    if (theory.large) tied.gaps[j++] = sum_of(tie.terms, state) + remainders.back().g.value;
  }
  tied.dependence = std::make_shared<Dependence>(unloaded_->with(std::move(rows)));
  tied.multipliers = tied.dependence->transmit(forces);
  for (Index j = 0; const Remainder& remainder : remainders) {
    const double factor = theory.stressed ? -tied.multipliers[j++] : 0;
    for (Index column = 0; column < std::ssize(remainder.freedoms); ++column) {
      for (Index row = 0; row < std::ssize(remainder.freedoms); ++row)
        stiffness.push_back(factor * remainder.g.hessian(row, column));
    }
  }
  return tied;
}

void Tying::linearise(const Tied& tied) {
  if (constraints_.constant) return;
  const bool large = mesh_.kinematics == Kinematics::nonlinear;
  (large ? constraints_.terms : constraints_.shares) = tied.dependence->constraints().terms;
  if (large) moving_ = tied.dependence;
}

}  // namespace equipath::detail
