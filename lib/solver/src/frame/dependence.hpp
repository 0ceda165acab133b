// Solves linear conditions on the joint freedoms for some of those freedoms, by Gauss's method.
//
// Condition j is  row_j · u = s_j.  Each makes one freedom dependent, as a sum of other freedoms
// and of the s. So a force on the dependent freedoms passes to the others, and what reaches s_j is
// the multiplier of that condition. At an inclined support all this is done in the support's axes.
#pragma once

#include <optional>

#include "frame/freedoms.hpp"

namespace equipath::detail {

class Dependence {
 public:
  // It takes no held freedom. The freedoms and `held` must outlive it.
  Dependence(const Freedoms& freedoms, const std::vector<bool>& held, std::vector<Terms> rows);
  // The same dependent freedoms and the same terms, for rows that differ only in their factors.
  Dependence with(std::vector<Terms> rows) const;

  // The first row that the supports and the rows before it imply. Such rows are left out.
  std::optional<std::size_t> redundant() const;
  // Whether a freedom, in the global axes, follows others.
  bool follows(Index freedom) const;
  Constraints constraints() const;

  // Moves the forces on the dependent freedoms to the others, and returns the multipliers.
  Vector transmit(Vector& forces) const;
  // Gives each dependent freedom its motion. `sides` are the s, or empty for zeros.
  void follow(Vector& motion, const Vector& sides) const;

 private:
  // One row, solved for its dependent freedom. Its terms name only freedoms that a later row
  // solves for, or that none does. A term whose index is Freedoms::size() + j stands for s_j.
  struct Solved {
    Index freedom = none;
    Terms terms{};
  };

  bool is_inclined(Index freedom) const;
  template <class Visit>
  void in_support_axes(Term term, const Visit& visit) const;
  void turn(Vector& values, bool back) const;
  Index choose(const Terms& row) const;
  void eliminate(std::vector<Terms> rows, bool chooses);

  const Freedoms* freedoms_;
  const std::vector<bool>* held_;
  std::vector<Solved> solved_;  // by row
  std::vector<Index> row_of_;   // by freedom
};

}  // namespace equipath::detail
