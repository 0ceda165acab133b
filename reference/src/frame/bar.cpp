#include "bar.hpp"

#include <algorithm>
#include <cmath>

#include "catenary.hpp"

namespace equipath::reference {
namespace {

StrainMeasure measure_of(const MemberProperties& bar) {
  const bool finite = bar.kind == MemberKind::bar && bar.geometry == Geometry::nonlinear;
  return finite ? bar.section.strain : StrainMeasure::engineering;
}

Dual strain_of(StrainMeasure measure, const Dual& e) {
  if (measure == StrainMeasure::green) return e + 0.5 * (e * e);
  if (measure == StrainMeasure::log) return chain(std::log1p(e.value), 1 / (1 + e.value), e);
  return e;
}

// Current over initial area, when the diameter has a strain in some measure.
Dual area_ratio(const MemberProperties& bar, const Dual& strain) {
  if (bar.section.strain == StrainMeasure::log) {
    const double ratio = std::exp(2 * strain.value);
    return chain(ratio, 2 * ratio, strain);
  }
  const bool green = bar.section.strain == StrainMeasure::green;
  const Dual base = 1.0 + (green ? 2 : 1) * strain;
  if (base.value <= 0) throw Breakdown("the area of bar '" + bar.name + "' vanishes");
  return green ? base : base * base;
}

// The stress times the initial area, on one branch of the law, continued by its tangents.
Dual nominal_force(const MemberProperties& bar, std::size_t branch, const Dual& strain) {
  if (bar.branches.slack[branch]) return {};
  const auto& law = bar.section.stress_law;
  if (!law) return bar.axial_stiffness * strain;
  const auto inside = [](double corner, double side) {
    return std::isinf(corner) ? corner : corner + side * (1e-13 * std::abs(corner) + 1e-18);
  };
  const double at = std::clamp(strain.value, inside(bar.branches.lower(branch), 1),
                               inside(bar.branches.upper(branch), -1));
  const double slope = law->slope(at);
  const double stress = law->value(at) + slope * (strain.value - at);
  if (!std::isfinite(stress)) {
    throw Breakdown("the stress law of bar '" + bar.name + "' has no value");
  }
  return bar.section.A * chain(stress, slope, strain);
}

// The mean axial force.
Dual bar_force(const MemberProperties& bar, const MemberLoading& loading, const Chord& chord) {
  const Dual strain = elastic_strain(bar, loading, chord);
  const Dual force = bar.yields ? chord.force : nominal_force(bar, chord.branch, strain);
  if (bar.geometry != Geometry::nonlinear || bar.kind == MemberKind::cable) return force;
  if (bar.section.stress == StressMeasure::cauchy) {
    return force * area_ratio(bar, -bar.section.poisson * strain);
  }
  // A conjugate stress does the work N de = A stress d(strain).
  const Dual stretch = 1.0 + chord.strain;
  if (bar.section.strain == StrainMeasure::green) return force * stretch;
  return bar.section.strain == StrainMeasure::log ? force / stretch : force;
}

}  // namespace

Dual elastic_strain(const MemberProperties& bar, const MemberLoading& loading, const Chord& chord) {
  const Dual e =
      (bar.axis.length - bar.length) / bar.length + bar.axis.length / bar.length * chord.strain;
  const Dual strain = strain_of(measure_of(bar), e) - loading.mean_strain.at(chord.load_factor);
  if (!bar.tapered || bar.kind == MemberKind::cable) return strain;
  return strain - dot(chord.along, loading.stretch.force.at(chord.load_factor));
}

std::array<Triple<Dual>, 2> chord_forces(const MemberProperties& bar, const MemberLoading& loading,
                                         const Chord& chord, Accuracy accuracy) {
  const bool finite = bar.geometry == Geometry::nonlinear;
  if (finite && chord.strain.value <= -1) {
    throw Breakdown("bar '" + bar.name + "' has no length left");
  }
  const Triple<Dual> left =
      (finite ? 1.0 + chord.strain : Dual{1}) * cross(Vector3{0, 0, 1}, chord.along);
  const auto force_of = [&](const Actions& load) {
    return load.force.at(chord.load_factor) + load.pressure.at(chord.load_factor) * left;
  };

  Triple<Dual> start = force_of(loading.first_share);
  if (bar.kind == MemberKind::cable && !loading.weightless) {
    start = Catenary(bar, loading, chord).force_at_start();
  } else {
    const Dual N = bar_force(bar, loading, chord);
    const Dual carried = accuracy == Accuracy::frozen_axial_force ? Dual{N.value} : N;
    start = start + N * chord.along;
    if (bar.geometry == Geometry::second_order) start = start + carried * chord.tilt;
  }
  return {start, start - force_of(loading.passed.back())};
}

}  // namespace equipath::reference
