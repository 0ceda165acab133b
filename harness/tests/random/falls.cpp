// Trusses and cable structures that snap, swing or take up slack, against their potential energy
//
//   Π = Σ EA (l − L)²/(2 L) − λ Σ f·u.
//
// A member has the length l and the stress-free length L, and counts only
// if it is not slack. A state is stable if and only if it is a local minimum of Π. That is tested
// by descent from states beside it, with nothing of the solver or the reference.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <valarray>

#include "statics/frame.hpp"
#include "trials.hpp"

namespace equipath::frames {
namespace {

using Values = std::valarray<double>;  // three displacements for each node

constexpr double balance_tolerance = 1e-7;  // of loads near 1

// Of a model with one step and pinned supports, in the units in which it was drawn.
class Energy {
 public:
  Energy(space::Model model, double length, double force, bool plane)
      : model_(std::move(model)),
        length_(length),
        force_(force),
        free_(1.0, 3 * model_.nodes.size()) {
    for (const space::Freedom held : model_.supports) free_[3 * held.node + index_of(held.dof)] = 0;
    if (plane) free_[std::slice(2, model_.nodes.size(), 3)] = 0;
  }

  Values displacements_of(const space::State& state) const {
    Values u(free_.size());
    for (const auto& [node, values] : state.nodes) {
      for (std::size_t i = 0; i < 3; ++i) u[3 * node + i] = values[i].value_or(0) / length_;
    }
    return u;
  }

  // Π and its gradient.
  std::pair<double, Values> at(const Values& u, double factor) const {
    double energy = 0;
    Values slope(u.size());
    const auto moved = [&](std::size_t node) {
      return Vector3{u[3 * node], u[3 * node + 1], u[3 * node + 2]};
    };
    const auto add = [&](std::size_t node, const Vector3& force) {
      for (std::size_t i = 0; i < 3; ++i) slope[3 * node + i] += force[i];
    };
    for (const space::Member& member : model_.members) {
      const auto [a, b] = member.nodes;
      const Vector3 initial =
          (1 / length_) * (position_of(model_.nodes[b]) - position_of(model_.nodes[a]));
      const Vector3 chord = initial + moved(b) - moved(a);
      const double natural = member.length ? *member.length / length_ : norm(initial);
      const double stretch = norm(chord) - natural;
      if (stretch < 0 && (member.only || member.element == "cable")) continue;
      const space::Section& section = model_.sections[member.section];
      const double tension = section.E * section.A / force_ * stretch / natural;
      energy += tension * stretch / 2;
      add(b, tension * unit(chord));
      add(a, -tension * unit(chord));
    }
    for (const space::NodalLoad& load : model_.steps[0].nodal_loads) {
      energy -= factor / force_ * dot(load.force, moved(load.node));
      add(load.node, (-factor / force_) * load.force);
    }
    return {energy, slope * free_};
  }

  // Conjugate gradients after Polak and Ribière, from a state that is disturbed by 1e-6. The steps
  // are short, so that they cross no ridge. It stops once it has gone as far as `reach`.
  Values descend(Dice& dice, const Values& start, double factor, double reach) const {
    constexpr double longest = 2e-3;
    Values u = start;
    for (std::size_t i = 0; i < u.size(); ++i) u[i] += free_[i] * dice.within(1e-6);
    Values slope = at(u, factor).second;
    Values way = -slope;
    for (int round = 0; round < 1000 && size_of(slope) > 1e-11 && size_of(u - start) < reach;
         ++round) {
      const Values step = way * (longest / size_of(way));
      // The secant's root of the slope along the step, if that comes first.
      const double probe = 1e-4;
      const double before = (slope * step).sum();
      const double rise = ((at(u + probe * step, factor).second * step).sum() - before) / probe;
      double share = rise > 0 ? std::min(-before / rise, 1.0) : 1;
      const double energy = at(u, factor).first;
      while (share > 1e-9 && at(u + share * step, factor).first > energy + 1e-14) share /= 2;
      u += share * step;
      const Values next = at(u, factor).second;
      way = std::max((next * (next - slope)).sum() / (slope * slope).sum(), 0.0) * way - next;
      if ((way * next).sum() >= 0) way = -next;
      slope = next;
    }
    return u;
  }

  static double size_of(const Values& values) { return std::sqrt((values * values).sum()); }

