#include <locale>
#include <numbers>

#include "../fuzz/properties.hpp"
#include "support.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

namespace fs = std::filesystem;

std::string plain(const std::string& text) {
  const Case source = parse_case(text, "beam.json");
  return plain_case(source.model, source.title);
}

std::string error_in(const std::string& text) {
  return input_error([&] { parse_case(text, "beam.json"); });
}

struct Change {
  std::string from;
  std::string to;
  std::string message{};
};

TEST(Reader, OtherWaysOfSavingGiveTheSameModel) {
  const std::string clean = cantilever_text();
  const std::string legacy = replaced(clean, "à", "\xE0");
  std::string little = "\xFF\xFE";
  std::string big;
  std::string crlf;
  for (const char c : legacy) little += {c, '\0'};
  for (const char c : legacy) big += {'\0', c};
  for (const char c : clean) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  for (const std::string& text : {"\xEF\xBB\xBF" + clean, legacy, little, big, crlf}) {
    EXPECT_EQ(plain(text), plain(clean));
  }
}

TEST(Reader, OtherWaysOfTypingGiveTheSameModel) {
  const std::vector<Change> changes{{"{", "// a note\n{ /* another */"},
                                    {"50", R"(" 5.0e+1 ")"},
                                    {R"("format": 1)", R"("Format": "1")"},
                                    {R"("fy")", R"("Fy")"},
                                    {R"("rz")", R"("RZ")"},
                                    {R"("section": "s")", R"("SECTION": "s", "element": "Exact")"}};
  for (const Change& change : changes) {
    EXPECT_EQ(plain(replaced(cantilever_text(), change.from, change.to)), plain(cantilever_text()));
  }
}

TEST(Reader, ADecimalCommaInTheLocaleChangesNothing) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::string text = replaced(cantilever_text(), "50", R"("12.5*4.0")");
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
  const std::string read = plain(text);
  std::locale::global(before);
  EXPECT_EQ(read, plain(cantilever_text()));
}

TEST(Reader, ErrorsNameTheFileThePlaceAndTheCause) {
  const std::vector<Change> changes{
      {R"("format": 1)", R"("format": 3, "new": 0)",
       "format: this is format 3, which needs a newer"},
      {"supports", "suports", R"(suports: unknown key "suports"; did you mean "supports"?)"},
      {R"("A": 50)", R"("A": 50, "a": 5)", "sections.s.a: this key is given twice"},
      {R"("tip": [)", R"("root": [)", "nodes.root: this key is given twice"},
      {R"("node": "tip")", R"("node": "Tip")",
       R"(steps[0].loads[0].node: unknown node "Tip"; did you mean "tip"?)"},
      {"50", R"("1,5")", R"(sections.s.A: cannot read "1,5": the decimal mark is a point)"},
      {"[0, 0]", "[0,5, 0]", "nodes.root: expected 2 items, not 3"},
      {"50", "-50", "sections.s.A: must be positive, not -50"},
      {"50", R"("1/0")", R"(sections.s.A: "1/0" is not a finite number)"},
      {"50", "null", "sections.s.A: expected a number, not null"},
      {R"("A": 50, )", "", "sections.s.A: this key is missing"},
      {"50", R"(50, "G": 1)", "sections.s: G and shear_area must be given together"},
      {"50", R"(50, "circle": {"diameter": 1})",
       "sections.s.A: the section's circle already gives"},
      {"50", R"(50, "moment": "kapa")", R"(sections.s.moment: unknown parameter "kapa")"},
      {"50", R"(50, "moment": "E")", "sections.s.moment: the law must depend on kappa"},
      {R"("L": 2)", R"("L": "P")", "parameters.P: the parameters form a cycle"},
      {R"(["L", 0])", "[0, 0]", "members.beam.nodes: the member has zero length"},
      {R"("tip": [)", R"("loose": [1, 1], "tip": [)", "nodes.loose: the node is not connected"},
      {R"("section": "s")", R"("section": "s", "element": "hermit")",
       R"(members.beam.element: unknown element "hermit"; did you mean "hermite"?)"},
      {R"("section": "s")", R"("section": "s", "divisions": 2.5)",
       "members.beam.divisions: must be a whole"},
      {R"("section": "s")", R"("section": "s", "hinges": ["tip", "tip"])",
       "members.beam.hinges[1]: this hinge"},
      {R"("rz")", R"("uz")", "supports.root[2]: unknown value"},
      {R"("fy": "-P")", R"("fy": 1, "uy": 1)", "steps[0].loads[0].fy: a freedom takes a force or"},
      {R"(, "fy": "-P")", "", "steps[0].loads[0]: a load on a node needs one of"},
      {R"("node": "tip", "fy")", R"("member": "beam", "temperature")",
       "steps[0].loads[0].temperature: it needs sections.s.alpha"},
      {R"("load_factor": 2)", R"("load_factor": 2, "node": "tip")", "steps[0].until: expected"}};
  for (const Change& change : changes) {
    EXPECT_THAT(error_in(replaced(cantilever_text(), change.from, change.to)),
                testing::StartsWith("beam.json: " + change.message));
  }
}

