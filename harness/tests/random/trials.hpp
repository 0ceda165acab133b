// A trial is a seeded model or two, with what their answers must satisfy.
#pragma once

#include <functional>
#include <variant>

#include "judge.hpp"
#include "space_builder.hpp"

namespace equipath::frames {

using EitherModel = std::variant<Model, space::Model>;

struct Trial {
  std::vector<EitherModel> models;
  std::function<Verdict(const std::vector<space::Result>&)> judge;
  bool by_reference = false;  // the last model is for the reference
  bool has_answer = true;
};

struct Family {
  std::string_view flag;  // that chooses it
  std::vector<std::string_view> kinds;
  std::string_view (*kind_of)(unsigned seed);
  Trial (*trial_of)(unsigned seed);
  double most_unanswered;  // as a share of the trials that have an answer
};

// Plane frames, space frames, those with thin walls and further words, and those that yield,
// against the reference or limit analysis; then the sweeps, which need no reference.
std::vector<Family> families();

// The family that a flag among the words chooses, or else the first. The flag is taken out.
Family take_family(std::vector<std::string>& words);

// The same structure in the xy plane of space, with nothing held out of that plane. Its beams have
// `stiffer` times their stiffness about y, and about as much in torsion.
space::Model set_into_space(const Model& plane, double stiffer);

Trial draw_strut(Builder& b);
Trial draw_leaning_strut(Builder& b);
Trial draw_beam_column(Builder& b);
Trial draw_roll(Builder& b);
Trial draw_toggle(Builder& b);
Trial draw_ring(Builder& b);
Trial draw_arch(Builder& b);
Trial draw_sway(Builder& b);
Trial draw_catenary(Builder& b);
Trial draw_plastic_span(Builder& b);
Trial draw_hardening_cantilever(Builder& b);
Trial draw_yielding_rectangle(Builder& b);
Trial draw_bed(Builder& b);
Trial draw_torsion(Builder& b);
Trial draw_twisting_strut(Builder& b);

Trial draw_split_member(Builder& b);
Trial draw_split_step(Builder& b);
Trial draw_negligible_step(Builder& b);
Trial draw_cable_for_bar(Builder& b);
Trial draw_plane_in_space(Builder& b);

Trial draw_fall(Builder& b);
// For bars and cables on pinned supports, under the nodal loads of one step.
template <class AnyModel>
Trial judged_by_energy(const FrameOf<AnyModel>& frame);

}  // namespace equipath::frames
