// A space frame and the steps that load it, as plain data. What bears the name of a plane type or
// field means the same. Axes are right-handed, and rotations are rotation vectors in radians.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "equipath/model.hpp"
#include "equipath/names.hpp"

namespace equipath::space {

using Vector3 = std::array<double, 3>;

enum class Dof : std::uint8_t { ux, uy, uz, rx, ry, rz };
inline constexpr std::array<Dof, 6> all_dofs{Dof::ux, Dof::uy, Dof::uz, Dof::rx, Dof::ry, Dof::rz};
constexpr std::size_t index_of(Dof dof) { return static_cast<std::size_t>(dof); }
Names names_of(Dof);

// The force that does work on each freedom.
inline constexpr std::array<std::string_view, 6> force_names{"fx", "fy", "fz", "mx", "my", "mz"};

struct Node {
  std::string name{};
  double x = 0;
  double y = 0;
  double z = 0;
};

// A rotational freedom is that component of the node's rotation vector, taken continuously along
// the path. So two held rotations make a pin about the third axis, and one makes a fork.
struct Freedom {
  std::size_t node = 0;
  Dof dof = Dof::ux;
  friend bool operator==(const Freedom&, const Freedom&) = default;
};

struct Taper {
  Profile E{};
  Profile G{};
  Profile A{};
  Profile Iy{};
  Profile Iz{};
  Profile J{};
  Profile shear_area_y{};
  Profile shear_area_z{};
  Profile yield{};
  Profile Iw{};
};

struct Section {
  std::string name{};
  double E = 0;
  double G = 0;
  double A = 0;
  double Iy = 0;  // resists bending about the member's y axis
  double Iz = 0;
  double J = 0;             // Saint-Venant's torque is GJ times the rate of twist
  double shear_area_y = 0;  // 0: rigid in that shear
  double shear_area_z = 0;

  // For bars.
  StrainMeasure strain = StrainMeasure::engineering;
  StressMeasure stress = StressMeasure::conjugate;
  double poisson = 0;
  std::optional<Law> stress_law{};
  std::optional<double> yield_stress{};
  double hardening = 0;
  HardeningRule hardening_rule = HardeningRule::kinematic;

  Taper taper{};

  std::optional<SectionShape> shape{};
  std::vector<Fibre> fibres{};
  std::optional<ResidualStress> residual_stress{};

