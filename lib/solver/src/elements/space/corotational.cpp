// The linear Timoshenko beam in a corotating frame, after Crisfield (1990).
//
// The frame is the mean of the ends' rotations, turned by the least rotation onto the chord. The
// ends turn against it by θ₁ and θ₂. The strains e are the elongation, θ₂ - θ₁, the two bending
// parts of (θ₁ + θ₂)/2, and |q₂|² - |q₁|², which keeps the quaternions' length. Their stresses σ
// are unknowns. With n the resultant of the loads beyond a section, the Lagrangian is
//   σ·(e - e₀) - ½ σ·c σ - ∫ n·(r' - t₀) ds,
// with r' that of the cubic deflection. In second-order theory N acts across the chord's turn.
//
// The derivatives are in closed form. The frame F is fixed by three conditions: the chord x has no
// y or z part on its axes, and the ends' rotations against it, aᵢ = F⁻¹qᵢ, have twists that cancel,
//   h(a₁) + h(a₂) = 0,   h(a) = aₓ/|a|.
// Let F turn by a spin φ of its own, so that δaᵢ = F⁻¹δqᵢ - φ aᵢ/2, and add the conditions with
// multipliers that make the Lagrangian stationary in φ. The first derivatives of φ then suffice for
// the Hessian, as in any reduced Hessian (Nocedal and Wright 2006, §12.5).
#include "elements/quadrature.hpp"
#include "elements/space/beam.hpp"
#include "rotations/jet.hpp"

namespace equipath::detail::spatial {
namespace {

// The rotation vector of a quaternion a = (w, v) of any length, for less than half a turn. With
// g = v/w and u = |g|², it is θ = 2 f(u) g, where f = atan(√u)/√u.
struct RotationVector {
  RotationVector() = default;
  explicit RotationVector(const Quaternion& a) : w(a[0]), g(a.tail<3>() / w) {
    constexpr double series_limit = 0.05;  // below which the closed forms of f' and f'' cancel
    const double u = g.squaredNorm();
    f = power_series(-u, [](int k) { return 1.0 / (2 * k + 1); });
    f[1] = -f[1];
    if (u > series_limit) {
      f[0] = std::atan(std::sqrt(u)) / std::sqrt(u);
      f[1] = (1 / (1 + u) - f[0]) / (2 * u);
      f[2] = -(1 / ((1 + u) * (1 + u)) + 3 * f[1]) / (2 * u);
    }
    value = 2 * f[0] * g;
    gradient.rightCols<3>() = (4 * f[1] * g * g.transpose() + 2 * f[0] * Matrix3d::Identity()) / w;
    gradient.col(0) = -(2 * f[0] + 4 * f[1] * u) / w * g;
  }

  // Of moment·θ.
  Matrix4d hessian(const Vector3d& moment) const {
    const double along = moment.dot(g);
    const Matrix3d outer = (4 * f[1] * moment + 4 * f[2] * along * g) * g.transpose();
    const Matrix3d by_g =
        (outer + outer.transpose() + 4 * f[1] * along * Matrix3d::Identity()) / (w * w);
    const Vector3d first = gradient.rightCols<3>().transpose() * moment / w;
    const Vector3d mixed = -by_g * g - first;
    Matrix4d all;
    all << g.dot(first - mixed), mixed.transpose(), mixed, by_g;
    return all;
  }

  double w = 1;
  Vector3d g;
  std::array<double, 3> f{};  // with its two derivatives
  Vector3d value;
  Eigen::Matrix<double, 3, 4> gradient;
};

class CorotationalBeam final : public Beam {
  static constexpr int modes = 7;
  static constexpr Index stress_row = beam_ends;
  // The derivatives of so many values by d, q₁ and q₂, as columns.
  template <int Count>
  using Gradients = Eigen::Matrix<double, beam_ends, Count>;
  using Strains = Eigen::Matrix<double, modes, 1>;
  // ∫ n ds, and the integrals of n times the slopes of the two modes of bending.
  using Sums = Matrix3d;

 public:
  explicit CorotationalBeam(const Placement& placement)
      : Beam(placement), length_(placement.chord.norm()), axes_(placement.chord_axes()) {
    const auto [force, moment] = compliance_of(*placement.section, 0.5);
    const Eigen::Vector2d flexure = length_ / 12 * moment.tail<2>();
    compliance_ << length_ * force[0], length_ * moment,
        flexure + force.tail<2>().reverse() / length_, length_ * moment.minCoeff();
    bending_share_ = flexure.cwiseQuotient(compliance_.segment<2>(4));
  }

  Inner inner() const override { return {{.multipliers = modes}}; }
  double length() const override { return length_; }

