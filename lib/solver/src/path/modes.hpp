// The softest modes of a factorised tangent, by inverse iteration.
#pragma once

#include <vector>

#include "path/structure.hpp"

namespace equipath::detail {

// Entries in [-1, 1] that are the same on every machine, and in which no symmetry hides.
Vector arbitrary_vector(Index size, unsigned seed);

// The `count` modes whose eigenvalues are nearest zero, orthonormal in the layout's units. It takes
// few iterations, so those eigenvalues must be much smaller than the rest.
std::vector<Vector> softest_modes(const Layout& layout, const Factors& factors, int count,
                                  int iterations = 3);
// The softest mode, by enough iterations for an eigenvalue that is only somewhat the smallest.
inline Vector softest_mode(const Layout& layout, const Factors& factors) {
  return softest_modes(layout, factors, 1, 10)[0];
}

}  // namespace equipath::detail
