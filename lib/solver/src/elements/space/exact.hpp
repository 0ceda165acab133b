// The geometrically exact rod, of any order, and the rigid member as its limit.
//
// Only the rotation is interpolated, as a polynomial quaternion q of any length. The vector part of
// κ = 2 q⁻¹q' is the curvature, and its scalar part is the slope of ln|q|². That part gets a
// stiffness too, which keeps |q| at 1 and does no work. The force n(s) is the unknown f at the
// second end plus the loads beyond s. With a quaternion of stresses σ, the compliances c and D and
// the unstressed tangent t₀, the Lagrangian is that of Hellinger and Reissner,
//   f·d + ∫ σ·(κ - κ₀) - ½ σ·c σ - n·(r' - t₀) + ½ n·D n ds.
// It has only compliances, so nothing locks. With as many Gauss points as the order p this is
// collocation, whose error at the ends is of the order 2p.
//
// The unknowns of σ are its p Legendre coefficients, so that they keep their meaning when the order
// rises. The element eliminates them itself, unless it is so stiff that doubles would not do.
//
// Where sections yield, their law gives σ from κ and from an axial strain at each point. Those
// strains are then the unknowns in the place of σ (yielding.hpp).
//
// A thin-walled section adds terms in its rate of twist k = κ₁ - κ₀₁: to r' (rod_point.hpp), to the
// curvatures on which σ works, and its warping, whose stresses follow σ (warping.hpp). A foundation
// adds unknowns before all stresses (bed.hpp).
#pragma once

#include <algorithm>

#include "elements/bed.hpp"
#include "elements/space/warping.hpp"
#include "elements/yielding.hpp"

namespace equipath::detail::spatial {

// A quaternion for each Gauss point, or for each Legendre polynomial.
using Quaternions = Eigen::Matrix<double, 4, Eigen::Dynamic, 0, 4, max_order>;
using Values = WarpingField::Values;
using TwistRows = WarpingField::Rows;

class ExactRod final : public Beam {
 public:
  explicit ExactRod(const Placement& placement);
  Inner inner() const override;
  double length() const override { return length_; }

  void sum_loads() override;
  void respond(const LocalState& at, Wanted wanted, Response& response) const override;

  // In exact_stresses.cpp.
  void reduce(const LocalState& at, Eigen::Ref<Vector> values) const override;
  void recover(const LocalState& at, Eigen::Ref<Vector> values) const override;
  void multiply(const LocalState& at, const Eigen::Ref<const Vector>& change,
                Eigen::Ref<Vector> product) const override;

  // In exact_shape.cpp.
  void shape(const LocalState& at, const std::optional<Vector3d>& end_force,
             std::span<CrossSection> sections) const override;
  double discretisation_error(const LocalState& at, double scale) const override;

  // In exact_yielding.cpp.
  bool has_switches() const override { return span_ != nullptr; }
  void commit(const LocalState& at) override;
  void keep_regime(bool keeps) override { span_->keep_regime(keeps); }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    span_->switches([&] { return strains_in(at); }, all);
  }

 private:
  struct GaussSection {
    Matrix3d axes;
    Vector3d force_compliance = Vector3d::Zero();
    Vector4d stiffness;  // 1/c, or what stands for it in a rigid member
    Ramp<Vector3d> beyond;
    Ramp<Vector4d> strains;
  };

  struct Bending {
    Quaternion rotation;
    Quaternion pivot;      // the rotation about which all is linearised
    Quaternion curvature;  // κ on the section's axes
    Matrix4d by_value;     // ∂κ/∂q
    Matrix4d by_slope;     // ∂κ/∂q', whose last three rows also make a spin of dq
    // If the section is thin-walled: k, and the derivative by it of Wagner's curvatures.
    double twist = 0;
    Quaternion wagner = Quaternion::Zero();

    // From a change of κ to that of the strain on which σ works, and from σ to what works on κ.
    template <class Change>
    Change strain_of(const Change& change) const {
      return change + wagner * change.row(1);
    }
    Quaternion moment_of(Quaternion stress) const {
      return stress[1] += wagner.dot(stress), stress;
    }
  };

  struct Stretching {
    Matrix3d axes;  // of the section
    Vector3d force;
    Kinetics kinetics;
    Vector3d stretch;  // r' - t₀
    Twisting twisting;
  };

