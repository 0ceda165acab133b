// The settings are the best that trials on CalculiX 2.20 found; docs/peers.md gives the reasons.
#include "solvers/calculix_deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equipath/names.hpp"
#include "solvers/calculix_frame.hpp"
#include "solvers/needs.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace calculix {
namespace {

constexpr double least_increments = 50;  // with 20, NLGB5 buckles the wrong way

class DeckWriter {
 public:
  DeckWriter(Frame frame, int buckling_modes) : frame_(std::move(frame)), modes_(buckling_modes) {
    for (std::size_t i = 0; i < frame_.points.size(); ++i) {
      const bool named = i < frame_.names.size();
      cards_.node(frame_.points[i], named ? "node " + shortened(frame_.names[i], 24) : "");
      for (std::size_t dof = 0; named && dof < axes_; ++dof) count({i, dof}, {i, dof}, 1);
    }
    for (const auto& [nodes, solid, y_axis] : frame_.beams) cards_.beam(nodes, solid, y_axis);
    for (const auto& [nodes, k, only] : frame_.bars) cards_.bar(nodes[0], nodes[1], k, only);
    for (const std::size_t node : frame_.knots) cards_.slot({node, 5});
    for (const Frame::End& end : frame_.ends) add_end(end);
    for (const Frame::Spring& spring : frame_.springs) add_spring(spring);
    add_supports();
    for (const auto& [dependent, terms] : frame_.links) add_link(dependent, terms);
    add_rigid_members();
    for (const Frame::Step& step : frame_.steps) add_step(step);
    deck_.text = "** Written by Equipath. Run it with: ccx NAME, where this file is NAME.inp.\n" +
                 cards_.text() + "*NSET, NSET=NAMED\n";
    for (const std::size_t node : deck_.printed) deck_.text += fmt::format("{}\n", node + 1);
    deck_.text += steps_;
  }

  Deck take() { return std::move(deck_); }

 private:
  // What a held or prescribed freedom is in the deck. If it is held only from a later step, it is
  // the sum of `moved` and of `free`, which that step fixes where it is.
  struct Handle {
    Slot moved{};
    std::optional<Slot> free{};
    double total = 0;
  };

  void count(Slot joint, Slot printed, double factor) {
    deck_.forces[joint][printed] = factor;
    deck_.printed.insert(printed.node);
  }

  void add_end(const Frame::End& end) {
    std::array<Sum, 3> moves;
    for (std::size_t axis = 0; axis < axes_; ++axis) {
      moves[axis][{end.joint, axis}] = 1;
      if (!end.slides[axis]) continue;
      const Slot slide = cards_.scalar();
      for (std::size_t i = 0; i < axes_; ++i) moves[i][slide] = end.axes[axis][i];
    }
    for (std::size_t dof = 0; dof < axes_; ++dof) {
      cards_.equate({end.node, dof}, moves[dof]);
      count({end.joint, dof}, {end.node, dof}, 1);
    }
    if (std::ranges::count(end.stiffness, std::optional(0.0)) == 3) return;
    std::array<Sum, 3> turns;  // against the joint
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (!end.stiffness[axis]) continue;
      const Slot angle = cards_.scalar();
      if (*end.stiffness[axis] > 0) cards_.spring({{angle, 1}}, *end.stiffness[axis], {});
      for (std::size_t i = 0; i < 3; ++i) turns[i][angle] = end.axes[axis][i];
    }
    for (std::size_t dof = first_turn_; dof < 6; ++dof) {
      turns[dof - 3][cards_.slot({end.joint, dof})] = 1;
      cards_.equate(cards_.slot({end.node, dof}), turns[dof - 3]);
    }
  }

  void add_spring(const Frame::Spring& spring) {
    // A linear step does not pass a prescribed motion on through the spring's equation.
    for (const Frame::Step& step : frame_.steps) {
      const auto is_end = [&](const auto& motion) { return spring.stretch.contains(motion.first); };
      refuse(
          frame_.linear && spring.stretch.size() > 1 && std::ranges::any_of(step.motions, is_end),
          "prescribed-displacements of a spring's end in linear geometry");
    }
    Sum stretch;
    for (const auto& [at, factor] : spring.stretch) stretch[cards_.slot(at)] = factor;
    const Slot force = cards_.spring(stretch, spring.k, spring.only);
    for (const auto& [at, factor] : spring.stretch) {
      if (at.dof < axes_) count(at, force, factor);
    }
  }

