// Whether two answers to a frame agree.
#pragma once

#include "equipath/space/result.hpp"
#include "frames.hpp"

namespace equipath::frames {

// The answer of the solver, or of the reference if `exact`. A plane result is held as a space
// result in the xy plane. A refusal is a stopped result with its message as the reason.
space::Result answer_to(const Model& model, bool exact);
space::Result answer_to(const space::Model& model, bool exact);

// It passes its check, and either completes or names its peak load.
bool answered(const space::Result& result);

struct Answers {
  space::Result solver{};
  std::optional<space::Result> reference{};
};

struct Verdict {
  enum Outcome : std::uint8_t { agreed, unanswered, differed };
  Outcome outcome = agreed;
  double error = 0;
  std::string detail{};
};

// `names` are what the verdict calls the two answers.
template <class AnyModel>
Verdict judge(const FrameOf<AnyModel>& frame, const Answers& answers,
              const std::array<std::string, 2>& names = {"solver", "reference"});

std::string text(double value, int digits = 12);

}  // namespace equipath::frames
