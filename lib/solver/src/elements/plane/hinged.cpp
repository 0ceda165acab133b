// The perfectly plastic beam: an elastic exact rod with a plastic hinge at each end, and one that
// moves with the peak of the moment between them.
//
// The moment is that of equilibrium, M(ξ) = M(1) + ∫ r' × n from ξ to 1, so the yield condition
// holds at every section. A flowing hinge has the equation M = ±Mp for its rotation φ, and the one
// in the span has (±M - Mp)' = 0 for its place. A kink φ at ξ acts on the rod as kinks (1 - ξ) φ
// and ξ φ at its ends. That is exact for a straight member in linear geometry; elsewhere the
// element has itself divided until the triangle between those kinks no longer matters.
#include <algorithm>
#include <vector>

#include "elements/plane/chord.hpp"
#include "elements/plane/exact.hpp"
#include "elements/plane/moment_field.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

constexpr int hinge_count = 3;
constexpr int span_hinge = 2;
constexpr Index first_kink = end_unknowns + 2;  // the rotations φ follow the rod's force

// The span yields this much later than the ends, so that a peak which passes an end changes hinges
// at a definite load, and a uniform moment yields at the ends alone.
constexpr double span_margin = 1e-7;
// Hardening, in the tangent alone, that gives a rotation to a joint whose every member end flows.
constexpr double hardening_trace = 1e-7;
constexpr double kink_tolerance = 3e-5;
constexpr double longest_travel = 2e-3;  // of the member, in one step

class Hinged final : public Rod {
 public:
  explicit Hinged(Segment segment)
      : chord_(segment.chord), from_(segment.from), to_(segment.to), geometry_(segment.geometry) {
    segment.stiff = true;  // a mechanism's rotations then cancel exactly in the tangent
    rod_ = exact_rod(segment);
    const InnerUnknowns own = rod_->inner();
    travel_ = first_kink + hinge_count + own.freedoms;
    for (Index i = 0; i < end_unknowns + own.size(); ++i)
      rows_.push_back(i < first_kink ? i : i + hinge_count + (i + hinge_count < travel_ ? 0 : 1));

    const Section& section = *segment.section;
    const double yield = section.yield_moment.value_or(0);
    const auto limit_at = [&](double xi) {
      return yield * section.taper.yield(std::lerp(from_, to_, xi));
    };
    const RotationBasis& basis = RotationBasis::of_order(default_order);
    capacity_[0] = limit_at(0.5);
    for (Index g = 0; section.taper.yield && g < basis.points(); ++g) {
      capacity_.head(basis.points()) +=
          (limit_at(basis.rule[g].position) - limit_at(0.5)) * basis.expansion.row(g).transpose();
    }
    span_limit_ = SampledSeries((1 + span_margin) * capacity_);
    // Hinges that meet at a node must agree to the last digit, unless the section jumps there.
    for (int end = 0; end < 2; ++end) {
      const double inside = terms_at(end).row(0).dot(capacity_);
      end_limits_[end] = std::abs(limit_at(end) / inside - 1) < 1e-8 ? limit_at(end) : inside;
    }
    stiffness_ = section.E * section.I * (to_ - from_) / chord_.norm();
    trace_ = hardening_trace * std::min(stiffness_, 1e3 * yield);
  }

  InnerUnknowns inner() const override {
    InnerUnknowns all = rod_->inner();
    all.freedoms += hinge_count;
    all.carried += 1;
    return all;
  }

  std::optional<double> arc_length() const override { return rod_->arc_length(); }

  void answer(const ElementState& state, Wanted wanted, ElementResponse& response) const override {
    const ElementState on_rod = rod_state(state);
    const Index n = std::ssize(rows_);
    thread_local Eigen::MatrixXd rod;  // its forces, then its tangent
    rod.setZero(n, n + 1);
    ElementResponse elastic{{rod.data(), n}, {rod.data() + n, n, n}};
    rod_->answer(on_rod, wanted, elastic);
    const Flow flow = flow_of(state);
    // A multiple of a row of derivatives by the rod's unknowns becomes one by the element's.
    const auto set_row = [&](Index row, double factor, const Eigen::MatrixXd& of_rod, Index i) {
      const Index stride = response.tangent.rows();
      double* slopes = response.tangent.data() + row;
      const double* given = of_rod.data() + i;
      response.force[row] = factor * *given;
      if (wanted == Wanted::force) return;
      for (const Index j : rows_) slopes[stride * j] = factor * *(given += of_rod.rows());
      const double first = slopes[stride * 2];
      const double second = slopes[stride * 3];
      slopes[stride * first_kink] = first;
      slopes[stride * (first_kink + 1)] = -second;
      slopes[stride * (first_kink + span_hinge)] = first - flow.lever * (first + second);
      slopes[stride * travel_] = -flow.weight * flow.kink.angle * (first + second);
    };
    for (Index i = 0; i < n; ++i) set_row(rows_[i], 1, rod, i);

    for (int k = 0; k <= hinge_count; ++k) {
      if (signs_[std::min(k, span_hinge)] != 0) continue;
      const Index row = k < hinge_count ? first_kink + k : travel_;
      response.force[row] = stiffness_ * (state.unknowns[row] - committed_[k]);
      response.tangent(row, row) = stiffness_;
    }
    for (int k = 0; k < hinge_count; ++k) {
      if (signs_[k] == 0) continue;
      const Index row = first_kink + k;
      if (k < span_hinge) {
        set_row(row, k == 0 ? 1 : -1, rod, 2 + k);
        response.force[row] += signs_[k] * end_limits_[k];
      } else {
        const auto terms = terms_at(flow.place);
        Eigen::MatrixXd moment =
            terms.lazyProduct(integral_to_end()).eval().lazyProduct(rod_->torque_rows(on_rod));
        moment.row(0) += rod.row(3);
        const Eigen::Vector3d limit = (1 + span_margin) * terms.lazyProduct(capacity_);
        const Eigen::Vector3d reserve = limit - signs_[k] * moment.col(0);
        set_row(row, -1, moment, 0);
        set_row(travel_, -signs_[k], moment, 1);
        response.force[row] = signs_[k] * reserve[0];
        response.force[travel_] = reserve[1];
        response.tangent(row, travel_) += signs_[k] * reserve[1];
        response.tangent(travel_, travel_) += std::max(reserve[2], span_margin * limit[0]);
      }
      response.tangent(row, row) += trace_;
    }
  }

