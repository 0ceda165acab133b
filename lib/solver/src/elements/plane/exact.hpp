// The geometrically exact rod, for the element that adds plastic hinges to it.
#pragma once

#include <memory>

#include "elements/bed.hpp"
#include "equipath/element.hpp"

namespace equipath::detail {

class ExactRod : public Element {
 public:
  // M at the second end, then -dM/dξ at each Gauss point by equilibrium.
  virtual void moments(const ElementState& state, std::span<double> values) const = 0;
  // A row for each Gauss point: -dM/dξ by equilibrium, then its derivatives by the unknowns.
  virtual Eigen::MatrixXd torque_rows(const ElementState& state) const = 0;
  // Puts the placement's foundation under the rod, which keeps it. It must come before all else.
  virtual const Bed& lay_on_bed(const Placement& placement) = 0;
  virtual void take_couples(const SpanLoads& loads, Index piece) = 0;
};

std::unique_ptr<ExactRod> exact_rod(const Segment& segment);

}  // namespace equipath::detail
