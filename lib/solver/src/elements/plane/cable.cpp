// The cable in the plane. It may carry the force at its second end as an unknown.
#include "elements/catenary.hpp"
#include "elements/plane/loads.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

class Cable final : public Element, public Switching {
 public:
  explicit Cable(const Segment& segment)
      : section_(*segment.section),
        chord_(segment.chord),
        length_(segment.length.value_or(chord_.norm())),
        prestressed_(segment.kinematics == Kinematics::prestressed),
        carries_force_(segment.carry_forces) {
    slackness_.commit(chord_.norm() / length_ - 1);
  }

  InnerUnknowns inner() const override { return {.carried = carries_force_ ? 2 : 0}; }
  std::optional<double> arc_length() const override { return length_; }

  void respond(const ElementState& state, ElementResponse& response) const override {
    const auto answer =
        prestressed_
            ? catenary(state.load, Vector2d::Zero()).under(state.unknowns.tail<2>())
            : catenary(state.load, state.unknowns.head<2>()).answer(slackness_, carried(state));
    response.failure = answer.failure;
    if (!carries_force_) {
      response.force.head<2>() = answer.force;
      response.tangent.topLeftCorner<2, 2>() = answer.stiffness;
      return;
    }
    response.force.head<2>() = state.unknowns.tail<2>();
    response.force.tail<2>() = state.unknowns.tail<2>() - answer.force;
    response.tangent.topRightCorner<2, 2>().setIdentity();
    response.tangent.bottomLeftCorner<2, 2>() = -answer.stiffness;
    response.tangent.bottomRightCorner<2, 2>().setIdentity();
  }

  void commit(const ElementState& state) override { slackness_.commit(strain_in(state)); }
  void switches(const ElementState& state, std::vector<Switch>& all) override {
    slackness_.switches(strain_in(state), 1, all);
  }
  void keep_regime(bool keeps) override { slackness_.keeps_regime = keeps; }

  void shape(const ElementState& state, std::span<const double> fractions,
             std::span<Slice> slices) const override {
    const Vector2d stretch = state.unknowns.head<2>();
    const std::vector<Vector2d> offsets =
        catenary(state.load, stretch).sag(fractions, carried(state));
    for (std::size_t i = 0; i < slices.size(); ++i) {
      slices[i].rotation = chord_after(stretch).rotation;
      slices[i].displacement += offsets[i];
    }
  }

 private:
  Vector2d carried(const ElementState& state) const {
    return carries_force_ ? Vector2d(state.unknowns.tail<2>()) : Vector2d::Zero();
  }

  double strain_in(const ElementState& state) const {
    return catenary(state.load, state.unknowns.head<2>()).straight_strain();
  }

  Chord chord_after(const Vector2d& stretch) const {
    return {chord_, chord_.norm(), stretch, Kinematics::nonlinear};
  }

  Catenary<2, Section> catenary(const ElementLoad& load, const Vector2d& stretch) const {
    const Chord chord = chord_after(stretch);
    Matrix2d axes;
    axes << chord.along, left_of(chord.along);
    return {
        section_, length_,
        cable_loads<2>(pieces_of(load), load.factor, length_, load.line, load.skew, load.strain),
        axes, chord.elongation + (chord_.norm() - length_)};
  }

  const Section& section_;
  Vector2d chord_;
  double length_;  // unstretched
  bool prestressed_;
  bool carries_force_;
  AxialLaw slackness_{1.0, Only::tension};
};

}  // namespace

ElementType cable_type() {
  return {.info = {.name = "cable", .description = "elastic catenary", .bar = true},
          .features = {.linear = true,
                       .line_loads = true,
                       .initial_strain = true,
                       .second_order = true,
                       .varying_loads = true,
                       .taper = true,
                       .cable = true},
          .make = [](const Segment& segment) { return std::make_unique<Cable>(segment); }};
}

}  // namespace equipath::detail
