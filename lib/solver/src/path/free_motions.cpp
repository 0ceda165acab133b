#include "path/free_motions.hpp"

#include <algorithm>
#include <cmath>

#include "path/modes.hpp"

namespace equipath::detail {
namespace {

constexpr std::size_t most_free_motions = 200;  // any more stay on weak springs
// Shares of the least stiffness: that which counts as none, and that of the weak springs, which
// lies far from both the first and the whole.
constexpr double no_stiffness = 1e-12;
constexpr double weak_share = 1e-8;
constexpr double above_noise = 30;      // how far a stiffness must exceed round-off to be trusted
constexpr double driving_share = 1e-8;  // of the forces, below which a load drives nothing

// The freedom by which a motion is named: a translation if it has any, and of near ties the first.
Index most_mobile(const Layout& layout, const Vector& motion) {
  constexpr double rotation_weight = 1e-4;
  constexpr double tie = 1e-6;
  const Vector weights = springs_of(layout, 1);
  const auto size = [&](Index i) {
    return std::sqrt(weights[i]) * std::abs(motion[i]) *
           (layout.roles[i].rotation ? rotation_weight : 1);
  };
  Index freedom = 0;
  for (Index i = 0; i < weights.size(); ++i) {
    if (size(i) > size(freedom) * (1 + tie)) freedom = i;
  }
  return freedom;
}

// By the Rayleigh quotient of the softest mode, which stays accurate where the pivots do not.
std::optional<Index> next_free_motion(const Structure& structure, const Factors& factors,
                                      const Vector& holds) {
  const Layout& layout = structure.layout();
  const Vector mode = softest_modes(layout, factors, 1, 4)[0];
  const double stiffness = structure.stiffness_along(factors.state(), mode) +
                           holds.dot(mode.head(holds.size()).cwiseAbs2());
  const double nothing = std::max(no_stiffness * layout.least_stiffness, layout.stiffness_noise);
  if (!(std::abs(stiffness) < nothing)) return std::nullopt;
  const Index freedom = most_mobile(layout, mode);
  const bool is_new = holds[freedom] == 0 && layout.roles[freedom].support == Role::Support::free;
  return is_new ? std::optional(freedom) : std::nullopt;
}

// The freedom of the free motion that the growing load drives hardest, if by more than round-off.
// Doubling the springs that hold the motions halves the response where a spring carries load, but
// not where a support's motion causes it. So the difference measures each spring's force.
std::optional<Index> driven_among(const FreeMotions& free, Structure& structure,
                                  const Vector& state) {
  const Layout& layout = structure.layout();
  const Factors on_stiffer = structure.linearise({state, 2 * free.ground});
  if (!on_stiffer) return std::nullopt;
  const Vector stiffer = on_stiffer.response();
  const Factors factors = structure.linearise({state, free.ground});
  if (!factors) return std::nullopt;
  const Vector response = factors.response();
  const double motion = largest_motion(layout, response);
  if (motion == 0) return std::nullopt;
  // A prestress that is in balance moves nothing, so the members' own forces count too.
  const double before = structure.balance(state).largest_force;
  const Balance after = structure.balance(with_forces_of(layout, state, state + response));
  const double force =
      std::max({layout.least_stiffness * motion,
                std::abs(structure.stiffness_along(state, response)) / motion,
                after.failure.empty() ? layout.size * std::abs(after.largest_force - before) : 0});
  double most = std::max(driving_share * force, above_noise * layout.stiffness_noise * motion);
  std::optional<Index> driven;
  for (const Index i : free.freedoms) {
    const double taken =
        2 * layout.least_stiffness * std::abs(response[i] - stiffer[i]) * layout.unit[i];
    if (taken <= most) continue;
    most = taken;
    driven = i;
  }
  return driven;
}

}  // namespace

Vector springs_of(const Layout& layout, double stiffness) {
  Vector springs = stiffness * layout.unit.head(layout.joint_freedoms).cwiseAbs2();
  for (Index i = 0; i < springs.size(); ++i) {
    if (layout.roles[i].support != Role::Support::free) springs[i] = 0;
  }
  return springs;
}

double weak_stiffness(const Layout& layout) {
  return std::max(weak_share * layout.least_stiffness, above_noise * layout.stiffness_noise);
}

double load_scale(Structure& structure, const Vector& state) {
  const Layout& layout = structure.layout();
  const Factors factors = structure.linearise({state, springs_of(layout, layout.least_stiffness)});
  const double motion = factors ? largest_motion(layout, factors.response()) : 0;
  return motion > 0 ? 1e-2 / motion : 1;
}

FreeMotions find_free_motions(Structure& structure, const Vector& state,
                              const std::vector<Vector>& neutral) {
  const Layout& layout = structure.layout();
  FreeMotions free;
  Vector holds = Vector::Zero(layout.joint_freedoms);
  const Factors bare = structure.linearise({state}).without(neutral);
  if (bare && !next_free_motion(structure, bare, holds)) return free;

  const Vector weak = weak_springs(layout);
  while (free.freedoms.size() < most_free_motions) {
    const Factors factors = structure.linearise({state, weak + holds}).without(neutral);
    const std::optional<Index> freedom =
        factors ? next_free_motion(structure, factors, holds) : std::nullopt;
    if (!freedom) break;
    free.freedoms.push_back(*freedom);
    holds[*freedom] = layout.least_stiffness * layout.unit[*freedom] * layout.unit[*freedom];
  }
  if (!free) return free;
  free.ground = free.freedoms.size() == most_free_motions ? holds + weak : holds;
  free.driven = driven_among(free, structure, state);
  return free;
}

// On soft springs the response is mostly the free motion, and its forces are those of the load. A
// hanger's stiffness is of the order of its force times its length.
bool load_stiffens(Structure& structure, const Vector& state, double change) {
  constexpr double soft_share = 1e-4;  // of the least stiffness
  constexpr double least_gain = 1e-5;  // of that order
  const Layout& layout = structure.layout();
  const double soft = std::max(soft_share * layout.least_stiffness, weak_stiffness(layout));
  const Factors factors = structure.linearise({state, springs_of(layout, soft)});
  if (!factors) return false;
  Vector drift = factors.response();
  const Vector loaded = with_forces_of(layout, state, state + change * drift);
  drift /= largest_motion(layout, drift);
  const double gain =
      structure.stiffness_along(loaded, drift) - structure.stiffness_along(state, drift);
  const double before = structure.balance(state).largest_force;
  const Balance after = structure.balance(loaded);
  return after.failure.empty() &&
         gain > least_gain * layout.size * std::abs(after.largest_force - before) +
                    layout.stiffness_noise;
}

ModelError mechanism_error(const Structure& structure, const FreeMotions& free,
                           const std::string& when) {
  const Layout& layout = structure.layout();
  const std::string named = structure.describe(free.named());
  if (layout.stiffness_noise > layout.least_stiffness) {
    return {"sections", "nothing resists " + named +
                            " by more than the round-off of the stiffest member; if the structure "
                            "is no mechanism, make its stiffest members rigid"};
  }
  return {"supports", "the structure is a mechanism: nothing resists " + named + when};
}

std::string free_motion_warning(const Structure& structure, const FreeMotions& free) {
  const std::size_t others = free.freedoms.size() - 1;
  return "nothing holds " + structure.describe(free.named()) +
         (others > 0 ? ", nor " + std::to_string(others) + " more" : "") +
         "; no load drives such a free motion, so its share of the displacements is arbitrary";
}

std::string rolling_warning(const Structure& structure) {
  return "nothing stops member '" + structure.layout().rolling_member.value_or("") +
         "' from rolling about its axis, and its section has a direction; the analysis keeps that "
         "free spin at rest, but a real member could turn onto its weak axis; hold its twist at "
         "one "
         "end";
}

}  // namespace equipath::detail
