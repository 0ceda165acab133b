#include <cmath>

#include "solvers/outside_solver.hpp"
#include "study/mesh_study.hpp"
#include "study/suite_study.hpp"
#include "study/thesis_table.hpp"
#include "support.hpp"
#include "verify/order_check.hpp"

namespace equipath::harness {
namespace {

using testing::Each;
using testing::Field;

const std::unique_ptr<Producer> solver = make_solver();

// An outside solver whose answer is the reference's, spoilt in a known way.
class Spoilt : public Producer {
 public:
  using Spoil = std::function<void(const Model&, Answer&)>;
  explicit Spoilt(Spoil spoil) : spoil_(std::move(spoil)) {}
  std::string name() const override { return "spoilt"; }
  Answer solve(const AnyModel& model, const Request& /*request*/) const override {
    Answer answer = make_reference()->solve(model, {});
    spoil_(model.plane(), answer);
    return answer;
  }

 private:
  Spoil spoil_;
};

void scale_deflection(Answer& answer, double factor) {
  std::optional<double>& uy = answer.result.plane().final.nodes.at(1).values[1];
  uy = uy.value_or(0) * factor;
}

Spoilt with_error(const std::function<double(int divisions)>& error) {
  return Spoilt([=](const Model& model, Answer& answer) {
    scale_deflection(answer, 1 + error(model.members[0].divisions.value_or(0)));
  });
}

const MeshSeries& series_of(const MeshStudy& study, const std::string& element) {
  for (const MeshSeries& series : study.series) {
    if (series.element == element) return series;
  }
  throw std::logic_error("there is no series for " + element);
}

TEST(MeshStudy, FindsTheOrderAndTheVeryCoarsestMeshOfAnOutsideSolver) {
  const Spoilt third_order = with_error([](int n) { return std::pow(n, -3); });
  for (const auto& [target, divisions] : {std::pair(1e-4, 22), {1.1e-8, 450}}) {
    const MeshStudy study = study_mesh(cantilever_case().runs[0], third_order,
                                       {.quantity = "uy(tip)", .target = target});
    ASSERT_EQ(study.series.size(), 1);
    EXPECT_NEAR(study.series[0].observed_order.value(), 3, 1e-6);
    EXPECT_EQ(study.series[0].coarsest.value().divisions, divisions);
  }
}

TEST(MeshStudy, DoesNotTakeALuckyMeshForTheCoarsest) {
  const Spoilt lucky = with_error([](int n) { return n == 2 ? 0 : std::pow(n, -2); });
  const MeshStudy study =
      study_mesh(cantilever_case().runs[0], lucky,
                 {.divisions = {1, 2, 4, 8, 16}, .quantity = "uy(tip)", .target = 0.02});
  EXPECT_EQ(study.series[0].coarsest.value().divisions, 8);
}

TEST(MeshStudy, MeasuresEachElementAgainstItsOwnTheory) {
  const MeshStudy study = study_mesh(cantilever_case().runs[0], *solver, {});
  const MeshSeries& crtl = series_of(study, "crtl");
  const double gap = crtl.modelling_gap.value();
  EXPECT_LT(crtl.meshes.back().error.value(), gap / 10);
  EXPECT_NEAR(crtl.meshes.back().total_error.value(), gap, gap / 10);
  EXPECT_EQ(series_of(study, "corotational").modelling_gap, 0);
  EXPECT_THAT(study.gaps, ElementsAre(Field(&ModellingGap::effect, "stretching"),
                                      Field(&ModellingGap::effect, "Green strain")));
  EXPECT_THAT(as_text(study), testing::ContainsRegex("mindlin3-reduced +[^\n]*shear"));
  EXPECT_LT(study.orders.back().error.value(), 1e-6 * study.orders[1].error.value());
}

TEST(MeshStudy, ExtrapolatesToTheReferenceWithoutSeeingIt) {
  const harness::Run run = cantilever_case().runs[0];
  const MeshSeries series =
      study_mesh(run, *solver,
                 {.elements = {"corotational"}, .quantity = "uy(tip)", .use_reference = false})
          .series.at(0);
  const double truth =
      value_at(make_reference()->solve(run.model, {}).result.plane().final.nodes, {1, Dof::uy})
          .value();
  const double finest_error = std::abs(series.meshes.back().value.value() / truth - 1);
  EXPECT_LT(std::abs(series.limit.value.value() / truth - 1), finest_error / 100);
  EXPECT_NEAR(series.limit.gci, 1.25 * finest_error, finest_error / 50);
}

TEST(MeshStudy, DeclinesToExtrapolateAnOscillation) {
  const Spoilt swinging = with_error([](int n) { return std::pow(-0.5, std::log2(n)); });
  const MeshSeries series = study_mesh(cantilever_case().runs[0], swinging,
                                       {.quantity = "uy(tip)", .use_reference = false})
                                .series.at(0);
  EXPECT_FALSE(series.observed_order);
  EXPECT_THAT(series.note, HasSubstr("oscillate"));
}

TEST(MeshStudy, KeepsAFailedMeshInTheTable) {
  const Spoilt crashing([](const Model& model, Answer& answer) {
    if (model.members[0].divisions == 2) answer = {.reason = "out of cheese"};
    if (model.members[0].divisions == 4) scale_deflection(answer, NAN);
  });
  const MeshStudy study = study_mesh(cantilever_case().runs[0], crashing, {.divisions = {1, 2, 4}});
  EXPECT_THAT(as_csv(study), HasSubstr("crashed: out of cheese"));
  EXPECT_THAT(study.series[0].meshes[2].failure, HasSubstr("uy(tip)"));
  EXPECT_FALSE(study.series[0].coarsest);
}

CaseOutcome demand(const std::string& element, const std::string& band,
                   const std::string& more = "") {
  return verify_case(cantilever_case(more + R"("orders": [{"element": ")" + element +
                                     R"(", "divisions": [8, 16, 32], "between": )" + band + "}]"),
                     *solver);
}

