#include "structure.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "equipath/shapes.hpp"
#include "numerics/rotation.hpp"

namespace equipath::reference {
namespace {

bool is_ever_held(const Frame& model, std::size_t node, bool rotations) {
  const auto is_one = [&](space::Freedom freedom) {
    return freedom.node == node && is_rotation(freedom) == rotations;
  };
  return std::ranges::any_of(model.supports, is_one) ||
         std::ranges::any_of(model.steps, [&](const space::Step& step) {
           return std::ranges::any_of(step.fix, is_one) ||
                  std::ranges::any_of(step.displacements, is_one,
                                      &space::PrescribedDisplacement::freedom);
         });
}

double size_of_structure(const Frame& model, const std::vector<MemberProperties>& members) {
  const auto extent = [&](double space::Node::*coordinate) {
    const auto [least, greatest] = std::ranges::minmax(model.nodes, {}, coordinate);
    return greatest.*coordinate - least.*coordinate;
  };
  double size = norm({extent(&space::Node::x), extent(&space::Node::y), extent(&space::Node::z)});
  for (const MemberProperties& member : members) size = std::max(size, member.axis.length);
  return size == 0 ? 1 : size;
}

// It stands in for a stiffness where all members are rigid.
double largest_load(const Frame& model, double size) {
  double force = 0;
  const auto include = [&](const Vector3& load, double factor) {
    for (const double part : load) force = std::max(force, std::abs(part) * factor);
  };
  const auto include_all = [&](const auto& loads) {
    for (const auto& load : loads) {
      include(load.force, 1);
      include(load.moment, 1 / size);
    }
  };
  for (const space::Step& step : model.steps) {
    include_all(step.nodal_loads);
    include_all(step.point_loads);
    for (const space::MemberLoad& load : step.member_loads) {
      include(load.q, size);
      include(load.qm, 1);
    }
  }
  for (const std::vector<double>& step : model.pressures) {
    for (const double pressure : step) include({pressure, 0, 0}, size);
  }
  return force == 0 ? 1 : force;
}

}  // namespace

Structure::Structure(Frame given, const Options& options)
    : model(std::move(given)),
      per_node(model.dimension == 2 ? 3 : 6),
      on_support(per_node * model.nodes.size()),
      combines(on_support.size()) {
  if (model.members.empty() && model.springs.empty()) {
    throw ModelError("members", "the model has no members or springs");
  }
  for (std::size_t m = 0; m < model.members.size(); ++m) {
    if (!members.emplace_back(model, m, options).branches.corners.empty()) {
      switches.push_back({false, m});
    }
  }
  for (const space::Spring& spring : model.springs) {
    if (spring.only) switches.push_back({true, spring_branches.size()});
    spring_branches.emplace_back(std::nullopt, spring.only);
  }
  std::iota(on_support.begin(), on_support.end(), 0);
  for (const space::Incline& incline : model.inclines) {
    add_incline(incline, false);
    if (model.dimension == 3) add_incline(incline, true);
  }
  add_links();
  find_used();
  for (std::size_t m = 0; m < members.size(); ++m) add_guides(m);
  for (std::size_t i = 0; i < model.diaphragms.size(); ++i) add_diaphragm(i);
  spread_use();
  if (model.dimension == 3) add_twist_rates();
  size = size_of_structure(model, members);
  find_stiffnesses();
  // Nothing would keep such a beam from spinning about its own axis.
  for (space::Member& member : model.members) {
    if (!member.through && member.ends[1].released[0]) member.ends[0].released[0] = false;
  }
}

// An inclined node follows its turned coordinates, as a link's dependent freedom does its terms.
void Structure::add_incline(const space::Incline& incline, bool rotations) {
  if (incline.angle == 0 || !is_ever_held(model, incline.node, rotations)) return;
  const Quaternion turn = Quaternion::of(incline.angle * unit(incline.axis));
  const std::size_t first = per_node * incline.node + (rotations ? 3 : 0);
  for (std::size_t j = 0; j < model.dimension; ++j) {
    Vector3 axis{};
    axis[j] = 1;
    on_support[first + j] = combines.size();
    for (std::size_t i = 0; i < model.dimension; ++i) {
      combines[first + i].emplace_back(combines.size(), turn.turn(axis)[i]);
    }
    combines.emplace_back();
  }
}

// A link is resolved once all the links among its terms are.
void Structure::add_links() {
  std::vector<bool> waiting(combines.size());
  for (const space::Link& link : model.links) waiting[position_of(link.dependent)] = true;
  const auto waits = [&](const space::Link::Term& term) -> bool {
    return waiting[position_of(term.freedom)];
  };
  while (link_order.size() < model.links.size()) {
    const std::size_t resolved = link_order.size();
    for (std::size_t i = 0; i < model.links.size(); ++i) {
      const auto& [dependent, terms] = model.links[i];
      if (!waiting[position_of(dependent)] || std::ranges::any_of(terms, waits)) continue;
      std::map<std::size_t, double> sum;
      for (const auto& [freedom, factor] : terms) {
        const std::size_t term = position_of(freedom);
        if (combines[term].empty()) sum[term] += factor;
        for (const auto& [other, share] : combines[term]) sum[other] += factor * share;
      }
      combines[position_of(dependent)].assign(sum.begin(), sum.end());
      waiting[position_of(dependent)] = false;
      link_order.push_back(i);
    }
    if (link_order.size() == resolved) throw ModelError("links", "they form a cycle");
  }
}

void Structure::find_used() {
  used.resize(combines.size());
  for (std::size_t i = 0; i < on_support.size(); ++i) used[i] = i % per_node < model.dimension;
  for (std::size_t m = 0; m < members.size(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      if (!members[m].is_rod() || model.is_hinge(model.members[m].ends[end])) continue;
      for (std::size_t i = 0; i < per_node; ++i)
        used[per_node * model.members[m].nodes[end] + i] = true;
    }
  }
  for (const space::Spring& spring : model.springs) {
    for (const std::size_t node :
         {spring.freedom.node, spring.other_node.value_or(spring.freedom.node)}) {
      for (const auto& [coordinate, share] : along(spring, node)) used[coordinate] = true;
    }
  }
}

void Structure::add_guides(std::size_t member) {
  for (std::size_t end = 0; end < 2; ++end) {
    const std::array<bool, 3>& slides = model.members[member].ends[end].slides;
    for (std::size_t i = 0; i < model.dimension && slides != std::array<bool, 3>{}; ++i) {
      if (slides[i]) continue;
      ties.push_back({Tie::Kind::guide, member, end, members[member].axes_at(end)[i], i == 0});
    }
  }
}

void Structure::add_diaphragm(std::size_t position) {
  const auto& [nodes, given] = model.diaphragms[position];
  const Vector3 normal = unit(given);
  const bool upright = std::abs(normal[2]) > 0.5;
  std::vector within{unit(cross(upright ? Vector3{1, 0, 0} : Vector3{0, 0, 1}, normal))};
  if (model.dimension == 3) within.push_back(cross(normal, within[0]));
  for (const std::size_t node : nodes) {
    for (const Vector3& axis : within) {
      if (node != nodes[0]) ties.push_back({Tie::Kind::shift, position, node, axis});
    }
    if (model.dimension == 2) continue;
    ties.push_back({Tie::Kind::twist, position, node, normal});
    // A node that nothing else turns keeps upright. If the normal is a global axis, it does so
    // because its other rotations are not used.
    const auto turns = used.begin() + 6 * node + 3;
    const bool idle = std::ranges::count(normal, 0.0) < 2 && !is_ever_held(model, node, true) &&
                      std::count(turns, turns + 3, true) == 0;
    for (std::size_t i = 0; i < 3; ++i) turns[i] = turns[i] || idle || normal[i] != 0;
    for (const Vector3& axis : within) {
      if (idle) ties.push_back({Tie::Kind::tilt, position, node, axis});
    }
  }
}

void Structure::add_twist_rates() {
  twist_rates.resize(members.size());
  for (const auto& [node, ends, held] : warping_joints(model)) {
    for (const auto& [member, end] : ends) {
      twist_length = std::min(twist_length, members[member].length);
      if (!held) twist_rates[member][end] = twist_rate_count;
    }
    if (!held) ++twist_rate_count;
  }
}

// What a used coordinate follows is used too.
void Structure::spread_use() {
  for (std::size_t i = link_order.size(); i-- > 0;) {
    const auto& [dependent, terms] = model.links[link_order[i]];
    for (const space::Link::Term& term : terms) {
      if (used[position_of(dependent)]) used[position_of(term.freedom)] = true;
    }
  }
  for (const space::Link& link : model.links) used[position_of(link.dependent)] = true;
  for (std::size_t i = 0; i < on_support.size(); ++i) {
    if (!used[i] || on_support[i] == i) continue;
    for (const auto& [turned, share] : combines[i]) used[turned] = true;
  }
}

void Structure::find_stiffnesses() {
  std::vector<double> stiffnesses;
  usual_floor = unbounded;
  const auto add_spring = [&](double k) {
    stiffnesses.push_back(k);
    usual_floor = std::min(usual_floor, 1e3 * k * size);
  };
  for (std::size_t m = 0; m < members.size(); ++m) {
    const MemberProperties& member = members[m];
    const Compliances& soft = member.compliances;
    const double axial = soft.axial == 0 ? 0 : member.axial_stiffness;
    if (axial > 0) stiffnesses.push_back(axial / size);
    for (const double compliance : {soft.torsion, soft.bending_y, soft.bending}) {
      if (compliance > 0) stiffnesses.push_back(1 / (compliance * std::pow(size, 3)));
    }
    force_floors.push_back(member.rigid
                               ? unbounded
                               : std::max(member.bending_stiffness / (size * size), 1e-5 * axial));
    usual_floor = std::min(usual_floor, 1e3 * force_floors.back());
    for (const double k : member.bed.k) {
      if (k > 0) add_spring(k * member.length);
    }
    for (const space::MemberEnd& end : model.members[m].ends) {
      for (const auto& k : end.springs) {
        if (k) add_spring(*k / (size * size));
      }
    }
  }
  for (const space::Spring& spring : model.springs) {
    add_spring(spring.k / (is_rotation(spring.freedom) ? size * size : 1));
  }
  if (stiffnesses.empty()) add_spring(largest_load(model, size) / size);
  least_stiffness = std::ranges::min(stiffnesses);
  greatest_stiffness = std::ranges::max(stiffnesses);
}

Combination Structure::along(const space::Spring& spring, std::size_t node) const {
  if (!spring.direction) return {{position_of({node, spring.freedom.dof}), 1}};
  const Vector3 axis = unit(*spring.direction);
  const std::size_t first = per_node * node + (is_rotation(spring.freedom) ? 3 : 0);
  Combination shares;
  for (std::size_t i = 0; i < 3; ++i) {
    if (axis[i] != 0) shares.emplace_back(first + i, axis[i]);
  }
  return shares;
}

std::vector<std::size_t> Structure::held_as(std::size_t node, bool rotations) const {
  const auto first = on_support.begin() + per_node * node;
  const auto middle = first + model.dimension;
  return {rotations ? middle : first, rotations ? first + per_node : middle};
}

space::Freedom Structure::freedom_of(std::size_t coordinate) const {
  if (coordinate >= on_support.size()) {
    coordinate = std::ranges::find(on_support, coordinate) - on_support.begin();
  }
  const std::size_t i = coordinate % per_node;
  return {coordinate / per_node, i + 1 == per_node ? space::Dof::rz : space::all_dofs[i]};
}

}  // namespace equipath::reference
