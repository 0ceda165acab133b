// The equations of multiple shooting (Stoer and Bulirsch 2002, section 7.3.5) for a frame, in one
// stage of the loading, one partition of the rods and on one branch of each law. The plane and
// space each add their rod equations and their rotations.
//
// The unknowns are the coordinates, the own unknowns of the segments, springs and ties, and last
// the load factor. The coordinates are those of the nodes; then the joints' rates of twist, the
// diaphragms' angles and the translations of sliding ends; and then the rotations of released ends
// and the joints between segments. The equation of a coordinate is its equilibrium, or the
// constraint on it. Those of a segment say that it reaches its end joint.
//
// A member that yields has its unknowns here too, but the equations that depend on its history are
// left empty, for the folder `yielding` to fill.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "bar.hpp"
#include "continuation/system.hpp"
#include "loading.hpp"
#include "numerics/sparse.hpp"
#include "structure.hpp"

namespace equipath::reference {

class Assembly;

// The coordinates of a joint: its translations, and then its rotations.
using Joint = std::array<std::size_t, 6>;
using Slips = Triple<std::optional<std::size_t>>;

// A bar or a cable is one segment. A rod is divided into segments that are short enough to shoot
// across, whose own unknowns are the force and the moment at their start, before any point load.
//
// A yielding bar's last own unknown is its stress times its area. A yielding rod is one segment,
// with a chain of nodes. Each has the force, the moment, the displacement, the rotation vector and
// the section's strains, and the middle of each link has strains too. The first node and the last
// are the own unknowns, whose first equations tie them to the joints.
struct Segment {
  std::size_t member = 0;
  double from = 0;  // fractions of the member
  double to = 1;
  Joint start{};
  Joint end{};
  // In space: the coordinates by which each end turns against its joint, on the section's axes.
  std::array<Slips, 2> slips{};
  // If it warps: the coordinates of the rates of twist at its ends, unless they are held.
  std::array<std::optional<std::size_t>, 2> twist_rates{};
  std::size_t own = 0;    // its first own unknown
  std::size_t count = 0;  // how many it has
  std::size_t inner = 0;  // the first unknown of the rest of its chain
};

// A spring between two joints, or one and the ground. Its own unknown is k times its extension, so
// that a stiff spring's force comes from equilibrium.
struct Connector {
  std::vector<std::pair<Column, double>> extension;  // its terms, with their shares
  double k = 0;
  std::size_t own = 0;
  bool slack = false;
};

// What sets one system of a structure apart from another.
struct Variant {
  std::shared_ptr<const Structure> structure;
  std::shared_ptr<const Loading> loading;
  std::vector<std::size_t> counts;    // of each member's segments
  std::vector<std::size_t> branches;  // of each member, and then of each of the model's springs
};

class Shooting : public System, public Variant {
 public:
  using Pointer = std::shared_ptr<const Shooting>;

  // In shooting.cpp.
  // The first step with the fewest segments, whose unloaded state is all zeros.
  static SystemPtr unloaded(Frame model, const Options& options, Pointer (*make)(Variant));
  Vector scales(const Extent& extent) const override;
  SystemPtr with_holds(std::vector<Hold> others) const override;
  SystemPtr next_stage(const std::vector<StepEnd>& done, const Vector& x,
                       double direction) const override;
  std::string free_motion(std::size_t coordinate) const override;
  double turn_between(const Vector& before, const Vector& after) const override;

  // In equations.cpp.
  Equations evaluate(const Vector& x, bool fine) const override;
  Equations assemble(const Vector& x, Accuracy accuracy) const;

  // In stability.cpp.
  std::optional<int> stability_index(const Vector& x, const std::vector<Entry>& jacobian,
                                     double springs, double sign) const override;
  std::optional<std::string> indeterminacy(const Vector& x) const override;

  // In switches.cpp.
  std::vector<Guard> guards(const Vector& x) const override;
  std::vector<bool> slack() const override;
  SystemPtr across(const std::vector<std::size_t>& guards) const override;
  bool has_cusp(const Vector& x) const override;
  double force_beside_unknowns(const Vector& x) const override;
  // A cable under load has no corner.
  bool is_hanging(std::size_t member) const;
  // A rod with a stretch that touches its one-sided bed, and does not press on it.
  std::optional<std::size_t> grazing(const Vector& x) const;

