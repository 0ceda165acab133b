#include <Eigen/Geometry>

#include "equipath/space/solver.hpp"
#include "models.hpp"

namespace equipath::space {
namespace {

using Eigen::Vector3d;
using test::pi;
using testing::Contains;
using testing::HasSubstr;

Result completed(const Model& model, const Options& options = {}) {
  Result result = solve(model, options);
  EXPECT_EQ(result.status, Status::completed) << result.reason;
  return result;
}

Vector3d part_of(const Shape& shape, std::size_t node, std::size_t first) {
  const auto& values = shape.nodes[node].values;
  return {values[first].value(), values[first + 1].value(), values[first + 2].value()};
}
Vector3d moved(const Shape& shape, std::size_t node) { return part_of(shape, node, 0); }
Vector3d turned(const Shape& shape, std::size_t node) { return part_of(shape, node, 3); }

void clamp(Model& model, std::size_t node) {
  for (const Dof dof : all_dofs) model.supports.push_back({node, dof});
}

// Length 1 along x.
Model cantilever(double Iy, double Iz, const Vector3& force, double factor) {
  Model model{.nodes = {{"root"}, {"tip", 1}},
              .sections = {{.E = 1, .G = 1, .A = 1e9, .Iy = Iy, .Iz = Iz, .J = 1}},
              .members = {{.name = "beam", .nodes = {0, 1}, .y_axis = Vector3{0, 1, 0}}},
              .steps = {{.nodal_loads = {{1, force}}, .until = {.value = factor}}}};
  clamp(model, 0);
  return model;
}

// An arc and a twisted beam with a pin, held by a bar and a cable, under loads of every kind.
Model crane(const Eigen::Matrix3d& turn, const std::string& element) {
  const auto vector = [&](double x, double y, double z) {
    const Vector3d v = turn * Vector3d(x, y, z);
    return Vector3{v.x(), v.y(), v.z()};
  };
  Model model{
      .sections = {{.E = 1, .G = 0.4, .A = 900, .Iy = 2, .Iz = 1, .J = 1.5, .shear_area_y = 700},
                   {.E = 1, .A = 3}},
      .members =
          {{.name = "arc",
            .nodes = {0, 1},
            .y_axis = vector(0, 0, 1),
            .through = vector(0.6, 0.1, 0.1)},
           {.name = "jib", .nodes = {1, 2}, .y_axis = vector(1, 0, 1), .twist = 0.7},
           {.name = "prop", .nodes = {3, 1}, .section = 1, .element = "truss"},
           {.name = "stay", .nodes = {2, 3}, .section = 1, .element = "cable", .length = 2.2}},
      .steps = {
          {.nodal_loads = {{2, vector(0.3, 0.4, -0.5), vector(0.1, -0.2, 0.1)},
                           {1, vector(0, 0.2, 0.1), {}, true}},
           .member_loads = {{.member = 1, .q = vector(0.1, 0, -0.3), .curvature = {0.1, 0.2, 0}},
                            {.member = 3, .q = vector(0, 0.02, -0.05)}},
           .point_loads = {{0, 0.3, vector(0, 0.2, 0.2)}}}}};
  for (const auto& [x, y, z] :
       {vector(0, 0, 0), vector(1, 0.5, 0), vector(1.2, 1.5, 0.4), vector(0, 0, 1.2)})
    model.nodes.push_back({"n" + std::to_string(model.nodes.size()), x, y, z});
  model.members[1].ends[0].springs[2] = 3;
  for (std::size_t m = 0; m < 2 && element != "exact"; ++m) {
    model.members[m].element = element;
    model.members[m].divisions = 4;
  }
  clamp(model, 0);
  clamp(model, 3);
  return model;
}

TEST(Space, TurningAModelTurnsItsAnswer) {
  for (const std::string element : {"exact", "corotational"}) {
    const State plain = completed(crane(Eigen::Matrix3d::Identity(), element)).final;
    ASSERT_GT(turned(plain, 2).norm(), 0.5);
    for (const double angle : {0.4, pi, 4.0}) {
      const Eigen::Matrix3d turn(Eigen::AngleAxisd(angle, Vector3d(1, angle, -2).normalized()));
      const State state = completed(crane(turn, element)).final;
      for (const std::size_t node : {1, 2}) {
        EXPECT_LT((moved(state, node) - turn * moved(plain, node)).norm(), 1e-12) << element;
        EXPECT_LT((turned(state, node) - turn * turned(plain, node)).norm(), 1e-12) << element;
      }
      for (std::size_t k = 0; k < 3; ++k)
        EXPECT_NEAR(state.members[0][0].moment[k], plain.members[0][0].moment[k], 1e-11);
    }
  }
}

TEST(Space, TheAnswerDoesNotDependOnTheOrderOfTheLoads) {
  Model together = cantilever(2, 1, {0, 2, 0}, 1);
  Model in_turn = together;
  together.steps[0].nodal_loads.push_back({1, {0, 0, 3}});
  in_turn.steps.insert(in_turn.steps.begin(), {.nodal_loads = {{1, {0, 0, 3}}}});
  EXPECT_LT((turned(completed(together).final, 1) - turned(completed(in_turn).final, 1)).norm(),
            1e-11);
}

TEST(Space, TheCorotationalBeamIsOfSecondOrder) {
  Model model = cantilever(2, 1, {0, 2, 3}, 1);
  const Vector3d exact = moved(completed(model).final, 1);
  model.members[0].element = "corotational";
  const auto error = [&](int divisions) {
    model.members[0].divisions = divisions;
    return (moved(completed(model).final, 1) - exact).norm();
  };
  EXPECT_NEAR(std::log2(error(16) / error(32)), 2, 0.05);
}

TEST(Space, EveryMethodReachesTheSameState) {
  Model model = cantilever(2, 1, {0, 1, 1.5}, 1);
  model.sections[0].A = 1e3;
  const Vector3d exact = moved(completed(model).final, 1);
  model.steps[0].control = Freedom{1, Dof::uy};
  for (std::size_t i = 0; i < names_of(Method{}).size(); ++i) {
    Model other = model;
    other.steps[0].method = static_cast<Method>(i);
    other.steps[0].first_increment = 0.05;
    if (other.steps[0].method != Method::complementary_load) other.steps[0].max_iterations = 200;
    if (other.steps[0].method != Method::displacement) other.steps[0].control.reset();
    SCOPED_TRACE(names_of(Method{})[i]);
    // Without iteration, an error of the order of the increment is left.
    const double allowed = other.steps[0].method == Method::complementary_load ? 0.05 : 1e-6;
    EXPECT_LT((moved(completed(other).final, 1) - exact).norm(), allowed);
  }
}

TEST(Space, ColumnsBuckleAboutBothAxesAndBeamsSideways) {
  const std::vector<double> loads = buckle(cantilever(2, 1, {-1, 0, 0}, 1), 3).load_factors;
  EXPECT_THAT(loads, testing::Pointwise(testing::DoubleNear(1e-9),
                                        {pi * pi / 4, pi * pi / 2, 9 * pi * pi / 4}));
  // Twice the first zero of the Bessel function of the order -1/4 (Prandtl 1899).
  const double sideways = buckle(cantilever(1e10, 1, {0, 0, -1}, 1), 1).load_factors.at(0);
  EXPECT_NEAR(sideways, 4.0125993436, 1e-8);
}

TEST(Space, AnImperfectionGrowsBySouthwellsLaw) {
  Model model = cantilever(2, 1, {-1, 0, 0}, 0.75 * test::euler_load);
  model.imperfections = {{1, 1e-6}};
  EXPECT_LT((moved(completed(model).final, 1).tail<2>() - Eigen::Vector2d(3e-6, 0)).norm(), 1e-12);
}

TEST(Space, ADoubleBifurcationLeadsOntoARealBranchThatIsNamed) {
  Model model = cantilever(1, 1, {-1, 0, 0}, 3.19);
  model.steps[0].branch = Branch::switch_at_first;
  const Result result = completed(model);
  ASSERT_EQ(result.critical_points.size(), 1);
  EXPECT_EQ(result.critical_points[0].multiplicity, 2);
  EXPECT_NEAR(turned(result.final, 1).norm(), test::elastica_rotation, 1e-8);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("of node 'tip' moves most")));
}

