// Collects forces on coordinates, passing them through links to equations or to reactions.
#pragma once

#include "shooting.hpp"

namespace equipath::reference {

class Assembly {
 public:
  Assembly(const Shooting& system, Equations& equations) : system_(system), equations_(equations) {}

  template <std::size_t N>
  void add_force(std::size_t coordinate, const DualOf<N>& force, const Columns& columns) {
    if (system_.free[coordinate]) return add(coordinate, force, columns);
    equations_.reactions[coordinate] += force.value;
    if (coordinate >= system_.nodal) return;
    for (const auto& [row, share] : system_.structure->combines[coordinate]) {
      add_force(row, share * force, columns);
    }
  }

  template <std::size_t N>
  void add(std::size_t row, const DualOf<N>& term, const Columns& columns) {
    equations_.residual[row] += term.value;
    add_slope(row, system_.load_index(), term.by[by_load]);
    for (std::size_t j = 0; j < columns.size(); ++j) {
      add_slope(row, columns[j].unknown, term.by[1 + j]);
      if (columns[j].less) add_slope(row, *columns[j].less, -term.by[1 + j]);
    }
  }

  // The equation that coordinate i of a segment's end is that of its start plus `reach`.
  template <std::size_t N>
  void add_reach(const Segment& segment, std::size_t i, const Vector& x, const DualOf<N>& reach,
                 const Columns& columns) {
    add(segment.own + i, x[segment.end[i]] - x[segment.start[i]] + -reach, columns);
    add_slope(segment.own + i, segment.end[i], 1);
    add_slope(segment.own + i, segment.start[i], -1);
  }

 private:
  void add_slope(std::size_t row, std::size_t column, double slope) {
    if (slope == 0) return;
    if (column >= system_.nodal || system_.structure->combines[column].empty()) {
      equations_.jacobian.push_back({row, column, slope});
      return;
    }
    for (const auto& [independent, share] : system_.structure->combines[column]) {
      equations_.jacobian.push_back({row, independent, share * slope});
    }
  }

  const Shooting& system_;
  Equations& equations_;
};

}  // namespace equipath::reference
