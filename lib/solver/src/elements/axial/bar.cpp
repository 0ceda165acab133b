// The two-node bar, for strains of any size. Its loads go to its ends by the lever rule. If it
// carries its axial force N as an unknown, that has the equation N - N(d) = 0.
#include "elements/axial/axial.hpp"
#include "elements/plane/loads.hpp"

namespace equipath::detail {
namespace {

template <int Axes>
class Bar final : public AxialElement {
  static constexpr Index force_row = first_inner_row<Axes>;

 public:
  explicit Bar(const Placement& placement)
      : AxialElement(placement, {*placement.section, placement.member->only}),
        division_(*placement.division),
        length_(chord_.norm()) {}

  Inner inner() const override { return {{.carried = carries_force_ ? 1 : 0}}; }
  double length() const override { return length_; }

  void respond(const LocalState& at, Wanted /*wanted*/, Response& response) const override {
    const Theory& theory = at.theory;
    const Vector3d d = chord_change<Axes>(at);
    const Vector3d chord = theory.large ? Vector3d(chord_ + d) : chord_;
    const Vector3d along = chord.normalized();
    const Matrix3d turning = (Matrix3d::Identity() - along * along.transpose()) / chord.norm();
    // In second-order theory the force also acts across the chord, by its rotation.
    const bool tilts = theory.second_order && !theory.prestressed;
    const Vector3d line = tilts ? Vector3d(along + turning * d) : along;

    const auto [N, by_stretch, by_strain] = axial_force(at, response.failure);
    if (chord.norm() < 1e-6 * length_) response.failure = "its length vanishes";
    Vector3d slope = by_stretch / length_ * along;  // ∂N/∂d
    if (theory.large) slope -= by_strain * turning * taper_strain_.at(at.factor);
    const double rate =
        -by_strain * (loads_->mean().rate[strain_row] + along.dot(taper_strain_.rate));

    const double acting = carries_force_ ? at.unknowns[force_row] : N;
    Vector3d force_rate = -share_.rate;
    Matrix3d stiffness = (theory.stressed ? acting : 0) * turning;
    if (carries_force_) {
      response.force[force_row] = acting - N;
      response.load_rate[force_row] = -rate;
      response.tangent.col(force_row).head<Axes>() = line.head<Axes>();
      response.tangent.row(force_row).head<Axes>() = -slope.head<Axes>();
      response.tangent(force_row, force_row) = 1;
    } else {
      force_rate += rate * line;
      stiffness += line * slope.transpose();
    }
    response.force.head<Axes>() = (acting * line - share_.at(at.factor)).head<Axes>();
    response.load_rate.head<Axes>() = force_rate.head<Axes>();
    response.tangent.topLeftCorner<Axes, Axes>() = stiffness.topLeftCorner<Axes, Axes>();

    if (response.resultant_slope.size() == 0) return;
    const auto& [base, load_rate] = loads_->mean();
    add_pressure_resultant({base[pressure_row], load_rate[pressure_row]}, chord_.head<2>(), at,
                           response);
    response.force.head<2>() -= response.resultant.head<2>() / 2;
    response.load_rate.head<2>() -= response.resultant_rate.head<2>() / 2;
    response.tangent.topRows<2>() -= response.resultant_slope / 2;
  }

  void describe(const LocalState& at, bool /*with_forces*/,
                std::span<CrossSection> sections) const override {
    describe_chord(chord_change<Axes>(at), at.theory.large, sections);
  }

 private:
  struct AxialForce {
    double value = 0;
    double by_stretch = 0;
    double by_strain = 0;  // with the stretch held
  };

  void sum_loads() override {
    share_ = taper_strain_ = {};
    share_.add(0.5, loads_->resultant(0));
    share_.add(length_, loads_->skew());
    if (!prismatic_ || loads_->empty()) return;
    division_.for_each_point([&](Index piece, double xi, double s, double weight) {
      const double compliance = compliance_of(*section_, s).force[0];
      taper_strain_.add(weight * compliance, loads_->beyond(piece, xi));
      taper_strain_.add(-weight * compliance, share_);
    });
  }

  // Less the stress-free strain.
  Strain strain_at(const LocalState& at) const {
    const bool large = at.theory.large;
    const Vector3d d = chord_change<Axes>(at);
    Strain strain = strain_of(large ? section_->strain : StrainMeasure::engineering,
                              elongation(d, large) / length_);
    strain.value -= loads_->mean().at(at.factor)[strain_row];
    if (prismatic_)
      strain.value -= (chord_ + (large ? 1 : 0) * d).normalized().dot(taper_strain_.at(at.factor));
    return strain;
  }
  double strain_in(const LocalState& at) const override { return strain_at(at).value; }

  AxialForce axial_force(const LocalState& at, const char*& failure) const {
    const Strain strain = strain_at(at);
    const double A = section_->A;
    // In linear buckling the sign of the strain decides whether a one-sided bar is there.
    if (at.theory.prestressed) {
      const double round_off = 1e-11 * chord_change<Axes>(at).norm() / length_;
      return {0, A * law_.initial_slope(std::abs(strain.value) > round_off ? strain.value : 0)};
    }
    const Stress stress = law_.respond(strain.value);
    const Stress conjugate = from_conjugate(stress, strain);
    AxialForce force{A * conjugate.value, A * conjugate.slope, A * stress.slope * strain.first};
    if (section_->stress == StressMeasure::cauchy && at.theory.large) {
      const auto nominal = from_cauchy(stress, strain, section_->strain, section_->poisson);
      if (!nominal) failure = "its cross-section's area vanishes";
      const auto [value, slope] = nominal.value_or(Stress{});
      force = {A * value, A * slope, A * slope / strain.first};
    }
    // Madutujuh's k₀ + kσ: the initial modulus, and N/L in both directions.
    if (at.theory.tangent == Tangent::simplified)
      force.by_stretch = A * law_.modulus() + force.value;
    if (at.theory.large && !at.theory.stressed) force.by_stretch = A * law_.modulus();
    return force;
  }

  const Division& division_;
  double length_;
  Ramp<Vector3d> share_;  // of the loads, at the second end
  // A load along a tapered bar adds the bar's direction times this to the strain of its mean force.
  Ramp<Vector3d> taper_strain_;
};

}  // namespace

std::unique_ptr<FiniteElement> make_bar(const Placement& placement) {
  if (placement.plane_member != nullptr) return std::make_unique<Bar<2>>(placement);
  return std::make_unique<Bar<3>>(placement);
}

}  // namespace equipath::detail
