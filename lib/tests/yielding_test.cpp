// Sections that yield, against closed forms.
#include "equipath/shapes.hpp"
#include "equipath/space/solver.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

// The beams have E = 1 and the length 1. A coarse accuracy keeps the tests quick.
constexpr double yield_strain = 1e-3;
constexpr double accuracy = 1e-4;
const SectionShape rectangle{.depth = 0.1, .width = 0.05};
const SectionShape wide_flange{Outline::i_section, 0.1, 0.08, 0.008, 0.005};
constexpr double squash_load = yield_strain * 0.1 * 0.05;
constexpr double first_moment = squash_load * 0.1 / 6;  // of the rectangle, at first yield
constexpr double first_curvature = yield_strain / 0.05;

Model yielding_cantilever(const SectionShape& shape, double hardening = 0) {
  Model model = cantilever(0);
  model.geometry = Geometry::linear;
  model.accuracy = accuracy;
  model.sections[0] = {.name = "section",
                       .E = 1,
                       .yield_stress = yield_strain,
                       .hardening = hardening,
                       .shape = shape};
  fill_constants(model.sections[0]);
  return model;
}

space::Model in_space(const SectionShape& shape) {
  space::Model model{
      .geometry = Geometry::linear,
      .nodes = {{"root", 0, 0, 0}, {"tip", 1, 0, 0}},
      .sections =
          {{.name = "section", .E = 1, .G = 0.4, .yield_stress = yield_strain, .shape = shape}},
      .members = {{.name = "beam", .nodes = {0, 1}, .y_axis = space::Vector3{0, 1, 0}}},
      .accuracy = 10 * accuracy};
  for (const space::Dof dof : space::all_dofs) model.supports.push_back({0, dof});
  fill_constants(model.sections[0]);
  return model;
}

// The estimate must be within the accuracy, and the error within the estimate.
template <class AnyResult>
void expect_estimated(const AnyResult& result, double value, double exact, double most = accuracy) {
  ASSERT_TRUE(result.error_estimate) << result.reason;
  EXPECT_LE(*result.error_estimate, most);
  EXPECT_NEAR(value / exact, 1, *result.error_estimate) << result.reason;
  EXPECT_TRUE(result.verification.value().passed) << result.reason;
}

void expect_collapse(const Model& model, double load) {
  const Result result = solve(model);
  EXPECT_THAT(result.reason, testing::HasSubstr("plastic mechanism"));
  expect_estimated(result, result.peak_load_factor.value_or(0), load);
}

// Under p times the load of first yield, it deflects (5 - (3 + p) √(3 - 2p))/p² times as far.
TEST(Yielding, ACantileverDeflectsAsItsPlasticZoneGrows) {
  constexpr double p = 1.4;
  Model model = yielding_cantilever(rectangle);
  model.accuracy.reset();
  model.steps = {{.nodal_loads = {{.node = 1, .fy = first_moment}}, .until = factor(p)}};
  const Result result = completed(model);
  expect_estimated(result, moved(result.final, 1, uy),
                   first_curvature / 3 * (5 - (3 + p) * std::sqrt(3 - 2 * p)) / (p * p), 1e-5);
  ASSERT_EQ(result.events.size(), 1U);
  EXPECT_EQ(result.events[0].kind, EventKind::yields);
  EXPECT_EQ(result.events[0].s, 0);
  EXPECT_NEAR(result.events[0].load_factor, 1, 1e-9);
  const double core = std::sqrt(3 - 2 * p);
  const std::vector<Station>& stations = result.final.members[0];
  EXPECT_NEAR(stations[0].yielded, 1 - core, 0.01);
  EXPECT_NEAR(stations[0].plastic_strain / yield_strain, 1 / core - 1, 1e-4);
  for (const Station& at : stations) EXPECT_EQ(at.yielded > 0, p * (1 - at.s) > 1) << at.s;
}

