// The equations of a beam, in each geometry and theory. With the position r, the section's turned
// axes dᵢ, the force n, the moment m and the loads q and qm, by the unstressed length:
//
//   r' = d₁ + Σ Γᵢ dᵢ,   dᵢ' = (Σ Kⱼ dⱼ) × dᵢ,   n' = -q,   m' = n × r' - qm;
//
// Reissner (1972), Simo (1985). Each strain Γᵢ is a compliance times n·dᵢ, and each change of
// curvature Kᵢ a compliance times m·dᵢ. Linear and second-order geometry keep the unstressed axes.
#pragma once

#include "statics/centreline.hpp"
#include "statics/torsion.hpp"

namespace equipath::space::statics {

class Rod {
 public:
  // The unknowns, in the global axes. The rotation is a quaternion, with its scalar last. In the
  // two lower geometries it is half the rotation vector, with the scalar 1.
  // A thin-walled beam also has its rate of twist and its bimoment.
  enum : std::uint8_t {
    shift = 0,
    force = 3,
    moment = 6,
    rotation = 9,
    scalar = 12,
    twist,
    bimoment
  };
  using Values = std::array<double, 15>;

  // What holds from one station to the next.
  struct Bending {
    Vector3 origin{};    // the displacement from which `shift` counts
    Vector3 mean{};      // the reported rate of rotation, in the global axes
    bool given = false;  // the curvature is that mean, and the law is not used
    bool warps = false;  // if not, warping carries no torque
    Vector3 plastic{};   // (ε, κy, κz)
  };

  Rod(const Audit& audit, std::size_t member, const Span& span, bool thin_walled);

  // To each section force and moment. Those of a moment law are taken at `curvature`.
  Wrench compliances(double s, double curvature = 0) const {
    return uniform_ ? *uniform_ : compliances_at(s, curvature);
  }
  double law_moment(double s, double curvature) const;
  Walls walls_at(double s) const {
    return walls_ && !span_.varies ? *walls_ : Walls(*section_, s, geometry_);
  }
  // Under the forces of a station, with the constants at the fraction s.
  Torsion torsion_at(const Station& at, double s) const;

  Quaternion rotation_at(const Station& at) const {
    return large_ ? Quaternion::of(at.rotation) : Quaternion{1, 0.5 * at.rotation};
  }
  // The axes on which an offset lies, of a section that has turned so.
  Axes offset_axes(const Axes& axes, const Quaternion& turn) const {
    if (!large_ || span_.farthest == 0) return axes;
    return {turn.turn(axes[0]), turn.turn(axes[1]), turn.turn(axes[2])};
  }
  // The section forces of a station with this rotation, in the global axes.
  Wrench wrench_at(const Station& at, const Quaternion& turn) const;

  // The derivatives by the fraction s. They are not numbers if a moment law has no such moment.
  Values rates(double s, const Values& y, const Centreline::Place& place,
               const Bending& bending) const;

  const Law* moment_law = nullptr;
  Foundation bed;

 private:
  Wrench compliances_at(double s, double curvature) const;
  double law_curvature(double s, double M, double guess) const;
  Vector3 drag_of(const Vector3& lean, double N, const Wrench& soft) const;
  void apply_theory(const Wrench& soft, const Vector3& forces, Vector3& strain,
                    double& curvature) const;

  const Span& span_;
  const Section* section_ = nullptr;  // none if it is rigid
  Geometry geometry_;
  bool large_;
  bool second_order_;
  Continuum continuum_;
  std::optional<Wrench> uniform_;  // the compliances, if they are the same everywhere
  std::optional<Walls> walls_;     // at the first end, if it is thin-walled
};

}  // namespace equipath::space::statics