TEST(Space, AMomentAboutAFixedAxisLeavesStabilityUnknown) {
  Model model = cantilever(2, 1, {0, 1, 0}, 1);
  EXPECT_EQ(completed(model).final.stability, Stability::stable);
  model.steps[0].nodal_loads[0].moment = {0.5, 0, 0};
  EXPECT_EQ(completed(model).final.stability, Stability::unknown);
}

TEST(Space, AMemberMaySpinUnlessItCarriesATorque) {
  Model model = cantilever(1, 1, {0, 1, 0}, 1);
  model.members[0].ends[0].released[0] = true;
  completed(model);
  model.steps[0].nodal_loads = {{1, {}, {1, 0, 0}}};
  EXPECT_THAT([&] { solve(model); },
              testing::ThrowsMessage<ModelError>(
                  testing::AllOf(HasSubstr("members.beam"), HasSubstr("hold that rotation"))));
}

// Only the last of its many cantilevers bends too far for the order with which they all start.
TEST(Space, ALargeFrameHasTheDigitsOfASmallOneOnAnyNumberOfThreads) {
  const Model single = cantilever(2, 1, {0, 2, 3}, 1);
  Model model{.sections = single.sections, .steps = {{}}};
  constexpr std::size_t count = 201;
  for (std::size_t i = 0; i < count; ++i) {
    const std::string name = std::to_string(i);
    const double y = static_cast<double>(i) / count;
    model.nodes.insert(model.nodes.end(), {{"root" + name, 0, y}, {"tip" + name, 1, y}});
    model.members.push_back(
        {.name = name, .nodes = {2 * i, 2 * i + 1}, .y_axis = Vector3{0, 1, 0}});
    clamp(model, 2 * i);
    model.steps[0].nodal_loads.push_back(
        {2 * i + 1, i + 1 < count ? Vector3{0, 0, 1e-3} : Vector3{0, 2, 3}});
  }
  const State one = completed(model, {.path_detail = PathDetail::nodes, .threads = 1}).final;
  const State two = completed(model, {.path_detail = PathDetail::nodes, .threads = 2}).final;
  EXPECT_LT((moved(one, 2 * count - 1) - moved(completed(single).final, 1)).norm(), 1e-11);
  EXPECT_EQ(moved(one, 2 * count - 1), moved(two, 2 * count - 1));
}

