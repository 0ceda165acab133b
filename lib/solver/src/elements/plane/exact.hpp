// The built-in rods of the plane, which do more than the public Element can.
#pragma once

#include "elements/bed.hpp"
#include "equipath/element.hpp"

namespace equipath::detail {

// See FiniteElement for these functions.
class Rod : public Element {
 public:
  void respond(const ElementState& state, ElementResponse& response) const final {
    answer(state, Wanted::condensed, response);
  }
  // If only the force is wanted, it may leave the tangent unfinished.
  virtual void answer(const ElementState& state, Wanted wanted,
                      ElementResponse& response) const = 0;
  virtual void load(const SpanLoads& /*loads*/, Index /*piece*/) {}
  virtual bool has_switches() const = 0;
  virtual void switches(const ElementState& state, std::vector<Switch>& all) = 0;
  virtual void keep_regime(bool /*keeps*/) {}
  virtual double steps_for(const ElementState& /*change*/) const { return 0; }
};

class ExactRod : public Rod {
 public:
  // Puts the placement's foundation under the rod, which keeps it. It must come before all else.
  virtual const Bed& lay_on_bed(const Placement& placement) = 0;
  // These two serve the element that adds plastic hinges. The first gives M at the second end, and
  // then -dM/dξ at each Gauss point by equilibrium.
  virtual void moments(const ElementState& state, std::span<double> values) const = 0;
  // A row for each Gauss point: -dM/dξ by equilibrium, then its derivatives by the unknowns.
  virtual Eigen::MatrixXd torque_rows(const ElementState& state) const = 0;
};

std::unique_ptr<ExactRod> exact_rod(const Segment& segment);

}  // namespace equipath::detail
