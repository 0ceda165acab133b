// The perfectly plastic beam, for the structure that chooses the length of a step.
#pragma once

#include "elements/switches.hpp"

namespace equipath::detail {

class MovingHinge : public Switching {
 public:
  // The steps that a change of the element's unknowns needs, so that the plastic rotation which the
  // hinge leaves behind it is put in its place.
  virtual double steps_for(const ElementState& change) const = 0;
};

}  // namespace equipath::detail
