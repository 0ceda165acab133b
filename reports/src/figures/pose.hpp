// The members of a model as they lie in one state. In space each beam carries a fin along the y
// axis of its sections, which shows how they twist.
#pragma once

#include <vector>

#include "data/stations.hpp"
#include "figures/drawing.hpp"

namespace equipath::reports {

struct PosedSection {
  Vector3 centre{};
  space::Axes axes{};
  double s = 0;
};
using Pose = std::vector<std::vector<PosedSection>>;  // by member

Pose unloaded_pose(const Wireframe& frame);

// With the displacements magnified by `factor`. What the state does not say is NaN.
Pose pose_of(const Wireframe& frame, const StateView& state, double factor);

// The pose of a critical point, with `factor` times its mode added.
Pose pose_of(const Wireframe& frame, const ResultView::Critical& point, double factor);

// The largest translation over the size of the model. In space, where a beam may twist and stay in
// place, a radian counts as a fifth of that size.
double motion_of(const Wireframe& frame, const StateView& shape);

// 1, or the round factor that makes a motion that would not show at most a fifth.
double magnification(double motion);

double fin_depth(const Wireframe& frame, std::size_t member);  // 0 if it has no fin

std::vector<Point> axis_lines(const Wireframe& frame, const Pose& pose);
void add_fins(Plot& plot, const Wireframe& frame, const Pose& pose, Colour colour);

}  // namespace equipath::reports
