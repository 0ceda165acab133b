// What varies along a member because the dimensions of its shape do.
#pragma once

#include <algorithm>
#include <utility>

#include "equipath/model.hpp"

namespace equipath::detail {

// `value`, with the corners of all dimensions. It is empty if none of them varies.
inline Profile profile_over(const SectionShape& shape, std::function<double(double)> value) {
  const ShapeTaper& taper = shape.taper;
  bool varies = false;
  std::vector<double> corners;
  for (const Profile* one :
       {&taper.depth, &taper.width, &taper.flange_thickness, &taper.web_thickness,
        &taper.bottom_width, &taper.bottom_flange_thickness}) {
    varies = varies || *one;
    corners.insert(corners.end(), one->corners.begin(), one->corners.end());
  }
  std::ranges::sort(corners);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  return varies ? Profile{std::move(value), std::move(corners)} : Profile{};
}

}  // namespace equipath::detail
