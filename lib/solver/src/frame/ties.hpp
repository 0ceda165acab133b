// The conditions c(u) = 0 that links, sliding ends and diaphragms set on the joint freedoms u. Each
// is c = terms · u + g(u), where the remainder g is of second order in the rotations and slides.
//
//   a link          u − Σ factor u′
//   a sliding end   e · (u_end − u_joint − Σ d_k R e_k)     for each global axis e
//   a diaphragm     e · (u − u₁ − (Q − 1) r)                for two axes e in its plane
//                   2 (n · v cos φ/2 − w sin φ/2)           for the node's quaternion (w, v)
//
// An end turns by R, and slides by d_k along its section's axis e_k. A diaphragm turns by Q, which
// is the angle φ about its normal n, and a node lies at r from its first one.
#pragma once

#include "frame/dependence.hpp"

namespace equipath::detail {

struct Tie {
  enum class Kind : std::uint8_t { link, slide, floor_shift, floor_turn };
  Kind kind = Kind::link;
  Terms terms{};
  std::size_t owner = 0;             // the link, the member or the diaphragm
  std::size_t at = 0;                // the member's end, or the diaphragm's node
  Vector3d axis = Vector3d::Zero();  // e
  Vector3d arm = Vector3d::Zero();   // r
};

// `imperfection` is by joint freedom, or empty.
std::vector<Tie> ties_of(const Freedoms& freedoms, const Vector& imperfection = {});
// Of the perfect structure, in small motions.
Dependence dependence_of(const Freedoms& freedoms, const std::vector<bool>& held);

// The unstressed axes of the section at a member's end, with its bow.
Matrix3d end_section(const Frame& frame, std::size_t member, std::size_t end);

}  // namespace equipath::detail
