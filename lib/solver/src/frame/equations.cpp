#include "frame/equations.hpp"

#include <algorithm>

namespace equipath::detail {
namespace {

// Calls visit(entry, row, column) for each pair of terms that an entry of a block has.
template <class Visit>
void for_each_entry(const Lists<Index>& blocks, const Lists<Term>& shares, const Lists<Term>& terms,
                    bool lower_triangle, const Visit& visit) {
  int first = 0;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const std::span<const Index> freedoms = blocks[b];
    const int count = static_cast<int>(freedoms.size());
    for (int j = 0; j < count; ++j, first += count) {
      for (const Term& column : terms[freedoms[j]]) {
        for (int i = 0; i < count; ++i) {
          for (const Term& row : shares[freedoms[i]]) {
            if (!lower_triangle || row.index >= column.index) visit(first + i, row, column);
          }
        }
      }
    }
  }
}

}  // namespace

template <class Number>
Equations<Number>::Equations(const Constraints& constraints, const Lists<Index>& blocks,
                             Symmetry symmetry, unsigned threads)
    : terms_(constraints.terms),
      shares_(constraints.shares.size() > 0 ? constraints.shares : terms_),
      size_(constraints.equations),
      blocks_(blocks),
      first_entry_{0} {
  for (std::size_t b = 0; b < blocks.size(); ++b)
    first_entry_.push_back(first_entry_.back() + blocks[b].size() * blocks[b].size());
  entries_.resize(first_entry_.back());
  if (size_ == 0) return;

  const bool lower = !wide && symmetry == Symmetry::exact;
  std::vector<std::vector<int>> columns(size_);
  for_each_entry(blocks, shares_, terms_, lower, [&](int, Term row, Term column) {
    columns[column.index].push_back(static_cast<int>(row.index));
  });
  SparsePattern pattern;
  for (int j = 0; j < size_; ++j) {
    std::vector<int> rows = std::move(columns[j]);
    rows.push_back(j);
    std::sort(rows.begin(), rows.end());
    pattern.rows.insert(pattern.rows.end(), rows.begin(), std::unique(rows.begin(), rows.end()));
    pattern.starts.push_back(static_cast<int>(pattern.rows.size()));
  }
  const auto value_at = [&, begin = pattern.rows.begin()](Index row, Index column) {
    return static_cast<int>(
        std::lower_bound(begin + pattern.starts[column], begin + pattern.starts[column + 1], row) -
        begin);
  };
  for (int j = 0; j < size_; ++j) diagonal_.push_back(value_at(j, j));
  for_each_entry(blocks, shares_, terms_, lower,
                 [&](int entry, const Term& row, const Term& column) {
                   const Slot slot{entry, value_at(row.index, column.index)};
                   if (constraints.constant && row.factor == 1 && column.factor == 1)
                     return slots_.push_back(slot);
                   scaled_slots_.push_back({slot, static_cast<int>(&row - shares_.all().data()),
                                            static_cast<int>(&column - terms_.all().data())});
                 });
  values_.resize(pattern.rows.size());
  if constexpr (wide) {
    solver_ = std::make_unique<WideSolver>(pattern);
  } else {
    solver_ = lower ? symmetric_solver(pattern, threads)
                    : general_solver(pattern, symmetry == Symmetry::near, threads);
  }
}

template <class Number>
Inertia Equations<Number>::factorize(const Vector& ground) {
  if (!solver_) return {};
  std::fill(values_.begin(), values_.end(), 0);
  for (const auto [entry, value] : slots_) values_[value] += entries_[entry];
  for (const ScaledSlot& slot : scaled_slots_)
    values_[slot.value] +=
        entries_[slot.entry] * shares_.all()[slot.row].factor * terms_.all()[slot.column].factor;
  for (Index i = 0; i < ground.size(); ++i) {
    for (const auto [equation, factor] : terms_[i])
      values_[diagonal_[equation]] += factor * factor * ground[i];
  }
  return solver_->factorize(values_);
}

template <class Number>
void Equations<Number>::solve(Number* values, const Vector& held) const {
  for (std::size_t b = 0; b < blocks_.size() && held.size() > 0; ++b) {
    const Number* column = entries_.data() + first_entry_[b];
    for (const Index moved : blocks_[b]) {
      for (std::size_t i = 0; i < blocks_[b].size() && held[moved] != 0; ++i)
        values[blocks_[b][i]] -= column[i] * held[moved];
      column += blocks_[b].size();
    }
  }
  std::conditional_t<wide, std::vector<Wide>, Vector> unknowns(size_);
  std::fill(unknowns.begin(), unknowns.end(), 0);
  for (Index i = 0; i < std::ssize(terms_); ++i) {
    for (const auto [equation, factor] : shares_[i]) unknowns[equation] += values[i] * factor;
  }
  if (solver_) solver_->solve(unknowns);
  for (Index i = 0; i < std::ssize(terms_); ++i) {
    values[i] = held.size() > 0 ? held[i] : 0;
    for (const auto [equation, factor] : terms_[i]) values[i] += unknowns[equation] * factor;
  }
}

template class Equations<double>;
template class Equations<Wide>;

}  // namespace equipath::detail
