#include "compare/snap_back.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "format/quantity.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// A shorter way back, as a share of the freedom's range, fits between two increments of a sound
// path.
constexpr double least_snap_back = 0.05;

// A state this near to a turn, as a share of the way back, may lie on either side of it.
constexpr double near_a_turn = 0.1;

// The translations that a step loads or ends on.
std::vector<AnyFreedom> driven_in(const AnyModel& model, std::size_t step) {
  std::vector<AnyFreedom> driven;
  model.visit([&](const auto& frame) {
    using D = DimensionOf<decltype(frame)>;
    for (const auto& load : frame.steps[step].nodal_loads) {
      for (std::size_t i = 0; i < D::axes; ++i) {
        if (*forces_of(load)[i] != 0)
          driven.emplace_back(typename D::Freedom{load.node, D::dofs[i]});
      }
    }
  });
  if (const auto end = end_of(model, step).freedom; end && !end->turns()) driven.push_back(*end);
  return driven;
}

// A state in the plane of one freedom and the load factor, each over its scale.
struct OnCurve {
  double u = 0;
  double load = 0;
};

// The places at which u turns, and then runs the other way by more than `least`.
std::vector<std::size_t> turning_places(const std::vector<OnCurve>& curve, double least) {
  std::vector<std::size_t> turns;
  std::size_t farthest = 0;
  double direction = 0;
  for (std::size_t i = 1; i < curve.size(); ++i) {
    const double change = curve[i].u - curve[farthest].u;
    if (change * direction > 0) {
      farthest = i;
    } else if (std::abs(change) > least) {
      if (direction != 0) turns.push_back(farthest);
      direction = change;
      farthest = i;
    }
  }
  return turns;
}

double distance_to(const std::vector<OnCurve>& curve, std::size_t from, std::size_t to,
                   OnCurve point) {
  double least = HUGE_VAL;
  for (std::size_t i = from; i < to; ++i) {
    const OnCurve along{curve[i + 1].u - curve[i].u, curve[i + 1].load - curve[i].load};
    const OnCurve off{point.u - curve[i].u, point.load - curve[i].load};
    const double square = along.u * along.u + along.load * along.load;
    const double t =
        square > 0 ? std::clamp((off.u * along.u + off.load * along.load) / square, 0.0, 1.0) : 0;
    least = std::min(least, std::hypot(off.u - t * along.u, off.load - t * along.load));
  }
  return least;
}

// Whether a point lies between two turns. Where the curve runs over itself, either stretch will do.
bool lies_between(const std::vector<OnCurve>& curve, std::size_t from, std::size_t to,
                  OnCurve point) {
  const double way = curve[to].u - curve[from].u;
  const double share = (point.u - curve[from].u) / way;
  return share > near_a_turn && share < 1 - near_a_turn &&
         distance_to(curve, from, to, point) <=
             distance_to(curve, 0, curve.size() - 1, point) + near_a_turn * std::abs(way);
}

}  // namespace

std::string jumped_snap_back(const AnyModel& model, const ErrorNorm& norm,
                             const std::vector<StateView>& path,
                             const std::vector<StateView>& truth) {
  const double scale = norm.scale(Kind::translation);
  for (std::size_t step = 0; step < model.step_count(); ++step) {
    for (const AnyFreedom& freedom : driven_in(model, step)) {
      const auto curve_of = [&](const std::vector<StateView>& states) {
        std::vector<OnCurve> curve;
        for (const StateView& state : states) {
          const auto u = state.displacements.at_node(freedom.node, freedom.dof);
          if (u && state.step == step)
            curve.push_back({*u / scale, state.load_factor / norm.load_scale(step)});
        }
        return curve;
      };
      const std::vector<OnCurve> given = curve_of(path);
      const std::vector<OnCurve> curve = curve_of(truth);
      const std::vector<std::size_t> turns = turning_places(curve, least_snap_back);
      for (std::size_t i = 1; i < turns.size() && !given.empty(); i += 2) {
        const auto is_in_it = [&](OnCurve point) {
          return lies_between(curve, turns[i - 1], turns[i], point);
        };
        if (std::ranges::any_of(given, is_in_it)) continue;
        return fmt::format("{}({}) runs back from {} to {}", freedom.dof,
                           as_argument(model.node_name(freedom.node)),
                           rounded(scale * curve[turns[i - 1]].u, 3),
                           rounded(scale * curve[turns[i]].u, 3));
      }
    }
  }
  return {};
}

}  // namespace equipath::harness
