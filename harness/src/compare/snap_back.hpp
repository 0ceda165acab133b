// A snap-back: a stretch of a path on which a loaded freedom runs backwards.
#pragma once

#include <string>

#include "compare/error_norm.hpp"

namespace equipath::harness {

// Words for the first snap-back of `truth` in which `path` has no state; empty if there is none.
std::string jumped_snap_back(const AnyModel& model, const ErrorNorm& norm,
                             const std::vector<StateView>& path,
                             const std::vector<StateView>& truth);

}  // namespace equipath::harness
