// The local parametrisation of a path (Rheinboldt and Burkardt 1983): Newton's method with one
// combination of the unknowns held fixed. Each unknown has a typical size, which frees lengths
// along the path of units.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "numerics/sparse.hpp"
#include "system.hpp"

namespace equipath::reference {

struct PathPoint {
  Vector x;
  Vector tangent{};           // of any length and sense
  Vector correction{};        // Newton's next, or last
  Determinant determinant{};  // of the Jacobian at a fixed load factor
  std::optional<int> index{};
};

// On every free coordinate. With no anchor they add stiffness, but no force.
struct Springs {
  double stiffness = 0;
  const Vector* anchor = nullptr;
};

class Parametrisation {
 public:
  // What the extent does not know yet gets a provisional size.
  Parametrisation(SystemPtr system, const Extent& extent);

  const System& system() const { return *system_; }
  const SystemPtr& shared_system() const { return system_; }
  const Extent& extent() const { return extent_; }
  std::size_t load_index() const { return system_->load_index(); }
  Combination fixed_load() const { return {{load_index(), 1}}; }
  double scale(std::size_t i) const { return scale_[i]; }
  double norm(const Vector& v) const { return std::abs(v / scale_).max(); }
  Vector unit(const Vector& v) const { return v / norm(v); }
  // The unknown that gives v its norm, among the first `count`.
  std::size_t largest(const Vector& v, std::size_t count) const;
  std::size_t largest(const Vector& v) const { return largest(v, v.size()); }
  // The least stiffness that counts: that of the softest member, or what the forces give a hanger.
  double softness() const;
  // The same with another integration of the rods, to measure its error.
  Parametrisation finer() const;

  // The linearisation at x.
  PathPoint probe(const Vector& x, const Combination& kept, bool with_index = false,
                  Springs springs = {}) const;
  // Newton's method, to round-off. Throws Breakdown if it does not converge quickly. The tangent
  // and the determinant date from before the last correction, which is negligible on the length
  // `detail` of path.
  PathPoint correct(Vector guess, const Combination& kept, double detail = 1) const;
  PathPoint correct(Vector guess, std::size_t kept, double detail = 1) const {
    return correct(std::move(guess), {{kept, 1}}, detail);
  }
  // The motion of the least stiffness at a fixed load factor, by inverse iteration from irregular
  // forces. After one round, a motion of 1 means the stiffness softness().
  Vector softest_mode(const Vector& x, double springs = 0, int rounds = 1) const;
  // The coordinate that moves most in a motion that nothing resists, if there is one.
  std::optional<std::size_t> free_motion(const Vector& x) const;

 private:
  PathPoint linearise(const Vector& x, Equations& equations, const Combination& kept) const;
  // The largest residual, relative to the typical size of its equation's terms.
  double backward_error(const Equations& equations) const;

  SystemPtr system_;
  Extent extent_;
  Vector scale_;
  bool fine_ = false;
};

}  // namespace equipath::reference
