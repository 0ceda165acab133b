// A front lists its own columns first, and eliminate() takes the last. So each is stored reversed.
#include "sparse/wide_solver.hpp"

#include <utility>

#include "sparse/elimination.hpp"
#include "sparse/instructions.hpp"

namespace equipath::detail {

WideSolver::WideSolver(const SparsePattern& pattern)
    : plan_(plan_fronts(pattern)), factors_(plan_.fronts.size()), triangles_(factors_.size()) {}

Inertia WideSolver::factorize(std::span<const Wide> values) {
  Inertia inertia;
  std::vector<std::vector<Wide>> waiting(plan_.fronts.size());  // for their parents
  for (std::size_t f = 0; f < waiting.size(); ++f) {
    const Front& front = plan_.fronts[f];
    const Index size = std::ssize(front.rows);
    std::vector<Wide>& a = waiting[f];
    a.resize(size * size);
    for (const auto& [source, row, column] : front.entries)
      a.rbegin()[row + size * column] = values[source];
    for (const int child : front.children) {
      const Front& below = plan_.fronts[child];
      const std::vector<Wide> part = std::exchange(waiting[child], {});
      const Index rest = std::ssize(below.in_parent);
      for (Index j = 0; j < rest; ++j) {
        const auto column = part.rbegin() + std::ssize(below.rows) * (below.columns + j);
        for (Index i = 0; i < rest; ++i)
          a.rbegin()[below.in_parent[i] + size * below.in_parent[j]] += column[below.columns + i];
      }
    }
    const Index count = factor_count(size, size - front.columns);
    factors_[f].resize(2 * count);
    triangles_[f] = {factors_[f].data(), factors_[f].data() + count};
    with_best_instructions([&](auto /*lanes*/) {
      eliminate(a.data(), size, size - front.columns, triangles_[f], inertia);
    });
  }
  return inertia;
}

void WideSolver::solve(std::vector<Wide>& values) const {
  std::vector<Wide> part;
  const auto substitute = [&](std::size_t f, bool back) {
    const Front& front = plan_.fronts[f];
    const Index size = std::ssize(front.rows);
    part.resize(size);
    for (Index i = 0; i < size; ++i) part.rbegin()[i] = values[plan_.order[front.rows[i]]];
    back ? backward(triangles_[f], size, size - front.columns, part.data())
         : forward(triangles_[f], size, size - front.columns, part.data());
    for (Index i = 0; i < size; ++i) values[plan_.order[front.rows[i]]] = part.rbegin()[i];
  };
  for (std::size_t f = 0; f < factors_.size(); ++f) substitute(f, false);
  for (std::size_t f = factors_.size(); f-- > 0;) substitute(f, true);
}

}  // namespace equipath::detail