  void sum_loads() override {
    sums_ = {};
    free_ = {};
    if (loads_->empty()) return;
    for (const auto [xi, weight] : gauss_rule(12)) {
      const Ramp<Vector3d> force = loads_->beyond(piece_, xi);
      const Eigen::RowVector3d slopes = slopes_at(xi).transpose();
      sums_.add(weight * length_, Ramp<Sums>{force.base * slopes, force.rate * slopes});
      const auto spread = [x = xi](const Vector4d& strain) {
        return Strains((Strains() << strain, (x - 0.5) * strain.tail<2>(), 0).finished());
      };
      const Ramp<Vector4d> strains = loads_->strains(piece_, xi);
      free_.add(weight * length_, Ramp<Strains>{spread(strains.base), spread(strains.rate)});
    }
  }

  void respond(const LocalState& at, Wanted wanted, Response& response) const override {
    const Deformation d = deform(at);
    response.failure = d.failure;
    const Strains stress = at.unknowns.tail<modes>();
    const Forces forces = forces_of(d, stress, sums_.at(at.factor));
    response.force << forces.on_ends,
        d.strains - free_.at(at.factor) - compliance_.cwiseProduct(stress);
    if (response.wants_rate)
      response.load_rate << forces_of(d, Strains::Zero(), sums_.rate).on_ends, -free_.rate;
    if (wanted != Wanted::force) {
      response.tangent.topRightCorner<beam_ends, modes>() = d.gradients;
      response.tangent.bottomLeftCorner<modes, beam_ends>() = d.gradients.transpose();
      response.tangent.diagonal().tail<modes>() = -compliance_;
      if (at.theory.turns())
        response.tangent.topLeftCorner<beam_ends, beam_ends>() = hessian(d, forces);
    }
    if (!at.theory.second_order) return;
    const Vector3d chord = at.unknowns.head<3>();
    const Matrix3d across = axes_.rightCols<2>() * axes_.rightCols<2>().transpose() / length_;
    response.force.head<3>() += stress[0] * across * chord;
    response.tangent.topLeftCorner<3, 3>() = stress[0] * across;
    if (!at.theory.prestressed) response.tangent.block<3, 1>(0, stress_row) += across * chord;
  }

  void shape(const LocalState& at, const std::optional<Vector3d>& end_force,
             std::span<CrossSection> sections) const override {
    const Deformation d = deform(at);
    const Vector3d chord = at.unknowns.head<3>();
    const Vector3d bend = d.strains.segment<3>(1);
    const Vector3d mean(0, d.strains[4], d.strains[5]);
    const Vector3d sway(0, bending_share_[0] * mean[1], bending_share_[1] * mean[2]);
    Quaternion frame = d.frame;
    if (!at.theory.large) frame.tail<3>() = d.spin.transpose() * at.unknowns.head<beam_ends>() / 2;
    frame.tail<3>() = axes_ * frame.tail<3>();
    const Matrix3d across =
        -(at.theory.large ? Matrix3d(matrix_of(frame) * axes_) : axes_) * skew(Vector3d::UnitX());
    // The arm of the force, per unit of ξ.
    const auto arm = [&](double xi) -> Vector3d {
      if (!at.theory.large) return length_ * axes_.col(0);
      const Vector3d slopes = slopes_at(xi);
      return length_ * (axes_.col(0) + across * (slopes[1] * bend + slopes[2] * sway)) + chord;
    };
    for (CrossSection& section : sections) {
      const double xi = section.xi;
      const Vector3d turn = axes_ * (mean + (xi - 0.5) * bend - 6 * xi * (1 - xi) * sway);
      section.position = xi * length_ * axes_.col(0);
      section.axes = axes_;
      section.displacement =
          xi * chord + length_ * xi * (xi - 1) * across * (bend / 2 + (2 * xi - 1) * sway);
      section.rotation = rotation_vector(
          at.theory.large ? times(frame, exponential(turn)) : frame + pure(turn / 2), at.theory);
      if (!end_force) continue;
      for (const auto [place, weight] : gauss_rule(8)) {
        const double s = std::lerp(xi, 1, place);
        section.moment +=
            (1 - xi) * weight * arm(s).cross(*end_force + loads_->beyond(piece_, s).at(at.factor));
      }
      if (at.theory.second_order)
        section.moment += (1 - xi) * at.unknowns[stress_row] * chord.cross(axes_.col(0));
    }
  }

