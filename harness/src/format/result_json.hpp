// Results as JSON. See docs/result-format.md.
#pragma once

#include <string>

#include "format/any_model.hpp"
#include "support/json.hpp"

namespace equipath::harness {

// The findings of a verification, and their keys.
inline constexpr std::array<std::string_view, 3> finding_keys{"equilibrium", "sections",
                                                              "discretisation"};
inline constexpr std::array<Verification::Finding Verification::*, 3> findings{
    &Verification::equilibrium, &Verification::sections, &Verification::discretisation};

// The model gives the names.
std::string result_json(const AnyModel& model, const ResultView& result);

// These write their keys into an open object.
void write_state(JsonWriter& json, const AnyModel& model, const StateView& state);
void write_shape(JsonWriter& json, const AnyModel& model, const StateView& shape);

// Throws InputError("place: cause"). Only "status", and "final" if completed, are required. Keys
// that the format does not have and nodes that the model does not have become warnings. A null
// stands for a number that is not finite, and is read as NaN.
AnyResult read_result(const Json& document, const AnyModel& model);
AnyResult parse_result(std::string bytes, const AnyModel& model);

// The error of a finding. Where the check left something out, an error of 0 says nothing, and this
// is NaN.
double error_of(const Verification& verification, const Verification::Finding& finding);

}  // namespace equipath::harness
