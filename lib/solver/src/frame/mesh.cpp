#include "frame/mesh.hpp"

#include <algorithm>
#include <numbers>
#include <thread>

#include "elements/rotation_basis.hpp"
#include "elements/yielding.hpp"

namespace equipath::detail {
namespace {

// Between these an element raises its own order. Beyond them it is divided, which pays sooner in
// space, where each order brings eight unknowns.
constexpr int lowest_order = 6;
constexpr int highest_order(bool spatial) { return spatial ? 12 : 20; }
// A straight rigid member in space needs only enough terms to show that the last two vanish.
constexpr int rigid_order = 3;
// Below this many of the elements' unknowns, waking a thread costs more than it saves.
constexpr Index unknowns_per_thread = 1500;
// A user's law or element is called from one thread in all but large models, as the manual
// promises.
constexpr Index users_unknowns_per_thread = 4000;
constexpr Index fibres_per_unknown = 3;  // of a section, that cost an element as much

bool may_run_users_code(const MemberTraits& member) {
  return !member.features.self_refining ||
         !(member.hookean || member.spreads_yield || member.hinged);
}

double size_of(const Frame& frame) {
  Vector3d centre = Vector3d::Zero();
  for (std::size_t i = 0; i < frame.nodes.size(); ++i)
    centre += frame.position_of(i) / static_cast<double>(frame.nodes.size());
  double size = 0;
  for (std::size_t i = 0; i < frame.nodes.size(); ++i)
    size = std::max(size, 2 * (frame.position_of(i) - centre).norm());
  for (const MemberTraits& member : frame.traits)
    size = std::max(size, member.axis.length / std::numbers::pi);
  return size > 0 ? size : 1;
}

// A curve, a taper or a load that varies needs its Gauss points even where nothing deforms.
std::vector<bool> plain_members(const Frame& frame) {
  std::vector<bool> plain(frame.members.size());
  for (std::size_t m = 0; m < plain.size(); ++m) {
    const space::Member& member = frame.members[m];
    plain[m] = !member.through && member.twist == 0 && !member.foundation &&
               !is_tapered(frame.section_of(m));
  }
  for (const space::Step& step : frame.steps) {
    for (const space::MemberLoad& load : step.member_loads) {
      const bool bends_rigid =
          frame.traits[load.member].features.rigid && load.curvature != space::Vector3{};
      if (load.profile || bends_rigid) plain[load.member] = false;
    }
  }
  return plain;
}

// Plastic hinges leave pivots that are only a trace of their member's stiffness. A small frame can
// always afford 32 digits for those. A large one does without, if they keep four digits.
bool hinges_need_digits(const Frame& frame, const std::vector<Division>& divisions, double noise) {
  constexpr std::size_t few_members = 50;
  constexpr double resolved = 1e-7 * 1e-4;
  constexpr double shortest = 0.01;  // of a member; such an element loses as much by itself
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    const MemberTraits& member = frame.traits[m];
    if (!member.hinged) continue;
    const double bending = frame.section_of(m).E * frame.section_of(m).Iz;
    if (frame.members.size() <= few_members ||
        resolved * bending < noise * std::pow(member.axis.length, 3))
      return true;
    for (Index e = 0; e < divisions[m].pieces; ++e) {
      if (divisions[m].width(e) < shortest) return true;
    }
  }
  return false;
}

// Of a member between two of its fractions, without imperfections.
Vector3d chord_of(const Frame& frame, std::size_t m, double from, double width) {
  const auto [first, second] = frame.members[m].nodes;
  if (!frame.members[m].through)
    return width * (frame.position_of(second) - frame.position_of(first));
  const space::Axis& axis = frame.traits[m].axis;
  return vector_of(space::point_at({.axes = axes_at(axis, from),
                                    .sweep = triple_of(width * vector_of(axis.sweep)),
                                    .length = width * axis.length},
                                   1));
}

}  // namespace

