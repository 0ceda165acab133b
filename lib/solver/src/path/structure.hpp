// All that path following knows of a structure: equations r(state) = 0 in one vector of unknowns,
// whose last is the load factor λ, and their tangent K = ∂r/∂u by all the others. One Structure
// serves one stage, which is a stretch of the path on which the supports do not change and every
// load is linear in λ.
//
// Every function names the state that it speaks of, so they may be called in any order.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "equipath/element.hpp"
#include "sections/switch.hpp"
#include "sparse/inertia.hpp"

namespace equipath::detail {

using Eigen::Index;
using Vector = Eigen::VectorXd;

inline double factor_of(const Vector& state) { return state[state.size() - 1]; }

// What one unknown stands for.
struct Role {
  // A dependent freedom is linked to others, or unused. One that moves along an incline is free.
  enum class Support : std::uint8_t { free, held, dependent };
  Support support = Support::free;  // of a joint freedom
  bool rotation = false;
  bool nodal = false;  // it is a freedom of a node, be that a joint or between two elements
};

// What the unknowns are. The freedoms of the nodes come first, then any other joint freedoms.
struct Layout {
  Index factor_index() const { return unit.size() - 1; }

  // What makes each unknown a pure number: 1/size for a translation, 1 for a rotation, and 0 for a
  // force and for λ. A vector times these units is called a motion.
  Vector unit{};
  Index displacements = 0;  // how many units are not 0
  Index node_freedoms = 0;
  Index joint_freedoms = 0;
  double size = 1;  // a length that depends on neither orientation nor numbering
  Kinematics kinematics = Kinematics::nonlinear;
  bool hookean = true;   // no section has a nonlinear law
  bool cables = false;   // whose tension gives stiffness even in linear geometry
  unsigned threads = 1;  // that its size can keep busy

  // Stiffnesses against a motion (see `unit`), and so in units of work. `least_stiffness` is that
  // of the softest member or spring, with each member taken as long as the structure.
  // `stiffness_noise` is the round-off of a factorisation.
  double least_stiffness = 1;
  double stiffness_noise = 0;

  // The rest depends on the stage.
  std::vector<Role> roles{};  // by unknown
  // Whether the signs of the pivots give the stability index, as they do in second-order theory.
  bool symmetric = true;
  // A cable carries a load along its length, or a member lies on a one-sided foundation. Neither
  // has a linear response while the load grows from zero.
  bool sagging = false;
  // The name of a member that is kept from spinning about its axis only by the solver, although
  // its section has a direction.
  std::optional<std::string> rolling_member{};
};

// The largest translation over the model's size, or rotation.
inline double largest_motion(const Layout& layout, const Vector& a) {
  return a.cwiseProduct(layout.unit).cwiseAbs().maxCoeff();
}

// The displacements of one state, with the force unknowns and λ of another.
inline Vector with_forces_of(const Layout& layout, const Vector& displaced, const Vector& loaded) {
  return (layout.unit.array() == 0).select(loaded, displaced);
}

// Where a stage starts and ends, and its load step's method. See Step.
struct Control {
  std::size_t step = 0;
  double start = 0;                   // the load factor
  std::optional<Index> coordinate{};  // whose value ends it; empty for the load factor
  double value = 1;
  int crossings = 1;
  bool ends_step = true;
  bool releases = false;  // its load step frees a support
  Method method = Method::automatic;
  std::optional<double> first_increment{};
  Branch branch = Branch::stay;
  std::optional<Index> controlled{};
  std::optional<IncrementRule> increment_rule{};
  std::optional<ConvergenceTest> convergence{};
  std::optional<double> tolerance{};
  std::optional<int> max_iterations{};
  Tangent tangent = Tangent::consistent;
};

// Which derivative of the forces the elements are asked for. The forces do not depend on it.
struct Linearisation {
  Tangent tangent = Tangent::consistent;
  bool stress_stiffness = true;
  friend bool operator==(const Linearisation&, const Linearisation&) = default;
};

// Which matrix is to be factorised.
struct Stiffness {
  Vector state;
  // Springs to the ground, by joint freedom, or empty. They are in the matrix, and not in r.
  Vector ground{};
  Linearisation linearisation{};
  // If `second` is given, the matrix is K(state) + weight (K(second) - K(state)). Where K is nearly
  // linear in the state, K(state + weight (second - state)) may stand for it.
  Vector second{};
  double weight = 0;
};

// The forces in a state.
struct Balance {
  std::string failure{};  // why the rest is unusable; empty if it is not
  Vector residual{};      // internal less external forces: at a held freedom, the reaction
  // Of any member or spring. A moment counts as a force at the structure's size.
  double largest_force = 0;
};

class Structure;

// A factorised matrix. A structure has room for one, so if this is used after a later one was
// made, it is factorised again.
class Factors {
 public:
  explicit operator bool() const { return failure().empty(); }
  const std::string& failure() const { return record_->failure; }
  const Vector& state() const { return record_->matrix.state; }

