// How `auto` leaves bifurcations and plastic peaks, reports falls, and ends paths that lead
// nowhere. The expected values come from elliptic integrals and from statics.
#include <algorithm>

#include "equipath/space/solver.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// The elastica whose ends turn by 2 asin(k): its load over Euler's, and its relative shortening.
constexpr double modulus = 0.35;
const double elastica_load = std::pow(2 * std::comp_ellint_1(modulus) / pi, 2);
const double elastica_shortening =
    2 - 2 * std::comp_ellint_2(modulus) / std::comp_ellint_1(modulus);

void fix_in_place(Model& model, std::size_t node) {
  model.supports.insert(model.supports.end(), {{node, ux}, {node, uy}});
}

void hold(space::Model& model, std::size_t node, std::initializer_list<int> dofs) {
  for (const int dof : dofs) model.supports.push_back({node, space::all_dofs[dof]});
}

// Of length 1 along x, with EI = 1 about both axes, and without supports.
space::Model round_strut(double slenderness, std::size_t pieces) {
  space::Model model{
      .nodes = {{"n0"}},
      .sections = {{.E = 1, .G = 0.4, .A = slenderness * slenderness, .Iy = 1, .Iz = 1, .J = 2}}};
  for (std::size_t i = 1; i <= pieces; ++i) {
    const std::string name = std::to_string(i);
    model.nodes.push_back({"n" + name, static_cast<double>(i) / static_cast<double>(pieces)});
    model.members.push_back({.name = "m" + name, .nodes = {i - 1, i}});
  }
  return model;
}

// The axis stretches by P/EA, which the elastica leaves out.
double stretching_error(double load, double slenderness) {
  return 4 * load / (slenderness * slenderness);
}

TEST(PostBuckling, APinnedStrutFollowsTheElasticaAtAnySlenderness) {
  for (double slenderness = 90; slenderness < 2e4; slenderness *= 1.37) {
    Model model = cantilever(slenderness * slenderness);
    model.supports = {{0, ux}, {0, uy}, {1, uy}};
    const double load = elastica_load * pi * pi;
    model.steps = {{.nodal_loads = {{.node = 1, .fx = -load}}, .branch = Branch::switch_at_first}};
    const Result result = completed(model);
    EXPECT_EQ(result.critical_points.size(), 1U) << slenderness;
    EXPECT_NEAR(-moved(result.final, 1, ux), elastica_shortening,
                stretching_error(load, slenderness));
  }
}

TEST(PostBuckling, ARoundStrutDoesSoInOneOfItsPlanes) {
  for (const bool clamped : {false, true}) {
    for (const auto& [slenderness, pieces] : {std::pair{170.0, 1}, {650.0, 2}, {3100.0, 1}}) {
      SCOPED_TRACE(testing::Message() << clamped << " " << slenderness);
      space::Model model = round_strut(slenderness, pieces);
      const std::size_t end = pieces;
      hold(model, 0, {0, 1, 2, 3});
      hold(model, end, {1, 2});
      if (clamped) hold(model, 0, {4, 5});
      if (clamped) hold(model, end, {3, 4, 5});
      // The second step starts on the branch, and adds the last 3% of the load.
      const double load = elastica_load * pi * pi * (clamped ? 4 : 1);
      model.steps = {
          {.nodal_loads = {{end, {-0.97 * load, 0, 0}}}, .branch = Branch::switch_at_first},
          {.nodal_loads = {{end, {-0.03 * load, 0, 0}}}}};
      const space::Result result = solve(model);
      ASSERT_EQ(result.status, Status::completed) << result.reason;
      ASSERT_EQ(result.critical_points.size(), 1U);
      EXPECT_EQ(result.critical_points[0].multiplicity, 2);
      EXPECT_NEAR(-result.final.nodes[end].values[0].value(), elastica_shortening,
                  stretching_error(load, slenderness));
    }
  }
}

TEST(PostBuckling, AStepThatMaySwitchUnloadsOntoTheStraightPath) {
  Model model = column(1e6, 0);
  model.steps[0].branch = Branch::switch_at_first;
  model.steps.push_back(model.steps[0]);
  model.steps[1].until = factor(-2);
  EXPECT_NEAR(moved(completed(model).final, 1, rz), 0, 1e-9);
}

