// Khajavi's beam: a cubic deflection, any moment-curvature law, and a linear axial spring.
#include <algorithm>

#include "elements/plane/corotating.hpp"
#include "elements/quadrature.hpp"
#include "elements/registry.hpp"
#include "sections/material.hpp"
#include "sections/section_law.hpp"

namespace equipath::detail {
namespace {

// A history lives at fixed points, so a plastic section cannot be integrated exactly.
constexpr int plastic_gauss_points = 5;
constexpr int most_intervals = 50;

class Inelastic : public CubicKernel {
  // The end moments, then their derivatives by the end rotations.
  using Integral = Eigen::Matrix<double, 2, 3>;

 public:
  explicit Inelastic(const Segment& segment)
      : section_(*segment.section),
        length_(segment.chord.norm()),
        gauss_points_(segment.gauss_points) {
    if (section_.moment_law) round_off_ = 1e-14 * section_.moment_law->slope(0) / length_;
    if (!section_.yield_moment) return;
    gauss_points_ = gauss_points_.value_or(plastic_gauss_points);
    const space::Section lifted{.E = section_.E,
                                .A = section_.A,
                                .Iz = section_.I,
                                .hardening = section_.hardening,
                                .hardening_rule = section_.hardening_rule};
    const SectionLaws laws = yielding_laws(lifted, section_.yield_moment, false, 0);
    for (int i = 0; i < *gauss_points_; ++i) history_.push_back(laws(segment.from));
  }

  Response respond(const Eigen::Vector3d& e) const override {
    int budget = most_intervals;
    const Integral bending =
        gauss_points_ ? integrate(e, 0, 1, *gauss_points_) : integrate_exactly(e, budget);
    Response response;
    if (budget < 0)
      response.failure =
          "its moment law cannot be integrated; a curvature may be near a pole of the law";
    response.stiffness(0, 0) = section_.E * section_.A / length_;
    response.stiffness.bottomRightCorner<2, 2>() = bending.rightCols<2>();
    response.force << response.stiffness(0, 0) * e[0], bending.col(0);
    return response;
  }

  void commit(const Eigen::Vector3d& e) override {
    for (std::size_t i = 0; i < history_.size(); ++i) {
      history_[i]->commit({0, 0, curvature(e, gauss_rule(*gauss_points_)[i].position)});
    }
  }

 private:
  double curvature(const Eigen::Vector3d& e, double xi) const {
    return curvatures(xi).dot(e) / length_;
  }

  Stress moment_at(std::size_t point, double kappa) const {
    if (history_.empty())
      return elastic_stress(section_.moment_law, section_.E * section_.I, kappa);
    const SectionResponse answer = history_[point]->respond({0, 0, kappa});
    return {answer.force[2], answer.stiffness(2, 2)};
  }

  Integral integrate(const Eigen::Vector3d& e, double from, double to, int points) const {
    Integral sum = Integral::Zero();
    const auto& rule = gauss_rule(points);
    for (std::size_t i = 0; i < rule.size(); ++i) {
      const double xi = from + (to - from) * rule[i].position;
      const double kappa = curvature(e, xi);
      const Stress moment = moment_at(i, kappa);
      const Vector2d b = curvatures(xi).tail<2>();
      const double weight = (to - from) * rule[i].weight;
      sum.col(0) += weight * moment.value * b;
      sum.rightCols<2>() += weight * moment.slope / length_ * b * b.transpose();
    }
    return sum;
  }

  // The curvature is linear in ξ, so each corner of the law cuts the element at most once.
  Integral integrate_exactly(const Eigen::Vector3d& e, int& budget) const {
    if (!section_.moment_law) return integrate(e, 0, 1, 2);
    const double first = curvature(e, 0);
    const double last = curvature(e, 1);
    std::vector<double> cuts{0, 1};
    const auto cut_at = [&](double kappa) {
      if ((kappa - first) * (kappa - last) < 0) cuts.push_back((kappa - first) / (last - first));
    };
    cut_at(0);  // where a law written with |κ| is not smooth
    for (const double corner : section_.moment_law->corners) {
      if (corner != 0) cut_at(corner);
    }
    std::sort(cuts.begin(), cuts.end());

    const double tolerance =
        round_off_ + 1e-11 * std::max({std::abs(section_.moment_law->value(first)),
                                       std::abs(section_.moment_law->value(last)),
                                       integrate(e, 0, 1, 2).col(0).norm()});
    Integral sum = Integral::Zero();
    budget += static_cast<int>(cuts.size());
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      sum += refine(e, cuts[i - 1], cuts[i], tolerance, budget);
    }
    return sum;
  }

  // Halves an interval until two rules agree on the moments; the finer is then far better still.
  Integral refine(const Eigen::Vector3d& e, double from, double to, double tolerance,
                  int& budget) const {
    Integral fine = integrate(e, from, to, 10);
    if (--budget < 0 || !((fine - integrate(e, from, to, 7)).col(0).norm() > tolerance))
      return fine;
    const Integral left = refine(e, from, (from + to) / 2, tolerance, budget);
    return left + refine(e, (from + to) / 2, to, tolerance, budget);
  }

  const Section& section_;
  double length_;
  double round_off_ = 0;  // of a law such as 1 - exp(-κ), however small its value
  std::optional<int> gauss_points_;
  std::vector<std::unique_ptr<SectionLaw>> history_;
};

}  // namespace

ElementType inelastic_type() {
  ElementFeatures features = corotating_features;
  features.nonlinear_law = true;
  features.plasticity = true;
  features.gauss_points = true;
  return {.info = {.name = "inelastic", .description = "Khajavi's moment-curvature beam"},
          .features = features,
          .make = corotating<Inelastic>()};
}

}  // namespace equipath::detail
