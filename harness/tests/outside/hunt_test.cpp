// `hunt` must find faults that no case was written for, shrink them, and blame nothing else.
#include "hunt/hunt.hpp"

#include <set>

#include "format/document.hpp"
#include "hunt/examiner.hpp"
#include "hunt/shrink.hpp"
#include "hunt/variations.hpp"
#include "outside/altered_solver.hpp"
#include "solvers/needs.hpp"
#include "support.hpp"
#include "support/parallel.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

using Slip = std::function<void(Model&)>;

// Few features keep the models small and the test quick.
AlteredSolver plain_solver(const Slip& slip) {
  return AlteredSolver([slip](Model model) {
    const std::string unmet = unmet_needs(
        model, {"beams", "bars", "hinges", "line-loads", "initial-strain", "linear-geometry"});
    if (!unmet.empty()) return unsupported(unmet);
    slip(model);
    return minimal(right_answer(model));
  });
}

void flip_line_loads_leftwards(Model& model) {
  for (MemberLoad& load : model.steps[0].member_loads) {
    const auto [first, second] = model.members[load.member].nodes;
    if (model.nodes[first].x <= model.nodes[second].x) continue;
    load.qx *= -1;
    load.qy *= -1;
  }
}

void keep_bars_cold(Model& model) {
  for (MemberLoad& load : model.steps[0].member_loads) {
    if (is_bar(model.members[load.member])) load.strain = 0;
  }
}

TEST(Hunt, FindsTwoFaultsOfOneSolverAndShrinksEachToACaseOfItsOwn) {
  const AlteredSolver faulty = plain_solver([](Model& model) {
    flip_line_loads_leftwards(model);
    keep_bars_cold(model);
  });
  const Hunt found = hunt(faulty, {.count = 30});
  std::vector<std::string> causes;
  for (const Finding& finding : found.findings) {
    causes.push_back(finding.reason);
    const Case source = parse_case(text_of(finding.document), "found.json");
    EXPECT_LE(source.model.member_count(), 3);
    EXPECT_LE(finding.features.size(), 3);
    EXPECT_EQ(grade_case(source, faulty).verdict, Verdict::failed);
    EXPECT_EQ(verify_case(source, *make_solver()).verdict, Verdict::passed);
  }
  EXPECT_THAT(causes, testing::UnorderedElementsAre(HasSubstr("has the wrong sign"),
                                                    HasSubstr("(temperature or strain)")));
  EXPECT_THAT(found.features[0],
              testing::AllOf(testing::Contains("hinges"), Not(testing::Contains("springs"))));
  EXPECT_THAT(found.features[1], testing::IsEmpty());
}

TEST(Hunt, GivesEachWrongModelAsItWasDrawnIfAskedTo) {
  const AlteredSolver faulty = plain_solver([](Model& model) { model.sections[0].E *= 2; });
  const Hunt found = hunt(faulty, {.count = 3, .shrinks = false});
  ASSERT_EQ(found.findings.size(), 3);
  const Case last = parse_case(text_of(found.findings[2].document), "found.json");
  EXPECT_THAT(last.title, testing::StartsWith("Model 3 of seed 1"));
  EXPECT_EQ(grade_case(last, faulty).verdict, Verdict::failed);
}

TEST(Hunt, ShrinksToTheSameCaseOnAnyNumberOfThreads) {
  Draws draws(1, 1);
  const Json large = generate({.features = {"line-loads"}, .habits = {"many-members"}}, draws);
  std::set<std::string> outcomes;
  for (const unsigned jobs : {1, 5, 0}) {
    set_jobs(jobs);
    const Json small = shrink(large, [](const Json& document) {
      return value_of(document, "members").items.size() > 1 && model_in(document) &&
             text_of(document).find(R"({"member")") != std::string::npos;
    });
    EXPECT_EQ(value_of(small, "members").items.size(), 2);
    outcomes.insert(text_of(small));
  }
  EXPECT_EQ(outcomes.size(), 1);
}

TEST(Hunt, AnErrorThatFallsWithTheMeshIsNoFault) {
  for (const bool falls : {true, false}) {
    const AlteredSolver coarse = plain_solver([&](Model& model) {
      for (const Member& member : model.members) {
        if (is_beam(member))
          model.sections[member.section].I *= 1 + 8.0 / (falls ? *member.divisions : 64);
      }
    });
    const Hunt found = hunt(coarse, {.count = 4, .first_only = true});
    EXPECT_EQ(found.unexamined == 0, falls);
  }
}

// Linear analysis keeps the references cheap.
bool hunt_catches(const Slip& slip) {
  const AlteredSolver solver([slip](Model model) {
    const std::string unmet = unmet_needs(
        model, {"beams", "bars", "end-springs", "point-loads", "several-steps", "linear-geometry"});
    if (!unmet.empty() || model.geometry != Geometry::linear) return unsupported(unmet);
    slip(model);
    return minimal(right_answer(model));
  });
  return hunt(solver, {.first_only = true}).unexamined > 0;
}

