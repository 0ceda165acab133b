// The geometrically exact rod, of any order, and the rigid member as its limit.
//
// Only the rotation θ is interpolated. The force follows from equilibrium and one unknown vector f,
//   n(s) = f + (½∫₀ʰ - ∫₀ˢ) (q + p J r') ds,
// and the axis from the force (rod_point.hpp). The equations are the weak balance of moments,
// ∫ M δθ' - (r' × n) δθ ds, and that r' adds up to the chord, with f as its multiplier. Stiffnesses
// enter as compliances, so nothing locks. Further unknowns are carried where they are needed:
//   - θ₂ - θ₁ in a stiff member, whose moment would otherwise be EI times a rounded difference;
//   - on a foundation, the displacement across it at each Gauss point (bed.hpp);
//   - under pressure, what the deformation adds to ∫ p r' at each Gauss point;
//   - under a varying pressure, the part of its resultant that the chord does not give.
// A rigid member has the one rotation θ₁, and its end moment is the multiplier of θ₂ = θ₁.
// Where sections yield, their axial strains follow the rotations among the unknowns (yielding.hpp).
#include "elements/plane/exact.hpp"

#include <algorithm>

#include "elements/plane/loads.hpp"
#include "elements/plane/rod_point.hpp"
#include "elements/registry.hpp"
#include "elements/rotation_basis.hpp"
#include "elements/yielding.hpp"
#include "sections/material.hpp"

namespace equipath::detail {
namespace {

constexpr Index force_row = end_unknowns;
constexpr Index moment_row = force_row + 2;  // of a rigid member

template <int Most>
using UpTo = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, Table::padded(Most)>;
using Coefficients = UpTo<max_order + 1>;
using PointValues = UpTo<max_order + 2>;
using Pairs = UpTo<(max_order + 1) * (max_order + 2) / 2>;
using PointVectors = Eigen::Matrix<double, 2, Eigen::Dynamic, 0, 2, max_order + 2>;

constexpr Index row_of(Index function) { return function < 2 ? 2 + function : 4 + function; }

template <class Result, class Given>
Result product(const Table& table, const Given& given) {
  Result result(table.rows());
  table.times(given.data(), result.data());
  return result;
}

class Exact final : public ExactRod {
 public:
  Exact(const Segment& segment, int order)
      : section_(*segment.section),
        basis_(segment.yielding ? RotationBasis::with_ends(order) : RotationBasis::of_order(order)),
        chord_(segment.chord),
        bend_(segment.bend),
        axial_compliance_(rigid() || segment.yielding ? 0 : 1 / (section_.E * section_.A)),
        shear_compliance_(shear_compliance(section_, 0)),
        least_compliance_(segment.least_compliance),
        kinematics_(segment.kinematics),
        second_order_(segment.geometry == Geometry::second_order &&
                      kinematics_ != Kinematics::linear),
        carries_bend_(segment.stiff && !rigid() && !segment.yielding),
        has_pressure_(segment.has_pressure),
        pressure_varies_(segment.pressure_varies),
        axis_(2, basis_.points()) {
    if (segment.yielding)
      span_ = std::make_unique<YieldingSpan>(segment.yielding, basis_, segment.from, segment.to);
    // The unstressed curve is turned and scaled so that it joins the ends in this very quadrature.
    Vector2d reach = Vector2d::Zero();
    for (Index g = 0; g < basis_.points(); ++g) {
      reach += basis_.rule[g].weight * axis_at(basis_.rule[g].position);
    }
    length_ = chord_.norm() / (bend_ ? reach.norm() : 1);
    direction_ = bend_ ? turned(chord_.normalized(), -std::atan2(reach.y(), reach.x()))
                       : chord_.normalized();
    for (Index g = 0; g < basis_.points(); ++g) axis_.col(g) = axis_at(basis_.rule[g].position);
    if (!is_tapered(section_)) return;
    taper_.resize(3, basis_.points());
    for (Index g = 0; g < basis_.points(); ++g) {
      const double s = std::lerp(segment.from, segment.to, basis_.rule[g].position);
      const double modulus = section_.taper.E(s);
      taper_.col(g) << axial_compliance_ / (modulus * section_.taper.A(s)),
          shear_compliance(section_, s), modulus * section_.taper.I(s);
    }
  }

