// What does not change about a member: its kind, its stiffnesses, and where it is not smooth.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bed.hpp"
#include "equipath/reference.hpp"
#include "equipath/space/axis.hpp"
#include "numerics/cubic.hpp"
#include "numerics/deadline.hpp"
#include "numerics/triple.hpp"
#include "numerics/vector.hpp"

namespace equipath::reference {

inline constexpr double same_place = 1e-12;  // fractions of a length that differ by less are one

// A model of either kind. A plane one is set in the xy plane, with what only it can have beside it.
struct Frame : space::Model {
  // Whether an end passes no moment at all.
  bool is_hinge(const space::MemberEnd& end) const {
    return end.released[2] && (dimension == 2 || (end.released[0] && end.released[1]));
  }

  std::size_t dimension = 3;
  std::vector<std::optional<Law>> moment_laws{};       // of each section
  std::vector<std::vector<double>> pressures{};        // of each step's member loads
  std::vector<std::optional<double>> yield_moments{};  // of each section
  // For each yielding rod, the fractions at which its stretches end, from 0 to 1.
  std::vector<std::vector<double>> meshes{};
  std::shared_ptr<Deadline> deadline = std::make_shared<Deadline>();
};

// The smooth branches of the law of a bar, a cable or a spring. Branch i lies between the corners
// i - 1 and i.
struct Branches {
  Branches() = default;
  Branches(const std::optional<Law>& law, std::optional<Only> only);

  double lower(std::size_t i) const { return i == 0 ? -unbounded : corners[i - 1]; }
  double upper(std::size_t i) const { return i == corners.size() ? unbounded : corners[i]; }
  // On a corner, it is the branch that is not slack.
  std::size_t at(double strain) const;

  std::vector<double> corners;
  std::vector<bool> slack{false};  // of each branch: whether it carries no force
};

enum class MemberKind : std::uint8_t { rod, bar, cable };

struct Compliances {
  double axial = 0;
  double shear = 0;    // along y
  double bending = 0;  // about z
  double shear_z = 0;  // the rest are 0 in the plane
  double torsion = 0;
  double bending_y = 0;
};

// What a thin-walled section has besides.
struct ThinWall {
  double torsion = 0;  // GJ
  double warping = 0;  // E Iw
  double quartic = 0;  // E In
  double polar = 0;    // (Iy + Iz)/A
  double ys = 0;       // the shear centre
  double zs = 0;
  double beta_y = 0;
  double beta_z = 0;
};

struct MemberProperties {
  MemberProperties(const Frame& model, std::size_t position, const Options& options);

  bool is_rod() const { return kind == MemberKind::rod; }
  // Whether the unstressed section has the same axes all along.
  bool is_prismatic() const { return sweep == 0 && axis.twist == 0 && !is_bowed(); }
  bool is_bowed() const { return bow != Vector3{}; }
  // At a fraction of the length.
  Vector3 point_at(double s) const;
  space::Axes axes_at(double s) const { return is_prismatic() ? axis.axes : curved_axes_at(s); }
  // Those of loads and of a bed, which know no bow.
  space::Axes load_axes_at(double s) const {
    return is_bowed() ? space::axes_at(axis, s) : axes_at(s);
  }
  Compliances compliances_at(double s) const;
  ThinWall wall_at(double s) const { return tapered ? measure_wall(s) : wall_; }
  // The last point of the grid at or before a fraction.
  std::size_t span_at(double s) const;

  std::string name;
  MemberKind kind;
  bool rigid;  // a rod with no compliances
  space::Axis axis;
  double sweep;       // the angle of an arc
  double length;      // unstretched; a cable's or a bow's differs from that of its axis
  Vector3 direction;  // of the chord
  space::Section section;
  std::optional<Law> moment_law;
  Geometry geometry;  // a cable's is always nonlinear
  RodTheory theory;
  Compliances compliances;       // before any taper, and at no curvature
  double axial_stiffness = 0;    // a tapered bar's or cable's is the harmonic mean
  double bending_stiffness = 0;  // the least, torsion included; both are 0 if it is rigid
  bool tapered = false;
  Vector3 bow{};  // on the section's axes
  bool yields = false;
  std::optional<double> yield_moment;
  Branches branches;
  Bed bed;
  bool thin_walled = false;
  bool warps = false;        // it is thin-walled, with Iw > 0
  double layer = unbounded;  // the least √(E Iw/GJ), as a share of the length

  // Fractions of the length in rising order, for the loads of all steps.
  std::vector<double> jumps;   // of the section forces, at point loads
  std::vector<double> kinks;   // the ends, the jumps, and where a load or the section is not smooth
  std::vector<double> grid;    // the kinks, and enough between them for all that varies
  std::vector<double> layers;  // graded towards the kinks, for the boundary layers of warping

  // Of a yielding rod: the ends of its stretches, and the nodes of its collocation. These are the
  // ends and the middles, and come twice where a force, a load or the section may jump.
  std::vector<double> mesh;
  std::vector<double> nodes;

 private:
  // A bow is a sine of the fraction t of the axis without it. The velocity is its derivative by t.
  Vector3 velocity_at(double t) const;
  double on_axis(double s) const;
  void measure_bow();
  space::Axes curved_axes_at(double s) const;
  void set_mesh(const std::vector<double>& ends);
  ThinWall measure_wall(double s) const;
  void grade_layers();
  void measure_bed();
  // Just within each end of each span of the grid.
  std::vector<double> samples() const;

  ThinWall wall_;
  std::vector<Cubic<double>> on_axis_;  // t, on equal intervals of s
};

// Engesser's shear force V = n - N t - N (θ × t + γ), with γ the compliance times V, on a section's
// axes. `thrust` is the N that counts.
template <class Number>
void take_engesser_shear(Triple<Number>& force, const Number& thrust, const Triple<Number>& theta,
                         const Compliances& soft) {
  force[1] = (force[1] - thrust * theta[2]) / (1.0 + soft.shear * thrust);
  force[2] = (force[2] + thrust * theta[1]) / (1.0 + soft.shear_z * thrust);
}

}  // namespace equipath::reference
