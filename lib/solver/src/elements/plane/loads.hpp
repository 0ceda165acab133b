// The loads on a plane element.
#pragma once

#include <span>

#include "elements/element.hpp"
#include "elements/plane/chord.hpp"

namespace equipath::detail {

inline ElementLoad uniform_load(const LoadValues& values) {
  return {values.head<2>(), values[pressure_row], values[strain_row], values[plane_curvature_row]};
}

// The load at a fraction of a beam element, and its integral over the fractions up to there.
inline ElementLoad load_at(const ElementLoad& load, double xi) {
  return load.pieces != nullptr ? uniform_load(load.pieces->at(xi).at(load.factor)) : load;
}
inline ElementLoad load_up_to(const ElementLoad& load, double xi) {
  if (load.pieces != nullptr) return uniform_load(load.pieces->up_to(xi).at(load.factor));
  return {xi * load.line, xi * load.pressure, xi * load.strain, xi * load.curvature};
}

// A mean pressure p has the resultant p J (r₂ - r₁), with the quarter turn J.
inline void add_pressure_resultant(Amplitude pressure, const Vector2d& chord, const LocalState& at,
                                   Response& response) {
  const Vector2d across = left_of(chord + (at.theory.large ? 1 : 0) * at.unknowns.head<2>());
  response.resultant.head<2>() = pressure.at(at.factor) * across;
  response.resultant_rate.head<2>() = pressure.rate * across;
  if (at.theory.stressed)
    response.resultant_slope.leftCols<2>() = pressure.at(at.factor) * quarter_turn();
}

}  // namespace equipath::detail
