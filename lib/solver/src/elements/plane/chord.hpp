// Vectors in the plane, and the chord of an element as it moves.
#pragma once

#include <Eigen/Core>
#include <cmath>

#include "equipath/element.hpp"

namespace equipath::detail {

using Eigen::Index;
using Eigen::Matrix2d;
using Eigen::Vector2d;

// J v: v turned anticlockwise by a right angle.
inline Vector2d left_of(const Vector2d& v) { return {-v.y(), v.x()}; }
inline Matrix2d quarter_turn() { return Matrix2d{{0, -1}, {1, 0}}; }
inline double cross(const Vector2d& a, const Vector2d& b) { return a.x() * b.y() - a.y() * b.x(); }
inline Vector2d turned(const Vector2d& v, double angle) {
  return std::cos(angle) * v + std::sin(angle) * left_of(v);
}

struct Chord {
  // `stretch` is the displacement of the second end from the first.
  Chord(const Vector2d& initial, double initial_length, const Vector2d& stretch,
        Kinematics kinematics) {
    const bool moves = kinematics == Kinematics::nonlinear;
    const Vector2d current = moves ? Vector2d(initial + stretch) : initial;
    length = moves ? current.norm() : initial_length;
    along = current / length;
    across = left_of(along);
    // (l² - L²)/(l + L) keeps the digits that l - L would cancel.
    elongation = (initial + current).dot(stretch) / (length + initial_length);
    rotation = moves ? std::atan2(cross(initial, stretch), initial.dot(current))
                     : across.dot(stretch) / length;
  }

  // The load goes to the ends by the lever rule; this adds the second end's share.
  void add_load(const ElementState& state, double initial_length, Kinematics kinematics,
                ElementResponse& response) const {
    const ElementLoad& load = state.load;
    response.force.head<2>() -=
        (load.line / 2 + load.skew) * initial_length + load.pressure * length * across / 2;
    if (kinematics != Kinematics::linear && state.stress_stiffness) {
      response.tangent.topLeftCorner<2, 2>() -= load.pressure / 2 * quarter_turn();
    }
  }

  double length;
  Vector2d along;
  Vector2d across;
  double elongation;
  double rotation;  // in (-π, π]
};

}  // namespace equipath::detail
