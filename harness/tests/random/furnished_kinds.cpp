// Trees and buildings with beds, slides, diaphragms, chains of links, skew springs, offsets,
// distributed moments and thin walls.
#include <algorithm>
#include <cmath>

#include "space_builder.hpp"

namespace equipath::frames {
namespace {

// What differs between the plane and space.
Point direction_in(Builder& b) { return {b.sign() * b.between(0.2, 1), b.within(1)}; }
Vector3 direction_in(SpaceBuilder& b) { return b.direction(); }
void draw_offset(Dice& dice, double& offset) { offset = dice.within(0.1); }
void draw_offset(Dice& dice, std::array<double, 2>& offset) {
  offset = {dice.within(0.1), dice.within(0.1)};
}
void add_moment(Dice& dice, MemberLoad& load) { load.qmz = dice.within(std::abs(load.qy) / 2); }
void add_moment(SpaceBuilder& b, space::MemberLoad& load) { load.qm = b.vector(norm(load.q) / 3); }
void lay_bed(Dice& dice, Member& member) { member.foundation = {dice.decades(0, 3)}; }
void lay_bed(Dice& dice, space::Member& member) {
  member.foundation =
      space::Foundation{{dice.decades(0, 3), dice.chance(0.7) ? dice.decades(0, 3) : 0}};
}
void let_slide(Dice& dice, Member& member) {
  auto& end = member.slides[dice.pick(2)];
  for (int i = 0; i < 2; ++i) end[dice.pick(2)] = true;
}
void let_slide(Dice& dice, space::Member& member) {
  auto& end = member.ends[dice.pick(2)].slides;
  for (int i = 0; i < 2; ++i) end[dice.pick(3)] = true;
}
Point normal_to(Builder& /*b*/, const Vector3& chord) { return {-chord[1], chord[0]}; }
Vector3 normal_to(SpaceBuilder& b, const Vector3& chord) { return cross(chord, b.direction()); }

template <class AnyBuilder>
void furnish_members(AnyBuilder& b) {
  const auto on_beam = [&](const auto& load) {
    return b.model.members[load.member].element != "truss";
  };
  for (auto& step : b.model.steps) {
    for (auto& load : step.point_loads) {
      if (on_beam(load) && b.chance(0.5)) draw_offset(b, load.offset);
    }
    for (auto& load : step.member_loads) {
      if (on_beam(load) && b.chance(0.5)) draw_offset(b, load.offset);
      if (on_beam(load) && load.axes != LoadAxes::projected && b.chance(0.4)) add_moment(b, load);
    }
  }
  for (auto& member : b.model.members) {
    if (member.element == "truss" || !b.chance(0.2)) continue;
    lay_bed(b, member);
    if (!b.chance(0.4)) continue;
    member.foundation->only = b.chance(0.5) ? Only::tension : Only::compression;
    b.smooth = false;
  }
}

// A tree holds only its first and its last node, so those between may be tied in any one way.
template <class AnyBuilder>
void furnish_joints(AnyBuilder& b) {
  constexpr bool spatial = std::is_same_v<AnyBuilder, SpaceBuilder>;
  auto& model = b.model;
  const std::size_t last = model.nodes.size() - 1;
  for (auto& spring : model.springs) {
    if (spatial || !is_rotation(spring.freedom)) spring.direction = direction_in(b);
  }
  if (b.chance(0.4)) let_slide(b, model.members[b.beam(b.pick(last), last)]);
  const bool tied =
      std::ranges::any_of(model.members, [](const auto& m) { return m.element == "rigid"; }) ||
      !model.steps.back().fix.empty();
  if (tied) return;
  if (!model.links.empty()) {
    const auto used = model.links[0].dependent;
    if (last > 3)
      model.links.insert(model.links.begin(), {{3, used.dof}, {{used, b.between(0.5, 1.5)}}});
  } else if (last > 2 && b.chance(0.5)) {
    const Vector3 chord = position_of(model.nodes[2]) - position_of(model.nodes[1]);
    model.diaphragms.push_back({{1, 2}, normal_to(b, chord)});
  } else if constexpr (spatial) {
    if (b.chance(0.5))
      model.steps[0].displacements.push_back(
          {{1, space::all_dofs[3 + b.pick(3)]}, b.within(0.05), {}, true});
  }
}

// Warping dies out over anything from a hundredth of a member to ten of them, or there is none.
void make_thin_walled(SpaceBuilder& b, double probability) {
  for (std::size_t m = 0; m < b.model.members.size(); ++m) {
    space::Member& member = b.model.members[m];
    if (member.element != "exact" || !b.chance(probability)) continue;
    space::Section& own = b.section(m);
    own.Iw = b.chance(0.8) ? own.G * own.J * b.decades(-4, 2) : 0;
    if (b.chance(0.6)) own.shear_centre = {b.within(0.1), b.within(0.1)};
    if (b.chance(0.5)) own.beta_y = b.within(0.3);
    if (b.chance(0.5)) own.beta_z = b.within(0.3);
    if (*own.Iw > 0 && own.taper.J) own.taper.Iw = b.profile();
    member.ends[b.pick(2)].warps_freely = b.chance(0.2);
    auto& held = b.model.warping_supports;
    const std::size_t node = member.nodes[b.pick(2)];
    if (b.chance(0.5) && std::ranges::count(held, node) == 0) held.push_back(node);
  }
}

}  // namespace

void draw_furnished_tree(Builder& b) {
  draw_tree(b);
  furnish_joints(b);
  furnish_members(b);
}

void draw_furnished_tree(SpaceBuilder& b) {
  draw_tree(b);
  furnish_joints(b);
  furnish_members(b);
  make_thin_walled(b, 0.2);
}

void draw_thin_tree(SpaceBuilder& b) {
  draw_tree(b);
  make_thin_walled(b, 0.8);
}

// Three clamped columns carry a floor, which is pushed and turned at a node without members.
void draw_floor(SpaceBuilder& b) {
  b.smooth = true;
  space::Diaphragm floor;
  for (int i = 0; i < 3; ++i) {
    const Vector3 place = turned({0, 0, 2 * i + b.within(0.4)}, {b.between(0.5, 1), 0, 0});
    const std::size_t foot = b.clamp(place);
    floor.nodes.push_back(b.node(place + Vector3{0, 0, 1}));
    b.beam(foot, floor.nodes.back());
    b.push(floor.nodes.back(), b.vector(0.2) - Vector3{0, 0, 0.4});
  }
  if (b.chance(0.5)) b.span_load(b.beam(floor.nodes[0], floor.nodes[1]), 0.3, true);
  floor.nodes.push_back(b.node({b.within(0.3), b.within(0.3), 1}));
  b.hold(floor.nodes.back(), {space::Dof::uz});
  b.step().nodal_loads.push_back(
      {floor.nodes.back(), {b.within(2), b.within(2), 0}, {0, 0, b.within(2)}});
  b.model.diaphragms = {floor};
  make_thin_walled(b, 0.3);
}

// A beam lies on a bed, from which it may lift off, under its weight and two wheels.
void draw_rail(Builder& b) {
  const std::size_t spans = 1 + b.pick(3);
  const Foundation bed{b.decades(1, 3.5),
                       b.chance(0.6) ? std::optional(Only::compression) : std::nullopt};
  b.smooth = !bed.only;
  b.hold(b.node(0, 0), {Dof::ux});
  for (std::size_t m = 0; m < spans; ++m) {
    Member& member = b.model.members[b.beam(m, b.node(static_cast<double>(m + 1), 0))];
    member.nodes = {m, m + 1};
    member.foundation = bed;
    b.step().member_loads.push_back({.member = m, .qy = -0.05});
  }
  if (b.chance(0.5)) b.next_step();
  for (int wheel = 0; wheel < 2; ++wheel)
    b.step().point_loads.push_back(
        {b.pick(spans), b.between(0.3, 0.7), b.within(0.1), -b.between(0.1, 0.5)});
}

}  // namespace equipath::frames
