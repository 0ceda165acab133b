// Chains of links, diaphragms, sliding ends, springs in any direction, one prescribed rotation, and
// buckling in a later step. The expected values come from statics and geometry.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "equipath/space/solver.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

using testing::HasSubstr;
using Motion = space::Dof;

template <class AnyModel>
auto verified(const AnyModel& model) {
  auto result = solve(model);
  EXPECT_EQ(result.status, Status::completed) << result.reason;
  EXPECT_TRUE(result.verification && result.verification->passed);
  return result;
}

template <class Action>
std::string error_of(const Action& action) {
  try {
    action();
  } catch (const ModelError& error) {
    return error.what();
  }
  return "accepted";
}

// Springs of stiffness 1 in a row, each linked to the one before. The load is on the first.
Model linked_springs(std::size_t count) {
  Model model{.geometry = Geometry::linear, .steps = {{.nodal_loads = {{.node = 0, .fx = 1}}}}};
  for (std::size_t i = 0; i < count; ++i) {
    model.nodes.push_back({"n" + std::to_string(i), 0, static_cast<double>(i)});
    model.supports.push_back({i, uy});
    model.springs.push_back({.freedom = {i, ux}, .k = 1});
    if (i > 0) model.links.push_back({{i, ux}, {{{i - 1, ux}}}});
  }
  return model;
}

TEST(Links, AChainPassesItsForceOnInAnyOrder) {
  constexpr std::size_t count = 2000;
  Model model = linked_springs(count);
  std::ranges::rotate(model.links, model.links.begin() + 700);
  const Result result = verified(model);
  EXPECT_NEAR(moved(result.final, count - 1, ux), 1.0 / count, 1e-15);
  for (std::size_t i = 0; i < model.links.size(); ++i) {
    const auto beyond = static_cast<double>(count - model.links[i].dependent.node);
    ASSERT_NEAR(result.final.link_forces[i], beyond / count, 1e-12) << i;
  }
}

TEST(Links, ACycleIsRefused) {
  Model model = linked_springs(3);
  model.links.push_back({{0, ux}, {{{2, ux}}}});
  EXPECT_THAT(refusal(model), testing::MatchesRegex("links.[0-2]..terms: .* cycle of links"));
}

// Three nodes at the radius 2 from a hub, each on springs of stiffness 5 in every direction. The
// hub can only turn about the normal, which is z turned by `tilt` about x. It is node 3.
space::Model turntable(double tilt, Geometry geometry) {
  const auto turned = [&](double x, double y, double z) {
    return space::Vector3{x, y * std::cos(tilt) - z * std::sin(tilt),
                          y * std::sin(tilt) + z * std::cos(tilt)};
  };
  space::Model model{.geometry = geometry, .steps = {{}, {}}};
  for (std::size_t i = 0; i < 3; ++i) {
    const double angle = 2 * pi * static_cast<double>(i) / 3 + 0.3;
    const auto [x, y, z] = turned(2 * std::cos(angle), 2 * std::sin(angle), 0);
    model.nodes.push_back({"rim" + std::to_string(i), x, y, z});
    for (const Motion dof : {Motion::ux, Motion::uy, Motion::uz})
      model.springs.push_back({.freedom = {i, dof}, .k = 5});
    model.steps[0].nodal_loads.push_back({.node = i, .force = {-x / 2, -y / 2, -z / 2}});
  }
  model.nodes.push_back({"hub"});
  model.supports = {{3, Motion::uz}, {3, Motion::rx}, {3, Motion::ry}};
  model.inclines = {{3, tilt, {1, 0, 0}}};
  model.diaphragms = {{{1, 3, 0, 2}, turned(0, 0, 3)}};
  model.steps[1].nodal_loads = {{.node = 3, .moment = turned(0, 0, 1)}};
  return model;
}

// Under the inward forces P the moment is 3 (k R² − P R) sin φ.
TEST(Diaphragms, TurnThroughAnyAngleAboutAnyNormal) {
  constexpr double stiffness = 3 * (5 * 4 - 2);
  for (const double tilt : {0.0, 0.7}) {
    space::Model model = turntable(tilt, Geometry::nonlinear);
    model.steps[1].until = {space::Freedom{3, Motion::rz}, 2.5 * std::cos(tilt)};
    const space::Result result = verified(model);
    EXPECT_NEAR(result.final.load_factor, stiffness * std::sin(2.5), 1e-9);
    ASSERT_EQ(result.critical_points.size(), 1);
    EXPECT_NEAR(result.critical_points[0].state.load_factor, stiffness, 1e-9);
    EXPECT_NEAR(*result.final.nodes[0].values[5], 2.5 * std::cos(tilt), 1e-11);

    for (const auto& [geometry, slope] :
         {std::pair{Geometry::linear, 60.0}, {Geometry::second_order, stiffness}}) {
      const space::Result small = verified(turntable(tilt, geometry));
      EXPECT_NEAR(*small.final.nodes[3].values[5], std::cos(tilt) / slope, 1e-13);
    }
    EXPECT_NEAR(buckle(model, 1).load_factors.at(0), 5 * 2, 1e-9);
  }
}

