// The geometry of a cross-section that is given as a shape or as fibres. It holds no mechanics.
// All coordinates are on the section's y and z axes, from its centroid.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "equipath/model.hpp"
#include "equipath/space/model.hpp"

namespace equipath {

// The shape at the fraction s of a member's length, without a taper.
SectionShape shape_at(const SectionShape& shape, double s);

// A rectangle within a shape. Its residual stress, as a share of the yield stress, is
// residual + residual_per_y (y' − y) + residual_per_z (z' − z) at the point (y', z').
struct Plate {
  double y = 0;  // of its middle
  double z = 0;
  double depth = 0;  // along y
  double width = 0;  // along z
  double residual = 0;
  double residual_per_y = 0;
  double residual_per_z = 0;
};

// The plates that make up a shape, without overlap, cut wherever the residual stress has a kink.
// A circle and a tube have none. The taper is not read, and `weak_axis` is applied.
std::vector<Plate> plates_of(const SectionShape& shape,
                             const std::optional<ResidualStress>& residual = {});

// The angle t by which the plates are still to be turned about the centroid: their point (y, z)
// lies at (y cos t − z sin t, y sin t + z cos t). It is 0 unless the shape has `principal_axes`.
double turn_of(const SectionShape& shape);

// The same fibres, measured from their centroid.
std::vector<Fibre> centred(std::span<const Fibre> fibres);

struct SectionConstants {
  double A = 0;
  double Iy = 0;   // ∫ z² dA
  double Iz = 0;   // ∫ y² dA, which is I in the plane
  double Iyz = 0;  // ∫ y z dA
  double J = 0;    // Saint-Venant's; 0 for fibres
};
SectionConstants constants_of(const SectionShape& shape);  // the taper is not read
SectionConstants constants_of(std::span<const Fibre> fibres);

// Gives each of A, I, Iy, Iz and J that is still 0 the value and the taper that the section's shape
// or fibres have.
void fill_constants(Section& section);
void fill_constants(space::Section& section);

// Whether a beam of this section yields fibre by fibre.
template <class AnySection>
bool yields_in_fibres(const AnySection& section) {
  return section.yield_stress && (section.shape || !section.fibres.empty());
}

// An I, a channel, a tee or an angle. A box is closed, and warps only if it is given `Iw`.
bool is_open(const space::Section& section);

// It has `Iw`, or an open shape that does not yield.
bool is_thin_walled(const space::Section& section);
// Whether a member is a beam of such a section. Bars, cables and rigid members are not.
bool is_thin_walled(const space::Model& model, const space::Member& member);

// With ρ the distance from the shear centre, ρ² = r₀² + beta_z y + beta_y z + a remainder.
struct ThinWalledConstants {
  double Iw = 0;
  std::array<double, 2> shear_centre{};
  double beta_y = 0;
  double beta_z = 0;
  double In = 0;  // ∫ remainder² dA, by which a twisted strip stiffens; 0 without a shape
};
ThinWalledConstants thin_walled_constants(const SectionShape& shape);  // the taper is not read
// At the fraction s of a member: what is given, and otherwise the shape's own. Iw has its taper.
ThinWalledConstants thin_walled_constants(const space::Section& section, double s);

// Ends whose unstressed tangents differ by less than this angle are in line. It is wide enough for
// rounded coordinates and for a camber drawn with nodes, and too narrow for the ridge of a roof.
inline constexpr double in_line_angle = 0.05;

// The ends of thin-walled members with Iw > 0 that have one and the same rate of twist. Each such
// end is in exactly one. A rate of twist keeps its sign when its member is reversed.
struct WarpingJoint {
  struct End {
    std::size_t member = 0;
    std::size_t end = 0;
  };
  std::size_t node = 0;
  std::vector<End> ends{};
  bool held = false;
};
std::vector<WarpingJoint> warping_joints(const space::Model& model);

}  // namespace equipath
