// All that the continuation knows of a structure: n equations F(x) = 0 in n + 1 unknowns, of which
// the load factor is the last. One system is smooth. Where a load or a law has a corner, or the
// unknowns must change, it names the system that takes over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "numerics/vector.hpp"

namespace equipath::reference {

class System;
using SystemPtr = std::shared_ptr<const System>;

// An `elongation` is measured in force, as stiffness times strain, but is none: its member may be
// slack. A `strain` is one of a yielding section.
enum class Unit : std::uint8_t { translation, rotation, force, moment, elongation, strain, load };

// The largest magnitudes of each kind that a path has had.
struct Extent {
  double load = 0;
  double translation = 0;
  double rotation = 0;
  double force = 0;

  // A state, or a change of one.
  void include(const System& system, const Vector& x);
  // A state, with the forces that are not among its unknowns.
  void include_state(const System& system, const Vector& x);
};

struct Equations {
  Vector residual;
  std::vector<Entry> jacobian;
  // For each coordinate that is not free: the force that keeps it so.
  std::vector<double> reactions;
};

// A system describes the structure where all its guards are positive, and is continued smoothly
// beyond. Guards 2j and 2j + 1 bound one member's branch of its law from below and from above.
struct Guard {
  double value = unbounded;
  Combination gradient{};
};

// Keeps a motion at rest that nothing resists and no load drives.
struct Hold {
  std::size_t coordinate = 0;
  double value = 0;
};

// How a step ended, in the nodal coordinates.
struct StepEnd {
  double load_factor = 0;
  std::vector<double> displacements;
  std::vector<double> reactions;
};

class System {
 public:
  virtual ~System() = default;

  std::size_t load_index() const { return units.size() - 1; }
  // The largest displacement in v, in radians or in sizes of the structure.
  double motion(const Vector& v) const;
  // Of the free coordinates, the one that moves most in v, and the first of equals. It is a node's
  // translation, unless the motion is one of rotations alone. A translation within a member counts
  // with the weight `inner`, and so by default only if the nodes are at rest.
  std::size_t moves_most(const Vector& v, double inner = 1e-9) const;
  // A spring of this stiffness on every free coordinate, unstretched at `anchor` if there is one.
  void add_springs(Equations& equations, double stiffness, const Vector& x,
                   const Vector* anchor = nullptr) const;

  // `fine` uses another, finer integration, to measure the error.
  virtual Equations evaluate(const Vector& x, bool fine) const = 0;
  // A typical size for each unknown.
  virtual Vector scales(const Extent& extent) const = 0;
  virtual double force_beside_unknowns(const Vector& x) const = 0;
  // The number of unstable modes, given the Jacobian with its springs and the sign of its
  // determinant. If the system is not conservative, only its parity is known.
  virtual std::optional<int> stability_index(const Vector& x, const std::vector<Entry>& jacobian,
                                             double springs, double sign) const = 0;
  // Empty unless constraints leave a force undetermined; otherwise which, for the user.
  virtual std::optional<std::string> indeterminacy(const Vector& x) const = 0;
  // Whether the equations have no derivative at x, although no guard says so.
  virtual bool has_cusp(const Vector& x) const = 0;
  // The sentence "node 'a' moves freely in ux", for a coordinate that may be held.
  virtual std::string free_motion(std::size_t coordinate) const = 0;
  // 1 or -1: that which makes the largest translation in a change of x positive.
  virtual double sense_of(const Vector& x, const Vector& change) const = 0;

  // The largest angle by which a member's chord turns between two states.
  virtual double turn_between(const Vector& before, const Vector& after) const = 0;

  virtual std::vector<Guard> guards(const Vector& x) const = 0;
  // For each pair of guards, whether its member is slack.
  virtual std::vector<bool> slack() const = 0;
  // The system, in the same unknowns, on the other side of some guards.
  virtual SystemPtr across(const std::vector<std::size_t>& guards) const = 0;
  virtual SystemPtr with_holds(std::vector<Hold> others) const = 0;
  // The system, in the same unknowns and with no holds, that leads from x in a direction (±1) of
  // the load factor, in the step after `done`.
  virtual SystemPtr next_stage(const std::vector<StepEnd>& done, const Vector& x,
                               double direction) const = 0;

  // Whether the unknowns are enough to describe the state x.
  virtual bool resolves(const Vector& x) const = 0;
  // A system with room for an increment from x, or null if this one has it. Throws Breakdown if it
  // would be too large.
  virtual SystemPtr refined_for(const Vector& x) const = 0;
  // A state of a less refined system, in this one's unknowns.
  virtual Vector adopt(const System& other, const Vector& x) const = 0;

  // The coordinates come first, and among them those of the nodes, which all systems of a structure
  // share. The equation of a free coordinate is its equilibrium.
  std::vector<Unit> units;
  std::vector<bool> free;
  std::size_t nodal = 0;
  std::vector<Hold> holds;

  // The stage: a range of the load factor in which every load is linear in it.
  double from = -unbounded;
  double to = unbounded;

  double size = 1;             // of the structure
  double least_stiffness = 1;  // force per displacement, of any member or spring over that size
  double greatest_stiffness = 1;
  bool finite_rotations = true;
  bool conservative = true;
  bool constrained = false;    // some members cannot stretch
  bool has_kinks = false;      // the equations may have some that no guard marks
  bool catches_falls = false;  // without passing a guard, as cables and one-sided beds do

 protected:
  System() = default;
  System(const System&) = default;
  System& operator=(const System&) = default;
};

}  // namespace equipath::reference
