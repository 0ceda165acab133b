// Members that yield, and members with a bow.
#include <gmock/gmock.h>

#include <cmath>

#include "equipath/closed_forms.hpp"
#include "equipath/shapes.hpp"
#include "models.hpp"
#include "space_models.hpp"

namespace equipath::reference {
namespace {

using testing::Contains;
using testing::HasSubstr;

// With E = 1000, a yield stress of 1 and the depth 0.1, it first yields at the curvature 0.02.
Section steel(SectionShape shape = {Outline::rectangle, 0.1, 0.06}, double hardening = 0) {
  Section section{.E = 1000, .yield_stress = 1, .hardening = hardening, .shape = std::move(shape)};
  fill_constants(section);
  return section;
}
constexpr double squash_load = 6e-3;
constexpr double first_moment = 1e-4;

Model in(Geometry geometry, Model model) {
  model.geometry = geometry;
  return model;
}

// The estimate must be within the accuracy, and the error within the estimate.
void expect_close(const Result& result, double value, double expected) {
  EXPECT_LE(result.error_estimate.value(), 1e-6);
  EXPECT_NEAR(value / expected, 1, *result.error_estimate);
}

TEST(Yielding, ARectangleFollowsItsLawUnderThrustAndMoment) {
  Model model = in(Geometry::linear, cantilever(steel()));
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -0.4 * squash_load}}},
                 {.nodal_loads = {{.node = 1, .mz = first_moment}}, .until = when(1, rz, 0.1)}};
  const Solution solution(model);
  for (const double k : {0.5, 1.2, 5.0}) {
    const State state = solution.state_at(1, when(1, rz, 0.02 * k)).value();
    EXPECT_NEAR(state.load_factor, closed_form("rectangle_moment", {0.4, k}), 1e-9);
  }
  const Result& result = solution.result();
  ASSERT_EQ(result.events.size(), 1);
  EXPECT_NEAR(result.events[0].load_factor, 0.6, 1e-9);
  // The elastic core has the depth 1/k, and its middle lies 0.4 of the half depth off the axis.
  EXPECT_NEAR(result.final.members[0][3].yielded, 0.8, 1e-9);
  EXPECT_NEAR(result.final.members[0][3].plastic_strain, 1e-3 * (5 * 1.4 - 1), 1e-11);
}

TEST(Yielding, SpreadsAlongACantileverUntilItCollapses) {
  Model model =
      loaded(in(Geometry::linear, cantilever(steel())), {1, 0, first_moment}, {.value = 1.45});
  const Result result = completed(model);
  expect_close(result, moved(result.final, 1, uy) * 3 / 0.02,
               closed_form("yielding_cantilever_deflection", {1.45}));
  model.steps[0].until.value = 2;
  const Result overloaded = solve(model);
  EXPECT_THAT(overloaded.reason, HasSubstr("the structure collapses"));
  expect_close(overloaded, overloaded.peak_load_factor.value_or(0), 1.5);
}

TEST(Yielding, AnEccentricColumnHasTheStrengthOfItsQuadrature) {
  for (const auto& [slenderness, eccentricity] : {Point{0.5, 0.4}, {1.3, 0.05}}) {
    const double half = slenderness * pi * 0.1 / std::sqrt(12e-3) / 2;
    const NodalLoad load{1, -squash_load, 0, 0.1 * eccentricity * squash_load};
    const Result result =
        solve(loaded(in(Geometry::second_order, cantilever(steel(), half)), load, {}));
    expect_close(result, result.peak_load_factor.value_or(0),
                 closed_form("eccentric_column_strength", {slenderness, eccentricity}));
    EXPECT_EQ(kinds(result), "L");
  }
}

