// The dense arithmetic of an element, whose matrices are too small for Eigen's general kernels.
#pragma once

#include <Eigen/Core>

#include "sparse/inertia.hpp"

namespace equipath::detail {

// A matrix whose columns are padded with zeros to whole registers.
class Table {
 public:
  static constexpr int padded(int count) { return (count + 3) / 4 * 4; }

  Table() = default;
  explicit Table(const Eigen::MatrixXd& matrix);
  Eigen::Index rows() const { return rows_; }
  // `product` needs room for padded(rows()).
  void times(const double* vector, double* product) const;

 private:
  Eigen::Index rows_ = 0;
  Eigen::MatrixXd values_;
};

// The factors of an elimination. Each holds, from the last unknown k down, k entries over the
// pivot: those above it, and those to the left of it. In `rows` the pivot's reciprocal follows
// them. If both are one array, the matrix is taken as symmetric.
template <class Number>
struct Triangles {
  Triangles operator+(Eigen::Index count) const { return {columns + count, rows + count}; }
  Number* columns;
  Number* rows;
};

// See eliminate().
void eliminate_vectorised(double* matrix, Eigen::Index size, Eigen::Index kept,
                          Triangles<double> factors, Inertia& inertia);

}  // namespace equipath::detail
