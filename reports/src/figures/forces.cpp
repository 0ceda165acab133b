#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "data/stations.hpp"
#include "equipath/reports/figures.hpp"
#include "figures/drawing.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

struct Diagram {
  std::string_view force;
  const char* file;
  const char* words;
  // The section's axis along which a positive value is drawn: 1 for y and 2 for z, negative for
  // the other side, and 0 for whichever shows more.
  int axis;
};

constexpr std::array<Diagram, 11> diagrams{{
    {"N", "normal-force", "Normal force N (tension is positive)", 0},
    {"V", "shear-force", "Shear force V", 1},
    {"M", "moment", "Bending moment M (on the stretched side)", -1},
    {"Vy", "shear-force-y", "Shear force Vy", 1},
    {"Vz", "shear-force-z", "Shear force Vz", 2},
    {"T", "torque", "Torque T", 0},
    {"My", "moment-y", "Bending moment My (on the stretched side)", 2},
    {"Mz", "moment-z", "Bending moment Mz (on the stretched side)", -1},
    {"B", "bimoment", "Bimoment B", 0},
    {"Tw", "warping-torque", "Warping torque Tw", 0},
    {"Tsv", "saint-venant-torque", "Saint-Venant's torque Tsv", 0},
}};

using Ordinate = std::pair<double, Point>;  // a value, and where it is drawn

// The least and the greatest of all. If they are few, also both sides of each jump, and each
// member's extremes.
std::vector<Note> force_notes(const std::vector<Ordinate>& extremes,
                              const std::vector<Ordinate>& jumps, double largest) {
  constexpr std::size_t few = 10;
  std::vector<Note> notes;
  const auto add = [&](const Ordinate& ordinate) {
    const Note note{rounded(ordinate.first), ordinate.second};
    const bool said = std::ranges::count(notes, note.text, &Note::text) > 0;
    if (!said && std::abs(ordinate.first) > 1e-6 * largest) notes.push_back(note);
  };
  const auto [least, greatest] = std::ranges::minmax(extremes, {}, &Ordinate::first);
  add(greatest);
  add(least);
  if (jumps.size() <= few) std::ranges::for_each(jumps, add);
  if (extremes.size() <= few) std::ranges::for_each(extremes, add);
  return notes;
}

Plot force_plot(const Wireframe& frame, const StateView& state, const SectionForces& all,
                std::size_t force, const Diagram& diagram) {
  const double largest = all.largest[force];
  if (largest <= 1e-8 * all.scales[force]) return {};
  const double depth = 0.16 * frame.size / std::sqrt(std::max(1.0, frame.members.size() / 3.0));
  const double scale = (diagram.axis < 0 ? -depth : depth) / largest;
  Series positive{"positive", {}, {.colour = Colour::blue, .fill = 0.35}};
  Series negative{"negative", {}, {.colour = Colour::vermilion, .fill = 0.35}};
  Series edge{.style = {.colour = Colour::grey, .width = 1}};
  std::vector<Ordinate> extremes;
  std::vector<Ordinate> jumps;
  for (std::size_t m = 0; m < std::min(state.members, frame.members.size()); ++m) {
    const space::Axis& axis = frame.members[m].axis;
    const bool z_shows_more = length(frame.seen(axis.axes[2])) > length(frame.seen(axis.axes[1]));
    const int across = diagram.axis != 0 ? std::abs(diagram.axis) : z_shows_more ? 2 : 1;
    const auto off_axis = [&](double s, double value) {
      return frame.seen(point_at(axis, s) + scale * value * axes_at(axis, s)[across]);
    };
    // Each stretch of one sign is a polygon: out along the values and back along the axis.
    std::vector<Point> stretch;  // s and value
    const auto close = [&](bool is_positive) {
      std::vector<Point> polygon(2 * stretch.size());
      for (std::size_t i = 0; i < stretch.size(); ++i) {
        polygon[i] = off_axis(stretch[i].x, stretch[i].y);
        polygon[polygon.size() - 1 - i] = off_axis(stretch[i].x, 0);
      }
      polygon.push_back(polygon.front());
      const auto shows = [&](Point at) { return std::abs(at.y) > 1e-6 * largest; };
      if (std::ranges::none_of(stretch, shows)) return;
      add_piece(is_positive ? positive.points : negative.points, polygon);
      add_piece(edge.points, polygon);
    };
    const StationRecords stations = state.stations(m);
    for (std::size_t i = 0; i < stations.size; ++i) {
      const Point here{stations.s(i), stations.named(i, diagram.force).value_or(0)};
      if (!stretch.empty() && stretch.back().x == here.x &&
          std::abs(stretch.back().y - here.y) > 1e-3 * largest) {
        for (const Point side : {stretch.back(), here})
          jumps.emplace_back(side.y, off_axis(side.x, side.y));
      }
      if (!stretch.empty() && (stretch.back().y > 0) != (here.y > 0)) {
        const Point last = stretch.back();
        const Point zero{std::lerp(last.x, here.x, last.y / (last.y - here.y)), 0};
        stretch.push_back(zero);
        close(last.y > 0);
        stretch = {zero};
      }
      stretch.push_back(here);
    }
    if (stretch.empty()) continue;
    close(stretch.back().y > 0);
    const auto [least, greatest] = all.ranges[m][force];
    for (const auto [value, s] : {least, greatest}) {
      if (std::isfinite(value)) extremes.emplace_back(value, off_axis(s, value));
    }
  }
  if (extremes.empty()) return {};

  Plot plot = unloaded(frame, {.width = is_dense(frame) ? 0.6 : 2});
  plot.series.insert(plot.series.begin(), {positive, negative, edge});
  plot.notes = force_notes(extremes, jumps, largest);
  plot.caption = fmt::format("{} at {}, drawn on the unloaded shape.", diagram.words,
                             state_label(frame, state, ""));
  return plot;
}

}  // namespace

std::vector<std::pair<std::string, Plot>> force_diagrams(const Wireframe& frame,
                                                         const StateView& state) {
  const SectionForces all(state, frame.size);
  std::vector<std::pair<std::string, Plot>> plots;
  for (const std::string_view force : all.names) {
    const Diagram& diagram = *std::ranges::find(diagrams, force, &Diagram::force);
    plots.emplace_back(diagram.file, force_plot(frame, state, all, plots.size(), diagram));
  }
  return plots;
}

}  // namespace equipath::reports
