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
#include <algorithm>

#include "elements/bed.hpp"
#include "elements/rotation_basis.hpp"
#include "elements/space/warping.hpp"
#include "elements/yielding.hpp"
#include "equipath/shapes.hpp"

namespace equipath::detail::spatial {
namespace {

// A quaternion for each Gauss point, or for each Legendre polynomial.
using Quaternions = Eigen::Matrix<double, 4, Eigen::Dynamic, 0, 4, max_order>;
using Values = WarpingField::Values;
using TwistRows = WarpingField::Rows;

class ExactRod : public Element {
 public:
  explicit ExactRod(const Segment& segment)
      : Element(segment, Kind::beam),
        basis_(segment.yielding ? RotationBasis::with_ends(segment.order.value_or(yielding_order))
                                : RotationBasis::collocated(segment.order.value_or(default_order))),
        placement_(segment),
        rigid_(section_ == nullptr),
        keeps_stresses_(rigid_ ||
                        (segment.stiff && !segment.yielding && segment.least_compliance[0] > 0)),
        spare_(4 * segment.spare_orders),
        least_compliance_(rigid_ ? segment.least_compliance[0] : 0),
        force_row_(beam_ends + 2 * warps_),
        sections_(basis_.points()) {
    // The unstressed curve is turned and scaled so that it joins the ends in this very quadrature.
    Vector3d reach = Vector3d::Zero();
    for (const auto [xi, weight] : basis_.rule) reach += weight * placement_.axes(xi).col(0);
    length_ = segment.chord.norm() / reach.norm();
    fit_ = matrix_of(between(reach, segment.chord));
    for (Index g = 0; g < basis_.points(); ++g) {
      const double xi = basis_.rule[g].position;
      GaussSection& section = sections_[g];
      section.axes = fit_ * placement_.axes(xi);
      section.stiffness.setConstant(length_ / segment.least_compliance[1]);
      if (rigid_) continue;
      const auto [force, moment] =
          compliance_of(*section_, std::lerp(segment.from, segment.to, xi));
      section.force_compliance = force;
      section.stiffness << 1 / moment.minCoeff(), moment.cwiseInverse();
      if (segment.yielding) section.force_compliance[0] = 0;
      if (is_thin_walled(*section_))
        walls_.push_back(walls_of(*section_, std::lerp(segment.from, segment.to, xi)));
    }
    if (segment.yielding)
      span_ = std::make_unique<YieldingSpan>(segment.yielding, basis_, segment.from, segment.to);
    const Index bed_row = row_of(basis_.size()) + (span_ ? basis_.points() : 0);
    if (segment.foundation)
      bed_ = std::make_unique<Bed>(segment, basis_, length_, Bed::Rows{3, force_row_, bed_row});
    if (warps_ > 0)
      warping_ = std::make_unique<WarpingField>(segment, basis_, length_, bimoment_row());
  }

  Inner inner() const override {
    const int points = static_cast<int>(basis_.points());
    const InnerUnknowns unknowns{.multipliers = 3,
                                 .freedoms = 4 * (points - 1) + (span_ ? points : 0),
                                 .carried = bed_ ? bed_->size() : 0};
    const int stresses = span_ ? 0 : 4 * points + spare_ + (warping_ ? points + 1 + spare_ / 4 : 0);
    return {unknowns, spare_, keeps_stresses_ ? stresses : 0, keeps_stresses_ ? 0 : stresses};
  }
  double length() const override { return length_; }

  void sum_loads() override {
    couples_.clear();
    for (Index g = 0; g < basis_.points(); ++g) {
      sections_[g].beyond = loads_->beyond(piece_, basis_.rule[g].position);
      sections_[g].strains = loads_->strains(piece_, basis_.rule[g].position);
      if (loads_->has_couples())
        couples_.push_back(loads_->couple(piece_, basis_.rule[g].position));
    }
  }

