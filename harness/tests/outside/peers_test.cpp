// The adapters against the real programs. A test is skipped where its program is missing, unless
// EQUIPATH_NEED_PEERS is set, as it is in CI.
#include <fmt/format.h>

#include "equipath/names.hpp"
#include "solvers/calculix_deck.hpp"
#include "solvers/python_peers.hpp"
#include "support.hpp"
#include "support/command_words.hpp"
#include "support/files.hpp"
#include "verify/grade.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

template <std::unique_ptr<OutsideSolver> (*make)(OutsideOptions)>
class PeerTest : public testing::Test {
 protected:
  void SetUp() override {
    try {
      solver_ = make({.logs = folder_ / "logs"});
    } catch (const InputError& error) {
      if (std::getenv("EQUIPATH_NEED_PEERS") == nullptr) GTEST_SKIP() << error.what();
      FAIL() << error.what();
    }
  }

  void expect_digits(const Case& source, double digits, const Variant& variant = {}) {
    const CaseOutcome outcome = grade_case(source, *solver_, {.variant = variant, .poses = false});
    EXPECT_EQ(name_of(outcome.verdict), "passed") << source.name << ": " << outcome.reason;
    EXPECT_GT(score_of(outcome).digits.value_or(0), digits) << source.name;
  }

  // Runs `equipath` in the test's folder.
  Exit equipath(std::vector<std::string> words) {
    words.insert(words.begin(), EQUIPATH_PROGRAM);
    return run_process(words, folder_.path(), {.seconds = 600});
  }
  std::string printed() const { return read_file(folder_ / stdout_file); }

  TemporaryFolder folder_;
  std::unique_ptr<OutsideSolver> solver_;
};

using Calculix = PeerTest<make_calculix>;

template <std::size_t position>
std::unique_ptr<OutsideSolver> make_scripted(OutsideOptions options) {
  return make_python_peer(python_peers()[position], std::move(options));
}
using OpenSees = PeerTest<make_scripted<0>>;
using Pynite = PeerTest<make_scripted<1>>;
using AnaStruct = PeerTest<make_scripted<2>>;
using Xara = PeerTest<make_scripted<4>>;

// Names that would end a string, a comment or a card.
Case hostile_bars() {
  return parse_case(R"json({
    "nodes": {"'''); raise SystemExit(9) #\\": [0, 0], "é\n*STEP\n": [1, 0.5], "\"\"\"": [2, 0]},
    "sections": {"'": {"E": 1.708984375e5, "A": 1}},
    "members": {"a\n*END STEP": {"nodes": ["'''); raise SystemExit(9) #\\", "é\n*STEP\n"], "section": "'", "element": "truss"},
                "{b}": {"nodes": ["é\n*STEP\n", "\"\"\""], "section": "'", "element": "truss"}},
    "supports": {"'''); raise SystemExit(9) #\\": ["ux", "uy"], "\"\"\"": ["ux", "uy"]},
    "springs": [{"node": "é\n*STEP\n", "dof": "ux", "k": 5e4}],
    "steps": [{"loads": [{"node": "é\n*STEP\n", "fy": -1}],
               "until": {"node": "é\n*STEP\n", "dof": "uy", "value": -1.2}}]})json",
                    "bars.json");
}

// A settling support, then line loads, on a beam with a hinge at a support, a spring and a tie.
Case mixed_frame(const std::string& geometry) {
  return parse_case(R"({"geometry": ")" + geometry + R"(",
    "nodes": {"a": [0, 0], "b": [1, 0.3], "c": [2, 0], "d": [1, 1.3]},
    "sections": {"beam": {"E": 1, "A": 2e4, "I": 1}, "tie": {"E": 1, "A": 10}},
    "members": {"ab": {"nodes": ["a", "b"], "section": "beam"},
                "bc": {"nodes": ["b", "c"], "section": "beam", "hinges": ["b", "c"]},
                "bd": {"nodes": ["b", "d"], "section": "tie", "element": "truss"}},
    "supports": {"a": ["ux", "uy", "rz"], "c": ["uy"], "d": ["ux"]},
    "springs": [{"nodes": ["c", "d"], "dof": "ux", "k": 7}],
    "steps": [{"loads": [{"node": "d", "uy": -0.05}, {"node": "c", "fy": 1}], "until": {"load_factor": 2}},
              {"loads": [{"member": "ab", "qx": 1, "qy": -2}, {"member": "bc", "qy": -3}]}]})",
                    geometry + ".json");
}

