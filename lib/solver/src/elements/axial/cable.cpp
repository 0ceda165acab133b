// The cable. If it carries the force at its second end as an unknown, that has the catenary's
// equation. Its law only says whether it is slack, which matters while it has no load.
#include "elements/axial/axial.hpp"
#include "elements/axial/catenary.hpp"

namespace equipath::detail {
namespace {

template <int Axes>
class Cable final : public AxialElement {
  using Force = typename Catenary<Axes>::Force;
  static constexpr Index force_row = first_inner_row<Axes>;

 public:
  explicit Cable(const Placement& placement)
      : AxialElement(placement, {1.0, Only::tension}),
        length_(placement.member->length.value_or(chord_.norm())) {
    law_.commit(chord_.norm() / length_ - 1);
  }

  Inner inner() const override { return {{.carried = carries_force_ ? Axes : 0}}; }
  double length() const override { return length_; }

  void respond(const LocalState& at, Wanted /*wanted*/, Response& response) const override {
    const Vector3d d = chord_change<Axes>(at);
    const auto answer = at.theory.prestressed
                            ? catenary(Vector3d::Zero(), at.factor).under(carried(at))
                            : catenary(d, at.factor).answer(law_, carried(at));
    response.failure = answer.failure;
    // The catenary's force acts on the end, or else is taken from the carried one.
    const Index row = carries_force_ ? force_row : 0;
    const double sign = carries_force_ ? -1 : 1;
    response.force.segment<Axes>(row) = sign * answer.force;
    response.tangent.block<Axes, Axes>(row, 0) = sign * answer.stiffness;
    for (const Index i : {Index{0}, force_row}) {
      if (!carries_force_) break;
      response.force.segment<Axes>(i) += carried(at);
      response.tangent.block<Axes, Axes>(i, force_row).setIdentity();
    }
    if (load_rate_ == 0 || !response.wants_rate || at.theory.prestressed) return;

    // A central difference, over which the load changes by 1e-4 of the forces at the ends. A
    // straight cable's force is linear in its strain, so any step is exact. One rough solution
    // suffices on each side, since the two have the same error.
    const Force last = response.force.head<Axes>();
    const Force first = last + loads_->resultant(0).at(at.factor).template head<Axes>();
    const double least_strain = loads_->has_forces() ? 1e-14 : 1e-6;
    const double step = std::max(1e-4 * std::hypot(first.norm(), last.norm()),
                                 least_strain * section_->E * section_->A) /
                        load_rate_;
    for (const double change : {step, -step}) {
      response.load_rate.segment<Axes>(row) +=
          sign / (2 * change) *
          catenary(d, at.factor + change).answer(law_, answer.force, 1e-3).force;
    }
  }

  void describe(const LocalState& at, bool /*with_forces*/,
                std::span<CrossSection> sections) const override {
    const Vector3d d = chord_change<Axes>(at);
    describe_chord(d, true, sections);
    catenary(d, at.factor).add_sag(carried(at), sections);
  }

 private:
  void sum_loads() override {
    const LoadValues rates = loads_->rate_sizes();
    load_rate_ = length_ * rates.head<3>().norm() + section_->E * section_->A * rates[strain_row];
  }

  double strain_in(const LocalState& at) const override {
    return catenary(chord_change<Axes>(at), at.factor).straight_strain();
  }

  Force carried(const LocalState& at) const {
    return carries_force_ ? Force(at.unknowns.tail<Axes>()) : Force::Zero();
  }

  Catenary<Axes> catenary(const Vector3d& d, double factor) const {
    return {*section_,
            length_,
            *loads_,
            factor,
            (chord_ + d).template head<Axes>(),
            elongation(d, true) + (chord_.norm() - length_)};
  }

  double length_;         // unstretched
  double load_rate_ = 0;  // the size of the load's change by the factor, as a force
};

}  // namespace

std::unique_ptr<FiniteElement> make_cable(const Placement& placement) {
  if (placement.plane_member != nullptr) return std::make_unique<Cable<2>>(placement);
  return std::make_unique<Cable<3>>(placement);
}

}  // namespace equipath::detail
