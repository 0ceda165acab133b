// Sivaraman's corotational total-Lagrangian beam.
//
// Its freedoms are the end slopes s = tan θ. The stress is E times the Green strain of (u - y v',
// v),
//   ε - yκ + ((ε - yκ)² + v'²)/2,
// and the forces are its integrals against the linear strain operator alone. Over a section that is
// symmetric about its axis they come to the formulas below, which have no potential.
#include "elements/plane/corotating.hpp"

#include <numbers>

#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

class Crtl : public CubicKernel {
 public:
  explicit Crtl(const Segment& segment)
      : length_(segment.chord.norm()),
        axial_(segment.section->E * segment.section->A),
        bending_(segment.section->E * segment.section->I / length_ * Matrix2d{{4, 2}, {2, 4}}),
        linear_(segment.kinematics == Kinematics::linear) {}

  Response respond(const Eigen::Vector3d& e) const override {
    Response response;
    if (linear_) {
      response.stiffness(0, 0) = axial_ / length_;
      response.stiffness.bottomRightCorner<2, 2>() = bending_;
      response.force = response.stiffness * e;
      return response;
    }
    if (e.tail<2>().cwiseAbs().maxCoeff() >= std::numbers::pi / 2) {
      response.failure = "an end turns a right angle from its chord; use more divisions";
    }
    const double strain = e[0] / length_;
    const Vector2d s = e.tail<2>().array().tan();
    const Vector2d moments = bending_ * s;
    // The derivative by s of (EA mean(v'²) + EI mean(κ²))/2.
    const Vector2d bowing = axial_ / 30 * Matrix2d{{4, -1}, {-1, 4}} * s + moments / length_;
    const Matrix2d ds = (1 + s.array().square()).matrix().asDiagonal();

    response.force << axial_ * strain * (1 + strain / 2) + bowing.dot(s) / 2,
        (1 + strain) * moments;
    response.stiffness(0, 0) = axial_ * (1 + strain) / length_;
    response.stiffness.topRightCorner<1, 2>() = bowing.transpose() * ds;
    response.stiffness.bottomLeftCorner<2, 1>() = moments / length_;
    response.stiffness.bottomRightCorner<2, 2>() = (1 + strain) * bending_ * ds;
    return response;
  }

 private:
  double length_;
  double axial_;
  Matrix2d bending_;
  bool linear_;
};

}  // namespace

ElementType crtl_type() {
  ElementFeatures features = corotating_features;
  features.symmetric = false;
  features.initial_strain = false;
  features.second_order = false;
  return {.info = {.name = "crtl",
                   .description = "Sivaraman's corotational total-Lagrangian beam",
                   .theory = RodTheory::green_section},
          .features = features,
          .make = corotating<Crtl>()};
}

}  // namespace equipath::detail
