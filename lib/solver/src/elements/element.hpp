// All that the frame knows of an element, plane or spatial.
//
// No translation strains an element. So it sees the difference d = u₂ - u₁ of its ends'
// displacements, then their rotations r₁ and r₂, and then its inner unknowns, all in the global
// axes. In the plane a rotation is an angle. In space it is q - 1 for a quaternion q, and a bar has
// none. Where a member warps, its rate of twist follows q - 1. The force on d is that at the second
// end, and the first end takes the rest of the load. Only a foundation feels u₁ itself.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "elements/span_loads.hpp"
#include "equipath/element.hpp"
#include "equipath/space/result.hpp"
#include "sections/compliance.hpp"
#include "sections/section_law.hpp"
#include "sections/switch.hpp"

namespace equipath::detail {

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

  bool large;     // rotations may be of any size
  bool stressed;  // the tangent has the stiffness that the stresses give
  bool second_order;
  bool prestressed;
  Tangent tangent = Tangent::consistent;
};

// Of a pressure that follows a plane member, in any step.
enum class Pressure : std::uint8_t { none, even, varies_within_elements };

// The piece of a member that one element is to cover.
struct Placement {
  // The unstressed section's axes at a fraction of the piece, as columns.
  Matrix3d axes(double xi) const {
    const Matrix3d perfect = matrix_of(axes_at(*axis, std::lerp(from, to, xi)));
    return tilt ? Matrix3d(matrix_of(exponential(tilt(xi))) * perfect) : perfect;
  }

  // Those of a straight element: the axes at its middle, turned onto its chord.
  Matrix3d chord_axes() const {
    const Matrix3d middle = axes(0.5);
    return matrix_of(between(middle.col(0), chord)) * middle;
  }

  // What these point to outlives the element.
  const space::Member* member = nullptr;
  const space::Section* section = nullptr;  // a rigid member's is empty
  const Member* plane_member = nullptr;     // these two are null in space
  const Section* plane_section = nullptr;
  const space::Axis* axis = nullptr;
  const Division* division = nullptr;

  Index piece = 0;
  double from = 0;  // fractions of the member
  double to = 1;
  Vector3d chord = Vector3d::UnitX();
  // The rotation vector by which imperfections turn the section at a fraction of the piece.
  std::function<Vector3d(double)> tilt{};

  Geometry geometry = Geometry::nonlinear;
  Kinematics kinematics = Kinematics::nonlinear;
  std::optional<int> order{};
  int spare_orders = 0;      // by how much the order may rise later
  bool carry_forces = true;  // these are explained in Segment
  bool stiff = false;
  std::array<double, 2> least_compliance{};
  Pressure pressure = Pressure::none;
  double axial_stiffness = 0;  // EA, or a scale that stands for a rigid member's
  std::shared_ptr<YieldingMember> yielding{};
  double twist_unit = 0;  // the rate of twist per unit of its unknown; 0 if it has none
};

// How many inner unknowns there are of each kind. In a state they stand in the order
//   multipliers, freedoms, spare, carried, stresses, own,
// and the tangent has all but `spare` and `own`. With `spare` there are no `carried` or `stresses`.
struct Inner : InnerUnknowns {
  int tangent_size() const { return size() + stresses; }
  int state_size() const { return tangent_size() + spare + own; }

  int spare = 0;     // freedoms that only a higher order will use
  int stresses = 0;  // multipliers that are eliminated before the freedoms
  int own = 0;       // stresses that the element eliminates itself, with their spare
};

// An element's unknowns, under a theory and a load factor.
struct LocalState {
  Eigen::Map<const Vector> unknowns;
  Theory theory;
  double factor;
  Vector3d origin = Vector3d::Zero();  // u₁
};

// Which tangent. `condensed` has the element's own unknowns eliminated, and `bare` holds them.
enum class Wanted : std::uint8_t { force, condensed, bare };

// The forces on an element's unknowns, and their derivatives. All arrive as zeros.
struct Response {
  Eigen::Map<Vector> force;
  Eigen::Map<Vector> load_rate;  // by the load factor
  Eigen::Map<Matrix> tangent;
  // These two are empty unless a load follows the motion, as a pressure or a foundation does.
  Eigen::Map<Matrix> resultant_slope;     // by the unknowns
  Eigen::Map<Matrix> origin_slope;        // of the forces, by u₁
  Vector3d resultant = Vector3d::Zero();  // of all loads. The element adds only such a load's
  Vector3d resultant_rate = Vector3d::Zero();
  bool wants_rate = true;  // otherwise the two rates are not read
  const char* failure = nullptr;
};

