// Numbers of 32 digits, each the unevaluated sum of two doubles, after Dekker (1971).
#pragma once

#include <cmath>

namespace equipath::detail {

struct Wide {
  Wide() = default;
  Wide(double value) : high(value) {}  // NOLINT(google-explicit-constructor): it is a number

  friend Wide operator-(Wide a) { return {-a.high, -a.low}; }

  friend Wide operator+(Wide a, Wide b) {
    const double sum = a.high + b.high;
    const double part = sum - a.high;
    return normalised(sum, (a.high - (sum - part)) + (b.high - part) + (a.low + b.low));
  }
  friend Wide operator-(Wide a, Wide b) { return a + -b; }

  friend Wide operator*(Wide a, Wide b) {
    const double product = a.high * b.high;
    return normalised(product,
                      std::fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
  }

  friend Wide reciprocal(Wide a) {
    const double first = 1 / a.high;
    return normalised(first, (1 - a * first).high * first);
  }

  explicit operator double() const { return high; }

  Wide& operator+=(Wide b) { return *this = *this + b; }
  Wide& operator-=(Wide b) { return *this = *this - b; }

  double high = 0;  // the nearest double
  double low = 0;

 private:
  Wide(double first, double second) : high(first), low(second) {}
  static Wide normalised(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }
};

inline double reciprocal(double a) { return 1 / a; }

}  // namespace equipath::detail
