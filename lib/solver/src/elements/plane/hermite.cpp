// Madutujuh's Bernoulli-Euler frame, from the energy that gives his eqs. 4-43 to 4-45.
#include "elements/plane/corotating.hpp"
#include "elements/plane/membrane.hpp"
#include "elements/quadrature.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

class Hermite : public CubicKernel {
 public:
  explicit Hermite(const Segment& segment)
      : section_(*segment.section),
        length_(segment.chord.norm()),
        bowing_(segment.kinematics == Kinematics::linear ? 0 : 1) {}

  Response respond(const Eigen::Vector3d& e) const override {
    Response response;
    response.stiffness.bottomRightCorner<2, 2>() =
        section_.E * section_.I / length_ * Matrix2d{{4, 2}, {2, 4}};
    response.force = response.stiffness * e;
    for (const auto [xi, weight] : gauss_rule(5)) {  // ε² has degree 8
      add_membrane<Eigen::Vector3d>(e, bowing_ * slopes(xi), length_,
                                    weight * section_.E * section_.A, response);
    }
    return response;
  }

  Eigen::Matrix3d bowing() const override {
    return length_ / 30 * Eigen::Matrix3d{{0, 0, 0}, {0, 4, -1}, {0, -1, 4}};
  }

 private:
  const Section& section_;
  double length_;
  double bowing_;
};

}  // namespace

ElementType hermite_type() {
  return {.info = {.name = "hermite", .description = "Madutujuh's Bernoulli-Euler frame"},
          .features = corotating_features,
          .make = corotating<Hermite>()};
}

}  // namespace equipath::detail
