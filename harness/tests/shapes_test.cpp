// Shapes, fibres and residual stresses: their geometry, their keys, their errors and their results.
#include "equipath/shapes.hpp"

#include <numbers>

#include "../fuzz/properties.hpp"
#include "equipath/space/verification.hpp"
#include "format/quantity.hpp"
#include "pages/result_text.hpp"
#include "support.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

using testing::StartsWith;

std::string plane_text() { return read_file(test_data() / "format-1-steel/case.json"); }
std::string space_text() { return read_file(test_data() / "format-2-steel/case.json"); }

// As it is read, and after being written and read again.
std::vector<AnyModel> both_ways(const std::string& text) {
  const AnyModel model = parse_case(text, "a").model;
  return {model, parse_case(plain_case(model, ""), "b").model};
}

// The expected values take each shape as the difference of rectangles.
TEST(Shapes, HaveTheConstantsOfTheirPlates) {
  for (const AnyModel& model : both_ways(plane_text())) {
    const std::vector<Section>& sections = model.plane().sections;
    EXPECT_NEAR(sections[0].I, (2 * 216 + 8 * 0.125) / 12, 1e-13);
    const Section& girder = sections[1];  // at s = 1/2 it is 12 deep; y is from its underside
    const double first = (6 * 144 - 5.5 * 121 + 3.5 * 4) / 2;
    const double second = (6 * 1728 - 5.5 * 1331 + 3.5 * 8) / 3;
    EXPECT_NEAR(girder.A * girder.taper.A(0.5), 18.5, 1e-13);
    EXPECT_NEAR(girder.I * girder.taper.I(0.5), second - first * first / 18.5, 1e-11);
    EXPECT_NEAR(sections[2].I, 1 * 4 + 2 * 1, 1e-14);
    EXPECT_NEAR(sections[3].I * sections[3].taper.I(1), 1.0 / 12, 1e-15);
    EXPECT_NEAR(sections[4].I, (4 * 1000 - 3.5 * 512) / 12, 1e-12);
    EXPECT_EQ(sections[5].I, 7);
    EXPECT_NEAR(constants_of(*sections[5].shape).Iz, (4 * 125 - 3 * 64) / 3.0 - 26 * 26 / 8.0,
                1e-13);
    EXPECT_NEAR(sections[7].I, (4 * 216 - 3 * 64) / 12.0, 1e-13);
    EXPECT_NEAR(constants_of(*sections[0].shape).J, (2 * 6 + 8 * 0.125) / 3, 1e-14);
    EXPECT_NEAR(constants_of(*sections[7].shape).J, 4 * 17.5 * 17.5 / (7 + 20), 1e-13);
    EXPECT_EQ(model.plane().members[0].bow, 0.04);
    EXPECT_EQ(model.plane().accuracy, 1e-4);
    EXPECT_TRUE(yields_in_fibres(sections[3]));
  }
  try_as_case(plane_text());
}

TEST(Shapes, AChannelOnItsWeakAxisOpensTowardsY) {
  const std::vector<Plate> plates = plates_of({Outline::channel, 10, 4, 1, 0.5, {}, {}, true});
  const double centroid = (8 * 2 + 4 * 0.25) / 12;  // from the back of the web
  EXPECT_NEAR(plates.back().y, 0.25 - centroid, 1e-15);
  EXPECT_EQ(plates.back().width, 8);
}

TEST(Shapes, AnAngleTurnsOntoItsPrincipalAxes) {
  for (const AnyModel& model : both_ways(space_text())) {
    const space::Section& angle = model.space().sections[0];
    // On its legs Iz = 30.75, Iy = 10.75 and Iyz = -10.
    EXPECT_NEAR(angle.Iz, 20.75 + 10 * std::numbers::sqrt2, 1e-12);
    EXPECT_NEAR(angle.Iy, 20.75 - 10 * std::numbers::sqrt2, 1e-12);
    EXPECT_NEAR(turn_of(*angle.shape), std::numbers::pi / 8, 1e-14);
    EXPECT_NEAR(model.space().sections[1].Iy, 6, 1e-14);
    EXPECT_THAT(model.space().members[0].bow, ElementsAre(0.04, -0.02));
    EXPECT_THAT(warnings_of(model.space()), ElementsAre(HasSubstr("warping is ignored")));
  }
  try_as_case(space_text());
}

TEST(Shapes, ResidualStressesBalanceAndReachTheirPeakAtTheTips) {
  for (const ResidualPattern pattern : {ResidualPattern::eccs, ResidualPattern::lehigh}) {
    for (const bool weak : {false, true}) {
      double force = 0;
      double moment = 0;
      double at_tip = 0;
      for (const Plate& p :
           plates_of({Outline::i_section, 10, 6, 1, 0.5, {}, {}, weak}, {{pattern, 0.3}})) {
        const double area = p.depth * p.width;
        force += p.residual * area;
        moment += (p.residual * p.y + p.residual_per_y * p.depth * p.depth / 12) * area;
        const auto [y, z] = weak ? std::pair(3.0, 4.5) : std::pair(4.5, 3.0);
        if (std::abs(y - p.y) <= p.depth / 2 && std::abs(z - p.z) <= p.width / 2)
          at_tip = p.residual + p.residual_per_y * (y - p.y) + p.residual_per_z * (z - p.z);
      }
      EXPECT_NEAR(force, 0, 1e-15);
      EXPECT_NEAR(moment, 0, 1e-14);
      EXPECT_NEAR(at_tip, -0.3, 1e-15);
    }
  }
}