// With both edges plastic, m = 1.5 (1 - n²) - 1/(2k²).
TEST(Yielding, ThrustLowersTheMoment) {
  Model model = yielding_cantilever(rectangle);
  model.steps = {
      {.nodal_loads = {{.node = 1, .fx = -0.4 * squash_load}}},
      {.nodal_loads = {{.node = 1, .mz = first_moment}}, .until = at(1, rz, 3 * first_curvature)}};
  const Result result = completed(model);
  expect_estimated(result, result.final.load_factor, 1.5 * (1 - 0.16) - 1.0 / 18);
}

// Loading has m(k) = h k + (1 - h) (1.5 - 1/(2k²)). By Masing's rule, the way back is twice that.
TEST(Yielding, KinematicHardeningClosesItsLoop) {
  const auto m = [](double k) { return 0.05 * k + 0.95 * (1.5 - 0.5 / (k * k)); };
  Model model = yielding_cantilever(rectangle, 0.05);
  model.steps = {{.displacements = {{{1, rz}, 4 * first_curvature}}},
                 {.displacements = {{{1, rz}, -7 * first_curvature}}}};
  const Result result = completed(model);
  expect_estimated(result, reaction(result.final, 1, rz) / first_moment, m(4) - 2 * m(3.5));
}

// Two fibres at 3 times the yield strain have the stress 1.2. They yield again at -1.2, which is at
// the strain 0.6.
TEST(Yielding, IsotropicHardeningWidensTheElasticRange) {
  Model model = yielding_cantilever(rectangle, 0.1);
  model.sections[0] = {.E = 1,
                       .yield_stress = yield_strain,
                       .hardening = 0.1,
                       .hardening_rule = HardeningRule::isotropic,
                       .fibres = {{0, 0, 1e-3}, {0.1, 0, 1e-3}}};
  fill_constants(model.sections[0]);
  model.steps = {{.displacements = {{{1, rz}, 3 * first_curvature}}},
                 {.displacements = {{{1, rz}, -6 * first_curvature}}}};
  EXPECT_NEAR(reaction(completed(model).final, 1, rz) / (1e-4 * yield_strain), -1.56, 1e-9);
}

// Both halves of each plate have stresses spread evenly over ±r, so at the yield strain half of the
// area has yielded, and the mean stress is 1 - r/4.
TEST(Yielding, ResidualStressesBringYieldForward) {
  Model model = yielding_cantilever(wide_flange);
  model.sections[0].residual_stress = {ResidualPattern::eccs, 0.4};
  model.steps = {{.displacements = {{{1, ux}, -yield_strain}}}};
  const Result result = completed(model);
  expect_estimated(result, reaction(result.final, 0, ux), 0.9 * yield_strain * model.sections[0].A);
  EXPECT_NEAR(result.events.at(0).load_factor, 0.6, 1e-9);
  EXPECT_NEAR(result.final.members[0][0].yielded, 0.5, 0.02);
}

TEST(Yielding, EachShapeReachesItsPlasticMoment) {
  const std::vector<std::pair<SectionShape, double>> moduli{
      {rectangle, 0.05 * 0.01 / 4},
      {{Outline::circle, 0.1}, 1e-3 / 6},
      {{Outline::tube, 0.1, 0, 0.01}, (1e-3 - 0.512e-3) / 6},
      {wide_flange, 0.08 * 0.008 * 0.092 + 0.005 * 0.084 * 0.084 / 4},
      // The flange and the web have the same area, so the neutral axis lies between them.
      {{Outline::tee, 0.1, 0.09, 0.01, 0.01}, 9e-4 * 0.05}};
  for (const auto& [shape, modulus] : moduli) {
    Model model = yielding_cantilever(shape);
    model.steps = {
        {.nodal_loads = {{.node = 1, .fy = yield_strain * modulus}}, .until = factor(9)}};
    expect_collapse(model, 1);
  }
}

