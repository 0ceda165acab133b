// The sketch of a space model. A load is drawn by its components, since a projection would hide
// the direction of their sum, and a moment as an arrow with two heads.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "equipath/reports/figures.hpp"
#include "figures/pose.hpp"
#include "figures/sketch_board.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

class SpaceSketcher {
 public:
  explicit SpaceSketcher(const space::Model& model) : model_(model), board_(model) {}

  Plot draw() {
    add_supports();
    board_.add_springs();
    Series outlines{"sections, enlarged if small", {}, {.colour = Colour::black, .width = 1}};
    Pose sections = unloaded_pose(frame_);
    for (std::size_t m = 0; m < model_.members.size(); ++m) {
      const space::Member& member = model_.members[m];
      if (member.twist == 0 && (!member.y_axis || frame_.members[m].shape)) sections[m].clear();
      if (!is_dense(frame_)) add_outline(frame_.members[m], outlines.points);
      for (const std::size_t end : {0, 1}) {
        if (member.ends[end].warps_freely) {
          const Vector3 near = point_at(frame_.members[m].axis, end == 0 ? 0.1 : 0.9);
          board_.notes.push_back({"warps freely", frame_.seen(near), Colour::grey});
        }
        for (const std::optional<double>& k : member.ends[end].springs) {
          if (k) board_.add_end_spring(m, end, *k);
        }
      }
    }
    for (const space::Step& step : model_.steps) {
      ++board_.step;
      for (const space::NodalLoad& load : step.nodal_loads) add_load(load);
      for (const space::MemberLoad& load : step.member_loads) add_load(load);
      for (const space::PointLoad& load : step.point_loads) add_load(load);
      for (const space::PrescribedDisplacement& motion : step.displacements) add_motion(motion);
    }
    Plot plot = unloaded(frame_, {});
    plot.series.clear();
    add_fins(plot, frame_, sections, Colour::grey);
    plot = board_.finish(std::move(plot));
    if (!outlines.points.empty()) plot.series.push_back(std::move(outlines));
    return plot;
  }

 private:
  Point along(const Vector3& vector) const { return direction_of(frame_.seen(vector)); }

  Vector3 held_axis(std::size_t node, std::size_t axis) const {
    const auto incline = std::ranges::find(model_.inclines, node, &space::Incline::node);
    if (incline == model_.inclines.end()) return global_axes[axis];
    return turned_by((incline->angle / length(incline->axis)) * incline->axis, global_axes)[axis];
  }

  // Beside the middle, where a load is likeliest.
  void add_outline(const Wireframe::Member& member, std::vector<Point>& points) const {
    constexpr double s = 0.3;
    const space::Axes axes = axes_at(member.axis, s);
    for (const std::vector<Point>& loop : member.outline(s)) {
      const double factor =
          std::max(1.0, 2.6 * board_.unit / std::max(member.shape->depth, member.shape->width));
      for (std::size_t i = 0; i <= loop.size(); ++i) {
        const auto [y, z] = factor * loop[i % loop.size()];
        points.push_back(frame_.seen(point_at(member.axis, s) + y * axes[1] + z * axes[2]));
      }
      points.push_back(gap);
    }
  }

  // What is neither a clamp nor a ball joint lists the freedoms that it holds.
  void add_supports() {
    std::map<std::size_t, std::vector<space::Dof>> held;
    for (const space::Freedom freedom : model_.supports) held[freedom.node].push_back(freedom.dof);
    for (const std::size_t node : model_.warping_supports) held.try_emplace(node);
    for (auto& [node, dofs] : held) {
      std::ranges::sort(dofs);
      const auto turns = static_cast<std::size_t>(
          std::ranges::count_if(dofs, [](space::Dof dof) { return dof >= space::Dof::rx; }));
      const std::size_t moves = dofs.size() - turns;
      const Vector3 normal = moves == 1 ? held_axis(node, index_of(dofs[0])) : frame_.vertical;
      if (!dofs.empty()) board_.add_support(node, -1 * along(normal), turns == 3, moves);
      std::string names;
      for (const space::Dof dof : dofs) names += fmt::format("{} ", name_of(dof));
      if (moves == 3 && turns % 3 == 0) names.clear();
      if (std::ranges::count(model_.warping_supports, node) > 0) names += "warping ";
      if (!names.empty()) board_.notes.push_back({names + "held", board_.at(node), Colour::grey});
    }
  }

