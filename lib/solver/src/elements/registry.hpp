// The elements by name, and what each refuses.
#pragma once

#include <cstddef>
#include <string>

#include "elements/space/element.hpp"
#include "equipath/element.hpp"

namespace equipath::detail {

ElementType truss_type();
ElementType hermite_type();
ElementType mindlin_type();
ElementType mindlin_reduced_type();
ElementType crtl_type();
ElementType inelastic_type();
ElementType corotational_type();
ElementType exact_type();
ElementType hinged_type();
ElementType rigid_type();
ElementType cable_type();

// Throws ModelError for an unknown name. The reference stays valid.
const ElementType& element_type(const std::string& name, const std::string& place);
const ElementType& element_type(const Member& member);
// The same, but that a yield moment without hardening gets plastic hinges. Any other `inelastic`
// member that yields is an exact rod, unless the model gives its mesh.
const ElementType& mesh_type(const Model& model, const Member& member);
// Whether it is an exact rod whose sections yield.
bool spreads_yield(const Model& model, const Member& member);

struct SpaceElementType {
  ElementInfo info;
  ElementFeatures features;
  std::unique_ptr<spatial::Element> (*make)(const spatial::Segment&);
};
const SpaceElementType& element_type(const space::Member& member);

// A rigid member's is empty.
const Section& section_of(const Model& model, const Member& member);

}  // namespace equipath::detail