  InnerUnknowns inner() const override {
    return {.multipliers = rigid() ? 3 : 2,
            .freedoms = rigid() ? 0 : static_cast<int>(basis_.size() - 2 + strain_count()),
            .carried = (carries_bend_ ? 1 : 0) + bed_size() + (pressure_varies_ ? 2 : 0) +
                       (has_pressure_ ? 2 * static_cast<int>(basis_.points()) : 0)};
  }

  std::optional<double> arc_length() const override { return length_; }

  const Bed& lay_on_bed(const Placement& placement) override {
    bed_ = std::make_unique<Bed>(placement, basis_, length_, Bed::Rows{2, force_row, bed_row()});
    return *bed_;
  }

  void load(const SpanLoads& loads, Index piece) override {
    couples_.clear();
    for (Index g = 0; loads.has_couples() && g < basis_.points(); ++g)
      couples_.push_back(loads.couple(piece, basis_.rule[g].position));
  }

  void answer(const ElementState& state, Wanted wanted, ElementResponse& response) const override {
    const Fields fields = fields_of(state);
    auto& force = response.force;
    auto& tangent = response.tangent;
    force.head<2>() = state.unknowns.segment<2>(force_row) - length_ / 2 * state.load.line;
    force.segment<2>(force_row) = state.unknowns.head<2>();
    tangent.block<2, 2>(0, force_row).setIdentity();
    tangent.block<2, 2>(force_row, 0).setIdentity();
    tangent.diagonal().segment<2>(force_row).setConstant(-least_compliance_[0]);
    if (has_pressure_) add_pressure_resultant(state, response);
    std::optional<Bed::Coupling> bed;
    if (bed_) bed.emplace(*bed_, state.unknowns, force, tangent);

    // Each integral is a table of the basis times the integrand's values at the Gauss points.
    const Index points = basis_.points();
    PointValues moments(points), bending(points), torques(points), turning(points);
    std::array<PointValues, 2> levers{PointValues(points), PointValues(points)};
    std::array<PointValues, 2> swings{PointValues(points), PointValues(points)};
    for (Index g = 0; g < points; ++g) {
      const Kinetics point = kinetics(state, fields, g);
      const Stress moment = moment_at(fields, g);
      const double weight = basis_.rule[g].weight;
      const double ds = weight * length_;
      moments[g] = weight * moment.value;
      bending[g] = weight * moment.slope / length_;
      torques[g] = ds * point.torque;
      turning[g] = ds * point.torque_slope;
      for (int k = 0; k < 2; ++k) {
        levers[k][g] = ds * point.lever[k];
        swings[k][g] = ds * point.swing[k];
      }
      force.segment<2>(force_row) -= ds * point.stretch;
      tangent.block<2, 2>(force_row, force_row) -= ds * point.compliance;
      if (has_pressure_) add_pressure(state, fields.pressures[g], g, point, response);
      if (span_) add_strain(state, fields, g, response);
      if (!bed) continue;
      for (Index a = 0; a < basis_.size(); ++a) {
        tangent.block<1, 2>(row_of(a), force_row) -=
            ds * basis_.values(a, g) * point.lever.transpose();
        tangent.block<2, 1>(force_row, row_of(a)) -= ds * basis_.values(a, g) * point.swing;
      }
      bed->take(g);
    }
    const Coefficients balance = product<Coefficients>(basis_.of_derivatives.integrals, moments) -
                                 product<Coefficients>(basis_.of_values.integrals, torques);
    for (Index a = 0; a < basis_.size(); ++a) force[row_of(a)] = balance[a];
    add_end_turn(state, response);
    if (wanted == Wanted::force) return;
    for (int k = 0; k < 2; ++k) {
      const auto lever = product<Coefficients>(basis_.of_values.integrals, levers[k]);
      const auto swing =
          second_order_ ? product<Coefficients>(basis_.of_values.integrals, swings[k]) : lever;
      for (Index a = 0; a < basis_.size(); ++a) {
        tangent(row_of(a), force_row + k) = -lever[a];
        tangent(force_row + k, row_of(a)) = -swing[a];
      }
    }
    add_bending(bending, turning, response);
  }

