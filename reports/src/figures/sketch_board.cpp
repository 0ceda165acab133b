#include "figures/sketch_board.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "equipath/names.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

constexpr Colour spring_colour = Colour::blue;
constexpr std::size_t most_notes = 14;  // of one kind: more would hide the structure

double symbol_size(const Wireframe& frame) {
  double total = 0;
  for (const Wireframe::Member& member : frame.members) total += member.axis.length;
  const double typical = frame.members.empty() ? frame.size : total / frame.members.size();
  return std::clamp(0.2 * typical, 0.004 * frame.size, 0.036 * frame.size);
}

// Andrew's monotone chain. The first point is also the last.
std::vector<Point> convex_hull(std::vector<Point> points) {
  std::ranges::sort(points, {}, [](Point at) { return std::pair{at.x, at.y}; });
  std::vector<Point> hull;
  for (int side = 0; side < 2; ++side, std::ranges::reverse(points)) {
    const std::size_t kept = hull.size() + 1;
    for (const Point next : points) {
      while (hull.size() > kept &&
             dot(left_of(hull.back() - hull.end()[-2]), next - hull.back()) <= 0) {
        hull.pop_back();
      }
      hull.push_back(next);
    }
  }
  return hull;
}

std::string stiffness_text(double k, std::optional<Only> only) {
  return "k = " + rounded(k) + (only ? fmt::format(", {} only", name_of(*only)) : "");
}

}  // namespace

std::vector<double> samples_of(const Profile& profile, double from, double to, int steps) {
  std::vector<double> fractions;
  fractions.reserve(steps + 1 + 2 * profile.corners.size());
  for (int i = 0; i <= steps; ++i) fractions.push_back(std::lerp(from, to, 1.0 * i / steps));
  for (const double corner : profile.corners) {
    if (corner > from && corner < to)
      fractions.insert(fractions.end(), {corner - 1e-9, corner + 1e-9});
  }
  std::ranges::sort(fractions);
  return fractions;
}

double peak_of(const Profile& profile, double from, double to) {
  double peak = 0;
  for (const double s : samples_of(profile, from, to, profile ? 240 : 1)) {
    peak = std::max(peak, std::abs(profile(s)));
  }
  return peak;
}

std::string load_text(const char* symbol, double peak, const Profile& profile) {
  return fmt::format("{} {} {}", symbol, profile ? "up to" : "=", rounded(peak));
}

SketchBoard::SketchBoard(Wireframe drawn)
    : frame(std::move(drawn)), unit(symbol_size(frame)), taken_(frame.nodes.size()) {
  for (const Wireframe::Member& member : frame.members) {
    for (const std::size_t end : {0, 1}) taken_[member.nodes[end]].push_back(leaving(member, end));
    if (!member.length) continue;
    notes.push_back({"length " + rounded(*member.length), frame.seen(point_at(member.axis, 0.5)),
                     Colour::grey});
  }
}

Point SketchBoard::leaving(const Wireframe::Member& member, std::size_t end) const {
  return (end == 0 ? 1 : -1) * direction_of(frame.seen(axes_at(member.axis, end == 0 ? 0 : 1)[0]));
}

Point SketchBoard::free_side(std::size_t node, Point preferred) {
  const auto crowding = [&](Point side) {
    double closest = 0.55;
    for (const Point direction : taken_[node]) closest = std::max(closest, dot(direction, side));
    return closest;
  };
  const bool turn = crowding(-1 * preferred) < crowding(preferred) - 1e-9;
  return taken_[node].emplace_back((turn ? -1 : 1) * preferred);
}

void SketchBoard::add_support(std::size_t node, Point below, bool clamped,
                              std::size_t translations) {
  const bool slides = translations < (frame.spatial ? 3 : 2);
  const bool across = clamped && (!slides || translations == 0) && taken_[node].size() == 1;
  const Point away = free_side(node, across ? taken_[node][0] : below);
  clamped ? supports_.clamp(at(node), away, slides) : supports_.pin(at(node), away, slides);
}

