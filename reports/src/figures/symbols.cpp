#include "figures/symbols.hpp"

#include <algorithm>

#include "figures/drawing.hpp"

namespace equipath::reports {

void Symbols::ground(Point at, Point away) {
  const Point along = unit_ * left_of(away);
  add_piece(points_, {at - 1.2 * along, at + 1.2 * along});
  for (int i = 0; i < 5; ++i) {
    const Point start = at + (0.5 * i - 0.8) * along;
    add_piece(points_, {start, start + 0.5 * unit_ * away - 0.4 * along});
  }
}

void Symbols::clamp(Point at, Point away, bool slides) {
  const Point along = 0.9 * unit_ * left_of(away);
  if (slides) add_piece(points_, {at - along, at + along});
  ground(at + (slides ? 0.4 : 0) * unit_ * away, away);
}

void Symbols::pin(Point at, Point away, bool slides) {
  const Point base = at + 1.2 * unit_ * away;
  const Point along = 0.75 * unit_ * left_of(away);
  add_piece(points_, {at, base - along, base + along, at});
  ground(base + (slides ? 0.4 : 0) * unit_ * away, away);
}

void Symbols::ground_spring(Point at, Point away) {
  spring(at, at + 4 * unit_ * away);
  ground(at + 4 * unit_ * away, away);
}

void Symbols::slide(Point at, Point along) {
  for (const double side : {-0.3, 0.3}) {
    const Point middle = at + side * unit_ * left_of(along);
    add_piece(points_, {middle - 0.75 * unit_ * along, middle + 0.75 * unit_ * along});
  }
}

void Symbols::bed_spring(Point at, Point away) {
  Symbols small(0.45 * unit_);
  small.ground_spring(at, away);
  points_.insert(points_.end(), small.points_.begin(), small.points_.end());
}

void Symbols::spring(Point from, Point to) {
  const double span = length(to - from);
  const Point along = (1 / span) * (to - from);
  const double coils = std::min(0.6 * span, 4 * unit_);
  const Point start = from + (span - coils) / 2 * along;
  std::vector<Point> zigzag{from, start};
  for (int i = 0; i < 6; ++i) {
    const double side = i % 2 == 0 ? 0.45 : -0.45;
    zigzag.push_back(start + (i + 0.5) / 6 * coils * along + side * unit_ * left_of(along));
  }
  zigzag.insert(zigzag.end(), {start + coils * along, to});
  add_piece(points_, zigzag);
}

void Symbols::spiral(Point at, double size) {
  for (int i = 0; i <= 50; ++i)
    points_.push_back(at + (0.026 * i * size * unit_) * heading(0.28 * i));
  points_.push_back(gap);
}

void Symbols::line(const std::vector<Point>& points) { add_piece(points_, points); }

void Symbols::arrowhead(Point tip, Point direction, double size) {
  const Point back = tip - size * unit_ * direction;
  const Point side = 0.4 * size * unit_ * left_of(direction);
  add_piece(points_, {back + side, tip, back - side});
}

void Symbols::arrow(Point tail, Point tip, double head, bool doubled) {
  add_piece(points_, {tail, tip});
  const Point direction = direction_of(tip - tail);
  arrowhead(tip, direction, head);
  if (doubled) arrowhead(tip - 0.7 * head * unit_ * direction, direction, head);
}

void Symbols::turning_arrow(Point at, bool anticlockwise, double size) {
  const double sense = anticlockwise ? 1 : -1;
  for (int i = -20; i <= 20; ++i)
    points_.push_back(at + 1.7 * size * unit_ * heading(sense * 0.11 * i));
  points_.push_back(gap);
  arrowhead(at + 1.7 * size * unit_ * heading(sense * 2.2), sense * left_of(heading(sense * 2)),
            0.7 * size);
}

}  // namespace equipath::reports
