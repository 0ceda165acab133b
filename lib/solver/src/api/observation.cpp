#include "api/observation.hpp"

#include <algorithm>

#include "frame/stations.hpp"

namespace equipath::detail {
namespace {

void add_station(const space::Station& at, std::vector<space::Station>& all) { all.push_back(at); }
void add_station(const space::Station& at, std::vector<Station>& all) {
  all.push_back({at.s, at.position[0], at.position[1], at.displacement[0], at.displacement[1],
                 at.rotation[2], at.force[0], at.force[1], at.moment[2], at.yielded,
                 at.plastic_strain});
}

Station moved_by(const Station& at, const Vector3d& displacement, const Vector3d& rotation) {
  return {at.s, at.x, at.y, displacement.x(), displacement.y(), rotation.z()};
}
space::Station moved_by(const space::Station& at, const Vector3d& displacement,
                        const Vector3d& rotation) {
  return {at.s, at.position, at.x_axis, at.y_axis, triple_of(displacement), triple_of(rotation)};
}

template <class AnyStation>
void add_stations(const Mesh& mesh, const Stage& stage, const Vector& state, bool with_forces,
                  std::vector<std::vector<AnyStation>>& members) {
  members.resize(mesh.members.size());
  for_each_member(mesh, stage, state, [&](Probe& probe, std::size_t m) {
    const auto sections = cross_sections(mesh, stage, m, probe, with_forces);
    members[m].reserve(sections.size());
    for (const CrossSection& section : sections)
      add_station(station_of(mesh, m, section), members[m]);
  });
}

// Adds a node with those of the six values whose freedoms it has, and `shows`.
template <class AnyValues, class Shows>
void add_node(const Freedoms& freedoms, std::size_t node, const Motion& six, const Shows& shows,
              std::vector<AnyValues>& nodes) {
  AnyValues added{.node = node};
  auto value = added.values.begin();
  for (const space::Dof dof : space::all_dofs) {
    const space::Freedom at{node, dof};
    if (freedoms.of(at) == none) continue;
    if (shows(at)) *value = (is_rotation(at) ? six.rotation : six.displacement)[index_of(dof) % 3];
    ++value;
  }
  if (added.values != decltype(added.values){}) nodes.push_back(added);
}

bool every_freedom(space::Freedom /*at*/) { return true; }

}  // namespace

template <class AnyState>
AnyState observe(Assembly& structure, const Vector& state, PathDetail detail,
                 std::span<const std::size_t> watched) {
  const Mesh& mesh = structure.mesh();
  const Freedoms& freedoms = mesh.freedoms;
  const std::vector<bool>& held = freedoms.held_in(structure.control().step);
  const auto is_held = [&](Index i) { return i != none && held[i]; };
  // A held rotation or an inclined support has a reaction about or along every axis.
  const auto reacts = [&](space::Freedom at) {
    return held[freedoms.of(at)] ||
           (std::ranges::any_of(freedoms.alike(at), is_held) &&
            (is_rotation(at) || !freedoms.support_axes(at.node).isIdentity(0)));
  };
  auto [reactions, links] = structure.support_forces(state);
  AnyState seen;
  const bool few = detail == PathDetail::watched_nodes;
  const std::size_t count = few ? watched.size() : mesh.frame.nodes.size();
  seen.nodes.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t node = few ? watched[i] : i;
    const Triple& translations = freedoms.translations(node);
    add_node(freedoms, node,
             {gathered(translations, state), mesh.rotations.rotation_vector(node, state)},
             every_freedom, seen.nodes);
    if (std::ranges::none_of(translations, is_held) &&
        std::ranges::none_of(freedoms.rotations(node), is_held))
      continue;
    add_node(freedoms, node,
             {gathered(translations, reactions), gathered(freedoms.rotations(node), reactions)},
             reacts, seen.reactions);
  }
  if (few) return seen;
  for (const MeshSpring& spring : std::span(mesh.springs).first(mesh.frame.springs.size()))
    seen.spring_forces.push_back(spring.force(state).value);
  seen.link_forces = std::move(links);
  if (detail == PathDetail::members)
    add_stations(mesh, structure.stage(), state, true, seen.members);
  return seen;
}

template <class AnyShape>
std::vector<AnyShape> mode_shapes(const Mesh& mesh, const Stage& stage, const Vector& state,
                                  std::span<const Vector> modes, AnyShape still) {
  if (still.members.empty()) add_stations(mesh, stage, state, false, still.members);
  std::vector<AnyShape> shapes;
  for (const Vector& mode : modes) {
    const auto [nodes, members, scale] = mode_field(mesh, stage, state, mode);
    AnyShape& shape = shapes.emplace_back(still);
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      add_node(mesh.freedoms, node,
               {scale * nodes[node].displacement, scale * nodes[node].rotation}, every_freedom,
               shape.nodes);
    }
    for (std::size_t m = 0; m < members.size(); ++m) {
      for (auto motion = members[m].begin(); auto& at : shape.members[m]) {
        at = moved_by(at, scale * motion->displacement, scale * motion->rotation);
        ++motion;
      }
    }
  }
  return shapes;
}

template State observe(Assembly&, const Vector&, PathDetail, std::span<const std::size_t>);
template space::State observe(Assembly&, const Vector&, PathDetail, std::span<const std::size_t>);
template std::vector<Shape> mode_shapes(const Mesh&, const Stage&, const Vector&,
                                        std::span<const Vector>, Shape);
template std::vector<space::Shape> mode_shapes(const Mesh&, const Stage&, const Vector&,
                                               std::span<const Vector>, space::Shape);

}  // namespace equipath::detail
