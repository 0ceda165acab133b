// The equations of a space rod after Reissner (1973) and Simo (1985). R turns the unstressed axes
// into dᵢ, and the strains Γᵢ and Kᵢ are the compliances times n·dᵢ and m·dᵢ:
//   r' = d₁ + Σ Γᵢ dᵢ,   R' = (Σ Kᵢ dᵢ) × R,   n' = -q,   m' = -r' × n - qm.
// R is integrated as a quaternion, and its variation as a spin w, with δdᵢ = w × dᵢ and
// w' = Σ δKᵢ dᵢ. The two lower geometries keep the unstressed axes, with t = d₁ and a small θ:
//   u' = θ × t + Σ Γᵢ dᵢ,   θ' = Σ Kᵢ dᵢ,   m' = -t × V - qm.
// The shear force V is that of Engesser in second-order theory, as in the plane.
//
// A thin-walled rod (Vlasov 1961) keeps r on its centroids. Its rate of twist k makes them wind
// round the shear centre (ys, zs), and shortens each fibre by ρ² k²/2 (Wagner 1929), so that
//   Γ gains (-r₀² k²/2, zs k, -ys k),   K = (k, My/EIy - βy k²/2, Mz/EIz + βz k²/2).
// What the other torques leave of that about the shear centre is the warping torque,
//   -(E Iw k')' = T + zs Vy - ys Vz - (GJ + N r₀² + My βy - Mz βz) k - E In k³/2.
#pragma once

#include <algorithm>
#include <cmath>

#include "rod.hpp"

namespace equipath::reference {

// The rod and its loads at one place.
template <class Number>
class RodPlace {
 public:
  using Section = RodSection<Number>;

  // On a section's axes, which are turned only in nonlinear geometry.
  struct Resultants {
    space::Axes axes{};
    Triple<Number> force{}, moment{};
    Triple<Number> theta{};  // in second-order geometry
  };
  struct Strains {
    Triple<Number> axis{}, curvature{};
    Triple<Number> force{};  // as the section's law sees it
  };
  struct Torsion {
    Number warping_torque;
    double stiffness;  // by how much that falls with k
  };

  RodPlace(const MemberProperties& rod, double load_factor, Accuracy accuracy = Accuracy::usual)
      : rod_(&rod),
        load_factor_(load_factor),
        finite_(rod.geometry == Geometry::nonlinear),
        second_order_(rod.geometry == Geometry::second_order),
        frozen_(accuracy == Accuracy::frozen_axial_force) {}

  void set_section(double s) {
    axes_ = rod_->axes_at(s);
    set_stiffnesses(s);
  }

  // To a fraction in a span of the grid. Unless it is `entering`, it was in that span before.
  void move_to(const MemberLoading& loading, std::size_t span, double s, bool entering) {
    if (entering || !rod_->is_prismatic()) axes_ = rod_->axes_at(s);
    // A load or a taper may jump at the ends of the span.
    s = std::clamp(s, rod_->grid[span] + 1e-14, rod_->grid[span + 1] - 1e-14);
    if (entering || rod_->tapered) set_stiffnesses(s);
    if (!entering && !loading.varies(span)) return;
    loads_ = loading.intensity(span, s);
    turns_ = loads_.has_moment();
  }

  const ThinWall& wall() const { return wall_; }

  Resultants resultants(const Section& y) const {
    if (!finite_) {
      return {axes_, on_axes(axes_, y.force), on_axes(axes_, y.moment),
              second_order_ ? on_axes(axes_, y.spin) : Triple<Number>{}};
    }
    const space::Axes d = y.rotation.turn(axes_);
    return {d, on_axes(d, y.force + cross(values_of(y.force), y.spin)),
            on_axes(d, y.moment + cross(values_of(y.moment), y.spin))};
  }

  Torsion torsion(const Resultants& on, const Number& k) const {
    const auto& [GJ, warping, quartic, polar, ys, zs, beta_y, beta_z] = wall_;
    const Triple<Number> force = law_force(on, k);
    const double N = force[0].value;
    Number secant{GJ};
    double more = 0;
    if (finite_) {
      secant = GJ + ((polar + ys * ys + zs * zs) * force[0] + beta_y * on.moment[1] -
                     beta_z * on.moment[2] + quartic / 2 * (k * k));
      more = quartic * k.value * k.value;
    } else if (second_order_) {
      secant = GJ + polar * thrust(on);
      more = N * (zs * zs / (1 + soft_.shear * N) + ys * ys / (1 + soft_.shear_z * N));
    }
    return {on.moment[0] + zs * force[1] - ys * force[2] - secant * k, secant.value + more};
  }