Case stocky_cantilever() {
  return parse_case(replaced(cantilever_text(R"("geometry": "linear")"), R"("A": 50)",
                             R"("A": 1, "G": 40, "shear_area": 0.25)"),
                    "stocky.json");
}

TEST_F(Calculix, BarsSnapThroughWhateverTheirNames) {
  expect_digits(hostile_bars(), 5);
  Case green = hostile_bars();
  green.runs[0].model.plane().sections[0].strain = StrainMeasure::green;
  expect_digits(green, 4);
}

TEST_F(Calculix, SolvesFrames) {
  expect_digits(mixed_frame("linear"), 2);
  expect_digits(mixed_frame("nonlinear"), 2, {.divisions = 6});
  expect_digits(stocky_cantilever(), 3);
  expect_digits(cantilever_case(), 2, {.divisions = 6});
  EXPECT_THAT(solver_->title(), testing::StartsWith("CalculiX 2."));
}

TEST_F(Calculix, APinnedColumnDoesNotSpinInBuckling) {
  const Case column = parse_case(R"({"geometry": "linear", "nodes": {"a": [0, 0], "b": [0, 1]},
    "sections": {"s": {"E": 1, "A": 1e5, "I": 1}},
    "members": {"m": {"nodes": ["a", "b"], "section": "s", "divisions": 8}},
    "supports": {"a": ["ux", "uy"], "b": ["ux"]},
    "steps": [{"loads": [{"node": "b", "fy": "-pi^2/100"}]}]})",
                                 "pinned.json");
  EXPECT_THAT(solver_->buckling_factors(column.model, 2),
              ElementsAre(testing::DoubleNear(100, 1), testing::DoubleNear(400, 4)));
}

TEST_F(Calculix, AnAxialLoadDoesNotDentASectionThatIsSoftInShear) {
  const Case column = parse_case(R"({"geometry": "linear", "nodes": {"a": [0, 0], "b": [0, 336]},
    "sections": {"s": {"E": 29000, "A": 14, "I": 484, "G": 11200, "shear_area": 4.7}},
    "members": {"m": {"nodes": ["a", "b"], "section": "s"}}, "supports": {"a": ["ux", "uy", "rz"]},
    "steps": [{"loads": [{"node": "b", "fy": -100}]}]})",
                                 "column.json");
  expect_digits(column, 3, {.divisions = 8});
}

TEST_F(Calculix, TurnsAMomentPastARightAngleAndSaysWhatItLacks) {
  Model model = apply({.divisions = 6}, cantilever_case().model.plane());
  model.steps[0].nodal_loads = {{.node = 1, .mz = 1}};
  model.steps[0].until.value = 1;
  const Answer answer = solver_->solve(model, {});
  ASSERT_EQ(name_of(answer.ending), "answered");
  EXPECT_NEAR(answer.result.final().displacements.at_node(1, "ux").value_or(0), std::sin(2) - 2,
              0.03);
  model.steps[0].method = Method::riks;
  EXPECT_THAT(solver_->solve(model, {}).reason, HasSubstr("no method riks"));
}

TEST_F(Calculix, DeclinesWhatItsDeckWouldGetWrong) {
  const auto reason_for = [&](const char* name) {
    return solver_->solve(read_case(find_cases({name}).at(0)).model, {}).reason;
  };
  EXPECT_THAT(reason_for("members/lift-off"), HasSubstr("one-sided in linear geometry"));
  EXPECT_THAT(reason_for("members/rigid-arm"), HasSubstr("rigid-members at large rotations"));
}

TEST_F(Calculix, RunsAnExportedDeck) {
  write_file(folder_ / "beam.json", replaced(cantilever_text(), "{", R"({"geometry": "linear",)"));
  ASSERT_TRUE(
      equipath({"export", "beam.json", "--solver", "calculix", "--output", "a.inp"}).succeeded());
  ASSERT_TRUE(run_process(anchored({"ccx", "a"}), folder_.path()).succeeded());
  EXPECT_THAT(read_file(folder_ / "a.dat"), testing::ContainsRegex(R"(-(2\.00|1\.99)[0-9]*E\+00)"));
}

TEST_F(OpenSees, BarsSnapThroughWhateverTheirNames) { expect_digits(hostile_bars(), 8); }

