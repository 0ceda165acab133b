// Multiple bifurcations, slack that is taken up, falls, and the time limit.
#include <gmock/gmock.h>

#include <cmath>

#include "equipath/closed_forms.hpp"
#include "models.hpp"
#include "space_models.hpp"

namespace equipath::reference {
namespace {

using testing::Contains;
using testing::HasSubstr;

// Two equal columns that do not touch. Each can buckle alone, but only both together are stable.
TEST(MultipleBifurcations, LeadToTheStableOneOfSeparateBranches) {
  Model model = cantilever({.E = 1, .A = 1e8, .I = 1});
  model.nodes.insert(model.nodes.end(), {{"foot", 0, 2}, {"head", 1, 2}});
  add_member(model, 2, 3, "exact");
  hold(model, 2, {ux, uy, rz});
  model.steps[0].nodal_loads = {{.node = 1, .fx = -3}, {.node = 3, .fx = -3}};
  model.steps[0].branch = Branch::switch_at_first;
  const Result result = completed(model, {.inextensible = true});
  EXPECT_EQ(result.critical_points.at(0).multiplicity, 2);
  EXPECT_EQ(result.final.stability, Stability::stable);
  for (const std::size_t tip : {1, 3}) {
    EXPECT_NEAR(moved(result.final, tip, ux), closed_form("elastica_u", {3, pi}), 1e-10);
  }
}

// Bars from (±1, 0) to the height 0.2 carry the same load again at a drop that their law gives.
TEST(Falls, ASnapIsReportedWithItsPlaceAndDistance) {
  const Section section{.E = 1, .A = 1, .strain = StrainMeasure::green};
  Model model = arch(1, 0.2, section, "truss");
  model.steps[0].until.value = 0.01;
  const Result result = completed(model);
  ASSERT_EQ(result.falls.size(), 1);
  const Fall& fall = result.falls[0];
  EXPECT_EQ(fall.load_factor, critical_load(result, 0));
  EXPECT_EQ(fall.path_before, result.critical_points[0].path_before);
  EXPECT_EQ(fall.node, 1);
  // The load is a cubic in the height, with a double root at 0.2/√3 and so another at twice -that.
  EXPECT_NEAR(fall.distance, 0.2 * std::sqrt(3.0), 1e-9);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("snaps through, and node 'n1' moves by 0.3464")));

  model.steps[0].until = when(1, uy, -0.5);
  EXPECT_THAT(completed(model).falls, testing::IsEmpty());
}

// A post on a pin leans on one of two guys that are slack by 0.01, until the wind turns.
TEST(Falls, ASlackMemberCatchesOneButTakingUpSlackIsNone) {
  Model model = chain({{0, 0}, {0, 1}}, {.E = 1e6, .A = 1}, "truss");
  model.nodes.insert(model.nodes.end(), {{"left", -1, 1}, {"right", 1, 1}});
  for (const std::size_t anchor : {2, 3}) {
    add_member(model, anchor, 1, "cable");
    model.members.back().length = 1.01;
  }
  for (const std::size_t node : {0, 2, 3}) hold(model, node, {ux, uy});
  model.steps = {{.nodal_loads = {{1, 0.1, -1}}}, {.nodal_loads = {{.node = 1, .fx = -0.2}}}};
  const Result result = completed(model);
  ASSERT_EQ(result.falls.size(), 1);
  EXPECT_EQ(result.falls[0].step, 1);
  EXPECT_NEAR(result.falls[0].load_factor, 0.55, 1e-4);
  EXPECT_NEAR(result.falls[0].distance, 0.02, 1e-5);
}

// The guy is too soft to keep the post up, and would hold it again once it hung upside down.
TEST(Falls, ACollapseEndsTheStepAtItsPeak) {
  Model model = chain({{0, 0}, {0, 1}}, {.E = 1e6, .A = 1}, "truss");
  model.sections.push_back({.name = "guy", .E = 10, .A = 1});
  model.nodes.insert(model.nodes.end(), {{"left", -1, 0}, {"right", 1, 0}});
  for (const std::size_t anchor : {2, 3}) {
    add_member(model, anchor, 1, "cable");
    model.members.back().section = 1;
  }
  for (const std::size_t node : {0, 2, 3}) hold(model, node, {ux, uy});
  model.steps[0].nodal_loads = {{1, 1, -5}};
  const Result result = solve(model);
  EXPECT_THAT(result.reason, HasSubstr("the structure collapses"));
  // The moments about the pin of a post that cannot shorten, at the angle a.
  double peak = 0;
  for (double a = 0; a < 1.5; a += 1e-4) {
    const double guy = std::sqrt(2 + 2 * std::sin(a));
    const double restoring = 10 * (guy / std::sqrt(2) - 1) * std::cos(a) / guy;
    peak = std::max(peak, restoring / (std::cos(a) + 5 * std::sin(a)));
  }
  EXPECT_NEAR(result.peak_load_factor.value_or(0), peak, 1e-5);
  EXPECT_EQ(result.final.load_factor, result.peak_load_factor);
}

