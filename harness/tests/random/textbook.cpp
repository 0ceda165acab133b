// Textbook problems at any size, in any units and at any angle, against their closed forms. Each is
// drawn with a length and a bending stiffness of 1, and compared by what no disguise changes.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "equipath/shapes.hpp"
#include "trials.hpp"

namespace equipath::frames {
namespace {

using std::numbers::pi;

// A result in the units in which its problem was drawn.
class Reading {
 public:
  Reading(const space::Result& answer, std::vector<std::string> members, double length,
          double force)
      : result(answer), members_(std::move(members)), length_(length), force_(force) {}

  // The first or last station of the member that was drawn as the m-th.
  space::Station end(std::size_t m, std::size_t which) const {
    const auto found = std::find(members_.begin(), members_.end(), "m" + std::to_string(m));
    const auto& stations = result.final.members.at(found - members_.begin());
    space::Station at = which == 0 ? stations.front() : stations.back();
    at.x_axis = unit(stations.back().position - stations.front().position);
    at.displacement = (1 / length_) * at.displacement;
    at.force = (1 / force_) * at.force;
    at.moment = (1 / (force_ * length_)) * at.moment;
    return at;
  }
  double along(std::size_t m, std::size_t which) const {
    return dot(end(m, which).x_axis, end(m, which).displacement);
  }
  double across(std::size_t m, std::size_t which) const {
    return norm(cross(end(m, which).x_axis, end(m, which).displacement));
  }
  double moment(std::size_t m, std::size_t which) const { return norm(end(m, which).moment); }
  double first_critical() const {
    return result.critical_points.empty() ? NAN : result.critical_points[0].state.load_factor;
  }

  // Relative to the expected value, unless a scale is given.
  void expect(const std::string& name, double value, double expected, double scale = 0) {
    const double error = std::abs(value - expected) / (scale > 0 ? scale : std::abs(expected));
    if (error <= verdict.error) return;
    verdict = {error <= tolerance ? Verdict::agreed : Verdict::differed,
               std::isnan(error) ? HUGE_VAL : error,
               name + " is " + text(value) + ", not " + text(expected)};
  }
  void require(bool holds, const std::string& otherwise) {
    if (!holds) verdict = {Verdict::differed, HUGE_VAL, otherwise};
  }

  const space::Result& result;
  double tolerance = elastic_tolerance;
  Verdict verdict;

