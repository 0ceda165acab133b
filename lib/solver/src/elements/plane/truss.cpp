// The two-node bar, for strains of any size.
#include <algorithm>

#include "elements/plane/loads.hpp"
#include "elements/quadrature.hpp"
#include "elements/registry.hpp"
#include "elements/switches.hpp"
#include "sections/axial_law.hpp"

namespace equipath::detail {
namespace {

// The load along a tapered bar makes N depart from its mean, most where the bar is thin or thick.
// The mean strain of that is the bar's direction times this vector.
Vector2d taper_strain(const Section& section, const ElementLoad& load, double length) {
  std::vector<double> cuts{0, 0.25, 0.5, 0.75, 1};
  for (const Profile* factor : {&section.taper.E, &section.taper.A})
    cuts.insert(cuts.end(), factor->corners.begin(), factor->corners.end());
  for (const LoadPiece& piece : pieces_of(load)) cuts.push_back(piece.from);
  std::sort(cuts.begin(), cuts.end());
  const auto force_at = [&](double s) {
    Vector2d passed = load.pieces == nullptr ? Vector2d(s * load.line) : Vector2d::Zero();
    for (const LoadPiece& piece : pieces_of(load)) {
      if (piece.from > s) break;
      const double width = piece.to - piece.from;
      passed +=
          width * piece.up_to(std::min((s - piece.from) / width, 1.0)).at(load.factor).head<2>() +
          piece.points[0].at(load.factor).head<2>() / length;
    }
    return Vector2d(length * (load.line / 2 - load.skew - passed));
  };
  Vector2d sum = Vector2d::Zero();
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    for (const auto [xi, weight] : gauss_rule(20)) {
      const double s = std::lerp(cuts[i - 1], cuts[i], xi);
      sum += weight * (cuts[i] - cuts[i - 1]) / (section.taper.E(s) * section.taper.A(s)) *
             force_at(s);
    }
  }
  return sum / (section.E * section.A);
}

class Truss final : public Element, public Switching {
 public:
  explicit Truss(const Segment& segment)
      : section_(*segment.section),
        chord_(segment.chord),
        length_(segment.chord.norm()),
        kinematics_(segment.kinematics),
        carries_force_(segment.carry_forces),
        law_(section_, segment.only) {}

  InnerUnknowns inner() const override { return {.carried = carries_force_ ? 1 : 0}; }

  void respond(const ElementState& state, ElementResponse& response) const override {
    const Chord chord = chord_of(state);
    const auto [force, slope] = axial_force(state, chord, response.failure);
    const double acting = carries_force_ ? state.unknowns[end_unknowns] : force;
    Vector2d gradient = slope / length_ * chord.along;
    if (kinematics_ == Kinematics::nonlinear)
      gradient -= slope / chord.length * chord.across.dot(taper_strain_in(state)) * chord.across;

    // In second-order theory the force also acts across the chord, by its rotation.
    Vector2d direction = chord.along;
    if (kinematics_ == Kinematics::second_order) direction += chord.rotation * chord.across;

    auto stiffness = response.tangent.topLeftCorner<2, 2>();
    response.force.head<2>() = acting * direction;
    if (kinematics_ != Kinematics::linear && state.stress_stiffness) {
      stiffness = acting / chord.length * chord.across * chord.across.transpose();
    }
    if (carries_force_) {
      response.force[end_unknowns] = acting - force;
      response.tangent.block<2, 1>(0, end_unknowns) = direction;
      response.tangent.block<1, 2>(end_unknowns, 0) = -gradient.transpose();
      response.tangent(end_unknowns, end_unknowns) = 1;
    } else {
      stiffness += direction * gradient.transpose();
    }
    chord.add_load(state, length_, kinematics_, response);
  }

  void commit(const ElementState& state) override {
    if (law_.has_corners()) law_.commit(strain_in(state, chord_of(state)).value);
  }

  void switches(const ElementState& state, std::vector<Switch>& all) override {
    if (law_.has_corners()) law_.switches(strain_in(state, chord_of(state)).value, 1, all);
  }
  void keep_regime(bool keeps) override { law_.keeps_regime = keeps; }

  void shape(const ElementState& state, std::span<const double> /*fractions*/,
             std::span<Slice> slices) const override {
    for (Slice& slice : slices) slice.rotation = chord_of(state).rotation;
  }

 private:
  Chord chord_of(const ElementState& state) const {
    return {chord_, length_, state.unknowns.head<2>(), kinematics_};
  }

  Vector2d taper_strain_in(const ElementState& state) const {
    const bool acts = (section_.taper.E || section_.taper.A) &&
                      (state.load.pieces != nullptr || !state.load.line.isZero(0));
    return acts ? taper_strain(section_, state.load, length_) : Vector2d::Zero();
  }

  Strain strain_in(const ElementState& state, const Chord& chord) const {
    const bool large = kinematics_ == Kinematics::nonlinear;
    Strain strain =
        strain_of(large ? section_.strain : StrainMeasure::engineering, chord.elongation / length_);
    strain.value -= state.load.strain + chord.along.dot(taper_strain_in(state));
    return strain;
  }

  // N and dN/d(stretch).
  Stress axial_force(const ElementState& state, const Chord& chord, const char*& failure) const {
    const Strain strain = strain_in(state, chord);
    const double area = section_.A;
    if (kinematics_ == Kinematics::prestressed) {
      const double round_off = 1e-11 * state.unknowns.head<2>().norm() / length_;
      return {0, area * law_.initial_slope(std::abs(strain.value) > round_off ? strain.value : 0)};
    }
    const Stress stress = law_.respond(strain.value);
    std::optional<Stress> nominal = from_conjugate(stress, strain);
    if (section_.stress == StressMeasure::cauchy && kinematics_ == Kinematics::nonlinear)
      nominal = from_cauchy(stress, strain, section_.strain, section_.poisson);
    if (!nominal) failure = "its cross-section's area vanishes";
    if (chord.length < 1e-6 * length_) failure = "its length vanishes";
    if (!nominal) return {};
    Stress force{area * nominal->value, area * nominal->slope};
    // Madutujuh's k₀ + kσ: the initial modulus, and N/L in both directions.
    if (state.tangent == Tangent::simplified) force.slope = area * law_.modulus() + force.value;
    if (!state.stress_stiffness) force.slope = area * law_.modulus();
    return force;
  }

  const Section& section_;
  Vector2d chord_;
  double length_;
  Kinematics kinematics_;
  bool carries_force_;
  AxialLaw law_;
};

}  // namespace

ElementType truss_type() {
  return {.info = {.name = "truss", .description = "two-node bar", .bar = true},
          .features = {.linear = true,
                       .line_loads = true,
                       .pressure = true,
                       .initial_strain = true,
                       .nonlinear_law = true,
                       .plasticity = true,
                       .simplified_tangent = true,
                       .material_tangent = true,
                       .second_order = true},
          .make = [](const Segment& segment) { return std::make_unique<Truss>(segment); }};
}

}  // namespace equipath::detail
