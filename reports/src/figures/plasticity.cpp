// Where members have yielded, and the loops of a load that goes back and forth.
#include <fmt/format.h>

#include <algorithm>

#include "equipath/reports/figures.hpp"
#include "figures/drawing.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

// A step back that is a smaller share of the whole range is no reversal.
constexpr double least_reversal = 0.01;

// The pieces of a curve between the reversals of its abscissa.
std::vector<std::vector<Point>> half_cycles(std::vector<Point> points) {
  std::erase_if(points, [](Point at) { return !std::isfinite(at.x) || !std::isfinite(at.y); });
  if (points.empty()) return {};
  const auto [low, high] = std::ranges::minmax(points, {}, &Point::x);
  const double noticed = least_reversal * (high.x - low.x);
  std::vector<std::vector<Point>> pieces;
  std::size_t start = 0;
  std::size_t farthest = 0;
  double sense = 0;  // of the present piece; 0 until it has moved
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double beyond = points[i].x - points[farthest].x;
    if (sense == 0 && std::abs(beyond) > noticed) sense = std::copysign(1.0, beyond);
    if (sense * beyond < -noticed) {
      pieces.emplace_back(points.begin() + start, points.begin() + farthest + 1);
      start = farthest;
      sense = -sense;
    }
    if (sense * beyond > 0) farthest = i;
  }
  pieces.emplace_back(points.begin() + start, points.end());
  return pieces;
}

bool has_yielded(const ResultView& result) {
  for (std::size_t m = 0; m < result.final.members; ++m) {
    if (result.final.stations(m).most_yielding()[0] > 0) return true;
  }
  return std::ranges::count(result.events, EventKind::yields, &Event::kind) > 0;
}

}  // namespace

Plot plastic_zones(const Wireframe& frame, const StateView& state) {
  constexpr std::size_t most_notes = 8;
  const double half_width =
      0.035 * frame.size / std::sqrt(std::max(1.0, frame.members.size() / 3.0));
  Series zones{"yielded", {}, {.colour = Colour::vermilion, .fill = 0.7}};
  Series whole{"whole section", {}, {Colour::grey, Line::dotted, 1}};
  std::vector<std::pair<double, Note>> notes;
  for (std::size_t m = 0; m < std::min(state.members, frame.members.size()); ++m) {
    const StationRecords stations = state.stations(m);
    const auto [share, strain] = stations.most_yielding();
    if (!(share > 0)) continue;
    const space::Axis& axis = frame.members[m].axis;
    const auto beside = [&](std::size_t row, double width) {
      const double s = stations.s(row);
      const Point across = left_of(direction_of(frame.seen(axes_at(axis, s)[0])));
      return frame.seen(point_at(axis, s)) + half_width * width * across;
    };
    // Out along one side of the member, and back along the other.
    const auto outline = [&](const auto& width_at) {
      std::vector<Point> polygon(2 * stations.size);
      for (std::size_t row = 0; row < stations.size; ++row) {
        polygon[row] = beside(row, width_at(row));
        polygon[polygon.size() - 1 - row] = beside(row, -width_at(row));
      }
      polygon.push_back(polygon.front());
      return polygon;
    };
    add_piece(zones.points, outline([&](std::size_t row) { return stations.yielding(row)[0]; }));
    add_piece(whole.points, outline([](std::size_t) { return 1.0; }));
    std::size_t worst = 0;
    while (worst + 1 < stations.size && stations.yielding(worst)[0] != share) ++worst;
    notes.emplace_back(-strain, Note{fmt::format("{:.0f}%", 100 * share), beside(worst, 1)});
  }
  if (notes.empty()) return {};

  Plot plot = unloaded(frame, {.width = is_dense(frame) ? 0.6 : 1.2});
  plot.series.insert(plot.series.begin(), {zones, whole});
  std::ranges::stable_sort(notes, {}, &std::pair<double, Note>::first);
  for (std::size_t i = 0; i < std::min(notes.size(), most_notes); ++i)
    plot.notes.push_back(notes[i].second);
  plot.caption = fmt::format(
      "Plastic zones at {}, on the unloaded shape. The width of a band is the share of the section "
      "that has yielded. The largest plastic strain is {}.",
      state_label(frame, state, ""), rounded(-notes.front().first));
  return plot;
}

Plot load_loops(const PathPlane& plane, const ResultView& result) {
  constexpr std::size_t most_named = 6;
  const std::vector<std::vector<Point>> pieces = half_cycles(plane.points(result));
  if (pieces.size() < 2 || !has_yielded(result)) return {};
  Plot plot = plane.axes();
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const std::size_t cycle = std::min(i / 2, most_named - 1);
    if (cycle == plot.series.size()) {
      const char* later = cycle + 1 == most_named && pieces.size() > 2 * most_named ? " on" : "";
      plot.series.push_back({fmt::format("cycle {}{}", cycle + 1, later), {}, nth_style(cycle)});
      plot.series.back().style.marker = Marker::none;
      plot.series.back().style.line =
          std::array{Line::solid, Line::dashed, Line::dotted}[cycle % 3];
    }
    add_piece(plot.series[cycle].points, pieces[i]);
  }
  plot.caption = fmt::format(
      "Loops of the load against {}, a cycle being a motion there and back. A structure that "
      "shakes "
      "down ends on one line, and one that ratchets moves on with each cycle.",
      plane.name());
  return plot;
}

}  // namespace equipath::reports