  void shape(const ElementState& state, std::span<const double> fractions,
             std::span<Slice> slices) const override {
    const Fields fields = fields_of(state);
    const Index points = basis_.points();
    PointVectors stretch(2, points), pushes(2, points);
    PointValues torques(points), whole(points), weights(points);
    double end_moment = rigid() ? state.unknowns[moment_row] : 0;
    for (Index g = 0; g < points; ++g) {
      const Kinetics point = kinetics(state, fields, g);
      const auto [xi, weight] = basis_.rule[g];
      stretch.col(g) = point.stretch;
      pushes.col(g) =
          length_ * fields.pressures[g] * left_of(axis_.col(g) + (large() ? 1 : 0) * point.stretch);
      torques[g] = length_ * point.torque;
      whole[g] = weight;
      if (!rigid()) end_moment += weight * (moment_at(fields, g).value - xi * torques[g]);
    }
    for (std::size_t i = 0; i < slices.size(); ++i) {
      const double xi = fractions[i];
      basis_.integral_to(xi, weights.data());
      const Vector2d n = dead_force(state, xi) + pushes.lazyProduct(whole / 2 - weights);
      slices[i] = {
          .position = length_ * axis_.lazyProduct(weights),
          .normal = axis_at(xi),
          .displacement = length_ * stretch.lazyProduct(weights),
          .rotation = basis_.interpolate(fields.theta.data(), xi) + imposed_turn(state, xi),
          .forces = Eigen::Vector3d(n.x(), n.y(), end_moment + torques.dot(whole - weights))};
      if (span_) {
        const auto [share, plastic_strain] = span_->yielded(strains_in(fields), xi);
        slices[i].yielded = share;
        slices[i].plastic_strain = plastic_strain;
      }
      if (!bed_) continue;
      const auto [force, missed] = bed_->beyond(state.unknowns, xi);
      const Vector2d t = turned(slices[i].normal, large() ? slices[i].rotation : 0);
      *slices[i].forces += Vector3d(force.x(), force.y(), cross(t, missed.head<2>()));
    }
  }

  void moments(const ElementState& state, std::span<double> values) const override {
    const Fields fields = fields_of(state);
    values[0] = 0;
    for (Index g = 0; g < basis_.points(); ++g) {
      const auto [xi, weight] = basis_.rule[g];
      values[1 + g] = length_ * kinetics(state, fields, g).torque;
      values[0] += weight * (moment_at(fields, g).value - xi * values[1 + g]);
    }
  }

  Eigen::MatrixXd torque_rows(const ElementState& state) const override {
    const Fields fields = fields_of(state);
    Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(basis_.points(), 1 + state.unknowns.size());
    for (Index g = 0; g < basis_.points(); ++g) {
      const Kinetics point = kinetics(state, fields, g);
      rows(g, 0) = point.torque;
      rows.block<1, 2>(g, 1 + force_row) = point.lever.transpose();
      for (Index a = 0; a < basis_.size(); ++a)
        rows(g, 1 + row_of(a)) = point.torque_slope * basis_.values(a, g);
      if (has_pressure_ && large())
        rows.block<1, 2>(g, 1 + pressure_row(g)) = -left_of(point.lever).transpose();
    }
    return length_ * rows;
  }

