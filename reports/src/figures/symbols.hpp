// The symbols of a sketch, as pieces of a series. `unit` is their size and directions have
// length 1.
#pragma once

#include <vector>

#include "equipath/model.hpp"

namespace equipath::reports {

class Symbols {
 public:
  explicit Symbols(double unit) : unit_(unit) {}
  const std::vector<Point>& points() const { return points_; }

  // `away` points from the node into the ground.
  void clamp(Point at, Point away, bool slides);
  void pin(Point at, Point away, bool slides);
  void ground_spring(Point at, Point away);

  void slide(Point at, Point along);
  void bed_spring(Point at, Point away);
  void spring(Point from, Point to);
  void spiral(Point at, double size = 1);
  void line(const std::vector<Point>& points);
  void arrow(Point tail, Point tip, double head = 0.7, bool doubled = false);
  void turning_arrow(Point at, bool anticlockwise, double size = 1);

 private:
  void ground(Point at, Point away);
  void arrowhead(Point tip, Point direction, double size);

  double unit_;
  std::vector<Point> points_{};
};

}  // namespace equipath::reports
