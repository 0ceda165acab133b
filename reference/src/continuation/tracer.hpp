// The state of a continuation, which follows one step at a time.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "corners.hpp"
#include "departure.hpp"
#include "follow.hpp"

namespace equipath::reference {

// A Breakdown for which the model is to blame.
struct IllPosed : Breakdown {
  using Breakdown::Breakdown;
};

class Tracer {
 public:
  explicit Tracer(const SystemPtr& unloaded);

  // Throws Breakdown if the step does not end.
  void trace(const Goal& goal, std::vector<StepPath>& steps);
  // The best load factor of the step, if the path has turned back from it or cannot pass it.
  std::optional<double> peak() const;

 private:
  double load_factor() const { return here_.x[system_->load_index()]; }
  double heading() const { return here_.tangent[system_->load_index()] < 0 ? -1 : 1; }
  Parametrisation local() const { return {system_, extent_}; }
  // The change of the load factor to the end of the stage or of the step, in a direction (±1).
  double load_left(double direction) const;

  // In follow.cpp: along smooth stretches.
  void take_up_prestress();
  bool runs_away();
  void check_collapse();
  void check_progress();
  void refine();
  void advance();
  void take(ContinuationStep increment);
  void record(ContinuationStep increment);
  bool returns_at(const Critical& point, const Arc& arc) const;

  // In restart.cpp: from the points between them.
  void begin();
  Departure start_stage(double direction);
  void enter(const Departure& departure);
  void move_to(const Departure& departure);
  void gauge();
  bool try_to_arrive();
  void pass_corner(const Corner& corner);
  void turn_to(const Departure& way);
  void release_holds(double change);
  std::optional<Departure> try_falls(const Parametrisation& from, double direction,
                                     Landing landing) const;
  std::optional<Departure> fall_at(const Critical& point, const Arc& arc) const;

  SystemPtr system_;
  Extent extent_;
  PathPoint here_;  // its tangent points onward
  std::vector<StepEnd> done_;

  // The bifurcations at which the path left its branch, the last at the back.
  struct Fork {
    Extent extent;
    Vector nodal;
    int stage = 0;
  };
  std::vector<Fork> forks_;
  int stage_ = 0;  // how many have begun

  // Of the step.
  Goal goal_;
  std::vector<ContinuationStep>* increments_ = nullptr;
  int crossings_left_ = 0;
  bool switching_ = false;
  int restarts_ = 0;  // since the path last moved
  std::size_t work_ = 0;
  struct Peak {
    double load_factor = 0;
    double force = 0;
    std::size_t work = 0;
    PathPoint point{};
    std::size_t increments = 0;  // up to that which holds it
  };
  Peak best_;
  double limit_ = 0;  // of the load factor, as last extrapolated
  bool levels_off_ = false;
};

}  // namespace equipath::reference