// By Masing's rule, kinematic hardening unloads along the first curve, doubled. Isotropic hardening
// has pushed the outer fibres' limits further out.
TEST(Yielding, UnloadsByItsHardeningRule) {
  const auto moment = [](double k) {
    return 0.1 * k + 0.9 * closed_form("rectangle_moment", {0, k});
  };
  Model model = in(Geometry::nonlinear, cantilever(steel({Outline::rectangle, 0.1, 0.06}, 0.1)));
  model.steps[0].displacements = {{{1, rz}, 0.02, {.history = {{0, 0}, {1, 4}, {2, -3}}}}};
  model.steps[0].until.value = 2;
  EXPECT_NEAR(reaction(completed(model).final, 1, rz) / first_moment, moment(4) - 2 * moment(3.5),
              1e-9);

  model.sections[0].hardening_rule = HardeningRule::isotropic;
  double expected = 0;
  for (int i = 0; i < 10'000; ++i) {
    const double y = (i + 0.5) / 10'000;
    const double top = std::min(4 * y, 0.9 + 0.4 * y);
    const double limit = std::max(top, 1.0);
    const double trial = top - 7 * y;
    expected += 3 * y * (trial > -limit ? trial : -limit + 0.1 * (trial + limit)) / 10'000;
  }
  EXPECT_NEAR(reaction(completed(model).final, 1, rz) / first_moment, expected, 1e-7);
}

// Under a strain e the flanges and the web of this pattern have yielded where e + residual > 1.
TEST(Yielding, AResidualStressRoundsTheCurveOfAStub) {
  Section section = steel({Outline::i_section, 0.3, 0.2, 0.02, 0.01});
  section.residual_stress = ResidualStress{ResidualPattern::eccs, 0.5};
  const Model model =
      loaded(in(Geometry::linear, cantilever(section)), {1, -section.A}, when(1, ux, -1.1e-3));
  const Result result = completed(model);
  EXPECT_NEAR(result.events.at(0).load_factor, 0.5, 1e-9);
  EXPECT_NEAR(result.final.load_factor, 1.1 - 0.6 * 0.6 / 2, 1e-9);
  EXPECT_NEAR(result.final.members[0][0].yielded, 0.6, 1e-9);
}

