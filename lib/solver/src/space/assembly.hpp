// The equations r(state) = 0 of one stage of a space frame, and their linearisation.
//
// Forces and motions are summed and solved for with moments and spins at the nodes that have a
// quaternion. Only residual(), solve() and response() speak of the state's own unknowns. There, a
// quaternion's length, a prescribed rotation and a watched rotation vector each have an equation
// that only says how far they are from their values.
#pragma once

#include "space/stage.hpp"

namespace equipath::space::fe {

class Assembly final : public detail::Structure {
 public:
  // It gives the mesh's members the stage's loads.
  Assembly(Mesh& mesh, const Stage& stage, Kinematics kinematics, unsigned threads);

  double stiffness_along(const Vector& state, const Vector& mode) const override;
  Product stiffness_change(const Vector& state) const override;

  double longest_step(const Vector& state, const Vector& tangent) const override;
  double sense_of(const Vector& state, const Vector& mode) const override;
  void keep_regimes(bool keeps);
  std::vector<detail::Switch> switches(const Vector& state) override;
  void commit(const Vector& state) override;
  // Throws ModelError if a free spin carries a torque.
  void refuse_loaded_spins(const Vector& state);

  std::string describe(Index freedom) const override { return joints_.describe(freedom); }
  Vector applied_loads(double factor) const override;

  Index equations() const { return equations_->size(); }
  Theory theory() const;
  // A member's local vector.
  Vector local_state(std::size_t m, const Vector& state) const;
  // Of the state last evaluated.
  std::vector<NodeValues> reactions(std::span<const std::size_t> nodes) const;
  const std::vector<double>& link_forces() const { return link_forces_; }

  Shape shape(const Vector& state, std::span<const std::size_t> nodes, bool with_members) const;
  // Returns the factor that gives the mode the shape's size and sense.
  double mode_shape(const Vector& state, const Vector& mode, Shape& result) const;

 private:
  // A member's local vector, and its ends as functions of its block's freedoms.
  struct Ends {
    Vector local;
    Matrix gradient;
    std::array<Turn, 2> turns{};
  };
  // What one evaluation sums.
  struct Sums {
    Vector forces;
    Vector load_rate;
    Vector moments;   // the part that members and loads exert on the nodes, about fixed axes
    Vector attached;  // the part that springs and links exert
  };
  struct MemberSums {
    Vector forces;  // on its block
    Vector load_rate;
    std::array<Vector3d, 2> moments;
    const char* failure;
    Matrix gradient;  // when it was last factorised
  };

  Ends ends_of(std::size_t m, const Vector& state) const;
  // The stiffness that the forces on a member's local ends owe to the second derivatives.
  void add_turning(std::size_t m, const Ends& ends, const Vector& force, Matrix& stiffness) const;
  bool assemble(const Vector& state, bool factorize);
  void assemble_member(std::size_t m, const Vector& state, bool factorize);
  std::vector<Block> attach(const Vector& state, Sums& sums) const;
  Block nodal_load(const Stage::NodeLoad& load, const Vector& state, Sums& sums) const;
  Sums no_sums() const;
  Vector gaps(const Vector& state) const;
  Vector residual_of(Vector forces, const Vector& state) const;
  double strain_of(std::size_t m, const Vector& state) const;

  detail::Inertia assemble(const Request& request, detail::Balance& balance) override;
  Vector solve(Vector forces, double factor) const override;
  Vector nodal_residual() const override;
  void assign_roles();
  Vector solve_condensed(Vector values, const Vector& held) const;
  void reduce(Vector& values) const;
  void recover(Vector& values) const;
  Vector multiply(const Vector& state, const Vector& motion) const;

  Mesh& mesh_;
  const Joints& joints_;
  const Stage& stage_;
  unsigned threads_;
  bool symmetric_;
  std::vector<Block> blocks_;  // the members', then the springs' and the nodal loads'
  std::optional<Equations> equations_;
  std::vector<MemberSums> member_sums_;
  std::vector<std::size_t> with_laws_;  // the members whose laws have corners
  std::vector<bool> dependent_;         // by joint freedom

  Sums sums_;
  Vector residual_;
  Vector load_rate_;  // when it was last factorised
  std::vector<double> link_forces_;
  double largest_force_ = 0;
  Vector ground_;
  detail::Inertia inertia_;
  std::string failure_;
  detail::Linearisation linearisation_;
  Vector evaluated_;  // the states of the last forces and the last factors
  Vector factorized_;
};

}  // namespace equipath::space::fe
