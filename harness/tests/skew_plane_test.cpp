// The plane elastic cases, set into space with sections that are stiff out of their plane.
#include <gmock/gmock.h>

#include <Eigen/Geometry>
#include <numbers>
#include <set>

#include "equipath/axis.hpp"
#include "equipath/space/solver.hpp"
#include "format/catalogue.hpp"
#include "format/variant.hpp"
#include "solvers/needs.hpp"

namespace equipath::harness {
namespace {

using Eigen::Vector3d;

// Springs, links, prescribed motions and targets name global axes. With those the plane is y-z.
bool is_tied_to_axes(const Model& model) {
  return !model.springs.empty() || !model.links.empty() ||
         std::ranges::any_of(model.steps, [](const Step& step) {
           return step.until.freedom || !step.displacements.empty() ||
                  std::ranges::count(step.member_loads, LoadAxes::projected, &MemberLoad::axes) > 0;
         });
}

class Embedding {
 public:
  explicit Embedding(const Model& plane)
      : tied(is_tied_to_axes(plane)),
        turn_(tied ? Eigen::AngleAxisd(2 * std::numbers::pi / 3, Vector3d::Ones().normalized())
                   : Eigen::AngleAxisd(1.1, Vector3d(2, -1, 0.5).normalized())) {
    if (tied) turn_ = turn_.array().round();
    model.geometry = plane.geometry;
    for (const Node& node : plane.nodes) {
      const auto [x, y, z] = vector(node.x, node.y, 0);
      model.nodes.push_back({node.name, x, y, z});
    }
    for (const Section& section : plane.sections) add(section);
    for (const Member& member : plane.members) add(plane, member);
    add_supports(plane);
    for (const Spring& spring : plane.springs)
      model.springs.push_back({freedom(spring.freedom), spring.other_node, spring.k, spring.only});
    for (const Link& link : plane.links) {
      model.links.push_back({freedom(link.dependent)});
      for (const Link::Term& term : link.terms)
        model.links.back().terms.push_back({freedom(term.freedom), term.factor});
    }
    for (const Step& step : plane.steps) add(step);
  }

  space::Vector3 vector(double x, double y, double z) const {
    const Vector3d turned = turn_ * Vector3d(x, y, z);
    return {turned.x(), turned.y(), turned.z()};
  }

  bool tied;
  space::Model model;

 private:
  // Of the components ux to rz in the plane's own axes.
  space::Freedom freedom(std::size_t node, std::size_t component) const {
    return {node, space::all_dofs[tied ? component / 3 * 3 + (component + 1) % 3 : component]};
  }
  space::Freedom freedom(Freedom at) const {
    return freedom(at.node, at.dof == Dof::rz ? 5 : index_of(at.dof));
  }

  void add(const Section& s) {
    model.sections.push_back({.name = s.name,
                              .E = s.E,
                              .G = s.G > 0 ? s.G : s.E,
                              .A = s.A,
                              .Iy = 1e4 * s.I,
                              .Iz = s.I,
                              .J = 1e4 * s.I,
                              .shear_area_y = s.shear_area,
                              .strain = s.strain,
                              .stress = s.stress,
                              .poisson = s.poisson,
                              .stress_law = s.stress_law,
                              .taper = {.E = s.taper.E,
                                        .G = s.taper.G,
                                        .A = s.taper.A,
                                        .Iz = s.taper.I,
                                        .shear_area_y = s.taper.shear_area}});
  }

  void add(const Model& plane, const Member& given) {
    space::Member& member = model.members.emplace_back(space::Member{.name = given.name,
                                                                     .nodes = given.nodes,
                                                                     .section = given.section,
                                                                     .element = given.element,
                                                                     .only = given.only,
                                                                     .length = given.length});
    const double angle = axis_of(plane, given).angle;
    member.y_axis = vector(-std::sin(angle), std::cos(angle), 0);
    if (given.through) member.through = vector(given.through->x, given.through->y, 0);
    if (given.foundation)
      member.foundation = space::Foundation{{given.foundation->k, 0}, given.foundation->only};
    for (std::size_t end = 0; end < 2 && given.element != "truss"; ++end) {
      member.ends[end].released[2] = given.hinges[end];
      member.ends[end].springs[2] = given.end_springs[end];
    }
  }