TEST(DemandedOrder, PassesOnlyInsideItsBand) {
  EXPECT_EQ(demand("corotational", "[1.9, 2.1]").verdict, Verdict::passed);
  EXPECT_EQ(demand("corotational", "[2.1, 4]").verdict, Verdict::failed);
  EXPECT_THAT(demand("corotational", "[1, 1.9]").reason, HasSubstr("order of corotational"));
}

TEST(DemandedOrder, FailsWhereNoneCanBeObserved) {
  EXPECT_THAT(demand("hermite", "[0, 9]", R"("geometry": "linear", )").reason,
              HasSubstr("round-off"));
  EXPECT_EQ(demand("mindlin3", "[0, 9]").verdict, Verdict::failed);
  EXPECT_THAT(input_error([] { demand("hermite", "[2, 1]"); }), HasSubstr("orders[0].between"));
}

// A shallow truss arch, loaded to twice its limit.
Case snapping_arch() {
  return parse_case(R"({
    "tags": ["table-3.1"],
    "nodes": {"foot": [0, 0], "apex": [1, 0.1]},
    "sections": {"s": {"E": 1e4, "A": 1, "strain": "green"}},
    "members": {"bar": {"nodes": ["foot", "apex"], "section": "s", "element": "truss"}},
    "supports": {"foot": ["ux", "uy"], "apex": ["ux"]},
    "steps": [{"loads": [{"node": "apex", "fy": -1}], "until": {"load_factor": 4}}]})",
                    "arch.json");
}

Arrival arrival_of(const SolverStudy& study, Method method) {
  return study.trials.at(static_cast<std::size_t>(method)).outcome.arrival;
}

TEST(SolverStudy, DoesNotLetLoadControlArriveAcrossASnap) {
  const SolverStudy study = study_solvers(snapping_arch(), *solver, {.sweeps = false});
  EXPECT_EQ(arrival_of(study, Method::automatic), Arrival::arrived);
  EXPECT_THAT(arrival_of(study, Method::newton), testing::AnyOf(Arrival::jumped, Arrival::stopped));
  EXPECT_EQ(trials_sheet(study.trials).rows.size(), 9);
}

