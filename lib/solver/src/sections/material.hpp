// One elastic stress or moment as a function of its strain.
#pragma once

#include "equipath/model.hpp"

namespace equipath::detail {

struct Stress {
  double value = 0;
  double slope = 0;
};

inline Stress elastic_stress(const std::optional<Law>& law, double modulus, double strain) {
  if (law) return {law->value(strain), law->slope(strain)};
  return {modulus * strain, modulus};
}

}  // namespace equipath::detail