  void commit(const ElementState& state) override {
    const Flow flow = flow_of(state);
    const bool flows = signs_[span_hinge] != 0;
    place_ = flows ? flow.place : peak(span_hinge, state, moment_in(state)).place;
    if (flows) kinks_.push_back(flow.kink);
    end_kinks_ += flow.kink.at_ends();
    committed_ << state.unknowns.segment<hinge_count>(first_kink), state.unknowns[travel_];
  }

  bool has_switches() const override { return true; }
  void switches(const ElementState& state, std::vector<Switch>& all) override {
    const MomentSeries moment = moment_in(state);
    for (int k = 0; k < hinge_count; ++k) {
      const bool flows = signs_[k] != 0;
      const MomentPeak at =
          flows ? MomentPeak{k == span_hinge ? place_ : k} : peak(k, state, moment);
      const double flow = signs_[k] * (state.unknowns[first_kink + k] - committed_[k]);
      all.push_back({.value = flows ? flow : at.reserve,
                     .scale = flows ? 0.0 : 1.0,
                     .regime = &signs_[k],
                     .beyond = flows ? 0 : at.sign,
                     .flow = flows,
                     .no_stiffness = flows,
                     .event = {.kind = flows ? EventKind::unloads : EventKind::yields,
                               .s = std::lerp(from_, to_, at.place)}});
    }
  }

  double steps_for(const ElementState& change) const override {
    return std::abs(change.unknowns[travel_]) * (to_ - from_) / longest_travel;
  }

  // The stations at the ends turn with the nodes.
  void shape(const ElementState& state, std::span<const double> fractions,
             std::span<Slice> slices) const override {
    rod_->shape(rod_state(state), fractions, slices);
    const Vector2d across = left_of(chord_ + (large() ? 1 : 0) * state.unknowns.head<2>());
    const auto add = [&](const Kink& kink) {
      for (std::size_t i = 0; i < slices.size(); ++i) {
        const double xi = fractions[i];
        const double past = xi - kink.place;
        const bool within = xi > 0 && xi < 1 && std::abs(past) < kink.reach;
        const double beyond = within                            ? (1 + past / kink.reach) / 2
                              : xi == 1 || (xi > 0 && past > 0) ? 1
                                                                : 0;
        const double lift = beyond * (within ? (past + kink.reach) / 2 : past);
        slices[i].rotation += kink.angle * (beyond - (1 - kink.place));
        slices[i].displacement += kink.angle * (lift - (1 - kink.place) * xi) * across;
      }
    };
    add({0, state.unknowns[first_kink]});
    add({1, state.unknowns[first_kink + 1]});
    add(flow_of(state).kink);
    for (const Kink& kink : kinks_) add(kink);
  }

  double discretisation_error(const ElementState& state, double scale) const override {
    const double reserve = peak(span_hinge, state, moment_in(state)).reserve;
    // A second peak has no hinge, and a mechanism within one element has no second-order effect.
    const bool coarse = reserve < -span_margin || (reserve < span_margin && to_ - from_ > 0.3 &&
                                                   geometry_ != Geometry::linear);
    const double error = coarse ? 1 : kink_error(state, scale);
    // None of these is so large that the path should be given up.
    return std::max(rod_->discretisation_error(rod_state(state), scale),
                    error > kink_tolerance ? std::min(error, 5e-3) : 0);
  }

 private:
  struct Kink {
    Vector2d at_ends() const { return {(1 - place) * angle, place * angle}; }
    double place;
    double angle;
    double reach = 0;  // it is spread so far to either side, since its hinge moved
  };

