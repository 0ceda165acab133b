// The likely cause of a wrong answer: the simplest slip that would explain all of its last state.
#pragma once

#include <string>

#include "verify/comparison.hpp"

namespace equipath::harness {

// Such as "the sign of rz is reversed". Empty if nothing that it tries explains the answer.
// `failed` is the comparison of the answers that has failed.
std::string likely_cause(Answers& answers, const Comparison& failed, const Levels& levels,
                         References& references);

}  // namespace equipath::harness
