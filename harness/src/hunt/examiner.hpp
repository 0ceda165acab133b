// Whether a generated model is a fair question, and whether a solver gets it wrong.
#pragma once

#include <cstdint>
#include <optional>

#include "hunt/generator.hpp"
#include "verify/comparison.hpp"

namespace equipath::harness {

// How far a verdict can be trusted. Each costs more runs of the solver than the one before.
enum class Care : std::uint8_t {
  glance,   // as `quick`, but a gross error on the coarsest mesh is taken to stay
  quick,    // from the coarsest mesh upward
  thorough  // from the finest mesh, as `verify` does
};

// Safe to use from several threads.
class Examiner {
 public:
  // `divisions` are those with which `verify` would grade the solver.
  Examiner(const Producer& solver, int divisions, References* shared = nullptr)
      : solver_(solver), divisions_(divisions), references_(shared != nullptr ? *shared : own_) {}

  // The model, if it is valid, slender and stable, with small strains and moderate rotations. Sound
  // rod theories then agree far within the tolerance.
  std::optional<AnyModel> fair_model(const Json& document);

  // A model of the recipe that is fair, if need be under a quarter of its loads.
  std::optional<Json> draw(const Recipe& recipe, Draws& draws);

  // Whether a fair model is also far from a loss of stability, from a free motion, and from where
  // theories of shear differ.
  bool is_robust(const Json& document);

  // The solver's answer on the coarsest mesh that is ever used.
  Answer ask(const AnyModel& model) const;

  // Doubles the divisions until the error is seen to vanish or to stay, or the solver fails to
  // answer in the same way twice. It is `skipped` if none of these happens, or if the model is too
  // sensitive to tell.
  Verdict examine(const Json& document, Care care);

 private:
  bool aim(Json& document, const AnyModel& model);
  bool is_braced(Json document);
  bool has_reserve(Json document, const AnyModel& model);

  const Producer& solver_;
  int divisions_;
  References own_;
  References& references_;
};

}  // namespace equipath::harness
