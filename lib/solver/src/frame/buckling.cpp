#include "frame/buckling.hpp"

#include <algorithm>

#include "elements/space/warping.hpp"
#include "equipath/shapes.hpp"
#include "frame/stations.hpp"
#include "path/free_motions.hpp"
#include "path/methods.hpp"
#include "text.hpp"

namespace equipath::detail {
namespace {

// The size of the linear solution as a strain, by which its round-off can be told from thrust.
double strain_scale(const Mesh& mesh, const Stage& stage, const Vector& state) {
  std::vector<double> strains(mesh.members.size());
  for_each_member(mesh, stage, state, [&](Probe& probe, std::size_t m) {
    const MeshMember& member = probe.member();
    const SpanLoads& loads = stage.loads_on(m);
    double force = loads.length() * loads.rate_sizes().head<3>().norm();
    for (Index e = 0; e < member.divisions; ++e) {
      const Response response = probe.respond(e, Wanted::force);
      const auto moments = response.force.segment(member.axes, 2 * member.parts);
      force = std::max({force, response.force.head(member.axes).norm(), response.resultant.norm(),
                        moments.norm() / mesh.frame.traits[m].axis.length});
    }
    strains[m] = std::max(force / mesh.axial_stiffness(m), std::abs(loads.mean().rate[strain_row]));
  });
  strains.push_back(1e-10 * largest_motion(mesh, state));
  return std::ranges::max(strains);
}

// Takes a mesh of linear kinematics through the steps before one.
class Preload final : PathRecorder {
 public:
  // Returns the stages of that step, and leaves in `state` where they start.
  std::vector<Stage> run(Mesh& mesh, std::size_t step, Vector& state) {
    last.state = 0 * mesh.unit;
    Vector reactions = last.state;
    for (std::vector<double> ends;; ends.push_back(factor_of(last.state))) {
      std::vector<Stage> stages = next_stages(mesh, ends, last.state, reactions);
      if (step == 0 && mesh.cables) take_up_misfit(mesh, stages[0]);
      state = last.state;
      state.tail<1>().setZero();
      if (ends.size() == step) return stages;
      for (Stage& stage : stages) {
        stage.control.method = Method::automatic;
        stage.control.tangent = Tangent::consistent;
        Assembly structure(mesh, stage);
        follow(structure);
        reactions = structure.support_forces(last.state).reactions;
      }
    }
  }

 private:
  void follow(Assembly& structure) {
    structure_ = &structure;
    last.state.tail<1>().setConstant(structure.control().start);
    try {
      follow_automatically(structure, *this, 1);
    } catch (const Stop& stop) {
      throw ModelError(step_place(structure.control().step),
                       "it stops in linear geometry: " + stop.cause);
    }
  }

  // The tension of a cable that is too short is no load, and no factor multiplies it.
  void take_up_misfit(Mesh& mesh, const Stage& first) {
    const Vector zeros = Vector::Zero(mesh.joint_freedoms);
    const Stage unloaded{
        .motion = zeros, .forces = {zeros, zeros}, .spin_restraints = first.spin_restraints};
    Assembly structure(mesh, unloaded);
    if (!structure.balance(last.state).residual.isZero(0)) follow(structure);
  }

  void add(const PathPoint& point) override { structure_->commit((last = point).state); }
  void add(const Critical& /*point*/) override {}
  void add(const Event& event) override {
    if (event.kind != EventKind::yields) return;
    throw ModelError(step_place(structure_->control().step),
                     "a member yields in this step, and linear buckling is of elastic structures");
  }
  void add_fall(const Vector& /*from*/, const Vector& /*to*/, std::size_t /*after*/) override {}
  void warn(const std::string& /*warning*/) override {}
  Work& work() override { return work_; }

