// Linear buckling: the factors λ at which the undeformed structure, under λ times the forces of the
// linear solution, is singular.
#pragma once

#include <vector>

#include "path/structure.hpp"

namespace equipath::detail {

// The states of linear theory in one stage.
struct LinearStates {
  Vector at(double factor) const { return start + factor * rate; }
  Vector start{};  // as the earlier load steps left it
  Vector rate{};
};

// Of a structure of linear kinematics, with each law in the regime into which the load first takes
// it. Where the load drives a mechanism, the stresses at the start must resist it, as they do in
// `prestressed`. Otherwise it throws ModelError.
LinearStates linear_solution(Structure& structure, Structure& prestressed, const Vector& start);

struct Eigenpairs {
  std::vector<double> factors{};
  std::vector<Vector> modes{};
  std::vector<std::string> warnings{};
};

// The lowest `count` buckling loads and their modes, or all that there are, of a structure of
// prestressed kinematics. `strain` is the largest strain in `states` per unit of the load factor.
// It sets the range of factors that is searched.
Eigenpairs buckling_eigenpairs(Structure& structure, const LinearStates& states, double strain,
                               int count);

}  // namespace equipath::detail