  // The k of a rod that does not warp. A thin-walled one has it from a cubic, c k + a k³/2 = T,
  // which must have one root.
  Number free_twist(const Resultants& on) const {
    if (!rod_->thin_walled) return soft_.torsion * on.moment[0];
    const auto [torque, c] = torsion(on, {});
    const double a = finite_ ? wall_.quartic : 0;
    const double T = std::abs(torque.value);
    if (!(27 * a * T * T + 8 * c * c * c > 0)) {
      throw Breakdown("member '" + rod_->name +
                      "' loses its torsional stiffness, and with Iw = 0 it buckles at every "
                      "wavelength at once");
    }
    if (a == 0) return (1 / c) * torque;
    // From above the root, Newton's method falls to it.
    double k = c > 0 ? T / c : std::sqrt(-2 * c / a) + std::cbrt(2 * T / a);
    for (double before = unbounded; k < before;) {
      before = k;
      k -= (c * k + a * k * k * k / 2 - T) / (c + 1.5 * a * k * k);
    }
    k = std::copysign(k, torque.value);
    const auto [left, stiffness] = torsion(on, {k});
    return chain(k, 1 / stiffness, left);
  }

  Strains strains(const Resultants& on, const Number& k) const {
    const Triple<Number> force = law_force(on, k);
    Strains e{{loads_.strain.at<Number>(load_factor_) + soft_.axial * force[0],
               soft_.shear * force[1], soft_.shear_z * force[2]},
              loads_.curvature.at<Number>(load_factor_) +
                  std::array{k, soft_.bending_y * on.moment[1], soft_.bending * on.moment[2]},
              force};
    if (!rod_->thin_walled) return e;
    e.axis[1] = e.axis[1] + wall_.zs * k;
    e.axis[2] = e.axis[2] - wall_.ys * k;
    if (!finite_) return e;
    const Number half = 0.5 * (k * k);
    e.axis[0] = e.axis[0] - (wall_.polar + wall_.ys * wall_.ys + wall_.zs * wall_.zs) * half;
    e.curvature[1] = e.curvature[1] - wall_.beta_y * half;
    e.curvature[2] = e.curvature[2] + wall_.beta_z * half;
    return e;
  }

  // The rates of the spin and of the rotation.
  std::pair<Triple<Number>, Quaternion> turning(const Section& y, const Resultants& on,
                                                const Strains& e) const {
    const Triple<Number> bend = from_axes(on.axes, e.curvature);
    if (!finite_) return {bend, {0, {}}};
    return {variation_of(bend), Quaternion{0, 0.5 * values_of(bend)} * y.rotation};
  }

  // u'.
  Triple<Number> moving(const Section& y, const Strains& e) const {
    const space::Axes d = y.rotation.turn(axes_);
    const Triple<Number> strain = from_axes(d, e.axis);
    if (!finite_) return cross(y.spin, d[0]) + strain;
    return y.rotation.shift(axes_[0]) + strain + cross(y.spin, d[0] + values_of(strain));
  }

  // n', without a bed.
  Triple<Number> force_rate() const { return -1.0 * loads_.force.at<Number>(load_factor_); }

  // m', given u'.
  Triple<Number> moment_rate(const Section& y, const Triple<Number>& moved) const {
    Triple<Number> rate = finite_ ? cross(y.force, axes_[0] + moved) : cross(y.force, axes_[0]);
    if (second_order_) rate = rate + given(dot(axes_[0], y.force)) * cross(axes_[0], moved);
    return turns_ ? rate - moment_of(loads_, y) : rate;
  }

  // Takes a section past a point load.
  void pass(const Actions& point, Section& y) const {
    y.force = y.force - point.force.at<Number>(load_factor_);
    if (point.has_moment()) y.moment = y.moment - moment_of(point, y);
  }

