// Thin-walled members, foundations, offsets and distributed moments, against closed forms.
#include "equipath/shapes.hpp"
#include "equipath/space/solver.hpp"
#include "models.hpp"

namespace equipath::thin_walled_test {
namespace {

using space::Vector3;
using test::pi;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;
using enum space::Dof;

constexpr double accuracy = 1e-8;

template <class AnyModel>
auto verified(const AnyModel& model) {
  auto result = solve(model);
  EXPECT_EQ(result.status, Status::completed) << result.reason;
  EXPECT_THAT(result.warnings, Not(Contains(HasSubstr("error"))));
  return result.final;
}

double moved(const space::State& state, std::size_t node, space::Dof dof) {
  return space::value_at(state.nodes, {node, dof}).value();
}

// Of length 1 along x, with one empty step and no supports.
space::Model rod(const space::Section& section) {
  return {.nodes = {{"a"}, {"b", 1}},
          .sections = {section},
          .members = {{.name = "rod", .nodes = {0, 1}, .y_axis = Vector3{0, 1, 0}}},
          .steps = {{}}};
}
space::Model on_forks(const space::Section& section) {
  space::Model model = rod(section);
  model.supports = {{0, ux}, {0, uy}, {0, uz}, {0, rx}, {1, uy}, {1, uz}, {1, rx}};
  return model;
}
space::Model clamped(const space::Section& section) {
  space::Model model = rod(section);
  for (const space::Dof dof : space::all_dofs) model.supports.push_back({0, dof});
  return model;
}

// r₀² = 0.01 + ys², and GJ = 0.1.
space::Section open_section(double Iw, double ys = 0, double beta_z = 0) {
  return {.E = 1,
          .G = 0.5,
          .A = 1000,
          .Iy = 1,
          .Iz = 9,
          .J = 0.2,
          .Iw = Iw,
          .shear_centre = std::array{ys, 0.0},
          .beta_z = beta_z};
}

TEST(ThinWalled, RestrainedTorsionHasItsBoundaryLayer) {
  for (const double width : {30.0, 0.3, 0.02, 1e-4}) {
    space::Model model = clamped(open_section(0.1 * width * width));
    model.geometry = Geometry::linear;
    model.warping_supports = {0};
    model.steps[0].nodal_loads = {{.node = 1, .moment = {0.1, 0, 0}}};
    const space::State state = verified(model);
    const double root = width * std::tanh(1 / width);
    EXPECT_NEAR(moved(state, 1, rx) / (1 - root), 1, accuracy) << width;
    for (const space::Station& at : state.members[0]) {
      const double near = std::exp(-at.s / width) / (1 + std::exp(-2 / width));
      const double far = std::exp((at.s - 2) / width) / (1 + std::exp(-2 / width));
      EXPECT_NEAR(at.warping->bimoment / (0.1 * root), width * (far - near) / root, accuracy);
      EXPECT_NEAR(at.warping->torque / 0.1, near + far, accuracy) << width << " " << at.s;
      EXPECT_NEAR(at.warping->saint_venant_torque / 0.1, 1 - near - far, accuracy);
    }
  }
}

TEST(ThinWalled, UniformMomentBucklesAsTheClosedFormSays) {
  for (const double Iw : {0.0, 0.02}) {
    for (const double beta : {0.0, -0.15, 0.15}) {
      space::Model model = on_forks(open_section(Iw, -beta / 2, beta));
      model.steps[0].nodal_loads = {{.node = 0, .moment = {0, 0, -1}},
                                    {.node = 1, .moment = {0, 0, 1}}};
      const double euler = pi * pi;
      const double moment =
          euler * (std::sqrt(beta * beta / 4 + (0.1 + euler * Iw) / euler) - beta / 2);
      EXPECT_NEAR(buckle(model, 1).load_factors.at(0) / moment, 1, accuracy) << Iw << " " << beta;
    }
  }
}

TEST(ThinWalled, StrutsBuckleInTorsionAndInFlexureWithTorsion) {
  for (const Geometry geometry : {Geometry::nonlinear, Geometry::second_order}) {
    for (const auto& [Iw, ys] : {std::pair{0.0, 0.0}, {1e-3, 0.0}, {0.0, 0.05}, {0.01, 0.1}}) {
      space::Model model = on_forks(open_section(Iw, ys));
      model.sections[0].Iy = 3;
      model.sections[0].Iz = 7;
      model.geometry = geometry;
      model.steps[0].nodal_loads = {{1, {-1, 0, 0}}};
      const double radius = 0.01 + ys * ys;
      const double flexure = 3 * pi * pi;
      const double torsion = (0.1 + pi * pi * Iw) / radius;
      const double sum = flexure + torsion;
      const double load =
          2 * flexure * torsion / (sum + std::sqrt(sum * sum - 0.04 / radius * flexure * torsion));
      const space::Buckling found = buckle(model, 1);
      EXPECT_NEAR(found.load_factors.at(0) / load, 1, accuracy) << Iw << " " << ys;
      EXPECT_THAT(found.warnings, Not(Contains(HasSubstr("error"))));
    }
  }
}

// Where the moment is largest, Wagner's term cancels GJ before any lateral wave forms.
TEST(ThinWalled, AShortTeeBucklesWhereItLosesItsTorsionalStiffness) {
  space::Model model = on_forks(open_section(0, 0.05, -1));
  model.steps[0].nodal_loads = {{.node = 0, .moment = {0, 0, 1}}};
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0) / 0.1, 1, accuracy);
  model.steps[0] = {.point_loads = {{.force = {0, 1, 0}}}, .until = {.value = 0.44}};
  EXPECT_THAT(solve(model).warnings, Contains(HasSubstr("has lost its torsional stiffness")));
}

