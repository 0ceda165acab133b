// What bars and cables share, in the plane and in space. Each is one element for a whole member,
// and feels only the difference d of its ends' displacements.
#pragma once

#include "elements/element.hpp"
#include "sections/axial_law.hpp"

namespace equipath::detail {

class AxialElement : public FiniteElement {
 public:
  bool has_switches() const final { return law_.has_corners(); }
  void switches(const LocalState& at, std::vector<Switch>& all) final {
    law_.switches(strain_in(at), 1, all);
  }
  void keep_regime(bool keeps) final { law_.keeps_regime = keeps; }
  void commit(const LocalState& at) final { law_.commit(strain_in(at)); }

 protected:
  AxialElement(const Placement& placement, AxialLaw law)
      : section_(placement.section),
        law_(std::move(law)),
        chord_(placement.chord),
        axes_(placement.chord_axes()),
        carries_force_(placement.carry_forces) {
    if (!section_->taper.E && !section_->taper.A) return;
    prismatic_ =
        std::make_unique<space::Section>(as_stiff_as_prismatic(*section_, *placement.division));
    section_ = prismatic_.get();
  }

  virtual double strain_in(const LocalState& at) const = 0;  // that its law sees

  // Of the chord. (l² - L²)/(l + L) keeps the digits that l - L would cancel.
  double elongation(const Vector3d& d, bool large) const {
    const Vector3d chord = large ? Vector3d(chord_ + d) : chord_;
    return (chord_ + chord).dot(d) / (chord.norm() + chord_.norm());
  }

  // Puts the sections on the straight line between the ends.
  void describe_chord(const Vector3d& d, bool large, std::span<CrossSection> sections) const {
    const Vector3d rotation = large ? least_rotation(axes_, d / chord_.norm())
                                    : Vector3d(chord_.cross(d) / chord_.squaredNorm());
    for (CrossSection& section : sections) {
      section.position = section.xi * chord_;
      section.axes = axes_;
      section.displacement = section.xi * d;
      section.rotation = rotation;
    }
  }

  const space::Section* section_;
  std::unique_ptr<const space::Section> prismatic_;  // which stands for a tapered one
  AxialLaw law_;
  Vector3d chord_;  // unstressed, as are the axes
  Matrix3d axes_;
  bool carries_force_;
};

// The first of an element's unknowns, as a vector in space.
template <int Axes>
Vector3d chord_change(const LocalState& at) {
  return {at.unknowns[0], at.unknowns[1], Axes == 3 ? at.unknowns[2] : 0};
}

// The row of the first inner unknown. In the plane the ends' rotations come before it, unused.
template <int Axes>
inline constexpr Index first_inner_row = Axes == 2 ? end_unknowns : 3;

std::unique_ptr<FiniteElement> make_bar(const Placement& placement);
std::unique_ptr<FiniteElement> make_cable(const Placement& placement);

}  // namespace equipath::detail
