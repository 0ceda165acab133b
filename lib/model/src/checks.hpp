// What the checks of a model share. Their templates take plane and space types alike.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string>
#include <string_view>
#include <type_traits>

#include "equipath/model.hpp"
#include "equipath/names.hpp"
#include "equipath/space/model.hpp"

namespace equipath::detail {

// The parts of a place, which are only joined when something is wrong.
struct Place {
  std::string_view first{};
  std::string_view second{};
  std::string_view third{};
};

[[noreturn]] inline void refuse(const Place& place, std::string_view cause) {
  std::string path(place.first);
  for (const std::string_view part : {place.second, place.third}) {
    if (!part.empty()) path.append(".").append(part);
  }
  throw ModelError(path, std::string(cause));
}

inline void require(bool condition, const Place& place, std::string_view cause) {
  if (!condition) refuse(place, cause);
}

inline void require_positive(double value, const Place& place) {
  require(std::isfinite(value) && value > 0, place, "must be a positive, finite number");
}

inline void require_finite(std::initializer_list<double> values, const Place& place) {
  for (const double value : values) require(std::isfinite(value), place, "must be finite");
}

inline void require_finite(const space::Vector3& vector, const Place& place) {
  require_finite({vector[0], vector[1], vector[2]}, place);
}

inline void require_node(const space::Model& model, std::size_t node, const Place& place) {
  require(node < model.nodes.size(), place, "there is no such node");
}

inline void require_direction(const space::Vector3& vector, const Place& place) {
  require(std::isnormal(std::hypot(vector[0], vector[1], vector[2])), place,
          "must be a finite vector other than 0");
}

inline std::string item(const std::string& list, std::size_t position) {
  return list + "[" + std::to_string(position) + "]";
}

template <class AnyModel>
using FreedomOf = typename decltype(AnyModel::supports)::value_type;

template <class AnyFreedom>
inline constexpr std::size_t per_node = std::is_same_v<AnyFreedom, Freedom> ? 3 : 6;

template <class AnyFreedom = Freedom>
std::size_t slot(AnyFreedom freedom) {
  return per_node<AnyFreedom> * freedom.node + index_of(freedom.dof);
}

template <class AnyModel>
std::size_t count_slots(const AnyModel& model) {
  return per_node<FreedomOf<AnyModel>> * model.nodes.size();
}

template <class AnyModel>
std::string describe(const AnyModel& model, FreedomOf<AnyModel> freedom) {
  return std::string(name_of(freedom.dof)) + " of node '" + model.nodes[freedom.node].name + "'";
}

// Requires it to be finite between two fractions, and positive too if so asked. `subject` leads
// the cause.
void validate_profile(const Profile& profile, double from, double to, bool positive,
                      const Place& place, const std::string& subject = {});
void validate_shape(const Section& section);
void validate_shape(const space::Section& section);
// What beams and bars ask of the valid sections that they have.
void validate_shapes_in_members(const Model& model);
void validate_shapes_in_members(const space::Model& model);
void warn_of_warping(const space::Model& model, std::vector<std::string>& warnings);
// These take a plane model as it is lifted, and each relies on those before it. `extent` is the
// largest coordinate.
void validate_members(const space::Model& model, double extent, bool spatial);
void validate_joints(const space::Model& model, bool spatial);
void validate_steps(const space::Model& model);
// What warping and the loads ask of the members.
void validate_space_members(const space::Model& model);

}  // namespace equipath::detail
