// The key "mesh" of the case that an outside solver gets. See docs/grading.md.
#include <algorithm>
#include <utility>

#include "equipath/shapes.hpp"
#include "equipath/space/axis.hpp"
#include "format/case.hpp"
#include "solvers/mesh.hpp"
#include "solvers/needs.hpp"

namespace equipath::harness {
namespace {

template <class M>
class MeshWriter {
 public:
  using D = DimensionOf<M>;
  MeshWriter(JsonWriter& json, const M& model, const FibreBeams& beams)
      : json_(json), model_(model), beams_(beams), mesh_(mesh_of(model)) {}

  void write(int buckling_modes) {
    std::vector<std::string> needs = needs_of(model_);
    if (buckling_modes > 0) needs.emplace_back("buckling");
    json_.key("mesh").object().field("needs", needs);
    if (buckling_modes > 0) json_.field("buckling_modes", buckling_modes);
    write_section_mesh(json_, model_, beams_);
    json_.key("nodes").list();
    for (std::size_t i = 0; i < mesh_.nodes.size(); ++i) {
      json_.object(Layout::line);
      write_components(Keys<3>{"x", "y", "z"}, coordinates_of(mesh_.nodes[i]));
      if (i < model_.nodes.size()) json_.field("name", model_.nodes[i].name);
      json_.end();
    }
    json_.end().key("elements").list();
    for (std::size_t m = 0; m < model_.members.size(); ++m) {
      const std::size_t count = mesh_.chains[m].size() - 1;
      for (std::size_t element = 0; element < count; ++element) write_element(m, element);
      first_elements_.push_back(first_elements_.back() + count);
    }
    json_.end();
    if constexpr (D::is_space) write_warping_joints();
    json_.key("loads").list();
    for (std::size_t step = 0; step < model_.steps.size(); ++step) write_loads(step);
    json_.end().end();
  }

 private:
  void write_components(Names keys, const std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) json_.field(keys[i], values[i]);
  }

  void write_samples(std::string_view key, double value, const std::array<double, 3>& factors) {
    if (value == 0) return;
    json_.field(key, std::vector{value * factors[0], value * factors[1], value * factors[2]});
  }

  void write_element(std::size_t m, std::size_t element) {
    constexpr std::array kinds{"beam", "bar", "cable", "rigid"};
    const auto& member = model_.members[m];
    const std::vector<std::size_t>& chain = mesh_.chains[m];
    const std::vector<double> span{mesh_.fractions[m][element], mesh_.fractions[m][element + 1]};
    const std::array<bool, 2> outer{element == 0, element + 2 == chain.size()};
    json_.object(Layout::line).field("kind", kinds[static_cast<std::size_t>(kind_of(member))]);
    json_.field("nodes", std::vector{chain[element], chain[element + 1]});
    write_ends(member, outer);
    write_slides(member, outer);
    json_.field("member", member.name);
    const auto* section = section_of(model_, member);
    if (section != nullptr) json_.field("section", section->name);
    json_.field("s", span);
    if constexpr (D::is_space) {
      if (is_beam(member)) write_y_axis(member, span[0], span[1]);
      if (is_thin_walled(model_, member)) write_thin_walls(*section, (span[0] + span[1]) / 2);
    }
    if (section != nullptr) write_taper(*section, span[0], span[1]);
    if (section != nullptr && is_beam(member) && has_varying_fibres(*section))
      write_fibres(json_, *section, (span[0] + span[1]) / 2, beams_);
    json_.end();
  }

  void write_slides(const typename D::Member& member, std::array<bool, 2> outer) {
    std::array<std::array<bool, D::axes>, 2> slides{};
    for (const std::size_t end : {0, 1}) {
      for (std::size_t i = 0; i < D::axes; ++i)
        slides[end][i] = outer[end] && *releases_of(member, end)[i];
    }
    if (slides == decltype(slides){}) return;
    json_.key("slides").list();
    for (const auto& end : slides) json_.value(std::span<const bool>(end));
    json_.end();
  }

  void write_offset(double y) {
    if (y != 0) json_.field("offset", y);
  }
  void write_offset(const std::array<double, 2>& offset) {
    if (offset != std::array{0.0, 0.0}) json_.field("offset", coordinates_of(offset));
  }

  void write_spring(std::optional<double> k) { k ? json_.value(*k) : json_.null(); }

  void write_ends(const Member& member, std::array<bool, 2> outer) {
    json_.key("hinges").list();
    json_.value(outer[0] && member.hinges[0]).value(outer[1] && member.hinges[1]).end();
    if (!(outer[0] && member.end_springs[0]) && !(outer[1] && member.end_springs[1])) return;
    json_.key("end_springs").list();
    for (const std::size_t end : {0, 1})
      write_spring(outer[end] ? member.end_springs[end] : std::nullopt);
    json_.end();
  }

