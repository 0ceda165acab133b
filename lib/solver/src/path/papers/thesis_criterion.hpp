// The convergence tests of Madutujuh's thesis, made free of units: a moment counts as a force at
// the model's size, and a rotation as a translation.
#pragma once

#include "path/corrector.hpp"

namespace equipath::detail {

class ThesisCriterion final : public Criterion {
 public:
  explicit ThesisCriterion(const Structure& structure);

  // Starts an increment, whose predictor moved by `change` to `state`.
  void restart(const Vector& state, const Vector& change);
  // The last evaluated state is on the path. Its sizes stay the scale when later ones pass zero.
  void accept() {
    largest_ = largest_.cwiseMax(current_);
    accepted_displacement_ = largest_displacement_;
  }

  Verdict after_evaluation(const Factors& factors, const Vector& state) override;
  Verdict after_correction(const Vector& state, const Vector& change) override;

 private:
  // The Euclidean norm of all, the largest force, and the largest moment.
  using Sizes = Eigen::Vector3d;
  Sizes sizes_of(const Vector& forces) const;

  const Structure& structure_;
  const Layout& layout_;
  ConvergenceTest test_;
  double tolerance_;
  double last_change_ = 0;  // relative to the displacements
  double largest_displacement_ = 0;
  double accepted_displacement_ = 0;
  Sizes current_ = Sizes::Zero();
  Sizes largest_ = Sizes::Zero();
};

}  // namespace equipath::detail
