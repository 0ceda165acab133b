// The geometry of a path: how length is measured, and the cubic between two of its points.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "path/structure.hpp"

namespace equipath::detail {

// Intervals are halved off centre, so that round numbers in a model do not lead onto a singularity.
inline constexpr double nearly_half = 0.47;
// A step or a bracket whose Arc::bend is larger may have left its branch.
inline constexpr double sharpest_bend = 0.45;
// A motion, in radians or sizes of the structure, that leaves its shape much as it was.
inline constexpr double nearby_motion = 0.05;

// Measures displacements and the load factor each against the most that they have changed so far.
// Lengths are then free of units, of the size of the reference load, and of the mesh.
class Metric {
 public:
  Metric(const Layout& layout, Vector origin) : layout_(layout), origin_(std::move(origin)) {}

  void widen(const Vector& state);
  void widen_load(double change) { load_range_ = std::max(load_range_, change); }
  void keep_load(double change) { widen_load(least_load_ = change); }  // even after a reset
  void reset();

  // The vector whose plain product with b is dot(a, b).
  Vector lowered(const Vector& a) const;
  double dot(const Vector& a, const Vector& b) const;
  double norm(const Vector& a) const { return std::sqrt(dot(a, a)); }
  // The maximum norm, on the same scales. Unlike norm(), which averages over the displacements, it
  // shows a local change even in a large model.
  template <class Expression>
  double largest(const Expression& a) const {
    return std::max(a.cwiseProduct(layout_.unit).cwiseAbs().maxCoeff() / displacement_range_,
                    std::abs(a[layout_.factor_index()]) / load_range_);
  }
  double displacement_range() const { return displacement_range_; }

  double load_range() const { return load_range_; }

  // Below this range, a stiff structure's round-off would look like the growth of an imperfection.
  static constexpr double least_displacement = 1e-3;

 private:
  double share() const;  // of the square of each displacement

  const Layout& layout_;
  Vector origin_;
  double displacement_range_ = least_displacement;
  double load_range_ = 0;
  double least_load_ = 0;
};

struct PathPoint {
  Vector state{};
  Vector tangent{};  // of any length, in the direction of travel
  int index = 0;     // the stability index
  double log_determinant = 0;
  std::vector<double> residuals{};
};

inline bool load_turns(const PathPoint& a, const PathPoint& b) {
  return (factor_of(a.tangent) < 0) != (factor_of(b.tangent) < 0);
}
inline bool passes_critical_point(const PathPoint& a, const PathPoint& b) {
  return a.index != b.index || load_turns(a, b);
}

// Hermite's cubic on [0, 1].
struct Cubic {
  double value(double s) const;
  double slope(double s) const;
  std::vector<double> extremes() const;               // in (0, 1), rising
  std::vector<double> crossings(double level) const;  // in (0, 1], rising

  double first, first_slope, last, last_slope;
};

// The path between two path points, as a cubic in the fraction of its chord. It refers to both.
class Arc {
 public:
  Arc(const Metric& metric, const PathPoint& from, const PathPoint& to);

  Vector at(double s) const;
  Vector slope(double s) const;
  Cubic component(Index i) const {
    return {from_.state[i], first_scale_ * from_.tangent[i], to_.state[i],
            last_scale_ * to_.tangent[i]};
  }
  const Vector& chord() const { return chord_; }
  double length() const { return length_; }

  // The tangent of the larger angle between the chord and an end's tangent.
  double bend() const { return bend_; }
  // The ends agree on the load's direction, yet the cubic between them turns twice, by more
  // than `depth` times the load. By default that is any depth above the error of the tangents.
  bool hides_snap(double depth = 1e-8) const;

 private:
  auto first_excess() const { return first_scale_ * from_.tangent - chord_; }
  auto last_excess() const { return last_scale_ * to_.tangent - chord_; }

  const PathPoint& from_;
  const PathPoint& to_;
  Vector chord_;
  double first_scale_, last_scale_;  // from the tangents to the cubic's slopes
  double length_, bend_, load_range_;
};

}  // namespace equipath::detail
