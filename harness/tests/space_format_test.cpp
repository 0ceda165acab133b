// Format 2: the keys of space cases, their errors, and the comparison of space results.
#include <numbers>

#include "../fuzz/properties.hpp"
#include "format/quantity.hpp"
#include "support.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

using std::numbers::pi;
using testing::DoubleNear;
using testing::Optional;
using testing::StartsWith;

std::string sample() { return read_file(test_data() / "format-2/case.json"); }

// As it is read, and after being written and read again.
std::vector<space::Model> sample_models() {
  const AnyModel model = parse_case(sample(), "a").model;
  return {model.space(), parse_case(plain_case(model, ""), "b").model.space()};
}

TEST(Format2, SectionShapesGiveBothInertiasAndTheTorsionConstant) {
  for (const space::Model& model : sample_models()) {
    const space::Section& plank = model.sections[1];
    EXPECT_DOUBLE_EQ(plank.Iz, 8.0 / 12);  // its depth, 2, lies along y
    EXPECT_DOUBLE_EQ(plank.Iy, 2.0 / 12);
    EXPECT_NEAR(plank.J / 2, 0.229, 5e-4);  // the tabulated factor for sides of 2 to 1
    EXPECT_DOUBLE_EQ(model.sections[2].J, pi / 2);
    EXPECT_DOUBLE_EQ(model.sections[3].J, pi * 15 / 32);
    EXPECT_DOUBLE_EQ(model.sections[0].Iz * model.sections[0].taper.Iz(0.5), 2.5);
    EXPECT_EQ(model.sections[0].shear_area_z, 7);
  }
}

TEST(Format2, EndsAreJoinedAxisByAxis) {
  for (const space::Model& model : sample_models()) {
    const space::MemberEnd& top = model.members[0].ends[1];
    EXPECT_THAT(top.springs, ElementsAre(Optional(50), std::nullopt, std::nullopt));
    EXPECT_THAT(top.released, ElementsAre(false, false, true));
    EXPECT_THAT(model.members[1].ends[1].springs,
                ElementsAre(std::nullopt, Optional(70), Optional(70)));
    EXPECT_THAT(model.members[2].ends[0].released, ElementsAre(false, true, true));
    EXPECT_THAT(model.members[2].ends[1].released, ElementsAre(true, false, false));
    EXPECT_THAT(model.members[0].y_axis, Optional(ElementsAre(1, 0, 0)));
    EXPECT_EQ(model.members[0].twist, 0.5);
    EXPECT_THAT(model.members[1].through, Optional(ElementsAre(2, 0, 3.5)));
    EXPECT_THAT(model.inclines.at(0).axis, ElementsAre(1, 1, 0));
  }
}

TEST(Format2, LoadsKeepTheirComponents) {
  for (const space::Model& model : sample_models()) {
    const space::Step& step = model.steps[0];
    EXPECT_THAT(step.nodal_loads[0].force, ElementsAre(1, 2, 3));
    EXPECT_THAT(step.nodal_loads[0].moment, ElementsAre(4, 5, 6));
    EXPECT_TRUE(step.nodal_loads[0].follower);
    EXPECT_THAT(step.member_loads[0].q, ElementsAre(1, 2, 3 + 0.5 * 10));
    EXPECT_EQ(step.member_loads[0].strain, 0.5);
    // A fibre at (y, z) has the strain z κy − y κz.
    EXPECT_THAT(step.member_loads[0].curvature, ElementsAre(0.1, 0.5 + 0.5, 0.5 - 0.25));
    EXPECT_EQ(step.member_loads[1].q[2] * step.member_loads[1].profile(0.5), -1);
    EXPECT_EQ(step.member_loads[1].axes, LoadAxes::projected);
    EXPECT_THAT(step.point_loads[0].moment, ElementsAre(2, 0, 0));
    EXPECT_EQ(step.until.freedom, (space::Freedom{5, space::Dof::uz}));
    EXPECT_EQ(model.steps[1].displacements.size(), 3);
  }
  try_as_case(sample());
}