TEST(PostBuckling, ATinySideLoadOnARoundColumnCostsLittle) {
  for (const double side : {1e-4, 1e-7}) {
    space::Model model = round_strut(2000, 1);
    hold(model, 0, {0, 1, 2, 3, 4, 5});
    const double load = elastica_load * euler_load;
    model.steps = {{.nodal_loads = {{1, {-load, 0.6 * side * load, 0.8 * side * load}}}}};
    const space::Result result = solve(model);
    ASSERT_EQ(result.status, Status::completed) << result.reason;
    const double sway = 2 * modulus / std::comp_ellint_1(modulus);
    EXPECT_NEAR(result.final.nodes[1].values[2].value(), 0.8 * sway,
                10 * side + 3 * stretching_error(load, 2000));
    EXPECT_LT(result.work.increments, 80U);
  }
}

// The toggle's load is a cubic in its drop, which regains its peak √3 rises further down.
TEST(Falls, ASnapUnderALoadIsReported) {
  Model model = toggle(0.1);
  EXPECT_THAT(completed(model).falls, IsEmpty());  // a step to a displacement asks for the path
  model.steps[0].until = factor(2 * toggle_limit(0.1));
  const Result result = completed(model);
  ASSERT_EQ(result.falls.size(), 1U);
  EXPECT_NEAR(result.falls[0].load_factor / toggle_limit(0.1), 1, 1e-9);
  EXPECT_EQ(result.falls[0].path_before, result.critical_points.at(0).path_before);
  EXPECT_EQ(result.falls[0].node, 1U);
  EXPECT_NEAR(result.falls[0].distance, 0.1 * std::sqrt(3), 1e-3);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("falls by 0.173")));
}

// A pole of height 4 on a pin, whose top is node 1, with guys to the ground 3 away on either side.
// It carries a weight of 1, and then a push to the right.
Model guyed_pole(const std::string& element, double push) {
  Model model{.nodes = {{"foot", 0, 0}, {"top", 0, 4}, {"left", -3, 0}, {"right", 3, 0}},
              .sections = {{.name = "pole", .E = 1e6, .A = 1}, {.name = "guy", .E = 1e5, .A = 1}},
              .members = {bar(0, 1)},
              .steps = {{.nodal_loads = {{.node = 1, .fy = -1}}},
                        {.nodal_loads = {{.node = 1, .fx = 1}}, .until = factor(push)}}};
  for (const std::size_t node : {0, 2, 3}) fix_in_place(model, node);
  for (const std::size_t anchor : {2, 3}) {
    Member& guy = model.members.emplace_back(bar(anchor, 1));
    guy.section = 1;
    guy.element = element;
    if (element == "truss") guy.only = Only::tension;
  }
  return model;
}

TEST(Falls, APoleCollapsesWhenItsGuyYields) {
  Model model = guyed_pole("truss", 100);
  model.sections[1].yield_stress = 10;
  const Result result = solve(model);
  EXPECT_THAT(result.reason, HasSubstr("collapses"));
  EXPECT_NEAR(result.peak_load_factor.value_or(0), 10 * 0.6, 0.01);
  EXPECT_LT(std::abs(moved(result.final, 1, uy)), 1e-3);
}

// With the pole at θ to the vertical, a guy of length l has the moment 12 N cos θ/l about the foot.
// So the push stays below 3 N/l = 3 EA (1/5 - 1/l), where l is at most 7.
TEST(Falls, APoleThatTurnsOverIsNoSuccess) {
  Model model = guyed_pole("truss", 1e5);
  model.steps[1].nodal_loads[0].fy = -1;
  const Result result = solve(model);
  EXPECT_THAT(result.reason, HasSubstr("collapses"));
  ASSERT_THAT(result.critical_points, Not(IsEmpty()));
  const State& peak = result.critical_points.back().state;
  EXPECT_EQ(result.peak_load_factor, peak.load_factor);
  EXPECT_GT(4 + moved(peak, 1, uy), 0);
  EXPECT_LT(peak.load_factor, 3e5 * (1.0 / 5 - 1.0 / 7));
}

// Guys of length 5.2 let the top lean by (5.2² - 25)/6 = 0.34 to either side. The push overcomes
// the weight's moment at 0.34/√(16 - 0.34²).
TEST(Falls, TakingUpSlackIsNoCollapse) {
  Model model = guyed_pole("cable", 1);
  for (const std::size_t guy : {1, 2}) model.members[guy].length = 5.2;
  model.steps[0].nodal_loads[0].fx = -1e-3;
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 1, ux), 0.34, 1e-3);
  ASSERT_THAT(result.falls, Not(IsEmpty()));
  EXPECT_EQ(result.falls.back().step, 1U);
  EXPECT_NEAR(result.falls.back().load_factor, 1e-3 + 0.34 / std::sqrt(16 - 0.34 * 0.34), 1e-5);
  EXPECT_NEAR(result.falls.back().distance, 0.68, 1e-3);
}

