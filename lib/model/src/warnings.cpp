// Slips that leave a model valid: a node that only seems joined, a bar loaded as a beam, and a
// support that a prescribed rotation clamps. A plane model is looked at as one in space.
#include <algorithm>
#include <numbers>
#include <numeric>
#include <set>

#include "checks.hpp"
#include "equipath/space/verification.hpp"
#include "statics/loads.hpp"
#include "statics/vectors.hpp"

namespace equipath {
namespace space {
namespace {

// Of a member's length: coordinates that were rounded to five digits still touch.
constexpr double touching = 1e-4;
constexpr std::size_t most_named = 5;

// The line or the arc of a member.
struct Course {
  Course(const Model& model, const Member& member) {
    const Axis axis = axis_of(model, member);
    a = axis.start;
    b = position_of(model.nodes[member.nodes[1]]);
    tangent = axis.axes[0];
    length = axis.length;
    curvature = norm(axis.sweep) / length;
    if (curvature != 0) inward = cross(unit(axis.sweep), tangent);
  }

  double distance(const Vector3& point) const {
    const double x = dot(tangent, point - a);
    const double y = dot(inward, point - a);
    double along = x;
    if (curvature != 0) {
      const double angle = std::atan2(x * curvature, 1 - y * curvature);
      along = (angle < 0 ? angle + 2 * std::numbers::pi : angle) / curvature;
    }
    if (along < 0 || along > length) return std::min(norm(point - a), norm(point - b));
    const double radial =
        (2 * y - curvature * (x * x + y * y)) / (1 + norm({x * curvature, 1 - y * curvature, 0}));
    return norm(point - a - x * tangent + (radial - y) * inward);
  }

  Vector3 a{};
  Vector3 b{};
  Vector3 tangent{};
  Vector3 inward{};  // towards the centre of an arc
  double length = 0;
  double curvature = 0;
};

// The nodes in a k-d tree, after Bentley (1975). Each range of `order_` has its bounding sphere
// at its middle position.
class NodeTree {
 public:
  explicit NodeTree(const std::vector<Node>& nodes) : order_(nodes.size()), spheres_(nodes.size()) {
    places_.reserve(nodes.size());
    for (const Node& node : nodes) places_.push_back(position_of(node));
    std::iota(order_.begin(), order_.end(), 0);
    build(0, nodes.size());
  }

  template <class Visit>
  void near(const Course& course, std::size_t first, std::size_t last, const Visit& visit) const {
    if (first == last) return;
    const std::size_t middle = (first + last) / 2;
    const double reach = touching * course.length;
    if (course.distance(spheres_[middle].first) > spheres_[middle].second + reach) return;
    if (course.distance(places_[order_[middle]]) <= reach) visit(order_[middle]);
    near(course, first, middle, visit);
    near(course, middle + 1, last, visit);
  }

 private:
  void build(std::size_t first, std::size_t last) {
    if (first == last) return;
    Vector3 low = places_[order_[first]];
    Vector3 high = low;
    for (std::size_t i = first; i < last; ++i) {
      for (std::size_t k = 0; k < 3; ++k) {
        low[k] = std::min(low[k], places_[order_[i]][k]);
        high[k] = std::max(high[k], places_[order_[i]][k]);
      }
    }
    const std::size_t middle = (first + last) / 2;
    const Vector3 box = high - low;
    spheres_[middle] = {0.5 * (low + high), norm(box) / 2};
    const auto longest = std::max_element(box.begin(), box.end()) - box.begin();
    std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + last,
                     [&](auto i, auto j) { return places_[i][longest] < places_[j][longest]; });
    build(first, middle);
    build(middle + 1, last);
  }

  std::vector<Vector3> places_;
  std::vector<std::size_t> order_;
  std::vector<std::pair<Vector3, double>> spheres_;
};

// The sets of nodes that springs and links tie together.
class Ties {
 public:
  explicit Ties(const Model& model) : parents_(model.nodes.size()) {
    std::iota(parents_.begin(), parents_.end(), 0);
    for (const auto& spring : model.springs) {
      if (spring.other_node) tie(spring.freedom.node, *spring.other_node);
    }
    for (const auto& link : model.links) {
      for (const auto& term : link.terms) tie(link.dependent.node, term.freedom.node);
    }
  }
  std::size_t root(std::size_t node) {
    while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
    return node;
  }

