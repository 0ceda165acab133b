#include "frame/stage.hpp"

#include <algorithm>

#include "frame/schedule.hpp"

namespace equipath::detail {
namespace {

// A force on a member, in the global axes.
Vector3d in_global_axes(const Frame& frame, std::size_t m, const space::Vector3& given,
                        LoadAxes axes, double s) {
  Vector3d values = vector_of(given);
  if (axes == LoadAxes::global) return values;
  const space::Axis& axis = frame.traits[m].axis;
  const Matrix3d section = matrix_of(axes_at(axis, s));
  if (axes == LoadAxes::member) return section * values;
  // A cable's projection is that of its chord, whatever its length.
  values *= axis.length / frame.members[m].length.value_or(axis.length);
  for (int k = 0; k < 3; ++k) values[k] *= section.col(0).cross(Vector3d::Unit(k)).norm();
  return values;
}

// Whether a bow or an imperfection turns a dead pressure along a beam whose elements can follow it.
bool bends_pressure(const Frame& frame, std::size_t m, double pressure) {
  return pressure != 0 && frame.geometry == Geometry::second_order && !frame.traits[m].bar &&
         frame.traits[m].features.varying_loads &&
         (frame.members[m].bow[0] != 0 || !frame.imperfections.empty());
}

// In second-order theory a pressure is a dead load, normal to the unstressed axis.
LoadValues values_at(const Mesh& mesh, const space::MemberLoad& load, double pressure, double s) {
  const Frame& frame = mesh.frame;
  Vector3d line = in_global_axes(frame, load.member, load.q, load.axes, s);
  if (bends_pressure(frame, load.member, pressure)) {
    line += std::exchange(pressure, 0) * mesh.section_axes(load.member, s).col(1);
  } else if (pressure != 0 && frame.geometry == Geometry::second_order) {
    line +=
        in_global_axes(frame, load.member, {0, std::exchange(pressure, 0), 0}, LoadAxes::member, s);
  }
  return load.profile(s) *
         (LoadValues() << line, load.strain, vector_of(load.curvature), pressure).finished();
}

// Of a force and a moment on a member, which a load gives in its axes.
template <class Load>
Couple couple_of(const Mesh& mesh, const Load& load, const space::Vector3& force,
                 const space::Vector3& moment, double s) {
  const Vector3d offset =
      mesh.section_axes(load.member, s) * Vector3d(0, load.offset[0], load.offset[1]);
  return (Couple() << in_global_axes(mesh.frame, load.member, moment, load.axes, s),
          in_global_axes(mesh.frame, load.member, force, load.axes, s) * offset.transpose())
      .finished();
}

SpanLoads& span_loads(const Mesh& mesh, std::size_t m, Stage& stage) {
  stage.member_loads.resize(mesh.members.size());
  SpanLoads& loads = stage.member_loads[m];
  if (!loads.empty()) return loads;
  const Division& division = mesh.members[m].division;
  const bool bar = mesh.frame.traits[m].bar;
  std::vector<double> lengths(division.pieces);
  for (Index i = 0; i < division.pieces; ++i)
    lengths[i] =
        bar ? division.width(i) * mesh.element(m, 0).length() : mesh.element(m, i).length();
  return loads = {division, std::move(lengths), bar};
}

void add_nodal_load(const Mesh& mesh, const TurningLoad& load, Stage& stage) {
  const bool has_moment = !load.moment.base.isZero(0) || !load.moment.rate.isZero(0);
  if (load.follower || (has_moment && mesh.frame.spatial))
    return stage.turning_loads.push_back(load);
  add_at(mesh.freedoms.translations(load.node), load.force.base, stage.forces.base);
  add_at(mesh.freedoms.translations(load.node), load.force.rate, stage.forces.rate);
  add_at(mesh.freedoms.rotations(load.node), load.moment.base, stage.forces.base);
  add_at(mesh.freedoms.rotations(load.node), load.moment.rate, stage.forces.rate);
}

// The point loads of later steps are there with no size, so that all states have the same stations.
void add_loads(const Mesh& mesh, const std::vector<double>& ends, Stage& stage) {
  const Frame& frame = mesh.frame;
  stage.forces.base = stage.forces.rate = Vector::Zero(mesh.joint_freedoms);
  // A cable integrates its section over the pieces of its load, even if it has none.
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    if (frame.traits[m].features.cable && !mesh.members[m].division.cuts.empty())
      span_loads(mesh, m, stage)
          .add([](double) { return LoadValues::Zero().eval(); }, 0, 1, false, {0, 0});
  }
  for (std::size_t k = 0; k < frame.steps.size(); ++k) {
    const space::Step& step = frame.steps[k];
    const auto size_of = [&](const auto& load) {
      return amplitude(load.schedule, k, stage.control.start, ends);
    };
    for (const space::NodalLoad& load : step.nodal_loads) {
      const Amplitude size = size_of(load);
      if (size.base == 0 && size.rate == 0) continue;
      add_nodal_load(
          mesh,
          {load.node, ramp_of(size, vector_of(load.force)), ramp_of(size, vector_of(load.moment)),
           load.follower && frame.geometry != Geometry::second_order},
          stage);
    }
    for (std::size_t i = 0; i < step.member_loads.size() && k <= ends.size(); ++i) {
      const space::MemberLoad& load = step.member_loads[i];
      SpanLoads& loads = span_loads(mesh, load.member, stage);
      const double pressure = frame.pressure_of(k, i);
      loads.add([&](double s) { return values_at(mesh, load, pressure, s); }, load.from, load.to,
                frame.varies(k, i) || bends_pressure(frame, load.member, pressure), size_of(load));
      if (!has_couple(load)) continue;
      loads.add_couple(
          [&](double s) -> Couple {
            return load.profile(s) * couple_of(mesh, load, load.q, load.qm, s);
          },
          load.from, load.to, size_of(load));
    }
    for (const space::PointLoad& load : step.point_loads) {
      span_loads(mesh, load.member, stage)
          .add(in_global_axes(frame, load.member, load.force, load.axes, load.at),
               couple_of(mesh, load, load.force, load.moment, load.at), load.at, size_of(load));
    }
  }
}

Vector3d held_axis(const Freedoms& freedoms, space::Freedom at) {
  return freedoms.support_axes(at.node) * axis_of(at.dof);
}

void add_motion(const Mesh& mesh, const space::Step& step, const Vector& state, Stage& stage) {
  stage.motion.setZero(mesh.joint_freedoms);
  for (const auto& [at, value, schedule, others_free] : step.displacements) {
    const auto moved = ramp_of(own_amplitude(schedule, stage.control.start),
                               Vector3d(value * held_axis(mesh.freedoms, at)));
    if (is_rotation(at) && mesh.rotations.finite() && !others_free) {
      const PrescribedRotation still{mesh.rotations.quaternion(at.node, state).normalized()};
      stage.rotations.emplace(at.node, still).first->second.vector.add(1, moved);
    } else {
      add_at(mesh.freedoms.alike(at), moved.rate, stage.motion);
    }
  }
}

// A released support's reaction becomes a load that falls to 0 at the load factor 1. On a rotation
// vector that load is the force conjugate to the released freedom. On a node with a quaternion it
// is a moment about a fixed axis.
void add_releases(const Mesh& mesh, const space::Step& step, const Vector& state,
                  const Vector& reactions, Stage& stage) {
  for (const space::Freedom at : step.release) {
    const Triple& places = mesh.freedoms.alike(at);
    const bool finite = is_rotation(at) && mesh.rotations.finite();
    const bool by_vector = finite && !mesh.rotations.has_quaternion(at.node);
    Vector3d reaction = gathered(places, reactions);
    if (by_vector) reaction = spin_by_vector(gathered(places, state)).transpose() * reaction;
    const Vector3d axis = held_axis(mesh.freedoms, at);
    reaction = axis.dot(reaction) * axis;
    if (finite && !by_vector) {
      add_nodal_load(mesh, {at.node, {}, {reaction, -reaction}, false}, stage);
    } else {
      add_at(places, reaction, stage.forces.base);
      add_at(places, -reaction, stage.forces.rate);
    }
  }
}

// A pressure has a potential unless it ends, or changes, at a point that can move both ways.
bool pressure_is_conservative(const Mesh& mesh, const Stage& stage) {
  constexpr double round_off = 1e-12;
  std::map<std::size_t, Eigen::Vector2d> jumps;  // of its base and its rate, by node
  double largest = 0;
  for (std::size_t m = 0; m < stage.member_loads.size(); ++m) {
    if (mesh.frame.traits[m].pressure == Pressure::none) continue;
    const auto& [base, rate] = stage.member_loads[m].mean();
    const auto departs = [](const LoadSeries& series, double mean) {
      return std::abs(series(pressure_row, 0) - mean) +
                 series.row(pressure_row).tail(series.cols() - 1).norm() >
             round_off * std::abs(mean);
    };
    const Eigen::Vector2d pressure(base[pressure_row], rate[pressure_row]);
    for (const LoadPiece& piece : stage.member_loads[m].pieces()) {
      if (departs(piece.series.base, pressure[0]) || departs(piece.series.rate, pressure[1]))
        return false;
    }
    largest = std::max(largest, pressure.norm());
    for (const int end : {0, 1}) {
      jumps.try_emplace(mesh.frame.members[m].nodes[end], 0, 0).first->second +=
          (end == 0 ? 1 : -1) * pressure;
    }
  }
  const std::vector<bool>& held = mesh.freedoms.held_in(stage.control.step);
  return std::ranges::all_of(jumps, [&](const auto& jump) {
    const Triple& places = mesh.freedoms.translations(jump.first);
    return jump.second.norm() <= round_off * largest || held[places[0]] || held[places[1]];
  });
}

// A moment about a fixed axis has a potential only where its node turns about one axis. At the
// unstressed state it is enough that it lies in the plane of two.
bool has_potential(const Mesh& mesh, const std::vector<bool>& held, const TurningLoad& load) {
  int free = 0;
  Vector3d normal = Vector3d::Zero();
  for (int k = 0; k < 3; ++k) {
    const Index i = mesh.freedoms.rotations(load.node)[k];
    free += i != none && !held[i] ? 1 : 0;
    if (i != none && held[i]) normal = mesh.freedoms.support_axes(load.node).col(k);
  }
  const auto harmless = [&](const Vector3d& moment) {
    return free < 2 || moment.isZero(0) ||
           (free == 2 && mesh.kinematics == Kinematics::prestressed &&
            std::abs(moment.dot(normal)) < 1e-12 * moment.norm());
  };
  return load.follower ? free == 0 : harmless(load.moment.base) && harmless(load.moment.rate);
}

bool has_potential(const Mesh& mesh, std::size_t m, const SpanLoads& loads) {
  const MemberTraits& member = mesh.frame.traits[m];
  bool has_moment = false;  // about a fixed axis
  const auto note = [&](const Ramp<Couple>& couple) {
    has_moment = has_moment || !couple.base.col(0).isZero(0) || !couple.rate.col(0).isZero(0);
  };
  for (const LoadPiece& piece : loads.pieces()) std::ranges::for_each(piece.couples, note);
  if (loads.has_couples()) {
    mesh.members[m].division.for_each_point(
        [&](Index piece, double xi, double, double) { note(loads.couple(piece, xi)); });
  }
  if (has_moment && mesh.frame.spatial) return false;
  if (mesh.kinematics != Kinematics::nonlinear) return true;
  // A bar passes its load on by the lever rule, but a tapered one stretches under it otherwise.
  const space::Taper& taper = mesh.frame.section_of(m).taper;
  const bool tapered_bar = member.bar && !member.features.cable && (taper.E || taper.A);
  return member.features.symmetric && !(tapered_bar && loads.has_forces());
}

}  // namespace

