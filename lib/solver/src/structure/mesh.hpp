// A model's elements, and the numbering of its unknowns.
//
// A state is one vector: the three freedoms of every node, the rotations of hinged or sprung ends,
// then for each member its inner nodes and its elements' inner unknowns, and last the load factor.
// The first two groups are the joint freedoms; everything else is condensed member by member.
#pragma once

#include <Eigen/Core>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "elements/plane.hpp"
#include "equipath/element.hpp"
#include "path/structure.hpp"
#include "sections/axial_law.hpp"
#include "structure/division.hpp"

namespace equipath::detail {

inline Index index_of(Freedom freedom) {
  return static_cast<Index>(3 * freedom.node + equipath::index_of(freedom.dof));
}

struct MeshElement {
  std::unique_ptr<Element> element;
  Vector2d chord;
  double length = 0;
};

struct MeshSpring {
  double extension(const Vector& state) const {
    return state[ends[0]] - (ends[1] < 0 ? 0 : state[ends[1]]);
  }

  std::array<Index, 2> ends{};  // joint freedoms; a negative one is the ground
  std::unique_ptr<AxialLaw> law;
};

struct MeshMember {
  const ElementType* type = nullptr;
  std::array<Index, 6> ends{};  // the joint freedoms at its first and second end
  Vector2d start = Vector2d::Zero();
  Vector2d chord = Vector2d::Zero();
  Division division{};
  Index divisions = 1;  // its elements
  Index first_element = 0;
  Index first_unknown = 0;
  InnerUnknowns inner{};         // of each element
  int spare = 0;                 // places in the state after each element's, for a higher order
  bool pressure_varies = false;  // see ElementFeatures::varying_pressure

  Index element_size() const { return end_unknowns + inner.size(); }
  // The freedoms of node 0 to `divisions` along the member.
  std::array<Index, 3> node(Index i) const {
    if (i == 0) return {ends[0], ends[1], ends[2]};
    if (i == divisions) return {ends[3], ends[4], ends[5]};
    const Index first = first_unknown + 3 * (i - 1);
    return {first, first + 1, first + 2};
  }
  Index first_inner(Index element) const {
    return first_unknown + 3 * (divisions - 1) + (inner.size() + spare) * element;
  }
  // Copies what one element sees of a state.
  Eigen::Map<const Vector> gather(Index element, const Vector& state, double* unknowns) const {
    const auto a = node(element);
    const auto b = node(element + 1);
    unknowns[0] = state[b[0]] - state[a[0]];
    unknowns[1] = state[b[1]] - state[a[1]];
    unknowns[2] = state[a[2]];
    unknowns[3] = state[b[2]];
    std::copy_n(state.data() + first_inner(element), inner.size(), unknowns + end_unknowns);
    return {unknowns, element_size()};
  }
};

// What an imperfection adds at a fraction of an element of a member: ux, uy and rz.
using Distortion =
    std::function<Eigen::Vector3d(std::size_t member, Index element, double fraction)>;

struct MeshOptions {
  std::vector<Division> divisions{};
  Kinematics kinematics = Kinematics::nonlinear;
  bool carry_forces = true;
  Distortion distortion{};
  bool raises_order = false;  // elements without a given order start with a low one
  unsigned threads = 0;
};

struct Mesh : Layout {
  Mesh(const Model& source, const MeshOptions& options);

  const MeshElement& element(const MeshMember& member, Index i) const {
    return elements[member.first_element + i];
  }
  // A rigid member gets one as stiff as the stiffest other part, for those who need a scale. A
  // tapered bar's has the area of the prismatic bar that is as stiff.
  const Section& section(std::size_t member) const;
  bool is_rotation(Index unknown) const { return rotations_[unknown]; }
  // Such as "uy of node 'tip'".
  std::string describe(Index joint_freedom) const;

  // Replaces a member's elements by ones with up to `more` spare unknowns in use.
  void raise_order(std::size_t member, int more);

  const Model& model;
  unsigned threads = 1;
  std::vector<MeshMember> members;
  std::vector<MeshElement> elements;
  std::vector<MeshSpring> springs;  // the model's, then the members' end springs
  std::vector<bool> unused;         // joint rotations that nothing resists
  Index largest_element = end_unknowns;
  bool uneven_pressure = false;  // on some member, and following it
  bool mixed = true;  // all elements are linearly elastic, and have their forces as unknowns
  bool wide = false;  // the tangent needs wide_factorisation()
  std::array<double, 2> least_compliance{};  // see Contrast

 private:
  void number_joints();
  void make_elements(std::size_t member, Segment segment);

  std::map<std::size_t, Section> own_sections_;  // by member
  std::vector<bool> rotations_;
  Distortion distortion_;
};

Kinematics kinematics_of(Geometry geometry);

// Whether each node's rotation is resisted by a member, a spring or a link.
std::vector<bool> rotations_in_use(const Model& model);

}  // namespace equipath::detail
