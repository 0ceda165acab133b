// The constants of thin-walled sections, and the ends at which members warp together.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "equipath/shapes.hpp"
#include "equipath/space/axis.hpp"
#include "statics/vectors.hpp"

namespace equipath {
namespace {

// Iw and the shear centre, from the middle lines of the walls. `plates` are those of plates_of.
ThinWalledConstants sectorial_constants(const SectionShape& shape,
                                        const std::vector<Plate>& plates) {
  const Plate& flange = plates.front();
  const Plate& web = plates.back();
  switch (shape.outline) {
    case Outline::i_section: {
      const auto inertia = [](const Plate& p) { return p.depth * std::pow(p.width, 3) / 12; };
      const double share = inertia(plates[1]) / (inertia(flange) + inertia(plates[1]));
      const double h = flange.y - plates[1].y;
      const bool symmetric = share == 0.5 && flange.depth == plates[1].depth;
      return {inertia(flange) * share * h * h, {symmetric ? 0 : flange.y - share * h, 0}};
    }
    case Outline::channel: {
      const double b = shape.width - shape.web_thickness / 2;
      const double h = shape.depth - shape.flange_thickness;
      const double flanges = b * shape.flange_thickness;
      const double sum = 6 * flanges + h * shape.web_thickness;
      return {flanges * b * b * h * h / 12 * (3 * flanges + 2 * h * shape.web_thickness) / sum,
              {0, web.z - 3 * b * flanges / sum}};
    }
    case Outline::tee:
    case Outline::angle:
      return {0, {flange.y, web.z}};
    default:
      return {};
  }
}

}  // namespace

bool is_open(const space::Section& section) {
  using enum Outline;
  const Outline outline = section.shape ? section.shape->outline : rectangle;
  return outline == i_section || outline == channel || outline == tee || outline == angle;
}

bool is_thin_walled(const space::Section& section) {
  return section.Iw || (is_open(section) && !yields_in_fibres(section));
}

bool is_thin_walled(const space::Model& model, const space::Member& member) {
  return member.element != "truss" && member.element != "cable" && member.element != "rigid" &&
         is_thin_walled(model.sections[member.section]);
}

ThinWalledConstants thin_walled_constants(const SectionShape& shape) {
  const SectionConstants own = constants_of(shape);
  const std::vector<Plate> plates = plates_of(shape);
  if (plates.empty()) {
    // Over a ring, ρ² is spread evenly across a range of A/π.
    return {.In = own.A * std::pow(own.A / std::numbers::pi, 2) / 12};
  }
  const auto turned = [turn = turn_of(shape)](double y, double z) {
    return std::array{y * std::cos(turn) - z * std::sin(turn),
                      y * std::sin(turn) + z * std::cos(turn)};
  };
  // The integrals of y r², z r² and r⁴, with r² = y² + z².
  std::array<double, 2> third{};
  double fourth = 0;
  for (const Plate& p : plates) {
    const double area = p.depth * p.width;
    const double dy = p.depth * p.depth / 12;
    const double dz = p.width * p.width / 12;
    const double mean = p.y * p.y + p.z * p.z + dy + dz;
    third[0] += area * p.y * (mean + 2 * dy);
    third[1] += area * p.z * (mean + 2 * dz);
    fourth +=
        area * (mean * mean + 4 * (p.y * p.y * dy + p.z * p.z * dz) + 0.8 * (dy * dy + dz * dz));
  }
  third = turned(third[0], third[1]);
  ThinWalledConstants sum = sectorial_constants(shape, plates);
  sum.shear_centre = turned(sum.shear_centre[0], sum.shear_centre[1]);
  sum.beta_z = third[0] / own.Iz - 2 * sum.shear_centre[0];
  sum.beta_y = third[1] / own.Iy - 2 * sum.shear_centre[1];
  sum.In = fourth - std::pow(own.Iy + own.Iz, 2) / own.A - third[0] * third[0] / own.Iz -
           third[1] * third[1] / own.Iy;
  return sum;
}

ThinWalledConstants thin_walled_constants(const space::Section& section, double s) {
  const ThinWalledConstants own =
      section.shape ? thin_walled_constants(shape_at(*section.shape, s)) : ThinWalledConstants{};
  return {section.Iw.value_or(own.Iw) * section.taper.Iw(s),
          section.shear_centre.value_or(own.shear_centre), section.beta_y.value_or(own.beta_y),
          section.beta_z.value_or(own.beta_z), own.In};
}

std::vector<WarpingJoint> warping_joints(const space::Model& model) {
  const auto tangent = [&](const WarpingJoint::End& at) {
    return axes_at(axis_of(model, model.members[at.member]), static_cast<double>(at.end))[0];
  };
  std::vector<WarpingJoint> joints;
  std::vector<std::vector<WarpingJoint::End>> joined(model.nodes.size());
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    const space::Member& member = model.members[m];
    if (!is_thin_walled(model, member) ||
        thin_walled_constants(model.sections[member.section], 0.5).Iw == 0)
      continue;
    for (std::size_t end = 0; end < 2; ++end) {
      if (member.ends[end].warps_freely) {
        joints.push_back({member.nodes[end], {{m, end}}});
      } else {
        joined[member.nodes[end]].push_back({m, end});
      }
    }
  }
  for (std::size_t node = 0; node < joined.size(); ++node) {
    for (auto& rest = joined[node]; !rest.empty();) {
      WarpingJoint joint{
          node, {rest.front()}, std::ranges::count(model.warping_supports, node) > 0};
      rest.erase(rest.begin());
      for (std::size_t i = 0; i < joint.ends.size(); ++i) {
        const space::Vector3 line = tangent(joint.ends[i]);
        const auto in_line = std::ranges::stable_partition(rest, [&](const auto& other) {
          return std::abs(space::dot(line, tangent(other))) <= std::cos(in_line_angle);
        });
        joint.ends.insert(joint.ends.end(), in_line.begin(), in_line.end());
        rest.erase(in_line.begin(), in_line.end());
      }
      joints.push_back(std::move(joint));
    }
  }
  return joints;
}

}  // namespace equipath
