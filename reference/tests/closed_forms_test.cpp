// The closed forms against known values, and against shooting, with which they share nothing.
#include "equipath/closed_forms.hpp"

#include <cmath>

#include "models.hpp"

namespace equipath::reference {
namespace {

TEST(ClosedForms, ElasticaHasTheKnownValues) {
  const std::vector<std::array<double, 5>> rows{
      {5, -pi / 2, -0.387628360724430, -0.713791523611913, -1.21536811761168},
      {10, -pi / 2, -0.554995597753751, -0.810609024880296, -1.43028553880386},
      {3.190, -pi, -0.439447652938957, -0.718909889170642, -1.39422639982744},
      {22.493, -pi, -1.57720758512733, -0.421445714871736, -3.07177677543105}};
  for (const auto& [load, direction, u, v, rotation] : rows) {
    EXPECT_NEAR(closed_form("elastica_u", {load, direction}), u, 1e-14);
    EXPECT_NEAR(closed_form("elastica_v", {load, direction}), v, 1e-14);
    EXPECT_NEAR(closed_form("elastica_rotation", {load, direction}), rotation, 1e-14);
  }
  EXPECT_EQ(closed_form("elastica_v", {2.46, pi}), 0);  // below Euler's load
}

TEST(ClosedForms, ElasticaAgreesWithShooting) {
  for (const double direction : {0.3, pi / 2, -2.5, pi - 1e-3, pi}) {
    const double fy = direction == pi ? 0 : std::sin(direction);
    Model model =
        loaded(cantilever(), {.node = 1, .fx = std::cos(direction), .fy = fy}, {.value = 60});
    model.steps[0].branch = Branch::switch_at_first;
    const Solution solution(model, {.inextensible = true});
    for (const double load : {0.01, 1.0, 3.19, 5.0, 10.0, 22.493, 60.0}) {
      SCOPED_TRACE(testing::Message() << "load " << load << " at " << direction);
      const State state = solution.state_at(0, {.value = load}).value();
      EXPECT_NEAR(moved(state, 1, ux), closed_form("elastica_u", {load, direction}), 1e-12);
      EXPECT_NEAR(moved(state, 1, uy), closed_form("elastica_v", {load, direction}), 1e-12);
      EXPECT_NEAR(moved(state, 1, rz), closed_form("elastica_rotation", {load, direction}), 1e-12);
    }
  }
}

TEST(ClosedForms, ArchesAgreeWithShooting) {
  const double angle = pi / 12;
  EXPECT_NEAR(closed_form("arch_limit_load", {angle}), 0.00345340125722538, 1e-17);
  EXPECT_NEAR(closed_form("arch_limit_drop", {angle}), 0.111119825832432, 1e-15);
  for (const StrainMeasure measure : {StrainMeasure::engineering, StrainMeasure::green}) {
    const std::string name = measure == StrainMeasure::green ? "green_arch" : "arch";
    const Model model =
        arch(std::cos(angle), std::sin(angle), {.E = 1, .A = 1, .strain = measure}, "truss");
    const Result result = completed(loaded(model, {.node = 1, .fy = -2}, when(1, uy, -0.6)));
    for (const State& state : result.path) {
      EXPECT_NEAR(state.load_factor, closed_form(name + "_load", {angle, -moved(state, 1, uy)}),
                  1e-15);
    }
    ASSERT_EQ(kinds(result), "LL");
    EXPECT_NEAR(critical_load(result, 0), closed_form(name + "_limit_load", {angle}), 1e-14);
    EXPECT_NEAR(-moved(result.critical_points[0].state, 1, uy),
                closed_form(name + "_limit_drop", {angle}), 1e-11);
  }
}

TEST(ClosedForms, ThreeBarsHaveTheKnownValue) {
  EXPECT_NEAR(closed_form("three_bar_load", {0.2}), 0.254653670707977, 1e-15);
}

TEST(ClosedForms, ChainAgreesWithShooting) {
  for (const double mode : {1.0, -1.0}) {
    const double offset = 0.01;
    Model model =
        chain({{0, 0}, {1, offset}, {2, mode * offset}, {3, 0}}, {.E = 1e11, .A = 1}, "truss");
    hold(model, 0, {ux, uy});
    hold(model, 3, {uy});
    model.springs = {{{1, uy}, {}, 1}, {{2, uy}, {}, 1}};
    const State end = completed(loaded(model, {.node = 3, .fx = -1}, when(1, uy, 0.1))).final;
    EXPECT_NEAR(end.load_factor, closed_form("chain_load", {mode, offset, 0.1}), 1e-10);
    EXPECT_NEAR(-moved(end, 3, ux), closed_form("chain_shortening", {mode, offset, 0.1}), 1e-10);
  }
  EXPECT_EQ(closed_form("chain_load", {1, 0, 0}), 1);
  EXPECT_EQ(closed_form("chain_load", {-1, 0, 0}), 1.0 / 3);
}

TEST(ClosedForms, TimoshenkoCantileverAgreesWithShooting) {
  Model model = loaded(cantilever({.E = 1, .A = 50, .I = 1, .G = 0.4, .shear_area = 40}),
                       {.node = 1, .fy = 1}, {});
  model.geometry = Geometry::linear;
  for (const bool ignore_shear : {false, true}) {
    const Result result = completed(model, {.ignore_shear = ignore_shear});
    for (const Station& at : result.final.members[0]) {
      EXPECT_NEAR(at.uy, closed_form("cantilever_deflection", {at.s, ignore_shear ? 0 : 1.0 / 16}),
                  1e-14);
      EXPECT_NEAR(at.rz, closed_form("cantilever_rotation", {at.s}), 1e-14);
      EXPECT_NEAR(at.V, 1, 1e-14);
      EXPECT_NEAR(at.M, 1 - at.s, 1e-14);
    }
  }
}

TEST(ClosedForms, RollUpAgreesWithShooting) {
  const Result result = completed(loaded(cantilever(), {.node = 1, .mz = 1}, {.value = 6 * pi}));
  for (const State& state : result.path) {
    EXPECT_NEAR(moved(state, 1, ux), closed_form("rollup_u", {state.load_factor}), 1e-12);
    EXPECT_NEAR(moved(state, 1, uy), closed_form("rollup_v", {state.load_factor}), 1e-12);
    EXPECT_NEAR(moved(state, 1, rz), state.load_factor, 1e-12);
  }
}

// The stress of 20,000 layers, at the axial strain that bisection finds for the force.
TEST(ClosedForms, TheRectanglesLawAgreesWithItsLayers) {
  const auto resultants = [](double strain, double k) {
    Point sum;
    for (int i = 0; i < 20'000; ++i) {
      const double y = (i + 0.5) / 10'000 - 1;
      const double stress = std::clamp(strain + k * y, -1.0, 1.0);
      sum = {sum.x + stress / 20'000, sum.y + 3 * stress * y / 20'000};
    }
    return sum;
  };
  for (const auto& [n, k] : {Point{0.3, 0.5}, {-0.3, 1.1}, {0.6, -4}, {0, 2}}) {
    double strain = 0;
    for (double step = 4; step > 1e-10; step /= 2) {
      strain += resultants(strain, k).x < n ? step : -step;
    }
    EXPECT_NEAR(closed_form("rectangle_moment", {n, k}), resultants(strain, k).y, 1e-7);
  }
}

TEST(ClosedForms, AnEccentricColumnTendsToItsSectionAndToEulersLoad) {
  const double squat = closed_form("eccentric_column_strength", {0, 0.2});
  EXPECT_NEAR(6 * squat * 0.2, 1.5 * (1 - squat * squat), 1e-12);
  EXPECT_NEAR(closed_form("eccentric_column_strength", {2, 1e-7}), 0.25, 1e-6);
}

TEST(ClosedForms, GiveNoValueOutsideTheirDomainAndNeverThrow) {
  EXPECT_TRUE(std::isnan(closed_form("elastica_u", {-1, 1})));
  EXPECT_TRUE(std::isnan(closed_form("elastica_u", {1, 4})));
  EXPECT_TRUE(std::isnan(closed_form("chain_load", {0, 0.1, 0.1})));
  for (const ClosedForm& form : closed_forms()) {
    for (const double x : {0.0, 1e-300, -1e300, 3.0, 200.0, std::nan("")}) {
      EXPECT_NO_THROW(form.evaluate(std::vector(form.parameters.size(), x))) << form.name;
    }
  }
  EXPECT_THROW(closed_form("elastica_u", {1}), std::invalid_argument);
  EXPECT_THROW(closed_form("elastic", {1, 1}), std::invalid_argument);
}

}  // namespace
}  // namespace equipath::reference
