// The cross-sections at which a result reports the members, and how a mode moves them.
#pragma once

#include "frame/probe.hpp"

namespace equipath::detail {

// Of the member that the probe has selected, with whole positions and displacements. Where a point
// load makes the section forces jump, two share their s. They hold until this thread's next call.
std::span<const CrossSection> cross_sections(const Mesh& mesh, const Stage& stage,
                                             std::size_t member, Probe& probe, bool with_forces);

// With the forces on the section's own axes.
space::Station station_of(const Mesh& mesh, std::size_t member, const CrossSection& section);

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