TEST(Diaphragms, TakeSupportsAtSeveralNodesButNoMotionTwice) {
  space::Model model = turntable(0, Geometry::nonlinear);
  model.supports.insert(model.supports.end(), {{0, Motion::ux}, {1, Motion::uy}});
  model.steps[1].until.value = 20;
  verified(model);
  model.supports.insert(model.supports.end(), {{2, Motion::ux}, {2, Motion::rz}});
  EXPECT_THAT(error_of([&] { solve(model); }), HasSubstr("diaphragms[0]: it is overconstrained"));
}

TEST(Diaphragms, InThePlaneShareTheSwayByStiffness) {
  Model model{.geometry = Geometry::linear,
              .nodes = {{"a", 0, 0}, {"b", 0, 2}, {"c", 3, 1}, {"d", 3, 2}},
              .sections = {{.E = 1, .A = 100, .I = 1}},
              .members = {{.name = "long", .nodes = {0, 1}}, {.name = "short", .nodes = {2, 3}}},
              .supports = {{0, ux}, {0, uy}, {0, rz}, {2, ux}, {2, uy}, {2, rz}},
              .steps = {{.nodal_loads = {{.node = 1, .fx = 9}}}},
              .diaphragms = {{{1, 3}}}};
  const State end = verified(model).final;
  EXPECT_NEAR(reaction(end, 0, ux), -1, 1e-12);
  EXPECT_NEAR(reaction(end, 2, ux), -8, 1e-12);
}

// The beam slides out of a sleeve that turns, while its tip runs along the line x = 1.
TEST(SlidingEnds, TurnWithTheirSection) {
  Model model = cantilever(1000);
  model.members[0].slides[0] = {true, false};
  model.supports.push_back({1, ux});
  model.steps = {{.displacements = {{{0, rz}, 1.1}}}};
  EXPECT_NEAR(moved(verified(model).final, 1, uy), std::tan(1.1), 1e-10);
}

// The joint is clamped, and takes the thrust at the lever of the slide.
TEST(SlidingEnds, AGuidedStrutIsACantileverUpsideDown) {
  Model model = cantilever(1e9);
  model.members[0].slides[0] = {false, true};
  model.supports.push_back({1, uy});
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -1, .mz = 0.01}}}};
  model.geometry = Geometry::second_order;
  const State end = verified(model).final;
  EXPECT_NEAR(moved(end, 1, rz), 0.01 * std::tan(1.0), 1e-11);
  EXPECT_NEAR(reaction(end, 0, rz), -0.01, 1e-11);
  model.geometry = Geometry::nonlinear;
  model.steps[0].nodal_loads[0].mz = 0;
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0), euler_load, 1e-9);
}

// The slide turns with its joint, on a spring c. A turn θ then takes the tip farther away, by
// L θ²/2, so the strut buckles in tension, at c/L.
TEST(SlidingEnds, CanMakeATieBuckle) {
  Model model = cantilever(1e10);
  model.members[0].slides[0] = {false, true};
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  model.springs = {{.freedom = {0, rz}, .k = 1.5}};
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}}, .until = factor(2)}};
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0), 1.5, 1e-9);
  for (const Geometry geometry : {Geometry::nonlinear, Geometry::second_order}) {
    model.geometry = geometry;
    EXPECT_NEAR(verified(model).critical_points.at(0).state.load_factor, 1.5, 1e-8);
  }
}

TEST(SlidingEnds, ThatLeaveAMemberLooseAreRefused) {
  Model model = nlgb4();
  model.members[0].slides = {{{false, true}, {false, true}}};
  EXPECT_THAT(refusal(model), HasSubstr("members.beam.end_releases: the releases leave"));
  model.members[0].foundation = Foundation{1};
  EXPECT_EQ(error_of([&] { validate(model); }), "accepted");
  model.members[0] = {.name = "beam", .nodes = {0, 1}, .hinges = {true, true}};
  model.members[0].slides[1] = {false, true};
  EXPECT_THAT(refusal(model), HasSubstr("loose"));
}

TEST(Springs, ActAlongTheirDirection) {
  Model model = linked_springs(1);
  model.springs[0].direction = Point{3, 4};
  const State end = verified(model).final;
  EXPECT_NEAR(moved(end, 0, ux), 1 / 0.36, 1e-13);
  EXPECT_NEAR(end.spring_forces[0], 1 / 0.6, 1e-13);
  EXPECT_NEAR(reaction(end, 0, uy), 0.8 / 0.6, 1e-13);
}

