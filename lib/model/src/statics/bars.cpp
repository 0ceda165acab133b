// A bar against its loads and its law. It stays straight, and passes what acts across it to its
// ends by the lever rule.
#include "statics/audit.hpp"
#include "statics/hardening.hpp"

namespace equipath::space::statics {
namespace {

double strain_in(StrainMeasure measure, double extension) {
  if (measure == StrainMeasure::green) return extension * (1 + extension / 2);
  return measure == StrainMeasure::log ? std::log1p(extension) : extension;
}

// The force of a unit stress, over the initial area.
double force_per_stress(const Section& section, double extension, double strain) {
  const double stretch = 1 + extension;
  const double lateral = -section.poisson * strain;
  const bool cauchy = section.stress == StressMeasure::cauchy;
  if (section.strain == StrainMeasure::green) return cauchy ? 1 + 2 * lateral : stretch;
  if (section.strain == StrainMeasure::log) return cauchy ? std::exp(2 * lateral) : 1 / stretch;
  return cauchy ? (1 + lateral) * (1 + lateral) : 1;
}

// The least factor on the yield force along a tapered bar, which is where it yields.
double weakest(const Taper& taper) {
  double least = taper.A(0) * taper.yield(0);
  if (!taper.A && !taper.yield) return least;
  const auto include = [&](double s) { least = std::min(least, taper.A(s) * taper.yield(s)); };
  constexpr int samples = 4096;
  for (int i = 1; i <= samples; ++i) include(static_cast<double>(i) / samples);
  for (const Profile* profile : {&taper.A, &taper.yield})
    std::for_each(profile->corners.begin(), profile->corners.end(), include);
  return least;
}

class BarCheck {
  // The integrals along the bar: the load so far; its share at the first end; the compliance,
  // relative to 1/EA; the axial load so far, weighted by that; and the stress-free strain.
  enum : std::uint8_t { passed = 0, lever = 3, compliance = 6, weighted, free_strain };
  using Sums = std::array<double, 9>;

 public:
  BarCheck(const Audit& audit, std::size_t m, const std::vector<Station>& stations)
      : audit_(audit),
        m_(m),
        member_(audit.model().members[m]),
        section_(audit.model().sections[member_.section]),
        stations_(stations),
        axes_(chord_axes(audit, stations)),
        initial_(initial_chord()),
        length_(norm(initial_)),
        moved_(stations.back().displacement - stations.front().displacement),
        chord_(chord_after(moved_)),
        along_(unit(chord_)) {}

  MemberEnds run() const {
    const Scales& scales = audit_.scales;
    const double first = stations_.front().force[0];
    const auto [y, error, step] =
        sums_in(audit_.state, [&](const Station& at, const Integral<9>& sums) {
          const Vector3 expected{first - dot(along_, part_of(sums.value, passed)), 0, 0};
          audit_.note({{at.force - expected, at.moment}, norm(part_of(sums.error, passed))},
                      scales.force, scales.moment, audit_.place("the balance of ", m_));
        });
    const double mean_force = first - dot(along_, part_of(y, lever));
    check_law(mean_force, y);

    const auto across = [&](const Vector3& a) { return a - dot(along_, a) * along_; };
    const Vector3 sway = (audit_.second_order() ? mean_force / length_ : 0) * moved_;
    const Vector3 start = first * along_ + across(part_of(y, lever) + sway);
    const Vector3 load = part_of(y, passed);
    return {.section = {{{start}, {stations_.back().force[0] * along_ + across(start - load)}}},
            .loads = {{load, cross(chord_, load - start)}},
            .force_allowance = norm(part_of(error, passed)) + norm(part_of(error, lever))};
  }

 private:
  Vector3 initial_chord() const {
    const Model& model = audit_.model();
    if (!model.imperfections.empty()) return stations_.back().position - stations_.front().position;
    return position_of(model.nodes[member_.nodes[1]]) - position_of(model.nodes[member_.nodes[0]]);
  }

  // When the second end has moved this far from the first.
  Vector3 chord_after(const Vector3& moved) const {
    return audit_.large() ? initial_ + moved : initial_;
  }
  // The stretch less 1, in a form that keeps its digits.
  double extension(const Vector3& moved) const {
    const Vector3 chord = chord_after(moved);
    return dot(initial_ + chord, moved) / (length_ * (length_ + norm(chord)));
  }

