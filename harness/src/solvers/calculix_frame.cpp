// The settings are the best that trials on CalculiX 2.20 found; docs/peers.md gives the reasons.
#include "solvers/calculix_frame.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "equipath/axis.hpp"
#include "format/variant.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"

namespace equipath::harness::calculix {
namespace {

using Stiffnesses = std::array<std::optional<double>, 3>;

Vector3 vector_of(Point point) { return {point.x, point.y, 0}; }
Vector3 vector_of(Vector3 vector) { return vector; }

Slot slot_of(Freedom at) { return {at.node, at.dof == Dof::rz ? 5 : index_of(at.dof)}; }
Slot slot_of(space::Freedom at) { return {at.node, index_of(at.dof)}; }

space::Axes axes_at(const Axis& axis, double s) {
  const double angle = axis.angle + s * axis.sweep;
  return {
      {{std::cos(angle), std::sin(angle), 0}, {-std::sin(angle), std::cos(angle), 0}, {0, 0, 1}}};
}

Stiffnesses stiffnesses_of(const Member& member, std::size_t end) {
  if (member.hinges[end]) return {0.0, 0.0, 0.0};
  return {{{}, {}, member.end_springs[end]}};
}

Stiffnesses stiffnesses_of(const space::Member& member, std::size_t end) {
  Stiffnesses found = member.ends[end].springs;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (member.ends[end].released[i]) found[i] = 0;
  }
  return found;
}

Vector3 moment_of(const Model& /*model*/, const PointLoad& load) { return {0, 0, load.mz}; }
Vector3 moment_of(const space::Model& model, const space::PointLoad& load) {
  return global_moment(model, load);
}

// The component along a vector of three of a node's freedoms, from the `first` on.
Sum along(std::size_t node, std::size_t first, const Vector3& vector) {
  Sum sum;
  for (std::size_t i = 0; i < 3; ++i) {
    if (vector[i] != 0)
      sum[{node, first + i}] = vector[i] / std::hypot(vector[0], vector[1], vector[2]);
  }
  return sum;
}

// The section keeps its shape under point loads only as nearly as a member of its stockiness needs:
// more would hinder convergence.
Solid rectangle(double stretching, double depth, double width, double length, double stiffening) {
  const double E = stretching / (depth * width);
  const double stockiness = std::pow(std::max(depth, width) / length, 2);
  return {depth, width, E, E * std::max(1.0, stiffening * 3e4 * stockiness)};
}

// One quadratic solid through the depth has a uniform shear strain, so its shear area is its area.
Solid solid_of(const Section& section, double s, double length, bool linear, double stiffening) {
  const Taper& taper = section.taper;
  const double area = section.A * taper.A(s);
  const double depth = std::sqrt(12 * section.I * taper.I(s) / area);
  Solid solid = rectangle(section.E * taper.E(s) * area, depth, depth, length, stiffening);
  const double shear = section.G * taper.G(s) * section.shear_area * taper.shear_area(s);
  // A beam that is rigid in shear gets GA of at least 1e5 EI/L², times the stiffening.
  const double rigid =
      std::max(0.5, stiffening * std::pow(depth / length, 2) * (linear ? 3e5 : 9000));
  solid.G = shear > 0 ? shear / (depth * depth) : rigid * solid.E;
  return solid;
}

// The solid can warp only as yz does, so its J is 4 Iy Iz/(Iy + Iz). That settles G, and with it
// the shear stiffness, which must then be the section's or matter little.
Solid solid_of(const space::Section& section, double s, double length, bool /*linear*/,
               double stiffening) {
  const space::Taper& taper = section.taper;
  const double area = section.A * taper.A(s);
  const double E = section.E * taper.E(s);
  const double G = section.G * taper.G(s);
  const std::array inertias{section.Iz * taper.Iz(s), section.Iy * taper.Iy(s)};
  const std::array shears{G * section.shear_area_y * taper.shear_area_y(s),
                          G * section.shear_area_z * taper.shear_area_z(s)};
  Solid solid = rectangle(E * area, std::sqrt(12 * inertias[0] / area),
                          std::sqrt(12 * inertias[1] / area), length, stiffening);
  const double shear = G * section.J * taper.J(s) * area * (1 / inertias[0] + 1 / inertias[1]) / 4;
  solid.G = shear / (solid.depth * solid.width);
  for (const std::size_t i : {0, 1}) {
    const double excess = 1 / shear - (shears[i] > 0 ? 1 / shears[i] : 0);
    refuse(12 * E * inertias[i] * std::abs(excess) > 0.01 * length * length,
           "a section whose stiffnesses in shear and in torsion no solid has together");
  }
  return solid;
}

template <class M>
class FrameBuilder {
  using D = DimensionOf<M>;

