// The elements and their loads, against closed forms.
#include "equipath/element.hpp"

#include "models.hpp"

namespace equipath::test {
namespace {

class EveryElement : public testing::TestWithParam<std::string> {};

TEST_P(EveryElement, PassesTheElementChecks) {
  const std::vector<ElementCheck> checks = check_element(GetParam());
  EXPECT_EQ(checks.size(), 5U);
  for (const ElementCheck& check : checks) EXPECT_LE(check.error, check.tolerance) << check.name;
}

std::vector<std::string> names(bool with_bars) {
  std::vector<std::string> found;
  for (const ElementInfo& info : elements()) {
    if (with_bars || !info.bar) found.push_back(info.name);
  }
  return found;
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, EveryElement, testing::ValuesIn(names(true)));

// Without the (1 + e) of its own force, this kernel's stiffness is not its force's derivative.
class WrongKernel : public BeamKernel {
  Response respond(const Eigen::Vector3d& e) const override {
    Response response;
    response.stiffness.setIdentity();
    response.force = (1 + e[0]) * e;
    return response;
  }
};

TEST(ElementChecks, FailAWrongElement) {
  register_element(
      beam_type("wrong", "", [](const Segment&) { return std::make_unique<WrongKernel>(); }));
  std::vector<std::string> failed;
  for (const ElementCheck& check : check_element("wrong")) {
    if (!check.passed()) failed.push_back(check.name);
  }
  EXPECT_THAT(failed, testing::ElementsAre("tangent against differences", "patch test"));
  EXPECT_THROW(register_element(beam_type("wrong", "", {})), std::invalid_argument);
}

// Small strains only. Its loads go to its ends by the lever rule.
class UsersBar : public Element {
 public:
  explicit UsersBar(const Segment& segment)
      : chord_(segment.chord), k_(segment.section->E * segment.section->A / chord_.norm()) {}
  void respond(const ElementState& state, ElementResponse& response) const override {
    const Eigen::Vector2d along = chord_.normalized();
    response.tangent.topLeftCorner<2, 2>() = k_ * along * along.transpose();
    response.force.head<2>() = k_ * along.dot(state.unknowns.head<2>()) * along -
                               chord_.norm() * (state.load.line / 2 + state.load.skew);
  }

 private:
  Eigen::Vector2d chord_;
  double k_;
};

TEST(UsersBar, GetsItsLoadsItsTaperAndItsStations) {
  register_element({{"users-bar", "", true},
                    {.linear = true, .line_loads = true, .varying_loads = true},
                    [](const Segment& segment) { return std::make_unique<UsersBar>(segment); }});
  Model model{.geometry = Geometry::linear,
              .nodes = {{"held"}, {"free", 2}},
              .sections = {{.E = 1, .A = 4}},
              .members = {{.nodes = {0, 1}, .element = "users-bar"}},
              .supports = {{0, ux}, {0, uy}, {1, uy}},
              .steps = {{.member_loads = {{.qx = 1}}}}};
  model.steps[0].point_loads = {{.at = 0.25, .fx = 3}};
  const State loaded = completed(model).final;
  EXPECT_NEAR(moved(loaded, 1, ux), (2 + 1.5) / 4, 1e-12);
  EXPECT_NEAR(loaded.members[0].front().N, 5, 1e-12);
  EXPECT_NEAR(loaded.members[0].back().N, 0, 1e-12);

  model.sections[0].taper.A = {[](double s) { return 1 + s; }};
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 2}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, ux), std::log(2), 1e-12);
}

TEST(Bar, WarnsThatItsLawSeesOnlyItsMeanForce) {
  Model model{.nodes = {{"held"}, {"free", 1}},
              .sections = {{.E = 1e3, .A = 1}},
              .members = {bar(0, 1)},
              .supports = {{0, ux}, {0, uy}, {1, uy}},
              .steps = {{.member_loads = {{.qx = 10}}}}};
  EXPECT_THAT(completed(model).warnings, testing::IsEmpty());
  model.sections[0].yield_stress = 7;
  EXPECT_THAT(completed(model).warnings, testing::ElementsAre(testing::HasSubstr("mean force")));
}

