#include <algorithm>
#include <map>
#include <utility>

#include "equipath/names.hpp"
#include "format/case.hpp"
#include "format/laws.hpp"
#include "format/profiles.hpp"
#include "format/shapes.hpp"

namespace equipath::harness {
namespace {

// Leaves out what has its default value, except what an outside solver should not have to know.
template <class D>
class ModelWriter {
  using M = typename D::Model;
  using Spot = typename D::Freedom;

 public:
  ModelWriter(JsonWriter& json, const M& model) : json_(json), model_(model) {}

  void write() {
    json_.field("geometry", name_of(model_.geometry)).field("accuracy", model_.accuracy);
    json_.key("nodes").object();
    for (const auto& point : model_.nodes) json_.field(point.name, coordinates_of(point));
    json_.end().key("sections").object();
    std::vector<bool> in_beam(model_.sections.size());
    for (const auto& member : model_.members) {
      if (kind_of(member) == MemberKind::beam) in_beam[member.section] = true;
    }
    for (std::size_t i = 0; i < in_beam.size(); ++i) write(model_.sections[i], in_beam[i]);
    json_.end().key("members").object();
    for (const auto& member : model_.members) write(member);
    json_.end();
    if constexpr (D::is_space) {
      write("supports", model_.supports, model_.inclines, model_.warping_supports);
    } else {
      write("supports", model_.supports, model_.inclines);
    }
    write_list("springs", model_.springs);
    write_list("links", model_.links);
    write_list("diaphragms", model_.diaphragms);
    write_list("imperfections", model_.imperfections);
    write_list("steps", model_.steps);
  }

 private:
  const std::string& node(std::size_t position) const { return model_.nodes[position].name; }

  template <class Value>
  void unless_default(std::string_view key, Value value) {
    if (value != Value{}) unless_empty(key, std::optional(value));
  }

  template <class Value>
  void unless_empty(std::string_view key, const std::optional<Value>& value) {
    if constexpr (std::is_enum_v<Value>) {
      if (value) json_.field(key, name_of(*value));
    } else {
      json_.field(key, value);
    }
  }

  template <class Item>
  void write_list(std::string_view key, const std::vector<Item>& items) {
    if (items.empty()) return;
    json_.key(key).list();
    for (const Item& item : items) write(item);
    json_.end();
  }

  void write(const Point& point) { json_.value(std::vector{point.x, point.y}); }

  JsonWriter& open(Spot freedom) {
    return json_.object(Layout::line)
        .field("node", node(freedom.node))
        .field("dof", name_of(freedom.dof));
  }

  void write(std::string_view key, const std::vector<Spot>& freedoms,
             const decltype(M::inclines)& inclines = {},
             const std::vector<std::size_t>& unwarped = {}) {
    std::map<std::size_t, std::vector<std::string_view>> by_node;
    for (const Spot& freedom : freedoms) by_node[freedom.node].push_back(name_of(freedom.dof));
    for (const std::size_t position : unwarped) by_node[position].push_back("warping");
    std::map<std::size_t, std::size_t> inclined;
    for (std::size_t i = 0; i < inclines.size(); ++i) {
      by_node.try_emplace(inclines[i].node);
      inclined[inclines[i].node] = i;
    }
    json_.key(key).object();
    for (const auto& [position, dofs] : by_node) {
      json_.key(node(position));
      if (inclined.contains(position)) {
        const auto& incline = inclines[inclined[position]];
        json_.object(Layout::line).field("held", dofs).field("angle", incline.angle);
        if constexpr (D::is_space) json_.field("axis", coordinates_of(incline.axis));
        json_.end();
      } else {
        json_.value(dofs);
      }
    }
    json_.end();
  }

  void unless_zero(std::string_view key, double value, const Profile& profile) {
    const Varying varying(value, profile);
    varying.varies() ? void(json_.field(key, varying.expression())) : unless_default(key, value);
  }

  void write(std::string_view key, const std::optional<Law>& law) {
    if (!law) return;
    const LawSource& source = source_of(*law);
    if (source.name.empty()) {
      json_.field(key, source.expression);
      return;
    }
    json_.key(key).object().field("law", source.name);
    unless_default("length", source.length);
    write_list("points", source.points);
    json_.end();
  }