  // visit(station, sums) sees the integrals up to each station.
  template <class Visit>
  Integral<9> sums_in(const Snapshot& state, const Visit& visit) const {
    const Span span(audit_.history, m_, state, stations_);
    const auto add = [](Sums& y, const Vector3& force, double s) {
      add_part(y, passed, force);
      add_part(y, lever, (1 - s) * force);
    };
    const auto rate = [&](double s, const Sums& y) {
      const Span::Distributed load = span.at(s, axes_);
      Sums rates{};
      add(rates, length_ * load.force + load.pressure * cross(global_axes[2], chord_), s);
      rates[compliance] = 1 / (section_.taper.E(s) * section_.taper.A(s));
      rates[weighted] = rates[compliance] * dot(along_, part_of(y, passed));
      rates[free_strain] = load.strain;
      return rates;
    };
    const auto jump = [&](const PointLoad& load, Sums& y) {
      add(y, global(load.force, load.axes, axes_), load.at);
      add_part(y, lever, (1 / norm(chord_)) * cross(along_, global(load.moment, load.axes, axes_)));
    };
    Sums tolerance{};
    tolerance.fill(integration_accuracy * audit_.scales.force);
    tolerance[compliance] = 1e-10;
    tolerance[free_strain] *= 1e-2 / (section_.E * section_.A);
    Integral<9> y;
    for (std::size_t i = 0; i < stations_.size(); ++i) {
      if (i > 0) span.carry(i - 1, stations_[i].s, tolerance, y, rate, jump);
      visit(stations_[i], y);
    }
    return y;
  }

  // A load along a tapered bar strains it beyond what its mean force does. That counts as free.
  double free_strain_in(const Sums& y) const {
    return y[free_strain] + (dot(along_, part_of(y, lever)) * y[compliance] - y[weighted]) /
                                (section_.E * section_.A);
  }

  double strain_after(const Vector3& moved, double free) const {
    return strain_in(audit_.large() ? section_.strain : StrainMeasure::engineering,
                     extension(moved)) -
           free;
  }

  // The stress after the strains of the path, if the path holds the bar's nodes.
  std::optional<double> plastic_stress(double strain, double yield) const {
    Hardening law(section_, section_.E, yield);
    const auto stress_after = [&](double total) {
      const double trial = section_.E * (total - law.plastic_strain);
      const double flow = law.flow(trial, section_.E);
      const double stress = trial - section_.E * flow;
      if (is_slack(member_.only, stress)) return 0.0;
      law.commit(flow);
      return stress;
    };
    bool heated = false;
    for (const auto& [step, i] : audit_.history.member_loads[m_])
      heated = heated || audit_.model().steps[step].member_loads[i].strain != 0;
    for (const Snapshot& then : audit_.past) {
      const auto a = then.motion(member_.nodes[0]);
      const auto b = then.motion(member_.nodes[1]);
      if (!a || !b) return std::nullopt;
      const double free = heated ? free_strain_in(sums_in(then, [](auto&, auto&) {}).value) : 0;
      stress_after(strain_after((*b)[0] - (*a)[0], free));
    }
    return stress_after(strain);
  }

  void check_law(double force, const Sums& y) const {
    const Scales& scales = audit_.scales;
    const auto note = [&](double excess, double scale, const char* what) {
      audit_.note(Audit::sections, {}, excess, scale, audit_.place(what, m_));
    };
    const double free = free_strain_in(y);
    const double strain = strain_after(moved_, free);
    const double area =
        section_.A / y[compliance] *
        (audit_.large() ? force_per_stress(section_, extension(moved_), strain) : 1);
    const auto& law = section_.stress_law;
    std::optional<double> stress = law ? law->value(strain) : section_.E * strain;
    if (section_.yield_stress) {
      const double yield = *section_.yield_stress * weakest(section_.taper) * y[compliance];
      stress = plastic_stress(strain, yield);
      if (section_.hardening == 0)
        note(std::abs(force) - area * yield, area * yield, "the yield force of ");
    }
    if (is_slack(member_.only, force))
      note(std::abs(force), scales.force, "the sign of the force in ");
    if (!stress)
      return audit_.skip("the law of a yielding bar whose nodes the path lacks",
                         audit_.name_of(m_));
    const double slope = std::max(section_.E, law ? std::abs(law->slope(strain)) : 0);
    const double strains = scales.translation / length_ + std::abs(free);
    note(std::abs(force - (is_slack(member_.only, *stress) ? 0 : area * *stress)),
         scales.force + displacement_accuracy / failure_limit * area * slope * strains,
         "the law of ");
  }

  const Audit& audit_;
  std::size_t m_;
  const Member& member_;
  const Section& section_;
  const std::vector<Station>& stations_;
  Axes axes_;
  Vector3 initial_;  // the unstressed chord
  double length_;
  Vector3 moved_;
  Vector3 chord_;  // on which equilibrium is taken
  Vector3 along_;
};

}  // namespace

Axes chord_axes(const Audit& audit, const std::vector<Station>& stations) {
  if (audit.plane() == nullptr) return axes_of(stations.front());
  const Vector3 along = unit(stations.back().position - stations.front().position);
  return {along, cross(global_axes[2], along), global_axes[2]};
}

MemberEnds check_bar(const Audit& audit, std::size_t member, const std::vector<Station>& stations) {
  return BarCheck(audit, member, stations).run();
}

}  // namespace equipath::space::statics
