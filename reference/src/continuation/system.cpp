#include "system.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace equipath::reference {

void Extent::include(const System& system, const Vector& x) {
  double ignored = 0;
  const std::array largest{&translation, &rotation, &force, &force, &ignored, &ignored, &load};
  for (std::size_t i = 0; i < x.size(); ++i) {
    double& of_kind = *largest[static_cast<std::size_t>(system.units[i])];
    const double arm = system.units[i] == Unit::moment ? system.size : 1;
    of_kind = std::max(of_kind, std::abs(x[i]) / arm);
  }
}

void Extent::include_state(const System& system, const Vector& x) {
  include(system, x);
  force = std::max(force, system.force_beside_unknowns(x));
}

double System::motion(const Vector& v) const {
  Extent extent;
  extent.include(*this, v);
  return std::max(extent.translation / size, extent.rotation);
}

std::size_t System::moves_most(const Vector& v, double inner) const {
  std::size_t most = 0;
  double largest = -1;
  for (std::size_t i = 0; i < free.size(); ++i) {
    const bool turns = units[i] == Unit::rotation;
    if (turns && i >= nodal) continue;
    const double moved = std::abs(v[i]) * (turns ? 1e-6 * size : i < nodal ? 1 : inner);
    if (!free[i] || moved <= (1 + 1e-6) * largest) continue;
    most = i;
    largest = moved;
  }
  return most;
}

void System::add_springs(Equations& equations, double stiffness, const Vector& x,
                         const Vector* anchor) const {
  for (std::size_t i = 0; i < free.size() && stiffness != 0; ++i) {
    if (!free[i]) continue;
    const double k = stiffness * (units[i] == Unit::rotation ? size * size : 1);
    equations.jacobian.push_back({i, i, k});
    if (anchor) equations.residual[i] += k * (x[i] - (*anchor)[i]);
  }
}

}  // namespace equipath::reference
