// The scripts in harness/adapters build the same models for the other solvers.
#include "bench/frames.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "equipath/shapes.hpp"
#include "format/variant.hpp"

namespace equipath::harness {
namespace {

constexpr double bay_width = 6;
constexpr double storey_height = 3.5;

// Without the wind, and with a second step that pushes the joints on the left.
Model pushed_frame(int storeys, double drift) {
  Model model = tall_frame(storeys);
  for (NodalLoad& load : model.steps[0].nodal_loads) load = {load.node, 0, -1500e3 / storeys};
  Step& push = model.steps.emplace_back();
  for (int floor = 1; floor <= storeys; ++floor) {
    const auto joint = static_cast<std::size_t>(floor) * (bays_for(storeys) + 1);
    push.nodal_loads.push_back({.node = joint, .fx = 100e3 * floor / storeys});
  }
  push.until = {Freedom{top_left_joint(storeys), Dof::ux}, drift * storey_height * storeys};
  return model;
}

}  // namespace

Model nlgb4() {
  constexpr double inertia = 1e-4 / 12;
  return {.nodes = {{"root", 0, 0}, {"tip", 3.2, 0}},
          .sections = {{.name = "square", .E = 210e9, .A = 0.01, .I = inertia}},
          .members = {{.name = "beam", .nodes = {0, 1}}},
          .supports = {{0, Dof::ux}, {0, Dof::uy}, {0, Dof::rz}},
          .steps = {{.nodal_loads = {{.node = 1, .fy = -210e9 * inertia / (3.2 * 3.2)}},
                     .until = {.value = 10}}}};
}

// Both programs go a little past the peak, which is at a deflection of 48.7.
Model lee_frame() {
  return {.nodes = {{"foot", 0, 0}, {"knee", 0, 120}, {"load", 24, 120}, {"end", 120, 120}},
          .sections = {{.name = "section", .E = 720, .A = 6, .I = 2}},
          .members = {{.name = "column", .nodes = {0, 1}},
                      {.name = "short", .nodes = {1, 2}},
                      {.name = "long", .nodes = {2, 3}}},
          .supports = {{0, Dof::ux}, {0, Dof::uy}, {3, Dof::ux}, {3, Dof::uy}},
          .steps = {{.nodal_loads = {{.node = 2, .fy = -1}}, .until = {Freedom{2, Dof::uy}, -55}}}};
}

space::Model bend_45() {
  const auto on_arc = [](double degrees) {
    const double angle = degrees * std::numbers::pi / 180;
    return space::Vector3{100 * std::sin(angle), 100 - 100 * std::cos(angle), 0};
  };
  space::Model bend{.nodes = {{"root"}, {"tip", on_arc(45)[0], on_arc(45)[1]}},
                    .sections = {{.name = "square",
                                  .E = 1e7,
                                  .G = 5e6,
                                  .A = 1,
                                  .Iy = 1.0 / 12,
                                  .Iz = 1.0 / 12,
                                  .J = 1.0 / 6}},
                    .members = {{.name = "bend", .nodes = {0, 1}, .through = on_arc(22.5)}},
                    .steps = {{.nodal_loads = {{1, {0, 0, 1}}}, .until = {.value = 600}}}};
  for (const space::Dof dof : space::all_dofs) bend.supports.push_back({0, dof});
  return bend;
}

int bays_for(int storeys) { return (storeys + 1) / 2; }

std::size_t top_left_joint(int storeys) {
  return static_cast<std::size_t>(storeys) * (bays_for(storeys) + 1);
}

Model tall_frame(int storeys) {
  const int columns = bays_for(storeys) + 1;
  Model model{.sections = {{.name = "column", .E = 210e9, .A = 0.02, .I = 5e-4},
                           {.name = "beam", .E = 210e9, .A = 0.01, .I = 3e-4}},
              .steps = {{}}};
  for (int floor = 0; floor <= storeys; ++floor) {
    for (int column = 0; column < columns; ++column) {
      const std::size_t joint = model.nodes.size();
      const std::string name = fmt::format("{}-{}", column, floor);
      model.nodes.push_back({name, bay_width * column, storey_height * floor});
      if (floor == 0) {
        for (const Dof dof : all_dofs) model.supports.push_back({joint, dof});
        continue;
      }
      model.members.push_back({"c" + name, {joint - columns, joint}, 0});
      if (column > 0) model.members.push_back({"b" + name, {joint - 1, joint}, 1});
      model.steps[0].nodal_loads.push_back(
          {.node = joint, .fx = column == 0 ? 20e3 : 0, .fy = -50e3});
    }
  }
  return model;
}

Model meshed_tall_frame(int storeys) {
  return apply({.element = "corotational",
                .divisions = 4,
                .method = Method::newton_fixed,
                .first_increment = 0.1},
               tall_frame(storeys));
}

space::Model space_frame(int bays, int storeys) {
  const int side = bays + 1;
  const int floor = side * side;
  space::Model model{
      .sections =
          {{.name = "column", .E = 210e9, .G = 81e9, .A = 0.02, .Iy = 5e-4, .Iz = 5e-4, .J = 8e-4},
           {.name = "beam", .E = 210e9, .G = 81e9, .A = 0.01, .Iy = 3e-4, .Iz = 1e-4, .J = 2e-4}},
      .steps = {{}}};
  for (int place = 0; place < floor * (storeys + 1); ++place) {
    const auto [i, j, k] = std::array{place % side, place % floor / side, place / floor};
    const std::size_t joint = model.nodes.size();
    const std::string name = fmt::format("{}-{}-{}", i, j, k);
    model.nodes.push_back({name, bay_width * i, bay_width * j, storey_height * k});
    if (k == 0) {
      for (const space::Dof dof : space::all_dofs) model.supports.push_back({joint, dof});
      continue;
    }
    model.members.push_back({"z" + name, {joint - floor, joint}, 0});
    if (i > 0)
      model.members.push_back({.name = "x" + name,
                               .nodes = {joint - 1, joint},
                               .section = 1,
                               .y_axis = space::Vector3{0, 1, 0}});
    if (j > 0)
      model.members.push_back({.name = "y" + name,
                               .nodes = {joint - side, joint},
                               .section = 1,
                               .y_axis = space::Vector3{1, 0, 0}});
    model.steps[0].nodal_loads.push_back({joint, {i == 0 ? 80e3 * j / bays : 0, 0, -200e3}});
  }
  return model;
}

std::pair<int, int> size_of(const space::Model& frame) {
  const space::Node& corner = frame.nodes.back();
  return {std::lround(corner.x / bay_width), std::lround(corner.z / storey_height)};
}

Model braced_frame(int storeys, std::optional<Only> only) {
  Model model = tall_frame(storeys);
  model.sections.push_back({.name = "rod", .E = 210e9, .A = 5e-4});
  const std::size_t columns = bays_for(storeys) + 1;
  for (std::size_t joint = columns; joint < model.nodes.size(); ++joint) {
    if (joint % columns == 0) continue;
    const std::string& name = model.nodes[joint].name;
    const auto add_rod = [&](const char* prefix, std::size_t foot, std::size_t head) {
      model.members.push_back({.name = prefix + name,
                               .nodes = {foot, head},
                               .section = 2,
                               .element = "truss",
                               .only = only});
    };
    add_rod("r", joint - columns - 1, joint);
    add_rod("l", joint - columns, joint - 1);
  }
  Step wind;
  for (NodalLoad& load : model.steps[0].nodal_loads) {
    if (load.fx != 0)
      wind.nodal_loads.push_back({.node = load.node, .fx = std::exchange(load.fx, 0)});
  }
  model.steps.push_back(wind);
  return model;
}

Model hinging_frame(int storeys, bool yields) {
  Model model = pushed_frame(storeys, 0.04);
  if (yields) {
    model.sections[0].yield_moment = 1000e3;
    model.sections[1].yield_moment = 400e3;
  }
  return model;
}

Model steel_frame(int storeys) {
  Model model = pushed_frame(storeys, 0.025);
  const std::array<SectionShape, 2> shapes{{{Outline::i_section, 0.4, 0.3, 0.024, 0.0135},
                                            {Outline::i_section, 0.4, 0.18, 0.0135, 0.0086}}};
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    Section& section = model.sections[i];
    section = {.name = section.name,
               .E = section.E,
               .yield_stress = 355e6,
               .hardening = 0.01,
               .shape = shapes[i]};
    fill_constants(section);
  }
  model.accuracy = 1e-3;
  return model;
}