  void respond(const LocalState& at, Wanted wanted, Response& response) const override {
    thread_local std::vector<Matrix4d> halves;
    halves.resize(2 * basis_.size() * basis_.points());
    const Quaternions stresses = span_ ? Quaternions() : stresses_in(at.unknowns);
    Quaternions misfits(4, basis_.points());
    Quaternions misfit_rates(4, basis_.points());
    response.force.head<3>() = at.unknowns.segment<3>(force_row_);
    response.force.segment<3>(force_row_) = at.unknowns.head<3>();
    const Eigen::Matrix3Xd pushes = bed_forces(at);
    std::optional<Bed::Coupling> bed;
    if (bed_)
      bed.emplace(*bed_, at.unknowns, response.force, response.tangent, response.load_rate.data());
    const Values warping_work = warping_ ? warping_->work(at.unknowns) : Values();
    for (Index g = 0; g < basis_.points(); ++g) {
      const GaussSection& section = sections_[g];
      const Bending bending = bending_at(at, g);
      const Stretching axis = stretching_at(at, g, bending, pushes);
      const Kinetics& k = axis.kinetics;
      const Quaternion stress = span_ ? stress_by_law(at, g, bending) : Quaternion(stresses.col(g));
      const Eigen::Matrix<double, 4, 3> lever = bending.by_slope.bottomRows<3>().transpose();
      const Vector3d force_rate = axis.axes.transpose() * section.beyond.rate;
      const Vector3d strain_rate = section.strains.rate[0] * Vector3d::UnitX();
      Vector3d torque_rate = k.torque_by_force * force_rate;
      if (at.theory.large) torque_rate += axis.force.cross(strain_rate);

      Quaternion moment = bending.moment_of(stress);
      moment[1] += axis.twisting.torque + (warping_ ? warping_work[g] / ds(g) : 0);

      add_work(g, bending.by_value.transpose() * moment + lever * k.torque,
               bending.by_slope.transpose() * moment, response.force);
      add_work(g, lever * torque_rate, Quaternion::Zero(), response.load_rate);
      response.force.segment<3>(force_row_) -= ds(g) * axis.stretch;
      response.load_rate.segment<3>(force_row_) -=
          ds(g) * axis.axes * (k.slope_by_force * force_rate + strain_rate);
      misfits.col(g) = ds(g) * (bending.curvature - pure(section.strains.at(at.factor).tail<3>()) +
                                bending.twist / 2 * bending.wagner - elastic_strain(g, stress));
      misfit_rates.col(g) = -ds(g) * bending.strain_of(pure(section.strains.rate.tail<3>()));
      if (wanted != Wanted::force)
        add_tangent(at, g, bending, axis, moment,
                    wanted == Wanted::condensed && !keeps_stresses_ && !span_, halves, response);
      if (wanted != Wanted::force && keeps_stresses_) add_stress_rows(g, bending, response);
      if (span_) add_law(at, g, bending, axis, wanted, halves, response);
      if (!walls_.empty()) add_twisting(at, g, bending, axis, stress, wanted, halves, response);
      if (bed) bed->take(g);
    }
    if (!span_) {
      coefficients_in(response.force) = misfits.lazyProduct(basis_.polynomials.transpose());
      coefficients_in(response.load_rate) =
          misfit_rates.lazyProduct(basis_.polynomials.transpose());
    }
    if (wanted != Wanted::force) finish_tangent(halves, response);
    if (warping_) add_warping(at, warping_work, wanted, response);
    if (!couples_.empty()) add_couples(at, wanted, response);
    if (bed_) bed_->add_ends(at, response);
  }

  void reduce(const LocalState& at, Eigen::Ref<Vector> values) const override {
    const Quaternions misfits = coefficients_in(values).lazyProduct(basis_.expansion.transpose());
    for (Index g = 0; g < basis_.points(); ++g) {
      const Quaternion stress = sections_[g].stiffness.cwiseProduct(misfits.col(g)) / ds(g);
      add_stress(g, bending_at(at, g), stress, values);
    }
    if (warping_) warping_->reduce(twist_rows(at), values);
  }