// T = GJ k + E t b⁵ k³/360, and the strip shortens by b² k²/24, if t is small beside b.
TEST(ThinWalled, ATwistedStripStiffensAndShortens) {
  const double b = 0.1;
  const double t = 0.002;
  space::Section strip{.E = 1, .G = 0.4, .shape = SectionShape{Outline::rectangle, b, t}, .Iw = 0};
  fill_constants(strip);
  space::Model model = clamped(strip);
  model.supports.insert(model.supports.end(), {{1, uy}, {1, uz}, {1, ry}, {1, rz}});
  const double k = 1.5;
  const double quartic = b * t * (std::pow(b, 4) + std::pow(t, 4)) / 360;
  model.steps[0].nodal_loads = {
      {.node = 1, .moment = {0.4 * strip.J * k + quartic * k * k * k, 0, 0}}};
  const space::State state = verified(model);
  EXPECT_NEAR(moved(state, 1, rx), k, accuracy);
  EXPECT_NEAR(moved(state, 1, ux), -(b * b + t * t) * k * k / 24, accuracy);
}

// The loads twist it far, and the result is checked against statics.
space::Model channel_cantilever(Geometry geometry) {
  space::Section channel{
      .E = 1e7, .G = 4e6, .shape = SectionShape{Outline::channel, 0.06, 0.03, 0.003, 0.002}};
  fill_constants(channel);
  space::Model model = clamped(channel);
  model.geometry = geometry;
  model.warping_supports = {0};
  model.steps[0].member_loads = {{.q = {0, -0.1, 0}, .offset = {0.03, 0.01}}};
  model.steps[0].point_loads = {{.at = 1, .force = {-0.02, -0.05, 0}, .offset = {0.03, 0}}};
  return model;
}

TEST(ThinWalled, WarpingIsContinuousBetweenMembersThatPointAtEachOther) {
  for (const Geometry geometry : {Geometry::linear, Geometry::second_order, Geometry::nonlinear}) {
    space::Model model = channel_cantilever(geometry);
    const space::State whole = verified(model);
    model.nodes.push_back({"middle", 0.4});
    model.members[0].nodes = {0, 2};
    // The channel is symmetric about z, so turning y over keeps its place.
    model.members.push_back({.name = "back", .nodes = {1, 2}, .y_axis = Vector3{0, -1, 0}});
    space::Step& step = model.steps[0];
    step.member_loads.push_back({.member = 1, .q = {0, -0.1, 0}, .offset = {-0.03, 0.01}});
    step.point_loads = {{.member = 1, .at = 0, .force = {-0.02, -0.05, 0}, .offset = {-0.03, 0}}};
    const space::State split = verified(model);
    EXPECT_GT(std::abs(moved(whole, 1, rx)), 0.1);
    for (const space::Dof dof : space::all_dofs)
      EXPECT_NEAR(moved(split, 1, dof), moved(whole, 1, dof), accuracy);
    model.members[1].ends[1].warps_freely = true;
    EXPECT_NEAR(verified(model).members[0].back().warping->bimoment, 0, 1e-12);
  }
}

