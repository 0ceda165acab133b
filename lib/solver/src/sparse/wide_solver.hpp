// The multifrontal factorisation in 32 digits, of a matrix that is given with both its triangles.
#pragma once

#include <span>
#include <vector>

#include "sparse/fronts.hpp"
#include "sparse/small.hpp"
#include "sparse/wide.hpp"

namespace equipath::detail {

class WideSolver {
 public:
  explicit WideSolver(const SparsePattern& pattern);

  Inertia factorize(std::span<const Wide> values);
  void solve(std::vector<Wide>& values) const;

 private:
  FrontTree plan_;
  std::vector<std::vector<Wide>> factors_;  // by front
  std::vector<Triangles<Wide>> triangles_;  // within those
};

}  // namespace equipath::detail
