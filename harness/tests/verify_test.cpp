#include "verify/verify.hpp"

#include <atomic>
#include <cmath>

#include "support.hpp"
#include "verify/output.hpp"

namespace equipath::harness {
namespace {

using Fault = std::function<void(Answer&)>;

// Our solver, with a fault put into its answers.
class Faulty : public Producer {
 public:
  explicit Faulty(Fault fault) : fault_(std::move(fault)) {}
  std::string name() const override { return "faulty"; }
  Answer solve(const AnyModel& model, const Request& request) const override {
    Answer answer = make_solver()->solve(model, request);
    if (fault_) fault_(answer);
    return answer;
  }

 private:
  Fault fault_;
};

CaseOutcome verify_text(const std::string& text, const Fault& fault = {}) {
  return verify_case(parse_case(text, "beam.json"), Faulty(fault));
}

CaseOutcome verify_linear(const std::string& check, const Fault& fault = {}) {
  return verify_text(
      cantilever_text(R"("geometry": "linear", "source": "A book", "checks": [{)" + check + "}]"),
      fault);
}

// A shallow bar that snaps through, with two limit points.
std::string snap_text(const std::string& more) {
  return R"({"nodes": {"pin": [0, 0], "the top": [1, 0.1]},
    "sections": {"s": {"E": 1e4, "A": 1, "strain": "green"}},
    "members": {"bar": {"nodes": ["pin", "the top"], "section": "s", "element": "truss"}},
    "supports": {"pin": ["ux", "uy"], "the top": ["ux"]},
    "steps": [{"loads": [{"node": "the top", "fy": -1}],
               "until": {"node": "the top", "dof": "uy", "value": -0.25}}], )" +
         more + "}";
}

const std::string whole_state =
    R"("checks": [{"quantity": "state", "reference": true, "tolerance": 1e-8}])";

std::optional<double>& tip(State& state, Dof dof) { return state.nodes[1].values[index_of(dof)]; }

TEST(Verify, EachKindOfCheckPassesWhenRightAndFailsWhenWrong) {
  // The text at @ is right in the first form and wrong in the second.
  const std::vector<std::array<std::string, 3>> checks{
      {R"~("quantity": "uy(tip)", "equals": "@", "tolerance": 1e-9)~", "-2", "-2.00000001"},
      {R"~("quantity": "mz(root)/(P*L)", "equals": @, "tolerance": 1e-9)~", "2", "-2"},
      {R"~("quantity": "M(beam, 0.5)", "equals": "@", "tolerance": 1e-9)~", "-P*L", "-2*P*L"},
      {R"~("quantity": "uy(beam, 0.5)", "equals": "@", "tolerance": 1e-9)~", "-5/8", "-1"},
      {R"~("quantity": "ux(tip)", "equals": @, "tolerance": 1e-9, "scale": "L")~", "0", "1e-8"},
      {R"~("quantity": "rz(tip)", "at": {"load_factor": [0.5, 3]}, "equals": @, "tolerance": 1e-9)~",
       "[-0.375, -2.25]", "[-0.375, -1.5]"},
      {R"~("quantity": "load_factor", "at": {"node": "tip", "dof": "uy", "value": -0.7}, "equals": @, "tolerance": 1e-9)~",
       "0.7", "2"},
      {R"~("quantity": "uy(tip)", "at": "path", "equals": "@", "tolerance": 1e-9)~", "-load_factor",
       "-2"},
      {R"~("quantity": "uy(tip)", "at": "path", "at_most": @)~", "0.1", "-0.1"},
      {R"~("quantity": "uy(tip)", "at_least": @, "at_most": 0)~", "-2.1", "-1.9"},
      {R"~("quantity": "uy(tip)/3", "published": "@")~", "-0.667", "-0.666"},
      {R"~("quantity": "uy(tip)/3", "published": "@")~", "-6.7e-1", "-6.70e-1"},
      {R"~("quantity": "uy(tip)/3", "subject": "reference", "published": "@")~", "-0.6667",
       "-0.6665"},
      {R"~("quantity": "uy(tip)", "published": {"printed": "2.0", "right": "@", "reason": "sign"})~",
       "-2.0", "-2.1"},
      {R"~("quantity": "uy(tip)", "published": {"printed": "@", "right": "-2.00", "reason": "sign"})~",
       "2", "-2"}};
  for (const auto& [check, right, wrong] : checks) {
    const CaseOutcome passing = verify_linear(replaced(check, "@", right));
    EXPECT_EQ(passing.verdict, Verdict::passed) << check << passing.reason;
    EXPECT_EQ(verify_linear(replaced(check, "@", wrong)).verdict, Verdict::failed) << check;
  }
}

TEST(Verify, TheWholeStateCatchesAnyOneWrongNumber) {
  const std::string text = cantilever_text(whole_state);
  EXPECT_EQ(verify_text(text).verdict, Verdict::passed);
  const std::vector<std::pair<Fault, std::string>> faults{
      {[](Answer& a) {
         tip(a.result.plane().final, Dof::ux) =
             tip(a.result.plane().final, Dof::ux).value_or(0) + 1e-6;
       },
       "ux(tip)"},
      {[](Answer& a) { tip(a.result.plane().final, Dof::rz) = NAN; }, "not finite"},
      {[](Answer& a) { tip(a.result.plane().final, Dof::rz).reset(); }, "rz(tip)"},
      {[](Answer& a) { a.result.plane().final.reactions[0].values[0] = 1e-6; }, "fx(root)"},
      {[](Answer& a) { a.result.plane().final.load_factor = 1.999; }, "load_factor"},
      {[](Answer& a) { a.result.plane().critical_points.emplace_back(); }, "critical_points"},
      {[](Answer& a) { tip(a.result.plane().path[1], Dof::uy) = NAN; }, "not finite"}};
  for (const auto& [fault, words] : faults) {
    const CaseOutcome outcome = verify_text(text, fault);
    EXPECT_EQ(outcome.verdict, Verdict::failed) << words;
    EXPECT_THAT(outcome.reason, HasSubstr(words));
  }
}

TEST(Verify, ABowTurnsWithTheSectionsOfAnArcAndOfATwistedMember) {
  const std::string plane = replaced(cantilever_text(whole_state), R"("section": "s")",
                                     R"("section": "s", "through": [1.5, 0.6], "bow": 0.2)");
  EXPECT_EQ(verify_text(plane).verdict, Verdict::passed);
  const std::string twisted = R"({"format": 2, "nodes": {"a": [0, 0, 0], "b": [2, 1, 1]},
    "sections": {"s": {"E": 1000, "G": 400, "A": 50, "Iy": 0.1, "Iz": 0.2, "J": 0.15}},
    "members": {"m": {"nodes": ["a", "b"], "section": "s", "y_axis": [0, 1, 0.3],
                      "bow": [0.2, -0.1], "twist": 1.1}},
    "supports": {"a": ["ux", "uy", "uz", "rx", "ry", "rz"]},
    "steps": [{"loads": [{"node": "b", "fy": -5, "fz": 3}, {"member": "m", "qx": 1}]}], )" +
                              whole_state + "}";
  EXPECT_EQ(verify_text(twisted).verdict, Verdict::passed);
  const std::string arc = replaced(twisted, "1.1", R"(-2, "through": [1.5, 0, 0.2])");
  EXPECT_EQ(verify_text(arc).verdict, Verdict::passed);
}