// Its rate of twist jumps under the load, and with it the shear of second-order theory.
TEST(ThinWalled, ATorqueAtTheEndOfATeePassesTheCheck) {
  space::Model model = clamped(open_section(0, 0.1));
  model.geometry = Geometry::second_order;
  model.steps[0] = {.nodal_loads = {{1, {-1, 0, 0}}},
                    .point_loads = {{.at = 1, .moment = {0.002, 0, 0}}}};
  const space::Station tip = verified(model).members[0].back();
  const double k = tip.warping->twist_rate;
  EXPECT_NEAR(tip.force[2], -tip.rotation[1] - 0.1 * k, 1e-12);
  EXPECT_NEAR(tip.moment[0] - 0.1 * tip.force[2], (0.1 - 0.01) * k, 1e-12);
}

TEST(ThinWalled, ABeamLeavesItsPlaneAtTheBifurcation) {
  space::Model model = on_forks(open_section(0.02, 0.05, -0.1));
  model.sections[0].Iz = model.sections[0].A = 1e7;
  model.steps[0].point_loads = {{.force = {0, -1, 0}, .offset = {0.1, 0}}};
  const double classical = buckle(model, 1).load_factors.at(0);
  model.steps[0].branch = Branch::switch_at_first;
  model.steps[0].until.value = 1.01 * classical;
  const space::Result result = solve(model);
  ASSERT_EQ(result.status, Status::completed) << result.reason;
  EXPECT_NEAR(result.critical_points.at(0).state.load_factor / classical, 1, 1e-5);
  EXPECT_GT(std::abs(moved(result.final, 0, ry)), 0.01);
}

TEST(LoadsAlongMembers, AnOffsetActsLikeARigidArm) {
  Model model = test::cantilever(1000);
  model.steps[0].point_loads = {{.at = 1, .fx = -0.5, .fy = -2, .offset = 0.2}};
  const State offset = verified(model);
  model.nodes.push_back({"arm", 1, 0.2});
  model.members.push_back({.name = "arm", .nodes = {1, 2}, .element = "rigid"});
  model.steps[0] = {.nodal_loads = {{2, -0.5, -2}}};
  EXPECT_NEAR(test::moved(offset, 1, test::rz), test::moved(verified(model), 1, test::rz),
              accuracy);
}

// M = m (1 - s), whatever the rotation.
TEST(LoadsAlongMembers, ADistributedMomentCurlsACantilever) {
  Model plane = test::cantilever(1000);
  plane.steps[0].member_loads = {{.qmz = 4}};
  EXPECT_NEAR(test::moved(verified(plane), 1, test::rz), 2, accuracy);
  space::Model model = clamped({.E = 1, .G = 1, .A = 1000, .Iy = 100, .Iz = 1, .J = 100});
  model.steps[0].member_loads = {{.qm = {0, 0, 4}}};
  EXPECT_NEAR(moved(solve(model).final, 1, rz), 2, accuracy);
}

