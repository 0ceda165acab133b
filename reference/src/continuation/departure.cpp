#include "departure.hpp"

#include <algorithm>
#include <cmath>

#include "complementarity.hpp"
#include "relaxation.hpp"

namespace equipath::reference {
namespace {

// Motions, in radians or sizes of the structure.
constexpr double nearby_motion = 0.05;
constexpr double longest_fall = 1;
constexpr double longest_swing = 7;

// The guards whose members are on a corner, once the guard `reached` is crossed.
std::vector<std::size_t> corners_beside(const Parametrisation& local, const Vector& x,
                                        std::optional<std::size_t> reached) {
  std::vector<std::size_t> guards = guards_below(local, x, 1);
  if (reached) std::erase(guards, *reached);
  return guards;
}

// Whether the forces that the load causes at first resist the free motion that it drives.
bool load_stiffens(const Parametrisation& local, const Vector& x, double direction) {
  const System& system = local.system();
  const Springs weak{1e-6 * local.softness()};
  const Vector drift = local.probe(x, local.fixed_load(), false, weak).tangent;
  const double change = direction * 1e-3 / system.motion(drift);
  Vector loaded = x;
  for (std::size_t i = system.free.size(); i < x.size(); ++i) {
    const Unit unit = system.units[i];
    if (unit != Unit::rotation && unit != Unit::elongation) loaded[i] += change * drift[i];
  }
  const Vector resisted = local.probe(loaded, local.fixed_load(), false, weak).tangent;
  double lost = 0;
  double whole = 0;
  for (std::size_t i = 0; i < system.free.size(); ++i) {
    const double weight = system.units[i] == Unit::rotation ? system.size * system.size : 1;
    lost += weight * drift[i] * (drift[i] - resisted[i]);
    whole += weight * drift[i] * drift[i];
  }
  return lost > 1e-7 * whole;
}

// The state on the branch of a rest at another load factor, if it is regular and stable there.
std::optional<PathPoint> traced_back(const Rest& rest, double load_factor) {
  const Parametrisation& local = rest.local;
  const std::size_t load = local.load_index();
  const PathPoint& from = rest.point;
  Vector guess = from.x + from.tangent * ((load_factor - from.x[load]) / from.tangent[load]);
  guess[load] = load_factor;
  try {
    if (local.system().has_cusp(guess)) return std::nullopt;
    PathPoint point = local.correct(guess, load);
    const bool straight = local.norm(point.x - guess) <= 0.01 * local.norm(from.x - guess);
    if (straight && point.index.value_or(0) == 0 && !local.free_motion(point.x) &&
        guards_below(local, point.x, -1).empty()) {
      return point;
    }
  } catch (const Breakdown&) {
    // It is singular there.
  }
  return std::nullopt;
}

Departure leap_to(const Parametrisation& local, const Vector& x, const Parametrisation& there,
                  PathPoint point, double direction) {
  point.tangent *= direction;
  return {there, point, Arc::leap(there, there.system().adopt(local.system(), x), point)};
}

}  // namespace

std::optional<Departure> go_on(const Parametrisation& local, const Vector& x, double direction,
                               std::optional<std::size_t> reached) try {
  if (local.system().has_cusp(x)) return std::nullopt;
  std::vector<std::size_t> corners = corners_beside(local, x, reached);
  SystemPtr system = local.shared_system();
  if (reached) {
    system = system->across({*reached});
    corners.insert(std::ranges::lower_bound(corners, *reached), *reached ^ 1U);
  }
  system = settle_rates({system, local.extent()}, x, corners, {{local.load_index(), direction}});
  if (!system) return std::nullopt;
  return go_straight_on({system, local.extent()}, x, direction);
} catch (const Breakdown&) {
  return std::nullopt;
}

std::optional<Departure> go_straight_on(const Parametrisation& local, const Vector& x,
                                        double direction) try {
  if (local.free_motion(x)) return std::nullopt;
  return Departure{local,
                   local.probe(x, {{local.load_index(), direction}}, local.system().conservative)};
} catch (const Breakdown&) {
  return std::nullopt;
}

std::optional<Departure> turn_corner(const Parametrisation& local, const Vector& x,
                                     std::size_t reached) try {
  const SystemPtr beyond = local.system().across({reached});
  const Combination driver = beyond->guards(x)[reached ^ 1U].gradient;
  const SystemPtr system =
      settle_rates({beyond, local.extent()}, x, corners_beside(local, x, reached), driver);
  if (!system) return std::nullopt;
  const Parametrisation onward(system, local.extent());
  return Departure{onward, onward.probe(x, driver, system->conservative)};
} catch (const Breakdown&) {
  return std::nullopt;
}

std::optional<Departure> fall(const Parametrisation& local, const Vector& x, double change,
                              Landing landing, bool retrace) try {
  const System& system = local.system();
  const std::size_t load = local.load_index();
  const double direction = std::copysign(1.0, change);
  Vector start = x;
  start[load] += change;
  const bool may_swing = landing == Landing::stiffened;
  const std::optional<Rest> rest = relax({system.with_holds({}), local.extent()}, start,
                                         may_swing ? longest_swing : longest_fall);
  if (!rest) return std::nullopt;

  const System& landed = rest->local.system();
  const Vector from = landed.adopt(system, x);
  const bool nearby =
      !system.finite_rotations || landed.motion(rest->point.x - from) < nearby_motion;
  if (!rest->caught && !(landing == Landing::nearby && nearby)) {
    if (!may_swing || rest->toppled) return std::nullopt;
    if (!nearby && !system.catches_falls && !load_stiffens(local, x, direction))
      return std::nullopt;
  }

  std::optional<PathPoint> back = retrace ? traced_back(*rest, x[load]) : std::nullopt;
  // Round-off may hide that it has come back to the cusp that it left.
  if (back && landed.has_cusp(from) &&
      landed.motion(back->x - from) < 1e-6 * landed.motion(rest->point.x - from)) {
    back.reset();
  }
  if (!back || landed.motion(back->x - from) > 1e-9 * landed.motion(rest->point.x)) {
    Departure leap = leap_to(local, x, rest->local, back.value_or(rest->point), direction);
    Extent carried;
    carried.include_state(system, x);
    const bool loaded = carried.force > 1e-9 * rest->local.extent().force;
    leap.leap->is_fall = loaded && (rest->caught || (back && !may_swing));
    return leap;
  }
  back->tangent *= direction;
  return Departure{rest->local, *back};
} catch (const Breakdown&) {
  return std::nullopt;
}

std::optional<Departure> arrive(const Parametrisation& local, const PathPoint& from,
                                double load_factor) {
  const std::size_t load = local.load_index();
  const double change = load_factor - from.x[load];
  Vector guess = from.x + from.tangent * (change / from.tangent[load]);
  guess[load] = load_factor;
  const std::optional<Rest> rest = relax(local, guess, nearby_motion);
  if (!rest || rest->point.x.size() != guess.size() || local.norm(rest->point.x - from.x) > 0.02) {
    return std::nullopt;
  }
  return leap_to(local, from.x, rest->local, rest->point, std::copysign(1.0, change));
}

}  // namespace equipath::reference
