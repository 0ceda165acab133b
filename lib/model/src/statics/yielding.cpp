#include "statics/yielding.hpp"

#include "equipath/shapes.hpp"
#include "statics/hardening.hpp"

namespace equipath::space::statics {
namespace {

// N and the bending moments at the fraction s. Between two stations N is linear, and each moment is
// the cubic with their values and the slopes My' = Vz and Mz' = -Vy.
Wrench forces_at(const std::vector<Station>& stations, double s) {
  const auto next = std::partition_point(stations.begin() + 1, stations.end() - 1,
                                         [&](const Station& at) { return at.s < s; });
  const Station& a = *(next - 1);
  const Station& b = *next;
  const double t = b.s > a.s ? (s - a.s) / (b.s - a.s) : 0;
  const double length = norm(b.position - a.position);
  const auto slope = [&](const Station& at) {
    return length * Vector3{0, at.force[2], -at.force[1]};
  };
  const Vector3 rise = b.moment - a.moment;
  return {
      a.force + t * (b.force - a.force),
      a.moment + t * rise + (t * (1 - t)) * ((1 - t) * (slope(a) - rise) - t * (slope(b) - rise))};
}

// Evenly spaced fractions from just beyond one station to just before the next.
std::vector<double> samples_between(const Station& a, const Station& b, int per_member) {
  const int parts = std::max(1, static_cast<int>(std::ceil(per_member * (b.s - a.s))));
  std::vector<double> samples;
  for (int i = 0; i <= parts; ++i) {
    const double s =
        std::lerp(a.s + 2 * Span::near, b.s - 2 * Span::near, static_cast<double>(i) / parts);
    samples.push_back(std::clamp(s, 0.0, 1.0));
  }
  return samples;
}

}  // namespace

Yielding::Yielding(const Audit& audit, std::size_t m, const std::vector<Station>& stations)
    : audit_(audit), m_(m) {
  const Member& member = audit.model().members[m];
  if (member.element == "rigid") return;
  section_ = &audit.model().sections[member.section];
  if (audit.plane()) yield_moment = audit.plane()->sections[member.section].yield_moment;
  in_fibres = yields_in_fibres(*section_);
  if (!yield_moment && !in_fibres) return;
  hardens = section_->hardening > 0;
  reported_ =
      audit.history.yielded[m] || std::any_of(stations.begin(), stations.end(),
                                              [](const Station& at) { return at.yielded > 0; });
  if (!reported_ && !(yield_moment && hardens)) return;
  for (const Snapshot& then : audit.past) {
    past_.push_back(then.stations(m));
    if (past_.back().size() < 2) {
      past_.clear();
      return;
    }
  }
  if (!past_.empty()) past_.push_back(stations);
}

bool Yielding::is_unknown(const Station& a, const Station& b) const {
  if (yield_moment && hardens) return past_.empty();
  if (!reported_) return false;
  if (past_.empty() || a.yielded > 0 || b.yielded > 0) return true;
  // The stress may have peaked a little higher between two samples or two states.
  constexpr double nearly = 0.95;
  for (const double s : samples_between(a, b, 32)) {
    const std::vector<Spot> spots = in_fibres ? spots_at(s, 1) : std::vector<Spot>{};
    for (const std::vector<Station>& stations : past_) {
      const Wrench forces = forces_at(stations, s);
      if ((in_fibres ? elastic_usage(spots, s, forces) : usage(s, forces.moment[2])) > nearly)
        return true;
    }
  }
  return false;
}

Yielding::Flow Yielding::flow(const Station& a, const Station& b) const {
  if (!yield_moment || !hardens || past_.empty()) return {};
  // A moment that peaks between two states leaves more curvature than they show.
  constexpr double replay_accuracy = 1e-2;
  constexpr double moment_accuracy = 1e-4;  // of forces_at()
  const std::vector<double> samples = samples_between(a, b, 512);
  const double width = 1.0 / static_cast<double>(samples.size() - 1);
  Flow mean;
  std::optional<double> last;
  for (const double s : samples) {
    const Taper& taper = section_->taper;
    Hardening law(*section_, section_->E * taper.E(s) * section_->Iz * taper.Iz(s),
                  *yield_moment * taper.yield(s));
    double travel = 0;
    for (const std::vector<Station>& stations : past_) {
      const double step = law.flow(forces_at(stations, s).moment[2], 0);
      law.commit(step);
      travel += std::abs(step);
    }
    // The trapezoidal rule, which is wrong by half the rise at most where the curvature is
    // monotonic.
    if (last) {
      mean.curvature += width * (law.plastic_strain + *last) / 2;
      mean.error += width * std::abs(law.plastic_strain - *last) / 2;
    }
    if (travel > 0)
      mean.error += width * (replay_accuracy * travel + moment_accuracy * law.radius / law.modulus);
    last = law.plastic_strain;
  }
  return mean;
}

double Yielding::usage(double s, double M) const {
  return std::abs(M) / (*yield_moment * section_->taper.yield(s));
}

// The given fibres, or the corners of a grid on the shape with the weights of the trapezoidal rule.
// That rule never underestimates the integral of a convex function, nor therefore a capacity.
std::vector<Yielding::Spot> Yielding::spots_at(double s, int cells) const {
  const bool plane = audit_.plane() != nullptr;
  std::vector<Spot> spots;
  const auto add = [&](Spot spot) { spots.emplace_back(spot).z = plane ? 0 : spot.z; };
  if (!section_->shape) {
    for (const Fibre& fibre : centred(section_->fibres)) add({fibre.y, fibre.z, fibre.area});
    return spots;
  }
  // Calls use(u, weight) along the interval from -1/2 to 1/2.
  const auto along = [](int parts, const auto& use) {
    for (int i = 0; i <= parts; ++i)
      use(static_cast<double>(i) / parts - 0.5, (i == 0 || i == parts ? 0.5 : 1.0) / parts);
  };
  const SectionShape shape = shape_at(*section_->shape, s);
  const auto [cos, sin] = std::pair{std::cos(turn_of(shape)), std::sin(turn_of(shape))};
  for (const Plate& plate : plates_of(shape, section_->residual_stress)) {
    along(cells, [&](double u, double first) {
      along(plane ? 1 : cells, [&](double v, double second) {
        const auto [dy, dz] = std::pair{u * plate.depth, v * plate.width};
        const auto [y, z] = std::pair{plate.y + dy, plate.z + dz};
        add({y * cos - z * sin, y * sin + z * cos, first * second * plate.depth * plate.width,
             plate.residual + plate.residual_per_y * dy + plate.residual_per_z * dz});
      });
    });
  }
  if (!spots.empty()) return spots;
  // A circle or a tube. This many rays find its plastic moment to 2e-4.
  constexpr int rays = 128;
  const double wall = shape.outline == Outline::tube ? shape.flange_thickness : shape.depth / 2;
  for (int k = 0; k < rays; ++k) {
    const double angle = 2 * std::numbers::pi * k / rays;
    along(cells, [&](double u, double weight) {
      const double r = shape.depth / 2 + (u - 0.5) * wall;
      add({r * std::cos(angle), r * std::sin(angle),
           weight * wall * r * 2 * std::numbers::pi / rays});
    });
  }
  return spots;
}

// The largest stress of an elastic section under these forces, over the yield stress.
double Yielding::elastic_usage(const std::vector<Spot>& spots, double s,
                               const Wrench& forces) const {
  const Section& own = *section_;
  const double yield = *own.yield_stress * own.taper.yield(s);
  const double mean = forces.force[0] / (yield * own.A * own.taper.A(s));
  const double per_y = -forces.moment[2] / (yield * own.Iz * own.taper.Iz(s));
  const double per_z = audit_.plane() ? 0 : forces.moment[1] / (yield * own.Iy * own.taper.Iy(s));
  double most = 0;
  for (const Spot& spot : spots)
    most = std::max(most, std::abs(mean + per_y * spot.y + per_z * spot.z + spot.residual));
  return most;
}

// A lower bound on the factor by which F = (N, My, Mz) exceeds what the fully plastic section can
// carry. For any strain d·g with g = (1, z, -y), stresses within the yield stress f do the work
// d·F ≤ f ∫ |d·g| dA. The d that comes nearest to breaking this is found by least squares, with
// each area weighted by 1/|d·g| of the round before.
double Yielding::plastic_usage(const Station& at) const {
  constexpr int cells = 32;
  constexpr int rounds = 30;
  constexpr double least_strain = 1e-4;  // of the mean, which keeps the weights finite
  const std::vector<Spot> spots = spots_at(at.s, cells);
  const double yield = *section_->yield_stress * section_->taper.yield(at.s);
  const Vector3 F{at.force[0], at.moment[1], at.moment[2]};
  double area = 0;
  for (const Spot& spot : spots) area += spot.area;
  Vector3 d{1, 0, 0};  // scaled to a mean |d·g| of 1
  double most = 0;
  for (int round = 0; round < rounds; ++round) {
    Axes rows{};
    if (audit_.plane()) rows[1][1] = 1;
    for (const Spot& spot : spots) {
      const Vector3 g{1, spot.z, -spot.y};
      const double weight = spot.area / std::max(std::abs(dot(d, g)), least_strain);
      for (std::size_t i = 0; i < 3; ++i) rows[i] = rows[i] + (weight * g[i]) * g;
    }
    // Cramer's rule, without the positive determinant.
    d = from_axes({cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])}, F);
    double work = 0;
    for (const Spot& spot : spots) work += spot.area * std::abs(dot(d, {1, spot.z, -spot.y}));
    most = std::max(most, dot(d, F) / (yield * work));
    d = (area / work) * d;
  }
  return most;
}

void Yielding::check_fibres(const Station& at, Claim claim) const {
  // A solver's outermost fibres lie inside the edge, and yield a little later than it does.
  constexpr double first_yield_margin = 0.1;
  // Its fibres also cut the section more coarsely at a hinge than they need to elsewhere.
  constexpr double capacity_doubt = 2e-3;
  const double elastic = elastic_usage(spots_at(at.s, 1), at.s, {at.force, at.moment});
  if (!reported_) {
    audit_.note(Audit::sections, claim, elastic - 1 - first_yield_margin, 1,
                audit_.place("the yield stress of ", m_));
  }
  if (hardens || elastic <= 1) return;
  claim.doubt += capacity_doubt;
  audit_.note(Audit::sections, claim, plastic_usage(at) - 1, 1,
              audit_.place("the plastic capacity of ", m_));
}

}  // namespace equipath::space::statics
