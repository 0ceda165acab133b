// The checks of a model's steps, which follow what is held from one step to the next.
#include <algorithm>
#include <map>

#include "checks.hpp"
#include "statics/vectors.hpp"

namespace equipath::detail {
namespace {

enum class Hold : std::uint8_t { free, linked, support, fixed, moving };

// The freedoms of an inclined support that make up a global one, each with its share.
std::vector<std::pair<space::Freedom, double>> shares_of(const space::Incline& incline,
                                                         space::Freedom freedom) {
  const std::size_t i = index_of(freedom.dof);
  std::vector<std::pair<space::Freedom, double>> shares;
  shares.reserve(3);
  for (std::size_t j = 0; j < 3; ++j) {
    shares.push_back(
        {{freedom.node, space::all_dofs[i - i % 3 + j]}, space::axes_of(incline)[j][i % 3]});
  }
  return shares;
}

class StepChecker {
 public:
  explicit StepChecker(const space::Model& model)
      : model_(model), holds_(count_slots(model)), inclines_(model.nodes.size()) {
    for (const auto& incline : model.inclines) {
      if (incline.angle != 0) inclines_[incline.node] = &incline;
    }
    for (const auto& link : model.links) holds_[slot(link.dependent)] = Hold::linked;
    for (const space::Freedom freedom : model.supports) hold(freedom, Hold::support, {"supports"});
  }

  void check(std::size_t position) {
    position_ = position;
    name_ = item("steps", position);
    std::replace(holds_.begin(), holds_.end(), Hold::moving, Hold::fixed);
    turned_.clear();
    check_supports();
    check_loads();
    check_end();
  }

 private:
  const space::Step& step() const { return model_.steps[position_]; }

  Hold& hold_of(space::Freedom freedom, const Place& place) {
    require_node(model_, freedom.node, place);
    return holds_[slot(freedom)];
  }

  void hold(space::Freedom freedom, Hold how, const Place& place) {
    if (hold_of(freedom, place) == Hold::linked) {
      refuse(place, describe(model_, freedom) + " follows a link, which contradicts holding it");
    }
    if (const auto* incline = inclines_[freedom.node]) {
      for (const auto& [other, share] : shares_of(*incline, freedom)) {
        if (holds_[slot(other)] != Hold::linked) continue;
        refuse(place, describe(model_, other) +
                          " follows a link, which contradicts its inclined support; make it a "
                          "term of the link instead");
      }
    }
    holds_[slot(freedom)] = how;
  }

  // `freedom` is in the global axes, and what is held in those of the node's support.
  bool can_move(space::Freedom freedom) const {
    const auto moves = [&](space::Freedom own) {
      const auto turned = turned_.find(own.node);
      return holds_[slot(own)] < Hold::support || holds_[slot(own)] == Hold::moving ||
             (own.dof >= space::Dof::rx && turned != turned_.end() && !turned->second);
    };
    if (!inclines_[freedom.node]) return moves(freedom);
    return std::ranges::any_of(shares_of(*inclines_[freedom.node], freedom), [&](const auto& term) {
      return moves(term.first) && std::abs(term.second) > 1e-12;
    });
  }

  void keep(space::Freedom freedom, Hold how, const Place& place) {
    hold(freedom, how, place);
    if (std::ranges::count(step().release, freedom) == 0) return;
    refuse(place, describe(model_, freedom) + " is both held and released in this step");
  }

  // A prescribed rotation holds the other two of its node, unless it leaves them free.
  void check_others(const space::PrescribedDisplacement& moved, const Place& place) {
    const std::size_t node = moved.freedom.node;
    if (turned_.emplace(node, moved.others_free).first->second != moved.others_free)
      refuse(place,
             "the rotations of node '" + model_.nodes[node].name + R"(' differ in "others")");
    for (const space::Dof dof : std::span(space::all_dofs).last(moved.others_free ? 0 : 3)) {
      if (dof != moved.freedom.dof && hold_of({node, dof}, place) < Hold::support)
        keep({node, dof}, Hold::fixed, place);
    }
  }

  void check_supports() {
    for (const space::Freedom freedom : step().release) {
      Hold& how = hold_of(freedom, {name_, "release"});
      if (how < Hold::support)
        refuse({name_, "release"}, describe(model_, freedom) + " is not held");
      how = Hold::free;
    }
    for (const space::Freedom freedom : step().fix) keep(freedom, Hold::fixed, {name_, "fix"});
    for (const auto& moved : step().displacements) {
      const Place place{name_, "loads"};
      const Hold how = hold_of(moved.freedom, place);
      require_finite({moved.value}, place);
      require(!moved.schedule.last_step, place,
              "a prescribed displacement has no last_step; release it in a later step");
      check_schedule(moved.schedule);
      if (how == Hold::moving)
        refuse(place, describe(model_, moved.freedom) + " is prescribed twice");
      if (moved.freedom.dof >= space::Dof::rx) check_others(moved, place);
      if (how == Hold::support && moved.value == 0) continue;
      keep(moved.freedom, Hold::moving, place);
    }
  }

