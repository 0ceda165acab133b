// The check of a result must pass what is right, and name what is wrong.
#include "equipath/verification.hpp"

#include <functional>

#include "equipath/shapes.hpp"
#include "equipath/space/solver.hpp"
#include "equipath/space/verification.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

Verification checked(const Model& model, Result result) {
  verify_result(model, result);
  return result.verification.value();
}

// The place of the worst error, or nothing if the result passes.
template <class AnyModel, class AnyResult>
std::string fault(const AnyModel& model, AnyResult result) {
  verify_result(model, result);
  EXPECT_EQ(result.verification->passed, result.status == Status::completed);
  if (!result.verification->passed) {
    EXPECT_THAT(result.reason, StartsWith("the result cannot be trusted"));
  }
  return result.reason;
}

// A clamped column, an arc and a tie, with a spring and a link, in units of `length` and `force`.
Model bracket(Geometry geometry, double length = 1, double force = 1) {
  const double area = length * length;
  const double E = force / area;
  return {
      .geometry = geometry,
      .nodes = {{"foot", 0, 0},
                {"knee", 0, length},
                {"tip", length, length},
                {"pin", 2 * length, 0}},
      .sections = {{.name = "rod",
                    .E = E,
                    .A = 900 * area,
                    .I = area * area,
                    .G = E,
                    .shear_area = 300 * area},
                   {.name = "tie", .E = E, .A = 20 * area, .strain = StrainMeasure::log}},
      .members = {{.name = "column", .nodes = {0, 1}},
                  {.name = "arc", .nodes = {2, 1}, .through = Point{0.5 * length, 1.2 * length}},
                  {.name = "tie", .nodes = {2, 3}, .section = 1, .element = "truss"}},
      .supports = {{0, ux}, {0, uy}, {0, rz}, {3, ux}, {3, uy}},
      .springs = {{{1, ux}, {}, 3 * force / length}},
      .links = {{{2, rz}, {{{1, rz}, 0.5}}}},
      .steps = {{.nodal_loads = {{2, 0.3 * force, -force, 0, true}},
                 .member_loads = {{.member = 1, .qy = -force / length, .strain = 1e-3}}},
                {.displacements = {{{3, uy}, -0.05 * length}},
                 .member_loads = {
                     {.member = 0, .pressure = force / length, .curvature = 0.1 / length}}}}};
}

constexpr std::array geometries{Geometry::nonlinear, Geometry::linear, Geometry::second_order};

TEST(Verification, PassesRightResultsInAnyUnits) {
  for (const Geometry geometry : geometries) {
    for (const auto& [length, force] : {std::pair{1.0, 1.0}, {1e4, 1e-6}, {1e-6, 1e9}}) {
      const Model model = bracket(geometry, length, force);
      const Verification found = checked(model, completed(model));
      EXPECT_LT(found.equilibrium.error, 1e-8) << found.equilibrium.place;
      EXPECT_LT(found.sections.error, 1e-7) << found.sections.place;
      EXPECT_EQ(found.discretisation.error, 0);
    }
  }
}

TEST(Verification, PassesSectionForcesThatAreGoodToSevenDigits) {
  for (const Geometry geometry : geometries) {
    const Model model = bracket(geometry);
    Result result = completed(model);
    double sign = 1;
    for (auto& stations : result.final.members) {
      for (Station& at : stations) {
        for (double* force : {&at.N, &at.V, &at.M}) *force += (sign = -sign) * 1e-7;
      }
    }
    EXPECT_EQ(fault(model, result), "");
  }
}

