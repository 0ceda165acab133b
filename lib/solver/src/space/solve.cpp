// The analysis of a space frame.
#include <chrono>
#include <numeric>

#include "analysis.hpp"
#include "equipath/space/solver.hpp"
#include "equipath/space/verification.hpp"
#include "space/buckling.hpp"
#include "structure/mesh.hpp"

namespace equipath::space {
namespace fe {
namespace {

// The members of a large frame seldom bend much, and a lower order spares time and memory.
std::vector<Division> trial_divisions(const Model& model) {
  std::vector<Division> divisions = initial_divisions(model);
  if (model.members.size() <= 200 || !model.imperfections.empty()) return divisions;
  for (std::size_t m = 0; m < divisions.size(); ++m) {
    const Member& member = model.members[m];
    if (member.element == "exact" && !member.order && !member.divisions && !member.through &&
        member.twist == 0 && !has_taper(model.sections[member.section])) {
      divisions[m].trial_order = 8;
    }
  }
  for (const Step& step : model.steps) {
    for (const MemberLoad& load : step.member_loads) {
      if (load.profile) divisions[load.member].trial_order.reset();
    }
  }
  return divisions;
}

class SpaceModel final : public detail::Discretisation<Result> {
 public:
  SpaceModel(const Model& model, const Options& options)
      : refinement(trial_divisions(model), [&](std::size_t m) { return model.members[m].name; }),
        model_(model),
        options_(options),
        all_nodes_(model.nodes.size()),
        watched_nodes_(detail::watched_in(model)) {
    std::iota(all_nodes_.begin(), all_nodes_.end(), 0);
  }

  Vector start() override {
    structure_.reset();
    mesh_.reset();
    const Imperfections imperfections = imperfections_of(model_, refinement);
    mesh_.emplace(model_, refinement.divisions(), detail::kinematics_of(model_.geometry),
                  imperfections);
    return Vector::Zero(mesh_->unit.size());
  }

  PathDetail path_detail() const override {
    return detail::detail_for(options_.path_detail, model_, mesh_->elements);
  }

  std::size_t steps() const override { return model_.steps.size(); }

  std::size_t plan_step(const std::vector<double>& ends, const Vector& state,
                        const State& seen) override {
    structure_.reset();
    stages_ = next_stages(*mesh_, ends, state, seen.reactions);
    return stages_.size();
  }

  detail::Structure& enter(std::size_t stage) override {
    return structure_.emplace(*mesh_, stages_[stage], mesh_->kinematics, options_.threads);
  }

  // A quaternion counts as three.
  std::size_t freedoms() const override {
    const auto inner = mesh_->unit.tail(mesh_->unit.size() - mesh_->joints.unknowns).array();
    return structure_->equations() + (inner != 0).count() - (inner == quaternion_unit).count() / 4;
  }

  State observe(const Vector& state, PathDetail wanted) override {
    const auto& nodes = wanted == PathDetail::watched_nodes ? watched_nodes_ : all_nodes_;
    State seen{structure_->shape(state, nodes, wanted == PathDetail::members)};
    seen.reactions = structure_->reactions(nodes);
    if (wanted == PathDetail::watched_nodes) return seen;
    for (const MeshSpring& spring : std::span(mesh_->springs).first(model_.springs.size()))
      seen.spring_forces.push_back(spring.law.respond(spring.extension(state)).value);
    seen.link_forces = structure_->link_forces();
    return seen;
  }

  Shape shape_of(const Vector& state, const Vector& mode) override {
    Shape shape;
    structure_->mode_shape(state, mode, shape);
    return shape;
  }

  std::optional<std::string> watch(const Vector& state) override {
    const auto member = fe::watch(*mesh_, *structure_, state, refinement);
    return member ? std::optional(model_.members[*member].name) : std::nullopt;
  }

  bool refine() override { return refinement.refine(); }

  detail::Refinement refinement;

 private:
  const Model& model_;
  const Options& options_;
  std::vector<std::size_t> all_nodes_;
  std::vector<std::size_t> watched_nodes_;
  std::optional<Mesh> mesh_;
  std::vector<Stage> stages_;
  std::optional<Assembly> structure_;
};

// One straight element is what a member gets unasked, and it cannot follow much of a curve.
void warn_of_single_elements(const Model& model, Result& result) {
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    const Member& member = model.members[m];
    if (member.element != "corotational" || member.divisions || member.through) continue;
    const std::vector<Station>& stations = result.final.members[m];
    const Quaternion back = conjugate(exponential(vector_of(stations[0].rotation)));
    double bend = 0;
    for (const Station& at : stations)
      bend = std::max(bend, logarithm(times(exponential(vector_of(at.rotation)), back)).norm());
    if (bend < 0.1) continue;
    result.warnings.push_back("member '" + member.name + "' bends by " + detail::text(bend) +
                              " radians in a single 'corotational' element; give it divisions");
    return;
  }
}

}  // namespace
}  // namespace fe

Result solve(const Model& model, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  check_solvable(model);
  fe::SpaceModel discretised(model, options);
  Result result = detail::analyse(discretised, options);
  discretised.refinement.report(result.warnings);
  if (model.geometry == Geometry::nonlinear) fe::warn_of_single_elements(model, result);
  const std::vector<std::string> slips = warnings_of(model);
  result.warnings.insert(result.warnings.begin(), slips.begin(), slips.end());
  verify_result(model, result);
  result.work.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace equipath::space
