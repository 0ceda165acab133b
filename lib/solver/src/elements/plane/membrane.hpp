// The stretching energy of Madutujuh's frames.
#pragma once

namespace equipath::detail {

// Adds one point's share of ½ ∫ EA ε² ds, where ε = e₀/L + v'²/2 and v' = slopes·e. The axial
// displacement is linear, so it cannot balance v'² from point to point: this is what locks.
template <class Local, class Response>
void add_membrane(const Local& e, const Local& slopes, double length, double weighted_stiffness,
                  Response& response) {
  const double slope = slopes.dot(e);
  const double strain = e[0] / length + slope * slope / 2;
  const Local gradient = Local::Unit(0) / length + slope * slopes;
  response.force += weighted_stiffness * length * strain * gradient;
  response.stiffness += weighted_stiffness * length *
                        (gradient * gradient.transpose() + strain * slopes * slopes.transpose());
}

}  // namespace equipath::detail
