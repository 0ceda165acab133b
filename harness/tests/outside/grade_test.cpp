// What an outside solver is held to, and what it is not.
#include "verify/grade.hpp"

#include <atomic>
#include <cmath>

#include "compare/along_members.hpp"
#include "format/catalogue.hpp"
#include "format/document.hpp"
#include "format/result_json.hpp"
#include "outside/altered_solver.hpp"
#include "solvers/needs.hpp"
#include "solvers/protocol.hpp"
#include "support.hpp"
#include "verify/output.hpp"
#include "verify/scorecard.hpp"

namespace equipath::harness {
namespace {

using Change = std::function<void(Answer&)>;

// A shallow bar that snaps through.
Case snapping_bar(const std::string& strain = "engineering") {
  return parse_case(R"({"nodes": {"pin": [0, 0], "top": [1, 0.5]},
    "sections": {"s": {"E": 1, "A": 1, "strain": ")" +
                        strain + R"("}},
    "members": {"bar": {"nodes": ["pin", "top"], "section": "s", "element": "truss"}},
    "supports": {"pin": ["ux", "uy"], "top": ["ux"]},
    "steps": [{"loads": [{"node": "top", "fy": -1}], "until": {"load_factor": 0.1}}]})",
                    "bar.json");
}

Case column(const std::string& supports = R"("ux", "uy", "rz")", const std::string& more = "") {
  return parse_case(R"({"nodes": {"root": [0, 0], "tip": [0, 1]},
    "sections": {"s": {"E": 1, "A": 1e4, "I": 1}},
    "members": {"beam": {"nodes": ["root", "tip"], "section": "s"}},
    "supports": {"root": [)" +
                        supports + R"(]},
    "steps": [{"loads": [{"node": "tip", "fy": -1}], "until": {"load_factor": 3}}])" +
                        more + "}",
                    "column.json");
}

CaseOutcome graded(const Case& source, const Change& change, OutsideOptions options = {}) {
  const auto changed = [&](const Model& model) {
    Answer answer = right_answer(model);
    change(answer);
    return answer;
  };
  return grade_case(source, AlteredSolver(changed, std::move(options)), {.poses = false});
}

std::optional<double>& at_tip(Answer& answer, Dof dof) {
  return answer.result.plane().final.nodes.back().values[index_of(dof)];
}

MATCHER(Passes, "") {
  *result_listener << arg.reason;
  return arg.verdict == Verdict::passed;
}
MATCHER_P(FailsWith, words, "") {
  *result_listener << arg.reason;
  return arg.verdict == Verdict::failed && arg.reason.find(words) != std::string::npos;
}

TEST(Grade, AMinimalResultIsGraded) {
  const Case source = cantilever_case();
  EXPECT_THAT(graded(source, [](Answer& answer) { answer = minimal(answer); }), Passes());
  EXPECT_THAT(graded(source, [](Answer& answer) { at_tip(answer, Dof::ux).reset(); }),
              FailsWith("ux(tip)"));
  EXPECT_THAT(graded(source, [](Answer& answer) { at_tip(answer, Dof::rz) = NAN; }),
              FailsWith("rz(tip)"));
}

TEST(Grade, TwoPercentInOneDisplacementFailUnlessTheUserAcceptsThem) {
  for (const Dof dof : all_dofs) {
    const Change off = [&](Answer& answer) { *at_tip(answer, dof) *= 1.02; };
    const CaseOutcome outcome = graded(cantilever_case(), off);
    EXPECT_THAT(outcome, FailsWith("(tip) at end"));
    EXPECT_NEAR(score_of(outcome).digits.value_or(0), -std::log10(0.02), 1e-3);
    EXPECT_THAT(graded(cantilever_case(), off, {.tolerance = 0.03}), Passes());
  }
}

TEST(Grade, ASolverCannotDeclareItsWayPastTwoPercent) {
  const Model fine = with_divisions(cantilever_case().model.plane(), ready_divisions);
  EXPECT_LT(tolerance_for(fine, {.solid = true}), 0.02);
  EXPECT_GT(tolerance_for(with_divisions(cantilever_case().model.plane(), 16), {}),
            tolerance_for(fine, {}));
}

