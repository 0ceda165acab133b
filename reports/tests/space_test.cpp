// Drawings and files of space models.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "data/vectors.hpp"
#include "equipath/reports/figures.hpp"
#include "equipath/reports/result_files.hpp"
#include "equipath/reports/result_sheets.hpp"
#include "equipath/reports/site.hpp"
#include "equipath/shapes.hpp"

namespace equipath::reports {
namespace {

using testing::HasSubstr;
using testing::Not;

space::Model shaft() {
  space::Model model{.nodes = {{"root"}, {"tip", 10}},
                     .sections = {{.E = 1, .G = 1, .A = 1, .Iy = 1, .Iz = 1, .J = 1}},
                     .members = {{.name = "shaft", .nodes = {0, 1}, .y_axis = Vector3{0, 1, 0}}},
                     .steps = {{.nodal_loads = {{.node = 1, .moment = {2, 0, 0}}}}}};
  for (const space::Dof dof : space::all_dofs) model.supports.push_back({0, dof});
  return model;
}

// The tip is turned about the axis, and nothing translates.
space::Result twisted(double angle) {
  space::Result result{.status = Status::completed};
  space::State& state = result.final;
  state.load_factor = 1;
  state.nodes = {{0, {0.0, 0.0, 0.0, 0.0, 0.0, 0.0}}, {1, {0.0, 0.0, 0.0, angle, 0.0, 0.0}}};
  state.members = {{{.s = 0, .moment = {2, 3, 0}},
                    {.s = 1, .position = {10, 0, 0}, .rotation = {angle}, .moment = {2, 3, 0}}}};
  return result;
}

const std::vector<Point>& points_of(const Plot& plot, const std::string& label) {
  return std::ranges::find(plot.series, label, &Series::label)->points;
}

MATCHER_P(IsAt, place, "") { return length(arg - place) < 1e-9; }

TEST(SpaceView, IsRightHandedAndShowsNoMemberEndOn) {
  space::Model model = shaft();
  const Wireframe first(model);
  EXPECT_EQ(first.vertical, (Vector3{0, 0, 1}));
  EXPECT_GT(dot(left_of(first.seen({1, 0, 0})), first.seen({0, 1, 0})), 0);  // z is seen from above
  const auto [r, u] = std::pair(first.right, first.up);
  model.nodes[1] = {"tip", r[1] * u[2] - r[2] * u[1], r[2] * u[0] - r[0] * u[2],
                    r[0] * u[1] - r[1] * u[0]};
  const space::Node& tip = model.nodes[1];
  EXPECT_GT(length(Wireframe(model).seen({tip.x, tip.y, tip.z})), 0.3);
  model.steps[0].nodal_loads[0].force = {1, -5, 0};
  EXPECT_EQ(Wireframe(model).vertical, (Vector3{0, 1, 0}));
}

TEST(SpaceShapes, ShowATwistThatMovesNoPoint) {
  const Wireframe frame(shaft());
  const Plot plot = deformed_shapes(frame, twisted(std::numbers::pi / 2));
  const std::vector<Point>& fin = points_of(plot, "y axes of the sections");
  EXPECT_THAT(fin, testing::Contains(IsAt(frame.seen({0, 0.5, 0}))));
  EXPECT_THAT(fin, testing::Contains(IsAt(frame.seen({10, 0, 0.5}))));
  EXPECT_THAT(deformed_shapes(frame, twisted(0.9e-3)).caption, HasSubstr("magnified 1000 times"));
}

TEST(SpaceForces, DrawAMomentOnTheSideThatItStretches) {
  const Wireframe frame(shaft());
  std::vector<std::string> drawn;
  for (const auto& [name, plot] : force_diagrams(frame, twisted(1).final)) {
    if (!is_empty(plot)) drawn.push_back(name);
    if (name != "moment-y") continue;
    EXPECT_THAT(points_of(plot, "positive")[0], IsAt(frame.seen({0, 0, 1.6})));
  }
  EXPECT_THAT(drawn, testing::ElementsAre("torque", "moment-y"));
}

TEST(SpaceSketch, NamesTheFreedomsOfAFork) {
  space::Model model = shaft();
  model.supports.insert(model.supports.end(), {{1, space::Dof::rx}, {1, space::Dof::uz}});
  std::vector<std::string> words;
  for (const Note& note : sketch(model).notes) words.push_back(note.text);
  EXPECT_THAT(words, testing::UnorderedElementsAre("2", "uz rx held", "root", "tip"));
}

TEST(SpaceFiles, HaveEveryComponent) {
  const space::Result result = twisted(1);
  EXPECT_THAT(forces_csv(shaft(), result.final),
              testing::StartsWith("member,s,side,ux,uy,uz,rx,ry,rz,N,Vy,Vz,T,My,Mz\n"));
  EXPECT_THAT(as_csv(extremes_sheet(shaft(), result.final)),
              testing::EndsWith("\nshaft,T,2,,2,\nshaft,My,3,,3,\n"));
  const std::string vtk = result_vtk(shaft(), result, "");
  EXPECT_THAT(vtk, HasSubstr("rotation 3 2 double\n0 0 0\n1 0 0\n"));
  EXPECT_THAT(vtk, testing::ContainsRegex("y_axis 3 2 double\n0 1 0\n0 0.5403[0-9]* 0.8414"));
  EXPECT_THAT(vtk, HasSubstr("T 1 2 double\n2\n2\nMy 1 2 double\n3\n3\n"));
}

TEST(Viewer, KeepsNamesAsData) {
  space::Model model = shaft();
  model.nodes[1].name = "\"></script><b>";
  Page page;
  const std::string markup = viewer(page, model, twisted(1)).markup();
  EXPECT_THAT(markup, HasSubstr("\\&quot;&gt;&lt;/script&gt;&lt;b&gt;"));
  EXPECT_THAT(markup, Not(HasSubstr("<b>")));
  EXPECT_THAT(page.files.at("viewer.js"), Not(HasSubstr("innerHTML")));
}

// By the shoelace formula, in which a hole counts against the area.
TEST(SpaceDrawings, AnOutlineHasTheAreaAndTheAxesOfItsShape) {
  for (const Outline outline : {Outline::rectangle, Outline::i_section, Outline::channel,
                                Outline::tee, Outline::angle, Outline::box}) {
    SectionShape shape{outline, 7, 4, 1, 0.5};
    if (outline == Outline::i_section) shape.bottom_width = 6;
    shape.principal_axes = outline == Outline::angle;
    double area = 0;
    double product = 0;
    Point moment;
    for (const std::vector<Point>& loop : Wireframe::Member{.shape = shape}.outline(0)) {
      for (std::size_t i = 0; i < loop.size(); ++i) {
        const Point a = loop[i];
        const Point b = loop[(i + 1) % loop.size()];
        const double part = dot(left_of(a), b) / 2;
        area += part;
        moment = moment + part / 3 * (a + b);
        product += part / 12 * (a.x * a.y + b.x * b.y + (a.x + b.x) * (a.y + b.y));
      }
    }
    EXPECT_NEAR(area, constants_of(shape).A, 1e-12);
    EXPECT_NEAR(length(moment), 0, 1e-12);
    EXPECT_NEAR(product, 0, 1e-11);
  }
}

TEST(SpaceDrawings, WarpingHasItsDiagramsAndColumns) {
  const Wireframe frame(shaft());
  space::Result result = twisted(0.1);
  EXPECT_EQ(force_diagrams(frame, result.final).size(), 6);
  for (space::Station& at : result.final.members[0]) at.warping = {0.01, 7, 0.5, 1.5};
  const auto diagrams = force_diagrams(frame, result.final);
  ASSERT_EQ(diagrams.size(), 9);
  EXPECT_THAT(diagrams[6].second.caption, HasSubstr("Bimoment"));
  EXPECT_THAT(forces_csv(frame, result.final), HasSubstr("0.01,7,0.5,1.5"));
  EXPECT_THAT(result_vtu(frame, result), HasSubstr(R"(Name="Tw")"));
}

}  // namespace
}  // namespace equipath::reports