  // A plain shape is written as its constants, unless a beam yields or warps in it. Other shapes
  // and fibres stand beside their constants.
  void write(const typename D::Section& section, bool in_beam) {
    json_.key(section.name).object(Layout::line);
    const bool plain = section.shape && is_plain(*section.shape);
    bool as_shape = !plain || (in_beam && section.yield_stress);
    if constexpr (D::is_space) as_shape = as_shape || section.Iw;
    if (as_shape) write_shape_keys(json_, section);
    for_properties(section, [&](std::string_view key, double value, const Profile& profile) {
      const bool implied = plain && as_shape && (key == "A" || key.starts_with('I'));
      if (implied || (section.shape && !is_writable(profile))) return;
      this->unless_zero(key, value, profile);
    });
    if constexpr (D::is_space) write_thin_walls(section);
    unless_default("strain", section.strain);
    unless_default("stress", section.stress);
    unless_default("poisson", section.poisson);
    write("stress_law", section.stress_law);
    if constexpr (!D::is_space) write("moment", section.moment_law);
    unless_zero("yield_stress", section.yield_stress.value_or(0), section.taper.yield);
    if constexpr (!D::is_space)
      unless_zero("yield_moment", section.yield_moment.value_or(0), section.taper.yield);
    unless_default("hardening", section.hardening);
    unless_default("hardening_rule", section.hardening_rule);
    json_.end();
  }

  void write_thin_walls(const space::Section& section) {
    section.Iw == 0 ? void(json_.field("Iw", 0))
                    : unless_zero("Iw", section.Iw.value_or(0), section.taper.Iw);
    if (section.shear_centre) json_.field("shear_centre", coordinates_of(*section.shear_centre));
    json_.field("beta_y", section.beta_y).field("beta_z", section.beta_z);
  }

  // A hinge in the plane is written among the "hinges".
  void write_releases(const typename D::Member& member) {
    bool open = false;
    for (const std::size_t end : {0, 1}) {
      const auto released = releases_of(member, end);
      std::vector<std::string_view> names;
      for (std::size_t i = 0; i < (D::is_space ? released.size() : D::axes); ++i) {
        if (*released[i]) names.push_back(motion_names<D>()[i]);
      }
      if (names.empty()) continue;
      if (!std::exchange(open, true)) json_.key("end_releases").object();
      json_.field(node(member.nodes[end]), names);
    }
    if (open) json_.end();
  }

  void write_moduli(const Foundation& bed) { json_.field("k", bed.k); }
  void write_moduli(const space::Foundation& bed) {
    unless_default("ky", bed.k[0]);
    unless_default("kz", bed.k[1]);
  }

  void write_offset(double y) { unless_default("offset", y); }
  void write_offset(const std::array<double, 2>& offset) {
    if (offset != std::array{0.0, 0.0}) json_.field("offset", coordinates_of(offset));
  }

  void write_particulars(const Member& member) {
    json_.field("gauss_points", member.gauss_points);
    unless_default("bow", member.bow);
    std::vector<std::string> hinges;
    for (const std::size_t end : {0, 1}) {
      if (member.hinges[end]) hinges.push_back(node(member.nodes[end]));
    }
    if (!hinges.empty()) json_.field("hinges", hinges);
    write_releases(member);
    if (member.through) json_.field("through", coordinates_of(*member.through));
    if (member.end_springs[0] || member.end_springs[1]) {
      json_.key("end_springs").object().field(node(member.nodes[0]), member.end_springs[0]);
      json_.field(node(member.nodes[1]), member.end_springs[1]).end();
    }
  }

  void write_particulars(const space::Member& member) {
    if (member.y_axis) json_.field("y_axis", coordinates_of(*member.y_axis));
    if (member.through) json_.field("through", coordinates_of(*member.through));
    unless_default("twist", member.twist);
    if (member.bow != std::array{0.0, 0.0}) json_.field("bow", coordinates_of(member.bow));
    write_releases(member);
    bool open = false;
    for (const std::size_t end : {0, 1}) {
      const auto& [x, y, z] = member.ends[end].springs;
      if (!x && !y && !z) continue;
      if (!std::exchange(open, true)) json_.key("end_springs").object();
      json_.key(node(member.nodes[end]))
          .object()
          .field("rx", x)
          .field("ry", y)
          .field("rz", z)
          .end();
    }
    if (open) json_.end();
  }

  void write(const typename D::Member& member) {
    json_.key(member.name).object(Layout::line);
    json_.field("nodes", std::vector{node(member.nodes[0]), node(member.nodes[1])});
    if (const auto* section = section_of(model_, member)) json_.field("section", section->name);
    json_.field("element", member.element);
    json_.field("divisions", member.divisions).field("order", member.order);
    write_particulars(member);
    if (member.foundation) {
      json_.key("foundation").object();
      write_moduli(*member.foundation);
      unless_empty("only", member.foundation->only);
      json_.end();
    }
    unless_empty("only", member.only);
    json_.field("length", member.length).end();
  }

  void write(const typename decltype(M::springs)::value_type& spring) {
    if (spring.other_node) {
      json_.object(Layout::line);
      json_.field("nodes", std::vector{node(spring.freedom.node), node(*spring.other_node)});
      json_.field("dof", name_of(spring.freedom.dof));
    } else {
      open(spring.freedom);
    }
    json_.field("k", spring.k);
    unless_empty("only", spring.only);
    if (spring.direction) json_.field("direction", coordinates_of(*spring.direction));
    json_.end();
  }

