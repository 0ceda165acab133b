#include "equipath/closed_forms.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/ellint_1.hpp>
#include <boost/math/special_functions/ellint_2.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <string>

#include "numerics/gauss.hpp"
#include "torsion_and_beds.hpp"

namespace equipath::reference {
namespace {

using Arguments = std::span<const double>;
constexpr double outside_domain = std::numeric_limits<double>::quiet_NaN();

// The force, over EA, on the end of a unit bar at an angle that has dropped towards its support.
double arch_load(double angle, double drop) {
  const double height = std::sin(angle) - drop;
  const double length = std::hypot(std::cos(angle), height);
  const double shortening = drop * (std::sin(angle) + height) / (1 + length);
  return shortening * height / length;
}

// At the limit point, the cube of the bars' length is cos² of their initial angle.
double arch_limit_drop(double angle) {
  const double span = std::cos(angle);
  return std::sin(angle) - std::sqrt(std::pow(span, 4.0 / 3) - span * span);
}

double green_arch_load(double angle, double drop) {
  const double height = std::sin(angle) - drop;
  return drop * (std::sin(angle) + height) / 2 * height;
}

double green_arch_limit_drop(double angle) { return std::sin(angle) * (1 - 1 / std::sqrt(3.0)); }

// Three rigid bars over unit spans, whose inner nodes start at the heights `offset` and
// `mode` * offset, and have moved further by `deflection` against unit springs.
struct Chain {
  explicit Chain(Arguments a) : deflection(a[2]), height(a[1] + a[2]), tilt(std::pow(1 - a[0], 2)) {
    const double gain = std::abs(a[0]) == 1 ? deflection * (a[1] + height) : outside_domain;
    outer_span = std::sqrt(1 - gain);
    inner_span = std::sqrt(1 - tilt * gain);
    shortening = gain * (2 / (1 + outer_span) + tilt / (1 + inner_span));
  }
  // The load does the work that the two springs store.
  double load() const {
    return 2 * (height == deflection ? 1 : deflection / height) /
           (2 / outer_span + tilt / inner_span);
  }

  double deflection, height, tilt, outer_span, inner_span, shortening;
};

struct Tip {
  double u = outside_domain;
  double v = outside_domain;
  double rotation = outside_domain;
};

// The inextensible unit cantilever under a dead tip force, in its first mode. The tangent's angle ψ
// from the direction against the force swings as a pendulum does: with sin(ψ/2) = k sin φ, the
// length from the root is (F(φ, k) - F(φ₀, k)) / √load, and the tip is at φ = π/2.
Tip elastica(double load, double direction) {
  if (!(load >= 0 && load <= 200 && std::abs(direction) <= std::numbers::pi)) return {};
  if (load == 0 || direction == 0) return {0, 0, 0};
  using Wide = long double;
  const Wide root = std::numbers::pi - std::abs(direction);  // ψ₀
  const Wide wave = std::sqrt(Wide{load});
  if (root == 0 && wave <= std::numbers::pi / 2) return {0, 0, 0};

  // Bisect on the tip's rotation, with which the length grows without bound.
  Wide low = 0, high = std::abs(direction), k = 0, k_cos = 0, phase = 0;
  for (int i = 0; i < 100; ++i) {
    const Wide rotation = (low + high) / 2;
    k = std::sin((root + rotation) / 2);
    k_cos = std::sqrt(std::sin(rotation / 2) * std::sin(root + rotation / 2));
    phase = std::atan2(std::sin(root / 2), k_cos);
    const bool longer = k >= 1 || boost::math::ellint_1(k) - boost::math::ellint_1(k, phase) > wave;
    (longer ? high : low) = rotation;
  }
  const Wide along = 2 * (boost::math::ellint_2(k) - boost::math::ellint_2(k, phase)) / wave - 1;
  const Wide across = 2 * k_cos / wave;
  const Wide side = direction < 0 ? -1 : 1;
  return {static_cast<double>(along * std::cos(root) + across * std::sin(root) - 1),
          static_cast<double>(side * (across * std::cos(root) - along * std::sin(root))),
          static_cast<double>(side * low)};
}

double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

// The end of a unit rod along x whose tangent turns evenly about the vector (torque, 0, moment).
std::array<double, 3> helix(double torque, double moment) {
  const double angle = std::hypot(torque, moment);
  double lag = (1 - sinc(angle)) / (angle * angle);
  if (angle < 1) {
    lag = 0;  // by its series, which cancels no digits
    for (int k = 10; k > 0; --k) lag = (1 - angle * angle * lag) / (2 * k * (2 * k + 1));
  }
  return {-moment * moment * lag, moment * std::pow(sinc(angle / 2), 2) / 2, torque * moment * lag};
}

// The first zero above 1 of a function that is positive there, and whose zeros lie far apart.
template <class Function>
double first_zero(const Function& f) {
  long double low = 1;
  while (f(low + 1) > 0) ++low;
  for (int halvings = 1; halvings < 60; ++halvings) {
    const long double middle = low + std::ldexp(1.0L, -halvings);
    if (f(middle) > 0) low = middle;
  }
  return static_cast<double>(low);
}

// A narrow beam twists by φ'' + λ² M² φ = 0, with M(x) the quadratic `moment` of a unit load. From
// where the torque φ' vanishes, the power series of φ must come to zero at the support, at `end`.
double lateral_buckling(const std::array<double, 3>& moment, double end) {
  return first_zero([&](long double load) {
    std::array<long double, 120> series{1};
    for (std::size_t n = 2; n < series.size(); ++n) {
      for (std::size_t i = 0; i < 9; ++i) {
        if (n >= 2 + i / 3 + i % 3)
          series[n] -= moment[i / 3] * moment[i % 3] * series[n - 2 - i / 3 - i % 3];
      }
      series[n] *= load * load / static_cast<long double>(n * (n - 1));
    }
    long double twist = 0;
    for (std::size_t n = series.size(); n-- > 0;) twist = twist * end + series[n];
    return twist;
  });
}

// A perfectly plastic rectangle under n = N/Ny. The moment m and the curvature k are shares of
// those at which it first yields without N. With a = 1 - |n| it is elastic up to k = a. Then one
// face has yielded, and the elastic part has the depth √(a/k), until the other face yields at k =
// 1/a.
struct Rectangle {
  explicit Rectangle(double n) : a(1 - std::abs(n)), plastic(1.5 * (1 - n * n)) {}