TEST(Reader, RefusesChecksThatCouldMislead) {
  const std::vector<std::pair<std::string, std::string>> checks{
      {R"~("quantity": "L", "equals": 2)~", "could never fail"},
      {R"~("quantity": "uy(tip)")~", "exactly one of"},
      {R"~("quantity": "uy(tip)", "reference": true)~", "tolerance: this key is missing"},
      {R"~("quantity": "uy(top)", "equals": 1)~", R"(did you mean "tip")"},
      {R"~("quantity": "uy(tip)", "published": 0.10, "source": "x")~", "in quotes"},
      {R"~("quantity": "uy(tip)", "published": "0.10")~", "needs its source"},
      {R"~("quantity": ["ux(tip)", "uy(tip)"], "equals": [1, 2, 3])~", "expected 2 items, not 3"},
      {R"~("quantity": "uy(tip)", "equals": [1, 2])~", "1 levels of lists"},
      {R"~("quantity": "state", "equals": 1)~", "compared with the reference"},
      {R"~("quantity": "iterations", "reference": true, "tolerance": 0)~", "no work counters"},
      {R"~("quantity": "state", "subject": "reference", "reference": true, "tolerance": 0)~",
       "itself"},
      {R"~("quantity": "state", "same_as": "other", "tolerance": 0)~", "unknown run"},
      {R"~("quantity": "uy(tip)", "at": {"step": 2}, "equals": 1)~", "the last step is 1"}};
  for (const auto& [check, message] : checks) {
    EXPECT_THAT(error_in(cantilever_text(R"("checks": [{)" + check + "}]")), HasSubstr(message));
  }
  EXPECT_THAT(error_in(cantilever_text(R"("runs": [{"divisions": [2, 2]}])")),
              HasSubstr("another run is called"));
  EXPECT_THAT(error_in(cantilever_text(R"("runs": [{"parameters": {"l": 1}}])")),
              HasSubstr("did you mean"));
}

TEST(Reader, RefusesASettingThatWouldChangeNothing) {
  EXPECT_THAT(error_in(cantilever_text(R"("runs": [{"strain": "log"}])")), HasSubstr("has none"));
  EXPECT_THAT(error_in(replaced(cantilever_text(R"("runs": [{"divisions": 2}])"),
                                R"("section": "s")", R"("section": "s", "element": "truss")")),
              HasSubstr("only bars"));
}

TEST(Reader, ListsSpanATable) {
  const Case source =
      cantilever_case(R"~("runs": [{"element": ["hermite", "crtl"], "parameters": {"L": [1, 4]},
    "checks": [{"quantity": ["ux(tip)", "uy(tip)"], "equals": [[[1, 2], [3, 4]], [[5, 6], [7, null]]],
                "tolerance": [[0.1], ["1/L"]]}]}])~");
  ASSERT_EQ(source.runs.size(), 4);
  const harness::Run& run = source.runs[1];
  EXPECT_EQ(run.name, "hermite, L 4");
  EXPECT_EQ(run.model.plane().nodes[1].x, 4);
  EXPECT_EQ(run.model.plane().steps[0].nodal_loads[0].fy, -3.0 / 64);
  EXPECT_EQ(run.checks[1].formula, "4");
  EXPECT_EQ(run.checks[1].tolerance, 0.25);
  EXPECT_EQ(source.runs[2].model.plane().members[0].element, "crtl");
  EXPECT_EQ(source.runs[2].checks[0].formula, "5");
  EXPECT_EQ(source.runs[3].checks.size(), 1);
  EXPECT_EQ(model_with(source, {{"L", 8}}).plane().nodes[1].x, 8);
}

TEST(Reader, AnotherElementDropsSettingsOfTheOldOneAndSparesBars) {
  const Model model = read_case(test_data() / "format-1/case.json").model.plane();
  const Model changed = apply({.element = "corotational"}, model);
  EXPECT_EQ(changed.members[0].divisions, 2);
  EXPECT_FALSE(changed.members[0].order || changed.members[2].gauss_points);
  EXPECT_EQ(changed.members[3].element, "truss");
  EXPECT_EQ(apply({.element = "exact"}, model).members[0].order, 6);
}

