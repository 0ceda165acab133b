#include "trials.hpp"

#include <algorithm>

#include "statics/frame.hpp"
#include "steel_kinds.hpp"

namespace equipath::frames {
namespace {

struct TrialKind {
  std::string_view name;
  Trial (*draw)(Builder&);
};

// Seeds take these in turn. The kinds that vary most stand twice.
constexpr std::array<TrialKind, 20> trial_rota{{
    {"strut", draw_strut},
    {"split-member", draw_split_member},
    {"leaning-strut", draw_leaning_strut},
    {"fall", draw_fall},
    {"beam-column", draw_beam_column},
    {"split-step", draw_split_step},
    {"roll", draw_roll},
    {"toggle", draw_toggle},
    {"negligible-step", draw_negligible_step},
    {"ring", draw_ring},
    {"strut", draw_strut},
    {"cable-for-bar", draw_cable_for_bar},
    {"arch", draw_arch},
    {"fall", draw_fall},
    {"sway", draw_sway},
    {"plane-in-space", draw_plane_in_space},
    {"catenary", draw_catenary},
    {"plastic-span", draw_plastic_span},
    {"split-step", draw_split_step},
    {"hardening", draw_hardening_cantilever},
}};

std::string_view sweep_kind_of(unsigned seed) { return trial_rota[seed % trial_rota.size()].name; }

Trial sweep_of(unsigned seed) {
  Builder builder(seed);
  return trial_rota[seed % trial_rota.size()].draw(builder);
}

template <class AnyModel>
Trial frame_trial_of(unsigned seed) {
  const FrameOf<AnyModel> frame = frame_of<AnyModel>(seed);
  Trial trial{{frame.model},
              [frame](const auto& results) {
                return judge(
                    frame, {results[0], frame.collapse ? std::nullopt : std::optional(results[1])});
              },
              !frame.collapse,
              !frame.mechanism};
  if (trial.by_reference) trial.models.emplace_back(frame.equivalent.value_or(frame.model));
  return trial;
}

}  // namespace

std::vector<Family> families() {
  std::vector<std::string_view> sweeps;
  for (const TrialKind& kind : trial_rota) {
    if (std::find(sweeps.begin(), sweeps.end(), kind.name) == sweeps.end())
      sweeps.push_back(kind.name);
  }
  return {
      {"--plane", kinds<Model>(), kind_of<Model>, frame_trial_of<Model>, 0.01},
      {"--space", kinds<space::Model>(), kind_of<space::Model>, frame_trial_of<space::Model>, 0.01},
      {"--sweeps", sweeps, sweep_kind_of, sweep_of, 0.005},
      steel_family()};
}

Family take_family(std::vector<std::string>& words) {
  for (const Family& family : families()) {
    if (std::erase(words, family.flag) > 0) return family;
  }
  return families().front();
}

space::Model set_into_space(const Model& plane, double stiffer) {
  space::Model model = space::statics::in_space(plane);
  for (space::Section& section : model.sections) {
    if (section.Iz == 0) continue;
    if (section.G == 0) section.G = 0.4 * section.E;
    section.Iy = stiffer * section.Iz;
    section.J = 2 * section.Iy;
    section.shear_area_z = section.shear_area_y;
  }
  for (space::Member& member : model.members) {
    if (!space::is_beam(member)) member.y_axis.reset();
  }
  return model;
}

}  // namespace equipath::frames