  // The sum of the rates at which the section turns, at which each moment buckles the rod about the
  // other two axes, and at which the force does, in a segment of this length.
  double growth_rate(const Section& y, const Number& k, double length) const {
    const double always =
        (rod_->sweep + std::abs(rod_->axis.twist)) / rod_->length + rod_->bed.wave_number;
    if (!finite_ && !second_order_) return always;
    const Resultants on = resultants(y);
    const double load = norm(loads_.force.value(load_factor_)) * length / 2;
    const double force = norm(values_of(y.force)) + load;
    const double bending = std::max(soft_.bending, soft_.bending_y);
    const double sheared = finite_ ? 1 + force * std::max(soft_.shear, soft_.shear_z) : 1;
    Vector3 moment = finite_ ? values_of(on.moment) : Vector3{};
    const double curvature = finite_ ? norm(values_of(strains(on, k).curvature)) : 0;
    double torsion = finite_ ? soft_.torsion : 0;
    double flexure = std::max(bending, std::sqrt(bending * torsion));
    double ripples = 0;
    if (rod_->thin_walled) {
      // The moments about the shear centre, and those that the shear forces add along the segment.
      const Vector3 n = values_of(on.force);
      const double arm = finite_ ? length / 2 : 0;
      moment[1] = std::abs(moment[1]) + force * std::abs(wall_.zs) + arm * (std::abs(n[2]) + load);
      moment[2] = std::abs(moment[2]) + force * std::abs(wall_.ys) + arm * (std::abs(n[1]) + load);
      const double stiffness = this->torsion(on, k).stiffness;
      if (stiffness < 0) ripples = std::sqrt(-stiffness / wall_.warping);
      torsion = 1 / stiffness_in_waves(std::max(stiffness, 0.0), moment);
      flexure = bending;
    }
    const Vector3 soft{torsion, soft_.bending_y, soft_.bending};
    for (std::size_t i = 0; i < 3; ++i)
      moment[i] *= std::sqrt(soft[(i + 1) % 3] * soft[(i + 2) % 3]);
    return always + std::max(curvature, norm(moment)) + std::sqrt(force * sheared * flexure) +
           ripples + tipping(loads_, 1);
  }

  // The rate at which loads at an offset tip the section over, if they act on `span` of length.
  double tipping(const Actions& load, double span) const {
    if (!finite_ || !load.has_levers()) return 0;
    const double warping = wall_.warping / (rod_->length * rod_->length);
    const double torsion = rod_->thin_walled ? 1 / (wall_.torsion + warping) : soft_.torsion;
    return std::sqrt(load.leverage(load_factor_) / span *
                     std::max({torsion, soft_.bending_y, soft_.bending}));
  }

 private:
  void set_stiffnesses(double s) {
    soft_ = rod_->compliances_at(s);
    if (rod_->thin_walled) wall_ = rod_->wall_at(s);
  }

  Number given(const Number& N) const { return frozen_ ? Number{N.value} : N; }
  Number thrust(const Resultants& on) const { return given(on.force[0]); }

  // The slopes of the centroids' winding count as rotations in Engesser's shear force.
  Triple<Number> law_force(const Resultants& on, const Number& k) const {
    Triple<Number> force = on.force;
    if (!second_order_) return force;
    take_engesser_shear(force, thrust(on), on.theta + k * Vector3{0, wall_.ys, wall_.zs}, soft_);
    return force;
  }

  Triple<Number> moment_of(const Actions& load, const Section& y) const {
    return load.moment_at(load_factor_, y.rotation.turn(axes_),
                          finite_ ? y.spin : Triple<Number>{});
  }

  // C + E Iw μ², at the wave number μ of lateral buckling, where that times μ² is M²/EI.
  double stiffness_in_waves(double C, const Vector3& moment) const {
    const double drive =
        moment[1] * moment[1] * soft_.bending + moment[2] * moment[2] * soft_.bending_y;
    return std::max(C / 2 + std::sqrt(C * C / 4 + wall_.warping * drive),
                    wall_.warping / (rod_->length * rod_->length));
  }

  const MemberProperties* rod_;
  double load_factor_;
  bool finite_;
  bool second_order_;
  bool frozen_;
  space::Axes axes_{};
  Compliances soft_;
  ThinWall wall_;
  Actions loads_;
  bool turns_ = false;  // the loads have a moment
};

}  // namespace equipath::reference
