// Convex polygons on a cross-section, and exact integrals over them.
//
// A point is a = (1, z, -y), so that a linear function is its dot product with three coefficients.
// Those of the strain are (ε, κy, κz).
#pragma once

#include <vector>

#include "numerics/triple.hpp"

namespace equipath::reference::yielding {

using Matrix3 = Triple<Vector3>;

// Its corners, anticlockwise. A single one is a fibre of unit area.
using Polygon = std::vector<Vector3>;

// The part on which a linear function is positive.
void clip(const Polygon& polygon, const Vector3& function, Polygon& part);

// ∫ a aᵀ dA. Its first row is the area times the centroid.
Matrix3 moments_of(const Polygon& polygon);

// The convex hull, without the corners that add less than the area `negligible`.
Polygon hull_of(Polygon points, double negligible);

}  // namespace equipath::reference::yielding
