#include "statics/yielding.hpp"

#include <numbers>
#include <utility>

#include "equipath/shapes.hpp"
#include "statics/hardening.hpp"

namespace equipath::space::statics {
namespace {

// (N, My, Mz) at the fraction s. Between two stations N is linear, and each moment is the cubic
// with their values and the slopes My' = Vz and Mz' = -Vy.
Vector3 forces_at(const std::vector<Station>& stations, double s) {
  const auto next = std::partition_point(stations.begin() + 1, stations.end() - 1,
                                         [&](const Station& at) { return at.s < s; });
  const Station& a = *(next - 1);
  const Station& b = *next;
  const double t = b.s > a.s ? (s - a.s) / (b.s - a.s) : 0;
  const Vector3 first{a.force[0], a.moment[1], a.moment[2]};
  const Vector3 rise = Vector3{b.force[0], b.moment[1], b.moment[2]} - first;
  const auto excess = [&](const Station& at) {
    const double length = norm(b.position - a.position);
    return Vector3{0, length * at.force[2] - rise[1], -length * at.force[1] - rise[2]};
  };
  return first + t * rise + (t * (1 - t)) * ((1 - t) * excess(a) - t * excess(b));
}

// Leaves out the states that lie on a short, straight way between their neighbours.
std::vector<Vector3> thinned(const std::vector<Vector3>& forces) {
  constexpr double longest = 0.04;
  constexpr double detour = 2e-4;  // a tenth of the least by which a replay changes the forces
  std::vector<Vector3> kept{forces.front()};
  for (std::size_t i = 1; i + 1 < forces.size(); ++i) {
    const Vector3 here = forces[i] - kept.back();
    const Vector3 way = forces[i + 1] - kept.back();
    const bool on_way = dot(here, way) >= 0 && norm(here) <= norm(way) &&
                        norm(cross(here, way)) <= detour * norm(way);
    if (!on_way || norm(way) > longest) kept.push_back(forces[i]);
  }
  kept.push_back(forces.back());
  return kept;
}

// A sum of terms w g gᵀ. A trace of stiffness stands in for the strains that no spot feels.
struct Stiffness {
  void add(double w, const Vector3& g) {
    for (std::size_t i = 0; i < 3; ++i) rows[i] = rows[i] + (w * g[i]) * g;
  }
  // By Cramer's rule.
  Vector3 strains_under(const Vector3& F) const {
    const Axes minors{cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])};
    return (1 / dot(rows[0], minors[0])) * from_axes(minors, F);
  }
  Axes rows{{{1e-12, 0, 0}, {0, 1e-12, 0}, {0, 0, 1e-12}}};
};

}  // namespace

Yielding::Yielding(const Audit& audit, std::size_t m, const std::vector<Station>& stations)
    : audit_(audit) {
  const Member& member = audit.model().members[m];
  if (member.element == "rigid") return;
  section_ = &audit.model().sections[member.section];
  if (audit.plane()) yield_moment = audit.plane()->sections[member.section].yield_moment;
  in_fibres = yields_in_fibres(*section_);
  if (!yield_moment && !in_fibres) return;
  hardens = section_->hardening > 0;
  reported_ = audit.history.yielded[m] ||
              std::ranges::any_of(stations, [](const Station& at) { return at.yielded > 0; });
  for (const Snapshot& then : audit.past) past_.push_back(then.stations(m));
  const bool lacking = std::erase_if(past_, [](const auto& all) { return all.size() < 2; }) > 0;
  past_.push_back(stations);
  if (reported_ && (lacking || audit.past.empty())) past_.clear();
}

Yielding::Units Yielding::units_at(double s) const {
  const Section& own = *section_;
  const double E = own.E * own.taper.E(s);
  const double Iz = own.Iz * own.taper.Iz(s);
  const double yield = (yield_moment ? *yield_moment : *own.yield_stress) * own.taper.yield(s);
  if (yield_moment) return {{0, 0, 1 / yield}, {0, 0, yield / (E * Iz)}};
  const double A = own.A * own.taper.A(s);
  const Vector3 per_arm{1, audit_.plane() ? 0 : std::sqrt(A / (own.Iy * own.taper.Iy(s))),
                        std::sqrt(A / Iz)};
  return {(1 / (yield * A)) * per_arm, (yield / E) * per_arm, per_arm};
}

double Yielding::usage(double s, double M) const { return std::abs(M) * units_at(s).per_force[2]; }