// A propped cantilever has 3qL/8 at its prop, however that twists it.
TEST(PrescribedRotations, MayLeaveTheOthersFree) {
  space::Model model{
      .geometry = Geometry::linear,
      .nodes = {{"a"}, {"b", 4}},
      .sections = {{.E = 2e3, .G = 8e2, .A = 50, .Iy = 1, .Iz = 1, .J = 2}},
      .members = {{.name = "beam", .nodes = {0, 1}}},
      .supports = {{1, Motion::uy}, {1, Motion::uz}},
      .steps = {{.displacements = {{.freedom = {1, Motion::rx}, .value = 1, .others_free = true}},
                 .member_loads = {{.member = 0, .q = {0, 0, -1}}}}}};
  for (const Motion dof : space::all_dofs) model.supports.push_back({0, dof});
  const auto prop = verified(model).final.reactions.at(1).values;
  EXPECT_NEAR(*prop[2], 1.5, 1e-11);
  EXPECT_NEAR(*prop[3], 8e2 * 2 / 4, 1e-9);
  EXPECT_NEAR(*prop[4], 0, 1e-11);
  model.geometry = Geometry::nonlinear;
  EXPECT_NEAR(*verified(model).final.nodes[1].values[3], 1, 1e-12);
}

TEST(BucklingInALaterStep, KeepsTheDeadLoad) {
  Model model = cantilever(1e4);
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -0.5}}, .until = factor(2)},
                 {.nodal_loads = {{.node = 1, .fx = -0.25}}}};
  const auto factor_of = [&] { return buckle(model, 1, {.step = 1}).load_factors.at(0); };
  EXPECT_NEAR(factor_of(), 4 * (euler_load - 1), 1e-9);
  model.steps[0].until = at(1, ux, -1.5e-4);
  EXPECT_NEAR(factor_of(), 4 * (euler_load - 1.5), 1e-9);
  model.steps[0].until = factor(6);
  EXPECT_THAT(error_of(factor_of), HasSubstr("steps[1]: the earlier steps have already"));
  EXPECT_THAT(error_of([&] { buckle(model, 1, {.step = 2}); }), HasSubstr("last step is 2"));
}

// Two bars in line, of tension T = 10, hold their joint across with 2T/L = 20. A strut of length 2
// stands on it, and its thrust takes P/2 of that away. The load across drives a mechanism.
TEST(BucklingInALaterStep, ThePrestressHoldsAMechanism) {
  Model model{
      .nodes = {{"left", -1, 0}, {"joint", 0, 0}, {"right", 1, 0}, {"top", 2, 0}},
      .sections = {{.E = 1e4, .A = 1}},
      .members = {bar(0, 1), bar(1, 2), bar(1, 3)},
      .supports = {{0, ux}, {0, uy}, {2, ux}, {2, uy}, {3, uy}},
      .steps = {{.member_loads = {{.member = 0, .strain = -1e-3}, {.member = 1, .strain = -1e-3}}},
                {.nodal_loads = {{.node = 3, .fx = -1}, {.node = 1, .fy = 0.1}}}}};
  EXPECT_NEAR(buckle(model, 1, {.step = 1}).load_factors.at(0), 40, 1e-8);
}

// A twisted prism of three struts and six wires. Its misfits are its own state of self-stress, in
// the ratio √3 : −√3 : 1 of force per length, and so they move no joint.
TEST(BucklingInALaterStep, ATensegrityStandsByItsPrestress) {
  space::Model model{.sections = {{.E = 1e4, .A = 1}}, .steps = {{}, {}}};
  for (std::size_t i = 0; i < 6; ++i) {
    const double angle = 2 * pi * static_cast<double>(i) / 3 + (i < 3 ? 0 : pi / 6);
    model.nodes.push_back({std::to_string(i), std::cos(angle), std::sin(angle), i < 3 ? 0.0 : 2.0});
  }
  const auto add = [&](std::size_t from, std::size_t to, double density) {
    const space::Node &a = model.nodes[from], &b = model.nodes[to];
    const double force = density * std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
    model.steps[0].member_loads.push_back({.member = model.members.size(), .strain = -force / 1e4});
    model.members.push_back({.name = a.name + b.name, .nodes = {from, to}, .element = "truss"});
  };
  for (std::size_t i = 0; i < 3; ++i) {
    add(i, 3 + i, std::sqrt(3));
    add(i, 3 + (i + 1) % 3, -std::sqrt(3));
    add(3 + i, 3 + (i + 1) % 3, 1);
    model.supports.insert(model.supports.end(),
                          {{i, Motion::ux}, {i, Motion::uy}, {i, Motion::uz}});
  }
  model.steps[1].nodal_loads = {{.node = 3, .force = {0, 0, -1}}};
  EXPECT_GT(buckle(model, 1, {.step = 1}).load_factors.at(0), 1);
  model.steps[0].until.value = -1;
  EXPECT_THAT(error_of([&] { buckle(model, 1, {.step = 1}); }), HasSubstr("already"));
}

}  // namespace
}  // namespace equipath::test
