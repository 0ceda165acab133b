#include "equipath/space/verification.hpp"
#include "space_models.hpp"

namespace equipath::space {
namespace {

using testing::StartsWith;

std::string fault_after(const std::function<void(Model&)>& change) {
  Model model = cantilever();
  change(model);
  try {
    validate(model);
  } catch (const ModelError& error) {
    return error.what();
  }
  return "none";
}

TEST(SpaceValidation, AYAxisIsNeededOnlyWhereItMatters) {
  const auto missing = StartsWith("members.rod.y_axis: is missing");
  EXPECT_EQ(fault_after([](Model&) {}), "none");
  EXPECT_EQ(fault_after([](Model& m) {
              m.members[0].ends[1].released = {false, true, true};
            }),
            "none");
  EXPECT_THAT(fault_after([](Model& m) { m.sections[0].Iy = 2; }), missing);
  EXPECT_THAT(fault_after([](Model& m) { m.sections[0].shear_area_z = 2; }), missing);
  EXPECT_THAT(
      fault_after([](Model& m) { m.sections[0].taper.Iz.value = [](double s) { return 1 + s; }; }),
      missing);
  EXPECT_THAT(fault_after([](Model& m) { m.members[0].ends[0].released[2] = true; }), missing);
  EXPECT_THAT(fault_after([](Model& m) {
                m.steps[0].member_loads = {{.curvature = {0, 1, 0}}};
              }),
              missing);
  EXPECT_THAT(fault_after([](Model& m) {
                m.members[0].y_axis = {-2, 0, 1e-9};
              }),
              StartsWith("members.rod.y_axis: lies along the member"));
}

TEST(SpaceValidation, AShaftThatIsFreeToSpinTakesNoNetTorque) {
  const auto spins = StartsWith("members.rod: it is free to spin");
  const auto on_bearings = [](Model& m) {
    m.supports = {{0, ux}, {0, uy}, {0, uz}, {0, ry}, {0, rz}};
    m.steps[0].nodal_loads = {{.node = 1, .moment = {1, 0, 0}}};
  };
  EXPECT_THAT(fault_after(on_bearings), spins);
  EXPECT_EQ(fault_after([&](Model& m) {
              on_bearings(m);
              m.steps[0].nodal_loads.push_back({.node = 0, .moment = {-1, 0, 0}});
            }),
            "none");
  EXPECT_EQ(fault_after([&](Model& m) {
              on_bearings(m);
              m.inclines = {{0, 0.5}};
            }),
            "none");
  EXPECT_THAT(fault_after([](Model& m) {
                m.members[0].ends[0].released[0] = m.members[0].ends[1].released[0] = true;
                m.steps[0].point_loads = {{.moment = {1, 0, 0}}};
              }),
              spins);
}

TEST(SpaceValidation, FaultsNameTheirPlace) {
  EXPECT_THAT(fault_after([](Model& m) { m.sections[0].J = 0; }), StartsWith("sections.rod.J: "));
  EXPECT_THAT(fault_after([](Model& m) {
                m.sections[0].yield_stress = 1;
                m.members[0].y_axis = {0, 1, 0};
              }),
              StartsWith("sections.rod.yield_stress: "));
  EXPECT_THAT(fault_after([](Model& m) { m.nodes[1].z = HUGE_VAL; }), StartsWith("nodes.tip: "));
  EXPECT_THAT(fault_after([](Model& m) {
                m.members[0].through = {0.5, 0, 0};
              }),
              StartsWith("members.rod.through: "));
  EXPECT_THAT(fault_after([](Model& m) {
                m.inclines = {{0, 1, {}}};
              }),
              StartsWith("supports.root.axis: "));
  EXPECT_THAT(fault_after([](Model& m) {
                m.steps[0].until.freedom = {0, ry};
              }),
              StartsWith("steps[0].until: ry of node 'root' is held"));
  // A prescribed rotation holds all three.
  EXPECT_THAT(fault_after([](Model& m) {
                m.links = {{{1, ry}, {{{1, uz}}}}};
                m.steps[0].displacements = {{{1, rx}, 1}};
              }),
              StartsWith("steps[0].loads: ry of node 'tip' follows a link"));
}

}  // namespace
}  // namespace equipath::space
