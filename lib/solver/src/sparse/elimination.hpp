// Gaussian elimination of a small dense matrix's last unknowns, in doubles or in 32 digits. It does
// not pivot, so the signs of a symmetric matrix's pivots give its inertia.
#pragma once

#include <array>
#include <type_traits>

#include "sparse/small.hpp"
#include "sparse/wide.hpp"

namespace equipath::detail {

using Eigen::Index;

// The numbers in each of the two Triangles.
constexpr Index factor_count(Index size, Index kept) {
  return (size * (size + 1) - kept * (kept + 1)) / 2;
}

// Leaves the Schur complement in the first `kept` rows and columns of `a`, which is stored by
// columns. It is inlined, so that its loops unroll where the sizes are constants.
template <class Number>
[[gnu::always_inline]] inline void eliminate(Number* a, Index size, Index kept,
                                             Triangles<Number> factors, Inertia& inertia) {
  constexpr bool in_doubles = std::is_same_v<Number, double>;
  constexpr Index few = 7;  // for so few unknowns, choosing vector instructions does not pay
  if constexpr (in_doubles) {
    if (size > few) return eliminate_vectorised(a, size, kept, factors, inertia);
  }
  for (Index k = size - 1; k >= kept; factors = factors + (k + 1), --k) {
    Number* column = a + size * k;
    inertia.add_pivot(static_cast<double>(column[k]));
    const Number inverse = reciprocal(column[k]);
    for (Index i = 0; i < k; ++i) column[i] = column[i] * inverse;
    for (Index j = 0; j < k; ++j) {
      const Number entry = a[k + size * j];
      factors.rows[j] = entry * inverse;
      factors.columns[j] = column[j];
      if (!in_doubles && static_cast<double>(entry) == 0) continue;
      for (Index i = 0; i < k; ++i) a[i + size * j] -= column[i] * entry;
    }
    factors.rows[k] = inverse;
  }
}

// Passes a right-hand side on to its first `kept` rows.
template <class Number>
[[gnu::always_inline]] inline void forward(Triangles<Number> factors, Index size, Index kept,
                                           Number* __restrict values) {
  const Number* column = factors.columns;
  for (Index k = size - 1; k >= kept; column += k + 1, --k) {
    const Number value = values[k];
    for (Index i = 0; i < k; ++i) values[i] -= column[i] * value;
  }
}

// Turns what forward() left into the solution, once the first `kept` rows hold theirs.
template <class Number>
[[gnu::always_inline]] inline void backward(Triangles<Number> factors, Index size, Index kept,
                                            Number* values) {
  const Number* row = factors.rows + factor_count(size, kept);
  for (Index k = kept; k < size; ++k) {
    row -= k + 1;
    // Four sums, so that each product need not wait for the last.
    std::array<Number, 4> sums{};
    Index j = 0;
    for (; j + 4 < k; j += 4) {
      for (int i = 0; i < 4; ++i) sums[i] += row[j + i] * values[j + i];
    }
    Number value = values[k] * row[k] - ((sums[0] + sums[2]) + (sums[1] + sums[3]));
    for (; j < k; ++j) value -= row[j] * values[j];
    values[k] = value;
  }
}

}  // namespace equipath::detail
