#include "space/buckling.hpp"

#include <algorithm>

#include "equipath/space/solver.hpp"
#include "equipath/space/verification.hpp"
#include "path/linear_buckling.hpp"
#include "path/time_limit.hpp"

namespace equipath::space {
namespace fe {
namespace {

// The modes are scaled as their shapes are.
struct Modes : detail::Eigenpairs {
  std::shared_ptr<Mesh> mesh{};
  std::vector<Shape> shapes{};
};

// The size of the linear solution as a strain, by which its round-off can be told from thrust.
double strain_in(const Mesh& mesh, const Assembly& linear, const Vector& state) {
  double scale = 1e-10 * detail::largest_motion(mesh, state);
  const Shape shape = linear.shape(state, {}, true);
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    const Chain& chain = mesh.members[m];
    Compliance c{Vector3d::Constant(mesh.size / mesh.stiffest),
                 Vector3d::Constant(1 / (mesh.stiffest * mesh.size))};
    if (chain.section != nullptr) c = compliance_of(*chain.section, 0.5);
    scale = std::max(scale, std::abs(chain.loads->strains(0, 0.5).at(1)[0]));
    for (const Station& at : shape.members[m]) {
      scale = std::max({scale, vector_of(at.force).norm() * c.force[0],
                        vector_of(at.moment).norm() * std::sqrt(c.force[0] * c.moment.minCoeff())});
    }
  }
  return scale;
}

// Refines the mesh until it resolves the modes.
Modes modes_of(const Model& model, int count, detail::Refinement& refinement) {
  Modes found;
  do {
    found = {};
    found.mesh = std::make_shared<Mesh>(model, refinement.divisions(), Kinematics::linear);
    Mesh& mesh = *found.mesh;
    const Vector unloaded = Vector::Zero(mesh.unit.size());
    const std::vector<Stage> stages = next_stages(mesh, {}, unloaded, {});
    if (stages.size() > 1)
      throw ModelError("steps[0].loads", "linear buckling needs loads without a history");
    Assembly linear(mesh, stages[0], Kinematics::linear, 0);
    Assembly structure(mesh, stages[0], Kinematics::prestressed, 0);
    if (!structure.layout().symmetric) {
      throw ModelError("steps[0].loads",
                       "linear buckling cannot honour a follower load, or a moment on a joint that "
                       "is free to turn across it: such a load has no potential, and may cause "
                       "flutter; give the moment as a pair of forces, or use solve");
    }
    linear.keep_regimes(true);
    const Vector state = detail::linear_solution(linear);
    linear.refuse_loaded_spins(state);
    static_cast<detail::Eigenpairs&>(found) =
        detail::buckling_eigenpairs(structure, state, strain_in(mesh, linear, state), count);
    for (Vector& mode : found.modes)
      mode *= linear.mode_shape(unloaded, mode, found.shapes.emplace_back());
    if (!found.factors.empty()) watch(mesh, structure, found.factors.back() * state, refinement);
  } while (refinement.refine());
  return found;
}

}  // namespace

detail::Refinement refinement_of(const Model& model) {
  return {initial_divisions(model), [&](std::size_t m) { return model.members[m].name; }};
}

std::optional<std::size_t> watch(const Mesh& mesh, const Assembly& structure, const Vector& state,
                                 detail::Refinement& refinement) {
  const double scale = std::max(detail::largest_motion(mesh, state), 1e-7);
  std::optional<std::size_t> unresolved;
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    const Chain& chain = mesh.members[m];
    if (chain.bar || chain.member.divisions) continue;
    const Vector local = structure.local_state(m, state);
    for (Index e = 0; e < chain.elements(); ++e) {
      const double error = chain.element(e).discretisation_error(
          {chain.unknowns_of(e, local), structure.theory(), detail::factor_of(state)}, scale);
      if (refinement.note(m, e, error)) unresolved = m;
    }
  }
  return unresolved;
}

Imperfections imperfections_of(const Model& model, detail::Refinement& refinement) {
  int count = 0;
  for (const Imperfection& imperfection : model.imperfections)
    count = std::max(count, imperfection.mode);
  if (count == 0) return {};
  const Modes found = modes_of(model, count, refinement);
  if (std::ssize(found.modes) < count) {
    throw ModelError("imperfections", "mode " + std::to_string(count) +
                                          " is asked for, but the first step has " +
                                          std::to_string(found.modes.size()) + " buckling modes");
  }
  Vector field = Vector::Zero(found.mesh->unit.size());
  for (const auto& [mode, amplitude] : model.imperfections)
    field += amplitude * found.modes[mode - 1];
  Imperfections result;
  for (std::size_t node = 0; node < model.nodes.size(); ++node)
    result.nodes.emplace_back(field.segment<3>(translation_of(node)));
  const Stage stage = next_stages(*found.mesh, {}, field, {})[0];
  const Assembly linear(*found.mesh, stage, Kinematics::linear, 1);
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    result.members.emplace_back([m, mesh = found.mesh, local = linear.local_state(m, field),
                                 theory = linear.theory()](Index e, double xi) {
      const Chain& chain = mesh->members[m];
      return chain.element(e).slices({chain.unknowns_of(e, local), theory, 0}, {&xi, 1})[0];
    });
  }
  return result;
}

}  // namespace fe

Buckling buckle(const Model& model, int modes) {
  if (modes < 1 || modes > 1000) throw ModelError("modes", "must be from 1 to 1000");
  check_solvable(model);
  detail::Refinement refinement = fe::refinement_of(model);
  fe::Modes found = fe::modes_of(model, modes, refinement);
  Buckling buckling{found.factors, std::move(found.shapes), warnings_of(model)};
  buckling.warnings.insert(buckling.warnings.end(), found.warnings.begin(), found.warnings.end());
  if (std::ssize(found.factors) < modes) {
    buckling.warnings.push_back(
        "the first step's loads have " + std::to_string(found.factors.size()) +
        " positive buckling factors on this mesh, not " + std::to_string(modes));
  }
  if (model.steps.size() > 1)
    buckling.warnings.emplace_back("only the first step's loads were used");
  if (!model.imperfections.empty())
    buckling.warnings.emplace_back("these are the modes of the perfect structure");
  if (model.geometry == Geometry::second_order) {
    buckling.warnings.emplace_back(
        "second-order geometry has no lateral-torsional buckling; the other two geometries do");
  }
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

}  // namespace equipath::space