 public:
  FrameBuilder(const M& model, double stiffening)
      : model_(model), stiffening_(stiffening), mesh_(mesh_of(model, 2)) {
    frame_.plane = !D::is_space;
    frame_.linear = model.geometry == Geometry::linear;
    for (const auto& point : mesh_.nodes) frame_.points.push_back(vector_of(point));
    for (const auto& node : model.nodes) frame_.names.push_back(node.name);
    for (const auto& member : model.members) solids_ = solids_ || is_solid(member);
    for (std::size_t m = 0; m < model.members.size(); ++m) add_member(m);
    for (const auto& spring : model.springs) {
      const Slot at = slot_of(spring.freedom);
      Sum stretch{{at, 1}};
      if (spring.direction) stretch = along(at.node, at.dof / 3 * 3, vector_of(*spring.direction));
      for (const auto& [own, factor] : spring.other_node ? Sum(stretch) : Sum())
        stretch[{*spring.other_node, own.dof}] = -factor;
      frame_.springs.push_back({stretch, spring.k, spring.only});
    }
    for (const auto& [dependent, terms] : model.links) {
      for (const auto& [at, factor] : terms)
        frame_.links[slot_of(dependent)][slot_of(at)] += factor;
    }
    for (const auto& diaphragm : model.diaphragms)
      add_diaphragm(diaphragm.nodes, vector_of(diaphragm.normal));
    for (const auto& held : model.supports) frame_.supports.insert(slot_of(held));
    refuse(D::is_space && !model.inclines.empty(), "inclined-supports in space");
    for (const auto& incline : model.inclines) frame_.angles[incline.node] = incline.angle;
    for (const auto& step : model.steps) add_step(step);
  }

  Frame take() { return std::move(frame_); }

 private:
  // The freedoms of a knot are the components of its rotation vector.
  bool turns_in_space() const { return D::is_space && !frame_.linear; }

  // As linear equations, by which all nodes follow the first.
  void add_diaphragm(const std::vector<std::size_t>& nodes, const Vector3& normal) {
    refuse(turns_in_space(), "diaphragms at large rotations");
    const Sum across = along(0, 0, normal);
    refuse(across.size() > 1, "a diaphragm whose normal is no global axis");
    const std::size_t n = across.begin()->first.dof;
    const std::size_t first = nodes[0];
    const auto tie = [&](Slot dependent, Sum sum) {
      refuse(!frame_.links.emplace(dependent, std::move(sum)).second, "a link within a diaphragm");
    };
    for (const std::size_t node : std::span(nodes).subspan(1)) {
      if (!D::is_space) {
        tie({node, 1 - n}, {{{first, 1 - n}, 1}});
        continue;
      }
      const std::size_t i = (n + 1) % 3;
      const std::size_t j = (n + 2) % 3;
      const auto arm = [&](std::size_t k) {
        return frame_.points[node][k] - frame_.points[first][k];
      };
      tie({node, i}, {{{first, i}, 1}, {{first, n + 3}, -arm(j)}});
      tie({node, j}, {{{first, j}, 1}, {{first, n + 3}, arm(i)}});
      tie({node, n + 3}, {{{first, n + 3}, 1}});
    }
  }

  // SPRINGA is a bar with engineering strain, even in a linear step. Other bars of a plane model
  // are hinged beams, which have Green strain like T3D2, but unlike it can be kept from spinning.
  bool is_solid(const typename D::Member& member) const {
    if (!is_bar(member)) return is_beam(member);
    if (frame_.linear) return !D::is_space;
    return model_.sections[member.section].strain == StrainMeasure::green;
  }