Mesh::Mesh(const Frame& source, const MeshOptions& options)
    : Layout{.size = size_of(source), .kinematics = options.kinematics},
      frame(source),
      freedoms(frame),
      rotations(frame, freedoms, kinematics),
      ties(ties_of(freedoms, options.distortion.joints)),
      members(frame.members.size()),
      end_axes(frame.spatial ? members.size() : 0),
      distortion_(options.distortion),
      carry_forces_(options.carry_forces),
      contrast_(frame, options.divisions, size) {
  node_freedoms = freedoms.of_nodes();
  joint_freedoms = freedoms.size();
  stiffest = contrast_.stiffest * size * size;
  least_stiffness = contrast_.softest * size * size;
  stiffness_noise = contrast_.noise * size * size;
  wide = contrast_.high;
  for (const MemberTraits& member : frame.traits) {
    hookean = hookean && member.hookean;
    cables = cables || member.features.cable;
  }
  wide = wide || hinges_need_digits(frame, options.divisions, contrast_.noise);
  add_springs();
  // An unknown rate of twist counts as the turn that it would make over a member of mean length.
  double lengths = 0;
  for (const MemberTraits& member : frame.traits) lengths += member.axis.length;
  twist_unit_ = static_cast<double>(members.size()) / lengths;

  std::vector<double> units;
  for (Index i = 0; i < rotations.unknowns(); ++i) {
    const bool turns = i >= freedoms.size() || is_rotation(freedoms[i].at) || freedoms[i].warping;
    units.push_back(turns ? 1 : 1 / size);
    roles.push_back({.rotation = turns, .nodal = i < freedoms.size()});
  }
  if (kinematics == Kinematics::nonlinear && has_curved_ties()) {
    units.resize(units.size() + ties.size());
    roles.resize(units.size());
  }
  const std::vector<bool> plain = plain_members(frame);
  Index work = 0;
  for (std::size_t m = 0; m < members.size(); ++m) {
    const MemberTraits& traits = frame.traits[m];
    MeshMember& member = members[m];
    member = {.axes = frame.spatial ? 3 : 2,
              .parts = !frame.spatial                   ? 1
                       : traits.bar                     ? 0
                       : freedoms.warping(m, 0) == none ? quaternion_parts
                                                        : most_parts,
              .divisions = traits.bar ? 1 : options.divisions[m].pieces,
              .first_element = std::ssize(elements),
              .first_unknown = std::ssize(units),
              .division = options.divisions[m],
              .start = vector_of(traits.axis.start)};
    if (!options.yields) member.division.yielding.reset();
    if (distortion_) member.start += distortion_(m, 0, 0).displacement;
    for (std::size_t end = 0; end < 2; ++end) freedoms.list_end(m, end, member_freedoms);
    member_freedoms.close();
    choose_order(m, plain[m] && !is_distorted(m), options.raises_order);
    elements.resize(elements.size() + member.divisions);
    make_elements(m);
    number_unknowns(member, units);
    const auto& yielding = member.division.yielding;
    const Index fibres = yielding ? yielding->laws(0.5)->fibres() : 0;
    work += member.divisions *
            (member.end_unknowns() + member.inner.tangent_size() + fibres / fibres_per_unknown);
    const bool has_forces = traits.features.self_refining || member.inner.carried > 0;
    mixed = mixed && (frame.spatial || (hookean && !cables && has_forces));
  }
  units.push_back(0);
  roles.emplace_back();
  unit = Eigen::Map<const Vector>(units.data(), std::ssize(units));
  displacements += (unit.array() != 0).count();
  const Index share = std::ranges::any_of(frame.traits, may_run_users_code)
                          ? users_unknowns_per_thread
                          : unknowns_per_thread;
  if (const Index useful = std::min(work / share, std::ssize(members)); useful > 1) {
    threads = std::clamp<Index>(
        options.threads > 0 ? options.threads : std::thread::hardware_concurrency(), 1, useful);
  }
}

void Mesh::add_springs() {
  for (const space::Spring& spring : frame.springs)
    springs.push_back({freedoms.extension_of(spring), {spring.k, spring.only}});
  for (std::size_t m = 0; m < members.size(); ++m) {
    for (std::size_t end = 0; end < 2; ++end) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        if (const auto& k = frame.members[m].ends[end].springs[axis])
          springs.push_back({freedoms.hinge_rotation(m, end, axis), {*k, std::nullopt}});
      }
    }
  }
}

bool Mesh::has_curved_ties() const {
  return kinematics != Kinematics::linear && std::ranges::any_of(ties, [](const Tie& tie) {
           return tie.kind == Tie::Kind::slide || tie.kind == Tie::Kind::floor_turn;
         });
}

bool Mesh::is_distorted(std::size_t m) const { return distortion_ || frame.traits[m].bow; }

Motion Mesh::distortion_at(std::size_t m, Index element, double fraction) const {
  Motion sum = distortion_ ? distortion_(m, element, fraction) : Motion{};
  if (!frame.traits[m].bow) return sum;
  const Division& division = members[m].division;
  const Motion bow =
      frame.traits[m].bow->at(std::lerp(division.at(element), division.at(element + 1), fraction));
  return {sum.displacement + bow.displacement, sum.rotation + bow.rotation};
}

Matrix3d Mesh::section_axes(std::size_t m, double s) const {
  Matrix3d perfect = matrix_of(axes_at(frame.traits[m].axis, s));
  if (!is_distorted(m)) return perfect;
  const Division& division = members[m].division;
  Index e = 0;
  while (e + 1 < members[m].divisions && division.at(e + 1) < s) ++e;
  const double xi = (s - division.at(e)) / division.width(e);
  return matrix_of(exponential(distortion_at(m, e, xi).rotation)) * perfect;
}

