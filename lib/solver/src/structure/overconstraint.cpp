// The rigid members are taken alone and given arbitrary misfits. Those that cannot move out of the
// way must strain the least compliance that the tangent lends them.
#include "structure/overconstraint.hpp"

#include <algorithm>

#include "path/modes.hpp"
#include "structure/assembly.hpp"

namespace equipath::detail {
namespace {

constexpr double strained = 1e-7;  // the share of a misfit that is not taken up by motion

Model rigid_part(const Model& model) {
  Model part{.geometry = Geometry::linear,
             .nodes = model.nodes,
             .supports = model.supports,
             .links = model.links,
             .inclines = model.inclines};
  for (const Member& member : model.members) {
    if (member.element != "rigid") continue;
    part.members.push_back({.name = member.name,
                            .nodes = member.nodes,
                            .element = member.element,
                            .hinges = {member.hinges[0] || member.end_springs[0],
                                       member.hinges[1] || member.end_springs[1]}});
  }
  for (const Step& step : model.steps) {
    part.steps.push_back({.fix = step.fix, .release = step.release});
    for (const auto& moved : step.displacements) part.steps.back().fix.push_back(moved.freedom);
  }
  return part;
}

std::vector<std::string> strained_members(Mesh& mesh, const Stage& stage) {
  const auto [translation, rotation] = mesh.least_compliance;
  const Vector unit = mesh.unit.head(mesh.joint_freedoms) * mesh.size;
  Assembly assembly(mesh, stage);
  const Factors factors =
      assembly.linearise({Vector::Zero(mesh.unit.size()), 1e-22 / translation * unit.cwiseAbs2()});
  if (!factors) return {};
  Vector misfits = arbitrary_vector(mesh.unit.size(), 0);
  misfits.head(mesh.joint_freedoms).setZero();
  for (const MeshMember& member : mesh.members) misfits[member.first_inner(0) + 2] /= mesh.size;
  const Vector forces = factors.solve(misfits);
  std::vector<std::string> names;
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    const auto own = forces.segment<3>(mesh.members[m].first_inner(0));
    if (translation * own.head<2>().norm() + rotation * mesh.size * std::abs(own[2]) > strained)
      names.push_back(mesh.model.members[m].name);
  }
  return names;
}

}  // namespace

void refuse_overconstraint(const Model& model) {
  const auto is_rigid = [](const Member& member) { return member.element == "rigid"; };
  if (std::none_of(model.members.begin(), model.members.end(), is_rigid)) return;
  const Model part = rigid_part(model);
  Mesh mesh(part, {initial_divisions(part), Kinematics::linear});
  for (std::vector<double> ends; ends.size() < part.steps.size(); ends.push_back(1)) {
    if (!ends.empty() && part.steps[ends.size()].fix.empty()) continue;
    const std::vector<std::string> names = strained_members(mesh, next_stages(mesh, ends, {})[0]);
    if (!names.empty()) throw overconstraint_error(names, ends.size());
  }
}

ModelError overconstraint_error(const std::vector<std::string>& names, std::size_t step) {
  std::string others;
  for (std::size_t i = 1; i < std::min<std::size_t>(names.size(), 8); ++i)
    others += (i == 1 ? " together with '" : ", '") + names[i] + "'";
  return {"members." + names[0],
          "the rigid member is overconstrained" + others + (names.size() > 8 ? " and more" : "") +
              (step == 0 ? "" : " in step " + std::to_string(step + 1)) +
              ", so nothing decides its forces; add a hinge, free a support, or give it a section"};
}

}  // namespace equipath::detail