  void add_load(const space::NodalLoad& load) {
    for (std::size_t i = 0; i < 6; ++i) {
      const double value = (i < 3 ? load.force : load.moment)[i % 3];
      if (value == 0) continue;
      board_.note_load(
          rounded(std::abs(value)) + (load.follower ? ", follower" : ""),
          board_.add_arrow(board_.loads, load.node, along(value * global_axes[i % 3]), i >= 3));
    }
  }

  void add_motion(const space::PrescribedDisplacement& motion) {
    const auto [node, dof] = motion.freedom;
    if (motion.value == 0) return;
    const Point direction = along(motion.value * held_axis(node, index_of(dof) % 3));
    board_.note_load(fmt::format("{} = {}{}", name_of(dof), rounded(motion.value),
                                 motion.others_free ? ", others free" : ""),
                     board_.add_arrow(board_.motions, node, direction, dof >= space::Dof::rx),
                     motion_colour);
  }

  // An arrow along the i-th of a load's axes that ends on a member. Returns its tail.
  template <class Load>
  Point add_pointer(const Load& load, double s, std::size_t i, double reach, bool doubled) {
    const space::Axis& axis = frame_.members[load.member].axis;
    const Vector3 way = load.axes == LoadAxes::member ? axes_at(axis, s)[i] : global_axes[i];
    const auto [y, z] = doubled ? std::array{0.0, 0.0} : load.offset;
    const Point tip =
        frame_.seen(point_at(axis, s) + y * axes_at(axis, s)[1] + z * axes_at(axis, s)[2]);
    if (y != 0 || z != 0) board_.loads.line({frame_.seen(point_at(axis, s)), tip});
    const Point tail = tip - reach * board_.unit * along(way);
    if (std::abs(reach) > 0.6) board_.loads.arrow(tail, tip, 0.5, doubled);
    return tail;
  }

  static std::string offset_text(const std::array<double, 2>& at) {
    if (at[0] == 0 && at[1] == 0) return "";
    return fmt::format(", at y = {}, z = {}", rounded(at[0]), rounded(at[1]));
  }

  void add_load(const space::PointLoad& load) {
    for (std::size_t i = 0; i < 6; ++i) {
      const double value = (i < 3 ? load.force : load.moment)[i % 3];
      if (value == 0) continue;
      board_.note_load(rounded(std::abs(value)) + (i < 3 ? offset_text(load.offset) : ""),
                       add_pointer(load, load.at, i % 3, std::copysign(4.2, value), i >= 3));
    }
  }

  void add_load(const space::MemberLoad& load) {
    const space::Axis& axis = frame_.members[load.member].axis;
    const double peak = peak_of(load.profile, load.from, load.to);
    if (peak == 0) return;
    const auto text = [&](const char* symbol, double value) {
      return load_text(symbol, value * peak, load.profile);
    };
    const double span = axis.length * (load.to - load.from) / board_.unit;
    const int steps = std::clamp(static_cast<int>(span / 2), 2, 24);
    for (std::size_t i = 0; i < 6; ++i) {
      const bool turns = i >= 3;
      const double value = (turns ? load.qm : load.q)[i % 3];
      if (value == 0) continue;
      std::vector<Point> tails;
      for (int k = 0; k <= steps; ++k) {
        const double s = std::lerp(load.from, load.to, 1.0 * k / steps);
        const double reach = std::copysign(turns ? 1.4 : 2.1, value) * load.profile(s) / peak;
        tails.push_back(add_pointer(load, s, i % 3, reach, turns));
      }
      if (!turns) board_.loads.line(tails);
      board_.note_load(text(turns ? "m" : "q", std::abs(value)) +
                           (turns ? "" : offset_text(load.offset)) +
                           (load.axes == LoadAxes::projected ? ", projected" : ""),
                       tails[tails.size() / 2]);
    }
    const Point middle = frame_.seen(point_at(axis, (load.from + load.to) / 2));
    if (load.strain != 0) board_.note_load(text("ε₀", load.strain), middle);
    if (length(load.curvature) > 0) board_.note_load(text("κ₀", length(load.curvature)), middle);
  }

  const space::Model& model_;
  SketchBoard board_;
  const Wireframe& frame_ = board_.frame;
};

}  // namespace

Plot sketch(const space::Model& model) { return SpaceSketcher(model).draw(); }

}  // namespace equipath::reports