  // The last terms of the series of θ and of r' measure what the next ones would add. A straight
  // compressed rod shows nothing there, yet must resolve the wave in which it could buckle.
  double discretisation_error(const ElementState& state, double scale) const override {
    if (span_) return 0;  // its member keeps the estimate
    const Fields fields = fields_of(state);
    const Index order = basis_.points() - 2;
    const bool prestressed = kinematics_ == Kinematics::prestressed;
    const double bending = elastic_stress(section_.moment_law, section_.E * section_.I, 0).slope;
    Matrix2d last_terms = Matrix2d::Zero();
    double thrust = 0;
    for (Index g = 0; g < basis_.points(); ++g) {
      const Kinetics point = kinetics(state, fields, g);
      last_terms += point.stretch * basis_.expansion.block<1, 2>(g, order);
      thrust = std::max(thrust, (prestressed ? std::abs(point.torque_slope) : point.torque_slope) /
                                    (taper_.size() > 0 ? taper_(2, g) : 1));
    }
    double tail = std::max(last_terms.col(1).norm() / 10, last_terms.col(0).norm() / 100);
    if (rigid()) return prestressed ? 0 : tail / scale;
    double wave = 0.3;  // a buckling load's error is about the square of its mode's
    for (Index k = 1; k <= order; ++k)
      wave *= length_ * std::sqrt(thrust / bending) / (4.0 * static_cast<double>(k));
    if (prestressed && !bed_) return wave;
    tail =
        std::max({tail, std::abs(fields.theta[order]) / 2, std::abs(fields.theta[order - 1]) / 50});
    if (bed_)
      tail = std::max(tail, bed_->edge_factor(state.unknowns) * fields.theta.tail<2>().norm() / 2);
    // The ends are far more accurate than the inside only if θ is smooth, and a law need not be.
    return std::max(wave, (section_.moment_law ? 30 : 1) * tail / scale);
  }

  bool has_switches() const override { return span_ != nullptr; }
  void commit(const ElementState& state) override {
    if (span_) span_->commit(strains_in(fields_of(state)), length_);
  }
  void keep_regime(bool keeps) override { span_->keep_regime(keeps); }
  void switches(const ElementState& state, std::vector<Switch>& all) override {
    span_->switches([&] { return strains_in(fields_of(state)); }, all);
  }

 private:
  // The coefficients of θ, and the rest at the Gauss points.
  struct Fields {
    Coefficients theta;
    PointValues angles;
    PointVectors turns;      // see RodPoint
    PointValues curvatures;  // less the stress-free one
    PointValues strains;     // axial, less N times the compliance
    PointValues stretches;   // the axial strains that are unknowns
    PointValues pressures;
    PointVectors forces;
  };

  bool rigid() const { return basis_.size() == 1; }
  bool large() const { return kinematics_ == Kinematics::nonlinear; }
  bool stressed(const ElementState& state) const {
    return kinematics_ != Kinematics::linear && state.stress_stiffness;
  }
  Vector2d axis_at(double xi) const { return bend_ ? turned(direction_, bend_(xi)) : direction_; }
  Index strain_count() const { return span_ ? basis_.points() : 0; }
  Index strain_row(Index g) const { return row_of(basis_.size()) + g; }
  Index bend_row() const { return rigid() ? moment_row + 1 : strain_row(strain_count()); }
  Index bed_row() const { return bend_row() + (carries_bend_ ? 1 : 0); }
  int bed_size() const { return bed_ ? bed_->size() : 0; }
  Index pressure_row(Index g) const { return bed_row() + bed_size() + 2 * g; }

  // A rigid member follows its stress-free curvature exactly.
  double imposed_turn(const ElementState& state, double xi) const {
    return rigid() ? length_ * load_up_to(state.load, xi).curvature : 0;
  }

  Vector2d dead_force(const ElementState& state, double xi) const {
    return state.unknowns.segment<2>(force_row) +
           length_ * (state.load.line / 2 - load_up_to(state.load, xi).line);
  }

