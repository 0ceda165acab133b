// A stretch of path between two solved points, as a graph over the unknown that changes most.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "numerics/cubic.hpp"
#include "parametrisation.hpp"

namespace equipath::reference {

struct Arc {
  Arc(Parametrisation in, PathPoint from, PathPoint to, std::size_t over);
  // From a state at which the path has no tangent, or from which the structure falls, to one of
  // rest. The states between them are found by relaxation.
  static Arc leap(const Parametrisation& in, const Vector& from, const PathPoint& to);

  bool is_leap() const { return regular_end.size() > 0; }

  double length() const { return local.norm(end.x - start.x); }
  // Positions run from 0 to 1 in proportion to the parameter.
  double position(const Vector& x) const;
  bool on_bridge(const Vector& x) const;
  Cubic<double> component(std::size_t i) const;
  // The part between two of its points.
  Arc part(const PathPoint& from, const PathPoint& to) const;

  // The point of the path at a position, to full accuracy.
  PathPoint solve_at(double t) const;
  // The points after the start at which an unknown has a value, in order.
  std::vector<PathPoint> crossings(std::size_t i, double value) const;

  Parametrisation local;
  PathPoint start;
  PathPoint end;
  std::size_t parameter;
  Cubic<Vector> curve;  // interpolates the path
  // Newton's method loses digits next to a bifurcation. There this short arc across it stands in.
  std::shared_ptr<const Arc> bridge;
  Vector regular_end;    // of a leap: the one to relax from
  bool is_fall = false;  // a leap from a state under load that has lost its equilibrium
};

}  // namespace equipath::reference
