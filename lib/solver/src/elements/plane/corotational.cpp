// The linear Timoshenko beam in a corotating frame.
#include "elements/plane/corotating.hpp"
#include "elements/registry.hpp"

namespace equipath::detail {
namespace {

class LinearBeam : public CubicKernel {
 public:
  explicit LinearBeam(const Segment& segment) {
    const Section& section = *segment.section;
    const double length = segment.chord.norm();
    const double bending = section.E * section.I / length;
    const double shear =
        section.G > 0 ? 12 * bending / (section.G * section.shear_area * length) : 0;
    axial_ = section.E * section.A / length;
    near_ = bending * (4 + shear) / (1 + shear);
    far_ = bending * (2 - shear) / (1 + shear);
  }

  Response respond(const Eigen::Vector3d& e) const override {
    Response response;
    response.stiffness << axial_, 0, 0, 0, near_, far_, 0, far_, near_;
    response.force = response.stiffness * e;
    return response;
  }

  // Shear takes the share Φ/(1 + Φ) of the antisymmetric mode, which then has no curvature.
  Vector2d deflection(const Local& e, double xi) const override {
    const double sheared = (e[1] + e[2]) / 2 * (1 - (near_ + far_) / (3 * (near_ - far_)));
    return CubicKernel::deflection(e - Local(0, sheared, sheared), xi) + Vector2d(0, sheared);
  }

 private:
  double axial_;
  double near_;
  double far_;
};

}  // namespace

ElementType corotational_type() {
  ElementFeatures features = corotating_features;
  features.shear = true;
  return {.info = {.name = "corotational",
                   .description = "linear beam in a corotating frame",
                   .theory = RodTheory::shear_angle},
          .features = features,
          .make = corotating<LinearBeam>()};
}

}  // namespace equipath::detail
