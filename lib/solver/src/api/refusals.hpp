// What the elements and the methods cannot honour. Each function throws a ModelError that names it.
#pragma once

#include "frame/frame.hpp"

namespace equipath::detail {

void refuse_unhonoured(const Frame& frame);
void require_linear_kinematics(const Frame& frame);

}  // namespace equipath::detail
