// What only a large model, or a machine without AVX2, calls for.

#include "api/lift.hpp"
#include "frame/assembly.hpp"
#include "frame/division.hpp"
#include "models.hpp"
#include "path/lanczos.hpp"
#include "sparse/instructions.hpp"
#include "sparse/sparse_solver.hpp"

namespace equipath::test {
namespace {

// Cantilevers of length 1 side by side, under these thrusts.
Model colonnade(const std::vector<double>& thrusts) {
  Model model{.sections = {{.E = 1, .A = 1e4, .I = 1}}, .steps = {{}}};
  for (std::size_t i = 0; i < thrusts.size(); ++i) {
    const std::string name = std::to_string(i);
    const double x = static_cast<double>(i) / 10;
    model.nodes.insert(model.nodes.end(), {{"foot" + name, x, 0}, {"top" + name, x, 1}});
    model.members.push_back({.name = name, .nodes = {2 * i, 2 * i + 1}});
    for (const Dof dof : all_dofs) model.supports.push_back({2 * i, dof});
    model.steps[0].nodal_loads.push_back({.node = 2 * i + 1, .fy = -thrusts[i]});
  }
  return model;
}

// Some columns are in tension, and most carry next to nothing.
std::vector<double> thrusts_with(std::vector<double> largest) {
  for (int i = 0; i < 60; ++i) largest.push_back(0.3 - 0.02 * i);
  return largest;
}

Model grid(std::size_t bays, std::size_t storeys) {
  Model model{.sections = {{.E = 1, .A = 1e3, .I = 1}}, .steps = {{}}};
  for (std::size_t i = 0; i < (bays + 1) * (storeys + 1); ++i) {
    const std::string name = std::to_string(i);
    const std::size_t floor = i / (bays + 1);
    model.nodes.push_back({name, static_cast<double>(i % (bays + 1)), static_cast<double>(floor)});
    for (const Dof dof : all_dofs) {
      if (floor == 0) model.supports.push_back({i, dof});
    }
    if (floor == 0) continue;
    model.members.push_back({"c" + name, {i - bays - 1, i}});
    if (i % (bays + 1) > 0) model.members.push_back({"b" + name, {i - 1, i}});
    model.steps[0].nodal_loads.push_back({.node = i, .fx = 0.002, .fy = -0.05});
  }
  return model;
}

std::optional<detail::Eigenpairs> by_lanczos(const Model& model, int count) {
  using namespace detail;
  const Frame frame = lift(model);
  Mesh linear(frame, {initial_divisions(frame), Kinematics::linear});
  Mesh prestressed(frame, {initial_divisions(frame), Kinematics::prestressed});
  const Stage stage = next_stages(linear, {}, 0 * linear.unit, 0 * linear.unit).front();
  Assembly first_order(linear, stage);
  Assembly structure(prestressed, stage);
  const LinearStates states = linear_solution(first_order, structure, 0 * linear.unit);
  return lanczos_eigenpairs(structure, states, 1e-4, count);
}

TEST(Lanczos, FindsTheLowestLoadsInOrder) {
  const auto found = by_lanczos(colonnade(thrusts_with({0.8, 1, 0.999})), 3);
  ASSERT_TRUE(found);
  EXPECT_THAT(found->factors,
              testing::Pointwise(testing::DoubleNear(1e-11),
                                 {euler_load, euler_load / 0.999, euler_load / 0.8}));
}

TEST(Lanczos, LeavesToBisectionWhatItCannotProve) {
  const Model triplets = colonnade(thrusts_with({1, 1, 1, 0.8, 0.7}));
  EXPECT_THAT(buckle(triplets, 4).load_factors,
              testing::Pointwise(testing::DoubleNear(1e-9),
                                 {euler_load, euler_load, euler_load, euler_load / 0.8}));

  // With shear the stiffness is not linear in the load. Haringx's load solves P (1 + P/GAs) = Pe.
  Model stocky = colonnade(thrusts_with({1}));
  stocky.sections[0].G = 1;
  stocky.sections[0].shear_area = 20;
  EXPECT_FALSE(by_lanczos(stocky, 1));
  const double load = buckle(stocky, 1).load_factors.at(0);
  EXPECT_NEAR(load * (1 + load / 20), euler_load, 1e-9);
}

TEST(Order, RisesAlongThePathWithoutASecondPass) {
  std::size_t states = 0;
  const Result result = solve(nlgb4(), {.on_state = [&](const State&) { return ++states > 0; }});
  EXPECT_EQ(states, result.work.increments);
  EXPECT_NEAR(moved(result.final, 1, rz), nlgb4_rotation, 1e-11);
}

// A predictor that multiplied the round-off at a support would move it.
TEST(Predictor, LeavesSupportsWhereTheyAre) {
  Model model = cantilever(1e8, 0.7);
  model.supports.push_back({1, uy});
  model.inclines = {{1, 0.7}};
  model.steps = {{.nodal_loads = {{.node = 1, .mz = 1}}, .first_increment = 1e-6}};
  const State end = completed(model).final;
  EXPECT_NEAR(std::cos(0.7) * moved(end, 1, uy), std::sin(0.7) * moved(end, 1, ux), 1e-15);
}

TEST(Large, ThreadsChangeNoBitAndInstructionsOnlyRoundOff) {
  for (const bool follower : {false, true}) {
    Model model = grid(20, 24);
    model.steps[0].nodal_loads.back().follower = follower;
    const auto sway = [&](unsigned threads) {
      const Result result = solve(model, {.threads = threads});
      EXPECT_EQ(result.status, Status::completed) << result.reason;
      return moved(result.final, model.nodes.size() - 1, ux);
    };
    const double best = sway(1);
    EXPECT_EQ(sway(2), best);
    const bool had_avx2 = std::exchange(detail::uses_avx2, false);
    EXPECT_NEAR(sway(2), best, 1e-11 * best);
    detail::uses_avx2 = had_avx2;
  }
}

// The seven-point Laplacian on a cube is dissected, and its eigenvalues are known.
TEST(Sparse, CountsTheEigenvaluesBelowAShiftAndSolves) {
  constexpr int side = 14;
  constexpr int size = side * side * side;
  constexpr double shift = 0.61;
  detail::SparsePattern pattern;
  std::vector<double> values;
  const Eigen::VectorXd expected = Eigen::VectorXd::LinSpaced(size, -1, 2).array().sin();
  Eigen::VectorXd x = (6 - shift) * expected;
  int below = 0;
  for (int j = 0; j < size; ++j) {
    pattern.rows.push_back(j);
    values.push_back(6 - shift);
    double eigenvalue = 6;
    for (const int stride : {1, side, side * side}) {
      const int place = j / stride % side;
      eigenvalue -= 2 * std::cos(pi * (place + 1) / (side + 1));
      if (place + 1 == side) continue;
      pattern.rows.push_back(j + stride);
      values.push_back(-1);
      x[j] -= expected[j + stride];
      x[j + stride] -= expected[j];
    }
    below += eigenvalue < shift ? 1 : 0;
    pattern.starts.push_back(static_cast<int>(pattern.rows.size()));
  }
  const auto solver = detail::symmetric_solver(pattern, 2);
  EXPECT_EQ(solver->factorize(values).negatives, below);
  solver->solve(x);
  EXPECT_LT((x - expected).norm(), 1e-9);
}

}  // namespace
}  // namespace equipath::test
