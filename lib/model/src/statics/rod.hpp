// The equations of a beam, in each geometry and theory. With the position r, the section's turned
// axes dᵢ, the force n, the moment m and the load q, by the unstressed length:
//
//   r' = d₁ + Σ Γᵢ dᵢ,   dᵢ' = (Σ Kⱼ dⱼ) × dᵢ,   n' = -q,   m' = n × r';
//
// Reissner (1972), Simo (1985). Each strain Γᵢ is a compliance times n·dᵢ, and each change of
// curvature Kᵢ a compliance times m·dᵢ. Linear and second-order geometry keep the unstressed axes.
#pragma once

#include "statics/centreline.hpp"

namespace equipath::space::statics {

class Rod {
 public:
  // The unknowns, in the global axes. The rotation is a quaternion, with its scalar last. In the
  // two lower geometries it is half the rotation vector, with the scalar 1.
  enum : std::uint8_t { shift = 0, force = 3, moment = 6, rotation = 9, scalar = 12 };
  using Values = std::array<double, 13>;

  // How the curvature of a piece is found.
  struct Bending {
    Vector3 mean{};      // the reported rate of rotation, in the global axes
    bool given = false;  // the curvature is that mean, and the law is not used
    double plastic = 0;  // curvature about z
  };

  Rod(const Audit& audit, std::size_t member, const Span& span);

  // To each section force and moment. Those of a moment law are taken at `curvature`.
  Wrench compliances(double s, double curvature = 0) const {
    return uniform_ ? *uniform_ : compliances_at(s, curvature);
  }
  double law_moment(double s, double curvature) const;

  Quaternion rotation_at(const Station& at) const {
    return large_ ? Quaternion::of(at.rotation) : Quaternion{1, 0.5 * at.rotation};
  }
  // The section forces of a station with this rotation, in the global axes.
  Wrench wrench_at(const Station& at, const Quaternion& turn) const;

  // The derivatives by the fraction s. They are not numbers if a moment law has no such moment.
  Values rates(double s, const Values& y, const Centreline::Place& place,
               const Bending& bending) const;

  const Law* moment_law = nullptr;

 private:
  Wrench compliances_at(double s, double curvature) const;
  double law_curvature(double s, double M, double guess) const;
  void apply_theory(const Wrench& soft, const Vector3& forces, Vector3& strain,
                    double& curvature) const;

  const Span& span_;
  const Section* section_ = nullptr;  // none if it is rigid
  bool large_;
  bool second_order_;
  Continuum continuum_;
  std::optional<Wrench> uniform_;  // the compliances, if they are the same everywhere
};

}  // namespace equipath::space::statics
