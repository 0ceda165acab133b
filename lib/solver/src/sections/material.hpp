// One elastic stress or moment as a function of its strain.
#pragma once

#include <algorithm>

#include "equipath/model.hpp"

namespace equipath::detail {

struct Stress {
  double value = 0;
  double slope = 0;
};

inline bool is_hookean(const Section& section) {
  return !section.stress_law && !section.moment_law && !section.yield_stress &&
         !section.yield_moment;
}

inline bool is_hookean(const Model& model) {
  return std::all_of(model.sections.begin(), model.sections.end(),
                     [](const Section& section) { return is_hookean(section); });
}

inline Stress elastic_stress(const std::optional<Law>& law, double modulus, double strain) {
  if (law) return {law->value(strain), law->slope(strain)};
  return {modulus * strain, modulus};
}

}  // namespace equipath::detail
