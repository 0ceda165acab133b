// The linear Timoshenko beam in a corotating frame, after Crisfield (1990).
//
// The frame is the mean of the ends' rotations, turned by the least rotation onto the chord. The
// ends turn against it by θ₁ and θ₂. The strains e are the elongation, θ₂ - θ₁, the two bending
// parts of (θ₁ + θ₂)/2, and |q₂|² - |q₁|², which keeps the quaternions' length. Their stresses σ
// are unknowns. With n the resultant of the loads beyond a section, the Lagrangian is
//   σ·(e - e₀) - ½ σ·c σ - ∫ n·(r' - t₀) ds,
// with r' that of the cubic deflection. In second-order theory N acts across the chord's turn.
#include "elements/quadrature.hpp"
#include "elements/space/element.hpp"
#include "rotations/jet.hpp"

namespace equipath::detail::spatial {
namespace {

class CorotationalBeam final : public Element {
  static constexpr int modes = 7;
  static constexpr Index stress_row = beam_ends;
  static constexpr int variables = 11;  // q₁, q₂ and d
  static constexpr std::array<Index, variables> rows{3, 4, 5, 6, 7, 8, 9, 10, 0, 1, 2};
  using Number = Jet<variables>;
  using Four = Jets<variables>;
  using Strains = Eigen::Matrix<double, modes, 1>;
  // ∫ n ds, and the integrals of n times the slopes of the two modes of bending.
  using Sums = Matrix3d;