  void add_link(Slot dependent, const Sum& terms) {
    refuse(cards_.is_bound(cards_.slot(dependent)),
           "a diaphragm that is held beyond its first node");
    Sum sum;
    for (const auto& [at, factor] : terms) {
      const auto moves = [at = at](const Frame::Step& step) { return step.motions.contains(at); };
      refuse(frame_.linear && std::ranges::any_of(frame_.steps, moves),
             "prescribed-displacements of a link's term in linear geometry");
      sum[cards_.slot(at)] = factor;
      rigid_roots_.insert(at.node);
    }
    cards_.equate(cards_.slot(dependent), sum);
  }

  bool is_inclined(Slot at) const { return at.dof < axes_ && frame_.angles.contains(at.node); }

  void add_supports() {
    std::map<Slot, bool> late;
    for (const Slot held : frame_.supports) late[held] = false;
    for (const Frame::Step& step : frame_.steps) {
      for (const auto& motion : step.motions)
        late.try_emplace(motion.first, &step != frame_.steps.data());
    }
    std::map<Slot, Sum> sums;  // that the inclined and the late freedoms are
    for (const auto& [freedom, is_late] : late) {
      Handle& handle = handles_[freedom];
      const bool indirect = is_inclined(freedom) || is_late;
      handle.moved = indirect ? cards_.scalar() : cards_.slot(freedom);
      cards_.hold(handle.moved);
      if (indirect) sums[freedom][handle.moved] = 1;
      if (is_late) sums[freedom][handle.free.emplace(cards_.scalar())] = 1;
    }
    for (const auto& [node, angle] : frame_.angles) {
      if (!late.contains({node, 0}) && !late.contains({node, 1})) continue;
      std::array<Sum, 2> global;
      for (const std::size_t dof : {0, 1}) {
        Sum& local = sums[{node, dof}];
        if (local.empty()) local[cards_.scalar()] = 1;
        for (const auto& term : local) {
          global[0][term.first] = dof == 0 ? std::cos(angle) : -std::sin(angle);
          global[1][term.first] = dof == 0 ? std::sin(angle) : std::cos(angle);
        }
      }
      for (const std::size_t dof : {0, 1}) sums[{node, dof}] = global[dof];
    }
    for (const auto& [freedom, sum] : sums) cards_.equate(cards_.slot(freedom), sum);
  }

  // One end of a rigid member follows the other, so it can be neither held nor another's follower.
  bool can_follow(const Frame::Rigid& member, std::size_t end) {
    const std::size_t joint = member.joints[end];
    for (std::size_t dof = 0; dof < 6; ++dof) {
      if (dof < axes_ && cards_.is_bound({joint, dof})) return false;
      if (dof >= first_turn_ && cards_.is_bound(cards_.slot({member.ends[end], dof}))) return false;
    }
    const auto meets = [&](const Frame::Rigid& other) {
      return std::ranges::count(other.joints, joint) > 0;
    };
    return std::ranges::count_if(frame_.rigid, meets) == 1;
  }

  void add_rigid_members() {
    while (!frame_.rigid.empty()) {  // from the leaves of each tree to its root
      const auto next = std::ranges::find_if(frame_.rigid, [&](const Frame::Rigid& member) {
        return can_follow(member, 0) || can_follow(member, 1);
      });
      refuse(next == frame_.rigid.end(),
             "rigid-members that close a loop, or are held at two ends");
      const std::size_t follower = can_follow(*next, 1) ? 1 : 0;
      const std::array joints{next->joints[1 - follower], next->joints[follower]};
      const std::array body{cards_.node(frame_.points[joints[0]]),
                            cards_.node(frame_.points[joints[1]])};
      const std::size_t rotation = cards_.rigid_body(body[0], body[1]);
      for (std::size_t dof = 0; dof < axes_; ++dof) {
        cards_.equate({body[0], dof}, {{{joints[0], dof}, 1}});
        cards_.equate({joints[1], dof}, {{{body[1], dof}, 1}});
      }
      for (std::size_t dof = first_turn_; dof < 6; ++dof) {
        cards_.equate({rotation, dof - 3}, {{cards_.slot({next->ends[1 - follower], dof}), 1}});
        cards_.equate(cards_.slot({next->ends[follower], dof}), {{{rotation, dof - 3}, 1}});
      }
      rigid_roots_.insert(joints[0]);  // no printed force has the constraint's
      frame_.rigid.erase(next);
    }
  }

  void prescribe(Slot at, double value) {
    steps_ += fmt::format("*BOUNDARY\n{0}, {1}, {1}, {2}\n", at.node + 1, at.dof + 1, real(value));
  }