void expect_refusals(const std::string& text,
                     const std::vector<std::array<std::string, 3>>& slips) {
  for (const auto& [from, to, message] : slips) {
    EXPECT_THAT(input_error([&, slip = replaced(text, from, to)] { parse_case(slip, "a"); }),
                StartsWith("a: " + message));
  }
}

TEST(Shapes, BadInputNamesThePlace) {
  const std::string fibres = R"("fibres": [[0, 1], [3, 2]])";
  expect_refusals(
      plane_text(),
      {{fibres, R"("A": 1, "I": 1)",
        "sections.given.yield_stress: plasticity in beams needs a shape"},
       {"[3, 2]", "[0, 2]", "sections.given.fibres: they all lie on one line"},
       {"[3, 2]", "[3, -2]", "sections.given.fibres[1][1]: must be positive"},
       {"[3, 2]", "[3, 0, 2]", "sections.given.fibres[1]: a fibre is [y, area]"},
       {fibres, fibres + R"(, "I": 5)", "sections.given.I: differs from that of the shape"},
       {fibres, fibres + R"(, "yield_moment": 5)",
        "sections.given.yield_stress: gives beam 'right'"},
       {fibres, fibres + R"(, "residual_stress": {"pattern": "eccs", "peak": 0.1})",
        "sections.given.residual_stress: its patterns are those of an i_section"},
       {R"("flange_thickness": 1)", R"("flange_thickness": 5)",
        "sections.rolled.i_section.flange_thickness: the plates overlap"},
       {"10 + 4*s", "10 - 8*s", "sections.girder.i_section.flange_thickness: the plates overlap"},
       {R"("bottom_width": 4)", R"("bottom_width": 0.4)",
        "sections.girder.i_section.web_thickness: the plates overlap"},
       {R"("peak": 0.3)", R"("peak": 1.1)", "sections.rolled.residual_stress.peak: is a share"},
       {R"("axis": "weak")", R"("bottom_width": 3)",
        R"(sections.rolled.residual_stress: "lehigh")"},
       {"weak", "principal", R"(sections.rolled.i_section.axis: "principal" is for an angle)"},
       {"0.02", "-0.02", "sections.rolled.hardening: is negative, and softening"},
       {R"("bow": 0.04)", R"("element": "truss")",
        "sections.rolled.residual_stress: 'left' is a bar"},
       {R"("bow": 0.04)", R"("bow": 1, "element": "cable")", "members.left.bow: is for beams"},
       {R"("bow": 0.04)", R"("bow": 41)", "members.left.bow: is a length, and its limit"},
       {"1e-4", "0", "accuracy: is a relative error"},
       {R"("accuracy": 1e-4)", R"("imperfections": [{"mode": 100000, "amplitude": 1}])",
        "imperfections[0].mode: the limit is 200"}});
  expect_refusals(
      space_text(),
      {{R"(, "axis": "principal")", "",
        "sections.angle.angle: y and z are not its principal axes, which lie at -22.5"},
       {R"("principal")", R"("weak")", R"(sections.angle.angle.axis: "weak" is for the plane)"},
       {"[0, 3, 1]", "[1, 3, 1]", "sections.given.fibres: y and z are not its principal axes"},
       {"[0, 3, 1]", "[3, 0, 1]", "sections.given.fibres: they all lie on one line"},
       {R"("J": 3, )", "", "sections.given.J: is missing"},
       {"[0.04, -0.02]", "0.04", "members.leg.bow: in space a bow is [y, z]"},
       {R"("bow")", R"("twist": 1e9, "bow")", "members.leg.twist: the limit"}});
}

TEST(Shapes, ResultsKeepYieldingFallsAndWhatWasNotChecked) {
  const Case source = parse_case(plane_text(), "a");
  const AnyResult first =
      parse_result(read_file(test_data() / "format-1-steel/result.json"), source.model);
  const AnyResult again = parse_result(result_json(source.model, first), source.model);
  ResultView result = again;
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  const auto value = [&](const std::string& quantity) {
    return evaluate_quantity(quantity, source.runs[0],
                             {result.final, [&] { return result; }, {}, {}});
  };
  EXPECT_EQ(value("yielded(left) + yielded(beam) + fall_count"), 1.5);
  EXPECT_EQ(value("plastic_strain(left, 0.25)"), 0.001);
  EXPECT_EQ(result.falls[0].path_before, 1);
  const std::string text = result_text("", source.model, result);
  for (const char* part : {R"(FALLS at load factor 0.75: node "b" moves by 0.5)", "0.000 to 0.250",
                           "verified in part", "section error not known",
                           "not checked: the law of member 'left'", "estimated error 2.0e-05"}) {
    EXPECT_THAT(text, HasSubstr(part));
  }
}

}  // namespace
}  // namespace equipath::harness
