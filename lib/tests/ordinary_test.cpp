// Members that go slack, structures that only their load makes stable, unloading, and loads that
// are out of reach. The expected values come from statics.
#include <gmock/gmock.h>

#include <cmath>

#include "equipath/verification.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

void pin(Model& model, std::size_t node) {
  model.supports.insert(model.supports.end(), {{node, ux}, {node, uy}});
}

// A rigid beam of length n - 1 on n springs that only push, weighing 1 for each.
Model beam_on_pads(std::size_t n) {
  Model model{.geometry = Geometry::linear, .supports = {{0, ux}}, .steps = {{}}};
  for (std::size_t i = 0; i < n; ++i) {
    model.nodes.push_back({"n" + std::to_string(i), static_cast<double>(i), 0});
    model.springs.push_back({.freedom = {i, uy}, .k = 50, .only = Only::compression});
    model.steps[0].nodal_loads.push_back({.node = i, .fy = -1});
    if (i == 0) continue;
    model.members.push_back(
        {.name = "m" + std::to_string(i), .nodes = {i - 1, i}, .element = "rigid"});
  }
  return model;
}

TEST(Events, PadsLiftOneByOneUntilTheBeamOverturns) {
  Model model = beam_on_pads(4);
  model.steps.push_back({.nodal_loads = {{.node = 0, .mz = 1}}, .until = factor(100)});
  const Result result = solve(model);
  // The forces rise linearly from the pad that has just lifted, and add up to 4.
  const std::vector<double> moments{6 - 4 * 2.0 / 3, 6 - 4 / 3.0, 6};
  ASSERT_EQ(result.events.size(), moments.size());
  for (std::size_t i = 0; i < moments.size(); ++i) {
    EXPECT_EQ(result.events[i].kind, EventKind::slackens);
    EXPECT_EQ(result.events[i].spring, 3 - i);
    EXPECT_NEAR(result.events[i].load_factor, moments[i], 1e-10);
  }
}

TEST(Cables, OneWithoutALoadStretchesByItsOwnSection) {
  Model model = cantilever(100);
  model.sections[0].taper.A.value = [](double s) { return s < 0.3 ? 1.0 : 2.0; };
  model.members[0].element = "cable";
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}}}};
  const Result result = completed(model);
  for (const Station& at : result.final.members[0])
    EXPECT_NEAR(at.ux, (at.s + std::min(at.s, 0.3)) / 200, 1e-10) << at.s;
}

TEST(Branches, AStepMayStartOnItsBifurcation) {
  for (const double axial : {1e8, 1e12}) {
    Model model = column(axial, 0);
    model.steps.push_back(model.steps[0]);
    model.steps[0].until = factor(euler_load);
    model.steps[1].until = factor(3.19 - euler_load);
    const Result straight = completed(model);
    EXPECT_EQ(straight.final.stability, Stability::unstable);
    EXPECT_NEAR(moved(straight.final, 1, rz), 0, 1e-12);
    model.steps[1].branch = Branch::switch_at_first;
    const Result buckled = completed(model);
    EXPECT_NEAR(std::abs(moved(buckled.final, 1, rz)), elastica_rotation, 1e-6);
    for (const State& state : buckled.path) EXPECT_GE(state.load_factor, 0);
  }
}

TEST(Branches, AStepMayStartOnItsLimitPoint) {
  Model model = toggle(0.1);
  const double peak = toggle_limit(0.1);
  model.steps[0].until = factor(1.5 * peak);
  const Result whole = completed(model);
  model.steps.push_back(model.steps[0]);
  model.steps[0].until = factor((1 - 1e-8) * peak);
  model.steps[1].until = factor((0.5 + 1e-8) * peak);
  EXPECT_NEAR(moved(completed(model).final, 1, uy), moved(whole.final, 1, uy), 1e-10);
}

TEST(Cables, AHangerWhoseLoadReversesHangsTheOtherWay) {
  Model model{.nodes = {{"left", -4, 3}, {"weight", 0, 0}, {"right", 4, 3}},
              .sections = {{.E = 1e9, .A = 1}},
              .members = {bar(0, 1), bar(1, 2)},
              .steps = {{.nodal_loads = {{.node = 1, .fy = -10}}},
                        {.nodal_loads = {{.node = 1, .fy = 20}}}}};
  for (Member& member : model.members) member.only = Only::tension;
  pin(model, 0);
  pin(model, 2);
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 1, uy), 6, 1e-6);
  EXPECT_EQ(result.falls.size(), 1);
}

TEST(Events, ALoadThatOverturnsHasAPeak) {
  Model model = beam_on_pads(4);
  model.steps.push_back({.nodal_loads = {{.node = 0, .mz = 1}}, .until = factor(100)});
  const Result result = solve(model);
  EXPECT_EQ(result.status, Status::stopped);
  EXPECT_NEAR(result.peak_load_factor.value_or(0), 6, 1e-10);
  EXPECT_THAT(result.reason, HasSubstr("peaked at a factor of 6"));
}

