// An outside solver's answer, held against the reference for the theory that it declares.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "verify/analyses.hpp"
#include "verify/convergence.hpp"

namespace equipath::harness {

// Each continuum problem is solved once. Safe to use from several threads.
class References {
 public:
  explicit References(int min_increments = 1) : min_increments_(min_increments) {}
  std::shared_ptr<const Reference> of(const AnyModel& model, const Declaration& declared = {});

 private:
  int min_increments_;
  Memo<Reference> memo_;
};

inline bool is_answered(const Reference& reference) {
  return reference.answer().ending == Ending::answered;
}

// What a second-order element may be off by on the model's mesh, with room to spare.
double tolerance_for(const AnyModel& model, const Declaration& declared);

// A solver's answers to one problem, on its own mesh and on others. Each is asked for once.
class Answers {
 public:
  Answers(const Producer& solver, AnyModel model, std::string label)
      : solver_(solver), model_(std::move(model)), label_(std::move(label)) {}

  const Producer& solver() const { return solver_; }
  const AnyModel& model() const { return model_; }
  Answer& at(int level);

 private:
  const Producer& solver_;
  AnyModel model_;
  std::string label_;
  std::map<int, Answer> levels_;
};

// The levels of mesh that may be asked for, as in Refinement.
struct Levels {
  int coarsest = 0;
  int first = 0;
  int finest = 0;
  double margin = 1;  // on every tolerance
};

// Those of `verify`. With `may_refine` they include finer meshes than the model's.
Levels levels_for(const Answers& answers, bool may_refine);

// With the tolerances that hold whatever the reference is.
Refinement refinement_for(const Answers& answers, const Declaration& declared,
                          const Levels& levels);

struct Comparison {
  std::shared_ptr<const Reference> reference{};
  std::vector<CheckRow> rows{};  // none if the reference has no answer
  Trend trend = Trend::unclear;
  Declaration theory{};  // of that reference
};
inline bool agrees(const Comparison& found) {
  return !found.rows.empty() && first_failure(found.rows).empty();
}

// Takes another reference if the answers converge to that and it is no less right: another rod
// theory, if the solver names none, the other side of a symmetric bifurcation, or another place
// along a free motion.
Comparison compare_answers(Answers& answers, const Declaration& declared, const Levels& levels,
                           References& references);

}  // namespace equipath::harness
