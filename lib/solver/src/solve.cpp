// The analysis of a plane model.
#include <algorithm>
#include <chrono>

#include "analysis.hpp"
#include "buckling.hpp"
#include "elements/registry.hpp"
#include "equipath/solver.hpp"
#include "equipath/verification.hpp"
#include "structure/hinge_events.hpp"
#include "structure/observation.hpp"

namespace equipath {
namespace {

using namespace detail;

// The papers iterate on displacements alone. Only `auto` and `complementary-load` need more.
bool carries_forces(const Model& model) {
  return std::any_of(model.steps.begin(), model.steps.end(), [](const Step& step) {
    return step.method == Method::automatic || step.method == Method::complementary_load;
  });
}

bool is_automatic(const Model& model) {
  return std::all_of(model.steps.begin(), model.steps.end(),
                     [](const Step& step) { return step.method == Method::automatic; });
}

// One straight element is what a member gets unasked, and it cannot follow much of a curve.
void warn_of_undivided_members(const Model& model, Result& result) {
  for (std::size_t m = 0; m < result.final.members.size(); ++m) {
    const Member& member = model.members[m];
    if (member.divisions || member.through || mesh_type(model, member).features.self_refining)
      continue;
    const auto [least, most] =
        std::minmax_element(result.final.members[m].begin(), result.final.members[m].end(),
                            [](const Station& a, const Station& b) { return a.rz < b.rz; });
    if (most->rz - least->rz < 0.1) continue;
    result.warnings.push_back("member '" + member.name + "' bends by " +
                              text(most->rz - least->rz) + " radians in a single '" +
                              member.element + "' element; give it divisions");
    return;
  }
}

class PlaneModel final : public Discretisation<Result> {
 public:
  PlaneModel(const Model& model, const Options& options)
      : refinement(model),
        model_(model),
        options_(options),
        all_nodes_(all_nodes(model)),
        watched_nodes_(watched_in(model)) {}

  Vector start() override {
    structure_.reset();
    mesh_.reset();
    Distortion distortion = imperfection_of(model_, refinement);
    mesh_.emplace(model_, MeshOptions{refinement.divisions(), kinematics_of(model_.geometry),
                                      carries_forces(model_), std::move(distortion),
                                      is_automatic(model_), options_.threads});
    return Vector::Zero(mesh_->unit.size());
  }

  PathDetail path_detail() const override {
    return detail_for(options_.path_detail, model_, std::ssize(mesh_->elements));
  }

  std::size_t steps() const override { return model_.steps.size(); }

  std::size_t plan_step(const std::vector<double>& ends, const Vector& /*state*/,
                        const State& seen) override {
    structure_.reset();
    stages_ = next_stages(*mesh_, ends, seen.reactions);
    return stages_.size();
  }

  Structure& enter(std::size_t stage) override {
    return structure_.emplace(*mesh_, stages_[stage]);
  }

  std::size_t freedoms() const override {
    Index count = structure_->equations();
    for (const MeshMember& member : mesh_->members)
      count += 3 * (member.divisions - 1) + member.inner.freedoms * member.divisions;
    return static_cast<std::size_t>(count);
  }

  State observe(const Vector& state, PathDetail detail) override {
    const auto& nodes = detail == PathDetail::watched_nodes ? watched_nodes_ : all_nodes_;
    State seen;
    seen.nodes = displacements_of(nodes, state);
    seen.reactions = reactions_of(nodes, *structure_);
    if (detail != PathDetail::watched_nodes) {
      seen.spring_forces = spring_forces_of(*mesh_, state);
      seen.link_forces = structure_->link_forces();
    }
    if (detail == PathDetail::members)
      seen.members = stations_of(*mesh_, structure_->stage(), state);
    return seen;
  }

  Shape shape_of(const Vector& state, const Vector& mode) override {
    return mode_shape(*mesh_, structure_->stage(), state, mode).shape;
  }

  std::optional<std::string> watch(const Vector& state) override {
    const auto member = refinement.watch(*mesh_, structure_->stage(), state);
    return member ? std::optional(model_.members[*member].name) : std::nullopt;
  }

  bool refine() override { return refinement.refine(); }

  Refinement refinement;

 private:
  const Model& model_;
  const Options& options_;
  std::vector<std::size_t> all_nodes_;
  std::vector<std::size_t> watched_nodes_;
  std::optional<Mesh> mesh_;
  std::vector<Stage> stages_;
  std::optional<Assembly> structure_;
};

}  // namespace

Result solve(const Model& model, const Options& options) {
  const auto start = std::chrono::steady_clock::now();
  check_solvable(model);
  PlaneModel plane(model, options);
  Result result = analyse(plane, options);
  merge_hinge_events(result.events);
  plane.refinement.report(result.warnings);
  if (model.geometry == Geometry::nonlinear) warn_of_undivided_members(model, result);
  const std::vector<std::string> slips = warnings_of(model);
  result.warnings.insert(result.warnings.begin(), slips.begin(), slips.end());
  verify_result(model, result);
  result.work.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace equipath
