// Ends a path that will not reach its goal, and names the peak load where it has seen one.
//
// The rule: a path may go on while it comes nearer to the goal. It is stopped when the structure
// has collapsed, when the path runs off or closes on itself, or when it has spent its budget of
// work.
#pragma once

#include <string>
#include <vector>

#include "path/goal.hpp"
#include "path/recorder.hpp"
#include "path/regimes.hpp"

namespace equipath::detail {

// Whether some member has turned, or changed its chord, by so much between two states that the
// structure is no longer the one that was built.
bool is_overturned(const Structure& structure, const Vector& from, const Vector& to);

class Watchdog {
 public:
  Watchdog(const Tracker& tracker, const Goal& goal, PathRecorder& recorder, int min_increments);

  // Takes note of a state of the path, or of a critical point.
  void note(const Vector& state);
  void note(const Critical& point);
  // Reports a fall if this step regains the load of a peak, to which a real structure would snap.
  void note_step(const PathPoint& from, const PathPoint& to);

  // Throws Stop if the path should not go on from here.
  void check(const PathPoint& here, const Margins& margins);
  // Whether this step, with those before it, shows a mechanism: the path has gone far at a constant
  // load, and no law is on its way to a corner. `margins` are those at its start.
  bool shows_mechanism(const PathPoint& from, const PathPoint& to, const Margins& margins);

  // Throws Stop if fibres flow at a constant load in this step, and it ends unstable.
  void check_squash(const PathPoint& from, const PathPoint& to) const;

  // Whether the forces of the last state are less than this share of the largest so far.
  bool is_unloaded(double share) const { return force_ < share * largest_force_; }
  double largest_force() const { return largest_force_; }

  // The load has come nearer to the goal than it is now.
  bool is_past_peak() const;
  // A second-order path has moved far at a constant load, as it does on its asymptote.
  bool has_levelled_off() const;
  // A Stop for this cause. If the stage is to carry a load, it also gives the peak load factor.
  Stop at_peak(const std::string& cause) const;

 private:
  const Tracker& tracker_;
  const Layout& layout_;
  const Goal& goal_;
  PathRecorder& recorder_;
  double budget_;  // of factorisations, for the increments and the freedoms

  double load_factor_ = 0;  // these two are of the last state
  double force_ = 0;
  double largest_force_ = 0;
  // The state whose load factor came nearest to the goal.
  struct Peak {
    Vector state;
    double force = 0;  // the largest up to there
    std::size_t increments = 0;
  } peak_;
  // The goal's coordinate at the start, and where the path last made progress.
  double start_;
  double best_;
  double motion_at_progress_;

  // Where the last steps that kept the load began, and the count of increments at their end.
  struct Plateau {
    Vector start;
    std::vector<Switch> switches;
  } plateau_;
  std::size_t plateau_end_ = 0;
  std::vector<Eigen::Vector4d> fingerprints_;  // of the critical points so far
};

}  // namespace equipath::detail
