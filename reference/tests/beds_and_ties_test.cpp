// Foundations, sliding ends, diaphragms, links, springs and loads at an offset.
#include "equipath/closed_forms.hpp"
#include "models.hpp"
#include "space_models.hpp"

namespace equipath::reference {
namespace {

// With β = 1, and a unit force at node 1.
Model beam_on_bed(double length, std::optional<Only> only) {
  Model model = chain({{0, 0}, {length / 2, 0}, {length, 0}}, {.E = 1, .A = 1e4, .I = 1});
  for (Member& member : model.members) member.foundation = {4, only};
  hold(model, 1, {ux});
  model.geometry = Geometry::linear;
  return loaded(model, {.node = 1, .fy = -1}, {});
}

TEST(Beds, CarryHetenyisBeam) {
  for (const double length : {0.3, 5.0, 60.0}) {
    const State state = completed(beam_on_bed(length, {})).final;
    EXPECT_NEAR(-4 * moved(state, 1, uy), closed_form("hetenyi_deflection", {length}), 1e-12);
    EXPECT_NEAR(-4 * moved(state, 0, uy), closed_form("hetenyi_end_deflection", {length}), 1e-12);
    EXPECT_NEAR(state.members[1][0].M, closed_form("hetenyi_moment", {length}), 1e-12);
  }
}

TEST(Beds, LetAWeightlessBeamLiftOffAndComeBack) {
  for (const double length : {4.0, 12.0}) {
    Model model = beam_on_bed(length, Only::compression);
    EXPECT_NEAR(-4 * moved(completed(model).final, 1, uy), closed_form("hetenyi_deflection", {pi}),
                1e-11);
    model.steps.push_back({.nodal_loads = {{.node = 1, .fy = 0.75}}});
    EXPECT_NEAR(-16 * moved(completed(model).final, 1, uy), closed_form("hetenyi_deflection", {pi}),
                1e-11);
  }
}

TEST(Beds, ShortenTheWavesOfAColumn) {
  for (const double k : {100.0, 1e4, 1e6}) {
    Model model = chain({{0, 0}, {0.6, 0.8}}, {.E = 1, .A = 1e6, .I = 1});
    model.members[0].foundation = {k};
    model.inclines = {{1, std::atan2(0.8, 0.6)}};
    hold(model, 0, {ux, uy});
    hold(model, 1, {uy});
    const double P = closed_form("foundation_buckling_load", {k});
    model = loaded(model, {.node = 1, .fx = -0.6 * P, .fy = -0.8 * P}, {.value = 1.01});
    EXPECT_NEAR(critical_load(completed(model, {.inextensible = true}), 0), 1, 1e-10) << k;
  }
}

TEST(Beds, DoNotHoldAColumnThatCanBuckleAwayFromThem) {
  Model model = chain({{0, 0}, {1, 0}}, {.E = 1, .A = 1e6, .I = 1});
  model.members[0].foundation = {100, Only::compression};
  hold(model, 0, {ux, uy});
  hold(model, 1, {uy});
  const Result result =
      completed(loaded(model, {.node = 1, .fx = -1}, {.value = 12}), {.inextensible = true});
  EXPECT_NEAR(critical_load(result, 0), pi * pi, 1e-9);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("without pressing")));
}

// A column that slides across a clamp at its head is a cantilever that is guided at its foot.
TEST(SlidingEnds, LetAColumnSway) {
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model model = loaded(cantilever(), {.node = 1, .fx = -pi * pi}, {.value = 1.5});
    model.geometry = geometry;
    model.members[0].slides[1][1] = true;
    hold(model, 1, {uy, rz});
    const Result result = completed(model, {.inextensible = true});
    ASSERT_EQ(kinds(result), "B");
    EXPECT_NEAR(critical_load(result, 0), 1, 1e-10);
    EXPECT_EQ(result.final.stability_index, 1);
  }
}

TEST(Links, FormChainsInAnyOrder) {
  Model model = chain({{0, 0}, {1, 0}}, {.E = 1, .A = 1}, "truss");
  model.nodes.insert(model.nodes.end(), {{"c", 2, 0}, {"d", 3, 0}});
  model.geometry = Geometry::linear;
  for (const std::size_t node : {0, 1, 2, 3}) hold(model, node, {uy});
  hold(model, 0, {ux});
  model.links = {{{3, ux}, {{{2, ux}, 2}}}, {{2, ux}, {{{1, ux}, 3}}}};
  const State state = completed(loaded(model, {.node = 3, .fx = 1}, {})).final;
  EXPECT_NEAR(moved(state, 3, ux), 36, 1e-13);
  EXPECT_THAT(state.link_forces, testing::Pointwise(testing::DoubleNear(1e-14), {-1.0, -2.0}));
}

// A force at an offset is a force on the end of a rigid arm, whether or not the rod can yield.
TEST(Offsets, TurnWithTheSection) {
  Model arm = chain({{0, 0}, {1, 0}, {1, 0.2}}, {.E = 1, .A = 1e3, .I = 1});
  arm.members[1].element = "rigid";
  hold(arm, 0, {ux, uy, rz});
  arm = loaded(arm, {.node = 2, .fx = -1.5, .fy = -2}, {});
  arm.steps[0].member_loads = {{.qmz = 0.4}};
  arm.members[0].foundation = {3};
  const State expected = completed(arm).final;
  Model model = arm;
  model.nodes.pop_back();
  model.members.pop_back();
  model.steps[0].nodal_loads.clear();
  model.steps[0].point_loads = {{.at = 1, .fx = -1.5, .fy = -2, .offset = 0.2}};
  EXPECT_NEAR(moved(completed(model).final, 1, rz), moved(expected, 1, rz), 1e-12);
  model.sections[0].yield_moment = 100;
  EXPECT_NEAR(moved(completed(model).final, 1, rz), moved(expected, 1, rz), 1e-7);
}