TEST(Cables, WithoutALoadAreBarsThatCarryOnlyTension) {
  std::vector<Result> results;
  for (const char* element : {"cable", "truss"}) {
    Model model = guyed_pole(element, 2);
    model.steps.push_back({.nodal_loads = {{.node = 1, .fx = -5}}});
    results.push_back(completed(model));
  }
  EXPECT_NEAR(moved(results[0].final, 1, ux) / moved(results[1].final, 1, ux), 1, 1e-9);
  EXPECT_NEAR(results[0].final.members[2][0].N, 3 / 0.6, 1e-3);
  EXPECT_EQ(results[0].events.size(), results[1].events.size());
  EXPECT_LE(results[0].work.factorizations, results[1].work.factorizations * 5 / 4);
}

// At first one cable is too short and the other slack. They end 1.25 long, over a span of 2.
TEST(Cables, ThatStartTooShortPullTheirEndsToRest) {
  Model model{.nodes = {{"left", -1, 0}, {"hook", 0.25, 0.2}, {"right", 1, 0}},
              .sections = {{.name = "rope", .E = 1e6, .A = 1}},
              .members = {bar(0, 1), bar(2, 1)},
              .steps = {{.nodal_loads = {{.node = 1, .fy = -1}}}}};
  for (const std::size_t node : {0, 2}) fix_in_place(model, node);
  for (Member& member : model.members) {
    member.element = "cable";
    member.length = 1.25;
  }
  EXPECT_NEAR(0.2 + moved(completed(model).final, 1, uy), -0.75, 1e-5);
}

// A cantilever with L = EI = 1 and Mp = 0.01 under a thrust of 1, pushed aside by H to u = 0.008.
// Once its foot yields, H + u = Mp. While it is elastic, H changes by 1/(tan 1 - 1) of u.
Model cantilever_past_its_peak() {
  Model model = cantilever(1e4);
  model.geometry = Geometry::second_order;
  model.sections[0].yield_moment = 0.01;
  model.members[0].element = "inelastic";
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -1}}},
                 {.nodal_loads = {{.node = 1, .fy = 1}}, .until = at(1, uy, 0.008)}};
  model.steps.push_back(model.steps[1]);
  return model;
}

TEST(PlasticPeak, AStepToALoadTakesTheStableWayOrCollapses) {
  Model model = cantilever_past_its_peak();
  model.steps[2].until = factor(-0.001);
  const State unloaded = completed(model).final;
  EXPECT_NEAR(moved(unloaded, 1, uy), 0.008 - 0.001 * (std::tan(1) - 1), 1e-9);
  EXPECT_EQ(unloaded.stability, Stability::stable);

  model.steps[2].until = factor(0.001);
  const Result result = solve(model);
  EXPECT_THAT(result.reason, HasSubstr("collapses"));
  EXPECT_EQ(result.peak_load_factor, 0);
}

TEST(PlasticPeak, AStepToADisplacementTakesTheWayThatHeadsThere) {
  for (const double goal : {0.0095, -0.009}) {
    Model model = cantilever_past_its_peak();
    model.steps[2].until = at(1, uy, goal);
    EXPECT_NEAR(0.002 + completed(model).final.load_factor + goal, std::copysign(0.01, goal), 1e-9);
  }
}

TEST(PlasticPeak, AFallingBranchIsFollowedOnAMeshOfTheUsers) {
  Model model = cantilever_past_its_peak();
  model.sections[0].hardening = 0.01;
  model.members[0].divisions = 6;
  model.steps[2].until = at(1, uy, 0.03);
  const Result result = completed(model);
  // Once the push has reversed, the largest moment lies in the span. It has hardened.
  EXPECT_GT(reaction(result.final, 0, uy), 0);
  EXPECT_GT(std::ranges::max(result.final.members[0], {}, &Station::M).M, 0.01);
  EXPECT_EQ(result.final.stability, Stability::unstable);
  EXPECT_LT(result.work.increments, 500U);
}

