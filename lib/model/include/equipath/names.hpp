// The names that case files, results and messages give to the model's enumerations.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include "equipath/model.hpp"
#include "equipath/result.hpp"

namespace equipath {

// names_of(Enum{}) lists the names of all values of Enum, in the order of their declaration.
using Names = std::span<const std::string_view>;
Names names_of(Dof);
Names names_of(StrainMeasure);
Names names_of(StressMeasure);
Names names_of(HardeningRule);
Names names_of(Method);
Names names_of(Branch);
Names names_of(IncrementRule);
Names names_of(ConvergenceTest);
Names names_of(Tangent);
Names names_of(Geometry);
Names names_of(RodTheory);
Names names_of(Stability);
Names names_of(CriticalKind);
Names names_of(Status);
Names names_of(Only);
Names names_of(LoadAxes);
Names names_of(EventKind);
Names names_of(Outline);
Names names_of(ResidualPattern);

template <class Enum>
std::string_view name_of(Enum value) {
  return names_of(value)[static_cast<std::size_t>(value)];
}

// The force that does work on each freedom.
inline constexpr std::array<std::string_view, 3> force_names{"fx", "fy", "mz"};

}  // namespace equipath
