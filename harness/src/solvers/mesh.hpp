// The ready mesh that an outside solver gets, and the member loads on it.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "format/any_model.hpp"
#include "solvers/section_mesh.hpp"

namespace equipath::harness {

inline constexpr int ready_divisions = 64;

// Gives that many divisions to the beams that have none.
template <class M>
M with_divisions(M model, int divisions);

// With 2^level times the divisions in each beam, rounded up.
AnyModel refined(AnyModel model, int level);

// The fewest of any beam, or 0 if there is none.
int divisions_of(const AnyModel& model);

// `Vector` is a Point in the plane, and a space::Vector3 in space.
template <class Vector>
struct MeshOf {
  std::vector<Vector> nodes{};                     // the model's nodes first, in their order
  std::vector<std::vector<std::size_t>> chains{};  // the nodes along each member, ends included
  std::vector<std::vector<double>> fractions{};    // of each member, at which its elements meet
};
using Mesh = MeshOf<Point>;
using SpaceMesh = MeshOf<space::Vector3>;

// Cuts each beam wherever its section or its loads have a kink or a jump, and between these into
// equal elements no longer than one of its divisions. An element spans `pieces` links of its chain.
// Other members stay whole.
Mesh mesh_of(const Model& model, int pieces = 1);
SpaceMesh mesh_of(const space::Model& model, int pieces = 1);

// The values at the start, middle and end of a stretch. At a jump they are those inside it.
std::array<double, 3> samples_of(const Profile& profile, double from, double to);

// A stretch of an element over which a load is smooth. On a beam it is the whole element.
template <class Vector>
struct LoadPatchOf {
  std::size_t element = 0;  // counted along the member
  double from = 0;          // fractions of the element
  double to = 1;
  std::array<double, 3> factors{};  // of the load's profile
  std::array<Vector, 3> q{};        // in global axes, per unit of initial length
  std::array<Vector, 3> qm{};       // likewise, in space
};
using LoadPatch = LoadPatchOf<Point>;
std::vector<LoadPatch> patches_of(const Model& model, const Mesh& mesh, const MemberLoad& load);
std::vector<LoadPatchOf<space::Vector3>> patches_of(const space::Model& model,
                                                    const SpaceMesh& mesh,
                                                    const space::MemberLoad& load);

// A point load in global axes. On a beam it is at an end of an element.
template <class Vector>
struct ElementForce {
  std::size_t element = 0;
  double at = 0;
  Vector force{};
};
ElementForce<Point> element_force(const Model& model, const Mesh& mesh, const PointLoad& load);
ElementForce<space::Vector3> element_force(const space::Model& model, const SpaceMesh& mesh,
                                           const space::PointLoad& load);
space::Vector3 global_moment(const space::Model& model, const space::PointLoad& load);

// The case file that a command gets: plain numbers, no checks, and the key "mesh". With
// `buckling_modes` it asks for that many buckling factors in place of a path.
std::string meshed_case(const AnyModel& model, int buckling_modes = 0,
                        const FibreBeams& beams = {});

}  // namespace equipath::harness