TEST(Verification, NamesEachCorruptedNumber) {
  const std::vector<std::pair<std::string, std::function<void(State&)>>> corruptions{
      {"'knee'", [](State& s) { *s.nodes[1].values[1] += 1e-4; }},
      {"'column'", [](State& s) { s.members[0][5].M += 1e-4; }},
      {"'column'", [](State& s) { s.members[0][5].rz += 1e-4; }},
      {"'arc'", [](State& s) { s.members[1][3].uy += 1e-4; }},
      {"'arc'", [](State& s) { s.members[1][3].V = NAN; }},
      {"'tie'", [](State& s) { s.members[2][1].N += 1e-4; }},
      {"joint 'foot'", [](State& s) { *s.reactions[0].values[2] += 1e-4; }},
      {"joint 'knee'", [](State& s) { s.spring_forces = {-50}; }},
      {"lacks", [](State& s) { s.members.pop_back(); }},
  };
  for (const Geometry geometry : geometries) {
    const Model model = bracket(geometry);
    const Result right = completed(model);
    for (const auto& [place, corrupt] : corruptions) {
      Result result = right;
      corrupt(result.final);
      EXPECT_THAT(fault(model, result), HasSubstr(place));
    }
  }
}

TEST(Verification, RefusesTheAnswerToAnotherModel) {
  const std::vector<std::function<void(Model&)>> changes{
      [](Model& m) { m.sections[0].I *= 1.001; },
      [](Model& m) { m.sections[0].A *= 1.01; },
      [](Model& m) { m.sections[0].G *= 1.01; },
      [](Model& m) { m.sections[1].E *= 1.0001; },
      [](Model& m) { m.sections[1].yield_stress = 1e-3; },
      [](Model& m) { m.sections[0].taper.I = {[](double s) { return 1 + s * (1 - s) / 100; }}; },
      [](Model& m) { m.members[0].hinges[1] = true; },
      [](Model& m) { m.members[0].end_springs[0] = 100; },
      [](Model& m) { m.members[0].element = "rigid"; },
      [](Model& m) { m.members[2].only = Only::tension; },
      [](Model& m) { m.springs[0].k *= 1.01; },
      [](Model& m) { m.links[0].terms[0].factor = 0.501; },
      [](Model& m) { m.supports.erase(m.supports.begin()); },
      [](Model& m) { m.steps[0].nodal_loads[0].schedule.last_step = 0; },
      [](Model& m) { m.steps[0].member_loads[0].to = 0.999; },
      [](Model& m) { m.steps[0].member_loads[0].axes = LoadAxes::projected; },
      [](Model& m) { m.steps[1].displacements[0].value *= 1.001; },
      [](Model& m) { m.steps[1].point_loads = {{.member = 0, .at = 0.3, .mz = 1e-4}}; },
      [](Model& m) {
        m.geometry = m.geometry == Geometry::linear ? Geometry::second_order : Geometry::linear;
      },
  };
  for (const Geometry geometry : geometries) {
    const Result result = completed(bracket(geometry));
    for (std::size_t i = 0; i < changes.size(); ++i) {
      Model model = bracket(geometry);
      changes[i](model);
      EXPECT_FALSE(checked(model, result).passed) << i;
    }
  }
}

TEST(Verification, NeedsOnlyThreeStationsUnderLargeRotation) {
  const Model model = nlgb4();
  Result result = completed(model);
  std::erase_if(result.final.members[0],
                [](const Station& at) { return std::fmod(at.s, 0.5) != 0; });
  EXPECT_EQ(fault(model, result), "");
  result.final.members[0][1].rz += 1e-4;
  EXPECT_THAT(fault(model, result), HasSubstr("member 'beam'"));
}

TEST(Verification, ChecksCriticalPoints) {
  const Model model = toggle(0.1);
  Result result = completed(model);
  result.critical_points.at(1).state.load_factor *= 1.0001;
  EXPECT_THAT(fault(model, result), HasSubstr("at critical point 2"));
}

TEST(Verification, PassesStatesWithoutForceOrWithoutMotion) {
  Model model = cantilever(1e8, 1);
  EXPECT_EQ(fault(model, completed(model)), "");
  model.steps = {{.member_loads = {{.member = 0, .strain = 1e-3}}}};
  EXPECT_EQ(fault(model, completed(model)), "");
  model.supports.insert(model.supports.end(), {{1, ux}, {1, uy}, {1, rz}});
  model.steps[0].member_loads[0].strain = 1e-8;
  EXPECT_EQ(fault(model, completed(model)), "");
  model = nlgb4();
  model.steps.push_back({.nodal_loads = {{.node = 1, .fy = 10}}});
  EXPECT_EQ(fault(model, completed(model)), "");
}