  void recover(const LocalState& at, Eigen::Ref<Vector> values) const override {
    Quaternions stresses = coefficients_in(values).lazyProduct(basis_.expansion.transpose());
    for (Index g = 0; g < basis_.points(); ++g) {
      stresses.col(g) = sections_[g].stiffness.cwiseProduct(
          curvature_change(g, bending_at(at, g), values) - stresses.col(g) / ds(g));
    }
    coefficients_in(values) = stresses.lazyProduct(basis_.expansion);
    values.segment(bimoment_row() - spare_, spare_).setZero();
    if (warping_) warping_->recover(twist_rows(at), values);
  }

  void multiply(const LocalState& at, const Eigen::Ref<const Vector>& change,
                Eigen::Ref<Vector> product) const override {
    Quaternions rows = stresses_in(change);
    for (Index g = 0; g < basis_.points(); ++g) {
      const Bending bending = bending_at(at, g);
      add_stress(g, bending, rows.col(g), product);
      rows.col(g) = ds(g) * (curvature_change(g, bending, change) - elastic_strain(g, rows.col(g)));
    }
    coefficients_in(product) += rows.lazyProduct(basis_.polynomials.transpose());
    if (warping_) warping_->multiply(twist_rows(at), change, product);
  }

  std::vector<Slice> slices(const LocalState& at, const Vector3d& /*end_force*/,
                            std::span<const double> fractions) const override {
    std::vector<Stretching> axis;
    axis.reserve(basis_.points());
    const Eigen::Matrix3Xd pushes = bed_forces(at);
    for (Index g = 0; g < basis_.points(); ++g) {
      const Bending bending = bending_at(at, g);
      Stretching& point = axis.emplace_back(stretching_at(at, g, bending, pushes));
      if (couples_.empty()) continue;
      point.kinetics.torque -=
          point.axes.transpose() * turned_couple(couples_[g].at(at.factor), bending.pivot).moment;
    }
    Matrix coefficients(basis_.size(), 4);
    for (Index a = 0; a < basis_.size(); ++a)
      coefficients.row(a) = at.unknowns.segment<4>(row_of(a));
    std::vector<Slice> result;
    Vector weights(basis_.points());
    for (const double xi : fractions) {
      Slice& slice = result.emplace_back(Slice{.axes = fit_ * placement_.axes(xi)});
      for (int k = 0; k < 4; ++k)
        slice.rotation[k] += basis_.interpolate(coefficients.col(k).data(), xi);
      basis_.integral_to(xi, weights.data());
      for (Index g = 0; g < basis_.points(); ++g) {
        slice.position += length_ * weights[g] * sections_[g].axes.col(0);
        slice.displacement += length_ * weights[g] * axis[g].stretch;
        slice.couple += (length_ * weights[g] - ds(g)) * axis[g].axes * axis[g].kinetics.torque;
      }
      if (!walls_.empty()) slice.warping = warping_at(at, xi);
      if (!bed_) continue;
      const auto [force, missed] = bed_->beyond(at.unknowns, xi);
      const Matrix3d turn = matrix_of(at.theory.large ? slice.rotation : Quaternion::UnitX());
      slice.bed_force = force;
      slice.couple += (turn * slice.axes.col(0)).cross(missed);
    }
    return result;
  }