TEST(Yielding, AProppedCantileverCollapsesWithAHingeInItsSpan) {
  Model model = yielding_cantilever(rectangle);
  model.supports.push_back({1, uy});
  model.steps = {{.member_loads = {{.qy = -1.5 * first_moment}}, .until = factor(100)}};
  expect_collapse(model, 6 + 4 * std::sqrt(2));
}

// The moment 1 - s meets the strength (1 - 0.75 s)² first at s = 2/3.
TEST(Yielding, ATaperMovesTheHinge) {
  SectionShape shape = rectangle;
  shape.taper.depth = {[](double s) { return 1 - 0.75 * s; }};
  Model model = yielding_cantilever(shape);
  model.steps = {{.nodal_loads = {{.node = 1, .fy = 1.5 * first_moment}}}};
  expect_collapse(model, 0.75);
}

TEST(Yielding, HeatYieldsAClampedBeamAndLeavesAMoment) {
  Model model = yielding_cantilever(rectangle);
  model.supports.push_back({1, rz});
  model.steps = {{.member_loads = {{.curvature = 2 * first_curvature}}},
                 {.member_loads = {{.curvature = -2 * first_curvature}}}};
  const Result result = completed(model);
  expect_estimated(result, reaction(result.final, 1, rz) / first_moment, 2 - 1.375);
}

// A uniform moment bends it into an arc, and leaves its axis as long as it was.
TEST(Yielding, AStripRollsUpIntoAHalfCircle) {
  Model model = yielding_cantilever(rectangle, 0.01);
  model.geometry = Geometry::nonlinear;
  model.steps = {{.nodal_loads = {{.node = 1, .mz = first_moment}}, .until = at(1, rz, pi)}};
  const Result result = completed(model);
  const double k = pi / first_curvature;
  expect_estimated(result, result.final.load_factor, 0.01 * k + 0.99 * (1.5 - 0.5 / (k * k)));
  expect_estimated(result, moved(result.final, 1, uy), 2 / pi);
}

// A ring under a pressure p has N = p r on its stretched radius, until that reaches the squash
// load.
TEST(Yielding, APressureStretchesAnArcBeyondYield) {
  Model model = yielding_cantilever(rectangle, 0.5);
  model.geometry = Geometry::nonlinear;
  model.nodes = {{"top", 0, 1}, {"side", 1, 0}};
  model.members[0].through = {std::sqrt(0.5), std::sqrt(0.5)};
  model.supports = {{0, ux}, {0, rz}, {1, uy}, {1, rz}};
  model.steps = {{.member_loads = {{.pressure = squash_load}}, .until = at(1, ux, 0.01)}};
  const Result result = completed(model);
  expect_estimated(result, result.final.load_factor, (1 + 0.5 * 9) / 1.01);
}

// By virtual work: the zone of length a = 1 - 1/p adds (1/h - 1) p (a²/2 - a³/6) to p/3.
TEST(Yielding, AYieldMomentWithHardeningRefinesItsMesh) {
  constexpr double a = 1 - 1 / 1.2;
  for (const char* element : {"inelastic", "exact"}) {
    Model model = cantilever(1e4);
    model.geometry = Geometry::linear;
    model.accuracy = accuracy;
    model.sections[0].yield_moment = 0.01;
    model.sections[0].hardening = 0.01;
    model.members[0].element = element;
    model.steps = {{.nodal_loads = {{.node = 1, .fy = 0.012}}}};
    const Result result = completed(model);
    expect_estimated(result, moved(result.final, 1, uy),
                     0.012 * (1.0 / 3 + 99 * (a * a / 2 - a * a * a / 6)));
  }
}

TEST(Yielding, AGivenMeshThatIsTooCoarseSaysSo) {
  Model model = yielding_cantilever(rectangle, 0.01);
  model.members[0].divisions = 1;
  model.steps = {{.nodal_loads = {{.node = 1, .fy = 1.8 * first_moment}}}};
  const Result coarse = solve(model);
  EXPECT_THAT(coarse.warnings, testing::Contains(testing::HasSubstr("not refined")));
  model.members[0].divisions.reset();
  EXPECT_NEAR(moved(coarse.final, 1, uy) / moved(completed(model).final, 1, uy), 1,
              coarse.error_estimate.value());
}