TEST(Verify, ErrorsStayRelativeForTinyLoadsAndForRigidMotion) {
  const std::string tiny =
      replaced(cantilever_text(whole_state + R"(, "geometry": "linear")"), "-P", "-1e-20");
  EXPECT_EQ(verify_text(tiny).verdict, Verdict::passed);
  EXPECT_EQ(verify_text(tiny, [](Answer& a) { tip(a.result.plane().final, Dof::uy) = 0; }).verdict,
            Verdict::failed);

  const std::string turned =
      replaced(replaced(cantilever_text(whole_state), R"("tip", "fy": "-P")", R"("root", "rz": 1)"),
               R"(, "rz"])", "]");
  EXPECT_EQ(verify_text(turned).verdict, Verdict::passed);
  const auto spurious_moment = [](Answer& a) {
    a.result.plane().final.reactions[0].values[2] = 1e-6;
  };
  EXPECT_EQ(verify_text(turned, spurious_moment).verdict, Verdict::failed);
}

TEST(Verify, APathIsCheckedBetweenItsEnds) {
  const std::string text = snap_text(replaced(whole_state, "true", R"(true, "at": "path")"));
  EXPECT_EQ(verify_text(text).verdict, Verdict::passed);
  const auto detour = [](Answer& a) {
    for (std::size_t i = 1; i + 1 < a.result.plane().path.size(); ++i)
      a.result.plane().path[i].load_factor += 1e-4;
  };
  EXPECT_EQ(verify_text(text, detour).verdict, Verdict::failed);
  EXPECT_THAT(verify_text(text, [](Answer& a) { a.result.plane().path.clear(); }).reason,
              HasSubstr("no path"));
}

TEST(Verify, CriticalPointsAreCountedClassifiedAndLocated) {
  const std::string text = snap_text(R"~("checks": [
    {"quantity": "critical_points", "reference": true, "tolerance": 1e-9},
    {"quantity": "critical_kinds", "equals": ["limit", "limit"]},
    {"quantity": "stability_indices", "equals": [0, 1, 0]},
    {"quantity": "uy('the top')", "at": {"critical_point": 2}, "published": "-0.157735", "source": "x"}])~");
  const CaseOutcome right = verify_text(text);
  ASSERT_EQ(right.verdict, Verdict::passed) << right.reason;
  const auto passes = [&](const Fault& fault) {
    std::vector<bool> passed;
    const CaseOutcome outcome = verify_text(text, fault);
    for (const CheckRow& row : outcome.runs[0].rows) passed.push_back(row.passed);
    return passed;
  };
  EXPECT_THAT(passes([](Answer& a) { a.result.plane().critical_points.pop_back(); }),
              ElementsAre(false, false, true, false));
  EXPECT_THAT(
      passes([](Answer& a) { a.result.plane().critical_points[0].state.load_factor *= 1 + 1e-8; }),
      ElementsAre(false, true, true, true));
  EXPECT_THAT(passes([](Answer& a) { a.result.plane().path.back().stability_index = 2; }),
              ElementsAre(true, true, false, true));
}