  // The last terms of the series of q and of r' measure what the next ones would add. A straight
  // rod shows nothing there, yet must resolve the wave in which its force or moment could buckle
  // it.
  double discretisation_error(const LocalState& at, double scale) const override {
    const Index order = basis_.points();
    Eigen::Matrix<double, 3, 2> last_terms = decltype(last_terms)::Zero();
    double wave_number = 0;  // squared
    const Quaternions stresses = stresses_in(at.unknowns);
    const Eigen::Matrix3Xd pushes = bed_forces(at);
    double torsion_left = 0;  // the largest share of GJ that Wagner's terms leave or take too much
    for (Index g = 0; g < order; ++g) {
      const Stretching axis = stretching_at(at, g, bending_at(at, g), pushes);
      last_terms += axis.stretch * basis_.expansion.block<1, 2>(g, order - 2);
      Vector3d stiffness = sections_[g].stiffness.tail<3>();
      const double torsion = stiffness[0] + wagner_stiffness(at, g, axis, stresses.col(g));
      torsion_left = std::max(torsion_left, std::abs(torsion) / stiffness[0]);
      if (warping_) {
        wave_number = std::max(wave_number, -torsion / walls_[g].warping);
        stiffness[0] += walls_[g].warping / std::pow(placement_.axis->length, 2);
      }
      Vector3d thrust = -axis.kinetics.torque_by_spin.diagonal().cwiseQuotient(stiffness);
      if (at.theory.prestressed) thrust = thrust.cwiseAbs();
      const Vector3d moment = stresses.col(g).tail<3>();
      const double twisting = moment.cwiseAbs2().dot(stiffness) / stiffness.prod();
      wave_number = std::max(wave_number, thrust.maxCoeff() + (at.theory.turns() ? twisting : 0));
    }
    // A buckling load's error is about the square of its mode's.
    double wave = rigid_ ? 0 : at.theory.prestressed ? 0.3 : 0.003;
    for (Index k = 1; k <= order; ++k)
      wave *= length_ * std::sqrt(wave_number) / (4.0 * static_cast<double>(k));
    const bool shows_mode =
        walls_.empty() ? bed_ != nullptr : warping_ || torsion_left > lost_torsion;
    if (!shows_mode && (at.theory.prestressed || !walls_.empty())) return wave;
    const Quaternion last = at.unknowns.segment<4>(row_of(order));
    const Quaternion before = at.unknowns.segment<4>(row_of(order - 1));
    const double rough = bed_ ? bed_->roughness(at.unknowns) : 0;
    const double tail =
        std::max({rough * std::hypot(last.norm(), before.norm()), last_terms.col(1).norm() / 100,
                  last_terms.col(0).norm() / 1000, last.norm(), before.norm() / 25});
    // A boundary layer that is not resolved does no harm elsewhere, so it is never hopeless.
    constexpr double local = 1e-3;
    return std::max({wave, tail / scale, std::min(twist_tail(at) / scale, local)});
  }

 protected:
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

  Bending bending_at(const LocalState& at, Index g) const {
    const Quaternion q = one_plus(interpolate(basis_.values, g, at.unknowns.data()));
    const Quaternion slope = interpolate(basis_.derivatives, g, at.unknowns.data()) / length_;
    const Quaternion pivot = at.theory.large ? q : Quaternion::UnitX();
    const Matrix4d inverse = left(conjugate(pivot) / pivot.squaredNorm());
    const Matrix4d by_slope = 2 * to_section(g) * inverse;
    Bending bending{
        q, pivot, by_slope * slope,
        at.theory.large ? Matrix4d(-by_slope * right(inverse * slope)) : Matrix4d::Zero(),
        by_slope};
    if (walls_.empty()) return bending;
    bending.twist = bending.curvature[1] - sections_[g].strains.at(at.factor)[1];
    if (at.theory.large) bending.wagner = bending.twist * walls_[g].wagner;
    return bending;
  }