 private:
  std::vector<std::string> members_;
  double length_;
  double force_;
};

using Expectation = std::function<void(Reading&)>;
enum class Ending : std::uint8_t { completed, perhaps_at_peak };

template <class AnyBuilder>
Trial disguised(AnyBuilder& b, const Expectation& expect, Ending ending = Ending::completed) {
  disguise(b);
  std::vector<std::string> names;
  names.reserve(b.model.members.size());
  for (const auto& member : b.model.members) names.push_back(member.name);
  return {{b.model}, [=, length = b.length_unit, force = b.force_unit](const auto& results) {
            const space::Result& result = results[0];
            if (!answered(result)) return Verdict{Verdict::unanswered, 0, result.reason};
            if (result.status != Status::completed && ending == Ending::completed)
              return Verdict{Verdict::differed, HUGE_VAL, "it finds a peak: " + result.reason};
            Reading reading(result, names, length, force);
            expect(reading);
            return reading.verdict;
          }};
}

// Half of the problems are set into space, with a round, a square or an oblong section. There the
// supports hold z wherever they hold y, and the first holds the twist.
Trial in_either(Builder& b, const Expectation& expect) {
  if (b.chance(0.5)) return disguised(b, expect);
  using space::Dof;
  SpaceBuilder s(static_cast<unsigned>(b.pick(1U << 30U)));
  const std::size_t outline = s.pick(3);
  s.model = set_into_space(b.model, outline < 2 ? 1 : s.between(3, 10));
  if (outline == 1) s.model.sections[0].J *= 0.8435;  // of the polar moment of a square
  for (const Freedom held : b.model.supports) {
    if (held.dof != equipath::Dof::ux)
      s.hold(held.node, {held.dof == equipath::Dof::uy ? Dof::uz : Dof::ry});
  }
  if (space::is_beam(s.model.members[0])) s.hold(0, {Dof::rx});
  return disguised(s, expect);
}

// Joins two nodes by a beam of the first section.
void join(Builder& b, std::size_t from, std::size_t to) {
  b.model.members.push_back(
      {.name = "m" + std::to_string(b.model.members.size()), .nodes = {from, to}});
}

// From node 0 at the origin to (1, 0), in equal members. Returns the last of them.
std::size_t straight_rod(Builder& b, std::size_t members, double axial_stiffness) {
  b.model.sections = {{.name = "s", .E = 1, .A = axial_stiffness, .I = 1}};
  for (std::size_t i = 0; i <= members; ++i)
    b.node(static_cast<double>(i) / static_cast<double>(members), 0);
  for (std::size_t i = 0; i < members; ++i) join(b, i, i + 1);
  return members - 1;
}

// The elastica of a rod that stretches and shears, under a thrust P. With the angle θ between its
// section's normal and the thrust, a = P/EA, b = P/GAs and θ = α where the moment vanishes,
//
//   EI θ'² = 2 P (cos θ − cos α) g,   g = 1 − (a − b) (cos θ + cos α)/2.
//
// The substitution sin(θ/2) = k sin φ with k = sin(α/2) leaves a smooth integral, from θ = β to α.
struct Elastica {
  Elastica(double alpha, double beta, double a, double b) {
    const double k = std::sin(alpha / 2);
    const double start = std::asin(std::sin(beta / 2) / k);
    const auto g = [&](double cosine) { return 1 - (a - b) * (cosine + std::cos(alpha)) / 2; };
    constexpr int parts = 1000;  // of Simpson's rule
    for (int i = 0; i <= parts; ++i) {
      const double half = std::pow(k * std::sin(std::lerp(start, pi / 2, i / double{parts})), 2);
      const double cosine = 1 - 2 * half;
      const double weight =
          (i == 0 || i == parts ? 1 : 2 + 2 * (i % 2)) * (pi / 2 - start) / (3 * parts);
      const double step = weight / std::sqrt((1 - half) * g(cosine));
      length += step;
      shortening += step * (2 * half + a * cosine * cosine + b * (1 - cosine * cosine));
    }
    shortening /= length;
    moment = std::sqrt(2 * (std::cos(beta) - std::cos(alpha)) * g(std::cos(beta)));
  }