TEST(Verification, ReportsTheErrorOfAChosenMeshAndDoesNotFail) {
  const auto error_with = [](int divisions) {
    Model model = nlgb4();
    use_element(model, "corotational", divisions);
    const Verification found = checked(model, completed(model));
    EXPECT_TRUE(found.passed);
    return found.discretisation.error;
  };
  EXPECT_NEAR(std::log2(error_with(64) / error_with(128)), 2, 0.1);

  Model model = nlgb4();
  use_element(model, "corotational", 2);
  Result result = completed(model);
  result.warnings.clear();
  verify_result(model, result);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("chosen element, mesh or method")));
}

TEST(Verification, WarnsOfLargeRotationsInSecondOrderGeometry) {
  for (const double moment : {0.19, 0.21}) {
    Model model = cantilever(1000);
    model.geometry = Geometry::second_order;
    model.steps = {{.nodal_loads = {{.node = 1, .mz = moment}}},
                   {.nodal_loads = {{.node = 1, .mz = -moment}}}};
    Result result = completed(model);
    result.warnings.clear();
    verify_result(model, result);
    EXPECT_EQ(result.warnings.size(), moment > 0.2 ? 1U : 0U);
  }
}

// A simple span with an end moment, whose own moment peaks at s = 0.55.
TEST(Verification, HoldsAYieldMomentBetweenStations) {
  Model model = cantilever(1e4);
  model.geometry = Geometry::linear;
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  model.steps = {
      {.nodal_loads = {{.node = 0, .mz = 0.05}}, .member_loads = {{.member = 0, .qy = -1}}}};
  Result result = completed(model);
  std::erase_if(result.final.members[0],
                [](const Station& at) { return std::fmod(at.s, 0.5) != 0; });
  const double peak = 0.45 * 0.45 / 2;
  model.members[0].element = "inelastic";
  model.sections[0].yield_moment = peak;
  EXPECT_EQ(fault(model, result), "");
  model.sections[0].yield_moment = peak * (1 - 3e-6);
  EXPECT_THAT(fault(model, result), HasSubstr("yield moment of member 'beam'"));
  model.members[0].gauss_points = 5;
  verify_result(model, result);
  EXPECT_EQ(result.status, Status::completed);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("is exceeded")));
}

// A cantilever of length 1 along x, clamped at node 0.
space::Model space_cantilever() {
  space::Model model{
      .nodes = {{"root", 0, 0, 0}, {"tip", 1, 0, 0}},
      .sections = {{.name = "section", .E = 1, .G = 0.4, .A = 1000, .Iy = 3, .Iz = 1, .J = 2}},
      .members = {{.name = "beam", .nodes = {0, 1}, .y_axis = space::Vector3{0, 1, 0}}},
      .steps = {{}}};
  for (const space::Dof dof : space::all_dofs) model.supports.push_back({0, dof});
  return model;
}

TEST(Verification, HoldsAnImperfectBeamToItsLaw) {
  const auto expect_law = [](auto model) {
    model.imperfections = {{1, 1e-3}};
    const auto result = solve(model);
    EXPECT_EQ(fault(model, result), "");
    EXPECT_THAT(result.verification->unchecked, Contains(HasSubstr("buckling modes")));
    model.sections[0].E *= 1.01;
    EXPECT_THAT(fault(model, result), HasSubstr("the law of member 'beam'"));
  };
  Model plane = cantilever(1000);
  plane.steps[0].nodal_loads = {{.node = 1, .fx = -2}};
  expect_law(plane);
  space::Model model = space_cantilever();
  model.steps[0].nodal_loads = {{.node = 1, .force = {-2, 0, 0}}};
  expect_law(model);
}

