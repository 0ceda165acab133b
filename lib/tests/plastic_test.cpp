// Plastic hinges and collapse, against closed forms.
#include <algorithm>

#include "models.hpp"

namespace equipath::test {
namespace {

// A span with L = EI = 1, pinned at node 0 and on a roller at node 1. Loads are in units of Mp.
constexpr double yield = 0.01;

Model plastic_span(std::initializer_list<std::size_t> clamped = {}) {
  Model model = cantilever(1e4);
  model.geometry = Geometry::linear;
  model.sections[0].yield_moment = yield;
  model.members[0].element = "inelastic";
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  for (const std::size_t node : clamped) model.supports.push_back({node, rz});
  model.steps = {{.member_loads = {{.qy = -yield}}, .until = factor(100)}};
  return model;
}

Model plastic_portal(bool clamped) {
  Model model = plastic_span();
  model.nodes = {{"a", 0, 0}, {"b", 0, 1}, {"c", 2, 1}, {"d", 2, 0}};
  model.members = {{.name = "left", .nodes = {0, 1}, .element = "inelastic"},
                   {.name = "beam", .nodes = {1, 2}, .element = "inelastic"},
                   {.name = "right", .nodes = {3, 2}, .element = "inelastic"}};
  model.supports = {{0, ux}, {0, uy}, {3, ux}, {3, uy}};
  if (clamped) model.supports.insert(model.supports.end(), {{0, rz}, {3, rz}});
  return model;
}

Result collapsed(const Model& model, double load, double tolerance = 2e-7) {
  Result result = solve(model);
  EXPECT_EQ(result.status, Status::stopped);
  EXPECT_THAT(result.reason, testing::HasSubstr("plastic mechanism"));
  EXPECT_NEAR(result.peak_load_factor.value_or(0) / load, 1, tolerance) << result.reason;
  EXPECT_NEAR(result.final.load_factor / load, 1, tolerance);
  EXPECT_TRUE(result.verification.value().passed) << result.reason;
  return result;
}

struct HingeEvent {
  EventKind kind;
  double s;
  double load_factor;
};

void expect_hinge_events(const Result& result, const std::vector<HingeEvent>& expected) {
  ASSERT_EQ(result.events.size(), expected.size());
  for (const HingeEvent& one : expected) {
    EXPECT_TRUE(std::any_of(result.events.begin(), result.events.end(),
                            [&](const Event& event) {
                              return event.kind == one.kind &&
                                     std::abs(event.s.value() - one.s) < 1e-6 &&
                                     std::abs(event.load_factor - one.load_factor) < 1e-5;
                            }))
        << "at " << one.s << " under " << one.load_factor;
  }
}

const Station& middle_of(const State& state, std::size_t member = 0) {
  const std::vector<Station>& stations = state.members[member];
  return *std::find_if(stations.begin(), stations.end(), [](auto& at) { return at.s == 0.5; });
}

TEST(Plastic, ASimpleSpanCollapsesAtItsFirstHinge) {
  const Result result = collapsed(plastic_span(), 8);
  expect_hinge_events(result, {{EventKind::yields, 0.5, 8}});
  EXPECT_NEAR(middle_of(result.final).uy / yield, -5.0 / 48, 1e-7);
}

TEST(Plastic, AClampedSpanYieldsAtItsEndsAndThenBetween) {
  for (const int divisions : {1, 2, 3}) {
    Model model = plastic_span({0, 1});
    model.members[0].divisions = divisions;
    const Result result = collapsed(model, 16);
    expect_hinge_events(
        result,
        {{EventKind::yields, 0, 12}, {EventKind::yields, 1, 12}, {EventKind::yields, 0.5, 16}});
    EXPECT_NEAR(middle_of(result.final).uy / yield, -1.0 / 12, 1e-7);
  }
}

TEST(Plastic, APlateauCanBeFollowedToADisplacement) {
  Model model = plastic_span({0});
  model.steps[0].until = at(1, rz, 0.2);
  const Result result = completed(model);
  const double load = 6 + 4 * std::sqrt(2);
  EXPECT_NEAR(result.final.load_factor, load, 2e-6);
  expect_hinge_events(result,
                      {{EventKind::yields, 0, 8}, {EventKind::yields, 2 - std::sqrt(2), load}});
}

TEST(Plastic, AReversedLoadUnloadsAndYieldsAgain) {
  Model model = plastic_span({0, 1});
  model.steps[0].until = factor(15);
  model.steps.push_back({.member_loads = {{.qy = yield}}, .until = factor(15)});
  const State unloaded = completed(model).final;
  for (const Station& at : unloaded.members[0]) EXPECT_NEAR(at.M / yield, 0.25, 1e-9);
  model.steps[1].until = factor(100);
  expect_hinge_events(collapsed(model, 31), {{EventKind::yields, 0, 12},
                                             {EventKind::yields, 1, 12},
                                             {EventKind::unloads, 0, 0},
                                             {EventKind::unloads, 1, 0},
                                             {EventKind::yields, 0, 24},
                                             {EventKind::yields, 1, 24},
                                             {EventKind::yields, 0.5, 31}});
}

// On a spring of stiffness 1 the span yields first. The hinge is then a = √(2/q) from the roller,
// the spring has m = q/2 - √(2q), and a dφ = d(4m/3 - q/24) keeps the beam on it.
TEST(Plastic, AHingeMovesWithThePeakOfTheMoment) {
  const double first = 2 * std::pow(32.0 / 15, 2);
  const double last = 6 + 4 * std::sqrt(2);
  const auto kink = [](double q) { return 5 * q * std::sqrt(q / 2) / 12 - 2 * q / 3; };
  const double rotation = last / 12 - 1.5 + kink(last) - kink(first);
  for (const int divisions : {1, 9, 40}) {
    Model model = plastic_span({0});
    model.members[0].end_springs[0] = 1;
    model.members[0].divisions = divisions;
    const Result result = collapsed(model, last);
    expect_hinge_events(result,
                        {{EventKind::yields, 17.0 / 32, first}, {EventKind::yields, 0, last}});
    EXPECT_NEAR(moved(result.final, 1, rz) / yield / rotation, 1, 1e-4) << divisions;
  }
}

TEST(Plastic, HingesFormUnderPointLoadsAndBesidePointMoments) {
  Model model = plastic_span({0, 1});
  model.steps = {{.until = factor(100), .point_loads = {{.at = 0.3, .fy = -yield}}}};
  collapsed(model, 2 / (0.3 * 0.7));
  model.steps[0].point_loads = {{.at = 0.3, .mz = yield}};
  collapsed(model, 2);
}

TEST(Plastic, AUniformMomentYields) {
  Model model = plastic_span();
  model.steps = {{.until = factor(100),
                  .point_loads = {{.at = 0.25, .fy = -yield}, {.at = 0.75, .fy = -yield}}}};
  collapsed(model, 4);
}

// One peak yields first, and the other when the spring's moment is zero again.
TEST(Plastic, OneSpanCanHaveHingesAtTwoPeaks) {
  Model model = plastic_span({0});
  model.members[0].end_springs[0] = 0.5;
  model.steps[0].member_loads[0].profile = {[](double s) { return 1 - 2 * s; }};
  collapsed(model, 36 * std::sqrt(3));
}

TEST(Plastic, ATaperedCantileverYieldsWhereItIsMostUsed) {
  Model model = plastic_span({0});
  model.supports.erase(model.supports.begin() + 2);
  model.sections[0].taper.yield = {[](double s) { return 0.09 + (1 - s) * (1 - s); }};
  model.sections[0].taper.I = {[](double s) { return 2 - s; }};
  model.steps = {{.nodal_loads = {{.node = 1, .fy = -yield}}}};
  expect_hinge_events(collapsed(model, 0.6), {{EventKind::yields, 0.7, 0.6}});
}

TEST(Plastic, AnArchYieldsAtItsCrown) {
  Model model = plastic_span();
  model.members[0].through = {0.5, 0.125};
  model.steps = {{.nodal_loads = {{.node = 1, .fx = yield}}, .until = factor(100)}};
  collapsed(model, 8);
}

TEST(Plastic, SettlementAndHeatYieldWithoutCollapse) {
  Model model = plastic_span({0, 1});
  model.steps = {{.displacements = {{{1, uy}, -yield}}}};
  EXPECT_NEAR(reaction(completed(model).final, 1, uy) / yield, -2, 1e-9);
  model.steps = {{.member_loads = {{.curvature = 3 * yield}}}};
  EXPECT_NEAR(middle_of(completed(model).final).M / yield, -1, 1e-9);
  model.steps.push_back(plastic_span().steps[0]);
  collapsed(model, 16);
}

TEST(Plastic, APortalCollapsesInTheCombinedMechanism) {
  Model model = plastic_portal(true);
  model.steps = {{.nodal_loads = {{.node = 1, .fx = yield}},
                  .until = factor(100),
                  .point_loads = {{.member = 1, .fy = -yield}}}};
  collapsed(model, 3);
}

// So many members are solved in doubles. The end spans collapse first, as propped cantilevers.
// Between the loads 12 and 16 a clamped span bends on as a simple one.
TEST(Plastic, ThePapersMethodsFormHingesAndUnloadThem) {
  for (const Method method : {Method::newton, Method::newton_fixed, Method::riks}) {
    Model model = plastic_span({0, 1});
    model.steps[0].until = factor(15);
    model.steps.push_back({.member_loads = {{.qy = yield}}, .until = factor(15)});
    for (Step& step : model.steps) step.method = method;
    const Result result = completed(model);
    const std::vector<Station>& stations = result.final.members[0];
    const auto middle = std::ranges::find(stations, 0.5, &Station::s);
    ASSERT_NE(middle, stations.end());
    EXPECT_NEAR(middle->uy / yield, -3 * (5 - 1) / 384.0, 1e-8);
    EXPECT_NEAR(middle->M / yield, 0.25, 1e-7);
    EXPECT_EQ(std::ranges::count(result.events, EventKind::yields, &Event::kind), 2);
    EXPECT_EQ(std::ranges::count(result.events, EventKind::unloads, &Event::kind), 2);
  }
}

TEST(Plastic, TheMethodOfALaterStepChangesNothingBeforeIt) {
  Model model = plastic_span({0, 1});
  const Result alone = collapsed(model, 16);
  model.steps.push_back({.nodal_loads = {{.node = 1, .fx = 1}}, .method = Method::newton});
  const Result followed = collapsed(model, 16);
  EXPECT_EQ(followed.peak_load_factor, alone.peak_load_factor);
  EXPECT_EQ(followed.events.size(), alone.events.size());
}

TEST(Plastic, APointMomentAtTheVeryEndActsOnTheJoint) {
  Model model = plastic_span({0});
  model.steps[0].point_loads = {{.at = 0, .mz = yield}};
  collapsed(model, 6 + 4 * std::sqrt(2));
}

TEST(Plastic, ABeamOfManySpansCollapsesInTheOuterOnes) {
  Model model = plastic_span();
  model.sections[0].A = 100;
  for (std::size_t i = 1; i < 60; ++i) {
    model.nodes.push_back({"n" + std::to_string(i), 1.0 + static_cast<double>(i), 0});
    model.members.push_back({.name = "m" + std::to_string(i), .nodes = {i, i + 1}});
    model.supports.push_back({i + 1, uy});
    model.steps[0].member_loads.push_back({.member = i, .qy = -yield});
  }
  collapsed(model, 6 + 4 * std::sqrt(2));
}

// Once both knees have yielded it is free to sway, but nothing drives that.
TEST(Plastic, AMechanismThatTheLoadDoesNotDriveEndsNothing) {
  Model model = plastic_portal(false);
  model.sections.push_back(model.sections[0]);
  model.sections[1].yield_moment = 3 * yield;
  model.members[1].section = 1;
  model.steps[0].member_loads[0].member = 1;
  EXPECT_NEAR(middle_of(collapsed(model, 8).final, 1).ux / yield, 0, 1e-6);
}

// With k² = P/EI, the foot's moment is H tan(kL)/k until it yields, and H L + P Δ throughout.
TEST(Plastic, ThrustLowersThePeakAndMakesTheLoadFall) {
  Model model = plastic_span({0});
  model.geometry = Geometry::second_order;
  model.supports.erase(model.supports.begin() + 2);
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -1}}},
                 {.nodal_loads = {{.node = 1, .fy = yield}}}};
  collapsed(model, 1 / std::tan(1));
  model.steps[1].until = at(1, uy, 0.9 * yield);
  const Result result = completed(model);
  EXPECT_NEAR(result.final.load_factor, 0.1, 1e-8);
  expect_critical_points(result, {{limit, 1 / std::tan(1)}});
}