  Fields fields_of(const ElementState& state) const {
    const Index points = basis_.points();
    Fields fields;
    fields.theta.resize(basis_.size());
    for (Index a = 0; a < basis_.size(); ++a) fields.theta[a] = state.unknowns[row_of(a)];
    fields.angles = product<PointValues>(basis_.of_values.at_points, fields.theta);
    Coefficients bend = fields.theta;
    if (carries_bend_) bend.head<2>() << 0, state.unknowns[bend_row()];
    fields.curvatures = product<PointValues>(basis_.of_derivatives.at_points, bend) / length_;
    fields.strains.resize(points);
    fields.pressures.resize(points);
    fields.forces.resize(2, points);
    fields.turns.resize(2, points);
    for (Index g = 0; g < points; ++g) {
      const double xi = basis_.rule[g].position;
      const ElementLoad load = load_at(state.load, xi);
      fields.angles[g] += imposed_turn(state, xi);
      fields.turns.col(g) = large() ? turn_less_one(fields.angles[g]) : Vector2d::Zero();
      fields.curvatures[g] -= load.curvature;
      fields.strains[g] = load.strain;
      fields.pressures[g] = load.pressure;
      fields.forces.col(g) = dead_force(state, xi);
    }
    if (bed_) fields.forces += bed_->forces(state.unknowns).topRows<2>();
    fields.stretches.resize(strain_count());
    for (Index g = 0; g < strain_count(); ++g) {
      fields.stretches[g] = state.unknowns[strain_row(g)] / span_->share(g);
      fields.strains[g] += fields.stretches[g];
    }
    for (Index g = 0; has_pressure_ && g < points; ++g) {
      Vector2d sum =
          length_ * axis_.lazyProduct(basis_.to_middle.col(g).cwiseProduct(fields.pressures));
      if (large()) sum += state.unknowns.segment<2>(pressure_row(g));
      fields.forces.col(g) += left_of(sum);
    }
    return fields;
  }

  static SectionStrain strain_at(const Fields& fields, Index g) {
    return {fields.stretches[g], 0, fields.curvatures[g]};
  }

  YieldingSpan::Strains strains_in(const Fields& fields) const {
    YieldingSpan::Strains strains(3, basis_.points());
    for (Index g = 0; g < basis_.points(); ++g) strains.col(g) = strain_at(fields, g);
    return strains;
  }

  Stress moment_at(const Fields& fields, Index g) const {
    if (rigid()) return {};
    if (span_) {
      const SectionResponse& section = span_->respond(g, strain_at(fields, g));
      return {section.force[2], section.stiffness(2, 2)};
    }
    return elastic_stress(section_.moment_law,
                          section_.E * section_.I * (taper_.size() > 0 ? taper_(2, g) : 1),
                          kinematics_ == Kinematics::prestressed ? 0 : fields.curvatures[g]);
  }

  [[gnu::always_inline]] Kinetics kinetics(const ElementState& state, const Fields& fields,
                                           Index g) const {
    const bool tapered = taper_.size() > 0;
    const RodPoint point{.axis = axis_.col(g),
                         .rotation = fields.angles[g],
                         .turn = fields.turns.col(g),
                         .force = fields.forces.col(g),
                         .free_strain = fields.strains[g],
                         .axial_compliance = tapered ? taper_(0, g) : axial_compliance_,
                         .shear_compliance = tapered ? taper_(1, g) : shear_compliance_};
    Kinetics found = second_order_ ? second_order(point, kinematics_ == Kinematics::second_order)
                                   : reissner(point, large(), stressed(state));
    if (couples_.empty()) return found;
    const auto [moment, by_spin] =
        turned_couple(couples_[g].at(state.load.factor),
                      exponential(Vector3d(0, 0, large() ? point.rotation : 0)));
    found.torque += moment.z();
    if (stressed(state) && !second_order_) found.torque_slope += by_spin(2, 2);
    return found;
  }

