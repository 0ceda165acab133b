#include "path/papers/thesis_criterion.hpp"

#include <algorithm>

namespace equipath::detail {
namespace {

// A correction this small is round-off: the residual of stiff or unloaded members gets no lower.
constexpr double round_off = 1e-13;
constexpr double runaway_correction = 1e30;  // a few more would overflow
constexpr double default_tolerance = 1e-9;

}  // namespace

ThesisCriterion::ThesisCriterion(const Structure& structure)
    : structure_(structure),
      layout_(structure.layout()),
      test_(structure.control().convergence.value_or(ConvergenceTest::force)),
      tolerance_(structure.control().tolerance.value_or(default_tolerance)) {}

void ThesisCriterion::restart(const Vector& state, const Vector& change) {
  history.clear();
  after_correction(state, change);
}

ThesisCriterion::Sizes ThesisCriterion::sizes_of(const Vector& forces) const {
  Sizes sizes = Sizes::Zero();
  for (Index i = 0; i < forces.size(); ++i) {
    if (forces[i] == 0) continue;
    const bool moment = layout_.roles[i].rotation;
    const double size = std::abs(forces[i]) / (moment ? layout_.size : 1);
    sizes[0] += size * size;
    sizes[moment ? 2 : 1] = std::max(sizes[moment ? 2 : 1], size);
  }
  sizes[0] = std::sqrt(sizes[0]);
  return sizes;
}

Criterion::Verdict ThesisCriterion::after_evaluation(const Factors& factors, const Vector& state) {
  Vector unbalanced = factors.nodal_residual(state);
  Vector reactions = Vector::Zero(layout_.joint_freedoms);
  for (Index i = 0; i < layout_.joint_freedoms; ++i) {
    if (layout_.roles[i].support == Role::Support::held) std::swap(reactions[i], unbalanced[i]);
  }
  current_ = sizes_of(structure_.applied_loads(factor_of(state)));
  if (current_[0] == 0) current_ = sizes_of(reactions);
  const Sizes scale = current_.cwiseMax(largest_);
  const Sizes sizes = sizes_of(unbalanced);
  const auto relative = [&](int k) {
    return sizes[k] == 0 ? 0 : sizes[k] / (scale[k] > 0 ? scale[k] : scale[0]);
  };

  double measure = relative(0);
  if (test_ == ConvergenceTest::displacement) measure = last_change_;
  if (test_ == ConvergenceTest::force_and_displacement) measure = std::max(measure, last_change_);
  if (test_ == ConvergenceTest::force_and_moment) measure = std::max(relative(1), relative(2));
  history.push_back(std::isfinite(measure) ? measure : last_change_);
  const bool stalled = history.size() > 1 && last_change_ <= round_off;
  return measure <= tolerance_ || stalled ? Verdict::converged : Verdict::go_on;
}

Criterion::Verdict ThesisCriterion::after_correction(const Vector& state, const Vector& change) {
  const double size = change.cwiseProduct(layout_.unit).norm();
  largest_displacement_ = std::max(accepted_displacement_, state.cwiseProduct(layout_.unit).norm());
  last_change_ = size == 0 ? 0 : size / std::max(largest_displacement_, size);
  return size < runaway_correction ? Verdict::go_on : Verdict::diverged;
}

}  // namespace equipath::detail