TEST(Hunt, DrawsTwoMembersBetweenOnePairOfNodes) {
  EXPECT_TRUE(hunt_catches([](Model& model) {
    std::set<std::set<std::size_t>> pairs;
    for (Member& member : model.members) {
      if (pairs.insert({member.nodes[0], member.nodes[1]}).second) continue;
      model.sections.push_back(Section(model.sections[member.section]));
      member.section = model.sections.size() - 1;
      model.sections.back().E *= 1e-3;
    }
  }));
}

TEST(Hunt, DrawsLoadsInAThirdStep) {
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (std::size_t step = 2; step < model.steps.size(); ++step) {
      for (PointLoad& load : model.steps[step].point_loads) load.fy *= 2;
    }
  }));
}

TEST(Hunt, DrawsAFeatureAtBothEndsAndALoadAtAnEnd) {
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (Member& member : model.members) {
      if (member.end_springs[0]) member.end_springs[1].reset();
    }
  }));
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (Step& step : model.steps)
      std::erase_if(step.point_loads, [](const PointLoad& load) { return load.at == 1; });
  }));
}

TEST(Hunt, DrawsManyMembersAndNodesInOnePlace) {
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (NodalLoad& load : model.steps[0].nodal_loads) load.fx *= load.node >= 10 ? 2 : 1;
  }));
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (NodalLoad& load : model.steps[0].nodal_loads) {
      const Node at = model.nodes[load.node];
      const auto is_there = [&](const Node& other) { return other.x == at.x && other.y == at.y; };
      load.node = std::ranges::find_if(model.nodes, is_there) - model.nodes.begin();
    }
  }));
}

TEST(Hunt, SeesAnErrorOfUnderOnePercentThatStays) {
  EXPECT_TRUE(hunt_catches([](Model& model) {
    for (Section& section : model.sections) section.I *= 1.004;
  }));
}

TEST(Hunt, BlamesNoSolverWhereTheoriesOfShearDiffer) {
  const AlteredSolver idle([](const Model&) { return Answer{.ending = Ending::stopped}; });
  const auto verdict_with = [&](const std::string& geometry, const std::string& shear_modulus) {
    const Json column = parse_json(R"({"geometry": ")" + geometry + R"(",
      "nodes": {"a": [0, 0], "b": [0, 2]},
      "sections": {"s": {"E": 1e7, "A": 0.005, "I": 1e-5, "shear_area": 1, "G": )" +
                                   shear_modulus + R"(}},
      "members": {"m": {"nodes": ["a", "b"], "section": "s"}},
      "supports": {"a": ["ux", "uy", "rz"]},
      "steps": [{"loads": [{"node": "b", "fx": 0.01, "fy": -1}]}]})");
    return name_of(Examiner(idle, 16).examine(column, Care::quick));
  };
  EXPECT_EQ(verdict_with("nonlinear", "5"), "skipped");
  EXPECT_EQ(verdict_with("nonlinear", "500"), "stopped");
  EXPECT_EQ(verdict_with("linear", "5"), "stopped");
}

TEST(Hunt, DrawsBarsAndFibresThatYield) {
  for (const char* need : {"plasticity", "fibre-sections"}) {
    const AlteredSolver solver([need](Model model) {
      const std::string unmet = unmet_needs(model, {"beams", "bars", need, "linear-geometry"});
      if (!unmet.empty() || model.geometry != Geometry::linear) return unsupported(unmet);
      for (Section& section : model.sections) section.hardening /= 2;
      return minimal(right_answer(model));
    });
    EXPECT_GT(hunt(solver, {.count = 60, .first_only = true}).unexamined, 0) << need;
  }
}

// No code names these keys. They come from the schema.
TEST(Hunt, DrawsKeysThatNoRecipeHas) {
  Draws draws(1, 1);
  std::set<std::string> keys;
  for (int i = 0; i < 300; ++i) {
    Json document = generate({.features = {"line-loads", "initial-strain"}}, draws);
    keys.insert(
        vary(document, Variation::another_key, draws, [](const AnyModel&) { return true; }));
  }
  EXPECT_THAT(
      keys, testing::IsSupersetOf({"by", "temperature_gradient", "rectangle", "circle", "hinges"}));
  EXPECT_THAT(keys, Not(testing::Contains("method")));
}

TEST(Hunt, ASolverThatDeclinesEverythingIsNotCalledSound) {
  const Hunt found =
      hunt(AlteredSolver([](const Model&) { return unsupported("no"); }), {.count = 5});
  EXPECT_EQ(found.sound, 0);
  EXPECT_EQ(found.unsupported, 5);
}

}  // namespace
}  // namespace equipath::harness