TEST(Grade, CompletingAtAnotherLoadFails) {
  const AlteredSolver half_way([](Model model) {
    model.steps[0].until.value /= 2;
    return right_answer(model);
  });
  EXPECT_THAT(grade_case(cantilever_case(), half_way), FailsWith("load_factor"));
}

TEST(Grade, ASkippedSnapShowsInThePathOrInTheCriticalPoints) {
  const Change unlisted = [](Answer& answer) { answer.result.plane().critical_points.clear(); };
  EXPECT_THAT(graded(snapping_bar(), unlisted), FailsWith("limit, limit"));
  const Change jumped = [](Answer& answer) {
    Result& result = answer.result.plane();
    result.path = {result.path.front(), result.path.back()};
    answer.lists_critical_points = false;
  };
  EXPECT_THAT(graded(snapping_bar(), jumped), FailsWith("a snap was skipped"));
}

TEST(Grade, APathThatStraysFails) {
  const Change strays = [](Answer& answer) {
    for (State& state : answer.result.plane().path) state.load_factor *= 1.05;
  };
  EXPECT_THAT(graded(cantilever_case(), strays), FailsWith("at path"));
}

TEST(Grade, BifurcationsAreOwedUnlessDeclaredOtherwise) {
  for (const bool finds : {true, false}) {
    const CaseOutcome outcome = graded(column(), [&](Answer& answer) {
      answer.result.plane().critical_points.clear();
      answer.declared.finds_bifurcations = finds;
    });
    EXPECT_EQ(outcome.verdict, finds ? Verdict::failed : Verdict::passed);
  }
}

TEST(Grade, EitherSideOfASymmetricBifurcationIsRight) {
  Case source = column();
  source.runs[0].model.plane().steps[0].branch = Branch::switch_at_first;
  for (const double side : {1.0, -1.0, -1.05}) {
    const CaseOutcome outcome = graded(source, [&](Answer& answer) {
      answer = minimal(answer);
      *at_tip(answer, Dof::ux) *= side;
    });
    EXPECT_EQ(outcome.verdict, side < -1 ? Verdict::failed : Verdict::passed) << outcome.reason;
  }
}

TEST(Grade, TheDeclaredTheoryChoosesTheReference) {
  for (const bool declares : {false, true}) {
    const AlteredSolver green([&](const Model& model) {
      Answer answer = right_answer(apply({.strain = StrainMeasure::green}, model));
      if (declares) answer.declared.bar_strain = StrainMeasure::green;
      return answer;
    });
    const CaseOutcome outcome = grade_case(snapping_bar(), green);
    EXPECT_EQ(outcome.verdict, declares ? Verdict::passed : Verdict::failed);
    EXPECT_EQ(outcome.reason.ends_with(R"("bar_strain": "green")"), !declares) << outcome.reason;
    EXPECT_THAT(grade_case(snapping_bar("green"), green), Passes());
  }
}

TEST(Grade, OurElementsMeshesAndMethodsStayOutOfIt) {
  std::atomic<int> runs = 0;
  const AlteredSolver solver([&](const Model& model) {
    ++runs;
    EXPECT_EQ(model.members[0].element, "exact");
    EXPECT_EQ(model.members[0].divisions, ready_divisions);
    EXPECT_EQ(model.steps[0].method, Method::automatic);
    return right_answer(model);
  });
  const Case source = cantilever_case(R"json("runs": [{"element": "crtl", "divisions": [1, 2],
    "method": "riks", "pins": true, "checks": [{"quantity": "uy(tip)", "equals": 7}]}])json");
  EXPECT_THAT(grade_case(source, solver, {.poses = false}), Passes());
  EXPECT_EQ(runs, 1);
}

TEST(Grade, AMechanismMustGetNoAnswerFromASolverThatCanGiveOne) {
  const Case mechanism = column(R"("ux", "rz")", R"(, "refused": "mechanism")");
  EXPECT_THAT(grade_case(mechanism, *make_own_solver()), Passes());
  const AlteredSolver confident([](const Model&) { return right_answer(column().model.plane()); });
  EXPECT_THAT(grade_case(mechanism, confident), FailsWith("mechanism"));
  const AlteredSolver broken([](const Model&) { return Answer{}; });
  EXPECT_EQ(grade_case(mechanism, broken).verdict, Verdict::crashed);
}

