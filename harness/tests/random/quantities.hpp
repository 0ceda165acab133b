// The numbers of a model that have a unit, in the plane and in space.
#pragma once

#include <optional>

#include "frames.hpp"
#include "statics/vectors.hpp"

namespace equipath::frames {

using space::operator+, space::operator-, space::operator*;
using space::cross, space::dot, space::norm, space::position_of, space::turned, space::unit;

inline bool is_rotation(Freedom freedom) { return freedom.dof == Dof::rz; }
inline bool is_rotation(space::Freedom freedom) { return freedom.dof >= space::Dof::rx; }

// A unit, as powers of force and length.
struct Powers {
  int force;
  int length;
};

template <class Visit, class... Values>
void visit_all(const Visit& visit, Powers powers, Values&... values) {
  const auto one = [&]<class Value>(Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      visit(value, powers);
    } else if constexpr (requires { value.has_value(); }) {
      if (value) visit_all(visit, powers, *value);
    } else if constexpr (std::is_same_v<Value, Point>) {
      visit_all(visit, powers, value.x, value.y);
    } else {
      for (auto& part : value) visit_all(visit, powers, part);
    }
  };
  (one(values), ...);
}

// Of the nodes, sections and members.
template <class AnyModel, class Visit>
void for_each_property(AnyModel& model, const Visit& visit) {
  for (auto& node : model.nodes) visit_all(visit, {0, 1}, node.x, node.y);
  for (auto& member : model.members) {
    visit_all(visit, {0, 1}, member.through, member.length, member.bow);
    if (member.foundation) visit_all(visit, {1, -2}, member.foundation->k);
  }
  for (auto& own : model.sections) {
    visit_all(visit, {1, -2}, own.E, own.G, own.yield_stress);
    visit(own.A, {0, 2});
    if (auto& shape = own.shape) {
      visit_all(visit, {0, 1}, shape->depth, shape->width, shape->flange_thickness,
                shape->web_thickness, shape->bottom_width, shape->bottom_flange_thickness);
    }
    for (Fibre& fibre : own.fibres) {
      visit_all(visit, {0, 1}, fibre.y, fibre.z);
      visit(fibre.area, {0, 2});
    }
  }
  if constexpr (std::is_same_v<AnyModel, Model>) {
    for (Member& member : model.members) visit_all(visit, {1, 1}, member.end_springs);
    for (Section& own : model.sections) {
      visit(own.shear_area, {0, 2});
      visit(own.I, {0, 4});
      visit_all(visit, {1, 1}, own.yield_moment);
    }
  } else {
    for (space::Node& node : model.nodes) visit(node.z, {0, 1});
    for (space::Member& member : model.members)
      visit_all(visit, {1, 1}, member.ends[0].springs, member.ends[1].springs);
    for (space::Section& own : model.sections) {
      visit_all(visit, {0, 2}, own.shear_area_y, own.shear_area_z);
      visit_all(visit, {0, 4}, own.Iy, own.Iz, own.J);
      visit_all(visit, {0, 6}, own.Iw);
      visit_all(visit, {0, 1}, own.shear_centre, own.beta_y, own.beta_z);
    }
  }
}

template <class AnyStep, class Visit>
void for_each_load(AnyStep& step, const Visit& visit) {
  const auto concentrated = [&](auto& load) {
    if constexpr (std::is_same_v<AnyStep, Step>) {
      visit_all(visit, {1, 0}, load.fx, load.fy);
      visit(load.mz, {1, 1});
    } else {
      visit_all(visit, {1, 0}, load.force);
      visit_all(visit, {1, 1}, load.moment);
    }
  };
  for (auto& load : step.nodal_loads) concentrated(load);
  for (auto& load : step.point_loads) concentrated(load);
  for (auto& load : step.member_loads) {
    visit(load.strain, {0, 0});
    visit_all(visit, {0, -1}, load.curvature);
    if constexpr (std::is_same_v<AnyStep, Step>) {
      visit_all(visit, {1, -1}, load.qx, load.qy, load.pressure);
      visit(load.qmz, {1, 0});
    } else {
      visit_all(visit, {1, -1}, load.q);
      visit_all(visit, {1, 0}, load.qm);
    }
  }
}

}  // namespace equipath::frames