  // The ends of bars are separate too among elements that CalculiX expands into solids: on a shared
  // node, their forces would be missing from its reactions, or its supports would not hold them.
  void separate_ends(std::size_t m) {
    const auto& member = model_.members[m];
    for (const std::size_t end : {0, 1}) {
      const Stiffnesses free{0.0, 0.0, 0.0};
      const Stiffnesses given = is_bar(member) ? free : stiffnesses_of(member, end);
      std::array<bool, 3> slides{};
      for (std::size_t i = 0; i < D::axes; ++i) slides[i] = *releases_of(member, end)[i];
      const bool sliding = slides != std::array<bool, 3>{};
      refuse(sliding && !frame_.linear, "sliding-ends at large rotations");
      refuse(sliding && !is_beam(member), "sliding-ends of a rigid member");
      if (is_bar(member) ? !solids_ : given == Stiffnesses{} && !sliding) continue;
      refuse(turns_in_space() && given != free, "a pin or an end spring at large rotations");
      std::size_t& node = end == 0 ? mesh_.chains[m].front() : mesh_.chains[m].back();
      frame_.points.push_back(Vector3(frame_.points[node]));
      node = frame_.points.size() - 1;
      if (sliding) sliding_.insert(node);
      frame_.ends.push_back({node, member.nodes[end], given,
                             axes_at(axis_of(model_, member), static_cast<double>(end)), slides});
    }
  }

  void add_member(std::size_t m) {
    separate_ends(m);
    const auto& member = model_.members[m];
    const std::vector<std::size_t>& chain = mesh_.chains[m];
    if (is_bar(member)) return add_bar(member, {chain[0], chain[1]});
    if (!is_beam(member)) {
      refuse(member.through.has_value(), "a rigid arc");
      return frame_.rigid.push_back({member.nodes, {chain[0], chain[1]}});
    }
    // The forces at its ends would dent a section that is soft in shear.
    if (has_shear(model_.sections[member.section]))
      frame_.knots.insert({chain.front(), chain.back()});
    // Only a knot keeps a plane beam from spinning about its axis, a mode that derails *BUCKLE.
    if (frame_.plane && frame_.linear) frame_.knots.insert(chain.front());
    const auto axis = axis_of(model_, member);
    for (std::size_t i = 2; i < chain.size(); i += 2) {
      const double s = std::midpoint(mesh_.fractions[m][i / 2 - 1], mesh_.fractions[m][i / 2]);
      frame_.beams.push_back(
          {{chain[i - 2], chain[i - 1], chain[i]},
           solid_of(model_.sections[member.section], s, axis.length, frame_.linear, stiffening_),
           axes_at(axis, s)[1]});
    }
  }

  void add_bar(const typename D::Member& member, std::array<std::size_t, 2> ends) {
    const auto& section = model_.sections[member.section];
    refuse(section.taper.E || section.taper.A, "a tapered bar");
    const auto axis = axis_of(model_, member);
    const space::Axes axes = axes_at(axis, 0);
    const double k = section.E * section.A / axis.length;
    if (is_solid(member)) {
      refuse(member.only || D::is_space, "green-strain in space, or in a one-sided bar");
      const double side = axis.length / 10;  // any will do, and a stocky one is better conditioned
      const double E = section.E * section.A / (side * side);
      frame_.knots.insert(ends[0]);  // which is held against spinning
      frame_.beams.push_back({{ends[0], ends[1]}, {side, side, E, E, E / 2}, axes[1]});
    } else if (frame_.linear) {
      Sum stretch;
      for (std::size_t dof = 0; dof < D::axes; ++dof) {
        stretch[{member.nodes[0], dof}] = -axes[0][dof];
        stretch[{member.nodes[1], dof}] = axes[0][dof];
      }
      frame_.springs.push_back({stretch, k, {}});
    } else {
      frame_.bars.push_back({ends, k, member.only});
    }
  }

  // At the fraction `t` of an element: on a beam that is a node, and elsewhere the lever rule
  // holds.
  void add_force(std::size_t m, std::size_t element, double t, Vector3 force, Vector3 moment = {}) {
    const auto& member = model_.members[m];
    const std::vector<std::size_t>& chain = mesh_.chains[m];
    Sum& forces = frame_.steps.back().forces;
    const std::size_t i = is_beam(member) ? 2 * element + std::lround(2 * t) : std::lround(t);
    refuse(is_bar(member) && moment != Vector3{}, "a moment on a bar");
    for (std::size_t dof = 0; dof < 3; ++dof) {
      forces[{chain[i], dof + 3}] += moment[dof];
      if ((i > 0 && i + 1 < chain.size()) || sliding_.contains(chain[i])) {
        forces[{chain[i], dof}] += force[dof];
      } else {
        const double share = is_beam(member) ? static_cast<double>(i > 0) : t;
        forces[{member.nodes[0], dof}] += (1 - share) * force[dof];
        forces[{member.nodes[1], dof}] += share * force[dof];
      }
    }
  }