 private:
  void tie(std::size_t a, std::size_t b) { parents_[root(a)] = root(b); }
  std::vector<std::size_t> parents_;
};

void warn_of_unjoined_nodes(const Model& model, std::vector<std::string>& warnings) {
  const NodeTree tree(model.nodes);
  Ties ties(model);
  std::vector<std::pair<std::size_t, std::size_t>> joined;
  joined.reserve(model.members.size());
  for (const auto& member : model.members)
    joined.emplace_back(std::minmax(member.nodes[0], member.nodes[1]));
  std::sort(joined.begin(), joined.end());

  std::set<std::size_t> named;
  for (const auto& member : model.members) {
    if (member.element == "cable") continue;  // it does not lie on its chord
    const Course course(model, member);
    tree.near(course, 0, model.nodes.size(), [&](std::size_t node) {
      std::string remedy = "split the member there to join them";
      for (const std::size_t end : member.nodes) {
        if (ties.root(end) == ties.root(node)) return;
        const double apart = distance(model.nodes[end], model.nodes[node]);
        if (apart > touching * course.length) continue;
        const std::pair<std::size_t, std::size_t> pair = std::minmax(end, node);
        if (named.contains(end) || std::binary_search(joined.begin(), joined.end(), pair)) return;
        remedy = "the member ends there at node '" + model.nodes[end].name +
                 "', so use one node for both to join them";
      }
      if (!named.insert(node).second || named.size() > most_named) return;
      warnings.push_back("node '" + model.nodes[node].name + "' lies on member '" + member.name +
                         "' and is not joined to it; " + remedy);
    });
  }
  if (named.size() > most_named) {
    warnings.push_back("in all, " + std::to_string(named.size()) +
                       " nodes lie on members and are not joined to them");
  }
}

void warn_of_loaded_bars(const statics::Frame& frame, std::vector<std::string>& warnings) {
  const Model& model = frame.model;
  std::set<std::size_t> bars;
  std::optional<std::size_t>
      uneven;  // a bar whose force varies along it, and whose law is not linear
  const auto include = [&](std::size_t m, const Vector3& load, LoadAxes axes, bool pressed) {
    const Member& member = model.members[m];
    if (member.element != "truss") return;
    const Vector3 t = axes == LoadAxes::member ? global_axes[0] : Course(model, member).tangent;
    const Vector3 force = statics::global(load, axes, {t, global_axes[1], global_axes[2]});
    if (pressed || norm(cross(t, force)) > touching * norm(load)) bars.insert(m);
    const Section& section = model.sections[member.section];
    const bool linear = !member.only && !section.yield_stress && !section.stress_law;
    if (!linear && !uneven && std::abs(dot(t, force)) > touching * norm(load)) uneven = m;
  };
  for (std::size_t k = 0; k < model.steps.size(); ++k) {
    const std::vector<MemberLoad>& lines = model.steps[k].member_loads;
    for (std::size_t i = 0; i < lines.size(); ++i)
      include(lines[i].member, lines[i].q, lines[i].axes, frame.pressure_of(k, i) != 0);
    for (const PointLoad& load : model.steps[k].point_loads) {
      if (load.at > 0 && load.at < 1) include(load.member, load.force, load.axes, false);
    }
  }
  if (uneven) {
    warnings.push_back("bar '" + model.members[*uneven].name +
                       "' has a load along it, but its law sees only its mean force, so its ends "
                       "may exceed the law or have the wrong sign; split it if that matters");
  }
  if (bars.empty()) return;
  warnings.push_back(
      "bar '" + model.members[*bars.begin()].name + "' has a transverse load" +
      (bars.size() > 1 ? " (" + std::to_string(bars.size()) + " bars have one)" : "") +
      ", which goes straight to its ends and neither bends nor stretches it; use the element "
      "'cable' for a member that sags, or a beam with hinges for one that bends");
}

// Rotations in space do not add, so a prescribed one decides all three. That clamps a fork or a
// pin.
void warn_of_clamping_rotations(const Model& model, std::vector<std::string>& warnings) {
  std::set<std::size_t> held;  // what the model asks for, by detail::slot()
  std::set<std::size_t> nodes;
  for (const Freedom freedom : model.supports) held.insert(detail::slot(freedom));
  for (const Step& step : model.steps) {
    for (const Freedom freedom : step.release) held.erase(detail::slot(freedom));
    for (const Freedom freedom : step.fix) held.insert(detail::slot(freedom));
    for (const auto& moved : step.displacements) held.insert(detail::slot(moved.freedom));
    for (const auto& moved : step.displacements) {
      const std::size_t node = moved.freedom.node;
      std::string others;
      for (const Dof dof : {Dof::rx, Dof::ry, Dof::rz}) {
        if (held.contains(detail::slot(Freedom{node, dof}))) continue;
        others.append(others.empty() ? "" : " and ").append(name_of(dof));
      }
      if (moved.freedom.dof < Dof::rx || moved.others_free || others.empty()) continue;
      if (!nodes.insert(node).second || nodes.size() > most_named) continue;
      warnings.push_back("prescribing " + detail::describe(model, moved.freedom) +
                         " holds its other rotations too, so the node is also clamped in " +
                         others);
      warnings.back().append("; list ").append(others).append(
          R"( among its supports if that is meant, or else add "others": "free")");
    }
  }
}

std::vector<std::string> slips_in(const statics::Frame& frame) {
  std::vector<std::string> warnings;
  warn_of_unjoined_nodes(frame.model, warnings);
  warn_of_loaded_bars(frame, warnings);
  if (frame.plane != nullptr) return warnings;
  detail::warn_of_warping(frame.model, warnings);
  warn_of_clamping_rotations(frame.model, warnings);
  return warnings;
}

}  // namespace

std::vector<std::string> warnings_of(const Model& model) { return slips_in(statics::Frame(model)); }

}  // namespace space

std::vector<std::string> warnings_of(const Model& model) {
  return space::slips_in(space::statics::Frame(model));
}

}  // namespace equipath
