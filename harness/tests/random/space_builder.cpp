#include "space_builder.hpp"

#include <algorithm>

namespace equipath::frames {

using enum space::Dof;

Vector3 SpaceBuilder::direction() {
  for (;;) {
    const Vector3 v = vector(1);
    if (norm(v) > 0.1 && norm(v) < 1) return unit(v);
  }
}

std::size_t SpaceBuilder::node(const Vector3& place) {
  model.nodes.push_back({"n" + std::to_string(model.nodes.size()), place[0], place[1], place[2]});
  return model.nodes.size() - 1;
}

std::size_t SpaceBuilder::anchor(const Vector3& place) {
  hold(node(place), {ux, uy, uz});
  return model.nodes.size() - 1;
}

std::size_t SpaceBuilder::clamp(const Vector3& place) {
  hold(anchor(place), {rx, ry, rz});
  return model.nodes.size() - 1;
}

std::size_t SpaceBuilder::round_beam(std::size_t a, std::size_t b) {
  const std::size_t m = bar(a, b, decades(2.5, 4.5));
  model.members[m].element = "exact";
  space::Section& own = section(m);
  own.G = 0.4;
  own.Iy = own.Iz = between(1, 3);
  own.J = between(2, 6);
  return m;
}

std::size_t SpaceBuilder::beam(std::size_t a, std::size_t b) {
  const std::size_t m = round_beam(a, b);
  const Vector3 along = unit(place_of(b) - place_of(a));
  const Vector3 across = unit(cross(along, direction()));
  model.members[m].y_axis = across + within(0.3) * along;
  space::Section& own = section(m);
  if (chance(0.8)) (chance(0.5) ? own.Iy : own.Iz) *= decades(0, 1.3);
  if (chance(0.3)) own.shear_area_y = own.A * between(0.3, 0.9);
  if (chance(0.3)) own.shear_area_z = own.A * between(0.3, 0.9);
  if (!chance(0.2)) return m;
  space::Taper& taper = own.taper;
  for (Profile* along_it : {&taper.Iy, &taper.Iz, &taper.J, &taper.A, &taper.E, &taper.G}) {
    if (chance(0.4)) *along_it = profile();
  }
  if (own.shear_area_y > 0) taper.shear_area_y = taper.A;
  if (own.shear_area_z > 0) taper.shear_area_z = taper.A;
  return m;
}

void SpaceBuilder::distort(std::size_t member) {
  space::Member& own = model.members[member];
  if (chance(0.2)) own.twist = within(2);
  if (!chance(0.25)) return;
  const Vector3 a = place_of(own.nodes[0]);
  const Vector3 chord = place_of(own.nodes[1]) - a;
  const Vector3 aside = unit(cross(chord, direction()));
  own.through = a + 0.5 * chord + (between(0.05, 0.4) * norm(chord)) * aside;
}

void SpaceBuilder::add_end_springs(std::size_t member, double probability) {
  for (auto& [released, springs, slides, warps_freely] : model.members[member].ends) {
    if (!chance(probability)) continue;
    for (std::size_t i = 0; i < 3; ++i) {
      if (!released[i] && chance(0.6)) springs[i] = decades(0.7, 2.5);
    }
  }
}

void SpaceBuilder::grow_tree(std::size_t count, bool chain) {
  while (model.nodes.size() < count) {
    const std::size_t from = chain ? model.nodes.size() - 1 : pick(model.nodes.size());
    const Vector3 way = direction();
    const Vector3 place = place_of(from) + between(0.6, 1.2) * way;
    const auto crowds = [&](const space::Node& n) { return norm(position_of(n) - place) < 0.5; };
    if (std::ranges::none_of(model.nodes, crowds)) distort(beam(from, node(place)));
  }
}

void SpaceBuilder::span_load(std::size_t member, double size, bool weight) {
  const Vector3 force = weight ? Vector3{0, 0, -between(0.3, 1) * size} : vector(size);
  if (chance(0.35)) {
    const double at = chance(0.8) ? between(0.05, 0.95) : static_cast<double>(pick(3)) / 2;
    step().point_loads.push_back({member, at, force,
                                  !weight && chance(0.3) ? vector(size / 3) : Vector3{},
                                  !weight && chance(0.3) ? LoadAxes::member : LoadAxes::global});
    return;
  }
  space::MemberLoad load{member, (1 / length(member)) * force};
  if (chance(0.3)) load.from = between(0.05, 0.45);
  if (chance(0.3)) load.to = between(0.55, 0.95);
  if (chance(0.35)) load.profile = profile();
  if (chance(0.25)) load.axes = weight || chance(0.4) ? LoadAxes::projected : LoadAxes::member;
  step().member_loads.push_back(load);
}

void SpaceBuilder::heat(std::size_t member, double strain, double curvature) {
  space::MemberLoad load{
      .member = member, .strain = within(strain), .curvature = vector(curvature)};
  if (chance(0.4)) load.profile = profile();
  if (chance(0.2)) load.to = between(0.3, 0.9);
  step().member_loads.push_back(load);
}

void SpaceBuilder::turn(std::size_t node, const Vector3& rotation) {
  for (std::size_t i = 0; i < 3; ++i)
    step().displacements.push_back({{node, space::all_dofs[3 + i]}, rotation[i]});
}

}  // namespace equipath::frames
