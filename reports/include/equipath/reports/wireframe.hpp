// What tables, files and drawings need of a model, whatever its dimension. A plane model lies in
// z = 0 and is seen from +z.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "equipath/space/axis.hpp"

namespace equipath::reports {

using space::Vector3;

struct Wireframe {
  Wireframe(const Model& model);
  Wireframe(const space::Model& model);

  struct Node {
    std::string name{};
    Vector3 position{};
    bool supported = false;
  };
  struct Member {
    std::string name{};
    std::array<std::size_t, 2> nodes{};
    space::Axis axis{};
    std::string element{};
    std::optional<Only> only{};
    std::optional<double> length{};
    std::array<bool, 2> hinges{};  // in space: a release about any axis
    std::array<std::array<bool, 3>, 2> slides{};
    std::optional<space::Foundation> foundation{};
    std::optional<SectionShape> shape{};  // of a beam in space

    // The edge of that shape at a fraction of the length, as loops of (y, z) from the centroid. The
    // outer one runs from y towards z, and that of a hole the other way.
    std::vector<std::vector<Point>> outline(double s) const;
    bool is_axial() const { return element == "truss" || element == "cable"; }
  };
  // A spring or a link, at a freedom of `node`. A spring to the ground has no other node.
  struct Attachment {
    std::size_t node = 0;
    std::string_view freedom{};
    std::vector<std::size_t> others{};
    double k = 0;
    std::optional<Only> only{};
    std::optional<Vector3> direction{};
  };

  // A vector's parallel projection on the page.
  Point seen(const Vector3& vector) const;

  bool spatial = false;
  Geometry geometry = Geometry::nonlinear;
  std::size_t steps = 0;
  std::vector<Node> nodes{};
  std::vector<Member> members{};
  std::vector<Attachment> springs{};
  std::vector<Attachment> links{};
  std::vector<space::Diaphragm> diaphragms{};
  double size = 1;  // the longest side of the box round the structure

  // The page's axes, and the direction that stays upright when the reader turns the model.
  Vector3 right{1, 0, 0};
  Vector3 up{0, 1, 0};
  Vector3 vertical{0, 1, 0};
};

}  // namespace equipath::reports
