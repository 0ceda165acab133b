// The checks that every element must pass, whatever its theory.
#include <Eigen/LU>
#include <algorithm>
#include <limits>
#include <numbers>

#include "api/lift.hpp"
#include "elements/plane/chord.hpp"
#include "frame/division.hpp"
#include "frame/stage.hpp"

namespace equipath {
namespace {

using namespace detail;
using Eigen::MatrixXd;
using Eigen::Vector4d;
using Eigen::VectorXd;

constexpr double failed = std::numeric_limits<double>::infinity();

// Stiffnesses near 1 on lengths near 1, so that one tolerance suits every entry.
Section section_for(const RegisteredType& type) {
  Section section{.name = "section", .E = 2, .A = 6, .I = 0.45};
  if (type.features.shear) {
    section.G = 0.8;
    section.shear_area = 5;
  }
  return section;
}

double size_of(const MatrixXd& matrix) { return matrix.allFinite() ? matrix.norm() : failed; }

class Specimen {
 public:
  struct Answer {
    VectorXd force;
    MatrixXd tangent;
  };

  Specimen(const RegisteredType& type, bool carry_forces, bool loaded)
      : model_(model_of(type, loaded)),
        frame_(lift(model_)),
        mesh_(frame_, {initial_divisions(frame_), Kinematics::nonlinear, carry_forces}),
        stage_(next_stages(mesh_, {}, 0 * mesh_.unit, 0 * mesh_.unit)[0]),
        element_(&mesh_.element(0, 0)) {
    element_->load(stage_.loads_on(0));
  }

  Answer respond(const VectorXd& unknowns) const {
    const Index n = unknowns.size();
    ResponseBuffer buffer;
    Response response = buffer.zeros(n, n, frame_.load_follows(0) ? 2 : 0);
    response.wants_rate = false;
    const Theory theory(Geometry::nonlinear, Kinematics::nonlinear);
    element_->respond({{unknowns.data(), n}, theory, 1}, Wanted::condensed, response);
    if (response.failure != nullptr) response.force.setConstant(failed);
    return {response.force, response.tangent};
  }

  // The unknowns at which the inner equations hold, after `ends` is turned rigidly by `angle`.
  VectorXd settle(const Vector4d& ends, double angle) const {
    const Index inner = element_->inner().size();
    VectorXd unknowns = VectorXd::Zero(end_unknowns + inner);
    unknowns.head<4>() << turned(chord + ends.head<2>(), angle) - chord, ends[2] + angle,
        ends[3] + angle;
    for (int iteration = 0; iteration < 12 && inner > 0; ++iteration) {
      const Answer answer = respond(unknowns);
      unknowns.tail(inner) -=
          solve(answer.tangent.bottomRightCorner(inner, inner), answer.force.tail(inner));
    }
    return unknowns;
  }

  Vector4d end_forces(const Vector4d& ends, double angle) const {
    return respond(settle(ends, angle)).force.head<4>();
  }

  MatrixXd unstressed_stiffness() const {
    MatrixXd k = respond(settle(Vector4d::Zero(), 0)).tangent;
    const Index inner = k.rows() - end_unknowns;
    if (inner == 0) return k;
    return k.topLeftCorner(4, 4) -
           k.topRightCorner(4, inner).lazyProduct(
               solve(k.bottomRightCorner(inner, inner), k.bottomLeftCorner(inner, 4)));
  }

  const Vector2d chord{1.1, 0.6};

 private:
  static MatrixXd solve(const MatrixXd& matrix, const MatrixXd& right) {
    return matrix.fullPivLu().solve(right);
  }

  Model model_of(const RegisteredType& type, bool loaded) const {
    const ElementFeatures& has = type.features;
    const MemberLoad load{.qx = has.line_loads ? 0.3 : 0,
                          .qy = has.line_loads ? -0.2 : 0,
                          .pressure = has.pressure ? 0.25 : 0,
                          .strain = has.initial_strain ? 0.01 : 0,
                          .curvature = has.initial_strain && !type.info.bar ? 0.05 : 0};
    return {.nodes = {{"first"}, {"second", chord.x(), chord.y()}},
            .sections = {section_for(type)},
            .members =
                {{.name = "specimen", .nodes = {0, 1}, .element = type.info.name, .divisions = 1}},
            .steps = {{.member_loads = std::vector(loaded ? 1 : 0, load)}}};
  }