TEST(Verification, HoldsABowedBeamToItsShapeAndItsLaw) {
  for (const Geometry geometry : geometries) {
    Model model = bracket(geometry);
    model.members[0].bow = 2e-3;
    const Result result = completed(model);
    model.sections[0].I *= 1.01;
    EXPECT_THAT(fault(model, result), HasSubstr("the law of"));
    model.sections[0].I /= 1.01;
    model.members[0].bow = 1e-3;
    EXPECT_THAT(fault(model, result), HasSubstr("the bow of member 'column'"));
  }
  space::Model model = space_cantilever();
  model.members[0].bow = {1e-3, -2e-3};
  model.steps[0].nodal_loads = {{.node = 1, .force = {-2, 0, 0.1}}};
  const space::Result result = solve(model);
  EXPECT_EQ(fault(model, result), "");
  model.sections[0].Iz *= 1.01;
  EXPECT_THAT(fault(model, result), HasSubstr("the law of"));
}

TEST(Verification, FollowsAReactionWhileItFades) {
  using space::Dof;
  for (const Dof released : {Dof::uz, Dof::ry}) {
    space::Model model = space_cantilever();
    model.supports.insert(model.supports.end(), {{1, Dof::uz}, {1, Dof::ry}});
    model.steps = {{.member_loads = {{.q = {0, 1, 5}}}}, {.release = {{1, released}}}};
    space::Result result = solve(model, {.min_increments = 4});
    result.path.pop_back();
    result.final = result.path.back();
    EXPECT_EQ(fault(model, result), "");
    result.final.load_factor += 1e-3;
    EXPECT_THAT(fault(model, result), HasSubstr("the balance of"));
    result.path.clear();
    verify_result(model, result);
    EXPECT_THAT(result.verification->unchecked, ElementsAre(HasSubstr("joint 'tip'")));
  }
}

// The cantilever of EI = 1 in linear geometry under a tip force P, with M = P (1 - s). Beyond a
// moment of 1 it gains the plastic curvature (M - 1) `softness`. The force may have been taken off.
State bent_cantilever(double P, double softness, bool unloaded = false) {
  const double force = unloaded ? 0 : P;
  const double zone = std::max(1 - 1 / P, 0.0);
  State state{{}, unloaded ? 1U : 0U, P};
  std::vector<Station>& stations = state.members.emplace_back();
  for (int i = 0; i <= 16; ++i) {
    const double s = i / 16.0;
    const double t = std::min(s, zone);
    const double turn = softness * P * t * (zone - t / 2);
    stations.push_back({.s = s,
                        .x = s,
                        .uy = force * s * s * (3 - s) / 6 +
                              softness * P * t * t * (3 * zone - t) / 6 + turn * (s - t),
                        .rz = force * s * (1 - s / 2) + turn,
                        .V = force,
                        .M = force * (1 - s)});
  }
  state.nodes = {{0, {0, 0, 0}}, {1, {0, stations.back().uy, stations.back().rz}}};
  state.reactions = {{0, {0, -force, -force}}};
  return state;
}

Result result_along(const std::vector<State>& path) {
  return {.status = Status::completed, .final = path.back(), .path = path};
}

Model tip_loaded(double P) {
  Model model = cantilever(12);
  model.geometry = Geometry::linear;
  model.steps = {{.nodal_loads = {{.node = 1, .fy = 1}}, .until = factor(P)},
                 {.nodal_loads = {{.node = 1, .fy = -1}}, .until = factor(P)}};
  return model;
}

TEST(Verification, ReplaysTheMomentsOfABeamThatHardens) {
  Model model = tip_loaded(1.5);
  model.sections[0].yield_moment = 1;
  model.sections[0].hardening = 0.05;
  model.members[0].element = "inelastic";
  const auto path = [](double softness) {
    return result_along({bent_cantilever(1.5, softness), bent_cantilever(1.5, softness, true)});
  };
  EXPECT_EQ(fault(model, path(19)), "");
  for (const double wrong : {0, 17, 21})
    EXPECT_THAT(fault(model, path(wrong)), HasSubstr("the law of member 'beam'"));
  Result forgetful = path(19);
  forgetful.path[0].members.clear();
  forgetful.events = {{.kind = EventKind::yields, .member = 0}};
  EXPECT_THAT(checked(model, forgetful).unchecked, ElementsAre(HasSubstr("plastic strains")));
}