TEST(TimeLimit, StopsThePathAndLeavesItToBeAsked) {
  Model model = loaded(cantilever(), {.node = 1, .mz = 1}, {.value = 500});
  const Solution solution(model, {.time_limit = 0.02});
  EXPECT_EQ(solution.result().status, Status::stopped);
  EXPECT_THAT(solution.result().reason, HasSubstr("the time limit of 0.02 s was reached"));
  EXPECT_FALSE(solution.result().peak_load_factor);
  const double reached = solution.result().final.load_factor;
  if (reached == 0) return;
  EXPECT_NEAR(moved(solution.state_at(0, {.value = reached / 2}).value(), 1, rz), reached / 2,
              1e-9);
}

}  // namespace
}  // namespace equipath::reference

namespace equipath::space {
namespace {

using equipath::reference::closed_form;

// Between clamps no node shows the mode, and a quarter of the column is a cantilever.
TEST(MultipleBifurcations, AColumnWithEqualInertiasBucklesInOnePlaneAndComesBack) {
  for (const auto& [waves, length] : {std::pair{1.0, 0.3}, {4.0, 40.0}}) {
    Model model = cantilever({"rod", 7, 3, 1e3, 2, 2, 4}, length);
    if (waves == 4) {
      for (const Dof dof : {uy, uz, rx, ry, rz}) model.supports.push_back({1, dof});
    }
    const double thrust = 2.6 * 14 * std::pow(waves / length, 2);
    model.steps = {{.nodal_loads = {{1, {-thrust}}}, .branch = Branch::switch_at_first},
                   {.nodal_loads = {{1, {thrust / 2}}}}};
    const reference::Solution solution(model, {.inextensible = true});
    ASSERT_EQ(solution.result().status, Status::completed) << solution.result().reason;
    EXPECT_NEAR(moved(solution.state_at(0, {}).value(), 1, ux) / length,
                closed_form("elastica_u", {2.6, pi}), 1e-9);
    EXPECT_NEAR(moved(solution.result().final, 1, ux) / length, 0, 1e-12);
  }
}

// A prism of three struts is stressed only where its top has turned by 150° against its base.
TEST(TakingUpSlack, ATensegrityTurnsWithoutForceUntilItIsTight) {
  Model model{.sections = {{.name = "all", .E = 1e6, .A = 1}}, .steps = {{}}};
  for (std::size_t i = 0; i < 6; ++i) {
    const double angle = 2 * pi / 3 * static_cast<double>(i) + (i < 3 ? 0 : 0.45);
    model.nodes.push_back(
        {"n" + std::to_string(i), std::cos(angle), std::sin(angle), i < 3 ? 0 : 1.5});
  }
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t next = 3 + (i + 1) % 3;
    const std::string name = std::to_string(i);
    model.steps[0].member_loads.push_back({.member = model.members.size(), .strain = -0.01});
    model.members.push_back({.name = "tie" + name, .nodes = {i, 3 + i}, .element = "cable"});
    model.members.push_back({.name = "top" + name, .nodes = {3 + i, next}, .element = "cable"});
    model.members.push_back({.name = "strut" + name, .nodes = {i, next}, .element = "truss"});
    for (const Dof dof : {ux, uy, uz}) model.supports.push_back({i, dof});
  }
  const Result result = completed(model);
  const double x = model.nodes[3].x + moved(result.final, 3, ux);
  const double y = model.nodes[3].y + moved(result.final, 3, uy);
  EXPECT_NEAR(std::atan2(y, x), pi / 6, 1e-9);
  EXPECT_GT(result.final.members[0][0].force[0], 1e3);
  EXPECT_THAT(result.falls, testing::IsEmpty());
}

// A stiff tray on four slings, with its weight off centre.
TEST(TakingUpSlack, ALoadSwingsUnderItsHook) {
  Model model{.nodes = {{"hook", 0, 0, 2}, {"weight", 0.6, -0.3, 0}},
              .sections = {{"all", 1e10, 4e9, 1e-2, 1e-5, 1e-5, 1e-5}},
              .supports = {{0, ux}, {0, uy}, {0, uz}},
              .steps = {{.nodal_loads = {{1, {0, 0, -100}}}}}};
  for (std::size_t i = 0; i < 4; ++i) {
    const std::string name = std::to_string(i);
    model.nodes.push_back({"corner" + name, i % 3 == 0 ? 2.0 : -2.0, i < 2 ? 1.0 : -1.0, 0});
    model.members.push_back({.name = "rim" + name, .nodes = {2 + i, 2 + (i + 1) % 4}});
    model.members.push_back({.name = "spoke" + name, .nodes = {1, 2 + i}});
    model.members.push_back({.name = "sling" + name, .nodes = {0, 2 + i}, .element = "cable"});
  }
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 1, ux), -0.6, 1e-9);
  EXPECT_NEAR(moved(result.final, 1, uy), 0.3, 1e-9);
  EXPECT_THAT(result.falls, testing::IsEmpty());
}

}  // namespace
}  // namespace equipath::space
