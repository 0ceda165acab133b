#include "plot/script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "plot/layout.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

constexpr double pixels_per_inch = 108;  // at which pdfcairo's letters are as large as the SVG's

// A string that gnuplot takes as text. It would run a backtick's content and expand an @.
std::string literal(std::string_view text) {
  std::string out = "\"";
  for (const char c : one_line(text)) {
    // The SVG terminal passes "&#x" and "]]>" on as markup, so a word joiner goes in between.
    if ((c == '#' && out.ends_with('&')) || (c == '>' && out.ends_with("]]"))) out += "\u2060";
    if (c == '\\' || c == '"') out += '\\';
    out += c == '`' ? "\\140" : c == '@' ? "\\100" : std::string(1, c);
  }
  return out + '"';
}

std::string rgb(Colour colour) {
  return fmt::format("rgb \"#{:06x}\"", static_cast<std::uint32_t>(colour));
}

bool shows(const Plot& plot, const Series& series) {
  return std::ranges::any_of(series.points, [&](Point point) { return can_show(plot, point); });
}

std::string with(const Style& style) {
  const std::string colour = "linecolor " + rgb(style.colour);
  if (style.fill > 0) {
    return fmt::format("filledcurves closed fillstyle transparent solid {} noborder {}", style.fill,
                       colour);
  }
  const std::string line = fmt::format("linewidth {} dashtype {}", style.width,
                                       style.line == Line::dashed   ? "(6,5)"
                                       : style.line == Line::dotted ? "(1,5)"
                                                                    : "solid");
  const std::string point =
      fmt::format("pointtype {} pointsize {}", static_cast<int>(style.marker), style.size);
  if (style.line == Line::none) return fmt::format("points {} linewidth 1.3 {}", point, colour);
  if (style.marker == Marker::none) return fmt::format("lines {} {}", line, colour);
  return fmt::format("linespoints {} {} {}", line, point, colour);
}

std::string screen(const Layout& layout, Point at) {
  return fmt::format("screen {:.4f}, screen {:.4f}", at.x / picture_width, at.y / layout.height);
}

void write_axis(std::ostream& gnuplot, char axis, const Ruler& ruler) {
  if (ruler.log) gnuplot << fmt::format("set logscale {}\n", axis);
  gnuplot << fmt::format("set {}range [{:.12g}:{:.12g}]\n", axis, ruler.low, ruler.high);
  std::string ticks;
  for (const Tick& tick : ruler.ticks) {
    ticks += fmt::format("{}\"{}\" {:.12g}", ticks.empty() ? "" : ", ", tick.text, tick.value);
  }
  gnuplot << fmt::format("set {}tics nomirror out scale 0.4 offset {} ({})\n", axis,
                         axis == 'x' ? "0,0.35" : "0.5,0", ticks);
}

// In the corner that the scales would have had.
void write_triad(std::ostream& gnuplot, const Plot& plot, const Layout& layout) {
  gnuplot << fmt::format(
      "unset border\nunset tics\nset xrange [{:.12g}:{:.12g}]\nset yrange [{:.12g}:{:.12g}]\n",
      layout.x.low, layout.x.high, layout.y.low, layout.y.high);
  for (std::size_t i = 0; i < plot.triad.size(); ++i) {
    const auto at = [&](double reach) {
      return screen(layout, {32 + reach * plot.triad[i].x,
                             layout.frame.low.y + 18 + reach * plot.triad[i].y});
    };
    gnuplot << fmt::format("set arrow from {} to {} nohead linecolor {}\n", at(0), at(20),
                           rgb(Colour::grey))
            << fmt::format("set label \"{}\" at {} center\n", "xyz"[i], at(28));
  }
}