  // A section with `Iw`, or with an open shape, is thin-walled. Each of these that is given
  // replaces the shape's own, and without a shape the default is 0.
  std::optional<double> Iw{};                           // the warping constant
  std::optional<std::array<double, 2>> shear_centre{};  // (y_s, z_s), from the centroid
  std::optional<double> beta_y{};                       // (1/Iy) ∫ z (y² + z²) dA − 2 z_s
  std::optional<double> beta_z{};                       // (1/Iz) ∫ y (y² + z²) dA − 2 y_s
};

// A member's end turns against its joint by a rotation vector, whose components are taken on the
// x, y and z axes of the section there. Each stays zero, unless it is released or has a spring.
struct MemberEnd {
  std::array<bool, 3> released{};
  std::array<std::optional<double>, 3> springs{};
  std::array<bool, 3> slides{};  // it moves freely against its joint along that axis of the section
  bool warps_freely = false;     // whatever a support or a member in line does at its joint
};

struct Foundation {
  std::array<double, 2> k{};  // along the unstressed section's y and z axes
  std::optional<Only> only{};
};

struct Member {
  std::string name{};
  std::array<std::size_t, 2> nodes{};
  std::size_t section = 0;  // not read for the element "rigid"
  std::string element = "exact";
  std::optional<int> divisions{};
  std::optional<int> order{};
  std::array<MemberEnd, 2> ends{};
  // Its part normal to the axis is the section's y axis at the first node.
  std::optional<Vector3> y_axis{};
  std::optional<Vector3> through{};  // a circular arc, which carries its section without twist
  double twist = 0;                  // of the unstressed section, evenly from end to end
  std::optional<Only> only{};
  std::optional<double> length{};
  std::array<double, 2> bow{};  // along the section's y and z axes
  std::optional<Foundation> foundation{};
};

struct Spring {
  Freedom freedom{};
  std::optional<std::size_t> other_node{};
  double k = 0;
  std::optional<Only> only{};
  std::optional<Vector3> direction{};  // `freedom` then only says translation or rotation
};

// The freedoms that are held at this node lie in axes turned by `angle` about `axis`.
struct Incline {
  std::size_t node = 0;
  double angle = 0;
  Vector3 axis{0, 0, 1};
};

struct Link {
  struct Term {
    Freedom freedom{};
    double factor = 1;
  };
  Freedom dependent{};
  std::vector<Term> terms{};
};

// Nodes that move as one rigid body within the plane at right angles to `normal`.
struct Diaphragm {
  std::vector<std::size_t> nodes{};
  Vector3 normal{0, 0, 1};
};

struct NodalLoad {
  std::size_t node = 0;
  Vector3 force{};
  Vector3 moment{};       // about a fixed axis, which is not conservative
  bool follower = false;  // both turn with the node
  Schedule schedule{};
};

// A prescribed rotation holds all three. The node turns, from where the step finds it, by the
// rotation vector whose components are the step's amplitudes times their values.
struct PrescribedDisplacement {
  Freedom freedom{};
  double value = 0;
  Schedule schedule{};
  bool others_free = false;  // only this component of the rotation vector is held and moved
};

// `member` axes are those of the unstressed section. A `projected` component acts per unit of the
// unstressed length's projection on the plane normal to it.
struct MemberLoad {
  std::size_t member = 0;
  Vector3 q{};  // dead, per unit of initial length
  double strain = 0;
  Vector3 curvature{};  // stress-free change of twist and curvatures, on the section's axes
  Schedule schedule{};
  double from = 0;
  double to = 1;
  Profile profile{};
  LoadAxes axes = LoadAxes::global;
  Vector3 qm{};                    // a moment about a fixed axis, per unit of initial length
  std::array<double, 2> offset{};  // q acts at this (y, z) from the centroid, and moves with it
};

struct PointLoad {
  std::size_t member = 0;
  double at = 0.5;
  Vector3 force{};
  Vector3 moment{};
  LoadAxes axes = LoadAxes::global;
  Schedule schedule{};
  std::array<double, 2> offset{};
};

struct Target {
  std::optional<Freedom> freedom{};
  double value = 1;
  int crossing = 1;
};

struct Step {
  std::vector<NodalLoad> nodal_loads{};
  std::vector<PrescribedDisplacement> displacements{};
  std::vector<MemberLoad> member_loads{};
  std::vector<PointLoad> point_loads{};
  std::vector<Freedom> fix{};
  std::vector<Freedom> release{};
  Target until{};

  Method method = Method::automatic;
  std::optional<double> first_increment{};
  Branch branch = Branch::stay;

  std::optional<Freedom> control{};
  std::optional<IncrementRule> increment_rule{};
  std::optional<ConvergenceTest> convergence{};
  std::optional<double> tolerance{};
  std::optional<int> max_iterations{};
  Tangent tangent = Tangent::consistent;
};

struct Model {
  Geometry geometry = Geometry::nonlinear;
  std::vector<Node> nodes{};
  std::vector<Section> sections{};
  std::vector<Member> members{};
  std::vector<Freedom> supports{};
  std::vector<Spring> springs{};
  std::vector<Link> links{};
  std::vector<Imperfection> imperfections{};
  std::vector<Step> steps{};
  std::vector<Incline> inclines{};
  std::optional<double> accuracy{};
  std::vector<Diaphragm> diaphragms{};
  // The nodes at which warping is held. Elsewhere it is continuous between members in line, and
  // otherwise free.
  std::vector<std::size_t> warping_supports{};
};

}  // namespace equipath::space