TEST(Grade, TheControlProblemHasTheGeometryOfTheMechanism) {
  const AlteredSolver only_linear([](const Model& model) {
    return model.geometry == Geometry::linear ? right_answer(model) : Answer{};
  });
  EXPECT_THAT(
      grade_case(column(R"("ux", "rz")", R"(, "geometry": "linear", "refused": "mechanism")"),
                 only_linear),
      Passes());
}

Answer linear_answer(const Model& model) {
  return minimal(right_answer(apply({.geometry = Geometry::linear}, model)));
}

TEST(Grade, ALowerGeometryIsSuggestedAndThenJudgedAsDeclared) {
  EXPECT_THAT(grade_case(cantilever_case(), AlteredSolver(linear_answer)),
              FailsWith("--declare geometry=linear"));
  const OutsideOptions declared{.declaration = object_of({{"geometry", "linear"}})};
  EXPECT_THAT(grade_case(cantilever_case(), AlteredSolver(linear_answer, declared)), Passes());
  EXPECT_THAT(grade_case(cantilever_case(), AlteredSolver(right_answer, declared)),
              FailsWith("linear reference"));
  EXPECT_EQ(grade_case(snapping_bar(), AlteredSolver(linear_answer, declared)).verdict,
            Verdict::unsupported);
}

TEST(Grade, NoBucklingCaseIsPassedWithoutItsPoint) {
  for (const char* geometry : {"linear", "nonlinear"}) {
    const AlteredSolver solver(linear_answer, {.declaration = object_of({{"geometry", geometry}})});
    for (const char* name : {"heavy-column", "buckling-any-load"})
      EXPECT_NE(grade_case(open_case(name), solver).verdict, Verdict::passed) << name;
    EXPECT_EQ(grade_case(column(), solver).verdict, Verdict::unsupported);
  }
  const CaseOutcome outcome = grade_case(open_case("buckling-any-load"), *make_own_solver());
  EXPECT_THAT(outcome, Passes());
  EXPECT_THAT(case_text(outcome, true), HasSubstr("buckling_load(3)"));
}

TEST(Grade, AWrongBucklingFactorFails) {
  const auto solver = make_element("corotational", {.tolerance = 1e-3});
  EXPECT_THAT(grade_case(open_case("buckling-any-load"), *solver, {.variant = {.divisions = 4}}),
              FailsWith("buckling_load"));
}

TEST(Grade, TheReasonGivesTheLikelyCause) {
  const auto scaled = [](double factor, std::vector<Dof> dofs) {
    return graded(cantilever_case(), [&](Answer& answer) {
      for (const Dof dof : dofs) *at_tip(answer, dof) *= factor;
    });
  };
  EXPECT_THAT(scaled(-1, {Dof::rz}), FailsWith("the sign of rz is reversed"));
  EXPECT_THAT(scaled(1000, {Dof::ux, Dof::uy}), FailsWith("constant factor of 1000"));
  EXPECT_THAT(scaled(1.3, {Dof::ux}).reason, Not(HasSubstr("likely cause")));
  const AlteredSolver forgetful([](Model model) {
    model.steps[0].nodal_loads.resize(1);
    return right_answer(model);
  });
  const std::string two_loads =
      replaced(cantilever_text(), R"("fy": "-P"})", R"("fy": "-P"}, {"node": "tip", "mz": 0.2})");
  EXPECT_THAT(grade_case(parse_case(two_loads, "two.json"), forgetful),
              FailsWith(R"(the load (mz) on node "tip" is ignored)"));
}

TEST(Grade, AFaultThatNeedsAnotherPoseIsCaught) {
  const AlteredSolver left_handed([](Model model) {
    const auto [first, second] = model.members[0].nodes;
    if (model.nodes[first].x > model.nodes[second].x) model.sections[0].I *= 2;
    return right_answer(model);
  });
  EXPECT_THAT(grade_case(cantilever_case(), left_handed, {.poses = false}), Passes());
  EXPECT_THAT(grade_case(cantilever_case(), left_handed), FailsWith("mirrored"));
}