TEST(Verify, NothingButACheckedAnswerPasses) {
  EXPECT_THAT(verify_text(cantilever_text()).reason, HasSubstr("nothing is checked"));
  const std::string check = R"~("quantity": "uy(tip)", "at_most": 0)~";
  for (const auto& [ending, verdict] : {std::pair{Ending::stopped, Verdict::stopped},
                                        {Ending::refused, Verdict::refused},
                                        {Ending::unsupported, Verdict::unsupported},
                                        {Ending::crashed, Verdict::crashed},
                                        {Ending::timed_out, Verdict::timed_out},
                                        {Ending::malformed, Verdict::malformed}}) {
    EXPECT_EQ(verify_linear(check, [to = ending](Answer& a) { a.ending = to; }).verdict, verdict);
  }
  EXPECT_EQ(
      verify_linear(check, [](Answer& a) { tip(a.result.plane().final, Dof::uy) = -INFINITY; })
          .verdict,
      Verdict::failed);
  EXPECT_THAT(verify_linear(check, [](Answer& a) { a.result.plane().final.nodes.clear(); }).reason,
              HasSubstr("has no uy(tip)"));
  EXPECT_EQ(verify_linear(R"~("quantity": "uy(tip)", "at_most": "sqrt(-1)")~").verdict,
            Verdict::failed);
}

TEST(Verify, AnExpectedEndNeedsItsWords) {
  const auto loose = [](const std::string& more) {
    return replaced(cantilever_text(more), R"(["L", 0])", "[0, 0]");
  };
  EXPECT_EQ(verify_text(loose(R"("refused": "Zero length")")).verdict, Verdict::passed);
  EXPECT_EQ(verify_text(loose(R"("refused": "mechanism")")).verdict, Verdict::failed);
  EXPECT_EQ(verify_text(cantilever_text(R"("refused": "zero")")).verdict, Verdict::failed);
  const auto stop = [](Answer& a) {
    a = answer_from(Result{.reason = "the area vanishes", .warnings = {"unstable"}});
  };
  EXPECT_EQ(verify_text(cantilever_text(R"("stops": "area", "warns": "unstable")"), stop).verdict,
            Verdict::passed);
  EXPECT_EQ(verify_text(cantilever_text(R"("stops": "area", "warns": "singular")"), stop).verdict,
            Verdict::failed);
  EXPECT_EQ(verify_text(cantilever_text(R"("stops": "area")")).verdict, Verdict::failed);
}

TEST(Verify, RunsAreComparedWithOneAnotherAndSolvedOnce) {
  const std::string text = cantilever_text(R"~("runs": [
    {"name": "full", "element": "corotational", "divisions": 4, "method": "newton",
     "checks": [{"quantity": "iterations", "at_most": "iterations('lazy')"}]},
    {"name": "lazy", "element": "corotational", "divisions": 4, "method": "newton-fixed", "first_increment": 0.02,
     "checks": [{"quantity": "state", "same_as": "full", "tolerance": 1e-7}]}])~");
  std::atomic<int> analyses = 0;
  const CaseOutcome outcome = verify_text(text, [&](Answer&) { ++analyses; });
  EXPECT_EQ(outcome.verdict, Verdict::passed) << outcome.reason;
  EXPECT_EQ(analyses, 2);
  EXPECT_EQ(verify_text(replaced(text, "4, \"method\": \"newton\"", "5")).verdict, Verdict::failed);
  EXPECT_EQ(without_pins(outcome.source).runs.size(), 1);
}

TEST(Verify, RunsShareOneReference) {
  const CaseOutcome outcome =
      verify_text(cantilever_text(whole_state + R"(, "runs": [{"divisions": [4, 5]}])"));
  ASSERT_NE(outcome.runs[0].reference, nullptr);
  EXPECT_EQ(outcome.runs[0].reference, outcome.runs[1].reference);
}

TEST(Verify, NamesStayTextInJunit) {
  CaseOutcome outcome = verify_text(cantilever_text());
  outcome.source.name = "<a b=\"&\">\x01";
  const std::string xml = outcomes_junit({outcome}, "equipath");
  EXPECT_THAT(xml, HasSubstr(R"(name="&#60;a b=&#34;&#38;&#34;&#62;\x01")"));
  EXPECT_THAT(xml, HasSubstr(R"(tests="1" failures="1" errors="0")"));
}

}  // namespace
}  // namespace equipath::harness
