// What acts on one member in one stage of the loading.
#pragma once

#include <cstddef>
#include <vector>

#include "member.hpp"

namespace equipath::reference {

// base + rate * load factor.
struct Affine {
  double base = 0;
  double rate = 0;

  double value(double load_factor) const { return base + rate * load_factor; }
  template <class Number = Dual>
  Number at(double load_factor) const {
    return {value(load_factor), {rate}};
  }
  bool is_zero() const { return base == 0 && rate == 0; }
  void add(double factor, const Affine& other) {
    base += factor * other.base;
    rate += factor * other.rate;
  }
};

struct AffineVector {
  Vector3 base{};
  Vector3 rate{};

  Affine operator[](std::size_t i) const { return {base[i], rate[i]}; }
  Vector3 value(double load_factor) const { return base + load_factor * rate; }
  template <class Number = Dual>
  Triple<Number> at(double load_factor) const {
    return {(*this)[0].at<Number>(load_factor), (*this)[1].at<Number>(load_factor),
            (*this)[2].at<Number>(load_factor)};
  }
  bool is_zero() const { return base == Vector3{} && rate == Vector3{}; }
  void add(const Vector3& factors, const Affine& other) {
    base = base + other.base * factors;
    rate = rate + other.rate * factors;
  }
  void add(double factor, const AffineVector& other) {
    base = base + factor * other.base;
    rate = rate + factor * other.rate;
  }
};

// Loads at a point, per unit of length, or summed over a length. The curvature is on the section's
// axes, and the rest on the global ones.
struct Actions {
  AffineVector force, moment, curvature;
  Affine pressure, strain;
  std::array<AffineVector, 2> levers{};  // the sums of the forces times their offsets in y and z

  void add(double factor, const Actions& other);
  void add_force(const Vector3& added, const std::array<double, 2>& offset,
                 const Affine& amplitude);
  bool has_levers() const { return !levers[0].is_zero() || !levers[1].is_zero(); }
  bool has_moment() const { return !moment.is_zero() || has_levers(); }
  // The most by which a turn of the section changes the moment, per radian.
  double leverage(double load_factor) const {
    return norm(levers[0].value(load_factor)) + norm(levers[1].value(load_factor));
  }
  // About the centroid of a section that has these axes, which vary by `spin`.
  template <class Number = Dual>
  Triple<Number> moment_at(double load_factor, const space::Axes& axes,
                           const Triple<Number>& spin = {}) const {
    Triple<Number> sum = moment.at<Number>(load_factor);
    for (std::size_t i = 0; i < 2; ++i) {
      if (levers[i].is_zero()) continue;
      sum = sum + cross(axes[1 + i] + cross(spin, axes[1 + i]), levers[i].at<Number>(load_factor));
    }
    return sum;
  }
};

// Its lists have an entry for each point of the member's grid, or for the span that starts there.
class MemberLoading {
 public:
  explicit MemberLoading(const MemberProperties& member);

  // The load must outlive this.
  void add(const space::MemberLoad& load, double pressure, const Affine& amplitude);
  void add(const space::PointLoad& load, const Affine& amplitude);
  // Sums them up, once all are added.
  void finish();

  bool varies(std::size_t span) const { return !varying_[span].empty(); }
  // Per unit of length, at a fraction of the length in a span.
  Actions intensity(std::size_t span, double s) const;
  // From a fraction in a span, over a further fraction, which may be negative.
  Actions resultant(std::size_t span, double s, double width) const;
  // Whether the pressure is the same all along.
  bool has_even_pressure() const;
  // Whether any load is a moment about a fixed axis.
  bool has_moments() const;

  std::vector<Actions> points;

  // The rest is for bars and cables.
  std::vector<Actions> passed;  // all from the first node up to each point, with that at it
  Actions first_share;          // what the lever rule gives to the first node
  Affine mean_strain;
  Actions stretch;  // the mean strain that loads along a tapered bar add to that of its mean force
  // The sum of the magnitudes of the forces.
  double weight(double load_factor) const;
  bool weightless = true;

 private:
  struct Term {
    const space::MemberLoad* load;
    double pressure;
    Affine amplitude;
  };
  void add_to(Actions& sum, const Term& term, double s) const;

  const MemberProperties* member_;
  std::vector<Actions> even_;
  std::vector<std::vector<Term>> varying_;
};

}  // namespace equipath::reference