// The sliver is too short to get an element of its own.
TEST(PartialLoad, OnASliverAtTheEndIsNotSpreadOverTheMember) {
  Model model = cantilever(100);
  use_element(model, "hermite", 2);
  model.geometry = Geometry::linear;
  model.steps = {{.nodal_loads = {{.node = 1, .fy = 3}}, .member_loads = {{.qy = 1, .to = 5e-8}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, uy), 1, 1e-9);
}

class EveryBeam : public testing::TestWithParam<std::string> {
 protected:
  static bool has_shear() { return GetParam().starts_with("mindlin"); }
  static Model beam(double axial, int divisions, double angle = 0) {
    Model model = cantilever(axial, angle);
    use_element(model, GetParam(), divisions);
    if (has_shear())
      model.sections[0] = {.name = "thick", .E = 1, .A = axial, .I = 1, .G = 1, .shear_area = 2000};
    return model;
  }
};

INSTANTIATE_TEST_SUITE_P(BuiltIn, EveryBeam, testing::ValuesIn(names(false)));

TEST_P(EveryBeam, RollsUpThreeTimesAtAnyAngle) {
  Model model = beam(100, 512, 2.5);
  std::swap(model.members[0].nodes[0], model.members[0].nodes[1]);
  if (GetParam() == "crtl") model.sections[0].A = 1e6;  // its Green strain couples N to κ²
  model.steps = {{.displacements = {{{1, rz}, 6 * pi}}}};
  const State state = completed(model).final;
  EXPECT_NEAR(reaction(state, 1, rz) / (6 * pi), 1, 5e-4);
  EXPECT_NEAR(moved(state, 1, ux), -std::cos(2.5), 1e-8);
}

TEST_P(EveryBeam, CarriesALineLoadInLinearGeometry) {
  Model model = beam(100, 32);
  model.geometry = Geometry::linear;
  model.steps = {{.member_loads = {{.member = 0, .qx = 5, .qy = -30, .pressure = 6}}}};
  const State state = completed(model).final;
  EXPECT_NEAR(moved(state, 1, uy), -24 * (1.0 / 8 + (has_shear() ? 0.5 / 2000 : 0)),
              has_shear() ? 2e-4 : 1e-10);
  EXPECT_NEAR(moved(state, 1, ux), 0.025, 1e-12);
  EXPECT_NEAR(reaction(state, 0, rz), 12, 1e-10);
  for (const Station& station : state.members[0]) {
    const double beyond = 1 - station.s;
    EXPECT_NEAR(station.N, 5 * beyond, 1e-9);
    EXPECT_NEAR(station.V, -24 * beyond, 1e-9);
    EXPECT_NEAR(station.M, -12 * beyond * beyond, 1e-9);
  }
}

TEST_P(EveryBeam, BucklesAtTheEulerLoad) {
  Model model = beam(1e4, 64);
  model.steps = column(1e4, 0).steps;
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0) / euler_load,
              1 - (has_shear() ? euler_load / 2000 : 0), 4e-4);
}

TEST(Corotational, WarnsWhenOneElementUnaskedIsTooFew) {
  Model model = nlgb4();
  model.members[0].element = "corotational";
  EXPECT_THAT(completed(model).warnings,
              testing::Contains(testing::HasSubstr("give it divisions")));
  model.members[0].divisions = 1;
  EXPECT_THAT(completed(model).warnings,
              testing::ElementsAre(testing::HasSubstr("leaves a relative error")));
}

TEST(Exact, ConvergesExponentiallyInItsOrder) {
  Model model = nlgb4();
  use_element(model, "exact", 1);
  for (const auto& [order, error] : {std::pair{4, 1e-3}, {8, 1e-8}, {12, 1e-11}}) {
    model.members[0].order = order;
    EXPECT_NEAR(moved(completed(model).final, 1, rz), nlgb4_rotation, error) << order;
  }
}

TEST(Exact, GivesTheShapeAndForcesAlongAMember) {
  Model model = cantilever(1e3);
  model.steps = {{.nodal_loads = {{.node = 1, .mz = 2 * pi}}}};
  const Result result = completed(model);
  for (const Station& station : result.final.members[0]) {
    EXPECT_NEAR(station.x + station.ux, std::sin(2 * pi * station.s) / (2 * pi), 1e-9);
    EXPECT_NEAR(station.uy, (1 - std::cos(2 * pi * station.s)) / (2 * pi), 1e-9);
    EXPECT_NEAR(station.M, 2 * pi, 1e-9);
  }
}

