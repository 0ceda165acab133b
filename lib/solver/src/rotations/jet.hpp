// Automatic differentiation to second order, and quaternions of such numbers.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>

namespace equipath::detail {

// A function of N variables at one point.
template <int N>
struct Jet {
  using Gradient = Eigen::Matrix<double, N, 1>;
  using Hessian = Eigen::Matrix<double, N, N>;

  // f of this, from f, f' and f'' at its value.
  Jet apply(const std::array<double, 3>& f) const {
    return {f[0], f[1] * gradient, f[1] * hessian + (f[2] * gradient) * gradient.transpose()};
  }

  friend Jet operator+(Jet a, double b) { return a.value += b, a; }
  friend Jet operator*(double a, const Jet& b) {
    return {a * b.value, a * b.gradient, a * b.hessian};
  }
  friend Jet operator+(const Jet& a, const Jet& b) {
    return {a.value + b.value, a.gradient + b.gradient, a.hessian + b.hessian};
  }
  friend Jet operator-(const Jet& a, const Jet& b) {
    return {a.value - b.value, a.gradient - b.gradient, a.hessian - b.hessian};
  }
  friend Jet operator*(const Jet& a, const Jet& b) {
    Jet product{a.value * b.value, a.value * b.gradient + b.value * a.gradient};
    for (int j = 0; j < N; ++j) {
      product.hessian.col(j) = a.value * b.hessian.col(j) + b.value * a.hessian.col(j) +
                               a.gradient[j] * b.gradient + b.gradient[j] * a.gradient;
    }
    return product;
  }

  double value = 0;
  Gradient gradient = Gradient::Zero();
  Hessian hessian = Hessian::Zero();
};

// A quaternion, or a vector with a zero in front.
template <int N>
using Jets = std::array<Jet<N>, 4>;

template <int N>
Jets<N> times(const Jets<N>& a, const Jets<N>& b) {
  Jets<N> product;
  product[0] = a[0] * b[0];
  for (int i = 1; i < 4; ++i) {
    const int j = i % 3 + 1;
    const int k = j % 3 + 1;
    product[0] = product[0] - a[i] * b[i];
    product[i] = a[0] * b[i] + a[i] * b[0] + a[j] * b[k] - a[k] * b[j];
  }
  return product;
}

template <int N>
Jets<N> times(const Jet<N>& a, Jets<N> b) {
  for (Jet<N>& part : b) part = a * part;
  return b;
}

template <int N>
Jets<N> conjugate(Jets<N> q) {
  for (int i = 1; i < 4; ++i) q[i] = -1 * q[i];
  return q;
}

// Σ coefficient(k) uᵏ and its first two derivatives, by Horner's rule.
template <class Coefficient>
std::array<double, 3> power_series(double u, const Coefficient& coefficient) {
  std::array<double, 3> f{};
  for (int k = 15; k >= 0; --k)
    f = {f[0] * u + coefficient(k), f[1] * u + f[0], f[2] * u + 2 * f[1]};
  return f;
}

// cos(|θ|/2) and sin(|θ|/2)/|θ| are smooth functions of u = |θ|².
template <int N>
Jets<N> exponential(const Jets<N>& rotation) {
  static constexpr auto terms = [] {
    std::array<double, 16> c{0.5};
    for (int k = 1; k < 16; ++k) c[k] = -c[k - 1] / (8 * k * (2 * k + 1));
    return c;
  }();
  Jet<N> square;
  for (int i = 1; i < 4; ++i) square = square + rotation[i] * rotation[i];
  const double u = square.value;
  const double cosine = std::cos(std::sqrt(u) / 2);
  std::array<double, 3> sine = power_series(u, [](int k) { return terms[k]; });
  if (u > 4) {
    sine[0] = std::sin(std::sqrt(u) / 2) / std::sqrt(u);
    sine[1] = (cosine / 2 - sine[0]) / (2 * u);
    sine[2] = -(sine[0] / 8 + 3 * sine[1]) / (2 * u);
  }
  Jets<N> q = times(square.apply(sine), rotation);
  q[0] = square.apply({cosine, -sine[0] / 4, -sine[1] / 4});
  return q;
}

}  // namespace equipath::detail