void write_frame(std::ostream& gnuplot, const Plot& plot, const Layout& layout) {
  const auto& [low, high] = layout.frame;
  gnuplot << fmt::format(
      "set lmargin at screen {:.5f}\nset rmargin at screen {:.5f}\n"
      "set bmargin at screen {:.5f}\nset tmargin at screen {:.5f}\n",
      low.x / picture_width, high.x / picture_width, low.y / layout.height, high.y / layout.height);
  if (!plot.triad.empty()) return write_triad(gnuplot, plot, layout);
  gnuplot << "set border 3 back linecolor " << rgb(Colour::grey) << '\n'
          << "set tics textcolor " << rgb(Colour::black) << '\n';
  if (!plot.to_scale) gnuplot << "set grid back linetype 1 linecolor rgb \"#e8e8e8\"\n";
  write_axis(gnuplot, 'x', layout.x);
  write_axis(gnuplot, 'y', layout.y);
  gnuplot << fmt::format("set label {} at {} center\n", literal(shortened(plot.x.label, 48)),
                         screen(layout, {(low.x + high.x) / 2, low.y - 37}))
          << fmt::format("set label {} at {} center rotate by 90\n",
                         literal(shortened(plot.y.label, 38)),
                         screen(layout, {13, (low.y + high.y) / 2}));
}

}  // namespace

std::string plot_data(const Plot& plot) {
  std::string data = fmt::format("# {}\n# x: {}\n# y: {}\n", one_line(plot.caption),
                                 one_line(plot.x.label), one_line(plot.y.label));
  int index = 0;
  for (const Series& series : plot.series) {
    if (!shows(plot, series)) continue;
    data += fmt::format("{}# index {}: {}\n", index > 0 ? "\n\n" : "", index,
                        series.label.empty() ? "no label" : one_line(series.label));
    ++index;
    bool started = false;
    bool broken = false;
    for (const Point point : series.points) {
      if (can_show(plot, point)) {
        data += fmt::format("{}{} {}\n", broken ? "\n" : "", point.x, point.y);
        started = true;
      }
      broken = started && !can_show(plot, point);
    }
  }
  return data;
}

void write_script(std::ostream& gnuplot, const Plot& plot, const std::string& name) {
  const Layout layout = lay_out(plot);
  gnuplot << fmt::format(
      "# In this folder, \"gnuplot {0}.gp\" draws {0}.svg from {0}.dat,\n"
      "# and \"gnuplot -e pdf=1 {0}.gp\" draws {0}.pdf.\n"
      "reset\nset encoding utf8\nif (exists(\"pdf\")) {{\n"
      "  set terminal pdfcairo size {4:.4f},{5:.4f} noenhanced rounded font \"sans-serif,{3}\" "
      "fontscale 0.5 linewidth 0.8 pointscale 0.55\n  set output \"{0}.pdf\"\n}} else {{\n"
      "  set terminal svg size {1},{2} fixed noenhanced rounded font \"sans-serif,{3}\" "
      "background \"#ffffff\"\n  set output \"{0}.svg\"\n}}\n",
      name, picture_width, layout.height, font_size, picture_width / pixels_per_inch,
      layout.height / pixels_per_inch);
  write_frame(gnuplot, plot, layout);
  for (const PlacedText& note : layout.notes) {
    gnuplot << fmt::format("set label {} at {} center front textcolor {}\n", literal(note.text),
                           screen(layout, note.at), rgb(note.colour));
  }
  gnuplot << "set key Left reverse samplen 2 noautotitle\nplot";
  int index = 0;
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    if (!shows(plot, plot.series[i])) continue;
    gnuplot << fmt::format("{} \\\n  \"{}.dat\" index {} with {}", index > 0 ? "," : "", name,
                           index, with(plot.series[i].style));
    ++index;
    const PlacedText& entry = layout.key[i];
    if (entry.text.empty()) continue;
    gnuplot << fmt::format(" title {} at {}", literal(entry.text), screen(layout, entry.at));
  }
  gnuplot << "\nunset output\n";
}

}  // namespace equipath::reports
