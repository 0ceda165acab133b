#include "statics/rod.hpp"

namespace equipath::space::statics {

Rod::Rod(const Audit& audit, std::size_t m, const Span& span, bool thin_walled)
    : bed(audit.model().members[m].foundation.value_or(Foundation{})),
      span_(span),
      geometry_(audit.model().geometry),
      large_(audit.large()),
      second_order_(audit.second_order()),
      continuum_(audit.continuum.value_or(Continuum{})) {
  if (const Member& member = audit.model().members[m]; member.element != "rigid") {
    section_ = &audit.model().sections[member.section];
    if (audit.plane() && audit.plane()->sections[member.section].moment_law)
      moment_law = &*audit.plane()->sections[member.section].moment_law;
  }
  if (!span.varies && moment_law == nullptr) uniform_ = compliances_at(0, 0);
  if (thin_walled) walls_.emplace(*section_, 0, geometry_);
}

// A constant of 0 is one that the section does not have, and it is rigid in that way.
Wrench Rod::compliances_at(double s, double curvature) const {
  if (section_ == nullptr) return {};
  const Section& own = *section_;
  const Taper& taper = own.taper;
  const auto inverse = [s](double modulus, double constant, const Profile& profile) {
    return modulus * constant == 0 ? 0 : 1 / (modulus * constant * profile(s));
  };
  const double E = own.E * taper.E(s);
  const double G = own.G * taper.G(s);
  const bool shears = !continuum_.ignore_shear && continuum_.theory != RodTheory::green_section;
  return {{inverse(continuum_.inextensible ? 0 : E, own.A, taper.A),
           inverse(shears ? G : 0, own.shear_area_y, taper.shear_area_y),
           inverse(shears ? G : 0, own.shear_area_z, taper.shear_area_z)},
          {inverse(G, own.J, taper.J), inverse(E, own.Iy, taper.Iy),
           moment_law ? 1 / (moment_law->slope(curvature) * taper.E(s) * taper.Iz(s))
                      : inverse(E, own.Iz, taper.Iz)}};
}

double Rod::law_moment(double s, double curvature) const {
  return section_->taper.E(s) * section_->taper.Iz(s) * moment_law->value(curvature);
}

// Newton's iteration, with each step halved until it helps.
double Rod::law_curvature(double s, double M, double guess) const {
  double excess = law_moment(s, guess) - M;
  for (int i = 0; i < 50; ++i) {
    const double compliance = compliances(s, guess).moment[2];
    if (!(compliance > 0 && std::isfinite(compliance))) break;
    double step = -excess * compliance;
    if (std::abs(step) <= 1e-11 * std::abs(guess)) return guess + step;
    for (int k = 0; k < 30 && !(std::abs(law_moment(s, guess + step) - M) < std::abs(excess)); ++k)
      step /= 2;
    guess += step;
    excess = law_moment(s, guess) - M;
  }
  return std::numeric_limits<double>::quiet_NaN();
}

// In second-order geometry, N acts along the displaced axis, whose slope includes the shear.
Wrench Rod::wrench_at(const Station& at, const Quaternion& turn) const {
  const Axes axes = axes_of(at);
  Wrench wrench{from_axes(axes, at.force), from_axes(axes, at.moment)};
  if (large_) return {turn.turn(wrench.force), turn.turn(wrench.moment)};
  if (!second_order_) return wrench;
  Vector3 shear = product(compliances(at.s).force, at.force);
  if (walls_) shear = shear + at.warping->twist_rate * walls_at(at.s).lean;
  shear[0] = 0;
  wrench.add(at.force[0], {cross(at.rotation, axes[0]) + from_axes(axes, shear)});
  return wrench;
}

// What a unit rate of twist takes from the shear forces, by tilting N in second-order geometry.
Vector3 Rod::drag_of(const Vector3& lean, double N, const Wrench& soft) const {
  if (!second_order_) return {};
  return {0, N * lean[1] / (1 + N * soft.force[1]), N * lean[2] / (1 + N * soft.force[2])};
}

Torsion Rod::torsion_at(const Station& at, double s) const {
  const Walls walls = walls_at(s);
  const Vector3 drag = drag_of(walls.lean, at.force[0], compliances(s));
  return walls.under(at.force + at.warping->twist_rate * drag, at.moment, drag);
}

// Turns the strains of Reissner's rod into those of another RodTheory, by iteration. Those theories
// are plane.
void Rod::apply_theory(const Wrench& soft, const Vector3& forces, Vector3& strain,
                       double& curvature) const {
  constexpr int iterations = 100;
  const double axial = strain[0];
  if (continuum_.theory == RodTheory::green_section && soft.moment[2] > 0) {
    const double unstretched = curvature;
    for (int i = 0; i < iterations; ++i) {
      const double green = axial - soft.force[0] / soft.moment[2] * curvature * curvature / 2;
      const double last = strain[0];
      strain[0] = 2 * green / (1 + std::sqrt(1 + 2 * green));
      curvature = unstretched / (1 + strain[0]);
      if (i > 0 && std::abs(strain[0] - last) <= 1e-14 * std::abs(last)) break;
    }
  } else if (continuum_.theory == RodTheory::shear_angle && soft.force[1] > 0) {
    double angle = 0;
    for (int i = 0; i < iterations; ++i) {
      const auto [cos, sin] = std::pair{std::cos(angle), std::sin(angle)};
      const double along = cos * forces[0] + sin * forces[1];
      const double across = cos * forces[1] - sin * forces[0];
      const double e = axial + soft.force[0] * (along - forces[0]);
      strain = {e * cos - sin * std::tan(angle / 2), (1 + e) * sin, 0};
      const double step = (soft.force[1] * (1 + e) * across - angle) /
                          (1 + soft.force[1] * ((1 + e) * along - soft.force[0] * across * across));
      if (std::abs(step) <= 1e-14 * std::abs(angle)) break;
      angle += step;
    }
  }
}

// All is inlined, since the check spends most of its time here.
[[gnu::flatten]] Rod::Values Rod::rates(double s, const Values& y, const Centreline::Place& place,
                                        const Bending& bending) const {
  const auto& [axes, speed, load_axes] = place;
  const Vector3& t = axes[0];
  const Quaternion turn{y[scalar], part_of(y, rotation)};
  const Span::Distributed load = span_.at(s, load_axes, offset_axes(axes, turn));
  const Wrench soft = compliances(s);
  const auto on_section = [&](const Vector3& a) {
    return on_axes(axes, large_ ? turn.inverse().turn(a) : a);
  };

  Vector3 forces = on_section(part_of(y, force));
  const Vector3 tilt = large_ ? Vector3{} : 2 * cross(turn.v, t);
  for (std::size_t i = 1; i < 3 && second_order_; ++i)
    forces[i] = (forces[i] - forces[0] * dot(tilt, axes[i])) / (1 + forces[0] * soft.force[i]);
  const Vector3 moments = on_section(part_of(y, moment));
  Vector3 elastic = product(soft.moment, moments);
  if (!bending.given && moment_law != nullptr)
    elastic[2] = law_curvature(s, moments[2], bending.mean[2] - load.curvature[2]);

  Values found{};
  Vector3 strain{};
  Vector3 free = bending.plastic;  // the (ε, κy, κz) that cause no force
  if (walls_) {
    const Walls walls = walls_at(s);
    const Vector3 drag = drag_of(walls.lean, forces[0], soft);
    const Torsion torsion = walls.under(forces, moments, drag);
    const double k = bending.warps || bending.given ? y[twist] : torsion.free_rate(y[twist]);
    if (bending.warps) {
      found[twist] = -y[bimoment] / walls.EIw;
      found[bimoment] = torsion.warping_torque(k);
    }
    elastic[0] = k;
    forces = forces - k * drag;
    strain = k * walls.lean;
    if (large_) free = free - (k * k / 2) * walls.wagner;
  }
  strain = strain + product(soft.force, forces);
  strain[0] += load.strain + free[0];
  Vector3 bend = bending.given ? on_section(bending.mean)
                               : load.curvature + elastic + Vector3{0, free[1], free[2]};
  if (large_ && continuum_.theory != RodTheory::reissner)
    apply_theory(soft, forces, strain, bend[2]);

  const Vector3 stretch = from_axes(axes, strain);
  const Vector3 moved = stretch + (large_ ? turn.shift(t + stretch) : tilt);
  const Vector3 tangent = large_ ? t + moved : t;
  Vector3 q = load.force + load.pressure * Vector3{-tangent[1], tangent[0], 0};
  for (std::size_t i = 1; i < 3; ++i) {
    if (bed.k[i - 1] == 0) continue;
    const double push = bed.k[i - 1] * dot(bending.origin + part_of(y, shift), load_axes[i]);
    if (!is_slack(bed.only, push)) q = q - push * load_axes[i];
  }
  const Vector3 lever = cross(large_ ? part_of(y, force) : from_axes(axes, forces), tangent);
  const Quaternion half_bend{0, 0.5 * from_axes(axes, bend)};
  const Quaternion spin = large_ ? turn.after(half_bend) : half_bend;
  add_part(found, shift, moved);
  add_part(found, force, -1 * q);
  add_part(found, moment, lever - load.moment);
  add_part(found, rotation, spin.v);
  found[scalar] = spin.w;
  for (double& value : found) value *= speed;
  return found;
}

}  // namespace equipath::space::statics