TEST(Grade, ADisplacementTargetIsPosedByLoadFactorAsFarAsThePathAllows) {
  const AlteredSolver solver([](const Model& model) {
    const std::string unmet = unmet_needs(model, {"bars", "beams"});
    return unmet.empty() ? right_answer(model) : unsupported(unmet);
  });
  const auto ending_at = [](Case source, double uy) {
    source.runs[0].model.plane().steps[0].until = {Freedom{1, Dof::uy}, uy};
    return source;
  };
  EXPECT_THAT(grade_case(ending_at(cantilever_case(), -1), solver), Passes());
  const std::vector outcomes{grade_case(ending_at(snapping_bar(), -1.2), solver),
                             grade_case(open_case("hinged-members"), solver)};
  EXPECT_EQ(outcomes[0].verdict, Verdict::partial);
  EXPECT_THAT(outcomes[1].runs[0].lacks, testing::Contains("hinges"));
  EXPECT_THAT(outcomes_text(outcomes, false), testing::ContainsRegex("\nhinges +1 "));
  EXPECT_THAT(outcomes_junit(outcomes, "s"), HasSubstr("start of the path</skipped>"));
}

// Its EI is too high by `bias`, and by `constant` over a power of the divisions.
AlteredSolver stiff_solver(double bias, double constant, int order, OutsideOptions options = {}) {
  const auto solve = [=](Model model) {
    model.sections[0].I *= 1 + bias + constant / std::pow(*model.members[0].divisions, order);
    return right_answer(model);
  };
  return AlteredSolver(solve, std::move(options));
}

CaseOutcome graded_on(const Case& source, const Producer& solver,
                      std::optional<int> divisions = {}) {
  return grade_case(source, solver, {.variant = {.divisions = divisions}, .poses = false});
}

Case loaded_beam() {
  return parse_case(R"({"geometry": "linear", "nodes": {"a": [0, 0], "b": [3, 4]},
    "sections": {"s": {"E": 1, "A": 1e4, "I": 100}},
    "members": {"beam": {"nodes": ["a", "b"], "section": "s"}},
    "supports": {"a": ["ux", "uy", "rz"], "b": ["uy"]},
    "springs": [{"node": "b", "dof": "ux", "k": 2}],
    "steps": [{"loads": [{"member": "beam", "qy": -1}, {"member": "beam", "at": 0.3, "fx": 1}]}]})",
                    "beam.json");
}

TEST(Convergence, AnErrorThatFallsSteadilyPassesWhateverItsConstant) {
  for (const auto& [constant, order] : {std::pair{60, 2}, {190, 2}, {600, 2}, {2, 1}}) {
    const CaseOutcome outcome = graded_on(cantilever_case(), stiff_solver(0, constant, order));
    EXPECT_THAT(outcome, Passes()) << constant;
    EXPECT_LT(score_of(outcome).digits, 2.1) << "they are those of the mesh that was asked for";
  }
  EXPECT_THAT(graded_on(cantilever_case(), stiff_solver(0, 60, 2), 32), Passes());
}

TEST(Convergence, AnErrorThatStaysFailsOnEveryMesh) {
  for (const Case& source : {loaded_beam(), open_case("nlgb4")}) {
    for (const int divisions : {4, 16, 64, 256}) {
      EXPECT_THAT(graded_on(source, stiff_solver(0.004, 0, 2), divisions),
                  FailsWith("refining does not remove the error"))
          << source.name << divisions;
    }
  }
  for (const double constant : {10.0, 60.0})
    EXPECT_THAT(graded_on(loaded_beam(), stiff_solver(0.004, constant, 2)), FailsWith(""))
        << constant;
}

