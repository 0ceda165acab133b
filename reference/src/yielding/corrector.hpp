// One increment of a frame whose members yield: Newton's method, from the history at its start.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "chain.hpp"

namespace equipath::reference::yielding {

// The largest magnitudes of each kind that a path has had.
class Sizes {
 public:
  explicit Sizes(double structure_size) : arm_(structure_size) {}

  void include(const Shooting& system, const Vector& x);
  double& load() { return largest_[static_cast<std::size_t>(Unit::load)]; }
  // A kind that is only round-off takes its size from its partner. None is zero.
  double of(Unit unit) const;
  Extent extent() const;
  // The largest relative change of a translation, a force, a moment or the load factor. A rotation
  // is left out, since a hinge that moves makes it jump.
  double norm(const Shooting& system, const Vector& change) const;

 private:
  double arm_;
  std::array<double, 7> largest_{};
};

// A bar, or a point of a chain.
struct Site {
  bool is_bar() const { return strain == 0; }

  std::size_t member = 0;
  double s = 0;
  double weight = 0;
  double least_slope = 0;  // the share of its elastic stiffness that Newton's method adds
  std::size_t strain = 0;  // of a chain's point: its first among the unknowns
};

using History = std::vector<Section>;  // of each site

struct Solved {
  Shooting::Pointer system;
  Vector x;
  Vector tangent{};  // for a unit rise of the load factor
  double sign = 0;   // of the Jacobian's determinant
};

Shooting::Pointer as_frame(const SystemPtr& system);

class Corrector {
 public:
  // `tolerance` is that of the whole analysis.
  Corrector(const Shooting::Pointer& system, double tolerance);

  // Makes ready for another system of the same structure.
  void use(const Shooting::Pointer& system);
  const std::vector<Site>& sites() const { return sites_; }
  const std::vector<Chain>& chains() const { return chains_; }
  History virgin() const;
  std::vector<Vector3> strains(const Vector& x) const;
  // To first order in a change of x.
  std::vector<Vector3> strain_changes(const Vector& x, const Vector& change) const;

  // The tangent if nothing flows, with the motions held that nothing resists.
  Solved elastic_start(const Vector& x, const History& history, const Sizes& sizes);
  // The equilibrium at which normal·x is as in the guess. `length` is that of the increment in the
  // norm of the sizes. Throws Breakdown if it is not found.
  Solved correct(Vector guess, const Vector& normal, const History& history, const Sizes& sizes,
                 double length);

  Work work;
  double effort = 0;  // in proportion to the time that it has taken

 private:
  struct Linearised {
    Vector correction;  // at a fixed load factor
    Vector tangent;
    double sign;
  };

  Chord chord_of(const Site& bar, const Vector& x) const;
  Dual strain_of(const Site& bar, const Chord& chord) const;
  std::vector<Response> respond(const Vector& x, const History& history, bool elastic = false);
  Linearised linearise(const Vector& x, const std::vector<Response>& responses, const Sizes& sizes,
                       const Vector* anchor = nullptr);
  double damping(const std::vector<Response>& from, const std::vector<Response>& to,
                 const History& history) const;
  Solved converge(Vector x, const Vector& normal, const History& history, const Sizes& sizes,
                  double tolerance);

  Shooting::Pointer system_;
  double tolerance_;
  std::vector<Chain> chains_;
  std::vector<Site> sites_;  // those of the chains in turn, and then the bars
};

}  // namespace equipath::reference::yielding
