// The slips that only a member in space allows: in its section, its y axis and its torsion.
#include <algorithm>
#include <utility>

#include "checks.hpp"
#include "statics/vectors.hpp"

namespace equipath::space {
namespace {

using detail::Place;
using detail::refuse;
using detail::require;

// The sine of an angle below which two directions are the same.
constexpr double parallel = 1e-6;
constexpr double max_twist = 1000;  // the mesh grows in proportion to it

void require_beam_section(const Section& section, const Member& member) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  const std::string beam = "beam '" + member.name + "'";
  for (const auto& [key, value] :
       {std::pair{"G", section.G}, {"Iy", section.Iy}, {"Iz", section.Iz}, {"J", section.J}}) {
    if (value != 0) continue;
    refuse(at(key), "is missing; " + beam +
                        " needs G, Iy, Iz and J, unless it is a bar with \"element\": \"truss\"");
  }
}

bool differ(double a, const Profile& along_a, double b, const Profile& along_b) {
  const int samples = along_a || along_b ? 64 : 1;
  for (int i = 0; i < samples; ++i) {
    const double s = (i + 0.4142) / samples;
    if (std::abs(a * along_a(s) - b * along_b(s)) > 1e-12 * a * along_a(s)) return true;
  }
  return false;
}

// Why the directions of a member's y and z axes matter, apart from its loads.
std::string_view direction_of(const Model& model, const Member& member) {
  if (!is_beam(member)) return {};
  for (const auto& [released, springs, slides, warps_freely] : member.ends) {
    if (released[1] != released[2] || springs[1] != springs[2])
      return "an end is held differently about y and z";
  }
  if (member.element == "rigid") return {};
  const Section& section = model.sections[member.section];
  const Taper& taper = section.taper;
  const bool round = section.shape && (section.shape->outline == equipath::Outline::circle ||
                                       section.shape->outline == equipath::Outline::tube);
  if (member.bow != std::array{0.0, 0.0}) return "it has a bow";
  if (section.yield_stress && !round) return "its section yields, and is not round";
  if (differ(section.Iy, taper.Iy, section.Iz, taper.Iz)) return "its Iy and Iz differ";
  if (differ(section.shear_area_y, taper.shear_area_y, section.shear_area_z, taper.shear_area_z))
    return "its shear areas differ";
  return {};
}

void require_y_axis(const Member& member, std::string_view because) {
  if (member.y_axis || because.empty()) return;
  refuse({"members", member.name, "y_axis"},
         "is missing, and " + std::string(because) +
             "; give a vector that points along the section's y axis");
}

void validate_axes(const Model& model, const Member& member) {
  const auto at = [&](std::string_view key) { return Place{"members", member.name, key}; };
  detail::require_finite({member.twist}, at("twist"));
  require(std::abs(member.twist) <= max_twist, at("twist"),
          "the limit of a member's twist is 1000 radians");
  require(is_beam(member) || member.twist == 0, at("twist"), "a bar or a cable has no twist");
  require(is_beam(member) || !member.through, at("through"), "a bar is straight; use a beam");
  require_y_axis(member, direction_of(model, member));
  if (!member.y_axis) return;
  require(std::isnormal(norm(*member.y_axis)), at("y_axis"),
          "must be a finite vector other than 0");
  require(norm(cross(axis_of(model, member).axes[0], unit(*member.y_axis))) > parallel,
          at("y_axis"), "lies along the member; give a vector that points across it");
}

void validate_member_loads(const Model& model, const Step& step, const Place& place) {
  const auto across = [](const Vector3& a) { return a[1] != 0 || a[2] != 0; };
  const auto check = [&](const Member& member, bool bends, bool on_own_axes) {
    if (bends && !is_beam(member)) {
      refuse(place, "member '" + member.name +
                        "' is a bar or a cable, which takes no moment or curvature; use a beam");
    }
    if (on_own_axes) require_y_axis(member, "a load acts on the member's own y or z axis");
  };
  for (const MemberLoad& load : step.member_loads) {
    check(model.members[load.member], load.curvature != Vector3{},
          across(load.curvature) || (load.axes == LoadAxes::member && across(load.q)));
  }
  for (const PointLoad& load : step.point_loads) {
    check(model.members[load.member], load.moment != Vector3{},
          load.axes == LoadAxes::member && (across(load.force) || across(load.moment)));
  }
}

// Straight beams in one line that pass torque to one another.
class Shafts {
 public:
  explicit Shafts(const Model& model)
      : model_(model),
        ends_(model.nodes.size()),
        holds_(model.nodes.size()),
        of_member_(model.members.size()),
        of_node_(model.nodes.size()) {
    for (std::size_t m = 0; m < model.members.size(); ++m) {
      for (std::size_t end = 0; end < 2 && is_beam(model.members[m]); ++end)
        ends_[model.members[m].nodes[end]].emplace_back(m, end);
    }
    find_holds();
    for (std::size_t m = 0; m < model.members.size(); ++m) {
      if (!of_member_[m] && is_beam(model.members[m]) && !model.members[m].through) add_shaft(m);
    }
  }

