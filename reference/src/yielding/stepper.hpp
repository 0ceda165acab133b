// The state of a run. Lengths of path are in the norm of the sizes, so the path so far has about 1.
#pragma once

#include "corners.hpp"
#include "run.hpp"

namespace equipath::reference::yielding {

// The step cannot carry its load, or the structure none at all.
struct Peaked : std::runtime_error {
  using std::runtime_error::runtime_error;
};
struct Mechanism : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Stepper {
 public:
  Stepper(const Shooting::Pointer& unloaded, int min_increments, double most_effort, Run& run);

  // In run.cpp. It throws unless the step ends.
  void trace(const Goal& goal);
  // Closes the run, however the last step ended.
  void finish();

 private:
  // A value of an unknown at which an increment must end.
  struct Bound {
    enum class Kind : std::uint8_t { goal, stage, regained_load } kind;
    std::size_t unknown;
    double value;
  };
  struct Increment {
    Solved end;  // its tangent has unit length and points onward
    Vector normal;
    std::optional<Bound> bound{};
    double length = 0;
    bool bifurcates = false;
    std::optional<double> corner_load{};  // the load factor of the corner that it passes
  };

  std::size_t load() const { return here_.system->load_index(); }
  double load_slope(const Solved& at) const { return at.tangent[load()] / scales_.of(Unit::load); }
  // A slope of the load below this is none.
  double level_slope() const { return std::max(0.1 * run_.tolerance, 1e-8); }

  // In run.cpp: between the increments.
  void begin_stage(double direction, bool may_turn);
  void gauge();
  void accept(const Increment& increment);
  void check_holds(const Solved& at) const;
  void note_roughness(double weight);
  void watch_load(bool is_perfectly_plastic);
  void refine_elastic_rods();

  // In stepper.cpp: the choice of one.
  Increment next_increment();
  std::optional<std::pair<Bound, double>> first_bound(const Vector& change) const;
  Vector normal_of_motion() const;
  Vector normal_of_flow() const;
  Vector predicted(const Vector& change) const;
  Increment solve(double length, const Vector& normal);
  Increment force_corner(double length);
  bool passes_corner(const Solved& end) const;
  double difficulty_of(Increment& increment) const;
  double missed_flow(const Vector& start_slope, const Vector& end, const Vector& end_slope) const;

  Run& run_;
  Corrector corrector_;
  History history_;
  Regimes regimes_;
  Solved here_;  // as the end of an increment
  std::vector<StepEnd> done_;
  Sizes reached_;
  Sizes scales_;  // also what the start of each stage foretold
  double longest_;
  double most_effort_;
  double planned_ = 0;
  bool is_cautious_ = false;  // an increment has passed the next corner
  bool opens_stage_ = false;  // the tangent is as yet the elastic one

  // Of the step.
  Goal goal_;
  int crossings_left_ = 0;
  std::size_t best_ = 0;  // the record whose load is farthest towards the goal
  bool snapping_ = false;
  std::vector<std::vector<double>> roughness_at_peak_;
};

}  // namespace equipath::reference::yielding
