// The ready fibres that an outside solver gets for the sections in which beams yield.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "format/any_model.hpp"
#include "support/json.hpp"

namespace equipath::harness {

enum class Formulation : std::uint8_t { displacement, force };
inline constexpr Keys<2> formulation_names{"displacement", "force"};

// What the user asks of a solver's fibre beams. What is not given is the solver's own choice.
struct FibreBeams {
  std::optional<Formulation> formulation{};
  std::optional<int> points{};  // of integration, in an element
  std::optional<int> fibres{};  // across the depth of a shape, and in space across its width
};
inline constexpr int most_points = 10;  // OpenSees's rules end there
inline constexpr int most_fibres_across = 256;
inline int ready_fibres(bool in_space) { return in_space ? 16 : 64; }

struct StressedFibre : Fibre {
  double residual = 0;  // as a share of the yield stress
};

// About `count` fibres across a shape without a taper. They are Gauss points, two by two, so they
// have its A and its inertias exactly. In the plane, those that always have the same stress are
// one.
std::vector<StressedFibre> fibres_of(const SectionShape& shape,
                                     const std::optional<ResidualStress>& residual, int count,
                                     bool in_space);

// The reader gives a taper to the area of every shape whose dimensions vary.
template <class AnySection>
bool has_varying_fibres(const AnySection& section) {
  return section.yield_stress && section.shape && section.taper.A;
}

// The keys "fibres" and "residual" of a section at the fraction s of a member.
template <class AnySection>
void write_fibres(JsonWriter& json, const AnySection& section, double s, const FibreBeams& beams);

// The keys "fibre_beams" and "sections" of the mesh, if any beam yields fibre by fibre.
template <class M>
void write_section_mesh(JsonWriter& json, const M& model, const FibreBeams& beams);

}  // namespace equipath::harness