// A free beam with 4 EI β⁴ = k and β = 10, under a unit load at its middle. Hetényi's bed sinks by
// (β/2k) (2 + cos βL + cosh βL)/(sin βL + sinh βL). One that cannot pull has βL = π.
TEST(LoadsAlongMembers, ABeamSinksIntoItsFoundation) {
  const double k = 4e4;
  for (const auto only : {std::optional<Only>(), std::optional(Only::compression)}) {
    const double reach = only ? pi : 10;
    const double sag =
        5 / k * (2 + std::cos(reach) + std::cosh(reach)) / (std::sin(reach) + std::sinh(reach));
    Model plane = test::cantilever(1000);
    plane.geometry = Geometry::linear;
    plane.supports = {{0, test::ux}};
    plane.members[0].foundation = {k, only};
    plane.steps[0].point_loads = {{.fy = -1}};
    const auto middle = [](const auto& state) {
      return *std::ranges::find_if(state.members[0], [](const auto& at) { return at.s == 0.5; });
    };
    EXPECT_NEAR(middle(verified(plane)).uy / sag, -1, accuracy);
    space::Model model = rod({.E = 1, .G = 1, .A = 1000, .Iy = 1, .Iz = 2, .J = 1});
    model.geometry = Geometry::linear;
    model.supports = {{0, ux}, {0, uy}, {0, rx}, {0, rz}};
    model.members[0].foundation = {{0, k}, only};
    model.steps[0].point_loads = {{.force = {0, 0, -1}}};
    EXPECT_NEAR(middle(verified(model)).displacement[2] / sag, -1, accuracy);
  }
}

TEST(LoadsAlongMembers, ABeamThatIsLiftedOffStopsAndNamesItsFoundation) {
  Model model = test::cantilever(1000);
  model.supports = {{0, test::ux}};
  model.members[0].foundation = {100, Only::compression};
  model.steps[0].point_loads = {{.fy = 1}};
  EXPECT_THAT(solve(model).reason, HasSubstr("off the one-sided foundation of member 'beam'"));
}

// P = n²π² + k/(n²π²) is least in four half waves.
TEST(LoadsAlongMembers, AStrutBucklesOnItsFoundation) {
  const double load = 16 * pi * pi + 2e4 / (16 * pi * pi);
  Model plane = test::cantilever(1e6);
  plane.supports = {{0, test::ux}, {0, test::uy}, {1, test::uy}};
  plane.members[0].foundation = {2e4};
  plane.steps[0].nodal_loads = {{1, -1}};
  EXPECT_NEAR(buckle(plane, 1).load_factors.at(0) / load, 1, accuracy);
  space::Model model = on_forks({.E = 1, .G = 1, .A = 1e6, .Iy = 100, .Iz = 1, .J = 1});
  model.members[0].foundation = space::Foundation{{2e4, 1}};
  model.steps[0].nodal_loads = {{1, {-1, 0, 0}}};
  EXPECT_NEAR(buckle(model, 1).load_factors.at(0) / load, 1, accuracy);
}

// A load that lifts a strut off a one-sided bed leaves it Euler's load.
TEST(LoadsAlongMembers, AStrutThatIsLiftedBucklesWithoutItsFoundation) {
  Model model = test::cantilever(1e6);
  model.supports = {{0, test::ux}, {0, test::uy}, {1, test::uy}};
  model.members[0].foundation = {2e4, Only::compression};
  model.steps[0] = {.nodal_loads = {{1, -1}}, .member_loads = {{.qy = 0.01}}};
  const Buckling lifted = buckle(model, 1);
  EXPECT_NEAR(lifted.load_factors.at(0) / (pi * pi), 1, accuracy);
  EXPECT_THAT(lifted.warnings, Contains(HasSubstr("lifts off")));
}

TEST(LoadsAlongMembers, OtherElementsRefuseThemByName) {
  Model plane = test::cantilever(1000);
  test::use_element(plane, "hermite", 4);
  plane.steps[0].member_loads = {{.qmz = 1}};
  EXPECT_THAT(test::refusal(plane), HasSubstr("cannot honour a distributed moment"));
  plane.members[0].foundation = {1};
  EXPECT_THAT(test::refusal(plane), HasSubstr("cannot honour a foundation"));
  space::Model model = channel_cantilever(Geometry::linear);
  model.members[0].element = "corotational";
  EXPECT_THAT([&] { solve(model); },
              testing::ThrowsMessage<ModelError>(HasSubstr("cannot honour a thin-walled section")));
}

}  // namespace
}  // namespace equipath::thin_walled_test
