// The two-node bar, for strains of any size. Its axial force is an unknown, with the equation
// N - N(stretch) = 0, and its loads go to its ends by the lever rule.
#include "elements/space/element.hpp"

namespace equipath::detail::spatial {
namespace {

class Bar final : public Element {
 public:
  explicit Bar(const Segment& segment)
      : Element(segment, Kind::bar),
        division_(*segment.division),
        law_(*section_, segment.given.only),
        chord_(segment.chord),
        length_(chord_.norm()),
        axes_(chord_axes(segment)) {}

  Inner inner() const override { return {{.carried = 1}}; }
  double length() const override { return length_; }

  void commit(const LocalState& at) override {
    if (law_.has_corners()) law_.commit(strain_at(at).value);
  }
  bool has_switches() const override { return law_.has_corners(); }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    law_.switches(strain_at(at).value, 1, all);
  }
  void keep_regime(bool keeps) override { law_.keeps_regime = keeps; }

  void sum_loads() override {
    share_ = taper_strain_ = {};
    share_.add(0.5, loads_->resultant(0));
    share_.add(length_, loads_->skew());
    if (!own_section_ || loads_->empty()) return;
    division_.for_each_point([&](Index piece, double xi, double s, double weight) {
      const double compliance = compliance_of(*section_, s).force[0];
      taper_strain_.add(weight * compliance, loads_->beyond(piece, xi));
      taper_strain_.add(-weight * compliance, share_);
    });
  }

  void respond(const LocalState& at, Wanted /*wanted*/, Response& response) const override {
    const Vector3d stretch = at.unknowns.head<3>();
    const double N = at.unknowns[3];
    const Vector3d chord = at.theory.large ? Vector3d(chord_ + stretch) : chord_;
    const Vector3d along = chord.normalized();
    const Matrix3d across = (Matrix3d::Identity() - along * along.transpose()) / chord.norm();
    Vector3d line = along;  // of the force
    if (at.theory.second_order && !at.theory.prestressed) line += across * stretch;

    const Strain strain = strain_at(at);
    const Stress stress = law_.respond(strain.value);
    Stress force = from_conjugate(stress, strain);
    double by_free_strain = -stress.slope * strain.first;
    if (section_->stress == StressMeasure::cauchy && at.theory.large) {
      const auto on_area = from_cauchy(stress, strain, section_->strain, section_->poisson);
      if (!on_area) response.failure = "its cross-section's area vanishes";
      force = on_area.value_or(force);
      by_free_strain = -force.slope / strain.first;
    }
    if (chord.norm() < 1e-6 * length_) response.failure = "its length vanishes";
    if (at.theory.large && !at.theory.stressed) force.slope = law_.respond(0).slope;

    response.force << N * line - share_.at(at.factor), N - section_->A * force.value;
    response.load_rate << -share_.rate,
        -section_->A * by_free_strain *
            (loads_->mean().rate[strain_row] + along.dot(taper_strain_.rate));
    if (at.theory.stressed) response.tangent.topLeftCorner<3, 3>() = N * across;
    response.tangent.col(3) << line, 1;
    response.tangent.row(3).head<3>() = -section_->A * force.slope / length_ * along;
    if (at.theory.large)
      response.tangent.row(3).head<3>() -=
          section_->A * by_free_strain * across * taper_strain_.at(at.factor);
  }

  std::vector<Slice> slices(const LocalState& at, const Vector3d& /*end_force*/,
                            std::span<const double> fractions) const override {
    const Vector3d stretch = at.unknowns.head<3>();
    const Quaternion rotation =
        at.theory.large ? between(chord_, chord_ + stretch)
                        : one_plus(pure(chord_.cross(stretch) / (2 * length_ * length_)));
    std::vector<Slice> result;
    for (const double s : fractions) result.push_back({s * chord_, axes_, s * stretch, rotation});
    return result;
  }

 private:
  Strain strain_at(const LocalState& at) const {
    if (at.theory.prestressed) return {0, 1, 0};
    const Vector3d stretch = at.unknowns.head<3>();
    const Vector3d chord = at.theory.large ? Vector3d(chord_ + stretch) : chord_;
    // (l² - L²)/(l + L) keeps the digits that l - L would cancel.
    const double elongation = (chord_ + chord).dot(stretch) / (chord.norm() + length_);
    Strain strain = strain_of(at.theory.large ? section_->strain : StrainMeasure::engineering,
                              elongation / length_);
    strain.value -= loads_->mean().at(at.factor)[strain_row] +
                    chord.normalized().dot(taper_strain_.at(at.factor));
    return strain;
  }

  const Division& division_;
  AxialLaw law_;
  Vector3d chord_;
  double length_;
  Matrix3d axes_;
  Ramp<Vector3d> share_;  // of the second end
  // A load along a tapered bar adds the bar's direction times this to the strain of its mean force.
  Ramp<Vector3d> taper_strain_;
};

}  // namespace

std::unique_ptr<Element> make_bar(const Segment& segment) { return std::make_unique<Bar>(segment); }

}  // namespace equipath::detail::spatial