// A quarter of a unit ring with EI = 1, under external pressure.
Model ring(double axial) {
  return {.nodes = {{"side", 1, 0}, {"top", 0, 1}},
          .sections = {{.name = "section", .E = 1, .A = axial, .I = 1}},
          .members = {{.name = "arc", .nodes = {0, 1}, .through = Point{0.6, 0.8}}},
          .supports = {{0, uy}, {0, rz}, {1, ux}, {1, rz}},
          .steps = {{.member_loads = {{.member = 0, .pressure = 1}}, .until = factor(4)}}};
}

TEST(Pressure, ShrinksARingAndBucklesIt) {
  Model model = ring(50);
  model.steps[0].until = factor(2);
  EXPECT_NEAR(1 + moved(completed(model).final, 0, ux), 1 / (1 + 2.0 / 50), 1e-11);
  model = ring(1e10);
  expect_critical_points(completed(model), {{bifurcation, 3}}, 2e-9);
  EXPECT_THAT(buckle(model, 2).load_factors,
              testing::ElementsAre(testing::DoubleNear(3, 1e-8), testing::DoubleNear(15, 1e-7)));
  use_element(model, "corotational", 128);
  expect_critical_points(completed(model), {{bifurcation, 3}}, 2e-4);
}

TEST(Pressure, BucklesAWholeRingInPairsOfModes) {
  Model model = ring(1e6);
  model.nodes[1] = {"opposite", -1, 0};
  model.members.push_back({.name = "lower", .nodes = {1, 0}, .through = Point{0, -1}});
  model.supports = {{0, ux}, {0, uy}, {0, rz}};
  model.steps = {{.member_loads = {{.member = 0, .pressure = 1}, {.member = 1, .pressure = 1}},
                  .until = factor(20)}};
  for (const double first : {0.01, 0.1, 0.3, 1.0, 9.0}) {
    model.steps[0].first_increment = first;
    const Result result = completed(model);
    expect_critical_points(result, {{bifurcation, 3}, {bifurcation, 8}, {bifurcation, 15}}, 5e-5);
    for (const CriticalPoint& point : result.critical_points) EXPECT_EQ(point.multiplicity, 2);
  }
}

TEST(InitialStrain, CurlsAndLengthensAFreeBeam) {
  for (const auto& [element, error] :
       {std::pair{"exact", 1e-10}, {"corotational", 2e-5}, {"hermite", 2e-5}}) {
    Model model = cantilever(1e3);
    use_element(model, element, 128);
    model.steps = {{.member_loads = {{.member = 0, .strain = 0.1, .curvature = pi}}}};
    const State state = completed(model).final;
    EXPECT_NEAR(moved(state, 1, uy), 1.1 * 2 / pi, error) << element;
    EXPECT_NEAR(reaction(state, 0, rz), 0, 1e-9);
  }
}

TEST(Inelastic, ReproducesKhajavisCantileverWithEveryTangent) {
  Model model = cantilever(1);
  model.geometry = Geometry::linear;
  // His law is not odd, and the element's curvature is negative near the tip.
  model.sections[0].moment_law =
      Law{[](double k) { return k / (1 + k); }, [](double k) { return 1 / ((1 + k) * (1 + k)); }};
  use_element(model, "inelastic", 1);
  for (const Tangent tangent : {Tangent::consistent, Tangent::differences, Tangent::strain_modes}) {
    model.steps = {{.nodal_loads = {{.node = 1, .fy = 1.1}},
                    .method = Method::newton_fixed,
                    .first_increment = 1,
                    .tangent = tangent}};
    model.members[0].gauss_points.reset();
    EXPECT_NEAR(moved(completed(model).final, 1, rz), 2.459808052, 2e-8);
    model.members[0].gauss_points = 2;
    EXPECT_NEAR(moved(completed(model).final, 1, uy), 2.614754098, 5e-8);
  }
}

