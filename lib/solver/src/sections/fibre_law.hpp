// A section as a sum of fibres, each of which yields by itself.
#pragma once

#include <vector>

#include "sections/return_mapping.hpp"
#include "sections/section_law.hpp"

namespace equipath::detail {

struct StressedFibre {
  double y = 0;
  double z = 0;
  double area = 0;
  double residual = 0;  // its stress at no strain, as a share of the yield stress
  double depth = 0;     // the extent along y and z over which its strain varies; 0 for a point
  double width = 0;
  friend bool operator==(const StressedFibre&, const StressedFibre&) = default;
};

struct FibreSection {
  std::vector<StressedFibre> fibres{};
  std::size_t outermost = 0;  // one of the first so many is always the first to yield
  double radius = 0;          // each of those stands for a disc of this size
  double modulus = 0;
  double yield_strain = 0;
  Hardening hardening{};
  // If not 0, the fibres do not feel the axial strain, which has this stiffness instead.
  double axial_stiffness = 0;
};

// Makes laws without a history, which share the fibres.
std::function<std::unique_ptr<SectionLaw>()> fibre_laws(const FibreSection& section);

}  // namespace equipath::detail
