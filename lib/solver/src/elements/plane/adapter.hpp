// The public Element, as the frame sees it.
#pragma once

#include "elements/element.hpp"

namespace equipath::detail {

std::unique_ptr<FiniteElement> adapt(const ElementType& type, const Placement& placement);

}  // namespace equipath::detail