  // Of the span's hinge since the last commit.
  struct Flow {
    double place;  // now
    Kink kink;
    double weight;  // ∂kink.place/∂place
    double lever;   // ∂(kink.place φ)/∂φ
  };

  bool large() const { return geometry_ == Geometry::nonlinear; }

  // The midpoint rule. It turns into the backward rule for rotations far beyond the elastic ones,
  // about which it would oscillate.
  Flow flow_of(const ElementState& state) const {
    const double angle = state.unknowns[first_kink + span_hinge] - committed_[span_hinge];
    const double travel = state.unknowns[travel_] - committed_[hinge_count];
    const double size = std::pow(angle * stiffness_ / capacity_[0], 2);
    const double weight = (1 + size) / (2 + size);
    const double place = place_ + weight * travel;
    return {place_ + travel,
            {place, angle, (1 - weight) * std::abs(travel)},
            weight,
            place + travel * 2 * size / ((2 + size) * (2 + size))};
  }

  // It holds until this thread's next call.
  ElementState rod_state(const ElementState& state) const {
    thread_local Eigen::VectorXd unknowns;
    unknowns.resize(std::ssize(rows_));
    for (Index i = 0; i < unknowns.size(); ++i) unknowns[i] = state.unknowns[rows_[i]];
    const Vector2d kinks =
        state.unknowns.segment<2>(first_kink) + end_kinks_ + flow_of(state).kink.at_ends();
    unknowns[2] += kinks[0];
    unknowns[3] -= kinks[1];
    return {{unknowns.data(), unknowns.size()}, state.load, state.tangent, state.stress_stiffness};
  }

  MomentSeries moment_in(const ElementState& state) const {
    MomentSeries given;
    rod_->moments(rod_state(state), {given.data(), moment_terms});
    MomentSeries series = integral_to_end().lazyProduct(given.tail<moment_terms - 1>());
    series[0] += given[0];
    return series;
  }

  MomentPeak peak(int k, const ElementState& state, const MomentSeries& series) const {
    if (k == span_hinge) return highest_peak(SampledSeries(series), span_limit_);
    double moment = 0;
    for (int i = 0; i < moment_terms; ++i) moment += k == 0 && i % 2 != 0 ? -series[i] : series[i];
    const int sign = moment < 0 ? -1 : 1;
    const double reserve = 1 - std::abs(moment) / end_limits_[k];
    // A hinge that passes an end exceeds its limit only for an instant, which a step could miss. So
    // beyond that the reserve is reflected, and goes on falling.
    const bool passed = signs_[span_hinge] == sign && (2 * k - 1) * (flow_of(state).place - k) > 0;
    return {1.0 * k, sign, passed ? -2 * span_margin - reserve : reserve};
  }

  // The kinks at the ends leave out the moment of N on the triangle, and the change of the chord.
  double kink_error(const ElementState& state, double scale) const {
    if (kinks_.empty()) return 0;
    double depth = 0;  // over the length
    for (const Kink& kink : kinks_) depth += kink.angle * kink.place * (1 - kink.place);
    depth = std::abs(depth);
    Slice middle;
    rod_->shape(rod_state(state), std::array{0.5}, {&middle, 1});
    const Vector2d chord = chord_ + (large() ? 1 : 0) * state.unknowns.head<2>();
    const Vector2d arm = middle.position + (large() ? 1 : 0) * middle.displacement;
    const double bow =
        std::abs(cross(chord, arm)) / chord.squaredNorm() + (large() ? depth / 2 : 0);
    const double thrust = std::abs(chord.dot(middle.forces.value().head<2>()));
    return depth * std::max(4 * bow * (to_ - from_) / scale,
                            geometry_ == Geometry::linear ? 0 : thrust / capacity_[0]);
  }

  std::unique_ptr<ExactRod> rod_;
  std::vector<Index> rows_;  // of the rod's unknowns
  Index travel_ = 0;         // the row of the sum of the span hinge's moves
  Vector2d chord_;
  double from_;
  double to_;
  Geometry geometry_;
  MomentSeries capacity_ = MomentSeries::Zero();  // the series of Mp
  SampledSeries span_limit_{capacity_};
  std::array<double, 2> end_limits_{};
  double stiffness_ = 0;  // EI over the member's length
  double trace_ = 0;

  std::array<int, hinge_count> signs_{};                 // of M in a hinge that flows, else 0
  Eigen::Vector4d committed_ = Eigen::Vector4d::Zero();  // the rotations, and the travel
  double place_ = 0.5;       // of the span's hinge, or of the peak at which it would form
  std::vector<Kink> kinks_;  // that it has left
  Vector2d end_kinks_ = Vector2d::Zero();  // which stand for those
};

}  // namespace

ElementType hinged_type() {
  ElementType type = exact_type();
  type.info = inelastic_type().info;
  type.features.plasticity = true;
  type.features.order = type.features.nonlinear_law = type.features.material_tangent = false;
  type.make = [](const Segment& segment) { return std::make_unique<Hinged>(segment); };
  return type;
}

}  // namespace equipath::detail