// The given fibres, or the corners of a grid on the shape with the weights of the trapezoidal rule.
// That rule never underestimates the integral of a convex function, nor therefore a strength. The
// grid has about `cells` over the shape's depth and width, and a fifth of that across a thin wall.
std::vector<Yielding::Spot> Yielding::spots_at(double s, int cells) const {
  if (yield_moment) return {{{0, 0, 1}, 1}};
  std::vector<Spot> spots;
  const auto add = [&, per_arm = units_at(s).per_arm, whole = section_->A * section_->taper.A(s)](
                       double y, double z, double area, double residual) {
    spots.push_back({product(per_arm, {1, z, -y}), area / whole, residual});
  };
  if (!section_->shape) {
    for (const Fibre& fibre : centred(section_->fibres)) add(fibre.y, fibre.z, fibre.area, 0);
    return spots;
  }
  // Calls use(u, weight) from u = -size/2 to size/2.
  const auto along = [cells](double size, double extent, const auto& use) {
    const double parts = std::ceil(cells * std::clamp(size / extent, 0.2, 1.0));
    for (int i = 0; i <= parts; ++i)
      use(size * (i / parts - 0.5), (i == 0 || i == parts ? 0.5 : 1.0) * size / parts);
  };
  const SectionShape shape = shape_at(*section_->shape, s);
  const auto [cos, sin] = std::pair{std::cos(turn_of(shape)), std::sin(turn_of(shape))};
  for (const Plate& plate : plates_of(shape, section_->residual_stress)) {
    along(plate.depth, shape.weak_axis ? shape.width : shape.depth, [&](double dy, double depth) {
      const auto use = [&](double dz, double width) {
        const auto [y, z] = std::pair{plate.y + dy, plate.z + dz};
        add(y * cos - z * sin, y * sin + z * cos, depth * width,
            plate.residual + plate.residual_per_y * dy + plate.residual_per_z * dz);
      };
      if (audit_.plane() && plate.residual_per_z == 0) return use(0, plate.width);
      along(plate.width, shape.weak_axis ? shape.depth : shape.width, use);
    });
  }
  if (!spots.empty()) return spots;
  // A circle or a tube. Its rays find the plastic moment to 3/rays² of itself.
  const int rays = 3 * cells + 30;
  const double wall = shape.outline == Outline::tube ? shape.flange_thickness : shape.depth / 2;
  const double angle = 2 * std::numbers::pi / rays;
  for (int k = 0; k < rays; ++k) {
    along(wall, shape.depth, [&](double dr, double thickness) {
      const double r = (shape.depth - wall) / 2 + dr;
      add(r * std::cos(k * angle), r * std::sin(k * angle), thickness * r * angle, 0);
    });
  }
  return spots;
}

bool Yielding::stays_elastic(double s, const std::vector<Vector3>& forces, double factor) const {
  return std::ranges::all_of(spots_at(s, 1), [&](const Spot& spot) {
    return std::ranges::all_of(forces, [&](const Vector3& F) {
      return std::abs(factor * dot(spot.g, F) + spot.residual) <= 1;
    });
  });
}

// The plastic strains that the section gains in each state under a multiple of these forces, by
// Newton's method from an elastic guess. The list ends early if the section cannot carry them.
std::vector<Vector3> Yielding::replay(const std::vector<Spot>& spots,
                                      const std::vector<Vector3>& forces, double factor) const {
  constexpr int iterations = 25;
  constexpr double tolerance = 5e-5;
  // In yield strains. Beyond it the forces are at the strength, and do not decide the strains.
  constexpr double hinge_strain = 1 / tolerance;
  std::vector<Hardening> laws(spots.size(), Hardening(*section_, 1, 1));
  std::vector<double> flows(spots.size());
  std::vector<Vector3> gains;
  Vector3 e{};
  Vector3 before{};
  for (const Vector3& F : forces) {
    e = e + factor * (F - std::exchange(before, F));
    for (int iteration = 0;; ++iteration) {
      Vector3 lacking = factor * F;
      for (std::size_t i = 0; i < spots.size(); ++i) {
        const auto& [g, share, residual] = spots[i];
        const double trial = dot(g, e) + residual - laws[i].plastic_strain;
        flows[i] = laws[i].flow(trial, 1);
        lacking = lacking - (share * (trial - flows[i])) * g;
      }
      if (norm(lacking) < tolerance && norm(e) < hinge_strain) break;
      if (iteration == iterations) return gains;
      Stiffness stiffness;
      for (std::size_t i = 0; i < spots.size(); ++i)
        stiffness.add(spots[i].share * (flows[i] == 0 ? 1 : section_->hardening), spots[i].g);
      e = e + stiffness.strains_under(lacking);
    }
    Vector3& gain = gains.emplace_back();
    for (std::size_t i = 0; i < spots.size(); ++i) {
      if (flows[i] == 0) continue;
      laws[i].commit(flows[i]);
      gain = gain + (spots[i].share * flows[i]) * spots[i].g;
    }
  }
  return gains;
}

