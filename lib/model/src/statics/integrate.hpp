// A small initial value problem, with a bound on the error of its answer.
#pragma once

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
};

template <std::size_t N>
Vector3 part_of(const std::array<double, N>& y, std::size_t first) {
  return {y[first], y[first + 1], y[first + 2]};
}
template <std::size_t N>
void add_part(std::array<double, N>& y, std::size_t first, const Vector3& a) {
  for (std::size_t i = 0; i < 3; ++i) y[first + i] += a[i];
}

// The smoothed midpoint rule of Gragg (1965), whose error has only even powers of the step.
template <class Rate, class Numbers>
Numbers midpoint_rule(const Rate& rate, double from, double to, int steps, const Numbers& start,
                      const Numbers& start_rate) {
  const double h = (to - from) / steps;
  Numbers last = start;
  Numbers now = start;
  for (std::size_t c = 0; c < now.size(); ++c) now[c] += h * start_rate[c];
  for (int i = 1; i <= steps; ++i) {
    const Numbers slope = rate(from + i * h, now);
    for (std::size_t c = 0; c < now.size(); ++c) {
      const double next =
          i < steps ? last[c] + 2 * h * slope[c] : (last[c] + now[c] + h * slope[c]) / 2;
      last[c] = now[c];
      now[c] = next;
    }
  }
  return now;
}

// Extrapolates that rule to a step of zero, after Bulirsch and Stoer (1966), and halves the
// interval until two orders agree or `halvings` are used up. Their difference is added to the
// error.
template <class Rate, std::size_t N>
void integrate(const Rate& rate, double from, double to, const std::array<double, N>& tolerance,
               Integral<N>& y, int& halvings) {
  using Numbers = std::array<double, N>;
  constexpr int levels = 5;
  const Numbers start_rate = rate(from, y.value);
  std::array<Numbers, levels> table{};
  Numbers change{};
  bool converged = false;
  for (int k = 0; k < levels && !converged; ++k) {
    const Numbers before = table[0];
    table[k] = midpoint_rule(rate, from, to, 2 * (k + 1), y.value, start_rate);
    converged = k >= 2;
    for (std::size_t c = 0; c < change.size(); ++c) {
      for (int j = k - 1; j >= 0; --j) {
        const double ratio = (k + 1.0) / (j + 1.0);
        table[j][c] = table[j + 1][c] + (table[j + 1][c] - table[j][c]) / (ratio * ratio - 1);
      }
      change[c] = std::abs(table[0][c] - before[c]);
      converged = converged && !(change[c] > tolerance[c]);
    }
  }
  if (!converged && to - from > 1e-10 && halvings-- > 0) {
    integrate(rate, from, (from + to) / 2, tolerance, y, halvings);
    integrate(rate, (from + to) / 2, to, tolerance, y, halvings);
    return;
  }
  y.value = table[0];
  for (std::size_t c = 0; c < change.size(); ++c) y.error[c] += change[c];
}

}  // namespace equipath::space::statics
