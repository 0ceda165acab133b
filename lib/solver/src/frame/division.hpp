// Where members are cut into pieces, and where the stations of a result lie on those.
#pragma once

#include <vector>

#include "frame/frame.hpp"

namespace equipath::detail {

// The divisions that the model gives a member, or its element's coarsest choice for its axis.
int least_divisions(const Frame& frame, std::size_t member);

// No piece is longer than those, and none has a point load, or a kink or jump of a load or of the
// section, inside it.
std::vector<Division> initial_divisions(const Frame& frame);

// Into so many equal intervals the stations divide a beam. The result of a large frame is kept
// small.
inline int station_intervals(const Frame& frame) { return frame.members.size() > 1000 ? 2 : 16; }

// The fractions of piece i that get a station: at least `per_member` intervals to the member, four
// to an element of high order, and one station at the member's middle.
std::vector<double> station_fractions(const Division& division, Index i, double per_member,
                                      bool high_order);

}  // namespace equipath::detail
