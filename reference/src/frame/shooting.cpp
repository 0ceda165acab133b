// The unknowns of a frame, and their typical sizes.
#include "shooting.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "equipath/names.hpp"

namespace equipath::reference {
namespace {

std::size_t append(std::vector<Unit>& units, Unit added) {
  units.push_back(added);
  return units.size() - 1;
}

}  // namespace

SystemPtr Shooting::unloaded(Frame model, const Options& options, Pointer (*make)(Variant)) {
  const auto frame = std::make_shared<Structure>(std::move(model), options);
  std::vector<std::size_t> partition;
  std::vector<std::size_t> at_first;
  for (const MemberProperties& member : frame->members) {
    const bool divided = member.is_rod() && !member.rigid;
    const double radians = member.sweep + member.bed.wave_number * member.length;
    const std::size_t count = (divided ? 2 : 1) + static_cast<std::size_t>(radians);
    partition.push_back(member.yields ? 1 : count);
    at_first.push_back(member.branches.at(member.axis.length / member.length - 1));
  }
  for (const Branches& spring : frame->spring_branches) at_first.push_back(spring.at(0));
  const Pointer first = make(
      {frame, std::make_shared<const Loading>(loading_of(*frame, {}, 0, 1)), partition, at_first});

  // A stiff member's force comes from equilibrium and has no more round-off than its neighbours',
  // unless it lies in a loop of stiff members.
  std::vector<double>& floors = frame->force_floors;
  if (std::ranges::any_of(floors, [&](double floor) { return floor > frame->usual_floor; })) {
    const std::vector<double> forces = first->self_stress(Vector(first->units.size()), false);
    for (std::size_t m = 0; m < floors.size(); ++m) {
      floors[m] = std::min(floors[m], std::max(frame->usual_floor, 1e-5 * forces[m]));
    }
  }
  return first;
}

Shooting::Shooting(Variant variant, std::vector<Hold> at_rest) : Variant(std::move(variant)) {
  nodal = structure->used.size();
  from = loading->from;
  to = loading->to;
  size = structure->size;
  least_stiffness = structure->least_stiffness;
  greatest_stiffness = structure->greatest_stiffness;
  conservative = is_conservative(*structure, *loading);
  finite_rotations = structure->model.geometry == Geometry::nonlinear;
  for (std::size_t m = 0; m < counts.size(); ++m) {
    const MemberProperties& member = structure->members[m];
    constrained |= member.compliances.axial == 0;
    catches_falls |= is_hanging(m) || member.bed.only;
    has_kinks |= is_hanging(m) || member.bed.only ||
                 (member.is_rod() ? member.moment_law : member.section.stress_law);
  }
  add_coordinates();
  add_own_unknowns();
  hold(std::move(at_rest));
}

void Shooting::hold(std::vector<Hold> at_rest) {
  holds = std::move(at_rest);
  for (const Hold& each : holds) free[each.coordinate] = false;
}

Joint Shooting::add_joint() {
  Joint joint{};
  for (std::size_t i = 0; i < structure->per_node; ++i) {
    joint[i] = append(units, i < structure->model.dimension ? Unit::translation : Unit::rotation);
  }
  return joint;
}

// An end has rotations of its own at a hinge, and at a spring in the plane. Otherwise it has its
// node's, and those by which it slips against them.
void Shooting::add_end(Segment& segment, std::size_t end) {
  const Frame& model = structure->model;
  const space::Member& member = model.members[segment.member];
  const auto& [released, springs, slides, warps_freely] = member.ends[end];
  Joint& joint = end == 0 ? segment.start : segment.end;
  std::iota(joint.begin(), joint.end(), structure->per_node * member.nodes[end]);
  if (!structure->members[segment.member].is_rod()) return;
  if (const auto slide = sliding_.find({segment.member, end}); slide != sliding_.end()) {
    std::iota(joint.begin(), joint.begin() + model.dimension, slide->second);
  }
  if (structure->members[segment.member].warps) {
    const std::optional<std::size_t> rate = structure->twist_rates[segment.member][end];
    if (rate) segment.twist_rates[end] = nodal + *rate;
  }
  if (model.is_hinge(member.ends[end]) || (model.dimension == 2 && springs[2])) {
    if (springs[2]) connectors.push_back({{{Column(units.size(), joint[2]), 1}}, *springs[2]});
    for (std::size_t i = model.dimension; i < structure->per_node; ++i) {
      joint[i] = append(units, Unit::rotation);
    }
    return;
  }
  for (std::size_t i = 0; i < 3; ++i) {
    if (springs[i]) connectors.push_back({{{Column(units.size()), 1}}, *springs[i]});
    if (springs[i] || released[i]) segment.slips[end][i] = append(units, Unit::rotation);
  }
}

void Shooting::add_springs_of_model() {
  for (const space::Spring& spring : structure->model.springs) {
    const std::size_t i = connectors.size();
    connectors.push_back(
        {{}, spring.k, 0, structure->spring_branches[i].slack[branches[counts.size() + i]]});
    for (const auto& [coordinate, share] : structure->along(spring, 0)) {
      Column term(coordinate + structure->per_node * spring.freedom.node);
      if (spring.other_node) term.less = coordinate + structure->per_node * *spring.other_node;
      connectors[i].extension.emplace_back(term, share);
    }
  }
}

void Shooting::add_coordinates() {
  const Frame& model = structure->model;
  for (std::size_t i = 0; i < nodal; ++i) {
    append(units, is_rotation(structure->freedom_of(i)) ? Unit::rotation : Unit::translation);
  }
  first_angle_ = nodal + structure->twist_rate_count;
  units.resize(first_angle_ + (model.dimension == 3 ? model.diaphragms.size() : 0), Unit::rotation);
  for (std::size_t m = 0; m < counts.size(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      if (model.members[m].ends[end].slides == std::array<bool, 3>{}) continue;
      sliding_[{m, end}] = units.size();
      units.resize(units.size() + model.dimension, Unit::translation);
    }
  }
  shared_ = units.size();
  add_springs_of_model();
  for (std::size_t m = 0; m < counts.size(); ++m) {
    first_segment.push_back(segments.size());
    const auto place = [&](std::size_t i) {
      return static_cast<double>(i) / static_cast<double>(counts[m]);
    };
    for (std::size_t i = 0; i < counts[m]; ++i) {
      Segment segment{m, place(i), place(i + 1), i == 0 ? Joint{} : segments.back().end};
      if (i == 0) add_end(segment, 0);
      if (i > 0) segment.twist_rates[0] = segments.back().twist_rates[1];
      if (i + 1 == counts[m]) {
        add_end(segment, 1);
      } else {
        segment.end = add_joint();
        if (structure->members[m].warps) segment.twist_rates[1] = append(units, Unit::rotation);
      }
      segments.push_back(segment);
    }
  }
  free.assign(units.size(), true);
  for (std::size_t i = 0; i < nodal; ++i) {
    free[i] = structure->used[i] && !loading->held[i] && structure->combines[i].empty();
  }
}

void Shooting::add_own_unknowns() {
  for (Segment& segment : segments) {
    const MemberProperties& member = structure->members[segment.member];
    const bool is_force =
        !is_hanging(segment.member) && !member.branches.slack[branches[segment.member]];
    const std::size_t dimension = structure->model.dimension;
    segment.own = units.size();
    if (member.is_rod() && member.yields) {
      add_chain_node();
      add_chain_node();
    } else if (member.is_rod()) {
      units.resize(segment.own + dimension, Unit::force);
      units.resize(segment.own + structure->per_node, Unit::moment);
    } else {
      append(units, is_force && !member.yields ? Unit::force : Unit::elongation);
      if (dimension == 2) append(units, Unit::rotation);  // the chord's, which never wraps
      if (member.yields) append(units, Unit::force);
    }
    segment.count = units.size() - segment.own;
  }
  for (Connector& spring : connectors) {
    const Unit force = turns(spring) ? Unit::moment : Unit::force;
    spring.own = append(units, spring.slack ? Unit::elongation : force);
  }
  first_tie = units.size();
  for (const Tie& tie : structure->ties) {
    append(units, tie.kind >= Tie::Kind::twist ? Unit::moment : Unit::force);
  }
  first_inner = units.size();
  for (Segment& segment : segments) {
    segment.inner = units.size();
    const std::size_t nodes = structure->members[segment.member].nodes.size();
    for (std::size_t i = 1; i < nodes; ++i) {
      units.resize(units.size() + structure->model.dimension, Unit::strain);
      if (i + 1 < nodes) add_chain_node();
    }
  }
  append(units, Unit::load);
}

// The strains are ε and κz in the plane, and ε, κy and κz in space.
void Shooting::add_chain_node() {
  const std::size_t dimension = structure->model.dimension;
  for (const auto& [linear, angular] :
       {std::pair{Unit::force, Unit::moment}, {Unit::translation, Unit::rotation}}) {
    units.insert(units.end(), dimension, linear);
    units.insert(units.end(), structure->per_node - dimension, angular);
  }
  units.insert(units.end(), dimension, Unit::strain);
}

std::size_t Shooting::link_of(const Segment& chain, std::size_t node) const {
  return chain.inner + node * (chain.count / 2 + structure->model.dimension);
}

std::size_t Shooting::node_of(const Segment& chain, std::size_t node) const {
  if (node == 0) return chain.own;
  const bool last = node + 1 == structure->members[chain.member].nodes.size();
  return last ? chain.own + chain.count / 2 : link_of(chain, node) - chain.count / 2;
}

std::size_t Shooting::node_at(std::size_t member, double s) const {
  const std::vector<double>& nodes = structure->members[member].nodes;
  return node_of(segments[first_segment[member]],
                 std::ranges::lower_bound(nodes, s) - nodes.begin());
}

Chord Shooting::with_force(Chord chord, const Segment& segment, const Vector& x) const {
  if (!structure->members[segment.member].yields) return chord;
  chord.columns.emplace_back(segment.own + segment.count - 1);
  chord.force = variable(x[chord.columns.back().unknown], chord.columns.size());
  return chord;
}

Vector Shooting::scales(const Extent& extent) const {
  Vector scale(extent.load, units.size());
  for (std::size_t i = 0; i < scale.size(); ++i) {
    if (units[i] == Unit::translation) scale[i] = std::max(size, extent.translation);
    if (units[i] == Unit::rotation)
      scale[i] = finite_rotations ? 1 : std::max(1.0, extent.rotation);
  }
  // A rigid motion has no forces but round-off, which must not count as a length of path.
  double moved = std::max({extent.translation / size, extent.rotation, 1e-12});
  if (finite_rotations) moved = std::min(moved, 1.0);
  for (const Segment& segment : segments) {
    const MemberProperties& member = structure->members[segment.member];
    const std::size_t own = segment.own;
    scale[own] = std::max(extent.force, structure->force_floors[segment.member] * moved);
    for (std::size_t i = own + 1; i < own + segment.count; ++i) {
      if (units[i] == Unit::force) scale[i] = scale[own];
      if (units[i] == Unit::moment) scale[i] = scale[own] * size;
      if (units[i] == Unit::strain) scale[i] = 1 / size;
    }
    if (member.is_rod()) continue;
    // Its unknown is the elongation, of which a restrained bar has none, whatever its force.
    const Affine& strain = loading->members[segment.member].mean_strain;
    const double restrained = std::abs(strain.base) + std::abs(strain.rate) * extent.load;
    const double loose = units[own] == Unit::elongation ? moved : 0;
    scale[own] = std::max(scale[own], std::max(restrained, loose) * member.axial_stiffness);
  }
  for (const Connector& spring : connectors) {
    const double arm = turns(spring) ? size : 1;
    const double stretched = spring.k * size / (arm * arm);
    const double floor =
        spring.slack ? stretched : std::min(1e-5 * stretched, structure->usual_floor);
    scale[spring.own] = arm * std::max(extent.force, floor * moved);
  }
  for (std::size_t i = first_tie; i < first_inner; ++i) {
    const double arm = units[i] == Unit::moment ? size : 1;
    scale[i] = arm * std::max(extent.force, structure->usual_floor * moved);
  }
  return scale;
}

SystemPtr Shooting::with_holds(std::vector<Hold> others) const {
  return varied(*this, std::move(others));
}

Variant Shooting::staged(const std::vector<StepEnd>& done, const Vector& x,
                         double direction) const {
  Variant next = *this;
  next.loading =
      std::make_shared<const Loading>(loading_of(*structure, done, x[load_index()], direction));
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (!is_hanging(m)) continue;
    const MemberProperties& cable = structure->members[m];
    const Chord chord = chord_of(segments[first_segment[m]], x);
    next.branches[m] =
        cable.branches.at(elastic_strain(cable, next.loading->members[m], chord).value);
  }
  return next;
}

