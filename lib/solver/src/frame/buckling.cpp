#include "frame/buckling.hpp"

#include <algorithm>

#include "frame/modes.hpp"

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

}  // namespace

BucklingModes buckling_modes(const Frame& frame, int count, Refinement& refinement) {
  BucklingModes found;
  do {
    found = {};
    found.mesh =
        std::make_shared<Mesh>(frame, MeshOptions{refinement.divisions(), Kinematics::linear});
    std::vector<Stage> stages =
        next_stages(*found.mesh, {}, 0 * found.mesh->unit, 0 * found.mesh->unit);
    if (stages.size() > 1)
      throw ModelError("steps[0].loads", "linear buckling needs loads without a history");
    const Stage& stage = *(found.stage = std::make_shared<Stage>(std::move(stages[0])));
    Mesh prestressed(frame, {refinement.divisions(), Kinematics::prestressed});
    if (!is_conservative(prestressed, stage)) {
      throw ModelError("steps[0].loads",
                       "linear buckling cannot honour a follower load, a pressure with a free end, "
                       "or a moment on a joint that is free to turn across it: such a load has no "
                       "potential, and may cause flutter; give a moment as a pair of forces, or "
                       "use solve");
    }
    const Vector state = [&] {
      Assembly linear(*found.mesh, stage);
      linear.keep_regimes(true);
      Vector solution = linear_solution(linear);
      linear.refuse_loaded_spins(solution);
      return solution;
    }();
    Assembly structure(prestressed, stage);
    static_cast<Eigenpairs&>(found) =
        buckling_eigenpairs(structure, state, strain_scale(*found.mesh, stage, state), count);
    // A rod that warps or lies on a foundation has waves that its forces alone do not tell.
    for (std::size_t i = 0; i < found.factors.size(); ++i)
      refinement.watch(structure,
                       with_trace_of(prestressed, found.modes[i], found.factors[i] * state));
  } while (refinement.refine());
  return found;
}

Distortion imperfection_of(const Frame& frame, Refinement& refinement) {
  int count = 0;
  for (const Imperfection& imperfection : frame.imperfections)
    count = std::max(count, imperfection.mode);
  if (count == 0) return {};
  const BucklingModes found = buckling_modes(frame, count, refinement);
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
  return [mesh = found.mesh, stage = found.stage, field](std::size_t m, Index e, double fraction) {
    Probe probe(*mesh, *stage);
    probe.select(m, *field);
    Motion motion = probe.element(e).motions(probe.state(e), {&fraction, 1})[0];
    // At the far end the node's own value keeps the elements joined exactly.
    motion.displacement =
        fraction == 1 ? probe.displacement(e + 1) : probe.displacement(e) + motion.displacement;
    return motion;
  };
}

}  // namespace equipath::detail
