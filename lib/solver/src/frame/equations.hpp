// The sparse equations of the joint freedoms that are neither held nor dependent, in doubles or in
// 32 digits. The matrix is a sum of dense blocks, each on a few of the freedoms.
#pragma once

#include <memory>
#include <type_traits>
#include <vector>

#include "frame/freedoms.hpp"
#include "sparse/wide_solver.hpp"

namespace equipath::detail {

// That of second-order theory is `near`: its pivots still count.
enum class Symmetry : std::uint8_t { exact, near, absent };

template <class Number>
class Equations {
 public:
  // Both lists must outlive the equations.
  Equations(const Constraints& constraints, const Lists<Index>& blocks, Symmetry symmetry,
            unsigned threads);

  // The matrix of a block, by columns, for the caller to fill.
  Number* stiffness(std::size_t block) { return entries_.data() + first_entry_[block]; }
  // `ground` goes on the diagonal, by freedom. It may be empty.
  Inertia factorize(const Vector& ground);
  // Replaces the forces on the freedoms by their motion, when the supports move by `held`. That
  // may be empty.
  void solve(Number* values, const Vector& held) const;

 private:
  static constexpr bool wide = std::is_same_v<Number, Wide>;
  struct Slot {
    int entry;  // of the blocks
    int value;  // of the sparse matrix
  };
  struct ScaledSlot : Slot {
    int row;  // among all the shares, and all the terms
    int column;
  };

  const Lists<Term>& terms_;
  const Lists<Term>& shares_;
  Index size_;
  const Lists<Index>& blocks_;
  std::vector<std::size_t> first_entry_;
  std::vector<Number> entries_;
  std::vector<Slot> slots_;
  std::vector<ScaledSlot> scaled_slots_;  // which ties and inclines need
  std::vector<int> diagonal_;
  std::vector<Number> values_;
  std::unique_ptr<std::conditional_t<wide, WideSolver, SparseSolver>> solver_;
};

extern template class Equations<double>;
extern template class Equations<Wide>;

}  // namespace equipath::detail
