// From one end of a segment of a space rod to the other.
#pragma once

#include "frame/bar.hpp"
#include "numerics/rotation.hpp"

namespace equipath::reference {

// A section of a rod. The force and the moment are on the global axes, and are what the part beyond
// it exerts on the part before it.
template <class Number>
struct RodSection {
  Triple<Number> displacement{};
  // A small rotation. Beside a finite one it is 0, and only its derivatives count: the spin.
  Triple<Number> spin{};
  Triple<Number> force{};
  Triple<Number> moment{};
  Quaternion rotation{};  // a finite one
};

// The same with its rate of twist and its bimoment, which are 0 unless the rod warps.
struct Cut : RodSection<double> {
  double twist_rate = 0;
  double bimoment = 0;
};

// Derivatives by the load factor; by the spin, the force, the moment and the displacement at a
// segment's start; and by the rates of twist at both its ends.
using RodDual = DualOf<15>;
inline constexpr std::size_t by_spin = 1;
inline constexpr std::size_t by_force = 4;
inline constexpr std::size_t by_moment = 7;
inline constexpr std::size_t by_displacement = 10;
inline constexpr std::size_t by_twist_rates = 13;

struct Shot {
  const MemberProperties& rod;
  const MemberLoading& loading;
  double load_factor = 0;
  double from = 0;  // fractions of the length
  double to = 1;
  RodSection<double> start{};  // before any point load there
  std::array<double, 2> twist_rates{};
};

struct Arrival {
  RodSection<RodDual> end{};  // short of any point load; its displacement is less that of the start
  std::array<RodDual, 2> bimoments{};
};

// A rod that warps, or lies on a bed, is passed on to `collocate`.
Arrival shoot(const Shot& shot, Accuracy accuracy = Accuracy::usual);
// At fractions within the segment in rising order, each before any point load there.
std::vector<Cut> cuts_of(const Shot& shot, const std::vector<double>& places);

// How fast a rod turns, buckles or magnifies a disturbance at the start, in radians per length.
double growth_rate(const Shot& shot);
// The same, integrated over the segment.
double radians_across(const Shot& shot);

// In collocation.cpp.
Arrival collocate(const Shot& shot, Accuracy accuracy);
double collocated_radians(const Shot& shot);
std::vector<Cut> collocated_cuts(const Shot& shot, const std::vector<double>& places);

// A section with other numbers.
template <class To, class From, class Convert>
RodSection<To> converted(const RodSection<From>& y, const Convert& convert) {
  const auto all = [&](const Triple<From>& a) {
    return Triple<To>{convert(a[0]), convert(a[1]), convert(a[2])};
  };
  return {all(y.displacement), all(y.spin), all(y.force), all(y.moment), y.rotation};
}

// A number that carries next to no derivatives, where only values are wanted.
using Plain = DualOf<1>;
inline RodSection<Plain> plain(const RodSection<double>& y) {
  return converted<Plain>(y, [](double value) { return Plain{value}; });
}
template <class Number>
RodSection<double> values_of(const RodSection<Number>& y) {
  return converted<double>(y, [](const Number& number) { return number.value; });
}

}  // namespace equipath::reference
