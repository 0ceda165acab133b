// Each kind of member, load and constraint, against an answer worked out by hand.
#include <gmock/gmock.h>

#include <cmath>

#include "models.hpp"

namespace equipath::reference {
namespace {

using testing::HasSubstr;

Model bar(const Section& section) {
  Model model = chain({{0, 0}, {1, 0}}, section, "truss");
  hold(model, 0, {ux, uy});
  hold(model, 1, {uy});
  return model;
}

TEST(Bars, HaveEveryMeasureOfStrainAndStress) {
  const double green = (1.5 * 1.5 - 1) / 2 - 0.1;
  const double log = std::log(1.5) - 0.1;
  const std::vector<std::tuple<StrainMeasure, double, double>> rows{
      {StrainMeasure::engineering, 0.4, 0.4 * std::pow(1 - 0.3 * 0.4, 2)},
      {StrainMeasure::green, green * 1.5, green * (1 - 0.6 * green)},
      {StrainMeasure::log, log / 1.5, log * std::exp(-0.6 * log)}};
  for (const auto& [measure, conjugate, cauchy] : rows) {
    for (const bool contracts : {false, true}) {
      Model model = bar({.E = 2,
                         .A = 3,
                         .strain = measure,
                         .stress = contracts ? StressMeasure::cauchy : StressMeasure::conjugate,
                         .poisson = contracts ? 0.3 : 0});
      model.steps = {{.displacements = {{{1, ux}, 0.5}}, .member_loads = {{.strain = 0.1}}}};
      const State end = completed(model).final;
      EXPECT_NEAR(reaction(end, 1, ux), 6 * (contracts ? cauchy : conjugate), 1e-13);
      EXPECT_NEAR(end.members[0][0].N, reaction(end, 1, ux), 1e-13);
    }
  }
}

TEST(Bars, StopWhenTheAreaVanishes) {
  Model model = bar({.E = 1, .A = 1, .stress = StressMeasure::cauchy, .poisson = 0.5});
  model.steps = {{.displacements = {{{1, ux}, 3}}}};
  const Result result = solve(model);
  EXPECT_EQ(result.status, Status::stopped);
  EXPECT_THAT(result.reason, HasSubstr("area of bar 'm0' vanishes"));
  EXPECT_NEAR(moved(result.final, 1, ux), 2, 1e-8);
}

TEST(Bars, TurnAtTheCornersOfASofteningLaw) {
  const Law law = multilinear_law({{0.01, 1}, {0.02, 1.5}, {0.03, 0.5}, {0.05, 2}});
  const Result result = completed(
      loaded(bar({.E = 100, .A = 1, .stress_law = law}), {.node = 1, .fx = 1}, {.value = 1.7}));
  ASSERT_EQ(kinds(result), "LL");
  EXPECT_NEAR(critical_load(result, 0), 1.5, 1e-10);
  EXPECT_NEAR(critical_load(result, 1), 0.5, 1e-10);
  EXPECT_NEAR(moved(result.final, 1, ux), 0.046, 1e-13);
}

TEST(Bars, CrossAPlateau) {
  const Law law = multilinear_law({{0.01, 1}, {0.02, 1}, {0.03, 2}});
  const Model model =
      loaded(bar({.E = 100, .A = 1, .stress_law = law}), {.node = 1, .fx = 1}, when(1, ux, 0.025));
  EXPECT_NEAR(completed(model).final.load_factor, 1.5, 1e-12);
}

TEST(Bars, GiveHalfOfALineLoadToEachEnd) {
  Model model = bar({.E = 1, .A = 1});
  model.steps = {{.member_loads = {{.qx = 1, .qy = 4, .pressure = 2}}}};
  const State end = completed(model).final;
  EXPECT_NEAR(moved(end, 1, ux), 0.5, 1e-14);
  EXPECT_NEAR(reaction(end, 0, uy), -(4 + 2 * 1.5) / 2, 1e-14);
}

TEST(Rods, FollowAMomentLaw) {
  const double P = 0.95;
  const Section section{.E = 1, .A = 1e6, .I = 1, .moment_law = rational_law(1, 1)};
  Model model = loaded(cantilever(section), {.node = 1, .fy = -P}, {});
  model.geometry = Geometry::linear;
  EXPECT_NEAR(moved(completed(model).final, 1, rz), 1 + std::log(1 - P) / P, 1e-11);

  model.sections[0].moment_law = sine_law(1, 1);
  EXPECT_NEAR(-moved(completed(model).final, 1, rz), std::asin(P) + (std::sqrt(1 - P * P) - 1) / P,
              1e-11);
  model.steps[0].until.value = 1.1;
  const Result beyond = solve(model);
  EXPECT_THAT(beyond.reason, HasSubstr("'m0' cannot carry its moment"));
  EXPECT_NEAR(beyond.final.load_factor * P, 1, 1e-4);
}

TEST(Rods, MindTheCornersOfAMomentLaw) {
  // κ = M + 9 max(M - 1, 0), and M = 4 m x (1 - x) on a simply supported beam.
  Model model = chain({{0, 0}, {0.3, 0}, {1, 0}},
                      {.E = 1, .A = 1e6, .I = 1, .moment_law = multilinear_law({{1, 1}, {11, 2}})});
  model.geometry = Geometry::linear;
  hold(model, 0, {ux, uy});
  hold(model, 2, {uy});
  model.steps = {
      {.member_loads = {{.member = 0, .qy = -8}, {.member = 1, .qy = -8}}, .until = {.value = 3}}};
  const Solution solution(model);
  for (const double m : {0.9, 1.0001, 1.2, 3.0}) {
    const double yielded = m > 1 ? (m - 1) * std::sqrt(1 - 1 / m) : 0;
    EXPECT_NEAR(moved(solution.state_at(0, {.value = m}).value(), 2, rz), m / 3 + 3 * yielded,
                1e-12)
        << m;
  }
  // In pure bending all sections turn the corner at once.
  const Model bent = loaded(cantilever(model.sections[0]), {.node = 1, .mz = -1.5}, {});
  EXPECT_NEAR(moved(completed(bent).final, 1, rz), -6, 1e-11);
}

TEST(Rods, BuckleAsTheirTheorySays) {
  const double euler = pi * pi / 4;
  const Model model = loaded(cantilever({.E = 1, .A = 1e3, .I = 1, .G = 1, .shear_area = 10}),
                             {.node = 1, .fx = -1}, {.value = 2.2});
  const auto critical = [&](RodTheory theory) {
    return critical_load(completed(model, {.theory = theory, .inextensible = true}), 0);
  };
  EXPECT_NEAR(critical(RodTheory::reissner), 5 * (std::sqrt(1 + 0.4 * euler) - 1),
              1e-11);                                                              // Haringx
  EXPECT_NEAR(critical(RodTheory::shear_angle), euler / (1 + euler / 10), 1e-11);  // Engesser
}

TEST(Rods, ShortenInPureBendingWithGreenStrainOverTheSection) {
  const Model model = loaded(cantilever({.E = 1, .A = 100, .I = 1}), {.node = 1, .mz = 3}, {});
  // With N = 0, the square of the stretch is 1 - κ² I/A.
  const double kappa = moved(completed(model, {.theory = RodTheory::green_section}).final, 1, rz);
  EXPECT_NEAR(kappa * std::sqrt(1 - kappa * kappa / 100), 3, 1e-12);
}

TEST(Rods, TakeUpInitialStrainAndCurvatureFreely) {
  Model model = cantilever();
  model.steps = {{.member_loads = {{.strain = 0.2, .curvature = pi}}}};
  const State end = completed(model).final;
  EXPECT_NEAR(moved(end, 1, ux), -1, 1e-12);
  EXPECT_NEAR(moved(end, 1, uy), 2 * 1.2 / pi, 1e-12);
  EXPECT_NEAR(reaction(end, 0, rz), 0, 1e-12);
}

TEST(Rods, CarryNoMomentAtAHinge) {
  for (const std::size_t member : {0, 1}) {
    Model model = chain({{0, 0}, {5, 0}, {10, 0}}, {.E = 8000, .A = 100, .I = 1});
    model.geometry = Geometry::linear;
    model.members[member].hinges[1 - member] = true;
    hold(model, 0, {ux, uy, rz});
    hold(model, 2, {ux, uy, rz});
    model.steps = {{.member_loads = {{.member = 0, .qy = -9}, {.member = 1, .qy = -9}}}};
    const State end = completed(model).final;
    EXPECT_NEAR(reaction(end, 0, uy), 45, 1e-11);
    EXPECT_NEAR(reaction(end, 2, rz), -112.5, 1e-11);
  }
}

TEST(Loads, AFollowerForceTurnsWithItsNode) {
  const Result result =
      completed(loaded(cantilever(), {.node = 1, .fy = 1, .follower = true}, {.value = 10}),
                {.inextensible = true});
  EXPECT_NEAR(moved(result.final, 1, rz), 2.99271, 5e-6);
  EXPECT_NEAR(result.final.members[0].back().V, 10, 1e-11);
  EXPECT_EQ(result.final.stability, Stability::unknown);
  EXPECT_THAT(result.warnings, testing::ElementsAre(HasSubstr("stability is unknown")));
}

TEST(Loads, PressureBucklesARing) {
  Model model = chain({{1, 0}, {0, 1}}, {.E = 1, .A = 1e6, .I = 1});
  model.members[0].through = {std::sqrt(0.5), std::sqrt(0.5)};
  hold(model, 0, {uy, rz});
  hold(model, 1, {ux, rz});
  model.steps = {{.member_loads = {{.pressure = 1}}, .until = {.value = 20}}};
  const Result result = completed(model, {.inextensible = true});
  ASSERT_EQ(kinds(result), "BB");
  EXPECT_NEAR(critical_load(result, 0), 3, 1e-11);
  EXPECT_NEAR(critical_load(result, 1), 15, 1e-10);
  EXPECT_EQ(result.final.stability_index, 2);
}

TEST(Constraints, LinksAndSpringsPassForcesOn) {
  Model model = chain({{0, 0}, {1, 0}, {2, 0}}, {.E = 1, .A = 1}, "truss");
  model.members.pop_back();
  hold(model, 0, {ux, uy});
  hold(model, 1, {uy});
  hold(model, 2, {uy});
  model.links = {{{2, ux}, {{{1, ux}, 3}}}};
  model.springs = {{{2, ux}, 1, 2}};
  // The energy is u²/2 + (3u - u)², and the load works through 3u.
  const State end = completed(loaded(model, {.node = 2, .fx = 1}, {})).final;
  EXPECT_NEAR(moved(end, 1, ux), 1.0 / 3, 1e-14);
  EXPECT_NEAR(moved(end, 2, ux), 1, 1e-14);
}

TEST(Constraints, AClampTurnsAFrameWithoutForce) {
  Model model = chain({{0, 0}, {1, 0}, {1, 1}}, {.E = 1, .A = 1e8, .I = 1});
  hold(model, 0, {ux, uy});
  model.steps = {{.displacements = {{{0, rz}, 5 * pi}}}};
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 2, ux), -2, 1e-12);
  EXPECT_NEAR(moved(result.final, 2, rz), 5 * pi, 1e-12);
  EXPECT_NEAR(reaction(result.final, 0, rz), 0, 1e-12);
  EXPECT_LT(result.error_estimate, 1e-10);
}

