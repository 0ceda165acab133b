// A structure and the steps that load it, as plain data. x points right, y up, and rotations are
// anticlockwise radians that never wrap. Nodes, sections and members are referred to by position.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace equipath {

enum class Dof : std::uint8_t { ux, uy, rz };
inline constexpr std::array<Dof, 3> all_dofs{Dof::ux, Dof::uy, Dof::rz};
constexpr std::size_t index_of(Dof dof) { return static_cast<std::size_t>(dof); }

struct Point {
  double x = 0;
  double y = 0;
};

struct Node {
  std::string name{};
  double x = 0;
  double y = 0;
};

struct Freedom {
  std::size_t node = 0;
  Dof dof = Dof::ux;
  friend bool operator==(const Freedom&, const Freedom&) = default;
};

// A nonlinear elastic law: stress of strain, or moment of curvature. It must be safe to call from
// several threads.
struct Law {
  std::function<double(double)> value{};
  std::function<double(double)> slope{};
  std::vector<double> corners{};  // the arguments at which it is not smooth, in rising order
};

// M = EI κ / (1 + L|κ|), which tends to EI/L.
Law rational_law(double stiffness, double length);
// M = (EI/L) sin(Lκ), which peaks at EI/L.
Law sine_law(double stiffness, double length);
// The odd function through the origin and `points`, continued along its last segment.
Law multilinear_law(std::vector<Point> points);

// A factor that varies along a member, as a function of the fraction s of its initial length from
// its first node. An empty one is 1. It must be safe to call from several threads.
struct Profile {
  explicit operator bool() const { return static_cast<bool>(value); }
  double operator()(double s) const { return value ? value(s) : 1; }

  std::function<double(double)> value{};
  std::vector<double> corners{};  // the fractions at which it has a kink or a jump, in rising order
};

// The factors by which a section's properties vary along each member that has it.
struct Taper {
  Profile E{};
  Profile A{};
  Profile I{};
  Profile G{};
  Profile shear_area{};
  Profile yield{};  // of yield_stress or yield_moment
};

enum class StrainMeasure : std::uint8_t { engineering, green, log };

// `conjugate` acts on the initial area and does work on the strain measure. `cauchy` acts on the
// current area, whose diameter has the strain -poisson * strain in the same measure.
enum class StressMeasure : std::uint8_t { conjugate, cauchy };

enum class HardeningRule : std::uint8_t { kinematic, isotropic };

enum class Outline : std::uint8_t { rectangle, circle, tube, i_section, channel, tee, angle, box };

// The factors by which a shape's dimensions vary along each member that has it.
struct ShapeTaper {
  Profile depth{};
  Profile width{};
  Profile flange_thickness{};
  Profile web_thickness{};
  Profile bottom_width{};
  Profile bottom_flange_thickness{};
};

// The true shape of a cross-section. Its y axis points to the member's left in the plane, and along
// Member::y_axis in space. A flange runs along z and a web along y. There are no fillets. A tee has
// its flange at +y, a channel its web at -z, and an angle its corner at -y and -z.
struct SectionShape {
  Outline outline = Outline::rectangle;
  double depth = 0;             // along y; the outer diameter of a circle or a tube
  double width = 0;             // along z
  double flange_thickness = 0;  // also the wall of a tube
  double web_thickness = 0;
  // `i_section`: of the flange at -y, if it differs from the other.
  std::optional<double> bottom_width{};
  std::optional<double> bottom_flange_thickness{};
  bool weak_axis = false;  // in the plane: turned a quarter turn, so that its +z side faces +y
  // An angle in space: turned by at most 45°, so that y and z are its principal axes.
  bool principal_axes = false;
  ShapeTaper taper{};
};

// A point of a cross-section, with the area that it stands for. In the plane z is not read.
struct Fibre {
  double y = 0;
  double z = 0;
  double area = 0;
};

enum class ResidualPattern : std::uint8_t { eccs, lehigh };

// The stress that rolling leaves in an `i_section`. `peak` is a share of the yield stress.
struct ResidualStress {
  ResidualPattern pattern = ResidualPattern::eccs;
  double peak = 0;
};

struct Section {
  std::string name{};
  double E = 0;
  double A = 0;
  double I = 0;           // 0: none, as for a bar
  double G = 0;           // 0: rigid in shear
  double shear_area = 0;  // given exactly when G is

