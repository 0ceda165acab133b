// The equations r(state) = 0 of one stage, and their linearisation, summed over the members.
#pragma once

#include <string>
#include <vector>

#include "frame/attachments.hpp"
#include "frame/condensation.hpp"
#include "frame/tying.hpp"

namespace equipath::detail {

class Assembly final : public Structure {
 public:
  // It gives the mesh's elements the stage's loads. Both must outlive it.
  Assembly(Mesh& mesh, const Stage& stage);

  const Mesh& mesh() const { return mesh_; }
  const Stage& stage() const { return stage_; }
  Index equations() const { return tying_.constraints().equations; }

  double stiffness_along(const Vector& state, const Vector& mode) const override;
  Product stiffness_change(const Vector& state) const override;
  std::vector<Switch> list_switches(const Vector& state) override;
  double longest_step(const Vector& state, const Vector& change) const override;
  double sense_of(const Vector& state, const Vector& mode) const override;
  std::string describe(Index joint_freedom) const override;
  Vector applied_loads(double factor) const override;

  // Whether the laws keep their regimes, which they do from the start under `auto`.
  void keep_regimes(bool keeps);
  // Throws ModelError if a free spin carries a torque.
  void refuse_loaded_spins(const Vector& state);
  // By element; 0 where the model gives the divisions.
  std::vector<double> discretisation_errors(const Vector& state) const;

  struct SupportForces {
    // By joint freedom, in the global axes. A node with any held rotation has all its moments.
    Vector reactions;
    std::vector<double> links;  // what each exerts on its dependent freedom
  };
  // The state must have a balance.
  SupportForces support_forces(const Vector& state);

 private:
  // What one member exerts on its end nodes.
  struct MemberSums {
    EndValues forces;
    const char* failure;
  };
  struct Tangents;

  Inertia assemble(const Request& request, Balance& balance) override;
  Vector solve(Vector forces, double factor) const override;
  Vector nodal_residual() const override;
  void commit_laws(const Vector& state) override;
  bool raise_elements(const Vector& state) override;

  void take_loads(std::size_t member);
  void assemble_members(const Request& request, const Vector& state, const Vector* second);
  Inertia factorize(const Request& request, const Vector* second);
  double largest_force() const;
  Vector held_motion(const Vector& forces, double factor) const;
  Theory theory(const Linearisation& linearisation = {}) const;
  Attachments attachments_at(const Vector& state) const;  // with the stiffness of the ties
  void add_attachment_product(std::span<const double> stiffness, const Vector& motion,
                              Vector& product) const;

  Mesh& mesh_;
  const Stage& stage_;
  Tying tying_;
  Lists<Index> blocks_;  // the members', the attachments' and the ties'
  std::unique_ptr<Factorisation> factors_;
  std::vector<std::size_t> switching_;            // the members whose laws have corners
  std::vector<std::vector<Switch>> switches_of_;  // room for theirs

  // Of the last assembly. Where a node has a quaternion, the forces work on its spin.
  std::vector<MemberSums> sums_;
  Vector on_member_ends_;  // forces and their rates, on each member's joint freedoms
  Attachments attachments_;
  Vector forces_;
  Tied tied_;
  // Of the last factors.
  Vector load_rate_;
  // The joints' unknowns and the load factor, if rotations are finite.
  Vector evaluated_joints_;
  Vector factorised_joints_;
};

}  // namespace equipath::detail