// A rectangle that first yields at M = 1 has the curvature 1/√(3 - 2M), and can carry M = 1.5.
// `share` of its plastic curvature is given to the cantilever.
State yielded_rectangle(double P, double share, bool unloaded) {
  State state = bent_cantilever(P, 0, unloaded);
  constexpr int parts = 4000;
  for (Station& at : state.members[0]) {
    for (int i = 0; i < parts; ++i) {
      const double s = (i + 0.5) / parts * at.s;
      const double M = std::clamp(P * (1 - s), 1.0, 1.4999);
      const double turn = share * (1 / std::sqrt(3 - 2 * M) - M) * at.s / parts;
      at.rz += turn;
      at.uy += turn * (at.s - s);
    }
  }
  state.nodes[1] = {1, {0, state.members[0].back().uy, state.members[0].back().rz}};
  return state;
}

TEST(Verification, ReplaysTheFibresOfABeamAndHoldsThemToTheirCapacity) {
  const auto found = [](double P, double share, double stiffer = 1) {
    Model model = tip_loaded(P);
    model.sections[0] = {.E = stiffer,
                         .A = 12,
                         .I = 1,
                         .yield_stress = 0.5,
                         .shape = SectionShape{.depth = 1, .width = 12}};
    Result result = result_along({yielded_rectangle(P, share, false)});
    if (P < 1.45) result = result_along({result.final, yielded_rectangle(P, share, true)});
    result.events = {{.kind = EventKind::yields, .member = 0}};
    EXPECT_EQ(checked(model, result).unchecked.empty(), P < 1);
    return fault(model, result);
  };
  for (const double P : {0.98, 1.05, 1.2, 1.4, 1.499}) EXPECT_EQ(found(P, 1), "") << P;
  for (const double share : {0.0, 0.7, 1.5})
    EXPECT_THAT(found(1.4, share), HasSubstr("the law of member 'beam'")) << share;
  EXPECT_THAT(found(1.499, 1, 1.1), HasSubstr("the law of member 'beam'"));
  EXPECT_THAT(found(1.51, 1), HasSubstr("the plastic capacity of member 'beam'"));
}

// A round section carries d³/6 times the yield stress about any axis, and a rectangle under half
// its squash load three quarters of its plastic moment.
TEST(Verification, KnowsThePlasticSurfaceInSpace) {
  const auto carries = [](SectionShape shape, const space::Vector3& force,
                          const space::Vector3& moment) {
    space::Model model = space_cantilever();
    model.geometry = Geometry::linear;
    model.sections[0] = {.E = 1, .G = 1, .shape = shape};
    fill_constants(model.sections[0]);
    model.steps[0].nodal_loads = {{1, force, moment}};
    space::Result result = solve(model);
    result.events = {{.kind = EventKind::yields, .member = 0}};
    model.sections[0].yield_stress = 1;
    return fault(model, result).empty();
  };
  for (const double share : {0.999, 1.01}) {
    EXPECT_EQ(carries({Outline::circle, 1}, {}, {0, share * 0.6 / 6, share * 0.8 / 6}), share < 1);
    EXPECT_EQ(carries({Outline::rectangle, 2, 1}, {-share, 0, 0}, {0, 0, share * 0.75}), share < 1);
    EXPECT_EQ(carries({Outline::rectangle, 2, 1}, {share, 0, 0}, {0, share * 0.375, 0}), share < 1);
  }
}

std::vector<Station> sampled(const std::vector<double>& places,
                             const std::function<Station(double)>& forces) {
  std::vector<Station> stations;
  for (const double s : places) {
    stations.push_back(forces(s));
    stations.back().s = s;
    stations.back().y = 2 * s;
  }
  return stations;
}

TEST(Extremes, LieBetweenStations) {
  const Extremes found = extremes_of(sampled({0, 0.25, 0.5, 0.75, 1}, [](double s) {
    return Station{
        .N = 3, .V = (s - 0.1) * (s - 0.1) - 0.25, .M = s / 2 - 2 * std::pow(s - 0.1, 3) / 3};
  }));
  EXPECT_NEAR(found.M.greatest.s, 0.6, 1e-12);
  EXPECT_NEAR(found.M.greatest.value, 0.3 - 0.25 / 3, 1e-14);
  EXPECT_NEAR(found.V.least.s, 0.1, 1e-12);
  EXPECT_NEAR(found.V.least.value, -0.25, 1e-14);
  EXPECT_EQ(found.V.greatest.s, 1);
  EXPECT_EQ(found.N.greatest.s, 0);
}

