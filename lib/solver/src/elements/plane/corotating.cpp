// The corotational transformation, which all straight frame elements share.
//
// A kernel works in the frame of the chord, on the deformations e = (elongation, θ₁, θ₂, its own
// freedoms), and gives forces Q(e) and their derivative k. With B = ∂e/∂u, the end forces are BᵀQ
// and the tangent is Bᵀ k B + Q·∂B/∂u. When forces are carried, an unknown q stands for (N, M₁, M₂)
// in both, with the equation q - Q(e) = 0. The solution is the same, but Newton's method no longer
// sees the huge forces of a slightly stretched, stiff element, so its count
// depends on neither mesh nor slenderness.
//
// In second-order theory the kernel is linear and the chord keeps its direction, but N acts across
// the chord's rotation, and on the slopes within the element if the kernel has bowing().
#include "elements/plane/corotating.hpp"

#include <limits>
#include <numbers>

#include "elements/plane/loads.hpp"
#include "elements/quadrature.hpp"

namespace equipath::detail {
namespace {

template <int Size>
class Corotating final : public Element {
  static constexpr int size = Size;
  static constexpr int own = size - 3;
  static constexpr int freedoms = end_unknowns + own;
  using Local = Eigen::Matrix<double, size, 1>;
  using Freedoms = Eigen::Matrix<double, freedoms, 1>;
  using Gradient = Eigen::Matrix<double, size, freedoms>;
  using Response = typename Kernel<size>::Response;

 public:
  Corotating(const Segment& segment, std::unique_ptr<Kernel<size>> kernel)
      : kernel_(std::move(kernel)),
        chord_(segment.chord),
        length_(segment.chord.norm()),
        kinematics_(segment.kinematics),
        carries_forces_(segment.carry_forces) {}

  InnerUnknowns inner() const override {
    return {.freedoms = own, .carried = carries_forces_ ? 3 : 0};
  }

  void respond(const ElementState& state, ElementResponse& response) const override {
    const Freedoms u = state.unknowns.template head<freedoms>();
    const Chord chord = chord_of(u);
    const Local e = deformation(u, chord);
    Response local = kernel_->respond(
        kinematics_ == Kinematics::prestressed ? Local::Zero() : strained(e, state.load));
    if (kinematics_ == Kinematics::second_order) {
      const auto bowing = kernel_->bowing();
      const Local bowed = bowing * e;
      local.stiffness += local.force[0] * bowing + bowed * local.stiffness.row(0).eval();
      local.force += local.force[0] * bowed;
    }
    Local acting = local.force;
    if (carries_forces_) acting.template head<3>() = state.unknowns.template tail<3>();
    response.failure = local.failure;

    Gradient rows = force_gradient(state, chord, local, acting[0]);
    const Freedoms axial_gradient = rows.row(0);
    if (carries_forces_) {
      const Eigen::Matrix3d unit = Eigen::Matrix3d::Identity();
      Eigen::Matrix<double, size, 3> carried = decltype(carried)::Zero();
      carried.template topRows<3>() = unit;
      response.force.template tail<3>() = (acting - local.force).template head<3>();
      response.tangent.template bottomLeftCorner<3, freedoms>() = -rows.template topRows<3>();
      response.tangent.template bottomRightCorner<3, 3>() = unit;
      response.tangent.template topRightCorner<freedoms, 3>() = to_ends(chord, carried);
      rows.template topRows<3>().setZero();
    }
    response.force.template head<freedoms>() = to_ends(chord, acting);
    response.tangent.template topLeftCorner<freedoms, freedoms>() = to_ends(chord, rows);

    if (kinematics_ != Kinematics::linear && state.stress_stiffness) {
      const bool complete =
          kinematics_ == Kinematics::nonlinear && state.tangent != Tangent::simplified;
      add_turning(chord, acting[0] * chord.length, complete ? acting[1] + acting[2] : 0, response);
    }
    if (kinematics_ == Kinematics::second_order) {
      const Vector2d tilt = chord.rotation * chord.across;
      response.force.head<2>() += acting[0] * tilt;
      if (carries_forces_) {
        response.tangent.block<2, 1>(0, freedoms) += tilt;
      } else {
        response.tangent.template topLeftCorner<2, freedoms>() += tilt * axial_gradient.transpose();
      }
    }
    if (state.load.pressure != 0 || !state.load.line.isZero(0) || state.load.pieces != nullptr)
      add_load(state, chord, e, response);
  }

