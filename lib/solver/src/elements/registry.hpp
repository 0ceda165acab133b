// The elements by name, and what each honours.
#pragma once

#include <string>

#include "elements/element.hpp"

namespace equipath::detail {

ElementType hermite_type();
ElementType mindlin_type();
ElementType mindlin_reduced_type();
ElementType crtl_type();
ElementType inelastic_type();
ElementType corotational_type();
ElementType exact_type();
ElementType hinged_type();
ElementType rigid_type();

// An ElementType of either dimension, as the frame makes it. It lives as long as the program.
struct RegisteredType {
  ElementInfo info;
  ElementFeatures features;
  std::function<std::unique_ptr<FiniteElement>(const Placement&)> make;
};

// Throws ModelError for an unknown name, which `place` gave.
const RegisteredType& element_type(const std::string& name, bool spatial, const std::string& place);

// The exact rod with plastic hinges, which has no name of its own.
const RegisteredType& hinged_rod();

}  // namespace equipath::detail
