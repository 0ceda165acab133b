// Where a result has its stations, and how a mode moves them.
#pragma once

#include <vector>

#include "frame/probe.hpp"

namespace equipath::detail {

// By element. Where a point load makes the section forces jump, two places share their s.
std::vector<std::vector<StationPlace>> station_places(const Mesh& mesh, const Stage& stage,
                                                      std::size_t member, Probe& probe);

// Its rotations are spins about fixed axes.
struct ModeField {
  std::vector<Motion> nodes;
  std::vector<std::vector<Motion>> members;  // at their stations
  // The multiple of it that a result shows. That has the largest translation 1, with its largest
  // part positive, or else the largest rotation.
  double scale = 1;
};

ModeField mode_field(const Mesh& mesh, const Stage& stage, const Vector& state, const Vector& mode);

}  // namespace equipath::detail
