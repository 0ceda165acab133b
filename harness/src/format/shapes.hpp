// The shapes, fibres and residual stresses of sections in a case file.
#pragma once

#include <optional>
#include <vector>

#include "format/dimension.hpp"
#include "format/profiles.hpp"

namespace equipath::harness {

// A rectangle, a circle or a tube. No A or I may stand beside these.
inline bool is_plain(const SectionShape& shape) { return shape.outline < Outline::i_section; }

// Reads the section's shape or fibres, if it has any, and gives it the constants that it lacks.
template <class AnySection>
void read_shape(const Field& field, const Scope& scope, AnySection& section);

// Writes the keys that read_shape() reads.
template <class AnySection>
void write_shape_keys(JsonWriter& json, const AnySection& section);

}  // namespace equipath::harness
