// Makes a generated model yield. Its members get their strengths from the forces that they carry
// while elastic, and harden well, so that it keeps one answer and a reserve.
#pragma once

#include <string_view>
#include <vector>

#include "format/any_model.hpp"
#include "hunt/generator.hpp"
#include "support/result_view.hpp"

namespace equipath::harness {

// Of the reference. It is quick, and ten times finer than the least error that counts.
inline constexpr double hunted_accuracy = 1e-4;

// Those of "plasticity" and "fibre-sections" that a skeleton can have. A model has at most one.
std::vector<std::string_view> yielding_features(const Recipe& skeleton);
bool yields(const Recipe& recipe);

// Before the elastic analysis: shapes for its beams, and often a step that reverses a load.
void prepare_to_yield(Json& document, const Recipe& recipe, Draws& draws);

// After it. Gives whether any member will yield.
bool add_strengths(Json& document, const AnyModel& model, const ResultView& elastic,
                   const Recipe& recipe, Draws& draws);

}  // namespace equipath::harness