  void write(const typename decltype(M::links)::value_type& link) {
    open(link.dependent).key("terms").list();
    for (const auto& term : link.terms) open(term.freedom).field("factor", term.factor).end();
    json_.end().end();
  }

  void write(const typename decltype(M::diaphragms)::value_type& diaphragm) {
    json_.object(Layout::line).key("nodes").list();
    for (const std::size_t position : diaphragm.nodes) json_.value(node(position));
    json_.end().field("normal", coordinates_of(diaphragm.normal)).end();
  }

  void write(const Imperfection& imperfection) {
    json_.object(Layout::line).field("mode", imperfection.mode);
    json_.field("amplitude", imperfection.amplitude).end();
  }

  static bool any_acts(std::span<const double* const> values) {
    return std::ranges::any_of(values, [](const double* value) { return *value != 0; });
  }

  // A load with no component keeps the first, since the reader wants one.
  void write_load(Names keys, std::span<const double* const> values, const Schedule& schedule,
                  const Profile& profile = {}) {
    for (std::size_t i = 0; i < keys.size(); ++i) unless_zero(keys[i], *values[i], profile);
    if (!any_acts(values)) json_.field(keys[0], 0);
    write_list("history", schedule.history);
    if (schedule.last_step) json_.field("last_step", *schedule.last_step + 1);
    json_.end();
  }

  void write_loads(const typename D::Step& step) {
    json_.key("loads").list();
    for (const auto& load : step.nodal_loads) {
      json_.object(Layout::line).field("node", node(load.node));
      const auto forces = forces_of(load);
      unless_default("follower",
                     load.follower && any_acts(std::span(forces).first(D::is_space ? 6 : 2)));
      write_load(D::forces, forces_of(load), load.schedule);
    }
    for (const auto& motion : step.displacements) {
      json_.object(Layout::line).field("node", node(motion.freedom.node));
      if constexpr (D::is_space) {
        if (motion.others_free && motion.freedom.dof >= space::Dof::rx)
          json_.field("others", "free");
      }
      write_load(Keys<1>{name_of(motion.freedom.dof)}, std::array{&motion.value}, motion.schedule);
    }
    for (const auto& load : step.member_loads) {
      json_.object(Layout::line).field("member", model_.members[load.member].name);
      unless_default("from", load.from);
      if (load.to != 1) json_.field("to", load.to);
      const auto parts = parts_of(load);
      const bool pushes = any_acts(std::span(parts).first(D::axes));
      if (pushes || any_acts(std::span(parts).last(D::turns))) unless_default("axes", load.axes);
      if (pushes) write_offset(load.offset);
      write_load(D::load_parts, parts, load.schedule, load.profile);
    }
    for (const auto& load : step.point_loads) {
      json_.object(Layout::line).field("member", model_.members[load.member].name);
      json_.field("at", load.at);
      unless_default("axes", load.axes);
      const auto forces = forces_of(load);
      if (any_acts(std::span(forces).first(D::axes))) write_offset(load.offset);
      write_load(D::forces, forces, load.schedule);
    }
    json_.end();
  }

  void write(const typename D::Step& step) {
    json_.object();
    write_loads(step);
    if (!step.fix.empty()) write("fix", step.fix);
    if (!step.release.empty()) write("release", step.release);
    json_.key("until");
    if (step.until.freedom) {
      open(*step.until.freedom).field("value", step.until.value);
    } else {
      json_.object(Layout::line).field("load_factor", step.until.value);
    }
    if (step.until.crossing > 1) json_.field("crossing", step.until.crossing);
    json_.end();
    unless_default("method", step.method);
    unless_empty("first_increment", step.first_increment);
    unless_default("branch", step.branch);
    if (step.control) {
      json_.key("control");
      open(*step.control).end();
    }
    unless_empty("increment_rule", step.increment_rule);
    unless_empty("convergence", step.convergence);
    unless_empty("tolerance", step.tolerance);
    unless_empty("max_iterations", step.max_iterations);
    unless_default("tangent", step.tangent);
    json_.end();
  }

  JsonWriter& json_;
  const M& model_;
};

}  // namespace

void write_model(JsonWriter& json, const AnyModel& model) {
  model.is_space() ? ModelWriter<Space>(json, model.space()).write()
                   : ModelWriter<Plane>(json, model.plane()).write();
}

std::string plain_case(const AnyModel& model, const std::string& title) {
  JsonWriter json;
  write_model(json.object().field("format", model.format()).field("title", title), model);
  return json.end().finish();
}

}  // namespace equipath::harness