// The moment at its middle is q (sec(kL/2) - 1)/k², and beyond yield q L²/8 + P Δ.
// Four storeys of two bays fall in a mechanism of the lower two, until the ground storey has hinges
// at the ends of its three columns and sways alone.
TEST(Plastic, ANewMechanismTakesOverOnTheFallingBranch) {
  Model model{.geometry = Geometry::second_order,
              .sections = {{.E = 2e8, .A = 0.012, .I = 2e-4, .yield_moment = 200},
                           {.E = 2e8, .A = 0.008, .I = 2.3e-4, .yield_moment = 300}},
              .steps = {{}, {.until = at(12, ux, 0.6)}}};
  for (int floor = 0; floor <= 4; ++floor) {
    for (int line = 0; line < 3; ++line) {
      const std::size_t node = model.nodes.size();
      const std::string name = std::to_string(node);
      model.nodes.push_back({name, 6.0 * line, 3.5 * floor});
      if (floor == 0) {
        for (const Dof dof : all_dofs) model.supports.push_back({node, dof});
        continue;
      }
      model.members.push_back({"c" + name, {node - 3, node}, 0});
      if (line > 0) model.members.push_back({"b" + name, {node - 1, node}, 1});
      model.steps[0].nodal_loads.push_back({.node = node, .fy = -150});
      if (line == 0) model.steps[1].nodal_loads.push_back({.node = node, .fx = 0.25 * floor});
    }
  }
  const Result result = completed(model);
  // The storey's shear and weight balance six plastic moments. Its columns sway nearly alike.
  const double sway = moved(result.final, 4, ux);
  EXPECT_NEAR(2.5 * 3.5 * result.final.load_factor + 1800 * sway, 6 * 200, 0.5);
  EXPECT_GT(sway, 0.3);
}

TEST(Plastic, ABeamColumnYieldsInItsSpan) {
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model model = plastic_span();
    model.geometry = geometry;
    model.sections[0].A = 1e8;
    model.steps.insert(model.steps.begin(), {.nodal_loads = {{.node = 1, .fx = -4}}});
    collapsed(model, 4 / (1 / std::cos(1) - 1), 1e-5);
    model.steps[1].until = at(1, rz, 0.45 * yield);
    const State end = completed(model).final;
    EXPECT_NEAR(end.load_factor / 8 - 4 * middle_of(end).uy / yield, 1, 1e-4);
  }
}

// A cantilever that has turned by θ about its hinge has the lever L cos θ.
TEST(Plastic, AMechanismThatStiffensAsItTurnsIsFollowed) {
  Model model = plastic_span({0});
  model.geometry = Geometry::nonlinear;
  model.supports.erase(model.supports.begin() + 2);
  model.steps = {{.nodal_loads = {{.node = 1, .fy = -yield}}, .until = factor(2)}};
  EXPECT_NEAR(moved(completed(model).final, 1, ux), -0.5, 1e-9);
}

}  // namespace
}  // namespace equipath::test