  Stretching stretching_at(const LocalState& at, Index g, const Bending& bending,
                           const Eigen::Matrix3Xd& bed_forces) const {
    const GaussSection& section = sections_[g];
    const Matrix3d turn = turning(bending.pivot) * section.axes;
    const Matrix3d axes = section.axes + turn;
    Vector3d force = at.unknowns.segment<3>(force_row_) + section.beyond.at(at.factor);
    if (bed_) force += bed_forces.col(g);
    const RodPoint point{
        .rotation = 2 * section.axes.transpose() * bending.rotation.tail<3>(),
        .force = axes.transpose() * force,
        .free_strain = {section.strains.at(at.factor)[0] + (span_ ? axial_strain(at, g) : 0), 0, 0},
        .compliance = section.force_compliance};
    Twisting twisting;
    const Kinetics k = !walls_.empty()
                           ? thin_walled(point, walls_[g], bending.twist, at.theory, twisting)
                       : at.theory.second_order ? second_order(point, at.theory)
                                                : reissner(point, at.theory);
    return {axes, point.force, k, turn.col(0) + axes * k.strain, twisting};
  }

  Quaternion curvature_change(Index g, const Bending& bending,
                              const Eigen::Ref<const Vector>& change) const {
    return bending.strain_of(
        Quaternion(bending.by_value * interpolate(basis_.values, g, change.data()) +
                   bending.by_slope * interpolate(basis_.derivatives, g, change.data()) / length_));
  }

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

  void add_stress(Index g, const Bending& bending, const Quaternion& stress,
                  Eigen::Ref<Vector> forces) const {
    const Quaternion moment = bending.moment_of(stress);
    add_work(g, bending.by_value.transpose() * moment, bending.by_slope.transpose() * moment,
             forces);
  }

  // Adds what one Gauss point gives to the rows and columns of the stresses.
  void add_stress_rows(Index g, const Bending& bending, Response& response) const {
    for (Index k = 0; k < basis_.points(); ++k) {
      const Index row = stress_row() + 4 * k;
      const double weight = ds(g) * basis_.polynomials(k, g);
      for (Index a = 0; a < basis_.size(); ++a) {
        const Matrix4d slope = weight * bending.strain_of(curving(a, g, bending));
        response.tangent.block<4, 4>(row, row_of(a)) += slope;
        response.tangent.block<4, 4>(row_of(a), row) += slope.transpose();
      }
      for (Index j = 0; j < basis_.points(); ++j) {
        response.tangent.block<4, 4>(row, stress_row() + 4 * j).diagonal() -=
            weight * basis_.polynomials(j, g) * sections_[g].stiffness.cwiseInverse();
      }
    }
  }

  double axial_strain(const LocalState& at, Index g) const {
    return at.unknowns[stress_row() + g] / span_->share(g);
  }

  SectionStrain strain_at(const LocalState& at, Index g, const Bending& bending) const {
    const Vector4d strain = bending.curvature - sections_[g].strains.at(at.factor);
    return {axial_strain(at, g), strain[2], strain[3]};
  }

  Quaternion stress_by_law(const LocalState& at, Index g, const Bending& bending) const {
    Quaternion stress = sections_[g].stiffness.cwiseProduct(
        bending.curvature - pure(sections_[g].strains.at(at.factor).tail<3>()));
    stress.tail<2>() = span_->respond(g, strain_at(at, g, bending)).force.tail<2>();
    return stress;
  }