 private:
  space::Model model_;
  double length_;
  double force_;
  Values free_;  // 1, or 0 where it is held
};

Verdict judge_by_energy(const Energy& energy, const space::Result& result) {
  if (!answered(result)) return {Verdict::unanswered, 0, result.reason};
  const auto wrong = [](const std::string& detail) {
    return Verdict{Verdict::differed, HUGE_VAL, detail};
  };
  Dice dice(0);
  if (result.status != Status::completed) {
    // The peak is a state of balance, and a little beyond it the structure leaves for elsewhere.
    const double peak = *result.peak_load_factor;
    const space::State* top =
        &*std::ranges::max_element(result.path, {}, &space::State::load_factor);
    for (const space::CriticalPoint& point : result.critical_points) {
      if (point.state.load_factor > top->load_factor) top = &point.state;
    }
    const Values u = energy.displacements_of(*top);
    if (Energy::size_of(energy.at(u, peak).second) > balance_tolerance)
      return wrong("no state of the path carries its peak of " + text(peak));
    const double fall = Energy::size_of(energy.descend(dice, u, 1.05 * peak + 1e-6, 0.05) - u);
    return fall >= 0.05 ? Verdict{} : wrong("it stops at " + text(peak) + ", and more is carried");
  }
  const Values u = energy.displacements_of(result.final);
  const auto [level, slope] = energy.at(u, 1);
  const double error = Energy::size_of(slope);
  if (error > balance_tolerance) return wrong("the energy has the slope " + text(error, 2));
  const double gain = level - energy.at(energy.descend(dice, u, 1, 0.05), 1).first;
  const bool minimum = gain < 1e-10;
  if (minimum != (result.final.stability == Stability::stable)) {
    return wrong(minimum ? "a minimum of the energy is not called stable"
                         : "it is called stable, and the energy falls by " + text(gain, 2) +
                               " beside it");
  }
  const bool snaps =
      !result.critical_points.empty() && result.critical_points[0].kind == CriticalKind::limit;
  if (snaps && result.falls.empty()) return wrong("it passes a limit point, and reports no fall");
  return {Verdict::agreed, error};
}

// One of three structures. anchor(i, radius) pins a node on the ground at the i-th of `sides`,
// node(spread, height) adds one near the vertical axis, and push(node, spread, weight) loads it.
template <class AnyBuilder, class Anchor, class Node>
void draw_falling(AnyBuilder& b, std::size_t sides, const Anchor& anchor, const Node& node,
                  const std::function<void(std::size_t, double, double)>& push) {
  b.model.geometry = Geometry::nonlinear;
  const auto rope = [&](std::size_t from, std::size_t to, double slack) {
    const std::size_t m = b.bar(from, to, b.decades(1.5, 2.5));
    if (slack == 0 && b.chance(0.5)) {
      b.model.members[m].only = Only::tension;
    } else {
      b.model.members[m].element = "cable";
      b.model.members[m].length = (1 + slack) * b.length(m);
    }
  };
  const std::size_t form = b.pick(3);
  if (form == 0) {  // a leaning pole, whose guys are slack
    const std::size_t top = node(0.2, 1.5);
    b.bar(anchor(0, 0.0), top, 300);
    for (std::size_t i = 0; i < sides; ++i) {
      const std::size_t foot = anchor(i, b.between(1, 2));
      rope(foot, top, b.chance(0.7) ? b.between(0, 0.05) : 0);
    }
    push(top, 0.3, b.between(0.2, 1));
  } else if (form == 1) {  // a shallow truss that snaps, with a weight hung from it
    const std::size_t apex = node(0.2, b.between(0.1, 0.3));
    for (std::size_t i = 0; i < sides; ++i) b.bar(anchor(i, 1.0), apex, b.between(50, 150));
    const std::size_t weight = node(0.3, -1.0);
    rope(apex, weight, b.chance(0.5) ? b.between(0, 0.1) : 0);
    push(weight, 0.05, b.between(0.5, 3));
  } else {  // two weights in a slack net
    const std::array weights{node(0.4, -0.3), node(0.4, -0.8)};
    for (std::size_t i = 0; i < sides; ++i) {
      const std::size_t foot = anchor(i, b.between(0.8, 1.5));
      rope(foot, weights[i % 2], b.between(0, 0.2));
    }
    rope(weights[0], weights[1], b.between(0, 0.2));
    for (const std::size_t weight : weights) push(weight, 0.2, b.between(0.3, 1));
  }
}

}  // namespace

template <class AnyModel>
Trial judged_by_energy(const FrameOf<AnyModel>& frame) {
  const Energy energy(space::statics::Frame(frame.model).model, frame.length_unit, frame.force_unit,
                      std::is_same_v<AnyModel, Model>);
  return {{frame.model},
          [energy](const auto& results) { return judge_by_energy(energy, results[0]); }};
}
template Trial judged_by_energy(const SpaceFrame&);

Trial draw_fall(Builder& b) {
  if (b.chance(0.5)) {
    draw_falling(
        b, 2, [&](std::size_t i, double radius) { return b.anchor(i == 0 ? radius : -radius, 0); },
        [&](double spread, double height) { return b.node(b.within(spread), height); },
        [&](std::size_t node, double spread, double weight) {
          b.push(node, b.within(spread), -weight);
        });
    disguise(b);
    return judged_by_energy(b);
  }
  SpaceBuilder s(static_cast<unsigned>(b.pick(1U << 30U)));
  const std::size_t sides = 3 + s.pick(2);
  draw_falling(
      s, sides,
      [&](std::size_t i, double radius) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(sides);
        return s.anchor({radius * std::cos(angle), radius * std::sin(angle), 0});
      },
      [&](double spread, double height) {
        return s.node({s.within(spread), s.within(spread), height});
      },
      [&](std::size_t node, double spread, double weight) {
        s.push(node, {s.within(spread), s.within(spread), -weight});
      });
  disguise(s);
  return judged_by_energy(s);
}

}  // namespace equipath::frames
