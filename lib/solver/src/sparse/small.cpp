#include "sparse/small.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "sparse/instructions.hpp"

namespace equipath::detail {
namespace {

using Eigen::Index;

// The share of its entry below which a pivot has cancelled. Raising it that far changes the matrix
// by about as much as the round-off that is then left.
constexpr double cancelled = 1e-7;

template <class Lanes, int Packs>
[[gnu::always_inline]] inline void multiply_rows(const double* table, Index stride, Index columns,
                                                 const double* vector, double* product) {
  typename Lanes::Aligned sums[Packs];  // NOLINT(*-avoid-c-arrays): std::array drops attributes
// One by one, so that they stay in registers.
#pragma GCC unroll 4
  for (int i = 0; i < Packs; ++i) sums[i] = typename Lanes::Aligned{};
  for (Index j = 0; j < columns; ++j, table += stride) {
#pragma GCC unroll 4
    for (int i = 0; i < Packs; ++i) sums[i] += vector[j] * *Lanes::at(table + i * Lanes::size);
  }

#pragma GCC unroll 4
  for (int i = 0; i < Packs; ++i) *Lanes::at(product + i * Lanes::size) = sums[i];
}

// Whole registers run past the rows that change, where the multipliers are zeros.
template <class Lanes, int Packs>
[[gnu::always_inline]] inline void subtract_rows(double* rows, Index stride, Index columns,
                                                 const double* multipliers, const double* entries) {
  typename Lanes::Pack column[Packs];  // NOLINT(*-avoid-c-arrays)
  for (int i = 0; i < Packs; ++i) column[i] = *Lanes::at(multipliers + i * Lanes::size);
  for (Index j = 0; j < columns; ++j, rows += stride) {
    const double entry = entries[j];
    for (int i = 0; i < Packs; ++i) *Lanes::at(rows + i * Lanes::size) -= entry * column[i];
  }
}

// Calls work<Packs>(first row) on strips that cover the rows.
template <class Lanes, class Work>
[[gnu::always_inline]] inline void in_strips(Index rows, const Work& work) {
  Index i = 0;
  for (; rows - i > 3 * Lanes::size; i += 4 * Lanes::size) work.template operator()<4>(i);
  if (rows - i > 2 * Lanes::size) return work.template operator()<3>(i);
  if (rows - i > Lanes::size) return work.template operator()<2>(i);
  if (rows > i) work.template operator()<1>(i);
}

// A pivot may cancel although the whole matrix is regular. That of a pin-ended strut whose ends are
// held does, all along its buckled path. Its multipliers would drown the other rows in round-off,
// so it is moved away from zero, with its sign (the static pivoting of Li and Demmel 1998). The
// pivot of a mechanism stays, since its whole column vanishes with it.
double raised_pivot(const double* matrix, Index size, Index kept, Index k, const double* entries,
                    double least) {
  const double pivot = matrix[k + size * k];
  double needed = std::abs(pivot);
  for (Index i = 0; i < kept; ++i) {
    const double diagonal = std::abs(matrix[i + size * i]);
    if (diagonal == 0) continue;
    needed = std::max(needed, cancelled * std::abs(matrix[i + size * k] * entries[i]) / diagonal);
  }
  return std::copysign(std::min(needed, least), pivot);
}

}  // namespace

Table::Table(const Eigen::MatrixXd& matrix)
    : rows_(matrix.rows()),
      values_(Eigen::MatrixXd::Zero(padded(static_cast<int>(rows_)), matrix.cols())) {
  values_.topRows(rows_) = matrix;
}

void Table::times(const double* vector, double* product) const {
  with_best_instructions([this, vector, product]<class Lanes>(Lanes) {
    in_strips<Lanes>(
        rows_, [&]<int Packs>(Index i) __attribute__((always_inline)) {
          multiply_rows<Lanes, Packs>(values_.data() + i, values_.rows(), values_.cols(), vector,
                                      product + i);
        });
  });
}

void eliminate_vectorised(double* matrix, Index size, Index kept, Triangles<double> factors,
                          Inertia& inertia) {
  thread_local std::vector<double> room;
  room.resize(std::max<std::size_t>(room.size(), 3 * size + 4));
  double* row = room.data();
  double* multipliers = row + size;
  std::fill_n(multipliers + size, 4, 0);
  double* least = multipliers + size + 4;
  for (Index k = kept; k < size; ++k) least[k] = cancelled * std::abs(matrix[k + size * k]);
  // Of a symmetric matrix, only the upper triangle is kept up to date.
  const bool symmetric = factors.rows == factors.columns;
  with_best_instructions([=, &inertia]<class Lanes>(Lanes) {
    Triangles<double> next = factors;
    for (Index k = size - 1; k >= kept; next = next + (k + 1), --k) {
      const double* column = matrix + size * k;
      for (Index j = 0; j < k && !symmetric; ++j) row[j] = matrix[k + size * j];
      const double* entries = symmetric ? column : row;
      const double pivot = std::abs(column[k]) < least[k]
                               ? raised_pivot(matrix, size, kept, k, entries, least[k])
                               : column[k];
      inertia.add_pivot(pivot);
      const double reciprocal = next.rows[k] = 1 / pivot;
      for (Index i = 0; i < k; ++i) multipliers[i] = next.columns[i] = column[i] * reciprocal;
      for (Index j = 0; j < k && !symmetric; ++j) next.rows[j] = row[j] * reciprocal;
      multipliers[k] = 0;
      in_strips<Lanes>(
          k, [&]<int Packs>(Index i) __attribute__((always_inline)) {
            const Index j = symmetric ? i : 0;
            subtract_rows<Lanes, Packs>(matrix + i + size * j, size, k - j, multipliers + i,
                                        entries + j);
          });
    }
  });
  for (Index j = 0; j < kept && symmetric; ++j) {
    for (Index i = 0; i < j; ++i) matrix[j + size * i] = matrix[i + size * j];
  }
}

}  // namespace equipath::detail