  void write_ends(const space::Member& member, std::array<bool, 2> outer) {
    const space::MemberEnd rigid;
    const std::array ends{outer[0] ? member.ends[0] : rigid, outer[1] ? member.ends[1] : rigid};
    json_.key("releases").list();
    for (const space::MemberEnd& end : ends) json_.value(std::span<const bool>(end.released));
    json_.end();
    if (ends[0].springs == rigid.springs && ends[1].springs == rigid.springs) return;
    json_.key("end_springs").list();
    for (const space::MemberEnd& end : ends) {
      json_.list();
      for (const std::optional<double> k : end.springs) write_spring(k);
      json_.end();
    }
    json_.end();
  }

  // At the middle of an element its chord is parallel to the axis, even on an arc.
  void write_y_axis(const space::Member& member, double from, double to) {
    json_.field("y_axis", coordinates_of(axes_at(axis_of(model_, member), (from + to) / 2)[1]));
  }

  void write_thin_walls(const space::Section& section, double s) {
    const ThinWalledConstants own = thin_walled_constants(section, s);
    json_.field("Iw", own.Iw).field("shear_centre", coordinates_of(own.shear_centre));
    json_.field("beta_y", own.beta_y).field("beta_z", own.beta_z);
  }

  void write_warping_joints() {
    const std::vector<WarpingJoint> joints = warping_joints(model_);
    if (joints.empty()) return;
    json_.key("warping").list();
    for (const WarpingJoint& joint : joints) {
      json_.object(Layout::line).field("node", joint.node).field("held", joint.held);
      json_.key("ends").list();
      for (const auto [m, end] : joint.ends)
        json_.value(std::vector{first_elements_[m + end] - end, end});
      json_.end().end();
    }
    json_.end();
  }

  void write_taper(const typename D::Section& section, double from, double to) {
    bool open = false;
    const auto property = [&](std::string_view key, double value, const Profile& profile) {
      if (!profile || value == 0) return;
      if (!std::exchange(open, true)) json_.key("taper").object();
      write_samples(key, value, samples_of(profile, from, to));
    };
    for_properties(section, property);
    property("yield_stress", section.yield_stress.value_or(0), section.taper.yield);
    if constexpr (D::is_space) {
      property("Iw", section.Iw.value_or(0), section.taper.Iw);
    } else {
      property("yield_moment", section.yield_moment.value_or(0), section.taper.yield);
    }
    if (open) json_.end();
  }

  // Positions among a step's loads are those that write_model() gives them.
  void write_loads(std::size_t position) {
    const auto& step = model_.steps[position];
    std::size_t number = step.nodal_loads.size() + step.displacements.size();
    const auto open = [&](std::size_t member, std::size_t element) -> JsonWriter& {
      json_.object(Layout::line).field("step", position).field("load", number);
      return json_.field("element", first_elements_[member] + element);
    };
    for (const auto& load : step.member_loads) {
      for (const auto& patch : patches_of(model_, mesh_, load)) {
        open(load.member, patch.element).field("from", patch.from).field("to", patch.to);
        const auto parts = parts_of(load);
        const auto write_vector = [&](std::size_t first, const auto& samples) {
          const auto acts = [](const double* part) { return *part != 0; };
          if (std::ranges::none_of(std::span(parts).subspan(first, D::axes), acts)) return;
          for (std::size_t i = 0; i < D::axes; ++i) {
            const auto at = [&](std::size_t place) { return coordinates_of(samples[place])[i]; };
            write_samples(D::load_parts[first + i], 1, {at(0), at(1), at(2)});
          }
        };
        const std::size_t scalars = parts.size() - (D::is_space ? D::turns : 0);
        write_vector(0, patch.q);
        for (std::size_t i = D::axes; i < scalars; ++i)
          write_samples(D::load_parts[i], *parts[i], patch.factors);
        if (D::is_space) write_vector(scalars, patch.qm);
        write_offset(load.offset);
        json_.end();
      }
      ++number;
    }
    for (const auto& load : step.point_loads) {
      const auto [element, at, force] = element_force(model_, mesh_, load);
      open(load.member, element).field("at", at);
      write_components(D::forces, coordinates_of(force));
      if constexpr (D::is_space) {
        write_components(Names(D::forces).last(3), coordinates_of(global_moment(model_, load)));
      } else {
        json_.field("mz", load.mz);
      }
      write_offset(load.offset);
      json_.end();
      ++number;
    }
  }

  JsonWriter& json_;
  const M& model_;
  const FibreBeams& beams_;
  MeshOf<std::conditional_t<D::is_space, space::Vector3, Point>> mesh_;
  std::vector<std::size_t> first_elements_{0};  // of each member
};

}  // namespace

std::string meshed_case(const AnyModel& model, int buckling_modes, const FibreBeams& beams) {
  JsonWriter json;
  write_model(json.object().field("format", model.format()), model);
  model.visit([&](const auto& frame) { MeshWriter(json, frame, beams).write(buckling_modes); });
  return json.end().finish();
}

}  // namespace equipath::harness
