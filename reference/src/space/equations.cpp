// What space adds to the equations of a frame.
#include "frame/assembly.hpp"
#include "place.hpp"
#include "space_shooting.hpp"

namespace equipath::reference {
namespace {

// A segment's derivatives are by the θ and the slips of each end, and from here on as in RodDual.
constexpr std::size_t by_forces = 13;

Vector3 slip_of(const Slips& slips, const Vector& x) {
  Vector3 slip{};
  for (std::size_t i = 0; i < 3; ++i) slip[i] = slips[i] ? x[*slips[i]] : 0;
  return slip;
}

// The chain rule, from the initial values of a segment to the unknowns.
JointDual by_unknowns(const RodDual& a, const JointTriple& spin,
                      const std::array<double, 2>& twists) {
  JointDual same = dot(Vector3{a.by[by_spin], a.by[by_spin + 1], a.by[by_spin + 2]}, spin);
  same.value = a.value;
  same.by[by_load] = a.by[by_load];
  std::copy(&a.by[by_force], a.by.end(), &same.by[by_forces]);
  for (const std::size_t end : {0, 1})
    same.by[by_forces - by_force + by_twist_rates + end] *= twists[end];
  return same;
}

// Twice the vector part of the quaternion that turns one attitude into another.
JointTriple kink_between(const Quaternion& from, const JointTriple& from_spin, const Quaternion& to,
                         const JointTriple& to_spin) {
  const auto [w, v] = to * from.inverse();
  return std::copysign(1.0, w) *
         (2.0 * v + (w * (to_spin - from_spin) + cross(to_spin + from_spin, v)));
}

Triple<Dual> relative_motion(const Segment& segment, const Vector& x) {
  return variables<Dual>(triple_at(x, segment.end[0]) - triple_at(x, segment.start[0]), 1);
}

Dual length_of(const Triple<Dual>& a) {
  const Dual square = dot(a, a);
  return chain(std::sqrt(square.value), 0.5 / std::sqrt(square.value), square);
}

}  // namespace

// How a section turns that slips against a joint: R = R(θ) exp(φ), with φ on the global axes.
class SpaceShooting::Attitude {
 public:
  // Its six unknowns are added to `columns`.
  Attitude(const SpaceShooting& system, const Vector& x, std::size_t joint, const Slips& slips,
           const space::Axes& axes, Columns& columns)
      : system_(system),
        joint_(joint),
        slips_(slips),
        axes_(axes),
        theta_(variables<JointDual>(triple_at(x, joint) - system.chart_of(joint).centre,
                                    1 + columns.size())),
        slip_(from_axes(axes, variables<JointDual>(slip_of(slips, x), 4 + columns.size()))) {
    columns.insert(columns.end(), {joint, joint + 1, joint + 2});
    for (std::size_t i = 0; i < 3; ++i) {
      if (!slips[i]) {
        for (JointDual& part : slip_) part.by[1 + columns.size()] = 0;
      }
      columns.emplace_back(slips[i].value_or(0));
    }
    if (!system.finite_rotations) {
      spin = theta_ + slip_;
      return;
    }
    rotation = of_joint_ = system.rotation_of(joint, x);
    spin = spin_of_joint_ = spin_of(values_of(theta_), variation_of(theta_));
    if (slips == Slips{}) return;
    rotation = of_joint_ * Quaternion::of(values_of(slip_));
    spin = spin + of_joint_.turn(spin_of(values_of(slip_), variation_of(slip_)));
  }

  void add_moment(const JointTriple& moment, const Columns& columns, Assembly& assembly) const {
    const JointTriple on_joint =
        system_.takes_moments(joint_) ? moment : spin_of(-1.0 * theta_, moment);
    for (std::size_t i = 0; i < 3; ++i) assembly.add_force(joint_ + i, on_joint[i], columns);
    if (slips_ == Slips{}) return;
    JointTriple on_slip = moment;
    if (system_.finite_rotations) {
      const JointTriple carried = moment + cross(values_of(moment), spin_of_joint_);
      on_slip = spin_of(-1.0 * slip_, of_joint_.inverse().turn(carried));
    }
    for (std::size_t i = 0; i < 3; ++i) {
      if (slips_[i]) assembly.add_force(*slips_[i], dot(axes_[i], on_slip), columns);
    }
  }

  // As in RodSection.
  Quaternion rotation;
  JointTriple spin{};

