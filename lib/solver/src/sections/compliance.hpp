// The elastic compliances of a beam's section.
#pragma once

#include <Eigen/Core>
#include <algorithm>

#include "equipath/space/model.hpp"

namespace equipath::detail {

inline bool is_tapered(const space::Section& section) {
  const space::Taper& t = section.taper;
  return t.E || t.G || t.A || t.Iy || t.Iz || t.J || t.shear_area_y || t.shear_area_z || t.yield ||
         t.Iw;
}

// 1/EA, 1/GAy, 1/GAz and 1/GJ, 1/EIy, 1/EIz. Each is 0 where the section has no such constant.
struct Compliance {
  Eigen::Vector3d force;
  Eigen::Vector3d moment;
};

// At the fraction s of a member.
inline Compliance compliance_of(const space::Section& section, double s) {
  const space::Taper& taper = section.taper;
  const double E = section.E * taper.E(s);
  const double G = section.G * taper.G(s);
  const auto inverse = [](double stiffness) { return stiffness > 0 ? 1 / stiffness : 0; };
  return {{inverse(E * section.A * taper.A(s)),
           inverse(G * section.shear_area_y * taper.shear_area_y(s)),
           inverse(G * section.shear_area_z * taper.shear_area_z(s))},
          {inverse(G * section.J * taper.J(s)), inverse(E * section.Iy * taper.Iy(s)),
           inverse(E * section.Iz * taper.Iz(s))}};
}

// Engesser's factor 1/(1 + N/GAs), for the normal force N and the shear stiffness GAs. Buckling
// loads accumulate just below the thrust -N = GAs. Beyond that thrust the factor stays at 1e6 and
// keeps its sign, so that the pivots count all those loads as passed.
inline double shear_magnifier(double N, double shear_compliance) {
  return 1 / std::max(1 + N * shear_compliance, 1e-6);
}

// The same for both shears, and 0 for the axis.
inline Eigen::Vector3d shear_magnifiers(double N, const Eigen::Vector3d& compliance) {
  return {0, shear_magnifier(N, compliance[1]), shear_magnifier(N, compliance[2])};
}

}  // namespace equipath::detail
