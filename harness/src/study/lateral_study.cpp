#include "study/lateral_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equipath/closed_forms.hpp"
#include "equipath/shapes.hpp"
#include "equipath/space/axis.hpp"
#include "equipath/space/solver.hpp"
#include "support/errors.hpp"

namespace equipath::harness {
namespace {

// The moment diagram of a unit span under end moments, a line load and a force at its middle.
struct Diagram {
  std::string name;
  double left = 0;  // the end moments, sagging if positive
  double right = 0;
  double line = 0;
  double point = 0;
  double C1 = 0;  // of NCCI SN003, tables 3.1 and 3.2
  double C2 = 0;

  double moment(double x) const {
    return std::lerp(left, right, x) + line * x * (1 - x) / 2 + point * std::min(x, 1 - x) / 2;
  }
};

// The largest moment of each is 1.
std::vector<Diagram> diagrams() {
  std::vector<Diagram> all;
  double psi = 1;
  for (const double C1 : {1.00, 1.14, 1.31, 1.52, 1.77, 2.05, 2.33, 2.57, 2.55}) {
    all.push_back({fmt::format("end moments, ratio {}", psi), 1, psi, 0, 0, C1});
    psi -= 0.25;
  }
  all.push_back({"uniform load", 0, 0, 8, 0, 1.127, 0.454});
  all.push_back({"uniform load, fixed ends", -1, -1, 12, 0, 2.578, 1.554});
  all.push_back({"central force", 0, 0, 0, 4, 1.348, 0.630});
  all.push_back({"central force, fixed ends", -1, -1, 0, 8, 1.683, 1.645});
  return all;
}

// Its ends are held against twisting and moving, and are free to warp and to turn sideways.
struct ForkedBeam {
  // The largest moment at buckling, over the uniform one. The loads act `height` above the centre.
  double factor(const Diagram& diagram, double height) const {
    using enum space::Dof;
    space::Model model{.nodes = {{"left"}, {"right", span}},
                       .sections = {section},
                       .members = {{.name = "beam", .nodes = {0, 1}, .y_axis = {{0, 1, 0}}}},
                       .supports = {{0, ux}, {0, uy}, {0, uz}, {0, rx}, {1, uy}, {1, uz}, {1, rx}},
                       .steps = {{}}};
    const double M0 = uniform_moment();
    space::Step& step = model.steps[0];
    step.nodal_loads = {{0, {}, {0, 0, -M0 * diagram.left}}, {1, {}, {0, 0, M0 * diagram.right}}};
    if (diagram.line != 0) {
      step.member_loads = {
          {.q = {0, -M0 * diagram.line / (span * span), 0}, .offset = {height, 0}}};
    }
    if (diagram.point != 0) {
      step.point_loads = {
          {.at = 0.5, .force = {0, -M0 * diagram.point / span, 0}, .offset = {height, 0}}};
    }
    return buckle(model, 1).load_factors.at(0);
  }

  double uniform_moment() const {
    return reference::closed_form("critical_moment",
                                  {span, section.E * section.Iy, section.G * section.J,
                                   section.E * section.Iw.value_or(0), 0});
  }

  // NCCI SN003: Mcr = C1 Pe (√(Iw/Iy + GJ/Pe + (C2 z)²) − C2 z), with Euler's sideways load Pe.
  double three_factor_formula(const Diagram& diagram, double height) const {
    const double euler = section.E * section.Iy * std::pow(std::numbers::pi / span, 2);
    const double lever = diagram.C2 * height * euler / uniform_moment();
    return diagram.C1 * (std::hypot(1.0, lever) - lever);
  }

