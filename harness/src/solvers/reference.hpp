// The reference for a model, traced once and then asked for states.
#pragma once

#include <functional>
#include <optional>

#include "format/check.hpp"
#include "solvers/producer.hpp"

namespace equipath::harness {

// Enough for a smooth curve.
inline constexpr int plotted_increments = 48;

class Reference {
 public:
  // `inextensible` also leaves out shear.
  Reference(const AnyModel& model, RodTheory theory, bool inextensible, int min_increments,
            std::optional<double> time_limit = {});

  const Answer& answer() const { return answer_; }
  // Where it has kept a motion at rest that nothing resists and no load drives.
  const std::vector<AnyFreedom>& free_motions() const { return free_motions_; }

  // These own their states, and are empty if the traced path does not get there. `place` is an end
  // or a target.
  std::optional<StateView> state_at(const Place& place) const;
  std::optional<StateView> nearest(const StateView& state) const;

 private:
  template <class M, class Solution>
  AnyResult keep(const M& model, const Solution& solution);

  std::function<std::optional<StateView>(const Place&)> state_at_;
  std::function<std::optional<StateView>(const StateView&)> nearest_;
  Answer answer_;
  std::vector<AnyFreedom> free_motions_;
};

// The model that ends at a place, which is an end or a target.
AnyModel ending_at(const Place& place, AnyModel model);

}  // namespace equipath::harness
