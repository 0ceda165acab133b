// The table of the joint freedoms: those of each node, and then those of the members' ends that
// are released or sprung, of warping and of diaphragms. It also replays the steps, to say what is
// held in each.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "frame/frame.hpp"

namespace equipath::detail {

inline constexpr Index none = -1;

// The places of a vector's x, y and z, with `none` for those that the frame does not have.
using Triple = std::array<Index, 3>;

inline Vector3d gathered(const Triple& places, const Vector& values) {
  return Vector3d::NullaryExpr([&](Index k) { return places[k] == none ? 0 : values[places[k]]; });
}
inline void add_at(const Triple& places, const Vector3d& part, Vector& values) {
  for (int k = 0; k < 3; ++k) {
    if (places[k] != none) values[places[k]] += part[k];
  }
}

// The axis along or about which a freedom moves.
inline Vector3d axis_of(space::Dof dof) {
  return Vector3d::Unit(static_cast<Index>(index_of(dof)) % 3);
}

struct Term {
  Index index = 0;
  double factor = 1;
};
using Terms = std::vector<Term>;

inline double sum_of(const Terms& terms, const Vector& values) {
  double sum = 0;
  for (const auto [index, factor] : terms) sum += factor * values[index];
  return sum;
}
// Adds the terms of the product of a vector with these places.
inline void add_along(const Triple& places, const Vector3d& vector, Terms& terms) {
  for (int k = 0; k < 3; ++k) {
    if (places[k] != none && vector[k] != 0) terms.push_back({places[k], vector[k]});
  }
}

// Lists of any lengths, in one array.
template <class Item>
class Lists {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  std::span<const Item> operator[](std::size_t i) const {
    return {items_.data() + starts_[i], items_.data() + starts_[i + 1]};
  }
  std::span<const Item> all() const { return items_; }
  std::size_t start(std::size_t i) const { return starts_[i]; }  // among those
  void add(Item item) { items_.push_back(item); }                // to the list that close() ends
  void close() { starts_.push_back(items_.size()); }

 private:
  std::vector<Item> items_;
  std::vector<std::size_t> starts_{0};
};

// Each joint freedom as a sum of terms on the equations: one if it is free, and none if it is held.
// Inclined supports and ties give several.
struct Constraints {
  Lists<Term> terms;
  Index equations = 0;
  Lists<Term> shares{};  // by which a force passes to the equations, unless those are the terms
  bool constant = true;  // otherwise the factors change with the state
};

class Freedoms {
 public:
  struct Entry {
    space::Freedom at;
    std::optional<std::size_t> member{};  // whose end it moves
    bool warping = false;                 // then only the node of `at` has a meaning
  };

  explicit Freedoms(const Frame& frame);

  const Frame& frame() const { return frame_; }
  double extent() const { return extent_; }  // the largest distance of a node from the first
  Index size() const { return std::ssize(entries_); }
  Index of_nodes() const { return of_nodes_; }
  const Entry& operator[](Index freedom) const { return entries_[freedom]; }
  std::string describe(Index freedom) const;  // such as "uy of node 'tip'"

  Index of(space::Freedom freedom) const { return alike(freedom)[index_of(freedom.dof) % 3]; }
  const Triple& translations(std::size_t node) const { return nodes_[node][0]; }
  const Triple& rotations(std::size_t node) const { return nodes_[node][1]; }
  // Whichever of those two has this freedom.
  const Triple& alike(space::Freedom at) const { return nodes_[at.node][is_rotation(at) ? 1 : 0]; }
  // Whether a member, a spring or a link resists a node's rotation. Otherwise it stays zero.
  bool turns(std::size_t node) const { return turns_[node]; }

  // A released or sprung end has a freedom for each such axis of its section. In space that is the
  // turn against the joint. Plane rotations add, so there it is the end's whole rotation.
  const Triple& hinges(std::size_t member, std::size_t end) const { return hinges_[member][end]; }
  // A sliding end has a freedom for each such axis, and translations of its own that follow them.
  const Triple& slides(std::size_t member, std::size_t end) const;
  const Triple& translations(std::size_t member, std::size_t end) const;
  std::vector<Index> turning(std::size_t member, std::size_t end) const;  // what turns that end
  // The turn of a released or sprung end against its joint.
  Terms hinge_rotation(std::size_t member, std::size_t end, std::size_t axis) const;
  // The small rotation of a beam's end about any axis.
  Terms end_rotation(std::size_t member, std::size_t end, const Vector3d& axis) const;
  // The rate of twist of a member's end, which ends in line share; none unless the member warps.
  Index warping(std::size_t member, std::size_t end) const {
    return warping_.empty() ? none : warping_[member][end];
  }
  Index angle_of(std::size_t diaphragm) const { return angles_[diaphragm]; }  // in space
  Terms extension_of(const space::Spring& spring) const;
  // Adds the freedoms that a member's end depends on: its translations, rotations and warping.
  void list_end(std::size_t member, std::size_t end, Lists<Index>& list) const;

  // The axes in which a node's freedoms are held, as columns.
  Matrix3d support_axes(std::size_t node) const;
  bool is_inclined(std::size_t node) const { return inclines_.contains(node); }
  // By freedom, in those axes.
  const std::vector<bool>& held_in(std::size_t step) const { return held_[step]; }
  bool is_idle(Index freedom) const;  // a rotation that nothing resists

 private:
  Index add(const Entry& entry);
  void add_end(std::size_t member, std::size_t end);
  std::vector<Index> add_warping();  // returns those that are held
  void replay_steps(const std::vector<Index>& held_warping);

  const Frame& frame_;
  std::vector<Entry> entries_;
  Index of_nodes_ = 0;
  std::vector<std::array<Triple, 2>> nodes_;
  std::vector<std::array<Triple, 2>> hinges_;
  std::vector<std::array<Index, 2>> warping_;
  std::vector<bool> turns_;
  // The slides and the translations of each sliding end, by 2 member + end.
  std::map<std::size_t, std::array<Triple, 2>> sliding_;
  std::vector<Index> angles_;
  double extent_ = 0;
  std::map<std::size_t, Matrix3d> inclines_;
  std::vector<std::vector<bool>> held_;
};

// Calls visit(freedom) for each freedom that a spring or a link names.
template <class Visit>
void for_each_attached(const Frame& frame, const Visit& visit) {
  for (const space::Spring& spring : frame.springs) {
    visit(spring.freedom);
    if (spring.other_node) visit(space::Freedom{*spring.other_node, spring.freedom.dof});
  }
  for (const space::Link& link : frame.links) {
    visit(link.dependent);
    for (const space::Link::Term& term : link.terms) visit(term.freedom);
  }
}

}  // namespace equipath::detail