Model rail(int springs, std::optional<Only> only) {
  constexpr double pitch = 0.6;
  Model model{.sections = {{.name = "rail", .E = 210e9, .A = 7.7e-3, .I = 3e-5}},
              .supports = {{0, Dof::ux}},
              .steps = {{}, {}}};
  for (std::size_t i = 0; std::cmp_less(i, springs); ++i) {
    model.nodes.push_back({fmt::format("s{}", i), pitch * i, 0});
    model.springs.push_back({.freedom = {i, Dof::uy}, .k = 2e7, .only = only});
    model.steps[0].nodal_loads.push_back({.node = i, .fy = -600 * pitch});
    if (i > 0) model.members.push_back({fmt::format("m{}", i), {i - 1, i}, 0});
  }
  // No two wheels are alike, so that the springs lift off one after another.
  for (std::size_t i = 12; i + 12 < model.nodes.size(); i += 20 + i % 11) {
    model.steps[1].nodal_loads.push_back({.node = i, .fy = -100e3 * (1 + 0.3 * std::sin(i))});
  }
  return model;
}

space::Model cable_net(int lines) {
  constexpr double span = 40;
  constexpr double rise = 4;
  space::Model model{.sections = {{.name = "rope", .E = 160e9, .A = 3e-4}}, .steps = {{}}};
  const int side = lines + 2;
  const auto inner = [&](int i) { return i > 0 && i <= lines; };
  std::vector<std::size_t> knots(static_cast<std::size_t>(side) * side);
  const auto add_cable = [&](char axis, std::size_t from, std::size_t to) {
    const space::Node& a = model.nodes[from];
    const space::Node& b = model.nodes[to];
    model.steps[0].member_loads.push_back({.member = model.members.size(), .q = {0, 0, -25}});
    model.members.push_back({.name = axis + b.name,
                             .nodes = {from, to},
                             .element = "cable",
                             .length = 1.01 * std::hypot(b.x - a.x, b.y - a.y, b.z - a.z)});
  };
  for (int place = 0; place < side * side; ++place) {
    const int i = place % side;
    const int j = place / side;
    if (!inner(i) && !inner(j)) continue;
    const double x = 2.0 * i / (side - 1) - 1;
    const double y = 2.0 * j / (side - 1) - 1;
    const std::size_t knot = knots[place] = model.nodes.size();
    model.nodes.push_back(
        {fmt::format("{}-{}", i, j), span * x / 2, span * y / 2, rise * (x * x - y * y) / 2});
    if (i > 0 && inner(j)) add_cable('x', knots[place - 1], knot);
    if (j > 0 && inner(i)) add_cable('y', knots[place - side], knot);
    if (inner(i) && inner(j)) continue;
    for (const auto dof : {space::Dof::ux, space::Dof::uy, space::Dof::uz})
      model.supports.push_back({knot, dof});
  }
  return model;
}

}  // namespace equipath::harness
