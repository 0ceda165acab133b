// The mesh of a member that yields, from what the last pass has shown of it.
//
// The strains have a kink where a plastic zone ends, and may gather into a hinge where it is
// deepest, so the member is cut at those places. Between them the elements get equal errors.
#pragma once

#include "elements/division.hpp"

namespace equipath::detail {

struct Aim {
  double error;   // of each element, in radians
  double margin;  // a section with less of the yield stress in reserve counts as plastic
  double widest;  // of the member
};

// It has all the cuts of `least`. Before the first pass, `last` has no findings.
Division divide_by_zones(const Division& least, const Division& last, const Aim& aim);

}  // namespace equipath::detail
