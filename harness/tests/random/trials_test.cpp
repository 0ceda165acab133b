// The sweeps judge the solver, so each of their judges must be able to fail.
#include "trials.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace equipath::frames {
namespace {

void spoil(space::State& state, double factor) {
  for (space::NodeValues& node : state.nodes) {
    for (std::optional<double>& value : node.values) value = factor * value.value_or(0);
  }
  for (auto& stations : state.members) {
    for (space::Station& at : stations) {
      for (Vector3* values : {&at.displacement, &at.rotation, &at.force, &at.moment})
        *values = factor * *values;
    }
  }
}

// Makes every number that a judge may read larger.
void spoil(space::Result& result, double factor) {
  if (result.peak_load_factor) *result.peak_load_factor *= factor;
  for (space::CriticalPoint& point : result.critical_points) point.state.load_factor *= factor;
  for (space::State& state : result.path) spoil(state, factor);
  spoil(result.final, factor);
  // What unloading leaves is judged against the loaded shape, and so takes that one's error too.
  const auto unloading = std::ranges::find(result.path, result.final.step, &space::State::step);
  if (unloading == result.path.begin() || unloading == result.path.end()) return;
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    Vector3& end = result.final.members[m].back().displacement;
    end = end + (factor - 1) * std::prev(unloading)->members[m].back().displacement;
  }
}

Family sweeps() {
  std::vector<std::string> words{"--sweeps"};
  return take_family(words);
}

TEST(Sweeps, FindAnErrorInEveryKind) {
  for (unsigned seed = 0; seed < 25; ++seed) {
    const Trial trial = sweeps().trial_of(seed);
    std::vector<space::Result> results;
    results.reserve(trial.models.size());
    for (const EitherModel& model : trial.models)
      results.push_back(std::visit([](const auto& one) { return answer_to(one, false); }, model));
    EXPECT_EQ(trial.judge(results).outcome, Verdict::agreed) << seed;
    // What yields is held to as little as a thousandth.
    spoil(results.back(), results[0].error_estimate ? 1.01 : 1.001);
    EXPECT_EQ(trial.judge(results).outcome, Verdict::differed) << seed;
  }
}

// A pole of stiffness 100 that carries a weight of 1 is in balance upright and hanging.
TEST(Sweeps, TellAMinimumOfTheEnergyFromASaddle) {
  using space::Dof;
  const space::Model pole{.nodes = {{"foot", 0, 0, 0}, {"top", 0, 0, 1}},
                          .sections = {{.E = 1, .A = 100}},
                          .members = {{.nodes = {0, 1}, .element = "truss"}},
                          .supports = {{0, Dof::ux}, {0, Dof::uy}, {0, Dof::uz}},
                          .steps = {{.nodal_loads = {{1, {0, 0, -1}}}}}};
  const auto outcome = [&](double drop, Stability said) {
    space::Result result{.status = Status::completed};
    result.final.nodes = {{1, {0, 0, -drop}}};
    result.final.stability = said;
    return judged_by_energy(SpaceFrame{pole}).judge({result}).outcome;
  };
  EXPECT_EQ(outcome(2.01, Stability::stable), Verdict::agreed);
  EXPECT_EQ(outcome(2.01, Stability::unstable), Verdict::differed);
  EXPECT_EQ(outcome(0.01, Stability::stable), Verdict::differed);
  EXPECT_EQ(outcome(0.01, Stability::unstable), Verdict::agreed);
}

}  // namespace
}  // namespace equipath::frames