// Every word of the plane on a curved rod, which space solves by other code.
TEST(Words, MeanTheSameInSpace) {
  for (const Geometry geometry : {Geometry::linear, Geometry::second_order, Geometry::nonlinear}) {
    Model plane = cantilever({.E = 1, .A = 1e3, .I = 1}, 2);
    plane.geometry = geometry;
    plane.members[0].through = Point{1, 0.2};
    plane.members[0].foundation = {30, Only::compression};
    plane.members[0].slides[1][1] = true;
    plane.springs = {{.freedom = {1, ux}, .k = 5, .direction = Point{1, 2}},
                     {.freedom = {1, uy}, .k = 9},
                     {.freedom = {1, rz}, .k = 2}};
    plane.steps = {{.nodal_loads = {{.node = 1, .fx = -0.4, .mz = 1}},
                    .member_loads = {{.qy = -1.5, .qmz = 0.1, .offset = 0.1}}}};

    space::Model same = space::cantilever({"", 1, 1, 1e3, 50, 1, 50}, 2);
    same.geometry = geometry;
    same.members[0].through = {1, 0.2, 0};
    same.members[0].foundation = {{30, 0}, Only::compression};
    same.members[0].ends[1].slides[1] = true;
    same.springs = {{.freedom = {1, space::ux}, .k = 5, .direction = {{1, 2, 0}}},
                    {.freedom = {1, space::uy}, .k = 9},
                    {.freedom = {1, space::rx}, .k = 2, .direction = {{0, 0, -3}}}};
    same.steps = {{.nodal_loads = {{1, {-0.4, 0, 0}, {0, 0, 1}}},
                   .member_loads = {{.q = {0, -1.5, 0}, .qm = {0, 0, 0.1}, .offset = {0.1, 0}}}}};
    const Station a = completed(plane).final.members[0].back();
    const space::Station b = space::completed(same).final.members[0].back();
    EXPECT_NEAR(a.uy, b.displacement[1], 1e-11);
    EXPECT_NEAR(a.rz, b.rotation[2], 1e-11);
    EXPECT_NEAR(a.N, b.force[0], 1e-10);
  }
}

}  // namespace
}  // namespace equipath::reference

namespace equipath::space {
namespace {

// Three nodes on a unit circle about node 0, each on an isotropic unit spring.
Model floor_on_springs(const Vector3& normal, const Vector3& first, const Vector3& second) {
  Model model{.nodes = {{"centre"}}, .diaphragms = {{{0, 1, 2, 3}, normal}}};
  model.springs = {{.freedom = {0, ux}, .k = 1, .direction = normal}};
  for (std::size_t node = 1; node < 4; ++node) {
    const double c = std::cos(2 * pi / 3 * static_cast<double>(node));
    const double s = std::sin(2 * pi / 3 * static_cast<double>(node));
    model.nodes.push_back({"n" + std::to_string(node), c * first[0] + s * second[0],
                           c * first[1] + s * second[1], c * first[2] + s * second[2]});
    for (const Dof dof : {ux, uy, uz}) model.springs.push_back({.freedom = {node, dof}, .k = 1});
  }
  return model;
}

// The springs store 3 (1 − cos φ).
TEST(Diaphragms, TurnByAnyAngleAboutAnyNormal) {
  const Model model = floor_on_springs({0.6, 0, 0.8}, {0, 1, 0}, {-0.8, 0, 0.6});
  const Result result = completed(loaded(model, {0, {}, {1.8, 0, 2.4}}, std::sin(1.2)));
  EXPECT_NEAR(moved(result.final, 2, rx), 0.6 * 1.2, 1e-12);
  EXPECT_NEAR(moved(result.final, 3, uy), std::cos(1.2) - 1, 1e-12);
}

TEST(Diaphragms, BuckleWhenTheirNodesPushInwards) {
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model model = floor_on_springs({0, 0, 1}, {1, 0, 0}, {0, 1, 0});
    model.geometry = geometry;
    model.steps = {{.until = {.value = 1.5}}};
    for (std::size_t node = 1; node < 4; ++node) {
      model.steps[0].nodal_loads.push_back({node, {-model.nodes[node].x, -model.nodes[node].y, 0}});
    }
    const Result result = completed(model);
    EXPECT_NEAR(result.critical_points.at(0).state.load_factor, 1, 1e-10);
    EXPECT_EQ(result.final.stability_index, 1);
  }
}

TEST(Diaphragms, AreRefusedIfAMotionIsHeldTwice) {
  Model model = loaded(floor_on_springs({0, 0, 1}, {1, 0, 0}, {0, 1, 0}), {0, {0, 1, 0}});
  model.supports = {{0, ux}, {3, ux}};
  EXPECT_THAT([&] { reference::solve(model); },
              testing::ThrowsMessage<ModelError>(testing::HasSubstr("twice")));
}

TEST(SingleRotations, LeaveTheOthersFree) {
  Model model = cantilever();
  model.steps = {{.nodal_loads = {{1, {0, 0, 1e-6}}},
                  .displacements = {{.freedom = {1, rx}, .value = 1, .others_free = true}}}};
  const State state = completed(model).final;
  EXPECT_NEAR(moved(state, 1, rx), 1, 1e-14);
  EXPECT_GT(std::abs(moved(state, 1, ry)), 3e-7);
}

}  // namespace
}  // namespace equipath::space
