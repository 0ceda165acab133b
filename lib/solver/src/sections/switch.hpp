// Laws with corners. Such a law is in one regime at a time, such as taut or slack, and is smooth in
// it. Under `auto` it keeps its regime, continued beyond the corners, until the path follower
// changes it.
#pragma once

#include "equipath/result.hpp"

namespace equipath::detail {

// A bound of a regime. While no regime changes, a structure lists the same switches in the same
// order.
struct Switch {
  double value = 0;  // a pure number: positive within the regime, and zero on its corner
  // The size of the value, of which round-off is a fraction. 0: that of the structure's motion, as
  // for a strain.
  double scale = 0;
  int* regime = nullptr;
  int beyond = 0;  // the regime on the other side
  // The regime is a plastic flow, and ends where the value's rate turns negative. The value is the
  // flow since the last commit, or the constant 1 if the regime has a `grain`.
  bool flow = false;
  // The regime is slack or, with `flow`, perfectly plastic. Yielding fibres count as that too,
  // since
  // their path may level off.
  bool no_stiffness = false;
  Event event{};  // of crossing it; a law gives the kind and `s`, and the structure the rest
  // If not 0, the regime has countless small corners of its own, such as the yield of each fibre.
  // The path is then smooth only in pieces, and no step may be longer than this in the Metric.
  double grain = 0;
};

}  // namespace equipath::detail