TEST(Convergence, TheOptionsKeepTheirMeaning) {
  EXPECT_THAT(graded_on(loaded_beam(), stiff_solver(0.004, 0, 2, {.tolerance = 0.01})), Passes());
  EXPECT_THAT(graded_on(loaded_beam(), stiff_solver(0, 60, 2, {.tolerance = 0.002})),
              FailsWith(""));
  EXPECT_THAT(graded_on(loaded_beam(), stiff_solver(0.004, 0, 2, {.one_mesh = true})), Passes());
  int finest = 0;
  const AlteredSolver coarse([&](Model model) {
    finest = std::max(finest, *model.members[0].divisions);
    return stiff_solver(0, 60, 2).solve(model, {});
  });
  EXPECT_THAT(graded_on(cantilever_case(), coarse, 8), FailsWith(""));
  EXPECT_EQ(finest, 8);
}

CaseOutcome with_stations(const std::function<void(std::vector<Station>&)>& change) {
  return graded(loaded_beam(),
                [&](Answer& answer) { change(answer.result.plane().final.members[0]); });
}

TEST(Grade, SectionForcesHaveSignsAndAnotherConventionIsNamed) {
  EXPECT_THAT(with_stations([](auto& all) {
                for (Station& at : all) at.N *= -1;
              }),
              FailsWith("another convention: the sign of N is reversed throughout"));
  EXPECT_THAT(with_stations([](auto& all) {
                for (Station& at : all) {
                  at.V *= -1;
                  at.M *= -1;
                }
              }),
              FailsWith("the sign of V, M is reversed"));
  const auto on_the_ends = [](std::vector<Station>& all) {
    all = {all.front(), all.back()};
    for (double* force : {&all[0].N, &all[0].V, &all[0].M}) *force *= -1;
  };
  EXPECT_THAT(with_stations(on_the_ends), FailsWith("what the joints exert on the member's ends"));
  const CaseOutcome sizes = with_stations([](auto& all) {
    for (Station& at : all) at.M = std::abs(at.M);
  });
  EXPECT_THAT(sizes, FailsWith("M(beam"));
  EXPECT_THAT(sizes.reason, Not(HasSubstr("convention")));
}

TEST(Grade, WhatIsGivenBetweenTheEndsIsGraded) {
  EXPECT_THAT(with_stations([](auto& all) { all = {all.front(), all.back()}; }), Passes());
  const auto straight = [](std::vector<Station>& all) {
    const std::array ends{all.front().M, all.back().M};
    for (Station& at : all) at.M = std::lerp(ends[0], ends[1], at.s);
  };
  EXPECT_THAT(with_stations(straight), FailsWith("M(beam, 0."));
  EXPECT_THAT(with_stations([](auto& all) { all[all.size() / 2].uy *= 1.1; }),
              FailsWith("uy(beam, 0."));
  EXPECT_THAT(with_stations([](auto& all) { all[all.size() / 2].rz += 0.1; }),
              FailsWith("rz(beam, 0."));
}

TEST(Grade, AnyListOfAMemberMayBeLeftOut) {
  const Case source = cantilever_case(R"("geometry": "linear")");
  const auto with_moment = [&](const std::string& moment) {
    return graded(source, [&](Answer& answer) {
      answer.result = parse_result(R"({"status": "completed", "final": {"load_factor": 2,
        "nodes": {"root": {"ux": 0, "uy": 0}, "tip": {"ux": 0, "uy": -2}},
        "members": {"beam": {"s": [0, 1], "M": [)" +
                                       moment + ", 0]}}}}",
                                   source.model);
      EXPECT_EQ(answer.result.plane().final.members[0][1].x, 2);
    });
  };
  EXPECT_THAT(with_moment("-1.5"), Passes());
  EXPECT_THAT(with_moment("-1.6"), FailsWith("M(beam, 0)"));
  EXPECT_THAT(with_moment("null"), FailsWith("M(beam, 0)"));
}

TEST(Grade, ALoneStationMayLieOnEitherSideOfALoadAtTheEnd) {
  const Case source = parse_case(
      replaced(cantilever_text(), R"("node": "tip", "fy")", R"("member": "beam", "at": 1, "fy")"),
      "end.json");
  for (const std::ptrdiff_t dropped : {1, 2}) {
    const Change lone = [&](Answer& answer) {
      std::vector<Station>& all = answer.result.plane().final.members[0];
      all.erase(all.end() - dropped);
    };
    EXPECT_THAT(graded(source, lone), Passes());
  }
  const Change swapped = [](Answer& answer) {
    std::vector<Station>& all = answer.result.plane().final.members[0];
    std::iter_swap(all.end() - 1, all.end() - 2);
  };
  EXPECT_THAT(graded(source, swapped), FailsWith("(beam, 1)"));
}

TEST(Grade, ABarMayKeepItsLoadsOrPassThemToItsNodes) {
  const Case source = parse_case(R"({"geometry": "linear", "nodes": {"a": [0, 0], "b": [2, 0]},
    "sections": {"s": {"E": 1, "A": 1e3}}, "supports": {"a": ["ux", "uy"], "b": ["uy"]},
    "members": {"bar": {"nodes": ["a", "b"], "section": "s", "element": "truss"}},
    "steps": [{"loads": [{"member": "bar", "qx": 5, "qy": 1}]}]})",
                                 "bar.json");
  const auto with_forces = [&](double N, double V) {
    return graded(source, [=](Answer& answer) {
      for (Station& at : answer.result.plane().final.members[0]) {
        at.N = N;
        at.V = V * (1 - 2 * at.s);
      }
    });
  };
  EXPECT_THAT(with_forces(5, 0), Passes());
  EXPECT_THAT(with_forces(5, 1), Passes());
  EXPECT_THAT(with_forces(-5, 0), FailsWith("N(bar"));
}