  Assembly* structure_ = nullptr;
  Work work_;
};

// Without earlier loads no law changes its regime as the load grows. With them one may.
void warn_of_corners(Assembly& linear, const Vector& state, std::vector<std::string>& warnings) {
  for (const Switch& bound : linear.switches(state)) {
    if (bound.value >= 0 || bound.event.kind == EventKind::yields) continue;
    const Event& event = bound.event;
    warnings.push_back(
        (event.member ? "member '" + linear.mesh().frame.members[*event.member].name + "'"
                      : "spring " + std::to_string(event.spring.value_or(0) + 1)) +
        " goes slack or engages below the first factor, where the forces are no longer in "
        "proportion to the load; use solve");
    return;
  }
}

// The pull of a cable is not in proportion to the load along it.
void warn_of_sag(const Assembly& linear, std::vector<std::string>& warnings) {
  const Frame& frame = linear.mesh().frame;
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    if (!frame.traits[m].features.cable ||
        linear.stage().loads_on(m).rate_sizes().head<3>().isZero(0))
      continue;
    warnings.push_back("the factor multiplies the load on cable '" + frame.members[m].name +
                       "', whose pull is not in proportion to it, so the factor is rough; put that "
                       "load in an earlier step, or use solve");
    return;
  }
}

// The linear solution on one-sided foundations, by Newton's method on their contact.
void find_contact(Assembly& linear, LinearStates& states, std::vector<std::string>& warnings) {
  constexpr int most_iterations = 200;  // each moves an edge of contact by about a wave
  constexpr double settled = 1e-10;
  const std::vector<space::Member>& members = linear.mesh().frame.members;
  const auto lifting = std::ranges::find_if(members, [](const space::Member& member) {
    return member.foundation && member.foundation->only;
  });
  if (lifting == members.end()) return;
  warnings.push_back("the one-sided foundation of member '" + lifting->name +
                     "' is taken to hold both ways wherever the linear solution presses or rests "
                     "on it; a mode that lifts off can buckle sooner, which solve finds with an "
                     "imperfection");
  const Vector ground = find_free_motions(linear, states.start).ground;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Factors factors = linear.linearise({states.at(1), ground});
    if (!factors) break;
    const Vector change = factors.solve(linear.balance(states.at(1)).residual);
    states.rate -= change;
    if (largest_motion(linear.mesh(), change) <=
        settled * largest_motion(linear.mesh(), states.at(1)))
      return;
  }
  throw ModelError(
      "members." + lifting->name + ".foundation",
      "the loads find no equilibrium on it in linear geometry; they may lift the structure off");
}

// The least factor at which a thin-walled section without warping loses its torsional stiffness. It
// can then twist alone, in ever narrower modes, so a mesh only approaches that factor from above.
// `scale` is a factor of about that size.
double torsional_limit(const Assembly& linear, const LinearStates& states, double scale) {
  const Mesh& mesh = linear.mesh();
  const Frame& frame = mesh.frame;
  const Theory theory(frame.geometry, Kinematics::prestressed);
  const std::array<Vector, 2> loaded{states.at(0), states.at(scale)};
  double limit = HUGE_VAL;
  Probe probe(mesh, linear.stage());
  for (std::size_t m = 0; m < mesh.members.size() && frame.spatial; ++m) {
    if (!is_thin_walled(frame, frame.members[m]) || mesh.freedoms.warping(m, 0) != none) continue;
    const Division& division = mesh.members[m].division;
    for (Index e = 0; e < division.pieces; ++e) {
      for (const double xi : {1e-10, 0.25, 0.5, 0.75, 1 - 1e-10}) {
        const auto stiffness_in = [&](const Vector& state) {
          CrossSection section{{}, division.at(e) + xi * division.width(e), xi};
          probe.select(m, state);
          probe.element(e).describe(probe.state(e), true, {&section, 1});
          return spatial::torsional_stiffness(frame.section_of(m), section.s, theory,
                                              station_of(mesh, m, section));
        };
        const double first = stiffness_in(loaded[0]);
        if (const double loss = first - stiffness_in(loaded[1]); loss > 0)
          limit = std::min(limit, scale * first / loss);
      }
    }
  }
  return limit;
}

}  // namespace

