#include <cmath>
#include <numbers>

#include "assembly.hpp"

namespace equipath::reference {
namespace {

JointDual unknown_of(const Column& column, const Vector& x, Columns& columns) {
  columns.push_back(column);
  return variable<JointDual>(x[column.unknown] - (column.less ? x[*column.less] : 0),
                             columns.size());
}

}  // namespace

// One tie at a state. Second-order geometry keeps g linear, and lets the force that is there act on
// the displaced lever.
class Shooting::TieEquations {
 public:
  TieEquations(const Shooting& system, std::size_t position, const Vector& x, Accuracy accuracy,
               Assembly& assembly)
      : system_(system),
        model_(system.structure->model),
        tie_(system.structure->ties[position]),
        own_(system.first_tie + position),
        x_(x),
        assembly_(assembly),
        force_(unknown_of(own_, x, columns_)),
        carried_(accuracy == Accuracy::frozen_axial_force ? JointDual{force_.value} : force_) {}

  // g = d · (u_end − u_joint), where the axis d turns with the end.
  void guide() {
    const std::size_t last = system_.counts[tie_.part] - 1;
    const Segment& segment = system_.segments[system_.first_segment[tie_.part] + tie_.at * last];
    const Joint& end = tie_.at == 0 ? segment.start : segment.end;
    const std::size_t joint = first_of(model_.members[tie_.part].nodes[tie_.at]);
    const Turning turning =
        system_.turning_of(end[model_.dimension], segment.slips[tie_.at],
                           system_.structure->members[tie_.part].axes_at(tie_.at), x_, columns_);
    const JointTriple apart = difference(end[0], joint);
    const Vector3 turned = turning.rotation.turn(tie_.axis);
    const JointTriple swing = cross(turning.spin, turned);
    const JointTriple axis = turned + (system_.finite_rotations ? swing : JointTriple{});
    JointTriple force = force_ * axis;
    if (system_.finite_rotations) turning.add_moment(cross(force, apart), columns_, assembly_);
    if (model_.geometry == Geometry::second_order && tie_.axial) {
      turning.add_moment(carried_ * cross(turned, apart), columns_, assembly_);
      force = force + carried_ * swing;
    }
    pull(end[0], joint, force);
    assembly_.add(own_, dot(axis, apart), columns_);
  }

  // g = e · (u − u₁ − (Q − 1) r), where Q turns by the diaphragm's angle φ about its normal n.
  void shift() {
    const space::Diaphragm& floor = model_.diaphragms[tie_.part];
    JointDual gap = dot(tie_.axis, difference(first_of(tie_.at), first_of(floor.nodes[0])));
    pull(first_of(tie_.at), first_of(floor.nodes[0]), force_ * tie_.axis);
    if (model_.dimension == 2) return assembly_.add(own_, gap, columns_);
    const space::Node& a = model_.nodes[floor.nodes[0]];
    const space::Node& b = model_.nodes[tie_.at];
    const Vector3 r{b.x - a.x, b.y - a.y, b.z - a.z};
    const double around = dot(tie_.axis, cross(unit(floor.normal), r));
    const double outwards = dot(tie_.axis, r);
    const JointDual angle = unknown_of(angle_coordinate(), x_, columns_);
    JointDual sin = angle;
    JointDual versine;  // 1 − cos φ
    if (system_.finite_rotations) {
      sin = chain(std::sin(angle.value), std::cos(angle.value), angle);
      versine = chain(2 * std::pow(std::sin(angle.value / 2), 2), sin.value, angle);
    }
    JointDual torque = around * (force_ * versine - force_);
    if (model_.geometry != Geometry::linear) torque = torque + outwards * (carried_ * sin);
    assembly_.add_force(angle_coordinate(), torque, columns_);
    assembly_.add(own_, gap - around * sin + outwards * versine, columns_);
  }

  // g = 2 atan2(v · n, w) − φ, with the node's quaternion (w, v). A spin changes it by its product
  // with (n + R n)/(1 + n · R n).
  void twist() {
    const Vector3& n = tie_.axis;
    const Turning node = system_.turning_of(first_of(tie_.at) + 3, {}, {}, x_, columns_);
    const JointDual angle = unknown_of(angle_coordinate(), x_, columns_);
    const Vector3 turned = node.rotation.turn(n);
    const JointTriple normal =
        turned + (system_.finite_rotations ? cross(node.spin, turned) : JointTriple{});
    const JointTriple lever = (JointDual{1} / (1.0 + dot(n, normal))) * (n + normal);
    JointDual gap = dot(values_of(lever), node.spin) - angle;
    if (system_.finite_rotations) {
      const double about = 2 * std::atan2(dot(node.rotation.v, n), node.rotation.w);
      gap.value = std::remainder(about - angle.value, 2 * std::numbers::pi);
    }
    node.add_moment(force_ * lever, columns_, assembly_);
    assembly_.add_force(angle_coordinate(), -force_, columns_);
    assembly_.add(own_, gap, columns_);
  }

  // g = e · θ.
  void tilt() {
    for (std::size_t i = 0; i < 3; ++i) {
      const std::size_t rotation = first_of(tie_.at) + 3 + i;
      const JointDual theta = unknown_of(rotation, x_, columns_);
      assembly_.add_force(rotation, tie_.axis[i] * force_, columns_);
      assembly_.add(own_, tie_.axis[i] * theta, columns_);
    }
  }

 private:
  std::size_t first_of(std::size_t node) const { return system_.structure->per_node * node; }
  std::size_t angle_coordinate() const { return system_.first_angle_ + tie_.part; }

  JointTriple difference(std::size_t first, std::size_t other) {
    JointTriple apart{};
    for (std::size_t i = 0; i < model_.dimension; ++i) {
      apart[i] = unknown_of({first + i, other + i}, x_, columns_);
    }
    return apart;
  }

  void pull(std::size_t first, std::size_t other, const JointTriple& force) {
    for (std::size_t i = 0; i < model_.dimension; ++i) {
      assembly_.add_force(first + i, force[i], columns_);
      assembly_.add_force(other + i, -force[i], columns_);
    }
  }

  const Shooting& system_;
  const Frame& model_;
  const Tie& tie_;
  std::size_t own_;
  const Vector& x_;
  Assembly& assembly_;
  Columns columns_;
  JointDual force_;    // μ
  JointDual carried_;  // the same, where second-order theory may take it as given
};

void Shooting::add_ties(const Vector& x, Accuracy accuracy, Assembly& assembly) const {
  constexpr std::array of_kind{&TieEquations::guide, &TieEquations::shift, &TieEquations::twist,
                               &TieEquations::tilt};
  for (std::size_t i = 0; i < structure->ties.size(); ++i) {
    TieEquations equations(*this, i, x, accuracy, assembly);
    (equations.*of_kind[static_cast<std::size_t>(structure->ties[i].kind)])();
  }
}

}  // namespace equipath::reference
