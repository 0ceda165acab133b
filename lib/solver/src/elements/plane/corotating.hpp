// What a straight frame element provides, to be wrapped in the corotational transformation.
#pragma once

#include <memory>
#include <utility>

#include "elements/plane/chord.hpp"

namespace equipath::detail {

// A beam in the frame of its chord, on the deformations e = (elongation, θ₁, θ₂, its own freedoms).
// Its deflection from the chord is v.
template <int Size>
class Kernel {
 public:
  static constexpr int size = Size;
  using Local = Eigen::Matrix<double, size, 1>;
  using Square = Eigen::Matrix<double, size, size>;
  struct Response {
    Local force = Local::Zero();
    Square stiffness = Square::Zero();
    const char* failure = nullptr;
  };

  virtual ~Kernel() = default;
  virtual Response respond(const Local& e) const = 0;
  virtual void commit(const Local& /*e*/) {}
  // v/L, and the rotation from the chord.
  virtual Vector2d deflection(const Local& e, double xi) const = 0;
  // ∫ v ds = L² area·e, on which a transverse load works.
  virtual Local area() const = 0;
  // ∫ v'² ds = e·bowing e, if N is to act on it in second-order theory.
  virtual Square bowing() const { return Square::Zero(); }
};

// Hermite's cubic deflection, and no freedoms of its own.
class CubicKernel : public Kernel<3> {
 public:
  Vector2d deflection(const Local& e, double xi) const override {
    return {xi * (1 - xi) * ((1 - xi) * e[1] - xi * e[2]), slopes(xi).dot(e)};
  }
  Local area() const override { return {0, 1.0 / 12, -1.0 / 12}; }
  static Local slopes(double xi) { return {0, (1 - xi) * (1 - 3 * xi), xi * (3 * xi - 2)}; }
  static Local curvatures(double xi) { return {0, 6 * xi - 4, 6 * xi - 2}; }
};

inline constexpr ElementFeatures corotating_features{.linear = true,
                                                     .line_loads = true,
                                                     .pressure = true,
                                                     .initial_strain = true,
                                                     .simplified_tangent = true,
                                                     .difference_tangents = true,
                                                     .material_tangent = true,
                                                     .second_order = true,
                                                     .varying_loads = true};

template <int Size>
std::unique_ptr<Element> make_corotating(const Segment& segment,
                                         std::unique_ptr<Kernel<Size>> kernel);

// The `make` of an element whose kernel is built from its segment and `arguments`.
template <class Beam, class... Arguments>
auto corotating(Arguments... arguments) {
  return [... arguments = std::move(arguments)](const Segment& segment) {
    Segment own = segment;
    if (own.kinematics == Kinematics::second_order) own.kinematics = Kinematics::linear;
    return make_corotating<Beam::size>(segment, std::make_unique<Beam>(own, arguments...));
  };
}

}  // namespace equipath::detail
