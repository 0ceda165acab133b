#include "solvers/producer.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "equipath/space/solver.hpp"
#include "solvers/reference.hpp"
#include "support/interrupt.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

class SolverProducer : public Producer {
 public:
  std::string name() const override { return "equipath"; }
  bool is_library() const override { return true; }

  Answer solve(const AnyModel& model, const Request& request) const override {
    std::size_t iterations = 0;
    const auto gave_up = [&] {
      return request.most_iterations && iterations > *request.most_iterations;
    };
    const auto on_state = [&](const auto& state) {
      if (request.on_state) request.on_state(state);
      iterations += std::max<std::size_t>(1, state.residuals.size());
      return !interrupted() && !gave_up();
    };
    Answer answer = attempt([&] {
      return model.visit([&](const auto& frame) -> AnyResult {
        using equipath::solve, space::solve;
        return solve(frame, {.min_increments = request.min_increments,
                             .on_state = on_state,
                             .time_limit = request.time_limit});
      });
    });
    throw_if_interrupted();
    answer.lists_critical_points = true;
    if (answer.ending == Ending::stopped && gave_up()) {
      answer.reason = "given up after " + std::to_string(*request.most_iterations) + " iterations";
    }
    return answer;
  }

  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    return model.visit([&](const auto& frame) { return buckle(frame, modes).load_factors; });
  }

  RodTheory theory(const AnyModel& model) const override { return theory_of(model); }
};

class ReferenceProducer : public Producer {
 public:
  ReferenceProducer(RodTheory theory, bool inextensible)
      : theory_(theory), inextensible_(inextensible) {}

  std::string name() const override { return "reference"; }

  Answer solve(const AnyModel& model, const Request& request) const override {
    return Reference(model, theory_, inextensible_, request.min_increments, request.time_limit)
        .answer();
  }

  RodTheory theory(const AnyModel& /*model*/) const override { return theory_; }

 private:
  RodTheory theory_;
  bool inextensible_;
};

}  // namespace

std::string_view name_of(Ending ending) {
  constexpr std::array names{"answered", "stopped", "refused",  "unsupported",
                             "crashed",  "timeout", "malformed"};
  return names[static_cast<std::size_t>(ending)];
}

std::string Answer::keep_logs() const {
  if (!folder) return {};
  folder->keep();
  return "; logs in " + printable(folder->path().string());
}

Answer unsupported(std::string reason) {
  return {.ending = Ending::unsupported, .reason = std::move(reason)};
}

Answer answer_from(AnyResult result) {
  auto [status, reason] =
      result.visit([](const auto& held) { return std::pair(held.status, held.reason); });
  if (status == Status::completed) return {.ending = Ending::answered, .result = std::move(result)};
  if (reason.empty()) reason = "no reason was given";
  return {.ending = Ending::stopped, .reason = std::move(reason), .result = std::move(result)};
}

Answer attempt(const std::function<AnyResult()>& solve) {
  try {
    return answer_from(solve());
  } catch (const ModelError& error) {
    return {.ending = Ending::refused, .reason = error.what()};
  } catch (const Interrupted&) {
    throw;
  } catch (const std::bad_alloc&) {
    return {.ending = Ending::crashed, .reason = "there is not enough memory"};
  } catch (const std::exception& error) {
    return {.ending = Ending::crashed, .reason = error.what()};
  }
}

void require_solvable(const AnyModel& model) {
  model.visit([](const auto& frame) { check_solvable(frame); });
}

std::unique_ptr<Producer> make_solver() { return std::make_unique<SolverProducer>(); }

std::unique_ptr<Producer> make_reference(RodTheory theory, bool inextensible) {
  return std::make_unique<ReferenceProducer>(theory, inextensible);
}

}  // namespace equipath::harness