  // No node leaves the plane, and no support turns out of it. A rigid body is held at one node.
  void add_supports(const Model& plane) {
    std::set<std::size_t> carried;
    for (const Member& member : plane.members) {
      if (member.element == "rigid" && !carried.insert(member.nodes[1]).second)
        carried.insert(member.nodes[0]);
    }
    for (std::size_t node = 0; node < plane.nodes.size(); ++node) {
      if (!carried.contains(node)) {
        model.supports.push_back(freedom(node, 2));
        // In space, an inclined support cannot hold a rotation of a node whose rotation is linked.
        const bool linked = std::ranges::any_of(plane.links, [&](const Link& link) {
          return link.dependent.node == node && link.dependent.dof == Dof::rz;
        });
        const bool supported = std::ranges::count(plane.supports, node, &Freedom::node) > 0;
        if (!carried.empty() || (supported && !linked))
          model.supports.insert(model.supports.end(), {freedom(node, 3), freedom(node, 4)});
      }
      const auto incline = std::ranges::find(plane.inclines, node, &Incline::node);
      const double angle = incline != plane.inclines.end() ? incline->angle : 0;
      const Eigen::AngleAxisd axes(turn_ * Eigen::AngleAxisd(angle, Vector3d::UnitZ()));
      if (!tied) {
        model.inclines.push_back(
            {node, axes.angle(), {axes.axis().x(), axes.axis().y(), axes.axis().z()}});
      } else if (angle != 0) {
        model.inclines.push_back({node, angle, vector(0, 0, 1)});
      }
    }
    for (const Freedom& held : plane.supports) model.supports.push_back(freedom(held));
  }

  void add(const Step& given) {
    space::Step& step = model.steps.emplace_back(
        space::Step{.until = {.value = given.until.value, .crossing = given.until.crossing},
                    .branch = given.branch});
    if (given.until.freedom) step.until.freedom = freedom(*given.until.freedom);
    for (const Freedom& held : given.fix) step.fix.push_back(freedom(held));
    for (const Freedom& held : given.release) step.release.push_back(freedom(held));
    const auto in = [&](LoadAxes axes, double x, double y, double z) {
      return axes == LoadAxes::member ? space::Vector3{x, y, z} : vector(x, y, z);
    };
    for (const NodalLoad& l : given.nodal_loads)
      step.nodal_loads.push_back(
          {l.node, vector(l.fx, l.fy, 0), vector(0, 0, l.mz), l.follower, l.schedule});
    for (const PrescribedDisplacement& l : given.displacements)
      step.displacements.push_back({freedom(l.freedom), l.value, l.schedule});
    for (const MemberLoad& l : given.member_loads) {
      step.member_loads.push_back({l.member,
                                   in(l.axes, l.qx, l.qy, 0),
                                   l.strain,
                                   {0, 0, l.curvature},
                                   l.schedule,
                                   l.from,
                                   l.to,
                                   l.profile,
                                   l.axes});
    }
    for (const PointLoad& l : given.point_loads)
      step.point_loads.push_back(
          {l.member, l.at, in(l.axes, l.fx, l.fy, 0), in(l.axes, 0, 0, l.mz), l.axes, l.schedule});
  }

  Eigen::Matrix3d turn_;
};

// Either side of a symmetric bifurcation is right, so only the size of the motion is compared.
void expect_the_same(const Model& plane, const Embedding& embedding) {
  const State expected = solve(plane).final;
  const space::Result result = space::solve(embedding.model);
  ASSERT_EQ(result.status, Status::completed) << result.reason;
  EXPECT_NEAR(result.final.load_factor, expected.load_factor,
              1e-9 * std::abs(expected.load_factor));
  const bool forks = has_need(plane, "branch-switch");
  double largest = 0;
  double worst = 0;
  for (std::size_t m = 0; m < expected.members.size(); ++m) {
    for (const Station& at : expected.members[m]) {
      largest = std::max(largest, std::hypot(at.ux, at.uy));
      const auto same = std::ranges::find(result.final.members[m], at.s, &space::Station::s);
      if (same == result.final.members[m].end()) continue;
      const Vector3d a(same->displacement.data());
      const Vector3d b(embedding.vector(at.ux, at.uy, 0).data());
      worst = std::max(worst, forks ? std::abs(a.norm() - b.norm()) : (a - b).norm());
    }
  }
  double size = 0;  // whose round-off is all that is left where nothing moves
  for (const Node& node : plane.nodes) size = std::max(size, std::hypot(node.x, node.y));
  EXPECT_LE(worst, 1e-8 * largest + 1e-14 * size);
}

TEST(SkewPlane, PlaneElasticCasesGiveTheirPlaneAnswers) {
  std::array<int, 2> counts{};
  for (const CaseFile& file : find_cases({})) {
    const auto run = read_case(file).runs.front();
    const auto needs = [&](const char* need) { return has_need(run.model, need); };
    if (run.expected_end ||
        std::ranges::any_of(std::array{"space", "plasticity", "fibre-sections", "moment-law",
                                       "pressure", "imperfections"},
                            needs))
      continue;
    SCOPED_TRACE(file.name);
    const Model plane = continuum_of(run.model.plane());
    const Embedding embedding(plane);
    EXPECT_NO_THROW(expect_the_same(plane, embedding));
    ++counts[embedding.tied ? 1 : 0];
  }
  EXPECT_THAT(counts, testing::Each(testing::Gt(30)));
}

}  // namespace
}  // namespace equipath::harness
