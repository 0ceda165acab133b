// The states of a run. Its records hold no history, which is built again from their strains.
#pragma once

#include <mutex>

#include "continuation/nearest.hpp"
#include "run.hpp"

namespace equipath::reference::yielding {

struct Snapshot {
  struct Flow {
    double yielded = 0;
    double plastic_strain = 0;
  };

  // As in a Station.
  Flow flow_at(std::size_t member, double s) const;

  Shooting::Pointer system;
  Vector x;
  std::vector<Site> sites;
  History history;
};

// Several threads may ask at once. Questions in the order of the path are the quickest.
class Replay {
 public:
  explicit Replay(Run run);

  const Run& run() const { return run_; }
  Snapshot at(std::size_t record) const;
  // These are solved afresh from the record before them, and throw Breakdown if that fails.
  std::optional<Snapshot> crossing(std::size_t step, const Goal& goal) const;
  std::optional<Snapshot> nearest(std::size_t step, const Observed& other) const;

 private:
  void move_to(std::size_t record) const;
  // From the record before `end`, to where normal·x is as at a share of the chord between them.
  Snapshot between(std::size_t end, double share, const Combination& normal) const;

  Run run_;
  mutable std::mutex mutex_;
  mutable Corrector corrector_;
  mutable History history_;
  mutable std::size_t position_ = 0;
};

}  // namespace equipath::reference::yielding