// The moment at the middle is P a/(1 - P/Pe) for a bow a, so Perry's formula gives first yield.
TEST(Yielding, ABowedStrutFirstYieldsAtPerrysLoad) {
  Model model = yielding_cantilever(rectangle);
  model.geometry = Geometry::second_order;
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  model.members[0].bow = 1e-3;
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -squash_load}}}};
  const Result result = solve(model);
  const double euler = pi * pi * model.sections[0].I / squash_load;
  const double mean = (1 + euler * (1 + 1e-3 * 6 / 0.1)) / 2;
  ASSERT_EQ(result.events.size(), 1U);
  EXPECT_NEAR(result.events[0].load_factor, mean - std::sqrt(mean * mean - euler), 1e-4);
  EXPECT_NEAR(result.events[0].s.value(), 0.5, 0.01);
  EXPECT_GT(result.peak_load_factor.value_or(0), result.events[0].load_factor);
}

TEST(Yielding, AStraightStrutIsSquashedAndItsBifurcationIsNamed) {
  Model model = yielding_cantilever(wide_flange);
  model.geometry = Geometry::nonlinear;
  model.accuracy = 1e-3;
  model.sections[0].residual_stress = {ResidualPattern::eccs, 0.3};
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -yield_strain * model.sections[0].A}},
                  .until = factor(2)}};
  const Result result = solve(model);
  EXPECT_NEAR(result.peak_load_factor.value_or(0), 1, 1e-6);
  EXPECT_THAT(result.reason, testing::HasSubstr("squashed; but the path has been unstable since"));
  model.steps[0].until = at(1, ux, -5 * yield_strain);
  EXPECT_THAT(solve(model).reason, testing::HasSubstr("give it a bow"));
}

// The first mesh has no section in this zone, which is 2a = 0.14 long and centred on 5/8. By
// virtual work it adds (1/h - 1) (2/3) q a³ times the moment of a unit couple at the roller. The
// first end is stronger, and stays elastic.
TEST(Yielding, AShortZoneBetweenTheSectionsIsFound) {
  constexpr double a = 0.07;
  constexpr double q = 0.05;
  Model model = cantilever(1e4);
  model.geometry = Geometry::linear;
  model.accuracy = accuracy;
  model.supports = {{0, ux}, {0, uy}, {1, uy}};
  model.sections[0].yield_moment = q * (0.375 * 0.375 - a * a) / 2;
  model.sections[0].hardening = 0.01;
  model.steps = {{.nodal_loads = {{.node = 0, .mz = q / 8}}, .member_loads = {{.qy = -q}}}};
  model.sections[0].taper.yield = {[](double s) { return s < 0.25 ? 1 + 8 * (0.25 - s) : 1; },
                                   {0.25}};
  const Result result = completed(model);
  expect_estimated(result, moved(result.final, 1, rz), q / 48 + 99 * 2 * q * a * a * a / 3 * 0.625);
}

TEST(Yielding, ABeamIsStretchedAlongItsPlateau) {
  for (const Geometry geometry : {Geometry::linear, Geometry::nonlinear}) {
    Model model = yielding_cantilever(rectangle);
    model.geometry = geometry;
    model.steps = {{.displacements = {{{1, ux}, 5 * yield_strain}}}};
    const Result result = completed(model);
    expect_estimated(result, reaction(result.final, 1, ux), squash_load);
  }
}

TEST(Yielding, TheEstimateCoversABucklingLoad) {
  Model model = yielding_cantilever({.depth = 0.01, .width = 0.05});
  model.geometry = Geometry::second_order;
  const double euler = pi * pi / 4 * model.sections[0].I;
  model.steps = {{.nodal_loads = {{.node = 1, .fx = -euler}}, .until = factor(1.5)}};
  const Result result = solve(model);
  expect_estimated(result, result.critical_points.at(0).state.load_factor, 1);
}