 private:
  const SpaceShooting& system_;
  std::size_t joint_;
  Slips slips_;
  space::Axes axes_;
  JointTriple theta_;  // from the centre of its chart
  JointTriple slip_;
  Quaternion of_joint_;
  JointTriple spin_of_joint_{};
};

RodSection<double> SpaceShooting::section_at(const Segment& segment, std::size_t end,
                                             const Vector& x) const {
  const Joint& joint = end == 0 ? segment.start : segment.end;
  Vector3 slip = slip_of(segment.slips[end], x);
  if (slip != Vector3{}) slip = from_axes(structure->members[segment.member].axes_at(end), slip);
  RodSection<double> section{
      triple_at(x, joint[0]), {}, triple_at(x, segment.own), triple_at(x, segment.own + 3)};
  if (finite_rotations) section.rotation = rotation_of(joint[3], x) * Quaternion::of(slip);
  if (!finite_rotations) section.spin = triple_at(x, joint[3]) + slip;
  return section;
}

Shot SpaceShooting::shot_of(const Segment& segment, const Vector& x) const {
  const auto twist_rate = [&](std::size_t end) {
    return segment.twist_rates[end] ? x[*segment.twist_rates[end]] / structure->twist_length : 0;
  };
  return {structure->members[segment.member],
          loading->members[segment.member],
          x[load_index()],
          segment.from,
          segment.to,
          section_at(segment, 0, x),
          {twist_rate(0), twist_rate(1)}};
}

double SpaceShooting::radians(const Segment& segment, const Vector& x, bool integrated) const {
  const Shot shot = shot_of(segment, x);
  if (integrated) return radians_across(shot);
  return (shot.to - shot.from) * shot.rod.length * growth_rate(shot);
}

void SpaceShooting::add_rod(const Segment& segment, const Vector& x, Accuracy accuracy,
                            Assembly& assembly) const {
  const Shot shot = shot_of(segment, x);
  Arrival arrival = shoot(shot, accuracy);
  RodSection<RodDual>& end = arrival.end;
  if (segment.to == 1) {
    RodPlace<RodDual> place(shot.rod, shot.load_factor);
    place.set_section(1);
    place.pass(shot.loading.points.back(), end);
  }
  Columns columns;
  const Attitude first(*this, x, segment.start[3], segment.slips[0], shot.rod.axes_at(0), columns);
  const Attitude last(*this, x, segment.end[3], segment.slips[1], shot.rod.axes_at(1), columns);
  for (std::size_t i = 0; i < 6; ++i) columns.emplace_back(segment.own + i);
  columns.insert(columns.end(), {segment.start[0], segment.start[1], segment.start[2]});
  std::array<double, 2> twists{};  // each rate of twist, per unit of its coordinate
  for (const std::size_t side : {0, 1}) {
    columns.emplace_back(segment.twist_rates[side].value_or(0));
    if (segment.twist_rates[side]) twists[side] = 1 / structure->twist_length;
  }
  const auto chained = [&](const RodDual& a) { return by_unknowns(a, first.spin, twists); };
  const auto all_chained = [&](const Triple<RodDual>& a) {
    return JointTriple{chained(a[0]), chained(a[1]), chained(a[2])};
  };

  const JointTriple spin = all_chained(end.spin);
  const JointTriple kink = finite_rotations
                               ? kink_between(end.rotation, spin, last.rotation, last.spin)
                               : last.spin - spin;
  const JointTriple reach = all_chained(end.displacement);
  const JointTriple force = all_chained(end.force);
  for (std::size_t i = 0; i < 3; ++i) {
    assembly.add_force(segment.start[i], -variable<JointDual>(shot.start.force[i], by_forces + i),
                       columns);
    assembly.add_force(segment.end[i], force[i], columns);
    assembly.add_reach(segment, i, x, reach[i], columns);
    assembly.add(segment.own + 3 + i, kink[i], columns);
  }
  first.add_moment(-1.0 * variables<JointDual>(shot.start.moment, by_forces + 3), columns,
                   assembly);
  last.add_moment(all_chained(end.moment), columns, assembly);
  for (const std::size_t side : {0, 1}) {
    if (!segment.twist_rates[side]) continue;
    assembly.add_force(*segment.twist_rates[side],
                       (side == 0 ? 1 : -1) * twists[side] * chained(arrival.bimoments[side]),
                       columns);
  }
}

Turning SpaceShooting::turning_of(std::size_t joint, const Slips& slips, const space::Axes& axes,
                                  const Vector& x, Columns& columns) const {
  const Attitude attitude(*this, x, joint, slips, axes, columns);
  return {attitude.rotation, attitude.spin, std::bind_front(&Attitude::add_moment, attitude)};
}

void SpaceShooting::tie_chain(const Segment& chain, std::size_t end, const Vector& x,
                              Assembly& assembly) const {
  const std::size_t node = chain.own + end * chain.count / 2;
  const Joint& joint = end == 0 ? chain.start : chain.end;
  const double sign = end == 0 ? -1 : 1;
  Columns columns;
  const Attitude attitude(*this, x, joint[3], chain.slips[end],
                          structure->members[chain.member].axes_at(end), columns);
  const auto unknowns = [&](std::size_t first) {
    columns.insert(columns.end(), {first, first + 1, first + 2});
    return variables<JointDual>(triple_at(x, first), columns.size() - 2);
  };
  const JointTriple force = sign * unknowns(node);
  const JointTriple moment = sign * unknowns(node + 3);
  const JointTriple theta = unknowns(node + 9);
  const JointTriple kink = finite_rotations
                               ? kink_between(Quaternion::of(values_of(theta)),
                                              spin_of(values_of(theta), variation_of(theta)),
                                              attitude.rotation, attitude.spin)
                               : attitude.spin - theta;
  attitude.add_moment(moment, columns, assembly);
  for (std::size_t i = 0; i < 3; ++i) {
    assembly.add_force(joint[i], force[i], columns);
    assembly.add(chain.own + 6 * end + i, variable(x[joint[i]] - x[node + 6 + i], 1),
                 {Column(joint[i], node + 6 + i)});
    assembly.add(chain.own + 6 * end + 3 + i, kink[i], columns);
  }
}

// Its first own unknown is EA times its strain.
Chord SpaceShooting::chord_of(const Segment& segment, const Vector& x) const {
  const MemberProperties& bar = structure->members[segment.member];
  const Vector3& t = bar.direction;
  const Triple<Dual> moved = (1 / bar.axis.length) * relative_motion(segment, x);
  const Triple<Dual> line = t + (bar.geometry == Geometry::nonlinear ? moved : Triple<Dual>{});
  Columns columns;
  for (std::size_t i = 0; i < 3; ++i) columns.emplace_back(segment.end[i], segment.start[i]);
  columns.emplace_back(segment.own);
  Chord chord{(1 / bar.axial_stiffness) * variable(x[segment.own], 4),
              (Dual{1} / length_of(line)) * line,
              moved - dot(t, moved) * t,
              x[load_index()],
              branches[segment.member],
              std::move(columns)};
  return with_force(std::move(chord), segment, x);
}

void SpaceShooting::close_chord(const Segment& segment, const Vector& x, const Chord& chord,
                                Assembly& assembly) const {
  const MemberProperties& bar = structure->members[segment.member];
  const Triple<Dual> moved = relative_motion(segment, x);
  Dual elongation = dot(bar.direction, moved);
  if (bar.geometry == Geometry::nonlinear) {
    // By the difference of the squares, which keeps the digits of a small one.
    const Vector3 initial = bar.axis.length * bar.direction;
    elongation = dot(2.0 * initial + moved, moved) / (bar.axis.length + length_of(initial + moved));
  }
  assembly.add(segment.own, elongation - bar.axis.length * chord.strain, chord.columns);
}

void SpaceShooting::add_turning(const Vector& x, Assembly& assembly) const {
  for (const TurningLoad& load : loading->turning) {
    Columns columns;
    const Attitude node(*this, x, 6 * load.node + 3, {}, {}, columns);
    const auto resisting = [&](const AffineVector& given) {
      const JointTriple dead = -1.0 * given.at<JointDual>(x[load_index()]);
      if (!load.follower) return dead;
      const JointTriple turned = node.rotation.turn(dead);
      return turned + cross(node.spin, values_of(turned));
    };
    const JointTriple force = resisting(load.force);
    for (std::size_t i = 0; i < 3; ++i) assembly.add_force(6 * load.node + i, force[i], columns);
    node.add_moment(resisting(load.moment), columns, assembly);
  }
  for (std::size_t node = 0; node < uses_->size() && finite_rotations; ++node) {
    const RotationUse use = (*uses_)[node];
    if ((use.loaded || use.target) && count_held(6 * node + 3) == 3) {
      compose_prescribed(node, x, assembly);
    }
  }
}

// A node that keeps to its first chart is held at the vector of exp(a) exp(θ₀), and not at θ₀ + a.
void SpaceShooting::compose_prescribed(std::size_t node, const Vector& x,
                                       Assembly& assembly) const {
  const auto adds_up = [&](const space::PrescribedDisplacement& moved) {
    return moved.others_free && moved.freedom.node == node && is_rotation(moved.freedom);
  };
  if (std::ranges::any_of(structure->model.steps[loading->step].displacements, adds_up)) return;
  const std::vector<std::size_t> rows = structure->held_as(node, true);
  Vector3 start{};
  AffineVector turn;
  for (std::size_t i = 0; i < 3; ++i) {
    start[i] = loading->origin[rows[i]];
    turn.base[i] = loading->held[rows[i]]->base - start[i];
    turn.rate[i] = loading->held[rows[i]]->rate;
  }
  const double apart = norm(cross(start, turn.base)) + norm(cross(start, turn.rate));
  if (apart <= 1e-14 * norm(start) * (norm(turn.base) + norm(turn.rate))) return;
  const Vector3 a = turn.value(x[load_index()]);
  const Vector3 whole =
      rotation_near(Quaternion::of(a) * Quaternion::of(start), triple_at(x, rows[0]));
  const AffineVector excess{start + a - whole,
                            turn.rate - change_for(whole, spin_of(a, turn.rate))};
  for (std::size_t i = 0; i < 3; ++i) assembly.add(rows[i], excess[i].at(0), {});
}

}  // namespace equipath::reference
