// The loads on a plane element.
#pragma once

#include <span>

#include "elements/plane/chord.hpp"
#include "elements/span_loads.hpp"

namespace equipath::detail {

inline ElementLoad uniform_load(const LoadValues& values) {
  return {values.head<2>(), values[pressure_row], values[strain_row], values[plane_curvature_row]};
}

inline std::span<const LoadPiece> pieces_of(const ElementLoad& load) {
  return {load.pieces, load.piece_count};
}

// The load at a fraction of a beam element, and its integral over the fractions up to there.
inline ElementLoad load_at(const ElementLoad& load, double xi) {
  return load.pieces != nullptr ? uniform_load(load.pieces->at(xi).at(load.factor)) : load;
}
inline ElementLoad load_up_to(const ElementLoad& load, double xi) {
  if (load.pieces != nullptr) return uniform_load(load.pieces->up_to(xi).at(load.factor));
  return {xi * load.line, xi * load.pressure, xi * load.strain, xi * load.curvature};
}

}  // namespace equipath::detail
