// What a solver says of itself, and the continuum problem that follows from it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/any_model.hpp"
#include "support/field.hpp"

namespace equipath::harness {

// All that is not set is as the case has it. See docs/grading.md.
struct Declaration {
  std::string name{};
  std::string version{};
  std::optional<RodTheory> rod{};  // none: any of them will do
  std::optional<StrainMeasure> bar_strain{};
  bool shear = true;
  bool stretching = true;
  bool solid = false;  // its beams are solids, which converge to no rod theory
  bool finds_bifurcations = true;
  Geometry geometry = Geometry::nonlinear;  // the highest that it has
};

// Sets what an object such as {"rod": "shear-angle", "shear": false} holds. Throws InputError, also
// for an unknown key unless there is a list of `warnings` for it.
void read_declaration(const Field& object, Declaration& declared,
                      std::vector<std::string>* warnings = nullptr);

Geometry geometry_of(const AnyModel& model);
Geometry lower_of(Geometry a, Geometry b);  // linear, then second-order, then nonlinear

// The model in no higher geometry than is declared, with the declared strain in its bars, and
// without shear if that is declared.
AnyModel as_declared(AnyModel model, const Declaration& declared);
bool changes(const Declaration& declared, const AnyModel& model);

// The geometry of that problem, and all else in which it is not the model's own: such as
// "nonlinear", or "linear in place of nonlinear, no shear".
std::string theory_in_words(const AnyModel& model, const Declaration& declared);

}  // namespace equipath::harness
