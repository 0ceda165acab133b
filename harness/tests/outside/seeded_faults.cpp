// The measure of the suite: each fault must fail a case whose tag points to its cause, and the same
// solver without the fault must pass that case. Only what a minimal result holds is shown to the
// grader, unless the fault lies in something else.
#include <algorithm>
#include <cmath>
#include <iostream>

#include "equipath/axis.hpp"
#include "outside/altered_solver.hpp"
#include "outside/faulty_beam.hpp"
#include "support.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

using Solver = std::unique_ptr<OutsideSolver>;

struct Fault {
  std::string name;
  std::string tag;
  std::function<Solver(bool seeded)> solver;
  Verdict symptom = Verdict::failed;
};

std::function<Solver(bool)> in_element(BeamFaults faults, std::optional<double> accepted = {}) {
  return [=](bool seeded) {
    static int count = 0;
    const std::string name = "beam-" + std::to_string(++count);
    register_beam(name, seeded ? faults : BeamFaults{});
    return make_element(name, {.tolerance = accepted});
  };
}

std::function<Solver(bool)> in_model(const std::function<void(Model&)>& change) {
  return [change](bool seeded) {
    return std::make_unique<AlteredSolver>([=](Model model) {
      if (seeded) change(model);
      return minimal(right_answer(model));
    });
  };
}

template <class Item>
std::function<Solver(bool)> in_each(std::vector<Item> Model::*items, void (*change)(Item&)) {
  return in_model(
      [=](Model& model) { std::for_each((model.*items).begin(), (model.*items).end(), change); });
}

std::function<Solver(bool)> in_result(const std::function<void(const Model&, Answer&)>& change) {
  return [change](bool seeded) {
    return std::make_unique<AlteredSolver>([=](const Model& model) {
      Answer answer = right_answer(model);
      if (seeded && answer.ending == Ending::answered) change(model, answer);
      return answer;
    });
  };
}

// The share of the line load on the element next to each support.
void omit_member_loads(const Model& model, Answer& answer) {
  State& end = answer.result.plane().final;
  for (const MemberLoad& load : model.steps.back().member_loads) {
    const Member& member = model.members[load.member];
    const double share =
        end.load_factor * axis_of(model, member).length / 2 / member.divisions.value_or(1);
    for (auto& [node, force] : end.reactions) {
      if (node != member.nodes[0] && node != member.nodes[1]) continue;
      if (force[0]) *force[0] += share * load.qx;
      if (force[1]) *force[1] += share * load.qy;
    }
  }
}

// What load control leaves of a path.
void skip_snaps(const Model& /*model*/, Answer& answer) {
  double highest = -1;
  std::erase_if(answer.result.plane().path, [&](const State& state) {
    highest = std::max(highest, state.load_factor);
    return state.load_factor < highest;
  });
  answer.lists_critical_points = false;
}

void stretch_one_displacement(const Model& /*model*/, Answer& answer) {
  answer = minimal(answer);
  *answer.result.plane().final.nodes.back().values[0] *= 1.02;
}

void turn_clockwise(const Model& /*model*/, Answer& answer) {
  for (NodeValues& node : answer.result.plane().final.nodes) {
    if (node.values[2]) *node.values[2] *= -1;
  }
}

void take_ten_steps(Step& step) {
  if (step.until.freedom || step.branch != Branch::stay) return;
  step.method = Method::newton_fixed;
  step.first_increment = step.until.value / 10;
}

void unload_along_the_loading_curve(Section& section) {
  if (!section.yield_stress) return;
  const double strain = *section.yield_stress / section.E;
  section.stress_law =
      multilinear_law({{strain, *section.yield_stress},
                       {2 * strain, *section.yield_stress * (1 + section.hardening)}});
  section.yield_stress.reset();
  section.hardening = 0;
  section.hardening_rule = {};
}

void load_the_projection(Model& model) {
  for (MemberLoad& load : model.steps.back().member_loads) {
    load.qy *= std::abs(std::cos(axis_of(model, model.members[load.member]).angle));
  }
}