TEST(Steps, FixReleaseAndTakeOffLoads) {
  Model model = bar({.E = 1, .A = 10});
  model.steps = {
      {.nodal_loads = {{.node = 1, .fx = 1, .schedule = {.last_step = 0}}}, .until = {.value = 2}},
      {.fix = {{1, ux}}},
      {.nodal_loads = {{.node = 1, .fx = -1}}, .release = {{1, ux}}}};
  const Solution solution(model);
  EXPECT_NEAR(reaction(solution.state_at(1, {.value = 0.25}).value(), 1, ux), 0.5, 1e-14);
  EXPECT_NEAR(moved(solution.state_at(2, {.value = 0.5}).value(), 1, ux), 0.05, 1e-14);
  EXPECT_NEAR(moved(solution.result().final, 1, ux), -0.1, 1e-14);
  EXPECT_EQ(solution.result().final.step, 2);
}

TEST(Steps, FollowAHistory) {
  Model model = bar({.E = 1, .A = 10});
  const Schedule schedule{.history = {{0, 0}, {1, 2}, {2, 2}, {2.001, -1}, {3, 0.5}}};
  model.steps = {{.displacements = {{{1, ux}, 0.1, schedule}}, .until = {.value = 4}}};
  const Solution solution(model);
  EXPECT_NEAR(reaction(solution.state_at(0, {.value = 1.5}).value(), 1, ux), 2, 1e-13);
  EXPECT_NEAR(solution.state_at(0, when(1, ux, -0.1)).value().load_factor, 2.001, 1e-12);
  EXPECT_NEAR(solution.state_at(0, when(1, ux, 0.02, 3)).value().load_factor, 2.001 + 0.8 * 0.999,
              1e-12);
  EXPECT_NEAR(reaction(solution.result().final, 1, ux), 0.5, 1e-13);
  EXPECT_EQ(kinds(solution.result()), "");
}