  // For bars.
  StrainMeasure strain = StrainMeasure::engineering;
  StressMeasure stress = StressMeasure::conjugate;
  double poisson = 0;
  std::optional<Law> stress_law{};  // replaces E * strain
  std::optional<double> yield_stress{};

  // For beams.
  std::optional<Law> moment_law{};  // replaces E I κ
  std::optional<double> yield_moment{};

  double hardening = 0;  // slope after yield over the elastic slope, in [0, 1)
  HardeningRule hardening_rule = HardeningRule::kinematic;

  Taper taper{};

  // With a shape or with fibres, `yield_stress` makes a beam yield fibre by fibre. The member's
  // axis passes through their centroid.
  std::optional<SectionShape> shape{};
  std::vector<Fibre> fibres{};
  std::optional<ResidualStress> residual_stress{};
};

// The one sign of force that a bar or spring carries. Under the other it goes slack, or lifts off.
enum class Only : std::uint8_t { tension, compression };

// Winkler's bed under a member: a force of -k w per unit of initial length, where w is the
// displacement along the unstressed section's y axis. A positive w counts as tension, so a bed at
// -y acts only in compression.
struct Foundation {
  double k = 0;
  std::optional<Only> only{};
};

struct Member {
  std::string name{};
  std::array<std::size_t, 2> nodes{};
  std::size_t section = 0;  // not read for the element "rigid"
  std::string element = "exact";
  std::optional<int> divisions{};     // default: the element's own choice
  std::optional<int> order{};         // `exact`: degree of the rotation
  std::optional<int> gauss_points{};  // `inelastic`: default is exact integration
  std::array<bool, 2> hinges{};       // no moment at that end
  std::optional<Point> through{};     // the unstressed axis is the circular arc through this point
  std::optional<Only> only{};         // bars
  std::optional<double> length{};     // `cable`: unstretched
  // The stiffness of a rotational spring between that end and its joint.
  std::array<std::optional<double>, 2> end_springs{};
  double bow = 0;  // the amplitude of an unstressed half sine wave, to the member's left
  // That end slides freely against its joint, along the x or the y axis of the section there.
  std::array<std::array<bool, 2>, 2> slides{};
  std::optional<Foundation> foundation{};
};

// Force k (u - u_other) in a fixed direction; to the ground without `other_node`. A positive force
// counts as tension, so a spring under a footing acts only in compression.
struct Spring {
  Freedom freedom{};
  std::optional<std::size_t> other_node{};
  double k = 0;
  std::optional<Only> only{};
  std::optional<Point> direction{};  // of a translation, in place of the axis that `freedom` names
};

// The freedoms that are held at this node, by supports or by any step, lie in axes turned
// anticlockwise by `angle`. All else stays in the global axes, reactions too.
struct Incline {
  std::size_t node = 0;
  double angle = 0;
};

// dependent = Σ factor * freedom. A dependent freedom is never held. A term may be dependent too.
struct Link {
  struct Term {
    Freedom freedom{};
    double factor = 1;
  };
  Freedom dependent{};
  std::vector<Term> terms{};
};

// Nodes that move alike in the direction at right angles to `normal`, as those of a floor do.
struct Diaphragm {
  std::vector<std::size_t> nodes{};
  Point normal{0, 1};
};

// How much of a load acts. In its own step that is the load factor; later, what it ended with.
struct Schedule {
  // If not empty, the amplitude is this piecewise linear function of the load factor, which then
  // plays the part of time. It starts at (0, 0) and stays at its last value.
  std::vector<Point> history{};
  // The position of the last step that carries the load in full. The next one takes it off
  // linearly while its factor goes from 0 to 1.
  std::optional<std::size_t> last_step{};
};

struct NodalLoad {
  std::size_t node = 0;
  double fx = 0;
  double fy = 0;
  double mz = 0;
  bool follower = false;  // (fx, fy) turns with the node's total rotation
  Schedule schedule{};
};

// Moves a freedom by amplitude * value from where the step finds it, and holds it from then on,
// until a step releases it. On a support it is a settlement. Its schedule has no last step.
struct PrescribedDisplacement {
  Freedom freedom{};
  double value = 0;
  Schedule schedule{};
};

// The axes of a dead load on a member. `member`: x along the unstressed axis at that point, and y
// to its left. `projected`: global, with qy per unit of the unstressed length's projection on x,
// and qx per unit of that on y.
enum class LoadAxes : std::uint8_t { global, member, projected };

