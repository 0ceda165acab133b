// Newton's iteration on r(state) = 0 and one scalar constraint, which every method shares. The
// bordered system is solved by two solutions with the tangent, after Batoz and Dhatt (1979).
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "equipath/result.hpp"
#include "path/structure.hpp"

namespace equipath::detail {

// An iteration moves by correction + Δλ response. The constraint chooses Δλ, or gives NaN if it
// cannot be met. An empty one keeps the load factor.
using Constraint =
    std::function<double(const Vector& state, const Vector& correction, const Vector& response)>;

// normal·(state - point) = 0 (Riks 1979)
Constraint on_plane(Vector normal, const Vector& point);
// state[coordinate] = value
Constraint at_value(const Layout& layout, Index coordinate, double value);
// |weights (state - centre)| = radius, at the root that continues the increment most directly
// (Crisfield 1981).
Constraint on_sphere(const Vector& weights, Vector centre, double radius);

// Newton's correction of a state with this residual.
Vector newton_correction(const Factors& factors, const Vector& state, const Vector& residual,
                         const Constraint& constraint);

class Criterion {
 public:
  enum class Verdict : std::uint8_t { go_on, converged, diverged };
  virtual ~Criterion() = default;
  virtual Verdict after_evaluation(const Factors& /*factors*/, const Vector& /*state*/) {
    return Verdict::go_on;
  }
  virtual Verdict after_correction(const Vector& state, const Vector& change) = 0;

  std::vector<double> history;  // of what it measures
};

struct Corrector {
  // Moves `state` to equilibrium and returns the last factors that it used, or sets `failure`.
  std::optional<Factors> run(Vector& state, const Constraint& constraint, Criterion& criterion);

  Structure& structure;
  std::function<Factors(const Vector& state)> tangent_at;
  int max_iterations = 10;
  bool searches_line = false;
  std::size_t iterations = 0;  // in all runs
  std::string failure{};
};

}  // namespace equipath::detail
