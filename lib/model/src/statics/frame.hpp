// The check knows only space. It sees a plane model, and its states, as lying in the xy plane.
#pragma once

#include <optional>
#include <span>
#include <variant>
#include <vector>

#include "equipath/space/axis.hpp"
#include "equipath/space/result.hpp"

namespace equipath::space::statics {

// Iy, J and the shear area along z are 0, and nothing is held out of the plane. What space has no
// field for is left out: moment laws, yield moments, Gauss points and pressure.
Model in_space(const equipath::Model& plane);

// A plane station does not report its unstressed axes, so they are left at zero.
inline Station in_space(const equipath::Station& at) {
  return {.s = at.s,
          .position = {at.x, at.y, 0},
          .displacement = {at.ux, at.uy, 0},
          .rotation = {0, 0, at.rz},
          .force = {at.N, at.V, 0},
          .moment = {0, 0, at.M},
          .yielded = at.yielded,
          .plastic_strain = at.plastic_strain};
}
inline Station in_space(const Station& at) { return at; }

// A node's translation and rotation, or the force and the moment on it. What is missing is 0.
using Triples = std::array<Vector3, 2>;
inline Triples triples_of(const equipath::NodeValues& at) {
  const auto& v = at.values;
  return {{{v[0].value_or(0), v[1].value_or(0), 0}, {0, 0, v[2].value_or(0)}}};
}
inline Triples triples_of(const NodeValues& at) {
  Triples both{};
  for (std::size_t i = 0; i < 6; ++i) both[i / 3][i % 3] = at.values[i].value_or(0);
  return both;
}

// A model of either kind.
class Frame {
  Model lifted_;

 public:
  explicit Frame(const Model& given) : model(given) {}
  explicit Frame(const equipath::Model& given)
      : lifted_(in_space(given)), model(lifted_), plane(&given) {}
  Frame(const Frame&) = delete;

  // Of the i-th member load of a step.
  double pressure_of(std::size_t step, std::size_t i) const {
    return plane ? plane->steps[step].member_loads[i].pressure : 0;
  }

  const Model& model;
  const equipath::Model* plane = nullptr;  // has what only the plane knows
};

// A state of either kind. It copies nothing until it is asked.
class Snapshot {
 public:
  template <class AnyState>
  explicit Snapshot(const AnyState* state)
      : step(state->step),
        load_factor(state->load_factor),
        spring_forces(state->spring_forces),
        link_forces(state->link_forces),
        state_(state) {}

  // Calls a function with the plane or space state itself.
  template <class Visit>
  decltype(auto) visit(const Visit& use) const {
    return std::visit([&](const auto* state) -> decltype(auto) { return use(*state); }, state_);
  }

  // Each is empty if the state does not hold that node or member.
  std::optional<Triples> motion(std::size_t node) const;
  std::optional<Triples> reaction(std::size_t node) const;
  std::vector<Station> stations(std::size_t member) const;

  std::size_t step;
  double load_factor;
  std::span<const double> spring_forces;
  std::span<const double> link_forces;

 private:
  std::variant<const equipath::State*, const State*> state_;
};

}  // namespace equipath::space::statics
