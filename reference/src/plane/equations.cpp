// What the plane adds to the equations of a frame.
#include <algorithm>

#include "frame/assembly.hpp"
#include "plane_shooting.hpp"

namespace equipath::reference {
namespace {

// From components along a bar's unstressed chord and to its left.
Triple<Dual> off_chord(const MemberProperties& bar, const Dual& along, const Dual& across) {
  return along * bar.direction + across * cross(Vector3{0, 0, 1}, bar.direction);
}

}  // namespace

SystemPtr PlaneShooting::varied(Variant variant, std::vector<Hold> at_rest) const {
  return std::make_shared<PlaneShooting>(std::move(variant), std::move(at_rest));
}

InitialValues PlaneShooting::initial_values(const Segment& segment, const Vector& x) const {
  const std::size_t own = segment.own;
  return {segment.from,
          x[segment.start[2]],
          {x[own], x[own + 1], x[own + 2]},
          x[load_index()],
          {x[segment.start[0]], x[segment.start[1]]}};
}

void PlaneShooting::add_rod(const Segment& segment, const Vector& x, Accuracy accuracy,
                            Assembly& assembly) const {
  const MemberProperties& rod = structure->members[segment.member];
  const MemberLoading& loads = loading->members[segment.member];
  InitialValues initial = initial_values(segment, x);
  const auto transfer = [&] {
    Transfer ends = shoot(rod, loads, initial, segment.to, accuracy);
    if (segment.to < 1) return ends;
    const Actions& last = loads.points.back();
    const Dual theta = variable(initial.rotation, by_rotation) + ends.reach[2];
    for (const std::size_t i : {0, 1})
      ends.end[i] = ends.end[i] - last.force[i].at(initial.load_factor);
    ends.end[2] = ends.end[2] - moment_on(rod, 1, theta, last, initial.load_factor);
    return ends;
  };
  const Transfer ends = transfer();
  const Columns columns{segment.start[2], segment.own, segment.own + 1, segment.own + 2,
                        segment.start[0]};
  for (std::size_t i = 0; i < 3; ++i) {
    assembly.add_force(segment.start[i], -ends.start[i], columns);
    assembly.add_force(segment.end[i], ends.end[i], columns);
    assembly.add_reach(segment, i, x, ends.reach[i], columns);
  }
  if (!rod.bed.exists()) return;
  initial.shifted = 1;
  const Transfer again = transfer();
  for (std::size_t i = 0; i < 3; ++i) {
    assembly.add_force(segment.end[i], again.end[i].by[by_shift] * variable(0, 1),
                       {segment.start[1]});
    assembly.add(segment.own + i, -again.reach[i].by[by_shift] * variable(0, 1),
                 {segment.start[1]});
  }
}

Turning PlaneShooting::turning_of(std::size_t joint, const Slips&, const space::Axes&,
                                  const Vector& x, Columns& columns) const {
  columns.emplace_back(joint);
  const double finite = finite_rotations ? x[joint] : 0;
  return {Quaternion::of({0, 0, finite}),
          {JointDual{}, JointDual{}, variable<JointDual>(x[joint] - finite, columns.size())},
          [joint](const JointTriple& moment, const Columns& all, Assembly& assembly) {
            assembly.add_force(joint, moment[2], all);
          }};
}

void PlaneShooting::tie_chain(const Segment& chain, std::size_t end, const Vector& x,
                              Assembly& assembly) const {
  const std::size_t node = chain.own + end * chain.count / 2;
  const Joint& joint = end == 0 ? chain.start : chain.end;
  for (std::size_t i = 0; i < 3; ++i) {
    assembly.add_force(joint[i], (end == 0 ? -1.0 : 1.0) * variable(x[node + i], 1), {node + i});
    assembly.add(chain.own + 3 * end + i, variable(x[joint[i]] - x[node + 3 + i], 1),
                 {Column(joint[i], node + 3 + i)});
  }
}

double PlaneShooting::radians(const Segment& segment, const Vector& x, bool integrated) const {
  const MemberProperties& rod = structure->members[segment.member];
  const MemberLoading& loads = loading->members[segment.member];
  const InitialValues initial = initial_values(segment, x);
  if (integrated) return shoot(rod, loads, initial, segment.to).radians;
  return (segment.to - segment.from) * rod.length * growth_rate(rod, loads, initial);
}

// Its own unknowns are EA times its strain, and its turn.
Chord PlaneShooting::chord_of(const Segment& segment, const Vector& x) const {
  const MemberProperties& bar = structure->members[segment.member];
  const Dual angle = variable(x[segment.own + 1], 2);
  const Turn turn(bar.geometry == Geometry::nonlinear ? angle : Dual{});
  Chord chord{(1 / bar.axial_stiffness) * variable(x[segment.own], 1),
              off_chord(bar, turn.cos, turn.sin),
              off_chord(bar, {}, angle),
              x[load_index()],
              branches[segment.member],
              {segment.own, segment.own + 1}};
  return with_force(std::move(chord), segment, x);
}

void PlaneShooting::close_chord(const Segment& segment, const Vector& x, const Chord& chord,
                                Assembly& assembly) const {
  const MemberProperties& bar = structure->members[segment.member];
  const Dual& e = chord.strain;
  const Dual angle = variable(x[segment.own + 1], 2);
  const Turn turn(angle);
  const Triple<Dual> moved =
      bar.geometry == Geometry::nonlinear
          ? off_chord(bar, turn.cos_less_one + e * turn.cos, (1.0 + e) * turn.sin)
          : off_chord(bar, e, angle);
  for (std::size_t i = 0; i < 2; ++i) {
    assembly.add_reach(segment, i, x, bar.axis.length * moved[i], chord.columns);
  }
}

void PlaneShooting::add_turning(const Vector& x, Assembly& assembly) const {
  for (const TurningLoad& follower : loading->turning) {
    const std::size_t first = 3 * follower.node;
    const Turn turn(variable(x[first + 2], by_rotation));
    const Triple<Dual> force = follower.force.at(x[load_index()]);
    assembly.add_force(first, force[1] * turn.sin - force[0] * turn.cos, {first + 2});
    assembly.add_force(first + 1, -(force[0] * turn.sin + force[1] * turn.cos), {first + 2});
  }
}

std::vector<SectionState> PlaneShooting::sections(const Vector& x, std::size_t member,
                                                  const std::vector<double>& places) const {
  std::vector<SectionState> found;
  const Segment* segment = &segments[first_segment[member]];
  SectionState y{};
  double s = 0;
  for (const double place : places) {
    if (structure->members[member].yields) {
      const double* const at = &x[node_at(member, place)];
      found.push_back({at[3], at[4], at[5], at[0], at[1], at[2]});
      continue;
    }
    bool restart = found.empty();
    for (; segment->to < 1 && segment->to <= place + same_place; ++segment) restart = true;
    if (restart) {
      s = segment->from;
      for (std::size_t j = 0; j < 3; ++j) y[j] = x[segment->start[j]];
      std::copy_n(&x[segment->own], 3, &y[3]);
    }
    if (place > s + same_place) {
      const Transfer ends =
          shoot(structure->members[member], loading->members[member],
                {s, y[2], {y[3], y[4], y[5]}, x[load_index()], {y[0], y[1]}}, place);
      for (std::size_t j = 0; j < 3; ++j) {
        y[j] = place == 1 ? x[segment->end[j]] : y[j] + ends.reach[j].value;
        y[3 + j] = ends.end[j].value;
      }
      s = place;
    }
    found.push_back(y);
  }
  return found;
}

Vector PlaneShooting::adopt(const System& other, const Vector& x) const {
  const auto& old = dynamic_cast<const PlaneShooting&>(other);
  if (old.counts == counts) return x;
  Vector adopted = adopt_outside_rods(old, x);
  for (std::size_t m = 0; m < counts.size(); ++m) {
    if (!structure->members[m].is_rod()) continue;
    const Segment* const mine = &segments[first_segment[m]];
    const std::vector<SectionState> along = old.sections(x, m, joints_of(m));
    for (std::size_t i = 0; i < counts[m]; ++i) {
      for (std::size_t j = 0; j < 3; ++j) {
        adopted[mine[i].start[j]] = along[i][j];
        adopted[mine[i].end[j]] = along[i + 1][j];
        adopted[mine[i].own + j] = along[i][3 + j];
      }
    }
  }
  return adopted;
}

}  // namespace equipath::reference
