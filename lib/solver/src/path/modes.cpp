#include "path/modes.hpp"

#include <random>

namespace equipath::detail {

Vector arbitrary_vector(Index size, unsigned seed) {
  std::minstd_rand random(seed + 12345);
  Vector entries(size);
  for (double& entry : entries)
    entry = 2.0 * static_cast<double>(random()) / std::minstd_rand::max() - 1;
  return entries;
}

std::vector<Vector> softest_modes(const Layout& layout, const Factors& factors, int count,
                                  int iterations) {
  const Vector& unit = layout.unit;
  std::vector<Vector> modes;
  for (int i = 0; i < count; ++i) {
    Vector scaled = arbitrary_vector(unit.size(), i);
    Vector mode;
    for (int iteration = 0; iteration < iterations; ++iteration) {
      mode = factors.solve(scaled.cwiseProduct(unit));
      for (const Vector& other : modes)
        mode -= mode.cwiseProduct(unit).dot(other.cwiseProduct(unit)) * other;
      mode /= mode.cwiseProduct(unit).norm();
      scaled = mode.cwiseProduct(unit);
    }
    modes.push_back(mode);
  }
  return modes;
}

}  // namespace equipath::detail
