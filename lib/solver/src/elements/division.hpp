// The pieces into which a member is cut. A beam has an element for each piece. A bar or a cable is
// one element, and its pieces only serve to sum its loads.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "elements/quadrature.hpp"

namespace equipath::detail {

struct YieldingMember;

struct Division {
  // The fraction of the member at which piece i starts.
  double at(std::ptrdiff_t i) const {
    return cuts.empty() ? static_cast<double>(i) / pieces : cuts[i];
  }
  double width(std::ptrdiff_t i) const {
    return cuts.empty() ? 1.0 / pieces : cuts[i + 1] - cuts[i];
  }
  // Calls visit(piece, its fraction, the member's fraction, weight) for a Gauss rule on the member.
  template <class Visit>
  void for_each_point(const Visit& visit) const {
    constexpr int points = 20;  // exact for the product of two series that the cuts admit
    for (std::ptrdiff_t i = 0; i < pieces; ++i) {
      for (const auto [xi, weight] : gauss_rule(points))
        visit(i, xi, at(i) + xi * width(i), weight * width(i));
    }
  }

  int pieces = 1;
  std::vector<double> cuts{};                  // from 0 to 1; empty if the pieces are equal
  std::shared_ptr<YieldingMember> yielding{};  // if its sections yield
};

}  // namespace equipath::detail