 public:
  explicit CorotationalBeam(const Segment& segment)
      : Element(segment, Kind::beam), length_(segment.chord.norm()), axes_(chord_axes(segment)) {
    const auto [force, moment] = compliance_of(*segment.section, 0.5);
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

  void respond(const LocalState& at, Wanted /*wanted*/, Response& response) const override {
    const Deformation d = deform(at);
    response.failure = d.failure;
    const Strains stress = at.unknowns.tail<modes>();
    Number work = -1 * load_work(d, sums_.at(at.factor));
    response.force.tail<modes>() = -free_.at(at.factor) - compliance_.cwiseProduct(stress);
    for (int k = 0; k < modes; ++k) {
      work = work + stress[k] * d.strains[k];
      response.force[stress_row + k] += value_of(at, d.strains[k]);
      response.tangent(stress_row + k, stress_row + k) = -compliance_[k];
      for (int i = 0; i < variables; ++i) {
        response.tangent(stress_row + k, rows[i]) = d.strains[k].gradient[i];
        response.tangent(rows[i], stress_row + k) = d.strains[k].gradient[i];
      }
    }
    const Number rate = load_work(d, sums_.rate);
    response.load_rate.tail<modes>() = -free_.rate;
    for (int i = 0; i < variables; ++i) {
      response.force[rows[i]] = work.gradient[i];
      response.load_rate[rows[i]] = -rate.gradient[i];
      for (int j = 0; j < variables && at.theory.turns(); ++j)
        response.tangent(rows[i], rows[j]) = work.hessian(i, j);
    }
    if (!at.theory.second_order) return;
    const Vector3d chord = at.unknowns.head<3>();
    const Matrix3d across = axes_.rightCols<2>() * axes_.rightCols<2>().transpose() / length_;
    response.force.head<3>() += stress[0] * across * chord;
    response.tangent.topLeftCorner<3, 3>() = stress[0] * across;
    if (!at.theory.prestressed) response.tangent.block<3, 1>(0, stress_row) += across * chord;
  }

  std::vector<Slice> slices(const LocalState& at, const Vector3d& end_force,
                            std::span<const double> fractions) const override {
    const Deformation d = deform(at);
    const auto values = [&](const Number* first) {
      return Vector3d(value_of(at, first[0]), value_of(at, first[1]), value_of(at, first[2]));
    };
    const Vector3d chord = at.unknowns.head<3>();
    const Vector3d bend = values(&d.strains[1]);
    const Vector3d mean(0, value_of(at, d.strains[4]), value_of(at, d.strains[5]));
    const Vector3d sway(0, bending_share_[0] * mean[1], bending_share_[1] * mean[2]);
    Quaternion frame = pure(axes_ * values(&d.frame[1]));
    frame[0] = d.frame[0].value;
    const Matrix3d across =
        -(at.theory.large ? Matrix3d(matrix_of(frame) * axes_) : axes_) * skew(Vector3d::UnitX());
    // The arm of the force, per unit of ξ.
    const auto arm = [&](double xi) -> Vector3d {
      if (!at.theory.large) return length_ * axes_.col(0);
      const Vector3d slopes = slopes_at(xi);
      return length_ * (axes_.col(0) + across * (slopes[1] * bend + slopes[2] * sway)) + chord;
    };
    std::vector<Slice> result;
    for (const double xi : fractions) {
      const Vector3d turn = axes_ * (mean + (xi - 0.5) * bend - 6 * xi * (1 - xi) * sway);
      Slice& slice = result.emplace_back(Slice{
          .position = xi * length_ * axes_.col(0),
          .axes = axes_,
          .displacement =
              xi * chord + length_ * xi * (xi - 1) * across * (bend / 2 + (2 * xi - 1) * sway),
          .rotation = at.theory.large ? times(frame, exponential(turn)) : frame + pure(turn / 2)});
      for (const auto [place, weight] : gauss_rule(8)) {
        const double s = std::lerp(xi, 1, place);
        slice.couple +=
            (1 - xi) * weight * arm(s).cross(end_force + loads_->beyond(piece_, s).at(at.factor));
      }
      if (at.theory.second_order)
        slice.couple += (1 - xi) * at.unknowns[stress_row] * chord.cross(axes_.col(0));
    }
    return result;
  }

 private:
  // On the element's unstressed axes. Small rotations take it at the unstressed state.
  struct Deformation {
    Four chord;  // its change
    Four frame;
    std::array<Number, modes> strains;
    const char* failure = nullptr;
  };

  static Vector3d slopes_at(double xi) { return {1, xi - 0.5, 1 - 6 * xi * (1 - xi)}; }

  static double value_of(const LocalState& at, const Number& number) {
    double value = number.value;
    for (int i = 0; i < variables && !at.theory.large; ++i)
      value += number.gradient[i] * at.unknowns[rows[i]];
    return value;
  }

  // The vector among the variables that starts at `first`.
  Four vector_at(const LocalState& at, int first) const {
    Four v;
    for (int k = 0; k < 3; ++k) {
      if (at.theory.large) v[k + 1].value = axes_.col(k).dot(at.unknowns.segment<3>(rows[first]));
      v[k + 1].gradient.segment<3>(first) = axes_.col(k);
    }
    return v;
  }

  Deformation deform(const LocalState& at) const {
    Deformation d{.chord = vector_at(at, 8), .frame{}, .strains{}};
    std::array<Four, 2> ends;
    Four mean;
    for (int end = 0; end < 2; ++end) {
      Four q = vector_at(at, 4 * end + 1);
      q[0].value = 1 + (at.theory.large ? at.unknowns[rows[4 * end]] : 0);
      q[0].gradient[4 * end] = 1;
      const Number square = squares(q);
      d.strains[6] = square - d.strains[6];
      ends[end] = times(square.power(-0.5), q);
      for (int k = 0; k < 4; ++k) mean[k] = mean[k] + ends[end][k];
    }
    mean = times(squares(mean).power(-0.5), mean);

    Four chord = d.chord;
    chord[1] = chord[1] + length_;
    const Number length = squares(chord, 1).power(0.5);
    d.strains[0] = (2 * length_ * d.chord[1] + squares(d.chord, 1)) * (length + length_).power(-1);
    chord = times(times(conjugate(mean), chord), mean);
    const Four onto_chord{length + chord[1], {}, -1 * chord[3], chord[2]};
    d.frame = times(mean, times(squares(onto_chord).power(-0.5), onto_chord));
    for (Four& end : ends) {
      end = times(conjugate(d.frame), end);
      if (!(end[0].value > 0.1)) d.failure = "an element bends too far; give it more divisions";
      end = logarithm(end);
    }
    for (int k = 1; k < 4; ++k) d.strains[k] = ends[1][k] - ends[0][k];
    for (int k = 2; k < 4; ++k) d.strains[k + 2] = 0.5 * (ends[0][k] + ends[1][k]);
    return d;
  }

  // ∫ n·(r' - t₀) ds, for the part of n that the loads give.
  Number load_work(const Deformation& d, const Sums& sums) const {
    const Sums own = axes_.transpose() * sums;
    Number work;
    for (int k = 0; k < 3; ++k) work = work + own(k, 0) / length_ * d.chord[k + 1];
    for (int mode = 1; mode < 3 && !own.isZero(0); ++mode) {
      const Eigen::Vector2d share = mode == 1 ? Eigen::Vector2d(1, 1) : bending_share_;
      const Four slope{Number{}, Number{}, share[1] * d.strains[2 * mode + 1],
                       -share[0] * d.strains[2 * mode]};
      const Four turned = times(times(d.frame, slope), conjugate(d.frame));
      for (int k = 0; k < 3; ++k) work = work + own(k, mode) * turned[k + 1];
    }
    return work;
  }

  double length_;
  Matrix3d axes_;
  Strains compliance_;
  Eigen::Vector2d bending_share_;  // of (θ₁ + θ₂)/2, which leaves the rest to shear
  Ramp<Sums> sums_;
  Ramp<Strains> free_;
};

}  // namespace

std::unique_ptr<Element> make_corotational(const Segment& segment) {
  return std::make_unique<CorotationalBeam>(segment);
}

}  // namespace equipath::detail::spatial