  void open_step(const Frame::Step& step) {
    if (modes_ > 0) {  // the default accuracy of a factor is 1%
      steps_ += fmt::format("*STEP\n*BUCKLE\n{}, 1e-6\n", modes_);
      return;
    }
    const Method own = step.target ? Method::displacement : Method::newton;
    const bool fixed = step.method == Method::newton_fixed && !step.target;
    if (step.method != Method::automatic && step.method != own && !fixed) {
      throw Obstacle(fmt::format("has no method {} for this step", name_of(step.method)));
    }
    steps_ += frame_.linear ? "*STEP, INC=10000\n" : "*STEP, NLGEOM, INC=10000\n";
    // On slender solids, round-off keeps the residual from meeting more than the default.
    if (step.tolerance || frame_.beams.empty()) {
      steps_ += fmt::format("*CONTROLS, PARAMETERS=FIELD\n{0}, {0}\n",
                            real(step.tolerance.value_or(1e-5)));
    }
    double first = frame_.linear ? 1 : 1 / least_increments;
    if (step.first_increment && !step.target)
      first = std::min(1.0, std::abs(*step.first_increment / step.end));
    const double most = step.method == Method::newton ? 1 : std::max(first, 1 / least_increments);
    steps_ += fmt::format("*STATIC{}\n{}, 1, 1e-4, {}\n", fixed ? ", DIRECT" : "", real(first),
                          real(most));
  }

  // Without arc length, a displacement can end a step only if it stands in for its one force.
  void drive(const Frame::Step& step, Slot at) {
    refuse(&step != &frame_.steps.back() || !step.motions.empty() || step.forces.size() != 1 ||
               !step.forces.contains(at) || at.dof >= axes_ || cards_.is_bound(at) ||
               rigid_roots_.contains(at.node),
           "displacement-target, on a freedom other than that of the one load");
    prescribe(at, step.end);
  }

  void add_step(const Frame::Step& step) {
    DeckStep meaning{loads_, step.forces, step.target ? 0 : step.end, step.target};
    open_step(step);
    if (step.target) drive(step, *step.target);
    for (auto& [freedom, handle] : handles_) {
      if (step.motions.contains(freedom)) {
        prescribe(handle.moved, handle.total += step.motions.at(freedom) * step.end);
        if (handle.free)
          steps_ += fmt::format("*BOUNDARY, FIXED\n{}, 1, 1\n", handle.free->node + 1);
        handle.free.reset();
      }
      if (handle.free || freedom.dof >= axes_ || rigid_roots_.contains(freedom.node)) continue;
      meaning.reactions.insert(freedom);
      if (is_inclined(freedom)) meaning.reactions.insert({freedom.node, 1 - freedom.dof});
    }
    for (const auto& [freedom, force] : step.target ? Sum() : step.forces) {
      const Slot at = cards_.slot(freedom);
      steps_ += fmt::format("*CLOAD\n{}, {}, {}\n", at.node + 1, at.dof + 1,
                            real(loads_[freedom] += force * step.end));
    }
    steps_ += "*NODE PRINT, NSET=NAMED\nU, RF\n*END STEP\n";
    deck_.steps.push_back(std::move(meaning));
  }

  Frame frame_;
  int modes_;
  std::size_t axes_ = frame_.plane ? 2 : 3;
  std::size_t first_turn_ = frame_.plane ? 5 : 3;
  Cards cards_{frame_.plane};
  Deck deck_;
  std::map<Slot, Handle> handles_;  // by the frame's freedom
  std::set<std::size_t> rigid_roots_;
  Sum loads_;  // the totals so far
  std::string steps_;
};

// Only solids have a geometric stiffness in *BUCKLE, and it takes forces alone for its load.
Frame buckling_frame(AnyModel model) {
  model.visit([](auto& frame) {
    frame.geometry = Geometry::linear;
    frame.steps.resize(1);
    frame.steps[0].until = {.value = 1};
  });
  refuse(has_need(model, "rigid-members") || has_need(model, "one-sided") ||
             has_need(model, "springs") || has_need(model, "prescribed-displacements") ||
             (model.is_space() && has_need(model, "bars")),
         "buckling of other members than solids, or under prescribed displacements");
  return frame_of(model);
}

}  // namespace
}  // namespace calculix

Deck calculix_deck(const AnyModel& model, int buckling_modes, double stiffening) {
  using namespace calculix;
  try {
    return DeckWriter(buckling_modes > 0 ? buckling_frame(model) : frame_of(model, stiffening),
                      buckling_modes)
        .take();
  } catch (const calculix::Obstacle& obstacle) {
    return {.obstacle = obstacle.what()};
  }
}

}  // namespace equipath::harness
