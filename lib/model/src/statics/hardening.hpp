// Yielding with linear hardening, of a stress or of a moment; Simo and Hughes (1998), chapter 1.
#pragma once

#include <algorithm>
#include <cmath>

#include "equipath/space/model.hpp"

namespace equipath::space::statics {

struct Hardening {
  Hardening(const Section& section, double elastic_slope, double yield)
      : isotropic(section.hardening_rule == HardeningRule::isotropic),
        modulus(elastic_slope * section.hardening / (1 - section.hardening)),
        radius(yield) {}

  // The plastic strain that brings a trial stress back to the elastic range, if each unit of it
  // relieves the stress by `relief`. That is E under a given strain, and 0 under a given stress.
  double flow(double trial, double relief) const {
    const double excess = std::max(std::abs(trial - centre) - radius, 0.0);
    return std::copysign(excess / (relief + modulus), trial - centre);
  }

  void commit(double flow) {
    plastic_strain += flow;
    if (isotropic) {
      radius += modulus * std::abs(flow);
    } else {
      centre += modulus * flow;
    }
  }

  bool isotropic;
  double modulus;  // stress per plastic strain
  double radius;   // of the elastic range
  double centre = 0;
  double plastic_strain = 0;
};

}  // namespace equipath::space::statics