// The answers of another collocation, with fibres, whose last refinement changed them by 1e-7 and
// by 8e-6.
TEST(Yielding, AgreesWithAnIndependentProgram) {
  Section strip{.E = 2e8,
                .yield_stress = 4e5,
                .hardening = 0.05,
                .shape = {{Outline::rectangle, 0.01, 0.02}}};
  fill_constants(strip);
  Model model = cantilever(strip);
  model.steps = {{.nodal_loads = {{1, 0, -0.35}}}, {.nodal_loads = {{1, 0, 0.35}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, uy), -0.40439334, 3e-7);

  Section fibres{.E = 2e8, .yield_stress = 3e5, .hardening = 0.03};
  for (const double y : {-0.1, -0.06, -0.02, 0.02, 0.06, 0.1}) {
    fibres.fibres.push_back({y, 0, std::abs(y) == 0.1 ? 2e-3 : 4e-4});
  }
  fill_constants(fibres);
  model = cantilever(fibres, 3);
  model.steps = {{.nodal_loads = {{1, -500}}},
                 {.nodal_loads = {{1, 0, 1}}, .until = when(1, uy, 0.15)}};
  const Result result = completed(model);
  EXPECT_NEAR(result.final.load_factor / 24.640178, 1, 8e-6);
  EXPECT_NEAR(critical_load(result, 0) / 30.737135, 1, 8e-6);
}

TEST(Yielding, HingesFormWhereTheMomentIsGreatest) {
  Model model = in(Geometry::linear, cantilever({.E = 1e3, .A = 1e3, .I = 1, .yield_moment = 1}));
  hold(model, 1, {uy});
  model.steps[0] = {.member_loads = {{.qy = -1}}, .until = {.value = 20}};
  const Result result = solve(model);
  expect_close(result, result.peak_load_factor.value_or(0), 6 + 4 * std::sqrt(2.0));
  ASSERT_EQ(result.events.size(), 2);
  EXPECT_NEAR(result.events[0].load_factor, 8, 1e-9);
  EXPECT_NEAR(result.events[1].s.value(), 2 - std::sqrt(2.0), 1e-3);
}

// A hinge at the root, past its peak: H L + P u = Mp. Less load takes the elastic way back.
TEST(Yielding, AStepToALoadUnloadsAfterAPeakAndOneToADisplacementGoesOn) {
  Model model =
      in(Geometry::second_order, cantilever({.E = 1e3, .A = 1e3, .I = 1, .yield_moment = 10}));
  model.steps = {{.nodal_loads = {{1, -250}}},
                 {.nodal_loads = {{1, 0, 1}}, .until = when(1, uy, 0.02)},
                 {.nodal_loads = {{1, 0, 1}}, .until = when(1, uy, 0.03)},
                 {.nodal_loads = {{1, 0, -1}}}};
  const Solution solution(model);
  ASSERT_EQ(solution.result().status, Status::completed) << solution.result().reason;
  EXPECT_NEAR(solution.state_at(2, when(1, uy, 0.03)).value().load_factor, -2.5, 1e-6);
  EXPECT_NEAR(moved(solution.result().final, 1, uy), 0.03 - (std::tan(0.5) / 0.5 - 1) / 250, 1e-8);
}

// The middle one of three ties yields, and is too long once the load is off.
TEST(Yielding, AOneSidedBarGoesSlackAtItsNewLength) {
  Model model = in(Geometry::linear, arch(1, -1, {.E = 1e3, .A = 1}, "truss"));
  model.sections.push_back({.name = "tie", .E = 1e3, .A = 1, .yield_stress = 1});
  model.nodes.push_back({"top", 0, 0});
  model.members.push_back(
      {.name = "tie", .nodes = {3, 1}, .section = 1, .element = "truss", .only = Only::tension});
  hold(model, 3, {ux, uy});
  const double others = 1 / std::sqrt(2.0);
  model.steps[0].nodal_loads[0].schedule.history = {{0, 0}, {1, 1 + 3 * others}, {2, 0}};
  model.steps[0].until.value = 2;
  const Result result = completed(model);
  ASSERT_EQ(result.events.size(), 3);
  EXPECT_NEAR(result.events[0].load_factor, (1 + others) / (1 + 3 * others), 1e-9);
  EXPECT_EQ(result.events[1].kind, EventKind::unloads);
  EXPECT_EQ(result.events[2].kind, EventKind::slackens);
  EXPECT_NEAR(result.events[2].load_factor, 2 - 2 * others / (1 + 3 * others), 1e-9);
  EXPECT_NEAR(result.final.members[2][0].plastic_strain, 2e-3, 1e-12);
  EXPECT_NEAR(moved(result.final, 1, uy), 0, 1e-12);
}

// Shooting and collocation share the joints and the loads, but not the rod.
TEST(Yielding, ARodThatStaysElasticAgreesWithShooting) {
  for (const Geometry geometry : {Geometry::linear, Geometry::second_order, Geometry::nonlinear}) {
    Section section = steel({Outline::tee, 0.1, 0.08, 0.02, 0.01});
    section.G = 400;
    section.shear_area = 1e-3;
    section.taper.E = {[](double s) { return 1 + s; }};
    section.yield_stress = 1e3;
    Model model = in(geometry, chain({{0, 0}, {0.2, 1}, {1.3, 1.1}}, section));
    model.members[0].bow = 0.03;
    model.members[1].through = Point{0.7, 1.3};
    model.members[1].end_springs[0] = 5e-3;
    hold(model, 0, {ux, uy, rz});
    hold(model, 2, {uy});
    model.steps[0].member_loads = {{.member = 0, .qx = 1e-3, .strain = 1e-3, .from = 0.3},
                                   {.member = 1, .pressure = -2e-3, .curvature = 0.05}};
    model.steps[0].point_loads = {{1, 0.4, 3e-4, -1e-3, 2e-4}, {1, 1, 0, 0, 1e-4}};
    const Result collocated = completed(model);
    model.sections[0].yield_stress.reset();
    const State shot = completed(model).final;
    expect_close(collocated, moved(collocated.final, 2, ux), moved(shot, 2, ux));
    EXPECT_NEAR(reaction(collocated.final, 0, rz) / reaction(shot, 0, rz), 1, 1e-6);
  }
}

TEST(Yielding, GivesTheStateNearestToAnother) {
  const Model model =
      loaded(in(Geometry::linear, cantilever(steel())), {1, 0, first_moment}, {.value = 1.4});
  const double drop = 0.02 / 3 * closed_form("yielding_cantilever_deflection", {1.234});
  const State other{{.nodes = {{1, {std::nullopt, drop}}}}, 0, 1.234};
  const State nearest = Solution(model).nearest(other).value();
  EXPECT_NEAR(nearest.load_factor, 1.234, 1e-5);
  EXPECT_NEAR(moved(nearest, 1, uy) / drop, 1, 1e-5);
}

TEST(Yielding, WarnsOfABifurcationAndNamesWhatItDoesNotCover) {
  Model model = loaded(cantilever(steel(), 3), {1, -squash_load / 2}, {});
  EXPECT_THAT(completed(model).warnings, Contains(HasSubstr("0.457")));
  EXPECT_THAT(solve(model, {.time_limit = 1e-9}).reason, HasSubstr("time limit"));
  EXPECT_THAT(refusal(model, {.inextensible = true}), HasSubstr("inextensible"));
  model.steps[0].branch = Branch::switch_at_first;
  EXPECT_THAT(refusal(model), HasSubstr("a switch of branch"));
  model = loaded(cantilever(steel()), {1, 0, 1}, {});
  model.supports.pop_back();
  EXPECT_THAT(refusal(model), HasSubstr("mechanism: node 'n1' moves freely in uy"));
}

// A bow b grows by b P/(Pe - P), but for terms in its slope squared.
TEST(Bows, GrowUnderThrust) {
  Model model = in(Geometry::second_order, chain({{0, 0}, {0, 2}}, {.E = 4, .A = 1e9, .I = 1}));
  model.members[0].bow = 1e-5;
  hold(model, 0, {ux, uy});
  hold(model, 1, {ux});
  const Result result = completed(loaded(model, {1, 0, -0.75 * pi * pi}, {}));
  const Station& middle = result.final.members[0][result.final.members[0].size() / 2];
  EXPECT_NEAR(middle.x, -1e-5, 1e-15);
  EXPECT_NEAR(middle.ux / -3e-5, 1, 1e-7);
}

// It takes the moment M/EI along its whole true length, which a series gives.
TEST(Bows, LengthenTheirMember) {
  Model model = loaded(cantilever(), {.node = 1, .mz = 1}, {});
  model.members[0].bow = 0.01;
  const double square = std::pow(0.01 * pi, 2);
  EXPECT_NEAR(moved(completed(model).final, 1, rz), 1 + square / 4 - 3 * square * square / 64,
              1e-10);
}

}  // namespace
}  // namespace equipath::reference