TEST(Grade, AnyPlaceAlongAFreeMotionIsRight) {
  const auto shifted = [](std::size_t count) {
    return graded(open_case("rollers"), [count](Answer& answer) {
      answer = minimal(answer);
      for (std::size_t i = 0; i < count; ++i) answer.result.plane().final.nodes[i].values[0] = 0.01;
    });
  };
  EXPECT_THAT(shifted(3), Passes());
  EXPECT_THAT(shifted(2), FailsWith("ux("));
  const Change linear = [](Answer& answer) { answer.declared.geometry = Geometry::linear; };
  EXPECT_EQ(graded(open_case("spreader"), linear).verdict, Verdict::unsupported);
}

TEST(Grade, TheErrorOfAMeshIsNoCauseOfAWrongSectionForce) {
  const AlteredSolver solver([](const Model& model) {
    Answer answer = stiff_solver(0, 5, 2).solve(model, {});
    for (Station& at : answer.result.plane().final.members[0]) at.M *= 1.05;
    return answer;
  });
  const CaseOutcome outcome = graded_on(loaded_beam(), solver, 16);
  EXPECT_THAT(outcome, FailsWith("M(beam"));
  EXPECT_THAT(outcome.reason, Not(HasSubstr("likely cause")));
}

TEST(Grade, BimomentsAndWarpingTorquesAreComparedWhereTheyAreGiven) {
  const AnyModel model = parse_case(R"({"format": 2, "geometry": "linear",
    "nodes": {"root": [0, 0, 0], "tip": [2, 0, 0]},
    "sections": {"s": {"E": 9, "G": 4, "A": 50, "Iy": 2, "Iz": 3, "J": 1, "Iw": 1}},
    "members": {"beam": {"nodes": ["root", "tip"], "section": "s", "y_axis": [0, 1, 0]}},
    "supports": {"root": ["ux", "uy", "uz", "rx", "ry", "rz", "warping"]},
    "steps": [{"loads": [{"node": "tip", "mx": 1}]}]})",
                                    "torsion.json")
                             .model;
  const AnyResult right = make_solver()->solve(model, {}).result;
  const ErrorNorm norm(model, right.view(), Weighting::componentwise);
  const auto compared = [&](double on_bimoment, double on_torque) {
    space::State state = right.space().final;
    for (space::Station& at : state.members[0]) {
      at.warping.value().bimoment *= on_bimoment;
      at.warping.value().torque *= on_torque;
    }
    return AlongMembers(model, Geometry::linear, norm, state, right.final());
  };
  EXPECT_LT(worst_of(compared(1, NAN).end_forces()).value().error, 1e-12);
  EXPECT_NEAR(worst_of(compared(1.01, 1).end_forces()).value().error, 0.01, 1e-9);
  EXPECT_NEAR(worst_of(compared(NAN, 1.02).end_forces()).value().error, 0.02, 1e-9);
  EXPECT_EQ(compared(-1, 1).other_convention(1e-3), "the sign of B is reversed throughout");
}

