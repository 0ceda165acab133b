// Gaussian elimination of a small dense matrix's last unknowns, in doubles or in 32 digits. It does
// not pivot, so the signs of a symmetric matrix's pivots give its inertia.
//
// The factors are packed, from the last unknown k down: the k multipliers above its pivot, the k
// entries to the left of it, and the pivot's reciprocal.
#pragma once

#include <type_traits>

#include "sparse/small.hpp"
#include "sparse/wide.hpp"

namespace equipath::detail {

using Eigen::Index;

constexpr Index factor_count(Index size, Index kept) { return size * size - kept * kept; }

// Leaves the Schur complement in the first `kept` rows and columns of `a`, which is stored by
// columns. It is inlined, so that its loops unroll where the sizes are constants.
template <class Number>
[[gnu::always_inline]] inline void eliminate(Number* a, Index size, Index kept, Number* factors,
                                             Inertia& inertia) {
  constexpr bool in_doubles = std::is_same_v<Number, double>;
  constexpr Index few = 7;  // for so few unknowns, choosing vector instructions does not pay
  const bool vectorised = in_doubles && size > few;
  if constexpr (in_doubles) {
    if (vectorised) condense_in_place(a, size, kept, inertia);
  }
  for (Index k = size - 1; k >= kept; factors += 2 * k + 1, --k) {
    Number* column = a + size * k;
    if (!vectorised) {
      inertia.add_pivot(static_cast<double>(column[k]));
      column[k] = reciprocal(column[k]);
      for (Index i = 0; i < k; ++i) column[i] = column[i] * column[k];
    }
    for (Index j = 0; j < k; ++j) {
      factors[j] = column[j];
      const Number entry = factors[k + j] = a[k + size * j];
      if (vectorised || (!in_doubles && static_cast<double>(entry) == 0)) continue;
      for (Index i = 0; i < k; ++i) a[i + size * j] -= column[i] * entry;
    }
    factors[2 * k] = column[k];
  }
}

// Passes a right-hand side on to its first `kept` rows.
template <class Number>
[[gnu::always_inline]] inline void forward(const Number* factors, Index size, Index kept,
                                           Number* values) {
  for (Index k = size - 1; k >= kept; factors += 2 * k + 1, --k) {
    const Number value = values[k];
    for (Index i = 0; i < k; ++i) values[i] -= factors[i] * value;
  }
}

// Turns what forward() left into the solution, once the first `kept` rows hold theirs.
template <class Number>
[[gnu::always_inline]] inline void backward(const Number* factors, Index size, Index kept,
                                            Number* values) {
  const Number* end = factors + factor_count(size, kept);
  for (Index k = kept; k < size; end -= 2 * k + 1, ++k) {
    const Number* row = end - 1 - k;
    Number value = values[k];
    for (Index j = 0; j < k; ++j) value -= row[j] * values[j];
    values[k] = value * row[k];
  }
}

}  // namespace equipath::detail