  double moment(double k) const {
    if (k <= a) return k;
    return k * a <= 1 ? 3 * a - 2 * a * std::sqrt(a / k) : plastic - 0.5 / (k * k);
  }
  // The mean of k over the moments from `low` to `high`, which lie in one of the three stages.
  double mean_curvature(std::size_t stage, double low, double high) const {
    if (stage == 0) return (low + high) / 2;
    if (stage == 1) return 4 * a * a * a / ((3 * a - low) * (3 * a - high));
    return 2 / (std::sqrt(2 * (plastic - low)) + std::sqrt(2 * (plastic - high)));
  }

  double a, plastic;
};

// Timoshenko and Gere (1972): the integral of the rectangle's curvature along the cantilever.
double yielding_cantilever_deflection(double load) {
  const double p = std::abs(load);
  return p <= 1 ? load : std::copysign((5 - (3 + p) * std::sqrt(3 - 2 * p)) / (p * p), load);
}

// A pinned column under n, with the moment m = 6 n w/depth at the distance w from the load's line,
// has m'' = -n (π λ)² k(m) along its unit length. So its slenderness λ follows from the moments at
// its ends and middle: π λ √n/2 = ∫ dm/√(2 ∫ₘ k). The substitution m = middle - t² makes that
// regular.
double column_slenderness(double n, double at_ends, double at_middle) {
  const Rectangle section(n);
  const std::array starts{0.0, section.a, section.moment(1 / section.a)};
  double integral = 0;
  double above = 0;  // ∫ k dm over the stages that are done
  double high = at_middle;
  for (std::size_t stage = starts.size(); stage-- > 0;) {
    const double low = std::max(starts[stage], at_ends);
    if (low >= high) continue;
    // The intervals halve towards the top of the stage, where k may change quickly.
    const double first = std::sqrt(at_middle - high);
    double width = std::sqrt(at_middle - low) - first;
    for (int halvings = 0; halvings <= 14; ++halvings, width /= 2) {
      const double from = halvings < 14 ? width / 2 : 0;
      for (const auto& [place, weight] : gauss_rule) {
        const double beyond = std::lerp(from, width, place);
        const double drop = beyond * (2 * first + beyond);
        const double area = above + drop * section.mean_curvature(stage, high - drop, high);
        integral += weight * (width - from) * 2 * (first + beyond) / std::sqrt(2 * area);
      }
    }
    above += (high - low) * section.mean_curvature(stage, low, high);
    high = low;
  }
  return 2 * integral / (std::numbers::pi * std::sqrt(n));
}

// The load at which the most slender column that is in equilibrium has the given slenderness.
double eccentric_column_strength(double slenderness, double eccentricity) {
  if (!(slenderness >= 0 && eccentricity > 0) || std::isinf(slenderness + eccentricity)) {
    return outside_domain;
  }
  const auto too_slender = [&](double n) {
    const Rectangle section(n);
    const double at_ends = 6 * n * eccentricity;
    const auto negative = [&](double m) { return -column_slenderness(n, at_ends, m); };
    const double least = std::max(at_ends, section.a);
    return slenderness >
           -boost::math::tools::brent_find_minima(negative, least, section.plastic, 26).second;
  };
  double low = 0;
  double high = 1 / (std::hypot(2 * eccentricity, 1.0) + 2 * eccentricity);  // of the section alone
  for (int i = 0; i < 60; ++i) (too_slender((low + high) / 2) ? high : low) = (low + high) / 2;
  return high;
}

std::vector<ClosedForm> plastic_forms() {
  return {
      {"rectangle_moment",
       {"n", "k"},
       "M/My of a perfectly plastic rectangle under a constant n = N/Ny, at the curvature k times "
       "that at which it first yields without N",
       [](Arguments a) {
         if (!(std::abs(a[0]) < 1)) return outside_domain;
         return std::copysign(Rectangle(a[0]).moment(std::abs(a[1])), a[1]);
       }},
      {"yielding_cantilever_deflection",
       {"load"},
       "the tip deflection of a cantilever of that section in linear geometry, under a tip force "
       "up to 1.5; both are shares of their values at first yield",
       [](Arguments a) { return yielding_cantilever_deflection(a[0]); }},
      {"eccentric_column_strength",
       {"slenderness", "eccentricity"},
       "P/Ny at the peak of a pinned column of that section in second-order geometry, with "
       "slenderness = sqrt(Ny/Euler's load) and the eccentricity e/depth at both ends",
       [](Arguments a) { return eccentric_column_strength(a[0], a[1]); }},
  };
}

std::vector<ClosedForm> truss_forms() {
  return {
      {"arch_load",
       {"angle", "drop"},
       "R/2EA on the apex of two unit bars at this angle, in engineering strain",
       [](Arguments a) { return arch_load(a[0], a[1]); }},
      {"arch_limit_drop",
       {"angle"},
       "the drop at that arch's first limit point",
       [](Arguments a) { return arch_limit_drop(a[0]); }},
      {"arch_limit_load",
       {"angle"},
       "R/2EA there",
       [](Arguments a) { return arch_load(a[0], arch_limit_drop(a[0])); }},
      {"green_arch_load",
       {"angle", "drop"},
       "R/2EA of the same arch in Green strain",
       [](Arguments a) { return green_arch_load(a[0], a[1]); }},
      {"green_arch_limit_drop",
       {"angle"},
       "the drop at its first limit point",
       [](Arguments a) { return green_arch_limit_drop(a[0]); }},
      {"green_arch_limit_load",
       {"angle"},
       "R/2EA there",
       [](Arguments a) { return green_arch_load(a[0], green_arch_limit_drop(a[0])); }},
      {"three_bar_load",
       {"drop"},
       "F/EA that shortens three unit bars, one along it and two at 60 degrees",
       [](Arguments a) { return a[0] + 2 * arch_load(std::numbers::pi / 6, a[0]); }},
      {"chain_load",
       {"mode", "offset", "deflection"},
       "P/kl of three rigid bars on two springs; the inner nodes move together (mode 1) or "
       "oppositely (mode -1), and lengths are fractions of l",
       [](Arguments a) { return Chain(a).load(); }},
      {"chain_shortening",
       {"mode", "offset", "deflection"},
       "how far that chain's ends approach",
       [](Arguments a) { return Chain(a).shortening; }},
  };
}

std::vector<ClosedForm> cantilever_forms() {
  return {
      {"cantilever_deflection",
       {"x", "shear"},
       "v EI/PL^3 of a linear cantilever under a tip force at x/L, with shear = EI/(G As L^2)",
       [](Arguments a) { return a[0] * a[0] * (3 - a[0]) / 6 + a[1] * a[0]; }},
      {"cantilever_rotation",
       {"x"},
       "its rotation times EI/PL^2",
       [](Arguments a) { return a[0] * (2 - a[0]) / 2; }},
      {"rollup_u",
       {"rotation"},
       "u/L of a cantilever's tip that a moment has turned so far",
       [](Arguments a) { return sinc(a[0]) - 1; }},
      {"rollup_v",
       {"rotation"},
       "v/L of that tip",
       [](Arguments a) { return std::sin(a[0] / 2) * sinc(a[0] / 2); }},
      {"elastica_u",
       {"load", "direction"},
       "u/L of an inextensible cantilever's tip under a dead force PL^2/EI <= 200, at an angle "
       "from -pi to pi to its axis",
       [](Arguments a) { return elastica(a[0], a[1]).u; }},
      {"elastica_v",
       {"load", "direction"},
       "v/L of that tip",
       [](Arguments a) { return elastica(a[0], a[1]).v; }},
      {"elastica_rotation",
       {"load", "direction"},
       "its rotation",
       [](Arguments a) { return elastica(a[0], a[1]).rotation; }},
  };
}

std::vector<ClosedForm> space_forms() {
  using std::numbers::pi;
  return {
      {"helix_ux",
       {"torque", "moment"},
       "ux/L of a cantilever along x with Iy = Iz, under end moments mx L/EI and mz L/EI about "
       "fixed axes",
       [](Arguments a) { return helix(a[0], a[1])[0]; }},
      {"helix_uy",
       {"torque", "moment"},
       "uy/L of that tip",
       [](Arguments a) { return helix(a[0], a[1])[1]; }},
      {"helix_uz",
       {"torque", "moment"},
       "uz/L of that tip",
       [](Arguments a) { return helix(a[0], a[1])[2]; }},
      {"prandtl_moment",
       {},
       "M L/sqrt(EI GJ) that buckles a narrow beam on forks sideways",
       [](Arguments) { return pi; }},
      {"prandtl_cantilever_load",
       {},
       "P L^2/sqrt(EI GJ) that does so at the tip of a narrow cantilever",
       [](Arguments) {
         return lateral_buckling({0, 1, 0}, 1);
       }},
      {"michell_beam_load",
       {},
       "P L^2/sqrt(EI GJ) that does so at the middle of a narrow beam on forks",
       [](Arguments) {
         return lateral_buckling({0.25, -0.5, 0}, 0.5);
       }},
      {"michell_cantilever_weight",
       {},
       "q L^3/sqrt(EI GJ) that does so along a narrow cantilever",
       [](Arguments) {
         return lateral_buckling({0, 0, 0.5}, 1);
       }},
      {"lateral_buckling_weight",
       {},
       "q L^3/sqrt(EI GJ) that does so along a narrow beam on forks",
       [](Arguments) {
         return lateral_buckling({0.125, 0, -0.5}, 0.5);
       }},
      {"greenhill_torque",
       {"thrust"},
       "T L/EI about a fixed axis that buckles a pinned shaft under the thrust P L^2/EI",
       [](Arguments a) { return 2 * std::sqrt(pi * pi - a[0]); }},
      {"greenhill_clamped_torque",
       {},
       "T L/EI that buckles a clamped shaft with no thrust, where tan(T/2) = T/2",
       [](Arguments) {
         return 2 * first_zero([](long double x) { return std::sin(x) - x * std::cos(x); });
       }},
  };
}

}  // namespace

std::span<const ClosedForm> closed_forms() {
  static const std::vector<ClosedForm> all = [] {
    std::vector<ClosedForm> forms;
    for (const auto group : {truss_forms, cantilever_forms, space_forms, plastic_forms,
                             thin_walled_forms, foundation_forms}) {
      for (ClosedForm& form : group()) forms.push_back(std::move(form));
    }
    return forms;
  }();
  return all;
}

double closed_form(std::string_view name, std::initializer_list<double> arguments) {
  const auto forms = closed_forms();
  const auto form = std::ranges::find(forms, name, &ClosedForm::name);
  if (form == forms.end() || form->parameters.size() != arguments.size()) {
    throw std::invalid_argument("there is no closed form '" + std::string(name) + "' of " +
                                std::to_string(arguments.size()) + " arguments");
  }
  return form->evaluate(arguments);
}

}  // namespace equipath::reference
