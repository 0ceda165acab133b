// What the elements of a space member have in common. All is in the member's own axes, which are
// those of its unstressed section at the first node.
//
// A beam's element sees (q₁, q₂, f) and then its own unknowns. The q are the rotations of its ends
// from their unstressed axes, and f is the force at the second end of the whole member. The element
// adds -f·(its stretch) to the member's Lagrangian. A bar's element sees the member's stretch
// u₂ - u₁, and then its own unknowns.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "equipath/element.hpp"
#include "sections/axial_law.hpp"
#include "space/span_loads.hpp"

namespace equipath::space::fe {

inline constexpr Index force_row = 8;  // of a beam's element
inline constexpr Index beam_ends = 11;
inline constexpr double quaternion_unit = 2;  // radians

// Which terms the equations have.
struct Theory {
  // Linear buckling takes the tangent of the undeformed structure under a state's stresses.
  Theory(Geometry geometry, Kinematics kinematics, bool stress_stiffness = true)
      : large(kinematics == Kinematics::nonlinear),
        stressed(kinematics != Kinematics::linear && stress_stiffness),
        second_order(kinematics != Kinematics::linear && geometry == Geometry::second_order),
        prestressed(kinematics == Kinematics::prestressed) {}
  // Whether the tangent has the terms in which stresses meet the second order of a rotation.
  bool turns() const { return stressed && !second_order; }

  bool large;  // rotations
  bool stressed;
  bool second_order;
  bool prestressed;
};

// The piece of a member that one element covers.
struct Segment {
  const Member* member = nullptr;
  const Section* section = nullptr;  // none if the member is rigid
  double from = 0;                   // fractions of the member
  double to = 1;
  Vector3d chord = Vector3d::UnitX();
  // The unstressed section's axes at a fraction of the piece, as columns.
  std::function<Matrix3d(double)> axes{};
  // What stands for a rigid member's compliance in translation and rotation, in the factors alone.
  std::array<double, 2> least_compliance{};
  std::optional<int> order{};
};

struct Response {
  Vector force{};      // on the element's unknowns, stresses included
  Vector load_rate{};  // its derivative by the load factor
  Matrix tangent{};    // on all but the stresses
  const char* failure = nullptr;
};

// `condensed` has the stresses eliminated from it, and `bare` holds them constant.
enum class Wanted : std::uint8_t { force, condensed, bare };

// A cross-section, with its position and displacement taken from the element's first end.
struct Slice {
  Vector3d position = Vector3d::Zero();
  Matrix3d axes = Matrix3d::Identity();  // unstressed
  Vector3d displacement = Vector3d::Zero();
  Quaternion rotation = Quaternion::UnitX();
  Vector3d couple = Vector3d::Zero();  // of a beam: ∫ r' × n ds from here to the element's end
};

// An element's unknowns under a theory and a load factor.
struct Point {
  const Vector& unknowns;
  Theory theory;
  double factor;
};

class Element {
 public:
  // The unknowns after the ends. They are eliminated from the last to the first.
  struct Own {
    std::vector<double> units{};  // see Layout::unit
    int multipliers = 0;          // how many of their pivots are negative in a stable state
    int stresses = 0;             // follow them, and the element eliminates these itself
  };

  virtual ~Element() = default;
  virtual Own own() const = 0;
  virtual double length() const = 0;
  // Takes the loads of a stage, which outlive their use.
  virtual void load(const SpanLoads& loads, Index piece) = 0;
  // The arrays arrive as zeros.
  virtual void respond(const Point& at, Wanted wanted, Response& response) const = 0;
  virtual std::vector<Slice> slices(const Point& at, std::span<const double> fractions) const = 0;

  // For elements with stresses σ, whose equations are e(x) - c σ = 0, and B = ∂e/∂x.
  // With right-hand sides (a, b), this adds Bᵀ b/c to a.
  virtual void reduce(const Point& /*at*/, Vector& /*values*/) const {}
  // With the solution x in the place of a, this replaces b by (B x - b)/c.
  virtual void recover(const Point& /*at*/, Vector& /*values*/) const {}
  // For a change (x, σ), this adds (Bᵀσ, B x - c σ) to the product.
  virtual void multiply(const Point& /*at*/, const Vector& /*change*/, Vector& /*product*/) const {}

  // Relative to `scale`, the largest motion of the structure.
  virtual double discretisation_error(const Point& /*at*/, double /*scale*/) const { return 0; }
  // For a bar: its law, and the strain that this sees.
  virtual detail::AxialLaw* law() { return nullptr; }
  virtual double strain(const Point& /*at*/) const { return 0; }
};

std::unique_ptr<Element> make_exact(const Segment& segment);
std::unique_ptr<Element> make_corotational(const Segment& segment);
std::unique_ptr<Element> make_bar(const Segment& segment, const Division& division);
std::unique_ptr<Element> make_cable(const Segment& segment);

inline bool is_bar(const Member& member) {
  return member.element == "truss" || member.element == "cable";
}
inline bool is_rigid(const Member& member) { return member.element == "rigid"; }

inline bool has_taper(const Section& section) {
  const Taper& t = section.taper;
  return t.E || t.G || t.A || t.Iy || t.Iz || t.J || t.shear_area_y || t.shear_area_z || t.yield;
}

// 1/EA, 1/GAy, 1/GAz and 1/GJ, 1/EIy, 1/EIz at a fraction of a member.
struct Compliance {
  Vector3d force = Vector3d::Zero();
  Vector3d moment = Vector3d::Zero();
};
Compliance compliance_of(const Section& section, double s);

// Engesser's 1/(1 + N/GAs) for both shears, and 0 for the axis.
Vector3d shear_magnifiers(double N, const Vector3d& compliance);

}  // namespace equipath::space::fe