// The files in data/format-1 are frozen. Add files for later formats, and change none.
TEST(Format1, TheCaseOpensWhole) {
  const Case source = read_case(test_data() / "format-1/case.json");
  EXPECT_EQ(plain_case(source.model, source.title),
            read_file(test_data() / "format-1/plain-case.json"));
  EXPECT_DOUBLE_EQ(source.model.plane().sections[6].I, std::numbers::pi * (256 - 16) / 64);
  EXPECT_EQ(source.model.plane().steps[0].member_loads[0].qy, 2 + 4 * 3);
  EXPECT_EQ(source.model.plane().steps[0].member_loads[0].strain, 0.5 + 2 * 0.25);
  EXPECT_EQ(source.model.plane().steps[0].nodal_loads[0].schedule.last_step, 0);
  EXPECT_THAT(source.tags, ElementsAre("sample", "frozen"));
  EXPECT_THAT(source.plot, ElementsAre(Freedom{1, Dof::ux}));

  ASSERT_EQ(source.runs.size(), 4);
  const harness::Run& all = source.runs[0];
  EXPECT_EQ(all.checks.size(), 10);
  EXPECT_EQ(all.model.plane().nodes[2].y, 3);
  EXPECT_EQ(all.model.plane().steps[3].until.value, 3);
  EXPECT_EQ(all.model.plane().steps[1].method, Method::riks);
  EXPECT_EQ(all.model.plane().sections[5].stress_law.value_or(Law{}).value(1.5), 6);
  EXPECT_EQ(source.runs[1].checks.size(), 5);
  EXPECT_EQ(source.runs[2].checks[4].published.right, "-4");
  EXPECT_EQ(source.runs[2].checks[5].tolerance, 0.1 / 16);
  EXPECT_TRUE(source.runs[3].expected_end);
}

TEST(Format1, TheResultOpensWhole) {
  const std::string text = read_file(test_data() / "format-1/result.json");
  const Model model = cantilever_case().model.plane();
  const Result result = parse_result(text, model).plane();
  std::string written = result_json(model, result);  // it has gained the members' extremes
  const std::size_t gained = written.find("  \"extremes\"");
  written.erase(gained, written.find("  \"critical_points\"") - gained);
  EXPECT_EQ(written, text);
  EXPECT_EQ(result.final.members[0][1].V, 7);
  EXPECT_EQ(value_at(result.final.reactions, {0, Dof::uy}), 1708984.4);
}

TEST(ResultReader, TakesTheLeastAndWarnsOfWhatItIgnores) {
  const Model model = cantilever_case().model.plane();
  const Result result =
      parse_result(R"({"status": "Completed", "final": {"load_factor": "2", "reaction": {},
    "nodes": {"tip": {"uy": null}, "17": {}, "root": {"ux": 0}}}})",
                   model)
          .plane();
  EXPECT_EQ(result.final.nodes[0].node, 0);
  EXPECT_TRUE(std::isnan(value_at(result.final.nodes, {1, Dof::uy}).value_or(0)));
  EXPECT_THAT(result.warnings,
              ElementsAre(HasSubstr(R"(did you mean "reactions")"), HasSubstr("17")));
  for (const char* bad : {"{}", "[]", R"({"status": "completed"})", R"({"status": "done"})",
                          R"({"format": 3, "status": "stopped"})",
                          R"({"status": "stopped", "final": {"load_factor": 1, "step": 2}})"}) {
    EXPECT_THROW(parse_result(bad, model), InputError) << bad;
  }
}

TEST(Fuzzing, TheSeedsAndTheFindsHoldTheProperties) {
  int count = 0;
  for (const char* folder : {"format-1", "format-1-members", "fuzz"}) {
    for (const fs::directory_entry& entry : fs::directory_iterator(test_data() / folder)) {
      EXPECT_NO_THROW(try_as_case(read_file(entry.path()))) << entry.path();
      EXPECT_NO_THROW(try_as_result(read_file(entry.path()))) << entry.path();
      EXPECT_NO_THROW(try_as_table(read_file(entry.path()))) << entry.path();
      EXPECT_NO_THROW(try_as_baseline(read_file(entry.path()))) << entry.path();
      ++count;
    }
  }
  EXPECT_GT(count, 3);
}

}  // namespace
}  // namespace equipath::harness
