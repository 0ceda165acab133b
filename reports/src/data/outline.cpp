// The edge of a cross-section, for drawings.
#include <algorithm>
#include <numbers>

#include "data/vectors.hpp"
#include "equipath/shapes.hpp"

namespace equipath::reports {
namespace {

using Loop = std::vector<Point>;

Loop rectangle(double y, double z, double depth, double width) {
  return {{y, z}, {y + depth, z}, {y + depth, z + width}, {y, z + width}};
}

Loop circle(double radius) {
  constexpr int sides = 16;
  Loop loop(sides);
  for (int i = 0; i < sides; ++i) loop[i] = radius * heading(2 * std::numbers::pi * i / sides);
  return loop;
}

Loop reversed(const Loop& loop) { return {loop.rbegin(), loop.rend()}; }

// From the corner of the box round the shape at −y and −z.
std::vector<Loop> loops_of_plates(const SectionShape& shape) {
  const double d = shape.depth;
  const double b = shape.width;
  const double f = shape.flange_thickness;
  const double w = shape.web_thickness;
  if (shape.outline == Outline::rectangle) return {rectangle(0, 0, d, b)};
  if (shape.outline == Outline::box)
    return {rectangle(0, 0, d, b), reversed(rectangle(f, w, d - 2 * f, b - 2 * w))};
  if (shape.outline == Outline::angle) return {{{0, 0}, {d, 0}, {d, w}, {f, w}, {f, b}, {0, b}}};
  if (shape.outline == Outline::channel)
    return {{{0, 0}, {d, 0}, {d, b}, {d - f, b}, {d - f, w}, {f, w}, {f, b}, {0, b}}};

  // An I or a tee: up along one side, and down along its mirror image.
  const double lower = shape.bottom_width.value_or(b);
  const double foot = shape.bottom_flange_thickness.value_or(f);
  Loop half{{0, w}, {d - f, w}, {d - f, b}, {d, b}};
  if (shape.outline == Outline::i_section) {
    half[0].x = foot;
    half.insert(half.begin(), {{0, lower}, {foot, lower}});
  }
  const double widest = std::max(b, lower);
  Loop loop;
  for (const auto [y, width] : half) loop.push_back({y, (widest - width) / 2});
  for (const auto [y, width] : reversed(half)) loop.push_back({y, (widest + width) / 2});
  return {loop};
}

}  // namespace

std::vector<std::vector<Point>> Wireframe::Member::outline(double s) const {
  if (!shape) return {};
  const SectionShape here = shape_at(*shape, s);
  if (here.outline == Outline::circle) return {circle(here.depth / 2)};
  if (here.outline == Outline::tube)
    return {circle(here.depth / 2), reversed(circle(here.depth / 2 - here.flange_thickness))};
  Point corner{HUGE_VAL, HUGE_VAL};
  for (const Plate& plate : plates_of(here)) {
    corner = {std::min(corner.x, plate.y - plate.depth / 2),
              std::min(corner.y, plate.z - plate.width / 2)};
  }
  const Point y_axis = heading(turn_of(here));
  std::vector<Loop> loops = loops_of_plates(here);
  for (Loop& loop : loops) {
    for (Point& at : loop) at = (at + corner).x * y_axis + (at + corner).y * left_of(y_axis);
  }
  return loops;
}

}  // namespace equipath::reports
