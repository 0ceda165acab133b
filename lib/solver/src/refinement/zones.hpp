// The mesh of a member that yields, from what the last pass has shown of it.
//
// The strains have a kink where a plastic zone ends, and may gather into a hinge where it is
// deepest, so the member is cut at those places. Between them the elements get equal errors.
#pragma once

#include <set>
#include <utility>

#include "elements/division.hpp"

namespace equipath::detail {

struct Aim {
  double error;   // of each element, in radians
  double margin;  // a section with less of the yield stress in reserve counts as plastic
  double widest;  // of the member
};

// The stations at equal intervals that lay inside an element, each with that element's estimate.
std::vector<std::pair<double, double>> inner_stations(const Division& last, int intervals);

// It has a cut at each of `ends`. Before the first pass, `last` has no findings.
Division divide_by_zones(std::set<double> ends, const Division& last, const Aim& aim);

}  // namespace equipath::detail