BucklingModes buckling_modes(const Frame& frame, std::size_t step, int count,
                             Refinement& refinement) {
  BucklingModes found;
  do {
    found = {};
    found.mesh =
        std::make_shared<Mesh>(frame, MeshOptions{refinement.divisions(), Kinematics::linear});
    std::vector<Stage> stages = Preload().run(*found.mesh, step, found.start);
    if (stages.size() > 1)
      throw ModelError(step_place(step) + ".loads",
                       "linear buckling needs loads without a history");
    const Stage& stage = *(found.stage = std::make_shared<Stage>(std::move(stages[0])));
    Mesh prestressed(frame, {refinement.divisions(), Kinematics::prestressed});
    if (!is_conservative(prestressed, stage)) {
      throw ModelError(step_place(step) + ".loads",
                       "linear buckling cannot honour a follower load, a pressure with a free end, "
                       "or a moment on a joint that is free to turn across it: such a load has no "
                       "potential, and may cause flutter; give a moment as a pair of forces, or "
                       "use solve");
    }
    Assembly linear(*found.mesh, stage);
    Assembly structure(prestressed, stage);
    linear.keep_regimes(true);
    LinearStates states = linear_solution(linear, structure, found.start);
    std::vector<std::string> warnings;
    find_contact(linear, states, warnings);
    warn_of_sag(linear, warnings);
    linear.refuse_loaded_spins(states.at(1));
    static_cast<Eigenpairs&>(found) = buckling_eigenpairs(
        structure, states, strain_scale(*found.mesh, stage, states.rate), count);
    found.warnings.insert(found.warnings.end(), warnings.begin(), warnings.end());
    // The mesh is judged with a trace of each mode added to the state. The forces alone do not
    // give the wavelength of a mode in a rod that warps or lies on a foundation.
    for (std::size_t i = 0; i < found.factors.size(); ++i)
      refinement.watch(structure,
                       with_trace_of(prestressed, found.modes[i], states.at(found.factors[i])));
    if (found.factors.empty()) continue;
    const double limit = torsional_limit(linear, states, found.factors[0]);
    if (found.factors.back() > limit * (1 + Refinement::tolerance)) {
      found.warnings.push_back(
          "at the factor " + text(limit) +
          " a section without warping loses its torsional stiffness; the modes "
          "there have no definite shape, and no factor is higher");
    }
    for (double& factor : found.factors) factor = std::min(factor, limit);
    if (!found.start.isZero(0))
      warn_of_corners(linear, states.at(found.factors[0]), found.warnings);
  } while (refinement.refine());
  return found;
}

Distortion imperfection_of(const Frame& frame, Refinement& refinement) {
  int count = 0;
  for (const Imperfection& imperfection : frame.imperfections)
    count = std::max(count, imperfection.mode);
  if (count == 0) return {};
  const BucklingModes found = buckling_modes(frame, 0, count, refinement);
  if (std::ssize(found.modes) < count) {
    throw ModelError("imperfections", "mode " + std::to_string(count) +
                                          " is asked for, but the first step has " +
                                          std::to_string(found.modes.size()) + " buckling modes");
  }
  const Vector unloaded = 0 * found.mesh->unit;
  auto field = std::make_shared<Vector>(unloaded);
  for (const auto& [number, amplitude] : frame.imperfections) {
    const Vector& mode = found.modes[number - 1];
    *field += amplitude * mode_field(*found.mesh, *found.stage, unloaded, mode).scale * mode;
  }
  const auto at = [mesh = found.mesh, stage = found.stage, field](std::size_t m, Index e,
                                                                  double fraction) {
    Probe probe(*mesh, *stage);
    probe.select(m, *field);
    CrossSection section;
    section.xi = fraction;
    probe.element(e).describe(probe.state(e), false, {&section, 1});
    Motion motion = section;
    // At the far end the node's own value keeps the elements joined exactly.
    motion.displacement =
        fraction == 1 ? probe.displacement(e + 1) : probe.displacement(e) + motion.displacement;
    return motion;
  };
  return {at, field->head(found.mesh->joint_freedoms)};
}

}  // namespace equipath::detail