std::vector<Stage> next_stages(const Mesh& mesh, const std::vector<double>& ends,
                               const Vector& state, const Vector& reactions) {
  const space::Step& step = mesh.frame.steps[ends.size()];
  const std::vector<double> corners = corners_of(step);
  const auto unknown = [&](std::optional<space::Freedom> at) {
    return at ? std::optional(mesh.rotations.unknown_of(*at)) : std::nullopt;
  };
  std::vector<Stage> stages(corners.size() + 1);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    Stage& stage = stages[i];
    const space::Target until =
        i == corners.size() ? step.until : space::Target{.value = corners[i]};
    stage.control = {.step = ends.size(),
                     .start = i == 0 ? 0 : corners[i - 1],
                     .coordinate = unknown(until.freedom),
                     .value = until.value,
                     .crossings = until.crossing,
                     .ends_step = i == corners.size(),
                     .releases = !step.release.empty(),
                     .method = step.method,
                     .first_increment = step.first_increment,
                     .branch = step.branch,
                     .controlled = unknown(step.control),
                     .increment_rule = step.increment_rule,
                     .convergence = step.convergence,
                     .tolerance = step.tolerance,
                     .max_iterations = step.max_iterations,
                     .tangent = step.tangent};
    add_loads(mesh, ends, stage);
    add_motion(mesh, step, state, stage);
    add_releases(mesh, step, state, reactions, stage);
    for (const Terms& spin : mesh.rotations.spins_in(ends.size())) {
      MeshSpring& restraint =
          stage.spin_restraints.emplace_back(MeshSpring{spin, {mesh.stiffest, std::nullopt}});
      restraint.rest = restraint.extension(state);
    }
  }
  return stages;
}

bool is_conservative(const Mesh& mesh, const Stage& stage) {
  const Theory theory(mesh.frame.geometry, mesh.kinematics);
  if (!theory.prestressed && stage.control.tangent == Tangent::differences) return false;
  if (!theory.turns()) return true;
  for (std::size_t m = 0; m < mesh.members.size(); ++m) {
    if (!has_potential(mesh, m, stage.loads_on(m))) return false;
  }
  const std::vector<bool>& held = mesh.freedoms.held_in(stage.control.step);
  return pressure_is_conservative(mesh, stage) &&
         std::ranges::all_of(stage.turning_loads, [&](const TurningLoad& load) {
           return has_potential(mesh, held, load);
         });
}

}  // namespace equipath::detail