  // In partition.cpp.
  bool resolves(const Vector& x) const override;
  SystemPtr refined_for(const Vector& x) const override;

  virtual Chord chord_of(const Segment& segment, const Vector& x) const = 0;

  // In shooting.cpp: the first unknowns of a chain's node, and of the link after it.
  std::size_t node_of(const Segment& chain, std::size_t node) const;
  std::size_t link_of(const Segment& chain, std::size_t node) const;
  // That of the first node at one of a yielding rod's stations.
  std::size_t node_at(std::size_t member, double s) const;
  std::size_t first_tie = 0;    // the ties' own unknowns run from here to the next
  std::size_t first_inner = 0;  // the inner unknowns of all chains run from here to the load factor

  std::vector<Segment> segments;
  std::vector<std::size_t> first_segment;  // of each member
  std::vector<Connector> connectors;       // the model's springs, and then the end springs

 protected:
  Shooting(Variant variant, std::vector<Hold> at_rest);

  virtual SystemPtr varied(Variant variant, std::vector<Hold> at_rest) const = 0;
  virtual void add_rod(const Segment& segment, const Vector& x, Accuracy accuracy,
                       Assembly& assembly) const = 0;
  // What an end (0 or 1) of a chain exerts on its joint, and the equations that tie it there.
  virtual void tie_chain(const Segment& chain, std::size_t end, const Vector& x,
                         Assembly& assembly) const = 0;
  // The equations of a chord's own unknowns.
  virtual void close_chord(const Segment& segment, const Vector& x, const Chord& chord,
                           Assembly& assembly) const = 0;
  // Of the joint with this first rotational coordinate. Its unknowns are added to `columns`.
  virtual Turning turning_of(std::size_t joint, const Slips& slips, const space::Axes& axes,
                             const Vector& x, Columns& columns) const = 0;
  // What depends on the nodes' finite rotations.
  virtual void add_turning(const Vector& x, Assembly& assembly) const = 0;
  // By how much a segment of a rod turns, buckles or magnifies a disturbance: at the rate of its
  // start, or `integrated` along it.
  virtual double radians(const Segment& segment, const Vector& x, bool integrated) const = 0;

  // Gives a yielding bar's chord its force.
  Chord with_force(Chord chord, const Segment& segment, const Vector& x) const;
  Variant staged(const std::vector<StepEnd>& done, const Vector& x, double direction) const;
  // The counts of segments that leave room for an increment from x.
  std::vector<std::size_t> partition_for(const Vector& x) const;
  // The holds, in the coordinates of a finer partition.
  std::vector<Hold> holds_in(const std::vector<std::size_t>& finer) const;
  // All of a state but the rods' inner joints and own unknowns.
  Vector adopt_outside_rods(const Shooting& old, const Vector& x) const;
  // The fractions at which a member's segments begin and end.
  std::vector<double> joints_of(std::size_t member) const;

 private:
  // In ties.cpp.
  class TieEquations;
  void add_ties(const Vector& x, Accuracy accuracy, Assembly& assembly) const;

  void add_coordinates();
  void add_springs_of_model();
  void add_own_unknowns();
  void add_chain_node();
  void hold(std::vector<Hold> at_rest);
  // For a translation of a joint within a member.
  const Segment& segment_ending_in(std::size_t coordinate) const;
  Joint add_joint();
  void add_end(Segment& segment, std::size_t end);
  bool turns(const Connector& spring) const {
    return units[spring.extension[0].first.unknown] == Unit::rotation;
  }
  double radians_of(const Segment& segment, const Vector& x) const;
  // The forces that irregular misfits of the members cause, where `rigid_only` leaves out all that
  // can deform. For each member, and then each diaphragm, it is the largest per unit of strain.
  std::vector<double> self_stress(const Vector& x, bool rigid_only) const;

  std::size_t first_angle_ = 0;  // the coordinate of the first diaphragm in space
  // The first translation of each sliding end, by its member and its end.
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> sliding_;
  std::size_t shared_ = 0;  // the coordinates before this are the same in every partition
};

}  // namespace equipath::reference