 private:
  struct End {
    Quaternion a;
    RotationVector turn;     // θ
    Vector4d twist_slope;    // ∂h/∂a
    Gradients<4> gradients;  // of a
  };
  // Small rotations take all but the strains at the unstressed state.
  struct Deformation {
    double length = 0;
    Quaternion frame;   // on the element's unstressed axes
    Matrix3d axes;      // of the frame
    Matrix4d to_frame;  // ∂a/∂q
    std::array<End, 2> ends;
    Vector3d twist_by_spin;  // ∂(h₁ + h₂)/∂φ
    Gradients<3> spin;       // of φ
    Strains strains;
    Gradients<modes> gradients;
    const char* failure = nullptr;
  };
  // The first derivatives of the Lagrangian.
  struct Forces {
    Gradients<1> on_ends;
    Strains on_strains;
    Vector3d on_spin;  // with the strains held
    Sums loads;        // on the frame's axes
  };

  static Vector3d slopes_at(double xi) { return {1, xi - 0.5, 1 - 6 * xi * (1 - xi)}; }

  // The slope of the axis in a mode of bending, 1 or 2, is this times that mode's two strains.
  Eigen::Matrix<double, 3, 2> slope_of(int mode) const {
    const Eigen::Vector2d share = mode == 1 ? Eigen::Vector2d(1, 1) : bending_share_;
    return Eigen::Matrix<double, 3, 2>{{0, 0}, {0, share[1]}, {-share[0], 0}};
  }

  // ∂a/∂φ.
  static Eigen::Matrix<double, 4, 3> by_spin(const End& end) {
    return right(end.a).rightCols<3>() / -2;
  }

  Deformation deform(const LocalState& at) const {
    constexpr double least_cosine = 0.1;  // of half the angle between an end and the frame
    const Gradients<1> state = (at.theory.large ? 1 : 0) * at.unknowns.head<beam_ends>();
    Matrix4d to_element = Matrix4d::Identity();
    to_element.bottomRightCorner<3, 3>() = axes_.transpose();
    const std::array<Quaternion, 2> q{one_plus(state.segment<4>(rotation_rows[0])),
                                      one_plus(state.segment<4>(rotation_rows[1]))};
    const Quaternion mean = to_element * (q[0].normalized() + q[1].normalized()).normalized();
    const Vector3d stretch = axes_.transpose() * state.head<3>();
    const Vector3d chord = stretch + length_ * Vector3d::UnitX();
    const Vector3d seen = chord + turning(mean).transpose() * chord;

    Deformation d;
    d.length = chord.norm();
    d.frame = times(mean, Quaternion(d.length + seen[0], 0, -seen[2], seen[1]).normalized());
    d.axes = axes_ * matrix_of(d.frame);
    d.to_frame = left(conjugate(d.frame)) * to_element;
    d.spin.setZero();
    d.spin.block<3, 2>(0, 1) << d.axes.col(2) / -d.length, d.axes.col(1) / d.length;
    d.twist_by_spin.setZero();
    for (std::size_t i = 0; i < 2; ++i) {
      End& end = d.ends[i];
      end.a = d.to_frame * q[i];
      const double size = end.a.norm();
      if (!(end.a[0] > least_cosine * size))
        d.failure = "an element bends too far; give it more divisions";
      end.turn = RotationVector(end.a);
      end.twist_slope = (Vector4d::UnitY() - end.a[1] / (size * size) * end.a) / size;
      d.twist_by_spin += by_spin(end).transpose() * end.twist_slope;
      d.spin.block<4, 1>(rotation_rows[i], 0) = d.to_frame.transpose() * end.twist_slope;
    }
    d.spin.col(0) += d.spin.rightCols<2>() * d.twist_by_spin.tail<2>();
    d.spin.col(0) /= -d.twist_by_spin[0];

    std::array<Gradients<3>, 2> turns;
    d.gradients.setZero();
    for (std::size_t i = 0; i < 2; ++i) {
      End& end = d.ends[i];
      end.gradients = d.spin.lazyProduct(by_spin(end).transpose());
      end.gradients.middleRows<4>(rotation_rows[i]) += d.to_frame.transpose();
      turns[i] = end.gradients.lazyProduct(end.turn.gradient.transpose());
      d.gradients.block<4, 1>(rotation_rows[i], 6) = (i == 0 ? -2 : 2) * q[i];
    }
    d.gradients.block<3, 1>(0, 0) = d.axes.col(0);
    d.gradients.middleCols<3>(1) = turns[1] - turns[0];
    d.gradients.middleCols<2>(4) = (turns[0] + turns[1]).rightCols<2>() / 2;
    const auto [first, second] = std::tie(d.ends[0].turn.value, d.ends[1].turn.value);
    d.strains << (2 * length_ * stretch[0] + stretch.squaredNorm()) / (d.length + length_),
        second - first, (first + second).tail<2>() / 2, q[1].squaredNorm() - q[0].squaredNorm();
    if (!at.theory.large) d.strains = d.gradients.transpose() * at.unknowns.head<beam_ends>();
    return d;
  }