TEST(SecondOrder, AnOverloadStopsAtTheCriticalLoad) {
  for (const double side : {1e-2, 1e-5}) {
    Model model = column(1e6, side);
    model.geometry = Geometry::second_order;
    const Result result = solve(model);
    EXPECT_NEAR(result.peak_load_factor.value_or(0) / euler_load, 1, 1e-7) << result.reason;
    EXPECT_LT(result.work.increments, 200U);
  }
}

// The sway moves thrust from the leaning column to the other, and that lets the frame carry more.
TEST(SecondOrder, WarnsOfALoadAboveTheCriticalOne) {
  Model model{
      .geometry = Geometry::second_order,
      .nodes = {{"a", 0, 0}, {"b", 0, 1}, {"c", 1.4, 1}, {"d", 1.4, 0}},
      .sections = {{.E = 1, .A = 1e4, .I = 1}},
      .members = {{"left", {0, 1}}, {"beam", {1, 2}}, {"right", {3, 2}}},
      .supports = {{0, rz}, {3, rz}},
      .steps = {{.nodal_loads = {{.node = 1, .fx = 0.008, .fy = -1}, {.node = 2, .fy = -1}}}}};
  for (const std::size_t foot : {0, 3}) fix_in_place(model, foot);
  const double critical = buckle(model, 1).load_factors.at(0);
  model.steps[0].until = factor(0.8 * critical);
  EXPECT_THAT(completed(model).warnings, IsEmpty());
  model.steps[0].until = factor(1.03 * critical);
  const Result result = completed(model);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("above the critical")));
  EXPECT_THAT(result.warnings, Contains(HasSubstr("small rotations")));
}

TEST(Watchdog, NamesNoPeakWhereADisplacementIsOutOfReach) {
  Model model = nlgb4();
  model.steps[0].until = at(1, rz, -2);
  use_element(model, "corotational", 3);
  const Result result = solve(model);
  EXPECT_THAT(result.reason, HasSubstr("grow without bound"));
  EXPECT_THAT(result.reason, Not(HasSubstr("capacity")));
  EXPECT_FALSE(result.peak_load_factor);
}

TEST(TimeLimit, StopsAnAnalysisWithThePathSoFar) {
  const Result result = solve(lee_frame(), {.time_limit = 1e-12});
  EXPECT_EQ(result.status, Status::stopped);
  EXPECT_THAT(result.reason, HasSubstr("time limit"));
  EXPECT_EQ(result.path.size(), 1U);
  EXPECT_EQ(solve(lee_frame(), {.time_limit = 1e6}).status, Status::completed);
  EXPECT_THROW(solve(lee_frame(), {.time_limit = -1}), ModelError);

  Model model = column(1e6, 0);
  EXPECT_THAT(buckle(model, 1, {.time_limit = 1e-12}).reason, HasSubstr("time limit"));
  EXPECT_NEAR(buckle(model, 1, {.time_limit = 1e6}).load_factors.at(0), euler_load, 1e-9);
  model.imperfections = {{1, 1e-3}};
  EXPECT_THAT(solve(model, {.time_limit = 1e-12}).reason, HasSubstr("time limit"));
}

TEST(FreeSpin, OfASectionWithADirectionIsNotCalledStable) {
  // The last section is round only at its middle.
  for (const auto& [strong, slope] : {std::pair{1.0, 0.0}, {6.0, 0.0}, {1.0, 1.0}}) {
    space::Model model = round_strut(300, 2);
    model.sections[0].Iy = strong;
    if (slope != 0)
      model.sections[0].taper.Iy = {[k = slope](double s) { return 1 + k * (s - 0.5); }};
    for (space::Member& member : model.members) member.y_axis = space::Vector3{0, 1, 0};
    hold(model, 0, {0, 1, 2});
    hold(model, 2, {1, 2});
    model.steps = {{.nodal_loads = {{2, {-1, 0, 0}}}}};
    const space::Result result = solve(model);
    const bool rolls = strong > 1 || slope != 0;
    EXPECT_EQ(result.final.stability, rolls ? Stability::unknown : Stability::stable);
    EXPECT_THAT(result.warnings, Contains(HasSubstr("rolling")).Times(rolls ? 1 : 0));
    EXPECT_THAT(buckle(model, 1).warnings, Contains(HasSubstr("rolling")).Times(rolls ? 1 : 0));
  }
}

}  // namespace
}  // namespace equipath::test
