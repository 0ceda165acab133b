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
constexpr std::array<TrialKind, 25> trial_rota{{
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
    {"bed", draw_bed},
    {"split-member", draw_split_member},
    {"torsion", draw_torsion},
    {"twisting-strut", draw_twisting_strut},
    {"rectangle", draw_yielding_rectangle},
}};

template <class AnyModel>
Trial trial_on(const FrameOf<AnyModel>& frame) {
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

template <class AnyModel>
Trial frame_trial_of(unsigned seed) {
  return trial_on(frame_of<AnyModel>(seed));
}

template <class AnyBuilder, void (*draw)(AnyBuilder&)>
Trial compared(Builder& dice) {
  AnyBuilder b(static_cast<unsigned>(dice.pick(1U << 30U)));
  draw(b);
  disguise(b);
  return trial_on(b);
}

constexpr std::array<TrialKind, 10> words_rota{{
    {"plane-tree", compared<Builder, draw_furnished_tree>},
    {"space-tree", compared<SpaceBuilder, draw_furnished_tree>},
    {"warping", compared<SpaceBuilder, draw_warping>},
    {"rail", compared<Builder, draw_rail>},
    {"thin-tree", compared<SpaceBuilder, draw_thin_tree>},
    {"open-strut", compared<SpaceBuilder, draw_open_strut>},
    {"floor", compared<SpaceBuilder, draw_floor>},
    {"layers", compared<SpaceBuilder, draw_layers>},
    {"wrung", compared<SpaceBuilder, draw_wrung>},
    {"twisting", compared<SpaceBuilder, draw_twisting>},
}};

template <const auto& rota>
Family family_of(std::string_view flag, double most_unanswered) {
  std::vector<std::string_view> names;
  for (const TrialKind& kind : rota) {
    if (std::ranges::count(names, kind.name) == 0) names.push_back(kind.name);
  }
  return {flag, names, [](unsigned seed) { return rota[seed % rota.size()].name; },
          [](unsigned seed) {
            Builder builder(seed);
            return rota[seed % rota.size()].draw(builder);
          },
          most_unanswered};
}

}  // namespace

std::vector<Family> families() {
  return {
      {"--plane", kinds<Model>(), kind_of<Model>, frame_trial_of<Model>, 0.01},
      {"--space", kinds<space::Model>(), kind_of<space::Model>, frame_trial_of<space::Model>, 0.01},
      family_of<words_rota>("--words", 0.01),
      family_of<trial_rota>("--sweeps", 0.005),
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
