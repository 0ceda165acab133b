// A frame's elements, and the numbering of its unknowns.
//
// A state is one vector: the joint freedoms, the further unknowns of finite rotations, places for
// the gaps of curved ties, then for each member its inner nodes and its elements' inner unknowns,
// and last the load factor. All of a member's own unknowns are condensed onto its ends.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "frame/contrast.hpp"
#include "frame/rotations.hpp"
#include "frame/ties.hpp"
#include "path/structure.hpp"
#include "sections/axial_law.hpp"

namespace equipath::detail {

inline constexpr int quaternion_parts = 4;
inline constexpr int most_parts = quaternion_parts + 1;  // with the rate of twist

// It acts on a sum of joint freedoms.
struct MeshSpring {
  double extension(const Vector& state) const { return sum_of(terms, state) - rest; }
  Stress force(const Vector& state) const { return law.respond(extension(state)); }

  Terms terms;
  AxialLaw law;
  double rest = 0;
};

struct MeshElement {
  std::unique_ptr<FiniteElement> element;
  Vector3d chord;
};

// A member is a chain of nodes, each with `axes` translations and then `parts` of a rotation. Its
// two end nodes are functions of the joint freedoms, and the others are unknowns of the state.
struct MeshMember {
  int node_size() const { return axes + parts; }
  int end_unknowns() const { return axes + 2 * parts; }                       // of an element
  double rotation_unit() const { return parts >= quaternion_parts ? 2 : 1; }  // in radians
  Index inner_node(Index i) const { return first_unknown + node_size() * (i - 1); }
  Index first_inner(Index element) const {
    return inner_node(divisions) + inner.state_size() * element;
  }

  int axes = 2;
  int parts = 1;
  Inner inner{};        // of each element
  Index divisions = 1;  // its elements
  Index first_element = 0;
  Index first_unknown = 0;
  Division division{};
  Vector3d start = Vector3d::Zero();
  std::optional<int> order{};
  int spare_orders = 0;
};

// What imperfections add to the unstressed shape, at a fraction of an element of a member. The
// displacement is the whole one.
struct Distortion : std::function<Motion(std::size_t member, Index element, double fraction)> {
  Vector joints{};  // the same by joint freedom
};

struct MeshOptions {
  std::vector<Division> divisions{};
  Kinematics kinematics = Kinematics::nonlinear;
  bool carry_forces = true;
  Distortion distortion{};
  bool raises_order = false;  // elements without a given order start with a low one
  unsigned threads = 0;
  bool yields = false;  // in linear buckling the sections stay elastic
};

class Mesh : public Layout {
 public:
  Mesh(const Frame& source, const MeshOptions& options);
  Mesh(const Mesh&) = delete;

  FiniteElement& element(std::size_t member, Index i) const {
    return *elements[members[member].first_element + i].element;
  }
  // Replaces a member's elements by ones whose order is up to `more` higher.
  void raise_order(std::size_t member, int more);
  // Of the unstressed section at a fraction of a member, with its bow and imperfections.
  Matrix3d section_axes(std::size_t member, double s) const;
  bool has_curved_ties() const;  // under its kinematics
  // EA, or a scale that stands for a rigid member's.
  double axial_stiffness(std::size_t member) const;

  const Frame& frame;
  Freedoms freedoms;
  Rotations rotations;
  std::vector<Tie> ties;
  std::vector<MeshMember> members;
  std::vector<MeshElement> elements;
  std::vector<MeshSpring> springs;  // the model's, then the members' end springs
  Lists<Index> member_freedoms;     // the joint freedoms of each one's first and second end
  std::vector<std::array<Matrix3d, 2>> end_axes;  // of each one's end sections, in space
  // The tangent is nearly linear in the state, as it is where the forces are unknowns.
  bool mixed = true;
  bool wide = false;  // it needs 32 digits
  // The stiffness of the stiffest part, as a moment per radian. It scales equations that have no
  // stiffness of their own, such as prescribed rotations and the restraints of free spins.
  double stiffest = 0;

 private:
  void add_springs();
  bool is_distorted(std::size_t member) const;
  Motion distortion_at(std::size_t member, Index element, double fraction) const;
  void choose_order(std::size_t member, bool plain, bool rises);
  void make_elements(std::size_t member);
  void number_unknowns(MeshMember& member, std::vector<double>& units);

  Distortion distortion_;
  bool carry_forces_;
  double twist_unit_ = 0;
  Contrast contrast_;
};

Kinematics kinematics_of(Geometry geometry);

}  // namespace equipath::detail
