// The sketch of a plane model.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>

#include "equipath/axis.hpp"
#include "equipath/names.hpp"
#include "equipath/reports/figures.hpp"
#include "figures/sketch_board.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

// Directions along and across a member's unstressed axis.
Point tangent_at(const Axis& axis, double s) { return heading(axis.angle + s * axis.sweep); }
Point normal_at(const Axis& axis, double s) { return left_of(tangent_at(axis, s)); }

// How the depth of a member's section varies, roughly; nothing if the section is the same all
// along.
Profile depth_of(const Model& model, const Member& member) {
  if (member.element == "rigid" || member.section >= model.sections.size()) return {};
  const Taper& taper = model.sections[member.section].taper;
  if (taper.I) return {[&taper](double s) { return std::cbrt(taper.I(s)); }};
  for (const Profile* other : {&taper.A, &taper.E, &taper.yield, &taper.shear_area}) {
    if (*other) return *other;
  }
  return taper.G;
}

class PlaneSketcher {
 public:
  explicit PlaneSketcher(const Model& model) : model_(model), board_(model) {}

  Plot draw() {
    Plot plot = unloaded(board_.frame, {});
    plot.series = {{"tapered", {}, {.colour = Colour::grey, .fill = 0.4}}};
    for (std::size_t m = 0; m < model_.members.size(); ++m) {
      const Member& member = model_.members[m];
      if (const Profile depth = depth_of(model_, member))
        add_piece(plot.series[0].points, band(axis_of(model_, member), depth));
      for (const std::size_t end : {0, 1}) {
        if (const auto k = member.end_springs[end]) board_.add_end_spring(m, end, *k);
      }
    }
    add_supports();
    board_.add_springs();
    for (const Step& step : model_.steps) {
      ++board_.step;
      for (const NodalLoad& load : step.nodal_loads) add_load(load);
      for (const MemberLoad& load : step.member_loads) add_load(load);
      for (const PointLoad& load : step.point_loads) add_load(load);
      for (const PrescribedDisplacement& motion : step.displacements) add_motion(motion);
    }
    return board_.finish(std::move(plot));
  }

 private:
  // The outline of a member whose depth varies.
  std::vector<Point> band(const Axis& axis, const Profile& depth) const {
    constexpr int pieces = 64;
    double deepest = 0;
    for (int i = 0; i <= pieces; ++i) deepest = std::max(deepest, depth(1.0 * i / pieces));
    std::vector<Point> outline(2 * pieces + 2);
    for (int i = 0; i <= pieces; ++i) {
      const double s = 1.0 * i / pieces;
      const Point half = 0.8 * unit_ * depth(s) / deepest * normal_at(axis, s);
      outline[i] = point_at(axis, s) + half;
      outline[2 * pieces + 1 - i] = point_at(axis, s) - half;
    }
    return outline;
  }

  // The direction of a translation that is held, which an incline turns.
  Point held_direction(Freedom freedom) const {
    const auto incline = std::ranges::find(model_.inclines, freedom.node, &Incline::node);
    const Point x = incline == model_.inclines.end() ? Point{1, 0} : heading(incline->angle);
    return freedom.dof == Dof::ux ? x : left_of(x);
  }

  void add_supports() {
    std::map<std::size_t, std::array<bool, 3>> held;
    for (const Freedom freedom : model_.supports) held[freedom.node][index_of(freedom.dof)] = true;
    for (const auto& [node, freedoms] : held) {
      const auto [x, y, turn] = freedoms;
      board_.add_support(node, -1 * held_direction({node, y ? Dof::uy : Dof::ux}), turn,
                         (x ? 1 : 0) + (y ? 1 : 0));
      if (!x && !y) board_.notes.push_back({"only rz held", board_.at(node), Colour::grey});
    }
  }

  static std::string text_of(const char* symbol, double value, const MemberLoad& load) {
    return load_text(symbol, value * peak_of(load.profile, load.from, load.to), load.profile);
  }

