#include "figures/pose.hpp"

#include <algorithm>

namespace equipath::reports {
namespace {

double angle_between(const Vector3& a, const Vector3& b) {
  return 2 * std::atan2(length(a - b), length(a + b));
}

// Continues a member to `to`, along a circular arc if its tangent turns much on the way.
void extend(std::vector<PosedSection>& line, const PosedSection& to) {
  const PosedSection from = line.empty() ? to : line.back();
  const double half = angle_between(from.axes[0], to.axes[0]) / 2;
  const double most = std::max(2 * half, angle_between(from.axes[1], to.axes[1]));
  const int pieces = most > 0.15 && most < 3 ? 1 + static_cast<int>(most / 0.1) : 1;
  const Vector3 chord = to.centre - from.centre;
  for (int i = 1; i < pieces; ++i) {
    const double share = 1.0 * i / pieces;
    PosedSection& at = line.emplace_back(PosedSection{from.centre + share * chord});
    at.s = std::lerp(from.s, to.s, share);
    for (std::size_t k = 0; k < 3; ++k) {
      const Vector3 axis = between(from.axes[k], to.axes[k], share);
      at.axes[k] = (1 / std::max(length(axis), 1e-9)) * axis;
    }
    if (half < 1e-3) continue;
    const double angle = (2 * share - 1) * half;
    const Vector3 outwards = (0.5 / std::sin(half)) * (from.axes[0] - to.axes[0]);
    at.centre =
        from.centre + (0.5 + 0.5 * std::sin(angle) / std::sin(half)) * chord +
        (0.5 * length(chord) * (std::cos(angle) - std::cos(half)) / std::sin(half)) * outwards;
  }
  line.push_back(to);
}

PosedSection moved_by(const PosedSection& section, const space::Station& at, double factor) {
  return {section.centre + factor * at.displacement, turned_by(factor * at.rotation, section.axes),
          at.s};
}

}  // namespace

Pose unloaded_pose(const Wireframe& frame) {
  Pose pose;
  for (const Wireframe::Member& member : frame.members) {
    const space::Axis& axis = member.axis;
    const double turn = std::min(length(axis.sweep) + std::abs(axis.twist), 100.0);
    const int pieces = (is_dense(frame) ? 1 : 8) + static_cast<int>(turn / 0.1);
    auto& line = pose.emplace_back();
    for (int i = 0; i <= pieces; ++i) {
      line.push_back(
          {point_at(axis, 1.0 * i / pieces), axes_at(axis, 1.0 * i / pieces), 1.0 * i / pieces});
    }
  }
  return pose;
}

Pose pose_of(const Wireframe& frame, const StateView& state, double factor) {
  const bool arcs = factor == 1 && frame.geometry == Geometry::nonlinear && state.members > 0;
  Pose pose;
  for (const Polyline& stations : polylines_of(frame, state, gap.x)) {
    const space::Axis& axis = frame.members[pose.size()].axis;
    auto& line = pose.emplace_back();
    for (const space::Station& at : stations) {
      const PosedSection section = moved_by({at.position, axes_at(axis, at.s)}, at, factor);
      arcs ? extend(line, section) : line.push_back(section);
    }
  }
  return pose;
}

Pose pose_of(const Wireframe& frame, const ResultView::Critical& point, double factor) {
  const std::vector<Polyline> states = polylines_of(frame, point.state, gap.x);
  const std::vector<Polyline> modes = polylines_of(frame, point.mode, gap.x);
  Pose pose(modes.size());
  for (std::size_t m = 0; m < modes.size(); ++m) {
    const Polyline state = resampled(states[m], modes[m]);
    for (std::size_t i = 0; i < state.size(); ++i) {
      const PosedSection section{state[i].position, axes_at(frame.members[m].axis, state[i].s)};
      pose[m].push_back(moved_by(moved_by(section, state[i], 1), modes[m][i], factor));
    }
  }
  return pose;
}

double motion_of(const Wireframe& frame, const StateView& shape) {
  double largest = 0;
  for (const Polyline& stations : polylines_of(frame, shape, 0)) {
    for (const space::Station& at : stations) {
      largest = std::max(largest, length(at.displacement) / frame.size);
      if (frame.spatial) largest = std::max(largest, 0.2 * length(at.rotation));
    }
  }
  return largest;
}

double magnification(double motion) {
  if (motion >= 0.02 || motion < 1e-14) return 1;
  const double most = 0.2 / motion;
  const double decade = std::pow(10, std::floor(std::log10(most)));
  return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

double fin_depth(const Wireframe& frame, std::size_t member) {
  if (!frame.spatial || is_dense(frame) || frame.members[member].is_axial()) return 0;
  return 0.05 * frame.size / std::sqrt(std::max(1.0, frame.members.size() / 6.0));
}

std::vector<Point> axis_lines(const Wireframe& frame, const Pose& pose) {
  std::vector<Point> points;
  for (const auto& line : pose) {
    for (const PosedSection& at : line) points.push_back(frame.seen(at.centre));
    points.push_back(gap);
  }
  return points;
}

void add_fins(Plot& plot, const Wireframe& frame, const Pose& pose, Colour colour) {
  Series faces{"y axes of the sections", {}, {.colour = colour, .fill = 0.25}};
  Series edges{.style = {.colour = colour, .width = 0.7}};
  for (std::size_t m = 0; m < pose.size(); ++m) {
    const double depth = fin_depth(frame, m);
    if (depth == 0) continue;
    std::vector<Point> tips;
    std::size_t rib = 0;
    for (std::size_t i = 0; i < pose[m].size(); ++i) {
      const Point root = frame.seen(pose[m][i].centre);
      tips.push_back(root + depth * frame.seen(pose[m][i].axes[1]));
      if (i == 0 || i + 1 == pose[m].size() ||
          length(pose[m][i].centre - pose[m][rib].centre) > depth / 2) {
        add_piece(edges.points, {root, tips[i]});
        rib = i;
      }
      if (i == 0) continue;
      add_piece(faces.points, {frame.seen(pose[m][i - 1].centre), root, tips[i], tips[i - 1]});
    }
    add_piece(edges.points, tips);
  }
  if (!faces.points.empty()) plot.series.insert(plot.series.end(), {faces, edges});
}

}  // namespace equipath::reports
