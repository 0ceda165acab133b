// The cable in space. The force at its second end is an unknown, whose equation is the catenary's.
#include "elements/catenary.hpp"
#include "elements/space/element.hpp"

namespace equipath::detail::spatial {
namespace {

class HangingCable final : public Element {
 public:
  explicit HangingCable(const Segment& segment)
      : Element(segment, Kind::cable),
        chord_(segment.chord),
        axes_(chord_axes(segment)),
        length_(segment.given.length.value_or(chord_.norm())) {
    slackness_.commit(chord_.norm() / length_ - 1);
  }

  Inner inner() const override { return {{.carried = 3}}; }
  double length() const override { return length_; }

  void sum_loads() override {
    const LoadValues rates = loads_->rate_sizes();
    load_rate_ = length_ * rates.head<3>().norm() + section_->E * section_->A * rates[strain_row];
  }

  void respond(const LocalState& at, Wanted /*wanted*/, Response& response) const override {
    const Vector3d force = at.unknowns.tail<3>();
    const auto answer = at.theory.prestressed
                            ? catenary(Vector3d::Zero(), at.factor).under(force)
                            : catenary(at.unknowns.head<3>(), at.factor).answer(slackness_, force);
    response.failure = answer.failure;
    response.force << force, force - answer.force;
    response.tangent.topRightCorner<3, 3>().setIdentity();
    response.tangent.bottomLeftCorner<3, 3>() = -answer.stiffness;
    response.tangent.bottomRightCorner<3, 3>().setIdentity();
    if (load_rate_ == 0 || !response.wants_rate || at.theory.prestressed) return;
    // A central difference, over which the load changes by 1e-4 of the forces at the ends. A
    // straight cable's force is linear in its strain, so any step is exact. What one of Newton's
    // corrections leaves is alike on both sides, and cancels.
    const double size =
        std::hypot(force.norm(), (force + loads_->resultant(0).at(at.factor)).norm());
    const double least_strain = loads_->has_forces() ? 1e-14 : 1e-6;
    const double step =
        std::max(1e-4 * size, least_strain * section_->E * section_->A) / load_rate_;
    for (const double change : {step, -step}) {
      response.load_rate.tail<3>() -= catenary(at.unknowns.head<3>(), at.factor + change)
                                          .answer(slackness_, answer.force, 1e-3)
                                          .force /
                                      (2 * change);
    }
  }

  void commit(const LocalState& at) override { slackness_.commit(strain_at(at)); }
  bool has_switches() const override { return true; }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    slackness_.switches(strain_at(at), 1, all);
  }
  void keep_regime(bool keeps) override { slackness_.keeps_regime = keeps; }

  std::vector<Slice> slices(const LocalState& at, const Vector3d& /*end_force*/,
                            std::span<const double> fractions) const override {
    const Vector3d stretch = at.unknowns.head<3>();
    std::vector<Slice> result;
    for (const Vector3d& offset :
         catenary(stretch, at.factor).sag(fractions, at.unknowns.tail<3>())) {
      const double s = fractions[result.size()];
      result.push_back(
          {s * chord_, axes_, s * stretch + offset, between(chord_, chord_ + stretch)});
    }
    return result;
  }

 private:
  double strain_at(const LocalState& at) const {
    return catenary(at.unknowns.head<3>(), at.factor).straight_strain();
  }

  Catenary<3, Section> catenary(const Vector3d& stretch, double factor) const {
    const LoadValues mean = loads_->mean().at(factor);
    CableLoads<3> carried = cable_loads<3>(loads_->pieces(), factor, length_, mean.head<3>(),
                                           loads_->skew().at(factor), mean[strain_row]);
    const Vector3d chord = chord_ + stretch;
    const double elongation = (chord_ + chord).dot(stretch) / (chord.norm() + chord_.norm());
    return {*section_, length_, std::move(carried), matrix_of(between(Vector3d::UnitX(), chord)),
            elongation + (chord_.norm() - length_)};
  }

  Vector3d chord_;
  Matrix3d axes_;
  double length_;         // unstretched
  double load_rate_ = 0;  // the size of the load's change by the factor, as a force
  AxialLaw slackness_{1.0, Only::tension};
};

}  // namespace

std::unique_ptr<Element> make_cable(const Segment& segment) {
  return std::make_unique<HangingCable>(segment);
}

}  // namespace equipath::detail::spatial
