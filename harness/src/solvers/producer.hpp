// Whatever answers a model: our solver, the reference, or an outside program.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/case.hpp"
#include "solvers/declaration.hpp"
#include "support/process.hpp"

namespace equipath::harness {

enum class Ending : std::uint8_t {
  answered,
  stopped,
  refused,      // the model is wrong, or its elements and methods cannot honour it
  unsupported,  // the producer does not cover it
  crashed,
  timed_out,
  malformed,
};
std::string_view name_of(Ending ending);

struct Answer {
  // Keeps the folder, and returns "; logs in FOLDER" to end a reason with.
  std::string keep_logs() const;

  Ending ending = Ending::crashed;
  std::string reason{};  // for every ending but `answered`
  AnyResult result{};    // for `answered` and `stopped`
  std::string log{};     // what an outside program printed
  Declaration declared{};
  bool lists_critical_points = false;    // an empty list then claims that there are none
  std::shared_ptr<WorkFolder> folder{};  // with a program's input and logs; see Request::graded
};

Answer unsupported(std::string reason);

// The ending and the reason that a result's status gives.
Answer answer_from(AnyResult result);

// The same, for a solver in this process: what it throws becomes an ending.
Answer attempt(const std::function<AnyResult()>& solve);

struct Request {
  std::string label{};                               // such as "nafems/nlgb4, crtl", for logs
  int min_increments = 1;                            // a wish, for a smooth plot
  std::function<void(const StateView&)> on_state{};  // for progress; a producer need not call it
  std::optional<std::size_t> most_iterations{};      // a wish to give up after these, over the path
  // The caller allows for the theory that the answer declares, and decides whether to keep its
  // logs.
  bool graded = false;
  std::optional<double> time_limit{};  // in seconds, for the library and the reference
};

// How a producer is judged that knows nothing of a case's elements and methods.
struct Grading {
  int divisions = 1;                  // of beams that have none
  std::optional<double> tolerance{};  // in place of the one that suits the theory and the mesh
  bool one_mesh = false;  // its answers are given in advance, so it is asked nothing further
};

// Every function must be safe to call from several threads.
class Producer {
 public:
  virtual ~Producer() = default;
  virtual std::string name() const = 0;
  virtual std::string title() const { return name(); }  // with its version, once that is known

  // Whether it is Equipath's solver, with the model's own elements and methods.
  virtual bool is_library() const { return false; }

  // If it has one, it is judged on the physics alone, and not by a case's checks.
  virtual std::optional<Grading> grading() const { return std::nullopt; }

  // Failures are endings. It throws only Interrupted, or InputError if it cannot run at all.
  virtual Answer solve(const AnyModel& model, const Request& request) const = 0;

  // The lowest buckling factors, or none if it does not offer them. May throw ModelError.
  virtual std::vector<double> buckling_factors(const AnyModel& /*model*/, int /*modes*/) const {
    return {};
  }

  // The rod theory that its answers to this model converge to.
  virtual RodTheory theory(const AnyModel& /*model*/) const { return RodTheory::reissner; }
};

// Throws the ModelError that Equipath's solver would, without solving.
void require_solvable(const AnyModel& model);

std::unique_ptr<Producer> make_solver();
std::unique_ptr<Producer> make_reference(RodTheory theory = RodTheory::reissner,
                                         bool inextensible = false);

}  // namespace equipath::harness