SystemPtr Shooting::next_stage(const std::vector<StepEnd>& done, const Vector& x,
                               double direction) const {
  return varied(staged(done, x, direction), {});
}

double Shooting::turn_between(const Vector& before, const Vector& after) const {
  double largest = 0;
  for (const space::Member& member : structure->model.members) {
    const auto chord = [&](const Vector& x) {
      const auto [first, last] = member.nodes;
      const space::Node& a = structure->model.nodes[first];
      const space::Node& b = structure->model.nodes[last];
      Vector3 line{b.x - a.x, b.y - a.y, b.z - a.z};
      for (std::size_t i = 0; i < structure->model.dimension; ++i) {
        line[i] += x[structure->per_node * last + i] - x[structure->per_node * first + i];
      }
      return line;
    };
    const Vector3 from_chord = chord(before);
    const Vector3 to_chord = chord(after);
    largest =
        std::max(largest, std::atan2(norm(cross(from_chord, to_chord)), dot(from_chord, to_chord)));
  }
  return largest;
}

std::string Shooting::free_motion(std::size_t coordinate) const {
  for (const auto& [end, first] : sliding_) {
    if (coordinate < first || coordinate >= first + structure->model.dimension) continue;
    return "member '" + structure->members[end.first].name + "' slides freely";
  }
  if (coordinate >= nodal) {
    const Segment& segment = segment_ending_in(coordinate);
    return "member '" + structure->members[segment.member].name + "' moves freely in " +
           std::string(name_of(space::all_dofs[coordinate - segment.end[0]]));
  }
  const space::Freedom freedom = structure->freedom_of(coordinate);
  return "node '" + structure->model.nodes[freedom.node].name + "' moves freely in " +
         std::string(name_of(freedom.dof));
}

}  // namespace equipath::reference