  static std::string offset_text(double y) { return y == 0 ? "" : ", at y = " + rounded(y); }

  Point add_turn(Symbols& symbols, Point at, double value) const {
    symbols.turning_arrow(at, value > 0);
    return at + 1.7 * unit_ * heading(1);
  }

  void add_load(const NodalLoad& load) {
    for (const Point force : {Point{load.fx, 0}, Point{0, load.fy}}) {
      if (length(force) == 0) continue;
      board_.note_load(rounded(length(force)) + (load.follower ? ", follower" : ""),
                       board_.add_arrow(board_.loads, load.node, force));
    }
    if (load.mz != 0)
      board_.note_load(rounded(std::abs(load.mz)),
                       add_turn(board_.loads, board_.at(load.node), load.mz));
  }

  void add_motion(const PrescribedDisplacement& motion) {
    const auto [node, dof] = motion.freedom;
    const double sense = motion.value < 0 ? -1 : 1;
    const bool settles = std::ranges::count(model_.supports, motion.freedom) > 0;
    board_.note_load(
        fmt::format("{}{} = {}", settles ? "settles " : "", name_of(dof), rounded(motion.value)),
        dof == Dof::rz
            ? add_turn(board_.motions, board_.at(node), sense)
            : board_.add_arrow(board_.motions, node, sense * held_direction(motion.freedom)),
        motion_colour);
  }

  // Where an arrow ends that points at a member: beside the axis, if it would hide in it.
  Point target(const Axis& axis, double s, Point direction) const {
    const bool beside = std::abs(dot(direction, normal_at(axis, s))) < 0.2;
    return point_at(axis, s) + (beside ? 0.8 : 0) * unit_ * normal_at(axis, s);
  }

  void add_load(const PointLoad& load) {
    const Axis axis = axis_of(model_, model_.members[load.member]);
    const Point x = load.axes == LoadAxes::member ? tangent_at(axis, load.at) : Point{1, 0};
    for (const Point force : {load.fx * x, load.fy * left_of(x)}) {
      if (length(force) == 0) continue;
      const Point direction = (1 / length(force)) * force;
      const Point tip = target(axis, load.at, direction) + load.offset * normal_at(axis, load.at);
      if (load.offset != 0) board_.loads.line({point_at(axis, load.at), tip});
      board_.loads.arrow(tip - 4.2 * unit_ * direction, tip - 0.15 * unit_ * direction);
      board_.note_load(rounded(length(force)) + offset_text(load.offset),
                       tip - 4.2 * unit_ * direction);
    }
    if (load.mz != 0) {
      board_.note_load(rounded(std::abs(load.mz)),
                       add_turn(board_.loads, point_at(axis, load.at), load.mz));
    }
  }

  void add_load(const MemberLoad& load) {
    const Axis axis = axis_of(model_, model_.members[load.member]);
    const auto add_dead = [&](Point q, const char* remark) {
      if (length(q) == 0) return;
      add_row(load, text_of("q", length(q), load) + remark + offset_text(load.offset),
              [&](double s) {
                const Point x = load.axes == LoadAxes::member ? tangent_at(axis, s) : Point{1, 0};
                return (1 / length(q)) * (q.x * x + q.y * left_of(x));
              });
    };
    if (load.axes == LoadAxes::projected) {
      for (const Point q : {Point{load.qx, 0}, Point{0, load.qy}}) add_dead(q, ", projected");
    } else {
      add_dead({load.qx, load.qy}, "");
    }
    if (load.pressure != 0) {
      add_row({.member = load.member, .from = load.from, .to = load.to, .profile = load.profile},
              text_of("p", std::abs(load.pressure), load),
              [&](double s) { return std::copysign(1.0, load.pressure) * normal_at(axis, s); });
    }
    const Point middle = point_at(axis, (load.from + load.to) / 2);
    if (load.qmz != 0) {
      const double span = axis.length * (load.to - load.from) / unit_;
      const int count = std::clamp(static_cast<int>(span / 3), 1, 16);
      for (int i = 0; i < count; ++i) {
        const double s = std::lerp(load.from, load.to, (i + 0.5) / count);
        board_.loads.turning_arrow(point_at(axis, s), load.qmz * load.profile(s) > 0, 0.55);
      }
      board_.note_load(text_of("m", std::abs(load.qmz), load), middle);
    }
    if (load.strain != 0) board_.note_load(text_of("ε₀", load.strain, load), middle);
    if (load.curvature != 0) board_.note_load(text_of("κ₀", load.curvature, load), middle);
  }

