// How to add an element. Most beams need only a BeamKernel:
//
//   register_element(beam_type("mine", "my beam", [](const Segment& segment) {
//     return std::make_unique<MyKernel>(segment);
//   }));
//
// An element with kinematics of its own derives from Element instead.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "equipath/model.hpp"
#include "equipath/solver.hpp"

namespace equipath {

namespace detail {
struct LoadPiece;
struct YieldingMember;
}  // namespace detail

enum class Kinematics : std::uint8_t {
  nonlinear,
  linear,
  // For linear buckling: the state is a linear solution, and the tangent is that of the undeformed
  // element under the state's axial force and load. Forces are not read.
  prestressed,
  second_order,  // only for elements with ElementFeatures::second_order
};

// The piece of a member that one element covers.
struct Segment {
  const Section* section = nullptr;                  // outlives the element
  Eigen::Vector2d chord = Eigen::Vector2d::UnitX();  // from the first end to the second, unstressed
  // The angle of the unstressed axis at a fraction of its length, up to a constant; empty if it is
  // straight. A straight element takes the chord.
  std::function<double(double)> bend{};
  Kinematics kinematics = Kinematics::nonlinear;
  std::optional<int> order{};
  std::optional<int> gauss_points{};
  bool carry_forces = true;  // the method iterates on stress resultants, if the element has them
  bool has_pressure = false;
  Geometry geometry = Geometry::nonlinear;  // the model's, also in linear buckling
  double from = 0;                          // fractions of its member, for Section::taper
  double to = 1;
  std::optional<Only> only{};
  std::optional<double> length{};  // a cable's
  bool pressure_varies = false;
  bool stiff = false;  // in bending, far beyond the softest part of the structure
  // A tiny compliance, in translation and in rotation, that the tangent gives a rigid constraint
  // so that its pivot is not zero. The forces do not use it. It is 0 in most models.
  std::array<double, 2> least_compliance{};
  std::shared_ptr<detail::YieldingMember> yielding{};  // `exact`: its sections, if they yield
};

// The means over the element.
struct ElementLoad {
  Eigen::Vector2d line = Eigen::Vector2d::Zero();  // see MemberLoad
  double pressure = 0;
  double strain = 0;
  double curvature = 0;
  // How it varies, for bars and for elements with ElementFeatures::varying_loads.
  Eigen::Vector2d skew = Eigen::Vector2d::Zero();  // the mean of (ξ - ½) times the line load
  const detail::LoadPiece* pieces = nullptr;
  std::size_t piece_count = 0;
  double factor = 0;  // of the pieces
};

// No translation strains an element, so it sees four unknowns at its ends, in the model's axes:
// (ux₂ - ux₁, uy₂ - uy₁, rz₁, rz₂). Its inner unknowns follow them.
inline constexpr int end_unknowns = 4;

// Inner unknowns, in this order. The solver eliminates them from the last to the first without
// pivoting, and counts their negative pivots in the stability index.
struct InnerUnknowns {
  int multipliers = 0;  // forces that enforce a constraint: one negative pivot each when stable
  int freedoms = 0;     // displacements, free of units
  int carried = 0;      // quantities c with an equation c - f(the others) = 0
  int size() const { return multipliers + freedoms + carried; }
};

struct ElementState {
  Eigen::Map<const Eigen::VectorXd> unknowns;
  ElementLoad load{};
  Tangent tangent = Tangent::consistent;
  bool stress_stiffness = true;  // false: the unstressed material's stiffness on the current shape
};

// Both arrays arrive as zeros.
struct ElementResponse {
  // What the nodes exert on the loaded element, (fx₂, fy₂, mz₁, mz₂), then the residuals of the
  // inner equations. The force at the first end follows from equilibrium.
  Eigen::Map<Eigen::VectorXd> force;
  Eigen::Map<Eigen::MatrixXd> tangent;  // ∂force/∂unknowns
  const char* failure = nullptr;        // why the element has no response in this state
};

// A cross-section, with its position and displacement taken from the element's first end.
struct Slice {
  Eigen::Vector2d position = Eigen::Vector2d::Zero();
  Eigen::Vector2d normal = Eigen::Vector2d::UnitX();  // unstressed
  Eigen::Vector2d displacement = Eigen::Vector2d::Zero();
  double rotation = 0;
  // The force, in the model's axes, and the moment of the part beyond it. Unless the element gives
  // them, they follow from the equilibrium of its shape.
  std::optional<Eigen::Vector3d> forces{};
  double yielded = 0;  // see Station
  double plastic_strain = 0;
};

class Element {
 public:
  virtual ~Element() = default;
  virtual InnerUnknowns inner() const { return {}; }
  // Answers from the committed history, which it must not change.
  virtual void respond(const ElementState& state, ElementResponse& response) const = 0;
  // Makes a converged state part of the history.
  virtual void commit(const ElementState& /*state*/) {}
  // Each slice arrives as on a straight line between the ends; an element may know better.
  virtual void shape(const ElementState& /*state*/, std::span<const double> /*fractions*/,
                     std::span<Slice> /*slices*/) const {}
  // The unstressed length of the axis, if it is not that of the chord.
  virtual std::optional<double> arc_length() const { return std::nullopt; }
  // For self-refining elements: the relative error, where rotations are of size `scale`.
  virtual double discretisation_error(const ElementState& /*state*/, double /*scale*/) const {
    return 0;
  }
};

// What an element honours. The solver refuses by name a model that asks for anything else.
struct ElementFeatures {
  bool symmetric = true;  // its tangent is symmetric
  bool linear = false;    // Kinematics::linear and Kinematics::prestressed
  bool line_loads = false;
  bool pressure = false;
  bool initial_strain = false;
  bool shear = false;
  bool needs_shear = false;
  bool nonlinear_law = false;  // for a bar, any strain, stress and law; for a beam, a moment law
  bool plasticity = false;
  bool order = false;
  bool gauss_points = false;
  bool self_refining = false;  // follows curves, and estimates its error
  bool simplified_tangent = false;
  bool difference_tangents = false;
  bool material_tangent = false;  // ElementState::stress_stiffness
  bool second_order = false;      // Kinematics::second_order
  // Beyond ElementLoad's means. A beam needs neither for point loads and partial loads, since its
  // member is cut there.
  bool varying_loads = false;
  bool varying_pressure = false;  // its last two carried unknowns add to the pressure's resultant
  bool taper = false;
  bool rigid = false;  // has no section
  bool cable = false;  // a bar that sags, in every geometry
};

struct ElementType {
  ElementInfo info{};
  ElementFeatures features{};
  std::function<std::unique_ptr<Element>(const Segment&)> make{};
};

// Throws std::invalid_argument if the name is empty or taken.
void register_element(ElementType type);

// A beam in the frame that turns with its chord. Its deformations are the chord's elongation and
// the two end rotations from the chord; its forces are N, M₁ and M₂.
class BeamKernel {
 public:
  struct Response {
    Eigen::Vector3d force = Eigen::Vector3d::Zero();
    Eigen::Matrix3d stiffness = Eigen::Matrix3d::Zero();
    const char* failure = nullptr;
  };
  virtual ~BeamKernel() = default;
  // With Kinematics::linear it must leave out its own geometric terms, if it has any.
  virtual Response respond(const Eigen::Vector3d& deformation) const = 0;
  virtual void commit(const Eigen::Vector3d& /*deformation*/) {}
};

// The type that wraps a kernel in the corotational transformation, which brings rotations of any
// size, member loads, linear geometry, buckling and every kind of tangent.
ElementType beam_type(std::string name, std::string description,
                      std::function<std::unique_ptr<BeamKernel>(const Segment&)> make_kernel);

struct ElementCheck {
  std::string name{};
  double error = 0;  // relative; infinite if the element or the analysis failed
  double tolerance = 0;
  bool passed() const { return error <= tolerance; }
};

// Checks a built-in or registered element: its tangent against differences, its rigid-body modes,
// its forces under rigid motion and superposed rotation, and the patch test.
std::vector<ElementCheck> check_element(const std::string& name);

}  // namespace equipath
