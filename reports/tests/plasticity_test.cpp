// Plastic zones, and the loops of a cyclic load.
#include <gmock/gmock.h>

#include "equipath/reports/figures.hpp"

namespace equipath::reports {
namespace {

Model cantilever() {
  return {.nodes = {{"a", 0, 0}, {"b", 10, 0}},
          .sections = {{.E = 1, .A = 1, .I = 1}},
          .members = {{"beam", {0, 1}}},
          .steps = {{}}};
}

Result moved_through(const std::vector<double>& deflections, double yielded) {
  Result result;
  for (const double uy : deflections) {
    State& state = result.path.emplace_back();
    state.load_factor = uy;
    state.nodes = {{1, {0.0, uy, 0.0}}};
  }
  result.final = result.path.back();
  result.final.members = {{{.s = 0, .yielded = yielded, .plastic_strain = yielded / 100},
                           {.s = 0.2, .x = 2},
                           {.s = 1, .x = 10}}};
  return result;
}

TEST(PlasticZones, AreAsWideAsTheShareThatHasYielded) {
  const Plot plot = plastic_zones(cantilever(), moved_through({0}, 0.6).final);
  const Point at_root = plot.series.at(0).points.at(0);
  EXPECT_NEAR(at_root.y / plot.series.at(1).points.at(0).y, 0.6, 1e-14);
  EXPECT_EQ(plot.series[0].points.at(1).y, 0);
  EXPECT_EQ(plot.notes.at(0).text, "60%");
  EXPECT_TRUE(is_empty(plastic_zones(cantilever(), moved_through({0}, 0).final)));
}

TEST(LoadLoops, TellTheCyclesApart) {
  const Model model = cantilever();
  const auto loops = [&](const Result& result) {
    return load_loops(PathPlane(model, {1, Dof::uy}, result), result);
  };
  const Plot plot = loops(moved_through({0, 1, 0.999, 2, 0, -2, 3, -3}, 0.5));
  ASSERT_EQ(plot.series.size(), 2);
  EXPECT_EQ(plot.series[1].label, "cycle 2");
  EXPECT_EQ(plot.series[1].points.at(0).x, -2);
  EXPECT_TRUE(is_empty(loops(moved_through({0, 1, 2}, 0.5))));
  EXPECT_TRUE(is_empty(loops(moved_through({0, 2, -2}, 0))));
}

}  // namespace
}  // namespace equipath::reports