  // Torques that balance one another turn nothing.
  void refuse_spin(const Step& step) const {
    std::vector<std::array<double, 2>> torques(shafts_.size());  // their sum, and that of sizes
    const auto add = [&](std::optional<std::size_t> shaft, const Vector3& moment) {
      if (!shaft || shafts_[*shaft].held) return;
      torques[*shaft][0] += dot(shafts_[*shaft].axis, moment);
      torques[*shaft][1] += norm(moment);
    };
    for (const NodalLoad& load : step.nodal_loads) add(of_node_[load.node], load.moment);
    for (const PointLoad& load : step.point_loads) {
      const Axes axes = axes_at(axis_of(model_, model_.members[load.member]), load.at);
      add(of_member_[load.member],
          load.axes == LoadAxes::member ? from_axes(axes, load.moment) : load.moment);
    }
    for (std::size_t i = 0; i < shafts_.size(); ++i) {
      require(std::abs(torques[i][0]) <= parallel * torques[i][1],
              {"members", model_.members[shafts_[i].first].name},
              "it is free to spin about its own axis, and carries a torque; hold that rotation "
              "at one of its nodes, and do not release the torsion at that end");
    }
  }

 private:
  struct Shaft {
    std::size_t first = 0;  // member
    Vector3 axis{};
    bool held = false;
  };

  void find_holds() {
    const auto add = [&](Freedom freedom) {
      if (freedom.dof >= Dof::rx) holds_[freedom.node][index_of(freedom.dof) - 3] = 1;
    };
    std::ranges::for_each(model_.supports, add);
    for (const Step& step : model_.steps) {
      std::ranges::for_each(step.fix, add);
      for (const PrescribedDisplacement& moved : step.displacements) {
        if (moved.freedom.dof >= Dof::rx) holds_[moved.freedom.node] = {1, 1, 1};
      }
    }
    for (const Incline& incline : model_.inclines) {
      const Vector3 held = std::exchange(holds_[incline.node], {});
      for (std::size_t k = 0; k < 9; ++k)
        holds_[incline.node][k % 3] += held[k / 3] * std::abs(axes_of(incline)[k / 3][k % 3]);
    }
    for (const Spring& spring : model_.springs) {
      add(spring.freedom);
      if (spring.other_node) add({*spring.other_node, spring.freedom.dof});
    }
    for (const Link& link : model_.links) {
      add(link.dependent);
      for (const Link::Term& term : link.terms) add(term.freedom);
    }
  }

  void add_shaft(std::size_t first) {
    const std::size_t index = shafts_.size();
    Shaft& shaft =
        shafts_.emplace_back(Shaft{first, axis_of(model_, model_.members[first]).axes[0]});
    of_member_[first] = index;
    for (std::vector<std::size_t> open{first}; !open.empty();) {
      const Member& member = model_.members[open.back()];
      open.pop_back();
      for (std::size_t end = 0; end < 2; ++end) {
        const std::size_t node = member.nodes[end];
        if (member.ends[end].released[0]) continue;
        of_node_[node] = index;
        for (std::size_t i = 0; i < 3; ++i)
          shaft.held |= holds_[node][i] * std::abs(shaft.axis[i]) > parallel;
        for (const auto& [m, its_end] : ends_[node]) {
          const Member& other = model_.members[m];
          const auto& released = other.ends[its_end].released;
          if (other.through || norm(cross(axis_of(model_, other).axes[0], shaft.axis)) > parallel) {
            shaft.held |= released != std::array{true, true, true};
          } else if (!released[0] && !of_member_[m]) {
            of_member_[m] = index;
            open.push_back(m);
          }
        }
      }
    }
  }

  const Model& model_;
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> ends_;  // of beams, at each node
  std::vector<Vector3> holds_;  // positive for each global rotation that anything else may resist
  std::vector<Shaft> shafts_;
  std::vector<std::optional<std::size_t>> of_member_;
  std::vector<std::optional<std::size_t>> of_node_;
};

}  // namespace
}  // namespace equipath::space

void equipath::detail::validate_space_members(const space::Model& model) {
  for (const space::Member& member : model.members) {
    if (is_beam(member) && member.element != "rigid")
      space::require_beam_section(model.sections[member.section], member);
    space::validate_axes(model, member);
  }
  const space::Shafts shafts(model);
  for (std::size_t i = 0; i < model.steps.size(); ++i) {
    space::validate_member_loads(model, model.steps[i], {item("steps", i), "loads"});
    shafts.refuse_spin(model.steps[i]);
  }
}
