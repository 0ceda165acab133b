// The equations r(state) = 0 of one stage, and their linearisation, summed over the elements.
#pragma once

#include <string>
#include <vector>

#include "structure/factorisation.hpp"
#include "structure/probe.hpp"

namespace equipath::detail {

class Assembly final : public Structure {
 public:
  Assembly(Mesh& mesh, const Stage& stage);

  const Mesh& mesh() const { return mesh_; }
  const Stage& stage() const { return stage_; }
  Index equations() const { return joints_.equations(); }
  // What each link exerts on its dependent freedom.
  const std::vector<double>& link_forces() const { return link_forces_; }

  const Vector& residual() const { return residual_; }

  double stiffness_along(const Vector& state, const Vector& mode) const override;
  Product stiffness_change(const Vector& state) const override;
  double longest_step(const Vector& state, const Vector& tangent) const override;
  double sense_of(const Vector& state, const Vector& mode) const override;
  std::vector<Switch> switches(const Vector& state) override;
  void commit(const Vector& state) override;
  std::string describe(Index joint_freedom) const override { return mesh_.describe(joint_freedom); }
  Vector applied_loads(double factor) const override;

  // Whether the laws keep their regimes, which they do from the start under `auto`.
  void keep_regimes(bool keeps);

 private:
  struct Task {
    const Vector& state;
    bool factorize = false;
    bool pivots_only = false;
    const Vector* second = nullptr;
    double weight = 0;
  };
  struct MemberSums {
    Vector6 forces;
    Vector6 load_rate;
    const char* failure;
  };

  Inertia assemble(const Request& request, Balance& balance) override;
  Vector solve(Vector forces, double factor) const override;
  Vector nodal_residual() const override;
  bool raise_elements(const Vector& state) override;

  void assign_roles();
  double largest_force(const Vector& state) const;
  bool assemble(const Task& request);
  void assemble_member(std::size_t m, const Task& request, Probe& probe, Probe& second_probe);
  void add_point_loads(std::size_t m, double factor);
  double load_step(std::size_t m) const;
  void add_load_rate(std::size_t m, const Vector& state, Probe& probe);
  bool factorize_joints(const Task& request);
  bool loads_turn() const;

  Mesh& mesh_;
  const Stage& stage_;
  bool symmetric_;
  Joints joints_;
  std::unique_ptr<Factorisation> factors_;
  std::vector<MemberSums> sums_;
  struct SwitchingElement {
    std::size_t member;
    Index element;
    Switching* law;
  };
  std::vector<SwitchingElement> switching_;
  std::vector<bool> dependent_;  // by joint freedom
  Vector residual_;
  Vector load_rate_;
  Vector factorised_load_rate_;
  std::vector<double> link_forces_;
  Vector ground_;
  Inertia inertia_;
  std::string failure_;
  Linearisation linearisation_;
};

}  // namespace equipath::detail
