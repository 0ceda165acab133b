// The readers of the parts of a case file. They throw InputError("place: cause").
#pragma once

#include <cstddef>
#include <vector>

#include "format/case.hpp"
#include "format/name_index.hpp"
#include "format/parameters.hpp"
#include "support/field.hpp"

namespace equipath::harness {

// Refuses a case or a result of a later format.
void check_format(const Field& root);

Point read_point(const Field& field);
space::Vector3 read_vector(const Field& field);
inline void read_coordinates(const Field& field, Point& point) { point = read_point(field); }
inline void read_coordinates(const Field& field, space::Vector3& vector) {
  vector = read_vector(field);
}
// [y, z] on the axes of a section in space. `what` leads the message for a single number.
std::array<double, 2> read_across(const Field& field, const std::string& what);
std::string read_element(const Field& field, bool of_one_member = false);

// Fails at the first of these keys that the object has.
void refuse_all(const Field& object, Names keys, const std::string& cause);
bool has_any(const Field& object, Names keys);
std::string comma_list(Names keys);

// D is Plane or Space, here and below. This reads {node: [dof, ...], ...}.
template <class D>
std::vector<typename D::Freedom> read_freedoms(const Field& field, const NameIndex& nodes);

template <class D>
typename D::Section read_section(const Field& field, const Scope& scope);

template <class D>
typename D::Member read_member(const Field& field, const NameIndex& nodes,
                               const NameIndex& sections);

// The keys that a step and a run share. `object` is a Field, or acts like one.
template <class Object, class Settings>
void read_method_settings(const Object& object, Settings& settings) {
  object["method"].read(settings.method);
  object["first_increment"].read(settings.first_increment);
  object["branch"].read(settings.branch);
  object["increment_rule"].read(settings.increment_rule);
  object["convergence"].read(settings.convergence);
  object["tolerance"].read(settings.tolerance);
  object["max_iterations"].read(settings.max_iterations);
  object["tangent"].read(settings.tangent);
}

// What the loads of a step may refer to.
template <class D>
struct Structure {
  const typename D::Model& model;
  const NameIndex& nodes;
  const NameIndex& members;
  std::vector<Field> sections;
  const Scope& scope;
};
Schedule read_schedule(const Field& load);
template <class D, class Load>
void read_forces_of(const Field& field, Load& load) {
  for (std::size_t i = 0; i < D::forces.size(); ++i) field[D::forces[i]].read(*forces_of(load)[i]);
}
template <class D>
void read_member_load(const Field& field, const Structure<D>& structure, typename D::Step& step);
template <class D>
typename D::Step read_step(const Field& field, const Structure<D>& structure);
AnyTarget read_until(const Field& field, const AnyModel& model);

// The keys of a target; `value` stands for its load factor or value, of which there may be a list.
AnyTarget read_target(const Field& object, const Field& value, const AnyModel& model);

// The model is not validated yet.
AnyModel read_model(const Field& root, const Parameters& parameters);

// `source` has its parameters, its model and its source.
std::vector<Run> read_runs(const Field& root, const Case& source);

std::vector<DemandedOrder> read_orders(const Field& root, const Case& source);

// Throws InputError unless it is a number that both a solver and the reference can give.
void check_study_quantity(const std::string& quantity, const Run& run);

// The value of "at", with its lists expanded. `listed` says whether it had any.
struct Places {
  std::vector<Place> places{};
  bool listed = false;
};
Places read_places(const Field& field, const AnyModel& model);

// One of the lists that span a table of checks, and the item in it that is meant.
struct TableAxis {
  std::size_t size = 1;
  std::size_t index = 0;
};
void read_checks(const Field& list, const std::vector<TableAxis>& run_axes, const Case& source,
                 Run& run);

// Every run that a check mentions must exist.
void check_run_names(const Field& root, const std::vector<Run>& runs);

}  // namespace equipath::harness
