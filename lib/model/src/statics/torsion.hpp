// Vlasov's and Wagner's terms of a thin-walled section, as docs/thin-walled.md states them. With
// the rate of twist k, the shear forces V and F = (N, My, Mz), warping carries the torque
//
//   Tw = T + lean·V - (GJ + wagner·F) k - E In k³/2 = B',   where B = -E Iw k'.
//
// The twist adds lean k to the shear strains of the centroid, and -wagner k²/2 to (ε, κy, κz).
#pragma once

#include "equipath/shapes.hpp"
#include "statics/vectors.hpp"

namespace equipath::space::statics {

// Tw as a function of k, under given section forces.
struct Torsion {
  double warping_torque(double k) const { return drive - (stiffness + cubic * k * k) * k; }
  double slope(double k) const { return stiffness + 3 * cubic * k * k; }
  // The k at which warping carries nothing, by Newton's method from a k near it.
  double free_rate(double k) const {
    for (int i = 0; i < 50; ++i) {
      const double step = warping_torque(k) / slope(k);
      k += step;
      if (cubic == 0 || std::abs(step) <= 1e-8 * std::abs(k)) break;
    }
    return k;
  }

  double drive;
  double stiffness;
  double cubic;
};

struct Walls {
  Walls(const Section& own, double s, Geometry geometry)
      : GJ(own.G * own.taper.G(s) * own.J * own.taper.J(s)) {
    const auto [Iw, centre, beta_y, beta_z, In] = thin_walled_constants(own, s);
    const double E = own.E * own.taper.E(s);
    const double polar =
        (own.Iy * own.taper.Iy(s) + own.Iz * own.taper.Iz(s)) / (own.A * own.taper.A(s));
    EIw = E * Iw;
    lean = {0, centre[1], -centre[0]};
    if (geometry == Geometry::second_order) wagner[0] = polar;
    if (geometry != Geometry::nonlinear) return;
    wagner = {polar + dot(lean, lean), beta_y, -beta_z};
    EIn = E * In;
  }

  // The shear forces are `force` less `drag` times k.
  Torsion under(const Vector3& force, const Vector3& moment, const Vector3& drag) const {
    return {moment[0] + dot(lean, force),
            GJ + dot(wagner, {force[0], moment[1], moment[2]}) + dot(lean, drag), EIn / 2};
  }

  double GJ;
  double EIw = 0;
  double EIn = 0;
  Vector3 lean{};    // (0, zs, -ys), for the shear centre (ys, zs)
  Vector3 wagner{};  // as much of (r₀², βy, -βz) as the geometry keeps
};

}  // namespace equipath::space::statics
