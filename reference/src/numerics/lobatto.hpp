// Polynomials on [0, 1], by their values at the points of Gauss and Lobatto.
#pragma once

#include <array>
#include <cstddef>

namespace equipath::reference {

struct Lobatto {
  static constexpr std::size_t degree = 10;
  static constexpr std::size_t count = degree + 1;
  using Values = std::array<double, count>;

  Values points{};
  // Row i, times the values, gives the slope at point i, or the integral from 0 to there.
  std::array<Values, count> slopes{};
  std::array<Values, count> integrals{};

  const Values& weights() const { return integrals.back(); }
};

const Lobatto& lobatto();

}  // namespace equipath::reference