  // The stability index; for an unsymmetric tangent, 1 if its determinant is negative, else 0.
  int index() const;
  int negative_pivots() const { return record_->inertia.negatives - held_negatives_; }
  double log_determinant() const { return record_->inertia.log_determinant() + held_logarithm_; }
  // K⁻¹ forces, with the supports at rest.
  Vector solve(Vector forces) const;
  // The derivative of the state by λ. It needs factors from Structure::linearise.
  Vector response() const;

  // These factors, with each solution constrained to be orthogonal to the modes in the layout's
  // units. The pivot count and the determinant become those of the constrained structure.
  Factors without(const std::vector<Vector>& modes) const;
  // For the papers' methods: the residual of any state at the nodal unknowns alone, once these
  // factors have satisfied the elements' inner equations to first order.
  Vector nodal_residual(const Vector& state) const;

 private:
  friend class Structure;
  struct Record {
    Stiffness matrix;
    bool with_forces = false;
    std::string failure{};
    Inertia inertia{};
    Vector response{};  // with no mode held, once it has been asked for
  };
  // The condition force·u = 0 on a solution u, and K⁻¹ force over force·K⁻¹ force.
  struct HeldMode {
    Vector force;
    Vector deflection;
  };
  Factors(Structure& structure, std::shared_ptr<Record> record)
      : structure_(&structure), record_(std::move(record)) {}
  Vector solve(Vector forces, double factor) const;

  Structure* structure_;
  std::shared_ptr<Record> record_;
  std::vector<HeldMode> held_;
  int held_negatives_ = 0;  // what the held modes change in the inertia
  double held_logarithm_ = 0;
};

class Structure {
 public:
  virtual ~Structure() = default;

  const Layout& layout() const { return layout_; }
  const Control& control() const { return control_; }

  // The equations. None of these repeats what it has just computed.
  Balance balance(const Vector& state);
  Factors linearise(Stiffness matrix);  // with the forces
  Factors factorise(Stiffness matrix);  // without them
  std::size_t factorizations = 0;

  // mode·K mode, for a mode that Factors::solve gave. It is summed over the elements, where no
  // axial stiffness cancels, so it stays accurate when the pivots do not.
  virtual double stiffness_along(const Vector& state, const Vector& mode) const = 0;
  // The product with K(state) - K(0) for linear buckling, or nothing if there is none.
  using Product = std::function<Vector(const Vector&)>;
  virtual Product stiffness_change(const Vector& state) const = 0;

  // The bounds of the regimes that the laws are in. Under `auto` only set_regime changes a regime.
  std::vector<Switch> switches(const Vector& state);
  // The same, for a state that will not be asked for again.
  virtual std::vector<Switch> list_switches(const Vector& state) = 0;
  void set_regime(const Switch& bound, int regime);
  // Makes a state part of the materials' history.
  void commit(const Vector& state);
  // Gives more of the unknowns to the elements that need them in this state, and returns whether
  // any did. All states keep their meaning.
  bool raise_order(const Vector& state);

  // The multiple of `change` at which a node turns by half a radian, or an element's chord changes
  // by half its length. Neither counts in linear geometry. An element may set a bound of its own.
  virtual double longest_step(const Vector& state, const Vector& change) const = 0;
  // 1 or -1: that which makes a mode point as the result shows it.
  virtual double sense_of(const Vector& state, const Vector& mode) const = 0;
  // Such as "uy of node 'tip'".
  virtual std::string describe(Index joint_freedom) const = 0;
  // For the papers' methods: on the joint freedoms, with half of each member's load at either end.
  virtual Vector applied_loads(double factor) const = 0;

 protected:
  // What an implementation provides besides. It keeps no record of what it has computed.
  struct Request {
    const Stiffness& matrix;
    bool forces = false;
    bool factors = false;
  };
  // Fills in the balance if the forces are asked for, and returns the inertia if the factors are.
  // It sets Balance::failure if an element fails. A request for the forces alone keeps the factors.
  virtual Inertia assemble(const Request& request, Balance& balance) = 0;
  // The change of the state under added `forces` and a change `factor` of λ, by the last factors.
  // `factor` must be 0 unless one assembly gave both those factors and the residual.
  virtual Vector solve(Vector forces, double factor) const = 0;
  // See Factors::nodal_residual. It speaks of the last forces and the last factors.
  virtual Vector nodal_residual() const = 0;

  virtual void commit_laws(const Vector& state) = 0;
  virtual bool raise_elements(const Vector& /*state*/) { return false; }

  // Must be called when an implementation changes its equations by itself.
  void forget();

  Layout layout_;  // the constructor of an implementation fills in both
  Control control_;

 private:
  friend class Factors;
  void run(const Request& request, Factors::Record& record);
  void hold(const std::shared_ptr<Factors::Record>& record);

  std::shared_ptr<Factors::Record> factorised_;  // whose factors the implementation holds
  Vector evaluated_;                             // the state whose forces it holds
  Balance balance_;                              // there
  Vector switched_;                              // the state whose switches it holds
  std::vector<Switch> switches_;
};

}  // namespace equipath::detail