  Model model_;
  Frame frame_;
  Mesh mesh_;
  Stage stage_;
  FiniteElement* element_;
};

const Vector4d deformed(-0.04, 0.1, 0.25, -0.1);

// Whole, half and odd turns, both ways.
std::vector<double> angles() {
  constexpr double pi = std::numbers::pi;
  return {0.3, pi / 2, 3, pi, 3.3, -pi, -4, 2 * pi, 9.1, -6 * pi};
}

double tangent_error(const RegisteredType& type) {
  constexpr double step = 1e-5;
  double error = 0;
  for (const bool carry_forces : {false, true}) {
    const Specimen specimen(type, carry_forces, true);
    for (const double angle : {0.0, 2.0, -7.5}) {
      VectorXd unknowns = specimen.settle(deformed, angle);
      unknowns.array() += 0.003;  // a tangent must hold away from equilibrium too
      MatrixXd misfit = specimen.respond(unknowns).tangent;
      const double size = size_of(misfit);
      for (Index j = 0; j < unknowns.size(); ++j) {
        const VectorXd shift = step * VectorXd::Unit(unknowns.size(), j);
        misfit.col(j) -=
            (specimen.respond(unknowns + shift).force - specimen.respond(unknowns - shift).force) /
            (2 * step);
      }
      error = std::max(error, std::isfinite(size) && size > 0 ? size_of(misfit) / size : failed);
    }
  }
  return error;
}

// Translations are free by construction. The rigid rotation must be, and no other motion may.
double rigid_mode_error(const RegisteredType& type) {
  const Specimen specimen(type, true, false);
  const MatrixXd k = specimen.unstressed_stiffness();
  Eigen::FullPivLU<MatrixXd> factors(k);
  if (!k.allFinite() || factors.setThreshold(1e-8).rank() != (type.info.bar ? 1 : 3)) return failed;
  return size_of(k.lazyProduct(Vector4d(-specimen.chord.y(), specimen.chord.x(), 1, 1))) / k.norm();
}

// Turning a state must turn its forces, and change nothing else.
double rotation_error(const RegisteredType& type, const Vector4d& ends) {
  const Specimen specimen(type, true, false);
  const Vector4d unturned = ends.isZero() ? Vector4d::Zero() : specimen.end_forces(ends, 0);
  double error = 0;
  for (const double angle : angles()) {
    Vector4d forces = specimen.end_forces(ends, angle);
    forces.head<2>() = turned(forces.head<2>(), -angle);
    error = std::max(error, size_of(forces - unturned));
  }
  return error / section_for(type).A;
}

// Three unequal elements in a slanted line must carry a small uniform strain and curvature exactly.
double patch_error(const RegisteredType& type) {
  constexpr double strain = 1e-8;
  const double curvature = type.info.bar ? 0 : 2e-8;
  const Vector2d along(0.8, 0.6);
  const std::array<double, 4> places{0, 0.3, 1.3, 2};
  const Section section = section_for(type);
  Model model{.sections = {section}, .supports = {{0, Dof::ux}, {0, Dof::uy}, {0, Dof::rz}}};
  for (std::size_t i = 0; i < places.size(); ++i) {
    model.nodes.push_back({std::to_string(i), places[i] * along.x(), places[i] * along.y()});
    if (i == 0) continue;
    model.members.push_back({.name = std::to_string(i),
                             .nodes = {i - 1, i},
                             .element = type.info.name,
                             .divisions = 1});
    if (type.info.bar)
      model.links.push_back({{i, Dof::uy}, {{{i, Dof::ux}, along.y() / along.x()}}});
  }
  const Vector2d pull = section.E * section.A * strain * along;
  model.steps = {
      {.nodal_loads =
           {{.node = 3, .fx = pull.x(), .fy = pull.y(), .mz = section.E * section.I * curvature}},
       .method = Method::newton_fixed,
       .first_increment = 1,
       .tolerance = 1e-7}};
  const Result result = solve(model);
  if (result.status != Status::completed) return failed;
  double error = 0;
  for (const auto& [node, values] : result.final.nodes) {
    const double s = places[node];
    const Vector2d exact = strain * s * along + curvature * s * s / 2 * left_of(along);
    error = std::max(error, size_of(Eigen::Vector3d(*values[0] - exact.x(), *values[1] - exact.y(),
                                                    *values[2] - curvature * s)));
  }
  return error / strain;
}

}  // namespace

std::vector<ElementCheck> check_element(const std::string& name) {
  const RegisteredType& type = element_type(name, false, "element");
  return {{"tangent against differences", tangent_error(type), 1e-7},
          {"rigid-body modes", rigid_mode_error(type), 1e-10},
          {"no force under rigid motion", rotation_error(type, Vector4d::Zero()), 1e-10},
          {"invariance under rotation", rotation_error(type, deformed), 1e-10},
          {"patch test", patch_error(type), 1e-5}};
}

}  // namespace equipath
