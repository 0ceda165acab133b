// A small initial value problem, with a bound on the error of its answer.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "equipath/space/model.hpp"

namespace equipath::space::statics {

// The unknowns, and a bound on the error of each. Most of them come in triples.
template <std::size_t N>
struct Integral {
  std::array<double, N> value{};
  std::array<double, N> error{};
  double step = 1;  // the length that the next step may have
};

template <std::size_t N>
Vector3 part_of(const std::array<double, N>& y, std::size_t first) {
  return {y[first], y[first + 1], y[first + 2]};
}
template <std::size_t N>
void add_part(std::array<double, N>& y, std::size_t first, const Vector3& a) {
  for (std::size_t i = 0; i < 3; ++i) y[first + i] += a[i];
}

// The Runge-Kutta pair of orders 5 and 4 of Cash and Karp (1990). A step is tried again, shorter,
// until the two agree or `retries` are used up. Their difference is added to the error.
template <class Rate, std::size_t N>
void integrate(const Rate& rate, double from, double to, const std::array<double, N>& tolerance,
               Integral<N>& y, int& retries) {
  for (double s = from; s < to;) {
    const double h = (to - s) / std::ceil((to - s) / y.step);
    std::array<std::array<double, N>, 6> k;
    const auto plus = [&](std::array<double, N> sum, auto... weights) {
      for (std::size_t c = 0, j = 0; c < N; ++c, j = 0) ((sum[c] += h * weights * k[j++][c]), ...);
      return sum;
    };
    k[0] = rate(s, y.value);
    k[1] = rate(s + h / 5, plus(y.value, 1. / 5));
    k[2] = rate(s + 0.3 * h, plus(y.value, 3. / 40, 9. / 40));
    k[3] = rate(s + 0.6 * h, plus(y.value, 0.3, -0.9, 1.2));
    k[4] = rate(s + h, plus(y.value, -11. / 54, 2.5, -70. / 27, 35. / 27));
    k[5] = rate(s + 0.875 * h, plus(y.value, 1631. / 55296, 175. / 512, 575. / 13824,
                                    44275. / 110592, 253. / 4096));
    const auto change =
        plus({}, -277. / 64512, 0., 6925. / 370944, -6925. / 202752, -277. / 14336, 277. / 7084);
    double excess = 0;
    for (std::size_t c = 0; c < N; ++c)
      excess = std::max(excess, std::abs(change[c]) / tolerance[c]);
    const bool adapts = retries > 0 && h > 1e-10;
    const double growth =
        adapts && excess > 0 ? std::clamp(0.95 * std::pow(excess, -0.2), 0.1, 4.0) : 4;
    y.step = growth < 1 ? growth * h : std::max(growth * h, y.step);
    if (adapts && excess > 1) {
      --retries;
      continue;
    }
    y.value = plus(y.value, 37. / 378, 0., 250. / 621, 125. / 594, 0., 512. / 1771);
    for (std::size_t c = 0; c < N; ++c) y.error[c] += std::abs(change[c]);
    if (h >= to - s) return;
    s += h;
  }
}

}  // namespace equipath::space::statics