  // Adds the stiffness of the law at one point, and the row in which its section has the axial
  // force of equilibrium.
  void add_law(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
               Wanted wanted, std::vector<Matrix4d>& halves, Response& response) const {
    const GaussSection& section = sections_[g];
    const SectionResponse& law = span_->respond(g, strain_at(at, g, bending));
    Matrix4d stiffness = section.stiffness.asDiagonal();
    stiffness.bottomRightCorner<2, 2>() = law.stiffness.bottomRightCorner<2, 2>();
    const Quaternion coupling(0, 0, law.stiffness(0, 1), law.stiffness(0, 2));
    const Quaternion curvature_rate = -pure(section.strains.rate.tail<3>());
    const Index row = stress_row() + g;
    const double reach = ds(g) / span_->share(g);  // the member's length
    response.force[row] = reach * (law.force[0] - axis.force[0]);
    response.load_rate[row] =
        reach * (coupling.dot(curvature_rate) - axis.axes.col(0).dot(section.beyond.rate));
    add_stress(g, bending, stiffness * curvature_rate, response.load_rate);
    if (wanted == Wanted::force) return;

    auto& tangent = response.tangent;
    tangent(row, row) = reach * law.stiffness(0, 0) / span_->share(g);
    tangent.block<3, 1>(force_row_, row) = -reach * axis.axes.col(0);
    const Quaternion turning = (at.theory.large ? 1 : 0) * bending.by_slope.transpose() *
                               pure(axis.force.cross(Vector3d::UnitX()));
    for (Index a = 0; a < basis_.size(); ++a) {
      const Matrix4d change = curving(a, g, bending);
      const Matrix4d stress = ds(g) * stiffness * change;
      halves[2 * (a * basis_.points() + g)] += bending.by_value.transpose() * stress;
      halves[2 * (a * basis_.points() + g) + 1] += bending.by_slope.transpose() * stress / length_;
      tangent.block<4, 1>(row_of(a), row) =
          reach * (change.transpose() * coupling + basis_.values(a, g) * turning);
    }
    tangent.row(row).head(row) = tangent.col(row).head(row).transpose();
  }

  // Adds the rows and columns of f. Between the q, `halves` gets for each function and point the
  // matrices that the other function's value and derivative multiply.
  void add_tangent(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
                   const Quaternion& stress, bool condenses, std::vector<Matrix4d>& halves,
                   Response& response) const {
    const Kinetics& k = axis.kinetics;
    const Eigen::Matrix<double, 3, 4> spin = bending.by_slope.bottomRows<3>();
    Matrix4d values = spin.transpose() * k.torque_by_spin * spin;
    Matrix4d mixed = Matrix4d::Zero();  // q' by q
    Matrix4d slopes = Matrix4d::Zero();
    if (condenses) {
      const Matrix4d by_value = bending.strain_of(bending.by_value);
      const Matrix4d by_slope = bending.strain_of(bending.by_slope);
      const Matrix4d stiff = by_slope.transpose() * sections_[g].stiffness.asDiagonal();
      values += by_value.transpose() * sections_[g].stiffness.asDiagonal() * by_value;
      mixed = stiff * by_value;
      slopes = stiff * by_slope;
    }
    // The second derivatives of σ·κ = 2 q'·(q σ)/|q|², and that of the spin by q.
    if (at.theory.turns()) {
      const double scale = 2 / bending.pivot.squaredNorm();
      const Matrix4d outer =
          (bending.by_value.transpose() * stress + spin.transpose() * k.torque / 2) *
          bending.pivot.transpose();
      values -= scale * (outer + outer.transpose());
      if (at.theory.large) values.diagonal().array() -= scale * stress.dot(bending.curvature);
      mixed += scale * (right(to_section(g).transpose() * stress) -
                        bending.by_slope.transpose() * stress * bending.pivot.transpose());
    }
    const Eigen::Matrix<double, 4, 3> lever =
        spin.transpose() * k.torque_by_force * axis.axes.transpose();
    const Eigen::Matrix<double, 3, 4> swing = axis.axes * k.slope_by_spin * spin;
    response.tangent.block<3, 3>(force_row_, force_row_) -=
        ds(g) * axis.axes * k.slope_by_force * axis.axes.transpose();
    for (Index a = 0; a < basis_.size(); ++a) {
      const double value = ds(g) * basis_.values(a, g);
      const double slope = basis_.rule[g].weight * basis_.derivatives(a, g);
      response.tangent.block<4, 3>(row_of(a), force_row_) += value * lever;
      response.tangent.block<3, 4>(force_row_, row_of(a)) -= value * swing;
      halves[2 * (a * basis_.points() + g)] = value * values + slope * mixed.transpose();
      halves[2 * (a * basis_.points() + g) + 1] = (value * mixed + slope * slopes) / length_;
    }
  }