  void commit(const ElementState& state) override {
    const Freedoms u = state.unknowns.template head<freedoms>();
    kernel_->commit(strained(deformation(u, chord_of(u)), state.load));
  }

  void shape(const ElementState& state, std::span<const double> fractions,
             std::span<Slice> slices) const override {
    const Freedoms u = state.unknowns.template head<freedoms>();
    const Chord chord = chord_of(u);
    const Local e = deformation(u, chord);
    for (std::size_t i = 0; i < slices.size(); ++i) {
      const Vector2d deflection = kernel_->deflection(e, fractions[i]);
      slices[i].displacement += length_ * deflection[0] * chord.across;
      slices[i].rotation = chord.rotation + deflection[1];
    }
  }

 private:
  // The chord has turned by as many whole turns as bring it nearest to the ends' rotations.
  Chord chord_of(const Freedoms& u) const {
    constexpr double turn = 2 * std::numbers::pi;
    Chord chord(chord_, length_, u.template head<2>(), kinematics_);
    const double lag = (u[2] + u[3]) / 2 - chord.rotation;
    if (kinematics_ == Kinematics::nonlinear && std::abs(lag) > turn / 2) {
      chord.rotation += turn * std::round(lag / turn);
    }
    return chord;
  }

  static Local deformation(const Freedoms& u, const Chord& chord) {
    Local e = u.template tail<size>();
    e.template head<3>() << chord.elongation, u[2] - chord.rotation, u[3] - chord.rotation;
    return e;
  }

  Local strained(Local e, const ElementLoad& load) const {
    const double skew = load.pieces != nullptr ? load.pieces->term(1, load.factor)[4] / 6 : 0;
    e.template head<3>() -= length_ * Eigen::Vector3d(load.strain, skew - load.curvature / 2,
                                                      skew + load.curvature / 2);
    return e;
  }

  // Bᵀ local, using that B is the identity on all but the chord's two columns.
  template <int Columns>
  static Eigen::Matrix<double, freedoms, Columns> to_ends(
      const Chord& chord, const Eigen::Matrix<double, size, Columns>& local) {
    Eigen::Matrix<double, freedoms, Columns> ends;
    ends.template topRows<2>() =
        chord.along * local.row(0) - chord.across / chord.length * (local.row(1) + local.row(2));
    ends.template bottomRows<size - 1>() = local.template bottomRows<size - 1>();
    return ends;
  }

  // ∂Q/∂u = k B, or what the chosen tangent takes for it.
  Gradient force_gradient(const ElementState& state, const Chord& chord, const Response& local,
                          double axial_force) const {
    if (state.tangent == Tangent::differences) return differences(state, local.force);
    auto k = local.stiffness;
    if (!state.stress_stiffness) {
      k = straight_stiffness(0);
    } else if (kinematics_ == Kinematics::prestressed || state.tangent == Tangent::simplified) {
      k = straight_stiffness(axial_force);
    } else if (state.tangent == Tangent::strain_modes) {
      k = mode_differences(
          strained(deformation(state.unknowns.template head<freedoms>(), chord), state.load),
          local.force);
    }
    return to_ends<size>(chord, k.transpose()).transpose();
  }

  // k₀ + kσ: the stiffness of the straight element under an axial force.
  auto straight_stiffness(double axial_force) const {
    const double axial = kernel_->respond(Local::Zero()).stiffness(0, 0);
    auto k = kernel_->respond(Local::Unit(0) * (axial_force / axial)).stiffness;
    k(0, 0) = axial;
    return k;
  }

  // Khajavi's eq. 19 for a unit direction.
  static double difference_step(double magnitude) {
    return std::sqrt(std::numeric_limits<double>::epsilon()) * (1 + magnitude);
  }

  // Khajavi's eq. 18: forward differences in the end displacements.
  Gradient differences(const ElementState& state, const Local& force) const {
    const Freedoms u = state.unknowns.template head<freedoms>();
    Gradient gradient;
    for (int j = 0; j < freedoms; ++j) {
      const double step = (j < 2 ? length_ : 1) * difference_step(u.template segment<2>(2).norm());
      const Freedoms moved = u + step * Freedoms::Unit(j);
      const Local e = strained(deformation(moved, chord_of(moved)), state.load);
      gradient.col(j) = (kernel_->respond(e).force - force) / step;
    }
    return gradient;
  }