  double length = 0;      // times √(P/EI)
  double shortening = 0;  // along the thrust, over the length
  double moment;          // at θ = β, over √(P EI)
};

// The root of a function that rises through zero between two places.
double root_of(const std::function<double(double)>& function, double low, double high) {
  for (int i = 0; i < 60; ++i) (function((low + high) / 2) < 0 ? low : high) = (low + high) / 2;
  return low;
}

// An arc of radius 1 about the origin, anticlockwise between two nodes, under a pressure of 1.
void pressed_arc(Builder& b, std::size_t from, std::size_t to, double middle) {
  join(b, from, to);
  b.model.members.back().through = Point{std::cos(middle), std::sin(middle)};
  b.step().member_loads.push_back({.member = b.model.members.size() - 1, .pressure = 1});
}

// A thin-walled beam from the origin to (1, 0, 0), whose first node is pinned and cannot twist.
SpaceBuilder thin_walled_beam(Builder& b, Geometry geometry, const space::Section& section) {
  SpaceBuilder s(static_cast<unsigned>(b.pick(1U << 30U)));
  straight_rod(b, 1 + b.pick(3), 1);
  s.model = set_into_space(b.model, 1);
  s.model.geometry = geometry;
  s.model.sections = {section};
  s.hold(0, {space::Dof::ux, space::Dof::uy, space::Dof::uz, space::Dof::rx});
  return s;
}

}  // namespace

// Euler's struts, far along their buckled branch. They are one, two or four quarter waves long.
Trial draw_strut(Builder& b) {
  enum : std::uint8_t { free, pinned, guided, clamped };
  const std::size_t form = b.pick(4);
  const double quarters = std::array{1, 2, 2, 4}[form];
  const double alpha = b.between(0.1, form == clamped ? 1.1 : 1.8);
  const double strain = b.decades(-7, -2);
  const double shear = b.chance(0.3) ? 3 * strain : 0;
  const Elastica wave(alpha, 0, strain, shear);
  const double thrust = std::pow(quarters * wave.length, 2);
  const std::size_t last = straight_rod(b, 1 + b.pick(3), thrust / strain);
  if (shear > 0) {
    b.model.sections[0].G = 0.4;
    b.model.sections[0].shear_area = thrust / (0.4 * shear);
  }
  b.model.geometry = Geometry::nonlinear;
  b.hold(0, {Dof::ux, Dof::uy});
  if (form != pinned) b.hold(0, {Dof::rz});
  if (form == pinned || form == clamped) b.hold(last + 1, {Dof::uy});
  if (form >= guided) b.hold(last + 1, {Dof::rz});
  b.push(last + 1, -thrust, 0);
  b.step().branch = Branch::switch_at_first;
  // The critical factor λ has λ (1 − (a − b) λ) P = Euler's load.
  const double euler = std::pow(quarters * pi / 2, 2) / thrust;
  const double critical = 2 * euler / (1 + std::sqrt(1 - 4 * (strain - shear) * euler));
  return in_either(b, [=](Reading& r) {
    r.expect("the critical load", r.first_critical(), critical);
    r.expect("the shortening", -r.along(last, 1), wave.shortening, 1);
    if (form <= pinned) r.expect("the end's rotation", norm(r.end(last, 1).rotation), alpha, 1);
    if (form != pinned)
      r.expect("the clamp's moment", r.moment(0, 0), wave.moment * std::sqrt(thrust), thrust);
  });
}

// A cantilever whose thrust leans by anything from 1e-7 to a radian. No branch is chosen for it.
Trial draw_leaning_strut(Builder& b) {
  const double lean = b.decades(-7, 0);
  const double alpha = lean + b.between(0.3, 1.8);
  const double strain = b.decades(-7, -2);
  const Elastica wave(alpha, lean, strain, 0);
  const double thrust = wave.length * wave.length;
  const std::size_t last = straight_rod(b, 1 + b.pick(2), thrust / strain);
  b.model.geometry = Geometry::nonlinear;
  b.hold(0, {Dof::ux, Dof::uy, Dof::rz});
  b.push(last + 1, -thrust * std::cos(lean), thrust * std::sin(lean));
  return in_either(b, [=](Reading& r) {
    r.expect("the tip's rotation", norm(r.end(last, 1).rotation), alpha - lean, 1);
    r.expect("the clamp's moment", r.moment(0, 0), wave.moment * wave.length, thrust);
  });
}

// A simple span under a line load q and a thrust P or a pull, in second-order geometry. Its middle
// has M = q (sec(√P/2) − 1)/P, and so the deflection (M − q/8)/P.
Trial draw_beam_column(Builder& b) {
  const double thrust = b.chance(0.6) ? b.between(0.05, 0.98) * pi * pi : -b.decades(0, 3);
  const double load = b.decades(-5, -2);
  straight_rod(b, 2, b.decades(4, 9));
  b.model.geometry = Geometry::second_order;
  b.hold(0, {Dof::ux, Dof::uy});
  b.hold(2, {Dof::uy});
  b.push(2, -thrust, 0);
  if (b.chance(0.5)) b.next_step();
  for (const std::size_t m : {0, 1}) b.step().member_loads.push_back({.member = m, .qy = -load});
  const double half = std::sqrt(std::abs(thrust)) / 2;
  const double moment = load * (1 / (thrust > 0 ? std::cos(half) : std::cosh(half)) - 1) / thrust;
  const double stretch = std::abs(thrust) / b.model.sections[0].A;
  return in_either(b, [=](Reading& r) {
    const double deflection = (moment - load / 8) / thrust;
    r.expect("the deflection", r.across(0, 1), deflection, std::max(deflection, stretch));
    r.expect("the moment", r.moment(0, 1), moment, std::abs(thrust));
  });
}

// An end moment rolls a cantilever into a circle, up to twice.
Trial draw_roll(Builder& b) {
  const double angle = b.sign() * b.between(0.1, 4 * pi);
  const std::size_t last = straight_rod(b, 1 + b.pick(3), b.decades(2, 9));
  b.model.geometry = Geometry::nonlinear;
  b.hold(0, {Dof::ux, Dof::uy, Dof::rz});
  b.step().nodal_loads.push_back({.node = last + 1, .mz = angle});
  return in_either(b, [=](Reading& r) {
    r.expect("the tip's motion along", r.along(last, 1), std::sin(angle) / angle - 1, 1);
    r.expect("the tip's motion across", r.across(last, 1), (1 - std::cos(angle)) / std::abs(angle),
             1);
  });
}

// Bars of length 1 and EA = 1 meet at an apex: two in the plane, or three to six in space. At the
// height h each has the length l = √(c² + h²) and carries h (1/l − 1), which peaks at l³ = c². The
// load is that of a state beyond the snap, so the result must tell of a fall, or stop at the peak.
Trial draw_toggle(Builder& b) {
  const double rise = b.decades(-2, -0.4);
  const double c = std::sqrt(1 - rise * rise);
  const auto carried = [=](double h) { return h * (1 / std::hypot(c, h) - 1); };
  const double height = -rise * b.between(1.2, 2);
  const double peak = carried(std::sqrt(std::cbrt(c * c * c * c) - c * c)) / carried(height);
  const Expectation expect = [=](Reading& r) {
    if (r.result.status != Status::completed)
      return r.expect("the peak", *r.result.peak_load_factor, peak);
    r.expect("the limit load", r.first_critical(), peak);
    r.expect("the drop", norm(r.end(0, 0).displacement + r.end(0, 1).displacement), rise - height);
    r.require(!r.result.falls.empty(), "it snaps through, and reports no fall");
  };
  if (b.chance(0.5)) {
    b.model.geometry = Geometry::nonlinear;
    b.node(0, rise);
    for (const double side : {-c, c}) b.bar(0, b.anchor(side, 0), 1);
    b.push(0, 0, -2 * carried(height));
    return disguised(b, expect, Ending::perhaps_at_peak);
  }
  SpaceBuilder s(static_cast<unsigned>(b.pick(1U << 30U)));
  s.model.geometry = Geometry::nonlinear;
  s.node({0, 0, rise});
  const auto legs = static_cast<double>(3 + s.pick(4));
  for (double i = 0; i < legs; ++i)
    s.bar(0, s.anchor({c * std::cos(2 * pi * i / legs), c * std::sin(2 * pi * i / legs), 0}), 1);
  s.push(0, {0, 0, -legs * carried(height)});
  return disguised(s, expect, Ending::perhaps_at_peak);
}

// A ring under pressure, whole or as the sector of half a wave. It shrinks by the factor 1/(1 + e),
// with e = p/EA, and buckles in n waves at p = (n² − 1 − e) (1 + e)².
Trial draw_ring(Builder& b) {
  const bool whole = b.chance(0.3);
  const double waves = whole ? 2 : static_cast<double>(2 + b.pick(4));
  const double e = b.decades(-7, -2.5);
  const double critical = (waves * waves - 1 - e) * (1 + e) * (1 + e);
  b.model.geometry = Geometry::nonlinear;
  b.model.sections = {{.name = "s", .E = 1, .A = critical / e, .I = 1}};
  const double angle = pi / waves;
  for (double i = 0; i < (whole ? 4 : 2); ++i) b.node(std::cos(i * angle), std::sin(i * angle));
  for (std::size_t i = 0; i < (whole ? 4 : 1); ++i)
    pressed_arc(b, i, (i + 1) % 4, (static_cast<double>(i) + 0.5) * angle);
  if (whole) {
    b.hold(0, {Dof::ux, Dof::uy});
    b.hold(2, {Dof::uy});
  } else {
    for (const std::size_t node : {0, 1}) b.hold(node, {Dof::uy, Dof::rz});
    b.model.inclines = {{1, angle}};
    b.turns = false;
  }
  b.step().branch = Branch::switch_at_first;
  b.step().until.value = b.between(1.02, 1.3) * critical;
  return disguised(b, [=](Reading& r) {
    r.expect("the critical pressure", r.first_critical(), critical);
    r.require(r.moment(0, 0) + std::abs(r.end(0, 0).force[1]) > 0.01, "it stays a circle");
  });
}

// A pinned circular arch with the half angle φ buckles sideways at the pressure π²/φ² − 1, and goes
// on until its crown has turned. That is for an axis that keeps its length, as this nearly does.
Trial draw_arch(Builder& b) {
  const double half = b.between(0.8, 1.5);
  b.model.geometry = Geometry::nonlinear;
  b.model.sections = {{.name = "s", .E = 1, .A = b.decades(8.5, 9.5), .I = 1}};
  for (const double side : {-1, 0, 1}) b.node(-std::sin(side * half), std::cos(side * half));
  for (const std::size_t foot : {0, 2}) b.hold(foot, {Dof::ux, Dof::uy});
  pressed_arc(b, 0, 1, (pi - half) / 2);
  pressed_arc(b, 1, 2, (pi + half) / 2);
  b.step().branch = Branch::switch_at_first;
  b.step().until = {Freedom{1, Dof::rz}, b.sign() * b.between(0.02, 0.3)};
  return disguised(b, [=](Reading& r) {
    r.tolerance = 1e-6;  // 300 times the largest EI/EA
    r.expect("the critical pressure", r.first_critical(), pi * pi / (half * half) - 1);
  });
}

// A pinned portal of height 1 sways at P = u² on each column, with u tan u = 6 EI/L of its beam. It
// goes on until its corner has turned. Its members nearly keep their lengths, as that assumes.
Trial draw_sway(Builder& b) {
  const double span = b.between(0.7, 3);
  const double inertia = b.decades(-0.5, 0.7);
  const double area = b.decades(9, 10);
  b.model.geometry = Geometry::nonlinear;
  b.model.sections = {{.name = "column", .E = 1, .A = area, .I = 1},
                      {.name = "beam", .E = 1, .A = area, .I = inertia}};
  for (const double x : {0.0, span}) {
    const std::size_t foot = b.anchor(x, 0);
    join(b, foot, b.node(x, 1));
    b.push(foot + 1, 0, -1);
  }
  join(b, 1, 3);
  b.model.members.back().section = 1;
  b.step().branch = Branch::switch_at_first;
  b.step().until = {Freedom{0, Dof::rz}, b.sign() * b.between(0.02, 0.3)};
  const double u =
      root_of([&](double x) { return x * std::tan(x) - 6 * inertia / span; }, 0, pi / 2);
  return disguised(b, [=](Reading& r) {
    r.tolerance =
        1e-6;  // three times the largest 24 EI/(EA L³), by which the columns' strain counts
    r.expect("the critical load", r.first_critical(), u * u);
  });
}

// A cable of length 1 and weight 1 has the force (H, V + s) at the fraction s. Its ends lie where
// the elastic catenary puts them.
Trial draw_catenary(Builder& b) {
  const double H = b.decades(-1.3, 2);
  const double V = -0.5 + b.within(0.4 + H);
  const double EA = std::hypot(H, std::abs(V) + 1) * b.decades(2, 6);
  b.anchor(0, 0);
  b.anchor(H / EA + H * (std::asinh((V + 1) / H) - std::asinh(V / H)),
           (V + 0.5) / EA + std::hypot(H, V + 1) - std::hypot(H, V));
  b.model.sections = {{.name = "s", .E = 1, .A = EA}};
  b.model.members = {{.name = "m0", .nodes = {0, 1}, .element = "cable", .length = 1}};
  b.step().member_loads.push_back({.qy = -1});
  return in_either(b, [=](Reading& r) {
    r.expect("the first end's tension", r.end(0, 0).force[0], std::hypot(H, V));
    r.expect("the last end's tension", r.end(0, 1).force[0], std::hypot(H, V + 1));
  });
}

// A simple, a propped or a clamped span collapses under a line load or a point load.
Trial draw_plastic_span(Builder& b) {
  const std::size_t clamps = b.pick(3);
  const std::size_t last = straight_rod(b, 1 + b.pick(3), b.decades(3, 7));
  const double yield = b.decades(-3, -1);
  b.model.geometry = Geometry::linear;
  b.model.sections[0].yield_moment = yield;
  for (Member& member : b.model.members) member.element = "inelastic";
  b.hold(0, {Dof::ux, Dof::uy});
  b.hold(last + 1, {Dof::uy});
  if (clamps > 0) b.hold(0, {Dof::rz});
  if (clamps > 1) b.hold(last + 1, {Dof::rz});
  double collapse = std::array{8.0, 6 + 4 * std::sqrt(2), 16.0}[clamps];
  if (b.chance(0.5)) {
    for (std::size_t m = 0; m <= last; ++m)
      b.step().member_loads.push_back({.member = m, .qy = -yield});
  } else {
    const double at = b.between(0.2, 0.9);
    const double x = at / static_cast<double>(last + 1);
    b.step().point_loads.push_back({.at = at, .fy = -yield});
    collapse = (clamps > 0 ? 2 : 1) / x + (clamps > 1 ? 2 : 1) / (1 - x);
  }
  b.step().until.value = b.between(1.01, 3) * collapse;
  const Expectation expect = [=](Reading& r) {
    r.tolerance = collapse_tolerance;
    r.expect("the collapse load", r.result.peak_load_factor.value_or(NAN), collapse);
  };
  return disguised(b, expect, Ending::perhaps_at_peak);
}

// A cantilever with the hardening h yields over the length z = 1 − My/P under a tip force P. That
// adds (1/h − 1) P z² (3 − z)/6 to its deflection, which stays when the force is taken off.
Trial draw_hardening_cantilever(Builder& b) {
  const std::size_t last = straight_rod(b, 1 + b.pick(2), b.decades(3, 7));
  const double force = b.decades(-3, -1.5);
  const double zone = b.between(0.05, 0.48);
  const double hardening = b.decades(-2.5, -0.5);
  Section& section = b.model.sections[0];
  section.yield_moment = force * (1 - zone);
  section.hardening = hardening;
  section.hardening_rule = static_cast<HardeningRule>(b.pick(2));
  b.model.geometry = Geometry::linear;
  for (Member& member : b.model.members) member.element = "inelastic";
  b.hold(0, {Dof::ux, Dof::uy, Dof::rz});
  b.push(last + 1, 0, force);
  const bool unloaded = b.chance(0.5);
  if (unloaded) b.repeat(0, -1);
  const double plastic = (1 / hardening - 1) * force * zone * zone * (3 - zone) / 6;
  return disguised(b, [=](Reading& r) {
    r.tolerance = plastic_tolerance;
    r.expect("the deflection", r.across(last, 1), plastic + (unloaded ? 0 : force / 3),
             plastic + force / 3);
  });
}

// A rectangular cantilever under p times the tip force that first yields it deflects by
// (5 − (3 + p) √(3 − 2p))/p² times as much as under that force.
Trial draw_yielding_rectangle(Builder& b) {
  const std::size_t last = straight_rod(b, 1 + b.pick(2), 1);
  const double first = b.decades(-3, -1.5);
  const double p = b.between(1.05, 1.45);
  const SectionShape shape{.depth = b.decades(-2, -0.7), .width = b.decades(-2, -0.7)};
  const double E = 1 / constants_of(shape).Iz;
  b.model.geometry = Geometry::linear;
  b.model.sections[0] = {
      .name = "s", .E = E, .yield_stress = E * first * shape.depth / 2, .shape = shape};
  fill_constants(b.model.sections[0]);
  b.hold(0, {Dof::ux, Dof::uy, Dof::rz});
  b.push(last + 1, 0, p * first);
  const bool unloaded = b.chance(0.5);
  if (unloaded) b.repeat(0, -1);
  const double loaded = first / 3 * (5 - (3 + p) * std::sqrt(3 - 2 * p)) / (p * p);
  return disguised(b, [=](Reading& r) {
    r.tolerance = plastic_tolerance;
    r.expect("the deflection", r.across(last, 1), loaded - (unloaded ? p * first / 3 : 0), loaded);
  });
}

// A free beam on a bed of k = 4 β⁴ EI sinks under a force P at its middle by
// P β (cosh βL + cos βL + 2)/(2 k (sinh βL + sin βL)). If it may lift off, βL is at most π.
Trial draw_bed(Builder& b) {
  const double beta = b.decades(0, 1.7);
  const bool lifts = b.chance(0.5);
  const double k = 4 * std::pow(beta, 4);
  straight_rod(b, 2, b.decades(3, 7));
  b.model.geometry = Geometry::linear;
  for (Member& member : b.model.members)
    member.foundation = {k, lifts ? std::optional(Only::compression) : std::nullopt};
  b.hold(0, {Dof::ux});
  b.push(1, 0, -1);
  const double x = lifts ? std::min(beta, pi) : beta;
  return disguised(b, [=](Reading& r) {
    r.expect("the settlement", r.across(0, 1),
             beta / (2 * k) * (std::cosh(x) + std::cos(x) + 2) / (std::sinh(x) + std::sin(x)));
  });
}

// A cantilever of GJ = 1 whose warping is held twists under a torque T by T (1 − tanh λ/λ), with
// λ² = GJ/EIw.
Trial draw_torsion(Builder& b) {
  const double lambda = b.decades(-0.5, 3);
  const std::array centre{b.within(0.05), b.within(0.05)};
  SpaceBuilder s = thin_walled_beam(b, Geometry::linear,
                                    {.name = "s",
                                     .E = 1,
                                     .G = 0.4,
                                     .A = b.decades(4, 6),
                                     .Iy = b.decades(0, 3),
                                     .Iz = b.decades(0, 3),
                                     .J = 2.5,
                                     .Iw = 1 / (lambda * lambda),
                                     .shear_centre = centre});
  const std::size_t last = s.model.members.size() - 1;
  s.hold(0, {space::Dof::ry, space::Dof::rz});
  s.model.warping_supports = {0};
  s.step().nodal_loads.push_back({.node = last + 1, .moment = {0.1, 0, 0}});
  const double twist = 0.1 * (1 - std::tanh(lambda) / lambda);
  return disguised(s, [=](Reading& r) {
    r.expect("the twist", norm(r.end(last, 1).rotation), twist);
    r.expect("the centroid's swing", r.across(last, 1), twist * std::hypot(centre[0], centre[1]),
             twist);
  });
}

// A strut on forks has its shear centre at ys, and r² = (Iy + Iz)/A + ys². It buckles in flexure
// with torsion at the lesser root of r² (P − Py)(P − Pt) = P² ys², where Py = π² EIy and
// Pt = (GJ + π² EIw)/r².
Trial draw_twisting_strut(Builder& b) {
  const double area = b.decades(3, 5);
  const double Iz = b.between(2, 10);
  const double ys = b.within(std::sqrt(Iz / area));
  const double r2 = (1 + Iz) / area + ys * ys;
  const double Py = pi * pi;
  const double Pt = Py * b.decades(-0.5, 0.5);
  const double warped = b.between(0.15, 0.9);  // the share of Pt that is due to Iw
  SpaceBuilder s = thin_walled_beam(b, Geometry::second_order,
                                    {.name = "s",
                                     .E = 1,
                                     .G = 0.4,
                                     .A = area,
                                     .Iy = 1,
                                     .Iz = Iz,
                                     .J = (1 - warped) * Pt * r2 / 0.4,
                                     .Iw = warped * Pt * r2 / (pi * pi),
                                     .shear_centre = {{ys, 0}}});
  const std::size_t tip = s.model.members.size();
  const double root = std::sqrt(std::pow(Py - Pt, 2) + 4 * Py * Pt * ys * ys / r2);
  const double critical = 2 * Py * Pt / (Py + Pt + root);
  s.hold(tip, {space::Dof::uy, space::Dof::uz, space::Dof::rx});
  s.push(tip, {-1, 0, 0});
  s.step().until.value = b.between(1.01, 1.3) * critical;
  return disguised(
      s, [=](Reading& r) { r.expect("the critical load", r.first_critical(), critical); });
}

}  // namespace equipath::frames