namespace equipath::space {
namespace {

Section space_steel(SectionShape shape) {
  Section section{.name = "s", .E = 1000, .G = 400, .yield_stress = 1, .shape = std::move(shape)};
  fill_constants(section);
  return section;
}

// The plastic moments of a tube about any axis, and of a square about its diagonal.
TEST(Yielding, ReachesThePlasticMomentAboutASkewAxis) {
  const std::vector<std::tuple<SectionShape, double, double>> sections{
      {{Outline::tube, 0.1, 0, 0.01}, 0.4, (1e-3 - 0.512e-3) / 6},
      {{Outline::rectangle, 0.1, 0.1}, pi / 4, 1e-3 * std::sqrt(2.0) / 6}};
  for (const auto& [shape, angle, plastic] : sections) {
    Model model = cantilever(space_steel(shape));
    model.members[0].y_axis = {0, 1, 0};
    model.geometry = Geometry::linear;
    const Vector3 moment{0, plastic * std::cos(angle), plastic * std::sin(angle)};
    const Result result = reference::solve(loaded(model, {1, {}, moment}, 2));
    EXPECT_NEAR(result.peak_load_factor.value_or(0), 1, 1e-6) << result.reason;
  }
}

TEST(Yielding, ASpaceRodThatStaysElasticAgreesWithShooting) {
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model model = cantilever(space_steel({Outline::rectangle, 0.1, 0.06}));
    model.geometry = geometry;
    model.sections[0].yield_stress = 1e3;
    model.members[0].y_axis = {0, 1, 0.3};
    model.members[0].twist = 0.4;
    model.members[0].bow = {0.02, -0.03};
    model.members[0].ends[0].springs[1] = 0.01;
    model.steps[0].nodal_loads = {{1, {-1e-3, 2e-3, 1e-3}, {5e-4, 0, 0}}};
    model.steps[0].member_loads = {{.q = {0, 0, 1e-3}, .curvature = {0.1, 0, 0.1}, .to = 0.7}};
    const Result collocated = completed(model);
    model.sections[0].yield_stress.reset();
    const State shot = completed(model).final;
    for (const Dof dof : all_dofs) {
      EXPECT_NEAR(moved(collocated.final, 1, dof), moved(shot, 1, dof), 3e-7);
    }
  }
}

}  // namespace
}  // namespace equipath::space