void SketchBoard::add_end_spring(std::size_t member, std::size_t end, double k) {
  const Wireframe::Member& sprung = frame.members[member];
  const Point centre = at(sprung.nodes[end]) + 1.1 * unit * leaving(sprung, end);
  springs_.spiral(centre, 0.7);
  notes.push_back({"k = " + rounded(k), centre, spring_colour});
}

// A bed that acts both ways lies under its member.
void SketchBoard::add_foundation(const Wireframe::Member& member, std::size_t axis) {
  const auto& [moduli, only] = *member.foundation;
  const auto across = [&](double s) {
    return direction_of(frame.seen(axes_at(member.axis, s)[axis]));
  };
  const double side = (only ? only == Only::tension : across(0.5).y < 0) ? 1 : -1;
  const int count = std::clamp(static_cast<int>(member.axis.length / unit / 1.5), 2, 24);
  for (int i = 0; i < count; ++i) {
    const double s = (i + 0.5) / count;
    springs_.bed_spring(frame.seen(point_at(member.axis, s)), side * across(s));
  }
  notes.push_back({"bed " + stiffness_text(moduli[axis - 1], only),
                   frame.seen(point_at(member.axis, 0.5)) + 2.2 * side * unit * across(0.5),
                   spring_colour});
}

void SketchBoard::add_springs() {
  for (const Wireframe::Member& member : frame.members) {
    for (std::size_t k = 0; k < 3; ++k) {
      if (k > 0 && member.foundation && member.foundation->k[k - 1] > 0) add_foundation(member, k);
      for (const std::size_t end : {0, 1}) {
        if (!member.slides[end][k]) continue;
        slides_.slide(at(member.nodes[end]) + 1.7 * unit * leaving(member, end),
                      direction_of(frame.seen(axes_at(member.axis, end == 0 ? 0 : 1)[k])));
      }
    }
  }
  for (const auto& [node, freedom, others, k, only, direction] : frame.springs) {
    const std::size_t other = others.empty() ? node : others[0];
    Point middle = 0.5 * (at(node) + at(other));
    if (freedom[0] == 'r') {
      springs_.spiral(middle);
    } else if (length(at(other) - at(node)) > unit / 4) {
      springs_.spring(at(node), at(other));
      taken_[node].push_back(direction_of(at(other) - at(node)));
      taken_[other].push_back(direction_of(at(node) - at(other)));
    } else {
      const Point along =
          direction_of(frame.seen(direction.value_or(global_axes[freedom[1] - 'x'])));
      const Point away = free_side(node, -1 * along);
      middle = at(node) + 2 * unit * away;
      others.empty() ? springs_.ground_spring(at(node), away)
                     : springs_.spring(at(node), at(node) + 4 * unit * away);
    }
    notes.push_back({stiffness_text(k, only), middle, spring_colour});
  }
}

Point SketchBoard::add_arrow(Symbols& symbols, std::size_t node, Point vector, bool doubled) {
  const Point direction = direction_of(vector);
  const Point side = free_side(node, -1 * direction);
  const auto in_line = [&](Point other) { return dot(other, side) > 0.98; };
  const bool hidden = std::ranges::count_if(taken_[node], in_line) > 1;  // itself and another
  const Point start = at(node) + (hidden ? 1.1 : 0) * unit * left_of(direction);
  const Point near = start + 0.3 * unit * side;
  const Point far = start + 4.2 * unit * side;
  const bool pulls = dot(side, direction) > 0;
  symbols.arrow(pulls ? near : far, pulls ? far : near, 0.7, doubled);
  return far;
}

void SketchBoard::note_load(const std::string& text, Point place, Colour colour) {
  if (load_notes_.size() > most_notes) return;
  for (LoadNote& old : load_notes_) {
    if (old.note.text != text || length(old.note.at - place) > 0 || old.last_step + 1 != step)
      continue;
    old.last_step = step;
    return;
  }
  load_notes_.push_back({{text, place, colour}, step, step});
}