TEST(Coverage, WhatIsNotCoveredIsRefusedByName) {
  EXPECT_THAT(refusal(loaded(bar({.E = 1, .A = 1}), {.node = 1, .mz = 1}, {})),
              HasSubstr("moment"));
  Model model = loaded(cantilever(), {.node = 1, .fx = -1}, {});
  model.imperfections = {{1, 0.01}};
  EXPECT_THROW(check_covered(model), ModelError);
}

TEST(Coverage, MechanismsAreRefused) {
  for (const Geometry geometry : {Geometry::linear, Geometry::nonlinear}) {
    Model model = arch(1, 0, {.E = 1, .A = 1e4, .I = 1}, "exact", {uy});
    model.geometry = geometry;
    hold(model, 0, {ux});
    model.members[0].hinges[1] = true;
    EXPECT_THAT(refusal(model), HasSubstr("mechanism: node 'n1' moves freely in uy"));
  }
  Model taut = chain({{0, 0}, {0.3, 0.4}, {0.9, 1.2}}, {.E = 1, .A = 1e4, .I = 1});
  hold(taut, 0, {ux, uy});
  hold(taut, 2, {ux, uy});
  EXPECT_THAT(refusal(loaded(taut, {.node = 1, .fy = 1}, {}), {.inextensible = true}),
              HasSubstr("indeterminate"));
}

}  // namespace
}  // namespace equipath::reference