TEST(SolverStudy, TellsEveryOutcomeOfAnOutsideSolverApart) {
  const Spoilt mixed([](const Model& model, Answer& answer) {
    const Method method = model.steps[0].method;
    if (method == Method::newton_fixed) scale_deflection(answer, 1.02);
    if (method == Method::newton) scale_deflection(answer, -1);
    if (method == Method::modified_newton) {
      answer.result.plane().path = {answer.result.plane().path.front(),
                                    answer.result.plane().final};
      answer.result.plane().critical_points.clear();
    }
    if (method == Method::newton_line_search) answer.ending = Ending::stopped;
    if (method == Method::displacement) answer.ending = Ending::unsupported;
    if (method == Method::riks) answer.ending = Ending::timed_out;
    if (method == Method::riks_sphere) scale_deflection(answer, NAN);
  });
  std::vector<std::string_view> outcomes;
  for (const Trial& trial : study_solvers(snapping_arch(), mixed, {.sweeps = false}).trials) {
    outcomes.push_back(name_of(trial.outcome.arrival));
  }
  EXPECT_THAT(outcomes, ElementsAre("arrived", "inexact", "wrong-branch", "jumped", "stopped",
                                    "refused", "failed", "failed", "arrived"));
}

TEST(SolverStudy, DoesNotBlameAMethodForItsMesh) {
  Case source = cantilever_case();
  source.model = apply({.element = "corotational", .divisions = 2}, source.model);
  const SolverStudy study =
      study_solvers(source, *solver, {.methods = {Method::newton, Method::riks}});
  EXPECT_GT(study.trials[0].outcome.error, 1e-3);
  EXPECT_THAT(study.trials,
              Each(Field(&Trial::outcome, Field(&Outcome::arrival, Arrival::arrived))));
  EXPECT_GT(study.tolerance_sweep[3].answer.result.plane().work.iterations,
            study.tolerance_sweep[0].answer.result.plane().work.iterations);
}

TEST(SolverStudy, DoesNotBlameAnOutsideSolverForItsMesh) {
  Case source = cantilever_case();
  source.model = apply({.divisions = 2}, source.model);
  const SolverStudy study = study_solvers(source, *make_element("corotational"),
                                          {.methods = {Method::newton}, .sweeps = false});
  EXPECT_GT(study.trials[0].outcome.error, 0.01);
  EXPECT_EQ(study.mesh_error, study.trials[0].outcome.error);
}

TEST(SolverStudy, DoesNotLetALoneMethodExcuseItself) {
  const SolverOptions lone{
      .methods = {Method::complementary_load}, .first_increment = 0.02, .sweeps = false};
  Case source = snapping_arch();
  source.model.plane().steps[0].until.value = 1.5;
  EXPECT_EQ(study_solvers(source, *solver, lone).trials.at(0).outcome.arrival, Arrival::inexact);
  const Spoilt off = with_error([](int) { return 0.05; });
  EXPECT_EQ(study_solvers(source, off, lone).trials.at(0).outcome.arrival, Arrival::inexact);
}

TEST(SolverStudy, ObservesQuadraticAndLinearRates) {
  Case source = snapping_arch();
  source.model.plane().steps[0].until.value = 1.5;
  const SolverStudy study = study_solvers(
      source, *solver, {.methods = {Method::newton, Method::modified_newton}, .sweeps = false});
  EXPECT_NEAR(observed_rate(study.trials[0].answer.result).value(), 2, 0.15);
  EXPECT_NEAR(observed_rate(study.trials[1].answer.result).value(), 1, 0.05);
}

TEST(SuiteStudy, ProfilesOnlyArrivalsAndShowsTheThesisBeside) {
  const SuiteStudy suite = study_suite({cantilever_case(), snapping_arch()}, *solver,
                                       {.methods = {Method::automatic, Method::newton}});
  const auto iterations = costs(suite, &Work::iterations);
  EXPECT_TRUE(iterations[0][1] && iterations[1][0]);
  EXPECT_FALSE(iterations[1][1]);
  EXPECT_THAT(as_csv(suite.thesis),
              testing::ContainsRegex("\nnewton-fixed,0.95,140(,[0-9]+){5}\n"));
}

}  // namespace
}  // namespace equipath::harness