// A pinned strut of length 1 leans on springs of stiffness k, and buckles at k. A tension-only rod
// along each axis would add 50 to that, unless the side load slackens it.
TEST(Space, LinearBucklingLeavesOutASlackRod) {
  constexpr double k = 3;
  for (const double side : {0.1, -0.1}) {
    Model model{.nodes = {{"foot"}, {"head", 0, 0, 1}, {"x", 1, 0, 1}, {"y", 0, 1, 1}},
                .sections = {{.E = 1, .A = 1e4}, {.E = 1, .A = 50}},
                .members = {{.nodes = {0, 1}, .element = "truss"}},
                .springs = {{.freedom = {1, Dof::ux}, .k = k}, {.freedom = {1, Dof::uy}, .k = k}},
                .steps = {{.nodal_loads = {{1, {side, -1e-9, -1}}}}}};
    for (const std::size_t node : {2, 3})
      model.members.push_back(
          {.nodes = {1, node}, .section = 1, .element = "truss", .only = Only::tension});
    for (const std::size_t node : {0, 2, 3}) clamp(model, node);

    EXPECT_NEAR(buckle(model, 1).load_factors.at(0), side > 0 ? k : k + 50, 1e-6) << side;
  }
}

// A pinned strut of length 1 with level guys of length 1 on both sides, and a spring across them.
Model guyed_strut(double thrust, double side, std::optional<double> length) {
  Model model{.nodes = {{"foot"}, {"head", 0, 0, 1}, {"left", -1, 0, 1}, {"right", 1, 0, 1}},
              .sections = {{.E = 1, .A = 1e12}, {.E = 1, .A = 50}},
              .members = {{.nodes = {0, 1}, .element = "truss"}},
              .springs = {{.freedom = {1, Dof::uy}, .k = 1e3}},
              .steps = {{.nodal_loads = {{1, {side * thrust, 0, -thrust}}}}}};
  for (const std::size_t node : {2, 3})
    model.members.push_back(
        {.nodes = {1, node}, .section = 1, .element = "cable", .length = length});
  for (const std::size_t node : {0, 2, 3}) clamp(model, node);
  return model;
}

