// Increments that pass many corners at once. The expected values come from sums over the bars.
#include <algorithm>
#include <span>

#include "equipath/shapes.hpp"
#include "models.hpp"

namespace equipath::test {
namespace {

constexpr std::size_t many = 200;

// From 0.001 to 0.002, unevenly.
double strain_of(std::size_t i) { return 1e-3 * (1 + std::pow(static_cast<double>(i) / many, 2)); }

// Bars with L = EA = 1 side by side, each with its own section, whose end is node 1. A spring of
// stiffness 20 holds it too.
Model bundle() {
  Model model{.nodes = {{"wall", 0, 0}, {"end", 1, 0}},
              .supports = {{0, ux}, {0, uy}, {1, uy}},
              .springs = {{.freedom = {1, ux}, .k = 20}}};
  for (std::size_t i = 0; i < many; ++i) {
    model.sections.push_back({.name = "s" + std::to_string(i), .E = 1, .A = 1});
    model.members.push_back(
        {.name = "m" + std::to_string(i), .nodes = {0, 1}, .section = i, .element = "truss"});
  }
  return model;
}

// The force that holds the end at u, if each bar's is law(u, its strain_of).
template <class Law>
double force_at(double u, const Law& law) {
  double force = 20 * u;
  for (std::size_t i = 0; i < many; ++i) force += law(u, strain_of(i));
  return force;
}

double tightened(double u, double strain) { return std::max(u + strain, 0.0); }

// The bars carry only tension. A first step tightens them, and a second would push the end to
// -0.0021, where all are slack.
Model slackening_bundle() {
  Model model = bundle();
  const double pull = force_at(0, tightened);
  model.steps = {{.nodal_loads = {{.node = 1, .fx = pull}}},
                 {.nodal_loads = {{.node = 1, .fx = force_at(-0.0021, tightened) - pull}}}};
  for (std::size_t i = 0; i < many; ++i) {
    model.members[i].only = Only::tension;
    model.steps[0].member_loads.push_back({.member = i, .strain = -strain_of(i)});
  }
  return model;
}

TEST(Leaps, EndExactlyAndPlaceTheirEventsClosely) {
  const Model model = slackening_bundle();
  const Result result = completed(model);
  EXPECT_NEAR(moved(result.final, 1, ux) / -0.0021, 1, 1e-12);
  EXPECT_LT(result.work.factorizations, 2 * many);

  ASSERT_EQ(result.events.size(), many);
  EXPECT_TRUE(std::ranges::is_sorted(result.events, {}, &Event::load_factor));
  for (const Event& event : result.events) {
    const double change =
        force_at(-strain_of(event.member.value()), tightened) - force_at(0, tightened);
    EXPECT_EQ(event.kind, EventKind::slackens);
    EXPECT_NEAR(event.load_factor, change / model.steps[1].nodal_loads[0].fx,
                &event == result.events.data() ? 1e-9 : 0.01);
  }
}

TEST(Leaps, PassNoDipOfALaw) {
  Model model = slackening_bundle();
  model.sections.push_back(
      {.name = "dip",
       .E = 1,
       .A = 1,
       .stress_law = multilinear_law({{1.5e-3, 1.5e-3}, {1.501e-3, 1e-3}, {1, 1}})});
  model.members.push_back({.name = "dip", .nodes = {0, 1}, .section = many, .element = "truss"});
  const Result result = completed(model);
  // With slack members, the structure falls where the dip begins.
  const double peak = force_at(-1.5e-3, tightened) - 1.5e-3 - force_at(0, tightened);
  ASSERT_EQ(result.falls.size(), 1U);
  EXPECT_NEAR(result.falls[0].load_factor, peak / model.steps[1].nodal_loads[0].fx, 1e-9);
}

// Separate cantilevers under end moments, of which the last ten stay elastic.
TEST(Leaps, ListTheFirstYieldOfFibresOnce) {
  constexpr std::size_t beams = 60;
  const auto overload = [](std::size_t i) { return 1.248 - 0.005 * static_cast<double>(i); };
  const double first_moment = 1e-3 * 0.05 * 0.1 * 0.1 / 6;
  Model model{.geometry = Geometry::linear,
              .sections = {{.name = "section",
                            .E = 1,
                            .yield_stress = 1e-3,
                            .shape = SectionShape{.depth = 0.1, .width = 0.05}}},
              .steps = {{}},
              .accuracy = 1e-2};
  fill_constants(model.sections[0]);
  for (std::size_t i = 0; i < beams; ++i) {
    const std::string name = std::to_string(i);
    const double y = 0.01 * static_cast<double>(i);
    model.nodes.insert(model.nodes.end(), {{"root" + name, 0, y}, {"tip" + name, 1, y}});
    model.members.push_back({.name = "m" + name, .nodes = {2 * i, 2 * i + 1}});
    model.supports.insert(model.supports.end(), {{2 * i, ux}, {2 * i, uy}, {2 * i, rz}});
    model.steps[0].nodal_loads.push_back({.node = 2 * i + 1, .mz = overload(i) * first_moment});
  }
  const Result result = completed(model);
  ASSERT_EQ(result.events.size(), beams - 10);
  for (const Event& event : result.events)
    EXPECT_NEAR(event.load_factor * overload(event.member.value()), 1, 1e-8);
}

// A tie from the end to another loaded spring yields early. It unloads when the bundle has
// softened.
TEST(Leaps, StopWhereAFlowReverses) {
  Model model = bundle();
  model.nodes.push_back({"other", 2, 0});
  model.supports.push_back({2, uy});
  model.springs = {{.freedom = {1, ux}, .k = 2}, {.freedom = {2, ux}, .k = 100}};
  for (std::size_t i = 0; i < many; ++i) model.sections[i].yield_stress = strain_of(i);
  model.sections.push_back({.name = "tie", .E = 1, .A = 1, .yield_stress = 5e-4});
  model.members.push_back({.name = "tie", .nodes = {1, 2}, .section = many, .element = "truss"});
  model.geometry = Geometry::linear;
  model.steps = {{.nodal_loads = {{.node = 1, .fx = 0.268}, {.node = 2, .fx = 0.3}}}};
  const Result result = completed(model);
  // The other end moves at the rate 0.3/100. This one overtakes it with 87 elastic bars left.
  const double u = strain_of(112);
  const auto plastic = [](double v, double strain) { return std::min(v, strain); };
  const double reversal = (force_at(u, plastic) - 18 * u - 5e-4) / 0.268;
  const auto unloads = std::ranges::find(result.events, EventKind::unloads, &Event::kind);
  ASSERT_NE(unloads, result.events.end());
  EXPECT_NEAR(unloads->load_factor, reversal, 1e-10);
  const double plastic_stretch = (0.3 * reversal - 5e-4) / 100 - u - 5e-4;
  const double stretch = moved(result.final, 2, ux) - moved(result.final, 1, ux);
  EXPECT_NEAR(result.final.members[many][0].N, stretch - plastic_stretch, 1e-14);
  // Every yield is located, since no leap may pass one.
  for (const Event& event : std::span(result.events.begin() + 1, unloads)) {
    const double at = strain_of(event.member.value());
    EXPECT_NEAR(event.load_factor, (force_at(at, plastic) - 18 * at - 5e-4) / 0.268, 1e-10);
  }
}

// Pinned bays with crossed rods, each under its own weight and wind. Gravity slackens both rods, so
// each bay falls across when its wind reverses.
TEST(Leaps, PassNoFall) {
  constexpr std::size_t bays = 30;
  Model model{.sections = {{.name = "post", .E = 1e5, .A = 1}, {.name = "rod", .E = 1e4, .A = 1}},
              .steps = {{}, {}}};
  for (std::size_t i = 0; i < bays; ++i) {
    const double x = 10.0 * static_cast<double>(i);
    const std::size_t top = model.nodes.size();
    for (const auto& [dx, y] : {std::pair{0, 4}, {0, 0}, {-3, 0}, {3, 0}})
      model.nodes.push_back({"n" + std::to_string(model.nodes.size()), x + dx, 1.0 * y});
    for (std::size_t foot = top + 1; foot < top + 4; ++foot) {
      model.supports.insert(model.supports.end(), {{foot, ux}, {foot, uy}});
      Member& member = model.members.emplace_back(bar(foot, top));
      member.section = foot == top + 1 ? 0 : 1;
      if (member.section == 1) member.only = Only::tension;
    }
    model.steps[0].nodal_loads.push_back({.node = top, .fx = -1 - x / 100, .fy = -100});
    model.steps[1].nodal_loads.push_back({.node = top, .fx = 5});
  }
  const Result result = completed(model);
  EXPECT_EQ(std::ranges::count(result.falls, 1U, &Fall::step), bays);
}

}  // namespace
}  // namespace equipath::test
