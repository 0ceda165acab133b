// Where the tangent is singular, along a given family of states.
#pragma once

#include <functional>
#include <vector>

#include "path/structure.hpp"

namespace equipath::detail {

// The factors of the tangent in the state that belongs to a parameter.
using Family = std::function<Factors(double)>;

// A parameter of the family, and the stability index there.
struct Sample {
  double at = 0;
  int index = 0;
};

struct Singularity {
  double at = 0;
  int index = 0;              // the lesser of the two sides'
  std::vector<Vector> modes;  // as many as its multiplicity
};

// The singularities between two positive parameters, in order, until they have `wanted` modes. The
// counts of negative pivots separate them, so none is missed that changes the index.
std::vector<Singularity> find_singularities(const Structure& structure, const Family& family,
                                            Sample first, Sample last, int wanted);

}  // namespace equipath::detail