  // Arrows whose lengths follow the load's profile, with a line along their tails. Those of a
  // projected load stand on the projection. Rows that overlap on a member are stacked.
  void add_row(const MemberLoad& load, const std::string& text,
               const std::function<Point(double)>& direction_at) {
    const Axis axis = axis_of(model_, model_.members[load.member]);
    const double peak = peak_of(load.profile, load.from, load.to);
    if (peak == 0) return;
    const std::vector<double> fine =
        samples_of(load.profile, load.from, load.to, load.profile || axis.sweep != 0 ? 48 : 1);
    const Point way = direction_at((load.from + load.to) / 2);
    double upstream = HUGE_VAL;
    for (const double s : fine) upstream = std::min(upstream, dot(point_at(axis, s), way));
    const bool across = std::abs(dot(way, normal_at(axis, (load.from + load.to) / 2))) >= 0.2;
    const double lift = (0.15 + (across ? 2.5 * layer_of(load, text, way) : 0)) * unit_;
    const auto arrow_at = [&](double s) {
      const Point direction = direction_at(s);
      Point foot = target(axis, s, direction) + load.offset * normal_at(axis, s);
      if (load.axes == LoadAxes::projected) foot = foot - (dot(foot, way) - upstream) * way;
      foot = foot - lift * direction;
      return std::array{foot - 2.1 * unit_ * load.profile(s) / peak * direction, foot};
    };
    const double span = axis.length * (load.to - load.from) / unit_;
    const int steps = std::clamp(static_cast<int>(span / (across ? 2 : 3)), 2, 24);
    for (int i = 0; i <= steps; ++i) {
      const auto [tail, tip] = arrow_at(std::lerp(load.from, load.to, 1.0 * i / steps));
      if (length(tip - tail) > 0.6 * unit_ && (across || i > 0)) board_.loads.arrow(tail, tip, 0.5);
    }
    std::vector<Point> tails;
    tails.reserve(fine.size());
    for (const double s : fine) tails.push_back(arrow_at(s)[0]);
    if (across) board_.loads.line(tails);
    const auto size = [&](double s) { return std::abs(load.profile(s)); };
    board_.note_load(text, arrow_at(load.profile ? std::ranges::max(fine, {}, size)
                                                 : (load.from + load.to) / 2)[0]);
  }

  // The lowest layer over a member in which a row is free, or is drawn already.
  int layer_of(const MemberLoad& load, const std::string& text, Point way) {
    std::vector<Row>& rows = rows_[load.member];
    int layer = 0;
    for (const Row& row : rows) {
      if (row.from >= load.to || row.to <= load.from || dot(row.way, way) < 0.5) continue;
      if (row.text == text && row.from == load.from && row.to == load.to) return row.layer;
      layer = std::min(std::max(layer, row.layer + 1), 3);
    }
    rows.push_back({text, load.from, load.to, way, layer});
    return layer;
  }

  struct Row {
    std::string text;
    double from;
    double to;
    Point way;
    int layer;
  };

  const Model& model_;
  SketchBoard board_;
  double unit_ = board_.unit;
  std::map<std::size_t, std::vector<Row>> rows_{};  // by member
};

}  // namespace

Plot sketch(const Model& model) { return PlaneSketcher(model).draw(); }

}  // namespace equipath::reports
