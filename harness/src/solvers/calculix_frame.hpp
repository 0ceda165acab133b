// A plane or space model in the terms that CalculiX has: solids, springs and nodal loads.
#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "equipath/space/axis.hpp"
#include "format/any_model.hpp"
#include "solvers/calculix_cards.hpp"

namespace equipath::harness::calculix {

// Why CalculiX, or this adapter, cannot solve a model.
struct Obstacle : std::runtime_error {
  using std::runtime_error::runtime_error;
};
void refuse(bool found, const std::string& feature);

// Its nodes are the model's, then the mesh's, then the ends that are separate from their joints.
struct Frame {
  struct Beam {
    std::vector<std::size_t> nodes{};
    Solid solid{};
    Vector3 y_axis{};
  };
  struct Bar {
    std::array<std::size_t, 2> nodes{};
    double k = 0;
    std::optional<Only> only{};
  };
  struct Spring {
    Sum stretch{};
    double k = 0;
    std::optional<Only> only{};
  };
  // It follows its joint's translations. About each axis it is fixed, free (0) or has a spring.
  struct End {
    std::size_t node = 0;
    std::size_t joint = 0;
    std::array<std::optional<double>, 3> stiffness{};
    space::Axes axes{};
    std::array<bool, 3> slides{};  // but for these axes
  };
  struct Rigid {
    std::array<std::size_t, 2> joints{};
    std::array<std::size_t, 2> ends{};
  };
  struct Step {
    Sum forces{};
    Sum motions{};
    std::optional<Slot> target{};
    double end = 0;
    Method method = Method::automatic;
    std::optional<double> first_increment{};
    std::optional<double> tolerance{};
  };

  bool plane = true;
  bool linear = false;
  std::vector<Vector3> points{};
  std::vector<std::string> names{};  // of the model's nodes
  std::vector<Beam> beams{};
  // Where a force enters a beam. Outside a knot it would dent the section.
  std::set<std::size_t> knots{};
  std::vector<Bar> bars{};
  std::vector<Spring> springs{};
  std::map<Slot, Sum> links{};  // also those of diaphragms
  std::vector<End> ends{};
  std::vector<Rigid> rigid{};
  std::set<Slot> supports{};
  std::map<std::size_t, double> angles{};  // of inclined supports
  std::vector<Step> steps{};
};

// For a model with divisions. Throws Obstacle. See calculix_deck for the stiffening.
Frame frame_of(const AnyModel& model, double stiffening = 1);

}  // namespace equipath::harness::calculix