  // The loads' part of ∫ n·(r' - t₀) ds is their first sum times d/L, and each other sum p times
  // the slope s of its mode. The slopes turn with the frame.
  Forces forces_of(const Deformation& d, const Strains& stress, const Sums& sums) const {
    Forces forces{.on_ends{},
                  .on_strains = stress,
                  .on_spin = Vector3d::Zero(),
                  .loads = d.axes.transpose() * sums};
    for (int mode = 1; mode < 3; ++mode) {
      forces.on_strains.segment<2>(2 * mode) -= slope_of(mode).transpose() * forces.loads.col(mode);
      forces.on_spin += forces.loads.col(mode).cross(slope_in(d, mode));
    }
    forces.on_ends = d.gradients * forces.on_strains + d.spin * forces.on_spin;
    forces.on_ends.head<3>() -= sums.col(0) / length_;
    return forces;
  }

  Vector3d slope_in(const Deformation& d, int mode) const {
    const Vector3d bend = d.ends[1].turn.value - d.ends[0].turn.value;
    const Vector3d mean = (d.ends[0].turn.value + d.ends[1].turn.value) / 2;
    return slope_of(mode) * (mode == 1 ? bend : mean).tail<2>();
  }

  // The terms of second order are those of each end in aᵢ, and φ·C δ + φ·S φ/2 for a change δ.
  Gradients<beam_ends> hessian(const Deformation& d, const Forces& forces) const {
    const Strains& stress = forces.on_strains;
    const Vector3d shared(0, stress[4] / 2, stress[5] / 2);
    const std::array<Vector3d, 2> moments{shared - stress.segment<3>(1),
                                          shared + stress.segment<3>(1)};
    std::array<Vector4d, 2> on_a;
    Vector3d torque = forces.on_spin;
    for (std::size_t i = 0; i < 2; ++i) {
      on_a[i] = d.ends[i].turn.gradient.transpose() * moments[i];
      torque += by_spin(d.ends[i]).transpose() * on_a[i];
    }
    // The multipliers of the twist, and of the chord with N.
    const double twist = -torque[0] / d.twist_by_spin[0];
    torque += twist * d.twist_by_spin;
    const Vector3d force(stress[0], torque[2] / d.length, -torque[1] / d.length);

    Gradients<3> mixed;  // Cᵀ
    mixed.topRows<3>() = d.axes * skew(-force);
    Gradients<beam_ends> half = decltype(half)::Zero();
    for (std::size_t i = 0; i < 2; ++i) {
      const End& end = d.ends[i];
      const double square = end.a.squaredNorm();
      const Matrix4d outer =
          (end.twist_slope - end.a[1] / (2 * square * std::sqrt(square)) * end.a) *
          end.a.transpose();
      Matrix4d own = end.turn.hessian(moments[i]) - twist / square * (outer + outer.transpose());
      own.diagonal().array() -= twist * end.a[1] / (square * std::sqrt(square));
      half += end.gradients.lazyProduct(own / 2).eval().lazyProduct(end.gradients.transpose());
      half.diagonal().segment<4>(rotation_rows[i]).array() += (i == 0 ? -1 : 1) * stress[6];
      mixed.middleRows<4>(rotation_rows[i]) =
          d.to_frame.transpose() * right(on_a[i] + twist * end.twist_slope).rightCols<3>() / 2;
    }
    Matrix3d arms = d.length * force * Vector3d::UnitX().transpose();
    for (int mode = 1; mode < 3 && !forces.loads.isZero(0); ++mode) {
      arms -= forces.loads.col(mode) * slope_in(d, mode).transpose();
      mixed += d.gradients.middleCols<2>(2 * mode) *
               (skew(forces.loads.col(mode)) * slope_of(mode)).transpose();
    }
    arms.diagonal().array() -= arms.trace();
    mixed += d.spin.lazyProduct(arms / 2);
    half += mixed.lazyProduct(d.spin.transpose());
    return half + half.transpose();
  }

  double length_;
  Matrix3d axes_;
  Strains compliance_;
  Eigen::Vector2d bending_share_;  // of (θ₁ + θ₂)/2, which leaves the rest to shear
  Ramp<Sums> sums_;
  Ramp<Strains> free_;
};

}  // namespace

std::unique_ptr<FiniteElement> make_corotational(const Placement& placement) {
  return std::make_unique<CorotationalBeam>(placement);
}

}  // namespace equipath::detail::spatial
