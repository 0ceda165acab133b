// Thin-walled members against closed forms, and against the classical loads of Ritz's method.
#include "equipath/closed_forms.hpp"
#include "equipath/shapes.hpp"
#include "space_models.hpp"

namespace equipath::space {
namespace {

using equipath::reference::closed_form;
using testing::HasSubstr;

Section warping_section(double Iw) {
  return {.name = "open", .E = 1, .G = 1, .A = 1e4, .Iy = 20, .Iz = 100, .J = 1, .Iw = Iw};
}

Model restrained_cantilever(double mu) {
  Model model = loaded(cantilever(warping_section(1 / (mu * mu))), {1, {}, {1, 0, 0}});
  model.geometry = Geometry::linear;
  model.warping_supports = {0};
  return model;
}

double first_critical_load(const Model& model) {
  return completed(model).critical_points.at(0).state.load_factor;
}

TEST(ThinWalls, RestrainedTorsionHasLayersOfAnyWidth) {
  for (const double mu : {0.01, 2.0, 14.0, 300.0, 1e7}) {
    const Result result = completed(restrained_cantilever(mu));
    for (const Station& at : result.final.members[0]) {
      SCOPED_TRACE(testing::Message() << "mu " << mu << " at " << at.s);
      const double root = closed_form("restrained_bimoment", {0, mu});
      EXPECT_NEAR(at.rotation[0], closed_form("restrained_twist", {at.s, mu}), 1e-12);
      EXPECT_NEAR(at.warping->bimoment, closed_form("restrained_bimoment", {at.s, mu}),
                  -1e-9 * root);
      EXPECT_NEAR(at.warping->torque, closed_form("restrained_warping_torque", {at.s, mu}), 1e-10);
      EXPECT_NEAR(at.warping->torque + at.warping->saint_venant_torque, 1, 1e-14);
    }
  }
}

TEST(ThinWalls, WarpingPassesOnlyBetweenMembersInLine) {
  Model model = restrained_cantilever(2);
  model.nodes.push_back({"joint", 0.3});
  model.members = {{.name = "a", .nodes = {2, 0}, .y_axis = {{0, 1, 0}}},
                   {.name = "b", .nodes = {2, 1}, .y_axis = {{0, 0, 1}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, rx), closed_form("restrained_twist", {1, 2}), 1e-14);
  model.members[1].ends[0].warps_freely = true;
  EXPECT_NEAR(moved(completed(model).final, 1, rx),
              0.3 * closed_form("restrained_twist", {1, 0.6}) + 0.7, 1e-14);
}

TEST(ThinWalls, AForceThroughTheShearCentreDoesNotTwist) {
  Model model = restrained_cantilever(3);
  model.sections[0].shear_centre = {0.1, -0.2};
  model.steps = {{.member_loads = {{.q = {0, 1, 2}, .offset = {0.1, -0.2}}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, rx), 0, 1e-15);
  model.steps = {{.nodal_loads = {{1, {0, 1, 2}}}}};
  EXPECT_NEAR(moved(completed(model).final, 1, rx), -0.4 * closed_form("restrained_twist", {1, 3}),
              1e-14);
}

// Iz is so large that the beam does not bend before it buckles.
TEST(ThinWalls, UniformMomentBucklesAtTheClassicalLoad) {
  for (const auto& [Iw, beta] : {std::pair{0.2, 0.0}, {0.2, -0.1}, {1e-5, 0.1}, {0.0, -0.1}}) {
    Model model = cantilever(warping_section(Iw));
    model.sections[0].A = model.sections[0].Iz = 1e14;
    model.sections[0].shear_centre = {-beta / 2, 0};
    model.sections[0].beta_z = beta;
    model.supports = forks();
    const double M = closed_form("critical_moment", {1, 20, 1, Iw, beta});
    model.steps = {
        {.nodal_loads = {{0, {}, {0, 0, -M}}, {1, {}, {0, 0, M}}}, .until = {.value = 1.02}}};
    EXPECT_NEAR(first_critical_load(model), 1, 1e-10) << Iw << ", " << beta;
  }
}

TEST(ThinWalls, LoadHeightAgreesWithRitzsMethod) {
  const auto beam = [](const SectionShape& shape, double length) {
    Section section{.name = "I", .E = 210e6, .G = 81e6, .A = 1e9, .Iz = 1e7, .shape = shape};
    fill_constants(section);
    return cantilever(section, length);
  };
  Model model = beam({Outline::i_section, 0.3, 0.2, 0.015, 0.01}, 6);
  model.supports = forks();
  model.steps = {
      {.point_loads = {{.force = {0, -1, 0}, .offset = {0.15, 0}}}, .until = {.value = 200}}};
  EXPECT_NEAR(first_critical_load(model), 178.6033977, 1e-7);

  model = beam({Outline::i_section, 0.3, 0.2, 0.015, 0.01, 0.15, 0.012}, 4);
  model.warping_supports = {0};
  model.steps = {{.point_loads = {{.at = 1, .force = {0, -1, 0}, .offset = {0.1, 0}}},
                  .until = {.value = 90}}};
  EXPECT_NEAR(first_critical_load(model), 78.10851906, 1e-8);
}

TEST(ThinWalls, StrutsBendAndTwistTogether) {
  const double r0 = std::sqrt(120 / 1e4 + 0.1 * 0.1 + 0.05 * 0.05);
  for (const double Iw : {0.0, 0.1}) {
    const double P =
        closed_form("flexural_torsional_load",
                    {20 * pi * pi, 100 * pi * pi, closed_form("torsional_load", {1, 1, Iw, r0}),
                     0.1 / r0, 0.05 / r0});
    Model model = loaded(cantilever(warping_section(Iw)), {1, {-P, 0, 0}}, 1.02);
    model.sections[0].shear_centre = {0.1, 0.05};
    model.supports = forks();
    for (const Geometry geometry : {Geometry::second_order, Geometry::nonlinear}) {
      model.geometry = geometry;
      const Result result = completed(model, {.inextensible = true});
      EXPECT_NEAR(result.critical_points.at(0).state.load_factor, 1, 1e-10) << Iw;
      EXPECT_EQ(result.final.stability_index, 1);
    }
  }
}

TEST(ThinWalls, ACruciformStopsWhereItLosesItsTorsionalStiffness) {
  Model model = loaded(cantilever(warping_section(0)), {1, {-1e4 / 120, 0, 0}}, 2);
  model.supports = forks();
  const Result result = reference::solve(model);
  EXPECT_THAT(result.reason, HasSubstr("every wavelength"));
  EXPECT_NEAR(result.final.load_factor, 1, 1e-8);
}

TEST(ThinWalls, ATwistedStripStiffensAndShortens) {
  for (const double Iw : {0.0, 1e-9}) {
    Section strip{
        .name = "strip", .E = 2.6, .G = 1, .shape = {{Outline::rectangle, 0.1, 0.004}}, .Iw = Iw};
    fill_constants(strip);
    Model model = cantilever(strip);
    model.supports.insert(model.supports.end(), {{1, uy}, {1, uz}, {1, ry}, {1, rz}});
    const double torque = closed_form("twisted_strip_torque", {2, strip.J, 2.6, 0.1, 0.004});
    const Result result = completed(loaded(model, {1, {}, {torque, 0, 0}}));
    EXPECT_NEAR(moved(result.final, 1, rx), 2, 1e-11);
    EXPECT_NEAR(moved(result.final, 1, ux), -2 * (strip.Iy + strip.Iz) / strip.A, 1e-13);
  }
}

// The cubic of a rod without warping is shot across, and a thin layer is collocated.
TEST(ThinWalls, LittleWarpingIsAlmostNone) {
  const auto bent = [](double Iw) {
    Model model = cantilever(warping_section(Iw));
    model.sections[0].shear_centre = {0.02, -0.03};
    model.sections[0].beta_y = 0.02;
    model.sections[0].beta_z = -0.03;
    model.members[0].twist = 0.5;
    model.steps = {{.nodal_loads = {{1, {2, 6, -4}, {1, 0, 0}}}}};
    return completed(model).final;
  };
  const State without = bent(0);
  const State with = bent(1e-12);
  EXPECT_GT(std::abs(moved(without, 1, rx)), 0.5);
  for (const Dof dof : all_dofs) EXPECT_NEAR(moved(with, 1, dof), moved(without, 1, dof), 1e-10);
}

TEST(ThinWalls, ALayerBeyondTheDigitsIsRefused) {
  EXPECT_THAT([] { reference::check_covered(restrained_cantilever(1e12)); },
              testing::ThrowsMessage<ModelError>(HasSubstr("give Iw = 0")));
}

}  // namespace
}  // namespace equipath::space
