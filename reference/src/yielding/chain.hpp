// The equations of a yielding rod, by collocation at the three points of Simpson's rule.
//
// A plastic section may have no compliance to shoot with, so its strains e are unknowns beside
// y = (n, m, u, θ). With the rod equations y' = f(y, e), a link of length h has
//   y₁ - y₀ = h (f₀ + 4 f½ + f₁)/6,   y½ = (y₀ + y₁)/2 + h (f₀ - f₁)/8,
// and at each of its three points the section's forces are those that y gives. A plastic hinge is a
// large curvature at one point. Gaussian elimination with row pivoting runs along the chain, and
// leaves equations between its first node and its last.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "frame/shooting.hpp"
#include "section.hpp"

namespace equipath::reference::yielding {

// Its points are its nodes and the middles of its links, in turn.
class Chain {
 public:
  Chain(const Shooting& system, std::size_t member);

  struct Place {
    double s = 0;
    double within = 0;       // the same, but on its own side of any jump
    double weight = 0;       // the length that it stands for
    double link = 0;         // the share of the member in the longer link that it is on
    std::size_t strain = 0;  // its first strain among the unknowns
    std::size_t node = 0;    // the first unknown of its node, if it is one
    space::Axes axes{};
    Compliances soft{};
    bool is_jump = false;  // the middle of a link without length
    Actions load{};        // per unit of length, or at a jump the point load
  };
  const std::vector<Place>& places() const { return places_; }

  // Adds the condensed equations, given the response at each point. Gives the sign of the
  // determinant of what it has eliminated.
  double condense(const Vector& x, std::span<const Response> responses, Equations& equations);
  // Fills in the inner unknowns of a solution, in which the residual counts `residual` times.
  void recover(Vector& change, double residual) const;

  // What the five points of a stretch miss, where the chain was last condensed.
  struct Errors {
    std::size_t first_point = 0;
    std::array<double, 4> integrals{};  // of n', m', u' and θ'
    double peak = 0;                    // of a moment that is greatest between two of them
  };
  std::vector<Errors> errors() const;

 private:
  template <std::size_t Dimension>
  class Elimination;

  std::shared_ptr<const Structure> structure_;
  const MemberProperties* rod_;
  std::size_t first_row_;  // after those that tie it to its joints
  std::vector<Place> places_;
  std::vector<double> pivot_rows_;
  std::vector<std::array<double, 12>> rates_;  // f at each point
};

}  // namespace equipath::reference::yielding
