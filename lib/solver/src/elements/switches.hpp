// Elements whose laws have corners.
#pragma once

#include <vector>

#include "equipath/element.hpp"
#include "sections/switch.hpp"

namespace equipath::detail {

// What an element is besides, if its law has corners.
class Switching {
 public:
  virtual ~Switching() = default;
  // Appends its switches. Event::s is a fraction of the member.
  virtual void switches(const ElementState& state, std::vector<Switch>& all) = 0;
  // Otherwise it takes the regime in which each state lies, as the papers' methods expect. It is
  // called at the start of each stage.
  virtual void keep_regime(bool /*keeps*/) {}
};

}  // namespace equipath::detail