void SketchBoard::add_diaphragms(Plot& plot) const {
  Series floors{
      "diaphragm", {}, {.colour = Colour::sky, .width = 8, .fill = frame.spatial ? 0.3 : 0}};
  Series lines{.style = {.colour = Colour::sky, .width = 1.2}};  // a floor may be seen edge on
  for (const space::Diaphragm& diaphragm : frame.diaphragms) {
    std::vector<Point> points;
    points.reserve(diaphragm.nodes.size());
    for (const std::size_t node : diaphragm.nodes) points.push_back(at(node));
    add_piece(floors.points, convex_hull(points));
  }
  if (frame.spatial) lines.points = floors.points;
  if (!floors.points.empty()) plot.series.insert(plot.series.end(), {floors, lines});
}

// A series for each kind of member.
void SketchBoard::add_members(Plot& plot) const {
  const double width = is_dense(frame) ? 0.8 : 2.6;
  Series plain{"", {}, {.width = width}};
  Series rigid{"rigid", {}, {.width = 2.6 * width}};
  Series cables{"cable", {}, {Colour::orange, Line::solid, 0.8 * width}};
  Series ties{"tension only", {}, {Colour::black, Line::dashed, 0.6 * width}};
  Series struts{"compression only", {}, {Colour::wine, Line::dashed, width}};
  for (const Wireframe::Member& member : frame.members) {
    Series& series = member.element == "rigid"      ? rigid
                     : member.element == "cable"    ? cables
                     : member.only == Only::tension ? ties
                     : member.only                  ? struts
                                                    : plain;
    add_member(series.points, frame, member.axis);
  }
  plot.series.insert(plot.series.end(), {plain, rigid, cables, ties, struts});
}

void SketchBoard::add_joints(Plot& plot) const {
  std::vector<Point> hinges;
  for (const Wireframe::Member& member : frame.members) {
    for (const std::size_t end : {0, 1}) {
      const Point node = at(member.nodes[end]);
      if (member.is_axial() && !is_dense(frame)) hinges.push_back(node);
      if (member.hinges[end]) hinges.push_back(node + 0.5 * unit * leaving(member, end));
    }
  }
  if (frame.nodes.size() <= most_notes) {
    Series& dots = plot.series.emplace_back();
    dots.style = {.line = Line::none, .marker = Marker::circle, .size = 0.55};
    for (std::size_t node = 0; node < frame.nodes.size(); ++node) {
      dots.points.push_back(at(node));
      plot.notes.push_back({frame.nodes[node].name, at(node)});
    }
  }
  plot.series.push_back({"", hinges, {Colour::white, Line::none, 1, Marker::circle, 0.75}});
  plot.series.push_back(
      {"hinge", hinges, {Colour::black, Line::none, 1, Marker::open_circle, 0.75}});
}

Plot SketchBoard::finish(Plot plot) const {
  plot.caption = "The model, to scale, with its loads at load factor 1.";
  add_diaphragms(plot);
  add_members(plot);
  std::vector<Point> links;
  for (const Wireframe::Attachment& link : frame.links) {
    for (const std::size_t other : link.others) add_piece(links, {at(link.node), at(other)});
  }
  plot.series.insert(
      plot.series.end(),
      {{"support", supports_.points(), {.colour = Colour::grey, .width = 1.3}},
       {"spring", springs_.points(), {.colour = spring_colour, .width = 1.4}},
       {"sliding end", slides_.points(), {.colour = Colour::wine, .width = 1.6}},
       {"link", links, {.colour = Colour::purple, .line = Line::dotted}},
       {"load", loads.points(), {load_colour, Line::solid, is_dense(frame) ? 0.7 : 1.5}},
       {"prescribed", motions.points(), {motion_colour, Line::solid, 1.7}}});
  for (auto [note, first, last] : load_notes_) {
    if (frame.steps > 1) {
      note.text += first == last ? fmt::format(" (step {})", first)
                                 : fmt::format(" (steps {}–{})", first, last);
    }
    if (load_notes_.size() <= most_notes) plot.notes.push_back(note);
  }
  if (notes.size() <= most_notes) plot.notes.insert(plot.notes.end(), notes.begin(), notes.end());
  add_joints(plot);
  return plot;
}

}  // namespace equipath::reports