  // Khajavi's eqs. 20 to 28: forward differences in constant strain, constant curvature and linear
  // curvature, made symmetric. No rigid-body mode is touched, so all three stay exact.
  auto mode_differences(const Local& e, const Local& force) const {
    using Square = Eigen::Matrix<double, size, size>;
    Square modes = Square::Identity();  // orthonormal
    modes.template block<2, 2>(1, 1) = Matrix2d{{-1, 1}, {1, 1}} / std::numbers::sqrt2;
    Square change;
    for (int j = 0; j < size; ++j) {
      const double step = (j == 0 ? length_ : 1) * difference_step(e.template segment<2>(1).norm());
      change.col(j) = (kernel_->respond(e + step * modes.col(j)).force - force) / step;
    }
    const Square k = change.lazyProduct(modes.transpose());
    return Square((k + k.transpose()) / 2);
  }

  // The stiffness of forces that turn with the chord.
  static void add_turning(const Chord& chord, double across_across, double along_across,
                          ElementResponse& response) {
    const Matrix2d mixed = chord.along * chord.across.transpose();
    response.tangent.topLeftCorner<2, 2>() +=
        (across_across * chord.across * chord.across.transpose() +
         along_across * (mixed + mixed.transpose())) /
        (chord.length * chord.length);
  }

  // ∂/∂e of ∫ q v ds, with a column for each component of q.
  Eigen::Matrix<double, size, 2> load_areas(const ElementLoad& load) const {
    if (load.pieces == nullptr) return length_ * length_ * kernel_->area() * load.line.transpose();
    Eigen::Matrix<double, size, 2> areas = decltype(areas)::Zero();
    for (const auto [xi, weight] : gauss_rule(12)) {
      const Vector2d line = length_ * length_ * weight * load_at(load, xi).line;
      for (int j = 1; j < size; ++j)
        areas.row(j) += kernel_->deflection(Local::Unit(j), xi)[0] * line.transpose();
    }
    return areas;
  }

  // Beyond the chord's share, the load has the potential -across·∫ q v ds, where across' = -along
  // and along' = across as the chord turns.
  void add_load(const ElementState& state, const Chord& chord, const Local& e,
                ElementResponse& response) const {
    chord.add_load(state, length_, kinematics_, response);
    const Eigen::Matrix<double, size, 2> areas = load_areas(state.load);
    response.force.template head<freedoms>() -= to_ends<1>(
        chord, areas * chord.across + state.load.pressure * length_ * length_ * kernel_->area());
    if (kinematics_ == Kinematics::linear) return;

    const Freedoms axial = to_ends<1>(chord, areas * chord.along);
    const Vector2d swept = areas.transpose() * e;
    const Vector2d turning = chord.across / chord.length;
    response.force.head<2>() += swept.dot(chord.along) * turning;
    if (kinematics_ == Kinematics::second_order)
      response.force.template head<freedoms>() += chord.rotation * axial;
    if (!state.stress_stiffness) return;
    response.tangent.template topLeftCorner<freedoms, 2>() += axial * turning.transpose();
    response.tangent.template topLeftCorner<2, freedoms>() += turning * axial.transpose();
    if (kinematics_ == Kinematics::nonlinear)
      add_turning(chord, swept.dot(chord.across), -swept.dot(chord.along), response);
  }

  std::unique_ptr<Kernel<size>> kernel_;
  Vector2d chord_;
  double length_;
  Kinematics kinematics_;
  bool carries_forces_;
};

}  // namespace

template <int Size>
std::unique_ptr<Element> make_corotating(const Segment& segment,
                                         std::unique_ptr<Kernel<Size>> kernel) {
  return std::make_unique<Corotating<Size>>(segment, std::move(kernel));
}

template std::unique_ptr<Element> make_corotating(const Segment&, std::unique_ptr<Kernel<3>>);
template std::unique_ptr<Element> make_corotating(const Segment&, std::unique_ptr<Kernel<5>>);

}  // namespace equipath::detail