TEST(Inelastic, IntegratesALawThatCancelsDigits) {
  Model model = cantilever(1);
  model.geometry = Geometry::linear;
  model.sections[0].moment_law =
      Law{[](double k) { return 1 - std::exp(-k); }, [](double k) { return std::exp(-k); }};
  use_element(model, "inelastic", 4);
  model.steps = {{.nodal_loads = {{.node = 1, .fy = 1e-8}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, rz), 0.5e-8, 1e-15);
}

// A bar of unit length and stiffness along x, whose end is node 1.
Model specimen(Section section) {
  section.E = section.A = 1;
  return {.nodes = {{"grip", 0, 0}, {"end", 1, 0}},
          .sections = {section},
          .members = {bar(0, 1)},
          .supports = {{0, ux}, {0, uy}, {1, uy}},
          .steps = {{.displacements = {{{1, ux}, 0.5}}}}};
}

TEST(Truss, HonoursEachStrainAndStress) {
  const double log = std::log(1.5);
  const auto force = [](StrainMeasure strain, StressMeasure stress) {
    const double poisson = stress == StressMeasure::cauchy ? 0.3 : 0;
    return reaction(
        completed(specimen({.strain = strain, .stress = stress, .poisson = poisson})).final, 1, ux);
  };
  EXPECT_NEAR(force(StrainMeasure::green, StressMeasure::conjugate), 0.625 * 1.5, 1e-12);
  EXPECT_NEAR(force(StrainMeasure::log, StressMeasure::conjugate), log / 1.5, 1e-12);
  EXPECT_NEAR(force(StrainMeasure::engineering, StressMeasure::cauchy), 0.5 * 0.85 * 0.85, 1e-12);
  EXPECT_NEAR(force(StrainMeasure::green, StressMeasure::cauchy), 0.625 * (1 - 0.6 * 0.625), 1e-12);
  EXPECT_NEAR(force(StrainMeasure::log, StressMeasure::cauchy), log * std::pow(1.5, -0.6), 1e-12);
}

TEST(Truss, FindsTheLimitsAtTheCornersOfALaw) {
  Model model = specimen({.stress_law = multilinear_law({{0.1, 0.1}, {0.12, 0.04}, {1, 0.26}})});
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}}, .until = factor(0.2)}};
  const Result result = completed(model);
  expect_critical_points(result, {{limit, 0.1}, {limit, 0.04}});
  EXPECT_NEAR(moved(result.final, 1, ux), 0.76, 1e-10);
}

TEST(Plasticity, RemembersACycleOfLoad) {
  for (const auto& [rule, left] :
       {std::pair{HardeningRule::kinematic, -0.045}, {HardeningRule::isotropic, 0.045}}) {
    for (const Method method : {Method::automatic, Method::newton}) {
      Model model = specimen({.yield_stress = 0.01, .hardening = 0.1, .hardening_rule = rule});
      const Schedule cycle{.history = {{0, 0}, {1, 0.015}, {3, -0.015}, {4, 0}}};
      model.steps = {{.nodal_loads = {{.node = 1, .fx = 1, .schedule = cycle}},
                      .until = factor(4),
                      .method = method}};
      EXPECT_NEAR(moved(completed(model).final, 1, ux), left, 1e-10);
    }
  }
}

TEST(Plasticity, ForgetsTheTrialsOfACutback) {
  // The first increments overshoot the capacity and fail, far into the plastic range.
  Model model = specimen({.yield_stress = 0.01});
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}},
                  .until = at(1, ux, 0.009),
                  .method = Method::newton,
                  .first_increment = 0.015}};
  const Result result = completed(model);
  EXPECT_GT(result.work.cutbacks, 0U);
  EXPECT_NEAR(result.final.load_factor, 0.009, 1e-12);
}

TEST(Plasticity, RunsAlongTheCollapseLoad) {
  Model model = specimen({.yield_stress = 0.01});
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}}, .until = at(1, ux, 0.1)},
                 {.nodal_loads = {{.node = 1, .fx = -0.01}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, ux), 0.09, 1e-9);
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 1}}, .until = factor(0.02)}};
  EXPECT_THAT(solve(model).reason, testing::HasSubstr("capacity"));
}

}  // namespace
}  // namespace equipath::test