  // As dead nodal forces, by Simpson's rule.
  template <class Load>
  void add_line_load(const Load& load) {
    const std::vector<double>& fractions = mesh_.fractions[load.member];
    const double length = axis_of(model_, model_.members[load.member]).length;
    for (const auto& patch : patches_of(model_, mesh_, load)) {
      const double span = length * (fractions[patch.element + 1] - fractions[patch.element]);
      for (const int i : {0, 1, 2}) {
        Vector3 force = vector_of(patch.q[i]);
        for (double& part : force) part *= span * (patch.to - patch.from) * (i == 1 ? 4 : 1) / 6;
        add_force(load.member, patch.element, std::lerp(patch.from, patch.to, i / 2.0), force);
      }
    }
  }

  void add_step(const typename D::Step& given) {
    Frame::Step& step =
        frame_.steps.emplace_back(Frame::Step{.end = given.until.value,
                                              .method = given.method,
                                              .first_increment = given.first_increment,
                                              .tolerance = given.tolerance});
    if (given.until.freedom) step.target = slot_of(*given.until.freedom);
    for (const auto& load : given.nodal_loads) {
      for (const auto dof : D::dofs) {
        step.forces[slot_of(typename D::Freedom{load.node, dof})] +=
            *forces_of(load)[index_of(dof)];
      }
    }
    for (const auto& load : given.member_loads) add_line_load(load);
    for (const auto& load : given.point_loads) {
      const auto placed = element_force(model_, mesh_, load);
      if (is_beam(model_.members[load.member])) {
        frame_.knots.insert(
            mesh_.chains[load.member][2 * (placed.element + std::lround(placed.at))]);
      }
      add_force(load.member, placed.element, placed.at, vector_of(placed.force),
                moment_of(model_, load));
    }
    std::erase_if(step.forces, [](const auto& entry) { return entry.second == 0; });
    for (const auto& entry : step.forces) {
      refuse(turns_in_space() && entry.first.dof >= 3,
             "a moment about a fixed axis at large rotations");
    }
    for (const auto& motion : given.displacements) {
      const Slot at = slot_of(motion.freedom);
      step.motions[at] += motion.value;
      if (!D::is_space || at.dof < 3) continue;
      refuse(turns_in_space() && frame_.steps.size() > 1, "prescribed-rotations in a later step");
      if constexpr (D::is_space) {
        if (motion.others_free) continue;
      }
      for (const std::size_t dof : {3, 4, 5}) step.motions.try_emplace({at.node, dof});
    }
  }

  const M& model_;
  double stiffening_;
  decltype(mesh_of(std::declval<M>())) mesh_;
  Frame frame_;
  std::set<std::size_t> sliding_;  // the ends that do, which take their own loads
  bool solids_ = false;
};

}  // namespace

void refuse(bool found, const std::string& feature) {
  if (found) throw Obstacle("needs " + feature);
}

Frame frame_of(const AnyModel& model, double stiffening) {
  // clang-format off
  const std::string unmet = unmet_needs(model, {
      "space", "twist", "bars", "beams", "arcs", "hinges", "end-springs", "shear", "taper",
      "rigid-members", "one-sided", "green-strain", "linear-geometry", "springs", "line-loads",
      "inclined-supports", "partial-loads", "varying-loads", "point-loads", "member-axes",
      "projected-loads", "prescribed-displacements", "prescribed-rotations", "settlement",
      "several-steps", "displacement-target", "named-method", "links", "chained-links",
      "diaphragms", "sliding-ends", "spring-directions", "single-rotations"});
  // clang-format on
  if (!unmet.empty()) throw Obstacle(unmet);
  // A linear step keeps a spring's first stiffness, and a rigid body that equations tie to a knot
  // does not follow its large rotations.
  const bool linear = has_need(model, "linear-geometry");
  refuse(linear && has_need(model, "one-sided"), "one-sided in linear geometry");
  refuse(!linear && has_need(model, "rigid-members"), "rigid-members at large rotations");
  return model.visit([&](const auto& held) { return FrameBuilder(held, stiffening).take(); });
}

}  // namespace equipath::harness::calculix