// An element can raise its order only if it has no `carried` unknowns and no `stresses` (see
// Inner). A pressure, a foundation or a high contrast of stiffness may bring those.
void Mesh::choose_order(std::size_t m, bool plain, bool rises) {
  const space::Member& given = frame.members[m];
  const MemberTraits& traits = frame.traits[m];
  MeshMember& member = members[m];
  member.order = given.order;
  if (traits.hinged) return;  // its hinges have a history
  if (traits.features.rigid && plain && frame.spatial) member.order = rigid_order;
  if (!rises || given.element != "exact" || given.order || given.divisions || wide ||
      member.division.yielding || frame.load_follows(m) || (contrast_.stiff[m] && !frame.spatial)) {
    return;
  }
  member.order = plain ? lowest_order : default_order;
  member.spare_orders = highest_order(frame.spatial) - *member.order;
  // The metric averages over `displacements`. These elements count there as if they had the
  // default order, so that their spare unknowns do not dilute the average.
  displacements -= member.divisions * member.parts * (highest_order(frame.spatial) - default_order);
}

void Mesh::make_elements(std::size_t m) {
  MeshMember& member = members[m];
  const bool bar = frame.traits[m].bar;
  Placement placement{.member = &frame.members[m],
                      .section = &frame.section_of(m),
                      .plane_member = frame.spatial ? nullptr : &frame.plane->members[m],
                      .plane_section = frame.spatial ? nullptr : &frame.plane_section_of(m),
                      .axis = &frame.traits[m].axis,
                      .division = &member.division,
                      .geometry = frame.geometry,
                      .kinematics = kinematics,
                      .order = member.order,
                      .spare_orders = member.spare_orders,
                      .carry_forces = carry_forces_,
                      .stiff = contrast_.stiff[m],
                      .least_compliance = contrast_.least_compliance,
                      .pressure = frame.traits[m].pressure,
                      .axial_stiffness = axial_stiffness(m),
                      .yielding = member.division.yielding,
                      .twist_unit = member.parts == most_parts ? twist_unit_ : 0};
  for (Index i = 0; i < member.divisions; ++i) {
    placement.piece = i;
    placement.from = member.division.at(i);
    placement.to = bar ? 1 : member.division.at(i + 1);
    placement.chord = chord_of(frame, m, placement.from, bar ? 1 : member.division.width(i));
    if (is_distorted(m)) {
      placement.chord += distortion_at(m, i, 1).displacement - distortion_at(m, i, 0).displacement;
      placement.tilt = [this, m, i](double xi) { return distortion_at(m, i, xi).rotation; };
    }
    if (frame.spatial && i == 0) end_axes[m][0] = placement.axes(0);
    if (frame.spatial && i + 1 == member.divisions) end_axes[m][1] = placement.axes(1);
    elements[member.first_element + i] = {frame.traits[m].type->make(placement), placement.chord};
  }
  member.inner = element(m, 0).inner();
}

void Mesh::number_unknowns(MeshMember& member, std::vector<double>& units) {
  const auto add = [&](int count, double unit_of_each, Role role = {}) {
    units.insert(units.end(), count, unit_of_each);
    roles.insert(roles.end(), count, role);
  };
  for (Index i = 1; i < member.divisions; ++i) {
    add(member.axes, 1 / size, {.nodal = true});
    add(member.parts, member.rotation_unit(), {.rotation = true, .nodal = true});
  }
  const Inner& inner = member.inner;
  for (Index i = 0; i < member.divisions; ++i) {
    add(inner.multipliers, 0);
    add(inner.freedoms + inner.spare, member.rotation_unit(), {.rotation = true});
    add(inner.carried + inner.stresses + inner.own, 0);
  }
}

// The bases are hierarchical, so a state keeps its meaning.
void Mesh::raise_order(std::size_t m, int more) {
  MeshMember& member = members[m];
  more = std::min(more, member.spare_orders);
  member.order = member.order.value_or(0) + more;
  member.spare_orders -= more;
  make_elements(m);
}

double Mesh::axial_stiffness(std::size_t member) const {
  const MemberTraits& traits = frame.traits[member];
  if (traits.features.rigid) return contrast_.stiffest * traits.axis.length;
  return frame.section_of(member).E * frame.section_of(member).A;
}

Kinematics kinematics_of(Geometry geometry) {
  if (geometry == Geometry::second_order) return Kinematics::second_order;
  return geometry == Geometry::linear ? Kinematics::linear : Kinematics::nonlinear;
}

}  // namespace equipath::detail
