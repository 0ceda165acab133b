// Thin walls, joints and beds in files: read, written, posed anew, and told to outside solvers.
#include <array>
#include <cmath>
#include <map>

#include "format/document.hpp"
#include "format/features.hpp"
#include "format/poses.hpp"
#include "format/result_json.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"
#include "solvers/producer.hpp"
#include "support.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

std::string joints_text(bool spatial) {
  return read_file(test_data() / (spatial ? "format-2-joints" : "format-1-joints") / "case.json");
}

AnyModel joints_model(bool spatial) { return parse_case(joints_text(spatial), "a").model; }

TEST(JointWords, SurviveBeingWritten) {
  const space::Model model = parse_case(meshed_case(joints_model(true)), "a").model.space();
  const space::Section& given = model.sections[1];
  EXPECT_DOUBLE_EQ(*given.Iw * given.taper.Iw(0.5), 3e-7);
  EXPECT_THAT(*given.shear_centre, ElementsAre(0.02, -0.03));
  EXPECT_EQ(given.beta_y, 0.04);
  EXPECT_EQ(given.beta_z, -0.05);
  EXPECT_THAT(model.warping_supports, ElementsAre(0, 3));
  EXPECT_TRUE(model.members[1].ends[0].warps_freely);
  EXPECT_THAT(model.members[2].foundation->k, ElementsAre(300, 100));
  EXPECT_THAT(model.members[3].ends[1].slides, ElementsAre(true, false, false));
  EXPECT_THAT(*model.springs[0].direction, ElementsAre(1, 2, 2));
  EXPECT_THAT(model.diaphragms[0].nodes, ElementsAre(6, 1, 2, 4));
  const space::Step& step = model.steps[0];
  EXPECT_THAT(step.member_loads[0].offset, ElementsAre(0.15, 0.02));
  EXPECT_THAT(step.member_loads[1].qm, ElementsAre(1, -2, 0.5));
  EXPECT_THAT(step.point_loads[0].offset, ElementsAre(0.1, -0.05));
  EXPECT_TRUE(step.displacements[0].others_free);

  const Model plane = parse_case(meshed_case(joints_model(false)), "a").model.plane();
  EXPECT_TRUE(plane.members[2].hinges[1] && plane.members[2].slides[1][0]);
  EXPECT_EQ(plane.members[3].foundation->only, Only::compression);
  EXPECT_EQ(plane.steps[0].member_loads[0].offset, 0.2);
  EXPECT_EQ(plane.steps[0].member_loads[1].qmz, 0.5);
}

TEST(JointWords, EachIsANeedThatGoesWithItsKeys) {
  const std::vector<std::string> both{"diaphragms",  "sliding-ends", "spring-directions",
                                      "foundations", "load-offsets", "distributed-moments"};
  for (const bool spatial : {false, true}) {
    std::vector<std::string> needs = both;
    needs.emplace_back(spatial ? "thin-walled" : "chained-links");
    if (spatial)
      needs.insert(needs.end(), {"shear-centre", "warping-restraints", "single-rotations"});
    const AnyModel model = joints_model(spatial);
    for (const std::string& need : needs) {
      EXPECT_TRUE(has_need(model, need)) << need;
      Json document = document_of(model);
      EXPECT_TRUE(remove_feature(document, need)) << need;
      if (need == "diaphragms" && spatial) continue;  // its centre is then joined to nothing
      EXPECT_FALSE(has_need(model_in(document).value(), need)) << need;
    }
  }
}

// The lengths of the displacements, over that of the first member, depend on no pose.
TEST(JointWords, PosesAreTheSameStructure) {
  const auto motions = [](const AnyModel& model) {
    const Answer answer = make_solver()->solve(model, {});
    EXPECT_EQ(answer.ending, Ending::answered) << answer.reason;
    const StateView end = answer.result.view().final;
    std::map<std::string, double> found;
    for (std::size_t m = 0; m < end.members; ++m) {
      const StationRecords at = end.stations(m);
      const auto [a, b] = std::array{at.position(0), at.position(at.size - 1)};
      for (const std::size_t row : {std::size_t{0}, at.size - 1}) {
        found[model.member_name(m)] +=
            std::hypot(*at.at(row, "ux"), *at.at(row, "uy"), at.at(row, "uz").value_or(0)) /
            std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      }
    }
    return found;
  };
  for (const bool spatial : {false, true}) {
    Json document = document_of(joints_model(spatial));
    for (const bool symmetric : {false, true}) {  // only then has it a mirror image
      if (symmetric && !remove_feature(document, "shear-centre")) continue;
      const auto expected = motions(model_in(document).value());
      for (const Pose& pose : poses_of(document, true)) {
        for (const auto& [member, size] : motions(model_in(pose.document).value()))
          EXPECT_NEAR(size / expected.at(member), 1, 1e-7) << pose.name << ' ' << member;
      }
    }
  }
}