TEST(Extremes, DoNotOvershootAKinkOrAJump) {
  std::vector<Station> stations =
      sampled({0, 0.2, 0.4, 0.5, 0.5, 0.6, 0.7, 0.8, 0.9, 1},
              [](double s) { return Station{.N = std::min(4 * s, 3.5 - s), .V = -1, .M = 2 * s}; });
  for (std::size_t i = 4; i < stations.size(); ++i) stations[i].M -= 2;
  const Extremes found = extremes_of(stations);
  EXPECT_DOUBLE_EQ(found.N.greatest.value, 2.8);
  EXPECT_EQ(found.M.greatest.value, 1);
  EXPECT_EQ(found.M.least.value, -1);
  EXPECT_EQ(found.M.least.s, 0.5);
}

Model with_post_at(Point head) {
  Model model = cantilever(1);
  model.nodes.insert(model.nodes.end(), {{"head", head.x, head.y}, {"foot", 0.3, -2}});
  model.members.push_back({.name = "post", .nodes = {2, 3}});
  return model;
}

TEST(Warnings, NameANodeThatLiesOnAMemberWithoutJoiningIt) {
  const auto unjoined = ElementsAre(HasSubstr("node 'head' lies on member 'beam'"));
  EXPECT_THAT(warnings_of(with_post_at({0.4, 2e-5})), unjoined);
  EXPECT_THAT(warnings_of(with_post_at({1, 0})), unjoined);
  EXPECT_THAT(warnings_of(with_post_at({0.4, -0.002})), IsEmpty());
  EXPECT_THAT(warnings_of(with_post_at({1.01, 0})), IsEmpty());
  for (const double side : {1, -1}) {
    Model arch = with_post_at({0.2, side * 0.4});
    arch.members[0].through = Point{0.5, side * 0.5};
    EXPECT_THAT(warnings_of(arch), unjoined);
    arch.nodes[2].y *= -1;
    EXPECT_THAT(warnings_of(arch), IsEmpty());
  }
  Model sprung = with_post_at({1, 0});
  sprung.springs = {{{1, rz}, 2, 1}};
  EXPECT_THAT(warnings_of(sprung), IsEmpty());
  Model linked = with_post_at({0.5, 0});
  linked.links = {{{2, uy}, {{{0, uy}, 0.5}, {{1, uy}, 0.5}}}};
  EXPECT_THAT(warnings_of(linked), IsEmpty());
}

TEST(Warnings, CountTheNodesThatTheyDoNotName) {
  Model model = cantilever(1);
  for (int i = 1; i < 1000; ++i)
    model.nodes.push_back({"n" + std::to_string(i), i / 1000.0, i % 2 * 0.01});
  EXPECT_THAT(warnings_of(model).back(), StartsWith("in all, 499 nodes"));
}

TEST(Warnings, NameABarUnderATransverseLoad) {
  Model model = cantilever(1, pi / 2);
  model.members[0].element = "truss";
  model.steps[0].member_loads = {{.member = 0, .qy = -1, .strain = 1}};
  EXPECT_THAT(warnings_of(model), IsEmpty());
  model.steps[0].member_loads[0].axes = LoadAxes::member;
  EXPECT_THAT(warnings_of(model), ElementsAre(HasSubstr("'cable'")));
}

TEST(Warnings, NameTheRotationsThatAPrescribedOneHolds) {
  space::Model model = space_cantilever();
  model.steps[0].displacements = {{{1, space::Dof::rx}, 0.1}};
  EXPECT_THAT(warnings_of(model), ElementsAre(HasSubstr("clamped in ry and rz")));
  model.supports.push_back({1, space::Dof::ry});
  model.steps[0].displacements.push_back({{1, space::Dof::rz}, 0});
  EXPECT_THAT(warnings_of(model), IsEmpty());
}

}  // namespace
}  // namespace equipath::test