  void check_loads() {
    const Place place{name_, "loads"};
    for (const auto& load : step().nodal_loads) {
      require_node(model_, load.node, place);
      require_finite(load.force, place);
      require_finite(load.moment, place);
      check_schedule(load.schedule);
    }
    for (const auto& load : step().member_loads) {
      check_member_load(load, {load.q, load.qm, load.curvature, {load.strain}});
      if (load.qm != space::Vector3{}) {
        require(is_beam(model_.members[load.member]), place,
                on(load.member) + "a bar or a cable takes no moment; use a beam");
        require(load.axes != LoadAxes::projected, {name_, "loads", "axes"},
                on(load.member) + "a moment is not projected; give it in another load");
      }
      check_fraction(load.from, load.member, "from");
      check_fraction(load.to, load.member, "to");
      if (load.from >= load.to)
        refuse({name_, "loads", "from"}, on(load.member) + "must be less than \"to\"");
      if (load.profile)
        validate_profile(load.profile, load.from, load.to, false, place, on(load.member));
    }
    for (const auto& load : step().point_loads) {
      check_member_load(load, {load.force, load.moment});
      check_fraction(load.at, load.member, "at");
      if (load.axes == LoadAxes::projected)
        refuse({name_, "loads", "axes"}, on(load.member) + "a point load has no length to project");
    }
  }

  template <class Load>
  void check_member_load(const Load& load, std::initializer_list<space::Vector3> parts) {
    const Place place{name_, "loads"};
    require(load.member < model_.members.size(), place, "there is no such member");
    for (const space::Vector3& part : parts) require_finite(part, place);
    require_finite({load.offset[0], load.offset[1]}, place);
    if (load.offset != std::array{0.0, 0.0} && !is_beam(model_.members[load.member]))
      refuse({name_, "loads", "offset"},
             on(load.member) + "a bar or a cable is loaded on its axis");
    check_schedule(load.schedule);
  }

  std::string on(std::size_t member) const {
    return "on member '" + model_.members[member].name + "', ";
  }

  void check_fraction(double s, std::size_t member, std::string_view key) const {
    if (s >= 0 && s <= 1) return;
    refuse({name_, "loads", key}, on(member) + "must be a fraction of its length, from 0 to 1");
  }

  void check_schedule(const Schedule& schedule) {
    if (const auto last = schedule.last_step) {
      const Place place{name_, "loads", "last_step"};
      require(*last >= position_ && *last < model_.steps.size(), place,
              "must be the load's own step or a later one");
      if (*last + 1 < model_.steps.size()) require_full_ramp(*last + 1);
    }
    if (schedule.history.empty()) return;
    const Place place{name_, "loads", "history"};
    const auto& points = schedule.history;
    require(points.size() > 1 && points[0].x == 0 && points[0].y == 0, place,
            "must start at [0, 0] and go on from there");
    for (std::size_t i = 1; i < points.size(); ++i) {
      require_finite({points[i].x, points[i].y}, place);
      require(points[i].x > points[i - 1].x, place, "its times must rise");
    }
    require(!step().until.freedom && step().until.value > 0 && step().until.crossing == 1,
            {name_, "until"},
            "a step with a load history ends at a positive load_factor, which is its time");
  }

  void require_full_ramp(std::size_t position) const {
    const auto& until = model_.steps[position].until;
    require(!until.freedom && until.value == 1, {item("steps", position), "until"},
            "a step that releases a support or takes off a load must end at load_factor 1");
  }

  void check_end() {
    const auto& until = step().until;
    const Place place{name_, "until"};
    require_finite({until.value}, place);
    require(until.crossing >= 1, {name_, "until", "crossing"}, "must be at least 1");
    require(until.freedom || until.value != 0, place,
            "the load factor starts at 0, so a step cannot end there; to unload, apply the "
            "opposite loads");
    if (!step().release.empty()) require_full_ramp(position_);
    for (const auto& [freedom, key] :
         {std::pair{until.freedom, "until"}, {step().control, "control"}}) {
      if (!freedom) continue;
      require_node(model_, freedom->node, {name_, key});
      if (can_move(*freedom)) continue;
      refuse({name_, key}, describe(model_, *freedom) + " is held, so it cannot move");
    }
    if (const auto first = step().first_increment) {
      require(std::isnormal(*first), {name_, "first_increment"},
              "must be a finite number other than 0");
    }
    const double tolerance = step().tolerance.value_or(0.5);
    require(tolerance > 0 && tolerance < 1, {name_, "tolerance"},
            "is relative: above 0 and below 1");
    const int iterations = step().max_iterations.value_or(1);
    require(iterations >= 1 && iterations <= 100'000, {name_, "max_iterations"},
            "must be from 1 to 100000");
  }

  const space::Model& model_;
  std::vector<Hold> holds_;
  std::vector<const space::Incline*> inclines_;  // of each node, or null
  std::map<std::size_t, bool> turned_;  // the nodes that the step turns, and `others_free` of each
  std::size_t position_ = 0;
  std::string name_;
};

}  // namespace

void validate_steps(const space::Model& model) {
  require(!model.steps.empty(), {"steps"}, "a model needs at least one step");
  StepChecker checker(model);
  for (std::size_t i = 0; i < model.steps.size(); ++i) checker.check(i);
}

}  // namespace equipath::detail