TEST(Grade, SpringForcesAndStrayReactionsAreGraded) {
  EXPECT_THAT(graded(loaded_beam(),
                     [](Answer& answer) { answer.result.plane().final.spring_forces[0] *= -1; }),
              FailsWith("spring_force(1)"));
  const Change stray = [](Answer& answer) {
    answer.result.plane().final.reactions.push_back({1, {0.0, 1.0, 0.0}});
  };
  EXPECT_THAT(graded(cantilever_case(), stray), FailsWith("fy(tip)"));
}

TEST(Grade, AJointBetweenPlasticHingesMayHaveAnyRotation) {
  const auto turning = [](std::size_t node) {
    return graded(open_case("propped-cantilever"), [node](Answer& answer) {
      answer.lists_critical_points = false;
      answer.result.plane().final.nodes[node].values[index_of(Dof::rz)] = 0.001;
    });
  };
  EXPECT_THAT(turning(1), Passes());
  EXPECT_THAT(turning(2), FailsWith("rz(prop)"));
}

TEST(Grade, APathThatJumpsASnapBackFailsThoughItsLoadTurnsTwice) {
  const Case lee = open_case("lee-frame");
  const Freedom driven = *lee.model.plane().steps[0].until.freedom;
  for (const bool jumps : {false, true}) {
    const CaseOutcome outcome = graded(lee, [&](Answer& answer) {
      answer.lists_critical_points = false;
      double lowest = 0;  // as under control of that displacement
      std::erase_if(answer.result.plane().path, [&](const State& state) {
        const double u = *state.nodes[driven.node].values[index_of(driven.dof)];
        lowest = std::min(lowest, u);
        return jumps && u > lowest;
      });
    });
    EXPECT_EQ(outcome.reason.find("a snap-back was jumped") != std::string::npos, jumps)
        << outcome.reason;
    EXPECT_EQ(is_failure(outcome.verdict), jumps);
  }
}

TEST(Grade, ASolverOnTheUnstableBranchIsNotToldToDeclareLinearGeometry) {
  const AlteredSolver hasty([](Model model) {
    if (model.steps[0].branch != Branch::stay) return unsupported("needs branch-switch");
    model.steps[0].method = Method::newton_fixed;
    model.steps[0].first_increment = model.steps[0].until.value / 10;
    return minimal(right_answer(model));
  });
  for (const char* name : {"nlgb5", "tiny-imperfection"}) {
    const CaseOutcome outcome = graded_on(open_case(name), hasty);
    EXPECT_THAT(outcome, FailsWith("unstable")) << name;
    EXPECT_THAT(outcome.reason, Not(HasSubstr("--declare")));
  }
}

TEST(Grade, EveryOutputSaysWhichTheoryWasJudged) {
  const AlteredSolver linear(linear_answer, {.declaration = object_of({{"geometry", "linear"}})});
  const std::vector outcomes{graded_on(cantilever_case(), linear)};
  const std::vector<Entrant> entrants{{"linear", outcomes}};
  for (const std::string& text :
       {outcomes_text(outcomes, false), outcomes_text(outcomes, true), outcomes_json(outcomes, "s"),
        outcomes_junit(outcomes, "s"), scorecard_text(entrants), scorecard_json(entrants)}) {
    EXPECT_THAT(text, HasSubstr("linear in place of nonlinear"));
  }
}

TEST(Grade, AnUnknownKeyOfTheDeclarationOnlyEarnsAWarning) {
  const Answer answer = read_answer(
      R"({"status": "stopped", "solver": {"geometry": "second-order", "author": "me"}})",
      cantilever_case().model);
  EXPECT_EQ(answer.ending, Ending::stopped);
  EXPECT_EQ(answer.declared.geometry, Geometry::second_order);
  EXPECT_THAT(answer.result.warnings(), ElementsAre(HasSubstr("author")));
}

}  // namespace
}  // namespace equipath::harness
