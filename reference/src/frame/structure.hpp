// What does not change about a frame along its path.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "member.hpp"
#include "ties.hpp"

namespace equipath::reference {

// A member or a spring whose law has corners.
struct Switch {
  bool is_spring = false;
  std::size_t position = 0;  // among those of the model
};

// The nodal coordinates are the translations and rotations of each node, and then those that
// inclined supports hold, in their own axes.
struct Structure {
  Structure(Frame given, const Options& options);
  Structure(const Structure&) = delete;
  Structure& operator=(const Structure&) = delete;

  std::size_t position_of(space::Freedom freedom) const {
    return per_node * freedom.node + std::min(index_of(freedom.dof), per_node - 1);
  }
  // The nodal coordinate that a support or a step means when it holds a freedom.
  std::size_t held_as(space::Freedom freedom) const { return on_support[position_of(freedom)]; }
  space::Freedom freedom_of(std::size_t coordinate) const;
  // The coordinates of a node's translations or rotations, in the axes of its support.
  std::vector<std::size_t> held_as(std::size_t node, bool rotations) const;
  // The coordinates of a node that a spring's extension has, with their shares in it.
  Combination along(const space::Spring& spring, std::size_t node) const;
  bool yields() const { return std::ranges::any_of(members, &MemberProperties::yields); }
  // Its place in a list of all members and then all springs.
  std::size_t slot_of(const Switch& part) const {
    return part.position + (part.is_spring ? members.size() : 0);
  }
  const Branches& branches_of(const Switch& part) const {
    return part.is_spring ? spring_branches[part.position] : members[part.position].branches;
  }

  Frame model;
  std::size_t per_node;  // coordinates
  std::vector<MemberProperties> members;
  std::vector<Branches> spring_branches;
  std::vector<Switch> switches;
  std::vector<Tie> ties;
  std::vector<std::size_t> link_order;  // each link stands after those of its terms
  std::vector<std::size_t> on_support;  // for each coordinate in the global axes, its counterpart

  // Of each nodal coordinate.
  std::vector<bool> used;             // false for a rotation that nothing resists
  std::vector<Combination> combines;  // the independent ones that it follows, if any

  // For each end of each member: which of the joints' rates of twist it has, unless that is held.
  std::vector<std::array<std::optional<std::size_t>, 2>> twist_rates;
  std::size_t twist_rate_count = 0;
  double twist_length =
      unbounded;  // the coordinate of a rate of twist is an angle over this length

  double size = 0;             // the diagonal of a box round the structure
  double least_stiffness = 0;  // force per displacement, of any member or spring over that size
  double greatest_stiffness = 0;
  // Of each member: the force below which its own is round-off, per unit of motion.
  std::vector<double> force_floors;
  double usual_floor = 0;  // the most that any has unless stiff members restrain one another

 private:
  void add_incline(const space::Incline& incline, bool rotations);
  void add_links();
  void find_used();
  void add_guides(std::size_t member);
  void add_diaphragm(std::size_t position);
  void spread_use();
  void add_twist_rates();
  void find_stiffnesses();
};

inline bool is_rotation(space::Freedom freedom) { return freedom.dof >= space::Dof::rx; }

}  // namespace equipath::reference