  Index row_of(Index function) const {
    return function < 2 ? 3 + (4 + warps_) * function : force_row_ - 5 + 4 * function;
  }
  Index twist_row(Index end) const { return row_of(end) + 4; }
  Index stress_row() const {
    return row_of(basis_.size()) + spare_ + (bed_ && !span_ ? bed_->size() : 0);
  }
  Index bimoment_row() const { return stress_row() + 4 * basis_.points() + spare_; }
  Eigen::Matrix3Xd bed_forces(const LocalState& at) const {
    return bed_ ? bed_->forces(at.unknowns) : Eigen::Matrix3Xd();
  }
  Eigen::Map<Quaternions> coefficients_in(Eigen::Ref<Vector> values) const {
    return {values.data() + stress_row(), 4, basis_.points()};
  }
  // At the Gauss points.
  Quaternions stresses_in(const Eigen::Ref<const Vector>& values) const {
    return Eigen::Map<const Quaternions>(values.data() + stress_row(), 4, basis_.points())
        .lazyProduct(basis_.polynomials);
  }
  double ds(Index g) const { return basis_.rule[g].weight * length_; }

  Quaternion interpolate(const Matrix& table, Index g, const double* values) const {
    Quaternion sum = Quaternion::Zero();
    for (Index a = 0; a < basis_.size(); ++a) sum += table(a, g) * Quaternion(values + row_of(a));
    return sum;
  }

  Matrix4d to_section(Index g) const {
    Matrix4d rows = Matrix4d::Identity();
    rows.bottomRightCorner<3, 3>() = sections_[g].axes.transpose();
    return rows;
  }

  Quaternion elastic_strain(Index g, const Quaternion& stress) const {
    return rigid_ ? Quaternion::Zero() : Quaternion(stress.cwiseQuotient(sections_[g].stiffness));
  }

  Bending bending_at(const LocalState& at, Index g) const;
  Stretching stretching_at(const LocalState& at, Index g, const Bending& bending,
                           const Eigen::Matrix3Xd& bed_forces) const;
  void add_tangent(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
                   const Quaternion& stress, bool condenses, std::vector<Matrix4d>& halves,
                   Response& response) const;
  void finish_tangent(const std::vector<Matrix4d>& halves, Response& response) const;
  void add_couples(const LocalState& at, Wanted wanted, Response& response) const;

  // The derivative of κ at a Gauss point by the coefficient of one function.
  Matrix4d curving(Index function, Index g, const Bending& bending) const {
    return basis_.values(function, g) * bending.by_value +
           basis_.derivatives(function, g) / length_ * bending.by_slope;
  }

  // Adds the forces that work on q and on q' at a Gauss point.
  void add_work(Index g, const Quaternion& on_value, const Quaternion& on_slope,
                Eigen::Ref<Vector> forces) const {
    for (Index a = 0; a < basis_.size(); ++a) {
      forces.segment<4>(row_of(a)) += ds(g) * basis_.values(a, g) * on_value +
                                      basis_.rule[g].weight * basis_.derivatives(a, g) * on_slope;
    }
  }

  // In exact_stresses.cpp.
  Quaternion curvature_change(Index g, const Bending& bending,
                              const Eigen::Ref<const Vector>& change) const;
  void add_stress(Index g, const Bending& bending, const Quaternion& stress,
                  Eigen::Ref<Vector> forces) const;
  void add_stress_rows(Index g, const Bending& bending, Response& response) const;

  double axial_strain(const LocalState& at, Index g) const {
    return at.unknowns[stress_row() + g] / span_->share(g);
  }

  // In exact_yielding.cpp.
  SectionStrain strain_at(const LocalState& at, Index g, const Bending& bending) const;
  YieldingSpan::Strains strains_in(const LocalState& at) const;
  Quaternion stress_by_law(const LocalState& at, Index g, const Bending& bending) const;
  void add_law(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
               Wanted wanted, std::vector<Matrix4d>& halves, Response& response) const;

  // In exact_walls.cpp.
  double wagner_stiffness(const LocalState& at, Index g, const Stretching& axis,
                          const Quaternion& stress) const;
  void add_twisting(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
                    const Quaternion& stress, Wanted wanted, std::vector<Matrix4d>& halves,
                    Response& response) const;
  TwistRows twist_rows(const LocalState& at) const;
  void add_warping(const LocalState& at, const Values& work, Wanted wanted,
                   Response& response) const;
  space::Warping warping_at(const LocalState& at, double xi) const;
  double twist_tail(const LocalState& at) const;

  const RotationBasis& basis_;
  Placement placement_;
  bool rigid_;
  bool keeps_stresses_;  // in the tangent
  int spare_;
  double least_compliance_;
  Index force_row_;
  double length_ = 0;
  Matrix3d fit_;
  std::vector<GaussSection> sections_;
  std::vector<Ramp<Couple>> couples_;  // by point, if there are any
  std::vector<Walls> walls_;           // likewise
  std::unique_ptr<WarpingField> warping_;
  std::unique_ptr<Bed> bed_;
  std::unique_ptr<YieldingSpan> span_;
};

}  // namespace equipath::detail::spatial