struct MemberLoad {
  std::size_t member = 0;
  double qx = 0;  // dead, per unit of initial length
  double qy = 0;
  double pressure = 0;   // per unit of current length, normal to the axis, towards its left
  double strain = 0;     // stress-free axial strain, in the section's measure
  double curvature = 0;  // stress-free change of curvature
  Schedule schedule{};
  double from = 0;  // the fractions between which it acts
  double to = 1;
  Profile profile{};                 // multiplies all of its parts
  LoadAxes axes = LoadAxes::global;  // of qx and qy
  double qmz = 0;                    // a moment per unit of initial length
  double offset = 0;                 // qx and qy act at this y of the section, and move with it
};

// A dead force and moment on a member, at a fraction of its initial length. At 0 or 1 it acts on
// the member's side of any hinge or end spring.
struct PointLoad {
  std::size_t member = 0;
  double at = 0.5;
  double fx = 0;
  double fy = 0;
  double mz = 0;
  LoadAxes axes = LoadAxes::global;  // or `member`
  Schedule schedule{};
  double offset = 0;  // the force acts at this y of the section, and moves with it
};

// A place on a path: where the load factor, or the total displacement of `freedom`, is `value`.
struct Target {
  std::optional<Freedom> freedom{};
  double value = 1;
  int crossing = 1;  // the first, second, ... time that the path gets there after its start
};

enum class Method : std::uint8_t {
  automatic,
  newton_fixed,
  newton,
  modified_newton,
  newton_line_search,
  displacement,
  riks,
  riks_sphere,
  complementary_load,
};

enum class Branch : std::uint8_t { stay, switch_at_first };

// `iterations` scales by sqrt(wanted/used); `double_halve` doubles after a success.
enum class IncrementRule : std::uint8_t { fixed, iterations, double_halve };

enum class ConvergenceTest : std::uint8_t {
  force_and_displacement,
  force,
  displacement,
  force_and_moment,
};

enum class Tangent : std::uint8_t { consistent, simplified, differences, strain_modes };

struct Step {
  std::vector<NodalLoad> nodal_loads{};
  std::vector<PrescribedDisplacement> displacements{};
  std::vector<MemberLoad> member_loads{};
  std::vector<Freedom> fix{};      // held from now on, where the step finds them
  std::vector<Freedom> release{};  // their reactions fade while the factor goes from 0 to 1
  Target until{};

  Method method = Method::automatic;
  std::optional<double> first_increment{};  // of the load factor
  Branch branch = Branch::stay;

  // For the methods of the papers.
  std::optional<Freedom> control{};  // `displacement`: default is the freedom of `until`
  std::optional<IncrementRule> increment_rule{};  // default: that of the method's paper
  std::optional<ConvergenceTest> convergence{};   // default: force
  std::optional<double> tolerance{};              // relative; `auto` takes it too
  std::optional<int> max_iterations{};
  Tangent tangent = Tangent::consistent;

  std::vector<PointLoad> point_loads{};
};

// Adds to the unstressed shape a linear buckling mode of the first step, scaled so that its largest
// translation is `amplitude`.
struct Imperfection {
  int mode = 1;
  double amplitude = 0;
};

// `second_order` is the theory of the stability functions: equilibrium on the displaced shape, with
// small rotations and a linear axial strain.
enum class Geometry : std::uint8_t { nonlinear, linear, second_order };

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
  std::optional<double> accuracy{};  // the relative error that the solver and the reference aim at
  std::vector<Diaphragm> diaphragms{};
};

// The rod theory that an element converges to. With tangent r' = (1 + ε) d₁ + γ d₂ on the
// section's axes, and stretch |r'| = 1 + e:
enum class RodTheory : std::uint8_t {
  reissner,       // energy (EA ε² + GAs γ² + EI κ²)/2
  shear_angle,    // energy (EA e² + GAs χ² + EI κ²)/2, with χ the angle from d₁ to r'
  green_section,  // no shear; N = EA (e + e²/2) + EI κ²/2 and M = EI κ (1 + e)
};

// A model that is wrong, or that the chosen element, method or reference cannot honour.
class ModelError : public std::invalid_argument {
 public:
  // `place` is a path in the terms of a case file, such as "members.beam.divisions".
  ModelError(const std::string& place, const std::string& cause)
      : std::invalid_argument(place + ": " + cause), place_length_(place.size()) {}
  std::string place() const { return std::string(what()).substr(0, place_length_); }

 private:
  std::size_t place_length_;
};

// Throws ModelError for whatever is wrong with a model regardless of who solves it.
void validate(const Model& model);

}  // namespace equipath