  void finish_tangent(const std::vector<Matrix4d>& halves, Response& response) const {
    response.tangent.block<3, 3>(0, force_row_).setIdentity();
    response.tangent.block<3, 3>(force_row_, 0).setIdentity();
    for (Index b = 0; b < basis_.size(); ++b) {
      for (Index a = b; a < basis_.size(); ++a) {
        Matrix4d sum = Matrix4d::Zero();
        const Matrix4d* half = &halves[2 * b * basis_.points()];
        for (Index g = 0; g < basis_.points(); ++g, half += 2)
          sum += basis_.values(a, g) * half[0] + basis_.derivatives(a, g) * half[1];
        response.tangent.block<4, 4>(row_of(b), row_of(a)) = sum.transpose();
        response.tangent.block<4, 4>(row_of(a), row_of(b)) = sum;
      }
    }
    response.tangent.diagonal().segment<3>(force_row_).array() -= least_compliance_;
  }

  void add_couples(const LocalState& at, Wanted wanted, Response& response) const {
    for (Index g = 0; g < basis_.points(); ++g) {
      const Quaternion q = bending_at(at, g).pivot;
      const auto [force, slope] = couple_on(q, couples_[g].at(at.factor));
      add_work(g, -force, Quaternion::Zero(), response.force);
      add_work(g, -couple_on(q, couples_[g].rate).first, Quaternion::Zero(), response.load_rate);
      if (wanted == Wanted::force || !at.theory.turns()) continue;
      for (Index a = 0; a < basis_.size(); ++a) {
        for (Index b = 0; b < basis_.size(); ++b) {
          response.tangent.block<4, 4>(row_of(a), row_of(b)) -=
              ds(g) * basis_.values(a, g) * basis_.values(b, g) * slope;
        }
      }
    }
  }

  // What the stresses add to GJ.
  double wagner_stiffness(const LocalState& at, Index g, const Stretching& axis,
                          const Quaternion& stress) const {
    if (walls_.empty()) return 0;
    return axis.twisting.by_twist + (at.theory.turns() ? walls_[g].wagner.dot(stress) : 0);
  }

  // Adds the derivatives of a thin-walled section's terms at one point.
  void add_twisting(const LocalState& at, Index g, const Bending& bending, const Stretching& axis,
                    const Quaternion& stress, Wanted wanted, std::vector<Matrix4d>& halves,
                    Response& response) const {
    const double stiffness = wagner_stiffness(at, g, axis, stress);
    const Quaternion by_value = bending.by_value.row(1);
    const Quaternion by_slope = bending.by_slope.row(1);
    const Quaternion turning = bending.by_slope.transpose() * pure(axis.twisting.by_spin);
    const Vector3d lever = axis.axes * axis.twisting.by_force;
    const Vector3d swing = axis.axes * axis.twisting.slope;
    const double twist_rate = -sections_[g].strains.rate[1];
    const double torque_rate = stiffness * twist_rate + lever.dot(sections_[g].beyond.rate);
    add_work(g, torque_rate * by_value + twist_rate * turning, torque_rate * by_slope,
             response.load_rate);
    response.load_rate.segment<3>(force_row_) -= ds(g) * twist_rate * swing;
    for (Index a = 0; a < basis_.size() && wanted != Wanted::force; ++a) {
      const Quaternion twist =
          ds(g) * (basis_.values(a, g) * by_value + basis_.derivatives(a, g) / length_ * by_slope);
      const Quaternion torque = stiffness * twist + ds(g) * basis_.values(a, g) * turning;
      response.tangent.block<4, 3>(row_of(a), force_row_) += twist * lever.transpose();
      response.tangent.block<3, 4>(force_row_, row_of(a)) -= swing * twist.transpose();
      halves[2 * (a * basis_.points() + g)] +=
          by_value * torque.transpose() + turning * twist.transpose();
      halves[2 * (a * basis_.points() + g) + 1] += by_slope / length_ * torque.transpose();
    }
  }

