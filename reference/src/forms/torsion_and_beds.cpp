#include "torsion_and_beds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace equipath::reference {
namespace {

using Values = std::span<const double>;
constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
constexpr double pi_squared = std::numbers::pi * std::numbers::pi;

// A unit cantilever under a unit torque, with GJ = 1 and no warping at its root, has
// k − k''/μ² = 1. So 1 − k = cosh μ(1 − x)/cosh μ, which is written here so that nothing overflows.
struct RestrainedTorsion {
  explicit RestrainedTorsion(Values a)
      : x(a[0]), mu(a[0] >= 0 && a[0] <= 1 && a[1] > 0 ? a[1] : undefined) {}

  long double decay() const { return std::exp(-mu * x) / (1 + std::exp(-2 * mu)); }
  long double warping_torque() const { return decay() * (1 + std::exp(-2 * mu * (1 - x))); }
  long double bimoment() const { return decay() * std::expm1(-2 * mu * (1 - x)) / mu; }
  long double twist() const { return x - std::tanh(mu) / mu - bimoment(); }

  long double x, mu;
};

// With a half sine wave in both deflection and twist, M² = Pe (GJ + π² E Iw/L² − βz M).
double critical_moment(Values a) {
  const double wave = pi_squared / (a[0] * a[0]);
  const double euler = wave * a[1];
  const double torsion = a[2] + wave * a[3];
  if (!(a[0] > 0 && euler > 0 && a[2] >= 0 && a[3] >= 0)) return undefined;
  const double half = a[4] / 2;
  const double root = std::sqrt(half * half + torsion / euler);
  return half > 0 ? torsion / (root + half) : euler * (root - half);
}

// The least root of (Py − P)(Pz − P)(Pt − P) = P² (y² (Pz − P) + z² (Py − P)). Divided by its first
// two factors, the difference of the sides falls all the way up to the lesser of them.
double flexural_torsional_load(Values a) {
  const double y = a[3] * a[3];
  const double z = a[4] * a[4];
  if (!(a[0] > 0 && a[1] > 0 && a[2] > 0 && y + z < 1)) return undefined;
  double low = 0;
  double high = std::min({a[0], a[1], a[2]});
  for (int i = 0; i < 60; ++i) {
    const double P = (low + high) / 2;
    (a[2] - P > P * P * (y / (a[0] - P) + z / (a[1] - P)) ? low : high) = P;
  }
  return high;
}

// Hetényi (1946), with l = β L. Over sinh l + sin l, the deflections are (cosh l + cos l + 2)/2 and
// 2 cosh(l/2) cos(l/2), and the moment is (cosh l − cos l)/4. All are multiplied by 2 exp(−l) here.
struct FreeBeam {
  explicit FreeBeam(double l) {
    const double fade = std::exp(-l);
    const double below = l > 0 ? 2 * fade * std::sin(l) - std::expm1(-2 * l) : undefined;
    middle = (1 + fade * fade + 2 * fade * (std::cos(l) + 2)) / below / 2;
    end = 2 * std::sqrt(fade) * (1 + fade) * std::cos(l / 2) / below;
    moment = (std::pow(std::expm1(-l), 2) + 4 * fade * std::pow(std::sin(l / 2), 2)) / below / 4;
  }
  double middle, end, moment;
};

// With m half waves it is m² π² + k/(m² π²), which is least next to m = k^(1/4)/π.
double foundation_buckling_load(double k) {
  const auto load = [k](double m) { return m * m * pi_squared + k / (m * m * pi_squared); };
  const double waves = std::floor(std::pow(k, 0.25) / std::numbers::pi);
  return k >= 0 ? std::min(load(std::max(waves, 1.0)), load(waves + 1)) : undefined;
}

}  // namespace

std::vector<ClosedForm> thin_walled_forms() {
  return {
      {"restrained_twist",
       {"x", "mu"},
       "the twist, times GJ/TL, at x/L of a cantilever under an end torque whose root cannot warp, "
       "with mu = L sqrt(GJ/E Iw)",
       [](Values a) { return static_cast<double>(RestrainedTorsion(a).twist()); }},
      {"restrained_bimoment",
       {"x", "mu"},
       "B/TL there",
       [](Values a) { return static_cast<double>(RestrainedTorsion(a).bimoment()); }},
      {"restrained_warping_torque",
       {"x", "mu"},
       "Tw/T there",
       [](Values a) { return static_cast<double>(RestrainedTorsion(a).warping_torque()); }},
      {"critical_moment",
       {"L", "EIy", "GJ", "EIw", "beta_z"},
       "the uniform positive Mz that buckles a beam on forks sideways",
       critical_moment},
      {"torsional_load",
       {"L", "GJ", "EIw", "r0"},
       "the thrust that twists a strut on forks, with the polar radius r0 about the shear centre",
       [](Values a) {
         if (!(a[0] > 0 && a[3] > 0)) return undefined;
         return (a[1] + pi_squared * a[2] / (a[0] * a[0])) / (a[3] * a[3]);
       }},
      {"flexural_torsional_load",
       {"Py", "Pz", "Pt", "y", "z"},
       "the least buckling load of that strut, from Euler's loads with Iy and Iz, the torsional "
       "load, and the shear centre (y, z) over r0",
       flexural_torsional_load},
      {"twisted_strip_torque",
       {"k", "GJ", "E", "depth", "width"},
       "the torque that twists a rectangle at the rate k, if it is free to shorten",
       [](Values a) {
         const double In = a[3] * a[4] * (std::pow(a[3], 4) + std::pow(a[4], 4)) / 180;
         return a[1] * a[0] + a[2] * In * std::pow(a[0], 3) / 2;
       }},
  };
}

std::vector<ClosedForm> foundation_forms() {
  return {
      {"hetenyi_deflection",
       {"length"},
       "w k/(P beta) under a force at the middle of a free beam on a foundation, with length = "
       "beta L and beta^4 = k/4EI",
       [](Values a) { return FreeBeam(a[0]).middle; }},
      {"hetenyi_end_deflection",
       {"length"},
       "the same at its ends",
       [](Values a) { return FreeBeam(a[0]).end; }},
      {"hetenyi_moment",
       {"length"},
       "M beta/P under the force",
       [](Values a) { return FreeBeam(a[0]).moment; }},
      {"foundation_buckling_load",
       {"stiffness"},
       "P L^2/EI that buckles a pinned column on a foundation with stiffness = k L^4/EI",
       [](Values a) { return foundation_buckling_load(a[0]); }},
  };
}

}  // namespace equipath::reference
