// Running a command: its words, its folder, its limits, and how each way of failing is told apart.
#include <fmt/format.h>

#include <chrono>
#include <thread>

#include "solvers/outside_solver.hpp"
#include "solvers/warm_python.hpp"
#include "support.hpp"
#include "support/command_words.hpp"
#include "support/files.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

namespace fs = std::filesystem;

TEST(Words, FollowTheQuotingOfAShellAndNothingElse) {
  EXPECT_THAT(split_words(R"( a  'b c'"d e" f\ g '' "\"\n" 'x\' $HOME;*|)"),
              ElementsAre("a", "b cd e", "f g", "", "\"\\n", "x\\", "$HOME;*|"));
  EXPECT_THAT(input_error([] { split_words("a 'b"); }), HasSubstr("open quote"));
  EXPECT_THAT(input_error([] { split_words("  "); }), HasSubstr("empty"));
}

TEST(Words, RelativePathsSurviveAChangeOfFolder) {
  const TemporaryFolder folder;
  write_file(folder / "solver.py", "");
  write_file(folder / "run", "");
  const fs::path before = fs::current_path();
  fs::current_path(folder.path());
  const auto words = anchored({"sh", "run", "solver.py", "--with=./run", "absent.py", "1.5"});
  const fs::path here = fs::current_path();
  fs::current_path(before);
  EXPECT_THAT(words, ElementsAre(testing::EndsWith("/sh"), "run", here / "solver.py",
                                 "--with=" + (here / "./run").string(), "absent.py", "1.5"));
  EXPECT_THAT(input_error([&] { anchored({folder / "solver.py"}); }), HasSubstr("cannot run"));
}

class Script : public testing::Test {
 protected:
  // How a shell script fares on the cantilever.
  RunOutcome outcome_of(const std::string& script, Limits limits = {}) {
    write_file(folder_ / "a script", script);
    const auto solver = make_command(fmt::format("sh '{}'", (folder_ / "a script").string()),
                                     {.limits = limits, .logs = folder_ / "logs"});
    return grade_case(cantilever_case(), *solver).runs.at(0);
  }

  fs::path logs() const { return fs::directory_iterator(folder_ / "logs")->path(); }

  TemporaryFolder folder_;
};

TEST_F(Script, EveryWayOfFailingHasItsOwnVerdict) {
  const auto says = [](const std::string& text) { return "echo '" + text + "'"; };
  const std::string at_rest =
      R"({"status": "completed", "final": {"load_factor": 2, "nodes": {"tip": {"ux": 0, "uy": 0}}}})";
  const std::vector<std::tuple<std::string, Verdict, std::string>> scripts{
      {says(at_rest), Verdict::failed, "ux(root)"},
      {says(R"({"status": "stopped", "reason": "diverged"})") + "; exit 3", Verdict::stopped,
       "diverged"},
      {says(R"({"status": "unsupported", "reason": "no beams"})"), Verdict::unsupported,
       "no beams"},
      {"echo first >&2; echo last words >&2; exit 7", Verdict::crashed,
       "exit status 7: last words"},
      {says(at_rest) + "; exit 1", Verdict::crashed, "exit status 1"},
      {"kill -TERM $$", Verdict::crashed, "signal 15"},
      {"true", Verdict::malformed, "nothing"},
      {"echo Welcome; " + says(at_rest), Verdict::malformed, "line 1"},
      {says("[]"), Verdict::malformed, "not a result"},
      {says(R"({"status": "completed"})"), Verdict::malformed, "final"},
      {says(R"({"status": "stopped", "solver": {"shear": 3}})"), Verdict::malformed, "shear"},
      {says(R"({"status": "stopped", "reason": "tired", "solver": {"licence": "MIT"}})"),
       Verdict::stopped, "tired"}};
  for (const auto& [script, verdict, words] : scripts) {
    const RunOutcome outcome = outcome_of(script);
    EXPECT_EQ(name_of(outcome.verdict), name_of(verdict)) << script;
    EXPECT_THAT(outcome.reason, HasSubstr(words)) << script;
  }
}

TEST_F(Script, RunsInItsOwnFolderOnAMeshedCaseThatWeCanRead) {
  const RunOutcome outcome = outcome_of("cp \"$1\" copy.json; cat; echo note >&2");
  EXPECT_THAT(outcome.reason, HasSubstr(logs().string()));
  EXPECT_EQ(read_file(logs() / stderr_file), "note\n");

  const std::string text = read_file(logs() / "copy.json");
  EXPECT_EQ(parse_case(text, "copy.json").model.plane().members.at(0).divisions, ready_divisions);
  const Json document = parse_json(text);
  const Field mesh = Field(document)["mesh"];
  EXPECT_EQ(mesh["needs"].items(1)[0].text(), "beams");
  const std::vector<Field> nodes = mesh["nodes"].items(ready_divisions + 1);
  double x = 0;
  for (const Field& element : mesh["elements"].items(ready_divisions)) {
    const std::vector<Field> ends = element["nodes"].items(2);
    EXPECT_DOUBLE_EQ(nodes.at(ends[0].integer(0))["x"].number(), x);
    EXPECT_DOUBLE_EQ(nodes.at(ends[1].integer(0))["x"].number(), x += 2.0 / ready_divisions);
  }
}

TEST_F(Script, ATimeOutEndsItsChildrenToo) {
  const RunOutcome outcome =
      outcome_of("(while :; do echo >> beat; sleep 0.01; done) & wait", {.seconds = 0.3});
  EXPECT_EQ(outcome.verdict, Verdict::timed_out);
  const auto beats = [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
    return tail_of(logs() / "beat").size();
  };
  const std::size_t first = beats();
  EXPECT_EQ(beats(), first);
}

TEST_F(Script, EndlessOutputIsCutShort) {
  EXPECT_EQ(outcome_of("yes", {.output_bytes = 1 << 20}).verdict, Verdict::malformed);
  EXPECT_LT(fs::file_size(logs() / stdout_file), 1 << 20);
}

class Warm : public testing::Test {
 protected:
  std::string ending_of(const std::string& script, double seconds = 60) {
    write_file(folder_ / "model.py", "import os, sys, time\n" + script);
    return describe(run_process(python_.words(), folder_.path(), {.seconds = seconds}));
  }

  TemporaryFolder folder_;
  WarmPython python_{find_program("python3").value_or(""), "fractions, colorsys"};
};

TEST_F(Warm, EachRunFindsTheModulesImportedAndUntouched) {
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(ending_of("print(sys.modules.pop('colorsys').__name__)"), "exit status 0");
    EXPECT_EQ(read_file(folder_ / stdout_file), "colorsys\n");
  }
}

TEST_F(Warm, ARunEndsAsItWouldInAPythonOfItsOwn) {
  EXPECT_EQ(ending_of("1 / 0"), "exit status 1");
  EXPECT_THAT(read_file(folder_ / stderr_file), HasSubstr("ZeroDivisionError"));
  EXPECT_EQ(ending_of("os._exit(7)"), "exit status 7");
  EXPECT_THAT(ending_of("os.abort()"), HasSubstr("signal 6"));
  EXPECT_THAT(ending_of("time.sleep(1); open('late', 'w')", 0.5), HasSubstr("no answer"));
  std::this_thread::sleep_for(std::chrono::seconds(1));
  EXPECT_FALSE(fs::exists(folder_ / "late"));
}

TEST(WorkFolder, GoesUnlessItIsKept) {
  const TemporaryFolder parent;
  { const WorkFolder gone("../a", parent.path()); }
  EXPECT_TRUE(fs::is_empty(parent.path()));
  WorkFolder("../b", parent.path()).keep();
  EXPECT_FALSE(fs::is_empty(parent.path()));
}

}  // namespace
}  // namespace equipath::harness
