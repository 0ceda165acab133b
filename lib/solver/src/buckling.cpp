// Linear buckling of a plane model, for buckle() and for imperfections.
#include "buckling.hpp"

#include <algorithm>

#include "equipath/verification.hpp"
#include "path/time_limit.hpp"
#include "refusals.hpp"
#include "structure/observation.hpp"

namespace equipath {
namespace detail {
namespace {

// The size of the linear solution as a strain, by which its round-off can be told from thrust.
double strain_scale(const Mesh& mesh, const Stage& stage, const Vector& state) {
  double scale = 1e-10 * largest_motion(mesh, state);
  const auto stations = stations_of(mesh, stage, state);
  for (std::size_t m = 0; m < stations.size(); ++m) {
    const Section& section = mesh.section(m);
    scale = std::max(scale, std::abs(stage.member_load(m, 1).strain));
    for (const Station& at : stations[m])
      scale = std::max(scale, std::hypot(at.N, at.V) / (section.E * section.A));
  }
  return scale;
}

ModeShape shape_of(const BucklingModes& found, std::size_t mode) {
  return mode_shape(*found.mesh, found.stage, Vector::Zero(found.mesh->unit.size()),
                    found.modes[mode]);
}

}  // namespace

BucklingModes buckling_modes(const Model& model, int count, Refinement& refinement) {
  BucklingModes found;
  do {
    found = {};
    found.mesh =
        std::make_shared<Mesh>(model, MeshOptions{refinement.divisions(), Kinematics::linear});
    const std::vector<Stage> stages = next_stages(*found.mesh, {}, {});
    if (stages.size() > 1)
      throw ModelError("steps[0].loads", "linear buckling needs loads without a history");
    found.stage = stages.front();
    Assembly linear(*found.mesh, found.stage);
    linear.keep_regimes(true);
    const Vector state = linear_solution(linear);

    Mesh prestressed(model, {refinement.divisions(), Kinematics::prestressed});
    Assembly structure(prestressed, found.stage);
    if (!structure.layout().symmetric) {
      throw ModelError(
          "steps[0].loads",
          "linear buckling cannot honour a follower force, or a pressure with a free end: "
          "such a load has no potential, and may cause flutter");
    }
    static_cast<Eigenpairs&>(found) =
        buckling_eigenpairs(structure, state, strain_scale(*found.mesh, found.stage, state), count);
    if (!found.factors.empty())
      refinement.watch(prestressed, found.stage, found.factors.back() * state);
  } while (refinement.refine());
  return found;
}

Distortion imperfection_of(const Model& model, Refinement& refinement) {
  int count = 0;
  for (const Imperfection& imperfection : model.imperfections)
    count = std::max(count, imperfection.mode);
  if (count == 0) return {};
  const BucklingModes found = buckling_modes(model, count, refinement);
  if (std::ssize(found.modes) < count) {
    throw ModelError("imperfections", "mode " + std::to_string(count) +
                                          " is asked for, but the first step has " +
                                          std::to_string(found.modes.size()) + " buckling modes");
  }
  auto field = std::make_shared<Vector>(Vector::Zero(found.mesh->unit.size()));
  for (const auto& [mode, amplitude] : model.imperfections) {
    *field += amplitude * shape_of(found, mode - 1).scale * found.modes[mode - 1];
  }
  return [mesh = found.mesh, field](std::size_t m, Index element, double fraction) {
    const MeshMember& member = mesh->members[m];
    Probe probe(*mesh);
    const Slice slice = slices_of(mesh->element(member, element),
                                  probe.state(member, element, *field, {}), {&fraction, 1})[0];
    // At the far end the node's own value keeps the elements joined exactly.
    const Vector2d moved = fraction == 1
                               ? Vector2d(field->segment<2>(member.node(element + 1)[0]))
                               : field->segment<2>(member.node(element)[0]) + slice.displacement;
    return Eigen::Vector3d(moved.x(), moved.y(), slice.rotation);
  };
}

}  // namespace detail

Buckling buckle(const Model& model, int modes) {
  if (modes < 1 || modes > 1000) throw ModelError("modes", "must be from 1 to 1000");
  detail::check_bucklable(model);
  detail::Refinement refinement(model);
  const detail::BucklingModes found = detail::buckling_modes(model, modes, refinement);
  Buckling buckling{.load_factors = found.factors, .warnings = warnings_of(model)};
  buckling.warnings.insert(buckling.warnings.end(), found.warnings.begin(), found.warnings.end());
  for (std::size_t i = 0; i < found.modes.size(); ++i)
    buckling.modes.push_back(detail::shape_of(found, i).shape);
  if (std::ssize(found.factors) < modes) {
    buckling.warnings.push_back(
        "the first step's loads have " + std::to_string(found.factors.size()) +
        " positive buckling factors on this mesh, not " + std::to_string(modes));
  }
  if (model.steps.size() > 1)
    buckling.warnings.emplace_back("only the first step's loads were used");
  if (!model.imperfections.empty())
    buckling.warnings.emplace_back("these are the modes of the perfect structure");
  refinement.report(buckling.warnings);
  return buckling;
}

Buckling buckle(const Model& model, int modes, const BucklingOptions& options) {
  const detail::TimeLimit limit(options.time_limit);
  try {
    return buckle(model, modes);
  } catch (const detail::Interruption& interruption) {
    return {.reason = "the search for the modes stopped: " + interruption.cause};
  }
}

}  // namespace equipath