// From each state past its peak the column could also unload, and would then never get there.
TEST(Yielding, AFallingBranchIsKept) {
  Model model{.nodes = {{"foot", 0, 0}, {"head", 70.9268, 0}},
              .sections = {{.E = 161883.3,
                            .yield_stress = 222.5775,
                            .fibres = {{0.0877749, 0, 0.221269},
                                       {0.55694, 0, 0.253391},
                                       {1.236696, 0, 0.331065},
                                       {2.010069, 0, 0.172778}}}},
              .members = {{.nodes = {1, 0}, .bow = 0.354898}},
              .supports = {{0, ux}, {0, uy}, {1, uy}},
              .steps = {{.nodal_loads = {{.node = 1, .fx = -217.7929, .mz = 37.53106}},
                         .until = at(1, rz, 0.06376)}},
              .accuracy = 1e-4};
  fill_constants(model.sections[0]);
  const Result result = completed(model);
  EXPECT_EQ(result.critical_points.size(), 1);
  EXPECT_NEAR(result.final.load_factor, 0.23266, 1e-4);  // by the reference
}

// Under thrust a column that stays elastic bends in a sine wave that no cubic follows.
TEST(Yielding, TheStationsAreAsAccurateAsTheNodes) {
  Model model = column(1e4, 0.01);
  model.geometry = Geometry::second_order;
  model.steps[0].until = factor(2);
  const Result exact = completed(model);
  model.sections[0].yield_moment = 1e3;
  model.sections[0].hardening = 0.1;
  model.accuracy = 1e-4;
  const Result result = completed(model);
  const std::vector<Station>& expected = exact.final.members[0];
  for (const Station& at : expected) {
    const auto found = std::ranges::find(result.final.members[0], at.s, &Station::s);
    ASSERT_NE(found, result.final.members[0].end());
    EXPECT_NEAR(found->rz, at.rz, 1e-7 * std::abs(expected.back().rz)) << at.s;
  }
}

TEST(Yielding, OtherElementsRefuseFibres) {
  Model model = yielding_cantilever(rectangle);
  model.members[0].element = "corotational";
  EXPECT_THAT(refusal(model), testing::HasSubstr("yield_stress"));
}

// The neutral axis z = y b/(2d) gives Mz = (1 - 1/12) b d²/4 and My = -(1/3) d b²/4.
TEST(Yielding, ARectangleCollapsesUnderBothMoments) {
  space::Model model = in_space(rectangle);
  const double plastic = 1.5 * first_moment;
  model.steps = {{.nodal_loads = {{.node = 1, .force = {0, plastic * 11 / 12, plastic / 6}}},
                  .until = {.value = 9}}};
  const space::Result result = space::solve(model);
  expect_estimated(result, result.peak_load_factor.value_or(0), 1, 10 * accuracy);
}

TEST(Yielding, ARoundColumnInSpaceDoesWhatItDoesInThePlane) {
  const SectionShape tube{Outline::tube, 0.1, 0, 0.01};
  for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
    Model plane = yielding_cantilever(tube, 0.02);
    space::Model spatial = in_space(tube);
    plane.geometry = spatial.geometry = geometry;
    spatial.sections[0].hardening = 0.02;
    plane.steps = {
        {.nodal_loads = {{.node = 1, .fx = -1e-6, .fy = 5e-8}}, .until = at(1, uy, 0.025)}};
    spatial.steps = {{.nodal_loads = {{.node = 1, .force = {-1e-6, 4e-8, 3e-8}}},
                      .until = {space::Freedom{1, space::Dof::uy}, 0.02}}};
    const space::Result result = space::solve(spatial);
    EXPECT_GT(result.final.members[0][0].yielded, 0.3);
    expect_estimated(result, result.final.load_factor, completed(plane).final.load_factor,
                     10 * accuracy);
  }
}

}  // namespace
}  // namespace equipath::test