TEST_F(OpenSees, SolvesFrames) {
  expect_digits(mixed_frame("linear"), 6);
  expect_digits(mixed_frame("nonlinear"), 3);
  expect_digits(stocky_cantilever(), 6);
  expect_digits(cantilever_case(), 6);
  EXPECT_THAT(solver_->title(), testing::StartsWith("OpenSees 3."));
}

TEST_F(OpenSees, OffersThePapersMethods) {
  for (const Method method : {Method::newton_fixed, Method::newton, Method::newton_line_search,
                              Method::riks, Method::riks_sphere}) {
    SCOPED_TRACE(name_of(method));
    expect_digits(cantilever_case(), 3,
                  {.divisions = 8, .method = method, .first_increment = 0.05});
  }
  expect_digits(hostile_bars(), 8, {.method = Method::displacement});
}

TEST_F(OpenSees, RunsAnExportedScript) {
  write_file(folder_ / "beam.json", cantilever_text());
  ASSERT_TRUE(
      equipath({"export", "beam.json", "--solver", "opensees", "--output", "a.py"}).succeeded());
  ASSERT_TRUE(run_process({python_peer("opensees").python(), "a.py"}, folder_.path()).succeeded());
  EXPECT_THAT(printed(), HasSubstr(R"("status": "completed")"));
}

TEST_F(OpenSees, AgreesWithUsInTheBenchmark) {
  const Exit exit = equipath({"bench", "--repeats", "1", "--storeys", "6", "--json"});
  ASSERT_TRUE(exit.succeeded()) << printed() << read_file(folder_ / stderr_file);
  const Json document = parse_json(printed());
  const bool has_xara = printed().find(R"("xara")") != std::string::npos;
  for (const Field& row : Field(document)["rows"].items(has_xara ? 21 : 20)) {
    EXPECT_TRUE(row["agrees"].boolean());
    EXPECT_GT(row["measures"].items().at(0)["ratio"].number(), 0);
  }
}

// Each of these was once held against OpenSees, and was the fault of its adapter.
TEST_F(OpenSees, PassesWithOneSidedSpringsCablesAndPrescribedMotions) {
  for (const char* name : {"lift-off", "suspended-cable", "mix-21", "mix-34", "turned-elbow"})
    expect_digits(open_case(name), 2, {.divisions = 16});
}

TEST_F(Pynite, GivesSectionForcesInThePlaneAndInSpace) {
  for (const char* name : {"idle-support", "inclined-line-load", "twisted-cantilever"})
    expect_digits(open_case(name), 1.5, {.divisions = 16});
}

// Round-off in the mesh once gave an upright member and its parts opposite axes.
TEST_F(Pynite, PassesInEveryPose) {
  const CaseOutcome outcome =
      grade_case(open_case("idle-support"), *solver_, {.variant = {.divisions = 4}});
  EXPECT_EQ(name_of(outcome.verdict), "passed") << outcome.reason;
}

TEST_F(AnaStruct, GivesReactions) {
  const Answer answer = solver_->solve(with_divisions(open_case("idle-support").model, 2), {});
  EXPECT_NEAR(answer.result.final().reactions.at_node(1, "fy").value_or(0), 24, 1e-4);
}

TEST_F(Xara, SolvesBarsAndFrames) {
  expect_digits(hostile_bars(), 8);
  expect_digits(mixed_frame("nonlinear"), 2, {.divisions = 16});
  expect_digits(open_case("bend-45"), 2, {.divisions = 16});
}

TEST(MissingPeer, SaysHowToGetIt) {
  const TemporaryFolder folder;
  write_file(folder / "beam.json", cantilever_text());
  for (const auto& [solver, advice] :
       {std::pair{"calculix", "apt-get install calculix-ccx"}, {"opensees", "pip install"}}) {
    const Exit exit =
        run_process(anchored({"env", "PATH=", "EQUIPATH_PYTHON=none", EQUIPATH_PROGRAM, "solve",
                              "--solver", solver, "beam.json"}),
                    folder.path());
    EXPECT_EQ(exit.code, 2);
    EXPECT_THAT(read_file(folder / stderr_file), HasSubstr(advice));
  }
}

TEST_F(Calculix, TiesJoints) { expect_digits(read_case(test_data() / "peers/tied-frame.json"), 2); }

TEST_F(OpenSees, TiesJointsAndWarps) {
  for (const char* file : {"tied-frame.json", "warping-elbow.json"})
    expect_digits(read_case(test_data() / "peers" / file), 2);
}

}  // namespace
}  // namespace equipath::harness
