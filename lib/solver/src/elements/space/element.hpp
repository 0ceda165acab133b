// What the elements of a space member have in common.
#pragma once

#include "elements/element.hpp"
#include "equipath/space/result.hpp"
#include "sections/axial_law.hpp"

namespace equipath::detail::spatial {

using space::Section;

// A beam's element sees d, q₁ - 1 and q₂ - 1 in these rows. The q turn its ends from their
// unstressed axes. If it warps, a rate of twist follows each q, and moves the later rows.
inline constexpr std::array<Index, 2> rotation_rows{3, 7};
inline constexpr Index beam_ends = 11;

struct Segment : Placement {
  const space::Member& given;
  const Section* section;  // none if the member is rigid
};

// A cross-section, with its position and displacement taken from the element's first end.
struct Slice {
  Vector3d position = Vector3d::Zero();
  Matrix3d axes = Matrix3d::Identity();  // unstressed
  Vector3d displacement = Vector3d::Zero();
  Quaternion rotation = Quaternion::UnitX();
  Vector3d couple = Vector3d::Zero();  // of a beam: ∫ r' × n ds from here to the element's end
  double yielded = 0;                  // see Station
  double plastic_strain = 0;
  Vector3d bed_force = Vector3d::Zero();  // of the foundation from here to the element's end
  std::optional<space::Warping> warping{};
};

class Element : public FiniteElement {
 public:
  enum class Kind : std::uint8_t { beam, bar, cable };
  Element(const Segment& segment, Kind kind);

  void load(const SpanLoads& loads) final;
  std::vector<Motion> motions(const LocalState& at, std::span<const double> fractions) const final;
  // The places rise, and lie on this element.
  void add_stations(const LocalState& at, const Origin& origin,
                    std::span<const StationPlace> places,
                    std::vector<space::Station>& stations) const;

 protected:
  virtual void sum_loads() = 0;  // when `loads_` has changed
  // `end_force` acts at the second end, and serves only for Slice::couple.
  virtual std::vector<Slice> slices(const LocalState& at, const Vector3d& end_force,
                                    std::span<const double> fractions) const = 0;

  std::unique_ptr<const Section> own_section_;  // of a tapered bar
  const Section* section_;
  const SpanLoads* loads_ = nullptr;
  Index piece_;
  Index warps_;  // 1 if it does

 private:
  Kind kind_;
};

std::unique_ptr<Element> make_exact(const Segment& segment);
std::unique_ptr<Element> make_corotational(const Segment& segment);
std::unique_ptr<Element> make_bar(const Segment& segment);
std::unique_ptr<Element> make_cable(const Segment& segment);

// The axes of a straight element: those of the section at its middle, turned onto its chord.
Matrix3d chord_axes(const Segment& segment);

// 1/EA, 1/GAy, 1/GAz and 1/GJ, 1/EIy, 1/EIz at a fraction of a member.
struct Compliance {
  Vector3d force = Vector3d::Zero();
  Vector3d moment = Vector3d::Zero();
};
Compliance compliance_of(const Section& section, double s);

// Engesser's 1/(1 + N/GAs) for both shears, and 0 for the axis.
Vector3d shear_magnifiers(double N, const Vector3d& compliance);

}  // namespace equipath::detail::spatial
