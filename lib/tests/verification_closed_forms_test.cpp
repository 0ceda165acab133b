// The check of a result against answers that are written down in closed form, so that no solver has
// a part in them. Each must pass, and must fail once a number or the model is changed.
#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "equipath/shapes.hpp"
#include "equipath/space/verification.hpp"

namespace equipath::space {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Answer {
  Model model;
  State state;

  Result checked() const {
    Result result{.status = Status::completed, .final = state, .path = {state}};
    verify_result(model, result);
    return result;
  }
  Section& section() { return model.sections[0]; }
  Member& beam() { return model.members[0]; }
  Step& step() { return model.steps[0]; }
  Station& station(std::size_t i) { return state.members[0][i]; }
};

// Each change comes with the words that the check must find for it.
using Changes = std::vector<std::pair<std::string, std::function<void(Answer&)>>>;

void expect_right_until(const Answer& right, const Changes& changes) {
  EXPECT_EQ(right.checked().reason, "");
  EXPECT_THAT(right.checked().verification->unchecked, IsEmpty());
  for (std::size_t i = 0; i < changes.size(); ++i) {
    Answer wrong = right;
    changes[i].second(wrong);
    EXPECT_FALSE(wrong.checked().verification->passed) << "change " << i;
    EXPECT_THAT(wrong.checked().reason, HasSubstr(changes[i].first)) << "change " << i;
  }
}

NodeValues values_of(std::size_t node, const Vector3& first, const Vector3& second) {
  NodeValues all{node};
  for (std::size_t i = 0; i < 3; ++i) {
    all.values[i] = first[i];
    all.values[3 + i] = second[i];
  }
  return all;
}

// A beam of length 1 along x with EIz = 1 and GJ = 1, whose stations are those of `at`. Each end is
// loaded by the forces of its station, so that station may only be turned about x.
Answer free_beam(const std::function<Station(double)>& at) {
  Answer answer{
      {.geometry = Geometry::linear,
       .nodes = {{"root", 0, 0, 0}, {"tip", 1, 0, 0}},
       .sections = {{.name = "section", .E = 1, .G = 0.5, .A = 100, .Iy = 3, .Iz = 1, .J = 2}},
       .members = {{.name = "beam", .nodes = {0, 1}, .y_axis = Vector3{0, 1, 0}}},
       .steps = {{}}},
      {{}, 0, 1}};
  std::vector<Station>& stations = answer.state.members.emplace_back();
  for (int i = 0; i <= 16; ++i) {
    Station& station = stations.emplace_back(at(i / 16.0));
    station.s = station.position[0] = i / 16.0;
    station.x_axis[0] = station.y_axis[1] = 1;
  }
  for (const std::size_t end : {0, 1}) {
    const Station& station = stations[16 * end];
    answer.state.nodes.push_back(values_of(end, station.displacement, station.rotation));
    NodalLoad& load =
        answer.step().nodal_loads.emplace_back(NodalLoad{end, station.force, station.moment});
    for (std::size_t i = 0; i < 3 && end == 0; ++i) {
      load.force[i] *= -1;
      load.moment[i] *= -1;
    }
  }
  return answer;
}

// Under a torque of 1, with warping held at the root and the shear centre at (0.02, -0.05). Warping
// carries cosh λ(1 - s)/cosh λ, where λ² = GJ/EIw.
Answer restrained_torsion(double lambda) {
  Answer answer = free_beam([=](double s) {
    const auto wave = [=](double x, double sign) {
      return (std::exp(-lambda * x) + sign * std::exp(-lambda * (2 - x))) /
             (1 + std::exp(-2 * lambda));
    };
    const double k = 1 - wave(s, 1);
    const double B = -wave(s, -1) / lambda;
    const double twist = s - B - wave(0, -1) / lambda;
    return Station{.displacement = {0, -0.05 * twist, -0.02 * twist},
                   .rotation = {twist, 0, 0},
                   .moment = {1, 0, 0},
                   .warping = Warping{k, B, wave(s, 1), k}};
  });
  answer.section().Iw = 1 / (lambda * lambda);
  answer.section().shear_centre = {0.02, -0.05};
  answer.model.warping_supports = {0};
  return answer;
}

TEST(ClosedFormCheck, HoldsTheBimomentAndBothPartsOfTheTorque) {
  for (const double lambda : {0.3, 3.0, 60.0}) {
    expect_right_until(
        restrained_torsion(lambda),
        {{"beam", [](Answer& a) { *a.section().Iw *= 1.001; }},
         {"the law of",
          [](Answer& a) {
            a.section().shear_centre = {0.02, 0.05};
          }},
         {"beam", [](Answer& a) { a.station(1).warping->bimoment += 1e-3; }},
         {"the missing warping", [](Answer& a) { a.station(5).warping.reset(); }},
         {"the parts of the torque", [](Answer& a) { a.station(5).warping->torque += 1e-4; }},
         {"the parts of the torque",
          [](Answer& a) { a.station(5).warping->saint_venant_torque += 1e-4; }},
         {"the warping at joint 'root'", [](Answer& a) { a.model.warping_supports = {}; }},
         {"the warping at joint 'root'", [](Answer& a) { a.beam().ends[0].warps_freely = true; }},
         {"the warping at joint 'tip'", [](Answer& a) {
            a.model.warping_supports = {0, 1};
          }}});
  }
}

TEST(ClosedFormCheck, SaysWhenWarpingDiesOutBetweenStations) {
  Answer answer = restrained_torsion(1000);
  EXPECT_EQ(answer.checked().reason, "");
  EXPECT_THAT(answer.checked().verification->unchecked, ElementsAre(HasSubstr("the bimoment")));
  answer.section().shear_centre = {0.02, 0.05};
  EXPECT_THAT(answer.checked().reason, HasSubstr("the law of"));
}

// A strip that is free to shorten does so by r₀² k²/2, and carries GJ k + E In k³/2.
TEST(ClosedFormCheck, HoldsATwistedStripToWagnersTerms) {
  Section strip{.E = 1, .G = 0.4, .shape = SectionShape{.depth = 0.01, .width = 0.2}, .Iw = 0};
  fill_constants(strip);
  const double k = 2;
  const double GJ = strip.G * strip.J;
  const double In = strip.A * (std::pow(0.2, 4) + std::pow(0.01, 4)) / 180;
  Answer answer = free_beam([&](double s) {
    return Station{.displacement = {-s * k * k * (strip.Iy + strip.Iz) / (2 * strip.A), 0, 0},
                   .rotation = {k * s, 0, 0},
                   .moment = {GJ * k + In * k * k * k / 2, 0, 0},
                   .warping = Warping{k, 0, 0, GJ * k}};
  });
  answer.model.geometry = Geometry::nonlinear;
  answer.section() = strip;
  expect_right_until(answer,
                     {{"beam", [](Answer& a) { a.section().shape.reset(); }},
                      {"the law of", [](Answer& a) { a.section().A *= 1.01; }},
                      {"the law of", [](Answer& a) { a.section().beta_z = 0.01; }},
                      {"the parts of", [](Answer& a) { a.station(3).warping->bimoment = 1e-9; }}});
}

// Hetényi's w = exp(-βs) cos βs, with k = 4 β⁴ EI, beside the settlement of a uniform load.
TEST(ClosedFormCheck, HoldsABeamToItsBed) {
  const double beta = 4;
  const double k = 4 * std::pow(beta, 4);
  Answer answer = free_beam([=](double s) {
    const double cos = std::exp(-beta * s) * std::cos(beta * s);
    const double sin = std::exp(-beta * s) * std::sin(beta * s);
    return Station{.displacement = {0, cos - 2, 0},
                   .rotation = {0, 0, -beta * (cos + sin)},
                   .force = {0, -2 * std::pow(beta, 3) * (cos - sin), 0},
                   .moment = {0, 0, 2 * beta * beta * sin}};
  });
  answer.step().member_loads = {{.q = {0, -2 * k, 0}}};
  answer.beam().foundation = {{k, 5}, Only::compression};
  expect_right_until(answer,
                     {{"beam", [](Answer& a) { a.beam().foundation->k[0] *= 1.0001; }},
                      {"beam", [](Answer& a) { a.beam().foundation->only = Only::tension; }},
                      {"beam", [](Answer& a) { a.beam().foundation.reset(); }}});
}

// A force along z acts at y = 0.1, and an opposite one on the centroid. That twists the beam.
TEST(ClosedFormCheck, KnowsOffsetsAndDistributedMoments) {
  Answer answer = free_beam([](double s) {
    const double beyond = s > 0.3 ? 1 : 0;
    return Station{.rotation = {-s * s / 2 - beyond * (s - 0.3), 0, -s * s},
                   .moment = {-s - beyond, 0, -2 * s}};
  });
  answer.step().member_loads = {{.q = {0, 0, 10}, .qm = {0, 0, 2}, .offset = {0.1, 0}},
                                {.q = {0, 0, -10}}};
  answer.step().point_loads = {{.at = 0.3, .force = {0, 5, 0}, .offset = {0, -0.2}},
                               {.at = 0.3, .force = {0, -5, 0}}};
  for (Station& at : answer.state.members[0]) at.displacement[1] = -std::pow(at.s, 3) / 3;
  answer.state.nodes[1].values[1] = -1.0 / 3;
  expect_right_until(answer,
                     {{"beam", [](Answer& a) { a.step().member_loads[0].offset[0] *= 1.001; }},
                      {"beam", [](Answer& a) { a.step().member_loads[0].qm[2] *= 1.001; }},
                      {"beam", [](Answer& a) { a.step().point_loads[0].offset[1] *= 1.001; }},
                      {"beam", [](Answer& a) {
                         a.step().point_loads[0].offset = {0.2, 0};
                       }}});
}

// A pulled rod, turned about x, lies 0.1 along its own y axis from both of its joints.
TEST(ClosedFormCheck, KnowsTheCoupleOfASlidingEnd) {
  for (const Geometry geometry : {Geometry::linear, Geometry::second_order, Geometry::nonlinear}) {
    const double angle = geometry == Geometry::nonlinear ? 0.7 : 0;
    const auto [y, z] = std::pair{0.1 * std::cos(angle), 0.1 * std::sin(angle)};
    Answer answer = free_beam([&, y = y, z = z](double s) {
      return Station{
          .displacement = {s / 100, y, z}, .rotation = {angle, 0, 0}, .force = {1, 0, 0}};
    });
    answer.model.geometry = geometry;
    for (const std::size_t end : {0, 1}) {
      answer.beam().ends[end].slides[1] = true;
      answer.state.nodes[end].values[1] = answer.state.nodes[end].values[2] = 0;
      const double pull = geometry == Geometry::linear ? 0 : end == 0 ? -1 : 1;
      answer.step().nodal_loads[end].moment = {0, pull * z, -pull * y};
    }
    expect_right_until(
        answer, {{"the end of",
                  [](Answer& a) {
                    a.beam().ends[0].slides = {false, false, true};
                  }},
                 {"the slide of", [](Answer& a) { a.beam().ends[1].slides[0] = true; }},
                 {"joint 'tip'", [](Answer& a) { a.state.nodes[1].values[2] = 1e-4; }},
                 {"the balance of", [](Answer& a) { a.step().nodal_loads[0].moment[2] += 1e-4; }}});
  }
}

// Three nodes at (0, 0), (1, 0) and (0, 1), without members.
Answer loose_nodes(Geometry geometry, const std::array<std::array<Vector3, 2>, 3>& motions) {
  Answer answer{{.geometry = geometry,
                 .nodes = {{"a", 0, 0, 0}, {"b", 1, 0, 0}, {"c", 0, 1, 0}},
                 .steps = {{}}},
                {{}, 0, 1}};
  for (std::size_t node = 0; node < 3; ++node)
    answer.state.nodes.push_back(values_of(node, motions[node][0], motions[node][1]));
  return answer;
}

// The floor turns by 0.8 about a, and a spring at b along x resists. Node c also rises.
TEST(ClosedFormCheck, HoldsADiaphragmRigidAndInBalance) {
  const auto [cos, sin] = std::pair{std::cos(0.8), std::sin(0.8)};
  const Vector3 turn{0, 0, 0.8};
  Answer answer =
      loose_nodes(Geometry::nonlinear,
                  {{{{{}, turn}}, {{{cos - 1, sin, 0}, turn}}, {{{-sin, cos - 1, 0.3}, turn}}}});
  answer.model.diaphragms = {{{1, 0, 2}, {0, 0, -2}}};
  answer.model.springs = {{{1, Dof::ux}, {}, 1}};
  answer.step().nodal_loads = {{0, {cos - 1, 0, 0}}, {2, {}, {0, 0, sin * (1 - cos)}}};
  expect_right_until(
      answer,
      {{"the diaphragm at joint 'c'", [](Answer& a) { *a.state.nodes[2].values[0] += 1e-4; }},
       {"the diaphragm at joint 'c'", [](Answer& a) { *a.state.nodes[2].values[5] += 1e-4; }},
       {"the balance of", [](Answer& a) { a.step().nodal_loads[0].force[1] += 1e-4; }},
       {"the balance of", [](Answer& a) { a.step().nodal_loads[1].moment[2] += 1e-4; }},
       {"the balance of joint 'c'", [](Answer& a) { a.step().nodal_loads[1].force[2] += 1e-4; }},
       {"the diaphragm", [](Answer& a) { a.model.geometry = Geometry::linear; }}});
}

// c moves twice as far as b, and b twice as far as a, which a spring along (3, 4, 0) holds.
TEST(ClosedFormCheck, FollowsAChainOfLinksToASkewSpring) {
  Answer answer = loose_nodes(Geometry::linear, {{{{{1, 0, 0}}}, {{{2, 0, 0}}}, {{{4, 0, 0}}}}});
  answer.model.links = {{{1, Dof::ux}, {{{0, Dof::ux}, 2}}}, {{2, Dof::ux}, {{{1, Dof::ux}, 2}}}};
  answer.model.springs = {{.freedom = {0, Dof::uz}, .k = 100, .direction = Vector3{3, 4, 0}}};
  answer.step().nodal_loads = {{0, {0, 48, 0}}, {2, {9, 0, 0}}};
  for (const std::vector<double>& reported : {std::vector<double>{}, {-18, -9}}) {
    answer.state.link_forces = reported;
    expect_right_until(answer,
                       {{"the link of", [](Answer& a) { *a.state.nodes[2].values[0] += 1e-3; }},
                        {"the balance of",
                         [](Answer& a) {
                           a.state.link_forces = {0, -9};
                         }},
                        {"the balance of", [](Answer& a) {
                           a.model.springs[0].direction = {3, 4.001, 0};
                         }}});
  }
}

TEST(ClosedFormCheck, LeavesTheOtherRotationsFreeOnlyIfAsked) {
  Answer answer = loose_nodes(Geometry::nonlinear, {{{{{}, {0.5, 0.2, 0}}}}});
  answer.step().displacements = {{.freedom = {0, Dof::rx}, .value = 0.5, .others_free = true}};
  expect_right_until(
      answer, {{"the support of", [](Answer& a) { a.step().displacements[0].others_free = false; }},
               {"the support of rx", [](Answer& a) { a.step().displacements[0].value = 0.5001; }},
               {"the support of rz", [](Answer& a) {
                  a.step().nodal_loads = {{0, {}, {0, 0, 1}}};
                  a.state.reactions = {values_of(0, {}, {0, 0, -1})};
                }}});
}

}  // namespace
}  // namespace equipath::space