  // The stiffness between the rotations, from the weighted ∂M/∂θ' and ∂(r' × n)/∂θ.
  void add_bending(const PointValues& bending, const PointValues& turning,
                   ElementResponse& response) const {
    auto& tangent = response.tangent;
    const Pairs geometric = product<Pairs>(basis_.of_values.pair_integrals, turning);
    const Pairs elastic = span_ || section_.moment_law || taper_.size() > 0
                              ? product<Pairs>(basis_.of_derivatives.pair_integrals, bending)
                              : Pairs(bending[0] / basis_.rule[0].weight * basis_.elastic_pairs);
    const auto add = [&](Index a, Index b, Index pair) {
      const bool carried = carries_bend_ && b < 2;
      tangent(row_of(a), row_of(b)) = (carried ? 0 : elastic[pair]) - geometric[pair];
      if (carried && b == 1) tangent(row_of(a), bend_row()) = elastic[pair];
    };
    for (Index a = 0, pair = 0; a < basis_.size(); ++a) {
      for (Index b = 0; b <= a; ++b, ++pair) {
        add(a, b, pair);
        add(b, a, pair);
      }
    }
  }

  // The equation of θ₂ - θ₁, where that is carried or a rigid member prescribes it.
  void add_end_turn(const ElementState& state, ElementResponse& response) const {
    auto& tangent = response.tangent;
    const double bend = state.unknowns[3] - state.unknowns[2];
    if (carries_bend_) {
      response.force[bend_row()] = state.unknowns[bend_row()] - bend;
      tangent.block<1, 2>(bend_row(), 2) << 1, -1;
      tangent(bend_row(), bend_row()) = 1;
    } else if (rigid()) {
      response.force.segment<2>(2) += state.unknowns[moment_row] * Vector2d(-1, 1);
      response.force[moment_row] = bend - imposed_turn(state, 1);
      tangent.block<1, 2>(moment_row, 2) << -1, 1;
      tangent.block<2, 1>(2, moment_row) << -1, 1;
      tangent(moment_row, moment_row) = -least_compliance_[1];
    }
  }

  // The row in which the section at point g has the axial force of equilibrium, and the column of
  // its axial strain.
  void add_strain(const ElementState& state, const Fields& fields, Index g,
                  ElementResponse& response) const {
    const SectionResponse& section = span_->respond(g, strain_at(fields, g));
    const Index row = strain_row(g);
    const double reach = basis_.rule[g].weight * length_ / span_->share(g);  // the member's length
    const Vector2d t = large() ? turned(axis_.col(g), fields.angles[g]) : axis_.col(g);
    const double shear = large() ? cross(t, fields.forces.col(g)) : 0;
    auto& tangent = response.tangent;
    response.force[row] = reach * (section.force[0] - t.dot(fields.forces.col(g)));
    tangent(row, row) = reach * section.stiffness(0, 0) / span_->share(g);
    for (int k = 0; k < 2; ++k)
      tangent(row, force_row + k) = tangent(force_row + k, row) = -reach * t[k];
    for (Index a = 0; a < basis_.size(); ++a) {
      tangent(row, row_of(a)) = tangent(row_of(a), row) =
          reach * (section.stiffness(0, 2) * basis_.derivatives(a, g) / length_ -
                   shear * basis_.values(a, g));
    }
    if (!has_pressure_ || !large()) return;
    const double pressure = fields.pressures[g];
    tangent.block<1, 2>(row, pressure_row(g)) = reach * left_of(t).transpose();
    for (Index other = 0; other < basis_.points(); ++other) {
      tangent.block<2, 1>(pressure_row(other), row) =
          -length_ * pressure * basis_.to_middle(g, other) / span_->share(g) * t;
    }
    if (!pressure_varies_) return;
    tangent.block<2, 1>(pressure_row(basis_.points()), row) =
        -reach * (pressure - state.load.pressure) * left_of(t);
  }

  // Half of it goes to the second end.
  void add_pressure_resultant(const ElementState& state, ElementResponse& response) const {
    const double half = state.load.pressure / 2;
    response.force.head<2>() -=
        half * left_of(chord_ + (large() ? 1 : 0) * state.unknowns.head<2>());
    if (stressed(state)) response.tangent.topLeftCorner<2, 2>() -= half * quarter_turn();
    if (!pressure_varies_) return;
    response.force.head<2>() -= state.unknowns.tail<2>() / 2;
    response.force.tail<2>() = state.unknowns.tail<2>();
    response.tangent.topRightCorner<2, 2>() = -Matrix2d::Identity() / 2;
    response.tangent.bottomRightCorner<2, 2>().setIdentity();
  }

