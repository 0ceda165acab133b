// The fibres that outside solvers get, and OpenSees's fibre beams.
#include "equipath/shapes.hpp"
#include "format/document.hpp"
#include "solvers/python_peers.hpp"
#include "solvers/section_mesh.hpp"
#include "study/fibre_study.hpp"
#include "support.hpp"
#include "support/files.hpp"

namespace equipath::harness {
namespace {

TEST(ReadyFibres, HaveTheConstantsOfTheirShapeAndABalancedStress) {
  const std::vector<SectionShape> shapes{{Outline::rectangle, 3, 2},
                                         {Outline::circle, 3},
                                         {Outline::tube, 3, 0, 0.2},
                                         {Outline::i_section, 10, 6, 1, 0.5, 4, 2},
                                         {Outline::i_section, 10, 6, 1, 0.5, {}, {}, true},
                                         {Outline::channel, 10, 4, 1, 0.5},
                                         {Outline::tee, 5, 4, 1, 1},
                                         {Outline::angle, 6, 4, 1, 1, {}, {}, false, true},
                                         {Outline::box, 6, 4, 1, 0.5}};
  for (const SectionShape& shape : shapes) {
    const SectionConstants own = constants_of(shape);
    for (const auto& [count, in_space] : {std::pair{2, false}, {13, false}, {2, true}, {7, true}}) {
      SCOPED_TRACE(std::string(name_of(shape.outline)) + " " + std::to_string(count));
      const auto fibres = fibres_of(shape, {{ResidualPattern::eccs, 0.5}}, count, in_space);
      const SectionConstants sum = constants_of(std::vector<Fibre>(fibres.begin(), fibres.end()));
      EXPECT_NEAR(sum.A / own.A, 1, 1e-13);
      EXPECT_NEAR(sum.Iz / own.Iz, 1, 1e-11);
      EXPECT_NEAR(sum.Iy / own.Iy, in_space, 1e-13);
      EXPECT_NEAR(sum.Iyz / own.Iz, 0, 1e-13);
      double force = 0;
      for (const StressedFibre& fibre : fibres) force += fibre.residual * fibre.area;
      EXPECT_NEAR(force, 0, 1e-11);
    }
  }
}

TEST(ReadyFibres, StandInTheMeshWithTheBow) {
  const AnyModel model = read_case(test_data() / "format-1-steel/case.json").model;
  const Json document = parse_json(meshed_case(with_divisions(model, 2), 0, {.points = 4}));
  const Field mesh = Field(document)["mesh"];
  EXPECT_EQ(mesh["fibre_beams"]["points"].integer(), 4);
  EXPECT_EQ(mesh["sections"]["given"]["fibres"].items(2)[0].items(2)[0].number(), -2);
  EXPECT_EQ(mesh["sections"]["rolled"]["residual"].items().size(),
            mesh["sections"]["rolled"]["fibres"].items().size());
  EXPECT_NEAR(mesh["nodes"].items()[4]["x"].number(), -0.04, 1e-14);
  double area = 0;  // of the first element of the strip, whose depth is 2 - s
  for (const Field& fibre : mesh["elements"].items()[6]["fibres"].items())
    area += fibre.items(2)[1].number();
  EXPECT_NEAR(area, 1.75, 1e-13);
}

class OpenSeesFibres : public testing::Test {
 protected:
  void SetUp() override {
    try {
      python_peer("opensees").python();
    } catch (const InputError& error) {
      if (std::getenv("EQUIPATH_NEED_PEERS") == nullptr) GTEST_SKIP() << error.what();
      FAIL() << error.what();
    }
  }

  static std::unique_ptr<Producer> opensees(const FibreBeams& beams) {
    return make_python_peer(python_peer("opensees"), {.beams = beams});
  }
};

// Under ECCS stresses of peak 1/2, the stress is uniformly spread between −1/2 and 1/2. At the
// yield strain half of the area has yielded, and the mean stress is 7/8.
TEST_F(OpenSeesFibres, FeelTheResidualStress) {
  const Case stub = parse_case(R"({"geometry": "linear", "nodes": {"a": [0, 0], "b": [1, 0]},
    "sections": {"s": {"E": 100, "yield_stress": 1, "residual_stress": {"pattern": "eccs", "peak": 0.5},
      "i_section": {"depth": 10, "width": 6, "flange_thickness": 1, "web_thickness": 0.5}}},
    "members": {"m": {"nodes": ["a", "b"], "section": "s", "divisions": 1}},
    "supports": {"a": ["ux", "uy", "rz"]},
    "steps": [{"loads": [{"node": "b", "fx": -16}], "until": {"node": "b", "dof": "ux", "value": -0.01}}]})",
                               "stub.json");
  const Answer answer = opensees({})->solve(stub.model, {});
  ASSERT_EQ(name_of(answer.ending), "answered") << answer.reason;
  EXPECT_NEAR(answer.result.final().load_factor, 0.875, 1e-3);  // one cell in 26 has the kink
}

// A rectangle's tip deflection at 1.4 times the load of first yield is
// (5 − 4.4 √0.2)/1.4² times that at first yield.
TEST_F(OpenSeesFibres, ConvergeWithElementsPointsAndFibres) {
  const Case beam = parse_case(R"json({"geometry": "linear", "nodes": {"a": [0, 0], "b": [3, 0]},
    "sections": {"s": {"E": 6, "yield_stress": 1, "rectangle": {"width": 6, "depth": 1}}},
    "members": {"m": {"nodes": ["a", "b"], "section": "s"}},
    "supports": {"a": ["ux", "uy", "rz"]},
    "steps": [{"loads": [{"node": "b", "fy": "1.4/3"}]}]})json",
                               "beam.json");
  const double exact = (5 - 4.4 * std::sqrt(0.2)) / (1.4 * 1.4);
  MeshStudy study{.quantity = "uy(b)", .series = {{.meshes = {{2}, {32}}}}};
  study_fibres(study, {.model = beam.model}, {},
               {{Formulation::displacement, Formulation::force}, {3, 6}, {4, 64}}, opensees);
  ASSERT_EQ(study.fibre_beams.rows.size(), 12);
  const auto error = [&](std::size_t row) {
    return std::abs(study.fibre_beams.rows[row][5].number.value() / exact - 1);
  };
  for (const std::size_t first : {0, 6}) {
    EXPECT_LT(error(first + 1), error(first) / 4);
    EXPECT_LT(error(first + 5), error(first + 4) / 4);
    EXPECT_LT(error(first + 5), 1e-3);
  }
  EXPECT_LT(error(9), error(8));  // more points help a force-based beam
}

}  // namespace
}  // namespace equipath::harness
