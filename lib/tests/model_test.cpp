// Steps, links and supports; linear buckling; and the models that must be refused.
#include <functional>

#include "models.hpp"

namespace equipath::test {
namespace {

using testing::HasSubstr;

Model linear_cantilever() {
  Model model = cantilever(100);
  model.geometry = Geometry::linear;
  return model;
}

State end_of_step(const Result& result, std::size_t step) {
  return *std::find_if(result.path.rbegin(), result.path.rend(),
                       [&](const State& state) { return state.step == step; });
}

TEST(Steps, StartAndEndLoadsAndSupports) {
  Model model = linear_cantilever();
  model.steps = {
      {.nodal_loads = {{.node = 1, .fy = 1, .schedule = {.last_step = 0}}}, .until = factor(3)},
      {.fix = {{1, uy}}},
      {.displacements = {{{1, uy}, 0.5}}},
      {.release = {{1, uy}}}};
  const Result result = completed(model);
  EXPECT_NEAR(moved(end_of_step(result, 0), 1, uy), 1, 1e-12);
  EXPECT_NEAR(reaction(end_of_step(result, 1), 1, uy), 3, 1e-11);
  EXPECT_NEAR(reaction(end_of_step(result, 2), 1, uy), 4.5, 1e-11);
  EXPECT_NEAR(moved(result.final, 1, uy), 0, 1e-12);
  EXPECT_FALSE(value_at(result.final.reactions, {1, uy}));
}

TEST(Links, ActAsALever) {
  Model model = linear_cantilever();
  model.nodes.push_back({"handle", 2, 0});
  model.links = {{{1, uy}, {{{2, uy}, 0.25}}}};
  model.supports.push_back({2, ux});
  model.steps = {{.displacements = {{{2, uy}, 4}}}};
  EXPECT_NEAR(reaction(completed(model).final, 2, uy), 0.75, 1e-12);
  model.steps = {{.nodal_loads = {{.node = 2, .fy = 0.75}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, uy), 1, 1e-12);
}

TEST(Hinges, MakeATrussOfFrameMembers) {
  Model model = steep_truss();
  model.sections[0] = {.name = "stocky", .E = 1000, .A = 1, .I = 1};
  model.steps[0].until = factor(100);
  const double drop = moved(completed(model).final, 1, uy);
  use_element(model, "exact", 1);
  for (Member& member : model.members) member.hinges = {true, true};
  EXPECT_NEAR(moved(completed(model).final, 1, uy), drop, 1e-12);
  model.steps[0].nodal_loads[0].mz = 1;
  EXPECT_THAT(refusal(model), HasSubstr("rz of node 'apex', so it cannot carry the moment"));
}

TEST(Mechanisms, AreRefusedByNodeAndFreedom) {
  Model model{.nodes = {{"pin", 0, 0}, {"hinge", 3, 0}, {"roller", 6, 0}},
              .sections = {{.name = "section", .E = 1, .A = 1e10, .I = 1}},
              .members = {{.name = "a", .nodes = {0, 1}, .hinges = {false, true}},
                          {.name = "b", .nodes = {1, 2}}},
              .supports = {{0, ux}, {0, uy}, {2, uy}},
              .steps = {{.nodal_loads = {{.node = 1, .fy = -1}}}}};
  for (const Geometry geometry : {Geometry::linear, Geometry::nonlinear}) {
    model.geometry = geometry;
    EXPECT_THAT(refusal(model), HasSubstr("mechanism: nothing resists uy of node 'hinge'"));
  }
  model.supports.push_back({2, ux});  // now a cable, which only linear geometry cannot hold
  EXPECT_LT(moved(completed(model).final, 1, uy), 0);
  model.geometry = Geometry::linear;
  EXPECT_THAT(refusal(model), HasSubstr("mechanism"));

  model = column(1e6, 0, 0.4);
  model.supports = {{0, uy}, {0, rz}};
  EXPECT_THAT(refusal(model), HasSubstr("nothing resists ux"));
  model = cantilever(1);
  model.steps.push_back({.release = {{0, uy}}});
  model.steps[0].nodal_loads = {{.node = 1, .fy = 0.1}};
  EXPECT_THAT(solve(model).reason, HasSubstr("release leaves a mechanism"));
}

TEST(Mechanisms, AreNotSeenInALongSlenderChain) {
  Model model = linear_cantilever();
  constexpr std::size_t members = 500;
  for (std::size_t i = 2; i <= members; ++i) {
    model.nodes.push_back({std::to_string(i), static_cast<double>(i), 0});
    model.members.push_back({.name = std::to_string(i), .nodes = {i - 1, i}});
  }
  use_element(model, "corotational", 1);
  model.steps[0].nodal_loads = {{.node = members, .mz = 1e-3}};
  EXPECT_NEAR(moved(completed(model).final, members, rz), 0.5, 1e-9);
}

TEST(Buckling, DoesNotDependOnTheReferenceLoad) {
  for (const double load : {1e-6, 1.0, euler_load, 1e6}) {
    for (const double axial : {1.0, 1e10}) {
      Model model = column(axial, 0, 1);
      model.steps[0].nodal_loads[0].fx *= load;
      model.steps[0].nodal_loads[0].fy *= load;
      const Buckling buckling = buckle(model, 6);
      ASSERT_EQ(buckling.load_factors.size(), 6U);
      for (int i = 0; i < 6; ++i) {
        EXPECT_NEAR(buckling.load_factors[i] * load / euler_load / std::pow(2 * i + 1, 2), 1, 1e-9)
            << load << " " << axial;
      }
    }
  }
}

TEST(Buckling, FindsModesThatCoincideWithThoseOfAClampedMember) {
  Model model = column(1e6, 0);
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  const Buckling buckling = buckle(model, 4);
  for (int i = 0; i < 4; ++i)
    EXPECT_NEAR(buckling.load_factors.at(i) / std::pow(pi * (i + 1), 2), 1, 1e-9);
  for (const Station& station : buckling.modes[1].members[0])
    EXPECT_NEAR(station.uy, std::sin(2 * pi * station.s), 1e-5);
}

TEST(Buckling, CountsPivotsAcrossManyFronts) {
  Model model = column(1e6, 0);
  model.nodes.pop_back();
  model.members.clear();
  constexpr std::size_t members = 40;
  for (std::size_t i = 1; i <= members; ++i) {
    model.nodes.push_back({std::to_string(i), static_cast<double>(i) / members, 0});
    model.members.push_back({.name = std::to_string(i), .nodes = {i - 1, i}, .order = 6});
  }
  model.steps[0].nodal_loads[0].node = members;
  const Buckling buckling = buckle(model, 5);
  for (int i = 0; i < 5; ++i)
    EXPECT_NEAR(buckling.load_factors.at(i) / euler_load / std::pow(2 * i + 1, 2), 1, 1e-9);
}

TEST(Buckling, FollowsHaringxWithShear) {
  Model model = column(1e6, 0);
  model.sections[0].G = 1;
  model.sections[0].shear_area = 10;
  const double load = buckle(model, 1).load_factors.at(0);
  EXPECT_NEAR(load * (1 + load / 10), euler_load, 1e-9);
}

TEST(Buckling, SaysWhenThereIsNone) {
  for (const Point force : {Point{0.6, 0.8}, Point{-0.8, 0.6}}) {  // a pull, and pure bending
    Model model = cantilever(1e6, std::atan2(0.8, 0.6));
    model.steps[0].nodal_loads = {{.node = 1, .fx = force.x, .fy = force.y}};
    const Buckling buckling = buckle(model, 2);
    EXPECT_THAT(buckling.load_factors, testing::IsEmpty());
    EXPECT_THAT(buckling.warnings, testing::ElementsAre(HasSubstr("0 positive buckling factors")));
  }
  Model beck = column(1e6, 0);
  beck.steps[0].nodal_loads[0].follower = true;
  EXPECT_THROW(buckle(beck, 1), ModelError);
}

TEST(Refusals, NameThePlaceAndTheCause) {
  const auto expect = [](const char* words, const std::function<void(Model&)>& spoil) {
    Model model = nlgb4();
    spoil(model);
    EXPECT_THAT(refusal(model), HasSubstr(words));
  };
  expect("sections.section.E: must be a positive", [](Model& m) { m.sections[0].E = -1; });
  expect("sections.section.shear_area: is missing", [](Model& m) { m.sections[0].G = 1; });
  expect("sections.section.poisson", [](Model& m) { m.sections[0].poisson = 0.3; });
  expect("sections.section.hardening", [](Model& m) { m.sections[0].hardening = 0.1; });
  expect("nodes.tip: must be finite", [](Model& m) { m.nodes[1].y = std::nan(""); });
  expect("zero length", [](Model& m) { m.nodes[1].x = 0; });
  expect("nodes.lost: the node is not connected", [](Model& m) { m.nodes.push_back({"lost"}); });
  expect("no such node", [](Model& m) { m.steps[0].nodal_loads[0].node = 7; });
  expect("defines no arc", [](Model& m) { m.members[0].through = Point{0.5, 0}; });
  expect("prescribed twice", [](Model& m) {
    m.steps[0].displacements = {{{1, rz}, 1}, {{1, rz}, 2}};
  });
  expect("follows a link", [](Model& m) { m.links = {{{0, ux}, {{{1, ux}, 1}}}}; });
  expect("is held, so it cannot move", [](Model& m) { m.steps[0].until = at(0, uy, 1); });
  expect("cannot end there", [](Model& m) { m.steps[0].until = factor(0); });
  expect("must end at load_factor 1", [](Model& m) { m.steps[0].release = {{0, ux}}; });
  expect("its times must rise", [](Model& m) {
    m.steps[0].nodal_loads[0].schedule.history = {{0, 0}, {0, 1}};
  });
  expect("unknown element 'beam'", [](Model& m) { m.members[0].element = "beam"; });
  expect("'truss' cannot honour divisions", [](Model& m) { use_element(m, "truss", 2); });
  expect("'mindlin3' cannot honour a section that is rigid",
         [](Model& m) { use_element(m, "mindlin3", 2); });
  expect("'hermite' cannot honour the section's yield_moment", [](Model& m) {
    use_element(m, "hermite", 2);
    m.sections[0].yield_moment = 1;
  });
  expect("'exact' cannot honour the section's strain",
         [](Model& m) { m.sections[0].strain = StrainMeasure::log; });
  expect("'exact' cannot honour a section without I", [](Model& m) { m.sections[0].I = 0; });
  expect("members.beam.order: must be from 2", [](Model& m) { m.members[0].order = 1; });
  expect("the limit is 20000000", [](Model& m) { m.members[0].divisions = 2'000'000'000; });
  expect("'auto' cannot honour any tangent",
         [](Model& m) { m.steps[0].tangent = Tangent::simplified; });
  expect("0 buckling modes", [](Model& m) { m.imperfections = {{1, 0.1}}; });
  expect("'riks' cannot honour branch", [](Model& m) {
    m.steps[0].method = Method::riks;
    m.steps[0].branch = Branch::switch_at_first;
  });
}

}  // namespace
}  // namespace equipath::test