  // The derivatives of what the warping sees of k.
  TwistRows twist_rows(const LocalState& at) const {
    const Index points = basis_.points();
    TwistRows rows = TwistRows::Zero(points + 2, row_of(basis_.size()));
    for (Index g = 0; g < points; ++g) {
      const Bending bending = bending_at(at, g);
      for (Index a = 0; a < basis_.size(); ++a)
        rows.block<1, 4>(g, row_of(a)) = curving(a, g, bending).row(1);
    }
    rows(points, twist_row(0)) = rows(points + 1, twist_row(1)) = 1;
    return rows;
  }

  // All of the warping but its `work` on k at the Gauss points, which joins the torque there.
  void add_warping(const LocalState& at, const Values& work, Wanted wanted,
                   Response& response) const {
    const Index points = basis_.points();
    Values twists(points + 2);
    Values rates = Values::Zero(points + 2);
    for (Index g = 0; g < points; ++g) {
      twists[g] = bending_at(at, g).twist;
      rates[g] = -sections_[g].strains.rate[1];
    }
    for (const Index end : {0, 1}) {
      twists[points + end] = at.unknowns[twist_row(end)];
      response.force[twist_row(end)] = work[points + end];
    }
    warping_->add_misfits(twists, rates, at.unknowns, response);
    if (wanted == Wanted::condensed || (wanted == Wanted::bare && keeps_stresses_))
      warping_->add_tangent(twist_rows(at), keeps_stresses_, response.tangent);
  }

  space::Warping warping_at(const LocalState& at, double xi) const {
    if (warping_) return warping_->at(xi, at.unknowns[twist_row(0)], at.unknowns);
    const Values shares = basis_.lagrange(xi);
    space::Warping warping;
    for (Index g = 0; g < basis_.points(); ++g)
      warping.twist_rate += shares[g] * bending_at(at, g).twist;
    return warping;
  }

  // The twist that the last terms of the series of k would make over the member.
  double twist_tail(const LocalState& at) const {
    if (walls_.empty()) return 0;
    if (warping_) return placement_.axis->length * warping_->tail(at.unknowns);
    const Index last = bimoment_row() - spare_ - 3;  // the last term of GJ k
    return placement_.axis->length / sections_[0].stiffness[1] *
           std::max(std::abs(at.unknowns[last]) / 10, std::abs(at.unknowns[last - 4]) / 100);
  }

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

class YieldingRod final : public ExactRod {
 public:
  using ExactRod::ExactRod;

  bool has_switches() const override { return true; }
  void commit(const LocalState& at) override { span_->commit(strains_in(at), length_); }
  void keep_regime(bool keeps) override { span_->keep_regime(keeps); }
  void switches(const LocalState& at, std::vector<Switch>& all) override {
    span_->switches([&] { return strains_in(at); }, all);
  }
  // Its member keeps the estimate.
  double discretisation_error(const LocalState& /*at*/, double /*scale*/) const override {
    return 0;
  }

  std::vector<Slice> slices(const LocalState& at, const Vector3d& end_force,
                            std::span<const double> fractions) const override {
    std::vector<Slice> result = ExactRod::slices(at, end_force, fractions);
    span_->add_yielded(strains_in(at), fractions, std::span(result));
    return result;
  }

 private:
  YieldingSpan::Strains strains_in(const LocalState& at) const {
    YieldingSpan::Strains strains(3, basis_.points());
    for (Index g = 0; g < basis_.points(); ++g)
      strains.col(g) = strain_at(at, g, bending_at(at, g));
    return strains;
  }
};

}  // namespace

std::unique_ptr<Element> make_exact(const Segment& segment) {
  if (segment.yielding) return std::make_unique<YieldingRod>(segment);
  return std::make_unique<ExactRod>(segment);
}

}  // namespace equipath::detail::spatial
