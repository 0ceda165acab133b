// Pictures within a page. They need no gnuplot, and a front page with a hundred of them is one
// file.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equipath/reports/site.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

constexpr Point canvas{600, 400};  // three times its size on a page, so that whole numbers will do
constexpr double canvas_margin = 36;
constexpr std::size_t most_thumbnail_bytes = 40000;  // of a series

// The units of the canvas for one of x and of y.
Point canvas_scale(const Plot& plot, const Box& box) {
  Point scale{(canvas.x - 2 * canvas_margin) / (box.high.x - box.low.x),
              (canvas.y - 2 * canvas_margin) / (box.high.y - box.low.y)};
  if (plot.to_scale) scale.x = scale.y = std::min(scale.x, scale.y);
  return {std::isfinite(scale.x) ? scale.x : 0, std::isfinite(scale.y) ? scale.y : 0};
}

Point on_canvas(Point point, Point scale, const Box& box) {
  return {canvas.x / 2 + scale.x * (point.x - (box.low.x + box.high.x) / 2),
          canvas.y / 2 - scale.y * (point.y - (box.low.y + box.high.y) / 2)};
}

std::string hexadecimal(Colour colour) {
  return fmt::format("#{:06x}", static_cast<std::uint32_t>(colour));
}

// An SVG path through every `stride`-th piece. A point by itself shows as a dot.
std::string path_data(const Plot& plot, const Series& series, const Box& box, std::size_t stride) {
  const Point scale = canvas_scale(plot, box);
  std::string data;
  std::string last;
  std::size_t piece = 0;
  for (const Point point : series.points) {
    if (!can_show(plot, point)) {
      last.clear();
      ++piece;
    } else if (piece % stride == 0) {
      const auto [x, y] = on_canvas(point, scale, box);
      const std::string here = fmt::format("{:.0f} {:.0f}", x, y);
      if (series.style.line == Line::none) {
        data += "M" + here + "h0";
      } else if (here != last) {
        data += (last.empty() ? "M" : " ") + here;
      }
      last = here;
    }
  }
  return data;
}

}  // namespace

Html thumbnail(const Plot& plot) {
  Html paths;
  const Box box = extent(plot).value_or(Box{});
  for (const Series& series : plot.series) {
    const Style& style = series.style;
    if (style.fill > 0 || style.marker == Marker::open_circle) continue;
    std::string data = path_data(plot, series, box, 1);
    if (data.size() > most_thumbnail_bytes)
      data = path_data(plot, series, box, data.size() / most_thumbnail_bytes + 1);
    if (data.empty()) continue;
    const double width = style.line == Line::none ? 16 * style.size : 2.4 * style.width;
    paths += tag("path", {},
                 {{"d", data},
                  {"stroke", hexadecimal(style.colour)},
                  {"stroke-width", fmt::format("{:.1f}", width)},
                  {"class", style.line > Line::solid ? "dashed" : ""}});
  }
  return tag("svg", paths,
             {{"viewBox", fmt::format("0 0 {} {}", canvas.x, canvas.y)},
              {"class", "thumbnail"},
              {"aria-hidden", "true"}});
}

Html labelled_picture(const Plot& plot) {
  constexpr double offset = 6;  // of a note from its point
  constexpr Point letter{6.5, 13};
  Html parts;
  const Box box = extent(plot).value_or(Box{});
  for (const Series& series : plot.series) {
    const Style& style = series.style;
    parts +=
        tag("path", {},
            {{"d", path_data(plot, series, box, 1)},
             {"stroke", hexadecimal(style.colour)},
             {"stroke-width", rounded(style.line == Line::none ? 7 * style.size : style.width)},
             {"stroke-dasharray", style.line > Line::solid ? "5 5" : "none"},
             {"fill", hexadecimal(style.colour)},
             {"fill-opacity", rounded(style.fill)}});
  }
  std::vector<Box> taken;
  for (const Note& note : plot.notes) {
    const Point at = on_canvas(note.at, canvas_scale(plot, box), box);
    const double width = letter.x * static_cast<double>(note.text.size());
    for (const Point corner : {Point{offset, -offset}, Point{-offset - width, -offset},
                               Point{offset, letter.y}, Point{-offset - width, letter.y}}) {
      const Point low{std::max(0.0, std::min(at.x + corner.x, canvas.x - width)), at.y + corner.y};
      const Box place{low, {low.x + width, low.y + letter.y}};
      const auto covers = [&](const Box& other) {
        return place.low.x < other.high.x && other.low.x < place.high.x &&
               place.low.y < other.high.y && other.low.y < place.high.y;
      };
      if (std::ranges::any_of(taken, covers)) continue;
      taken.push_back(place);
      parts +=
          tag("text", note.text,
              {{"x", rounded(low.x)}, {"y", rounded(low.y)}, {"fill", hexadecimal(note.colour)}});
      break;
    }
  }
  return tag("figure", tag("svg", parts,
                           {{"viewBox", fmt::format("0 0 {} {}", canvas.x, canvas.y)},
                            {"class", "thumbnail"},
                            {"font-size", "12"}}));
}

}  // namespace equipath::reports
