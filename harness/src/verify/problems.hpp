// What a case asks of an outside solver.
#pragma once

#include <optional>
#include <vector>

#include "verify/comparison.hpp"

namespace equipath::harness {

// Without the elements, meshes and methods that were chosen for Equipath.
AnyModel as_posed(const AnyModel& model, const Variant& variant, int divisions);

// The case's runs that differ as continuum problems, each with its closed forms and its checks of
// buckling factors.
std::vector<Run> problems_of(const Case& source, const Variant& variant, int divisions);

bool is_buckling_check(const Check& check);

// A problem whose steps end at displacements, for a solver that can only control the load.
struct LoadControlled {
  Run run{};
  bool whole = true;  // or it ends sooner, since the load peaks or levels off on the way
};
std::optional<LoadControlled> by_load_factor(const Run& problem, References& references);

// One bar or cantilever under a small pull, in the dimension and the geometry of a model.
// If it is `telling`, the member slopes and is pulled so hard that the three geometries differ.
AnyModel control_problem(const AnyModel& like, bool telling = false);

}  // namespace equipath::harness