TEST(Space, BucklingWithCablesDoesNotDependOnTheReferenceLoad) {
  for (const double thrust : {1e-2, 1.0, 1e2}) {
    Model pulled = guyed_strut(thrust, 0.3, {});
    const double factor = buckle(pulled, 1).load_factors.at(0);
    EXPECT_NEAR(factor * thrust, 50, 1e-6);
    // Both guys are taut, and their prestress stays as it is.
    EXPECT_NEAR(buckle(guyed_strut(thrust, 0, 0.99), 1).load_factors.at(0) * thrust, 100 / 0.99,
                1e-6);
    pulled.steps[0].member_loads = {{.member = 1, .q = {0, 0, -1e-3}}};
    EXPECT_THAT(buckle(pulled, 1).warnings, Contains(HasSubstr("the factor is rough")));
  }
}

TEST(Space, ADistributedMomentThatIsGoneLeavesTheLoadsConservative) {
  Model model = cantilever(1, 2, {0, 0.1, 0}, 1);
  model.steps.resize(3);
  model.steps[0].member_loads = {{.schedule = {.last_step = 0}, .qm = {0, 0.1, 0}}};
  model.steps[2].nodal_loads = {{1, {-1, 0, 0}}};
  const Result result = completed(model);
  EXPECT_EQ(result.path[1].stability, Stability::unknown);
  EXPECT_EQ(result.final.stability, Stability::stable);
  EXPECT_NEAR(buckle(model, 1, {.step = 2}).load_factors.at(0), pi * pi / 4, 5e-3);
}

// In the end it stands as if the side load had been there all along.
TEST(Space, ABuckledRoundColumnSwingsRoundToASideLoad) {
  for (const Vector3 side : {Vector3{0, 0.01, 0}, {0.01, 0, 0}, {-0.006, 0.008, 0}}) {
    Model model{.nodes = {{"foot"}, {"head", 0, 0, 1}},
                .sections = {{.E = 1, .G = 1, .A = 1e4, .Iy = 1, .Iz = 1, .J = 1}},
                .members = {{.nodes = {0, 1}}},
                .steps = {{.nodal_loads = {{1, {0, 0, -3}}, {1, side}}}}};
    for (const Dof dof : all_dofs) model.supports.push_back({0, dof});
    const Result direct = solve(model);
    model.steps = {{.nodal_loads = {{1, {0, 0, -3}}}, .branch = Branch::switch_at_first},
                   {.nodal_loads = {{1, side}}}};
    const Result swung = solve(model);
    ASSERT_EQ(swung.status, Status::completed) << swung.reason;
    for (std::size_t k = 0; k < 3; ++k) {
      EXPECT_NEAR(swung.final.members[0].back().displacement[k],
                  direct.final.members[0].back().displacement[k], 1e-9);
    }
  }
}

}  // namespace
}  // namespace equipath::space