// Storage for one response at a time.
class ResponseBuffer {
 public:
  Response zeros(Index unknowns, Index in_tangent, Index slope_rows = 0) {
    values_.assign(2 * unknowns + (in_tangent + 2 * slope_rows) * in_tangent, 0);
    double* tangent = values_.data() + 2 * unknowns;
    return {{values_.data(), unknowns},
            {values_.data() + unknowns, unknowns},
            {tangent, in_tangent, in_tangent},
            {tangent + in_tangent * in_tangent, slope_rows, in_tangent},
            {tangent + (in_tangent + slope_rows) * in_tangent, in_tangent, slope_rows}};
  }

 private:
  std::vector<double> values_;
};

// Of a cross-section. The displacement counts from the element's first end.
struct Motion {
  Vector3d displacement = Vector3d::Zero();
  Vector3d rotation = Vector3d::Zero();
};

// All is in the global axes, and the position too counts from the element's first end. The force
// and the moment are those of the part beyond it.
struct CrossSection : Motion {
  double s = 0;                          // the fraction of the member
  double xi = 0;                         // of the element
  Vector3d position = Vector3d::Zero();  // unstressed, as are the axes
  Matrix3d axes = Matrix3d::Identity();
  Vector3d force = Vector3d::Zero();
  Vector3d moment = Vector3d::Zero();
  Yielded yielded{};
  std::optional<space::Warping> warping{};
};

class FiniteElement {
 public:
  virtual ~FiniteElement() = default;
  virtual Inner inner() const = 0;
  virtual double length() const = 0;  // unstressed

  // Takes the loads of a stage, which outlive their use. The frame applies a beam's point loads.
  void load(const SpanLoads& loads) {
    loads_ = &loads;
    sum_loads();
  }
  // Answers from the committed history, which it must not change.
  virtual void respond(const LocalState& at, Wanted wanted, Response& response) const = 0;
  virtual bool has_history() const { return has_switches(); }
  // Makes a converged state part of the history.
  virtual void commit(const LocalState& /*at*/) {}
  // Fills in sections that have their places, in rising order. A beam `with_forces` adds its forces
  // to theirs. In the plane the last of them must then be at its end.
  virtual void describe(const LocalState& at, bool with_forces,
                        std::span<CrossSection> sections) const = 0;
  // Relative to `scale`, the largest motion of the structure.
  virtual double discretisation_error(const LocalState& /*at*/, double /*scale*/) const {
    return 0;
  }

  // For laws with corners.
  virtual bool has_switches() const { return false; }
  // Appends them. Event::s is a fraction of the member.
  virtual void switches(const LocalState& /*at*/, std::vector<Switch>& /*all*/) {}
  // If `keeps`, only the path follower changes the element's regime. Otherwise the element takes
  // the regime in which each state lies, as the papers' methods expect. Each stage calls this at
  // its start.
  virtual void keep_regime(bool /*keeps*/) {}
  // The steps that a change of its unknowns needs, so that a plastic hinge which moves leaves its
  // rotation in the right places.
  virtual double steps_for(const LocalState& /*change*/) const { return 0; }

  // For own unknowns σ with the equations e(x) - c σ = 0, where x are those in the tangent and
  // B = ∂e/∂x. With right-hand sides (a, b), this adds Bᵀ b/c to a. It reads only the x of `at`.
  virtual void reduce(const LocalState& /*at*/, Eigen::Ref<Vector> /*values*/) const {}
  // With the solution x in the place of a, this replaces b by σ = (B x - b)/c. Like reduce(), it
  // reads only the x of `at`.
  virtual void recover(const LocalState& /*at*/, Eigen::Ref<Vector> /*values*/) const {}
  // For a change (x, σ), this adds (Bᵀσ, B x - c σ) to the product.
  virtual void multiply(const LocalState& /*at*/, const Eigen::Ref<const Vector>& /*change*/,
                        Eigen::Ref<Vector> /*product*/) const {}

 protected:
  virtual void sum_loads() = 0;  // when `loads_` has changed

  const SpanLoads* loads_ = nullptr;
};

// A copy of a tapered bar's section, with the area of the prismatic bar that is as stiff.
template <class AnySection>
AnySection as_stiff_as_prismatic(AnySection section, const Division& division) {
  double compliance = 0;
  division.for_each_point([&](Index, double, double s, double weight) {
    compliance += weight / (section.taper.E(s) * section.taper.A(s));
  });
  section.A /= compliance;
  section.taper.A.value = [area = section.taper.A, compliance](double s) {
    return compliance * area(s);
  };
  return section;
}

}  // namespace equipath::detail