// The plastic strains must lie between those of slightly smaller and slightly larger forces. That
// allows for forces that peak between two samples or two states, and for the grid, which is too
// strong by up to 1%. A moving hinge may have passed a section that no state shows quite as loaded.
std::optional<Yielding::Flow> Yielding::flow_at(double s) const {
  constexpr int cells = 20;
  constexpr double smaller = 0.998;
  constexpr double replay_accuracy = 1e-2;  // a path's states are few, and a spot may turn between
  const double larger = in_fibres ? 1.015 : hardens ? 1.002 : 1.05;
  const Units units = units_at(s);
  std::vector<Vector3> forces;
  forces.reserve(past_.size());
  for (const auto& stations : past_)
    forces.push_back(product(units.per_force, forces_at(stations, s)));
  if (stays_elastic(s, forces, larger)) return Flow{};
  forces = thinned(forces);
  const std::vector<Spot> spots = spots_at(s, cells);
  const std::vector<Vector3> most = replay(spots, forces, larger);
  if (most.size() < forces.size()) return std::nullopt;
  const std::vector<Vector3> least = replay(spots, forces, smaller);
  if (least.size() < forces.size()) return std::nullopt;
  Vector3 sum{};
  // The grid's outermost spots yield sooner than the strips that they stand for.
  double error = section_->shape && in_fibres ? 2.0 / (cells * cells) : 0;
  for (std::size_t i = 0; i < forces.size(); ++i) {
    sum = sum + 0.5 * (most[i] + least[i]);
    error += norm(most[i] - least[i]) / 2 + replay_accuracy * norm(most[i]);
  }
  return Flow{product(units.strain, sum), error * units.strain};
}

// By the trapezoidal rule, which is wrong by half the rise at most where a strain is monotonic. A
// beam that does not say that it has yielded has no hinge.
std::optional<Yielding::Flow> Yielding::flow(const Station& a, const Station& b) {
  if (!yield_moment && !in_fibres) return Flow{};
  if (past_.empty()) return std::nullopt;
  const double per_member = yield_moment && hardens ? 512 : 64;  // one spot costs little
  const double parts = std::max(1.0, std::ceil(per_member * (b.s - a.s)));
  Flow mean;
  Flow last;
  const bool goes_on = std::exchange(reached_, nullptr) == &a && b.s > a.s;
  if (goes_on) last = last_;
  for (int i = goes_on ? 1 : 0; i <= parts; ++i) {
    const double s = std::lerp(a.s + 2 * Span::near, b.s - 2 * Span::near, i / parts);
    const std::optional<Flow> here = flow_at(std::clamp(s, 0.0, 1.0));
    if (!here) return reported_ ? std::nullopt : std::optional(Flow{});
    for (std::size_t k = 0; k < 3 && i > 0; ++k) {
      const double rise = std::abs(here->strain[k] - last.strain[k]);
      mean.strain[k] += (here->strain[k] + last.strain[k]) / (2 * parts);
      mean.error[k] += (here->error[k] + last.error[k] + rise) / (2 * parts);
    }
    last = *here;
  }
  if (b.s > a.s) reached_ = &b;
  last_ = last;
  return mean;
}

// Under any strains e, stresses within the yield stress do the work e·F ≤ Σ share |e·g|. The e that
// comes nearest to breaking this is found by least squares, with each share weighted by 1/|e·g| of
// the round before.
double Yielding::plastic_usage(const Station& at) const {
  constexpr int cells = 40;
  constexpr int rounds = 30;
  constexpr double least_strain = 1e-4;  // of the mean, which keeps the weights finite
  const Vector3 F = product(units_at(at.s).per_force, {at.force[0], at.moment[1], at.moment[2]});
  if (stays_elastic(at.s, {F}, 1)) return 0;
  const std::vector<Spot> spots = spots_at(at.s, cells);
  Vector3 e{1, 0, 0};  // scaled to a mean |e·g| of 1
  double most = 0;
  for (int round = 0; round < rounds; ++round) {
    Stiffness stiffness;
    for (const Spot& spot : spots)
      stiffness.add(spot.share / std::max(std::abs(dot(e, spot.g)), least_strain), spot.g);
    e = stiffness.strains_under(F);
    double work = 0;
    for (const Spot& spot : spots) work += spot.share * std::abs(dot(e, spot.g));
    e = (1 / work) * e;
    most = std::max(most, dot(e, F));
  }
  return most;
}

}  // namespace equipath::space::statics