TEST(Format2, BadInputNamesThePlaceAndTheRemedy) {
  const std::vector<std::array<std::string, 3>> slips{
      {R"("format": 2,)", "", R"(nodes.a: three coordinates make a space model; add "format": 2)"},
      {"[4, 3, 0]", "[4, 3]", R"(nodes.e: it has two coordinates, but "a" has three; give every)"},
      {R"("J": 1)", R"("J": 1, "Cw": 2)", "sections.plain.Cw: the warping constant is Iw"},
      {R"("J": 1)", R"("J": 1, "yield_moment": 2)",
       "sections.plain.yield_moment: plasticity in space beams"},
      {R"("J": 1)", R"("J": 1, "yield_stress": 2)",
       "sections.plain.yield_stress: plasticity in space beams"},
      {"corotational", "inelastic", "members.tie.element: plasticity in space beams"},
      {R"("Iy": 2)", R"("I": 2)", "sections.plain.I: a section in space has Iy, Iz and J"},
      {R"("width": 1)", R"("width": "1 + s")", "sections.plank.J: a rectangle that varies"},
      {R"("y_axis": [1, 0, 0],)", "", "members.post.y_axis: is missing"},
      {"[1, 0, 0]", "[0, 0, 2]", "members.post.y_axis: lies along the member"},
      {"[2, 0, 3.5]", "[2, 0]", "members.bow.through: expected 3 items"},
      {R"("d": ["rx"])", R"("c": ["ry"])",
       "members.tie.end_releases.c[0]: this motion is released twice"},
      {R"("d": ["rx"])", R"("a": ["rx"])", R"(members.tie.end_releases.a: "a" is not an end)"},
      {R"("angle": 0.25,)", "", "supports.e.angle: this key is missing"},
      {R"("qx": 1)", R"("pressure": 1)", "steps[0].loads[1].pressure: pressure has no direction"},
      {"curvature_x", "curvature", "steps[0].loads[1].curvature: in space it needs an axis"},
      {R"("ry": 0.2)", R"("mz": 0.2)",
       "steps[1].loads[0].mz: a prescribed rotation holds all three"},
      {"My(post, 0)", "M(post, 0)", "checks[0].quantity[1]: unknown function"}};
  for (const auto& [from, to, message] : slips) {
    const std::string text = replaced(sample(), from, to);
    EXPECT_THAT(input_error([&] { parse_case(text, "a"); }), StartsWith("a: " + message));
  }
}

TEST(Format2, APlaneModelStaysPlaneAndInFormat1) {
  const std::string text = replaced(cantilever_text(), R"("format": 1)", R"("format": 2)");
  const AnyModel model = parse_case(text, "a").model;
  EXPECT_THAT(result_json(model, Result{}), HasSubstr(R"("format": 1)"));
  EXPECT_THAT(input_error([&] { parse_case(replaced(text, R"("fy")", R"("fz")"), "a"); }),
              StartsWith("a: steps[0].loads[0].fz: unknown key"));
}

space::Result turned_by(const space::Vector3& rotation) {
  space::Result result;
  result.final.load_factor = 1;
  result.final.nodes = {{1, {0, 0, 0, rotation[0], rotation[1], rotation[2]}}};
  return result;
}

TEST(Format2, RotationVectorsThatDifferByWholeTurnsAreEqual) {
  const auto error = [model = sample_models()[0]](const space::Vector3& a,
                                                  const space::Vector3& b) {
    const space::Result expected = turned_by(b);
    return ErrorNorm(model, expected).state(turned_by(a).final, expected.final).error;
  };
  EXPECT_LT(error({0.6 * pi, 0, 0.8 * pi}, {-0.6 * pi, 0, -0.8 * pi}), 1e-15);
  EXPECT_LT(error({0, 1 + 4 * pi, 0}, {0, 1, 0}), 1e-14);
  EXPECT_THAT(error({0, -1, 0}, {0, 1, 0}), DoubleNear(2, 1e-15));
  EXPECT_GT(error({pi, 0, 0}, {0, pi, 0}), 0.9);
}

TEST(Format2, TheArgumentsTellAReactionFromASectionForce) {
  const Case source = parse_case(sample(), "a");
  space::Result result;
  result.final.reactions = {{0, {1, 2, 3, 4, 5, 6}}};
  result.final.members = {{{.s = 0, .moment = {7, 8, 9}}, {.s = 1, .rotation = {0.5, 0, 0}}}};
  EXPECT_EQ(evaluate_quantity("100*my(a) + My(post, 0) + rx(post, 1)", source.runs[0],
                              {result.final, {}, {}, {}}),
            508.5);
}

}  // namespace
}  // namespace equipath::harness