// Pin-jointed storeys of 4 by 3, each with two tension-only rods, of which the last two members are
// the top storey's.
Model braced_tower(std::size_t storeys, Geometry geometry) {
  Model model{.geometry = geometry, .sections = {{.E = 1e7, .A = 1}}, .steps = {{}}};
  for (std::size_t i = 0; i <= 2 * storeys + 1; ++i) {
    const std::size_t level = i / 2;
    model.nodes.push_back(
        {"n" + std::to_string(i), i % 2 == 0 ? 0.0 : 4.0, 3 * static_cast<double>(level)});
    if (i < 2) pin(model, i);
    if (i < 2 || i % 2 == 0) continue;
    model.members.insert(model.members.end(), {bar(i - 3, i - 1), bar(i - 2, i), bar(i - 1, i)});
    for (Member rod : {bar(i - 3, i), bar(i - 2, i - 1)}) {
      rod.only = Only::tension;
      model.members.push_back(rod);
    }
    for (const std::size_t node : {i - 1, i})
      model.steps[0].nodal_loads.push_back({.node = node, .fy = -5});
  }
  return model;
}

TEST(Events, WindReversesThroughTheSlackOfEveryStorey) {
  for (const Geometry geometry : {Geometry::linear, Geometry::second_order, Geometry::nonlinear}) {
    Model model = braced_tower(4, geometry);
    model.steps.push_back({.nodal_loads = {{.node = 8, .fx = 4}}});
    model.steps.push_back({.nodal_loads = {{.node = 8, .fx = -8}}});
    const Result result = completed(model);
    // The weight acts on a sway of about 1e-5.
    const double tolerance = geometry == Geometry::linear ? 1e-10 : 1e-3;
    for (std::size_t storey = 0; storey < 4; ++storey) {
      EXPECT_NEAR(result.final.members[5 * storey + 3][0].N, 0, 1e-12);
      EXPECT_NEAR(result.final.members[5 * storey + 4][0].N, 5, tolerance);
    }
    EXPECT_EQ(result.final.stability, Stability::stable);
  }
}

TEST(Buckling, SlackRodsDoNotBraceAColumn) {
  Model model = column(1e6, 0);
  const double free = buckle(model, 1).load_factors.at(0);
  const Node tip = model.nodes[1];
  for (const double side : {1.0, -1.0}) {
    model.nodes.push_back({side > 0 ? "left" : "right", side * tip.y, -side * tip.x});
    pin(model, model.nodes.size() - 1);
    model.members.push_back(bar(model.nodes.size() - 1, 1));
    model.members.back().only = Only::tension;
  }
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0) / free, 1, 1e-10);
}

// A bar of length 2 that hangs from a pin.
Model hanger(double fx, double fy) {
  Model model{.nodes = {{"hook", 0, 0}, {"weight", 0, -2}},
              .sections = {{.E = 1e4, .A = 1}},
              .members = {bar(0, 1)},
              .steps = {{.nodal_loads = {{.node = 1, .fx = fx, .fy = fy}}}}};
  pin(model, 0);
  return model;
}

TEST(Hangers, SwingIntoLineWithALoadOfAnySize) {
  for (const double size : {1e-6, 1.0, 1e4}) {
    const Result result = completed(hanger(0.6 * size, -0.8 * size));
    const double length = 2 * (1 + size / 1e4);
    EXPECT_NEAR(moved(result.final, 1, ux), 0.6 * length, 1e-11);
    EXPECT_NEAR(moved(result.final, 1, uy), 2 - 0.8 * length, 1e-11);
  }
}

TEST(Hangers, DoNotBuckleWhenTheirLoadIsTakenOff) {
  Model model = hanger(0, -1);
  model.steps.push_back({.nodal_loads = {{.node = 1, .fy = 1}}});
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 1, uy), 0, 1e-15);
  EXPECT_THAT(result.critical_points, testing::IsEmpty());
}

TEST(Hangers, AreMechanismsUnlessTheirLoadMakesThemStiff) {
  Model linear = hanger(1e-5, -1);
  linear.geometry = Geometry::linear;
  for (const Model& model : {linear, hanger(0, 1), hanger(1, 0)})
    EXPECT_THAT([&] { solve(model); }, testing::ThrowsMessage<ModelError>(
                                           HasSubstr("nothing resists ux of node 'weight'")));
}