  // The terms in which the carried sum at point g changes the force there, and r' there changes
  // every such sum.
  void add_pressure(const ElementState& state, double pressure, Index g, const Kinetics& point,
                    ElementResponse& response) const {
    const double ds = basis_.rule[g].weight * length_;
    const Index column = pressure_row(g);
    auto& tangent = response.tangent;
    response.force.segment<2>(column) += state.unknowns.segment<2>(column);
    tangent.block<2, 2>(column, column) += Matrix2d::Identity();
    const Matrix2d uneven = ds * (pressure - state.load.pressure) * quarter_turn();
    if (pressure_varies_) response.force.tail<2>() -= uneven * axis_.col(g);
    if (kinematics_ == Kinematics::linear) return;

    const auto subtract_stretch = [&](Index row, const Matrix2d& weight) {
      if (large()) response.force.segment<2>(row) -= weight * point.stretch;
      if (!stressed(state)) return;
      tangent.block<2, 2>(row, force_row) -= weight * point.compliance;
      tangent.block<2, 2>(row, column) -= weight * point.compliance * quarter_turn();
      for (Index a = 0; a < basis_.size(); ++a)
        tangent.block<2, 1>(row, row_of(a)) -= basis_.values(a, g) * weight * point.swing;
    };
    for (Index other = 0; other < basis_.points(); ++other) {
      subtract_stretch(pressure_row(other),
                       length_ * pressure * basis_.to_middle(g, other) * Matrix2d::Identity());
    }
    if (pressure_varies_) subtract_stretch(pressure_row(basis_.points()), uneven);
    if (!stressed(state)) return;
    tangent.block<2, 2>(force_row, column) -= ds * point.compliance * quarter_turn();
    for (Index a = 0; a < basis_.size(); ++a) {
      tangent.block<1, 2>(row_of(a), column) -=
          ds * basis_.values(a, g) * point.lever.transpose() * quarter_turn();
    }
  }

  const Section& section_;
  const RotationBasis& basis_;
  Vector2d chord_;
  std::function<double(double)> bend_;
  double axial_compliance_;
  double shear_compliance_;
  std::array<double, 2> least_compliance_;
  Kinematics kinematics_;
  bool second_order_;
  bool carries_bend_;
  bool has_pressure_;
  bool pressure_varies_;
  double length_ = 0;
  Vector2d direction_ = Vector2d::UnitX();
  Eigen::Matrix2Xd axis_;   // t₀ at the Gauss points
  Eigen::Matrix3Xd taper_;  // there, if the section varies: 1/EA, 1/GAs, and the factor of EI
  std::vector<Ramp<Couple>> couples_;  // there, if there are any
  std::unique_ptr<Bed> bed_;
  std::unique_ptr<YieldingSpan> span_;
};

constexpr ElementFeatures rod_features{.linear = true,
                                       .line_loads = true,
                                       .pressure = true,
                                       .initial_strain = true,
                                       .self_refining = true,
                                       .material_tangent = true,
                                       .second_order = true,
                                       .varying_loads = true,
                                       .varying_pressure = true};

}  // namespace

std::unique_ptr<ExactRod> exact_rod(const Segment& segment) {
  return std::make_unique<Exact>(
      segment, segment.order.value_or(segment.yielding ? yielding_order : default_order));
}

ElementType exact_type() {
  ElementFeatures features = rod_features;
  features.shear = features.nonlinear_law = features.order = features.taper = true;
  return {.info = {.name = "exact", .description = "high-order geometrically exact Reissner rod"},
          .features = features,
          .make = exact_rod};
}

ElementType rigid_type() {
  ElementFeatures features = rod_features;
  features.rigid = true;
  return {.info = {.name = "rigid", .description = "member that does not deform"},
          .features = features,
          .make = [](const Segment& segment) { return std::make_unique<Exact>(segment, 0); }};
}

}  // namespace equipath::detail
