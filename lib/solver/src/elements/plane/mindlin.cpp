// Madutujuh's three-node Mindlin frame, on the five natural deflections of his eq. 5.37:
// e = (elongation, θ₁, θ₂, v₃/L, θ₃), where node 3 is the middle.
#include "elements/plane/corotating.hpp"
#include "elements/plane/membrane.hpp"
#include "elements/quadrature.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

class Mindlin : public Kernel<5> {
 public:
  Mindlin(const Segment& segment, int gauss_points)
      : section_(*segment.section),
        rule_(gauss_rule(gauss_points)),
        length_(segment.chord.norm()),
        bowing_(segment.kinematics == Kinematics::linear ? 0 : 1) {}

  Response respond(const Local& e) const override {
    Response response;
    const auto add_linear = [&](double stiffness, const Local& strain) {
      response.force += stiffness * strain.dot(e) * strain;
      response.stiffness += stiffness * strain * strain.transpose();
    };
    for (const auto [xi, weight] : rule_) {
      const Local slopes(0, 0, 0, 4 - 8 * xi, 0);
      add_linear(weight * section_.E * section_.I / length_,
                 Local(0, 4 * xi - 3, 4 * xi - 1, 0, 4 - 8 * xi));
      add_linear(weight * section_.G * section_.shear_area * length_, slopes - rotations(xi));
      add_membrane<Local>(e, bowing_ * slopes, length_, weight * section_.E * section_.A, response);
    }
    return response;
  }

  Square bowing() const override {
    return 16 * length_ / 3 * Local::Unit(3) * Local::Unit(3).transpose();
  }
  Local area() const override { return {0, 0, 0, 2.0 / 3, 0}; }
  Vector2d deflection(const Local& e, double xi) const override {
    return {4 * xi * (1 - xi) * e[3], rotations(xi).dot(e)};
  }

 private:
  static Local rotations(double xi) {
    return {0, (1 - xi) * (1 - 2 * xi), xi * (2 * xi - 1), 0, 4 * xi * (1 - xi)};
  }

  const Section& section_;
  const std::vector<GaussPoint>& rule_;
  double length_;
  double bowing_;
};

ElementType type_with(const char* name, const char* description, int gauss_points) {
  ElementFeatures features = corotating_features;
  features.shear = true;
  features.needs_shear = true;
  return {.info = {.name = name, .description = description, .theory = RodTheory::shear_angle},
          .features = features,
          .make = corotating<Mindlin>(gauss_points)};
}

}  // namespace

ElementType mindlin_type() {
  return type_with("mindlin3", "Madutujuh's three-node Mindlin frame, fully integrated", 3);
}

ElementType mindlin_reduced_type() {
  return type_with("mindlin3-reduced", "the three-node Mindlin frame with two Gauss points", 2);
}

}  // namespace equipath::detail