TEST(FreeMotions, ThatNoLoadDrivesGetAWarning) {
  for (const Method method : {Method::automatic, Method::newton}) {
    Model model = hanger(0, -1);
    model.geometry = Geometry::linear;
    model.steps[0].method = method;
    const Result result = completed(model);
    EXPECT_NEAR(moved(result.final, 1, uy), -2e-4, 1e-16);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("nothing holds ux of node 'weight'")));
  }
}

TEST(Unloading, ABuckledColumnStraightens) {
  for (const bool by_displacement : {false, true}) {
    Model model = column(1e5, 0);
    model.steps[0].branch = Branch::switch_at_first;
    NodalLoad back = model.steps[0].nodal_loads[0];
    const double reached = model.steps[0].until.value;
    back.fx *= -reached;
    back.fy *= -reached;
    const Dof along = model.nodes[1].x == 0 ? uy : ux;
    model.steps.push_back(
        {.nodal_loads = {back}, .until = by_displacement ? at(1, along, 0) : factor(1)});
    const Result result = completed(model);
    EXPECT_EQ(result.critical_points.size(), 2U);
    EXPECT_NEAR(result.final.load_factor, 1, 1e-9);
    EXPECT_NEAR(moved(result.final, 1, rz), 0, 1e-12);
  }
}

// Its head touches a stop, from which it can buckle away at Euler's load.
TEST(IdleContacts, DoNotBraceAColumn) {
  for (const Only only : {Only::tension, Only::compression}) {
    Model model = cantilever(1e6);
    model.springs = {{.freedom = {1, uy}, .k = 1e4, .only = only}};
    model.steps[0].nodal_loads = {{.node = 1, .fx = -euler_load}};
    EXPECT_NEAR(buckle(model, 1).load_factors.at(0), 1, 1e-9);
    model.steps[0].until = factor(0.9);
    EXPECT_THAT(completed(model).warnings, testing::IsEmpty());
    model.steps[0].until = factor(1.1);
    EXPECT_THAT(completed(model).warnings,
                testing::ElementsAre(testing::HasSubstr("carry nothing")));
  }
}

TEST(IdleContacts, LeaveTheStabilityOfAColumnOnABedUnknown) {
  for (const double angle : {0.0, 0.9}) {
    Model model = column(1e6, 0, angle);
    model.members[0].foundation = {1e3, Only::compression};
    const Result result = completed(model);
    EXPECT_EQ(result.final.stability, Stability::unknown);
    EXPECT_THAT(result.warnings, testing::ElementsAre(testing::HasSubstr("without pressing")));
  }
}

TEST(Unloading, AStepThatEndsUnstableGetsAWarningThoughALaterOneIsStable) {
  Model model = cantilever(1e6);
  model.steps[0] = {.nodal_loads = {{.node = 1, .fx = -1.2 * euler_load}}};
  model.steps.push_back({.nodal_loads = {{.node = 1, .fx = euler_load}}});
  const Result result = completed(model);
  EXPECT_EQ(result.final.stability, Stability::stable);
  EXPECT_THAT(result.warnings,
              testing::ElementsAre(testing::HasSubstr("ends in an unstable state")));
}

TEST(Unloading, FromExactlyTheCriticalLoadLeavesNoFreeMotion) {
  Model model = cantilever(1e6);
  model.geometry = Geometry::second_order;
  model.steps[0] = {.nodal_loads = {{.node = 1, .fx = -euler_load}}};
  model.steps.push_back({.nodal_loads = {{.node = 1, .fx = euler_load / 2}}});
  const Result result = completed(model);
  EXPECT_EQ(result.final.stability, Stability::stable);
  EXPECT_THAT(result.warnings, testing::Each(testing::Not(testing::HasSubstr("nothing holds"))));
}

// Far past its peak, the thrust turns the shear at the foot against that in the column.
TEST(PlasticHinges, ThatTurnFarUnderThrustFeignNoHigherMoment) {
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model model = cantilever(1e6);
    model.geometry = geometry;
    model.sections[0].yield_moment = 0.01;
    model.steps = {{.nodal_loads = {{.node = 1, .fx = -0.2}}},
                   {.nodal_loads = {{.node = 1, .fy = 0.01}}, .until = at(1, uy, 0.4)}};
    const Result result = completed(model);
    EXPECT_NEAR(extremes_of(result.final.members[0]).M.greatest.value, 0.01, 1e-9);
  }
}

TEST(PeakLoad, ASofteningTieGivesUpSoonAfterIt) {
  Model model = hanger(0, -1);
  model.geometry = Geometry::linear;
  model.sections[0].stress_law = multilinear_law({{1e-4, 1}, {2e-4, 0.9}});
  model.steps[0].until = factor(1000);
  const Result result = solve(model);
  EXPECT_NEAR(result.peak_load_factor.value_or(0), 1, 1e-10);
  EXPECT_LT(result.work.increments, 100U);
}

}  // namespace
}  // namespace equipath::test