TEST(JointWords, WarpingSurvivesInAResult) {
  const AnyModel model = joints_model(true);
  space::Result result{.status = Status::completed};
  result.final.members.assign(4, {{.s = 0}, {.s = 1}});
  for (space::Station& at : result.final.members[1]) at.warping = {1, 2, 3, 4};
  const AnyResult read = parse_result(result_json(model, result), model);
  EXPECT_FALSE(read.view().final.stations(0).warping);
  EXPECT_THAT(read.view().final.stations(1).warping(1), ElementsAre(1, 2, 3, 4));
  EXPECT_EQ(read.view().final.stations(1).named(0, "Tw"), 3);
}

void expect_slips(bool spatial, const std::vector<std::array<std::string, 3>>& slips) {
  for (const auto& [from, to, message] : slips) {
    const std::string text = replaced(joints_text(spatial), from, to);
    EXPECT_THAT(input_error([&] { parse_case(text, "a"); }), testing::StartsWith("a: " + message));
  }
}

TEST(JointWords, BadInputInSpaceNamesThePlace) {
  expect_slips(
      true,
      {{R"("f": ["ux",)", R"("f": ["warping", "ux",)", "supports.f: warping is held, but no beam"},
       {R"("foundation")", R"("end_releases": {"e": "warping"}, "foundation")",
        "members.back.end_releases: warping can be released only"},
       {R"("c": ["ux", "rz"])", R"("b": "ux", "c": "ux")",
        "members.beam.end_releases: the releases"},
       {R"("c": ["ux", "rz"])", R"("b": "ry", "c": ["uz", "ry"])",
        "members.beam.end_releases: the"},
       {"\"Iw\": \"2e-7*(1 + s)\",", "", "sections.given.shear_centre: belongs to a thin-walled"},
       {"\"2e-7*(1 + s)\"", "-1", "sections.given.Iw: must not be negative"},
       {R"("i_section")", R"("yield_stress": 1, "Iw": 1, "i_section")",
        "sections.rolled.Iw: yielding together with warping"},
       {R"("ky": 300)", R"("k": 300)", "members.back.foundation.k: a foundation in space has ky"},
       {R"("ky": 300)", R"("ky": -300)", "members.back.foundation: needs a positive"},
       {"[1, 2, 2]", "[0, 0, 0]", "springs[0].direction: must be a finite vector"},
       {R"("centre", "b")", R"("centre", "a")",
        "diaphragms[0].nodes: node 'a' is not in the plane"},
       {R"("c", "e"])", R"("c", "c"])", "diaphragms[0].nodes: node 'c' already belongs"},
       {"[0.15, 0.02]", "0.15", "steps[0].loads[0].offset: in space an offset is [y, z]"},
       {R"("qmx": 1)", R"("offset": [1, 0], "qmx": 1)", "steps[0].loads[1].offset: it is where a"},
       {R"("qmx": 1)", R"("axes": "projected", "qmx": 1)", "steps[0].loads.axes: on member 'left'"},
       {R"("fy": 20)", R"("fy": 20, "others": "free")", "steps[0].loads[3].others: it belongs to"},
       {R"("mx": 2 })", R"("mx": 2 }, {"node": "f", "rz": 1})", "steps[0].loads: the rotations of"},
       {R"("loads": [)", R"("fix": {"b": "warping"}, "loads": [)",
        "steps[0].fix.b: a step cannot"}});
}

TEST(JointWords, BadInputInThePlaneNamesThePlace) {
  expect_slips(
      false,
      {{R"("dof": "rz", "factor")", R"("dof": "uy", "factor")",
        "links[1].terms: uy of node 'd' dep"},
       {R"("dof": "ux", "k")", R"("dof": "rz", "k")",
        "springs[0].direction: in the plane a rotation"},
       {R"("f": ["uy"])", R"("f": ["uz"])", "members.post.end_releases.f[0]: unknown"},
       {R"("foundation")", R"("element": "truss", "foundation")", "members.sill.foundation: a bar"},
       {R"(["d", "c"],)", R"(["d", "c"], "element": "truss",)", "steps[0].loads.offset: on member"},
       {R"("offset": 0.2)", R"("offset": [0.2, 1])", "steps[0].loads[0].offset: in the plane an"}});
}

}  // namespace
}  // namespace equipath::harness
