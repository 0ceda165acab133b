#include "frame/dependence.hpp"

#include <algorithm>
#include <utility>

namespace equipath::detail {
namespace {

void add_term(Terms& terms, Term term) {
  const auto found = std::ranges::find(terms, term.index, &Term::index);
  found == terms.end() ? terms.push_back(term) : void(found->factor += term.factor);
}

}  // namespace

Dependence::Dependence(const Freedoms& freedoms, const std::vector<bool>& held,
                       std::vector<Terms> rows)
    : freedoms_(&freedoms), held_(&held), solved_(rows.size()), row_of_(freedoms.size(), none) {
  eliminate(std::move(rows), true);
}

Dependence Dependence::with(std::vector<Terms> rows) const {
  Dependence other = *this;
  other.eliminate(std::move(rows), false);
  return other;
}

// Where any of three freedoms is held, all three lie along the support's axes.
bool Dependence::is_inclined(Index freedom) const {
  const space::Freedom at = (*freedoms_)[freedom].at;
  return freedom < freedoms_->of_nodes() && freedoms_->is_inclined(at.node) &&
         std::ranges::any_of(freedoms_->alike(at),
                             [&](Index i) { return i != none && (*held_)[i]; });
}

template <class Visit>
void Dependence::in_support_axes(Term term, const Visit& visit) const {
  if (!is_inclined(term.index)) return visit(term);
  const space::Freedom at = (*freedoms_)[term.index].at;
  const Vector3d shares = freedoms_->support_axes(at.node).transpose() * axis_of(at.dof);
  for (int k = 0; k < 3; ++k) {
    if (const Index i = freedoms_->alike(at)[k]; i != none && shares[k] != 0)
      visit({i, term.factor * shares[k]});
  }
}

void Dependence::turn(Vector& values, bool back) const {
  if (solved_.empty() || freedoms_->frame().inclines.empty()) return;
  const Vector given = values.head(freedoms_->of_nodes());
  values.head(given.size()).setZero();
  for (Index i = 0; i < given.size(); ++i) {
    in_support_axes({i, 1}, [&](Term term) {
      values[back ? i : term.index] += term.factor * given[back ? term.index : i];
    });
  }
}

// The row's first freedom if its factor is 1, and otherwise the first that is not far below the
// largest. A rotation counts as a translation at the size of the model.
Index Dependence::choose(const Terms& row) const {
  constexpr double implied = 1e-9;  // of the largest factor: what round-off leaves of a row
  constexpr double large_enough = 0.4;
  const auto is_free = [&](Term term) {
    return term.index < freedoms_->size() && !(*held_)[term.index];
  };
  const auto weight = [&](Term term) {
    const bool turns = term.index < freedoms_->size() && is_rotation((*freedoms_)[term.index].at);
    return std::abs(term.factor) / (turns ? freedoms_->extent() : 1);
  };
  if (is_free(row[0]) && row[0].factor == 1) return row[0].index;
  double largest = 0;
  double best = 0;
  for (const Term term : row) {
    if (term.index < freedoms_->size()) largest = std::max(largest, weight(term));
    if (is_free(term)) best = std::max(best, weight(term));
  }
  if (best <= implied * std::max(largest, std::min(1.0, 1 / freedoms_->extent()))) return none;
  return std::ranges::find_if(
             row, [&](Term term) { return is_free(term) && weight(term) >= large_enough * best; })
      ->index;
}

void Dependence::eliminate(std::vector<Terms> rows, bool chooses) {
  const Index size = freedoms_->size();
  for (Index j = 0; j < std::ssize(rows); ++j) {
    Terms row;
    for (const Term term : rows[j]) in_support_axes(term, [&](Term part) { add_term(row, part); });
    row.push_back({size + j, -1});
    for (std::size_t i = 0; i < row.size();) {
      const auto [index, factor] = row[i];
      if (index >= size || row_of_[index] == none || row_of_[index] >= j) {
        ++i;
        continue;
      }
      row.erase(row.begin() + static_cast<Index>(i));
      for (const Term term : solved_[row_of_[index]].terms)
        add_term(row, {term.index, factor * term.factor});
    }
    auto& [freedom, terms] = solved_[j];
    if (chooses) freedom = choose(row);
    if (freedom == none) continue;
    row_of_[freedom] = j;
    const auto own = std::ranges::find(row, freedom, &Term::index);
    const double pivot = own->factor;
    row.erase(own);
    for (Term& term : row) term.factor /= -pivot;
    terms = std::move(row);
  }
}

std::optional<std::size_t> Dependence::redundant() const {
  const auto found = std::ranges::find(solved_, none, &Solved::freedom);
  return found == solved_.end() ? std::nullopt
                                : std::optional<std::size_t>(found - solved_.begin());
}

bool Dependence::follows(Index freedom) const {
  return row_of_[freedom] != none && !is_inclined(freedom);
}

Constraints Dependence::constraints() const {
  Constraints result;
  const Index size = freedoms_->size();
  std::vector<Index> equation(size, none);
  for (Index i = 0; i < size; ++i) {
    if (!(*held_)[i] && !freedoms_->is_idle(i) && row_of_[i] == none)
      equation[i] = result.equations++;
  }
  std::vector<Terms> sums(solved_.size());  // on the equations
  const auto expand = [&](Term term, const auto& visit) {
    if (term.index >= size) return;
    if (equation[term.index] != none) visit(Term{equation[term.index], term.factor});
    if (row_of_[term.index] == none) return;
    for (const auto [index, factor] : sums[row_of_[term.index]])
      visit(Term{index, term.factor * factor});
  };
  for (std::size_t j = solved_.size(); j-- > 0;) {
    for (const Term term : solved_[j].terms)
      expand(term, [&](Term part) { add_term(sums[j], part); });
  }
  for (Index i = 0; i < size; ++i) {
    in_support_axes({i, 1},
                    [&](Term term) { expand(term, [&](Term part) { result.terms.add(part); }); });
    result.terms.close();
  }
  return result;
}

Vector Dependence::transmit(Vector& forces) const {
  const Index size = freedoms_->size();
  Vector multipliers = Vector::Zero(std::ssize(solved_));
  turn(forces, false);
  for (const auto& [freedom, terms] : solved_) {
    const double force = std::exchange(forces[freedom], 0);
    for (const auto [i, factor] : terms)
      (i < size ? forces[i] : multipliers[i - size]) += factor * force;
  }
  turn(forces, true);
  return multipliers;
}

void Dependence::follow(Vector& motion, const Vector& sides) const {
  const Index size = freedoms_->size();
  turn(motion, false);
  for (std::size_t k = solved_.size(); k-- > 0;) {
    double sum = 0;
    for (const auto [i, factor] : solved_[k].terms)
      sum += factor * (i < size ? motion[i] : sides.size() > 0 ? sides[i - size] : 0);
    motion[solved_[k].freedom] = sum;
  }
  turn(motion, true);
}

}  // namespace equipath::detail
