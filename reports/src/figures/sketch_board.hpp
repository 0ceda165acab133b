// A sketch in the making. It draws what plane and space models have in common, and knows the size
// of the symbols and where each node still has room for one.
#pragma once

#include <string>
#include <vector>

#include "figures/drawing.hpp"
#include "figures/symbols.hpp"

namespace equipath::reports {

inline constexpr Colour load_colour = Colour::vermilion;
inline constexpr Colour motion_colour = Colour::green;

// Fractions from `from` to `to` in equal steps, and both sides of each corner of the profile.
std::vector<double> samples_of(const Profile& profile, double from, double to, int steps);
double peak_of(const Profile& profile, double from, double to);

// Such as "q = 2", or "q up to 2" if it varies.
std::string load_text(const char* symbol, double peak, const Profile& profile);

class SketchBoard {
 public:
  explicit SketchBoard(Wireframe drawn);

  Point at(std::size_t node) const { return frame.seen(frame.nodes[node].position); }

  // `below` points into the ground. The clamp of a single member stands across it instead, if it
  // holds every translation or none.
  void add_support(std::size_t node, Point below, bool clamped, std::size_t translations);
  void add_end_spring(std::size_t member, std::size_t end, double k);
  void add_springs();  // and the foundations and sliding ends

  // An arrow that ends at the node, or starts there if there is more room. Returns its far end.
  Point add_arrow(Symbols& symbols, std::size_t node, Point vector, bool doubled = false);

  // A load that step after step repeats gets one note.
  void note_load(const std::string& text, Point place, Colour colour = load_colour);

  // Adds the members, the joints and all that was drawn to a plot that has what lies behind them.
  Plot finish(Plot plot) const;

  const Wireframe frame;
  const double unit;
  Symbols loads{unit};
  Symbols motions{unit};
  std::vector<Note> notes{};
  std::size_t step = 0;  // whose loads are being drawn, from 1

 private:
  struct LoadNote {
    Note note;
    std::size_t first_step;
    std::size_t last_step;
  };

  // The direction in which a member leaves its first or second node.
  Point leaving(const Wireframe::Member& member, std::size_t end) const;
  // `preferred` or its opposite, whichever has more room at the node. It is taken from then on.
  Point free_side(std::size_t node, Point preferred);
  void add_foundation(const Wireframe::Member& member, std::size_t axis);
  void add_diaphragms(Plot& plot) const;
  void add_members(Plot& plot) const;
  void add_joints(Plot& plot) const;

  std::vector<std::vector<Point>> taken_;  // the directions in which something is drawn, by node
  Symbols supports_{unit};
  Symbols springs_{unit};
  Symbols slides_{unit};
  std::vector<LoadNote> load_notes_{};
};

}  // namespace equipath::reports
