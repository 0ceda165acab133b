// The checks of members: their kinds, their ends, and in space their axes and their torsion.
#include <algorithm>
#include <numbers>
#include <utility>

#include "checks.hpp"
#include "equipath/shapes.hpp"
#include "statics/vectors.hpp"

namespace equipath::space {
namespace {

using detail::Place;
using detail::refuse;
using detail::require;
using detail::require_finite;
using detail::require_positive;

// The sine of an angle below which two directions are the same.
constexpr double parallel = 1e-6;
constexpr double max_twist = 1000;  // the mesh grows in proportion to it

void validate_ends(const Member& member, const std::string& release) {
  const Place place{"members", member.name, "end_springs"};
  for (const MemberEnd& end : member.ends) {
    require(is_beam(member) || end.slides == std::array<bool, 3>{},
            {"members", member.name, "end_releases"},
            "a bar or a cable whose end slides carries nothing; use a beam");
    for (std::size_t i = 0; i < 3; ++i) {
      if (!end.springs[i]) continue;
      require(is_beam(member), place, "a bar or a cable carries no moment");
      require(!end.released[i], place, "an end has either a " + release + " or a spring");
      require(*end.springs[i] != 0, place, "must be positive; for no stiffness, give a " + release);
      require_positive(*end.springs[i], place);
    }
  }
}

// The keys that only some kinds of member have.
void validate_kind(const Member& member) {
  const auto at = [&](std::string_view key) { return Place{"members", member.name, key}; };
  const bool cable = member.element == "cable";
  require(!member.only || member.element == "truss" || (cable && member.only == Only::tension),
          at("only"),
          cable ? "a cable carries only tension" : R"(is for bars; set "element": "truss")");
  require(!member.length || cable, at("length"),
          "is the unstretched length of a cable; for a misfit, give a load's strain");
  if (member.length) require_positive(*member.length, at("length"));
  require(!(cable && member.through), at("through"),
          "a cable's shape follows from its length and its load");
  require_finite({member.bow[0], member.bow[1]}, at("bow"));
  require(member.bow == std::array{0.0, 0.0} || (is_beam(member) && member.element != "rigid"),
          at("bow"), "is for beams that can bend");
  if (!member.foundation) return;
  const auto [ky, kz] = member.foundation->k;
  require(is_beam(member), at("foundation"), "a bar or a cable does not bend; use a beam");
  require(ky >= 0 && kz >= 0 && std::isnormal(ky + kz), at("foundation"),
          "needs a positive, finite modulus, and none that is negative");
}

void validate_member(const Model& model, const Member& member, double extent) {
  const auto at = [&](std::string_view key) { return Place{"members", member.name, key}; };
  for (const std::size_t node : member.nodes) detail::require_node(model, node, at("nodes"));
  require(member.element == "rigid" || member.section < model.sections.size(), at("section"),
          "there is no such section");
  validate_kind(member);
  const Node& a = model.nodes[member.nodes[0]];
  const Node& b = model.nodes[member.nodes[1]];
  if (!(distance(a, b) > 1e-12 * extent)) {
    refuse(at("nodes"), "the member has zero length: '" + a.name + "' and '" + b.name +
                            "' are at the same place");
  }
  require(member.divisions.value_or(1) >= 1, at("divisions"), "must be at least 1");
  require(std::max(std::abs(member.bow[0]), std::abs(member.bow[1])) <= distance(a, b), at("bow"),
          "is a length, and its limit is the distance between the member's ends");
  if (!member.through) return;
  require_finite(*member.through, at("through"));
  const double sweep = norm(axis_of(model, member).sweep);
  require(sweep > 1e-9 && sweep < 2 * std::numbers::pi - 1e-6, at("through"),
          "lies on the line of the member's ends, so it defines no arc");
}

// A rigid motion of a member is a shift of its start and a turn. Whatever holds it along e at the
// arm r takes the row (e, r × e) out of those six, and about e the row (0, e). Its spin about its
// chord moves no end, and is judged by the loads.
void refuse_loose(const Model& model, Member member, bool spatial) {
  if (!spatial) member.y_axis = cross({0, 0, 1}, axis_of(model, member).axes[0]);
  const Axis axis = axis_of(model, member);
  const auto arm = [&](double s) { return (1 / axis.length) * (point_at(axis, s) - axis.start); };
  std::vector<std::array<Vector3, 2>> rows;  // orthonormal
  const auto hold = [&](Vector3 shift, Vector3 turn) {
    for (const auto& [a, b] : rows) {
      const double share = dot(a, shift) + dot(b, turn);
      shift = shift - share * a;
      turn = turn - share * b;
    }
    const double size = std::hypot(norm(shift), norm(turn));
    if (size > parallel) rows.push_back({(1 / size) * shift, (1 / size) * turn});
  };
  hold({}, arm(1));
  for (const double s : {0.0, 0.3, 0.6, 1.0}) {
    const MemberEnd& end = member.ends[s == 0 ? 0 : 1];
    for (std::size_t k = 0; k < 3; ++k) {
      const Vector3 e = axes_at(axis, s)[k];
      const bool at_end = s == 0 || s == 1;
      const bool bedded = k > 0 && member.foundation && member.foundation->k[k - 1] > 0;
      if (bedded || (at_end && !end.slides[k])) hold(e, cross(arm(s), e));
      if (at_end && !end.released[k]) hold({}, e);
    }
  }
  require(rows.size() == 6, {"members", member.name, "end_releases"},
          "the releases leave the member loose: it can move while its joints stand still");
}

void require_beam_section(const Section& section, const Member& member) {
  const auto at = [&](std::string_view key) { return Place{"sections", section.name, key}; };
  const std::string beam = "beam '" + member.name + "'";
  for (const auto& [key, value] :
       {std::pair{"G", section.G}, {"Iy", section.Iy}, {"Iz", section.Iz}, {"J", section.J}}) {
    // Fibres without an inertia lie on one line, which is refused as such.
    if (value != 0 || (key[0] == 'I' && !section.fibres.empty())) continue;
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
  for (const MemberEnd& end : member.ends) {
    if (end.released[1] != end.released[2] || end.springs[1] != end.springs[2] ||
        end.slides[1] != end.slides[2])
      return "an end is held differently about y and z";
  }
  if (const auto& bed = member.foundation; bed && (bed->k[0] != bed->k[1] || bed->only))
    return "its foundation acts along those axes";
  if (member.element == "rigid") return {};
  const Section& section = model.sections[member.section];
  const Taper& taper = section.taper;
  const bool round = section.shape && (section.shape->outline == equipath::Outline::circle ||
                                       section.shape->outline == equipath::Outline::tube);
  if (member.bow != std::array{0.0, 0.0}) return "it has a bow";
  if (section.yield_stress && !round) return "its section yields, and is not round";
  if (is_open(section) ||
      section.shear_centre.value_or(std::array{0.0, 0.0}) != std::array{0.0, 0.0} ||
      section.beta_y.value_or(0) != 0 || section.beta_z.value_or(0) != 0)
    return "its section is open, or has a shear centre or Wagner's coefficients";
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
  require_finite({member.twist}, at("twist"));
  require(std::abs(member.twist) <= max_twist, at("twist"),
          "the limit of a member's twist is 1000 radians");
  require(is_beam(member) || member.twist == 0, at("twist"), "a bar or a cable has no twist");
  require(is_beam(member) || !member.through, at("through"), "a bar is straight; use a beam");
  require_y_axis(member, direction_of(model, member));
  if (!member.y_axis) return;
  detail::require_direction(*member.y_axis, at("y_axis"));
  require(norm(cross(axis_of(model, member).axes[0], unit(*member.y_axis))) > parallel,
          at("y_axis"), "lies along the member; give a vector that points across it");
}

void validate_warping(const Model& model) {
  const std::string solid =
      "is thin-walled: a solid or closed section needs Iw to warp, and yielding together with "
      "warping is not supported";
  std::vector<bool> warps(model.nodes.size());
  for (const Member& member : model.members) {
    const bool thin = is_thin_walled(model, member);
    if (thin) warps[member.nodes[0]] = warps[member.nodes[1]] = true;
    if (thin || !(member.ends[0].warps_freely || member.ends[1].warps_freely)) continue;
    refuse({"members", member.name, "end_releases"},
           "warping can be released only in a beam that " + solid);
  }
  for (const std::size_t node : model.warping_supports) {
    detail::require_node(model, node, {"supports"});
    if (warps[node]) continue;
    refuse({"supports", model.nodes[node].name}, "warping is held, but no beam here " + solid);
  }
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
          across(load.curvature) || load.offset != std::array{0.0, 0.0} ||
              (load.axes == LoadAxes::member && (across(load.q) || across(load.qm))));
  }
  for (const PointLoad& load : step.point_loads) {
    check(model.members[load.member], load.moment != Vector3{},
          load.offset != std::array{0.0, 0.0} ||
              (load.axes == LoadAxes::member && (across(load.force) || across(load.moment))));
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
        add(moved.freedom);
        if (moved.freedom.dof >= Dof::rx && !moved.others_free)
          holds_[moved.freedom.node] = {1, 1, 1};
      }
    }
    for (const Incline& incline : model_.inclines) {
      const Vector3 held = std::exchange(holds_[incline.node], {});
      for (std::size_t k = 0; k < 9; ++k)
        holds_[incline.node][k % 3] += held[k / 3] * std::abs(axes_of(incline)[k / 3][k % 3]);
    }
    const auto add_axis = [&](std::size_t node, const Vector3& axis) {
      for (std::size_t k = 0; k < 3; ++k) holds_[node][k] += std::abs(unit(axis)[k]);
    };
    for (const Spring& spring : model_.springs) {
      if (spring.freedom.dof < Dof::rx) continue;
      const Vector3 axis = spring.direction.value_or(global_axes[index_of(spring.freedom.dof) - 3]);
      add_axis(spring.freedom.node, axis);
      if (spring.other_node) add_axis(*spring.other_node, axis);
    }
    for (const Diaphragm& diaphragm : model_.diaphragms) {
      for (const std::size_t node : diaphragm.nodes) add_axis(node, diaphragm.normal);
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

void equipath::detail::validate_members(const space::Model& model, double extent, bool spatial) {
  for (const space::Member& member : model.members) {
    space::validate_member(model, member, extent);
    space::validate_ends(member, spatial ? "release" : "hinge");
    if (spatial && is_beam(member) && member.element != "rigid")
      space::require_beam_section(model.sections[member.section], member);
    if (spatial) space::validate_axes(model, member);
    const auto slides = [](const space::MemberEnd& end) {
      return end.slides != std::array<bool, 3>{};
    };
    if (std::ranges::any_of(member.ends, slides)) space::refuse_loose(model, member, spatial);
  }
}

void equipath::detail::validate_space_members(const space::Model& model) {
  space::validate_warping(model);
  const space::Shafts shafts(model);
  for (std::size_t i = 0; i < model.steps.size(); ++i) {
    space::validate_member_loads(model, model.steps[i], {item("steps", i), "loads"});
    shafts.refuse_spin(model.steps[i]);
  }
}