std::vector<Fault> faults() {
  const auto sections = [](void (*change)(Section&)) { return in_each(&Model::sections, change); };
  const auto members = [](void (*change)(Member&)) { return in_each(&Model::members, change); };
  const auto steps = [](void (*change)(Step&)) { return in_each(&Model::steps, change); };
  return {
      {"AngleWrapsAtPi", "angle-wrap", in_element({.angle_wraps = true}), Verdict::stopped},
      {"NoGeometricStiffness", "geometric-stiffness", in_element({.no_geometric_stiffness = true})},
      {"AxialStiffnessTenPercentHigh", "axial-stiffness", in_element({.axial_factor = 1.1})},
      // Lumped loads converge, so only a fixed tolerance holds them against a solver.
      {"LineLoadsWithoutEndMoments", "end-moments", in_element({.no_end_moments = true}, 0.01)},
      {"BendingStiffnessFourPerMilleHigh", "elastica",
       sections([](Section& section) { section.I *= 1.004; })},
      {"InvertedShearFactor", "shear-factor", sections([](Section& section) {
         if (section.G > 0) section.shear_area = section.A * section.A / section.shear_area;
       })},
      {"GreenStrainInEveryBar", "strain-measure",
       sections([](Section& section) { section.strain = StrainMeasure::green; })},
      {"ReactionsOmitMemberLoads", "member-load-reactions", in_result(omit_member_loads)},
      {"SkippedSnap", "skipped-snap", in_result(skip_snaps)},
      {"StaysOnTheUnstableBranch", "branch-jumping", steps(take_ten_steps)},
      {"TwoPercentInOneDisplacement", "elastica", in_result(stretch_one_displacement)},
      {"RotationsClockwise", "large-rotation", in_result(turn_clockwise)},
      {"FollowerForcesStayPut", "follower", steps([](Step& step) {
         for (NodalLoad& load : step.nodal_loads) load.follower = false;
       })},
      {"LineLoadsPerProjectedLength", "load-direction", in_model(load_the_projection)},
      {"HingesIgnored", "hinge", members([](Member& member) { member.hinges = {}; })},
      {"ArcsTakenAsChords", "arc", members([](Member& member) { member.through.reset(); })},
      {"AreaNeverContracts", "contraction",
       sections([](Section& section) { section.poisson = 0; })},
      {"UnloadsAlongTheLoadingCurve", "unloading", sections(unload_along_the_loading_curve)},
      {"ThermalStrainOfTheWrongSign", "temperature", steps([](Step& step) {
         for (MemberLoad& load : step.member_loads) load.strain *= -1;
       })}};
}

class SeededFault : public testing::TestWithParam<Fault> {};

TEST_P(SeededFault, FailsACaseWhoseTagPointsToIt) {
  const Fault& fault = GetParam();
  const Solver sound = fault.solver(false);
  const Solver faulty = fault.solver(true);
  for (const CaseFile& file : find_cases({})) {
    const Case source = read_case(file);
    if (std::count(source.tags.begin(), source.tags.end(), fault.tag) == 0) continue;
    const Verdict control = grade_case(source, *sound, {.poses = false}).verdict;
    if (control != Verdict::passed && control != Verdict::partial) continue;
    const CaseOutcome outcome = grade_case(source, *faulty, {.poses = false});
    if (outcome.verdict != fault.symptom) continue;
    std::cout << fault.name << ": " << source.name << ": " << outcome.reason << '\n';
    return;
  }
  FAIL() << "the fault survives every case with the tag " << fault.tag;
}

INSTANTIATE_TEST_SUITE_P(Suite, SeededFault, testing::ValuesIn(faults()),
                         [](const auto& given) { return given.param.name; });

TEST(NoFault, PassesEveryCaseEvenWithAMinimalResult) {
  for (const CaseOutcome& outcome :
       verify_cases(find_cases({}), *in_model({})(false), {.poses = false})) {
    EXPECT_FALSE(is_failure(outcome.verdict)) << outcome.source.name << ": " << outcome.reason;
  }
}

}  // namespace
}  // namespace equipath::harness