  space::Section section;
  double span;
};

Sheet gradients_of(const ForkedBeam& beam) {
  ForkedBeam narrow = beam;
  narrow.section.Iw = 0;
  Sheet sheet{{{"loading"},
               {"C1", Shown::force},
               {"C1_without_warping", Shown::force},
               {"NCCI_SN003", Shown::force},
               {"AISC_360", Shown::force},
               {"AS_4100", Shown::force}}};
  for (const Diagram& diagram : diagrams()) {
    const double a = std::abs(diagram.moment(0.25));
    const double b = std::abs(diagram.moment(0.5));
    const double c = std::abs(diagram.moment(0.75));
    sheet.rows.push_back({diagram.name, beam.factor(diagram, 0), narrow.factor(diagram, 0),
                          diagram.C1, 12.5 / (2.5 + 3 * a + 4 * b + 3 * c),
                          std::min(1.7 / std::hypot(a, b, c), 2.5)});
  }
  sheet.footnote =
      "NCCI SN003 for EN 1993-1-1 tabulates C1 for Iw = 0. With the moments A, B and C at the "
      "quarter points and the largest M, AISC 360 (F1-1) has Cb = 12.5 M/(2.5 M + 3 A + 4 B + 3 "
      "C), "
      "and AS 4100 (5.6.1.1) has 1.7 M/sqrt(A^2 + B^2 + C^2), up to 2.5.";
  return sheet;
}

Sheet heights_of(const ForkedBeam& beam, double depth) {
  Sheet sheet{{{"loading"},
               {"flange"},
               {"factor", Shown::force},
               {"over_that_at_the_centre", Shown::force},
               {"NCCI_SN003", Shown::force}}};
  for (const Diagram& diagram : diagrams()) {
    if (diagram.C2 == 0 || depth == 0) continue;
    const double central = beam.factor(diagram, 0);
    for (const double height : {depth / 2, -depth / 2}) {
      const double factor = beam.factor(diagram, height);
      sheet.rows.push_back({diagram.name, height > 0 ? "top" : "bottom", factor, factor / central,
                            beam.three_factor_formula(diagram, height)});
    }
  }
  sheet.footnote = fmt::format(
      "The loads act z = {:.6g} above or below the centre. NCCI SN003 has C1 (sqrt(1 + e^2) - e), "
      "with e = C2 z Pe/M0 and Euler's sideways load Pe.",
      depth / 2);
  return sheet;
}

}  // namespace

LateralStudy study_lateral_buckling(const AnyModel& model) {
  const auto is_thin = [&](const space::Member& one) { return is_thin_walled(model.space(), one); };
  if (!model.is_space() || std::ranges::none_of(model.space().members, is_thin)) {
    throw InputError("the model has no thin-walled member to study");
  }
  const space::Member& member = *std::ranges::find_if(model.space().members, is_thin);
  const space::Section& given = model.space().sections[member.section];
  const auto require = [&](bool holds, const std::string& what) {
    if (!holds) throw InputError("member '" + member.name + "': the codes' factors need " + what);
  };
  const ThinWalledConstants wall = thin_walled_constants(given, 0);
  const double span = axis_of(model.space(), member).length;
  const double lopsided =
      std::hypot(wall.shear_centre[0], wall.shear_centre[1]) + std::hypot(wall.beta_y, wall.beta_z);
  const space::Taper& taper = given.taper;
  require(lopsided <= 1e-12 * span, "a doubly symmetric section");
  require(given.Iz > given.Iy, "a section that is stiffer about z than about y");
  require(!member.through && member.twist == 0, "a straight beam");
  require(!(taper.E || taper.G || taper.Iy || taper.Iz || taper.J || taper.Iw), "a prismatic beam");

  const ForkedBeam beam{{.name = given.name,
                         .E = given.E,
                         .G = given.G,
                         .A = given.A,
                         .Iy = given.Iy,
                         .Iz = given.Iz,
                         .J = given.J,
                         .Iw = wall.Iw},
                        span};
  // Without a shape, it is the distance between two equal flanges that give these constants.
  const double depth = given.shape ? given.shape->depth : 2 * std::sqrt(wall.Iw / given.Iy);
  return {member.name,
          span,
          std::numbers::pi / span * std::sqrt(given.E * wall.Iw / (given.G * given.J)),
          beam.uniform_moment(),
          gradients_of(beam),
          heights_of(beam, depth)};
}

}  // namespace equipath::harness
