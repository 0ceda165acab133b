// Small frames that yield, plane and spatial, for the solver and the reference.
#pragma once

#include "trials.hpp"

namespace equipath::frames {

Family steel_family();

// The two must agree within the sum of their error estimates, and each estimate must be within ten
// times the frame's `accuracy`.
template <class AnyModel>
Verdict judge_by_estimates(FrameOf<AnyModel> frame, space::Result result, space::Result exact);

}  // namespace equipath::frames
