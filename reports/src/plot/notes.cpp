// Places each note where it covers the least ink, on a coarse raster of the plot.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "plot/layout.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

double fraction(const Ruler& ruler, double value) {
  return ruler.log ? std::log(value / ruler.low) / std::log(ruler.high / ruler.low)
                   : (value - ruler.low) / (ruler.high - ruler.low);
}

Point pixel(const Layout& layout, Point point) {
  const auto& [low, high] = layout.frame;
  return {std::lerp(low.x, high.x, fraction(layout.x, point.x)),
          std::lerp(low.y, high.y, fraction(layout.y, point.y))};
}

Box around(Point centre, double half_width, double half_height) {
  return {{centre.x - half_width, centre.y - half_height},
          {centre.x + half_width, centre.y + half_height}};
}

class Ink {
 public:
  static constexpr double cell = 3;
  static constexpr double text = 1e6;  // the cost of covering a note

  explicit Ink(const Layout& layout)
      : frame_(layout.frame), cost_(columns * static_cast<std::size_t>(layout.height / cell + 1)) {}

  void cover(const Box& box, double cost) {
    for_cells(box, [&](std::size_t i) { cost_[i] = std::max(cost_[i], cost); });
  }

  double cost(const Box& box) const {
    double sum = inside(box) ? 0 : text;
    for_cells(box, [&](std::size_t i) { sum += cost_[i]; });
    return sum;
  }

 private:
  static constexpr auto columns = static_cast<std::size_t>(picture_width / cell + 1);

  bool inside(const Box& box) const {
    return box.low.x >= frame_.low.x && box.high.x <= frame_.high.x && box.low.y >= frame_.low.y &&
           box.high.y <= frame_.high.y;
  }

  template <class Visit>
  void for_cells(const Box& box, Visit visit) const {
    const auto column = [&](double x) {
      return static_cast<std::size_t>(std::clamp(x, frame_.low.x, frame_.high.x) / cell);
    };
    const auto row = [&](double y) {
      return static_cast<std::size_t>(std::clamp(y, frame_.low.y, frame_.high.y) / cell);
    };
    for (std::size_t j = row(box.low.y); j <= row(box.high.y); ++j) {
      for (std::size_t i = column(box.low.x); i <= column(box.high.x); ++i) visit(j * columns + i);
    }
  }

  Box frame_;
  std::vector<double> cost_;
};

void draw(const Plot& plot, const Layout& layout, const Series& series, Ink& ink) {
  Point last;
  bool joined = false;  // to the last point
  for (const Point point : series.points) {
    if (!can_show(plot, point)) {
      joined = false;
      continue;
    }
    const Point here = pixel(layout, point);
    if (series.style.marker != Marker::none) {
      const double radius = 6 * series.style.size;
      ink.cover(around(here, radius, radius), 2);
    }
    if (joined && series.style.line != Line::none) {
      const int steps = 1 + static_cast<int>(std::hypot(here.x - last.x, here.y - last.y) / 2);
      for (int k = 0; k <= steps; ++k) {
        const double t = static_cast<double>(k) / steps;
        ink.cover(around({std::lerp(last.x, here.x, t), std::lerp(last.y, here.y, t)}, 0, 0), 1);
      }
    }
    last = here;
    joined = true;
  }
}

}  // namespace

std::vector<PlacedText> place_notes(const Plot& plot, const Layout& layout) {
  if (plot.notes.empty()) return {};
  Ink ink(layout);
  for (const Series& series : plot.series) draw(plot, layout, series, ink);

  std::vector<PlacedText> placed;
  for (const Note& note : plot.notes) {
    if (!can_show(plot, note.at)) continue;
    const std::string text = shortened(note.text, 34);
    const Point anchor = pixel(layout, note.at);
    const double half_width = text_width(text) / 2 + 1;
    const double half_height = font_size / 2 + 1;
    double least = Ink::text;
    Point best;
    for (const double distance : {5.0, 10.0, 17.0, 26.0}) {
      for (const int direction : {4, 0, 8, 12, 2, 6, 14, 10, 3, 5, 11, 13, 1, 7, 9, 15}) {
        // The box slides round the anchor, `distance` away from it.
        const double angle = direction * std::numbers::pi / 8;
        const double c = std::cos(angle);
        const double s = std::sin(angle);
        const double reach = std::max(std::abs(c), std::abs(s));
        const Point centre{anchor.x + c * (distance + half_width / reach),
                           anchor.y + s * (distance + half_height / reach)};
        const double cost = ink.cost(around(centre, half_width, half_height)) + distance / 8;
        if (cost >= least) continue;
        least = cost;
        best = centre;
      }
    }
    if (least >= Ink::text) continue;
    ink.cover(around(best, half_width, half_height), Ink::text);
    placed.push_back({text, best, note.colour});
  }
  return placed;
}

}  // namespace equipath::reports
